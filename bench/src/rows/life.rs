//! The lifetime analysis.

use std::process::Stdio;

use anyhow::Result;

use crate::line::{Figure, Line, Target};
use crate::rig::{Rig, wall};

const STRESSES: [(f64, f64); 4] = [(85.0, 80.0), (85.0, 70.0), (65.0, 80.0), (70.0, 75.0)];

/// Five readings of each of `specimens`, which age by an Eyring law.
fn readings(specimens: usize) -> String {
    let mut random = fastrand::Rng::with_seed(396);
    let mut table = "specimen,temp_c,rh_pct,hours,max_pi_sum_8\n".to_owned();
    for (disc, (temp_c, rh_pct)) in STRESSES.into_iter().cycle().take(specimens).enumerate() {
        let z = (0..12).map(|_| random.f64()).sum::<f64>() - 6.0;
        let life_h = f64::exp(-20.0 + 10_300.0 / (temp_c + 273.15) - 0.03 * rh_pct + 0.15 * z);
        table.extend([0.0, 250.0, 500.0, 750.0, 1000.0].map(|hours: f64| {
            format!("{disc},{temp_c},{rh_pct},{hours},{:.1}\n", 40.0 * 7_f64.powf(hours / life_h))
        }));
    }
    table
}

pub fn large_studies(rig: &Rig) -> Result<Vec<Line>> {
    let lines = |(work, sizes): (&str, [(usize, u32); 2])| {
        let [small, large] =
            sizes.map(|(specimens, _)| rig.file(readings(specimens).as_bytes(), 1));
        let files = [small?, large?];
        let [mut small, mut large] = [0, 1].map(|size| {
            let mut command =
                rig.discgauge(&["life", "--json", "--standard", "ecma379", "--draws"]);
            command.arg(sizes[size].1.to_string()).arg(files[size].path()).stdout(Stdio::null());
            wall(command, &[0])
        });
        let [small, ours] = rig.best([&mut small, &mut large])?.map(Figure::Seconds);
        let line = |baseline, most| Line {
            work: work.into(),
            ours,
            baseline,
            target: Target::AtMost(most),
        };
        Ok([line(("allowed", Figure::Seconds(1.0)), 1.0), line(("a tenth of it", small), 11.0)])
    };
    let studies = [
        ("1 000 000 bootstrap draws", [(88, 100_000), (88, 1_000_000)]),
        ("10 000 specimens, 5 readings each", [(1000, 1000), (10_000, 1000)]),
    ];
    Ok(studies.into_iter().map(lines).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}
