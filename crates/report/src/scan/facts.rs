//! The verdict of a scan and where it came from, in words.

use discgauge_disc::{Extent, Kind, Location};
use discgauge_metrics::{BandResult, Limit, Maximum, Measurement, Metric, Reason, Verdict};
use discgauge_records::{Labels, Provenance, Source, Speeds, Summary};

use crate::html::{self, Tone};
use crate::markup::{Markup, tag};
use crate::words::{UNKNOWN, cell, grouped, listed, time};

/// A disc of 99 tracks has a band for each.
const MOST_BANDS: usize = 200;
const MOST_PLACES: usize = 8;

pub fn tone(verdict: Verdict) -> Tone {
    match verdict {
        Verdict::Pass => Tone::Good,
        Verdict::Fail => Tone::Bad,
        Verdict::Indeterminate => Tone::Open,
    }
}

/// What the blocks of a window are called.
pub fn block(metric: Metric) -> &'static str {
    match metric.kind() {
        Kind::Cd => "second",
        Kind::Bd => "LDC block",
        Kind::Dvd | Kind::DvdRam => "ECC block",
    }
}

pub fn limit(metric: Metric, limit: Limit) -> String {
    let whose = if limit == metric.limit() { "limit" } else { "house limit" };
    format!("{whose} {}", metric.show(limit.value(), limit))
}

/// A maximum, with its bounds if they differ.
pub fn figure(metric: Metric, limit: Limit, maximum: &Maximum) -> Option<String> {
    let [lower, best, upper] = [maximum.max_lower, maximum.max, maximum.max_upper]
        .map(|value| value.map(|value| metric.show(value, limit)));
    let bounds = lower.zip(upper).filter(|_| maximum.max_lower < maximum.max_upper);
    Some(best? + &bounds.map(|(lower, upper)| format!(" ({lower} to {upper})")).unwrap_or_default())
}

pub fn verdict(result: &Measurement) -> Markup {
    let (metric, maximum) = (result.metric, &result.maximum);
    let place = maximum.max_radius_mm.map(|radius| format!(" at {radius}")).unwrap_or_default();
    let headline = match figure(result.metric, result.limit, maximum) {
        Some(figure) => {
            format!("Max {} = {figure}{place}; {}", metric.title(), limit(metric, result.limit))
        }
        None => format!("No {} could be measured", metric.title()),
    };
    let because =
        |reason: &Reason| format!("Because {}. {}", reason.explanation(), reason.remedy());
    let mut lines: Vec<String> = result.reasons.iter().map(because).collect();
    if result.verdict == Verdict::Pass {
        lines.push("The whole plan was measured, and no window can exceed the limit.".to_owned());
    }
    if result.limit != metric.limit() {
        lines.push(format!("ECMA-396 has the {}.", limit(metric, metric.limit())));
    }
    tone(result.verdict).finding(result.verdict, headline, &lines)
}

/// Says so if any of `sources` is the emulator.
pub fn emulation(sources: impl IntoIterator<Item = Source>) -> Markup {
    let sources = Vec::from_iter(sources);
    let rest = match sources.iter().filter(|&&source| source == Source::Emulator).count() {
        0 => return Markup::default(),
        all if all == sources.len() => {
            "No disc was measured: the built-in emulator made these counts.".to_owned()
        }
        some => format!(
            "The built-in emulator made {some} of these {} results, without a disc.",
            sources.len()
        ),
    };
    html::notice("Emulated.", rest)
}

/// The group and the stress of a specimen.
pub fn stress(labels: &Labels) -> Option<String> {
    let group = labels.group.as_ref().map(|group| format!("group {group}"));
    listed([group, climate(labels.temp_c, labels.rh_pct)])
}

pub fn climate(temp_c: Option<f64>, rh_pct: Option<f64>) -> Option<String> {
    listed([
        temp_c.map(|temp| format!("{temp}\u{A0}°C")),
        rh_pct.map(|rh| format!("{rh}\u{A0}%\u{A0}RH")),
    ])
}

/// How the counts were got, and how far that way is proven.
pub fn method(provenance: &Provenance) -> Option<String> {
    let untried = provenance.tried_on_hardware == Some(false);
    listed([
        provenance.family.clone(),
        provenance.proof.as_ref().map(|proof| {
            format!("protocol from {}", proof.replace('_', " "))
                .replace("from unproven", "unproven")
        }),
        untried.then(|| "not yet tried on a physical drive".to_owned()),
    ])
}

pub fn speed(speeds: Speeds) -> Option<String> {
    listed([
        speeds.requested.map(|speed| format!("{speed} asked for")),
        speeds.set.filter(|_| speeds.set != speeds.requested).map(|speed| format!("{speed} set")),
        speeds.measured.map(|speed| format!("{speed} measured")),
        (speeds.kept == Some(false)).then(|| "not kept".to_owned()),
    ])
}

