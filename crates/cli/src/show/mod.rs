//! Text for people.

mod chart;
mod errors;
mod progress;
mod result;

use std::fmt::Display;
use std::time::Duration;

use discgauge::DriveInfo;
use discgauge::disc::{Band, Geometry, Radius};
use discgauge::metrics::Assumption;
pub use errors::{burst_flag, errors};
pub use progress::Progress;
pub use result::{result, verdict};

/// A labelled line.
pub fn field(label: &str, value: impl Display) -> String {
    format!("{label:<10}{value}")
}

/// A number in groups of three digits.
pub fn count(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{} {:03}", count(thousands), number % 1000),
    }
}

pub fn duration(time: Duration) -> String {
    match time.as_secs() {
        seconds @ ..60 => format!("{seconds} s"),
        seconds @ ..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}

pub fn radii(ends: [Option<Radius>; 2]) -> String {
    match ends {
        [Some(from), Some(to)] => format!("{:.1} to {to}", from.0),
        _ => "radius unknown".to_owned(),
    }
}

pub fn disc(geometry: &Geometry) -> String {
    let layers = geometry.layers.len();
    let plural = if layers == 1 { "" } else { "s" };
    format!("{}, {} mm, {layers} layer{plural}", geometry.medium, geometry.diameter.millimetres())
}

pub fn assumptions(assumptions: &[Assumption]) -> impl Iterator<Item = String> {
    assumptions
        .iter()
        .enumerate()
        .map(|(n, assumption)| field(if n == 0 { "Assumed" } else { "" }, &assumption.text))
}

/// Rows under a heading, with each column as wide as its widest cell.
pub fn table<const N: usize>(
    heading: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    let rows: Vec<[String; N]> = [heading.map(str::to_owned)].into_iter().chain(rows).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let cells = |row: &[String; N]| {
        row.iter().zip(widths).map(|(cell, width)| format!("{cell:<width$}  ")).collect()
    };
    rows.iter().map(cells).collect()
}

/// A table of bands, with one more column.
pub fn bands<'a>(heading: &str, bands: impl Iterator<Item = (&'a Band, String)>) -> Vec<String> {
    let row = |(band, last): (&Band, String)| {
        let place = radii([band.inner_radius_mm, band.outer_radius_mm]);
        [
            band.layer.to_string(),
            place,
            band.extent.first_lba.to_string(),
            band.extent.sectors.to_string(),
            last,
        ]
    };
    table(["Layer", "Radius", "First LBA", "Sectors", heading], bands.map(row))
}

pub fn drive(drive: &DriveInfo) -> Vec<String> {
    let through = drive.sg_node.as_ref().map(|node| format!(" ({node})")).unwrap_or_default();
    let mut lines = vec![field("Device", format!("{}{through}", drive.device))];
    let facts = [
        ("Drive", &drive.drive),
        ("Firmware", &drive.firmware),
        ("Serial", &drive.serial),
        ("Note", &drive.note),
        ("Error", &drive.error),
    ];
    lines.extend(facts.into_iter().filter_map(|(label, fact)| Some(field(label, fact.as_ref()?))));
    lines.extend(
        drive
            .needs_root
            .iter()
            .map(|why| field("Note", format!("a scan needs root, because {why}"))),
    );
    lines.extend(drive.measures.iter().map(|ability| {
        let text = match (ability.metric, ability.family.zip(ability.proof)) {
            (Some(metric), Some((family, proof))) => {
                format!("{} ({family}; {})", metric.title(), proof.replace('_', " "))
            }
            _ => format!("no figure: {}", ability.why_not.as_deref().unwrap_or_default()),
        };
        field(&format!("  {}", ability.medium), text)
    }));
    if drive.error.is_none() && drive.measures.iter().all(|ability| ability.family.is_none()) {
        lines.push(field(
            "",
            "--read-test works in any drive; --probe and --family try vendor commands.",
        ));
    }
    lines.push(String::new());
    lines
}
