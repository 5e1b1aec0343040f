//! What was tested, and what became of each specimen.

use discgauge_disc::{Location, Speed};
use discgauge_metrics::Metric;
use discgauge_records::Source;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::Display;

use super::Lognormal;
use crate::{Condition, Model, Standard, Substitution};

/// Items (a) to (f) of ECMA-396 9.4. The groups give (g), and the estimates (h) and (i).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeStudy")]
#[non_exhaustive]
pub struct Overview {
    /// The release of discgauge that analysed.
    pub tool_version: String,
    /// (a) The standard.
    pub standard: Standard,
    /// (a) Its number and title.
    pub title: String,
    /// The acceleration model.
    pub model: Model,
    /// (b) The storage condition for which the lifetime is estimated.
    pub storage: Condition,
    /// (c) The testing locations; empty if the input does not say.
    pub locations: Vec<Location>,
    /// (d) The standard's stress plan nearest to the study, such as "Alternative Basic (Table D.2)".
    pub plan: Option<String>,
    /// (e) The recording speeds; empty if the input does not say.
    pub recording_speeds: Vec<Speed>,
    /// (f) Whether any time to failure is missing.
    pub data: TimeData,
    /// (f) Where the substitutes come from; null if there are none.
    pub substitution: Option<Substitution>,
    /// What was measured; null for a table of times to failure.
    pub metric: Option<Metric>,
    /// The figure above which a specimen has failed; null likewise.
    pub limit: Option<f64>,
    /// The drives that measured.
    pub drives: Vec<String>,
    /// What produced the scans; empty for tables.
    pub sources: Vec<Source>,
}

/// How complete the times to failure are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TimeData {
    /// Every specimen has one.
    #[strum(to_string = "complete data")]
    Complete,
    /// Missing times have substitutes.
    #[strum(to_string = "data with substitutes for missing times")]
    Substituted,
    /// Some times are censored or missing, and have no substitutes.
    #[strum(to_string = "data with censored or missing times")]
    Censored,
}

/// One disc.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeSpecimen")]
#[non_exhaustive]
pub struct Specimen {
    /// Its name.
    pub specimen: String,
    /// Its group.
    pub group: String,
    /// What is known of its time to failure.
    pub status: Status,
    /// Why it has no time that counts as a failure; null if it has one.
    pub why: Option<String>,
    /// The time from its table, or the shortest from its trends; null if there is none.
    pub hours_to_failure: Option<f64>,
    /// The time that stands in for a missing one.
    pub substitute_h: Option<f64>,
    /// The time that it outlived, for maximum likelihood; null unless it is censored so.
    pub survived_h: Option<f64>,
    /// The time by which it had failed, for maximum likelihood; null unless it is censored so.
    pub failed_by_h: Option<f64>,
    /// A trend for each layer; empty for a table of times.
    pub trends: Vec<Trend>,
}

/// What is known of a time to failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[schemars(rename = "LifeStatus")]
#[non_exhaustive]
pub enum Status {
    /// It is given, or its trend meets the limit within the test.
    Failed,
    /// Its trend meets the limit after the last reading.
    Extrapolated,
    /// It had not failed when its test ended.
    Censored,
    /// It keeps its rank, but has no time that can be used.
    Missing,
    /// It is no part of the study.
    Excluded,
}

/// The line ln(figure) = `intercept` + `slope_per_h` × hours through one layer's readings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeTrend")]
#[non_exhaustive]
pub struct Trend {
    /// The layer, from 0; null for the whole disc.
    pub layer: Option<usize>,
    /// The readings, by time. One of zero has no logarithm and is not fitted.
    pub readings: Vec<Reading>,
    /// The logarithm of the figure at 0 h; null with fewer than two readings above zero.
    pub intercept: Option<f64>,
    /// Its growth per hour; null likewise.
    pub slope_per_h: Option<f64>,
    /// The share of the variance that the line explains; null if it cannot be told.
    pub r_squared: Option<f64>,
    /// The factor by which the line rises from the first reading to the last.
    pub rise: Option<f64>,
    /// Where it meets the limit; null if it fails the checks of ECMA-396 A.2.1.
    pub hours_to_failure: Option<f64>,
    /// The ends of the line, which is straight on a logarithmic axis of the figure.
    pub line: Option<[Reading; 2]>,
}

/// The Maximum Data Error after some hours of stress.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeReading")]
pub struct Reading {
    /// The hours of incubation so far.
    pub hours: f64,
    /// The figure.
    pub max: f64,
}

/// The specimens of one stress condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeGroup")]
#[non_exhaustive]
pub struct Group {
    /// Its name.
    pub group: String,
    /// Its stress.
    #[serde(flatten)]
    pub stress: Condition,
    /// (g) The specimens tested.
    pub specimens: usize,
    /// Those with a time to failure that is used.
    pub failures: usize,
    /// Those with a substitute.
    pub substituted: usize,
    /// The hours of its last reading; null for a table of times.
    pub test_h: Option<f64>,
    /// Its lognormal plot.
    pub lognormal: Lognormal,
}

/// A point in which the study is not what the standard prescribes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeDeparture")]
#[non_exhaustive]
pub struct Departure {
    /// The clause or table that prescribes otherwise.
    pub clause: String,
    /// The group; null for the whole study.
    pub group: Option<String>,
    /// What differs, as a sentence.
    pub message: String,
}

/// Something that was left out, or that may bend the result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeWarning")]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub code: WarningKind,
    /// The cause and any remedy, with the file or specimen.
    pub message: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "LifeWarningCode")]
#[non_exhaustive]
pub enum WarningKind {
    /// A file holds neither scans nor a table of the study.
    SkippedFile,
    /// A scan is cut short, or gives no valid reading.
    InvalidScan,
    /// A scan does not say of which specimen, stress or hour it is.
    Unlabelled,
    /// A specimen has two readings for one time, or stands in two groups.
    Duplicate,
    /// Readings of another metric were left out.
    OtherMetric,
    /// A specimen was measured in several drives.
    DriveChanged,
    /// A specimen was measured at several speeds.
    SpeedChanged,
    /// A specimen was measured at both testing locations.
    LocationChanged,
    /// The scans of one specimen are of different discs.
    DiscChanged,
    /// The stress varies within a group.
    StressVaries,
    /// A reading of zero has no logarithm.
    ZeroReading,
    /// A trend rests on two readings.
    FewReadings,
    /// A specimen has no time to failure that can be used.
    MissingTime,
    /// The scans come from the emulator.
    Emulated,
    /// The model is stretched, or a method gave no result.
    Model,
    /// A code that a later release added.
    #[serde(other)]
    Other,
}
