//! Random specs for seeded campaigns.

use discgauge_disc::Kind;
use strum::VariantArray;

use crate::Spec;
use crate::dice::Dice;
use crate::family::Family;
use crate::fault::{FaultKind, Timing};
use crate::wear::Scale;

/// LDC blocks in the window of RSER.
const BD_WINDOW: u32 = 10_000;

impl Spec {
    /// A small disc that is healthy, near its limit or damaged, in a drive of any family with
    /// one to three faults of any kind that a host could notice.
    ///
    /// The family always has counters for the disc, except `none`, which has none at all.
    pub fn random_faulty(seed: u64) -> String {
        let mut dice = Dice::new(seed, 1);
        let family = dice.pick(Family::VARIANTS);
        let mut draft =
            Draft::new(dice, family, |kind| family == Family::None || family.measures(kind));
        let over_window = draft.kind == Kind::Bd && draft.dice.one_in(2);
        draft.size(over_window);
        draft.condition();
        let suited = draft.suited(FaultKind::VARIANTS);
        for _ in 0..draft.dice.within(1..=3) {
            let kind = draft.dice.pick(&suited);
            draft.any_fault(kind);
        }
        draft.text
    }

    /// A small healthy disc in a drive that can pass it, but whose replies are untidy: stale,
    /// unaligned or uneven, with one rewind or with lost edges.
    pub fn random_untidy(seed: u64) -> String {
        use FaultKind::*;
        let mut dice = Dice::new(seed, 2);
        let mut families = Family::VARIANTS.to_vec();
        families.retain(|family| family.reports_addresses(Kind::Cd));
        let family = dice.pick(&families);
        let mut draft = Draft::new(dice, family, |kind| match kind {
            Kind::DvdRam => matches!(family, Family::Liteon | Family::Benq),
            _ => family.reports_addresses(kind),
        });
        draft.size(draft.kind == Kind::Bd);
        let suited = draft.suited(&[Stale, Unaligned, Uneven, Rewind, LostStart, LostEnd]);
        let certain = draft.dice.pick(&suited);
        for kind in suited {
            if kind == certain || draft.dice.one_in(3) {
                let place = match kind {
                    Stale => format!(":{}%", draft.dice.within(1..=20)),
                    Rewind => format!("@{}", draft.address()),
                    _ => String::new(),
                };
                draft.fault(kind, &place);
            }
        }
        draft.text
    }
}

struct Draft {
    dice: Dice,
    family: Family,
    kind: Kind,
    sectors: u32,
    text: String,
}

impl Draft {
    fn new(mut dice: Dice, family: Family, allowed: impl Fn(Kind) -> bool) -> Self {
        let mut kinds = vec![Kind::Cd, Kind::Dvd, Kind::DvdRam, Kind::Bd];
        kinds.retain(|&kind| allowed(kind));
        let kind = dice.pick(&kinds);
        let medium = dice.pick(match kind {
            Kind::Cd => &["cd-r", "cd-rw", "cd-rom"][..],
            Kind::Dvd => &["dvd+r", "dvd-r", "dvd+rw", "dvd-rom"],
            Kind::DvdRam => &["dvd-ram"],
            Kind::Bd => &["bd-r", "bd-re", "bd-rom"],
        });
        let text = format!("{medium},family={family},seed={}", dice.next() >> 32);
        Self { dice, family, kind, sectors: 0, text }
    }

    fn size(&mut self, over_bd_window: bool) {
        let size = self.kind.block_sectors();
        let extra = if over_bd_window { BD_WINDOW - 100 } else { 0 };
        let half = (self.dice.within(150..=400) + extra) / 2 * size;
        self.sectors = 2 * half;
        if self.kind == Kind::Cd {
            self.sectors += self.dice.within(0..=size - 1);
        } else if self.kind != Kind::DvdRam && self.dice.one_in(4) {
            self.text += &format!(",layers=2,layer-sectors={half}");
        }
        self.text += &format!(",sectors={}", self.sectors);
    }

    fn address(&mut self) -> u32 {
        self.dice.within(0..=self.sectors - 1)
    }

    fn condition(&mut self) {
        let (scale, size) = (Scale::of(self.kind), self.kind.block_sectors());
        let at = self.address();
        let option = match self.dice.within(1..=6) {
            1 | 2 => return,
            3 | 4 => {
                format!("age={:.2}", scale.limit / scale.new * (0.4 + 0.8 * self.dice.fraction()))
            }
            5 => {
                let window = match self.kind {
                    Kind::Cd => 10,
                    Kind::Dvd => 8,
                    Kind::DvdRam => 32,
                    Kind::Bd => BD_WINDOW,
                };
                // A few blocks that together hold about as much as one window may.
                let blocks = self.dice.within(1..=12) * if self.kind == Kind::Bd { 12 } else { 1 };
                let total = scale.limit * f64::from(window) * (0.7 + self.dice.fraction());
                let count = (total as u32 / blocks).min(scale.readable);
                format!("plant={}:{blocks}:{count}", at.min(self.sectors - blocks * size))
            }
            _ => format!("unreadable={at}:{}", self.dice.within(1..=40).min(self.sectors - at)),
        };
        self.text += &format!(",{option}");
    }

    fn suited(&self, kinds: &[FaultKind]) -> Vec<FaultKind> {
        kinds.iter().copied().filter(|kind| kind.suits(self.family, self.kind)).collect()
    }

    fn any_fault(&mut self, kind: FaultKind) {
        let place = match (kind.timing(), self.dice.within(1..=6)) {
            (Timing::Throughout, _) | (Timing::Onwards, 1..=3) => String::new(),
            (Timing::Event, 1) => format!("@{}:always", self.address()),
            (Timing::Event, 2) => format!(":{}%", self.dice.pick(&[0.1, 1.0, 5.0])),
            _ => format!("@{}", self.address()),
        };
        self.fault(kind, &place);
    }

    fn fault(&mut self, kind: FaultKind, place: &str) {
        use FaultKind::*;
        self.text += &format!(",fault={kind}{place}");
        let edge = self.kind.edge_sectors() / self.kind.block_sectors();
        let amount = match kind {
            Stale | Rewind | Busy => self.dice.within(1..=5),
            Skip => self.dice.within(5..=40),
            Short | ShortSilent => self.dice.pick(&[0, 2, 4]),
            JunkLast => self.dice.pick(&[0xFFFF, 0xEDCB]),
            LostStart | LostEnd => self.dice.within(1..=edge),
            _ => return,
        };
        self.text += &format!(":{amount}");
    }
}
