//! The ECC block of DVD and DVD-RAM: 16 sectors in a product code of 208 rows and 182 columns.
//!
//! ```
//! use discgauge_ecc::{Backend, Outcome, dvd};
//!
//! let mut block = dvd::Encoder::new().encode(0x03_0000, &[0; _]);
//! block[1000] ^= 0x55;
//! let decoded = dvd::Decoder::new(Backend::best(), dvd::Layout::Recorded).decode(&block);
//! assert_eq!((decoded.outcome, decoded.counts.pi_errors), (Outcome::Exact, 1));
//! ```

mod decode;
mod encode;
mod qualify;
mod sector;

pub use decode::{Decoded, Decoder};
pub use encode::Encoder;
pub use qualify::{CacheState, Qualification};

use crate::Histogram;
use crate::frame::USER_BYTES;
use crate::map::DvdMap;
use crate::rs::Code;

/// Recorded bytes in a block, parity included.
pub const BLOCK_BYTES: usize = ROWS * COLUMNS;
/// User bytes in a block.
pub const DATA_BYTES: usize = SECTORS * USER_BYTES;

pub(crate) const ROWS: usize = 208;
pub(crate) const COLUMNS: usize = 182;
const SECTORS: usize = 16;
const DATA_ROWS: usize = 192;
const DATA_COLUMNS: usize = 172;
const ROWS_PER_SECTOR: usize = DATA_ROWS / SECTORS;

/// The inner code, along each row.
pub(crate) const PI: Code = Code::new(COLUMNS, DATA_COLUMNS);
/// The outer code, down each column.
pub(crate) const PO: Code = Code::new(ROWS, DATA_ROWS);

/// How many wrong bytes a map gives each PI word.
pub fn errors_per_row(map: &DvdMap) -> Histogram {
    Histogram::of_map(map, ROWS, |index| index / COLUMNS)
}

/// How many wrong bytes a map gives each PO word.
pub fn errors_per_column(map: &DvdMap) -> Histogram {
    Histogram::of_map(map, COLUMNS, |index| index % COLUMNS)
}

/// The place on the disc of a row of the block: each sector is followed by one of the PO rows.
const fn recorded_row(row: usize) -> usize {
    match row.checked_sub(DATA_ROWS) {
        None => row + row / ROWS_PER_SECTOR,
        Some(sector) => sector * (ROWS_PER_SECTOR + 1) + ROWS_PER_SECTOR,
    }
}

/// How the 16 frames of a block lie in a capture.
///
/// A drive may correct the bytes in its cache, so errors found there are a lower bound until a
/// [`Qualification`] shows otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// As on the disc: 13 rows of 182 bytes to a frame.
    Recorded,
    /// A drive's cache: each recorded frame, then 18 other bytes.
    Cache2384,
    /// A drive's cache: each recorded frame, then 450 other bytes.
    Cache2816,
    /// A drive's cache without PI: 13 rows of 172 bytes. Errors in the missing columns are unseen.
    Cache2236,
}

impl Layout {
    /// Bytes that a block takes in the capture.
    pub const fn block_bytes(self) -> usize {
        match self {
            Self::Recorded => BLOCK_BYTES,
            Self::Cache2384 => SECTORS * 2384,
            Self::Cache2816 => SECTORS * 2816,
            Self::Cache2236 => SECTORS * 2236,
        }
    }

    /// Whether the capture holds all 182 columns.
    pub const fn has_pi(self) -> bool {
        !matches!(self, Self::Cache2236)
    }

    const fn columns(self) -> usize {
        if self.has_pi() { COLUMNS } else { DATA_COLUMNS }
    }

    /// A row of the block, cut from its capture.
    fn row(self, capture: &[u8], row: usize) -> &[u8] {
        let (frame, row) =
            (recorded_row(row) / (ROWS_PER_SECTOR + 1), recorded_row(row) % (ROWS_PER_SECTOR + 1));
        &capture[frame * (self.block_bytes() / SECTORS) + row * self.columns()..][..self.columns()]
    }
}
