//! One error type: a kind to match on, and a message that names cause and remedy.

use std::fmt::Display;

use crate::Measured;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option makes no sense.
    BadArgument,
    /// An input file is missing, damaged or not what it was said to be.
    BadInput,
    /// The device does not exist, or is no optical drive.
    NoDevice,
    /// The disc is mounted, or another program holds the drive.
    Busy,
    /// The user may not open the drive or send it vendor commands.
    Permission,
    /// The drive is empty.
    NoDisc,
    /// The disc is blank, unknown, or not recorded where it is to be tested.
    UnusableDisc,
    /// The drive has no known way to count errors on this disc.
    Unsupported,
    /// The drive failed before the scan began.
    Drive,
    /// The results could not be written, or would replace earlier ones.
    Output,
}

/// Why something could not be done.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    partial: Option<Box<Measured>>,
}

impl Error {
    /// An error whose `message` names the cause and the remedy.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), partial: None }
    }

    /// An error about a device or a file, which the message then starts with.
    pub fn about(kind: ErrorKind, subject: impl Display, message: impl Display) -> Self {
        Self::new(kind, format_args!("{subject}: {message}"))
    }

    /// The kind.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What had been measured when the output failed.
    pub fn partial(&self) -> Option<&Measured> {
        self.partial.as_deref()
    }

    pub(crate) fn with_partial(mut self, measured: Measured) -> Self {
        self.partial = Some(Box::new(measured));
        self
    }
}
