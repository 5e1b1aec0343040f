//! DVD blocks from a drive's cache.

use serde_json::json;

use super::{DVD_BLOCK, as_cache, bytes, plant, samples};
use crate::sandbox::Sandbox;

/// Writes a pattern to `cache`.
fn cached(sandbox: &Sandbox, pattern: &str, stride: usize) {
    plant(sandbox, &format!("dvd-blocks {pattern}"));
    sandbox.write("cache", as_cache(&bytes(sandbox, "planted.bin"), stride));
}

#[test]
fn a_cache_gives_lower_bounds_so_it_can_fail_a_disc_but_never_pass_one() {
    let sandbox = Sandbox::new();
    for stride in [2384, 2816, 2236] {
        let measure = || sandbox.run(&format!("measure cache --from dvd-cache-{stride} --json"));
        cached(&sandbox, "--rate 0", stride);
        let summary = measure().exits(3).summary();
        assert_eq!(summary["reasons"], json!(["errors_may_be_hidden", "upper_bound_over_limit"]));
        assert_eq!([&summary["max_lower"], &summary["max_upper"]], [0.0, 1664.0]);

        cached(&sandbox, "--rate 2e-3", stride);
        let map = bytes(&sandbox, "planted.map");
        let columns = if stride == 2236 { 172 } else { 182 };
        let seen =
            |row: &usize| (row * 182..).take(columns).any(|i| map[i / 8] >> (i % 8) & 1 == 1);
        assert_eq!(
            measure().exits(1).summary()["max_lower"],
            (0..8 * 208).filter(seen).count() as f64
        );
    }
}

#[test]
fn what_is_left_over_in_a_cache_is_a_gap_and_no_damage() {
    let sandbox = Sandbox::new();
    plant(&sandbox, "dvd-blocks --blocks 12 --rate 1e-4");
    let mut blocks = bytes(&sandbox, "planted.bin");
    blocks.copy_within(..DVD_BLOCK, 3 * DVD_BLOCK);
    blocks[5 * DVD_BLOCK + 2366..][..2366].fill(0);
    blocks.copy_within(..2366, 7 * DVD_BLOCK);
    sandbox.write("cache", as_cache(&blocks, 2384));
    let run = sandbox.run("measure cache --from dvd-cache-2384 --json").exits(3);
    let gaps = run.records().into_iter().filter(|record| record["cause"] == "stale");
    assert_eq!(gaps.map(|gap| gap["first_lba"].clone()).collect::<Vec<_>>(), [48, 80, 112]);
    assert_eq!((samples(&run).len(), &run.summary()["complete"]), (9, &json!(false)));

    let misplaced = sandbox.run("measure cache --from dvd-cache-2384 --first-lba 1600");
    misplaced.exits(2).says("PSN 030000").says("--first-lba");
}

#[test]
fn a_cache_is_trusted_only_if_it_shows_what_the_drive_counts() {
    let sandbox = Sandbox::new();
    let qualified = |per_block: u32| {
        let scan =
            format!("scan sim:dvd,sectors=5120,plant=0:320:{per_block} -o scan.ndjson --force");
        sandbox.run(&scan);
        sandbox.run("measure cache --from dvd-cache-2816 --qualified-by scan.ndjson --json")
    };
    // That is 35 wrong rows in each block.
    cached(&sandbox, "--blocks 320 --at standard", 2816);
    let summary = qualified(35).exits(0).says("cache_uncorrected").summary();
    assert_eq!([&summary["max_lower"], &summary["max_upper"]], [280.0, 280.0]);
    qualified(70).exits(3).says("does not show the errors that the drive counts");

    cached(&sandbox, "--blocks 320", 2816);
    qualified(35).exits(3).says("the drive corrects its cache");
    cached(&sandbox, "--blocks 100 --at standard", 2816);
    qualified(35).exits(3).says("too few blocks");
}

#[test]
fn only_a_drives_scan_qualifies_and_only_a_file_with_pi() {
    let sandbox = Sandbox::new();
    cached(&sandbox, "--at standard", 2384);
    sandbox.run("scan sim:cd,sectors=1500 -o cd.ndjson");
    for scan in ["planted.ndjson", "cd.ndjson"] {
        let run =
            sandbox.run(&format!("measure cache --from dvd-cache-2384 --qualified-by {scan}"));
        run.exits(2).says("no drive's scan of a DVD");
    }
    sandbox
        .run("measure cache --from dvd-cache-2236 --qualified-by cd.ndjson")
        .exits(2)
        .says("holds PI");
    let piped =
        sandbox.shell("discgauge measure - --from dvd-cache-2384 --qualified-by cd.ndjson <cache");
    piped.exits(2).says("Save it to a file");
}
