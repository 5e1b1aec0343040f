//! `schedule`, against the standards' tables.

use serde_json::Value;

use crate::sandbox::Sandbox;

fn schedule(options: &str) -> Vec<Value> {
    Sandbox::new().run(&format!("schedule --json {options}")).exits(0).records()
}

#[test]
fn each_plan_has_the_printed_discs_hours_and_intermediate_humidities() {
    for (options, discs, longest_h, humidities) in [
        ("", 90.0, 2500.0, &[30, 30, 35, 33][..]),
        ("--stress rigorous", 110.0, 4000.0, &[30, 30, 30, 32, 35]),
        ("--model arrhenius", 70.0, 2400.0, &[30, 32, 35]),
        ("--model arrhenius --stress rigorous", 90.0, 4000.0, &[30, 31, 32, 35]),
        ("--alternative", 90.0, 2500.0, &[31, 31, 35, 33]),
        ("--alternative --stress rigorous", 110.0, 4000.0, &[31, 31, 31, 32, 35]),
        ("--alternative --model arrhenius", 70.0, 2400.0, &[31, 32, 35]),
        ("--alternative --model arrhenius --stress rigorous", 90.0, 4000.0, &[31, 32, 33, 35]),
        ("--standard ecma379", 90.0, 2500.0, &[30, 30, 35, 33]),
        // The table prints 33 for the second, against its own formula.
        ("--standard ecma379 --model arrhenius", 75.0, 2400.0, &[30, 32, 35]),
        ("--standard iso18927", 80.0, 4000.0, &[31, 31, 31, 33, 36]),
    ] {
        let groups = schedule(options)[0]["groups"].as_array().unwrap().clone();
        let column = |name: &'static str| groups.iter().map(move |g| g[name].as_f64().unwrap());
        assert_eq!(column("specimens").sum::<f64>(), discs, "{options}");
        assert_eq!(column("total_h").next_back(), Some(longest_h), "{options}");
        let rounded: Vec<_> = column("intermediate_rh_pct").map(|rh| rh.round() as i32).collect();
        assert_eq!(rounded, humidities, "{options}");
    }
}

#[test]
fn the_calendar_has_the_ramps_and_follows_the_laboratory() {
    let steps = schedule("--start 2027-03-01T09:00Z[UTC] --ambient-temp-c 20 --ambient-rh-pct 40");
    let first: Vec<_> = steps.iter().filter(|s| s["group"] == "A" && s["interval"] == 1).collect();
    let column = |name: &str| Vec::from_iter(first.iter().map(|step| step[name].as_f64().unwrap()));
    assert_eq!(column("duration_h"), [1.5, 1.5, 250.0, 1.5, 7.0, 1.5, 8.0]);
    // 40 × (0.24 + 0.074) / (0.24 + 0.3145)
    assert_eq!(column("rh_pct"), [22.7, 80.0, 80.0, 22.7, 22.7, 40.0, 40.0]);
    // 8 h of scans and 263 h in the chamber.
    assert_eq!(first[6]["start"], "2027-03-12T16:00:00+00:00");
    assert_eq!(first[6]["hours"], 250.0);
}

#[test]
fn batch_takes_the_specimen_table() {
    let sandbox = Sandbox::new();
    sandbox.run("schedule -o specimens.csv").exits(0);
    let status = sandbox.run("batch specimens.csv --round 4 -o study --status --json").exits(3);
    let missing = status.records()[0]["missing"].as_array().unwrap().clone();
    assert_eq!((missing.len(), missing.last().unwrap()), (90, &"D30-2500h".into()));
    sandbox.run("schedule -o specimens.csv").exits(4).says("--force");
    sandbox.run("schedule --standard iso18927 --alternative").exits(2);
    sandbox.run("schedule --intervals 3").exits(2).says("at least 4");
}
