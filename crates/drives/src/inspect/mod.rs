//! Finds out what the drive is and what disc it holds, by standard commands alone.

mod recorded;
mod shape;

use std::time::Duration;

use discgauge_disc::{Extent, Geometry, Medium};
use discgauge_metrics::Assumption;
use discgauge_scsi::mmc::{self, Abilities, Inquiry, Profile, optional};
use discgauge_scsi::{Condition, Error, Link, Transport};

use crate::deck::Reader;

/// A drive reports each change of disc or reset once, and a few may be queued.
const MOST_ATTENTIONS: u32 = 8;

/// Why there is no disc to work on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DiscError {
    /// The tray is empty or open.
    #[error("there is no disc in the drive. Put one in and close the tray")]
    NoDisc,
    /// Nothing is recorded.
    #[error("the {0} is blank, so it has no errors to measure. Record it first")]
    Blank(Medium),
    /// The drive names a profile that is no CD, DVD or BD.
    #[error("the disc has profile {0:#06x}, which is no CD, DVD or BD. Use another disc")]
    Unknown(u16),
    /// The drive's replies about the disc do not fit together.
    #[error("the drive does not tell {0}. Try the disc in another drive")]
    Undescribed(&'static str),
    /// A command failed.
    #[error("cannot identify the disc: {0}. Check the disc and the drive's cable, and try again")]
    Command(Error),
}

impl From<Error> for DiscError {
    fn from(error: Error) -> Self {
        if error.condition() == Some(Condition::NoDisc) {
            Self::NoDisc
        } else {
            Self::Command(error)
        }
    }
}

/// A disc, as it describes itself.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Disc {
    /// Its format and layers.
    pub geometry: Geometry,
    /// The areas that hold data, in address order.
    pub recorded: Vec<Extent>,
    /// The maker's code of a recordable.
    pub maker_id: Option<String>,
    /// A checksum of the sectors where file systems keep their names and dates, if they read.
    pub fingerprint: Option<u32>,
    /// What the geometry and the recorded areas rest on.
    pub assumptions: Vec<Assumption>,
}

/// A drive that has said what it is.
pub struct Drive {
    pub(crate) link: Link,
    pub(crate) reader: Reader,
    /// Vendor, product and firmware.
    pub inquiry: Inquiry,
    /// The serial number, if the drive tells it.
    pub serial: Option<String>,
}

impl Drive {
    /// Asks whatever is behind `transport` what it is.
    pub fn identify(transport: Box<dyn Transport>) -> Result<Self, Error> {
        let mut link = Link::new(transport);
        let inquiry = mmc::inquiry(&mut link)?;
        let serial = if inquiry.is_optical() { settled(&mut link, mmc::serial)? } else { None };
        Ok(Self { link, reader: Reader::default(), inquiry, serial })
    }

    /// Asks what disc is in the drive.
    pub fn disc(&mut self) -> Result<Disc, DiscError> {
        settled(&mut self.link, mmc::test_unit_ready)?;
        let medium = medium_of(mmc::profile(&mut self.link)?)?;
        let mut assumptions = Vec::new();
        let layout = recorded::survey(self, medium, &mut assumptions)?;
        let (geometry, maker_id) =
            shape::survey(&mut self.link, medium, &layout, &mut assumptions)?;
        let fingerprint = self.fingerprint(medium, &layout.areas)?;
        Ok(Disc { geometry, recorded: layout.areas, maker_id, fingerprint, assumptions })
    }

    /// Opens the tray.
    pub fn eject(&mut self) -> Result<(), Error> {
        // The system may have locked it on its own account.
        optional(settled(&mut self.link, |link| mmc::lock_tray(link, false))).ok();
        mmc::eject(&mut self.link)
    }

    pub(crate) fn has_c2_pointers(&mut self) -> Result<bool, Error> {
        let page = optional(mmc::capabilities(&mut self.link))?;
        Ok(page.is_some_and(|page| page.abilities.contains(Abilities::C2_POINTERS)))
    }

    /// ISO 9660 describes its volume from sector 16, and UDF from sector 32.
    fn fingerprint(&mut self, medium: Medium, areas: &[Extent]) -> Result<Option<u32>, Error> {
        let mut checksum = crc32fast::Hasher::new();
        let area = areas[areas.len() - 1];
        let descriptors = Extent::new(area.first_lba + 16, 24).overlap(area);
        for piece in descriptors.pieces(8) {
            match self.reader.content(&mut self.link, medium.kind(), piece) {
                Ok(sectors) => checksum.update(sectors),
                Err(error) if error.is_fatal() => return Err(error),
                Err(_) => return Ok(None),
            }
        }
        Ok((!descriptors.is_empty()).then(|| checksum.finalize()))
    }
}

/// Runs `command` until the drive has no more changes to report.
pub(crate) fn settled<T>(
    link: &mut Link,
    mut command: impl FnMut(&mut Link) -> Result<T, Error>,
) -> Result<T, Error> {
    const UNIT_ATTENTION: u8 = 6;
    for _ in 0..MOST_ATTENTIONS {
        match command(link) {
            Err(Error::Sense(sense)) if sense.key == UNIT_ATTENTION => {
                link.pause(Duration::from_millis(20))
            }
            other => return other,
        }
    }
    command(link)
}

fn medium_of(Profile(profile): Profile) -> Result<Medium, DiscError> {
    Ok(match profile {
        0x00 => return Err(DiscError::NoDisc),
        0x08 => Medium::CdRom,
        0x09 => Medium::CdR,
        0x0A => Medium::CdRw,
        0x10 => Medium::DvdRom,
        0x11 | 0x15 | 0x16 => Medium::DvdR,
        0x12 => Medium::DvdRam,
        0x13 | 0x14 => Medium::DvdRw,
        0x1A | 0x2A => Medium::DvdPlusRw,
        0x1B | 0x2B => Medium::DvdPlusR,
        0x40 => Medium::BdRom,
        0x41 | 0x42 => Medium::BdR,
        0x43 => Medium::BdRe,
        _ => return Err(DiscError::Unknown(profile)),
    })
}
