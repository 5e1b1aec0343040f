//! The stress plans of the standards, and their calendars.

mod calendar;
mod tables;

use std::fmt;
use std::io::{self, Write};

pub use calendar::{Action, Laboratory, Record, Schedule, ScheduledGroup, Step};
use discgauge_records::{CONTROL_GROUP, CsvWriter, Field};
use strum::{EnumString, VariantNames};

use crate::{Condition, Error, Model, Standard};

/// How much time and labour an ECMA-396 plan takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum Rigour {
    /// Fewer groups and shorter times. The other two standards have only one plan, which is this.
    #[default]
    Basic,
    /// One more group and longer times, for higher confidence.
    Rigorous,
}

/// One table of stress conditions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// Its standard.
    pub standard: Standard,
    /// The model that it is made for.
    pub model: Model,
    /// Basic or Rigorous.
    pub rigour: Rigour,
    /// Whether it stays at or below 80 °C, for discs that 85 °C destroys (ECMA-396 Annex D).
    pub alternative: bool,
    /// Its number in the standard, such as "Table D.2".
    pub table: &'static str,
    /// Its groups.
    pub groups: &'static [PlannedGroup],
}

/// One row of a [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlannedGroup {
    /// Its name.
    pub name: &'static str,
    /// Its stress.
    pub stress: Condition,
    /// The fewest specimens.
    pub specimens: usize,
    /// The longest incubation between two scans.
    pub interval_h: f64,
    /// The shortest total incubation.
    pub total_h: f64,
    /// The shortest equilibration after each incubation.
    pub equilibration_h: f64,
}

impl Plan {
    /// The plans of all three standards.
    pub const ALL: &[Self] = &tables::PLANS;

    /// The plan of this description, or why its standard has none.
    pub fn find(
        standard: Standard,
        model: Model,
        rigour: Rigour,
        alternative: bool,
    ) -> Result<&'static Self, Error> {
        let wanted = (standard, model, rigour, alternative);
        let found =
            Self::ALL.iter().find(|p| (p.standard, p.model, p.rigour, p.alternative) == wanted);
        found.ok_or_else(|| {
            let lacking = match (rigour, alternative) {
                (Rigour::Rigorous, _) => "Rigorous",
                (_, true) => "alternative",
                _ => "Arrhenius",
            };
            Error::new(format_args!("{standard} has no {lacking} plan. ECMA-396 has one"))
        })
    }

    /// Its group at `stress`, within a chamber's tolerance.
    pub(crate) fn group_at(&self, stress: Condition) -> Option<&'static PlannedGroup> {
        self.groups.iter().find(|group| stress.is_near(group.stress))
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { standard, rigour, table, .. } = self;
        match standard {
            Standard::Ecma396 if self.alternative => write!(f, "Alternative {rigour:?} ({table})"),
            Standard::Ecma396 => write!(f, "{rigour:?} ({table})"),
            _ => f.write_str(table),
        }
    }
}

impl Schedule {
    /// Writes the specimen table as CSV: a row for each specimen, and one for the control disc.
    pub fn write_specimens(&self, to: impl Write) -> io::Result<()> {
        let mut csv = CsvWriter::new(to);
        csv.row(["specimen", "group", "temp_c", "rh_pct", "interval_h", "total_h"])?;
        for group in &self.groups {
            // Group 1's first disc must not read as 101, nor as a date to a spreadsheet.
            let is_letter = group.group.chars().all(char::is_alphabetic);
            let stem = if is_letter { group.group.clone() } else { format!("G{}-", group.group) };
            let numbers =
                [group.stress.temp_c, group.stress.rh_pct, group.interval_h, group.total_h];
            for index in 1..=group.specimens {
                let names = [&format!("{stem}{index:02}"), &group.group].map(|n| n.as_str().into());
                csv.row(names.into_iter().chain(numbers.map(Field::from)))?;
            }
        }
        csv.row([CONTROL_GROUP, CONTROL_GROUP, "", "", "", ""])?;
        csv.flush()
    }
}
