//! BenQ writers, with Philips chipsets: messages through a service channel start a scan that
//! then runs by itself.

use byteorder::{BE, ByteOrder};
use discgauge_disc::{Extent, Kind, Lba, Psn};
use discgauge_metrics::{Assumption, Counters};
use discgauge_scsi::{Command, Error};

use super::{MSF_OFFSET, NOT_DOCUMENTED, msf, words};
use crate::{Deck, Family, Method, Motion, Poller, Proof, Reply};

const ENTER: Command = Command::new("FD F1 42 45 4E 51 00 00 00 00 00 00");
const EXIT: Command = Command::new("FD F2 42 45 4E 51 00 00 00 00 00 00");
const ACK: Command = Command::new("F8 00 00 00 00 00 00 00 02 00 00 00");
const FETCH: Command = Command::new("F8 00 00 00 00 00 00 01 02 00 00 00");
const SEND_4: &str = "F9 00 00 00 00 00 00 00 04 00 00 00";
const SEND_6: &str = "F9 00 00 00 00 00 00 00 06 00 00 00";
const SEND_10: &str = "F9 00 00 00 00 00 00 00 0A 00 00 00";
const SPEED: Command = Command::sending(SEND_4, "D2 0A .. 00");
const COUNT: Command = Command::sending(SEND_10, "C8 99 79 00 00 00 00 00 00 00");
const GO_TO: Command = Command::sending(SEND_6, "D4 91 .. .. .. 00");
const ASK: Command = Command::sending(SEND_4, "C1 9A 00 00");
const HALT: Command = Command::sending(SEND_10, "D4 91 00 00 00 00 00 00 00 00");

/// Each speed with its code. Constant linear velocity is taken where the drive has it.
const CD_SPEEDS: ([f64; 7], [u8; 7]) =
    ([8.0, 12.0, 16.0, 24.0, 32.0, 40.0, 48.0], [0x10, 0x12, 0x13, 0x06, 0x08, 0x09, 0x0B]);
const DVD_SPEEDS: ([f64; 7], [u8; 7]) =
    ([1.0, 2.0, 4.0, 6.0, 8.0, 12.0, 16.0], [0x0C, 0x0D, 0x0E, 0x0F, 0x05, 0x08, 0x0A]);

const FAILED_ROWS_APART: &[Assumption] = &[Assumption::new(
    "benq_failed_rows_apart",
    "The drive counts rows beyond repair apart from the others, so they are added to the PI errors.",
)];

pub(super) struct Benq;

impl Family for Benq {
    fn name(&self) -> &'static str {
        "benq"
    }

    fn title(&self) -> &'static str {
        "BenQ writers"
    }

    fn sources(&self) -> &'static str {
        "QPxTool, dvd-r.jpn.org"
    }

    fn commands(&self) -> &'static [Command] {
        &[ASK, FETCH, ENTER, EXIT, ACK, SPEED, COUNT, GO_TO, HALT]
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        let method = |span, proof, speeds| Method {
            speeds,
            sets_speed: true,
            ..Method::new(Motion::Polled, span, proof)
        };
        let dvd = |proof| method(128, proof, &DVD_SPEEDS.0).assuming(FAILED_ROWS_APART);
        match kind {
            Kind::Cd => Ok(method(75, Proof::OneSource, &CD_SPEEDS.0).assuming(MSF_OFFSET)),
            Kind::Dvd => Ok(dvd(Proof::OneSource)),
            Kind::DvdRam => Ok(dvd(Proof::Unproven)),
            Kind::Bd => Err(NOT_DOCUMENTED),
        }
    }

    fn start(&self, deck: &mut Deck, at: Lba) -> Result<Poller, Error> {
        let (speeds, codes) = if deck.kind() == Kind::Cd { CD_SPEEDS } else { DVD_SPEEDS };
        let speed = speeds.iter().position(|&speed| speed == deck.speed.0).unwrap_or(0);
        let address = match deck.kind() {
            // The one start that a source uses, as it is written there.
            Kind::Cd if at == Lba(0) => [0; 3],
            Kind::Cd => at.msf().map(|part| part / 10 % 10 * 16 + part % 10),
            _ => {
                let psn = deck.geometry.psn(at).ok_or(Error::Malformed("disc structure"))?;
                let [_, address @ ..] = psn.0.to_be_bytes();
                address
            }
        };
        deck.link.send(&ENTER.cdb)?;
        tell(deck, SPEED, &codes[speed..=speed])?;
        tell(deck, COUNT, &[])?;
        tell(deck, GO_TO, &address)?;
        Ok(Box::new(poll))
    }

    fn stop(&self, deck: &mut Deck) -> Result<(), Error> {
        let home = if deck.kind() == Kind::Cd { [0x00, 0x02, 0x00] } else { [0x03, 0x00, 0x00] };
        let parked = tell(deck, HALT, &[]).and_then(|()| tell(deck, GO_TO, &home));
        deck.link.send(&EXIT.cdb).and(parked)
    }
}

/// Sends a message with `argument` after its two-byte code, and checks that it was taken.
fn tell(deck: &mut Deck, message: Command, argument: &[u8]) -> Result<(), Error> {
    deck.link.write(&message.cdb, &message.payload.with(2, argument))?;
    match deck.link.read(&ACK.cdb, &mut [0; 2], 2)? {
        [0, 0] => Ok(()),
        _ => Err(Error::Malformed("acknowledgement")),
    }
}

fn poll(deck: &mut Deck, due: Extent) -> Result<Reply, Error> {
    deck.link.write(&ASK.cdb, &ASK.payload)?;
    let mut buffer = [0; 258];
    let reply = deck.link.read(&FETCH.cdb, &mut buffer, 58)?;
    let total = |name, parts: &Counters| {
        Counters::from([(name, parts.iter().map(|(_, n)| n).sum::<u64>())])
    };
    let (address, parts) = match (&reply[..4], deck.kind()) {
        (b"\0cdn", Kind::Cd) => {
            let time = [7, 8, 9].map(|at| (reply[at] >> 4) * 10 + (reply[at] & 15));
            let c1 = words(reply, [("e11", 12), ("e21", 14), ("e31", 40)]);
            let c2 = words(reply, [("e12", 16), ("e22", 18), ("e32", 42)]);
            (msf(&time)?, [total("c1", &c1), c1, c2, Counters::default()])
        }
        (b"\0dvd", Kind::Dvd | Kind::DvdRam) => {
            let address = deck.geometry.lba_of(Psn(BE::read_u24(&reply[7..])), due.first_lba);
            let rows = [
                ("rows_1", 12),
                ("rows_2", 14),
                ("rows_3", 16),
                ("rows_4", 18),
                ("rows_5", 20),
                ("pif", 22),
            ];
            let rows = words(reply, rows);
            let outer = words(reply, [26, 28, 30, 32, 34].map(|at| ("poe", at)));
            let parts =
                [total("pie", &rows), rows, total("poe", &outer), words(reply, [("pof", 56)])];
            (address.ok_or(Error::Malformed("address"))?, parts)
        }
        _ => return Ok(Reply::NotYet),
    };
    let mut counters = Counters::default();
    parts.iter().for_each(|part| counters.add(part));
    Ok(Reply::Reached(address, counters))
}
