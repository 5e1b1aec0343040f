//! Raw blocks and EFM.

use std::fs::File;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use discgauge_bench::{efm, recording};
use discgauge_ecc::pattern::Target::{Bd, Dvd};
use discgauge_ecc::{bd, dvd};

use crate::line::{Figure, Line, Target};
use crate::rig::{ANY_VERDICT, Rig, run, wall};

/// Inputs are about this large: libfec needs some seconds for them.
const INPUT_BYTES: usize = 40_000_000;

pub fn against_libfec(rig: &Rig) -> Result<Vec<Line>> {
    let libfec = rig.baseline("libfec", "fec")?;
    let mut lines = Vec::new();
    for (target, name) in [(Bd, "bd"), (Dvd, "dvd")] {
        let blocks = recording(target, 1e-4, INPUT_BYTES / target.block_bytes());
        let (file, format) = (rig.file(&blocks, 1)?, format!("{name}-blocks"));
        let summary = run(rig.measure(&file, &format, 1).arg("--json"), ANY_VERDICT)?.summary()?;
        let wrong_bytes =
            summary["counter_totals"]["wrong_bytes"].as_u64().or(summary["errors_total"].as_u64());
        let mut theirs = || {
            let report =
                run(Command::new(&libfec).arg(name).stdin(File::open(&file)?), &[0])?.stdout;
            let (seconds, corrected) =
                report.trim().split_once(' ').context("libfec gave no report")?;
            ensure!(
                corrected.parse().ok() == wrong_bytes,
                "libfec corrected {corrected} bytes, and we {wrong_bytes:?}"
            );
            Ok(seconds.parse()?)
        };
        let times =
            rig.best([&mut wall(rig.measure(&file, &format, 1), ANY_VERDICT), &mut theirs])?;
        let [ours, theirs] = times.map(|seconds| Figure::speed(blocks.len(), seconds));
        let work = format!("`{format}` at 1e-4, 1 thread");
        lines.push(Line {
            work,
            ours,
            baseline: ("libfec", theirs),
            target: Target::AtLeast(50.0),
        });
    }
    Ok(lines)
}

pub fn against_drives(rig: &Rig) -> Result<Vec<Line>> {
    const CD_SECONDS: usize = 60;
    let blocks = |target: discgauge_ecc::pattern::Target| {
        recording(target, 1e-3, INPUT_BYTES / target.block_bytes())
    };
    let signal = efm(1e-3, CD_SECONDS);
    // Recorded bytes per second: at 1x, BD passes 68.60 blocks and DVD 42.26.
    let inputs = [
        ("efm", "52x CD", 52.0 * (signal.len() / CD_SECONDS) as f64, signal),
        ("dvd-blocks", "16x DVD", 16.0 * 42.26 * dvd::BLOCK_BYTES as f64, blocks(Dvd)),
        ("bd-blocks", "16x BD", 16.0 * 68.60 * bd::BLOCK_BYTES as f64, blocks(Bd)),
    ];
    let line = |(format, drive, rate, bytes): (&str, _, _, Vec<u8>)| {
        let file = rig.file(&bytes, 1)?;
        let [seconds] = rig.best([&mut wall(rig.measure(&file, format, 1), ANY_VERDICT)])?;
        Ok(Line {
            work: format!("`{format}` at 1e-3, 1 thread"),
            ours: Figure::speed(bytes.len(), seconds),
            baseline: (drive, Figure::BytesPerSecond(rate)),
            target: Target::AtLeast(4.0),
        })
    };
    inputs.into_iter().map(line).collect()
}

pub fn scaling(rig: &Rig) -> Result<Vec<Line>> {
    let blocks = recording(Dvd, 1e-4, 2 * INPUT_BYTES / dvd::BLOCK_BYTES);
    let (small, large) = (rig.file(&blocks, 1)?, rig.file(&blocks, 10)?);
    super::tenfold(rig, "0.8 GB of `dvd-blocks`", |is_large| {
        rig.measure(if is_large { &large } else { &small }, "dvd-blocks", 2)
    })
}
