//! The control-disc rule of ECMA-396 7.4.3.

use serde_json::Value;

use crate::sandbox::Sandbox;

/// A mean of 40 and a standard deviation of 2, so the limits are 34 and 46.
const BASELINE: [&str; 5] = ["control 38", "control 38", "control 40", "control 42", "control 42"];

/// The chart of the baseline and then `readings`, each a specimen and its figure.
#[track_caller]
fn chart(readings: &[&str], code: i32) -> Value {
    let rows = BASELINE.iter().chain(readings).map(|row| row.replace(' ', ",250,") + "\n");
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "specimen,hours,pi_sum_8\n".to_owned() + &rows.collect::<String>());
    sandbox.run("control t.csv").exits(code);
    sandbox.run("control t.csv --json").exits(code).records().remove(0)
}

fn specimens(readings: &Value) -> Vec<&str> {
    readings.as_array().unwrap().iter().map(|it| it["specimen"].as_str().unwrap()).collect()
}

#[test]
fn the_limits_are_three_standard_deviations_from_the_baseline() {
    for (reading, code) in [("46", 0), ("46.01", 1), ("34", 0), ("33.99", 1)] {
        let chart = chart(&[&format!("control {reading}")], code);
        assert_eq!(
            [&chart["lower_limit"], &chart["mean"], &chart["upper_limit"]],
            [34.0, 40.0, 46.0]
        );
    }
}

#[test]
fn readings_since_the_last_valid_control_are_taken_again() {
    let mut readings = vec!["A 9", "control 41", "B 9", "control 60", "C 9", "control 40", "D 9"];
    let spoiled = chart(&readings, 1);
    assert_eq!(specimens(&spoiled["retake"]), ["B", "C"]);
    assert_eq!(specimens(&spoiled["unconfirmed"]), ["D"]);
    readings.push("B 9");
    assert_eq!(specimens(&chart(&readings, 1)["retake"]), ["C"]);
    readings.extend(["C 9", "control 39"]);
    assert_eq!(chart(&readings, 0)["state"], "in_control");
}

#[test]
fn each_drive_has_its_own_baseline() {
    let sandbox = Sandbox::new();
    let scan = |name: &str, options: &str| {
        let labels = "--group control --specimen K";
        sandbox.run(&format!("scan sim:dvd,sectors=16000,{options} {labels} -o {name}.ndjson"))
    };
    for seed in 1..=5 {
        scan(&format!("one-{seed}"), &format!("serial=ONE,seed={seed}")).exits(0);
    }
    sandbox.run("control .").exits(0).says("IN CONTROL");
    // A copy is not another reading.
    for copy in 1..=5 {
        match copy {
            1 => _ = scan("two-1", "serial=TWO").exits(0),
            _ => sandbox.write(&format!("two-{copy}.ndjson"), sandbox.read("two-1.ndjson")),
        }
    }
    sandbox.run("control .").exits(3).says("needs 5 complete readings").says("and has 1");
    scan("one-6", "serial=ONE,age=3").exits(0);
    let charts = sandbox.run("control . --json").exits(1).records();
    assert_eq!([&charts[0]["state"], &charts[1]["state"]], ["out_of_control", "no_baseline"]);
}

#[test]
fn a_control_reading_counts_without_its_group() {
    let sandbox = Sandbox::new();
    let baseline = BASELINE.map(|row| row.replace("control ", "K1,control,") + "\n").concat();
    sandbox.write("t.csv", format!("specimen,group,pi_sum_8\n{baseline}A,hot,9\nk1,,60\n"));
    let chart = sandbox.run("control t.csv --json").exits(1).records().remove(0);
    assert_eq!(specimens(&chart["retake"]), ["A"]);

    sandbox.write("t.csv", format!("specimen,group,pi_sum_8\n{baseline}K1,hot,60\nK2,hot,9\n"));
    sandbox.run("control t.csv").exits(0).says("confirm 2 later");
}

#[test]
fn a_misspelt_control_is_not_taken_for_another_disc() {
    let sandbox = Sandbox::new();
    let baseline = BASELINE.map(|row| row.replace(' ', ",,") + "\n").concat();
    for (labels, typo) in [
        ("control.,", "control."),
        ("Contorl,", "Contorl"),
        ("contol,", "contol"),
        ("K2,controls", "controls"),
    ] {
        sandbox.write("t.csv", format!("specimen,group,pi_sum_8\n{baseline}{labels},60\n"));
        sandbox.run("control t.csv").exits(2).says("line 7").says(typo).says("--specimen");
        sandbox.run("control t.csv --specimen control").exits(0).says("confirm 1 later");
    }
    assert_eq!(specimens(&chart(&["central 60"], 0)["unconfirmed"]), ["central"]);
}

#[test]
fn a_reading_of_no_named_disc_gets_a_warning() {
    let warnings = |row| chart(&[row], 0)["warnings"].to_string();
    assert!(warnings(" 60").contains("t.csv, line 7"));
    assert_eq!(warnings("A 60"), "[]");
}

#[test]
fn what_gives_no_chart_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "specimen,max\nA,1\nB,2\n");
    sandbox.run("control t.csv").exits(2).says("--specimen");
    sandbox.run("control t.csv --specimen A --baseline 4").exits(2).says("at least 5");
    sandbox.write("t.csv", "date,max\n03/04/2026,1\n");
    sandbox.run("control t.csv").exits(2).says("no certain date");
}
