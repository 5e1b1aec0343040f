//! Batch mode. A `sim:@FILE` drive holds whatever its file says, so a script can change discs.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::{Run, Sandbox, records};

/// Loads the disc that `discs/SPECIMEN` describes, adding whatever `DRIVE.fault` holds. It
/// refuses to put a disc onto another, or to have one disc in two drives.
const ROBOT: &str = r#"
drive=${DISCGAUGE_DEVICE#sim:@}
if [ "$DISCGAUGE_ACTION" = unload ]; then
    echo "dvd,empty,serial=$drive" > "$drive"
    exit
fi
disc=$(cat "discs/$DISCGAUGE_SPECIMEN") && grep -q empty "$drive" || exit 1
if grep -qs -e "$disc," d1 d2 d3; then echo clash >> clashes; fi
echo "$disc,serial=$drive$(cat "$drive.fault" 2>/dev/null)" > "$drive"
"#;

fn rig(table: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("specimens.csv", table);
    sandbox.write("robot", ROBOT);
    for drive in ["d1", "d2", "d3"] {
        sandbox.write(drive, format!("dvd,empty,serial={drive}"));
    }
    let names = table.lines().skip(1).map(|row| row.split(',').next().unwrap());
    for (id, name) in names.enumerate() {
        sandbox.write(&format!("discs/{name}"), format!("dvd,sectors=1600,seed={id}"));
    }
    sandbox
}

fn batch(sandbox: &Sandbox, arguments: &str) -> Run {
    let mut command = sandbox.command(&format!("batch specimens.csv {arguments} -o study --json"));
    command.args(["--robot", "sh robot"]).output().unwrap().into()
}

/// The summary of each file in the study.
fn readings(sandbox: &Sandbox) -> BTreeMap<String, Value> {
    let files = fs::read_dir(sandbox.path("study")).unwrap().map(|entry| entry.unwrap().path());
    let reading = |file: std::path::PathBuf| {
        let text = fs::read_to_string(&file).unwrap();
        let summary = serde_json::from_str(text.lines().last().unwrap()).unwrap();
        (file.file_stem().unwrap().to_str().unwrap().to_owned(), summary)
    };
    files.filter(|file| file.is_file()).map(reading).collect()
}

#[test]
fn a_study_with_a_crash_and_a_failing_drive_ends_with_every_reading_once() {
    let groups = [("A", 85, 80, 300), ("B", 85, 70, 400), ("C", 75, 80, 600)];
    let rows = groups.iter().flat_map(|(group, temp, rh, interval)| {
        (1..=30)
            .map(move |n| format!("{group}{n},{group},{temp},{rh},{interval},{}\n", 4 * interval))
    });
    let header = "specimen,group,temp_c,rh_pct,interval_h,total_h\n";
    let sandbox = rig(&format!("{header}{}control,control,,,,\n", rows.collect::<String>()));
    let round = |n| format!("sim:@d1 sim:@d2 sim:@d3 --round {n} --ambient-temp-c 23");

    batch(&sandbox, &round(0)).exits(0);
    batch(&sandbox, &round(1)).exits(0);

    // The crash comes in the middle of a scan: d1 is slowed down until it has written something.
    sandbox.write("d1.fault", ",pace=0.05");
    let mut command = sandbox.command(&format!("batch specimens.csv {} -o study", round(2)));
    let mut child = command.args(["--robot", "sh robot"]).spawn().unwrap();
    let under_way = |file: fs::DirEntry| {
        let text = fs::read_to_string(file.path()).unwrap_or_default();
        text.contains(r#""serial":"d1""#) && text.contains(r#""type":"sample""#)
    };
    while !fs::read_dir(sandbox.path("study/.attempts")).unwrap().flatten().any(under_way) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child.kill().unwrap();
    // This also waits for the robot, which holds the pipes.
    child.wait_with_output().unwrap();
    sandbox.write("d1.fault", "");
    sandbox.run("batch specimens.csv --round 2 -o study --status").exits(3).says("Missing: ");
    batch(&sandbox, &round(2)).exits(0);

    sandbox.write("d2.fault", ",fault=unplug@800");
    let status = batch(&sandbox, &round(3)).exits(4).says("gets no more discs").records().pop();
    let missing = &status.unwrap()["missing"];
    assert_eq!(missing, &json!(["control-round3-ATAPI_iHBS112_2_EMU1_d2"]));
    sandbox.write("d2.fault", "");
    batch(&sandbox, &round(3)).exits(0);
    batch(&sandbox, &round(4)).exits(0);

    let readings = readings(&sandbox);
    assert_eq!(readings.len(), 90 * 5 + 3 * (5 + 4));
    assert!(readings.values().all(|r| r["verdict"] == "pass" && r["ambient_temp_c"] == 23.0));
    for (g, (group, temp, _, interval)) in groups.into_iter().enumerate() {
        for n in 1..=30 {
            let of = |round: i32| &readings[&format!("{group}{n}-{}h", round * interval)];
            let disc = format!("scan sim:dvd,sectors=1600,seed={} --json", g * 30 + n - 1);
            let total = &sandbox.run(&disc).summary()["errors_total"];
            for round in 0..5 {
                let found =
                    ["specimen", "temp_c", "hours", "errors_total"].map(|key| &of(round)[key]);
                let (name, hours) = (format!("{group}{n}"), f64::from(round * interval));
                assert_eq!(json!(found), json!([name, f64::from(temp), hours, total]));
            }
            assert_eq!(of(0)["serial"], of(2)["serial"], "a disc stays with its drive");
        }
    }
    assert!(!sandbox.path("clashes").exists());
    assert_eq!(batch(&sandbox, &round(4)).exits(0).records().len(), 1, "nothing is left to do");
}

#[test]
fn a_wrong_or_repeated_disc_is_not_scanned() {
    let sandbox = rig("specimen\nA1\nA2\nA3\n");
    let (first, second) = (sandbox.read("discs/A1"), sandbox.read("discs/A2"));
    sandbox.write("discs/A2", &first);
    batch(&sandbox, "sim:@d1 --hours 0")
        .exits(3)
        .says("is not A2: it is A1, or holds the same data");
    sandbox.write("discs/A2", &second);
    batch(&sandbox, "sim:@d1 --hours 0").exits(0);

    sandbox.write("discs/A1", second);
    sandbox.write("discs/A3", "cd,sectors=1000,seed=9");
    let run = batch(&sandbox, "sim:@d1 --hours 250").exits(3);
    run.says("is not A1: it is A2").says("A3 had another format before");
    assert_eq!(Vec::from_iter(readings(&sandbox).keys()), ["A1-0h", "A2-0h", "A2-250h", "A3-0h"]);
}

#[test]
fn a_person_is_asked_for_each_disc_and_may_skip_one() {
    let sandbox = rig("specimen,recording_speed\nA1,8\nA2,8\n");
    let mut command = sandbox.command("batch specimens.csv sim:@d1 --hours 0 -o study");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().starts_with("Put A1 into sim:@d1."));
    fs::rename(sandbox.path("discs/A1"), sandbox.path("d1")).unwrap();
    assert!(lines.next().unwrap().starts_with("A1-0h: PASS"));
    assert!(lines.next().unwrap().starts_with("Put A2 into"));
    writeln!(child.stdin.take().unwrap(), "a2").unwrap();
    assert_eq!(Vec::from_iter(lines), ["1 of 2 readings are done.", "Missing: A2-0h"]);
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert_eq!(readings(&sandbox)["A1-0h"]["recording_speed"], 8.0);
}

#[test]
fn a_failing_disc_is_a_reading_but_an_undecided_scan_is_not() {
    let sandbox = rig("specimen\nA1\nA2\n");
    sandbox.write("discs/A1", "dvd,sectors=1600,age=50");
    sandbox.write("discs/A2", "dvd,sectors=1600,seed=1,fault=zero");
    batch(&sandbox, "sim:@d1 --hours 0").exits(3).says("A2 is left out: INDETERMINATE");
    sandbox.write("discs/A2", "dvd,sectors=1600,seed=1");
    batch(&sandbox, "sim:@d1 --hours 0").exits(1);
    let aside = sandbox.read("study/.attempts/A2-0h-ATAPI_iHBS112_2_EMU1_d1.1.ndjson");
    assert_eq!(records(&aside).pop().unwrap()["reasons"], json!(["all_zero"]));
}

#[test]
fn hours_go_only_to_the_groups_that_reach_them() {
    let sandbox = rig("specimen,group,interval_h,total_h\nA1,A,300,900\nB1,B,400,1600\n");
    let missing = |stage: &str| {
        let run = sandbox.run(&format!("batch specimens.csv {stage} -o study --status --json"));
        run.exits(3).records()[0]["missing"].clone()
    };
    assert_eq!(missing("--hours 600"), json!(["A1-600h"]));
    assert_eq!(missing("--hours 1200"), json!(["B1-1200h"]));
    assert_eq!(missing("--hours 402.5 --group b"), json!(["B1-402.5h"]));
    assert_eq!(missing("--round 2"), json!(["A1-600h", "B1-800h"]));
    batch(&sandbox, "sim:@d1 --hours 250").exits(2).says("no specimen is due");
    batch(&sandbox, "sim:@d1 --hours 300 --group Z").exits(2).says("no specimen is in the group Z");
}

#[test]
fn a_specimens_name_stays_text() {
    let name = "$(touch ran); `touch ran` '..'";
    let sandbox = rig(&format!("specimen\n{name}\n"));
    assert_eq!(batch(&sandbox, "sim:@d1 --hours 0").exits(0).records()[1]["specimen"], name);
    assert!(!sandbox.path("ran").exists() && readings(&sandbox).len() == 1);
}

#[test]
fn a_bad_table_or_robot_is_named() {
    for (table, cause) in [
        ("name\nA1\n", "specimen"),
        ("specimen\n", "lists no specimen"),
        ("specimen\nA1\na1\n", "is in line 2 too"),
        ("specimen,rh_pct\nA1,850\n", "is not between 0 and 100"),
    ] {
        batch(&rig(table), "sim:@d1 --hours 0").exits(2).says(cause);
    }
    let sandbox = rig("specimen\nA1\n");
    sandbox.write("robot", "exit 7");
    batch(&sandbox, "sim:@d1 --hours 0").exits(4).says("the robot could not load A1");
    batch(&sandbox, "sim:@d1 sim:@d1 --hours 0").exits(2).says("could not tell it from another");
}
