//! The ways in which a drive misbehaves, and when it does.

use std::ops::RangeInclusive;
use std::str::FromStr;

use discgauge_disc::{Extent, Kind, Lba};
use strum::{Display, EnumString, VariantArray};

use crate::dice::Dice;
use crate::family::Family;
use crate::layout::Layout;
use crate::spec::{MAX_SECTORS, Spec, SpecError, number, one_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum FaultKind {
    Stale,
    Unaligned,
    Uneven,
    Rewind,
    Restart,
    Skip,
    Stop,
    Hang,
    Short,
    ShortSilent,
    Zero,
    JunkLast,
    Saturate,
    LostStart,
    LostEnd,
    ZeroAddress,
    Eject,
    Unplug,
    Reset,
    Slow,
    Busy,
    Eperm,
    Late,
}

/// When a kind of fault shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// As the head passes an address, or at a rate.
    Event,
    /// From an address on.
    Onwards,
    /// Whenever there is occasion.
    Throughout,
}

impl FaultKind {
    pub fn timing(self) -> Timing {
        use FaultKind::*;
        match self {
            Unaligned | Uneven | Slow => Timing::Onwards,
            Zero | JunkLast | LostStart | LostEnd | ZeroAddress | Eperm | Late => {
                Timing::Throughout
            }
            _ => Timing::Event,
        }
    }

    /// Whether such a drive can have the fault in a way that a host could notice.
    pub fn suits(self, family: Family, kind: Kind) -> bool {
        use FaultKind::*;
        let addresses = family.reports_addresses(kind);
        match self {
            Stale | Unaligned | Uneven | Rewind | Restart | Skip | Stop | LostEnd => addresses,
            LostStart | Late => addresses && family != Family::Nec,
            ZeroAddress => addresses && family != Family::Nec && kind == Kind::Bd,
            Zero | JunkLast | Saturate => family.measures(kind),
            Hang | Short | ShortSilent | Eject | Unplug | Reset | Slow | Busy | Eperm => true,
        }
    }

    /// The default and the range of the fault's number, if it takes one.
    fn amount(self, kind: Kind) -> Option<(i32, RangeInclusive<i32>)> {
        use FaultKind::*;
        let edge = (kind.edge_sectors() / kind.block_sectors()) as i32;
        Some(match self {
            Stale => (1, 1..=100_000),
            Rewind => (3, 1..=100_000),
            Skip => (12, 5..=100_000),
            Short | ShortSilent => (4, 0..=7),
            JunkLast => (0xFFFF, 0xC000..=0xFFFF),
            LostStart | LostEnd => (edge, 1..=edge),
            Slow => (2, 2..=100),
            Busy => (3, 1..=100_000),
            Late => (0, -64..=64),
            _ => return None,
        })
    }

    const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// One `fault=` option.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    kind: FaultKind,
    at: Option<Lba>,
    amount: Option<i32>,
    /// The chance for each step of the head, from `at` on.
    rate: Option<f64>,
    always: bool,
}

impl FromStr for Fault {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut fields = text.split(':');
        let head = fields.next().unwrap_or_default();
        let (name, at) = head.split_once('@').map_or((head, None), |(name, at)| (name, Some(at)));
        let kind: FaultKind = name.parse().map_err(|_| one_of(FaultKind::VARIANTS))?;
        let at = at.map(|at| number(at, 0..=MAX_SECTORS).map(Lba)).transpose()?;
        let mut fault = Self { kind, at, amount: None, rate: None, always: false };
        for field in fields {
            match field.strip_suffix('%') {
                Some(percent) => fault.rate = Some(number(percent, 0.0..=100.0)? / 100.0),
                None if field == "always" => fault.always = true,
                None => fault.amount = Some(number(field, -100_000..=100_000)?),
            }
        }
        match kind.timing() {
            Timing::Throughout if at.is_some() => Err("this fault takes no address".into()),
            Timing::Throughout | Timing::Onwards if fault.rate.is_some() => {
                Err("this fault takes no rate".into())
            }
            _ => Ok(fault),
        }
    }
}

