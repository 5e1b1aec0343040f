//! Plain reading: which sectors come, how fast, and on CD with how many C2 pointers.

use std::mem::take;

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::Counters;
use discgauge_scsi::mmc::{CD_SECTOR_BYTES, ReadMode};
use discgauge_scsi::{Command, Condition, Error};

use crate::{Deck, Family, Method, Motion, Poller, Proof, Reply};

pub(super) struct ReadTest;

impl Family for ReadTest {
    fn name(&self) -> &'static str {
        "read-test"
    }

    fn title(&self) -> &'static str {
        "any drive"
    }

    fn sources(&self) -> &'static str {
        "MMC"
    }

    fn commands(&self) -> &'static [Command] {
        &[]
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        let method = Method::new(Motion::HostReads, kind.block_sectors(), Proof::Standard);
        Ok(Method { gives_figure: false, ..method })
    }

    fn start(&self, _: &mut Deck, _: Lba) -> Result<Poller, Error> {
        Ok(Box::new(poll))
    }
}

fn poll(deck: &mut Deck, span: Extent) -> Result<Reply, Error> {
    let mode = match deck.kind() {
        Kind::Cd if deck.c2_pointers => ReadMode::RawCdWithC2,
        Kind::Cd => ReadMode::RawCd,
        _ => ReadMode::Data,
    };
    let mut found = Findings::default();
    let mut trouble = found.read(deck, mode, span)?;
    // A DVD or BD loses whole blocks, but a CD single sectors.
    if deck.kind() == Kind::Cd && trouble.take().is_some() {
        for sector in take(&mut found.failed).into_iter().flat_map(|piece| piece.pieces(1)) {
            trouble = trouble.or(found.read(deck, mode, sector)?);
        }
    }
    // A drive that may mark what it could not repair does not fail the read, so ask again plainly.
    for sector in take(&mut found.marked) {
        match deck.read_plainly(sector) {
            Err(error) if error.is_fatal() => return Err(error),
            Err(error) => {
                found.failed.push(sector);
                trouble.get_or_insert(error);
            }
            Ok(()) => {}
        }
    }
    let damaged = trouble.as_ref().and_then(Error::condition) == Some(Condition::Unreadable);
    let unreadable = if damaged { found.failed.iter().map(|piece| piece.sectors).sum() } else { 0 };
    let pointers = (mode == ReadMode::RawCdWithC2).then_some(("c2_pointer_bytes", found.pointers));
    let counters: Counters =
        [("unreadable_sectors", unreadable)].into_iter().chain(pointers).collect();
    Ok(Reply::after_reading(span, counters, trouble))
}

#[derive(Default)]
struct Findings {
    pointers: u32,
    /// Sectors with a C2 pointer.
    marked: Vec<Extent>,
    failed: Vec<Extent>,
}

impl Findings {
    fn read(
        &mut self,
        deck: &mut Deck,
        mode: ReadMode,
        span: Extent,
    ) -> Result<Option<Error>, Error> {
        let mut next = span.first_lba;
        deck.read_through(mode, span, &mut |reply| match reply {
            Ok(sectors) => {
                for sector in sectors.chunks_exact(mode.sector_bytes()) {
                    let bits = sector.get(CD_SECTOR_BYTES..).unwrap_or_default();
                    let pointers: u32 = bits.iter().map(|byte| byte.count_ones()).sum();
                    self.pointers += pointers;
                    self.marked.extend((pointers > 0).then_some(Extent::new(next, 1)));
                    next = next + 1;
                }
            }
            Err(piece) => {
                self.failed.push(piece);
                next = piece.end();
            }
        })
    }
}
