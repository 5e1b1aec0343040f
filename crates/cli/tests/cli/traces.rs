//! Recording, replaying, and the bug reports that became tests.

use std::fs;

use serde_json::Value;

use crate::sandbox::{Sandbox, checkout};

/// What a report's last line says must come out of its replay.
fn assert_replays(report: &std::path::Path) {
    let text = fs::read_to_string(report).unwrap();
    let note = &serde_json::from_str::<Value>(text.lines().last().unwrap()).unwrap()["note"];
    let sandbox = Sandbox::new();
    sandbox.write("report", &text);
    let run = sandbox.run("scan replay:report --json");
    assert!(!run.stderr.contains("departs"), "{}: {}", report.display(), run.stderr);
    if let Some(message) = note["message"].as_str() {
        assert_eq!(run.code, Some(4), "{}: {message}", report.display());
        return;
    }
    let summary = run.summary();
    for field in
        ["max", "max_lower", "max_upper", "verdict", "reasons", "errors_total", "counter_totals"]
    {
        assert_eq!(summary[field], note["result"][field], "{field} of {}", report.display());
    }
}

#[test]
fn every_kept_report_still_replays() {
    let reports: Vec<_> = fs::read_dir(checkout("crates/cli/tests/reports"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(!reports.is_empty());
    reports.iter().for_each(|report| assert_replays(report));
}

#[test]
fn a_new_report_is_a_test_as_it_stands() {
    for drive in [
        "dvd,family=benq,fault=rewind@4000",
        "cd,family=plextor,locked,unreadable=900:2",
        "dvd,family=none",
    ] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("bug-report sim:{drive},serial=SECRET77 -o report")).exits(0);
        let report = sandbox.read("report");
        assert!(report.contains("\"serial\":\"XXXXXXXX\"") && !report.contains("534543524554"));
        assert!(report.lines().all(|line| line.len() < 12_000));
        assert_replays(&sandbox.path("report"));
    }
}

#[test]
fn a_replay_that_departs_says_where_and_passes_nothing() {
    let sandbox = Sandbox::new();
    let recorded = sandbox
        .run("scan sim:cd,family=nec --location basic --speed 4 --record trace --json")
        .exits(0)
        .summary();
    let replayed = sandbox.run("scan replay:trace --json").exits(0).summary();
    assert_eq!([&replayed["bands"], &replayed["speed"]], [&recorded["bands"], &recorded["speed"]]);
    assert_eq!(replayed["source"], "replay");
    sandbox.run("scan replay:trace --speed 8").exits(4).says("departs from the trace at line");
    sandbox
        .shell("head -n 500 trace > cut; discgauge scan replay:cut")
        .exits(3)
        .says("recorded nothing more");
    sandbox
        .shell("sed '400s/}/]/' trace > bad; discgauge scan replay:bad")
        .exits(3)
        .says("line 400 of the trace is damaged");
}
