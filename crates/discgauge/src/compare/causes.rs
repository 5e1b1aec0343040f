//! Tries the usual faults of counters on the differences, and names those that explain them.

use std::cmp::Reverse;

use discgauge_disc::Extent;
use discgauge_metrics::Metric;
use discgauge_records::{Cause, CauseCode};

use super::spans::{Pair, pooled};
use super::track::{Track, moved};

/// Offsets of up to this many blocks are tried.
const NEAR_BLOCKS: i64 = 64;
/// Between an LBA and a CD's time, a DVD's, a DVD-RAM's and a BD's physical sector number.
const USUAL_OFFSETS: [i64; 4] = [150, 0x3_0000, 0x3_1000, 0x10_0000];
/// The highest samples, on which each offset is tried first.
const PROBES: usize = 512;

fn cause(code: CauseCode, value: f64, text: String) -> Option<Cause> {
    Some(Cause { code, value, text })
}

fn absolute_difference(pairs: &[Pair]) -> f64 {
    pairs.iter().map(|pair| pair.difference().abs()).sum()
}

/// The difference as a share of the counts, if `other` has at least half of the `samples`.
fn mismatch(samples: &[(Extent, u32)], other: &Track, offset: i64) -> Option<f64> {
    let (mut difference, mut sum, mut found) = (0.0, 0.0, 0);
    for &(extent, own) in samples {
        if let Some(theirs) = moved(extent, offset).and_then(|extent| other.count(extent)) {
            difference += (theirs.best - f64::from(own)).abs();
            (sum, found) = (sum + theirs.best + f64::from(own), found + 1);
        }
    }
    (sum > 0.0 && 2 * found >= samples.len()).then(|| difference / sum)
}

/// An offset that takes away most of the differences.
pub(super) fn address_offset(metric: Metric, a: &Track, b: &Track) -> Option<Cause> {
    // Finer samples can be summed to coarser ones, and a long track holds a short one.
    let rank = |track: &Track| (track.usual_sectors(), Reverse(track.extents.len()));
    let (own, other, sign) = if rank(a) >= rank(b) { (a, b, 1) } else { (b, a, -1) };
    let samples: Vec<_> = own.samples().collect();
    let mut probes = samples.clone();
    probes.sort_by_key(|&(_, count)| Reverse(count));
    probes.truncate(PROBES);

    let apart = |x: Extent, y: Extent| i64::from(y.first_lba.0) - i64::from(x.first_lba.0);
    let peak = other.samples().min_by_key(|&(_, count)| Reverse(count))?.0;
    let (starts, block) =
        (apart(*own.extents.first()?, other.extents[0]), metric.kind().block_sectors());
    let near = (-NEAR_BLOCKS..=NEAR_BLOCKS).map(|blocks| blocks * i64::from(block));
    let mut offsets: Vec<_> = near
        .flat_map(|offset| [offset, offset + starts])
        .chain(USUAL_OFFSETS.into_iter().flat_map(|offset| [offset, -offset]))
        .chain([apart(probes[0].0, peak)])
        .collect();
    offsets.sort_by_key(|offset| offset.abs());
    let tried = offsets.into_iter().filter_map(|it| Some((mismatch(&probes, other, it)?, it)));
    let (_, offset) = tried.min_by(|x, y| x.0.total_cmp(&y.0))?;
    // Unrelated counts of the same size differ by a tenth or more.
    if mismatch(&samples, other, offset)? >= mismatch(&samples, other, 0).unwrap_or(0.1) / 2.0 {
        return None;
    }
    let offset = offset * sign;
    let text = format!(
        "B has the counts of A at addresses that are {} sectors {}; --offset {offset} undoes that.",
        offset.abs(),
        if offset > 0 { "higher" } else { "lower" }
    );
    cause(CauseCode::AddressOffset, offset as f64, text)
}

/// A source that stops at its highest value, or gives 0 above it.
pub(super) fn saturation(pairs: &[Pair]) -> Option<Cause> {
    let all = absolute_difference(pairs);
    [("A", false), ("B", true)].into_iter().find_map(|(name, is_b)| {
        let counts = || {
            let both = pairs.iter().map(|pair| (pair.a.rounded(), pair.b.rounded()));
            both.map(|(a, b)| if is_b { (b, a) } else { (a, b) })
        };
        let top = counts().map(|(own, _)| own).max().filter(|&top| top > 0)?;
        let explains = |shown: u64, fewest_spans: usize| {
            let above = counts().filter(|&(own, other)| own == shown && other > top);
            let lost: Vec<_> = above.map(|(own, other)| other - own).collect();
            lost.len() >= fewest_spans && lost.iter().sum::<u64>() as f64 > all / 2.0
        };
        let is_all_ones = top >= 15 && (top + 1).is_power_of_two();
        let text = if explains(top, if is_all_ones { 1 } else { 2 }) {
            format!("{name} stays at {top} where the other counts more.")
        } else if explains(0, 2) {
            format!("{name} gives 0 where the other counts more than {top}.")
        } else {
            return None;
        };
        cause(CauseCode::Saturation, top as f64, text)
    })
}

/// A factor that takes away most of the differences.
pub(super) fn scale_factor(pairs: &[Pair]) -> Option<Cause> {
    let total = |count: fn(&Pair) -> f64| pairs.iter().map(count).sum::<f64>();
    let factor = total(|pair| pair.b.best) / total(|pair| pair.a.best);
    let rounding = factor.max(1.0) / 2.0;
    let left = |pair: &Pair| ((pair.b.best - factor * pair.a.best).abs() - rounding).max(0.0);
    let explains = pairs.iter().map(left).sum::<f64>() < absolute_difference(pairs) / 2.0;
    if !(factor.is_normal() && (factor - 1.0).abs() > 0.02 && pairs.len() > 2 && explains) {
        return None;
    }
    cause(CauseCode::ScaleFactor, factor, format!("B counts {factor:.3} times as much as A."))
}

/// The blocks differ, but their sums over fixed groups do not.
pub(super) fn fixed_sums(metric: Metric, pairs: &[Pair]) -> Option<Cause> {
    let all = absolute_difference(pairs);
    let mut groups = [8, metric.window_blocks().min(32)].into_iter();
    let block = metric.kind().block_sectors();
    let blocks = groups.find(|n| absolute_difference(&pooled(pairs, n * block)) < all / 20.0)?;
    let text = format!(
        "The sums over fixed groups of {blocks} blocks agree, so one source counts by such groups."
    );
    cause(CauseCode::FixedWindows, (blocks * block).into(), text)
}

/// The counts agree, but the longer samples of one source give it a lower maximum.
pub(super) fn fixed_windows(sides: [(&Track, Option<f64>); 2]) -> Option<Cause> {
    let [a, b] = sides.map(|(track, max)| Some((track.usual_sectors(), max?)));
    let (a, b) = (a?, b?);
    let (name, coarse, fine) = if a.0 > b.0 { ("A", a, b) } else { ("B", b, a) };
    if coarse.0 == fine.0 || coarse.1 >= fine.1 {
        return None;
    }
    let text = format!(
        "{name} sums fixed windows of {} sectors, which hide the peak that the other shows.",
        coarse.0
    );
    cause(CauseCode::FixedWindows, coarse.0.into(), text)
}
