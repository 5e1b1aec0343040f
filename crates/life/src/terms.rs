//! The words that the standards share.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

/// A year as all three standards count it.
pub const HOURS_PER_YEAR: f64 = 8760.0;

/// A standard for estimating lifetimes.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    JsonSchema,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Standard {
    /// ECMA-396, which is also ISO/IEC 16963.
    #[default]
    Ecma396,
    /// ECMA-379, for DVDs.
    Ecma379,
    /// ISO 18927, for CD-R.
    Iso18927,
}

impl Standard {
    /// Its title.
    pub const fn title(self) -> &'static str {
        match self {
            Self::Ecma396 => {
                "Test Method for the Estimation of Lifetime of Optical Disks for Long-term Data \
                 Storage"
            }
            Self::Ecma379 => {
                "Test Method for the Estimation of the Archival Lifetime of Optical Media"
            }
            Self::Iso18927 => {
                "Imaging materials - Recordable compact disc systems - Method for estimating the \
                 life expectancy based on the effects of temperature and relative humidity"
            }
        }
    }
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ecma396 => "ECMA-396",
            Self::Ecma379 => "ECMA-379",
            Self::Iso18927 => "ISO 18927",
        })
    }
}

/// How stress shortens life.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    JsonSchema,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Model {
    /// ln t = β0 + β1 / T + β2 RH.
    #[default]
    Eyring,
    /// ln t = β0 + β1 / T, at one humidity.
    Arrhenius,
}

impl Model {
    /// The storage condition that the standards pair it with.
    pub const fn storage(self) -> Condition {
        match self {
            Self::Eyring => Condition::CONTROLLED,
            Self::Arrhenius => Condition::HARSH,
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// A way from times to failure to a lifetime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Regression on all log times, with the Fisher-information bound (ECMA-396 A.1.4).
    #[strum(to_string = "least squares")]
    LeastSquares,
    /// Regression on the groups, then one distribution of all times scaled to storage.
    #[strum(to_string = "acceleration factors")]
    AccelerationFactor,
    /// The lognormal likelihood of known and censored times, with the observed information.
    #[strum(to_string = "maximum likelihood")]
    MaximumLikelihood,
    /// Regressions on one time drawn from each group (ECMA-379 Annex B).
    #[strum(to_string = "bootstrap")]
    Bootstrap,
}

/// The line from which a missing time is read off at its median rank.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    JsonSchema,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Substitution {
    /// ln t on the normal quantile of the rank: the lognormal graph of ECMA-396 A.2.4.
    #[default]
    Lognormal,
    /// The rank itself on ln t, as some published test reports have it.
    Rank,
}

impl fmt::Display for Substitution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Lognormal => "the line on lognormal paper (ECMA-396 A.2.4)",
            Self::Rank => "a line of the median rank itself on ln t",
        })
    }
}

/// A temperature and a humidity: of a chamber, an archive or a laboratory.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Condition {
    /// The temperature, in °C.
    pub temp_c: f64,
    /// The relative humidity, in per cent.
    pub rh_pct: f64,
}

impl Condition {
    /// The Controlled storage condition of ECMA-396 3.7.
    pub const CONTROLLED: Self = Self::new(25.0, 50.0);
    /// The Harsh storage condition of ECMA-396 3.10.
    pub const HARSH: Self = Self::new(30.0, 80.0);
    /// How far a chamber may stray either way, in all three standards.
    pub(crate) const TOLERANCE: Self = Self::new(2.0, 3.0);

    /// `temp_c` °C and `rh_pct` % RH.
    pub const fn new(temp_c: f64, rh_pct: f64) -> Self {
        Self { temp_c, rh_pct }
    }

    /// "Controlled" or "Harsh", if it is one of those.
    pub fn name(self) -> Option<&'static str> {
        let named = [(Self::CONTROLLED, "Controlled"), (Self::HARSH, "Harsh")];
        named.into_iter().find(|&(condition, _)| condition == self).map(|(_, name)| name)
    }

    /// The inverse of the absolute temperature, in 1/K.
    pub fn per_kelvin(self) -> f64 {
        1.0 / (273.15 + self.temp_c)
    }

    /// Whether a chamber set to `target` may be at this condition.
    pub(crate) fn is_near(self, target: Self) -> bool {
        (self.temp_c - target.temp_c).abs() <= Self::TOLERANCE.temp_c
            && (self.rh_pct - target.rh_pct).abs() <= Self::TOLERANCE.rh_pct
    }

    /// The condition, or else why no disc is kept at it.
    pub(crate) fn checked(self) -> Result<Self, String> {
        let Self { temp_c, rh_pct } = self;
        if !(-60.0..=150.0).contains(&temp_c) {
            Err(format!("{temp_c} is no temperature for a disc. Give it in °C, from -60 to 150"))
        } else if !(0.0..=100.0).contains(&rh_pct) || (0.0 < rh_pct && rh_pct < 1.0) {
            Err(format!("{rh_pct} is no relative humidity. Give it in per cent, such as 80"))
        } else {
            Ok(self)
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tenths = |value: f64| (value * 10.0).round() / 10.0;
        write!(f, "{} °C, {} % RH", tenths(self.temp_c), tenths(self.rh_pct))
    }
}

impl FromStr for Condition {
    type Err = String;

    /// Reads `controlled`, `harsh`, or °C and % RH as in `20/40`.
    fn from_str(text: &str) -> Result<Self, String> {
        let pair = || {
            let (temp_c, rh_pct) = text.split_once('/')?;
            Some(Self::new(temp_c.trim().parse().ok()?, rh_pct.trim().parse().ok()?))
        };
        match text.to_lowercase().as_str() {
            "controlled" => Ok(Self::CONTROLLED),
            "harsh" => Ok(Self::HARSH),
            _ => pair().ok_or("write controlled, harsh, or °C and % RH as in 20/40")?.checked(),
        }
    }
}
