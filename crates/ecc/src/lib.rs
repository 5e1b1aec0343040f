//! From the uncorrected bytes of an optical disc to the places where they are wrong.
//!
//! - [`cd`], [`dvd`] and [`bd`] decode and encode each family's error correction.
//! - [`map`] counts errors and bursts in error maps, a bit for each recorded byte.
//! - [`pattern`] makes recordings with planted errors, and says what a decoder must find in them.
//! - [`rs`] is the Reed-Solomon code that all three families share.
//!
//! The crate does no I/O and starts no threads. Hot loops run on a [`Backend`] chosen at run time.

mod backend;
pub mod bd;
pub mod cd;
pub mod dvd;
mod frame;
mod gf;
mod interleaved;
pub mod map;
mod outcome;
pub mod pattern;
pub mod rs;

pub use backend::Backend;
pub use outcome::{Histogram, Outcome};
