//! From the uncorrected bytes of an optical disc to the places where they are wrong.
//!
//! - [`map`] counts errors and bursts in error maps, a bit for each recorded byte.
//! - [`cd`] demodulates EFM and decodes CIRC.
//! - [`rs`] is the Reed-Solomon code that all three families share.
//!
//! The crate does no I/O and starts no threads. Hot loops run on a [`Backend`] chosen at run time.

mod backend;
pub mod cd;
mod gf;
pub mod map;
pub mod rs;

pub use backend::Backend;
