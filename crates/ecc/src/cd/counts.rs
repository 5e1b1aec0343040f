//! The error counters of a CD.

use std::ops::AddAssign;

use super::{C2, Word};

/// The counters of a stretch of C1 words. They are usually quoted per second, that is per
/// [`FRAMES_PER_SECOND`](super::FRAMES_PER_SECOND) words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// C1 words counted.
    pub words: u64,
    /// C1 words with one wrong byte.
    pub e11: u64,
    /// C1 words with two wrong bytes.
    pub e21: u64,
    /// C1 words with three or more.
    pub e31: u64,
    /// C2 words with one wrong byte after C1.
    pub e12: u64,
    /// C2 words with two wrong bytes after C1.
    pub e22: u64,
    /// C2 words with three or more. With erasures, up to four can still be repaired.
    pub e32: u64,
    /// Those of `e32` that could not be repaired.
    pub uncorrectable: u64,
}

impl Counts {
    /// Counts one more word.
    pub fn add(&mut self, word: &Word) {
        self.add_c1(word.wrong_bytes);
        match word.c2 {
            Some(C2::Corrected(wrong_bytes)) => self.add_c2(wrong_bytes.into()),
            Some(C2::Uncorrectable) => {
                self.e32 += 1;
                self.uncorrectable += 1;
            }
            None => {}
        }
    }

    pub(crate) fn add_c1(&mut self, wrong_bytes: u32) {
        self.words += 1;
        self.e11 += u64::from(wrong_bytes == 1);
        self.e21 += u64::from(wrong_bytes == 2);
        self.e31 += u64::from(wrong_bytes >= 3);
    }

    pub(crate) fn add_c2(&mut self, wrong_bytes: u32) {
        self.e12 += u64::from(wrong_bytes == 1);
        self.e22 += u64::from(wrong_bytes == 2);
        self.e32 += u64::from(wrong_bytes >= 3);
    }

    /// C1 words with any wrong byte. Per second, this is the block error rate, BLER.
    pub fn c1_errors(&self) -> u64 {
        self.e11 + self.e21 + self.e31
    }

    /// Whether the words came from a CD at all: at least one in a thousand is within a byte of a
    /// codeword. Of noise, two in a million are.
    pub fn looks_like_cd(&self) -> bool {
        self.words > 0 && (self.words - self.e21 - self.e31) * 1000 >= self.words
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.words += other.words;
        self.e11 += other.e11;
        self.e21 += other.e21;
        self.e31 += other.e31;
        self.e12 += other.e12;
        self.e22 += other.e22;
        self.e32 += other.e32;
        self.uncorrectable += other.uncorrectable;
    }
}
