//! The vendor protocols, a module each.

mod asus;
mod benq;
mod benq_rom;
mod liteon;
mod liteon_old;
mod nec;
mod pioneer;
mod plextor;
mod read_test;

use byteorder::{BE, ByteOrder};
use discgauge_disc::{Kind, Lba};
use discgauge_metrics::{Assumption, Counters};
use discgauge_scsi::Error;

use crate::Family;
pub(crate) use liteon::TEST_MODE;

/// The families that come with discgauge.
pub static ALL: &[&dyn Family] = &[
    &liteon::Mediatek::LiteOn,
    &liteon_old::LiteOnOld,
    &liteon::Mediatek::LgVariant,
    &liteon::Mediatek::Tsst,
    &plextor::Plextor::OneBlock,
    &plextor::Plextor::Sum8,
    &nec::Nec,
    &pioneer::Pioneer,
    &benq::Benq,
    &benq_rom::BenqRom,
    &asus::Asus,
];

/// Plain reading, which any drive can do. It gives no ECMA-396 figure.
pub static READ_TEST: &dyn Family = &read_test::ReadTest;

const NOT_DOCUMENTED: &str = "no counter command is documented for this kind of disc";

const MSF_OFFSET: &[Assumption] = &[Assumption::new(
    "msf_includes_lead_in",
    "The time that the drive reports counts from 2 seconds before LBA 0.",
)];

/// The big-endian 16-bit counters at the given offsets.
fn words<const N: usize>(reply: &[u8], layout: [(&'static str, usize); N]) -> Counters {
    layout.map(|(name, at)| (name, BE::read_u16(&reply[at..]))).into()
}

/// The usual names of the two counters in a polled reply.
const fn pair(kind: Kind) -> [&'static str; 2] {
    match kind {
        Kind::Cd => ["c1", "e22"],
        Kind::Dvd | Kind::DvdRam => ["pie", "pif"],
        Kind::Bd => ["ldc", "bis"],
    }
}

/// Binary minute, second and frame in the first three of `bytes`.
fn msf(bytes: &[u8]) -> Result<Lba, Error> {
    Lba::from_msf([bytes[0], bytes[1], bytes[2]]).ok_or(Error::Malformed("address"))
}

/// The address that starts a Lite-On or NEC reply: a time on CD, else an LBA.
fn leading_address(kind: Kind, reply: &[u8]) -> Result<Lba, Error> {
    if kind == Kind::Cd { msf(&reply[1..]) } else { Ok(Lba(BE::read_u32(reply))) }
}
