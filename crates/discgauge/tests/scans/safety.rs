//! The instrument only reads.

use std::time::Duration;

use discgauge::drives::{Choice, Table};
use discgauge::scsi::{Command, Data, Error, Link, Outcome, Transport};
use discgauge::{ErrorKind, Scan};

use crate::families::fine;
use crate::rig::{device, options, scan, try_scan};

/// How each command begins that flashes a drive, changes its settings or writes a disc.
const HARMFUL: [&str; 35] = [
    "3B 04 FF",
    "3B 05",
    "3B 06",
    "3B 07",
    "3B 04 F0",
    "3B 04 FE",
    "3B 01",
    "3B 01 FA",
    "3B 02 E6 02",
    "BB 00 FF FF FF FF 00 00 00 00 C0",
    "FF",
    "E3",
    "EE",
    "E9",
    "ED",
    "E4",
    "E5",
    "D5 01 00",
    "3B 02 E0",
    "3B 02 E1",
    "04",
    "2A",
    "2E",
    "AA",
    "53",
    "54",
    "58",
    "5B",
    "5D",
    "A1",
    "BF",
    "A3",
    "55 11",
    "1D",
    "4C",
];
/// Service channels of which only the listed contents are known to be harmless.
const UNLISTED: [&str; 5] = ["DF A0 00 00 07", "DF 01", "F9 01", "FD 01", "F1 01"];

struct Untouchable;

impl Transport for Untouchable {
    fn execute(&mut self, cdb: &[u8], _: Data<'_>) -> Outcome {
        panic!("{cdb:02X?} reached the drive")
    }

    fn now(&self) -> Duration {
        Duration::ZERO
    }

    fn pause(&mut self, _: Duration) {}
}

fn assert_forbidden(link: &mut Link, start: &str) {
    let start = start.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap());
    for length in [6, 10, 12, 16].into_iter().filter(|&length| length >= start.clone().count()) {
        let cdb: Vec<u8> = start.clone().chain([0; 16]).take(length).collect();
        let read = link.read(&cdb, &mut [0; 16], 0).map(drop);
        for sent in [link.send(&cdb), link.write(&cdb, &[0; 16]), read] {
            assert!(matches!(sent, Err(Error::Forbidden(_))), "{cdb:02X?}");
        }
    }
}

#[test]
fn no_family_can_send_a_harmful_or_unlisted_command() {
    for family in Table::default().families() {
        let mut link = Link::new(Box::new(Untouchable));
        link.allow(family.commands().iter().copied());
        HARMFUL.iter().chain(&UNLISTED).for_each(|start| assert_forbidden(&mut link, start));
    }
}

#[test]
fn not_even_a_list_that_allows_everything_lets_harm_through() {
    let anything = |length| vec![".."; length].join(" ");
    for start in HARMFUL {
        let cdbs =
            [6, 10, 12, 16].map(|length| format!("{} {}", &start[..2], anything(length - 1)));
        let with = |cdb: &String| [Command::new(cdb), Command::sending(cdb, &anything(16))];
        let mut link = Link::new(Box::new(Untouchable));
        link.allow(cdbs.iter().flat_map(with));
        assert_forbidden(&mut link, start);
    }
}

#[test]
fn a_listed_drive_gets_only_its_own_commands() {
    // The old Lite-On drives are asked for the new commands first, or the other way round.
    for spec in fine().iter().filter(|spec| !spec.contains("liteon")) {
        let run = scan(&format!("{spec},sectors=3200"));
        assert_eq!(run.view.state().foreign_commands, [[0; 0]; 0], "{spec}");
    }
}

#[test]
fn an_unlisted_drive_gets_no_vendor_command_unasked() {
    let (device, view) = device("dvd,family=none");
    let error = Scan::prepare(device, &Default::default()).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(view.state().foreign_commands.is_empty());
}

#[test]
fn probe_and_family_serve_an_unlisted_drive() {
    let spec = "dvd,sectors=3200,vendor=ACME,model=Spin";
    for choice in [Choice::Probe, Choice::Family("liteon".into())] {
        let mut options = options(spec);
        options.settings.choice = choice;
        try_scan(spec, &options).unwrap().passes().is_exact();
    }
}

#[test]
fn lgs_test_mode_is_entered_only_when_asked() {
    let (device, view) = device("dvd,family=lg-test-mode");
    let error = Scan::prepare(device, &Default::default()).err().unwrap();
    assert!(error.to_string().contains("--lg-test-mode") && !view.state().test_mode);
}
