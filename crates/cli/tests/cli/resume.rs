//! `--resume`, and `kill -9`.

use std::time::Duration;

use serde_json::Value;

use crate::sandbox::{Sandbox, records};

/// The records without what depends on the clock.
fn timeless(text: &str) -> Vec<Value> {
    let mut records = records(text);
    for record in &mut records {
        let clocked = ["time", "time_ms", "duration_s", "speed", "device"];
        record.as_object_mut().unwrap().retain(|key, _| !clocked.contains(&key.as_str()));
    }
    records
}

#[test]
fn killing_it_at_any_moment_loses_nothing() {
    let (sandbox, disc) = (Sandbox::new(), "sim:dvd,sectors=30000,family=plextor");
    sandbox.run(&format!("scan {disc} -o whole")).exits(0);
    for moment in [1, 37, 9, 120, 60, 15, 200, 85] {
        let mut child =
            sandbox.command(&format!("scan {disc},pace=8 -o killed --resume")).spawn().unwrap();
        std::thread::sleep(Duration::from_millis(moment));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    sandbox.run(&format!("scan {disc} -o killed --resume")).exits(0);
    assert_eq!(timeless(&sandbox.read("killed")), timeless(&sandbox.read("whole")));
}

#[test]
fn only_the_same_disc_drive_and_plan_may_go_on() {
    let sandbox = Sandbox::new();
    sandbox.run("scan sim:cd,fault=eject@100000 -o half --specimen A1").exits(3);
    let half = sandbox.read("half");
    for (other, difference) in [
        ("sim:cd,seed=9", "another disc"),
        ("sim:cd,sectors=200000", "another disc"),
        ("sim:cd,serial=OTHER", "another drive"),
        ("sim:cd --location basic", "another plan"),
        ("sim:cd --speed 16", "another speed"),
        ("sim:cd --specimen A2", "another specimen"),
    ] {
        sandbox.run(&format!("scan {other} -o half --resume")).exits(2).says(difference);
        assert_eq!(sandbox.read("half"), half);
    }
    let run = sandbox.run("scan sim:cd -o half --resume --json").exits(0);
    assert_eq!(
        (sandbox.read("half"), &run.summary()["specimen"]),
        (run.stdout.clone(), &"A1".into())
    );
    sandbox.run("scan sim:cd -o half --resume").exits(0);
    assert_eq!(sandbox.read("half"), run.stdout);
}
