//! Where two sources differ.

use discgauge_disc::{Extent, Radius};
use discgauge_metrics::{Limit, Maximum, Metric, Verdict};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Provenance, Summary};

/// Two sources, judged over the addresses that both counted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Comparison {
    /// The figure of both sources.
    pub metric: Metric,
    /// The counter that was compared; null for the errors that the figure is made from.
    pub counter: Option<String>,
    /// The difference allowed, in per cent; null for none.
    pub tolerance_pct: Option<f64>,
    /// Whether they agree; null if they have no span in common.
    pub agree: Option<bool>,
    /// The first source.
    pub a: ComparedSource,
    /// The second source.
    pub b: ComparedSource,
    /// The sectors that were compared.
    pub common_sectors: u64,
    /// The spans that these were judged in.
    pub spans: u64,
    /// The spans whose counts differ by more than is allowed.
    pub differing_spans: u64,
    /// The first of those.
    pub first_difference: Option<Difference>,
    /// The one of those that differs most.
    pub worst_difference: Option<Difference>,
    /// The mean of B less A, per block.
    pub bias: Option<f64>,
    /// Pearson's correlation of the counts per block; null if either never varies.
    pub correlation: Option<f64>,
    /// The other counters that both have.
    pub counters: Vec<ComparedCounter>,
    /// What would explain the differences.
    pub causes: Vec<Cause>,
    /// What makes the two less comparable, such as another drive or speed.
    pub warnings: Vec<String>,
    /// Both sources along the disc, in address order and in at most 2048 points.
    pub series: Vec<ComparisonPoint>,
}

impl Comparison {
    /// Two sources of which nothing has been compared yet.
    pub fn new(a: &Summary, b: &Summary) -> Self {
        Self {
            metric: a.measurement.metric,
            counter: None,
            tolerance_pct: None,
            agree: None,
            a: a.into(),
            b: b.into(),
            common_sectors: 0,
            spans: 0,
            differing_spans: 0,
            first_difference: None,
            worst_difference: None,
            bias: None,
            correlation: None,
            counters: Vec::new(),
            causes: Vec::new(),
            warnings: Vec::new(),
            series: Vec::new(),
        }
    }
}

/// One side of a comparison.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ComparedSource {
    /// The file, as it was named.
    pub file: String,
    /// Its count over the common sectors; null if there are none.
    pub total: Option<u64>,
    /// The sectors that it counted, but that could not be compared.
    pub uncompared_sectors: u64,
    /// The first hundred stretches of those.
    pub uncompared: Vec<Extent>,
    /// Its figure over all that it measured.
    #[serde(flatten)]
    pub maximum: Maximum,
    /// The limit that it is judged by.
    pub limit: Limit,
    /// Its own verdict.
    pub verdict: Verdict,
    /// Where its counts came from.
    #[serde(flatten)]
    pub provenance: Provenance,
}

impl From<&Summary> for ComparedSource {
    fn from(summary: &Summary) -> Self {
        Self {
            file: String::new(),
            total: None,
            uncompared_sectors: 0,
            uncompared: Vec::new(),
            maximum: summary.measurement.maximum,
            limit: summary.measurement.limit,
            verdict: summary.measurement.verdict,
            provenance: summary.provenance.clone(),
        }
    }
}

/// A span with two different counts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Difference {
    /// The span.
    #[serde(flatten)]
    pub extent: Extent,
    /// The radius of its first sector.
    pub radius_mm: Option<Radius>,
    /// The count of A.
    pub a: u64,
    /// The count of B.
    pub b: u64,
}

/// A counter of both sources, over the common sectors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ComparedCounter {
    /// Its name.
    pub name: String,
    /// Its sum in A.
    pub total_a: u64,
    /// Its sum in B.
    pub total_b: u64,
    /// The first span in which it differs by more than is allowed.
    pub first_difference: Option<Difference>,
}

/// A likely cause of the differences.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Cause {
    /// Its kind.
    pub code: CauseCode,
    /// Its size, in the unit that the code names.
    pub value: f64,
    /// The same in a sentence.
    pub text: String,
}

/// The kinds of [`Cause`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CauseCode {
    /// B gives each count an address that is higher by this many sectors.
    AddressOffset,
    /// B's counts are this multiple of A's.
    ScaleFactor,
    /// One source cannot count above this value.
    Saturation,
    /// One source sums over fixed windows of this many sectors, and so can miss the peak.
    FixedWindows,
    /// A cause that a later release added.
    #[serde(other)]
    Other,
}

/// The extremes of the common spans in a stretch of addresses, as counts per block.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ComparisonPoint {
    /// From the first of the spans to the end of the last.
    #[serde(flatten)]
    pub extent: Extent,
    /// The radius of its first sector.
    pub radius_mm: Option<Radius>,
    /// The highest count of A.
    pub a: f64,
    /// The highest count of B.
    pub b: f64,
    /// The lowest value of B less A.
    pub difference_min: f64,
    /// The highest value of B less A.
    pub difference_max: f64,
}
