//! From a captured block or cluster to its error map.

use super::{
    BIS, BIS_CODEWORDS, BLOCK_BYTES, CODEWORDS, LDC, LDC_DATA_BYTES, Layout, PICKETS, ROW_BYTES,
    ROWS,
};
use super::{
    SEGMENT_BYTES, ldc_index, picket_index, picket_offset, rotation, sector, segment_offset,
};
use crate::interleaved::Interleaved;
use crate::map::{self, BdCounts, BdMap};
use crate::rs::Fixes;
use crate::{Backend, Histogram, Outcome};

/// The most wrong bytes that a codeword of either code corrects without erasures.
const CAPACITY: usize = LDC.parity() / 2;
/// Room for one codeword in the transposed block.
const WORD_STRIDE: usize = 256;

/// Whether each BIS byte of a cluster, in recorded order, is known to be wrong.
type Pickets = [bool; ROWS * PICKETS];

/// What was found in a block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// Whether the rest is exact.
    pub outcome: Outcome,
    /// The wrong LDC bytes. Unless the outcome is exact, every bit is set.
    pub map: BdMap,
    /// Unless the outcome is exact, `wrong_bytes` is a lower bound and no burst is known.
    pub counts: BdCounts,
    /// Wrong bytes per LDC codeword; exact, or else lower bounds. The code corrects 16, or up to
    /// 32 with the help of the BIS.
    pub codewords: Histogram,
    /// Bits 5 to 19 of the physical sector number, in their places, if the outcome is exact.
    pub partial_psn: Option<u32>,
    /// The errors of the BIS, if the capture has it. They are in no other figure.
    pub bis: Option<Bis>,
}

/// The errors in the BIS of a cluster.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bis {
    /// Its wrong bytes; a lower bound if a codeword failed.
    pub wrong_bytes: u32,
    /// How many of its 24 codewords could not be corrected.
    pub failed_codewords: u32,
}

/// Decodes LDC blocks or whole clusters.
#[derive(Clone, Debug)]
pub struct Decoder {
    backend: Backend,
    layout: Layout,
    /// The even codewords, then the odd ones.
    ldc: Interleaved,
    bis: Interleaved,
    /// The LDC bytes of a cluster; later, the block's data frames.
    scratch: Vec<u8>,
    transposed: Vec<u8>,
}

impl Decoder {
    /// A decoder, which serves for any number of blocks.
    pub fn new(backend: Backend, layout: Layout) -> Self {
        Self {
            backend,
            layout,
            ldc: Interleaved::new(backend, LDC, CODEWORDS),
            bis: Interleaved::new(backend, BIS, BIS_CODEWORDS),
            scratch: vec![0; BLOCK_BYTES],
            transposed: vec![0; CODEWORDS * WORD_STRIDE],
        }
    }

    /// Decodes one block.
    ///
    /// # Panics
    /// If `capture` is not [`Layout::block_bytes`] long.
    pub fn decode(&mut self, capture: &[u8]) -> Decoded {
        assert_eq!(capture.len(), self.layout.block_bytes(), "not one block of this layout");
        self.load(capture);
        let bis = (self.layout == Layout::Cluster).then(|| self.decode_bis(capture));

        let mut map = [0; _];
        // A word that is miscorrected had more errors than it is given fixes, so `at_least` holds.
        let (mut at_least, mut fixed) = ([0; CODEWORDS], [0; CODEWORDS]);
        let mut complete = true;
        for codeword in 0..CODEWORDS {
            if self.ldc.is_codeword(column_of(codeword)) {
                continue;
            }
            let unaided = self.ldc.locate(column_of(codeword), &[]);
            at_least[codeword] = unaided.map_or(CAPACITY + 1, |fixes| fixes.len()) as u8;
            let Some(fixes) = unaided.or_else(|| self.locate_between(codeword, &bis.as_ref()?.1))
            else {
                complete = false;
                continue;
            };
            fixed[codeword] = fixes.len() as u8;
            for fix in fixes.iter() {
                self.ldc.row_mut(fix.position.into())[column_of(codeword)] ^= fix.xor;
                map::mark(&mut map, ldc_index(codeword, fix.position.into()));
            }
        }

        let bis = bis.map(|(bis, _)| bis);
        let partial_psn = complete.then(|| self.confirm()).flatten();
        if partial_psn.is_some() {
            let (counts, codewords) = (map::count_bd(self.backend, &map), Histogram::of(&fixed));
            return Decoded { outcome: Outcome::Exact, map, counts, codewords, partial_psn, bis };
        }
        let codewords = Histogram::of(&at_least);
        let counts = BdCounts {
            wrong_bytes: at_least.iter().map(|&n| u32::from(n)).sum(),
            ..BdCounts::default()
        };
        let outcome = Outcome::unconfirmed(&codewords, CAPACITY, CAPACITY);
        Decoded { outcome, map: [0xFF; _], counts, codewords, partial_psn, bis }
    }

