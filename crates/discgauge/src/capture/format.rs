//! The formats of files without a header.

use discgauge_disc::Kind;
use discgauge_ecc::{bd, cd, dvd, map};

/// What a file without a header holds.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// A bit for each LDC byte of a BD, set if it is wrong.
    BdMap,
    /// A bit for each byte of a DVD's ECC blocks, set if it is wrong.
    DvdMap,
    /// The run lengths of a CD's signal, a byte each.
    Efm,
    /// The 32 uncorrected bytes of each CD frame.
    CdFrames,
    /// Uncorrected ECC blocks of a DVD, in recorded order.
    DvdBlocks,
    /// Uncorrected LDC blocks of a BD, in recorded order.
    BdBlocks,
    /// Uncorrected clusters of a BD: LDC and BIS bytes in recorded order.
    BdClusters,
    /// DVD frames from a drive's cache, 2384 bytes apart.
    #[strum(serialize = "dvd-cache-2384")]
    DvdCache2384,
    /// DVD frames from a drive's cache, 2816 bytes apart.
    #[strum(serialize = "dvd-cache-2816")]
    DvdCache2816,
    /// DVD frames from a drive's cache, 2236 bytes apart and without PI.
    #[strum(serialize = "dvd-cache-2236")]
    DvdCache2236,
}

/// A format, as the work that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Runs,
    Frames,
    Blocks(Blocks),
}

/// Content that is measured block by block, in any order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Blocks {
    BdMap,
    DvdMap,
    Bd(bd::Layout),
    Dvd(dvd::Layout),
}

impl Format {
    pub(super) fn content(self) -> Content {
        Content::Blocks(match self {
            Self::Efm => return Content::Runs,
            Self::CdFrames => return Content::Frames,
            Self::BdMap => Blocks::BdMap,
            Self::DvdMap => Blocks::DvdMap,
            Self::BdBlocks => Blocks::Bd(bd::Layout::Ldc),
            Self::BdClusters => Blocks::Bd(bd::Layout::Cluster),
            Self::DvdBlocks => Blocks::Dvd(dvd::Layout::Recorded),
            Self::DvdCache2384 => Blocks::Dvd(dvd::Layout::Cache2384),
            Self::DvdCache2816 => Blocks::Dvd(dvd::Layout::Cache2816),
            Self::DvdCache2236 => Blocks::Dvd(dvd::Layout::Cache2236),
        })
    }

    /// The discs that it can come from, the usual one first.
    pub(super) fn kinds(self) -> &'static [Kind] {
        match self.content() {
            Content::Runs | Content::Frames => &[Kind::Cd],
            Content::Blocks(Blocks::BdMap | Blocks::Bd(_)) => &[Kind::Bd],
            Content::Blocks(Blocks::DvdMap | Blocks::Dvd(_)) => &[Kind::Dvd, Kind::DvdRam],
        }
    }

    /// The size and the name of what a file holds a whole number of.
    pub(super) fn unit(self) -> (usize, &'static str) {
        match self.content() {
            Content::Runs => (1, "run"),
            Content::Frames => (cd::FRAME_BYTES, "frame"),
            Content::Blocks(Blocks::BdMap) => (map::BD_MAP_BYTES, "block"),
            Content::Blocks(Blocks::DvdMap) => (map::DVD_MAP_BYTES, "block"),
            Content::Blocks(Blocks::Bd(layout)) => (layout.block_bytes(), "block"),
            Content::Blocks(Blocks::Dvd(layout)) => (layout.block_bytes(), "block"),
        }
    }

    pub(super) fn is_map(self) -> bool {
        matches!(self, Self::BdMap | Self::DvdMap)
    }

    /// The layout, if the bytes come from a drive's cache.
    pub(super) fn cache(self) -> Option<dvd::Layout> {
        match self.content() {
            Content::Blocks(Blocks::Dvd(layout)) if layout != dvd::Layout::Recorded => Some(layout),
            _ => None,
        }
    }
}
