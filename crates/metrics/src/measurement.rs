//! The result of a measurement.

use discgauge_disc::{Band, Lba, Radius};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{BurstTotals, Codewords, Counters, Coverage, Limit, Metric, Reason, Verdict};

/// The highest figure of any window. Everything is null with less than one window of data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Maximum {
    /// The best value, between the bounds: the figure for trend analysis.
    pub max: Option<f64>,
    /// The true maximum of what was measured is no lower than this.
    pub max_lower: Option<f64>,
    /// The true maximum of what was measured is no higher than this.
    pub max_upper: Option<f64>,
    /// The first address of the window that gave `max`.
    pub max_lba: Option<Lba>,
    /// The radius of that address.
    pub max_radius_mm: Option<Radius>,
}

/// The maximum of the windows whose middle lies in one band.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct BandResult {
    /// The band.
    #[serde(flatten)]
    pub band: Band,
    /// Its maximum.
    #[serde(flatten)]
    pub maximum: Maximum,
}

/// The maximum over the bands of one layer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LayerResult {
    /// The layer, from 0.
    pub layer: usize,
    /// Its maximum.
    #[serde(flatten)]
    pub maximum: Maximum,
}

/// The figure of a disc, its bounds and its verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Measurement {
    /// What was measured.
    pub metric: Metric,
    /// The highest figure that passes.
    pub limit: Limit,
    /// The maximum over all bands.
    #[serde(flatten)]
    pub maximum: Maximum,
    /// The judgment.
    pub verdict: Verdict,
    /// Why it is not a pass, the weightiest reason first.
    pub reasons: Vec<Reason>,
    /// No planned sector is missing.
    pub complete: bool,
    /// C1 errors, PI rows or wrong bytes over all samples; null if none has a count.
    pub errors_total: Option<u64>,
    /// Wrong bytes in bursts of 40 bytes or more; null without burst data.
    pub burst_bytes_total: Option<u64>,
    /// The number and lengths of those bursts; null without burst data.
    #[serde(default)]
    pub bursts: Option<BurstTotals>,
    /// The wrong bytes per codeword; null unless they were worked out.
    #[serde(default)]
    pub codewords: Option<Codewords>,
    /// The sum of each of the source's own counters.
    #[serde(default)]
    pub counter_totals: Counters,
    /// The bands, in address order.
    #[serde(default)]
    pub bands: Vec<BandResult>,
    /// The layers that have a band.
    #[serde(default)]
    pub layers: Vec<LayerResult>,
    /// What became of the planned sectors.
    #[serde(default)]
    pub coverage: Coverage,
}
