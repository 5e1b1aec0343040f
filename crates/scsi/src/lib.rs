//! Moves SCSI commands to a drive and decodes the standard replies.

mod sense;
mod transport;

pub use sense::{Condition, Sense};
pub use transport::{Data, HostFault, Outcome, Transport};
