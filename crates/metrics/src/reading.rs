//! What a drive's counters mean, by their usual names.
//!
//! Drivers and importers name their counters; the conclusions are drawn here, once.

use discgauge_disc::Extent;

use crate::{Counters, Metric, Sample};

/// A 16-bit counter with every bit set.
const CEILING: u32 = 0xFFFF;
/// Close to the parity totals of a BD cluster (9728 and 768): the drive could not decode it.
const BD_CEILINGS: [(&str, u64); 2] = [("ldc", 9701), ("bis", 768)];
/// From these values on, error correction may have failed. The outer code of a DVD repairs 16
/// rows, and the 304 codewords of a BD repair 16 bytes each without help.
const LOSS_POSSIBLE_FROM: [(&str, u64); 8] = [
    ("e22", 1),
    ("e32", 1),
    ("c2", 1),
    ("pif", 17),
    ("pof", 1),
    ("uncorrectable", 1),
    ("ldc", 304 * 16 + 1),
    ("bis", 24 * 16 + 1),
];

impl Metric {
    /// The name of the counter that this figure is made from.
    pub const fn counter(self) -> &'static str {
        match self {
            Self::C1Ave10 => "c1",
            Self::PiSum8 | Self::Ber => "pie",
            Self::Rser => "ldc",
        }
    }
}

impl Sample {
    /// The sample that a drive's `counters` give. Without [`Metric::counter`] it has no count.
    ///
    /// DVD-RAM also needs `pif`, and uses `rows_1` to `rows_5` if they are there.
    pub fn from_counters(metric: Metric, extent: Extent, counters: Counters) -> Self {
        let get = |name| counters.get(name).map(|n| u32::try_from(n).unwrap_or(u32::MAX));
        let sample = match (get(metric.counter()), metric) {
            (None, _) => Self::uncounted(extent),
            (Some(count), _) if count >= CEILING => Self::ceiling(metric, extent, count),
            (Some(count), Metric::Rser) if reaches(&counters, &BD_CEILINGS) => {
                Self::ceiling(metric, extent, count)
            }
            (Some(pie), Metric::Ber) => {
                let rows = ["rows_1", "rows_2", "rows_3", "rows_4", "rows_5"].map(get);
                match (rows, get("pif")) {
                    (_, Some(CEILING..)) => Self::ceiling(metric, extent, pie),
                    ([Some(a), Some(b), Some(c), Some(d), Some(e)], Some(pif)) => {
                        Self::bytes_from_row_classes(extent, [a, b, c, d, e], pif)
                    }
                    (_, Some(pif)) => Self::bytes_from_rows(extent, pie, pif),
                    (_, None) => Self {
                        errors_upper: Self::bytes_from_rows(extent, pie, pie).errors_upper,
                        ..Self::bytes_from_rows(extent, pie, 0)
                    },
                }
            }
            (Some(count), _) => Self::exact(extent, count),
        };
        sample.with_counters(counters)
    }

    /// Whether the counters leave room for lost data, which only a plain read can rule out.
    pub fn may_hide_loss(&self) -> bool {
        !self.unreadable && (self.at_ceiling || reaches(&self.counters, &LOSS_POSSIBLE_FROM))
    }
}

fn reaches(counters: &Counters, thresholds: &[(&str, u64)]) -> bool {
    counters
        .iter()
        .any(|(name, value)| thresholds.iter().any(|&(n, from)| value >= from && n == name))
}
