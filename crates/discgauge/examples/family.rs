//! Adds a drive family. This one speaks the DVD half of Lite-On's protocol, which the emulator knows.

use discgauge::disc::{Kind, Lba};
use discgauge::drives::{Choice, Deck, Family, Method, Motion, Poller, Proof, Reply};
use discgauge::metrics::Verdict;
use discgauge::scsi::{self, Command};
use discgauge::{Device, Error, Scan, ScanOptions};

const POLL: Command = Command::new("F3 0E 00 00 00 00 00 00 10 00 00 00");

struct Mine;

impl Family for Mine {
    fn name(&self) -> &'static str {
        "mine"
    }

    fn commands(&self) -> &'static [Command] {
        &[POLL]
    }

    fn method(&self, kind: Kind) -> Result<Method, &'static str> {
        let method = Method::new(Motion::Polled, kind.block_sectors(), Proof::Unproven);
        (kind == Kind::Dvd).then_some(method).ok_or("it counts on DVD only")
    }

    fn start(&self, deck: &mut Deck, at: Lba) -> Result<Poller, scsi::Error> {
        deck.seek(at)?;
        Ok(Box::new(|deck, _due| {
            let mut buffer = [0; 16];
            let reply = deck.link.read(&POLL.cdb, &mut buffer, 8)?;
            let field = |bytes: &[u8]| bytes.iter().fold(0, |n, &byte| n << 8 | u32::from(byte));
            let counters = [("pie", field(&reply[4..6])), ("pif", field(&reply[6..8]))];
            Ok(Reply::Reached(Lba(field(&reply[..4])), counters.into()))
        }))
    }
}

fn main() -> Result<(), Error> {
    let mut options = ScanOptions::default();
    options.table.add_family(&Mine);
    options.settings.choice = Choice::Family("mine".into());
    let measured = Scan::prepare(Device::open("sim:dvd")?, &options)?.run(&mut ())?;
    assert_eq!(measured.summary.measurement.verdict, Verdict::Pass);
    Ok(())
}
