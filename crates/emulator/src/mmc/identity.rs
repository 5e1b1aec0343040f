//! What the drive says about itself.

use discgauge_disc::{Kind, Medium};

use super::{Reply, with_length};
use crate::drive::Drive;
use crate::family::Family;
use crate::wire::*;

const PROFILES: [u8; 17] = [
    0x43, 0x42, 0x41, 0x40, 0x2B, 0x2A, 0x1B, 0x1A, 0x15, 0x14, 0x13, 0x12, 0x11, 0x10, 0x0A, 0x09,
    0x08,
];

pub(super) fn inquiry(drive: &Drive, cdb: &Packet) -> Reply {
    match cdb[1..3] {
        [0, 0] => {
            let options = &drive.spec.drive;
            let [vendor, model, firmware] = drive.family.identity(drive.kind, options.locked);
            let text = format!(
                "{:8}{:16}{:4}",
                options.vendor.as_deref().unwrap_or(vendor),
                options.model.as_deref().unwrap_or(model),
                options.firmware.as_deref().unwrap_or(firmware),
            );
            Ok([&[5, 0x80, 0, 0x32, 31, 0, 0, 0], text.as_bytes()].concat())
        }
        [1, 0x80] => {
            let serial = serial(drive);
            Ok([&[5, 0x80, 0, serial.len() as u8], &serial[..]].concat())
        }
        _ => Err(BAD_FIELD),
    }
}

/// Padded with spaces to a multiple of four bytes.
fn serial(drive: &Drive) -> Vec<u8> {
    let serial = drive.spec.drive.serial.as_deref().unwrap_or("EMULATED0001");
    format!("{serial:0$}", serial.len().next_multiple_of(4)).into_bytes()
}

fn profile(drive: &Drive) -> u8 {
    let dual = drive.layout().zones.len() > 1;
    match drive.spec.medium {
        _ if !drive.has_disc() => 0,
        Medium::CdRom => 0x08,
        Medium::Cd | Medium::CdR => 0x09,
        Medium::CdRw => 0x0A,
        Medium::DvdRom => 0x10,
        Medium::DvdR if dual => 0x15,
        Medium::DvdR => 0x11,
        Medium::DvdRam => 0x12,
        Medium::DvdRw => 0x13,
        Medium::DvdPlusRw if dual => 0x2A,
        Medium::DvdPlusRw => 0x1A,
        Medium::Dvd | Medium::DvdPlusR if dual => 0x2B,
        Medium::Dvd | Medium::DvdPlusR => 0x1B,
        Medium::BdRom => 0x40,
        Medium::Bd | Medium::BdR => 0x41,
        Medium::BdRe => 0x43,
    }
}

pub(super) fn configuration(drive: &Drive, cdb: &Packet) -> Reply {
    let current = profile(drive);
    let loaded = |kinds: &[Kind]| drive.has_disc() && kinds.contains(&drive.kind);
    let profiles = PROFILES.iter().flat_map(|&each| [0, each, u8::from(each == current), 0]);
    let features: [(u16, bool, Vec<u8>); 8] = [
        (0x0000, true, profiles.collect()),
        // Core, on ATAPI.
        (0x0001, true, vec![0, 0, 0, 2]),
        // A tray that ejects and locks.
        (0x0003, true, vec![0x29, 0, 0, 0]),
        // CD read, with C2 pointers.
        (0x001E, loaded(&[Kind::Cd]), vec![0x02, 0, 0, 0]),
        (0x001F, loaded(&[Kind::Dvd, Kind::DvdRam]), vec![0; 4]),
        (0x0040, loaded(&[Kind::Bd]), vec![0; 28]),
        // Real-time streaming, with SET CD SPEED and SET STREAMING.
        (0x0107, true, vec![0x0C, 0, 0, 0]),
        (0x0108, true, serial(drive)),
    ];
    let (request, first) = (cdb[1], get(&cdb[2..4]) as u16);
    require(request <= 2, BAD_FIELD)?;
    let mut reply = vec![0, 0, 0, 0, 0, 0, 0, current];
    for (code, active, body) in features {
        if if request == 2 { code == first } else { code >= first && (request == 0 || active) } {
            reply.extend(code.to_be_bytes());
            reply.extend([u8::from(active), body.len() as u8]);
            reply.extend(body);
        }
    }
    with_length(reply, 4)
}

pub(super) fn media_event(drive: &Drive) -> Vec<u8> {
    vec![0, 6, 4, 0x10, 0, u8::from(drive.tray_open) | u8::from(drive.has_disc()) << 1, 0, 0]
}

fn kilobytes(drive: &Drive, speed: u32) -> u32 {
    (f64::from(speed) * drive.kind.kilobytes_per_second()).round() as u32
}

/// Page 2A, capabilities, is the only one.
pub(super) fn mode_page(drive: &Drive, cdb: &Packet) -> Reply {
    require(matches!(cdb[2] & 0x3F, 0x2A | 0x3F) && cdb[3] == 0, BAD_FIELD)?;
    let mut reply = vec![0; 8 + 32];
    let page = &mut reply[8..];
    // Reads every CD and DVD, with C2 pointers, from a tray.
    page[..7].copy_from_slice(&[0x2A, 30, 0x3F, 0, 0x71, 0x77, 0x29]);
    page[6] |= u8::from(drive.tray_locked) << 1;
    put(&mut page[8..10], kilobytes(drive, drive.top_speed));
    put(&mut page[12..14], 2048_u16);
    put(&mut page[14..16], kilobytes(drive, drive.speed));
    with_length(reply, 2)
}

/// One constant speed over the whole disc. A Plextor drive always claims its maximum.
pub(super) fn performance(drive: &mut Drive, cdb: &Packet) -> Reply {
    require(cdb[1] & 0x07 == 0 && cdb[10] == 0, BAD_FIELD)?;
    drive.ready()?;
    let speed = if drive.family == Family::Plextor { drive.top_speed } else { drive.speed };
    let (speed, last) = (kilobytes(drive, speed), drive.layout().capacity().back(1).0);
    let mut reply = [20, 0, 0, speed, last, speed].map(u32::to_be_bytes).concat();
    reply.truncate(8 + 16 * get(&cdb[8..10]) as usize);
    Ok(reply)
}
