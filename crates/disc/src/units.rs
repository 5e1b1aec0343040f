//! Numbers that say what they are.

use std::fmt;
use std::ops::Add;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A logical block address: the number of a sector, as the host sees it.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
)]
pub struct Lba(pub u32);

impl Lba {
    /// CD time counts from two seconds before LBA 0.
    const MSF_OFFSET: u32 = 150;

    /// The address of a CD time, given in binary. Times before the first sector give LBA 0.
    pub fn from_msf([minute, second, frame]: [u8; 3]) -> Option<Self> {
        let frames = (u32::from(minute) * 60 + u32::from(second)) * 75 + u32::from(frame);
        (second < 60 && frame < 75).then(|| Self(frames.saturating_sub(Self::MSF_OFFSET)))
    }

    /// The CD time of this address, in binary.
    pub fn msf(self) -> [u8; 3] {
        let frames = self.0.saturating_add(Self::MSF_OFFSET);
        [frames / 4500, frames / 75 % 60, frames % 75].map(|part| part.min(255) as u8)
    }

    /// The address `sectors` earlier, or 0.
    pub fn back(self, sectors: u32) -> Self {
        Self(self.0.saturating_sub(sectors))
    }
}

impl Add<u32> for Lba {
    type Output = Self;

    fn add(self, sectors: u32) -> Self {
        Self(self.0.saturating_add(sectors))
    }
}

impl fmt::Display for Lba {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A physical sector number of a DVD, as the disc itself counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Psn(pub u32);

/// The number of a measuring block from LBA 0: a CD second, an ECC block or an LDC block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block(pub u32);

/// Distance from the centre of the disc, in millimetres.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize, JsonSchema)]
pub struct Radius(pub f64);

impl Radius {
    /// To a micrometre, which is already far finer than any disc keeps.
    pub fn rounded(self) -> Self {
        Self((self.0 * 1000.0).round() / 1000.0)
    }
}

impl fmt::Display for Radius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} mm", self.0)
    }
}

/// A reading speed, as a multiple of the medium's 1x.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize, JsonSchema)]
pub struct Speed(pub f64);

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x", (self.0 * 10.0).round() / 10.0)
    }
}

/// Consecutive sectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Extent {
    /// The first sector.
    pub first_lba: Lba,
    /// How many sectors.
    pub sectors: u32,
}

impl Extent {
    /// `sectors` sectors from `first_lba`.
    pub const fn new(first_lba: Lba, sectors: u32) -> Self {
        Self { first_lba, sectors }
    }

    /// From `first` up to, not including, `end`; empty if `end` is not beyond `first`.
    pub fn between(first: Lba, end: Lba) -> Self {
        Self::new(first, end.0.saturating_sub(first.0))
    }

    /// The address after the last sector.
    pub fn end(self) -> Lba {
        self.first_lba + self.sectors
    }

    /// The last sector.
    pub fn last(self) -> Lba {
        self.end().back(1)
    }

    /// Whether there are no sectors.
    pub fn is_empty(self) -> bool {
        self.sectors == 0
    }

    /// Whether `lba` is one of the sectors.
    pub fn contains(self, lba: Lba) -> bool {
        (self.first_lba..self.end()).contains(&lba)
    }

    /// The sectors in both, which may be none.
    pub fn overlap(self, other: Self) -> Self {
        Self::between(self.first_lba.max(other.first_lba), self.end().min(other.end()))
    }

    /// Cuts the extent at every multiple of `sectors`.
    pub fn pieces(self, sectors: u32) -> impl Iterator<Item = Self> {
        let mut at = self.first_lba;
        std::iter::from_fn(move || {
            let end = self.end().min(at + (sectors - at.0 % sectors));
            let piece = Self::between(at, end);
            at = end;
            (!piece.is_empty()).then_some(piece)
        })
    }

    /// The same sectors as `extents` in order, with those that touch or overlap joined.
    pub fn merged(extents: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut sorted: Vec<Self> = extents.into_iter().filter(|e| !e.is_empty()).collect();
        sorted.sort_by_key(|extent| extent.first_lba);
        sorted.dedup_by(|next, kept| {
            let touches = next.first_lba <= kept.end();
            if touches {
                *kept = Self::between(kept.first_lba, kept.end().max(next.end()));
            }
            touches
        });
        sorted
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "LBA {} to {}", self.first_lba, self.last())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn extent(first: u32, end: u32) -> Extent {
        Extent::between(Lba(first), Lba(end))
    }

    #[test]
    fn cd_time_starts_two_seconds_early() {
        assert_eq!(Lba::from_msf([0, 2, 0]), Some(Lba(0)));
        assert_eq!(Lba::from_msf([79, 59, 74]), Some(Lba(359_849)));
        assert_eq!(Lba(359_849).msf(), [79, 59, 74]);
        assert_eq!(Lba::from_msf([0, 60, 0]), None);
    }

    #[test]
    fn pieces_follow_the_grid() {
        let pieces: Vec<_> = extent(70, 160).pieces(75).collect();
        assert_eq!(pieces, [extent(70, 75), extent(75, 150), extent(150, 160)]);
    }

    #[test]
    fn merging_joins_only_what_touches() {
        let merged = Extent::merged([extent(9, 12), extent(0, 4), extent(4, 8), extent(1, 2)]);
        assert_eq!(merged, [extent(0, 8), extent(9, 12)]);
    }
}
