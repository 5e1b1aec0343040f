//! The lines that `life --json` writes. They hold every figure, point and line of a report.
//!
//! Times are in hours, and no number is ever NaN or infinite.

mod plots;
mod result;
mod study;

pub use plots::{
    Acceleration, AccelerationLine, AccelerationPoint, Bin, Lognormal, LognormalLine, Plots,
    RankedTime, SurvivalPoint,
};
pub use result::{
    Check, CheckKind, Conclusion, Draws, Life, Outcome, Relation, TruncatedCell, TruncatedTest,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub use study::{
    Departure, Group, Overview, Reading, Specimen, Status, TimeData, Trend, Warning, WarningKind,
};

/// One line of an analysis. They come in the order of these variants.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type")]
#[schemars(rename = "LifeRecord")]
#[non_exhaustive]
pub enum Record {
    /// The first line: what was tested, and how.
    #[serde(rename = "life_study")]
    Study(Overview),
    /// A specimen, its trends and its time to failure.
    #[serde(rename = "life_specimen")]
    Specimen(Specimen),
    /// A stress group and its lognormal plot.
    #[serde(rename = "life_group")]
    Group(Group),
    /// A check of the data.
    #[serde(rename = "life_check")]
    Check(Check),
    /// A departure from the standard's plan.
    #[serde(rename = "life_departure")]
    Departure(Departure),
    /// Something that the reader of the result should know.
    #[serde(rename = "life_warning")]
    Warning(Warning),
    /// The estimate of one method. The standard's own comes first.
    #[serde(rename = "life")]
    Life(Life),
    /// The plots of one method.
    #[serde(rename = "life_plots")]
    Plots(Plots),
    /// The truncated test of ECMA-379 Annex D.
    #[serde(rename = "life_truncated")]
    Truncated(TruncatedTest),
    /// The last line: the statement, or why there is none.
    #[serde(rename = "life_conclusion")]
    Conclusion(Conclusion),
    /// A type that this release does not know, and passes over.
    #[serde(other, skip_serializing)]
    #[schemars(skip)]
    Unknown,
}
