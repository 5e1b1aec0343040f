//! Plextor's own drives, which count what the host reads.

use discgauge_disc::Kind;
use discgauge_scsi::Data;

use super::Persona;
use crate::counts::*;
use crate::dice::Dice;
use crate::drive::Drive;
use crate::wire::*;

/// Where a mode's reply keeps its counters.
type Mode = &'static [(usize, Counter)];

const CD: Mode = &[(10, C1), (12, E31), (14, E21), (16, E11), (20, E32), (22, E22), (24, E12)];
const DVD_SUM_8: Mode = &[(16, POF), (36, PIE)];
const DVD_BURST: Mode = &[(16, POF), (36, PIE), (40, POE)];
const DVD_PIF: Mode = &[(36, PIF)];
const DVD_BLOCK: Mode = &[(16, POF), (20, PIE), (24, POE), (36, PIF), (40, POF)];

#[derive(Debug, Default)]
pub(super) struct Plextor {
    mode: Mode,
    /// The code that the host was last given, and must return.
    code: Option<[u8; 16]>,
    unlocked: bool,
}

impl Plextor {
    fn give_code(&mut self, drive: &Drive, data: Data<'_>) -> Answer {
        let buffer = data.sized(&[16])?;
        let mut dice = Dice::new(drive.clock.now(), 0);
        Ok(send(buffer, self.code.insert(std::array::from_fn(|_| dice.next() as u8))))
    }

    fn check_code(&mut self, data: Data<'_>) -> Answer {
        let returned = data.payload(16)?;
        require(self.code.ok_or(OUT_OF_SEQUENCE)? == returned, BAD_PARAMETER)?;
        self.unlocked = true;
        Ok(returned.len())
    }

    fn start(&mut self, drive: &mut Drive, kind: Kind, mode: Mode, data: Data<'_>) -> Answer {
        data.none()?;
        require(self.unlocked || !drive.spec.drive.locked, BAD_OPCODE)?;
        drive.ready()?;
        require(drive.kind == kind, BAD_FIELD)?;
        require(!drive.scan_mode, OUT_OF_SEQUENCE)?;
        (drive.scan_mode, self.mode) = (true, mode);
        drive.clear_tally();
        Ok(0)
    }

    fn poll(&self, drive: &mut Drive, kind: Kind, data: Data<'_>) -> Answer {
        let (size, width) = if kind == Kind::Cd { (26, 2) } else { (52, 4) };
        let buffer = data.sized(&[size])?;
        drive.ready()?;
        require(drive.kind == kind, BAD_FIELD)?;
        require(drive.scan_mode, OUT_OF_SEQUENCE)?;
        let counts = drive.clear_tally();
        let mut reply = [0; 52];
        reply[1] = size as u8 - 2;
        if kind == Kind::Cd {
            reply[2..6].copy_from_slice(&[1, 1, 0, 75]);
            put(&mut reply[6..10], drive.position.0);
        } else {
            put(&mut reply[6..10], drive.layout().psn(drive.position));
        }
        for &(at, counter) in self.mode {
            put(&mut reply[at..at + width], counts[counter]);
        }
        Ok(drive.report(buffer, &reply[..size]))
    }
}

impl Persona for Plextor {
    fn opcodes(&self) -> &'static [u8] {
        &[0xEA]
    }

    fn execute(&mut self, drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Option<Answer> {
        let protected = drive.spec.drive.locked;
        Some(match *cdb {
            [0xD4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 16, 0] if protected => self.give_code(drive, data),
            [0xD5, 1, 1, 0, 0, 0, 0, 0, 0, 0, 16, 0] if protected => self.check_code(data),
            [0xEA, 0x15, 0, each, 0, 0, 0, 0, blocks, test, 0, 0] => {
                let (kind, mode) = match (each, blocks, test) {
                    (1, 0, 0x00 | 0x02) => (Kind::Cd, CD),
                    (0, 8, 0x10) => (Kind::Dvd, DVD_SUM_8),
                    (0, 8, 0x11) => (Kind::Dvd, DVD_BURST),
                    (0, 1, 0x12) => (Kind::Dvd, DVD_PIF),
                    (1, 1, 0x12) => (Kind::Dvd, DVD_BLOCK),
                    _ => return None,
                };
                self.start(drive, kind, mode, data)
            }
            [0xEA, 0x16, 1, 0, 0, 0, 0, 0, 0, 0, 26, 0] => self.poll(drive, Kind::Cd, data),
            [0xEA, 0x16, 0 | 1, 0, 0, 0, 0, 0, 0, 0, 52, 0] => self.poll(drive, Kind::Dvd, data),
            [0xEA, 0x17, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0] => data.none().map(|()| {
                drive.scan_mode = false;
                0
            }),
            _ => return None,
        })
    }
}
