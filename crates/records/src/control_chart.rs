//! The control disc of ECMA-396 7.4.3, as one drive read it.

use discgauge_metrics::Metric;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The group of the disc that is not aged, and watches over the drives.
pub const CONTROL_GROUP: &str = "control";

/// The readings of one control disc in one drive, and what follows for that drive's other readings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct ControlChart {
    /// The drive, with its serial number.
    pub drive: Option<String>,
    /// The control disc.
    pub specimen: Option<String>,
    /// The figure; null for a table that does not name it.
    pub metric: Option<Metric>,
    /// The judgment.
    pub state: ControlState,
    /// The mean of the baseline readings. This and the next three are null without a baseline.
    pub mean: Option<f64>,
    /// Their sample standard deviation.
    pub standard_deviation: Option<f64>,
    /// Three of those below the mean, which may be less than 0.
    pub lower_limit: Option<f64>,
    /// Three of those above the mean.
    pub upper_limit: Option<f64>,
    /// Every reading of the control disc, in the order taken.
    pub points: Vec<ControlPoint>,
    /// The readings of other discs that must be taken again.
    pub retake: Vec<DiscReading>,
    /// The readings of other discs that no control reading has followed yet.
    pub unconfirmed: Vec<DiscReading>,
    /// What weakens the judgment.
    pub warnings: Vec<String>,
}

/// Whether a drive's readings can be relied on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum ControlState {
    /// The latest control reading is within the limits, and no reading has to be taken again.
    InControl,
    /// The latest control reading is beyond the limits, or an earlier one was and what it spoiled
    /// is not known to have been taken again.
    OutOfControl,
    /// There are too few control readings to tell.
    #[default]
    NoBaseline,
}

/// One reading of the control disc.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ControlPoint {
    /// The reading.
    #[serde(flatten)]
    pub reading: DiscReading,
    /// Whether it is one of those that give the mean and the standard deviation.
    pub baseline: bool,
    /// Whether it is within the limits; null without limits, or if it cannot be judged.
    pub in_control: Option<bool>,
}

/// One measurement of a disc, and where it stands.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct DiscReading {
    /// The disc.
    pub specimen: Option<String>,
    /// The hours that it had been aged.
    pub hours: Option<f64>,
    /// When it was measured, as its file says.
    pub time: Option<String>,
    /// Its figure.
    pub max: Option<f64>,
    /// The file.
    pub file: String,
    /// The line in that file, from 1.
    pub line: u64,
}
