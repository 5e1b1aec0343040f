//! The seam between whatever sends commands and whatever answers them.

use std::time::Duration;

use crate::Sense;

/// The data phase of a command.
#[derive(Debug)]
pub enum Data<'a> {
    /// No data moves.
    None,
    /// The drive fills this buffer, or the start of it.
    In(&'a mut [u8]),
    /// The drive receives these bytes.
    Out(&'a [u8]),
}

impl Data<'_> {
    /// Lends the same data phase again, for a retry or a wrapped transport.
    pub fn reborrow(&mut self) -> Data<'_> {
        match self {
            Self::None => Data::None,
            Self::In(buffer) => Data::In(buffer),
            Self::Out(bytes) => Data::Out(bytes),
        }
    }
}

/// How a command ended. Only [`Outcome::Good`] and a recovered error deliver data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The drive did it.
    Good {
        /// Bytes placed in the buffer, by the transport's account.
        received: usize,
    },
    /// The drive explained why it did not, or that it had to recover.
    Sense {
        /// The explanation.
        sense: Sense,
        /// Bytes placed in the buffer, by the transport's account.
        received: usize,
    },
    /// A status byte other than GOOD, without usable sense data.
    BadStatus(u8),
    /// The command was lost between the kernel and the drive.
    TransportFault(HostFault),
    /// The system call failed with this `errno`.
    OsFault(i32),
}

/// What went wrong between the kernel and the drive.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HostFault {
    /// The drive is no longer connected.
    #[error("the drive is no longer connected")]
    Gone,
    /// No answer came in time.
    #[error("the drive did not answer in time")]
    Timeout,
    /// The bus or the drive was reset.
    #[error("the drive was reset")]
    Reset,
    /// Another host status of the Linux SCSI layer.
    #[error("the adapter reported host status {0:#04x}")]
    Other(u16),
    /// A transport that is not a drive cannot go on, for the reason given.
    #[error("{0}")]
    Broken(String),
    /// The trace of the command could not be written.
    #[error("cannot write the trace: {0}")]
    Unrecorded(String),
}

/// Anything that answers CDBs: a drive, an emulator or a recorded trace.
///
/// The transport also keeps the time, so that an emulator or a replay can run
/// faster than the drive it stands for and still show that drive's speed.
pub trait Transport: Send {
    /// Sends one command and waits for its end.
    fn execute(&mut self, cdb: &[u8], data: Data<'_>) -> Outcome;

    /// Monotonic time since the transport was opened.
    fn now(&self) -> Duration;

    /// Lets time pass.
    fn pause(&mut self, time: Duration);

    /// Whether to stop now, given whether the user asked to.
    ///
    /// A trace keeps the moment of an interruption, so that its replay stops there too.
    fn interrupted(&mut self, requested: bool) -> bool {
        requested
    }
}