impl Fault {
    /// Checks the fault against the drive and the disc, and fills in its defaults.
    fn settle(mut self, spec: &Spec, layout: &Layout) -> Result<Self, SpecError> {
        let (family, medium, end) = (spec.family(), spec.medium, layout.recorded_end());
        let option = format!("fault={}", self.kind);
        SpecError::when(
            !self.kind.suits(family, spec.kind()),
            &option,
            format_args!("no host could notice it in family {family} with a {medium}"),
        )?;
        let beyond = self.at.is_some_and(|at| at >= end);
        SpecError::when(beyond, &option, format_args!("the recording ends at LBA {end}"))?;
        match self.kind.amount(spec.kind()) {
            Some((default, range)) => SpecError::when(
                !range.contains(self.amount.get_or_insert(default)),
                &option,
                format_args!("its number runs from {} to {}", range.start(), range.end()),
            )?,
            None => SpecError::when(self.amount.is_some(), &option, "it takes no number")?,
        }
        if self.kind.timing() == Timing::Event && self.at.is_none() && self.rate.is_none() {
            let middle = layout.recorded.first().map(|area| area.first_lba + area.sectors / 2);
            match self.kind {
                FaultKind::Stale => self.rate = Some(0.05),
                FaultKind::Busy => {}
                _ => self.at = middle,
            }
        }
        Ok(self)
    }
}

/// The faults that are still to come.
#[derive(Debug)]
pub(crate) struct Faults {
    pending: Vec<Fault>,
    /// A bit for each kind in `pending`, so that a sound drive pays next to nothing.
    kinds: u32,
    pub dice: Dice,
}

impl Faults {
    pub fn new(spec: &Spec, layout: &Layout) -> Result<Self, SpecError> {
        let settled = spec.drive.faults.iter().map(|fault| fault.settle(spec, layout));
        let pending = settled.collect::<Result<Vec<_>, _>>()?;
        let kinds = pending.iter().fold(0, |kinds, fault| kinds | fault.kind.bit());
        Ok(Self { pending, kinds, dice: Dice::new(!spec.errors.seed, 0) })
    }

    #[inline]
    pub fn any(&self) -> bool {
        self.kinds != 0
    }

    /// The number of a lasting fault, if it holds at `lba`.
    #[inline]
    pub fn holds(&self, kind: FaultKind, lba: Lba) -> Option<i32> {
        if self.kinds & kind.bit() == 0 {
            return None;
        }
        let fault = self.pending.iter().find(|f| f.kind == kind && f.at <= Some(lba))?;
        Some(fault.amount.unwrap_or(0))
    }

    /// The number of an event, if it happens as the head passes over `span`.
    #[inline]
    pub fn strikes(&mut self, kind: FaultKind, span: Extent) -> Option<u32> {
        if self.kinds & kind.bit() == 0 { None } else { self.draw(kind, span) }
    }

    fn draw(&mut self, kind: FaultKind, span: Extent) -> Option<u32> {
        let index = self.pending.iter().position(|fault| {
            fault.kind == kind
                && match fault.rate {
                    Some(rate) => fault.at < Some(span.end()) && self.dice.fraction() < rate,
                    None => fault.at.is_some_and(|at| span.contains(at)),
                }
        })?;
        let fault = self.pending[index];
        if fault.rate.is_none() && !fault.always {
            self.pending.remove(index);
        }
        Some(fault.amount.unwrap_or(0).unsigned_abs())
    }

    /// For how many commands the drive is busy when it is first opened.
    pub fn busy_at_first(&self) -> u32 {
        let busy = self.pending.iter().filter(|fault| fault.kind == FaultKind::Busy);
        let unplaced = busy.filter(|fault| fault.at.is_none() && fault.rate.is_none());
        unplaced.filter_map(|fault| fault.amount).max().unwrap_or(0).unsigned_abs()
    }
}
