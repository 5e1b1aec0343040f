//! `F3 0E`: Lite-On and MediaTek, with the dialects of LG and TSST.

use discgauge_disc::{Kind, Lba};
use discgauge_scsi::Data;

use super::Persona;
use crate::drive::Drive;
use crate::family::Family;
use crate::head::Head;
use crate::wire::*;

#[derive(Debug)]
pub(super) struct Liteon {
    head: Head,
    /// LG's other BD poll works only after an ordinary one.
    polled: bool,
}

impl Liteon {
    pub fn new(drive: &mut Drive) -> Self {
        Self { head: Head::new(drive), polled: false }
    }

    fn poll(&mut self, drive: &mut Drive, span: u8, data: Data<'_>) -> Answer {
        require(drive.family != Family::LgTestMode || drive.test_mode, BAD_OPCODE)?;
        drive.ready_to_measure()?;
        // Debian's qscan asks a Lite-On for 10 bytes, later versions for 16.
        let (own_span, sizes): (u8, &[usize]) = match (drive.family, drive.kind) {
            (Family::Tsst, Kind::Cd) => (75, &[8]),
            (Family::Tsst, _) => (16, &[10]),
            (_, Kind::Dvd | Kind::DvdRam) => (16, &[16, 10]),
            (_, Kind::Cd | Kind::Bd) => (0, &[16, 10]),
        };
        require(span == own_span, BAD_FIELD)?;
        let buffer = data.sized(sizes)?;
        self.polled = true;

        let sample = self.head.poll(drive, 1)?;
        let cd = drive.kind == Kind::Cd;
        let in_msf = cd && matches!(drive.family, Family::Liteon | Family::LgTestMode);
        let mut reply =
            sample.reply(if in_msf { msf(sample.address) } else { sample.address.0.to_be_bytes() });
        if cd && drive.family == Family::LgVariant {
            reply[4..8].rotate_left(2);
        }
        Ok(drive.report(buffer, &reply))
    }
}

impl Persona for Liteon {
    fn opcodes(&self) -> &'static [u8] {
        &[0xF3]
    }

    fn execute(&mut self, drive: &mut Drive, cdb: &Packet, data: Data<'_>) -> Option<Answer> {
        Some(match (drive.family, *cdb) {
            (_, [0xF3, 0x0E, 0, 0, 0, 0, 0, 0, span @ (0 | 16), 0, 0, 0])
            | (Family::Tsst, [0xF3, 0x0E, 0, 0, 0, 0, 0, 0, span @ 75, 0, 0, 0]) => {
                self.poll(drive, span, data)
            }
            (Family::LgVariant, [0xF3, 0x01, 0, 0, 0, 0, 0, 0, 0, 0x42, 0, 0]) => {
                require(drive.kind == Kind::Bd, BAD_FIELD)
                    .and(require(self.polled, OUT_OF_SEQUENCE))
                    .and_then(|()| self.poll(drive, 0, data))
            }
            (Family::LgTestMode, [0xF8, 0x0F, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]) => {
                data.none().map(|()| {
                    drive.test_mode = !drive.test_mode;
                    0
                })
            }
            _ => return None,
        })
    }

    fn seek(&mut self, drive: &mut Drive, target: Lba) {
        self.head.seek(drive, target);
    }
}
