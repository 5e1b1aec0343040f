//! Finds where two sources differ, and why.

mod causes;
mod spans;
mod track;

use std::path::Path;

use discgauge_disc::{Extent, Geometry, Radius, Speed};
use discgauge_metrics::Metric;
use discgauge_records::{
    ComparedCounter, ComparedSource, Comparison, ComparisonPoint, Difference, Provenance, name_of,
    quoted,
};

use self::spans::Pair;
use self::track::{BURST_BYTES, Track};
use crate::input::bad_input;
use crate::{Error, ErrorKind, MeasureOptions, Measured};

const MOST_POINTS: u32 = 2048;
const MOST_LISTED: usize = 100;
/// Standard deviations of counting noise. A DVD has 18 000 windows, of which none should trip by
/// chance.
const NOISE: f64 = 5.0;

/// How to compare. The default asks for equal counts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// How to read the first file.
    pub a: MeasureOptions,
    /// How to read the second.
    pub b: MeasureOptions,
    /// For two scans of one disc: by how many per cent the totals may differ, and each window
    /// beyond its counting noise.
    pub tolerance_pct: Option<f64>,
    /// A counter to compare in place of the errors, such as `pif`.
    pub counter: Option<String>,
    /// The sectors by which B's addresses are higher than A's.
    pub offset: i64,
}

/// Decides which spans differ.
struct Judge<'a> {
    tolerance: Option<f64>,
    window_sectors: u32,
    geometry: &'a Geometry,
}

impl Judge<'_> {
    /// Two scans never agree block by block, so with a tolerance whole windows are judged.
    fn spans(&self, pairs: &[Pair]) -> Vec<Pair> {
        spans::pooled(pairs, self.tolerance.map_or(1, |_| self.window_sectors))
    }

    fn differs(&self, Pair { a, b, .. }: &Pair) -> bool {
        let allowed = |share| share * a.best.max(b.best) + NOISE * (a.best + b.best).sqrt();
        a.distance(*b) as f64 > self.tolerance.map_or(0.0, allowed)
    }

    fn totals_differ(&self, [a, b]: [u64; 2]) -> bool {
        self.tolerance.is_some_and(|share| a.abs_diff(b) as f64 > share * a.max(b) as f64)
    }

    fn radius(&self, extent: Extent) -> Option<Radius> {
        self.geometry.radius(extent.first_lba).map(Radius::rounded)
    }

    fn difference(&self, pair: &Pair) -> Difference {
        let (extent, radius_mm) = (pair.extent, self.radius(pair.extent));
        Difference { extent, radius_mm, a: pair.a.rounded(), b: pair.b.rounded() }
    }

    fn counter(&self, name: &str, [a, b]: [&Track; 2], pairs: &[Pair]) -> Option<ComparedCounter> {
        b.counter_names().find(|&theirs| theirs == name)?;
        let pair = |&Pair { extent, .. }: &Pair| {
            Some(Pair { extent, a: a.counter(name, extent)?, b: b.counter(name, extent)? })
        };
        let judged = self.spans(&Vec::from_iter(pairs.iter().filter_map(pair)));
        let [total_a, total_b] = totals(&judged)?;
        let first = judged.iter().find(|pair| self.differs(pair));
        let first_difference = first.map(|pair| self.difference(pair));
        Some(ComparedCounter { name: name.to_owned(), total_a, total_b, first_difference })
    }

    fn per_block(&self, pair: &Pair) -> [f64; 2] {
        let block = self.geometry.kind().block_sectors();
        // A part of a block is not scaled up, which would make a peak of it.
        let blocks = (f64::from(pair.extent.sectors) / f64::from(block)).max(1.0);
        [pair.a.best / blocks, pair.b.best / blocks]
    }

    /// Each point keeps the extremes of its spans. None reaches over a long hole.
    fn series(&self, pairs: &[Pair]) -> Vec<ComparisonPoint> {
        let (Some(first), Some(last)) = (pairs.first(), pairs.last()) else { return Vec::new() };
        let all = Extent::between(first.extent.first_lba, last.extent.end());
        let bin = |pair: &Pair| {
            (pair.extent.first_lba.0 - all.first_lba.0) / all.sectors.div_ceil(MOST_POINTS)
        };
        let point = |pairs: &[Pair]| {
            let counts = || pairs.iter().map(|pair| self.per_block(pair));
            let highest = |of: fn([f64; 2]) -> f64| counts().map(of).fold(f64::MIN, f64::max);
            let end = pairs[pairs.len() - 1].extent.end();
            let extent = Extent::between(pairs[0].extent.first_lba, end);
            ComparisonPoint {
                extent,
                radius_mm: self.radius(extent),
                a: highest(|[a, _]| a),
                b: highest(|[_, b]| b),
                difference_min: 0.0 - highest(|[a, b]| a - b),
                difference_max: highest(|[a, b]| b - a),
            }
        };
        pairs.chunk_by(|x, y| bin(x) == bin(y)).map(point).collect()
    }

    fn correlation(&self, pairs: &[Pair]) -> Option<f64> {
        let counts = || pairs.iter().map(|pair| self.per_block(pair));
        let mean = |side: usize| counts().map(|it| it[side]).sum::<f64>() / pairs.len() as f64;
        let means = [mean(0), mean(1)];
        let moment = |x: usize, y: usize| {
            counts().map(|it| (it[x] - means[x]) * (it[y] - means[y])).sum::<f64>()
        };
        let correlation = moment(0, 1) / (moment(0, 0) * moment(1, 1)).sqrt();
        correlation.is_finite().then(|| correlation.clamp(-1.0, 1.0))
    }
}

