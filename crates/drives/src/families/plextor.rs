//! Plextor's own drives, with Sanyo chipsets: the host reads a span, then fetches its counts.

use byteorder::{BE, ByteOrder};
use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::{Assumption, Counters};
use discgauge_scsi::mmc::ReadMode;
use discgauge_scsi::{Command, Error};

use super::{NOT_DOCUMENTED, words};
use crate::{Deck, Family, Method, Motion, Poller, Proof, Reply};

const GET_CODE: Command = Command::new("D4 00 00 00 00 00 00 00 00 00 10 00");
const RETURN_CODE: Command = Command::sending(
    "D5 01 01 00 00 00 00 00 00 00 10 00",
    ".. .. .. .. .. .. .. .. .. .. .. .. .. .. .. ..",
);
const START_CD: Command = Command::new("EA 15 00 01 00 00 00 00 00 00 00 00");
const START_ONE_BLOCK: Command = Command::new("EA 15 00 01 00 00 00 00 01 12 00 00");
const START_SUM_8: Command = Command::new("EA 15 00 00 00 00 00 00 08 10 00 00");
const POLL_CD: Command = Command::new("EA 16 01 00 00 00 00 00 00 00 1A 00");
const POLL_DVD: Command = Command::new("EA 16 00 00 00 00 00 00 00 00 34 00");
const STOP: Command = Command::new("EA 17 00 00 00 00 00 00 00 00 00 00");

const ONE_BLOCK_LAYOUT: &[Assumption] = &[Assumption::new(
    "plextor_one_block_layout",
    "The one-block reply has the layout that its only source uses; plextor-sum8 cross-checks it.",
)];

/// The two ways of counting on DVD.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Plextor {
    OneBlock,
    Sum8,
}

impl Family for Plextor {
    fn name(&self) -> &'static str {
        match self {
            Self::OneBlock => "plextor",
            Self::Sum8 => "plextor-sum8",
        }
    }

    fn title(&self) -> &'static str {
        match self {
            Self::OneBlock => "Plextor Premium and PX-7xx",
            Self::Sum8 => "the same drives, in fixed sums of 8 blocks",
        }
    }

    fn sources(&self) -> &'static str {
        "QPxTool, readcd"
    }

    fn commands(&self) -> &'static [Command] {
        &[POLL_DVD, POLL_CD, GET_CODE, RETURN_CODE, START_CD, START_ONE_BLOCK, START_SUM_8, STOP]
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        const DVD_SPEEDS: &[f64] = &[2.0, 5.0, 8.0, 12.0];
        let method =
            |span, proof, speeds| Method { speeds, ..Method::new(Motion::HostReads, span, proof) };
        Ok(match (self, kind) {
            (Self::OneBlock, Kind::Cd) => {
                method(75, Proof::TwoSources, &[4.0, 8.0, 24.0, 32.0, 40.0])
            }
            (Self::OneBlock, Kind::Dvd) => {
                method(16, Proof::OneSource, DVD_SPEEDS).assuming(ONE_BLOCK_LAYOUT)
            }
            (Self::Sum8, Kind::Dvd) => method(128, Proof::TwoSources, DVD_SPEEDS),
            (Self::Sum8, Kind::Cd) => return Err("it is a DVD mode; use the family plextor on CD"),
            _ => return Err(NOT_DOCUMENTED),
        })
    }

    fn start(&self, deck: &mut Deck, _: Lba) -> Result<Poller, Error> {
        if deck.quirks.unlock {
            // The code is random, so it may end in anything; the drive checks it anyway.
            let mut code = [0; 16];
            deck.link.read(&GET_CODE.cdb, &mut code, 0)?;
            deck.link.write(&RETURN_CODE.cdb, &code)?;
        }
        let (start, poller): (_, Poller) = match (self, deck.kind()) {
            (_, Kind::Cd) => (START_CD, Box::new(poll_cd)),
            (Self::OneBlock, _) => {
                let layout =
                    &[("pie", 20), ("pif", 36), ("poe", 24), ("pof", 40), ("uncorrectable", 16)];
                (START_ONE_BLOCK, Box::new(|deck, span| poll_dvd(deck, span, layout)))
            }
            (Self::Sum8, _) => (
                START_SUM_8,
                Box::new(|deck, span| poll_dvd(deck, span, &[("pie", 36), ("pof", 16)])),
            ),
        };
        deck.link.send(&start.cdb)?;
        Ok(poller)
    }

    fn stop(&self, deck: &mut Deck) -> Result<(), Error> {
        deck.link.send(&STOP.cdb)
    }
}

fn poll_cd(deck: &mut Deck, span: Extent) -> Result<Reply, Error> {
    let trouble = deck.read_through(ReadMode::RawCdWithC2, span, &mut |_| {})?;
    let mut buffer = [0; 26];
    let reply = deck.link.read(&POLL_CD.cdb, &mut buffer, 26)?;
    let classes = words(reply, [("e11", 16), ("e21", 14), ("e31", 12)]);
    // Two sources vouch for this sum, and one for the drive's own total at offset 10.
    let mut counters =
        Counters::from([("c1", classes.iter().map(|(_, count)| count).sum::<u64>())]);
    counters.add(&classes);
    counters.add(&words(
        reply,
        [("e12", 24), ("e22", 22), ("e32", 20), ("bler", 10), ("offset_18", 18)],
    ));
    Ok(Reply::after_reading(span, counters, trouble))
}

fn poll_dvd(
    deck: &mut Deck,
    span: Extent,
    layout: &[(&'static str, usize)],
) -> Result<Reply, Error> {
    let trouble = deck.read_through(ReadMode::Data, span, &mut |_| {})?;
    let mut buffer = [0; 52];
    let reply = deck.link.read(&POLL_DVD.cdb, &mut buffer, 44)?;
    let counters = layout.iter().map(|&(name, at)| (name, BE::read_u32(&reply[at..]))).collect();
    Ok(Reply::after_reading(span, counters, trouble))
}
