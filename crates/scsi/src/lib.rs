//! Moves SCSI commands to a drive and decodes the standard replies.
//!
//! A [`Transport`] only moves bytes. A [`Link`] wraps one, lets nothing through but the
//! commands on its allow-list, and hands back only the bytes that really came.

mod guard;
mod link;
#[cfg(target_os = "linux")]
pub mod linux;
pub mod mmc;
mod sense;
pub mod trace;
mod transport;

pub use guard::{Command, Pattern};
pub use link::{Error, Link};
pub use sense::{Condition, Sense};
pub use transport::{Data, HostFault, Outcome, Transport};
