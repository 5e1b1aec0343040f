//! The charts of a scan over the radius.

use discgauge_disc::Extent;
use discgauge_metrics::{Limit, Metric, ProfilePoint};

use super::ruler::Ruler;
use super::track::{Cell, Lack, Rate};
use super::{Scan, facts};
use crate::svg::{Axis, Chart, Drawing, Marker, Pen, Size, ink, range};
use crate::words::distinct;

const LINE: Pen = Pen::solid(ink::BLUE, 1.1);
/// An axis turns logarithmic when a peak is this many times what matters on it.
const TOWERING: f64 = 10.0;

type Columns = Vec<Option<f64>>;

impl Lack {
    /// Its fill, and what that means.
    pub fn look(self) -> (&'static str, &'static str) {
        match self {
            Self::Uncounted => (ink::DOTTED, "read, but not counted"),
            Self::Missing => (ink::HATCHED, "not measured"),
            Self::Unreadable => (ink::CROSSED, "unreadable"),
        }
    }
}

/// The windowed figure with its bounds, its limit and its peak.
pub fn figure(scan: &Scan) -> Option<Drawing> {
    let (ruler, result) = (Ruler::new(&[scan], Size::WIDE, 1.0), scan.result());
    let lower = profile(&ruler, scan, |point| point.lower);
    let best = profile(&ruler, scan, |point| point.max);
    let upper = profile(&ruler, scan, |point| point.upper);
    let top = highest(&best).map(|_| [&lower, &best, &upper])?;
    let y = figure_axis(result.metric, &[result.limit], top.into_iter().flatten().flatten());
    let mut chart = ruler.chart(format!("{} over the disc", result.metric.title()), y);
    if lower != upper {
        chart.columns(&upper, ink::MID_BLUE, "between the bounds");
    }
    chart.columns(
        &lower,
        ink::PALE_BLUE,
        if lower == upper { "" } else { "below the lower bound" },
    );
    backdrop(&mut chart, &ruler, &[scan]);
    chart.steps(&best, LINE, result.metric.title());
    draw_limit(&mut chart, result.metric, result.limit);
    if let Some((max, lba)) = result.maximum.max.zip(result.maximum.max_lba) {
        let middle = Extent::new(lba + result.metric.window_sectors() / 2, 1);
        for [x, _] in ruler.spans(scan.geometry(), middle) {
            chart.points([[x, max]], Marker::nth(4).hollow(), "highest");
            chart.note([x, max], &result.metric.show(max, result.limit));
        }
    }
    Some(chart.finish())
}

/// The windowed figures of several scans, from light to dark, each with its name.
pub fn overlay(scans: &[(&Scan, String)], size: Size) -> Option<Drawing> {
    let all: Vec<&Scan> = scans.iter().map(|(scan, _)| *scan).collect();
    let (ruler, metric) = (Ruler::new(&all, size, 2.0), all.first()?.result().metric);
    let lines: Vec<_> = all.iter().map(|scan| profile(&ruler, scan, |point| point.max)).collect();
    lines.iter().find_map(|line| highest(line))?;
    let limits = distinct(all.iter().map(|scan| scan.result().limit));
    let y = figure_axis(metric, &limits, lines.iter().flatten().flatten());
    let mut chart = ruler.chart(format!("{} over the disc", metric.title()), y);
    backdrop(&mut chart, &ruler, &all);
    for (n, (line, (_, name))) in lines.iter().zip(scans).enumerate() {
        chart.steps(line, Pen::solid(ink::shade(n, scans.len()), 1.2), name);
    }
    limits.into_iter().for_each(|limit| draw_limit(&mut chart, metric, limit));
    Some(chart.finish())
}

/// The errors of the samples, before any window.
pub fn errors(scan: &Scan) -> Option<Drawing> {
    let (ruler, metric) = (Ruler::new(&[scan], Size::STRIP, 1.0), scan.result().metric);
    let peaks = cells(&ruler, scan, |cell| cell.peak, f64::max);
    let means = rates(&ruler, scan, |cell| cell.errors);
    let y = count_axis(metric.unit(), &peaks, &means)?;
    let mut chart = ruler.chart(format!("Errors per {}", facts::block(metric)), y);
    chart.columns(&peaks, ink::MID_BLUE, "highest sample");
    backdrop(&mut chart, &ruler, &[scan]);
    chart.steps(&means, Pen::solid(ink::BLACK, 1.0), "mean");
    Some(chart.finish())
}

/// The `n`-th of the source's other counters.
pub fn counter(scan: &Scan, n: usize, size: Size) -> Option<Drawing> {
    let ruler = Ruler::new(&[scan], size, 1.0);
    let peaks = cells(&ruler, scan, |cell| cell.counters[n].map(f64::from), f64::max);
    let title = format!("Counter {}", scan.track.counters[n].to_uppercase());
    let mut chart = ruler.chart(title, count_axis("highest sample", &peaks, &[])?);
    chart.columns(&peaks, ink::MID_BLUE, "");
    backdrop(&mut chart, &ruler, &[scan]);
    chart.steps(&peaks, Pen::solid(ink::BLUE, 0.6), "");
    Some(chart.finish())
}

