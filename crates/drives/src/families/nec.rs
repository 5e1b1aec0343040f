//! NEC and Optiarc: each poll moves the drive one span further from the start of the disc.

use discgauge_disc::{Kind, Lba};
use discgauge_scsi::mmc::Inquiry;
use discgauge_scsi::{Command, Error};

use super::{MSF_OFFSET, NOT_DOCUMENTED, leading_address, pair, words};
use crate::{Deck, Family, Method, Motion, Poller, Proof, Reply};

const ENTER: Command = Command::new("F3 01 00 00 00 00 00 00 00 00 00 00");
const SPAN_CD: Command = Command::new("F3 02 00 00 00 00 00 00 4B 00 00 00");
const SPAN_DVD: Command = Command::new("F3 02 00 00 00 00 00 00 01 00 00 00");
const SPAN_BD: Command = Command::new("F3 02 00 00 00 00 00 00 02 00 00 00");
const POLL: Command = Command::new("F3 03 00 00 00 00 00 00 00 00 00 00");
const LEAVE: Command = Command::new("F3 0F 00 00 00 00 00 00 00 00 00 00");

pub(super) struct Nec;

impl Family for Nec {
    fn name(&self) -> &'static str {
        "nec"
    }

    fn title(&self) -> &'static str {
        "NEC and Optiarc"
    }

    fn sources(&self) -> &'static str {
        "QPxTool, readcd"
    }

    fn commands(&self) -> &'static [Command] {
        &[POLL, ENTER, SPAN_CD, SPAN_DVD, SPAN_BD, LEAVE]
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        let method = |proof| Method::new(Motion::FromStart, kind.block_sectors(), proof);
        match kind {
            Kind::Cd => Ok(method(Proof::TwoSources).assuming(MSF_OFFSET)),
            Kind::Dvd => Ok(method(Proof::OneSource)),
            Kind::Bd => Ok(method(Proof::Unproven)),
            Kind::DvdRam => Err(NOT_DOCUMENTED),
        }
    }

    fn start(&self, deck: &mut Deck, _: Lba) -> Result<Poller, Error> {
        let kind = deck.kind();
        let span = match kind {
            Kind::Cd => SPAN_CD,
            Kind::Dvd | Kind::DvdRam => SPAN_DVD,
            Kind::Bd => SPAN_BD,
        };
        deck.link.send(&ENTER.cdb)?;
        deck.link.send(&span.cdb)?;
        let mut fresh = true;
        Ok(Box::new(move |deck, _| {
            let mut buffer = [0; 8];
            let reply = deck.link.read(&POLL.cdb, &mut buffer, 8)?;
            let [first, second] = pair(kind);
            let (address, counters) =
                (leading_address(kind, reply)?, words(reply, [(first, 4), (second, 6)]));
            // A first reply within one span of the disc's start can only have counted from there.
            Ok(if std::mem::take(&mut fresh) && address <= Lba(kind.block_sectors()) {
                Reply::ReachedFromZero(address, counters)
            } else {
                Reply::Reached(address, counters)
            })
        }))
    }

    fn stop(&self, deck: &mut Deck) -> Result<(), Error> {
        deck.link.read(&LEAVE.cdb, &mut [0; 8], 0).map(drop)
    }

    fn may_try(&self, drive: &Inquiry) -> bool {
        drive.vendor != "TSSTcorp"
    }
}
