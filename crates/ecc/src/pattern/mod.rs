//! Valid recordings with planted errors, for testing a decoder or a drive's counters.
//!
//! A [`Planter`] decides which bytes are wrong and works out, from that alone, what must be
//! reported. A [`Recorder`] encodes random data and spoils those bytes.
//!
//! ```
//! use discgauge_ecc::pattern::{Damage, Expected, Planter, Recorder, Target};
//! use discgauge_ecc::{Backend, bd};
//!
//! let damage = Damage::Scattered { rate: 1e-4, bursts: None };
//! let planted = Planter::new(Target::Bd, damage, 1)?.next_block();
//! let bytes = Recorder::new(Target::Bd, 1).record(&planted.map);
//!
//! let decoded = bd::Decoder::new(Backend::best(), bd::Layout::Ldc).decode(&bytes);
//! assert_eq!(decoded.map[..], planted.map);
//! assert_eq!(Expected::Bd { counts: decoded.counts, codewords: decoded.codewords }, planted.expected);
//! # Ok::<(), discgauge_ecc::pattern::Error>(())
//! ```

mod expect;
mod plant;
mod record;

pub use expect::Expected;
pub use plant::{Planted, Planter};
pub use record::Recorder;

use crate::{bd, cd, dvd};

/// The kind of recording. On a CD, a block is one second of frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// CD frames.
    Cd,
    /// DVD ECC blocks, judged by PI Sum 8.
    Dvd,
    /// The same blocks, judged by BER.
    DvdRam,
    /// BD LDC blocks.
    Bd,
}

impl Target {
    /// Recorded bytes in a block.
    pub const fn block_bytes(self) -> usize {
        match self {
            Self::Cd => cd::FRAMES_PER_SECOND as usize * cd::FRAME_BYTES,
            Self::Dvd | Self::DvdRam => dvd::BLOCK_BYTES,
            Self::Bd => bd::BLOCK_BYTES,
        }
    }

    /// Blocks in the window of the target's ECMA-396 figure.
    pub const fn window(self) -> u64 {
        match self {
            Self::Cd => 10,
            Self::Dvd => 8,
            Self::DvdRam => 32,
            Self::Bd => 10_000,
        }
    }

    /// The most errors that ECMA-396 allows in a window: C1 words, rows, or bytes.
    const fn allowed_errors(self) -> u64 {
        match self {
            Self::Cd => 220 * self.window(),
            Self::Dvd => 280,
            Self::DvdRam | Self::Bd => self.window() * self.block_bytes() as u64 / 1000,
        }
    }
}

/// The errors to plant in every block.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Damage {
    /// Random errors, with or without bursts among them.
    Scattered {
        /// The chance that a byte is wrong.
        rate: f64,
        /// The bursts of each block.
        bursts: Option<Bursts>,
    },
    /// Exactly as much as a limit allows.
    At(Limit),
    /// One count more than a limit allows.
    Above(Limit),
}

/// Stretches of wrong bytes, at random places that keep them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bursts {
    /// How many to a block.
    pub count: u32,
    /// Bytes from the first wrong one to the last, inclusive.
    pub length: u32,
    /// Good bytes after each wrong one; the last gap is shortened to fit the length.
    pub gap: u32,
}

/// A threshold at which a decoder's report changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The ECMA-396 limit, in every window.
    Standard,
    /// What the inner code corrects: 2 bytes of a C1 word, 5 of a DVD row.
    InnerCode,
    /// What can be corrected at all: 16 whole C1 words or DVD rows in succession, 16 bytes of a BD
    /// codeword.
    Capacity,
    /// BD: 39 bytes, the longest stretch that is no burst.
    BurstLength,
    /// BD: 2 good bytes between two stretches of 30, the most that join them into a burst.
    BurstGap,
    /// BD: the 7 bursts that the format allows in a block.
    BurstCount,
    /// BD: the 600 bytes of bursts that the format allows in a block.
    BurstTotal,
}

/// Damage that cannot be planted.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The rate is not a probability.
    #[error("a byte error rate of {0} is impossible; give one from 0 to 1")]
    Rate(f64),
    /// The bursts do not fit.
    #[error(
        "{} bursts of {} bytes do not fit apart in a block of {block_bytes}; ask for fewer or shorter ones, \
         of at least 1 byte", bursts.count, bursts.length
    )]
    Bursts {
        /// What was asked for.
        bursts: Bursts,
        /// The size of a block.
        block_bytes: usize,
    },
    /// The limit belongs to another kind of disc.
    #[error(
        "this kind of disc has no such limit: only BD has limits on bursts, and only CD and DVD have an inner code"
    )]
    Limit,
}
