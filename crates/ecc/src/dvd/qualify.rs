//! Does a drive's cache hold bytes as they were read, or as they were corrected?

use super::{COLUMNS, DATA_COLUMNS};
use crate::Backend;
use crate::map::{self, DvdMap};

/// Errors must turn up in each of the row's 14 stretches of this many columns.
const STRETCH: usize = 13;

/// Compares the errors in blocks from a drive's cache with the PI errors that the same drive
/// counts in them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Qualification {
    blocks: u64,
    drive_pi_errors: u64,
    cache_pi_errors: u64,
    in_data: bool,
    stretches_hit: [bool; COLUMNS / STRETCH],
}

/// The result of a [`Qualification`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CacheState {
    /// The cache shows 0.9 to 1.25 times the drive's count, all along the rows. It can be trusted.
    Uncorrected,
    /// The cache shows none of the errors.
    Corrected,
    /// The cache shows errors in the PI bytes alone.
    DataCorrected,
    /// The cache shows errors, but not the drive's number of them, or only in some columns.
    Inconsistent,
    /// Fewer than [`Qualification::MIN_BLOCKS`] blocks with errors were compared.
    TooFewBlocks,
}

impl Qualification {
    /// The fewest blocks, and the fewest PI errors in them, that decide the question.
    pub const MIN_BLOCKS: u64 = 300;

    /// Adds a stretch of blocks: the exact maps of all of them from the cache, and the drive's
    /// count of PI errors over the same stretch. Stretches where the drive counts none are ignored.
    pub fn add<'a>(&mut self, maps: impl IntoIterator<Item = &'a DvdMap>, drive_pi_errors: u64) {
        if drive_pi_errors == 0 {
            return;
        }
        self.drive_pi_errors = self.drive_pi_errors.saturating_add(drive_pi_errors);
        for map in maps {
            self.blocks += 1;
            self.cache_pi_errors += u64::from(map::count_dvd(Backend::best(), map).pi_errors);
            for column in map::marked(map).map(|index| index % COLUMNS) {
                self.in_data |= column < DATA_COLUMNS;
                self.stretches_hit[column / STRETCH] = true;
            }
        }
    }

    /// The blocks compared so far.
    pub fn blocks(&self) -> u64 {
        self.blocks
    }

    /// The PI errors that the drive counted in them.
    pub fn drive_pi_errors(&self) -> u64 {
        self.drive_pi_errors
    }

    /// The PI errors found in the cache.
    pub fn cache_pi_errors(&self) -> u64 {
        self.cache_pi_errors
    }

    /// What the comparison shows.
    pub fn state(&self) -> CacheState {
        let ratio = self.cache_pi_errors as f64 / self.drive_pi_errors as f64;
        if self.blocks.min(self.drive_pi_errors) < Self::MIN_BLOCKS {
            CacheState::TooFewBlocks
        } else if self.cache_pi_errors == 0 {
            CacheState::Corrected
        } else if !self.in_data {
            CacheState::DataCorrected
        } else if (0.9..=1.25).contains(&ratio) && !self.stretches_hit.contains(&false) {
            CacheState::Uncorrected
        } else {
            CacheState::Inconsistent
        }
    }
}
