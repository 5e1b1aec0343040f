//! Where a result came from, and of which specimen it is.

use discgauge_disc::{Location, Medium, Speed};
use discgauge_metrics::Assumption;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What produced the counts.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema, strum::Display,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// A device that answered SG_IO.
    Drive,
    /// The built-in emulator. No disc was measured.
    Emulator,
    /// A recorded trace.
    Replay,
    /// Uncorrected bytes or an error map.
    Capture,
    /// Another tool's file.
    Import,
    /// Not stated, or a source that a later release added.
    #[default]
    #[serde(other)]
    Unknown,
}

/// What the user says of the disc and the test.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Labels {
    /// The name of the disc.
    pub specimen: Option<String>,
    /// Its stress group.
    pub group: Option<String>,
    /// The temperature at which it is aged, in °C.
    pub temp_c: Option<f64>,
    /// The relative humidity at which it is aged, in per cent.
    pub rh_pct: Option<f64>,
    /// The hours that it has been aged so far.
    pub hours: Option<f64>,
    /// The speed at which it was recorded.
    pub recording_speed: Option<Speed>,
    /// The temperature around the drive, in °C.
    pub ambient_temp_c: Option<f64>,
    /// The relative humidity around the drive, in per cent.
    pub ambient_rh_pct: Option<f64>,
}

impl Labels {
    /// These labels, with those of `other` where there are none.
    pub fn or(self, other: Self) -> Self {
        Self {
            specimen: self.specimen.or(other.specimen),
            group: self.group.or(other.group),
            temp_c: self.temp_c.or(other.temp_c),
            rh_pct: self.rh_pct.or(other.rh_pct),
            hours: self.hours.or(other.hours),
            recording_speed: self.recording_speed.or(other.recording_speed),
            ambient_temp_c: self.ambient_temp_c.or(other.ambient_temp_c),
            ambient_rh_pct: self.ambient_rh_pct.or(other.ambient_rh_pct),
        }
    }
}

/// Reading speeds, as multiples of the medium's 1x.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Speeds {
    /// What the user asked for, or the default.
    pub requested: Option<Speed>,
    /// The nearest that the drive offers, to which it was set; null if it refused.
    pub set: Option<Speed>,
    /// The mean over the samples, by the clock. Null in a header.
    pub measured: Option<Speed>,
    /// Whether the measured speed fits the one set. Null in a header.
    pub kept: Option<bool>,
}

/// What a header and its summary both say. Whatever a source cannot tell is null.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Provenance {
    /// The release of discgauge that measured.
    pub tool_version: Option<String>,
    /// When the measurement began, in RFC 3339.
    pub time: Option<String>,
    /// What produced the counts.
    pub source: Source,
    /// The device or file, as it was named.
    pub device: Option<String>,
    /// The drive's vendor and product.
    pub drive: Option<String>,
    /// Its firmware revision.
    pub firmware: Option<String>,
    /// Its serial number.
    pub serial: Option<String>,
    /// The drive family, or the format of the file.
    pub family: Option<String>,
    /// How well that family's protocol is attested: `unproven`, `one_source`, `two_sources` or `standard`.
    pub proof: Option<String>,
    /// Whether the family's driver had run on a physical drive when it was released.
    pub tried_on_hardware: Option<bool>,
    /// The speeds.
    pub speed: Speeds,
    /// The disc format.
    pub medium: Option<Medium>,
    /// The maker's code of a recordable disc.
    pub maker_id: Option<String>,
    /// A checksum of the sectors that name the disc's volume: equal discs have equal ones.
    pub fingerprint: Option<String>,
    /// Which part of the disc was to be tested.
    pub location: Option<Location>,
    /// The specimen and its stress.
    #[serde(flatten)]
    pub labels: Labels,
    /// What the result rests on, but that could not be checked.
    pub assumptions: Vec<Assumption>,
}

impl Provenance {
    /// A measurement by this release that begins now.
    pub fn now(source: Source, device: impl Into<String>) -> Self {
        Self {
            tool_version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            time: Some(format!("{:.3}", jiff::Timestamp::now())),
            source,
            device: Some(device.into()),
            ..Self::default()
        }
    }

    /// The drive as one name that tells it from others of its model, as far as it is known.
    pub fn drive_name(&self) -> Option<String> {
        let parts = [self.drive.as_deref(), self.firmware.as_deref(), self.serial.as_deref()];
        Some(parts.into_iter().flatten().collect::<Vec<_>>().join(" "))
            .filter(|name| !name.is_empty())
    }
}
