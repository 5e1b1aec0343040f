//! The vendor commands, byte for byte. `hw-tests/peer` checks the rest of them against qscan.

mod host;

use host::{Host, field, hex, sense};

const POLL: &str = "F3 0E 00 00 00 00 00 00 00 00 00 00";
const POLL_DVD: &str = "F3 0E 00 00 00 00 00 00 10 00 00 00";

fn fields(reply: &[u8], width: usize, offsets: &[usize]) -> Vec<u64> {
    offsets.iter().map(|&at| field(reply, at, width)).collect()
}

#[test]
fn liteon_announces_counts_and_then_repeats_the_end() {
    let mut host = Host::new("dvd,sectors=200,background=9,plant=160:1:200:7");
    host.seek(160);
    let replies = [(); 5].map(|()| host.ask(POLL_DVD, 16));
    assert_eq!(replies[0][..8], hex("000000A0 0000 0000"));
    assert_eq!(replies[1][..8], hex("000000B0 00C8 0007"));
    assert_eq!(replies[3][..6], hex("000000C8 0009"));
    assert_eq!(replies[4], replies[3]);
    assert_eq!(host.outcome(POLL, 16), sense(5, 0x24, 0));
}

#[test]
fn the_dialects_differ_on_cd() {
    for (family, cdb, size, address, order) in [
        ("liteon", POLL, 16, "00 01 03 00", [4, 6]),
        ("lg-variant", POLL, 16, "000011DF", [6, 4]),
        ("tsst", "F3 0E 00 00 00 00 00 00 4B 00", 8, "000011DF", [4, 6]),
    ] {
        let mut host = Host::new(&format!("cd,age=99,family={family}"));
        host.seek(4500);
        host.ask(cdb, size);
        let reply = host.ask(cdb, size);
        assert_eq!(reply[..4], hex(address), "{family}");
        assert_eq!(fields(&reply, 2, &order), host.truth("c1 e22", 4500, 4575), "{family}");
    }
}

#[test]
fn lg_needs_its_toggle_or_a_first_poll() {
    let mut host = Host::new("bd,family=lg-test-mode");
    for on in [true, false] {
        host.ask("F8 0F 00 00 00 00", 0);
        assert_eq!(host.state().test_mode, on);
        assert_eq!(host.outcome(POLL, 16) != sense(5, 0x20, 0), on);
    }

    let (mut host, other) = (Host::new("bd,family=lg-variant"), "F3 01 00 00 00 00 00 00 00 42");
    assert_eq!(host.outcome(other, 16), sense(5, 0x2C, 0));
    host.ask(POLL, 16);
    assert_eq!(fields(&host.ask(other, 16), 2, &[4, 6]), host.truth("ldc bis", 0, 32));
}

#[test]
fn the_old_set_counts_what_is_read_but_not_what_is_cached() {
    let mut host = Host::new("cd,family=liteon-old,age=99,unreadable=80:1");
    let old = |host: &mut Host, start: &str| host.ask(&format!("DF {start:0<22}"), 256);
    for step in ["A3", "A0000002", "A0", "A0000004", "A0000002", "97"] {
        old(&mut host, step);
    }
    let mut second = |start: u32| {
        for lba in (start..start + 75).step_by(15) {
            host.ask(&format!("BE 00 {lba:08X} 00000F FA 00 00"), 15 * 2646);
        }
        let [_, reply, _] = ["8209", "8205", "97"].map(|step| old(&mut host, step));
        vec![field(&reply, 0, 2), field(&reply, 2, 2), field(&reply, 4, 1)]
    };
    let seen = [0, 0, 75, 0].map(&mut second);
    let [first, lost] = [0, 75].map(|start| host.truth("c1 e22 e32", start, start + 75));
    assert!(first[2] == 0 && lost[2] > 0);
    assert_eq!(seen, [first.clone(), vec![0; 3], lost, first]);
    assert!(host.state().scan_mode);
    old(&mut host, "A301");
    assert!(!host.state().scan_mode);
}

#[test]
fn nec_starts_at_zero_whatever_was_sought() {
    let (mut host, poll) = (Host::new("bd,family=nec"), "F3 03 00 00 00 00 00 00 00 00");
    host.ask("F3 01 00 00 00 00 00 00 00 00", 0);
    assert_eq!(host.outcome(poll, 8), sense(5, 0x2C, 0));
    host.ask("F3 02 00 00 00 00 00 00 02 00", 0);
    host.seek(6400);
    let reply = host.ask(poll, 8);
    assert_eq!(field(&reply, 0, 4), 32);
    assert_eq!(fields(&reply, 2, &[4, 6]), host.truth("ldc bis", 0, 32));
    host.ask("F3 0F 00 00 00 00 00 00 00 00", 8);
    assert!(!host.state().scan_mode);
}

