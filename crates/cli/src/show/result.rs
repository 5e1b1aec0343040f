//! A finished measurement: where it came from, its chart, its bands and its verdict.

use discgauge::Measured;
use discgauge::disc::Extent;
use discgauge::metrics::{Coverage, Maximum, Measurement, Verdict};
use discgauge::records::{Provenance, Source, Speeds};

use super::{assumptions, bands, burst_flag, chart::chart, count, disc, errors, field};

pub fn result(measured: &Measured) -> Vec<String> {
    let (result, provenance) = (&measured.summary.measurement, &measured.summary.provenance);
    let mut lines = source(provenance);
    let maker = provenance.maker_id.as_ref().map(|id| format!(", maker {id}")).unwrap_or_default();
    lines.push(field("Disc", disc(&measured.header.disc.geometry) + &maker));
    lines.extend(specimen(provenance));
    lines.extend(speed(provenance.speed));
    lines.extend(coverage(&result.coverage, provenance));
    lines.extend(errors(result));
    lines.extend(assumptions(&provenance.assumptions));
    lines.push(String::new());
    lines.extend(chart(measured));
    if result.maximum.max.is_some() {
        let rows = result
            .bands
            .iter()
            .map(|band| (&band.band, figure(result, &band.maximum).unwrap_or("none".into())));
        lines.extend(bands(&format!("Max {}", result.metric.title()), rows));
        lines.push(String::new());
    }
    lines.push(verdict(result));
    lines.extend(burst_flag(result));
    lines.extend([format!("Next: {}", next_step(result, provenance)), String::new()]);
    lines
}

/// The verdict in one sentence.
pub fn verdict(result: &Measurement) -> String {
    let limit = result.metric.show(result.limit.value(), result.limit);
    let whose = if result.limit == result.metric.limit() { "the" } else { "your" };
    let found = figure(result, &result.maximum)
        .map(|figure| format!("the highest {} is {figure}", result.metric.title()));
    let reasons: Vec<_> = result.reasons.iter().map(|reason| reason.explanation()).collect();
    let (word, because) = (result.verdict.to_string().to_uppercase(), reasons.join(", and "));
    match (result.verdict, found) {
        (Verdict::Pass, Some(found)) => {
            format!("{word}: {found}, within {whose} limit of {limit}.")
        }
        (_, Some(found)) => {
            format!("{word}, because {because}: {found}, and {whose} limit is {limit}.")
        }
        (_, None) => format!("{word}, because {because}."),
    }
}

fn next_step(result: &Measurement, provenance: &Provenance) -> &'static str {
    match result.reasons.first() {
        Some(reason) => reason.remedy(),
        None if provenance.source == Source::Emulator => {
            "`discgauge drives` lists the real drives."
        }
        None => {
            "Keep this result (-o FILE), and compare it with the next one: the trend tells more than one reading."
        }
    }
}

fn figure(result: &Measurement, maximum: &Maximum) -> Option<String> {
    let show = |figure| result.metric.show(figure, result.limit);
    let (mut text, lower, upper) = (show(maximum.max?), maximum.max_lower?, maximum.max_upper?);
    if lower < upper {
        text += &format!(" ({} to {})", show(lower), show(upper));
    }
    Some(match maximum.max_radius_mm {
        Some(radius) => format!("{text} at {radius}"),
        None => format!("{text} at LBA {}", maximum.max_lba?),
    })
}

fn source(provenance: &Provenance) -> Vec<String> {
    let device = provenance.device.as_deref().unwrap_or("unknown");
    let mut lines = vec![field("Source", format!("{device} ({})", provenance.source))];
    if let Some(drive) = &provenance.drive {
        let details = [("firmware", &provenance.firmware), ("serial", &provenance.serial)];
        let details = details
            .into_iter()
            .filter_map(|(label, value)| Some(format!(", {label} {}", value.as_ref()?)));
        lines.push(field("Drive", drive.clone() + &details.collect::<String>()));
    }
    if let Some(family) = &provenance.family {
        let proof = provenance
            .proof
            .as_ref()
            .map(|proof| format!(", protocol: {}", proof.replace('_', " ")));
        let untried = if provenance.tried_on_hardware == Some(false) {
            "; not yet tried on a physical drive"
        } else {
            ""
        };
        lines.push(field("Method", format!("{family}{}{untried}", proof.unwrap_or_default())));
    }
    lines
}

fn specimen(Provenance { labels, .. }: &Provenance) -> Option<String> {
    let parts = [
        labels.specimen.clone(),
        labels.group.as_ref().map(|group| format!("group {group}")),
        labels.temp_c.map(|temp| format!("{temp} °C")),
        labels.rh_pct.map(|rh| format!("{rh} % RH")),
        labels.hours.map(|hours| format!("after {hours} h")),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    (!parts.is_empty()).then(|| field("Specimen", parts.join(", ")))
}

fn speed(Speeds { requested, set, measured, kept, .. }: Speeds) -> Option<String> {
    let parts = [
        (requested, "asked for"),
        (set.filter(|_| set != requested), "set"),
        (measured, "measured"),
    ];
    let parts: Vec<_> =
        parts.into_iter().filter_map(|(speed, what)| Some(format!("{} {what}", speed?))).collect();
    let warning =
        if kept == Some(false) { "; not kept, so compare this reading with care" } else { "" };
    (!parts.is_empty()).then(|| field("Speed", parts.join(", ") + warning))
}

fn coverage(coverage: &Coverage, provenance: &Provenance) -> Vec<String> {
    let mut text = format!(
        "{} of {} sectors",
        count(coverage.measured_sectors),
        count(coverage.planned_sectors)
    );
    text.extend(provenance.location.map(|location| format!(" ({location})")));
    let others = [
        (coverage.edge_sectors, "lost at edges"),
        (coverage.bridged_sectors, "bridged"),
        (coverage.missing_sectors, "missing"),
    ];
    text.extend(
        others
            .into_iter()
            .filter(|(sectors, _)| *sectors > 0)
            .map(|(sectors, what)| format!(", {} {what}", count(sectors))),
    );
    let places = |label, extents: &[Extent]| {
        let more = if extents.len() > 3 { " and more" } else { "" };
        let first: Vec<String> = extents.iter().take(3).map(Extent::to_string).collect();
        (!first.is_empty()).then(|| field(label, first.join(", ") + more))
    };
    let lines = [
        Some(field("Measured", text)),
        places("Missing", &coverage.missing),
        places("Lost data", &coverage.unreadable),
    ];
    lines.into_iter().flatten().collect()
}
