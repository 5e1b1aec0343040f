//! What is really on the emulated disc.

use discgauge_disc::{Extent, Geometry, Kind, Lba};

use crate::counts::{BURST_BYTES, C1, Counter, Counts, E11, E21, E31, FIRST, WRONG_BYTES};
use crate::layout::Layout;
use crate::spec::{Spec, SpecError};
use crate::wear::{Wear, lost_block, lost_cd_sector};

/// The disc as it was planted, for comparison with what a scan finds.
///
/// Counts add up over adjoining extents. On a CD each sector has its own. On DVD and BD a
/// block's counts belong to its last recorded sector, so an extent holds the whole blocks
/// between its two ends rounded down. Only recorded sectors have errors.
#[derive(Debug)]
pub struct Truth {
    pub(crate) layout: Layout,
    kind: Kind,
    wear: Wear,
    unreadable: Vec<Extent>,
}

impl Truth {
    pub(crate) fn new(spec: &Spec) -> Result<Self, SpecError> {
        let (layout, kind) = (Layout::new(spec)?, spec.kind());
        let mut unreadable = Vec::new();
        for &extent in &spec.errors.unreadable {
            let area = layout.area_of(extent.first_lba).filter(|area| extent.end() <= area.end());
            let area = area.ok_or_else(|| {
                SpecError::new("unreadable", format_args!("{extent} is not all recorded"))
            })?;
            let end = kind.round_down(extent.last()) + kind.block_sectors();
            let blocks = Extent::between(kind.round_down(extent.first_lba), end).overlap(area);
            unreadable.push(if kind == Kind::Cd { extent } else { blocks });
        }
        let wear = Wear::new(&spec.errors, &layout)?;
        Ok(Self { layout, kind, wear, unreadable: Extent::merged(unreadable) })
    }

    /// The shape of the disc.
    pub fn geometry(&self) -> &Geometry {
        &self.layout.geometry
    }

    /// The areas that hold data, in order, without run-out blocks and gaps.
    pub fn recorded(&self) -> &[Extent] {
        &self.layout.recorded
    }

    /// Recorded sectors that cannot be read: whole blocks, except on a CD.
    pub fn unreadable(&self) -> &[Extent] {
        &self.unreadable
    }

    /// Sectors that CSS keeps from being read, which may be none.
    pub fn protected(&self) -> Extent {
        self.layout.protected
    }

    /// What ECMA-396 counts: C1 errors, PI rows, or wrong bytes on DVD-RAM and BD.
    pub fn errors(&self, extent: Extent) -> u64 {
        self.counts(extent)[if self.kind == Kind::DvdRam { WRONG_BYTES } else { FIRST }]
    }

    /// The wrong bytes of a BD that lie in bursts; 0 on other discs.
    pub fn burst_bytes(&self, extent: Extent) -> u64 {
        if self.kind == Kind::Bd { self.counts(extent)[BURST_BYTES] } else { 0 }
    }

    /// A counter by name, in either case; `None` if this kind of disc has no such counter.
    ///
    /// | Disc | Names |
    /// |---|---|
    /// | CD | `c1`, `e11`, `e21`, `e31`, `e12`, `e22`, `e32` |
    /// | DVD, DVD-RAM | `pie`, `pif`, `poe`, `pof`, `bytes`, `rows1` to `rows5` |
    /// | BD | `ldc`, `bis`, `burst` |
    pub fn counter(&self, name: &str, extent: Extent) -> Option<u64> {
        Counter::named(self.kind, name).map(|counter| self.counts(extent)[counter])
    }

    /// The names that [`counter`](Self::counter) knows for this disc.
    pub fn counter_names(&self) -> &'static [&'static str] {
        Counter::names(self.kind)
    }

    #[inline]
    pub(crate) fn counts(&self, extent: Extent) -> Counts {
        // What nearly every poll asks for: one whole, readable block.
        if self.kind != Kind::Cd
            && extent.sectors == self.kind.block_sectors()
            && extent.first_lba.0 & (extent.sectors - 1) == 0
            && self.unreadable.is_empty()
            && matches!(self.recorded(), [area] if extent.end() <= area.end())
        {
            return self.wear.block(extent.first_lba).0;
        }
        self.sum(extent)
    }

    fn sum(&self, extent: Extent) -> Counts {
        let mut sum = Counts::default();
        let size = self.kind.block_sectors();
        for area in self.recorded() {
            let part = area.overlap(extent);
            let mut start = self.kind.round_down(part.first_lba);
            while start < part.end() && !part.is_empty() {
                if self.kind == Kind::Cd {
                    sum += self.cd_sectors(start, part.overlap(Extent::new(start, size)));
                } else if (start + size).min(area.end()) <= part.end() {
                    let lost = self.unreadable.iter().any(|extent| extent.contains(start));
                    sum += if lost { lost_block(self.kind) } else { self.wear.block(start).0 };
                }
                start = start + size;
            }
        }
        sum
    }

    pub(crate) fn unreadable_in(&self, extent: Extent) -> u32 {
        self.unreadable.iter().map(|lost| lost.overlap(extent).sectors).sum()
    }

    /// The counts of `part` of the second that begins at `start`.
    fn cd_sectors(&self, start: Lba, part: Extent) -> Counts {
        let (second, place) = self.wear.block(start);
        let before = |lba: Lba| {
            let sectors = u64::from(lba.0.saturating_sub(place.first_lba.0).min(place.sectors));
            second.map(|count| count * sectors / u64::from(place.sectors))
        };
        let mut counts = before(part.end());
        counts -= before(part.first_lba);
        counts[C1] = counts[E11] + counts[E21] + counts[E31];
        let lost = u64::from(self.unreadable_in(part));
        counts += lost_cd_sector().map(|count| count * lost);
        counts
    }
}