fn totals(pairs: &[Pair]) -> Option<[u64; 2]> {
    let sums = pairs.iter().map(|pair| (pair.a, pair.b)).reduce(|x, y| (x.0 + y.0, x.1 + y.1))?;
    Some([sums.0.rounded(), sums.1.rounded()])
}

/// Compares the files `a` and `b`, each of which may be any that [`measure`](crate::measure) reads.
///
/// Only the addresses that both counted are judged. One of the two may be `-`.
pub fn compare(a: &Path, b: &Path, options: &CompareOptions) -> Result<Comparison, Error> {
    let bad = |message: String| Err(Error::new(ErrorKind::BadArgument, message));
    if a == Path::new("-") && a == b {
        return bad("standard input can be only one of the two. Name a file".to_owned());
    } else if options.tolerance_pct.is_some_and(|pct| !(0.0..=100.0).contains(&pct)) {
        return bad("a tolerance is from 0 to 100 per cent".to_owned());
    }
    let counter = options.counter.as_ref().map(|name| name.to_lowercase());
    let (track_a, measured_a) = read(a, &options.a, counter.as_deref())?;
    let (mut track_b, measured_b) = read(b, &options.b, counter.as_deref())?;
    let (metric, theirs) = (measured_a.header.metric, measured_b.header.metric);
    if metric != theirs {
        let (a, b, own, theirs) = (name_of(a), name_of(b), metric.kind(), theirs.kind());
        return bad(format!(
            "{a} is of a {own} and {b} of a {theirs}. Check the files, and --medium"
        ));
    }
    track_b.lower_by(options.offset);

    let mut result = Comparison::new(&measured_a.summary, &measured_b.summary);
    (result.a.file, result.b.file) = (name_of(a), name_of(b));
    (result.counter, result.tolerance_pct) = (counter, options.tolerance_pct);
    let judge = Judge {
        tolerance: options.tolerance_pct.map(|pct| pct / 100.0),
        window_sectors: metric.window_sectors(),
        geometry: &measured_a.header.disc.geometry,
    };
    let (tracks, pairs) = ([&track_a, &track_b], spans::common(&track_a, &track_b));
    let judged = judge.spans(&pairs);
    cover(&mut result, tracks, &pairs);
    judge_counts(&mut result, &judge, tracks, &pairs, &judged);
    explain(&mut result, tracks, &pairs, &judged);
    warn(&mut result, &pairs);
    Ok(result)
}

fn read(
    path: &Path,
    options: &MeasureOptions,
    counter: Option<&str>,
) -> Result<(Track, Measured), Error> {
    let (track, measured) = Track::read(path, options, counter)?;
    let names = measured.summary.measurement.counter_totals.iter().map(|(name, _)| name);
    let names = Vec::from_iter(names).join(", ");
    let lacking = match counter {
        _ if !track.extents.is_empty() => return Ok((track, measured)),
        None if names.is_empty() => return Ok((track, measured)),
        Some(name) => format!("counter {}", quoted(name)),
        None => format!("count of {}", measured.header.metric.unit()),
    };
    let remedy = match names.as_str() {
        "" => "Leave out --counter".to_owned(),
        names => format!("Give --counter one of {names}"),
    };
    Err(bad_input(path, format_args!("it has no {lacking}. {remedy}")))
}

