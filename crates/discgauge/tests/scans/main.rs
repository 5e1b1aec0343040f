//! Scans of the emulator through the real drivers, held against the truth that it planted.

mod campaigns;
mod discs;
mod families;
mod faults;
mod resume;
mod rig;
mod safety;
