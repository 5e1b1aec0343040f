//! BenQ DVD-ROM drives: each reply holds four samples, and no address that anyone has decoded.

use std::collections::VecDeque;

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::Assumption;
use discgauge_scsi::{Command, Error};

use super::{NOT_DOCUMENTED, pair, words};
use crate::{Deck, Family, Method, Motion, Poller, Proof, Reply};

const INIT: Command = Command::new("F1 00 FF 00 00 00 00 00 00 00 00 00");
const CD_FIRST: Command = Command::new("78 00 00 00 00 01 00 00 20 00 10 00");
const CD_NEXT: Command = Command::new("78 00 00 00 00 00 01 00 20 00 10 00");
const CD_STOP: Command = Command::new("78 00 00 00 00 00 00 00 00 00 00 00");
const DVD_FIRST: Command = Command::new("78 00 00 00 00 00 00 10 22 00 10 00");
const DVD_NEXT: Command = Command::new("78 00 00 00 00 00 01 00 22 00 10 00");
const DVD_STOP: Command = Command::new("78 00 00 00 00 00 00 40 22 00 10 00");

const SPAN_ASSUMED: &[Assumption] = &[Assumption::new(
    "span_assumed",
    "The drive gives no address. Each sample is taken to follow the one before and to cover \
     75 sectors of a CD or 256 of a DVD; on CD even its only source is in doubt.",
)];

pub(super) struct BenqRom;

fn span(kind: Kind) -> u32 {
    if kind == Kind::Cd { 75 } else { 256 }
}

impl Family for BenqRom {
    fn name(&self) -> &'static str {
        "benq-rom"
    }

    fn title(&self) -> &'static str {
        "BenQ DVD-ROM drives"
    }

    fn sources(&self) -> &'static str {
        "QPxTool"
    }

    fn commands(&self) -> &'static [Command] {
        &[CD_NEXT, DVD_NEXT, INIT, CD_FIRST, CD_STOP, DVD_FIRST, DVD_STOP]
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        let method =
            Method::new(Motion::FromStart, span(kind), Proof::OneSource).assuming(SPAN_ASSUMED);
        matches!(kind, Kind::Cd | Kind::Dvd).then_some(method).ok_or(NOT_DOCUMENTED)
    }

    fn start(&self, deck: &mut Deck, _: Lba) -> Result<Poller, Error> {
        deck.link.read(&INIT.cdb, &mut [0; 4], 0)?;
        let kind = deck.kind();
        let (mut poll, next) = match kind {
            Kind::Cd => ((CD_FIRST, 32), (CD_NEXT, 34)),
            _ => ((DVD_FIRST, 34), (DVD_NEXT, 34)),
        };
        let (mut waiting, mut position) = (VecDeque::new(), Some(Lba(0)));
        Ok(Box::new(move |deck, _| {
            // After a lost reply nothing tells where the drive is, until it starts again.
            let at = position.take().ok_or(Error::Malformed("sequence of replies"))?;
            if waiting.is_empty() {
                let (command, length) = std::mem::replace(&mut poll, next);
                let buffer = &mut [0; 34][..length];
                let reply = deck.link.read(&command.cdb, buffer, 20)?;
                let [first, second] = pair(kind);
                waiting
                    .extend([4, 8, 12, 16].map(|at| words(reply, [(first, at), (second, at + 2)])));
            }
            let extent = Extent::new(at, span(kind));
            position = Some(extent.end());
            Ok(waiting.pop_front().map_or(Reply::NotYet, |counters| Reply::Span(extent, counters)))
        }))
    }

    fn stop(&self, deck: &mut Deck) -> Result<(), Error> {
        let (stop, length) = if deck.kind() == Kind::Cd { (CD_STOP, 32) } else { (DVD_STOP, 34) };
        deck.link.read(&stop.cdb, &mut [0; 34][..length], 0).map(drop)
    }
}
