//! `scan`, `measure` of a stored scan, and the commands that only look.

use serde_json::json;

use crate::sandbox::{Sandbox, records};

#[test]
fn healthy_discs_pass_with_errors_that_are_not_zero() {
    for (disc, metric, limit) in [
        ("cd", "c1_ave_10", 220.0),
        ("dvd", "pi_sum_8", 280.0),
        ("dvd-ram", "ber", 1e-3),
        ("bd", "rser", 1e-3),
    ] {
        let summary = Sandbox::new()
            .run(&format!("scan sim:{disc} --location basic --json"))
            .exits(0)
            .summary();
        assert_eq!(
            [&summary["metric"], &summary["limit"], &summary["source"]],
            [&json!(metric), &json!(limit), &json!("emulator")]
        );
        assert!(summary["max"].as_f64().unwrap() > 0.0 && summary["burst_bytes_total"].is_null());
        assert_eq!(summary["bands"].as_array().unwrap().len(), 3);
    }
}

#[test]
fn people_get_a_chart_the_bands_and_one_sentence() {
    let run =
        Sandbox::new().run("scan sim:dvd,background=5,plant=850000:8:40 --location basic").exits(1);
    let run = run.says("PI Sum 8 over the radius").says("320 at 40.1 mm").says("40 at 25.0 mm");
    run.says("FAIL, because the figure exceeds the limit")
        .says("Next: If the data matters, copy it");
}

#[test]
fn the_file_holds_what_json_prints_and_measures_to_the_same() {
    let sandbox = Sandbox::new();
    let scan = "scan sim:dvd,sectors=8000,fault=uneven,fault=skip@4000:always,fault=eject@7000";
    let run = sandbox
        .run(&format!(
            "{scan} --json -o a --specimen A1 --group A --temp-c 85 --rh-pct 80 --hours 250"
        ))
        .exits(3);
    assert_eq!(sandbox.read("a"), run.stdout);
    let summary = run.summary();
    assert_eq!(
        [&summary["specimen"], &summary["temp_c"], &summary["hours"]],
        [&json!("A1"), &json!(85.0), &json!(250.0)]
    );
    assert_eq!(sandbox.run("measure a --json").exits(3).stdout, run.stdout);
    assert_eq!(
        sandbox.shell("iconv -t UTF-16 a | discgauge measure - --json").exits(3).stdout,
        run.stdout
    );
}

#[test]
fn a_stored_scan_never_measures_better_than_it_was() {
    let sandbox = Sandbox::new();
    sandbox.run("scan sim:dvd,sectors=8000 -o good").exits(0);
    let cut = sandbox.shell("head -n -1 good | discgauge measure - --json").exits(3).summary();
    assert_eq!(cut["reasons"], json!(["truncated"]));
    let thinned = sandbox.shell("sed 100d good | discgauge measure - --json").exits(3).summary();
    assert_eq!(thinned["reasons"], json!(["incomplete"]));
    sandbox
        .shell("sed 100p good | discgauge measure -")
        .exits(2)
        .says("line 101")
        .says("addresses must rise");
    sandbox
        .shell("sed 100s/errors/errors\\\"/ good | discgauge measure -")
        .exits(2)
        .says("line 100 is no valid record");
    sandbox
        .shell("sed '2i {\"type\":\"later\"}' good | sed 's/^{/{\"new\":1,/' | discgauge measure -")
        .exits(0);

    sandbox.run("scan sim:dvd,sectors=8000,unreadable=4000:1 -o lost").exits(1);
    let filtered =
        sandbox.shell("grep -v '\"event\"' lost | discgauge measure - --json").exits(1).summary();
    assert_eq!(filtered["reasons"][0], "unreadable");
}

#[test]
fn a_house_limit_judges_and_is_named() {
    let (sandbox, scan) = (Sandbox::new(), "scan sim:dvd,sectors=8000,background=20");
    sandbox.run(&format!("{scan} --limit 160 -o a")).exits(0).says("within your limit of 160");
    let summary = sandbox.run("measure a --limit 159.9 --json").exits(1).summary();
    assert_eq!([&summary["limit"], &summary["standard_limit"]], [159.9, 280.0]);
    sandbox.run(&format!("{scan} --limit 0")).exits(2).says("such as 140 or 9e-4");
}

