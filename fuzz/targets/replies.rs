//! The input is a line that names an emulated drive and how to scan it, then a script that spoils
//! or replaces its replies. The emulator lets the script reach a driver's every step.
#![no_main]

use std::collections::VecDeque;
use std::sync::LazyLock;
use std::time::Duration;

use discgauge::disc::Location;
use discgauge::drives::Choice;
use discgauge::records::Source;
use discgauge::scsi::{Data, HostFault, Outcome, Sense, Transport};
use discgauge::{Device, ScanOptions};
use discgauge_emulator::Emulator;
use discgauge_fuzz::check_scan;
use discgauge_scsi::mmc;

/// A reply can make a disc of any size, so the drive is unplugged after so many commands.
const MOST_COMMANDS: u32 = 1500;
/// What putting a drive back may take after that.
const LAST_COMMANDS: u32 = 50;
/// The emulator takes time and memory by the size of its disc.
const MOST_SECTORS: u32 = 6400;

static OPTIONS: LazyLock<ScanOptions> = LazyLock::new(ScanOptions::default);

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut parts = input.splitn(2, |&byte| byte == b'\n');
    let (line, script) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    decode(script);
    if let Some((drive, options)) = str::from_utf8(line).ok().and_then(set_up) {
        let liar = Liar { drive, script: script.to_vec().into(), commands: 0 };
        check_scan(Device::with_transport("fuzz", Source::Emulator, liar), &options);
    }
});

/// Reads `SPEC [basic] [probe | read-test | FAMILY]`.
fn set_up(line: &str) -> Option<(Emulator, ScanOptions)> {
    let mut words = line.split(' ');
    // A paced drive sleeps.
    let spec = words.next().filter(|spec| !spec.contains("pace"))?;
    let drive = Emulator::new(&spec.parse().ok()?).ok()?;
    if drive.observer().truth().recorded().last()?.end().0 > MOST_SECTORS {
        return None;
    }
    let mut options = OPTIONS.clone();
    options.settings.lg_test_mode = true;
    for word in words {
        match word {
            "basic" => options.settings.location = Some(Location::Basic),
            "probe" => options.settings.choice = Choice::Probe,
            "read-test" => options.settings.choice = Choice::ReadTest,
            name => options.settings.choice = Choice::Family(name.into()),
        }
    }
    Some((drive, options))
}

fn decode(reply: &[u8]) {
    let _ = Sense::parse(reply);
    let _ = (mmc::Inquiry::parse(reply), mmc::parse_serial(reply), mmc::Capabilities::parse(reply));
    let _ = (mmc::parse_profile_list(reply), mmc::parse_capacity(reply), mmc::Atip::parse(reply));
    let _ = (mmc::DiscInformation::parse(reply), mmc::Track::parse(reply), mmc::Toc::parse(reply));
    let _ = (mmc::DvdPhysical::parse(reply), mmc::BdInformation::parse(reply));
    let _ = [0x00, 0x0E, 0x11].map(|format| mmc::parse_dvd_maker(format, reply));
}

struct Liar {
    drive: Emulator,
    /// Steps of a count of commands to leave alone, a kind of lie and that lie's own bytes.
    script: VecDeque<u8>,
    commands: u32,
}

impl Liar {
    fn byte(&mut self) -> u8 {
        self.script.pop_front().unwrap_or(0)
    }

    fn lie(&mut self, truth: Outcome, reply: &mut [u8]) -> Outcome {
        let received = reply.len();
        match self.byte() % 10 {
            0..=2 => {
                let (offset, length) = (self.byte().into(), self.byte() % 8 + 1);
                for byte in reply.iter_mut().skip(offset).take(length.into()) {
                    *byte = self.byte();
                }
                truth
            }
            3 => {
                reply.iter_mut().take(self.byte().into()).for_each(|byte| *byte = self.byte());
                Outcome::Good { received }
            }
            4 => {
                reply.fill(self.byte());
                Outcome::Good { received }
            }
            5 => Outcome::Good { received: self.byte().into() },
            6 => {
                let sense = Sense::new(self.byte() % 16, self.byte(), self.byte());
                Outcome::Sense { sense, received }
            }
            7 => Outcome::BadStatus(self.byte()),
            8 => Outcome::OsFault(self.byte().into()),
            _ => Outcome::TransportFault(match self.byte() {
                1 => HostFault::Gone,
                3 => HostFault::Timeout,
                8 => HostFault::Reset,
                other => HostFault::Other(other.into()),
            }),
        }
    }
}

impl Transport for Liar {
    fn execute(&mut self, cdb: &[u8], mut data: Data<'_>) -> Outcome {
        self.commands += 1;
        assert!(
            self.commands < MOST_COMMANDS + LAST_COMMANDS,
            "it talks on to a drive that is gone"
        );
        if self.commands > MOST_COMMANDS {
            return Outcome::TransportFault(HostFault::Gone);
        }
        let truth = self.drive.execute(cdb, data.reborrow());
        match self.script.front_mut() {
            None => truth,
            Some(0) => {
                self.byte();
                self.lie(truth, if let Data::In(reply) = data { reply } else { &mut [] })
            }
            Some(wait) => {
                *wait -= 1;
                truth
            }
        }
    }

    fn now(&self) -> Duration {
        Duration::from_millis(self.commands.into())
    }

    fn pause(&mut self, _: Duration) {}
}
