//! The true counters of a map, by their definitions. No decoder and no tuned kernel is involved.

use std::collections::VecDeque;

use super::Target;
use crate::map::{self, BdCounts, DvdCounts, DvdMap, plain};
use crate::{Histogram, bd, cd, dvd};

/// What a correct decoder must report for a block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "the map that goes with it is far larger")]
pub enum Expected {
    /// A second of a CD. C1 is taken to correct two bytes and to pass worse words on as erasures;
    /// C2, to correct four erasures or two errors.
    Cd(cd::Counts),
    /// A DVD or DVD-RAM block.
    Dvd {
        /// Its counters.
        counts: DvdCounts,
        /// Wrong bytes per row.
        rows: Histogram,
        /// Wrong bytes per column.
        columns: Histogram,
    },
    /// A BD block.
    Bd {
        /// Its counters.
        counts: BdCounts,
        /// Wrong bytes per LDC codeword.
        codewords: Histogram,
    },
}

#[derive(Debug)]
pub(super) struct Expecter {
    target: Target,
    /// The wrong bytes of the latest C1 words, as masks; 0 where C1 corrects the word.
    passed_to_c2: VecDeque<u32>,
}

impl Expecter {
    pub(super) fn new(target: Target) -> Self {
        Self { target, passed_to_c2: VecDeque::new() }
    }

    /// The counters of the next block, and whether it is within the codes' capacity.
    pub(super) fn expect(&mut self, map: &[u8]) -> (Expected, bool) {
        match self.target {
            Target::Cd => {
                let counts = self.cd(map);
                (Expected::Cd(counts), counts.uncorrectable == 0)
            }
            Target::Dvd | Target::DvdRam => {
                let map = map.try_into().expect("the map of a DVD block");
                let (rows, columns) = (dvd::errors_per_row(map), dvd::errors_per_column(map));
                (
                    Expected::Dvd { counts: plain::count_dvd(map), rows, columns },
                    dvd_is_correctable(map),
                )
            }
            Target::Bd => {
                let map = map.try_into().expect("the map of a BD block");
                let codewords = bd::errors_per_codeword(map);
                let correctable = codewords.worst() <= bd::LDC.parity() / 2;
                (Expected::Bd { counts: plain::count_bd(map), codewords }, correctable)
            }
        }
    }

    fn cd(&mut self, map: &[u8]) -> cd::Counts {
        let frames = || map.as_chunks().0.iter().map(|&bits| u32::from_le_bytes(bits));
        let mut counts = cd::Counts::default();
        for (earlier, later) in frames().zip(frames().skip(1).chain([0])) {
            let wrong = later & cd::EVEN_BYTES | earlier & !cd::EVEN_BYTES;
            counts.add_c1(wrong.count_ones());
            self.passed_to_c2.push_back(if wrong.count_ones() > 2 { wrong } else { 0 });
            if self.passed_to_c2.len() > cd::C2_SPAN {
                let sources = || self.passed_to_c2.iter().step_by(cd::C2_STEP);
                let wrong_bytes = sources().enumerate().map(|(j, mask)| mask >> j & 1).sum();
                let erasures = sources().filter(|&&mask| mask != 0).count();
                counts.add_c2(wrong_bytes);
                counts.uncorrectable += u64::from(erasures > 4 && wrong_bytes > 2);
                self.passed_to_c2.pop_front();
            }
        }
        counts
    }
}

/// Strikes out the errors that rows and columns in turn can correct, to see if any remain.
fn dvd_is_correctable(map: &DvdMap) -> bool {
    let mut errors: Vec<[usize; 2]> =
        map::marked(map).map(|at| [at / dvd::COLUMNS, at % dvd::COLUMNS]).collect();
    loop {
        let before = errors.len();
        for (axis, parity, crossing_parity) in
            [(0, dvd::PI.parity(), dvd::PO.parity()), (1, dvd::PO.parity(), dvd::PI.parity())]
        {
            let mut wrong_bytes = [0; dvd::ROWS];
            errors.iter().for_each(|error| wrong_bytes[error[axis]] += 1);
            let fails = |word: usize| wrong_bytes[word] > parity / 2;
            // The crossing code takes the failures as erasures.
            if (0..dvd::ROWS).filter(|&word| fails(word)).count() <= crossing_parity {
                return true;
            }
            errors.retain(|error| fails(error[axis]));
        }
        if errors.len() == before {
            return false;
        }
    }
}
