//! Full disks, closed pipes and signals: what was measured is kept, and the summary says so.

use std::io::{BufRead, BufReader, Read};
use std::process::Command;

use serde_json::json;

use crate::sandbox::{Run, Sandbox, records};

const SLOW_SCAN: &str = "scan sim:dvd,pace=realtime --json -o result --record trace";
/// Unlocking the tray is the last thing that is undone.
const UNLOCK: &str = r#""cdb":"1e0000000000""#;

#[test]
fn a_signal_ends_the_scan_in_good_order_and_replays_so() {
    for signal in ["-INT", "-TERM"] {
        let sandbox = Sandbox::new();
        let mut child = sandbox.command(SLOW_SCAN).spawn().unwrap();
        let mut stdout = BufReader::new(child.stdout.take().unwrap());
        let mut text = String::new();
        (0..5).for_each(|_| assert!(stdout.read_line(&mut text).unwrap() > 0));
        assert!(
            Command::new("bash")
                .args(["-c", &format!("kill {signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        stdout.read_to_string(&mut text).unwrap();
        Run::from(child.wait_with_output().unwrap()).exits(3);

        assert_eq!(sandbox.read("result"), text);
        let summary = records(&text).pop().unwrap();
        assert_eq!(
            summary["reasons"].as_array().unwrap()[..2],
            [json!("interrupted"), json!("incomplete")]
        );
        assert_eq!(
            summary["coverage"]["missing"][0]["first_lba"],
            summary["coverage"]["measured_sectors"]
        );
        assert!(sandbox.read("trace").contains(UNLOCK));
        let replayed = sandbox.run("scan replay:trace --json").exits(3).summary();
        assert_eq!(
            [&replayed["reasons"], &replayed["errors_total"]],
            [&summary["reasons"], &summary["errors_total"]]
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_scan_and_the_file_gets_its_summary() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(SLOW_SCAN).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    Run::from(child.wait_with_output().unwrap()).exits(4).says("Broken pipe");
    assert_eq!(records(&sandbox.read("result")).pop().unwrap()["reasons"][0], "output_failed");
    assert!(sandbox.read("trace").contains(UNLOCK));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_exits_4_and_passes_nothing() {
    let sandbox = Sandbox::new();
    let summary =
        sandbox.run("scan sim:dvd -o /dev/full --json").exits(4).says("No space left").summary();
    assert_eq!(summary["reasons"][0], "output_failed");
    sandbox.run("scan sim:dvd --record /dev/full").exits(4).says("cannot write the trace");
    sandbox.shell("discgauge scan sim:cd,sectors=3000 > /dev/full").exits(4);
    sandbox.run("scan sim:cd -o no/such/folder").exits(4).says("folder exists");
}

#[test]
fn a_disk_that_fills_half_way_leaves_a_file_to_resume() {
    let (sandbox, scan) = (Sandbox::new(), "scan sim:dvd,sectors=400000");
    sandbox
        .shell(&format!("trap '' XFSZ; ulimit -f 200; discgauge {scan} -o result"))
        .exits(4)
        .says("INDETERMINATE");
    sandbox.run("measure result").exits(3).says("ends before its summary");
    let resumed = sandbox.run(&format!("{scan} -o result --resume --json")).exits(0).summary();
    assert_eq!(
        resumed["errors_total"],
        sandbox.run(&format!("{scan} --json")).summary()["errors_total"]
    );

    let summary = sandbox
        .shell(&format!("trap '' XFSZ; ulimit -f 200; discgauge {scan} --record trace --json"))
        .exits(4)
        .summary();
    assert_eq!(summary["reasons"][0], "output_failed");
}

#[test]
fn a_result_is_replaced_only_when_asked() {
    let (sandbox, scan) = (Sandbox::new(), "scan sim:cd,sectors=3000");
    sandbox.write("old", "months of work");
    sandbox.run(&format!("{scan} -o old")).exits(4).says("--force");
    sandbox.run(&format!("{scan} --record old")).exits(4).says("--force");
    sandbox.run(&format!("{scan} -o old --resume")).exits(2).says("cannot be resumed");
    sandbox.run("scan sim:cd,empty -o old --force").exits(4);
    assert_eq!(sandbox.read("old"), "months of work");
    sandbox.run(&format!("{scan} -o old --force")).exits(0);
    assert_eq!(records(&sandbox.read("old")).len(), 42);
}
