//! `compare`, on tables whose differences are planted.

use serde_json::{Value, json};

use crate::imports::{lines, quiet, straddling};
use crate::sandbox::Sandbox;

/// A table with a row for each count, of `sectors` each from `first_lba` on.
fn table(counts: &[u32], first_lba: u32, sectors: u32) -> String {
    let row = |n, pie| format!("{},{sectors},{pie}\n", first_lba + sectors * n);
    "lba,sectors,pie\n".to_owned() + &lines(counts, row)
}

fn blocks(counts: &[u32]) -> String {
    table(counts, 0, 16)
}

fn changed(change: impl Fn(u32) -> u32) -> String {
    blocks(&Vec::from_iter(straddling().into_iter().map(change)))
}

/// The comparison of the straddling counts with `b`.
#[track_caller]
fn against(b: &str, options: &str, code: i32) -> Value {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", blocks(&straddling()));
    sandbox.write("b.csv", b);
    sandbox.run(&format!("compare a.csv b.csv {options}")).exits(code);
    sandbox.run(&format!("compare a.csv b.csv --json {options}")).exits(code).records().remove(0)
}

fn cause(comparison: &Value) -> Value {
    json!([comparison["causes"][0]["code"], comparison["causes"][0]["value"]])
}

#[test]
fn the_first_and_the_worst_difference_are_found() {
    let (a, mut b) = (straddling(), straddling());
    (b[3], b[50]) = (a[3] + 1, a[50] + 15);
    let found = against(&blocks(&b), "", 1);
    assert_eq!(found["first_difference"]["first_lba"], 48);
    let worst = &found["worst_difference"];
    assert_eq!([&worst["first_lba"], &worst["a"], &worst["b"]], [800, a[50], b[50]]);
    assert_eq!([&found["differing_spans"], &found["b"]["total"]], [2, b.iter().sum()]);
    assert_eq!((&found["bias"], &found["causes"]), (&0.25.into(), &json!([])));

    let dot = |x: &[u32], y: &[u32]| f64::from(x.iter().zip(y).map(|(x, y)| x * y).sum::<u32>());
    let moment = |x, y| 64.0 * dot(x, y) - dot(x, &[1; 64]) * dot(y, &[1; 64]);
    let pearson = moment(&a, &b) / (moment(&a, &a) * moment(&b, &b)).sqrt();
    assert!((found["correlation"].as_f64().unwrap() - pearson).abs() < 1e-12);
}

#[test]
fn each_usual_fault_is_named() {
    let moved = table(&straddling(), 48, 16);
    assert_eq!(cause(&against(&moved, "", 1)), json!(["address_offset", 48.0]));
    against(&moved, "--offset 48", 0);
    let physical = table(&straddling(), 0x3_0000, 16);
    assert_eq!(cause(&against(&physical, "", 3)), json!(["address_offset", 196_608.0]));
    assert_eq!(cause(&against(&changed(|n| 2 * n), "", 1)), json!(["scale_factor", 2.0]));
    assert_eq!(cause(&against(&changed(|n| n.min(31)), "", 1)), json!(["saturation", 31.0]));

    let sums: Vec<u32> = straddling().chunks(8).map(|group| group.iter().sum()).collect();
    assert_eq!(cause(&against(&table(&sums, 0, 128), "", 0)), json!(["fixed_windows", 128.0]));
    let in_last_block: Vec<_> = sums.iter().flat_map(|&sum| [0, 0, 0, 0, 0, 0, 0, sum]).collect();
    assert_eq!(cause(&against(&blocks(&in_last_block), "", 1)), json!(["fixed_windows", 128.0]));
}

#[test]
fn only_common_addresses_are_judged_and_the_rest_is_reported() {
    let found = against(&table(&straddling()[16..], 256, 16), "", 0);
    assert_eq!(found["a"]["uncompared"], json!([{ "first_lba": 0, "sectors": 256 }]));
    assert_eq!([&found["common_sectors"], &found["b"]["uncompared_sectors"]], [768, 0]);
    let apart = against(&table(&quiet(), 100_000, 16), "", 3);
    assert!(apart["agree"].is_null() && apart["a"]["total"].is_null() && apart["bias"].is_null());
}

#[test]
fn two_scans_agree_within_a_tolerance_and_other_drives_get_a_warning() {
    let sandbox = Sandbox::new();
    for (name, device) in [("a", ""), ("b", ",seed=2,family=nec --speed 8"), ("aged", ",age=2")] {
        sandbox.run(&format!("scan sim:dvd,sectors=64000{device} -o {name}")).exits(0);
    }
    sandbox.run("compare a b").exits(1).says("The drives differ").says("The speeds differ");
    sandbox.run("compare a b --tolerance 10").exits(0).says("AGREE within 10 %");
    sandbox.run("compare a aged --tolerance 10").exits(1);
}

#[test]
fn a_capture_agrees_with_its_own_map() {
    let sandbox = Sandbox::new();
    sandbox.run("pattern dvd-blocks --rate 1e-4 -o blocks.bin").exits(0);
    sandbox.run("measure blocks.bin --from dvd-blocks --map-out found.map -o found.ndjson");
    sandbox.run("compare blocks.bin found.map --from dvd-blocks --from-b dvd-map").exits(0);
    sandbox.run("compare found.ndjson found.map --from dvd-map").exits(0);
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("dvd.csv", blocks(&quiet()));
    sandbox.write("cd.csv", table(&quiet(), 0, 75).replace("pie", "c1"));
    sandbox.run("compare dvd.csv cd.csv").exits(2).says("is of a DVD");
    sandbox.run("compare dvd.csv dvd.csv --counter pif").exits(2).says("--counter one of pie");
    sandbox.run("compare - -").exits(2).says("only one of the two");
}
