//! What the drive says about the sessions and tracks of its disc.

use discgauge_disc::{Kind, Lba, Medium};

use super::{Reply, with_length};
use crate::drive::Drive;
use crate::layout::{Layout, Track, is_pressed};
use crate::wire::*;

const LEAD_OUT: u8 = 0xAA;
/// Where the lead-in starts, which on a recordable CD names the maker. This one names none.
const LEAD_IN_MSF: [u8; 3] = [97, 39, 70];

pub(super) fn capacity(drive: &mut Drive) -> Reply {
    drive.ready()?;
    Ok([drive.layout().capacity().back(1).0, 2048].map(u32::to_be_bytes).concat())
}

/// The recorded tracks, then the blank one that stands for the room left.
fn all_tracks(layout: &Layout) -> Vec<Track> {
    let session = layout.tracks.last().map_or(1, |last| last.session + 1);
    let free = layout.free.map(|extent| Track { session, extent });
    layout.tracks.iter().copied().chain(free).collect()
}

/// The control nibble of every track.
fn control(layout: &Layout) -> u8 {
    if layout.audio { 0 } else { 4 }
}

pub(super) fn information(drive: &mut Drive) -> Reply {
    drive.ready()?;
    let (layout, medium) = (drive.layout(), drive.spec.medium);
    let tracks = all_tracks(layout);
    let sessions = tracks.last().map_or(1, |last| last.session);
    let earlier = tracks.iter().filter(|track| track.session < sessions).count();
    let status = match layout.free {
        Some(_) => u8::from(!layout.tracks.is_empty()),
        None if medium == Medium::DvdRam => 0x0F,
        None => 0x0E,
    };
    let erasable = medium.is_overwritable() || medium == Medium::CdRw;
    let mut reply = vec![0; 34];
    reply[2] = status | u8::from(erasable) << 4;
    reply[3..8].copy_from_slice(&[1, sessions as u8, earlier as u8 + 1, tracks.len() as u8, 0x20]);
    with_length(reply, 2)
}

pub(super) fn track(drive: &mut Drive, cdb: &Packet) -> Reply {
    drive.ready()?;
    let (layout, medium) = (drive.layout(), drive.spec.medium);
    let (tracks, wanted) = (all_tracks(layout), get(&cdb[2..6]));
    let index = match cdb[1] {
        0 => tracks.iter().position(|track| track.extent.contains(Lba(wanted))),
        1 if wanted == 0xFF => layout.free.map(|_| tracks.len() - 1),
        1 => (wanted as usize).checked_sub(1).filter(|&index| index < tracks.len()),
        2 => tracks.iter().position(|track| track.session == wanted),
        _ => None,
    };
    let index = index.ok_or(BAD_FIELD)?;
    let Track { session, extent } = tracks[index];

    let mut reply = vec![0; 48];
    reply[2..7].copy_from_slice(&[index as u8 + 1, session as u8, 0, control(layout), 1]);
    put(&mut reply[8..12], extent.first_lba.0);
    put(&mut reply[24..28], extent.sectors);
    if index == layout.tracks.len() {
        reply[6] |= 0x40;
        reply[7] = 0x01;
        put(&mut reply[12..16], extent.first_lba.0);
        put(&mut reply[16..20], extent.sectors);
    } else if drive.kind != Kind::Cd && !is_pressed(medium) && !medium.is_overwritable() {
        reply[7] = 0x02;
        put(&mut reply[28..32], extent.last().0);
    }
    with_length(reply, 2)
}

pub(super) fn toc(drive: &mut Drive, cdb: &Packet) -> Reply {
    drive.ready()?;
    if cdb[2] == 4 {
        return atip(drive);
    }
    let layout = drive.layout();
    let sessions = layout.tracks.last().ok_or(BAD_FIELD)?.session;
    let entry = |number: u8, lba: Lba| {
        let address = if cdb[1] & 2 == 0 { lba.0.to_be_bytes() } else { msf(lba) };
        [[0, 0x10 | control(layout), number, 0], address].concat()
    };
    let numbered = (1..).zip(&layout.tracks);
    let mut reply = vec![0, 0, 1, layout.tracks.len() as u8];
    match cdb[2] {
        0 if cdb[6] <= reply[3] || cdb[6] == LEAD_OUT => {
            let wanted = numbered.filter(|(number, _)| *number >= cdb[6]);
            reply.extend(wanted.flat_map(|(number, track)| entry(number, track.extent.first_lba)));
            reply.extend(entry(LEAD_OUT, layout.capacity()));
        }
        1 => {
            reply[3] = sessions as u8;
            let first = numbered.filter(|(_, track)| track.session == sessions).take(1);
            reply.extend(first.flat_map(|(number, track)| entry(number, track.extent.first_lba)));
        }
        _ => return Err(BAD_FIELD),
    }
    with_length(reply, 2)
}

fn atip(drive: &Drive) -> Reply {
    require(drive.kind == Kind::Cd && !is_pressed(drive.spec.medium), BAD_FIELD)?;
    let mut reply = vec![0; 28];
    reply[4] = 0x80;
    reply[6] = 0x80 | u8::from(drive.spec.medium == Medium::CdRw) << 6;
    reply[8..11].copy_from_slice(&LEAD_IN_MSF);
    reply[12..15].copy_from_slice(&Lba(drive.layout().geometry.capacity()).msf());
    with_length(reply, 2)
}