/// The source, the specimen and how much was measured. `disc` tells what the header does.
pub fn provenance(file: &str, summary: &Summary, disc: Option<String>) -> Markup {
    let Summary { measurement: result, provenance: from, .. } = summary;
    let (labels, coverage) = (&from.labels, &result.coverage);
    let known = |value: Option<String>| value.or(Some(UNKNOWN.to_owned()));
    let named = |name: &str, value: &Option<String>| value.as_ref().map(|v| format!("{name} {v}"));
    let sectors =
        |count: u64, what: &str| (count > 0).then(|| format!("{} {what}", grouped(count)));
    let location = from.location.map(|location| match location {
        Location::Range => "a chosen range, which is no location of the standard".to_owned(),
        _ => format!("{location} location"),
    });
    let planned = sectors(coverage.planned_sectors, "sectors");
    let total = |(name, n): (&str, u64)| format!("{}:\u{A0}{}", name.to_uppercase(), grouped(n));
    let totals = result.counter_totals.iter().map(total).map(Some);
    html::facts([
        (
            "Specimen",
            listed([
                labels.specimen.clone(),
                stress(labels),
                labels.hours.map(|h| format!("after {h}\u{A0}h")),
            ]),
        ),
        (
            "Disc",
            known(listed([
                from.medium.map(|medium| medium.to_string()),
                disc,
                named("maker", &from.maker_id),
                labels.recording_speed.map(|speed| format!("recorded at {speed}")),
            ])),
        ),
        ("Source", listed([Some(from.source.to_string()), from.device.clone()])),
        (
            "Drive",
            known(listed([
                from.drive.clone(),
                named("firmware", &from.firmware),
                named("serial", &from.serial),
            ])),
        ),
        ("Method", method(from)),
        ("Speed", known(speed(from.speed))),
        ("Ambient", climate(labels.ambient_temp_c, labels.ambient_rh_pct)),
        (
            "Measured",
            listed([
                planned.map(|all| format!("{} of {all}", grouped(coverage.measured_sectors))),
                location,
            ]),
        ),
        (
            "No count",
            listed([
                sectors(coverage.missing_sectors, "sectors missing"),
                sectors(coverage.bridged_sectors, "sectors bridged with their worst case"),
                sectors(coverage.edge_sectors, "sectors at edges"),
            ]),
        ),
        (
            "Errors",
            listed([
                result
                    .errors_total
                    .map(|total| format!("{} {}", grouped(total), result.metric.unit())),
                result
                    .burst_bytes_total
                    .map(|total| format!("{} of them in bursts", grouped(total))),
            ]),
        ),
        ("Counters", listed(totals)),
        ("Time", known(from.time.as_deref().map(time))),
        (
            "File",
            listed([Some(file.to_owned()), named("measured by discgauge", &from.tool_version)]),
        ),
    ])
}

/// What the result rests on, and where it has holes.
pub fn caveats(summary: &Summary) -> Markup {
    let coverage = &summary.measurement.coverage;
    let places = |what: &str, extents: &[Extent]| {
        let first = extents.iter().take(MOST_PLACES).map(|extent| Some(extent.to_string()));
        let more = if extents.len() > MOST_PLACES { " and more" } else { "" };
        listed(first).map(|places| format!("{what}: {places}{more}."))
    };
    let holes =
        [places("Not measured", &coverage.missing), places("Unreadable", &coverage.unreadable)];
    let assumed = summary.provenance.assumptions.iter().map(|assumption| &assumption.text);
    Markup::from_iter([html::list("Assumed", assumed), html::list("Gaps", holes.iter().flatten())])
}

pub fn bands(result: &Measurement) -> Markup {
    if result.bands.is_empty() {
        return Markup::default();
    }
    let row = |BandResult { band, maximum, .. }: &BandResult| {
        let radii = band.inner_radius_mm.zip(band.outer_radius_mm);
        [
            band.layer.to_string(),
            cell(radii.map(|(inner, outer)| format!("{:.1} to {outer}", inner.0))),
            grouped(band.extent.first_lba.0.into()),
            grouped(band.extent.sectors.into()),
            figure(result.metric, result.limit, maximum).unwrap_or("no figure".to_owned()),
            cell(maximum.max_radius_mm),
        ]
        .map(Markup::text)
    };
    let max = format!("Max {}", result.metric.title());
    let heading = ["Layer", "Radius", "First LBA", "Sectors", &max, "Its window starts at"];
    let table = html::table(heading, result.bands.iter().take(MOST_BANDS).map(row));
    let more = (result.bands.len() > MOST_BANDS)
        .then(|| html::remark(format_args!("The first {MOST_BANDS} of {}.", result.bands.len())));
    [tag("h3").text("Bands"), table].into_iter().chain(more).collect()
}
