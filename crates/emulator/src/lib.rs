//! An optical drive in software: it answers CDBs, with planted errors and faults, and knows
//! the truth that a scan should find.
//!
//! It shares no code with the drivers that it tests. Its replies follow public descriptions of
//! each protocol, not a physical drive.
//!
//! ```
//! use discgauge_emulator::Emulator;
//! use discgauge_scsi::{Data, Transport};
//!
//! let mut drive = Emulator::new(&"dvd,background=3".parse()?)?;
//! let mut reply = [0; 16];
//! for _ in 0..2 {
//!     drive.execute(&[0xF3, 0x0E, 0, 0, 0, 0, 0, 0, 16, 0, 0, 0], Data::In(&mut reply));
//! }
//! assert_eq!(reply[..6], [0, 0, 0, 16, 0, 3]);
//! # Ok::<(), discgauge_emulator::SpecError>(())
//! ```

mod campaign;
mod clock;
mod counts;
mod dice;
mod drive;
mod emulator;
mod family;
mod fault;
mod head;
mod layout;
mod mmc;
mod observer;
mod persona;
mod spec;
mod truth;
mod wear;
mod wire;

pub use emulator::Emulator;
pub use observer::{DriveState, Observer};
pub use spec::{OPTIONS_HELP, Spec, SpecError};
pub use truth::Truth;
pub use wire::fixed_sense;
