//! The rows of the table. To add one, write its function and list it here.

mod captures;
mod life;
mod maps;
mod scans;

use std::process::Command;

use anyhow::Result;

use crate::line::{Figure, Line, Target};
use crate::rig::{ANY_VERDICT, Rig, peak_heap, wall};

pub struct Row {
    pub name: &'static str,
    pub measure: fn(&Rig) -> Result<Vec<Line>>,
}

pub const ROWS: &[Row] = &[
    Row { name: "bd-map", measure: maps::against_bit_count },
    Row { name: "worst-map", measure: maps::worst },
    Row { name: "burst-kernel", measure: maps::kernel },
    Row { name: "libfec", measure: captures::against_libfec },
    Row { name: "drive-rate", measure: captures::against_drives },
    Row { name: "qscan", measure: scans::against_qscan },
    Row { name: "real-time", measure: scans::real_time },
    Row { name: "scale-map", measure: maps::scaling },
    Row { name: "scale-blocks", measure: captures::scaling },
    Row { name: "scale-scan", measure: scans::scaling },
    Row { name: "life", measure: life::large_studies },
];

/// Time and heap of a command on ten times its input. `command` is told which: `true` is large.
fn tenfold(rig: &Rig, work: &str, command: impl Fn(bool) -> Command) -> Result<Vec<Line>> {
    const MOST_HEAP: f64 = 32e6;
    let [small, large] =
        rig.best([&mut wall(command(false), ANY_VERDICT), &mut wall(command(true), ANY_VERDICT)])?;
    let [small_heap, large_heap] =
        [peak_heap(command(false))?, peak_heap(command(true))?].map(Figure::Bytes);
    let line = |what, ours, baseline, most| Line {
        work: format!("{work}, {what}"),
        ours,
        baseline,
        target: Target::AtMost(most),
    };
    Ok(vec![
        line("time", Figure::Seconds(large), ("a tenth of it", Figure::Seconds(small)), 11.0),
        line("peak heap", large_heap, ("a tenth of it", small_heap), 1.05),
        line("peak heap", large_heap, ("allowed", Figure::Bytes(MOST_HEAP)), 1.0),
    ])
}
