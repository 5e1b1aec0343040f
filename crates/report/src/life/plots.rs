//! The charts of a lifetime. Their points and lines are all the analysis stage's.

use discgauge_life::HOURS_PER_YEAR;
use discgauge_life::records::{
    Acceleration, Group, Life, Lognormal, LognormalLine, Overview, Plots, RankedTime, Reading,
    Specimen, SurvivalPoint,
};
use statrs::distribution::{ContinuousCDF, Normal};

use super::tables::{hours, years};
use crate::svg::{Axis, Chart, Drawing, Marker, Pen, Size, ink};
use crate::words::{number, shortened};

const YEARS: &str = "Years of storage (log)";

pub fn survival(plots: &Plots, life: &Life) -> Option<Drawing> {
    plots.survival.first()?;
    let curve = |time: fn(&SurvivalPoint) -> f64| -> Vec<[f64; 2]> {
        plots.survival.iter().map(|p| [time(p) / HOURS_PER_YEAR, p.survival * 100.0]).collect()
    };
    let (estimate, bound) = (curve(|point| point.hours), curve(|point| point.lower_h));
    let x = Axis::log(YEARS, estimate.iter().chain(&bound).map(|[years, _]| *years));
    let y = Axis::linear("Discs that survive (%)", [0.0, 100.0]);
    let mut chart = Chart::new(format!("Survival, by {}", life.method), Size::TALL, x, y);
    let between = Vec::from_iter(estimate.iter().chain(bound.iter().rev()).copied());
    chart.area(&between, ink::PALE_BLUE, "");
    chart.line(estimate, Pen::solid(ink::BLUE, 1.8), "estimate");
    chart.line(bound, Pen::solid(ink::BLUE, 1.2).dashed("5 3"), "lower bound");
    for (name, time, share, marker) in [
        ("B50", life.b50_h, 50.0, Marker::nth(0)),
        ("B5", life.b5_h, 95.0, Marker::nth(1)),
        (&life.bound, life.b5_lower_h, 95.0, Marker::ALARM),
    ] {
        chart.points([[time / HOURS_PER_YEAR, share]], marker, &format!("{name}: {}", years(time)));
    }
    Some(chart.finish())
}

pub fn histogram(plots: &Plots, life: &Life) -> Option<Drawing> {
    let bins = &plots.histogram;
    let ends = [bins.first()?.from_h, bins.last()?.to_h];
    let x = Axis::log(YEARS, ends.map(|hours| hours / HOURS_PER_YEAR));
    let y = Axis::linear("Draws", bins.iter().map(|bin| bin.count.into()).chain([0.0]));
    let mut chart = Chart::new("Predictions of the bootstrap", Size::WIDE, x, y);
    let tops = bins.iter().flat_map(|bin| [bin.from_h, bin.to_h].map(|h| [h, bin.count.into()]));
    let corners = [[ends[0], 0.0]].into_iter().chain(tops).chain([[ends[1], 0.0]]);
    chart.area(&Vec::from_iter(corners.map(|[h, n]| [h / HOURS_PER_YEAR, n])), ink::MID_BLUE, "");
    for (name, time, pen) in [("median", life.b50_h, Pen::GUIDE), ("5 %", life.b5_h, Pen::LIMIT)] {
        chart.flag(time / HOURS_PER_YEAR, pen, &format!("{name}: {}", years(time)));
    }
    Some(chart.finish())
}

pub fn acceleration(plot: &Acceleration) -> Option<Drawing> {
    plot.points.first()?;
    let lines = plot.lines.iter().map(|l| (l, [0, 1].map(|n| [l.per_kilokelvin[n], l.hours[n]])));
    let points = plot.points.iter().map(|p| [p.per_kilokelvin, p.observed_h.unwrap_or(p.fitted_h)]);
    let all: Vec<_> = points.chain(lines.clone().flat_map(|(_, ends)| ends)).collect();
    let x = Axis::linear("1000 K / T", all.iter().map(|[x, _]| *x));
    let y = Axis::log("Median life in hours (log)", all.iter().map(|[_, y]| *y));
    let mut chart = Chart::new("Acceleration", Size::TALL, x, y);
    let humidities = plot.lines.len();
    for (n, (line, ends)) in lines.enumerate() {
        let at = if humidities > 1 {
            format!(" at {} % RH", number(line.rh_pct))
        } else {
            String::new()
        };
        chart.line(ends, Pen::solid(ink::shade(n, humidities), 1.1), &format!("model{at}"));
    }
    for (n, point) in plot.points.iter().enumerate() {
        let (marker, name) = match (&point.group, point.observed_h) {
            (Some(group), Some(_)) => (Marker::nth(n), shortened(group, 16)),
            (Some(group), None) => {
                (Marker::nth(n).hollow(), format!("{} (model)", shortened(group, 16)))
            }
            (None, _) => (Marker::ALARM.hollow(), "storage".to_owned()),
        };
        let factor = point.group.as_ref().map(|_| format!(", factor {}", number(point.factor)));
        let meaning = format!("{name}: {}{}", point.condition, factor.unwrap_or_default());
        let median = point.observed_h.unwrap_or(point.fitted_h);
        chart.points([[point.per_kilokelvin, median]], marker, &meaning);
    }
    Some(chart.finish())
}