#[test]
fn several_drives_give_whole_scans_and_the_worst_exit_code() {
    let sandbox = Sandbox::new();
    let drives = "sim:cd,sectors=3000 sim:dvd,sectors=8000,fault=unplug@4000 sim:dvd,empty sim:dvd,sectors=8000,age=50";
    let names = "--specimen a --specimen b/ --specimen c --specimen d";
    let run = sandbox
        .run(&format!("scan {drives} {names} -o {{specimen}}.ndjson --json"))
        .exits(4)
        .says("no disc");
    for (name, verdict) in [("a", "pass"), ("b%2F", "indeterminate"), ("d", "fail")] {
        let file = sandbox.read(&format!("{name}.ndjson"));
        assert_eq!(records(&file).pop().unwrap()["verdict"], verdict);
        assert!(run.stdout.contains(&file));
    }
    sandbox.run("scan sim:cd sim:dvd -o same").exits(2).says("its own file");
    sandbox.run("scan sim:cd sim:dvd --specimen one").exits(2).says("2 times");
}

#[test]
fn a_read_test_fails_a_disc_but_passes_none() {
    let sandbox = Sandbox::new();
    let good = sandbox
        .run("scan sim:dvd,sectors=8000,family=none --read-test --json")
        .exits(3)
        .says("no ECMA-396 figure")
        .summary();
    assert_eq!(
        [&good["reasons"], &good["max"], &good["errors_total"]],
        [&json!(["read_test_only"]), &json!(null), &json!(null)]
    );
    assert_eq!([&good["complete"], &good["speed"]["measured"]], [&json!(true), &json!(4.0)]);
    let bad = sandbox
        .run("scan sim:cd,sectors=3000,family=none,unreadable=1000:3 --read-test --json")
        .exits(1)
        .summary();
    assert_eq!(bad["counter_totals"]["unreadable_sectors"], 3);
    let audio = sandbox
        .run("scan sim:cd,audio,sectors=3000,family=none,unreadable=1000:3 --read-test --json")
        .summary();
    assert!(audio["counter_totals"]["c2_pointer_bytes"] == 3 * 72 && audio["verdict"] == "fail");
}

#[test]
fn a_users_table_adds_a_drive() {
    let (sandbox, scan) =
        (Sandbox::new(), "scan sim:dvd,sectors=8000,family=nec,vendor=ACME,model=Spin9");
    sandbox.run(scan).exits(4).says("--family").says("--probe").says("--read-test");
    sandbox.write(
        "mine.toml",
        "\u{FEFF}[[drive]]\r\nvendor = 'acme'\r\nproducts = ['spin']\r\nfamilies = ['nec']\r\n",
    );
    sandbox.run(&format!("{scan} --drive-table mine.toml")).exits(0);
    sandbox.write("typo.toml", "[[drive]]\nvendor = 'ACME'\nfamilies = ['neck']\n");
    sandbox.run(&format!("{scan} --drive-table typo.toml")).exits(2).says("no family \"neck\"");
}

#[test]
fn info_plan_and_drives_describe_without_scanning() {
    let sandbox = Sandbox::new();
    let info = &sandbox.run("info sim:dvd-r,layers=2,serial=S7 --json").exits(0).records()[0];
    assert_eq!(
        [&info["medium"], &info["serial"], &info["disc"]["layers"][1]["direction"]],
        ["dvd-r", "S7", "inwards"]
    );
    let plan = &sandbox.run("plan sim:dvd --json").exits(0).records()[0];
    // A single layer takes 56.6 minutes at 1x.
    assert_eq!([&plan["share"], &plan["expected_s"]], [1.0, (56.56 * 60.0 / 4.0_f64).round()]);
    sandbox.run("plan sim:bd --location basic").exits(0).says("25.0 to 26.4 mm");
    let drive = &sandbox.run("drives sim:cd,family=pioneer --json").exits(0).records()[0];
    assert_eq!(drive["measures"][0]["metric"], "c1_ave_10");
    assert!(drive["measures"][3]["why_not"].as_str().unwrap().contains("not public"));
    assert_eq!(sandbox.run("drives --families --json").exits(0).records().len(), 11);
}

#[test]
fn a_drive_check_shows_steps_and_speed_but_no_serial() {
    let sandbox = Sandbox::new();
    sandbox
        .run("drive-check sim:cd,serial=SECRET,fault=slow --repeats 2 -o report")
        .exits(0)
        .says("200 of 75 sectors")
        .says("not kept");
    let report = sandbox.read("report");
    assert!(!report.contains("\"serial\":\"SECRET"));
    assert_eq!(records(&report)[0]["total_variation"], 0.0);
}
