//! Plain reading: which sectors come, how fast, and on CD with how many C2 pointers.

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
    let (mut flagged, mut failed) = (0, Vec::new());
    let mut count = |reply: Result<&[u8], Extent>, failed: &mut Vec<Extent>| match reply {
        Ok(sectors) => {
            let sectors = sectors.chunks_exact(mode.sector_bytes());
            let pointers = sectors.filter_map(|sector| sector.get(CD_SECTOR_BYTES..)).flatten();
            flagged += pointers.map(|byte| byte.count_ones()).sum::<u32>();
        }
        Err(piece) => failed.push(piece),
    };
    let mut trouble = deck.read_through(mode, span, &mut |reply| count(reply, &mut failed))?;
    // A DVD or BD loses whole blocks, but a CD single sectors.
    if deck.kind() == Kind::Cd && trouble.take().is_some() {
        for sector in std::mem::take(&mut failed).into_iter().flat_map(|piece| piece.pieces(1)) {
            trouble = trouble
                .or(deck.read_through(mode, sector, &mut |reply| count(reply, &mut failed))?);
        }
    }
    let damaged = trouble.as_ref().and_then(Error::condition) == Some(Condition::Unreadable);
    let unreadable = if damaged { failed.iter().map(|piece| piece.sectors).sum() } else { 0 };
    let pointers = (mode == ReadMode::RawCdWithC2).then_some(("c2_pointer_bytes", flagged));
    let counters: Counters =
        [("unreadable_sectors", unreadable)].into_iter().chain(pointers).collect();
    Ok(Reply::after_reading(span, counters, trouble))
}
