//! The text that describes a drive and its disc.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use discgauge_disc::{Diameter, Extent, Kind, Lba, Medium, TrackPath};
use strum::{IntoEnumIterator, VariantArray};

use crate::Emulator;
use crate::family::Family;
use crate::fault::Fault;

/// The grammar of a [`Spec`], for `--help`.
pub const OPTIONS_HELP: &str = "\
sim:MEDIUM[,OPTION]...
  media   cd cd-rom cd-r cd-rw dvd dvd-rom dvd-r dvd-rw dvd+r dvd+rw dvd-ram bd bd-rom bd-r bd-re
  disc    layers=1..4 path=otp|ptp size=80|120 spare sectors=N layer-sectors=N written=N
          tracks=N sessions=N open tao audio css blank empty id=N
  errors  seed=N age=FACTOR background=COUNT scratch=MM[:WIDTH_MM[:SEVERITY]]
          plant=LBA:BLOCKS:COUNT[:PIF] unreadable=LBA:SECTORS
  drive   family=NAME vendor=TEXT model=TEXT firmware=TEXT serial=TEXT locked pure-read
          pace=realtime|FACTOR fault=KIND[@LBA][:N][:RATE%][:always]
  family  liteon liteon-old lg-variant lg-test-mode tsst nec pioneer benq benq-rom asus plextor none
  fault   stale unaligned uneven rewind restart skip stop hang short short-silent zero junk-last
          saturate lost-start lost-end zero-address eject unplug reset slow busy eperm late";

/// More sectors than any disc has, and few enough that sums of them cannot overflow.
pub(crate) const MAX_SECTORS: u32 = 1 << 26;

/// A drive and its disc, parsed from `MEDIUM[,key=value|flag]...`; see [`OPTIONS_HELP`].
#[derive(Clone, Debug)]
pub struct Spec {
    pub(crate) medium: Medium,
    pub(crate) disc: DiscOptions,
    pub(crate) errors: ErrorOptions,
    pub(crate) drive: DriveOptions,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct DiscOptions {
    pub layers: Option<u32>,
    pub path: Option<TrackPath>,
    pub diameter: Option<Diameter>,
    pub sectors: Option<u32>,
    pub layer_sectors: Option<u32>,
    pub written: Option<u32>,
    pub tracks: Option<u32>,
    pub sessions: Option<u32>,
    pub id: Option<u64>,
    pub spare: bool,
    pub open: bool,
    pub tao: bool,
    pub audio: bool,
    pub css: bool,
    pub blank: bool,
    pub empty: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ErrorOptions {
    pub seed: u64,
    pub age: Option<f64>,
    pub background: Option<u32>,
    pub scratches: Vec<Scratch>,
    pub plants: Vec<Plant>,
    pub unreadable: Vec<Extent>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct DriveOptions {
    pub family: Option<Family>,
    pub vendor: Option<String>,
    pub model: Option<String>,
    pub firmware: Option<String>,
    pub serial: Option<String>,
    pub pace: Option<f64>,
    pub faults: Vec<Fault>,
    pub locked: bool,
    pub pure_read: bool,
}

/// A ring of damage, `severity` times as dense as the medium's limit allows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scratch {
    pub centre_mm: f64,
    pub width_mm: f64,
    pub severity: f64,
}

/// Blocks with an exact count.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plant {
    pub lba: Lba,
    pub blocks: u32,
    pub count: u32,
    pub pif: Option<u32>,
}

/// Why a text describes no drive that can be emulated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("bad emulator option `{option}`: {problem}")]
pub struct SpecError {
    option: String,
    problem: String,
}

impl SpecError {
    pub(crate) fn new(option: impl Display, problem: impl Display) -> Self {
        Self { option: option.to_string(), problem: problem.to_string() }
    }

    /// Blames `option` if `wrong`.
    pub(crate) fn when(wrong: bool, option: &str, problem: impl Display) -> Result<(), Self> {
        if wrong { Err(Self::new(option, problem)) } else { Ok(()) }
    }
}

impl FromStr for Spec {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        let (name, options) = text.split_once(',').unwrap_or((text, ""));
        let mut spec = Self {
            medium: medium(name).map_err(|problem| SpecError::new(name, problem))?,
            disc: DiscOptions::default(),
            errors: ErrorOptions::default(),
            drive: DriveOptions::default(),
        };
        for option in options.split(',').filter(|option| !option.is_empty()) {
            match option.split_once('=') {
                Some((key, value)) => spec.set(key, value),
                None => spec.raise(option),
            }
            .map_err(|problem| SpecError::new(option, problem))?;
        }
        // Only building the disc shows whether the options fit together.
        Emulator::new(&spec).map(|_| spec)
    }
}

impl Spec {
    pub(crate) fn kind(&self) -> Kind {
        self.medium.kind()
    }

    pub(crate) fn family(&self) -> Family {
        self.drive.family.unwrap_or(Family::Liteon)
    }

