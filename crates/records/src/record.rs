//! The lines of a scan file.

use std::io::{self, Write};

use discgauge_disc::{Extent, Geometry, Plan};
use discgauge_metrics::{Entry, Event, Gap, Limit, Measurement, Metric, Sample, Setup};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Provenance, Source, plain_sample};

/// The version of the format that this release writes. Added fields and types do not raise it.
pub const FORMAT_VERSION: u32 = 1;

/// One line of a scan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Record {
    /// The first line.
    Header(Box<Header>),
    /// Sectors that were counted.
    Sample(Sample),
    /// Sectors that stayed uncounted.
    Gap(Gap),
    /// Something that happened on the way.
    Event(Event),
    /// The last line. Without it the file is cut short.
    Summary(Box<Summary>),
    /// A type that this release does not know, and passes over.
    #[serde(other, skip_serializing)]
    #[schemars(skip)]
    Unknown,
}

impl Record {
    /// Writes the record as one line.
    pub fn write_line(&self, to: &mut impl Write) -> io::Result<()> {
        if let Self::Sample(sample) = self
            && let Some(written) = plain_sample::write(sample, to)
        {
            return written;
        }
        serde_json::to_writer(&mut *to, self)?;
        to.write_all(b"\n")
    }

    /// The sample, gap or event that this is, or else the record back.
    #[allow(clippy::result_large_err, reason = "an entry is as large as a record")]
    pub fn into_entry(self) -> Result<Entry, Self> {
        match self {
            Self::Sample(sample) => Ok(Entry::Sample(sample)),
            Self::Gap(gap) => Ok(Entry::Gap(gap)),
            Self::Event(event) => Ok(Entry::Event(event)),
            other => Err(other),
        }
    }
}

impl From<Entry> for Record {
    fn from(entry: Entry) -> Self {
        match entry {
            Entry::Sample(sample) => Self::Sample(sample),
            Entry::Gap(gap) => Self::Gap(gap),
            Entry::Event(event) => Self::Event(event),
        }
    }
}

/// The shape of a disc and what is recorded on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct DiscRecord {
    /// Its format and layers.
    #[serde(flatten)]
    pub geometry: Geometry,
    /// The areas that hold data; null if the source cannot tell.
    #[serde(default)]
    pub recorded: Option<Vec<Extent>>,
}

/// Everything that is known before the first sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Header {
    /// The version of this format.
    pub format_version: u32,
    /// Where the counts come from.
    #[serde(flatten)]
    pub provenance: Provenance,
    /// What is measured.
    pub metric: Metric,
    /// The highest figure that passes.
    pub limit: Limit,
    /// The disc.
    pub disc: DiscRecord,
    /// What is to be measured; null for whatever the file holds.
    pub plan: Option<Plan>,
}

impl Header {
    /// The header for measuring a disc of this `geometry` against the standard's limit.
    pub fn new(provenance: Provenance, geometry: Geometry, plan: Option<Plan>) -> Self {
        let metric = Metric::of(geometry.kind());
        let (medium, location) = (Some(geometry.medium), plan.as_ref().map(|plan| plan.location));
        Self {
            format_version: FORMAT_VERSION,
            provenance: Provenance { medium, location, ..provenance },
            metric,
            limit: metric.limit(),
            disc: DiscRecord { geometry, recorded: None },
            plan,
        }
    }

    /// How to meter the records that follow.
    pub fn setup(&self) -> Setup {
        let mut setup = Setup::new(self.disc.geometry.clone());
        setup.plan = self.plan.clone();
        setup.limit = Some(self.limit);
        setup.from_drive = self.provenance.source != Source::Capture;
        setup
    }

    /// What is wrong with a header that was read, if anything.
    pub(crate) fn flaw(&self) -> Option<&'static str> {
        let Geometry { layers, .. } = &self.disc.geometry;
        let bands = self.plan.as_ref().map_or(&[][..], |plan| &plan.bands);
        let in_order = |a: Extent, b: Extent| a.end() <= b.first_lba;
        if self.metric != Metric::of(self.disc.geometry.kind()) {
            Some("its metric is not the one for its disc")
        } else if !(1..=8).contains(&layers.len())
            || !layers.is_sorted_by(|a, b| in_order(a.extent, b.extent))
        {
            Some("its disc has no layers, too many, or layers out of order")
        } else if !bands.is_sorted_by(|a, b| in_order(a.extent, b.extent) && a.layer <= b.layer)
            || bands.iter().any(|band| band.layer >= layers.len())
        {
            Some("the bands of its plan overlap, are out of order, or lie on no layer")
        } else {
            None
        }
    }
}

/// The result. It stands alone, so a file of summaries is enough for the analysis stage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Summary {
    /// The figure, its bounds and the verdict.
    #[serde(flatten)]
    pub measurement: Measurement,
    /// The standard's limit, which `limit` equals unless the user chose another.
    #[serde(default)]
    pub standard_limit: Option<Limit>,
    /// Seconds from the start to the last sample; null if samples have no time.
    #[serde(default)]
    pub duration_s: Option<f64>,
    /// The header's description of the source, with the measured speed.
    #[serde(flatten)]
    pub provenance: Provenance,
}

impl Summary {
    /// The summary of `measurement`.
    pub fn new(measurement: Measurement, provenance: Provenance) -> Self {
        Self {
            standard_limit: Some(measurement.metric.limit()),
            duration_s: None,
            measurement,
            provenance,
        }
    }
}
