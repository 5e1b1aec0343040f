//! Checks, estimates and the conclusion.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::Display;

use crate::{Condition, Method, Model, Standard};

/// One of the standard's judgments by eye, as a number and a threshold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeCheck")]
#[non_exhaustive]
pub struct Check {
    /// What is checked.
    pub check: CheckKind,
    /// The clause that asks for it.
    pub clause: String,
    /// The group; null for the whole study.
    pub group: Option<String>,
    /// The number; null if the data cannot give one.
    pub value: Option<f64>,
    /// On which side of the threshold it should lie.
    pub relation: Relation,
    /// The threshold.
    pub threshold: f64,
    /// What follows.
    pub outcome: Outcome,
}

/// What a [`Check`] measures. It displays as a description of its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "LifeCheckKind")]
#[non_exhaustive]
pub enum CheckKind {
    /// The least factor by which a specimen's trend rises over the test.
    #[strum(to_string = "least rise of a trend")]
    TrendRise,
    /// The least R² of a specimen's trend.
    #[strum(to_string = "least R² of a trend")]
    TrendFit,
    /// The number of times to failure.
    #[strum(to_string = "times to failure")]
    Failures,
    /// How far the furthest time lies from the median of the others, in their σ.
    #[strum(to_string = "furthest time, in σ")]
    OffLine,
    /// The span of the median ranks that have a time.
    #[strum(to_string = "span of median ranks")]
    RankSpan,
    /// R² of the line on lognormal paper.
    #[strum(to_string = "linearity, R²")]
    Linearity,
    /// The largest σ of a group's line over the smallest.
    #[strum(to_string = "parallelism, ratio of σ")]
    Parallelism,
    /// The p-value of the likelihood-ratio test that all groups have one σ.
    #[strum(to_string = "equal σ, p-value")]
    EqualSigma,
    /// R² of the acceleration model over all times.
    #[strum(to_string = "regression, R²")]
    Regression,
    /// ΔH/k, which is positive if heat shortens life.
    #[strum(to_string = "ΔH/k, in K")]
    Activation,
    /// A check that a later release added.
    #[serde(other)]
    #[strum(to_string = "another check")]
    Other,
}

/// On which side of its threshold a number passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "LifeRelation")]
pub enum Relation {
    /// On or above it.
    #[strum(to_string = "≥")]
    AtLeast,
    /// On or below it.
    #[strum(to_string = "≤")]
    AtMost,
}

/// What follows from a [`Check`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[schemars(rename = "LifeOutcome")]
pub enum Outcome {
    /// It is met.
    Pass,
    /// It is not met, or cannot be told, but the standard lets the analysis go on.
    Warn,
    /// It is not met, so no reliable estimate exists.
    Fail,
}

/// The estimate of one method: items (h) and (i) of ECMA-396 9.4.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Life {
    /// The method.
    pub method: Method,
    /// The standard whose form of the method this is.
    pub standard: Standard,
    /// The acceleration model.
    pub model: Model,
    /// The storage condition.
    pub storage: Condition,
    /// False if the standard says that this study has no reliable estimate.
    pub reliable: bool,
    /// ln A, ΔH/k in K and, for Eyring, B per % RH.
    pub beta: Vec<f64>,
    /// The standard errors of `beta`; null for a method that has none.
    pub beta_se: Option<Vec<f64>>,
    /// ΔH, in electronvolts.
    pub activation_ev: f64,
    /// The logarithm of `b50_h`.
    pub mu: f64,
    /// The standard deviation of ln t.
    pub sigma: f64,
    /// R² of the regression; null for maximum likelihood.
    pub r_squared: Option<f64>,
    /// The time by which half of the discs have failed.
    pub b50_h: f64,
    /// The time by which 5 % have. For the bootstrap, the 5 % point of its predictions.
    pub b5_h: f64,
    /// The method's 95 % lower bound of `b5_h`. For the bootstrap, that 5 % point again.
    pub b5_lower_h: f64,
    /// What the standard calls that bound, such as "(B5 Life)L" or "B5V Life".
    pub bound: String,
    /// The variance of ln `b5_h`; null for a method that has none.
    pub var_ln_b5: Option<f64>,
    /// How the bootstrap was drawn; null for the other methods.
    pub bootstrap: Option<Draws>,
}

/// What repeats a bootstrap exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeDraws")]
pub struct Draws {
    /// The number of regressions.
    pub draws: u32,
    /// The seed.
    pub seed: u64,
}

/// Whether discs that have not failed have lasted long enough to vouch for a target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeTruncated")]
#[non_exhaustive]
pub struct TruncatedTest {
    /// The lifetime to be confirmed.
    pub target_h: f64,
    /// The two groups, of one humidity, whose median times give ΔH/k.
    pub failed_groups: [String; 2],
    /// ln A, ΔH/k and B of the law that just meets the target.
    pub beta: Vec<f64>,
    /// The drier groups.
    pub cells: Vec<TruncatedCell>,
    /// Whether each of them has lasted as long as it must.
    pub confirmed: bool,
}

/// One group of a [`TruncatedTest`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeTruncatedCell")]
#[non_exhaustive]
pub struct TruncatedCell {
    /// Its name.
    pub group: String,
    /// Its stress.
    #[serde(flatten)]
    pub stress: Condition,
    /// How long it must go without a failure.
    pub required_h: f64,
    /// How long all its specimens are known to have lasted.
    pub survived_h: f64,
}

/// The end of an analysis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LifeConclusion")]
#[non_exhaustive]
pub struct Conclusion {
    /// Whether the standard allows a statement of the lifetime.
    pub reliable: bool,
    /// The method on which the statement rests; null if there is none, and for a truncated test.
    pub method: Option<Method>,
    /// The lifetime that is stated; null if there is none.
    pub life_h: Option<f64>,
    /// The statement, or that there is none.
    pub statement: String,
    /// Why there is none, each with its remedy.
    pub reasons: Vec<String>,
}
