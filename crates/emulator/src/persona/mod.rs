//! The vendor commands of each family.

mod asus;
mod benq;
mod benq_rom;
mod liteon;
mod liteon_old;
mod nec;
mod pioneer;
mod plextor;

use std::fmt::Debug;

use discgauge_disc::Lba;
use discgauge_scsi::Data;

use crate::drive::Drive;
use crate::family::Family;
use crate::wire::{Answer, Packet};

/// The firmware of one family.
pub(crate) trait Persona: Debug + Send {
    /// The opcodes that it adds to the standard ones.
    fn opcodes(&self) -> &'static [u8];

    /// Answers `cdb`; `None` unless it is, byte for byte, one of the family's own.
    fn execute(&mut self, drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Option<Answer>;

    /// Follows a SEEK.
    fn seek(&mut self, drive: &mut Drive, target: Lba) {
        drive.seek(target);
    }
}

/// The firmware as it is after power-on.
pub(crate) fn new(drive: &mut Drive) -> Box<dyn Persona> {
    match drive.family {
        Family::Liteon | Family::LgVariant | Family::LgTestMode | Family::Tsst => {
            Box::new(liteon::Liteon::new(drive))
        }
        Family::LiteonOld => Box::<liteon_old::LiteonOld>::default(),
        Family::Nec => Box::<nec::Nec>::default(),
        Family::Pioneer => Box::<pioneer::Pioneer>::default(),
        Family::Benq => Box::<benq::Benq>::default(),
        Family::BenqRom => Box::<benq_rom::BenqRom>::default(),
        Family::Asus => Box::<asus::Asus>::default(),
        Family::Plextor => Box::<plextor::Plextor>::default(),
        Family::None => Box::new(Plain),
    }
}

/// A drive with the standard commands only.
#[derive(Debug)]
struct Plain;

impl Persona for Plain {
    fn opcodes(&self) -> &'static [u8] {
        &[]
    }

    fn execute(&mut self, _: &mut Drive, _: &Packet, _: Data<'_>) -> Option<Answer> {
        None
    }
}
