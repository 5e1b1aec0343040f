//! What may be sent: whole-command patterns, and a list of what no pattern can allow.

use std::ops::Deref;

const LONGEST: usize = 32;

/// The bytes of a CDB or a payload, some of which are left open.
///
/// It dereferences to its bytes, in which the open ones are 0 until [`Pattern::with`] fills them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    bytes: [u8; LONGEST],
    /// Bit n is set if byte n is open.
    open: u32,
    len: usize,
}

impl Pattern {
    /// Reads hexadecimal bytes set apart by single spaces, with `..` for an open one.
    ///
    /// # Panics
    /// On any other text. In a constant, that stops the build.
    pub const fn new(text: &str) -> Self {
        let (text, mut pattern) = (text.as_bytes(), Self { bytes: [0; LONGEST], open: 0, len: 0 });
        while pattern.len * 3 < text.len() {
            let (high, low) = (text[pattern.len * 3], text[pattern.len * 3 + 1]);
            match ((high as char).to_digit(16), (low as char).to_digit(16)) {
                (Some(high), Some(low)) => pattern.bytes[pattern.len] = (high * 16 + low) as u8,
                _ if high == b'.' && low == b'.' => pattern.open |= 1 << pattern.len,
                _ => panic!("a pattern is hexadecimal bytes or `..`, set apart by single spaces"),
            }
            pattern.len += 1;
        }
        pattern
    }

    /// The pattern with `bytes` put in at `offset`.
    pub fn with(mut self, offset: usize, bytes: &[u8]) -> Self {
        self.bytes[offset..offset + bytes.len()].copy_from_slice(bytes);
        self
    }

    fn matches(&self, bytes: &[u8]) -> bool {
        let fits = |(n, byte): (usize, &u8)| *byte == self.bytes[n] || self.open >> n & 1 == 1;
        bytes.len() == self.len && bytes.iter().enumerate().all(fits)
    }
}

impl Deref for Pattern {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

/// An entry of an allow-list: a CDB, and the payload that may go with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Command {
    /// The CDB.
    pub cdb: Pattern,
    /// What is sent to the drive, if anything.
    pub payload: Pattern,
}

impl Command {
    /// A command that sends no data.
    pub const fn new(cdb: &str) -> Self {
        Self::sending(cdb, "")
    }

    /// A command with a payload.
    pub const fn sending(cdb: &str, payload: &str) -> Self {
        Self { cdb: Pattern::new(cdb), payload: Pattern::new(payload) }
    }

    pub(crate) fn allows(&self, cdb: &[u8], payload: &[u8]) -> bool {
        self.cdb.first() == cdb.first() && self.cdb.matches(cdb) && self.payload.matches(payload)
    }
}

/// Whether a command can write a disc, flash a drive or change its settings.
///
/// This holds against any allow-list, including one of a family that a user added.
pub(crate) fn is_harmful(cdb: &[u8], payload: &[u8]) -> bool {
    match cdb {
        // Pioneer's scan request is the one harmless WRITE BUFFER.
        [0x3B, 0x02, 0xE1, ..] => !payload.starts_with(&[0xFF, 0x01]),
        // Plextor's unlock is the one harmless use of D5.
        [0xD5, 0x01, 0x01, ..] => false,
        // A Pioneer takes byte 10 of SET CD SPEED as a lasting change to its quiet mode.
        [0xBB, rest @ ..] => rest.get(9).is_some_and(|&byte| byte != 0),
        // Firmware download, and Plextor's eraser, reboot and settings.
        [0x3B | 0xFF | 0xD5 | 0xE3 | 0xE4 | 0xE5 | 0xE9 | 0xED | 0xEE, ..] => true,
        // Write, format, blank, close and repair.
        [0x04 | 0x2A | 0x2E | 0xAA | 0x53 | 0x54 | 0x58 | 0x5B | 0x5D | 0xA1 | 0xBF, ..] => true,
        // Region change, mode select, diagnostics and log select.
        [0xA3 | 0x55 | 0x1D | 0x4C, ..] | [] => true,
        _ => false,
    }
}
