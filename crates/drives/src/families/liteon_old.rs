//! The older Lite-On command set, `DF`. It counts on CD only, and only what the host reads.

use byteorder::{BE, ByteOrder};
use discgauge_disc::{Kind, Lba};
use discgauge_scsi::mmc::ReadMode;
use discgauge_scsi::{Command, Error};

use super::NOT_DOCUMENTED;
use crate::{Deck, Family, Method, Motion, Poller, Proof, Reply};

const ENTER: Command = Command::new("DF A3 00 00 00 00 00 00 00 00 00 00");
const MODE_0: Command = Command::new("DF A0 00 00 00 00 00 00 00 00 00 00");
const MODE_2: Command = Command::new("DF A0 00 00 02 00 00 00 00 00 00 00");
const MODE_4: Command = Command::new("DF A0 00 00 04 00 00 00 00 00 00 00");
const LATCH: Command = Command::new("DF 82 09 00 00 00 00 00 00 00 00 00");
const FETCH: Command = Command::new("DF 82 05 00 00 00 00 00 00 00 00 00");
const CLEAR: Command = Command::new("DF 97 00 00 00 00 00 00 00 00 00 00");
const LEAVE: Command = Command::new("DF A3 01 00 00 00 00 00 00 00 00 00");

pub(super) struct LiteOnOld;

/// Every command of the set asks for 256 bytes, even where none matters.
fn send(deck: &mut Deck, command: Command) -> Result<(), Error> {
    deck.link.read(&command.cdb, &mut [0; 256], 0).map(drop)
}

impl Family for LiteOnOld {
    fn name(&self) -> &'static str {
        "liteon-old"
    }

    fn title(&self) -> &'static str {
        "Lite-On, older command set"
    }

    fn sources(&self) -> &'static str {
        "QPxTool, OptiScan"
    }

    fn commands(&self) -> &'static [Command] {
        &[ENTER, MODE_0, MODE_2, MODE_4, LATCH, FETCH, CLEAR, LEAVE]
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        let method = Method::new(Motion::HostReads, 75, Proof::TwoSources);
        (kind == Kind::Cd).then_some(method).ok_or(NOT_DOCUMENTED)
    }

    fn start(&self, deck: &mut Deck, at: Lba) -> Result<Poller, Error> {
        deck.seek(at)?;
        for command in [ENTER, MODE_2, MODE_0, MODE_4, MODE_2, CLEAR] {
            send(deck, command)?;
        }
        Ok(Box::new(|deck, span| {
            let trouble = deck.read_through(ReadMode::RawCd, span, &mut |_| {})?;
            send(deck, LATCH)?;
            let mut buffer = [0; 256];
            let reply = deck.link.read(&FETCH.cdb, &mut buffer, 5)?;
            let (c1, e22) = (BE::read_u16(reply), BE::read_u16(&reply[2..]));
            let counters = [("c1", c1), ("e22", e22), ("e32", reply[4].into())].into();
            send(deck, CLEAR)?;
            Ok(Reply::after_reading(span, counters, trouble))
        }))
    }

    fn stop(&self, deck: &mut Deck) -> Result<(), Error> {
        send(deck, LEAVE)
    }
}
