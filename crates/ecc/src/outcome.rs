//! What the DVD and BD decoders say about a block.

use std::ops::AddAssign;

use crate::rs::MAX_PARITY;

/// How far a block could be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Corrected, and confirmed by the checksum of every sector. Only then is the map known.
    Exact,
    /// Too damaged to correct.
    Uncorrectable,
    /// Made of codewords, but its sectors fail their checksums. A block of zeros is one such.
    Unconfirmed,
    /// Nothing in it is near a codeword: noise, or another format.
    Foreign,
    /// A frame from a drive's cache is zeroed or belongs to another block. This says nothing about
    /// the disc.
    Stale,
}

impl Outcome {
    /// The outcome of a block that could not be confirmed, from the first pass over its codewords.
    pub(crate) fn unconfirmed(first_pass: &Histogram, capacity: usize, convincing: usize) -> Self {
        if first_pass.worst() <= capacity {
            Self::Unconfirmed
        } else if first_pass.codewords()[..=convincing].iter().all(|&count| count == 0) {
            Self::Foreign
        } else {
            Self::Uncorrectable
        }
    }
}

/// How many codewords had each number of wrong bytes: how near the data is to being lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Histogram([u64; Histogram::TOP + 1]);

impl Histogram {
    /// The last class, which also holds all worse codewords. No code on a disc repairs so many.
    pub const TOP: usize = MAX_PARITY + 1;

    /// The number of codewords with 0, 1, 2 … [`TOP`](Self::TOP) wrong bytes.
    pub fn codewords(&self) -> &[u64] {
        &self.0
    }

    /// The wrong bytes of the worst codeword, up to [`TOP`](Self::TOP).
    pub fn worst(&self) -> usize {
        self.0.iter().rposition(|&count| count > 0).unwrap_or(0)
    }

    /// The histogram of a map, given which of its `words` each byte belongs to.
    pub(crate) fn of_map(map: &[u8], words: usize, word_of: impl Fn(usize) -> usize) -> Self {
        let mut wrong_bytes = vec![0; words];
        crate::map::marked(map).for_each(|index| wrong_bytes[word_of(index)] += 1);
        Self::of(&wrong_bytes)
    }

    pub(crate) fn of(wrong_bytes: &[u8]) -> Self {
        let mut histogram = Self::default();
        wrong_bytes.iter().for_each(|&wrong| histogram.0[usize::from(wrong).min(Self::TOP)] += 1);
        histogram
    }
}

impl Default for Histogram {
    fn default() -> Self {
        Self([0; _])
    }
}

impl AddAssign for Histogram {
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, count)| *sum += count);
    }
}
