//! Pass, fail, or why it cannot be told.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumIter, IntoStaticStr};

/// The judgment of a disc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Verdict {
    /// The whole plan was measured, and even the upper bound is within the limit.
    Pass,
    /// Even the lower bound exceeds the limit, or recorded data was unreadable.
    Fail,
    /// Neither could be shown.
    Indeterminate,
}

impl Verdict {
    pub(crate) fn of(reasons: &[Reason]) -> Self {
        if reasons.iter().any(|reason| reason.fails()) {
            Self::Fail
        } else if reasons.is_empty() {
            Self::Pass
        } else {
            Self::Indeterminate
        }
    }
}

/// Why a disc did not pass. A result lists its reasons in this order, the weightiest first.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    EnumIter,
    IntoStaticStr,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// Recorded data could not be read.
    Unreadable,
    /// The figure is certainly over the limit.
    LowerBoundOverLimit,
    /// The user stopped the scan.
    Interrupted,
    /// The drive or its connection failed, or the disc was taken out.
    DriveFault,
    /// The results could not be written.
    OutputFailed,
    /// The file ends before its summary.
    Truncated,
    /// A read test gives no ECMA-396 figure.
    ReadTestOnly,
    /// Nobody has published what this drive's counters mean.
    CounterMeaningUnknown,
    /// The source may have corrected or dropped errors before they were counted.
    ErrorsMayBeHidden,
    /// Copy protection kept sectors from being measured.
    Protected,
    /// Part of the plan was not measured.
    Incomplete,
    /// No run of consecutive counts is as long as one window.
    LessThanOneWindow,
    /// The drive counted no error at all, which no real disc gives.
    AllZero,
    /// A counter stood at its ceiling.
    CounterAtCeiling,
    /// An area too short for a window has more errors per block than the limit allows.
    ShortAreaOverLimit,
    /// The limit lies between the bounds.
    UpperBoundOverLimit,
    /// A reason that a later release added.
    #[serde(other)]
    Other,
}

impl Reason {
    /// The name in records, such as `all_zero`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether this alone fails a disc.
    pub const fn fails(self) -> bool {
        matches!(self, Self::Unreadable | Self::LowerBoundOverLimit)
    }

    /// The reason as a clause that can follow "because".
    pub const fn explanation(self) -> &'static str {
        self.words().0
    }

    /// What to do about it, as a sentence.
    pub const fn remedy(self) -> &'static str {
        self.words().1
    }

    const fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Unreadable => (
                "recorded data could not be read",
                "Copy what can be read now, and try another drive for the rest.",
            ),
            Self::LowerBoundOverLimit => {
                ("the figure exceeds the limit", "If the data matters, copy it to a new disc now.")
            }
            Self::Interrupted => ("the scan was interrupted", "Scan the disc again."),
            Self::DriveFault => (
                "the drive failed or the disc was taken out",
                "Check the drive, its cable and the disc, then scan again.",
            ),
            Self::OutputFailed => {
                ("the results could not be written", "Make room for the output, then scan again.")
            }
            Self::Truncated => {
                ("the file ends before its summary", "Find the whole file, or scan the disc again.")
            }
            Self::ReadTestOnly => (
                "a read test gives no ECMA-396 figure",
                "For a verdict, scan in a drive that has error counters.",
            ),
            Self::CounterMeaningUnknown => (
                "the meaning of this drive's counters is unknown",
                "For a verdict, scan in a drive of another family.",
            ),
            Self::ErrorsMayBeHidden => (
                "the source may have hidden errors",
                "Measure with a source that reports every error.",
            ),
            Self::Protected => (
                "copy protection kept sectors from being measured",
                "This is not damage. Play the disc once to authenticate the drive, then scan again.",
            ),
            Self::Incomplete => (
                "part of the plan was not measured",
                "Scan again, at a lower speed or in another drive.",
            ),
            Self::LessThanOneWindow => {
                ("there is less than one window of consecutive data", "Measure a longer stretch.")
            }
            Self::AllZero => (
                "the drive counted no error at all, which no real disc gives",
                "Its firmware may lack the counters: try another drive or another --family.",
            ),
            Self::CounterAtCeiling => (
                "a counter stood at its ceiling",
                "Clean the disc and scan again; treat it as damaged if the same place shows.",
            ),
            Self::ShortAreaOverLimit => (
                "an area too short for a window has more errors than the limit allows",
                "Treat that area as failing, and copy its data.",
            ),
            Self::UpperBoundOverLimit => (
                "the limit lies between the bounds that this source can give",
                "The reading is valid for a trend; only a finer source can decide the verdict.",
            ),
            Self::Other => (
                "of a reason that this release does not know",
                "Read the file with the release that wrote it.",
            ),
        }
    }
}
