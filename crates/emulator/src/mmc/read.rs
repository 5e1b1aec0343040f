//! READ and READ CD.

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_scsi::{Data, Outcome};

use crate::dice::Dice;
use crate::drive::{Drive, Mover};
use crate::wire::*;

const USER_BYTES: usize = 2048;
const RAW_BYTES: usize = 2352;
const C2_BYTES: usize = 294;
/// Sync and header of a data sector.
const HEADER_BYTES: usize = 16;
const SYNC: [u8; 12] = [0, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0];

/// What the host wants of each sector.
#[derive(Clone, Copy, Debug)]
struct Fields {
    raw: bool,
    c2: bool,
}

impl Fields {
    fn main_bytes(self) -> usize {
        if self.raw { RAW_BYTES } else { USER_BYTES }
    }

    fn bytes(self) -> usize {
        self.main_bytes() + if self.c2 { C2_BYTES } else { 0 }
    }
}

pub(super) fn data(drive: &mut Drive, lba: Lba, sectors: u32, data: Data<'_>) -> Answer {
    drive.ready()?;
    require(!drive.layout().audio, WRONG_MODE)?;
    read(drive, Extent::new(lba, sectors), Fields { raw: false, c2: false }, data)
}

pub(super) fn cd(drive: &mut Drive, lba: Lba, cdb: &Packet, data: Data<'_>) -> Answer {
    drive.ready()?;
    require(drive.kind == Kind::Cd, WRONG_FORMAT)?;
    require(matches!(cdb[9], 0x10 | 0x12 | 0xF8 | 0xFA) && cdb[10] == 0, BAD_FIELD)?;
    let (audio, expected) = (drive.layout().audio, cdb[1] >> 2);
    require(expected == 0 || expected == if audio { 1 } else { 2 }, WRONG_MODE)?;
    let fields = Fields { raw: audio || cdb[9] & 0x80 != 0, c2: cdb[9] & 0x02 != 0 };
    read(drive, Extent::new(lba, get(&cdb[6..9])), fields, data)
}

fn read(drive: &mut Drive, span: Extent, fields: Fields, data: Data<'_>) -> Answer {
    require(span.end() <= drive.layout().capacity(), OUT_OF_RANGE)?;
    let size = span.sectors as usize * fields.bytes();
    let buffer = data.buffer()?.get_mut(..size).ok_or(BAD_FIELD)?;
    if span.is_empty() {
        return Ok(0);
    }
    fetch(drive, span, fields)?;
    // While a scan mode is on, a cut is kept for the reply that holds the counters.
    let (written, claimed) = if drive.scan_mode { (size, size) } else { drive.transfer(size) };
    if written < size {
        buffer[..written].fill(0);
        return Ok(claimed);
    }
    for (n, sector) in (0..).zip(buffer.chunks_exact_mut(fields.bytes())) {
        fill(drive, span.first_lba + n, fields, sector);
    }
    Ok(size)
}

/// Gets `span` from the cache or the disc.
fn fetch(drive: &mut Drive, span: Extent, fields: Fields) -> Result<(), Outcome> {
    require(drive.layout().protected.overlap(span).is_empty(), SCRAMBLED)?;
    if drive.cached.overlap(span) == span {
        return Ok(());
    }
    drive.pass(span, Mover::Host)?;
    drive.count_read(span);
    let earlier = std::mem::take(&mut drive.cached);

    let recorded = drive.layout().area_of(span.first_lba).is_some_and(|a| span.end() <= a.end());
    require(recorded, if drive.kind == Kind::Cd { UNREADABLE } else { BLANK })?;
    if drive.truth.unreadable_in(span) > 0 {
        // With C2 pointers to mark them, the drive hands over bytes that it could not repair.
        return require(fields.c2, UNREADABLE);
    }
    let follows = drive.cache_grows && drive.scan_mode && earlier.end() == span.first_lba;
    drive.cached = if follows { Extent::between(earlier.first_lba, span.end()) } else { span };
    drive.cache_grows = true;
    Ok(())
}

/// Content that names the disc and the address, and costs little more than clearing the buffer.
fn fill(drive: &Drive, lba: Lba, fields: Fields, sector: &mut [u8]) {
    let id = drive.spec.disc.id.unwrap_or(drive.spec.errors.seed);
    let mark = Dice::new(id, lba.0).next().to_be_bytes();
    let (main, pointers) = sector.split_at_mut(fields.main_bytes());
    main.fill(mark[0]);
    let start = if fields.raw && !drive.layout().audio { HEADER_BYTES } else { 0 };
    let (header, user) = main.split_at_mut(start);
    user[..mark.len()].copy_from_slice(&mark);
    if start > 0 {
        header[..12].copy_from_slice(&SYNC);
        header[12..15].copy_from_slice(&lba.msf().map(to_bcd));
        header[15] = 1;
    }
    pointers.fill(0);
    if fields.c2 && drive.truth.unreadable_in(Extent::new(lba, 1)) > 0 {
        pointers[100..109].fill(0xFF);
        main[800..872].iter_mut().for_each(|byte| *byte ^= 0x5A);
    }
}
