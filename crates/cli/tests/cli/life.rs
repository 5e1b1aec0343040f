//! `life`, from real scans and tables to the statement. The methods are tested in their crate.

use std::fs;

use serde_json::Value;

use crate::docs::blocks;
use crate::imports::utf16;
use crate::sandbox::{Run, Sandbox, checkout};

fn of_type(run: &Run, name: &str) -> Vec<Value> {
    run.records().into_iter().filter(|record| record["type"] == name).collect()
}

fn table(name: &str) -> String {
    fs::read_to_string(checkout(&format!("crates/life/data/{name}.csv"))).unwrap()
}

#[test]
fn the_documented_study_recovers_its_planted_law() {
    let (sandbox, page) = (Sandbox::new(), fs::read_to_string(checkout("docs/lifetime.md")));
    sandbox.shell(blocks(&page.unwrap())[0]).exits(0).says("will last a minimum of");
    let run = sandbox.run("life study.ndjson --json").exits(0);
    let lives = of_type(&run, "life");
    assert_eq!(lives.len(), 3);
    let b50_h = f64::exp(-20.0 + 10_300.0 / 298.15 - 0.03 * 50.0);
    for life in &lives {
        let found = [&life["beta"][0], &life["beta"][1], &life["beta"][2], &life["b50_h"]];
        for (found, planted) in found.into_iter().zip([-20.0, 10_300.0, -0.03, b50_h]) {
            assert!((found.as_f64().unwrap() / planted - 1.0).abs() < 0.03, "{found}: {planted}");
        }
    }
    let summaries = "grep '\"summary\"' study.ndjson | discgauge life - --json";
    assert_eq!(of_type(&sandbox.shell(summaries).exits(0), "life"), lives);
}

#[test]
fn the_report_has_every_item_of_clause_9_4() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", table("ecma396-eyring"));
    let run = sandbox.run("life t.csv --location basic --recording-speed 4x").exits(0);
    ('a'..='i').fold(run, |run, item| run.says(&format!("({item}) "))).says("of 699 years");
    sandbox.shell("discgauge life t.csv --json | discgauge report - -o life.html").exits(0);
    assert!(sandbox.read("life.html").contains("of 699 years"));
}

#[test]
fn a_table_gives_the_same_life_however_it_was_saved() {
    let clean = table("ecma379-readings");
    let german = format!("Alterung 2027\n\n{}", clean.replace(',', ";").replace('.', ","));
    let sandbox = Sandbox::new();
    let lives = |saved: Vec<u8>| {
        sandbox.write("t.csv", saved);
        of_type(&sandbox.run("life t.csv --json").exits(0), "life")
    };
    let expected = lives(clean.clone().into());
    assert_eq!(lives(german.to_uppercase().replace('\n', "\r\n").into()), expected);
    assert_eq!(lives(utf16(&clean.replace(',', "\t"))), expected);
}

#[test]
fn the_bootstrap_is_the_same_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", table("ecma379-printed-failure-times"));
    let output = |options: &str| {
        sandbox.run(&format!("life t.csv --standard ecma379 --json {options}")).exits(0).stdout
    };
    assert_eq!(output("--seed 7 --threads 1"), output("--seed 7 --threads 5"));
    assert_ne!(output("--seed 7"), output("--seed 8"));
}

#[test]
fn doubtful_scans_are_named_and_never_silently_used() {
    let sandbox = Sandbox::new();
    let scan = |name: &str, device: &str, hours: u32| {
        let labels = format!("--specimen X --temp-c 85 --rh-pct 80 --hours {hours}");
        sandbox.run(&format!("scan sim:{device},sectors=1600 {labels} -o study/{name}.ndjson"));
    };
    sandbox.write("study/notes.txt", "The chamber was cleaned.");
    scan("first", "dvd", 0);
    scan("again", "dvd,seed=2", 0);
    scan("elsewhere", "dvd,age=2,serial=OTHER", 250);
    scan("ejected", "dvd,age=40,fault=eject@80", 500);
    let run = sandbox.run("life study --json").exits(3);
    let codes: Vec<_> = of_type(&run, "life_warning").iter().map(|w| w["code"].clone()).collect();
    for code in ["duplicate", "drive_changed", "invalid_scan", "skipped_file"] {
        assert!(codes.contains(&code.into()), "{code} in {codes:?}");
    }
    let readings = &of_type(&run, "life_specimen")[0]["trends"][0]["readings"];
    assert_eq!(readings.as_array().unwrap().len(), 2);

    scan("other-metric", "cd", 750);
    sandbox.run("life study").exits(2).says("--metric");
}

#[test]
fn no_reliable_estimate_exits_3_with_the_reason() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", table("ecma396-arrhenius"));
    let run = sandbox.run("life t.csv --json").exits(3).says("one humidity");
    assert!(of_type(&run, "life").is_empty());
    sandbox.run("life t.csv --model arrhenius").exits(0);
    sandbox.write("t.csv", "temp_c,rh_pct,hours_to_failure\n85,80,soon\n");
    sandbox.run("life t.csv").exits(2).says("line 2");
}
