//! BenQ writers: messages to and from the Philips chipset.

use discgauge_disc::{Kind, Lba, Psn};
use discgauge_scsi::{Data, Outcome};

use super::Persona;
use crate::counts::*;
use crate::drive::Drive;
use crate::head::Head;
use crate::wire::*;

/// Speed codes, and the speeds that they stand for.
const CD_SPEEDS: [(u8, u32); 11] = [
    (0x00, 8),
    (0x01, 12),
    (0x06, 24),
    (0x08, 32),
    (0x09, 40),
    (0x0B, 48),
    (0x10, 8),
    (0x12, 12),
    (0x13, 16),
    (0x14, 24),
    (0x15, 32),
];
const DVD_SPEEDS: [(u8, u32); 10] =
    [(2, 4), (4, 6), (5, 8), (8, 12), (10, 16), (12, 1), (13, 2), (14, 4), (15, 6), (16, 8)];

/// Every so many fetches find no sample ready.
const NOT_READY_EVERY: u32 = 50;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    #[default]
    Entered,
    SpeedSet,
    Prepared,
    Running,
}

/// What the last message left for the host to collect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Owed {
    Ack,
    Sample,
}

#[derive(Debug, Default)]
pub(super) struct Benq {
    head: Head,
    stage: Stage,
    owed: Option<Owed>,
    fetches: u32,
    /// The speed that Exit goes back to.
    speed_outside: u32,
}

impl Benq {
    fn switch(&mut self, drive: &mut Drive, on: bool, data: Data<'_>) -> Answer {
        data.none()?;
        if on {
            drive.ready_to_measure()?;
        }
        if drive.scan_mode {
            drive.speed = self.speed_outside;
        }
        (drive.scan_mode, self.speed_outside) = (on, drive.speed);
        (self.stage, self.owed) = (Stage::Entered, None);
        Ok(0)
    }

    fn receive(&mut self, drive: &mut Drive, size: u8, data: Data<'_>) -> Answer {
        let message = data.payload(size.into())?;
        require(drive.scan_mode && self.owed != Some(Owed::Ack), OUT_OF_SEQUENCE)?;
        let reached = |stage| require(self.stage >= stage, OUT_OF_SEQUENCE);
        (self.stage, self.owed) = match *message {
            [0xD2, 0x0A, code, 0] => {
                let speeds = if drive.kind == Kind::Cd { &CD_SPEEDS[..] } else { &DVD_SPEEDS };
                drive.speed = speeds.iter().find(|known| known.0 == code).ok_or(BAD_PARAMETER)?.1;
                (Stage::SpeedSet, Some(Owed::Ack))
            }
            [0xC8, 0x99, 0x79, 0, 0, 0, 0, 0, 0, 0] => {
                reached(Stage::SpeedSet)?;
                (Stage::Prepared, Some(Owed::Ack))
            }
            [0xD4, 0x91, 0, 0, 0, 0, 0, 0, 0, 0] => {
                (self.stage.min(Stage::Prepared), Some(Owed::Ack))
            }
            [0xD4, 0x91, a, b, c, 0] => {
                reached(Stage::Prepared)?;
                let target = target(drive, [a, b, c])?;
                self.head.seek(drive, target);
                (Stage::Running, Some(Owed::Ack))
            }
            [0xC1, 0x9A, 0, 0] => {
                reached(Stage::Running)?;
                (Stage::Running, Some(Owed::Sample))
            }
            _ => return Err(BAD_PARAMETER),
        };
        Ok(message.len())
    }

    fn acknowledge(&mut self, data: Data<'_>) -> Answer {
        let buffer = data.sized(&[2])?;
        self.owed.take_if(|owed| *owed == Owed::Ack).ok_or(OUT_OF_SEQUENCE)?;
        Ok(send(buffer, &[0, 0]))
    }

    fn fetch(&mut self, drive: &mut Drive, data: Data<'_>) -> Answer {
        let buffer = data.sized(&[258])?;
        drive.ready()?;
        require(self.owed == Some(Owed::Sample), OUT_OF_SEQUENCE)?;
        let mut reply = [0; 258];
        self.fetches = (self.fetches + 1) % NOT_READY_EVERY;
        if self.fetches != 0 {
            self.sample(drive, &mut reply)?;
        }
        self.owed = None;
        Ok(drive.report(buffer, &reply))
    }

    fn sample(&mut self, drive: &mut Drive, reply: &mut [u8]) -> Result<(), Outcome> {
        let cd = drive.kind == Kind::Cd;
        let sample = self.head.poll(drive, if cd { 1 } else { 8 })?;
        let counts = sample.counts;
        let mut store = |at: usize, count: u64| put(&mut reply[at..at + 2], count);
        if cd {
            for (at, counter) in [(12, E11), (14, E21), (16, E12), (18, E22), (40, E31), (42, E32)]
            {
                store(at, counts[counter]);
            }
            reply[..4].copy_from_slice(b"\0cdn");
            reply[7..10].copy_from_slice(&sample.address.msf().map(to_bcd));
        } else {
            for (n, rows) in ROWS.into_iter().enumerate() {
                store(12 + 2 * n, counts[rows]);
                // Five registers share the outer code's corrections.
                store(26 + 2 * n, (counts[POE] + n as u64) / 5);
            }
            store(22, counts[PIF]);
            store(56, counts[POF]);
            reply[..4].copy_from_slice(b"\0dvd");
            put(&mut reply[7..10], drive.layout().psn(sample.address));
        }
        Ok(())
    }
}

/// The address that a start message names: a time in BCD, or a physical sector.
fn target(drive: &Drive, address: [u8; 3]) -> Result<Lba, Outcome> {
    let layout = drive.layout();
    let lba = match (drive.kind, address.map(from_bcd), get(&address)) {
        (Kind::Cd, [Some(m), Some(s), Some(f)], _) => Lba::from_msf([m, s, f]),
        (Kind::Cd, ..) => None,
        (.., 0x03_0000) => Some(Lba(0)),
        (.., psn) => layout.geometry.lba_of(Psn(psn), drive.position),
    };
    lba.filter(|&lba| lba < layout.capacity()).ok_or(BAD_PARAMETER)
}

impl Persona for Benq {
    fn opcodes(&self) -> &'static [u8] {
        &[0xF8, 0xF9, 0xFD]
    }

    fn execute(&mut self, drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Option<Answer> {
        Some(match *cdb {
            [0xFD, mode @ (0xF1 | 0xF2), b'B', b'E', b'N', b'Q', 0, 0, 0, 0, 0, 0] => {
                self.switch(drive, mode == 0xF1, data)
            }
            [0xF9, 0, 0, 0, 0, 0, 0, 0, size, 0, 0, 0] => self.receive(drive, size, data),
            [0xF8, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0] => self.acknowledge(data),
            [0xF8, 0, 0, 0, 0, 0, 0, 1, 2, 0, 0, 0] => self.fetch(drive, data),
            _ => return None,
        })
    }
}
