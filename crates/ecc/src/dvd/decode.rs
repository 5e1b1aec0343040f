//! From a captured block to its error map.

use super::{
    COLUMNS, DATA_COLUMNS, Layout, PI, PO, ROWS, ROWS_PER_SECTOR, SECTORS, recorded_row, sector,
};
use crate::interleaved::Interleaved;
use crate::map::{self, DvdCounts, DvdMap};
use crate::{Backend, Histogram, Outcome};

const PI_CAPACITY: usize = PI.parity() / 2;
const PO_CAPACITY: usize = PO.parity() / 2;
/// Noise comes this close to a codeword less than once in 10¹⁴ rows.
const CONVINCING_FIXES: usize = 2;
/// Rounds of rows and columns. It only stops corrections that undo each other from going on.
const MAX_ROUNDS: usize = 16;

/// What was found in a block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// Whether the rest is exact.
    pub outcome: Outcome,
    /// The wrong bytes. Unless the outcome is exact, every bit is set.
    pub map: DvdMap,
    /// Exact, or else lower bounds.
    pub counts: DvdCounts,
    /// Wrong bytes per row; exact, or else lower bounds. PI corrects 5.
    pub rows: Histogram,
    /// Wrong bytes per column, if the outcome is exact. PO corrects 8, or 16 with PI's help.
    pub columns: Option<Histogram>,
    /// The physical number of the first sector, if the readable IDs agree on it.
    pub psn: Option<u32>,
    /// Whether those IDs place the block on the second layer.
    pub second_layer: bool,
}

/// Decodes ECC blocks: rows and columns in turn, each with the other's failures as erasures.
#[derive(Clone, Debug)]
pub struct Decoder {
    layout: Layout,
    /// The block as it is, each column a PO word.
    po: Interleaved,
    /// The block transposed, each column a PI word. Unused if the layout has no PI.
    pi: Interleaved,
}

impl Decoder {
    /// A decoder, which serves for any number of blocks.
    pub fn new(backend: Backend, layout: Layout) -> Self {
        Self {
            layout,
            po: Interleaved::new(backend, PO, layout.columns()),
            pi: Interleaved::new(backend, PI, ROWS),
        }
    }

    /// Decodes one block.
    ///
    /// # Panics
    /// If `capture` is not [`Layout::block_bytes`] long.
    pub fn decode(&mut self, capture: &[u8]) -> Decoded {
        assert_eq!(capture.len(), self.layout.block_bytes(), "not one block of this layout");
        (0..ROWS)
            .for_each(|row| self.po.row_mut(row).copy_from_slice(self.layout.row(capture, row)));
        self.po.compute_syndromes();

        // Whatever happens later, the first pass bounds each word's errors from below: a word
        // that is miscorrected had more errors than it was given fixes.
        let (mut per_row, mut per_column) = ([0; ROWS], [0; DATA_COLUMNS]);
        if self.layout.has_pi() {
            self.pi.load_rows_of(&self.po);
            self.pi.compute_syndromes();
            self.correct_rows(&[], &mut per_row);
        }
        let stale = self.layout != Layout::Recorded && self.has_stale_frame(capture);
        let unconfirmed = if self.layout.has_pi() {
            self.iterate(capture, &per_row);
            Outcome::unconfirmed(&Histogram::of(&per_row), PI_CAPACITY, CONVINCING_FIXES)
        } else {
            self.correct_columns(&[], &mut per_column);
            Outcome::unconfirmed(&Histogram::of(&per_column), PO_CAPACITY, CONVINCING_FIXES)
        };

        let psn = self.psn();
        let decoded = if stale {
            return Decoded::bounded(Outcome::Stale, &[]);
        } else if psn.is_some_and(|psn| self.is_intact(psn)) {
            self.compare_with(capture)
        } else {
            Decoded::bounded(unconfirmed, &per_row)
        };
        let mut frames = (0..SECTORS).map(|k| self.po.row(k * ROWS_PER_SECTOR));
        Decoded {
            psn,
            second_layer: psn.is_some() && frames.any(sector::is_on_second_layer),
            ..decoded
        }
    }

    fn iterate(&mut self, capture: &[u8], first_pass: &[u8; ROWS]) {
        if self.is_consistent() {
            return;
        }
        // One hopeless row in 700 passes for a row with five errors, and a row of zeros, which a
        // dropout may leave, passes for a perfect one.
        let blank = |row| self.layout.row(capture, row).iter().all(|&byte| byte == 0);
        let mut suspects =
            indices(ROWS, |row| usize::from(first_pass[row]) == PI_CAPACITY || blank(row));
        for _ in 0..MAX_ROUNDS {
            let mut erasures = indices(ROWS, |row| !self.pi.is_codeword(row));
            suspects.retain(|row| !erasures.contains(row));
            if erasures.len() + suspects.len() <= PO.parity() {
                erasures.extend(&suspects);
            }
            let mut changed = self.correct_columns(&erasures, &mut [0; COLUMNS]);
            changed |= self.correct_rows(
                &indices(COLUMNS, |column| !self.po.is_codeword(column)),
                &mut [0; ROWS],
            );
            if !changed || self.is_consistent() {
                break;
            }
        }
    }

