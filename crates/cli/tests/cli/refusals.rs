//! What cannot be measured gets its exit code, its cause and a remedy.

use crate::sandbox::Sandbox;

#[test]
fn a_scan_that_cannot_start_exits_4_and_leaves_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("ordinary", "text");
    for (arguments, cause, remedy) in [
        ("no-such-node", "No such file", "discgauge drives"),
        ("ordinary", "no optical drive", "discgauge drives"),
        ("sim:dvd,empty", "no disc", "Put one in"),
        ("sim:dvd,blank", "blank", "Record it"),
        ("sim:dvd,fault=eperm", "sg module", "CAP_SYS_RAWIO"),
        ("sim:dvd,family=none", "not in the drive table", "--read-test"),
        ("sim:dvd,family=none --probe", "liteon: command not supported", "--read-test"),
        ("sim:dvd,family=none --family pioneer", "not safe", "--read-test"),
        ("sim:dvd,family=lg-test-mode", "not supported", "--lg-test-mode"),
        ("sim:bd,family=pioneer", "not public", "--read-test"),
        (
            "sim:dvd,sectors=900000 --location basic",
            "not recorded far enough",
            "--location rigorous",
        ),
    ] {
        let run = sandbox
            .run(&format!("scan {arguments} --json -o result"))
            .exits(4)
            .says(cause)
            .says(remedy);
        assert!(run.stdout.is_empty() && !sandbox.path("result").exists(), "{arguments}");
    }
}

#[test]
fn bad_arguments_and_files_exit_2() {
    let sandbox = Sandbox::new();
    sandbox.write("empty", "");
    sandbox.write("noise", [0x93, 0x11, 0xFE].repeat(999));
    sandbox.write("newer", "{\"type\":\"header\",\"format_version\":2}\n");
    sandbox.write("deep", format!("{{\"type\":\"header\",\"x\":{}\n", "[".repeat(100_000)));
    sandbox.write("endless", format!("{{\"type\":\"{}", "x".repeat(5 << 20)));
    for (arguments, cause) in [
        ("scan sim:floppy", "floppy"),
        ("scan sim:dvd --family acme", "The families are"),
        ("scan sim:dvd --speed NaN", "from 0.1 to 100"),
        ("scan sim:dvd --rh-pct 101", "from 0 to 100"),
        ("scan replay:noise", "no trace"),
        ("measure missing", "No such file"),
        ("measure .", "directory"),
        ("measure empty", "empty"),
        ("measure noise", "--from"),
        ("measure newer", "Upgrade"),
        ("measure deep", "recursion limit"),
        ("measure endless", "longer than 4 MiB"),
        ("measure noise -o noise --force", "replace the input"),
    ] {
        assert!(sandbox.run(arguments).exits(2).says(cause).stdout.is_empty(), "{arguments}");
    }
}

#[test]
fn a_label_cannot_drive_the_terminal() {
    let mut command = Sandbox::new().command("scan sim:cd,sectors=3000 --specimen");
    let output = command.current_dir(".").arg("\x1b[2J\nPASS").output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains(r"\u{1b}[2J\nPASS") && !text.contains('\x1b'), "{text}");
}
