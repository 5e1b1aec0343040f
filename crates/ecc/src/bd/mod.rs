//! The cluster of Blu-ray Disc: 32 sectors in the 304 codewords of the LDC block, with the 24
//! codewords of the BIS standing in it as pickets.
//!
//! ```
//! use discgauge_ecc::{Backend, Outcome, bd};
//!
//! let mut block = bd::Encoder::new().encode(0x10_0000, &[0; _]);
//! block[1000..1050].iter_mut().for_each(|byte| *byte ^= 0x55);
//! let decoded = bd::Decoder::new(Backend::best(), bd::Layout::Ldc).decode(&block);
//! assert_eq!((decoded.outcome, decoded.counts.burst_bytes), (Outcome::Exact, 50));
//! ```

mod decode;
mod encode;
mod sector;

pub use decode::{Bis, Decoded, Decoder};
pub use encode::Encoder;

use crate::Histogram;
use crate::frame::USER_BYTES;
use crate::map::BdMap;
use crate::rs::Code;

/// Bytes in an LDC block, parity included.
pub const BLOCK_BYTES: usize = ROWS * ROW_BYTES;
/// Bytes in a whole cluster: the LDC block and the BIS.
pub const CLUSTER_BYTES: usize = ROWS * CLUSTER_ROW_BYTES;
/// User bytes in a block.
pub const DATA_BYTES: usize = SECTORS * USER_BYTES;
/// Bytes that the BIS carries: addresses and control data.
pub const BIS_DATA_BYTES: usize = BIS_CODEWORDS * (BIS.length() - BIS.parity());

const SECTORS: usize = 32;
const ROWS: usize = 496;
const ROW_BYTES: usize = 152;
/// BIS bytes in a row of a cluster.
const PICKETS: usize = 3;
/// LDC bytes between the pickets of a row.
const SEGMENT_BYTES: usize = ROW_BYTES / (PICKETS + 1);
const CLUSTER_ROW_BYTES: usize = ROW_BYTES + PICKETS;

pub(crate) const LDC: Code = Code::new(248, 216);
pub(crate) const CODEWORDS: usize = 304;
const LDC_DATA_BYTES: usize = LDC.length() - LDC.parity();
const BIS: Code = Code::new(62, 30);
const BIS_CODEWORDS: usize = 24;

/// What a capture holds of each cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// The LDC bytes, in recorded order.
    Ldc,
    /// LDC and BIS bytes, in recorded order.
    Cluster,
}

impl Layout {
    /// Bytes that a block takes in the capture.
    pub const fn block_bytes(self) -> usize {
        match self {
            Self::Ldc => BLOCK_BYTES,
            Self::Cluster => CLUSTER_BYTES,
        }
    }
}

/// How many wrong bytes a map gives each LDC codeword.
pub fn errors_per_codeword(map: &BdMap) -> Histogram {
    Histogram::of_map(map, CODEWORDS, codeword_of)
}

/// How far to the left the two rows that hold this symbol of every codeword are rotated.
const fn rotation(symbol: usize) -> usize {
    3 * symbol % ROW_BYTES
}

/// Where a symbol of a codeword lies among the recorded LDC bytes.
pub(crate) const fn ldc_index(codeword: usize, symbol: usize) -> usize {
    (2 * symbol + codeword % 2) * ROW_BYTES
        + (codeword / 2 + ROW_BYTES - rotation(symbol)) % ROW_BYTES
}

/// The codeword that a recorded LDC byte belongs to.
const fn codeword_of(index: usize) -> usize {
    let row = index / ROW_BYTES;
    2 * ((index % ROW_BYTES + rotation(row / 2)) % ROW_BYTES) + row % 2
}

/// Which of the cluster's pickets, in recorded order, holds a symbol of a BIS codeword.
const fn picket_index(codeword: usize, symbol: usize) -> usize {
    let pair = symbol / 2;
    let unit = (pair + 8 - codeword / PICKETS) % 8 + 8 * (symbol % 2);
    (31 * unit + pair) * PICKETS + (codeword + pair) % PICKETS
}

/// Where a picket lies in the cluster.
const fn picket_offset(picket: usize) -> usize {
    picket / PICKETS * CLUSTER_ROW_BYTES + picket % PICKETS * (SEGMENT_BYTES + 1) + SEGMENT_BYTES
}

/// Where a segment of LDC bytes begins in the cluster.
const fn segment_offset(segment: usize) -> usize {
    segment / (PICKETS + 1) * CLUSTER_ROW_BYTES + segment % (PICKETS + 1) * (SEGMENT_BYTES + 1)
}
