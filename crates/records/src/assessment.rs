//! The records that judge scans against each other.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Comparison, ControlChart};

/// A line from `compare` or `control`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Assessment {
    /// From `compare`.
    Comparison(Box<Comparison>),
    /// From `control`, one for each drive and control disc.
    ControlChart(Box<ControlChart>),
}
