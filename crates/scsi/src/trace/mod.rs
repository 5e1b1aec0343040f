//! Traces: every exchange with a drive, one JSON object per line.
//!
//! A trace never holds disc content. Of a read it keeps the outcome and any C2 pointers.

mod record;
mod replay;

pub use record::{Notes, Recorder, Serial};
pub use replay::{Replay, TraceError};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Data, HostFault, Outcome, Sense};

/// The version of the format that this release writes.
pub const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Line {
    /// The first line.
    Trace {
        format_version: u32,
        about: Value,
    },
    /// Written before the command is sent, so that a freeze leaves its cause behind.
    Command(Request),
    Outcome(Answer),
    /// The user stopped the scan here.
    Interrupt,
    /// Whatever the recording program adds, such as its result.
    Note {
        note: Value,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Request {
    #[serde(with = "hex")]
    cdb: Vec<u8>,
    #[serde(rename = "in", default, skip_serializing_if = "Option::is_none")]
    expects: Option<usize>,
    #[serde(default, with = "hex", skip_serializing_if = "Vec::is_empty")]
    out: Vec<u8>,
}

impl Request {
    fn new(cdb: &[u8], data: &Data<'_>) -> Self {
        let (expects, out) = match data {
            Data::None => (None, Vec::new()),
            Data::In(buffer) => (Some(buffer.len()), Vec::new()),
            Data::Out(bytes) => (None, bytes.to_vec()),
        };
        Self { cdb: cdb.to_vec(), expects, out }
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Answer {
    time_us: u64,
    result: Ending,
    #[serde(default)]
    received: usize,
    #[serde(default, with = "hex", skip_serializing_if = "Vec::is_empty")]
    data: Vec<u8>,
    /// The C2 pointers of each sector read, if any is set.
    #[serde(default, with = "hex", skip_serializing_if = "Vec::is_empty")]
    c2: Vec<u8>,
}

/// The stored form of an [`Outcome`], kept apart so that the format outlives changes to that type.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Ending {
    Good,
    Sense(#[serde(with = "hex")] [u8; 3]),
    Status(u8),
    Gone,
    Timeout,
    Reset,
    Host(u16),
    Broken(String),
    Errno(i32),
}

impl Ending {
    fn of(outcome: Outcome) -> (Self, usize) {
        let ending = match outcome {
            Outcome::Good { received } => return (Self::Good, received),
            Outcome::Sense { sense, received } => {
                return (Self::Sense([sense.key, sense.asc, sense.ascq]), received);
            }
            Outcome::BadStatus(status) => Self::Status(status),
            Outcome::OsFault(errno) => Self::Errno(errno),
            Outcome::TransportFault(HostFault::Gone) => Self::Gone,
            Outcome::TransportFault(HostFault::Timeout) => Self::Timeout,
            Outcome::TransportFault(HostFault::Reset) => Self::Reset,
            Outcome::TransportFault(HostFault::Other(status)) => Self::Host(status),
            Outcome::TransportFault(other) => Self::Broken(other.to_string()),
        };
        (ending, 0)
    }

    fn outcome(self, received: usize) -> Outcome {
        Outcome::TransportFault(match self {
            Self::Good => return Outcome::Good { received },
            Self::Sense([key, asc, ascq]) => {
                return Outcome::Sense { sense: Sense::new(key, asc, ascq), received };
            }
            Self::Status(status) => return Outcome::BadStatus(status),
            Self::Errno(errno) => return Outcome::OsFault(errno),
            Self::Gone => HostFault::Gone,
            Self::Timeout => HostFault::Timeout,
            Self::Reset => HostFault::Reset,
            Self::Host(status) => HostFault::Other(status),
            Self::Broken(why) => HostFault::Broken(why),
        })
    }
}
