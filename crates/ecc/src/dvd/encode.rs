//! From user data to a recorded block.

use super::{COLUMNS, DATA_BYTES, DATA_COLUMNS, DATA_ROWS, PI, PO, ROWS, ROWS_PER_SECTOR};
use super::{recorded_row, sector};
use crate::interleaved::Divider;

/// Makes valid ECC blocks.
#[derive(Clone, Debug)]
pub struct Encoder {
    pi: Divider,
    po: Divider,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// An encoder, which serves for any number of blocks.
    pub fn new() -> Self {
        Self { pi: Divider::new(PI), po: Divider::new(PO) }
    }

    /// The block, in recorded order, whose first sector has this ID: a byte of flags above a
    /// 24-bit physical sector number. The number is rounded down to a multiple of 16.
    pub fn encode(&self, id: u32, data: &[u8; DATA_BYTES]) -> Vec<u8> {
        let mut rows = vec![[0; COLUMNS]; ROWS];
        for (index, data) in data.as_chunks().0.iter().enumerate() {
            let frame = sector::build(id & !0xF | index as u32, data);
            for (row, bytes) in (index * ROWS_PER_SECTOR..).zip(frame.chunks_exact(DATA_COLUMNS)) {
                rows[recorded_row(row)][..DATA_COLUMNS].copy_from_slice(bytes);
            }
        }
        #[expect(clippy::needless_range_loop, reason = "the index picks a column, not a row")]
        for column in 0..DATA_COLUMNS {
            let mut word: [u8; ROWS] = std::array::from_fn(|row| rows[recorded_row(row)][column]);
            self.po.encode(&mut word);
            (DATA_ROWS..ROWS).for_each(|row| rows[recorded_row(row)][column] = word[row]);
        }
        rows.iter_mut().for_each(|row| self.pi.encode(row));
        rows.into_flattened()
    }
}
