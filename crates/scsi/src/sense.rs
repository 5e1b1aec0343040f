//! Sense data, reduced to one form and then to what it means for a scan.

use std::fmt;

/// Sense key, additional sense code and its qualifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sense {
    /// The sense key, 0 to 15.
    pub key: u8,
    /// The additional sense code.
    pub asc: u8,
    /// The additional sense code qualifier.
    pub ascq: u8,
}

/// What a [`Sense`] means for a scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message is the documentation")]
#[non_exhaustive]
pub enum Condition {
    #[error("recovered error")]
    Recovered,
    #[error("the drive is becoming ready")]
    BecomingReady,
    #[error("no disc")]
    NoDisc,
    #[error("the drive cannot read this kind of disc")]
    IncompatibleDisc,
    #[error("unreadable sector")]
    Unreadable,
    #[error("seek or servo failure")]
    Servo,
    #[error("command not supported")]
    Unsupported,
    #[error("blank, or past the end of the recording")]
    EndOfData,
    #[error("command out of sequence")]
    Sequence,
    #[error("wrong mode for this track")]
    WrongMode,
    #[error("copy-protected sector")]
    Protected,
    #[error("the disc was changed")]
    DiscChanged,
    #[error("the drive was reset")]
    Reset,
    #[error("drive error")]
    Other,
}

impl Sense {
    /// A sense triple.
    pub const fn new(key: u8, asc: u8, ascq: u8) -> Self {
        Self { key, asc, ascq }
    }

    /// Decodes fixed or descriptor format; `None` if `bytes` holds neither.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let [key, asc, ascq] = match bytes.first()? & 0x7F {
            0x70 | 0x71 => [2, 12, 13],
            0x72 | 0x73 => [1, 2, 3],
            _ => return None,
        };
        Some(Self::new(bytes.get(key)? & 0x0F, *bytes.get(asc)?, *bytes.get(ascq)?))
    }

    /// Classifies the triple.
    pub fn condition(self) -> Condition {
        match (self.key, self.asc, self.ascq) {
            (1, ..) => Condition::Recovered,
            (2, 0x04, 0x01 | 0x07 | 0x08) => Condition::BecomingReady,
            (2, 0x3A, _) => Condition::NoDisc,
            (2 | 5, 0x30, _) => Condition::IncompatibleDisc,
            (3, 0x02, 0x00) | (3, 0x15, _) | (4, 0x09, _) => Condition::Servo,
            (3, ..) => Condition::Unreadable,
            (5, 0x20 | 0x24 | 0x26, 0x00) => Condition::Unsupported,
            (5, 0x21 | 0x63, 0x00) | (8, ..) => Condition::EndOfData,
            (5, 0x2C, 0x00) => Condition::Sequence,
            (5, 0x64, 0x00) => Condition::WrongMode,
            (5, 0x6F, _) => Condition::Protected,
            (6, 0x28, 0x00) => Condition::DiscChanged,
            (6, 0x29, _) => Condition::Reset,
            _ => Condition::Other,
        }
    }
}

impl fmt::Display for Sense {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { key, asc, ascq } = self;
        write!(f, "{} (sense {key:X}/{asc:02X}/{ascq:02X})", self.condition())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_formats_reduce_to_one_triple() {
        let mut fixed = [0; 18];
        (fixed[0], fixed[2], fixed[12], fixed[13]) = (0xF0, 0x23, 0x11, 0x05);
        let expected = Some(Sense::new(3, 0x11, 5));
        assert_eq!(Sense::parse(&fixed), expected);
        assert_eq!(Sense::parse(&[0x72, 3, 0x11, 5]), expected);
    }

    #[test]
    fn short_or_foreign_bytes_are_no_sense() {
        assert_eq!(Sense::parse(&[]), None);
        assert_eq!(Sense::parse(&[0x70, 0, 3, 0, 0, 0, 0, 0]), None);
        assert_eq!(Sense::parse(&[0; 18]), None);
    }

    #[test]
    fn protection_and_blanks_are_not_damage() {
        assert_eq!(Sense::new(5, 0x6F, 3).condition(), Condition::Protected);
        assert_eq!(Sense::new(8, 0, 0).condition(), Condition::EndOfData);
        assert_eq!(Sense::new(3, 0x11, 6).condition(), Condition::Unreadable);
    }
}
