//! The standard commands, which every family answers alike.

mod disc;
mod identity;
mod read;
mod structure;

use discgauge_disc::Lba;
use discgauge_scsi::{Data, Outcome, Sense};

use crate::drive::Drive;
use crate::persona::Persona;
use crate::wire::*;

/// A reply before it is cut to the length that the host allows.
type Reply = Result<Vec<u8>, Outcome>;

/// Standard commands that only read, but that this drive lacks.
const ABSENT: [u8; 9] = [0x1A, 0x23, 0x42, 0x44, 0x5C, 0xA4, 0xB9, 0xBD, 0xA0];

/// Opcodes that are answered, though not with every content.
pub(crate) fn knows(opcode: u8) -> bool {
    matches!(opcode, 0x5A | 0xBB)
}

/// INQUIRY, REQUEST SENSE, GET CONFIGURATION and GET EVENT STATUS leave a unit attention pending.
#[inline]
pub(crate) fn ignores_attention(cdb: &Packet) -> bool {
    matches!(cdb[0], 0x03 | 0x12 | 0x46 | 0x4A)
}

/// Answers `cdb`; `None` if it is no standard command that only reads.
pub(crate) fn execute(
    drive: &mut Drive,
    persona: &mut dyn Persona,
    cdb: &Packet,
    data: Data<'_>,
) -> Option<Answer> {
    let lba = Lba(get(&cdb[2..6]));
    let (reply, allowed) = match cdb[0] {
        0x00 => return Some(data.none().and_then(|()| drive.ready()).map(|()| 0)),
        0x1B => return Some(start_stop(drive, cdb[4], data)),
        0x1E => return Some(prevent(drive, cdb[4], data)),
        0x28 => return Some(read::data(drive, lba, get(&cdb[7..9]), data)),
        0xA8 => return Some(read::data(drive, lba, get(&cdb[6..10]), data)),
        0xBE => return Some(read::cd(drive, lba, cdb, data)),
        0x2B => return Some(seek(drive, persona, lba, data)),
        0xB6 => return Some(set_streaming(drive, cdb, data)),
        // With byte 10 set, a Pioneer drive changes its settings for good.
        0xBB if cdb[10] == 0 => return Some(set_cd_speed(drive, get(&cdb[2..4]), data)),
        0x03 => (Ok(fixed_sense(Sense::new(0, 0, 0)).into()), get(&cdb[4..5])),
        0x12 => (identity::inquiry(drive, cdb), get(&cdb[3..5])),
        0x46 => (identity::configuration(drive, cdb), get(&cdb[7..9])),
        0x4A => (Ok(identity::media_event(drive)), get(&cdb[7..9])),
        0x5A if cdb[4..7] == [0; 3] => (identity::mode_page(drive, cdb), get(&cdb[7..9])),
        0xAC => (identity::performance(drive, cdb), u32::MAX),
        0x25 => (disc::capacity(drive), 8),
        0x43 => (disc::toc(drive, cdb), get(&cdb[7..9])),
        0x51 => (disc::information(drive), get(&cdb[7..9])),
        0x52 => (disc::track(drive, cdb), get(&cdb[7..9])),
        0xAD => (structure::read(drive, cdb), get(&cdb[8..10])),
        opcode if ABSENT.contains(&opcode) => return Some(Err(BAD_OPCODE)),
        _ => return None,
    };
    Some(reply.and_then(|mut reply| {
        reply.truncate(allowed as usize);
        Ok(send(data.buffer()?, &reply))
    }))
}

/// Fills in the leading field of `width` bytes that counts the bytes after it.
fn with_length(mut reply: Vec<u8>, width: usize) -> Reply {
    let rest = (reply.len() - width) as u32;
    put(&mut reply[..width], rest);
    Ok(reply)
}

fn start_stop(drive: &mut Drive, action: u8, data: Data<'_>) -> Answer {
    data.none()?;
    match action {
        0 | 1 => drive.ready()?,
        2 => {
            require(!drive.tray_locked, TRAY_LOCKED)?;
            drive.tray_open = true;
        }
        3 => {
            if std::mem::take(&mut drive.tray_open) && drive.has_disc() {
                drive.attention = Some(DISC_CHANGED);
            }
        }
        _ => return Err(BAD_FIELD),
    }
    Ok(0)
}

fn prevent(drive: &mut Drive, lock: u8, data: Data<'_>) -> Answer {
    data.none()?;
    require(lock <= 1, BAD_FIELD)?;
    drive.tray_locked = lock == 1;
    Ok(0)
}

fn seek(drive: &mut Drive, persona: &mut dyn Persona, lba: Lba, data: Data<'_>) -> Answer {
    // qscan marks some of its seeks as reads, so only data from the host is wrong.
    data.buffer()?;
    drive.ready()?;
    require(lba < drive.layout().capacity(), OUT_OF_RANGE)?;
    persona.seek(drive, lba);
    Ok(0)
}

fn set_cd_speed(drive: &mut Drive, kilobytes: u32, data: Data<'_>) -> Answer {
    data.none()?;
    drive.set_speed(kilobytes.into());
    Ok(0)
}

fn set_streaming(drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Answer {
    require(cdb[8..11] == [0, 0, 28], BAD_FIELD)?;
    let descriptor = data.payload(28)?;
    let (kilobytes, milliseconds) = (get(&descriptor[12..16]), get(&descriptor[16..20]));
    if descriptor[0] & 0x04 == 0 {
        require(milliseconds > 0, BAD_PARAMETER)?;
        drive.set_speed(f64::from(kilobytes) * 1000.0 / f64::from(milliseconds));
    } else {
        drive.speed = drive.top_speed;
    }
    Ok(0)
}
