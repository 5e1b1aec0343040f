//! ASUS: commands dressed as MODE SENSE, with little-endian counters.

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_scsi::{Data, Outcome};

use super::Persona;
use crate::counts::{FIRST, SECOND};
use crate::drive::{Drive, Mover};
use crate::head::{Head, Sample};
use crate::wire::*;

#[derive(Debug, Default)]
pub(super) struct Asus {
    /// Runs by itself on a CD.
    head: Head,
    /// On a DVD, each SEEK chooses the block that the next poll counts.
    target: Option<Lba>,
    block: Sample,
}

impl Asus {
    fn switch(&mut self, drive: &mut Drive, on: bool, data: Data<'_>) -> Answer {
        data.none()?;
        if on {
            drive.ready_to_measure()?;
            self.seek(drive, Lba(0));
        }
        drive.scan_mode = on;
        Ok(0)
    }

    fn poll(&mut self, drive: &mut Drive, data: Data<'_>) -> Answer {
        let buffer = data.sized(&[8])?;
        drive.ready()?;
        require(drive.scan_mode, OUT_OF_SEQUENCE)?;
        let cd = drive.kind == Kind::Cd;
        let Sample { address, counts } =
            if cd { *self.head.poll(drive, 1)? } else { self.sought_block(drive)? };
        let mut reply = [0; 8];
        reply[0..2].copy_from_slice(&counts.word(FIRST).to_le_bytes());
        reply[2..4].copy_from_slice(&counts.word(SECOND).to_le_bytes());
        reply[4..].copy_from_slice(&if cd { msf(address) } else { address.0.to_be_bytes() });
        Ok(drive.report(buffer, &reply))
    }

    fn sought_block(&mut self, drive: &mut Drive) -> Result<Sample, Outcome> {
        if let Some(target) = self.target {
            let start = drive.kind.round_down(target);
            let span = Extent::between(start, (start + 16).min(drive.layout().capacity()));
            drive.pass(span, Mover::Host)?;
            self.block = Sample { address: span.end(), counts: drive.decode(span) };
            self.target = None;
        }
        Ok(self.block)
    }
}

impl Persona for Asus {
    fn opcodes(&self) -> &'static [u8] {
        &[]
    }

    fn execute(&mut self, drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Option<Answer> {
        let [0x5A, 0, 0x38, b'A', b'S', 0x10, 0, 0, 0, command, 0, 0] = *cdb else { return None };
        Some(match command {
            0 => self.poll(drive, data),
            1 | 2 => self.switch(drive, command == 1, data),
            4 => data.sized(&[20]).map(|buffer| send(buffer, b"ASUS EMULATED DRIVE ")),
            _ => return None,
        })
    }

    fn seek(&mut self, drive: &mut Drive, target: Lba) {
        self.target = Some(target);
        self.head.seek(drive, target);
    }
}
