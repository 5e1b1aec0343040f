//! Several scans: an overview, and each specimen's scans overlaid, with its trend.

use std::collections::{BTreeMap, BTreeSet};

use discgauge_metrics::{Measurement, Metric, Verdict};
use discgauge_records::Source;

use crate::html::{self, Gallery, Section, Tone};
use crate::markup::{Markup, tag};
use crate::scan::{Reading, facts, plots};
use crate::svg::{Axis, Chart, Drawing, Marker, Pen, Size, ink};
use crate::words::{self, UNKNOWN, cell, counted, distinct, listed};

/// Beyond this many specimens, a report has their tables alone.
const MOST_CHARTED: usize = 200;
/// More lines than this cannot be told apart.
const MOST_OVERLAID: usize = 8;

/// The readings of one disc, by hours and then by time.
struct Specimen<'a> {
    name: &'a str,
    metric: Metric,
    readings: Vec<&'a Reading>,
}

fn hours(reading: &Reading) -> Option<f64> {
    reading.summary().provenance.labels.hours
}

fn result(reading: &Reading) -> &Measurement {
    &reading.summary().measurement
}

/// In the order of first appearance. A scan that names no specimen stands alone.
fn specimens(readings: &[Reading]) -> Vec<Specimen<'_>> {
    let (mut specimens, mut places) = (Vec::<Specimen>::new(), BTreeMap::new());
    for (n, reading) in readings.iter().enumerate() {
        let (labels, metric) = (&reading.summary().provenance.labels, result(reading).metric);
        let key = (labels.specimen.as_ref().ok_or(n), &labels.group, metric);
        let place = *places.entry(key).or_insert(specimens.len());
        if place == specimens.len() {
            let name = labels.specimen.as_deref().unwrap_or(reading.file());
            specimens.push(Specimen { name, metric, readings: Vec::new() });
        }
        specimens[place].readings.push(reading);
    }
    for Specimen { readings, .. } in &mut specimens {
        readings.sort_by_key(|reading| &reading.summary().provenance.time);
        readings
            .sort_by(|a, b| hours(a).unwrap_or(f64::MAX).total_cmp(&hours(b).unwrap_or(f64::MAX)));
    }
    specimens
}

/// The readings in the order of the overview.
pub fn in_order(readings: &[Reading]) -> impl Iterator<Item = &Reading> {
    specimens(readings).into_iter().flat_map(|specimen| specimen.readings)
}

fn title(readings: &[Reading]) -> String {
    let specimens = specimens(readings);
    let unnamed = |reading: &Reading| reading.summary().provenance.labels.specimen.is_none();
    let scans = counted(readings.len(), "scan");
    match &specimens[..] {
        _ if readings.iter().any(unnamed) => scans,
        [only] => format!("{scans} of {}", only.name),
        all => format!("{scans} of {}", counted(all.len(), "specimen")),
    }
}

pub fn section(readings: &[Reading], in_full: bool, gallery: &mut Gallery) -> Section {
    let specimens = specimens(readings);
    let assumptions = readings.iter().flat_map(|reading| &reading.summary().provenance.assumptions);
    let mut parts = vec![
        verdicts(readings),
        facts::emulation(readings.iter().map(Reading::source)),
        sources(readings),
        html::list("Assumed", BTreeSet::from_iter(assumptions.map(|assumption| &assumption.text))),
    ];
    let mixed = distinct(readings.iter().map(Reading::source)).len() > 1;
    parts.push(groups(&specimens, gallery));
    if !in_full && readings.iter().any(|reading| reading.scan().is_some()) {
        parts.push(html::remark(
            "For the map, samples and speed of a scan, make a report of it alone.",
        ));
    }
    let charted = specimens.len() <= MOST_CHARTED;
    if !charted {
        parts.push(html::remark(format_args!(
            "There are more than {MOST_CHARTED} specimens, so none has charts. Make a report of each group."
        )));
    }
    for specimen in &specimens {
        let labels = &specimen.readings[0].summary().provenance.labels;
        let heading = listed([Some(specimen.name.to_owned()), facts::stress(labels)]);
        // A lone scan that follows in full needs no smaller chart of the same.
        let charts = (charted && !(in_full && specimen.readings.len() == 1))
            .then(|| specimen.charts(specimens.len() == 1, gallery));
        let parts_of_it = [tag("h3").text(cell(heading))].into_iter().chain(charts);
        parts.push(tag("article").around(parts_of_it.chain([specimen.table(mixed)])));
    }
    Section::new("study", title(readings), parts)
}