    fn correct_rows(&mut self, erasures: &[u8], tally: &mut [u8]) -> bool {
        correct(&mut self.pi, Some(&mut self.po), erasures, PI_CAPACITY, tally)
    }

    fn correct_columns(&mut self, erasures: &[u8], tally: &mut [u8]) -> bool {
        correct(
            &mut self.po,
            self.layout.has_pi().then_some(&mut self.pi),
            erasures,
            PO_CAPACITY,
            tally,
        )
    }

    fn is_consistent(&self) -> bool {
        self.po.all_codewords() && self.pi.all_codewords()
    }

    /// What each readable ID says the first sector's number is.
    fn claimed_psns(&self) -> impl Iterator<Item = u32> {
        (0..SECTORS).filter_map(|k| {
            Some(sector::psn(self.po.row(k * ROWS_PER_SECTOR))?.wrapping_sub(k as u32))
        })
    }

    fn psn(&self) -> Option<u32> {
        let first = self.claimed_psns().next()?;
        (first.is_multiple_of(SECTORS as u32) && self.claimed_psns().all(|psn| psn == first))
            .then_some(first)
    }

    fn has_stale_frame(&self, capture: &[u8]) -> bool {
        let zeroed = |frame: &[u8]| frame[..sector::FRAME_BYTES].iter().all(|&byte| byte == 0);
        capture.chunks_exact(capture.len() / SECTORS).any(zeroed)
            || self.claimed_psns().next().is_some() && self.psn().is_none()
    }

    fn is_intact(&self, psn: u32) -> bool {
        let mut frame = [0; sector::FRAME_BYTES];
        self.is_consistent()
            && (0..SECTORS).all(|k| {
                for (row, bytes) in
                    (k * ROWS_PER_SECTOR..).zip(frame.chunks_exact_mut(DATA_COLUMNS))
                {
                    bytes.copy_from_slice(&self.po.row(row)[..DATA_COLUMNS]);
                }
                sector::is_intact(&frame, psn + k as u32)
            })
    }

    fn compare_with(&self, capture: &[u8]) -> Decoded {
        let (mut map, mut per_row, mut per_column) = ([0; _], [0; ROWS], [0; COLUMNS]);
        for (row, wrong) in per_row.iter_mut().enumerate() {
            map::for_each_difference(self.layout.row(capture, row), self.po.row(row), |column| {
                map::mark(&mut map, recorded_row(row) * COLUMNS + column);
                *wrong += 1;
                per_column[column] += 1;
            });
        }
        let columns = Some(Histogram::of(&per_column[..self.layout.columns()]));
        Decoded { map, columns, ..Decoded::bounded(Outcome::Exact, &per_row) }
    }
}

impl Decoded {
    fn bounded(outcome: Outcome, per_row: &[u8]) -> Self {
        let mut counts = DvdCounts::default();
        per_row.iter().for_each(|&wrong| counts.add_row(wrong.into()));
        Self {
            outcome,
            map: [0xFF; _],
            counts,
            rows: Histogram::of(per_row),
            columns: None,
            psn: None,
            second_layer: false,
        }
    }
}

/// Corrects the words of one code, keeps the crossing code up to date, and says whether anything
/// changed. `tally` gets each word's number of fixes, or one more than `capacity` if it fails.
fn correct(
    words: &mut Interleaved,
    mut crossing: Option<&mut Interleaved>,
    erasures: &[u8],
    capacity: usize,
    tally: &mut [u8],
) -> bool {
    // Erasures that use up all the parity leave none to expose a further error, so then they are
    // the last resort.
    let attempts =
        if erasures.len() + 1 < 2 * capacity { [erasures, &[]] } else { [&[], erasures] };
    let attempts = if erasures.is_empty() { &attempts[..1] } else { &attempts[..] };
    let mut changed = false;
    for (word, tally) in tally.iter_mut().enumerate() {
        if words.is_codeword(word) {
            continue;
        }
        let fixes = attempts.iter().find_map(|erasures| words.locate(word, erasures));
        *tally = fixes.map_or(capacity + 1, |fixes| fixes.len()) as u8;
        for fix in fixes.iter().flat_map(|fixes| fixes.iter()) {
            words.xor(fix.position.into(), word, fix.xor);
            crossing
                .iter_mut()
                .for_each(|crossing| crossing.xor(word, fix.position.into(), fix.xor));
            changed = true;
        }
    }
    changed
}

fn indices(count: usize, wanted: impl Fn(usize) -> bool) -> Vec<u8> {
    (0..count).filter(|&index| wanted(index)).map(|index| index as u8).collect()
}
