//! A study as it was measured, before any judgment.

use std::fmt::Display;
use std::ops::RangeInclusive;

use discgauge_disc::{Location, Speed};
use discgauge_metrics::Metric;
use discgauge_records::{Source, SummariesError, TableError, quoted};

use crate::Condition;
use crate::records::{Reading, Warning, WarningKind};

/// The times that can be taken for hours of a test.
pub(crate) const HOURS: RangeInclusive<f64> = 1e-3..=1e9;

/// Input or options that make no study. The message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }
}

impl From<TableError> for Error {
    fn from(error: TableError) -> Self {
        Self::new(error)
    }
}

impl From<SummariesError> for Error {
    fn from(error: SummariesError) -> Self {
        Self::new(error)
    }
}

/// What a table says of a specimen's time to failure.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Time {
    /// It failed after these hours.
    Failed(f64),
    /// It had not failed after these hours.
    Censored(f64),
    /// Its time is missing, and shorter than the others of its group.
    Early,
    /// Its time is missing, and longer than the others of its group.
    Late,
}

/// The specimens of an ageing test, in their stress groups.
#[derive(Clone, Debug, Default)]
pub struct Study {
    pub(crate) cells: Vec<Cell>,
    /// The metric and its limit, unless all times come from tables.
    pub(crate) criterion: Option<(Metric, f64)>,
    pub(crate) circumstances: Circumstances,
    pub(crate) warnings: Vec<Warning>,
}

impl Study {
    /// Adds a group of specimens with known `times`, and names them `name`-1, `name`-2 and so on.
    pub fn add_group(
        &mut self,
        name: &str,
        stress: Condition,
        times: &[Time],
    ) -> Result<(), Error> {
        let fail = |why: &str| Error::new(format_args!("group {}: {why}", quoted(name)));
        let stress = stress.checked().map_err(|why| fail(&why))?;
        let disc = |(index, &time): (usize, &Time)| match time {
            Time::Failed(hours) | Time::Censored(hours) if !HOURS.contains(&hours) => {
                Err(fail(&format!("{hours} is no time of a test. Give hours above 0")))
            }
            _ => Ok(Disc { name: format!("{name}-{}", index + 1), evidence: Evidence::Time(time) }),
        };
        let discs = times.iter().enumerate().map(disc).collect::<Result<_, _>>()?;
        self.cells.push(Cell { name: name.to_owned(), stress, discs });
        Ok(())
    }

    /// What was left out in reading, or may bend the result. An analysis repeats these.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// What the scans say of how the study was run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Circumstances {
    pub locations: Vec<Location>,
    pub recording_speeds: Vec<Speed>,
    pub drives: Vec<String>,
    pub sources: Vec<Source>,
    pub has_control: bool,
    /// The temperature and humidity around the drive, for each scan that gives either.
    pub ambients: Vec<[Option<f64>; 2]>,
}

/// A stress group.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub name: String,
    pub stress: Condition,
    pub discs: Vec<Disc>,
}

impl Cell {
    pub fn histories(&self) -> impl Iterator<Item = (&str, &History)> + Clone {
        self.discs.iter().filter_map(|disc| match &disc.evidence {
            Evidence::History(history) => Some((disc.name.as_str(), history)),
            Evidence::Time(_) => None,
        })
    }

    /// The hours of the last reading.
    pub fn test_h(&self) -> Option<f64> {
        self.histories().filter_map(|(_, history)| history.last_h()).reduce(f64::max)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Disc {
    pub name: String,
    pub evidence: Evidence,
}

#[derive(Clone, Debug)]
pub(crate) enum Evidence {
    Time(Time),
    History(History),
}

/// The scans of one specimen.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    /// The valid readings by time, for each layer or for the whole disc.
    pub layers: Vec<(Option<usize>, Vec<Reading>)>,
    /// The hours of the first scan after those that failed without giving a reading.
    pub broken_h: Option<f64>,
}

impl History {
    pub fn readings(&self) -> impl Iterator<Item = Reading> + Clone {
        self.layers.iter().flat_map(|(_, readings)| readings).copied()
    }

    pub fn last_h(&self) -> Option<f64> {
        self.readings().map(|reading| reading.hours).reduce(f64::max)
    }
}

impl Warning {
    pub(crate) fn new(code: WarningKind, message: impl Display) -> Self {
        Self { code, message: message.to_string() }
    }
}

/// The first few of `names`, and how many more there are.
pub(crate) fn some_of(names: impl IntoIterator<Item = impl Display>) -> String {
    let mut names = names.into_iter();
    let first: Vec<_> = names.by_ref().take(5).map(|name| name.to_string()).collect();
    match names.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

/// The different ones among `values`, in their order.
pub(crate) fn distinct<T: PartialEq>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for value in values {
        if !seen.contains(&value) {
            seen.push(value);
        }
    }
    seen
}
