//! The standard commands, a function each. Replies are decoded from plain slices.

mod disc;
mod drive;
mod structure;

pub use disc::{Atip, DiscInformation, Toc, TocEntry, Track, parse_capacity};
pub use drive::{Abilities, Capabilities, Inquiry, Profile, parse_profile_list, parse_serial};
pub use structure::{BdInformation, BdType, DvdPhysical, parse_dvd_maker};

use crate::{Command, Error, Link};

/// User bytes in a DVD or BD sector.
pub const SECTOR_BYTES: usize = 2048;
/// Bytes in a raw CD sector.
pub const CD_SECTOR_BYTES: usize = 2352;
/// Bytes of C2 pointers that follow each raw CD sector.
pub const C2_BYTES: usize = 294;

const TEST_UNIT_READY: Command = Command::new("00 00 00 00 00 00");
const INQUIRY: Command = Command::new("12 00 00 00 24 00");
const SERIAL_PAGE: Command = Command::new("12 01 80 00 FC 00");
const SERIAL_FEATURE: Command = Command::new("46 02 01 08 00 00 00 00 50 00");
const CURRENT_PROFILE: Command = Command::new("46 01 00 00 00 00 00 00 08 00");
const CAPABILITIES: Command = Command::new("5A 00 2A 00 00 00 00 01 00 00");
const READ_CAPACITY: Command = Command::new("25 00 00 00 00 00 00 00 00 00");
const DISC_INFORMATION: Command = Command::new("51 00 00 00 00 00 00 00 22 00");
const TRACK_INFORMATION: Command = Command::new("52 01 .. .. .. .. 00 00 30 00");
const READ_TOC: Command = Command::new("43 00 00 00 00 00 01 03 24 00");
const READ_ATIP: Command = Command::new("43 00 04 00 00 00 00 00 20 00");
const DISC_STRUCTURE: Command = Command::new("AD .. 00 00 00 00 .. .. .. .. 00 00");
const SEEK: Command = Command::new("2B 00 .. .. .. .. 00 00 00 00");
const READ_10: Command = Command::new("28 00 .. .. .. .. 00 00 .. 00");
const READ_CD: Command = Command::new("BE 00 .. .. .. .. 00 00 .. F8 00 00");
const READ_CD_C2: Command = Command::new("BE 00 .. .. .. .. 00 00 .. FA 00 00");
const SET_CD_SPEED: Command = Command::new("BB 00 .. .. FF FF 00 00 00 00 00 00");
const SET_STREAMING: Command = Command::sending(
    "B6 00 00 00 00 00 00 00 00 00 1C 00",
    ".. 00 00 00 00 00 00 00 .. .. .. .. .. .. .. .. 00 00 03 E8 .. .. .. .. 00 00 03 E8",
);
const LOCK_TRAY: Command = Command::new("1E 00 00 00 01 00");
const UNLOCK_TRAY: Command = Command::new("1E 00 00 00 00 00");
const EJECT: Command = Command::new("1B 00 00 00 02 00");

/// What any drive may be sent.
pub const STANDARD: &[Command] = &[
    READ_10,
    READ_CD,
    READ_CD_C2,
    SEEK,
    TEST_UNIT_READY,
    INQUIRY,
    SERIAL_PAGE,
    SERIAL_FEATURE,
    CURRENT_PROFILE,
    CAPABILITIES,
    READ_CAPACITY,
    DISC_INFORMATION,
    TRACK_INFORMATION,
    READ_TOC,
    READ_ATIP,
    DISC_STRUCTURE,
    SET_CD_SPEED,
    SET_STREAMING,
    LOCK_TRAY,
    UNLOCK_TRAY,
    EJECT,
];

/// How sectors are fetched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadMode {
    /// READ(10): user data.
    Data,
    /// READ CD: whole sectors, audio or data.
    RawCd,
    /// READ CD: whole sectors, each followed by its C2 pointers.
    RawCdWithC2,
}

impl ReadMode {
    /// Bytes that each sector takes in the reply.
    pub const fn sector_bytes(self) -> usize {
        match self {
            Self::Data => SECTOR_BYTES,
            Self::RawCd => CD_SECTOR_BYTES,
            Self::RawCdWithC2 => CD_SECTOR_BYTES + C2_BYTES,
        }
    }

