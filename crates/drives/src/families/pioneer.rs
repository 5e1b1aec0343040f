//! Pioneer: the host asks for each span through a service buffer, and reads the counts back.

use std::time::Duration;

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::Assumption;
use discgauge_scsi::mmc::{self, Inquiry, optional};
use discgauge_scsi::{Command, Error};

use super::{NOT_DOCUMENTED, words};
use crate::{Deck, Family, Method, Motion, Poller, Proof, Reply};

const REQUEST: Command = Command::sending(
    "3B 02 E1 00 00 00 00 00 20 00",
    "FF 01 00 00 .. .. .. 00 00 00 .. 00 00 00 .. 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00",
);
const FETCH: Command = Command::new("3C 02 E1 00 00 00 00 00 20 00");
const FEATURES: Command = Command::new("3C 02 F4 00 00 00 00 01 00 00");

/// A request too soon after the seek gives zeros.
const SETTLING: Duration = Duration::from_millis(150);

const HIGH_COUNTS_KEPT: &[Assumption] = &[Assumption::new(
    "pioneer_high_counts_kept",
    "A count of over 300 in a second is real. Both sources of the protocol discard such a reply.",
)];

pub(super) struct Pioneer;

impl Family for Pioneer {
    fn name(&self) -> &'static str {
        "pioneer"
    }

    fn title(&self) -> &'static str {
        "Pioneer and its rebadged models"
    }

    fn sources(&self) -> &'static str {
        "QPxTool, OptiScan"
    }

    fn commands(&self) -> &'static [Command] {
        &[REQUEST, FETCH, FEATURES]
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        let method = |proof| Method::new(Motion::Requested, kind.block_sectors(), proof);
        match kind {
            Kind::Cd => Ok(method(Proof::TwoSources).assuming(HIGH_COUNTS_KEPT)),
            Kind::Dvd => Ok(Method { gives_figure: false, ..method(Proof::OneSource) }),
            Kind::DvdRam => Err(NOT_DOCUMENTED),
            Kind::Bd => {
                Err("Pioneer's BD protocol is not public, and guessing could harm the drive")
            }
        }
    }

    fn start(&self, deck: &mut Deck, at: Lba) -> Result<Poller, Error> {
        deck.seek(at)?;
        deck.link.pause(SETTLING);
        Ok(Box::new(poll))
    }

    /// Other makers flash their firmware with WRITE BUFFER.
    fn may_try(&self, drive: &Inquiry) -> bool {
        drive.vendor == "PIONEER"
    }

    fn hides_errors(&self, deck: &mut Deck) -> Result<Option<&'static str>, Error> {
        if !deck.quirks.pure_read || deck.kind() != Kind::Cd {
            return Ok(None);
        }
        let mut buffer = [0; 256];
        let features = optional(deck.link.read(&FEATURES.cdb, &mut buffer, 10))?;
        let on = features.is_some_and(|block| block[9] != 0 && block[4] != 0);
        Ok(on.then_some(
            "PureRead is on and can mask CD errors; switch it off with Pioneer's utility",
        ))
    }
}

fn poll(deck: &mut Deck, span: Extent) -> Result<Reply, Error> {
    let sectors = span.sectors as u8;
    let (base, units, layout) = match deck.kind() {
        Kind::Cd => (0x00_6000, sectors, [("c1", 13), ("e22", 5)]),
        _ => (0x03_0000, 1, [("offset_13", 13), ("offset_5", 5)]),
    };
    let address = (span.first_lba + base).0.to_be_bytes();
    let request = REQUEST.payload.with(4, &address[1..]).with(10, &[sectors]).with(14, &[units]);
    deck.link.write(&REQUEST.cdb, &request)?;
    let mut buffer = [0; 32];
    let counters = words(deck.link.read(&FETCH.cdb, &mut buffer, 16)?, layout);
    // With an empty tray both commands succeed and count nothing.
    if counters.iter().all(|(_, count)| count == 0) {
        mmc::test_unit_ready(&mut deck.link)?;
    }
    Ok(Reply::Span(span, counters))
}
