//! Scans of emulated drives.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use discgauge::records::Source;
use discgauge::{Device, Scan, ScanOptions};
use discgauge_emulator::Emulator;

use crate::line::{Figure, Line, Target};
use crate::rig::{ANY_VERDICT, Rig, cpu, run, wall};

const BD_SECTORS: u32 = 12_219_392;
/// Five seconds of a BD at 4x. The shorter the scan, the more its start and end weigh.
const SHORT_BD: &str = "bd,sectors=44800";

pub fn against_qscan(rig: &Rig) -> Result<Vec<Line>> {
    let node = rig.file(&[], 0)?;
    let on_drive = |mut command: Command| {
        command.arg(node.path()).env("SHIM_NODE", node.path()).env("SHIM_SPEC", "bd");
        command.env("LD_PRELOAD", rig.built("libdiscgauge_shim.so"));
        command
    };
    let ours = || on_drive(rig.discgauge(&["scan", "--json"]));
    let theirs = || {
        let mut qscan = Command::new("qscan");
        qscan.args(["-t", "errc", "-s", "4", "-f", "LITEON", "-d"]);
        on_drive(qscan)
    };

    // Equal totals show that both have polled the whole disc.
    let our_total = run(&mut ours(), &[0])?.summary()?["errors_total"].as_u64();
    let report = run(&mut theirs(), &[0])?.stdout;
    let totals =
        report.lines().find(|line| line.starts_with("tot")).context("qscan gave no total")?;
    let their_total = totals.split_whitespace().find_map(|word| word.parse().ok());
    ensure!(our_total == their_total, "qscan counted {their_total:?} errors, and we {our_total:?}");

    let times = rig.best([&mut cpu(quiet(ours()), &[0]), &mut cpu(quiet(theirs()), &[0])])?;
    let [ours, theirs] = times.map(Figure::Seconds);
    let work = "`scan --json` of a 25 GB BD through the shim, CPU time".into();
    Ok(vec![Line { work, ours, baseline: ("qscan", theirs), target: Target::AtMost(0.333) }])
}

pub fn real_time(rig: &Rig) -> Result<Vec<Line>> {
    let (device, folder) = (format!("sim:{SHORT_BD},pace=realtime"), rig.folder()?);
    let scan = |drives| {
        let mut command = rig.discgauge(&["scan", "--force", "-o", "{index}.ndjson"]);
        command.args(vec![&device; drives]).current_dir(&folder);
        wall(command, ANY_VERDICT)
    };
    let [one, sixteen] = rig.best([&mut scan(1), &mut scan(16)])?.map(Figure::Seconds);
    Ok(vec![
        Line {
            work: "a BD drive at 4x, time".into(),
            ours: one,
            baseline: ("the drive's own", Figure::Seconds(drive_seconds(SHORT_BD)?)),
            target: Target::AtMost(1.02),
        },
        Line {
            work: "16 such drives at once, time".into(),
            ours: sixteen,
            baseline: ("one drive", one),
            target: Target::AtMost(1.05),
        },
    ])
}

/// The time that the emulator says it needs to seek and read. No clock is involved.
fn drive_seconds(spec: &str) -> Result<f64> {
    let emulator = Emulator::new(&spec.parse()?)?;
    let drive = emulator.observer();
    let device = Device::with_transport(spec, Source::Emulator, emulator);
    Scan::prepare(device, &ScanOptions::default())?.run(&mut ())?;
    Ok(drive.state().drive_time.as_secs_f64())
}

pub fn scaling(rig: &Rig) -> Result<Vec<Line>> {
    super::tenfold(rig, "`scan --json` of a 25 GB BD", |is_large| {
        let sectors = if is_large { BD_SECTORS } else { BD_SECTORS / 10 };
        quiet(rig.discgauge(&["scan", "--json", &format!("sim:bd,sectors={sectors}")]))
    })
}

/// Reading the output through a pipe would be part of what is measured.
fn quiet(mut command: Command) -> Command {
    command.stdout(Stdio::null());
    command
}