    /// Undoing the rotation of the rows is enough to line each codeword up in a column.
    fn load(&mut self, capture: &[u8]) {
        let block = match self.layout {
            Layout::Ldc => capture,
            Layout::Cluster => {
                for (segment, bytes) in self.scratch.chunks_exact_mut(SEGMENT_BYTES).enumerate() {
                    bytes.copy_from_slice(&capture[segment_offset(segment)..][..SEGMENT_BYTES]);
                }
                &self.scratch
            }
        };
        for (row, bytes) in block.chunks_exact(ROW_BYTES).enumerate() {
            let half = &mut self.ldc.row_mut(row / 2)[row % 2 * ROW_BYTES..][..ROW_BYTES];
            let (left, right) = bytes.split_at(ROW_BYTES - rotation(row / 2));
            half[..right.len()].copy_from_slice(right);
            half[right.len()..].copy_from_slice(left);
        }
        self.ldc.compute_syndromes();
    }

    fn decode_bis(&mut self, cluster: &[u8]) -> (Bis, Pickets) {
        for symbol in 0..BIS.length() {
            for (codeword, byte) in self.bis.row_mut(symbol).iter_mut().enumerate() {
                *byte = cluster[picket_offset(picket_index(codeword, symbol))];
            }
        }
        self.bis.compute_syndromes();
        let (mut bis, mut pickets) = (Bis::default(), [false; _]);
        for codeword in (0..BIS_CODEWORDS).filter(|&codeword| !self.bis.is_codeword(codeword)) {
            let fixes = self.bis.locate(codeword, &[]);
            bis.wrong_bytes += fixes.map_or(CAPACITY + 1, |fixes| fixes.len()) as u32;
            bis.failed_codewords += u32::from(fixes.is_none());
            for fix in fixes.iter().flat_map(|fixes| fixes.iter()) {
                pickets[picket_index(codeword, fix.position.into())] = true;
            }
        }
        (bis, pickets)
    }

    /// Erases the symbols next to a wrong picket or, if they are too many, those between two.
    fn locate_between(&self, codeword: usize, pickets: &Pickets) -> Option<Fixes> {
        let wrong_neighbours = |symbol: u8| {
            let segment = ldc_index(codeword, symbol.into()) / SEGMENT_BYTES;
            let next = segment - segment / (PICKETS + 1);
            [next.wrapping_sub(1), next]
                .into_iter()
                .filter(|&at| pickets.get(at) != Some(&false))
                .count()
        };
        [1, 2].into_iter().find_map(|needed| {
            let symbols = 0..LDC.length() as u8;
            let erasures: Vec<u8> =
                symbols.filter(|&symbol| wrong_neighbours(symbol) >= needed).collect();
            self.ldc.locate(column_of(codeword), &erasures)
        })
    }

    fn confirm(&mut self) -> Option<u32> {
        self.ldc.transpose(&mut self.transposed, WORD_STRIDE);
        let frames = &mut self.scratch[..CODEWORDS * LDC_DATA_BYTES];
        for (codeword, data) in frames.chunks_exact_mut(LDC_DATA_BYTES).enumerate() {
            data.copy_from_slice(
                &self.transposed[column_of(codeword) * WORD_STRIDE..][..LDC_DATA_BYTES],
            );
        }
        sector::confirm(frames.as_chunks().0)
    }
}

const fn column_of(codeword: usize) -> usize {
    codeword % 2 * ROW_BYTES + codeword / 2
}