/// The groups on one sheet of lognormal paper.
pub fn lognormal(groups: &[Group]) -> Option<Drawing> {
    let plots: Vec<_> = groups.iter().map(|group| &group.lognormal).collect();
    let mut chart = paper("Times to failure of the groups", "Hours of stress (log)", &plots)?;
    for (n, group) in groups.iter().enumerate() {
        let marker = Marker::nth(n);
        if let Some(line) = &group.lognormal.line {
            chart.line(ends(line), Pen::solid(marker.colour, 1.0), "");
        }
        ranks(&mut chart, group, group.lognormal.points.iter(), marker);
    }
    Some(chart.finish())
}

/// The times of all groups, scaled to storage.
pub fn composite(plot: &Lognormal, groups: &[Group]) -> Option<Drawing> {
    let mut chart = paper("All times, scaled to storage", "Hours of storage (log)", &[plot])?;
    if let Some(line) = &plot.line {
        chart.line(ends(line), Pen::solid(ink::GREY, 1.0), "");
    }
    for (n, group) in groups.iter().enumerate() {
        let own = plot.points.iter().filter(|point| point.group == group.group);
        ranks(&mut chart, group, own, Marker::nth(n));
    }
    Some(chart.finish())
}

fn paper(title: &str, time: &str, plots: &[&Lognormal]) -> Option<Chart> {
    let points = plots.iter().flat_map(|plot| &plot.points).map(|p| [p.hours, p.median_rank]);
    let lines = plots.iter().filter_map(|plot| plot.line.as_ref()).flat_map(ends);
    let all: Vec<_> = points.chain(lines).collect();
    all.first()?;
    let x = Axis::log(time, all.iter().map(|[hours, _]| *hours));
    let y = Axis::probability("Failed (%, median rank)", all.iter().map(|[_, share]| *share));
    Some(Chart::new(title, Size::TALL, x, y))
}

fn ends(line: &LognormalLine) -> [[f64; 2]; 2] {
    [0, 1].map(|n| [line.hours[n], Normal::standard().cdf(line.z[n])])
}

fn ranks<'a>(
    chart: &mut Chart,
    group: &Group,
    points: impl Iterator<Item = &'a RankedTime> + Clone,
    marker: Marker,
) {
    let those = |substituted| {
        let chosen = points.clone().filter(move |point| point.substituted == substituted);
        chosen.map(|point| [point.hours, point.median_rank])
    };
    let name = shortened(&group.group, 16);
    chart.points(those(false), marker, &format!("{name}: {}", group.stress));
    chart.points(those(true), marker.hollow(), &format!("{name}: substitute"));
}

/// A chart for each specimen that has readings, on the axes of its whole group.
pub fn trends(group: &[&Specimen], study: &Overview) -> Vec<Drawing> {
    let place = |reading: &Reading| [reading.hours, reading.max];
    let all = group.iter().flat_map(|specimen| &specimen.trends);
    let all = all.flat_map(|trend| trend.readings.iter().chain(trend.line.iter().flatten()));
    let last = all.clone().map(|reading| reading.hours).fold(0.0, f64::max);
    let figure = format!("{} (log)", study.metric.map_or("Figure", |metric| metric.title()));
    let y = Axis::log(figure, all.map(|reading| reading.max).chain(study.limit));
    let x = Axis::linear("Hours of stress", [0.0, last]);
    let chart = |specimen: &&Specimen| {
        specimen.trends.first()?;
        let time = specimen.hours_to_failure.map_or(specimen.status.to_string(), hours);
        let title = format!("{}: {time}", shortened(&specimen.specimen, 16));
        let mut chart = Chart::new(title, Size::THIRD, x.clone(), y.clone());
        study.limit.into_iter().for_each(|limit| chart.level(limit, Pen::LIMIT, ""));
        for (n, trend) in specimen.trends.iter().enumerate() {
            let marker = Marker::nth(n);
            chart.line(trend.line.iter().flatten().map(place), Pen::solid(marker.colour, 1.0), "");
            let layer = trend.layer.filter(|_| specimen.trends.len() > 1).map(|n| format!("L{n}"));
            chart.points(trend.readings.iter().map(place), marker, &layer.unwrap_or_default());
        }
        Some(chart.finish())
    };
    group.iter().filter_map(chart).collect()
}