/// Notes what was compared, and what was not.
fn cover(result: &mut Comparison, tracks: [&Track; 2], pairs: &[Pair]) {
    let sectors = |extents: &[Extent]| extents.iter().map(|it| u64::from(it.sectors)).sum();
    let common = Extent::merged(pairs.iter().map(|pair| pair.extent));
    result.common_sectors = sectors(&common);
    for (source, track) in [&mut result.a, &mut result.b].into_iter().zip(tracks) {
        source.uncompared = spans::rest(&track.stretches(), &common);
        source.uncompared_sectors = sectors(&source.uncompared);
        source.uncompared.truncate(MOST_LISTED);
    }
}

fn judge_counts(
    result: &mut Comparison,
    judge: &Judge,
    tracks: [&Track; 2],
    pairs: &[Pair],
    judged: &[Pair],
) {
    let Some([a, b]) = totals(pairs) else { return };
    (result.a.total, result.b.total) = (Some(a), Some(b));
    let differing = || judged.iter().filter(|pair| judge.differs(pair));
    (result.spans, result.differing_spans) = (judged.len() as u64, differing().count() as u64);
    result.first_difference = differing().next().map(|pair| judge.difference(pair));
    let worst = differing().min_by(|x, y| y.difference().abs().total_cmp(&x.difference().abs()));
    result.worst_difference = worst.map(|pair| judge.difference(pair));
    let blocks = result.common_sectors as f64 / f64::from(result.metric.kind().block_sectors());
    result.bias = Some((b as f64 - a as f64) / blocks);
    (result.correlation, result.series) = (judge.correlation(pairs), judge.series(pairs));

    // DVD-RAM's errors are made from its counters; elsewhere they are one of them.
    let own = Some(result.metric.counter()).filter(|_| result.metric != Metric::Ber);
    let others = tracks[0].counter_names().filter(|&name| Some(name) != own);
    result.counters = others.filter_map(|name| judge.counter(name, tracks, pairs)).collect();
    let bursts = result.counters.iter().find(|counter| counter.name == BURST_BYTES);
    let bursts_differ = bursts.is_some_and(|bursts| bursts.first_difference.is_some());
    result.agree =
        Some(result.differing_spans == 0 && !judge.totals_differ([a, b]) && !bursts_differ);
}

fn explain(result: &mut Comparison, [a, b]: [&Track; 2], pairs: &[Pair], judged: &[Pair]) {
    let cause = match result.agree {
        Some(true) if result.counter.is_some() || !is_whole(result) => None,
        Some(true) => causes::fixed_windows([(a, result.a.maximum.max), (b, result.b.maximum.max)]),
        _ => causes::address_offset(result.metric, a, b)
            .or_else(|| causes::fixed_sums(result.metric, pairs))
            .or_else(|| causes::saturation(pairs))
            .or_else(|| causes::scale_factor(judged)),
    };
    result.causes.extend(cause);
}

fn is_whole(result: &Comparison) -> bool {
    result.a.uncompared_sectors + result.b.uncompared_sectors == 0
}

/// A property of a source, and what to call two of them.
type Property = (&'static str, fn(&ComparedSource) -> Option<String>);

const PROPERTIES: [Property; 7] = [
    ("drives", |source| source.provenance.drive.as_deref().map(squeezed)),
    ("serial numbers of the drives", |source| source.provenance.serial.clone()),
    ("firmware revisions", |source| source.provenance.firmware.clone()),
    ("speeds", |source| speed(&source.provenance).map(|speed| speed.to_string())),
    ("specimens", |source| source.provenance.labels.specimen.clone()),
    ("fingerprints of the discs", |source| source.provenance.fingerprint.clone()),
    ("verdicts", |source| Some(source.verdict.to_string())),
];

fn squeezed(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ")
}

/// The speed that was set, unless the drive did not keep it.
fn speed(provenance: &Provenance) -> Option<Speed> {
    let speeds = provenance.speed;
    speeds.measured.filter(|_| speeds.kept == Some(false)).or(speeds.set).or(speeds.requested)
}

fn warn(result: &mut Comparison, pairs: &[Pair]) {
    for (name, of) in PROPERTIES {
        if let Some((a, b)) = of(&result.a).zip(of(&result.b)).filter(|(a, b)| a != b) {
            result.warnings.push(format!("The {name} differ: {a} and {b}."));
        }
    }
    let is_loose = |pair: &&Pair| pair.a.lower < pair.a.upper || pair.b.lower < pair.b.upper;
    let loose = pairs.iter().filter(is_loose).count();
    if loose > 0 {
        result.warnings.push(format!(
            "In {loose} of {} spans a count is an estimate or the samples do not line up; \
             those differ only if their bounds do not meet.",
            pairs.len()
        ));
    }
}
