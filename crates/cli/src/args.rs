//! Options that several commands share.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use discgauge::disc::{Extent, Lba, Location, Speed};
use discgauge::drives::Choice;
use discgauge::metrics::Limit;
use discgauge::records::Labels;
use discgauge::{Cancel, Error, Existing, ScanOptions};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

pub const DEVICE_HELP: &str =
    "A drive such as /dev/sr0, an emulated one such as sim:dvd, or replay:TRACE";

/// Parses a number within `range`.
pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

/// Parses one of `names`, which `--help` then lists.
pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err: std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.to_lowercase().parse())
}

fn speed(text: &str) -> Result<Speed, String> {
    within(0.1..=100.0)(text.trim_end_matches(['x', 'X'])).map(Speed)
}

fn range(text: &str) -> Result<Extent, &'static str> {
    let ends =
        text.split_once('-').and_then(|(first, last)| first.parse().ok().zip(last.parse().ok()));
    let ends = ends.filter(|(first, last)| first <= last);
    ends.map(|(first, last)| Extent::between(Lba(first), Lba(last) + 1))
        .ok_or("expected two addresses, as in 0-99999")
}

/// A cancellation that Ctrl-C, `kill` and a closed terminal set off.
pub fn cancel_on_signals() -> Cancel {
    let flag = Arc::default();
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        // It fails only for signals that cannot be caught.
        let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
    }
    flag.into()
}

#[derive(Args)]
pub struct TableArgs {
    /// Add the drives of this table to those that are known
    #[arg(long, value_name = "FILE", env = "DISCGAUGE_DRIVE_TABLE", help_heading = "Drive")]
    drive_table: Option<PathBuf>,
}

impl TableArgs {
    pub fn options(&self) -> Result<ScanOptions, Error> {
        let mut options = ScanOptions::default();
        self.drive_table.iter().try_for_each(|path| options.load_table(path))?;
        Ok(options)
    }
}

/// What to scan, and how.
#[derive(Args)]
pub struct DriveArgs {
    /// Which part of the disc to test: three bands per layer, or all recorded data [default: rigorous]
    #[arg(long, ignore_case = true, value_parser = one_of::<Location>(&["basic", "rigorous"]))]
    location: Option<Location>,
    /// With the Basic location, also test across each layer turn
    #[arg(long)]
    layer_turns: bool,
    /// Test only these addresses, in place of a location of the standard
    #[arg(long, value_name = "FIRST-LAST", value_parser = range, conflicts_with = "location")]
    range: Option<Extent>,
    /// The speed to read at; the drive's nearest is taken [default: 8 for CD, 4 for DVD and BD]
    #[arg(long, value_name = "N", value_parser = speed)]
    speed: Option<Speed>,
    /// Speak this family's protocol, whatever the drive table says; `drives --families` lists them
    #[arg(long, value_name = "NAME", group = "choice", help_heading = "Drive")]
    family: Option<String>,
    /// Try the protocols of its maker on a drive that is not listed. Some drives hang on that
    #[arg(long, group = "choice", help_heading = "Drive")]
    probe: bool,
    /// Only read the disc, in any drive. This can fail a disc, but never pass one
    #[arg(long, group = "choice", help_heading = "Drive")]
    read_test: bool,
    /// Put an LG drive that refuses to count into its test mode, and take it out afterwards
    #[arg(long, help_heading = "Drive")]
    lg_test_mode: bool,
    #[command(flatten)]
    table: TableArgs,
}

impl DriveArgs {
    pub fn options(&self) -> Result<ScanOptions, Error> {
        let mut options = self.table.options()?;
        let settings = &mut options.settings;
        (settings.location, settings.layer_turns, settings.range) =
            (self.location, self.layer_turns, self.range);
        (settings.speed, settings.lg_test_mode) = (self.speed, self.lg_test_mode);
        settings.choice = match &self.family {
            Some(name) => Choice::Family(name.clone()),
            None if self.probe => Choice::Probe,
            None if self.read_test => Choice::ReadTest,
            None => Choice::Listed,
        };
        Ok(options)
    }
}

/// The stress and the conditions of a reading. The specimen's name is each command's own.
#[derive(Args)]
#[command(next_help_heading = "Labels")]
pub struct LabelArgs {
    /// The specimen's stress group
    #[arg(long, value_name = "G")]
    group: Option<String>,
    /// The temperature at which it is aged, in °C
    #[arg(long, value_name = "T", value_parser = within(-100.0..=200.0), allow_negative_numbers = true)]
    temp_c: Option<f64>,
    /// The relative humidity at which it is aged, in per cent
    #[arg(long, value_name = "RH", value_parser = within(0.0..=100.0))]
    rh_pct: Option<f64>,
    /// The hours that it has been aged so far
    #[arg(long, value_name = "H", value_parser = within(0.0..=1e7))]
    hours: Option<f64>,
    #[command(flatten)]
    conditions: ConditionArgs,
}

/// How the disc was recorded, and the room that it is read in.
#[derive(Args)]
#[command(next_help_heading = "Labels")]
pub struct ConditionArgs {
    /// The speed at which it was recorded
    #[arg(long, value_name = "N", value_parser = speed)]
    recording_speed: Option<Speed>,
    /// The temperature around the drive, in °C
    #[arg(long, value_name = "T", value_parser = within(-100.0..=200.0), allow_negative_numbers = true)]
    ambient_temp_c: Option<f64>,
    /// The relative humidity around the drive, in per cent
    #[arg(long, value_name = "RH", value_parser = within(0.0..=100.0))]
    ambient_rh_pct: Option<f64>,
}

impl LabelArgs {
    pub fn labels(&self, specimen: Option<&String>) -> Labels {
        let mut labels = self.conditions.labels();
        (labels.specimen, labels.group) = (specimen.cloned(), self.group.clone());
        (labels.temp_c, labels.rh_pct, labels.hours) = (self.temp_c, self.rh_pct, self.hours);
        labels
    }
}

impl ConditionArgs {
    pub fn labels(&self) -> Labels {
        let mut labels = Labels::default();
        labels.recording_speed = self.recording_speed;
        (labels.ambient_temp_c, labels.ambient_rh_pct) = (self.ambient_temp_c, self.ambient_rh_pct);
        labels
    }
}

#[derive(Args)]
pub struct LimitArg {
    /// Judge by this limit in place of the standard's, such as 140 or 9e-4
    #[arg(long, value_name = "FIGURE")]
    pub limit: Option<Limit>,
}

#[derive(Args)]
pub struct ForceArg {
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

impl ForceArg {
    pub fn existing(&self) -> Existing {
        if self.force { Existing::Replace } else { Existing::Keep }
    }
}
