//! A drive with a known disc in it: what a family works with.

use std::cmp::Reverse;

use discgauge_disc::{Extent, Geometry, Kind, Lba, Speed};
use discgauge_scsi::mmc::{self, ReadMode};
use discgauge_scsi::{Condition, Error, Link};

use crate::Quirks;

/// How far from the latest read a drive's cache is taken to reach.
const CACHE_SECTORS: u32 = 4096;

/// What a plain read found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Readback {
    /// Every sector came.
    Readable,
    /// Some of these sectors are damaged; later ones were not tried.
    Unreadable(Extent),
    /// The drive refused for another reason, which is no sign of damage.
    Refused(Error),
}

/// The link to a drive, and what is known of the drive and its disc.
pub struct Deck {
    /// The way to the drive.
    pub link: Link,
    /// The disc.
    pub geometry: Geometry,
    /// The speed to scan at.
    pub speed: Speed,
    /// What the drive table says of this model.
    pub quirks: Quirks,
    /// The drive gives C2 pointers.
    pub c2_pointers: bool,
    pub(crate) reader: Reader,
}

impl Deck {
    /// The kind of disc.
    pub fn kind(&self) -> Kind {
        self.geometry.kind()
    }

    /// Moves the head.
    pub fn seek(&mut self, to: Lba) -> Result<(), Error> {
        mmc::seek(&mut self.link, to.0)
    }

    /// Reads all of `span` so that the drive decodes it, showing each reply to `visit`.
    ///
    /// It carries on after a failed read and gives the first failure; a fatal one is an error.
    pub fn read_through(
        &mut self,
        mode: ReadMode,
        span: Extent,
        visit: &mut impl FnMut(Result<&[u8], Extent>),
    ) -> Result<Option<Error>, Error> {
        let mut trouble = None;
        for piece in span.pieces(mode.sectors_per_command()) {
            match self.reader.read(&mut self.link, mode, piece) {
                Ok(sectors) => visit(Ok(sectors)),
                // One command must not span audio and data.
                Err(error)
                    if error.condition() == Some(Condition::WrongMode) && piece.sectors > 1 =>
                {
                    for sector in piece.pieces(1) {
                        trouble = trouble.or(self.read_through(mode, sector, visit)?);
                    }
                }
                Err(error @ Error::Sense(_)) if !error.is_fatal() => {
                    visit(Err(piece));
                    trouble = trouble.or(Some(error));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(trouble)
    }

    /// Reads `extent` as any program would.
    pub fn read_back(&mut self, extent: Extent) -> Result<Readback, Error> {
        self.reader.read_back(&mut self.link, self.geometry.kind(), extent)
    }

    /// Reads up to 15 sectors as any program would.
    pub(crate) fn read_plainly(&mut self, piece: Extent) -> Result<(), Error> {
        self.reader.content(&mut self.link, self.geometry.kind(), piece).map(drop)
    }

    /// Makes sure that `next` comes from the disc: a cached sector is not decoded again, and
    /// would count as free of errors.
    pub(crate) fn evict(&mut self, next: Lba, recorded: &[Extent]) -> Result<(), Error> {
        let cached = self.reader.latest;
        if cached.is_none_or(|read| read.0.abs_diff(next.0) >= CACHE_SECTORS) {
            return Ok(());
        }
        let mut ends = [recorded[0].first_lba, recorded[recorded.len() - 1].last()];
        ends.sort_by_key(|end| Reverse(end.0.abs_diff(next.0)));
        let mut evicted = Ok(());
        for far in ends {
            // A read that the drive refused has left the cache as it was.
            let Readback::Refused(error) = self.read_back(Extent::new(far, 1))? else {
                return Ok(());
            };
            self.reader.latest = cached;
            let for_good =
                matches!(error.condition(), Some(Condition::Protected | Condition::EndOfData));
            evicted = Err(error);
            if !for_good {
                break;
            }
        }
        evicted
    }
}

/// Fetches sectors into one buffer, and remembers where.
#[derive(Default)]
pub(crate) struct Reader {
    buffer: Vec<u8>,
    latest: Option<Lba>,
}

impl Reader {
    fn read(&mut self, link: &mut Link, mode: ReadMode, piece: Extent) -> Result<&[u8], Error> {
        self.buffer.resize(piece.sectors as usize * mode.sector_bytes(), 0);
        self.latest = Some(piece.first_lba);
        mmc::read(link, mode, piece.first_lba.0, &mut self.buffer)?;
        Ok(&self.buffer)
    }

    /// The user data of up to 15 sectors, or the samples of CD audio.
    pub fn content(&mut self, link: &mut Link, kind: Kind, piece: Extent) -> Result<&[u8], Error> {
        use Condition::{Unsupported, WrongMode};
        match self.read(link, ReadMode::Data, piece).map(drop) {
            Err(error)
                if kind == Kind::Cd
                    && matches!(error.condition(), Some(WrongMode | Unsupported)) =>
            {
                self.read(link, ReadMode::RawCd, piece)
            }
            read => read.map(|()| &self.buffer[..]),
        }
    }

    pub fn read_back(
        &mut self,
        link: &mut Link,
        kind: Kind,
        extent: Extent,
    ) -> Result<Readback, Error> {
        let mode = if kind == Kind::Cd { ReadMode::RawCd } else { ReadMode::Data };
        for piece in extent.pieces(mode.sectors_per_command()) {
            let Err(error) = self.content(link, kind, piece) else { continue };
            match error.condition() {
                Some(Condition::Unreadable | Condition::Servo) => {
                    return Ok(Readback::Unreadable(piece));
                }
                Some(Condition::WrongMode) if piece.sectors > 1 => {
                    for sector in piece.pieces(1) {
                        match self.read_back(link, kind, sector)? {
                            Readback::Readable => {}
                            other => return Ok(other),
                        }
                    }
                }
                _ if error.is_fatal() => return Err(error),
                _ => return Ok(Readback::Refused(error)),
            }
        }
        Ok(Readback::Readable)
    }
}
