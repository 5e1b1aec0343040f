//! Replies that say what is recorded on the disc.

use byteorder::{BE, ByteOrder};

use crate::Error;
use crate::link::at_least;

/// Decodes READ CAPACITY into a number of sectors.
pub fn parse_capacity(reply: &[u8]) -> Result<u32, Error> {
    // A blank disc gives a last address of 0 or of -1.
    Ok(match BE::read_u32(at_least(reply, 8)?) {
        0 => 0,
        last => last.wrapping_add(1),
    })
}

/// READ DISC INFORMATION.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DiscInformation {
    /// Nothing is recorded.
    pub blank: bool,
    /// Nothing can be added.
    pub closed: bool,
    /// The number of sessions, counting an empty last one.
    pub sessions: u16,
    /// The number of the first track.
    pub first_track: u16,
    /// The number of the last track, which may be empty.
    pub last_track: u16,
}

impl DiscInformation {
    /// Decodes the reply.
    pub fn parse(reply: &[u8]) -> Result<Self, Error> {
        let reply = at_least(reply, 12)?;
        Ok(Self {
            blank: reply[2] & 3 == 0,
            closed: reply[2] & 3 == 2,
            sessions: u16::from_be_bytes([reply[9], reply[4]]),
            first_track: reply[3].into(),
            last_track: u16::from_be_bytes([reply[11], reply[6]]),
        })
    }
}

/// READ TRACK INFORMATION.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Track {
    /// The first address.
    pub start: u32,
    /// Its sectors, recorded or not.
    pub size: u32,
    /// How many of them are recorded.
    pub recorded: u32,
}

impl Track {
    /// Decodes the reply.
    pub fn parse(reply: &[u8]) -> Result<Self, Error> {
        let reply = at_least(reply, 28)?;
        let [start, next_writable, free, size] =
            [8, 12, 16, 24].map(|at| BE::read_u32(&reply[at..]));
        let last_recorded = reply.get(28..32).filter(|_| reply[7] & 2 != 0).map(BE::read_u32);
        let end = match last_recorded {
            _ if reply[6] & 0x40 != 0 => Some(start),
            Some(last) if last > start => last.checked_add(1),
            _ => (free > 0 && next_writable > start).then_some(next_writable),
        };
        Ok(Self { start, size, recorded: end.map_or(size, |end| size.min(end - start)) })
    }
}

/// One track in a [`Toc`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TocEntry {
    /// The first address.
    pub start: u32,
    /// Data, not audio.
    pub data: bool,
}

/// READ TOC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Toc {
    /// The tracks, in order.
    pub tracks: Vec<TocEntry>,
    /// The address after the last track.
    pub lead_out: u32,
}

impl Toc {
    /// Decodes the reply.
    pub fn parse(reply: &[u8]) -> Result<Self, Error> {
        const LEAD_OUT: u8 = 0xAA;
        let end = (2 + usize::from(BE::read_u16(at_least(reply, 4)?))).max(4);
        let mut tracks = Vec::new();
        for entry in at_least(reply, end)?[4..end].chunks_exact(8) {
            let start = BE::read_u32(&entry[4..]);
            if entry[2] == LEAD_OUT {
                return Ok(Self { tracks, lead_out: start });
            }
            tracks.push(TocEntry { start, data: entry[1] & 4 != 0 });
        }
        Err(Error::Malformed("table of contents"))
    }
}

/// What the groove of a recordable CD says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Atip {
    /// CD-RW, not CD-R.
    pub rewritable: bool,
    /// Minute, second and frame at which the lead-in starts, which identify the maker.
    pub lead_in: [u8; 3],
    /// The latest time at which the lead-out can start.
    pub last_lead_out: [u8; 3],
}

impl Atip {
    /// Decodes the reply.
    pub fn parse(reply: &[u8]) -> Result<Self, Error> {
        let r = at_least(reply, 15)?;
        if BE::read_u16(r) < 13 {
            return Err(Error::Malformed("ATIP"));
        }
        Ok(Self {
            rewritable: r[6] & 0x40 != 0,
            lead_in: [r[8], r[9], r[10]],
            last_lead_out: [r[12], r[13], r[14]],
        })
    }
}