#[test]
fn pioneer_gives_zeros_without_a_seek_or_a_disc() {
    let second = |host: &mut Host| {
        let request = format!("{:0<64}", "FF010000006096000000 4B0000004B".replace(' ', ""));
        host.tell("3B 02 E1 00 00 00 00 00 20 00", &request);
        fields(&host.ask("3C 02 E1 00 00 00 00 00 20 00", 32), 2, &[13, 5])
    };
    assert_eq!(second(&mut Host::new("cd,family=pioneer,empty")), [0, 0]);
    let mut host = Host::new("cd,family=pioneer,age=99,pure-read");
    assert_eq!(second(&mut host), [0, 0]);
    host.seek(0);
    assert_eq!(second(&mut host), host.truth("c1 e22", 150, 225));
    assert_eq!(fields(&host.ask("3C 02 F4 00 00 00 00 01 00 00", 256), 1, &[4, 9]), [1, 1]);
}

#[test]
fn benq_starts_at_a_physical_sector_of_the_second_layer() {
    let mut host = Host::new("dvd,family=benq,layers=2,layer-sectors=4096,age=50");
    let send = |host: &mut Host, message: &str| {
        host.tell(&format!("F9 00 00 00 00 00 00 00 {:02X} 00", message.len() / 2), message);
    };
    host.ask("FD F1 42 45 4E 51 00 00 00 00", 0);
    // Layer 0 ends at 030FFF, whose complement begins layer 1.
    for message in ["D20A0E00", "C8997900000000000000", "D491FCF00000"] {
        send(&mut host, message);
        assert_eq!(host.ask("F8 00 00 00 00 00 00 00 02 00", 2), [0, 0]);
    }
    let [_, reply] = [(); 2].map(|()| {
        send(&mut host, "C19A0000");
        host.ask("F8 00 00 00 00 00 00 01 02 00", 258)
    });
    assert_eq!((&reply[..4], field(&reply, 7, 3)), (&b"\0dvd"[..], 0xFC_F080));
    let planted = host.truth("rows1 rows2 rows3 rows4 rows5 pif", 4096, 4224);
    assert_eq!(fields(&reply, 2, &[12, 14, 16, 18, 20, 22]), planted);
    assert!(host.state().speed_changed);
    host.ask("FD F2 42 45 4E 51 00 00 00 00", 0);
    assert!(!host.state().speed_changed && !host.state().scan_mode);
}

#[test]
fn plextor_unlocks_and_lays_out_each_mode() {
    let mut host = Host::new("dvd,family=plextor,locked,age=50,unreadable=16:1");
    assert_eq!(host.outcome("EA 15 00 00 00 00 00 00 08 10 00 00", 0), sense(5, 0x20, 0));
    let code = host.ask("D4 00 00 00 00 00 00 00 00 00 10 00", 16);
    host.tell("D5 01 01 00 00 00 00 00 00 00 10 00", &hex::encode(code));
    for (mode, offsets, names) in [
        ("00 00 00 00 00 08 10", &[16, 36][..], "pof pie"),
        ("00 00 00 00 00 08 11", &[36, 40], "pie poe"),
        ("00 00 00 00 00 01 12", &[36], "pif"),
        ("01 00 00 00 00 01 12", &[20, 24, 36, 40], "pie poe pif pof"),
    ] {
        host.ask(&format!("EA 15 00 {mode} 00 00"), 0);
        assert_eq!(host.read(0, 128).0, sense(3, 0x11, 0));
        let reply = host.ask("EA 16 00 00 00 00 00 00 00 00 34 00", 52);
        assert_eq!(fields(&reply, 4, offsets), host.truth(names, 0, 128), "{names}");
        host.ask("EA 17 00 00 00 00 00 00 00 00 00 00", 0);
    }
}

#[test]
fn foreign_commands_are_refused_and_remembered() {
    let mut host = Host::new("dvd");
    let foreign = [
        ("F3 01 00 00 00 00 00 00 00 00", 0x24),
        ("5A 00 38 41 53 10 00 00 00 04", 0x24),
        ("BB 00 FF FF FF FF 00 00 00 00 C0 00", 0x24),
        ("E3 00 00 00 00 00 00 00 00 00 00 00", 0x20),
        ("2A 00 00 00 00 00 00 00 00 00", 0x20),
        ("", 0x20),
    ];
    for (cdb, code) in foreign {
        assert_eq!(host.outcome(cdb, 0), sense(5, code, 0), "{cdb}");
    }
    host.ask(POLL_DVD, 16);
    assert_eq!(host.state().foreign_commands, foreign.map(|(cdb, _)| hex(cdb)));
    assert_eq!(host.state().commands, 7);
}
