//! What each fault does to the replies of a Lite-On with a DVD of 40 blocks, 3 errors in each.

mod host;

use discgauge_scsi::{HostFault, Outcome};
use host::{Host, UNTOUCHED, field, sense};

const POLL: &str = "F3 0E 00 00 00 00 00 00 10 00 00 00";

fn host(fault: &str) -> Host {
    Host::new(&format!("dvd,sectors=640,background=3,fault={fault}"))
}

/// The address and PIE of each of so many replies.
fn replies(host: &mut Host, count: usize) -> Vec<(u64, u64)> {
    let replies = (0..count).map(|_| host.ask(POLL, 16));
    replies.map(|reply| (field(&reply, 0, 4), field(&reply, 4, 2))).collect()
}

#[test]
fn addresses_stray() {
    for (fault, blocks) in [
        ("stale@32:2", [0, 1, 2, 2, 2, 3, 4, 5]),
        ("stale@32:always", [0, 1, 2, 2, 3, 4, 5, 6]),
        ("rewind@48:2", [0, 1, 2, 3, 1, 2, 3, 4]),
        ("rewind@48:2:always", [0, 1, 2, 3, 1, 2, 3, 1]),
        ("restart@48", [0, 1, 2, 3, 0, 1, 2, 3]),
        ("skip@32:5", [0, 1, 2, 7, 8, 9, 10, 11]),
        ("skip@32:39", [0, 1, 2, 3, 4, 5, 6, 7]),
        ("stop@32", [0, 1, 2, 2, 2, 2, 2, 2]),
        ("lost-start", [8, 9, 10, 11, 12, 13, 14, 15]),
        ("late:2", [2, 3, 4, 5, 6, 7, 8, 9]),
    ] {
        let seen = replies(&mut host(fault), 8);
        assert_eq!(seen.iter().map(|reply| reply.0 / 16).collect::<Vec<_>>(), blocks, "{fault}");
        assert!(seen.iter().all(|reply| reply.1 <= 3), "{fault}");
    }
    assert_eq!(replies(&mut host("lost-end"), 50)[49], (32 * 16, 3));

    let mut bd = Host::new("bd,fault=zero-address");
    bd.seek(64);
    assert_eq!([(); 3].map(|()| bd.ask("F3 0E 00 00 00 00 00 00 00 00", 16)[3]), [0, 64, 96]);
}

#[test]
fn untidy_steps_lose_no_count() {
    let (mut inside_a_block, mut coarse) = (0, 0);
    for seed in 0..100 {
        let mut seen = replies(&mut host(&format!("unaligned,fault=uneven,seed={seed}")), 80);
        seen.dedup();
        assert_eq!(seen.iter().map(|reply| reply.1).sum::<u64>(), 120);
        for pair in seen.windows(2) {
            let blocks = pair[1].0 / 16 - pair[0].0 / 16;
            assert!(pair[1].0 > pair[0].0 && blocks <= 4);
            inside_a_block += u32::from(blocks == 0);
            coarse += u32::from(blocks > 1);
        }
    }
    assert!(inside_a_block > 50 && coarse > 500);
}

#[test]
fn counters_lie() {
    assert!(replies(&mut host("zero"), 41).iter().all(|reply| reply.1 == 0));
    assert_eq!(replies(&mut host("junk-last"), 41)[39..], [(624, 3), (640, 0xFFFF)]);
    assert_eq!(replies(&mut host("saturate@16"), 4)[1..], [(16, 3), (32, 0xFFFF), (48, 3)]);
}

#[test]
fn short_replies_leave_the_buffer_alone() {
    for (fault, received) in [("short@0", 4), ("short-silent@0", 16)] {
        let mut host = host(fault);
        host.ask(POLL, 16);
        let (outcome, buffer) = host.attempt(POLL, 16);
        assert_eq!((outcome, buffer[3]), (Outcome::Good { received }, 16));
        assert_eq!(buffer[4..], [UNTOUCHED; 12]);
        assert_eq!(replies(&mut host, 1), [(32, 3)]);
    }
}

#[test]
fn commands_fail() {
    let good = Outcome::Good { received: 16 };
    let gone = Outcome::TransportFault(HostFault::Gone);
    for (fault, expected) in [
        ("hang@0", [good.clone(), Outcome::TransportFault(HostFault::Timeout), good.clone()]),
        ("unplug@0", [good.clone(), gone.clone(), gone]),
        ("eject@0", [good.clone(), sense(2, 0x3A, 2), sense(2, 0x3A, 2)]),
        ("eperm", [1, 1, 1].map(Outcome::OsFault)),
    ] {
        let mut host = host(fault);
        assert_eq!([(); 3].map(|()| host.outcome(POLL, 16)), expected, "{fault}");
    }
    let mut busy = host("busy:20");
    let waits = [sense(2, 4, 1), Outcome::BadStatus(8)];
    let seen: Vec<_> = (0..20).map(|_| busy.outcome(POLL, 16)).collect();
    assert!(waits.iter().all(|w| seen.contains(w)) && seen.iter().all(|s| waits.contains(s)));
    assert_eq!(busy.outcome(POLL, 16), good);
}

#[test]
fn a_reset_is_reported_and_undoes_every_setting() {
    for seed in 0..8 {
        let mut host = host(&format!("reset@0,family=plextor,seed={seed}"));
        host.ask("1E 00 00 00 01 00", 0);
        host.ask("EA 15 00 00 00 00 00 00 08 10 00 00", 0);
        let outcomes = [host.read(0, 16).0, host.outcome("00 00 00 00 00 00", 0)];
        assert!(outcomes.contains(&sense(6, 0x29, 0)));
        assert!(!host.state().scan_mode && !host.state().tray_locked);
    }
}
