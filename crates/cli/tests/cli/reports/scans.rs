//! What the charts of a scan show.

use super::picture::{Picture, kinds, parse, words};
use super::report_of;
use crate::sandbox::Sandbox;

const HATCHED: &str = "url(#hatched)";
const CROSSED: &str = "url(#crossed)";

/// A full DVD has 2 295 104 sectors of equal area between 24 and 58 mm.
fn radius(lba: u32) -> f64 {
    (576.0 + (3364.0 - 576.0) * f64::from(lba) / 2_295_104.0).sqrt()
}

/// The highest that is drawn within a tenth of a millimetre, which is two pixels.
fn highest_at(stretches: &[[f64; 3]], mm: f64) -> Option<f64> {
    let near = stretches.iter().filter(|[from, to, _]| (from - 0.1..to + 0.1).contains(&mm));
    near.map(|stretch| stretch[2]).reduce(f64::max)
}

fn scanned(sandbox: &Sandbox, device: &str) -> String {
    sandbox.run(&format!("scan {device} -o scan.ndjson"));
    report_of(sandbox, "scan.ndjson")
}

#[test]
fn a_whole_bd_takes_less_than_two_megabytes() {
    let page = scanned(&Sandbox::new(), "sim:bd-r,age=3,scratch=35");
    assert!(words(&page).contains("12 219 392 of 12 219 392 sectors"));
    assert_eq!(kinds(&page), ["map", "figure", "errors", "counter", "speed"]);
    assert!(page.len() < 2_000_000, "{} bytes", page.len());
}

#[test]
fn thinning_keeps_every_peak_of_a_single_block() {
    // The first and the last block, and others at no round place; 200 blocks share a column.
    let peaks = [(0, 90), (400_016, 208), (777_776, 30), (1_500_048, 150), (2_295_088, 60)];
    let plants: String = peaks.map(|(lba, count)| format!(",plant={lba}:1:{count}")).concat();
    let page = scanned(&Sandbox::new(), &format!("sim:dvd,background=1{plants}"));
    let page = parse(&page);
    let windows = Picture::of(&page, "figure").steps();
    let samples = Picture::of(&page, "errors").filled("#6fb3de");
    for (lba, count) in peaks {
        let [window, sample] = [&windows, &samples].map(|s| highest_at(s, radius(lba)).unwrap());
        assert!((window - f64::from(count + 7)).abs() < 0.5, "{window} at {lba}");
        assert!((sample / f64::from(count) - 1.0).abs() < 0.02, "{sample} at {lba}");
    }
    assert_eq!(highest_at(&windows, 45.0).map(f64::round), Some(8.0));
}

#[test]
fn a_gap_never_looks_like_zero() {
    let sandbox = Sandbox::new();
    sandbox.run("scan sim:dvd,background=0,plant=16000:1:9,unreadable=1600000:16 -o all.ndjson");
    // A long hole, a hole of one block, and the end cut off.
    let lost = [600_000..800_000, 1_200_000..1_200_016, 2_000_000..u64::MAX];
    let is_kept = |line: &&str| {
        let record: serde_json::Value = serde_json::from_str(line).unwrap();
        let is_lost = |lba| lost.iter().any(|range| range.contains(&lba));
        record["type"] != "summary" && !record["first_lba"].as_u64().is_some_and(is_lost)
    };
    let all = sandbox.read("all.ndjson");
    sandbox.write("holes.ndjson", all.lines().filter(is_kept).collect::<Vec<_>>().join("\n"));
    let page = report_of(&sandbox, "holes.ndjson");
    assert!(words(&page).contains("LBA 600000 to 799999"));
    let page = parse(&page);
    for kind in ["figure", "errors", "speed"] {
        let picture = Picture::of(&page, kind);
        let (line, hatched) = (picture.steps(), picture.filled(HATCHED));
        for lba in [620_000, 700_000, 780_000, 2_100_000, 2_290_000] {
            assert_eq!(highest_at(&line, radius(lba)), None, "{kind} at {lba}");
            assert!(highest_at(&hatched, radius(lba)).is_some(), "{kind} at {lba}");
        }
        assert!(highest_at(&hatched, radius(1_200_000)).is_some(), "{kind}");
        assert!(highest_at(&picture.filled(CROSSED), radius(1_600_000)).is_some(), "{kind}");
        assert_eq!(highest_at(&hatched, radius(1_000_000)), None, "{kind}");
    }
    let zero = highest_at(&Picture::of(&page, "figure").steps(), radius(1_000_000));
    assert!(zero.is_some_and(|zero| zero.abs() < 0.1), "a measured zero is a line");
}

#[test]
fn the_figure_of_a_basic_bd_band_spans_the_band() {
    let page = scanned(&Sandbox::new(), "sim:bd-r --location basic");
    assert!(words(&page).contains("outside the bands (shortened)"));
    let page = parse(&page);
    let width = |kind| Picture::of(&page, kind).steps().iter().map(|s| s[1] - s[0]).sum::<f64>();
    assert!((width("figure") / width("errors") - 1.0).abs() < 0.02);
}

#[test]
fn the_verdict_comes_first_and_names_a_house_limit() {
    let page =
        scanned(&Sandbox::new(), "sim:dvd,layers=2,background=20 --location basic --limit 140");
    let words = words(&page);
    let lines: Vec<_> = words.lines().collect();
    assert_eq!(lines[2], "fail");
    assert!(lines[3].starts_with("Max PI Sum 8 = 160") && lines[3].ends_with("house limit 140"));
    for text in ["ECMA-396 has the limit 280", "Emulated.", "layer 1", "turn", "Basic location"] {
        assert!(words.contains(text), "{text}");
    }
}

#[test]
fn a_scan_that_measured_nothing_has_a_page_that_says_so() {
    let sandbox = Sandbox::new();
    let scan = sandbox.run("scan sim:cd --json").stdout;
    sandbox.write("header.ndjson", scan.lines().next().unwrap());
    let words = words(&report_of(&sandbox, "header.ndjson"));
    assert!(words.contains("indeterminate\nNo C1 Ave 10 could be measured"), "{words}");
}
