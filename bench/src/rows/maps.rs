//! Error maps.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use discgauge_bench::{usual_maps, worst_bd_maps};
use discgauge_ecc::map::{self, BD_MAP_BYTES, BdCounts, BdMap};
use discgauge_ecc::{Backend, pattern};

use crate::line::{Figure, Line, Target};
use crate::rig::{ANY_VERDICT, Rig, wall};

/// Files repeat this many different maps.
const BLOCKS: usize = 1500;
const REPEATS: usize = 100;
const FILE_BYTES: usize = BLOCKS * REPEATS * BD_MAP_BYTES;

fn usual() -> Vec<u8> {
    usual_maps(pattern::Target::Bd, BLOCKS)
}

pub fn against_bit_count(rig: &Rig) -> Result<Vec<Line>> {
    let (file, bitcount) = (rig.file(&usual(), REPEATS)?, rig.baseline("bitcount", "pthread")?);
    let line = |(threads, label): (u32, &str)| {
        let mut bare = Command::new(&bitcount);
        bare.arg(file.path()).arg(threads.to_string());
        let [ours, bare] = rig.best([
            &mut wall(rig.measure(&file, "bd-map", threads), &[0]),
            &mut wall(bare, &[0]),
        ])?;
        Ok(Line {
            work: format!("1.4 GB, {label}"),
            ours: Figure::speed(FILE_BYTES, ours),
            baseline: ("bit count", Figure::speed(FILE_BYTES, bare)),
            target: Target::AtLeast(0.8),
        })
    };
    [(1, "1 thread"), (2, "2 threads")].into_iter().map(line).collect()
}

pub fn worst(rig: &Rig) -> Result<Vec<Line>> {
    let usual = rig.file(&usual(), REPEATS)?;
    let line = |(name, maps): (&str, Vec<u8>)| {
        let worst = rig.file(&maps, REPEATS)?;
        let [mut worst, mut usual] =
            [&worst, &usual].map(|file| wall(rig.measure(file, "bd-map", 1), ANY_VERDICT));
        let [worst, usual] = rig.best([&mut worst, &mut usual])?.map(Figure::Seconds);
        Ok(Line {
            work: format!("{name}, 1 thread"),
            ours: worst,
            baseline: ("usual map", usual),
            target: Target::AtMost(4.0),
        })
    };
    worst_bd_maps(BLOCKS).into_iter().map(line).collect()
}

pub fn kernel(rig: &Rig) -> Result<Vec<Line>> {
    let maps = usual();
    let time = |count: &dyn Fn(&BdMap) -> BdCounts| {
        let start = Instant::now();
        maps.as_chunks().0.iter().for_each(|map| _ = black_box(count(map)));
        Ok(start.elapsed().as_secs_f64())
    };
    let line = |backend| {
        let times = rig.best([&mut || time(&|map| map::count_bd(backend, map)), &mut || {
            time(&map::plain::count_bd)
        }])?;
        let [ours, plain] = times.map(|seconds| Figure::speed(maps.len(), seconds));
        let target = if backend == Backend::best() { Target::AtLeast(40.0) } else { Target::None };
        Ok(Line {
            work: format!("14 MB, {backend}"),
            ours,
            baseline: ("per-byte loop", plain),
            target,
        })
    };
    Backend::available().map(line).collect()
}

pub fn scaling(rig: &Rig) -> Result<Vec<Line>> {
    let maps = usual();
    let (small, large) = (rig.file(&maps, REPEATS / 10)?, rig.file(&maps, REPEATS)?);
    super::tenfold(rig, "1.4 GB of `bd-map`", |is_large| {
        rig.measure(if is_large { &large } else { &small }, "bd-map", 2)
    })
}