    fn raise(&mut self, flag: &str) -> Result<(), String> {
        *match flag {
            "spare" => &mut self.disc.spare,
            "open" => &mut self.disc.open,
            "tao" => &mut self.disc.tao,
            "audio" => &mut self.disc.audio,
            "css" => &mut self.disc.css,
            "blank" => &mut self.disc.blank,
            "empty" => &mut self.disc.empty,
            "locked" => &mut self.drive.locked,
            "pure-read" => &mut self.drive.pure_read,
            _ => return Err(format!("no such flag. The options are:\n{OPTIONS_HELP}")),
        } = true;
        Ok(())
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let Self { disc, errors, drive, .. } = self;
        let sectors = || number(value, 1..=MAX_SECTORS).map(Some);
        match key {
            "layers" => disc.layers = Some(number(value, 1..=4)?),
            "path" if value == "otp" => disc.path = Some(TrackPath::Opposite),
            "path" if value == "ptp" => disc.path = Some(TrackPath::Parallel),
            "path" => return Err(one_of(&["otp", "ptp"])),
            "size" if value == "80" => disc.diameter = Some(Diameter::Mm80),
            "size" if value == "120" => disc.diameter = Some(Diameter::Mm120),
            "size" => return Err(one_of(&["80", "120"])),
            "sectors" => disc.sectors = sectors()?,
            "layer-sectors" => disc.layer_sectors = sectors()?,
            "written" => disc.written = Some(number(value, 0..=MAX_SECTORS)?),
            "tracks" => disc.tracks = Some(number(value, 1..=98)?),
            "sessions" => disc.sessions = Some(number(value, 1..=98)?),
            "id" => disc.id = Some(number(value, 0..=u64::MAX)?),
            "seed" => errors.seed = number(value, 0..=u64::MAX)?,
            "age" => errors.age = Some(number(value, 0.0..=1e6)?),
            "background" => errors.background = Some(number(value, 0..=0xFFFF)?),
            "scratch" => errors.scratches.push(scratch(value)?),
            "plant" => errors.plants.push(plant(value)?),
            "unreadable" => errors.unreadable.push(extent(value)?),
            "family" => drive.family = Some(value.parse().map_err(|_| one_of(Family::VARIANTS))?),
            "vendor" => drive.vendor = Some(ascii(value, 8)?),
            "model" => drive.model = Some(ascii(value, 16)?),
            "firmware" => drive.firmware = Some(ascii(value, 4)?),
            "serial" => drive.serial = Some(ascii(value, 32)?),
            "pace" if value == "realtime" => drive.pace = Some(1.0),
            "pace" => drive.pace = Some(number(value, 0.01..=1e6)?),
            "fault" => drive.faults.push(value.parse()?),
            _ => return Err(format!("no such setting. The options are:\n{OPTIONS_HELP}")),
        }
        Ok(())
    }
}

/// The format that `name` stands for; the bare kinds are their write-once formats.
fn medium(name: &str) -> Result<Medium, String> {
    match name.parse() {
        Ok(Medium::Cd) => Ok(Medium::CdR),
        Ok(Medium::Dvd) => Ok(Medium::DvdPlusR),
        Ok(Medium::Bd) => Ok(Medium::BdR),
        Ok(medium) => Ok(medium),
        Err(_) => {
            let names: Vec<_> = Medium::iter().map(|m| m.to_string().to_lowercase()).collect();
            Err(format!("the medium comes first, and is one of {}", names.join(", ")))
        }
    }
}

pub(crate) fn one_of(choices: &[impl ToString]) -> String {
    let names: Vec<_> = choices.iter().map(ToString::to_string).collect();
    format!("expected one of {}", names.join(", "))
}

pub(crate) fn number<T>(text: &str, range: RangeInclusive<T>) -> Result<T, String>
where
    T: FromStr + PartialOrd + Display,
{
    let value = text.parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| format!("`{text}` is no number from {} to {}", range.start(), range.end()))
}

fn ascii(text: &str, longest: usize) -> Result<String, String> {
    let fits = text.len() <= longest && text.bytes().all(|byte| (b' '..=b'~').contains(&byte));
    fits.then(|| text.into()).ok_or_else(|| format!("expected at most {longest} ASCII characters"))
}

fn scratch(text: &str) -> Result<Scratch, String> {
    let mut fields = text.splitn(3, ':');
    let mut field = |default, range| number(fields.next().unwrap_or(default), range);
    Ok(Scratch {
        centre_mm: field("", 20.0..=60.0)?,
        width_mm: field("1", 0.001..=40.0)?,
        severity: field("2", 0.0..=1000.0)?,
    })
}

fn plant(text: &str) -> Result<Plant, String> {
    let fields: Vec<_> = text.splitn(4, ':').collect();
    let [lba, blocks, count, ..] = fields[..] else {
        return Err("expected LBA:BLOCKS:COUNT[:PIF]".into());
    };
    Ok(Plant {
        lba: Lba(number(lba, 0..=MAX_SECTORS)?),
        blocks: number(blocks, 1..=MAX_SECTORS / 16)?,
        count: number(count, 0..=0xFFFF)?,
        pif: fields.get(3).map(|pif| number(pif, 0..=16)).transpose()?,
    })
}

fn extent(text: &str) -> Result<Extent, String> {
    let (lba, sectors) = text.split_once(':').ok_or("expected LBA:SECTORS")?;
    Ok(Extent::new(Lba(number(lba, 0..=MAX_SECTORS)?), number(sectors, 1..=MAX_SECTORS)?))
}
