//! Where to put the head, after each failure at one place.

use discgauge_disc::{Kind, Lba};

use crate::{Method, Motion};

/// Run-in before the first wanted address, in units of four blocks or one longer span. It lets
/// a seek land late. The try without it serves a drive whose steps do not repeat, and one that
/// stumbles over what lies just before.
const RUN_IN: [u32; 4] = [1, 1, 0, 3];
const TRY_WITHOUT_RUN_IN: u32 = 2;
/// How far past a skipped place a seek may land, in blocks.
const LANDING_SLACK: u32 = 16;

/// The failures since the last sectors were counted. After a few, the place is skipped, by
/// strides that grow so that even a drive which has stopped for good is soon done with.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attempt {
    pub failures: u32,
    method: Method,
    block: u32,
}

impl Attempt {
    pub fn first(kind: Kind, method: Method) -> Self {
        Self { failures: 0, method, block: kind.block_sectors() }
    }

    /// Whether the place is given up.
    pub fn skips(self) -> bool {
        self.failures >= self.tries()
    }

    /// Whether a later try may yet start exactly where the counts so far end.
    pub fn may_land_better(self) -> bool {
        self.method.motion == Motion::Polled && self.failures < TRY_WITHOUT_RUN_IN
    }

    /// Where to start in order to count from `next`, in an area that begins at `floor`.
    pub fn target(self, next: Lba, floor: Lba) -> Lba {
        if self.skips() {
            let blocks = 4_u32.saturating_pow(self.failures - self.tries());
            return next + blocks.saturating_mul(self.block);
        }
        let unit = if self.method.motion == Motion::Polled {
            self.method.span.max(4 * self.block)
        } else {
            0
        };
        next.back(RUN_IN[self.failures as usize] * unit).max(floor)
    }

    /// Whether counts that resume at `address` are taken, and what lies before them given up.
    pub fn settles_for(self, address: Lba, next: Lba) -> bool {
        let slack = LANDING_SLACK * self.block;
        self.skips()
            && (self.method.motion == Motion::FromStart
                || address <= self.target(next, next) + slack)
    }

    /// Each try of a drive that cannot seek costs a scan from the start.
    fn tries(self) -> u32 {
        if self.method.motion == Motion::FromStart { 2 } else { RUN_IN.len() as u32 }
    }
}
