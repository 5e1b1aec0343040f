//! qscan's output and `.qpx`. hw-tests/logs does the same with what qscan really writes.

use super::*;
use crate::sandbox::reference_data;

fn qscan(plugin: &str, kind: &str, sectors: u32, records: &str) -> String {
    format!(
        "qscan: using device '/dev/sr0': 'ACME    ' 'Spin 9          ' 'A1.0'\n\
         qscan: using plugin: '{plugin}'\n\
         Running {kind} Error Correction test at speed 4...\n\
         Testing {sectors} sectors: 0 - {}\n{records}\nTest time: 1.00s\n",
        sectors - 1
    )
}

fn dvd_record(block: u32, pie: u32) -> String {
    let address = 16 * (block + 1);
    format!("cur : {address:7} |   4.00 X  5540 kB/s | {pie:5} -1 0 | 0 -1 0 | 0\r")
}

fn dvd_log(plugin: &str, counts: &[u32]) -> String {
    qscan(plugin, "DVD", 1024, &lines(counts, dvd_record))
}

fn qpx(vendor: &str, counts: &[u32]) -> String {
    let record = |n: u32, pie| format!("<d>{},4.00,0,{pie},-1,0,0,-1,0,0</d>\n", 16 * (n + 1));
    format!(
        "<?xml version=\"1.0\"?>\n<qpxdata>\n\
         <device><identify ven=\"{vendor} \" dev=\"A &amp; B\" fw=\"1.0\" sn=\"\"/></device>\n\
         <media><identify type=\"DVD+R\" mid=\"MCC 004\"/><capacity read=\"1024\"/></media>\n\
         <tests><rt speed=\"8\"><d>16,8.0,11080</d></rt>\n\
         <errc speed=\"4\" data=\"142\">\n{}</errc></tests></qpxdata>\n",
        lines(counts, record)
    )
}

#[test]
fn the_figure_is_made_anew_over_sliding_windows() {
    for content in [dvd_log("LITEON", &straddling()), qpx("LITE-ON", &straddling())] {
        let summary = measured(content, "", 1);
        assert_eq!(summary["max"], 320.0);
        assert_eq!(summary["max_lba"], 20 * 16);
        assert_eq!(summary["errors_total"], straddling().iter().sum::<u32>());
        assert!(summary["source"] == "import" && assumes(&summary, "fixed_sums_ignored"));
        assert!(summary["time"].is_null());
    }
}

#[test]
fn the_drive_and_the_disc_are_kept() {
    let summary = measured(qpx("LITE-ON", &quiet()), "", 0);
    assert_eq!(summary["max"], peak(&quiet(), 8));
    assert_eq!([&summary["drive"], &summary["maker_id"]], ["LITE-ON A & B", "MCC 004"]);
    // QPxTool claims to measure UNCR, and a Lite-On drive has no such counter.
    assert_eq!(summary["counter_totals"].as_object().unwrap().len(), 2);
}

#[test]
fn logs_read_the_same_however_they_were_saved() {
    for clean in [dvd_log("LITEON", &quiet()), qpx("LITE-ON", &quiet())] {
        let (lf, expected) = (clean.replace('\r', "\n"), measured(&clean, "", 0));
        for saved in [lf.clone().into_bytes(), lf.replace('\n', "\r\n").into(), utf16(&clean)] {
            assert_eq!(measured(saved, "", 0), expected);
        }
    }
}

#[test]
fn a_log_cut_anywhere_never_passes() {
    for whole in [dvd_log("LITEON", &quiet()), qpx("LITE-ON", &quiet())] {
        let (sandbox, last_record) = (Sandbox::new(), whole.rfind("1024").unwrap());
        for length in (0..last_record + 20).step_by(41) {
            sandbox.write("log", &whole[..length]);
            let code = sandbox.run("measure log").code;
            assert!(matches!(code, Some(2 | 3)), "{code:?} for {:?}", &whole[..length]);
        }
    }
}

#[test]
fn a_lost_or_garbled_record_leaves_no_pass() {
    let log = dvd_log("LITEON", &quiet());
    let record = dvd_record(30, quiet()[30]);
    let garbled = measured(log.replace(&record, "cur :  4#6 |\r"), "", 3);
    assert_eq!(garbled["complete"], false);
    let total = format!("tot : {} 0 0\n", quiet().iter().sum::<u32>());
    assert!(assumes(&measured(log.replace(&record, "") + &total, "", 3), "records_missing"));
}

