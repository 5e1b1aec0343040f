//! The C interface of discgauge. `include/discgauge.h` is generated from it, and begins with the
//! rules for pointers that every function here relies on.

#![allow(unsafe_code)]
#![expect(clippy::missing_safety_doc, reason = "the header states the rules once")]

mod boundary;
mod drive;
mod meter;
mod options;
mod result;
#[cfg(test)]
mod tests;

use std::ffi::c_char;

pub use boundary::*;
pub use drive::*;
pub use meter::*;
pub use result::*;

/// The release, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn discgauge_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
