//! The points and lines of the plots.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Condition, Method};

/// Times on lognormal paper: a logarithmic axis of `hours` against a linear one of `z`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeLognormal")]
#[non_exhaustive]
pub struct Lognormal {
    /// The times, by rank.
    pub points: Vec<RankedTime>,
    /// The best line through those that are no substitutes; null with fewer than two.
    pub line: Option<LognormalLine>,
}

/// A point on lognormal paper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeRankedTime")]
#[non_exhaustive]
pub struct RankedTime {
    /// The specimen.
    pub specimen: String,
    /// Its group.
    pub group: String,
    /// Its time to failure.
    pub hours: f64,
    /// The share of the discs that is estimated to have failed by then.
    pub median_rank: f64,
    /// The normal quantile of that share.
    pub z: f64,
    /// Whether `hours` stands in for a missing time.
    pub substituted: bool,
}

/// The line ln t = `mu` + `sigma` z.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeLognormalLine")]
#[non_exhaustive]
pub struct LognormalLine {
    /// The log mean.
    pub mu: f64,
    /// The log standard deviation.
    pub sigma: f64,
    /// The share of the variance that it explains; null if it cannot be told.
    pub r_squared: Option<f64>,
    /// `z` at its two ends.
    pub z: [f64; 2],
    /// The time at its two ends.
    pub hours: [f64; 2],
}

/// The plots of one method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifePlots")]
#[non_exhaustive]
pub struct Plots {
    /// The method.
    pub method: Method,
    /// The model, from the chambers to storage.
    pub acceleration: Acceleration,
    /// The survival curve at the storage condition, by time; empty for the bootstrap.
    pub survival: Vec<SurvivalPoint>,
    /// All times scaled to storage; null except for acceleration factors.
    pub composite: Option<Lognormal>,
    /// The predictions of the bootstrap, in bins of equal width in ln t; else empty.
    pub histogram: Vec<Bin>,
}

/// Median life on a logarithmic axis against `per_kilokelvin`, which is 1000 K / T.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeAcceleration")]
#[non_exhaustive]
pub struct Acceleration {
    /// The groups, and last the storage condition.
    pub points: Vec<AccelerationPoint>,
    /// The model at each of their humidities; one line for Arrhenius.
    pub lines: Vec<AccelerationLine>,
}

/// A group, or the storage condition, in the acceleration plot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeAccelerationPoint")]
#[non_exhaustive]
pub struct AccelerationPoint {
    /// The group; null for the storage condition.
    pub group: Option<String>,
    /// Its condition.
    #[serde(flatten)]
    pub condition: Condition,
    /// 1000 K over its absolute temperature.
    pub per_kilokelvin: f64,
    /// The median life that the group itself shows; null for storage, or without failures.
    pub observed_h: Option<f64>,
    /// The median life by the model.
    pub fitted_h: f64,
    /// The acceleration factor: how many hours of storage one hour here stands for.
    pub factor: f64,
}

/// The model at one humidity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeAccelerationLine")]
#[non_exhaustive]
pub struct AccelerationLine {
    /// The humidity.
    pub rh_pct: f64,
    /// 1000 K / T at its two ends.
    pub per_kilokelvin: [f64; 2],
    /// The median life at its two ends.
    pub hours: [f64; 2],
}

/// A point of the survival curve and of its bound.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeSurvivalPoint")]
#[non_exhaustive]
pub struct SurvivalPoint {
    /// A share of the discs.
    pub survival: f64,
    /// The time that this share outlives.
    pub hours: f64,
    /// The method's 95 % lower bound of that time.
    pub lower_h: f64,
}

/// A bar of a histogram.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeBin")]
#[non_exhaustive]
pub struct Bin {
    /// Its lower edge.
    pub from_h: f64,
    /// Its upper edge.
    pub to_h: f64,
    /// The predictions between them.
    pub count: u32,
}
