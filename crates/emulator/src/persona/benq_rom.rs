//! BenQ's DVD-ROM drives: four samples to a reply, from LBA 0, without addresses.

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_scsi::Data;

use super::Persona;
use crate::counts::{FIRST, SECOND};
use crate::drive::{Drive, Mover};
use crate::wire::*;

const SAMPLES: u32 = 4;
const JITTER: u8 = 90;

#[derive(Debug, Default)]
pub(super) struct BenqRom {
    /// Where the next reply starts, once a scan runs.
    next: Option<Lba>,
}

impl BenqRom {
    fn switch(&mut self, drive: &mut Drive, on: bool, size: usize, data: Data<'_>) -> Answer {
        let buffer = data.sized(&[size])?;
        if on {
            drive.ready_to_measure()?;
        }
        (drive.scan_mode, self.next) = (on, None);
        Ok(send(buffer, &[0; 34]))
    }

    fn poll(&mut self, drive: &mut Drive, kind: Kind, first: bool, data: Data<'_>) -> Answer {
        let buffer = data.sized(if first && kind == Kind::Cd { &[32] } else { &[34] })?;
        drive.ready()?;
        require(drive.kind == kind, BAD_FIELD)?;
        require(drive.scan_mode, OUT_OF_SEQUENCE)?;
        if first {
            drive.seek(Lba(0));
        }
        let start = if first { Lba(0) } else { self.next.ok_or(OUT_OF_SEQUENCE)? };
        let sectors = if kind == Kind::Cd { 75 } else { 256 };
        let end = start + SAMPLES * sectors;
        drive.pass(Extent::between(start, end.min(drive.layout().capacity())), Mover::Drive)?;
        self.next = Some(end);

        let mut reply = [0; 34];
        for (n, sample) in (0..SAMPLES).zip(reply[4..].chunks_exact_mut(4)) {
            let counts = drive.decode(Extent::new(start + n * sectors, sectors));
            put(&mut sample[..2], counts[FIRST]);
            put(&mut sample[2..], counts[SECOND]);
        }
        reply[32] = JITTER;
        Ok(drive.report(buffer, &reply))
    }
}

impl Persona for BenqRom {
    fn opcodes(&self) -> &'static [u8] {
        &[0x78, 0xF1]
    }

    fn execute(&mut self, drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Option<Answer> {
        if *cdb == [0xF1, 0, 0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0] {
            return Some(self.switch(drive, true, 4, data));
        }
        Some(match *cdb.strip_prefix(&[0x78, 0, 0, 0, 0])? {
            [1, 0, 0x00, 0x20, 0, 0x10, 0] => self.poll(drive, Kind::Cd, true, data),
            [0, 1, 0x00, 0x20, 0, 0x10, 0] => self.poll(drive, Kind::Cd, false, data),
            [0, 0, 0x00, 0x00, 0, 0x00, 0] => self.switch(drive, false, 32, data),
            [0, 0, 0x10, 0x22, 0, 0x10, 0] => self.poll(drive, Kind::Dvd, true, data),
            [0, 1, 0x00, 0x22, 0, 0x10, 0] => self.poll(drive, Kind::Dvd, false, data),
            [0, 0, 0x40, 0x22, 0, 0x10, 0] => self.switch(drive, false, 34, data),
            _ => return None,
        })
    }
}
