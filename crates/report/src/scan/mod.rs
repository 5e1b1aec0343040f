//! The report of one scan.

pub(crate) mod facts;
mod map;
pub(crate) mod plots;
pub(crate) mod ruler;
mod track;

use discgauge_disc::{Extent, Geometry};
use discgauge_metrics::{Measurement, ProfilePoint};
use discgauge_records::{Header, Source, Summary};
use track::Lack;
pub use track::Track;

use crate::html::{self, Gallery, Section};
use crate::markup::Markup;
use crate::svg::Size;
use crate::words::{counted, grouped, listed};

/// A measured scan, with what it showed along the disc.
#[derive(Clone, Debug)]
pub struct Scan {
    geometry: Geometry,
    summary: Summary,
    profile: Vec<ProfilePoint>,
    track: Track,
}

impl Scan {
    /// Joins what a meter gave, `summary` and `profile`, with the `track` of the same records.
    pub fn new(header: Header, summary: Summary, profile: Vec<ProfilePoint>, track: Track) -> Self {
        Self { geometry: header.disc.geometry, summary, profile, track }
    }

    /// Forgets the samples, which only a report of this scan in full shows.
    pub(crate) fn slim(&mut self) {
        self.track.cells = Vec::new();
    }

    fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    fn result(&self) -> &Measurement {
        &self.summary.measurement
    }

    fn bands(&self) -> impl Iterator<Item = Extent> {
        self.result().bands.iter().map(|result| result.band.extent)
    }

    /// All that a picture must hold: the bands, and any samples beyond them.
    fn reach(&self) -> impl Iterator<Item = Extent> {
        let ends = [self.track.cells.first(), self.track.cells.last()];
        self.bands().chain(ends.into_iter().flatten().map(|cell| cell.extent))
    }

    fn lacking(&self, lack: Lack) -> Vec<Extent> {
        self.track.lacking(lack, &self.result().coverage)
    }

    /// The points of the profile, each `sectors` wider on either side, but not wider than its band.
    fn widened(&self, sectors: u32) -> impl Iterator<Item = (Extent, &ProfilePoint)> {
        let planned = Extent::merged(self.bands());
        self.profile.iter().map(move |point| {
            let Extent { first_lba, .. } = point.extent;
            let wide = Extent::between(first_lba.back(sectors), point.extent.end() + sectors);
            let first = planned.partition_point(|band| band.end() <= first_lba);
            let end = planned.partition_point(|band| band.first_lba < point.extent.end());
            let own = planned.get(first..end).and_then(|own| own.first().zip(own.last()));
            let inside = own.map(|(a, b)| wide.overlap(Extent::between(a.first_lba, b.end())));
            (inside.unwrap_or(point.extent), point)
        })
    }
}

/// A result in a report: a whole scan, or a summary alone.
#[derive(Debug)]
pub(crate) enum Reading {
    Scan(String, Box<Scan>),
    Summary(String, Box<Summary>),
}

impl Reading {
    pub fn file(&self) -> &str {
        let (Self::Scan(file, _) | Self::Summary(file, _)) = self;
        file
    }

    pub fn summary(&self) -> &Summary {
        match self {
            Self::Scan(_, scan) => &scan.summary,
            Self::Summary(_, summary) => summary,
        }
    }

    pub fn scan(&self) -> Option<&Scan> {
        match self {
            Self::Scan(_, scan) => Some(scan),
            Self::Summary(..) => None,
        }
    }

    pub fn source(&self) -> Source {
        self.summary().provenance.source
    }

    /// The specimen and its age, or else the file.
    pub fn name(&self) -> String {
        let labels = &self.summary().provenance.labels;
        let name = labels.specimen.as_deref().unwrap_or(self.file());
        labels.hours.map_or(name.to_owned(), |hours| format!("{name} after {hours} h"))
    }

    /// Everything about it, the verdict and the provenance first.
    pub fn section(&self, gallery: &mut Gallery) -> Section {
        let summary = self.summary();
        gallery.turn_to(&self.name(), self.source() == Source::Emulator);
        let disc = self.scan().map(|Scan { geometry, .. }| {
            let layers = counted(geometry.layers.len(), "layer");
            format!("{}\u{A0}mm, {layers}", geometry.diameter.millimetres())
        });
        let provenance = facts::provenance(self.file(), summary, disc);
        let rings =
            "A ring shows the worst window at its radius. The angle of an error is not known.";
        let mut parts = vec![
            facts::verdict(&summary.measurement),
            facts::emulation([self.source()]),
            match self.scan().and_then(map::map) {
                Some(map) => html::pair(provenance, gallery.figure("map", map, rings)),
                None => provenance,
            },
            facts::caveats(summary),
        ];
        match self.scan() {
            Some(scan) => parts.extend(charts(scan, gallery)),
            None => {
                parts.push(html::remark("The file holds only the summary, so there are no charts."))
            }
        }
        parts.push(facts::bands(&summary.measurement));
        Section::new("scan", self.name(), parts)
    }
}

fn charts(scan: &Scan, gallery: &mut Gallery) -> Vec<Markup> {
    let metric = scan.result().metric;
    let window = format!(
        "Each window of {} {}s is drawn at its middle. A column shows the highest, so no peak is lost.",
        grouped(metric.window_blocks().into()),
        facts::block(metric)
    );
    let mut figure = |kind, drawing, caption, otherwise: &str| match drawing {
        Some(drawing) => gallery.figure(kind, drawing, caption),
        None => html::remark(otherwise),
    };
    let mut parts = vec![
        figure(
            "figure",
            plots::figure(scan),
            &window,
            "No window was measured, so the figure has no chart.",
        ),
        figure("errors", plots::errors(scan), "", "No sample has a count of errors."),
    ];
    let names = &scan.track.counters;
    let has_counts = |n: &usize| scan.track.cells.iter().any(|cell| cell.counters[*n] > Some(0));
    let (busy, silent): (Vec<usize>, Vec<usize>) = (0..names.len()).partition(has_counts);
    let size = if busy.len() > 2 { Size::HALF } else { Size::STRIP };
    let counters = busy.iter().map(|&n| figure("counter", plots::counter(scan, n, size), "", ""));
    parts.push(html::grid(counters));
    let silent = listed(silent.into_iter().map(|n| Some(names[n].to_uppercase())));
    parts.extend(silent.map(|names| html::remark(format_args!("Zero in every sample: {names}."))));
    parts.push(figure(
        "speed",
        plots::speed(scan),
        "",
        "The samples have no times, so the read speed is not known.",
    ));
    parts
}
