//! What all imports share: a header from what the file tells, and samples that nobody can re-read.

use std::path::Path;

use discgauge_disc::{Diameter, Extent, Geometry, Kind, Lba, Medium, Plan, Speed};
use discgauge_metrics::{
    Assumption, Entry, EntryError, Event, EventCode, Gap, GapCause, Reason, Sample,
};
use discgauge_records::{Header, Provenance, Source};

use super::LogFormat;
use crate::input::bad_input;
use crate::{Error, MeasureOptions, Measured, Observer, Pipeline};

const SAMPLES_PER_TICK: u64 = 4096;

const NOMINAL_GEOMETRY: Assumption = Assumption::new(
    "nominal_geometry",
    "Layers and radii are those of the usual disc of this medium; the file does not tell its own.",
);
const OWN_EXTENT: Assumption = Assumption::new(
    "own_extent",
    "The file does not tell how much of the disc is recorded, so the verdict is on the addresses \
     that it holds.",
);
const NO_READ_CHECK: Assumption = Assumption::new(
    "no_read_check",
    "Data counts as readable unless a counter says otherwise; no plain read has checked that.",
);
const LDC_COUNTS_BYTES: Assumption = Assumption::new(
    "ldc_counts_bytes",
    "The LDC counter counts wrong bytes. Without burst data the figure is the plain symbol error \
     rate, which is at least the RSER.",
);
const RAM_FROM_ROWS: Assumption = Assumption::new(
    "dvd_ram_unproven",
    "The DVD counters work on DVD-RAM and count rows there too. No source confirms this.",
);

/// What a file tells of its disc and drive.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts {
    pub medium: Option<Medium>,
    pub layers: Option<usize>,
    /// The sectors that were to be scanned.
    pub planned: Option<Extent>,
    pub vendor: Option<String>,
    pub product: Option<String>,
    pub firmware: Option<String>,
    pub serial: Option<String>,
    pub maker_id: Option<String>,
    pub specimen: Option<String>,
    pub speed: Option<Speed>,
    pub assumptions: Vec<Assumption>,
}

/// A name without its quotes and padding, unless it stands for none.
pub(super) fn name(text: &str) -> Option<String> {
    let name = text.trim().trim_matches('\'').trim();
    (!["", "-", "N/A"].contains(&name)).then(|| name.to_owned())
}

/// An address that no disc of this kind reaches.
pub(super) const fn beyond_any_disc(kind: Kind) -> Lba {
    Lba(match kind {
        Kind::Cd => 110 * 60 * 75,
        Kind::Dvd | Kind::DvdRam => 4_400_000,
        Kind::Bd => 66_000_000,
    })
}

impl Facts {
    /// The user's medium if it fits the counters, else the file's.
    fn geometry(&self, kind: Kind, end: Lba, options: &MeasureOptions) -> Result<Geometry, Error> {
        let kinds = match kind {
            Kind::Dvd | Kind::DvdRam => &[Kind::Dvd, Kind::DvdRam][..],
            _ => &[kind],
        };
        let own = self.medium.filter(|medium| kinds.contains(&medium.kind()));
        let medium = options.medium.or(own).unwrap_or(kind.into());
        let nominal = |layers| Geometry::nominal(medium, Diameter::Mm120, layers);
        // The blanks of one format differ a little in size.
        let holds = |disc: Geometry| end.0 <= disc.capacity() + disc.capacity() / 50;
        let fitting = (1..=4).find(|&layers| nominal(layers).is_some_and(holds));
        let stated = self.layers.filter(|&layers| nominal(layers).is_some());
        let layers = options.layers.or(stated).or(fitting);
        let geometry = MeasureOptions { medium: Some(medium), layers, ..options.clone() };
        let geometry = geometry.geometry(kinds)?;
        let is_overlong = kind == Kind::Cd && end.0 > geometry.capacity();
        Ok(if is_overlong { Geometry::cd(medium, end.0, None) } else { geometry })
    }