#[test]
fn the_record_after_a_failed_command_is_stale() {
    let stale = "Block scan error! terminating...\n".to_owned() + &dvd_record(63, 250);
    let summary = measured(
        qscan("LITEON", "DVD", 1024, &(lines(&quiet()[..63], dvd_record) + &stale)),
        "",
        3,
    );
    assert!(gives(&summary, "drive_fault"));
    assert_eq!(summary["errors_total"], quiet()[..63].iter().sum::<u32>());
}

#[test]
fn estimates_and_zeroed_counts_give_no_verdict() {
    for (plugin, named) in [("PIONEER", "pioneer_estimate"), ("BENQ", "benq_step_replaced")] {
        for counts in [quiet(), straddling()] {
            assert!(assumes(&measured(dvd_log(plugin, &counts), "", 3), named));
        }
    }
    let record =
        |n: u32, ldc| format!("cur : {} | 4.00 X 18000 kB/s | {ldc} 0 | 0\r", 32 * (n + 1));
    let mut counts = vec![7; 10_000];
    let bd = |counts: &[u32]| qscan("LITEON", "BD", 320_000, &lines(counts, record));
    assert_eq!(measured(bd(&counts), "", 0)["max"], 7.0 / 75_392.0);
    counts[5000] = 0;
    assert!(assumes(&measured(bd(&counts), "", 3), "high_counts_zeroed"));
}

#[test]
fn a_time_is_two_seconds_ahead_of_its_address() {
    let mut counts = quiet();
    counts[30..40].fill(230);
    for (plugin, ahead) in [("LITEON", 150), ("PLEXTOR", 0)] {
        let record = |n: u32, c1| {
            format!("cur : {} | 8.00 X 1200 kB/s | {c1} 0 0 0 0 0 0 0\r", 75 * (n + 1) + ahead)
        };
        let summary = measured(qscan(plugin, "CD", 4800 + ahead, &lines(&counts, record)), "", 1);
        assert_eq!((&summary["max"], &summary["max_lba"]), (&230.0.into(), &(30 * 75).into()));
        assert_eq!(summary["complete"], true);
    }
}

#[test]
fn a_days_log_gives_a_result_for_each_scan() {
    let sandbox = Sandbox::new();
    sandbox.write("log", dvd_log("LITEON", &quiet()) + &dvd_log("LITEON", &straddling()));
    let records = sandbox.run("measure log --json").exits(1).records();
    let verdicts = records.iter().filter_map(|record| record["verdict"].as_str());
    assert_eq!(Vec::from_iter(verdicts), ["pass", "fail"]);
    sandbox.run("measure log --csv out.csv").exits(2).says("a file of one scan");
}

#[test]
fn the_real_rewinding_scan_counts_no_block_twice() {
    let Some(path) = reference_data("qscan/bd-errc-address-rewind.txt") else { return };
    let records =
        Sandbox::new().run(&format!("measure {} --json", path.display())).exits(3).records();
    let samples = records.iter().filter(|record| record["type"] == "sample");
    let places = samples.map(|it| [&it["first_lba"], &it["sectors"]].map(|n| n.as_u64().unwrap()));
    let once: Vec<_> = (384..800).step_by(32).map(|lba| [lba, 32]).collect();
    assert_eq!(Vec::from_iter(places), once);
    // The first reading of 384 to 480 has 2 errors, and the rest of the scan 6.
    assert_eq!(records.last().unwrap()["errors_total"], 8);
}

#[test]
fn what_holds_no_counts_or_is_too_deep_is_refused() {
    refused(qscan("LITEON", "DVD", 1024, ""), "", "holds no error counts");
    refused(qpx("LITE-ON", &[]), "", "holds no error scan");
    refused("<html><b>Error Correction @ 4X</b>", "", "Give the .qpx file");
    refused(format!("<qpxdata>{}", "<a>".repeat(1_000_000)), "", "nest over 32 deep");
    refused(qscan("LITEON", "DVD", 1024, &"x".repeat(5 << 20)), "", "4 MiB");
    refused(dvd_log("LITEON", &quiet()), "--medium cd", "Leave out --medium");
}
