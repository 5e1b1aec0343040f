//! `DF`: Lite-On's old set, which counts what the host reads from a CD.

use discgauge_scsi::Data;

use super::Persona;
use crate::counts::{C1, Counts, E22, E32};
use crate::drive::Drive;
use crate::wire::*;

/// Byte 4 of the four `DF A0` commands that complete the start.
const SET_UP: [u8; 4] = [2, 0, 4, 2];

#[derive(Clone, Copy, Debug)]
enum Command {
    Start,
    SetUp(u8),
    Latch,
    Fetch,
    Clear,
    Stop,
}

#[derive(Debug, Default)]
pub(super) struct LiteonOld {
    /// How many of [`SET_UP`] have come.
    steps: usize,
    latched: Counts,
}

impl LiteonOld {
    fn run(&mut self, drive: &mut Drive, command: Command, data: Data<'_>) -> Answer {
        let buffer = data.sized(&[256])?;
        let mut reply = [0; 256];
        if !matches!(command, Command::Stop) {
            drive.ready_to_measure()?;
        }
        match command {
            Command::Start => (drive.scan_mode, self.steps) = (true, 0),
            Command::Stop => drive.scan_mode = false,
            _ if !drive.scan_mode => return Err(OUT_OF_SEQUENCE),
            Command::SetUp(step) if SET_UP.get(self.steps) == Some(&step) => self.steps += 1,
            Command::SetUp(_) => return Err(OUT_OF_SEQUENCE),
            _ if self.steps < SET_UP.len() => return Err(OUT_OF_SEQUENCE),
            Command::Latch => self.latched = drive.tally(),
            Command::Clear => _ = drive.clear_tally(),
            Command::Fetch => {
                put(&mut reply[0..2], self.latched[C1]);
                put(&mut reply[2..4], self.latched[E22]);
                put(&mut reply[4..5], self.latched[E32]);
                return Ok(drive.report(buffer, &reply));
            }
        }
        Ok(send(buffer, &reply))
    }
}

impl Persona for LiteonOld {
    fn opcodes(&self) -> &'static [u8] {
        &[0xDF]
    }

    fn execute(&mut self, drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Option<Answer> {
        let command = match *cdb.strip_suffix(&[0; 7])? {
            [0xDF, 0xA3, 0, 0, 0] => Command::Start,
            [0xDF, 0xA0, 0, 0, step @ (0 | 2 | 4)] => Command::SetUp(step),
            [0xDF, 0x82, 9, 0, 0] => Command::Latch,
            [0xDF, 0x82, 5, 0, 0] => Command::Fetch,
            [0xDF, 0x97, 0, 0, 0] => Command::Clear,
            [0xDF, 0xA3, 1, 0, 0] => Command::Stop,
            _ => return None,
        };
        Some(self.run(drive, command, data))
    }
}
