//! The drive as a transport: takes each command to whatever answers it.

use std::time::Duration;

use discgauge_disc::Lba;
use discgauge_scsi::{Data, HostFault, Outcome, Transport};

use crate::drive::Drive;
use crate::fault::FaultKind;
use crate::persona::{self, Persona};
use crate::wire::{self, Answer, BAD_FIELD, BAD_OPCODE, Packet, require};
use crate::{Observer, Spec, SpecError, mmc};

const EPERM: i32 = 1;

/// A drive with a disc in it, as a [`Spec`] describes them.
#[derive(Debug)]
pub struct Emulator {
    drive: Drive,
    persona: Box<dyn Persona>,
    observer: Observer,
}

impl Emulator {
    /// Builds the drive and its disc.
    pub fn new(spec: &Spec) -> Result<Self, SpecError> {
        let mut drive = Drive::new(spec)?;
        let observer = Observer::new(drive.truth.clone());
        Ok(Self { persona: persona::new(&mut drive), drive, observer })
    }

    /// A view of the truth and the drive's state that outlives a move of the emulator.
    pub fn observer(&self) -> Observer {
        self.observer.clone()
    }

    fn answer(&mut self, cdb: &[u8], mut data: Data<'_>) -> Answer {
        let drive = &mut self.drive;
        let mut packet = Packet::default();
        wire::send(&mut packet, cdb);
        if drive.unplugged {
            return Err(Outcome::TransportFault(HostFault::Gone));
        }
        if drive.faults.holds(FaultKind::Eperm, Lba(0)).is_some() && is_filtered(packet[0]) {
            return Err(Outcome::OsFault(EPERM));
        }
        if !mmc::ignores_attention(&packet)
            && let Some(attention) = drive.attention.take()
        {
            return Err(attention);
        }
        if has_possible_length(cdb) {
            if let Some(answer) = self.persona.execute(drive, &packet, data.reborrow()) {
                return answer;
            }
            if let Some(answer) = mmc::execute(drive, self.persona.as_mut(), &packet, data) {
                return answer;
            }
        }
        self.observer.note_foreign(cdb);
        require(self.persona.opcodes().contains(&packet[0]) || mmc::knows(packet[0]), BAD_OPCODE)?;
        Err(BAD_FIELD)
    }
}

impl Transport for Emulator {
    fn execute(&mut self, cdb: &[u8], data: Data<'_>) -> Outcome {
        let answer = self.answer(cdb, data);
        if self.drive.was_reset {
            self.drive.was_reset = false;
            self.persona = persona::new(&mut self.drive);
        }
        self.observer.publish(&self.drive);
        answer.map_or_else(|failure| failure, |received| Outcome::Good { received })
    }

    fn now(&self) -> Duration {
        Duration::from_nanos(self.drive.clock.now())
    }

    fn pause(&mut self, time: Duration) {
        self.drive.clock.idle(time);
    }
}

/// A CDB has the length of its opcode's group, or is padded to an ATAPI packet. Vendor opcodes
/// have no group, and qscan leaves out their last zeros.
fn has_possible_length(cdb: &[u8]) -> bool {
    matches!(
        (cdb.len(), cdb.first()),
        (12, _) | (6, Some(0x00..=0x1F | 0xF8)) | (10, Some(0x20..=0x7F)) | (10 | 11, Some(0xC0..))
    )
}

/// Whether Linux refuses the opcode on a writable sr node, without CAP_SYS_RAWIO.
fn is_filtered(opcode: u8) -> bool {
    matches!(opcode, 0x3B | 0x78 | 0xC0..) && opcode != 0xEA
}
