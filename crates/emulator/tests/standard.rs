//! The standard commands, and the clock.

mod host;

use std::path::Path;
use std::time::Duration;

use discgauge_scsi::Transport;
use host::{Host, field, hex, sense};

const TEST_UNIT_READY: &str = "00 00 00 00 00 00";
const BD_STRUCTURE: &str = "AD 01 00 00 00 00 00 00 10 04 00 00";

#[test]
fn the_drive_gives_the_names_that_it_was_given() {
    let mut host = Host::new("dvd+r,layers=2,vendor=ACME,model=Spin 9,firmware=2.0,serial=X123");
    assert_eq!(&host.ask("12 00 00 00 24 00", 36)[8..], b"ACME    Spin 9          2.0 ");
    let serial = host.ask("46 02 01 08 00 00 00 00 50 00", 80);
    assert_eq!((field(&serial, 6, 4), &serial[11..]), (0x002B_0108, &b"\x04X123"[..]));
}

#[test]
fn an_opposite_path_has_complementary_numbers() {
    let mut host = Host::new("dvd-rom,layers=2,layer-sectors=4096,sectors=8190");
    let reply = host.ask("AD 00 00 00 00 00 00 00 00 14 00 00", 20);
    assert_eq!(reply[6] & 0x70, 0x30);
    assert_eq!(reply[8..], hex("00030000 00FCFFFD 00030FFF"));
}

#[test]
fn bd_structures_match_those_of_real_discs() {
    let real = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data/mmc");
    let Ok(pressed) = std::fs::read(real.join("bd100-disc-structure-00.bin")) else {
        return eprintln!("skipped: no real replies");
    };
    let layer = field(&pressed, 32, 4) + 2 - field(&pressed, 28, 4);
    let sectors = field(&std::fs::read(real.join("bd100-capacity.bin")).unwrap(), 0, 4) + 1;
    let mut host = Host::new(&format!("bd-rom,layers=3,layer-sectors={layer},sectors={sectors}"));
    let ours = host.ask(BD_STRUCTURE, 4100);
    for unit in [4, 68, 132] {
        assert_eq!(ours[unit..unit + 8], pressed[unit..unit + 8]);
        assert_eq!(ours[unit + 20..unit + 32], pressed[unit + 20..unit + 32]);
    }
    let toc = std::fs::read(real.join("bd100-toc.bin")).unwrap();
    assert_eq!(host.ask("43 00 00 00 00 00 01 03 24 00", 804), toc);

    for (spec, file, addresses) in [
        ("bd,layers=4", "sony-bdr-ql-di-unit0.hex", 12..27),
        ("bd", "verbatim-bdr-sl-di-first32.hex", 8..32),
    ] {
        let unit = hex(&std::fs::read_to_string(real.join(file)).unwrap().replace('\n', ""));
        let ours = &Host::new(spec).ask(BD_STRUCTURE, 4100)[4..];
        assert_eq!((ours[2], &ours[addresses.clone()]), (unit[2], &unit[addresses]), "{spec}");
    }
}

#[test]
fn an_open_disc_ends_in_a_blank_track() {
    let mut host = Host::new("cd,open,tao,tracks=2,sectors=2150");
    assert_eq!(host.ask("51 00 00 00 00 00 00 00 22 00", 34)[2..7], [1, 1, 2, 3, 3]);
    let tracks = [1, 2, 3].map(|number| {
        let reply = host.ask(&format!("52 01 {number:08X} 00 00 30 00"), 48);
        (field(&reply, 8, 4), field(&reply, 24, 4), reply[6] & 0x40 != 0)
    });
    assert_eq!(tracks, [(0, 1000, false), (1150, 1000, false), (13_550, 346_299, true)]);
    assert_eq!(host.read(998, 1).0, sense(3, 0x11, 0));
}

#[test]
fn reads_say_why_they_fail() {
    for (spec, lba, expected) in [
        ("dvd,unreadable=20:1", 16, sense(3, 0x11, 0)),
        ("dvd+rw,written=160", 160, sense(8, 0, 0)),
        ("dvd,sectors=160", 160, sense(5, 0x21, 0)),
        ("dvd-rom,css", 1_000_000, sense(5, 0x6F, 3)),
        ("cd,audio", 0, sense(5, 0x64, 0)),
        ("bd,empty", 0, sense(2, 0x3A, 1)),
    ] {
        assert_eq!(Host::new(spec).read(lba, 1).0, expected, "{spec}");
    }
}

#[test]
fn c2_pointers_mark_only_unreadable_sectors() {
    let reply = Host::new("cd,unreadable=1:1").ask("BE 00 00000000 000003 FA 00 00", 3 * 2646);
    let flagged = reply.chunks(2646).map(|sector| sector[2352..] != [0; 294]);
    assert_eq!(flagged.collect::<Vec<_>>(), [false, true, false]);
    assert_eq!(reply[..16], hex("00 FFFFFFFFFFFFFFFFFFFF 00 00 02 00 01"));
}

#[test]
fn content_follows_the_disc_and_not_its_age() {
    let content = |options| Host::new(&format!("dvd,{options}")).read(16, 2).1;
    assert_eq!(content("seed=1"), content("seed=1,age=9"));
    assert_eq!(content("seed=1"), content("seed=2,id=1"));
    assert_ne!(content("seed=1"), content("seed=2"));
}

#[test]
fn the_tray_locks_opens_and_closes() {
    let mut host = Host::new("cd");
    host.ask("1E 00 00 00 01 00", 0);
    assert_eq!(host.outcome("1B 00 00 00 02 00", 0), sense(5, 0x53, 2));
    host.ask("1E 00 00 00 00 00", 0);
    host.ask("1B 00 00 00 02 00", 0);
    assert_eq!(host.outcome(TEST_UNIT_READY, 0), sense(2, 0x3A, 2));
    host.ask("1B 00 00 00 03 00", 0);
    assert_eq!(host.outcome(TEST_UNIT_READY, 0), sense(6, 0x28, 0));
    host.ask(TEST_UNIT_READY, 0);
}

#[test]
fn time_passes_as_it_would_at_the_set_speed() {
    for (options, seconds) in [("", 10.0), (",fault=slow:3", 30.0)] {
        let mut host = Host::new(&format!("cd{options}"));
        host.ask("BB 00 0588 FFFF 00 00 00 00 00 00", 0);
        assert_eq!(field(&host.ask("5A 00 2A 00 00 00 00 01 00 00", 256), 22, 2), 1411);
        for _ in 0..=80 {
            host.ask("F3 0E 00 00 00 00 00 00 00 00", 16);
            // The drive runs on meanwhile.
            host.drive.pause(Duration::from_micros(100));
        }
        assert!((host.drive.now().as_secs_f64() - seconds).abs() < 0.001);
        assert!(host.state().speed_changed);
        host.tell("B6 00 00 00 00 00 00 00 00 00 1C 00", &format!("{:0<56}", "04"));
        assert!(!host.state().speed_changed);
    }
}

#[test]
fn a_paced_drive_is_never_early() {
    let start = std::time::Instant::now();
    let mut host = Host::new("cd,pace=10");
    host.read(0, 360);
    assert_eq!(host.state().drive_time, Duration::from_millis(100));
    assert!(start.elapsed() >= Duration::from_micros(9990));
}
