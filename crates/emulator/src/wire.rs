//! CDBs, data phases and the ways to refuse them.

use byteorder::{BigEndian, ByteOrder};
use discgauge_disc::Lba;
use discgauge_scsi::{Data, Outcome, Sense};

/// A CDB padded with zeros, as an ATAPI drive receives it.
pub(crate) type Packet = [u8; 12];

/// The bytes sent to the host, or how the command failed.
pub(crate) type Answer = Result<usize, Outcome>;

pub(crate) const fn check(key: u8, asc: u8, ascq: u8) -> Outcome {
    Outcome::Sense { sense: Sense::new(key, asc, ascq), received: 0 }
}

pub(crate) const BECOMING_READY: Outcome = check(2, 0x04, 1);
pub(crate) const UNREADABLE: Outcome = check(3, 0x11, 0);
pub(crate) const BAD_OPCODE: Outcome = check(5, 0x20, 0);
pub(crate) const OUT_OF_RANGE: Outcome = check(5, 0x21, 0);
pub(crate) const BAD_FIELD: Outcome = check(5, 0x24, 0);
pub(crate) const BAD_PARAMETER: Outcome = check(5, 0x26, 0);
pub(crate) const OUT_OF_SEQUENCE: Outcome = check(5, 0x2C, 0);
pub(crate) const WRONG_FORMAT: Outcome = check(5, 0x30, 2);
pub(crate) const TRAY_LOCKED: Outcome = check(5, 0x53, 2);
pub(crate) const WRONG_MODE: Outcome = check(5, 0x64, 0);
pub(crate) const SCRAMBLED: Outcome = check(5, 0x6F, 3);
pub(crate) const DISC_CHANGED: Outcome = check(6, 0x28, 0);
pub(crate) const WAS_RESET: Outcome = check(6, 0x29, 0);
pub(crate) const BLANK: Outcome = check(8, 0, 0);

/// Sense data in fixed format, as a drive sends it. For front ends that stand in for a kernel.
pub fn fixed_sense(sense: Sense) -> [u8; 18] {
    [0x70, 0, sense.key, 0, 0, 0, 0, 10, 0, 0, 0, 0, sense.asc, sense.ascq, 0, 0, 0, 0]
}

#[inline]
pub(crate) fn require(condition: bool, otherwise: Outcome) -> Result<(), Outcome> {
    if condition { Ok(()) } else { Err(otherwise) }
}

/// A data phase of the direction that a command expects.
pub(crate) trait Phase<'a> {
    fn none(self) -> Result<(), Outcome>;

    /// The host's buffer, of any size.
    fn buffer(self) -> Result<&'a mut [u8], Outcome>;

    /// The host's buffer, which must have one of these sizes.
    fn sized(self, sizes: &[usize]) -> Result<&'a mut [u8], Outcome>;

    /// Exactly `size` bytes from the host.
    fn payload(self, size: usize) -> Result<&'a [u8], Outcome>;
}

impl<'a> Phase<'a> for Data<'a> {
    fn none(self) -> Result<(), Outcome> {
        require(matches!(self, Data::None | Data::In([]) | Data::Out([])), BAD_FIELD)
    }

    #[inline]
    fn buffer(self) -> Result<&'a mut [u8], Outcome> {
        match self {
            Data::In(buffer) => Ok(buffer),
            Data::None => Ok(&mut []),
            Data::Out(_) => Err(BAD_FIELD),
        }
    }

    #[inline]
    fn sized(self, sizes: &[usize]) -> Result<&'a mut [u8], Outcome> {
        let buffer = self.buffer()?;
        require(sizes.contains(&buffer.len()), BAD_FIELD).map(|()| buffer)
    }

    fn payload(self, size: usize) -> Result<&'a [u8], Outcome> {
        match self {
            Data::Out(bytes) if bytes.len() == size => Ok(bytes),
            _ => Err(BAD_FIELD),
        }
    }
}

/// Copies as much of `reply` as fits.
#[inline]
pub(crate) fn send(buffer: &mut [u8], reply: &[u8]) -> usize {
    let size = buffer.len().min(reply.len());
    buffer[..size].copy_from_slice(&reply[..size]);
    size
}

/// A big-endian number of up to four bytes.
pub(crate) fn get(bytes: &[u8]) -> u32 {
    BigEndian::read_uint(bytes, bytes.len()) as u32
}

/// Stores a big-endian number, or the largest that fits.
#[inline]
pub(crate) fn put(bytes: &mut [u8], value: impl Into<u64>) {
    let largest = u64::MAX >> (64 - 8 * bytes.len());
    BigEndian::write_uint(bytes, value.into().min(largest), bytes.len());
}

/// An address as four bytes that end in binary minute, second and frame.
pub(crate) fn msf(lba: Lba) -> [u8; 4] {
    let [minute, second, frame] = lba.msf();
    [0, minute, second, frame]
}

pub(crate) fn to_bcd(value: u8) -> u8 {
    (value / 10) << 4 | (value % 10)
}

pub(crate) fn from_bcd(byte: u8) -> Option<u8> {
    (byte >> 4 < 10 && byte & 15 < 10).then_some((byte >> 4) * 10 + (byte & 15))
}