    /// The header for counts of a `kind` of disc that reach as far as `end`.
    pub fn header(
        self,
        path: &Path,
        format: LogFormat,
        (kind, end): (Kind, Lba),
        options: &MeasureOptions,
    ) -> Result<Header, Error> {
        let end = self.planned.map_or(end, Extent::end);
        if end > beyond_any_disc(kind) {
            let message = format!("it reaches LBA {end}, which no {kind} has. Check its addresses");
            return Err(bad_input(path, message));
        }
        let geometry = self.geometry(kind, end, options)?;
        let mut provenance = Provenance::now(Source::Import, path.display().to_string());
        // Today is not when the disc was measured.
        provenance.time = None;
        let drive: Vec<_> = self.vendor.into_iter().chain(self.product).collect();
        provenance.drive = name(&drive.join(" "));
        (provenance.firmware, provenance.serial) = (self.firmware, self.serial);
        (provenance.family, provenance.maker_id) = (Some(format.to_string()), self.maker_id);
        (provenance.speed.requested, provenance.labels.specimen) = (self.speed, self.specimen);
        let general = [
            (geometry.kind() == Kind::Bd, LDC_COUNTS_BYTES),
            (geometry.kind() == Kind::DvdRam && format != LogFormat::Csv, RAM_FROM_ROWS),
            (self.planned.is_none(), OWN_EXTENT),
            (true, NO_READ_CHECK),
            (true, NOMINAL_GEOMETRY),
        ];
        provenance.assumptions = self.assumptions;
        provenance.assumptions.extend(general.into_iter().filter_map(|(on, it)| on.then_some(it)));
        let plan = self.planned.map(|planned| Plan::rigorous(&geometry, &[planned]));
        Ok(options.applied_to(Header::new(provenance, geometry, plan)))
    }
}

/// Meters the samples of a file, and writes a gap for whatever lies between them.
pub(super) struct Sink<'a> {
    pub pipeline: Pipeline<'a>,
    planned: Option<Extent>,
    first_suspect: Option<Extent>,
    samples: u64,
}

impl<'a> Sink<'a> {
    pub fn new(header: Header, observer: &'a mut dyn Observer) -> Self {
        let planned = header.plan.as_ref().and_then(|plan| plan.stretches().first().copied());
        Self { pipeline: Pipeline::new(header, observer), planned, first_suspect: None, samples: 0 }
    }

    pub fn sample(&mut self, sample: Sample) -> Result<(), EntryError> {
        self.skip_to(sample.extent.first_lba)?;
        if may_be_lost(&sample) {
            self.first_suspect.get_or_insert(sample.extent);
        }
        self.samples += 1;
        if self.samples.is_multiple_of(SAMPLES_PER_TICK) {
            self.pipeline.tick();
        }
        self.pipeline.push(Entry::Sample(sample))
    }

    pub fn gap(&mut self, gap: Gap) -> Result<(), EntryError> {
        self.skip_to(gap.extent.first_lba)?;
        self.pipeline.push(Entry::Gap(gap))
    }

    pub fn finish(mut self) -> Result<Measured, Error> {
        if let Some(extent) = self.first_suspect {
            let message = "error correction may have failed here, and only a read could tell";
            let event = Event::new(EventCode::Caveat, message).at(extent);
            self.pipeline.event(event.barring(Reason::ErrorsMayBeHidden));
        }
        self.pipeline.finish()
    }

    fn skip_to(&mut self, next: Lba) -> Result<(), EntryError> {
        let reached = self.pipeline.meter().reached().or(self.planned.map(|all| all.first_lba));
        match reached.filter(|&reached| reached < next) {
            Some(reached) => {
                let gap = Gap::new(Extent::between(reached, next), GapCause::Skipped);
                self.pipeline.push(Entry::Gap(gap))
            }
            None => Ok(()),
        }
    }
}

/// A scan reads such sectors again. E22 and C2 count repairs, so alone they do not bar a pass.
fn may_be_lost(sample: &Sample) -> bool {
    if !sample.may_hide_loss() || sample.at_ceiling {
        return false;
    }
    let raised = |name| sample.counters.get(name).map(|count| count > 0);
    match [raised("e32"), raised("pof"), raised("uncorrectable")] {
        failures if failures.contains(&Some(true)) => true,
        [_, Some(false), _] => false,
        _ => raised("e22").or(raised("c2")).is_none(),
    }
}