fn verdicts(readings: &[Reading]) -> Markup {
    let with = |verdict| readings.iter().filter(move |reading| result(reading).verdict == verdict);
    let order = [Verdict::Fail, Verdict::Indeterminate, Verdict::Pass];
    let found = order.map(|verdict| (verdict, with(verdict).count()));
    let (worst, count) = found.into_iter().find(|(_, count)| *count > 0).unwrap_or(found[2]);
    let counts = found.map(|(verdict, count)| Some(format!("{count} {verdict}")));
    let names = |(verdict, count): (Verdict, usize)| {
        let more = (count > 6).then(|| format!("and {} more", count - 6));
        let names = listed(with(verdict).take(6).map(|reading| Some(reading.name())).chain([more]));
        let word = if verdict == Verdict::Fail { "Failing" } else { "Indeterminate" };
        Some(format!("{word}: {}.", names?))
    };
    let lines: Vec<String> = found[..2].iter().copied().filter_map(names).collect();
    let tone = facts::tone(worst);
    let word = if tone == Tone::Good { "all pass".to_owned() } else { format!("{count} {worst}") };
    tone.finding(word, format_args!("Verdicts: {}", cell(listed(counts))), &lines)
}

/// Each way in which the scans were made, with how many.
fn sources(readings: &[Reading]) -> Markup {
    let mut ways = BTreeMap::<[String; 5], usize>::new();
    for from in readings.iter().map(|reading| &reading.summary().provenance) {
        let way = [
            from.source.to_string(),
            from.drive_name().unwrap_or(UNKNOWN.to_owned()),
            cell(facts::method(from)),
            cell(from.speed.set.or(from.speed.requested)),
            cell(listed([
                from.medium.map(|m| m.to_string()),
                from.location.map(|l| l.to_string()),
            ])),
        ];
        *ways.entry(way).or_default() += 1;
    }
    let row = |([source, drive, method, speed, disc], count): ([String; 5], usize)| {
        [count.to_string(), source, drive, method, speed, disc]
    };
    let heading = ["Scans", "Source", "Drive", "Method", "Speed", "Disc"];
    html::listing("Sources", heading, ways.into_iter().map(row))
}

/// A chart for each stress group, with a line for each of its specimens.
fn groups(specimens: &[Specimen], gallery: &mut Gallery) -> Markup {
    let mut groups = BTreeMap::<_, Vec<&Specimen>>::new();
    for specimen in specimens.iter().filter(|specimen| specimen.points().count() > 1) {
        let stress = facts::stress(&specimen.readings[0].summary().provenance.labels);
        groups.entry((stress, specimen.metric)).or_default().push(specimen);
    }
    if groups.values().all(|group| group.len() < 2) || groups.len() > MOST_CHARTED {
        return Markup::default();
    }
    let size = if groups.len() == 1 { Size::WIDE } else { Size::HALF };
    let figures = groups.into_iter().map(|((stress, metric), group)| {
        let title = stress.map_or("All specimens".to_owned(), |stress| words::capital(&stress));
        gallery.turn_to(&title, group.iter().any(|specimen| specimen.is_emulated()));
        let chart = trend(&title, size, metric, &group);
        gallery.figure("group", chart, &counted(group.len(), "specimen"))
    });
    html::grid(figures)
}