    /// Sectors per command: an even part of a block, and well under the 64 KiB at which some
    /// drives answer GOOD without data.
    pub const fn sectors_per_command(self) -> u32 {
        if matches!(self, Self::Data) { 16 } else { 15 }
    }
}

/// Takes a refusal as "the drive has no such thing", and anything worse as an error.
pub fn optional<T>(reply: Result<T, Error>) -> Result<Option<T>, Error> {
    use crate::Condition::IncompatibleDisc;
    match reply {
        Ok(value) => Ok(Some(value)),
        // Drives give this for a structure that the disc in them does not have.
        Err(error) if error.condition() == Some(IncompatibleDisc) => Ok(None),
        Err(error) if error.is_fatal() || matches!(error, Error::Host(_)) => Err(error),
        Err(_) => Ok(None),
    }
}

/// TEST UNIT READY.
pub fn test_unit_ready(link: &mut Link) -> Result<(), Error> {
    link.send(&TEST_UNIT_READY.cdb)
}

/// INQUIRY.
pub fn inquiry(link: &mut Link) -> Result<Inquiry, Error> {
    Inquiry::parse(link.read(&INQUIRY.cdb, &mut [0; 36], 0)?)
}

/// The drive's serial number, from its feature or else its product data page.
pub fn serial(link: &mut Link) -> Result<Option<String>, Error> {
    for (command, length) in [(SERIAL_FEATURE, 0x50), (SERIAL_PAGE, 0xFC)] {
        let buffer = &mut [0; 0xFC][..length];
        if let Some(serial) = optional(link.read(&command.cdb, buffer, 0))?.and_then(parse_serial) {
            return Ok(Some(serial));
        }
    }
    Ok(None)
}

/// Whether a reply to `cdb` holds the serial number, and from which byte.
pub(crate) fn serial_offset(cdb: &[u8]) -> Option<usize> {
    [(SERIAL_FEATURE, 12), (SERIAL_PAGE, 4)]
        .into_iter()
        .find_map(|(command, offset)| command.allows(cdb, &[]).then_some(offset))
}

/// How `cdb` fetches sectors, if it does.
pub(crate) fn read_mode(cdb: &[u8]) -> Option<ReadMode> {
    [(READ_10, ReadMode::Data), (READ_CD, ReadMode::RawCd), (READ_CD_C2, ReadMode::RawCdWithC2)]
        .into_iter()
        .find_map(|(command, mode)| command.allows(cdb, &[]).then_some(mode))
}

/// The current profile, from GET CONFIGURATION.
pub fn profile(link: &mut Link) -> Result<Profile, Error> {
    let mut buffer = [0; 8];
    let reply = link.read(&CURRENT_PROFILE.cdb, &mut buffer, 8)?;
    Ok(Profile(u16::from_be_bytes([reply[6], reply[7]])))
}

/// Mode page 2A.
pub fn capabilities(link: &mut Link) -> Result<Capabilities, Error> {
    Capabilities::parse(link.read(&CAPABILITIES.cdb, &mut [0; 256], 0)?)
}

/// The number of sectors, from READ CAPACITY.
pub fn capacity(link: &mut Link) -> Result<u32, Error> {
    parse_capacity(link.read(&READ_CAPACITY.cdb, &mut [0; 8], 0)?)
}

/// READ DISC INFORMATION.
pub fn disc_information(link: &mut Link) -> Result<DiscInformation, Error> {
    DiscInformation::parse(link.read(&DISC_INFORMATION.cdb, &mut [0; 34], 0)?)
}

/// READ TRACK INFORMATION.
pub fn track(link: &mut Link, number: u16) -> Result<Track, Error> {
    let cdb = TRACK_INFORMATION.cdb.with(2, &u32::from(number).to_be_bytes());
    Track::parse(link.read(&cdb, &mut [0; 48], 0)?)
}

/// READ TOC.
pub fn toc(link: &mut Link) -> Result<Toc, Error> {
    Toc::parse(link.read(&READ_TOC.cdb, &mut [0; 804], 0)?)
}

