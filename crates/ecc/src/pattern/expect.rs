//! The true counters of a map, by their definitions. No decoder and no tuned kernel is involved.

use std::collections::VecDeque;

use super::Target;
use crate::map::{self, BdCounts, DvdCounts, plain};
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
                let counts = plain::count_dvd(map.try_into().expect("the map of a DVD block"));
                let rows = histogram(map, dvd::ROWS, |index| index / dvd::COLUMNS);
                let columns = histogram(map, dvd::COLUMNS, |index| index % dvd::COLUMNS);
                (
                    Expected::Dvd { counts, rows, columns },
                    counts.pi_failures as usize <= dvd::PO.parity(),
                )
            }
            Target::Bd => {
                let counts = plain::count_bd(map.try_into().expect("the map of a BD block"));
                let codewords = histogram(map, bd::CODEWORDS, bd::codeword_of);
                (Expected::Bd { counts, codewords }, codewords.worst() <= bd::LDC.parity() / 2)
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

fn histogram(map: &[u8], words: usize, word_of: impl Fn(usize) -> usize) -> Histogram {
    let mut wrong_bytes = vec![0; words];
    map::marked(map).for_each(|index| wrong_bytes[word_of(index)] += 1);
    Histogram::of(&wrong_bytes)
}