/// The maxima over the hours. No line is fitted: that is the work of the analysis stage.
fn trend(title: &str, size: Size, metric: Metric, specimens: &[&Specimen]) -> Drawing {
    let points = || specimens.iter().flat_map(|specimen| specimen.points());
    let limits = distinct(points().map(|(_, result)| result.limit));
    let bounds = points().filter(|_| specimens.len() == 1).filter_map(|([hours, _], result)| {
        let (lower, upper) = result.maximum.max_lower.zip(result.maximum.max_upper)?;
        (lower < upper).then_some([[hours, lower], [hours, upper]])
    });
    let values = points().map(|(point, _)| point).chain(bounds.clone().flatten()).map(|[_, y]| y);
    let values = values.chain(limits.iter().map(|limit| limit.value() * 1.1));
    let x = Axis::linear("Hours of ageing", points().map(|([hours, _], _)| hours));
    let y = Axis::log(format!("Max {} (log)", metric.title()), values);
    let mut chart = Chart::new(title, size, x, y);
    limits.into_iter().for_each(|limit| plots::draw_limit(&mut chart, metric, limit));
    for specimen in specimens {
        let complete = specimen.points().filter(|(_, result)| result.complete);
        chart.line(complete.map(|(point, _)| point), Pen::solid(ink::MID_BLUE, 1.2), "");
    }
    bounds.for_each(|ends| chart.line(ends, Pen::solid(ink::GREY, 1.2), "bounds"));
    let those = |complete| points().filter(move |p| p.1.complete == complete).map(|p| p.0);
    chart.points(those(true), Marker::DOT, "complete scan");
    chart.points(those(false), Marker::DOT.hollow(), "incomplete: may be higher");
    chart.finish()
}

impl Specimen<'_> {
    fn is_emulated(&self) -> bool {
        self.readings.iter().any(|reading| reading.source() == Source::Emulator)
    }

    /// The hours and the maximum of each reading that has both.
    fn points(&self) -> impl Iterator<Item = ([f64; 2], &Measurement)> + Clone {
        let readings = self.readings.iter();
        readings.filter_map(|r| Some(([hours(r)?, result(r).maximum.max?], result(r))))
    }

    fn charts(&self, alone: bool, gallery: &mut Gallery) -> Markup {
        gallery.turn_to(self.name, self.is_emulated());
        let size = if alone { Size::WIDE } else { Size::HALF };
        let name = |reading: &Reading| match (hours(reading), &reading.summary().provenance.time) {
            (Some(hours), _) => format!("{hours} h"),
            (None, Some(time)) => words::time(time),
            (None, None) => reading.file().to_owned(),
        };
        let mut scans: Vec<_> = self
            .readings
            .iter()
            .filter_map(|r| Some((r.scan()?, name(r), result(r).maximum.max)))
            .collect();
        let (all, worst) = (scans.len(), scans.iter().filter_map(|scan| scan.2).reduce(f64::max));
        while scans.len() > MOST_OVERLAID {
            scans.remove(if scans[1].2 == worst { 2 } else { 1 });
        }
        let caption = match all {
            ..=MOST_OVERLAID => String::new(),
            _ => format!("The first, the highest and the latest of {all} scans."),
        };
        let scans: Vec<_> = scans.into_iter().map(|(scan, name, _)| (scan, name)).collect();
        let figures = [
            plots::overlay(&scans, size).map(|chart| gallery.figure("overlay", chart, &caption)),
            (self.points().count() > 1)
                .then(|| gallery.figure("trend", trend("Trend", size, self.metric, &[self]), "")),
        ];
        html::grid(figures.into_iter().flatten())
    }

    /// `mixed` has it say where each reading came from.
    fn table(&self, mixed: bool) -> Markup {
        let row = |reading: &&Reading| {
            let (result, from) = (result(reading), &reading.summary().provenance);
            let house = (result.limit != self.metric.limit())
                .then(|| facts::limit(self.metric, result.limit));
            let reasons = result.reasons.iter().map(|reason| Some(reason.explanation().to_owned()));
            let source = mixed.then(|| format!("source: {}", from.source));
            let slow = (from.speed.kept == Some(false)).then(|| "speed not kept".to_owned());
            [
                Markup::text(cell(hours(reading))),
                Markup::text(
                    facts::figure(self.metric, result.limit, &result.maximum)
                        .unwrap_or("no figure".into()),
                ),
                facts::tone(result.verdict).badge(result.verdict),
                Markup::text(listed(reasons.chain([house, slow, source])).unwrap_or_default()),
                Markup::text(cell(from.serial.as_ref().or(from.drive.as_ref()))),
                Markup::text(reading.file()),
            ]
        };
        let max = format!("Max {}", self.metric.title());
        html::table(
            ["Hours", &max, "Verdict", "Notes", "Drive", "File"],
            self.readings.iter().map(row),
        )
    }
}
