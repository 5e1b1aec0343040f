//! NEC and Optiarc: a scan that always runs from LBA 0.

use discgauge_disc::Kind;
use discgauge_scsi::Data;

use super::Persona;
use crate::drive::Drive;
use crate::head::Head;
use crate::wire::*;

#[derive(Debug, Default)]
pub(super) struct Nec {
    head: Head,
    /// Blocks per poll, once the host has chosen.
    step: Option<u32>,
}

impl Nec {
    fn enter(&mut self, drive: &mut Drive, data: Data<'_>) -> Answer {
        data.none()?;
        drive.ready_to_measure()?;
        (drive.scan_mode, self.step) = (true, None);
        self.head.start_over(drive);
        Ok(0)
    }

    fn set_span(&mut self, drive: &Drive, span: u8, data: Data<'_>) -> Answer {
        data.none()?;
        require(drive.scan_mode, OUT_OF_SEQUENCE)?;
        self.step = Some(match (drive.kind, span) {
            (Kind::Cd, 75) | (Kind::Dvd, 1) | (Kind::Bd, 2) => 1,
            (Kind::Dvd, 8) => 8,
            _ => return Err(BAD_FIELD),
        });
        Ok(0)
    }

    fn poll(&mut self, drive: &mut Drive, data: Data<'_>) -> Answer {
        let buffer = data.sized(&[8])?;
        drive.ready()?;
        let sample = self.head.poll(drive, self.step.ok_or(OUT_OF_SEQUENCE)?)?;
        let address = match drive.kind {
            Kind::Cd => msf(sample.address),
            _ => sample.address.0.to_be_bytes(),
        };
        Ok(drive.report(buffer, &sample.reply(address)))
    }

    fn leave(&mut self, drive: &mut Drive, data: Data<'_>) -> Answer {
        let buffer = data.sized(&[8])?;
        (drive.scan_mode, self.step) = (false, None);
        Ok(send(buffer, &[0; 8]))
    }
}

impl Persona for Nec {
    fn opcodes(&self) -> &'static [u8] {
        &[0xF3]
    }

    fn execute(&mut self, drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Option<Answer> {
        let [0xF3, command, 0, 0, 0, 0, 0, 0, span, 0, 0, 0] = *cdb else { return None };
        Some(match (command, span) {
            (0x01, 0) => self.enter(drive, data),
            (0x02, _) => self.set_span(drive, span, data),
            (0x03, 0) => self.poll(drive, data),
            (0x0F, 0) => self.leave(drive, data),
            _ => return None,
        })
    }
}
