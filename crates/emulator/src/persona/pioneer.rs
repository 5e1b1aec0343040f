//! Pioneer: the host requests each span through a buffer, then fetches its counts.

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_scsi::Data;

use super::Persona;
use crate::counts::{Counts, FIRST, SECOND};
use crate::drive::{Drive, Mover};
use crate::wire::*;

#[derive(Debug, Default)]
pub(super) struct Pioneer {
    /// Without a SEEK, every count is 0.
    sought: bool,
    result: Option<Counts>,
}

impl Pioneer {
    fn request(&mut self, drive: &mut Drive, data: Data<'_>) -> Answer {
        let payload = data.payload(32)?;
        self.result = None;
        if !drive.has_disc() {
            self.result = Some(Counts::default());
            return Ok(payload.len());
        }
        drive.ready_to_measure()?;
        let [address, sectors, units] = [4, 8, 12].map(|at| get(&payload[at..at + 3]));
        let (base, own_units) = match drive.kind {
            Kind::Cd => (0x6000, sectors),
            _ => (0x03_0000, sectors.div_ceil(16)),
        };
        let mut unused = [2, 3, 7, 11].into_iter().chain(15..32);
        let well_formed = payload[..2] == [0xFF, 1] && unused.all(|at| payload[at] == 0);
        require(well_formed && sectors > 0 && units == own_units, BAD_PARAMETER)?;
        let span = Extent::new(Lba(address.checked_sub(base).ok_or(BAD_PARAMETER)?), sectors);
        require(span.end() <= drive.layout().capacity(), OUT_OF_RANGE)?;
        drive.pass(span, Mover::Host)?;
        self.result = Some(if self.sought { drive.decode(span) } else { Counts::default() });
        Ok(payload.len())
    }

    fn fetch(&mut self, drive: &mut Drive, data: Data<'_>) -> Answer {
        let buffer = data.sized(&[32])?;
        let counts = self.result.take().ok_or(OUT_OF_SEQUENCE)?;
        // Nobody knows what the two DVD numbers are. QPxTool takes their difference for PIE.
        let extra = if drive.kind == Kind::Cd { 0 } else { counts[SECOND] };
        let mut reply = [0; 32];
        put(&mut reply[5..7], counts[SECOND]);
        put(&mut reply[13..15], counts[FIRST] + extra);
        Ok(drive.report(buffer, &reply))
    }
}

impl Persona for Pioneer {
    fn opcodes(&self) -> &'static [u8] {
        &[0x3B, 0x3C]
    }

    fn execute(&mut self, drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Option<Answer> {
        Some(match *cdb {
            // No BD payload is public, so whatever a host sends there is a guess.
            [0x3B, ..] if drive.kind == Kind::Bd && drive.has_disc() => return None,
            [0x3B, 2, 0xE1, 0, 0, 0, 0, 0, 32, 0, 0, 0] => self.request(drive, data),
            [0x3C, 2, 0xE1, 0, 0, 0, 0, 0, 32, 0, 0, 0] => self.fetch(drive, data),
            [0x3C, 2, 0xF4, 0, 0, 0, 0, 1, 0, 0, 0, 0] => {
                let mut features = [0; 256];
                features[4] = drive.spec.drive.pure_read.into();
                features[9] = features[4];
                data.sized(&[256]).map(|buffer| send(buffer, &features))
            }
            _ => return None,
        })
    }

    fn seek(&mut self, drive: &mut Drive, target: Lba) {
        self.sought = true;
        drive.seek(target);
    }
}
