//! The kinds of disc and their measuring blocks.

use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumIter, EnumString};

use crate::{Block, Lba, Speed};

/// The four groups of media that ECMA-396 measures, each in its own way.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    Display,
    EnumString,
    EnumIter,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "SCREAMING-KEBAB-CASE", ascii_case_insensitive)]
pub enum Kind {
    /// Any compact disc.
    Cd,
    /// Any DVD but DVD-RAM.
    Dvd,
    /// DVD-RAM.
    DvdRam,
    /// Any Blu-ray disc.
    Bd,
}

impl Kind {
    /// Sectors in a measuring block: one second, an ECC block or an LDC block.
    pub const fn block_sectors(self) -> u32 {
        match self {
            Self::Cd => 75,
            Self::Dvd | Self::DvdRam => 16,
            Self::Bd => 32,
        }
    }

    /// Sectors at either end of a recorded area for which a drive may give nothing, or junk.
    pub const fn edge_sectors(self) -> u32 {
        self.block_sectors() * if matches!(self, Self::Cd) { 3 } else { 8 }
    }

    /// The block that holds `lba`.
    pub const fn block_of(self, lba: Lba) -> Block {
        Block(lba.0 / self.block_sectors())
    }

    /// The first sector of `block`.
    pub const fn start_of(self, block: Block) -> Lba {
        Lba(block.0.saturating_mul(self.block_sectors()))
    }

    /// The first sector of the block that holds `lba`.
    pub const fn round_down(self, lba: Lba) -> Lba {
        self.start_of(self.block_of(lba))
    }

    /// 1x in the kB/s of MMC's speed commands, which count 2352 bytes per CD sector.
    pub const fn kilobytes_per_second(self) -> f64 {
        match self {
            Self::Cd => 176.4,
            Self::Dvd | Self::DvdRam => 1385.0,
            Self::Bd => 4495.6,
        }
    }

    /// Sectors read in a second at 1x.
    pub const fn sectors_per_second(self) -> f64 {
        match self {
            Self::Cd => 75.0,
            _ => self.kilobytes_per_second() * 1000.0 / 2048.0,
        }
    }

    /// How long `sectors` take at a constant `speed`.
    pub fn time_to_read(self, sectors: u64, speed: Speed) -> Duration {
        Duration::try_from_secs_f64(sectors as f64 / (self.sectors_per_second() * speed.0))
            .unwrap_or(Duration::MAX)
    }

    /// The speed that reads `sectors` in `seconds`, if any time passed.
    pub fn speed(self, sectors: u64, seconds: f64) -> Option<Speed> {
        (seconds > 0.0).then(|| Speed(sectors as f64 / seconds / self.sectors_per_second()))
    }

    /// The speed to scan at unless the user names one.
    pub const fn default_speed(self) -> Speed {
        Speed(if matches!(self, Self::Cd) { 8.0 } else { 4.0 })
    }
}

/// A disc format. The number of layers belongs to its [`Geometry`](crate::Geometry).
///
/// `Cd`, `Dvd` and `Bd` stand for a disc of which nothing more is known, as in a capture.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    Display,
    EnumString,
    EnumIter,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "SCREAMING-KEBAB-CASE", ascii_case_insensitive)]
#[allow(missing_docs, reason = "the names are those of the formats")]
pub enum Medium {
    Cd,
    CdRom,
    CdR,
    CdRw,
    Dvd,
    DvdRom,
    DvdR,
    DvdRw,
    #[serde(rename = "dvd+r")]
    #[strum(serialize = "DVD+R")]
    DvdPlusR,
    #[serde(rename = "dvd+rw")]
    #[strum(serialize = "DVD+RW")]
    DvdPlusRw,
    DvdRam,
    Bd,
    BdRom,
    BdR,
    BdRe,
}

impl Medium {
    /// How the format is measured.
    pub const fn kind(self) -> Kind {
        match self {
            Self::Cd | Self::CdRom | Self::CdR | Self::CdRw => Kind::Cd,
            Self::DvdRam => Kind::DvdRam,
            Self::Bd | Self::BdRom | Self::BdR | Self::BdRe => Kind::Bd,
            _ => Kind::Dvd,
        }
    }

    /// Whether formatting gives the disc its full capacity before any data is written.
    pub const fn is_overwritable(self) -> bool {
        matches!(self, Self::DvdRw | Self::DvdPlusRw | Self::DvdRam | Self::BdRe)
    }
}

impl From<Kind> for Medium {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Cd => Self::Cd,
            Kind::Dvd => Self::Dvd,
            Kind::DvdRam => Self::DvdRam,
            Kind::Bd => Self::Bd,
        }
    }
}
