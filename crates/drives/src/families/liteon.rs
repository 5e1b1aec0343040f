//! MediaTek chipsets: after a seek the drive runs by itself, and `F3 0E` polls it.

use byteorder::{BE, ByteOrder};
use discgauge_disc::{Kind, Lba};
use discgauge_scsi::{Command, Error};

use super::{MSF_OFFSET, NOT_DOCUMENTED, leading_address, pair, words};
use crate::{Deck, Family, Method, Motion, Poller, Proof, Reply};

const POLL: Command = Command::new("F3 0E 00 00 00 00 00 00 00 00 00 00");
const POLL_DVD: Command = Command::new("F3 0E 00 00 00 00 00 00 10 00 00 00");
const POLL_TSST_CD: Command = Command::new("F3 0E 00 00 00 00 00 00 4B 00 00 00");
const POLL_LG_BD: Command = Command::new("F3 01 00 00 00 00 00 00 00 42 00 00");

/// Switches the counters of some LG drives on, and off again. There is no way to ask which.
pub(crate) const TEST_MODE: Command = Command::new("F8 0F 00 00 00 00");

/// The dialects of one protocol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mediatek {
    LiteOn,
    LgVariant,
    Tsst,
}

impl Family for Mediatek {
    fn name(&self) -> &'static str {
        match self {
            Self::LiteOn => "liteon",
            Self::LgVariant => "lg-variant",
            Self::Tsst => "tsst",
        }
    }

    fn title(&self) -> &'static str {
        match self {
            Self::LiteOn => "Lite-On and other MediaTek drives",
            Self::LgVariant => "LG WH16NS58, in the dialect that one fork of QPxTool found",
            Self::Tsst => "Toshiba Samsung",
        }
    }

    fn sources(&self) -> &'static str {
        match self {
            Self::LiteOn => "QPxTool (speed47 and artkar0 forks), OptiScan",
            Self::LgVariant => "QPxTool (artkar0 fork)",
            Self::Tsst => "QPxTool",
        }
    }

    fn commands(&self) -> &'static [Command] {
        match self {
            Self::LiteOn => &[POLL, POLL_DVD],
            Self::LgVariant => &[POLL, POLL_DVD, POLL_LG_BD],
            Self::Tsst => &[POLL_TSST_CD, POLL_DVD],
        }
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        let method = |proof| Method::new(Motion::Polled, kind.block_sectors(), proof);
        Ok(match (self, kind) {
            (Self::Tsst, Kind::Bd | Kind::DvdRam) => return Err(NOT_DOCUMENTED),
            (Self::LiteOn, Kind::Cd) => method(Proof::OneSource).assuming(MSF_OFFSET),
            (Self::LiteOn | Self::LgVariant, Kind::Dvd) => method(Proof::TwoSources),
            (_, Kind::DvdRam) => method(Proof::Unproven),
            _ => method(Proof::OneSource),
        })
    }

    fn start(&self, deck: &mut Deck, at: Lba) -> Result<Poller, Error> {
        deck.seek(at)?;
        let (dialect, kind) = (*self, deck.kind());
        // Lite-On drives fail on a length of 10, and TSST drives are only known with these.
        let (mut poll, length) = match (dialect, kind) {
            (Self::Tsst, Kind::Cd) => (POLL_TSST_CD, 8),
            (Self::Tsst, _) => (POLL_DVD, 10),
            (_, Kind::Cd | Kind::Bd) => (POLL, 16),
            (_, Kind::Dvd | Kind::DvdRam) => (POLL_DVD, 16),
        };
        let [first, second] = match (dialect, kind) {
            (Self::LgVariant, Kind::Cd) => ["e22", "c1"],
            // Whether this is E22 or E32 is not known.
            (Self::Tsst, Kind::Cd) => ["c1", "c2"],
            _ => pair(kind),
        };
        let (mut under_way, mut showed_zero) = (kind != Kind::Bd, false);
        Ok(Box::new(move |deck, _| {
            let buffer = &mut [0; 16][..length];
            let reply = deck.link.read(&poll.cdb, buffer, 8)?;
            if (dialect, kind) == (Self::LgVariant, Kind::Bd) {
                poll = POLL_LG_BD;
            }
            let address = match dialect {
                Self::LiteOn => leading_address(kind, reply)?,
                Self::LgVariant | Self::Tsst => Lba(BE::read_u32(reply)),
            };
            let counters = words(reply, [(first, 4), (second, 6)]);
            if under_way {
                return Ok(Reply::Reached(address, counters));
            }
            // On BD the drive may show address 0 until the seek has arrived, so only a count
            // tells a step from LBA 0 from a seek that landed late.
            under_way = address != Lba(0);
            let stepped = showed_zero && at == Lba(0) && counters.iter().any(|(_, n)| n > 0);
            showed_zero = true;
            Ok(match (under_way, stepped) {
                (false, _) => Reply::NotYet,
                (true, true) => Reply::ReachedFromZero(address, counters),
                (true, false) => Reply::Reached(address, counters),
            })
        }))
    }
}
