//! Options come as JSON, so that they can grow and every language can write them.

use std::ffi::c_char;
use std::path::PathBuf;

use discgauge::disc::{Lba, Location, Medium, Speed};
use discgauge::drives::Choice;
use discgauge::metrics::Limit;
use discgauge::records::Labels;
use discgauge::{Existing, MeasureOptions, ScanOptions};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::boundary::{Failure, Status, text};

/// The options of a scan, named as on the command line.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ForScan {
    location: Option<Location>,
    layer_turns: bool,
    speed: Option<Speed>,
    family: Option<String>,
    probe: bool,
    read_test: bool,
    lg_test_mode: bool,
    drive_table: Option<PathBuf>,
    limit: Option<Limit>,
    pub output: Option<PathBuf>,
    pub resume: bool,
    force: bool,
}

impl ForScan {
    pub fn options(&self, labels: Labels) -> Result<ScanOptions, Failure> {
        let mut options = ScanOptions::default();
        self.drive_table.iter().try_for_each(|path| options.load_table(path))?;
        (options.labels, options.limit) = (labels, self.limit);
        let settings = &mut options.settings;
        (settings.location, settings.layer_turns) = (self.location, self.layer_turns);
        (settings.speed, settings.lg_test_mode) = (self.speed, self.lg_test_mode);
        settings.choice = match (&self.family, self.probe, self.read_test) {
            (None, false, false) => Choice::Listed,
            (Some(name), false, false) => Choice::Family(name.clone()),
            (None, true, false) => Choice::Probe,
            (None, false, true) => Choice::ReadTest,
            _ => return Err(bad("give only one of family, probe and read_test")),
        };
        match self.location {
            Some(Location::Basic | Location::Rigorous) | None => {}
            Some(_) => return Err(bad("the location is basic or rigorous")),
        }
        if self.speed.is_some_and(|speed| !(0.1..=100.0).contains(&speed.0)) {
            return Err(bad("the speed must lie between 0.1 and 100"));
        } else if self.resume && (self.force || self.output.is_none()) {
            return Err(bad("resume needs an output, and does not go with force"));
        }
        Ok(options)
    }

    pub fn existing(&self) -> Existing {
        if self.force { Existing::Replace } else { Existing::Keep }
    }
}

/// The options of a meter, named as on the command line.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ForMeter {
    from: Option<String>,
    medium: Option<String>,
    layers: Option<usize>,
    first_lba: Lba,
    limit: Option<Limit>,
}

impl ForMeter {
    pub fn options(&self, labels: Labels) -> Result<MeasureOptions, Failure> {
        let unknown = |what: &str, name: &str| {
            bad(format_args!("{name} is no {what}; `discgauge measure --help` lists them"))
        };
        let mut options = MeasureOptions::default();
        if let Some(name) = &self.from {
            options.format = Some(name.parse().map_err(|_| unknown("format", name))?);
        }
        if let Some(name) = &self.medium {
            options.medium = Some(name.parse::<Medium>().map_err(|_| unknown("medium", name))?);
        }
        (options.layers, options.first_lba) = (self.layers, self.first_lba);
        (options.labels, options.limit) = (labels, self.limit);
        Ok(options)
    }
}

/// The labels among the options, and the rest. A misspelt name is an error.
pub unsafe fn parse<T: DeserializeOwned>(json: *const c_char) -> Result<(T, Labels), Failure> {
    // SAFETY: the caller's string is passed on as it came.
    let json = unsafe { text(json) }?.unwrap_or("{}");
    let all: Map<String, Value> = serde_json::from_str(json).map_err(bad)?;
    let label_names = json!(Labels::default());
    let (labels, rest): (Map<_, _>, Map<_, _>) =
        all.into_iter().partition(|(name, _)| label_names.get(name).is_some());
    let labels = serde_json::from_value(labels.into()).map_err(bad)?;
    Ok((serde_json::from_value(rest.into()).map_err(bad)?, labels))
}

pub fn bad(why: impl std::fmt::Display) -> Failure {
    Failure::new(Status::BadArgument, format_args!("bad options: {why}"))
}