/// The ATIP of a recordable CD.
pub fn atip(link: &mut Link) -> Result<Atip, Error> {
    Atip::parse(link.read(&READ_ATIP.cdb, &mut [0; 32], 0)?)
}

/// The physical format information of one layer of a DVD.
pub fn dvd_physical(link: &mut Link, layer: u8) -> Result<DvdPhysical, Error> {
    DvdPhysical::parse(&structure(link, 0, layer, 0)?)
}

/// The maker's code of a recordable DVD, from the structure `format` that its kind keeps it in.
pub fn dvd_maker(link: &mut Link, format: u8) -> Result<Option<String>, Error> {
    Ok(optional(structure(link, 0, 0, format))?.and_then(|reply| parse_dvd_maker(format, &reply)))
}

/// The disc information of a BD.
pub fn bd_information(link: &mut Link) -> Result<BdInformation, Error> {
    let reply = structure(link, 1, 0, 0)?;
    BdInformation::parse(reply.get(4..).unwrap_or_default())
}

/// READ DISC STRUCTURE: the length first, then that much.
fn structure(link: &mut Link, medium: u8, layer: u8, format: u8) -> Result<Vec<u8>, Error> {
    let cdb = DISC_STRUCTURE.cdb.with(1, &[medium]).with(6, &[layer, format]);
    let mut header = [0; 4];
    let header = link.read(&cdb.with(8, &[0, 4]), &mut header, 2)?;
    let length = u16::from_be_bytes([header[0], header[1]]).min(4098) + 2;
    let mut buffer = vec![0; length.into()];
    Ok(link.read(&cdb.with(8, &length.to_be_bytes()), &mut buffer, 0)?.to_vec())
}

/// SEEK(10).
pub fn seek(link: &mut Link, lba: u32) -> Result<(), Error> {
    link.send(&SEEK.cdb.with(2, &lba.to_be_bytes()))
}

/// Reads as many sectors from `lba` as fill `buffer`.
pub fn read(link: &mut Link, mode: ReadMode, lba: u32, buffer: &mut [u8]) -> Result<(), Error> {
    let command = match mode {
        ReadMode::Data => READ_10,
        ReadMode::RawCd => READ_CD,
        ReadMode::RawCdWithC2 => READ_CD_C2,
    };
    let sectors = u8::try_from(buffer.len() / mode.sector_bytes()).unwrap_or(u8::MAX);
    link.read_sectors(&command.cdb.with(2, &lba.to_be_bytes()).with(8, &[sectors]), buffer)
}

/// Asks for a read speed in kB/s up to `last_lba`, or with `None` for the drive's default.
///
/// SET STREAMING is tried first, then SET CD SPEED.
pub fn set_speed(link: &mut Link, last_lba: u32, rate: Option<u32>) -> Result<(), Error> {
    const RESTORE_DEFAULTS: u8 = 0x04;
    let kilobytes = rate.unwrap_or(0xFFFF).to_be_bytes();
    let payload = (SET_STREAMING.payload)
        .with(0, &[if rate.is_some() { 0 } else { RESTORE_DEFAULTS }])
        .with(8, &last_lba.to_be_bytes())
        .with(12, &kilobytes)
        .with(20, &kilobytes);
    if optional(link.write(&SET_STREAMING.cdb, &payload))?.is_some() {
        return Ok(());
    }
    let rate = rate.and_then(|rate| u16::try_from(rate).ok()).unwrap_or(u16::MAX);
    link.send(&SET_CD_SPEED.cdb.with(2, &rate.to_be_bytes()))
}

/// PREVENT ALLOW MEDIUM REMOVAL.
pub fn lock_tray(link: &mut Link, locked: bool) -> Result<(), Error> {
    link.send(&if locked { LOCK_TRAY } else { UNLOCK_TRAY }.cdb)
}

/// Opens the tray.
pub fn eject(link: &mut Link) -> Result<(), Error> {
    link.send(&EJECT.cdb)
}

/// A drive's text without its padding, and with nothing that a terminal would act on.
fn text(bytes: &[u8]) -> String {
    let printable = |&byte: &u8| match byte {
        0 => ' ',
        b' '..=b'~' => char::from(byte),
        _ => '?',
    };
    bytes.iter().map(printable).collect::<String>().trim().to_owned()
}
