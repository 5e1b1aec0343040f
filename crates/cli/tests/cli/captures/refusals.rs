//! Files that are not what they were said to be, and options that make no sense.

use super::{BD_MAP, DVD_BLOCK, bytes, plant};
use crate::sandbox::Sandbox;

/// Each format with the size of its unit.
const UNITS: [(&str, usize); 10] = [
    ("bd-map", 9424),
    ("dvd-map", 4732),
    ("efm", 1),
    ("cd-frames", 32),
    ("dvd-blocks", 37_856),
    ("bd-blocks", 75_392),
    ("bd-clusters", 76_880),
    ("dvd-cache-2384", 16 * 2384),
    ("dvd-cache-2816", 16 * 2816),
    ("dvd-cache-2236", 16 * 2236),
];

/// From a file and from a pipe, `content` gives exit 2 and the message, and writes nothing.
#[track_caller]
fn refused(content: &[u8], format: &str, message: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("input", content);
    sandbox.write("earlier.ndjson", "kept");
    let map = if format.ends_with("map") { "" } else { "--map-out found.map" };
    for input in ["input", "- <input"] {
        let options = format!("--from {format} --json -o earlier.ndjson --force {map}");
        let run =
            sandbox.shell(&format!("discgauge measure {input} {options}")).exits(2).says(message);
        assert_eq!((&*run.stdout, &*sandbox.read("earlier.ndjson")), ("", "kept"), "{format}");
        assert!(!sandbox.path("found.map").exists(), "{format}");
    }
}

fn raw_formats() -> impl Iterator<Item = (&'static str, usize)> {
    UNITS.into_iter().filter(|(format, _)| !format.ends_with("map"))
}

#[test]
fn an_empty_file_is_refused() {
    UNITS.iter().for_each(|(format, _)| refused(&[], format, "empty"));
}

#[test]
fn a_file_cut_in_mid_block_is_refused() {
    for (format, size) in UNITS.into_iter().filter(|&(_, size)| size > 1) {
        refused(&vec![0; 3 * size - 1], format, &format!("cut the file to {} bytes", 2 * size));
    }
}

#[test]
fn a_stream_cut_after_a_passing_window_gets_no_summary() {
    let sandbox = Sandbox::new();
    sandbox.write("map", vec![0; 10_100 * BD_MAP + 1]);
    let run = sandbox.shell("discgauge measure - --from bd-map -o result <map");
    run.exits(2).says("standard input").says("mid-block");
    sandbox.run("measure result").exits(3).says("ends before its summary");
}

#[test]
fn noise_is_no_disc() {
    let mut rng = fastrand::Rng::with_seed(3);
    for (format, size) in raw_formats() {
        let mut noise = vec![0; 700_000usize.next_multiple_of(size)];
        rng.fill(&mut noise);
        refused(&noise, format, "Check --from");
    }
    let legal_runs = Vec::from_iter((0..2_000_000).map(|_| rng.u8(3..=11)));
    refused(&legal_runs, "efm", "no EFM signal");
    refused(&[3, 4, 5], "efm", "two CD frames");
}

#[test]
fn zeros_are_no_disc_although_they_are_codewords() {
    for (format, size) in raw_formats() {
        let message = if format == "cd-frames" { "no CD frames" } else { "eros" };
        refused(&vec![0; 700_000usize.next_multiple_of(size)], format, message);
    }
}

#[test]
fn a_long_file_of_zeros_is_given_up_early() {
    refused(&vec![0; 1100 * DVD_BLOCK], "dvd-blocks", "no block of the 1000 examined");
}

#[test]
fn a_signal_whose_end_was_never_written_does_not_pass() {
    let sandbox = Sandbox::new();
    plant(&sandbox, "efm");
    sandbox.write("capture", [bytes(&sandbox, "planted.bin"), vec![0; 10_000]].concat());
    sandbox.run("measure capture --from efm").exits(2).says("holds zeros");
}

#[test]
fn a_capture_that_starts_in_mid_block_is_refused() {
    let sandbox = Sandbox::new();
    plant(&sandbox, "dvd-blocks");
    refused(
        &bytes(&sandbox, "planted.bin")[100..][..7 * DVD_BLOCK],
        "dvd-blocks",
        "first byte of a block",
    );
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let sandbox = Sandbox::new();
    plant(&sandbox, "dvd-blocks");
    for (command, code, message) in [
        ("measure planted.bin --from dvd-blocks --medium bd-r", 2, "Leave out --medium"),
        ("measure planted.bin --from dvd-blocks --first-lba 8", 2, "multiple of 16"),
        ("measure planted.bin --from dvd-blocks --first-lba 4294967280", 2, "highest address"),
        ("measure planted.bin --from dvd-blocks --layers 3", 2, "--layers"),
        ("measure planted.map --from dvd-map --map-out new", 2, "only a raw capture"),
        ("measure planted.bin --from dvd-blocks --map-out ./planted.bin --force", 2, "named twice"),
        ("measure planted.bin --from dvd-blocks --map-out planted.map", 4, "--force"),
        ("measure planted.bin --from dvd-blocks --map-out no/folder", 4, "cannot write"),
        ("measure . --from dvd-blocks", 2, "cannot read"),
        ("pattern dvd-blocks -o planted.bin", 4, "--force"),
        ("pattern dvd-blocks -o -", 2, "file name"),
        ("pattern dvd-blocks -o new --at burst-count", 2, "only BD"),
        ("pattern dvd-blocks -o new --burst-length 40000", 2, "do not fit"),
        ("pattern dvd-blocks -o new --rate 2", 2, "--rate"),
        ("pattern bd-map -o new --blocks 4000000000", 2, "fewer"),
    ] {
        sandbox.run(command).exits(code).says(message);
    }
    assert!(!sandbox.path("new").exists());
}
