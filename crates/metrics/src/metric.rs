//! The four figures of ECMA-396 7.1.3, and exact comparison with their limits.

use std::cmp::Ordering;
use std::str::FromStr;

use discgauge_disc::Kind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::{EnumIter, EnumString, IntoStaticStr};

pub(crate) const DVD_ROWS: u32 = 208;
pub(crate) const DVD_ROW_BYTES: u32 = 182;

/// What is measured.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    EnumIter,
    EnumString,
    IntoStaticStr,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
pub enum Metric {
    /// CD: C1 errors per second, averaged over 10 seconds.
    #[serde(rename = "c1_ave_10")]
    #[strum(serialize = "c1_ave_10")]
    C1Ave10,
    /// DVD: rows with a wrong byte in 8 ECC blocks.
    #[serde(rename = "pi_sum_8")]
    #[strum(serialize = "pi_sum_8")]
    PiSum8,
    /// DVD-RAM: the share of wrong bytes in 32 ECC blocks.
    Ber,
    /// BD: the share of wrong bytes outside long bursts in 10 000 LDC blocks.
    Rser,
}

impl Metric {
    /// The figure by which a kind of disc is judged.
    pub const fn of(kind: Kind) -> Self {
        match kind {
            Kind::Cd => Self::C1Ave10,
            Kind::Dvd => Self::PiSum8,
            Kind::DvdRam => Self::Ber,
            Kind::Bd => Self::Rser,
        }
    }

    /// The kind of disc that this figure judges.
    pub const fn kind(self) -> Kind {
        match self {
            Self::C1Ave10 => Kind::Cd,
            Self::PiSum8 => Kind::Dvd,
            Self::Ber => Kind::DvdRam,
            Self::Rser => Kind::Bd,
        }
    }

    /// The name in records, such as `pi_sum_8`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The name in the standard, such as "PI Sum 8".
    pub const fn title(self) -> &'static str {
        match self {
            Self::C1Ave10 => "C1 Ave 10",
            Self::PiSum8 => "PI Sum 8",
            Self::Ber => "BER",
            Self::Rser => "RSER",
        }
    }

    /// What a sample's `errors` counts.
    pub const fn unit(self) -> &'static str {
        match self {
            Self::C1Ave10 => "C1 errors",
            Self::PiSum8 => "PI rows",
            Self::Ber | Self::Rser => "wrong bytes",
        }
    }

    /// Blocks in a window.
    pub const fn window_blocks(self) -> u32 {
        match self {
            Self::C1Ave10 => 10,
            Self::PiSum8 => 8,
            Self::Ber => 32,
            Self::Rser => 10_000,
        }
    }

    /// Sectors in a window.
    pub const fn window_sectors(self) -> u32 {
        self.window_blocks() * self.kind().block_sectors()
    }

    /// The standard's limit.
    pub const fn limit(self) -> Limit {
        Limit(match self {
            Self::C1Ave10 => 220.0,
            Self::PiSum8 => 280.0,
            Self::Ber | Self::Rser => 1e-3,
        })
    }

    /// The count of a block in which everything is wrong.
    pub const fn worst_block(self) -> u32 {
        match self {
            Self::C1Ave10 => 7350,
            Self::PiSum8 => DVD_ROWS,
            Self::Ber => DVD_ROWS * DVD_ROW_BYTES,
            Self::Rser => 75_392,
        }
    }

    /// The count of `sectors` in which everything is wrong. Part of an ECC block counts whole.
    pub const fn worst(self, sectors: u32) -> u32 {
        match self {
            Self::C1Ave10 => sectors.saturating_mul(98),
            _ => sectors.div_ceil(self.kind().block_sectors()).saturating_mul(self.worst_block()),
        }
    }

    /// The figure of a window in which everything is wrong.
    pub(crate) fn worst_figure(self) -> f64 {
        match self {
            Self::C1Ave10 => self.worst_block().into(),
            Self::PiSum8 => self.worst(self.window_sectors()).into(),
            Self::Ber | Self::Rser => 1.0,
        }
    }

    /// A figure as people write it: `23.4`, `168` or `2.10e-4`.
    ///
    /// More digits are given where fewer would show a figure off the `limit` as the limit itself.
    pub fn show(self, figure: f64, limit: Limit) -> String {
        let text = |figure: f64| match self {
            Self::C1Ave10 | Self::PiSum8 => ((figure * 10.0).round() / 10.0).to_string(),
            Self::Ber | Self::Rser => format!("{figure:.2e}"),
        };
        match self {
            _ if figure == limit.0 || text(figure) != text(limit.0) => text(figure),
            Self::C1Ave10 | Self::PiSum8 => figure.to_string(),
            Self::Ber | Self::Rser => format!("{figure:.6e}"),
        }
    }

    /// What a window's count is divided by, before any burst is taken out.
    pub(crate) const fn divisor(self) -> u64 {
        match self {
            Self::C1Ave10 => 10,
            Self::PiSum8 => 1,
            Self::Ber | Self::Rser => self.window_blocks() as u64 * self.worst_block() as u64,
        }
    }
}

/// The highest figure that passes.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "f64")]
pub struct Limit(f64);

/// A limit that no figure could sensibly be compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a limit is a number from 1e-9 to 1e6, such as 140 or 9e-4")]
pub struct LimitError;

impl Limit {
    /// The limit as a number.
    pub const fn value(self) -> f64 {
        self.0
    }

    /// The decimal that was meant: 1e-3 has no exact binary form.
    pub(crate) fn exact(self) -> Ratio {
        const PLACES: u64 = 1_000_000_000_000;
        Ratio::new((self.0 * PLACES as f64).round() as u128, PLACES)
    }
}

impl TryFrom<f64> for Limit {
    type Error = LimitError;

    fn try_from(value: f64) -> Result<Self, LimitError> {
        (1e-9..=1e6).contains(&value).then_some(Self(value)).ok_or(LimitError)
    }
}

impl FromStr for Limit {
    type Err = LimitError;

    fn from_str(text: &str) -> Result<Self, LimitError> {
        text.parse::<f64>().map_err(|_| LimitError)?.try_into()
    }
}

/// A figure as a fraction, so that no comparison is rounded.
///
/// Numerators stay below 2⁷⁴ and denominators below 2⁵³, so the cross products fit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio {
    numerator: u128,
    denominator: u64,
}

impl Ratio {
    pub const fn new(numerator: u128, denominator: u64) -> Self {
        Self { numerator, denominator }
    }

    pub fn value(self) -> f64 {
        // Lowest terms, so that equal fractions give the same float.
        let (mut a, mut b) = (self.numerator, u128::from(self.denominator));
        while b != 0 {
            (a, b) = (b, a % b);
        }
        (self.numerator / a) as f64 / (u128::from(self.denominator) / a) as f64
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| a.numerator * u128::from(b.denominator);
        cross(self, other).cmp(&cross(other, self))
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ratio {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ratio {}

/// The byte error rate that makes this share of rows wrong, if errors fall at random
/// (ECMA-379 Annex F, solved for the rate).
pub(crate) fn byte_rate_of_rows(share: f64) -> f64 {
    -((-share.min(1.0)).ln_1p() / f64::from(DVD_ROW_BYTES)).exp_m1()
}