pub fn speed(scan: &Scan) -> Option<Drawing> {
    let ruler = Ruler::new(&[scan], Size::STRIP, 2.0);
    let speeds = rates(&ruler, scan, |cell| cell.speed);
    let set = scan.summary.provenance.speed.set;
    let top = highest(&speeds)?.max(set.map_or(0.0, |set| set.0));
    let mut chart = ruler.chart("Read speed", Axis::linear("speed (x)", [0.0, top * 1.2]));
    backdrop(&mut chart, &ruler, &[scan]);
    chart.steps(&speeds, Pen::solid(ink::BLUE, 1.5), "");
    if let Some(set) = set {
        chart.level(set.0, Pen::GUIDE, &format!("set to {set}"));
    }
    Some(chart.finish())
}

pub fn draw_limit(chart: &mut Chart, metric: Metric, limit: Limit) {
    chart.level(limit.value(), Pen::LIMIT, &facts::limit(metric, limit));
}

/// Shows all that has no count, so that it cannot be taken for zero, and the layers.
fn backdrop(chart: &mut Chart, ruler: &Ruler, scans: &[&Scan]) {
    chart.stripes(&ruler.unplanned(scans), ink::UNPLANNED, ruler.between_bands());
    for lack in Lack::ALL {
        let mut spans = Vec::new();
        for scan in scans {
            let extents = scan.lacking(lack).into_iter();
            spans.extend(extents.flat_map(|extent| ruler.spans(scan.geometry(), extent)));
        }
        let (fill, meaning) = lack.look();
        let some = if scans.len() > 1 { " in a scan" } else { "" };
        chart.stripes(&spans, fill, &format!("{meaning}{some}"));
    }
    ruler.mark_layers(chart);
}

fn profile(ruler: &Ruler, scan: &Scan, value: fn(&ProfilePoint) -> f64) -> Columns {
    let widened = |sectors| {
        let points = scan.widened(sectors).map(|(extent, point)| (extent, value(point)));
        columns(ruler, scan, points, f64::max)
    };
    // Windows are a block apart, so each stands for a block's width.
    let mut columns: Columns = widened(scan.geometry().kind().block_sectors() / 2 + 1);
    // The first and the last of a run stand for their outer halves too: on BD, most of a band.
    let covered = widened(scan.result().metric.window_sectors() / 2);
    let neighbours = (1..columns.len()).map(|n| (n - 1, n));
    for (from, to) in neighbours.clone().chain(neighbours.rev().map(|(a, b)| (b, a))) {
        if let (None, Some(most)) = (columns[to], covered[to]) {
            columns[to] = columns[from].map(|value| value.min(most));
        }
    }
    columns
}

fn cells<T: Copy>(
    ruler: &Ruler,
    scan: &Scan,
    value: impl Fn(&Cell) -> Option<T>,
    merge: fn(T, T) -> T,
) -> Vec<Option<T>> {
    let values = scan.track.cells.iter().filter_map(|cell| Some((cell.extent, value(cell)?)));
    columns(ruler, scan, values, merge)
}

fn columns<T: Copy>(
    ruler: &Ruler,
    scan: &Scan,
    items: impl Iterator<Item = (Extent, T)>,
    merge: fn(T, T) -> T,
) -> Vec<Option<T>> {
    let spans = |(extent, item)| {
        ruler.spans(scan.geometry(), extent).into_iter().map(move |span| (span, item))
    };
    ruler.columns(items.flat_map(spans), merge)
}

fn rates(ruler: &Ruler, scan: &Scan, rate: fn(&Cell) -> Rate) -> Columns {
    let sums = cells(ruler, scan, |cell| Some(rate(cell)), Rate::plus);
    sums.into_iter().map(|sum| sum?.value()).collect()
}

fn highest(columns: &[Option<f64>]) -> Option<f64> {
    range(columns.iter().flatten().copied()).map(|[_, high]| high)
}

fn figure_axis<'a>(
    metric: Metric,
    limits: &[Limit],
    values: impl Iterator<Item = &'a f64>,
) -> Axis {
    let limits = limits.iter().map(|limit| limit.value());
    let lowest_limit = limits.clone().fold(f64::INFINITY, f64::min);
    axis(metric.title(), values.copied().chain(limits).collect(), lowest_limit)
}

pub fn count_axis(title: &str, peaks: &[Option<f64>], means: &[Option<f64>]) -> Option<Axis> {
    let mut values: Vec<f64> = peaks.iter().flatten().copied().collect();
    values.sort_by(f64::total_cmp);
    let usual = *values.get(values.len() / 2)?;
    // Up to 4, an axis would be marked in fractions of an error.
    values.extend(means.iter().flatten().chain([&3.5]));
    Some(axis(title, values, 3.0 * usual.max(1.0)))
}

/// From zero, unless a peak would then flatten what lies around `usual`.
fn axis(title: &str, values: Vec<f64>, usual: f64) -> Axis {
    let top = values.iter().copied().fold(0.0, f64::max);
    if top > TOWERING * usual {
        // The least value must stand clear of the floor, or it would pass for zero.
        let least = values.iter().copied().filter(|&value| value > 0.0).fold(top, f64::min);
        Axis::log(format!("{title} (log)"), values.into_iter().chain([least * 0.7]))
    } else {
        Axis::linear(title, [0.0, top * 1.05])
    }
}
