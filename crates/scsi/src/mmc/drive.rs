//! Replies that describe the drive.

use byteorder::{BE, ByteOrder};

use super::text;
use crate::Error;
use crate::link::at_least;

/// Who made the drive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inquiry {
    /// The peripheral device type; 5 is an optical drive.
    pub device_type: u8,
    /// The vendor, without padding.
    pub vendor: String,
    /// The product, without padding.
    pub product: String,
    /// The firmware revision, without padding.
    pub firmware: String,
}

impl Inquiry {
    /// Decodes the standard inquiry data.
    pub fn parse(reply: &[u8]) -> Result<Self, Error> {
        let reply = at_least(reply, 36)?;
        Ok(Self {
            device_type: reply[0] & 0x1F,
            vendor: text(&reply[8..16]),
            product: text(&reply[16..32]),
            firmware: text(&reply[32..36]),
        })
    }

    /// Whether the device is a CD, DVD or BD drive.
    pub fn is_optical(&self) -> bool {
        self.device_type == 5
    }
}

/// Decodes the serial number feature with its header, or product data page 80.
pub fn parse_serial(reply: &[u8]) -> Option<String> {
    let (length, serial) = match reply {
        [_, 0x80, _, length, serial @ ..] => (length, serial),
        [_, _, _, _, _, _, _, _, 0x01, 0x08, _, length, serial @ ..] => (length, serial),
        _ => return None,
    };
    Some(text(serial.get(..usize::from(*length))?)).filter(|serial| !serial.is_empty())
}

/// MMC's number for a kind of disc; 0 for none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profile(pub u16);

/// Decodes feature 0000, without the reply's header: each profile, and whether it is current.
pub fn parse_profile_list(feature: &[u8]) -> Result<Vec<(Profile, bool)>, Error> {
    let [0, 0, _, length] = at_least(feature, 4)?[..4] else {
        return Err(Error::Malformed("profile list"));
    };
    let end = 4 + usize::from(length);
    let entries = at_least(feature, end)?[4..end].chunks_exact(4);
    Ok(entries.map(|entry| (Profile(BE::read_u16(entry)), entry[2] & 1 == 1)).collect())
}

bitflags::bitflags! {
    /// Byte 5 of mode page 2A.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Abilities: u8 {
        /// READ CD can flag the bytes that error correction left in doubt.
        const C2_POINTERS = 1 << 4;
    }
}

/// Mode page 2A.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capabilities {
    /// What the drive can do.
    pub abilities: Abilities,
    /// The highest read speed in kB/s.
    pub max_read_rate: u16,
    /// The read speed in kB/s that the drive claims to be set to. It is often wrong.
    pub current_read_rate: u16,
}

impl Capabilities {
    /// Decodes a MODE SENSE(10) reply.
    pub fn parse(reply: &[u8]) -> Result<Self, Error> {
        let start = 8 + usize::from(BE::read_u16(&at_least(reply, 8)?[6..]));
        let page = &at_least(reply, start + 16)?[start..];
        if page[0] & 0x3F != 0x2A {
            return Err(Error::Malformed("mode page 2A"));
        }
        Ok(Self {
            abilities: Abilities::from_bits_truncate(page[5]),
            max_read_rate: BE::read_u16(&page[8..]),
            current_read_rate: BE::read_u16(&page[14..]),
        })
    }
}
