//! The one way by which drivers reach a transport.

use std::io;
use std::time::Duration;

use crate::guard::is_harmful;
use crate::{Command, Condition, Data, HostFault, Outcome, Sense, Transport, mmc};

const STATUS_BUSY: u8 = 0x08;
const BUSY_PAUSE: Duration = Duration::from_millis(100);
const BUSY_TRIES: u32 = 300;
/// Some USB bridges claim a full transfer whatever came. Bytes that still hold this value at the
/// end of a reply never arrived; as a counter it would be impossible, where 0 would look healthy.
const UNFILLED: u8 = 0xA5;

/// Why a command gave no usable answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The drive said why not.
    #[error("{0}")]
    Sense(Sense),
    /// The drive gave this status and no reason.
    #[error("the drive answered with status {0:#04x}")]
    Status(u8),
    /// The command was lost on the way.
    #[error(transparent)]
    Host(#[from] HostFault),
    /// The system call failed with this `errno`.
    #[error("{}", io::Error::from_raw_os_error(*.0))]
    Os(i32),
    /// Too few bytes came.
    #[error("the reply had {received} bytes where {needed} are needed")]
    Short {
        /// The least that can be decoded.
        needed: usize,
        /// What came.
        received: usize,
    },
    /// The bytes make no sense as the reply named.
    #[error("the drive gave a malformed {0}")]
    Malformed(&'static str),
    /// The command is not on the allow-list, and was not sent.
    #[error("the command {0} is not on the allow-list, and was not sent")]
    Forbidden(String),
}

impl Error {
    /// What the sense data means, if there is any.
    pub fn condition(&self) -> Option<Condition> {
        match self {
            Self::Sense(sense) => Some(sense.condition()),
            _ => None,
        }
    }

    /// Whether the kernel refused the command to this user.
    pub fn is_permission(&self) -> bool {
        let kind = |errno| io::Error::from_raw_os_error(errno).kind();
        matches!(*self, Self::Os(errno) if kind(errno) == io::ErrorKind::PermissionDenied)
    }

    /// Whether the same disc in the same drive can no longer be counted on.
    pub fn is_fatal(&self) -> bool {
        use Condition::{DiscChanged, IncompatibleDisc, NoDisc, Reset};
        match self {
            Self::Sense(sense) => {
                matches!(sense.condition(), NoDisc | IncompatibleDisc | DiscChanged | Reset)
            }
            Self::Host(fault) => !matches!(fault, HostFault::Timeout | HostFault::Other(_)),
            Self::Os(_) | Self::Forbidden(_) => true,
            Self::Status(_) | Self::Short { .. } | Self::Malformed(_) => false,
        }
    }
}

/// A transport behind an allow-list. At first only the standard, read-only commands pass.
pub struct Link {
    transport: Box<dyn Transport>,
    vendor: Vec<Command>,
}

impl Link {
    /// Takes charge of `transport`.
    pub fn new(transport: Box<dyn Transport>) -> Self {
        Self { transport, vendor: Vec::new() }
    }

    /// Lets these vendor commands pass, in place of any allowed before: opcodes collide
    /// between makers, so two families' commands are never open at once.
    pub fn allow(&mut self, vendor: impl IntoIterator<Item = Command>) {
        self.vendor = vendor.into_iter().collect();
    }

    /// Sends a command without data.
    pub fn send(&mut self, cdb: &[u8]) -> Result<(), Error> {
        self.execute(cdb, Data::None).map(drop)
    }

    /// Sends a command with a payload.
    pub fn write(&mut self, cdb: &[u8], payload: &[u8]) -> Result<(), Error> {
        self.execute(cdb, Data::Out(payload)).map(drop)
    }

    /// Asks for a reply the size of `buffer`, and gives what came if that is `needed` or more.
    pub fn read<'b>(
        &mut self,
        cdb: &[u8],
        buffer: &'b mut [u8],
        needed: usize,
    ) -> Result<&'b [u8], Error> {
        buffer.fill(UNFILLED);
        let mut received = self.execute(cdb, Data::In(buffer))?.min(buffer.len());
        let unfilled = buffer[..received].iter().rev().take_while(|&&b| b == UNFILLED).count();
        // One such byte can be data.
        if unfilled > 1 {
            received -= unfilled;
        }
        at_least(&buffer[..received], needed)
    }

    /// Fills all of `buffer` with sectors, whose content can be anything.
    pub(crate) fn read_sectors(&mut self, cdb: &[u8], buffer: &mut [u8]) -> Result<(), Error> {
        let received = self.execute(cdb, Data::In(buffer))?.min(buffer.len());
        at_least(&buffer[..received], buffer.len()).map(drop)
    }

    /// See [`Transport::now`].
    pub fn now(&self) -> Duration {
        self.transport.now()
    }

    /// See [`Transport::pause`].
    pub fn pause(&mut self, time: Duration) {
        self.transport.pause(time);
    }

    /// See [`Transport::interrupted`].
    pub fn interrupted(&mut self, requested: bool) -> bool {
        self.transport.interrupted(requested)
    }

    fn execute(&mut self, cdb: &[u8], mut data: Data<'_>) -> Result<usize, Error> {
        let payload = if let Data::Out(payload) = data { payload } else { &[] };
        let mut allowed = self.vendor.iter().chain(mmc::STANDARD);
        if is_harmful(cdb, payload) || !allowed.any(|command| command.allows(cdb, payload)) {
            return Err(Error::Forbidden(hex::encode_upper(cdb)));
        }
        let mut tries = 1;
        loop {
            let error = match self.transport.execute(cdb, data.reborrow()) {
                Outcome::Good { received } => return Ok(received),
                Outcome::Sense { sense, received } if sense.condition() == Condition::Recovered => {
                    return Ok(received);
                }
                Outcome::Sense { sense, .. } => Error::Sense(sense),
                Outcome::BadStatus(status) => Error::Status(status),
                Outcome::TransportFault(fault) => Error::Host(fault),
                Outcome::OsFault(errno) => Error::Os(errno),
            };
            // A busy drive has not run the command, so even a poll is safe to send again.
            let busy = error == Error::Status(STATUS_BUSY)
                || error.condition() == Some(Condition::BecomingReady);
            if !busy || tries == BUSY_TRIES {
                return Err(error);
            }
            tries += 1;
            self.transport.pause(BUSY_PAUSE);
        }
    }
}

/// `bytes`, if there are `needed` or more.
pub(crate) fn at_least(bytes: &[u8], needed: usize) -> Result<&[u8], Error> {
    if bytes.len() < needed {
        return Err(Error::Short { needed, received: bytes.len() });
    }
    Ok(bytes)
}
