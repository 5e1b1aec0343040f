//! One count over consecutive sectors, and what can be concluded from it.

use discgauge_disc::{Extent, Kind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::metric::{DVD_ROW_BYTES, DVD_ROWS, byte_rate_of_rows};
use crate::{Bursts, Codewords, Counters, Metric};

/// The most wrong bytes that the inner code of a DVD repairs in one row.
const PI_CAPACITY: u32 = 5;

/// The errors of consecutive sectors.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sample {
    /// The sectors counted.
    #[serde(flatten)]
    pub extent: Extent,
    /// C1 errors, PI rows or wrong bytes, by the metric; null if the source cannot tell.
    pub errors: Option<u32>,
    /// The fewest errors there can be, where `errors` is not exact.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub errors_lower: Option<u32>,
    /// The most errors there can be, where `errors` is not exact.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub errors_upper: Option<u32>,
    /// BD: how many of `errors` lie in bursts of 40 bytes or more. Absent without burst data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub burst_bytes: Option<u32>,
    /// BD: those bursts. Absent if there are none, and without burst data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bursts: Option<Box<Bursts>>,
    /// The wrong bytes per codeword, where they were worked out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub codewords: Option<Box<Codewords>>,
    /// DVD-RAM: the wrong rows from which `errors` was estimated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pi_rows: Option<u32>,
    /// The source's own counters.
    #[serde(default, skip_serializing_if = "Counters::is_empty")]
    pub counters: Counters,
    /// Milliseconds from the start of the scan to this reply.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_ms: Option<u64>,
    /// Recorded data in these sectors could not be read.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unreadable: bool,
    /// The counter stood at its ceiling, so its value is no count.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub at_ceiling: bool,
}

impl Sample {
    /// An exact count.
    pub fn exact(extent: Extent, errors: u32) -> Self {
        Self { errors: Some(errors), ..Self::uncounted(extent) }
    }

    /// Sectors that were read, by a method that gives no count for the standard's figure.
    pub fn uncounted(extent: Extent) -> Self {
        Self { extent, ..Self::default() }
    }

    /// A count known to lie from `lower` to `upper`, with the best value between them.
    pub fn bounded(extent: Extent, lower: u32, errors: u32, upper: u32) -> Self {
        let inexact = lower < upper;
        Self {
            errors_lower: inexact.then_some(lower),
            errors_upper: inexact.then_some(upper),
            ..Self::exact(extent, errors.min(upper).max(lower))
        }
    }

    /// A count that can only be too low, as when part of the sectors could not be decoded.
    pub fn at_least(metric: Metric, extent: Extent, errors: u32) -> Self {
        Self::bounded(extent, errors, errors, metric.worst(extent.sectors))
    }

    /// A counter at its ceiling. The value is kept, but it proves nothing either way.
    pub fn ceiling(metric: Metric, extent: Extent, value: u32) -> Self {
        let upper = value.max(metric.worst(extent.sectors));
        Self { at_ceiling: true, ..Self::bounded(extent, 0, value, upper) }
    }

    /// The wrong bytes of a DVD-RAM, from its wrong rows (`pie`) and those beyond repair (`pif`).
    pub fn bytes_from_rows(extent: Extent, pie: u32, pif: u32) -> Self {
        let pie = pie.max(pif);
        let blocks = extent.sectors.div_ceil(Kind::DvdRam.block_sectors());
        let rows = f64::from(blocks) * f64::from(DVD_ROWS);
        let estimate = byte_rate_of_rows(f64::from(pie) / rows) * rows * f64::from(DVD_ROW_BYTES);
        let lower = pie.saturating_add(pif.saturating_mul(PI_CAPACITY));
        let upper = (pie - pif).saturating_mul(PI_CAPACITY);
        let upper = upper.saturating_add(pif.saturating_mul(DVD_ROW_BYTES));
        Self { pi_rows: Some(pie), ..Self::bounded(extent, lower, estimate.round() as u32, upper) }
    }

    /// The wrong bytes of a DVD-RAM, from its rows with 1 to 5 of them and those with more.
    pub fn bytes_from_row_classes(extent: Extent, rows: [u32; 5], pif: u32) -> Self {
        let repaired = (1..).zip(rows).map(|(bytes, rows): (u32, u32)| rows.saturating_mul(bytes));
        let repaired = repaired.fold(0, u32::saturating_add);
        let with = |bytes| repaired.saturating_add(pif.saturating_mul(bytes));
        Self::bounded(extent, with(PI_CAPACITY + 1), with(PI_CAPACITY + 1), with(DVD_ROW_BYTES))
    }

    /// The same sample with the source's counters.
    pub fn with_counters(mut self, counters: Counters) -> Self {
        self.counters = counters;
        self
    }

    /// The same sample of a BD, with how many of its wrong bytes lie in long bursts.
    pub fn with_burst_bytes(mut self, burst_bytes: u32) -> Self {
        self.burst_bytes = Some(burst_bytes);
        self
    }

    /// What the sample says of `part` of its sectors: anything from no error to all of them.
    ///
    /// The counters are left out, since they also count the other sectors.
    pub fn part(&self, part: Extent) -> Self {
        let share = |count: u32| {
            let sectors = u64::from(self.extent.sectors.max(part.sectors).max(1));
            (u64::from(count) * u64::from(part.sectors) / sectors) as u32
        };
        let count = self.bounds().map_or(Self::uncounted(part), |[_, errors, upper]| {
            Self::bounded(part, 0, share(errors), upper)
        });
        Self {
            pi_rows: self.pi_rows.map(share),
            time_ms: self.time_ms,
            unreadable: self.unreadable,
            at_ceiling: self.at_ceiling,
            ..count
        }
    }

    /// Whether it says nothing beyond its place, `errors`, `counters` and `time_ms`.
    pub fn is_plain_count(&self) -> bool {
        // No `..`, so that a new field has to be thought of here.
        matches!(
            self,
            Self {
                extent: _,
                errors: _,
                counters: _,
                time_ms: _,
                errors_lower: None,
                errors_upper: None,
                burst_bytes: None,
                bursts: None,
                codewords: None,
                pi_rows: None,
                unreadable: false,
                at_ceiling: false,
            }
        )
    }

    /// The lower bound, the best value and the upper bound of the errors.
    pub fn bounds(&self) -> Option<[u32; 3]> {
        let errors = self.errors?;
        Some([self.errors_lower.unwrap_or(errors), errors, self.errors_upper.unwrap_or(errors)])
    }
}
