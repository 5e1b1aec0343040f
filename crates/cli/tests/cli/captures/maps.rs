//! Error maps that are made here, bit by bit.

use serde_json::json;

use super::{BD_BLOCK, BD_MAP, DVD_BLOCK, DVD_MAP, figures, samples};
use crate::sandbox::Sandbox;

fn write_map(sandbox: &Sandbox, length: usize, wrong: impl IntoIterator<Item = usize>) {
    let mut map = vec![0; length];
    wrong.into_iter().for_each(|at| map[at / 8] |= 1 << (at % 8));
    sandbox.write("map", map);
}

/// 14 wrong bytes that span 40, and 14 that span 39.
fn burst_and_near_miss() -> impl Iterator<Item = usize> {
    (0..=39).step_by(3).chain((100..=136).step_by(3)).chain([138])
}

#[test]
fn rser_leaves_the_wrong_bytes_of_bursts_out_of_both_its_terms() {
    let sandbox = Sandbox::new();
    let in_each = |block| burst_and_near_miss().map(move |at| block * BD_BLOCK + at);
    write_map(&sandbox, 10_000 * BD_MAP, (0..10_000).flat_map(in_each));
    let summary = figures(&sandbox.run("measure map --from bd-map --json").exits(0).stdout);
    assert_eq!(summary["max"], 14.0 / 75_378.0);
    assert_eq!([&summary["errors_total"], &summary["burst_bytes_total"]], [280_000, 140_000]);
}

#[test]
fn a_burst_ends_at_the_edge_of_its_block() {
    let sandbox = Sandbox::new();
    write_map(&sandbox, 2 * BD_MAP, BD_BLOCK - 39..BD_BLOCK + 39);
    let summary = sandbox.run("measure map --from bd-map --json").exits(3).summary();
    assert_eq!([&summary["errors_total"], &summary["burst_bytes_total"]], [78, 0]);
    assert!(summary["max"].is_null());
}

#[test]
fn the_burst_allowance_is_a_flag_beside_the_verdict() {
    let sandbox = Sandbox::new();
    write_map(&sandbox, 10_000 * BD_MAP, (0..601).map(|at| 5 * BD_BLOCK + at));
    let run = sandbox.run("measure map --from bd-map").exits(0);
    run.says("PASS").says("own allowance").says("1 block, first at LBA 160");
}

#[test]
fn detail_lists_the_bursts_and_the_errors_per_codeword() {
    let sandbox = Sandbox::new();
    write_map(&sandbox, BD_MAP, burst_and_near_miss().chain(1000..1050));
    let run = sandbox.run("measure map --from bd-map --detail --json");
    let each = [[0, 40, 14], [1000, 50, 50]];
    assert_eq!(
        samples(&run)[0]["bursts"],
        json!({ "count": 2, "total_length": 90, "longest": 50, "each": each })
    );

    // Symbols 0 and 1 of codeword 0, and symbol 0 of codeword 1.
    write_map(&sandbox, BD_MAP, [0, 2 * 152 + 149, 152]);
    let summary = sandbox.run("measure map --from bd-map --detail --json").summary();
    assert_eq!(summary["codewords"], json!({ "ldc": [302, 1, 1] }));

    write_map(&sandbox, DVD_MAP, [0, 1, 2, 182]);
    let summary = sandbox.run("measure map --from dvd-map --detail --json").summary();
    assert_eq!(summary["codewords"], json!({ "pi": [206, 1, 0, 1], "po": [179, 2, 1] }));
}

#[test]
fn eight_bad_blocks_fail_wherever_they_start() {
    let sandbox = Sandbox::new();
    let rows = |block| (0..40).map(move |row| block * DVD_BLOCK + row * 182 + 181);
    write_map(&sandbox, 24 * DVD_MAP, (4..12).flat_map(rows));
    let summary =
        sandbox.run("measure map --from dvd-map --first-lba 1600 --json").exits(1).summary();
    assert_eq!((summary["max"].as_f64(), &summary["max_lba"]), (Some(320.0), &json!(1664)));
}

#[test]
fn blocks_beyond_the_usual_disc_are_still_judged() {
    let sandbox = Sandbox::new();
    write_map(&sandbox, 40 * DVD_MAP, (30 * 208..32 * 208).map(|row| row * 182));
    for first_lba in [2_295_104 - 160, 4_000_000] {
        let run =
            sandbox.run(&format!("measure map --from dvd-map --first-lba {first_lba} --json"));
        assert_eq!(run.exits(1).summary()["max"].as_f64(), Some(416.0));
    }
}

#[test]
fn a_map_of_zeros_passes_with_a_warning_and_one_of_ones_fails() {
    let sandbox = Sandbox::new();
    write_map(&sandbox, 8 * DVD_MAP, []);
    sandbox.run("measure map --from dvd-map").exits(0).says("marks no byte at all");
    sandbox.write("map", vec![0xFF; 10_000 * BD_MAP]);
    sandbox.run("measure map --from bd-map").exits(1);
}
