//! ASUS's own firmware, which hides its counters in a mode page.

use byteorder::{ByteOrder, LE};
use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::Assumption;
use discgauge_scsi::{Command, Error};

use super::{MSF_OFFSET, NOT_DOCUMENTED, msf, pair};
use crate::{Deck, Family, Method, Motion, Poller, Proof, Reply};

const POLL: Command = Command::new("5A 00 38 41 53 10 00 00 00 00");
const START: Command = Command::new("5A 00 38 41 53 10 00 00 00 01");
const STOP: Command = Command::new("5A 00 38 41 53 10 00 00 00 02");
const SIGNATURE: Command = Command::new("5A 00 38 41 53 10 00 00 00 04");

const SEEK_COUNTS_BLOCK: &[Assumption] = &[Assumption::new(
    "span_assumed",
    "A poll after a seek counts the one block sought; its only source calls that approximate.",
)];

pub(super) struct Asus;

impl Family for Asus {
    fn name(&self) -> &'static str {
        "asus"
    }

    fn title(&self) -> &'static str {
        "ASUS drives with their own firmware"
    }

    fn sources(&self) -> &'static str {
        "QPxTool"
    }

    fn commands(&self) -> &'static [Command] {
        &[POLL, START, STOP, SIGNATURE]
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        let method = |motion| Method::new(motion, kind.block_sectors(), Proof::OneSource);
        match kind {
            Kind::Cd => Ok(method(Motion::Polled).assuming(MSF_OFFSET)),
            Kind::Dvd => Ok(method(Motion::Requested).assuming(SEEK_COUNTS_BLOCK)),
            Kind::DvdRam | Kind::Bd => Err(NOT_DOCUMENTED),
        }
    }

    fn start(&self, deck: &mut Deck, at: Lba) -> Result<Poller, Error> {
        // Any drive may answer a MODE SENSE, so GOOD alone proves nothing.
        if !deck.link.read(&SIGNATURE.cdb, &mut [0; 20], 0)?.starts_with(b"ASUS") {
            return Err(Error::Malformed("signature"));
        }
        deck.link.send(&START.cdb)?;
        deck.seek(at)?;
        Ok(Box::new(poll))
    }

    fn stop(&self, deck: &mut Deck) -> Result<(), Error> {
        deck.link.send(&STOP.cdb)
    }
}

fn poll(deck: &mut Deck, span: Extent) -> Result<Reply, Error> {
    let kind = deck.kind();
    if kind != Kind::Cd {
        deck.seek(span.first_lba)?;
    }
    let mut buffer = [0; 8];
    let reply = deck.link.read(&POLL.cdb, &mut buffer, if kind == Kind::Cd { 8 } else { 5 })?;
    let [first, second] = pair(kind);
    let counters = [(first, LE::read_u16(reply)), (second, LE::read_u16(&reply[2..]))].into();
    Ok(if kind == Kind::Cd {
        Reply::Reached(msf(&reply[5..])?, counters)
    } else {
        Reply::Span(span, counters)
    })
}
