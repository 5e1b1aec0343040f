//! The specimen table, and the readings that it makes due.

use std::collections::HashMap;
use std::path::Path;

use discgauge::disc::Speed;
use discgauge::records::Labels;
use discgauge::{Error, ErrorKind};
use discgauge_records::{CONTROL_GROUP, Cell, Table, TableError, TableOptions};

use crate::names::harmless;

/// ECMA-396 7.4.3 wants five readings of it for a baseline.
const BASELINE_READINGS: u32 = 5;
/// Far more than any study has.
const MOST_SPECIMENS: usize = 100_000;
/// Leaves room in a file name of 255 bytes for the hours and the drive.
const LONGEST_NAME: usize = 120;

/// The point in the study that the discs have reached.
#[derive(Clone, Copy)]
pub enum Stage {
    /// Each has had this many of its own sub-intervals.
    Round(u32),
    /// Each has been aged this long.
    Hours(f64),
}

/// One reading that is to be taken.
#[derive(Clone)]
pub struct Due {
    pub specimen: String,
    pub labels: Labels,
    /// Its file's name, without the ending.
    pub name: String,
    /// The only drive that may take it, if it is of the control disc.
    pub drive: Option<String>,
}

struct Specimen {
    name: String,
    labels: Labels,
    interval_h: Option<f64>,
    total_h: Option<f64>,
}

impl Specimen {
    fn group(&self) -> &str {
        self.labels.group.as_deref().unwrap_or_default()
    }

    fn is_control(&self) -> bool {
        self.group() == CONTROL_GROUP
    }

    fn due(&self, hours: Option<f64>, when: &str, drive: Option<&String>) -> Due {
        let mut labels = self.labels.clone();
        labels.hours = hours;
        let name = format!("{}-{when}", harmless(&self.name));
        Due { specimen: self.name.clone(), labels, name, drive: drive.cloned() }
    }
}

pub struct Roster {
    file: String,
    specimens: Vec<Specimen>,
}

impl Roster {
    pub fn read(path: &Path, options: TableOptions) -> Result<Self, Error> {
        let specimens =
            specimens(path, options).map_err(|error| Error::new(ErrorKind::BadInput, error))?;
        Ok(Self { file: path.display().to_string(), specimens })
    }

    /// The readings of `groups`, or of all, at `stage`. Those of the control disc come last.
    pub fn due(
        &self,
        stage: Stage,
        groups: &[String],
        drives: &[String],
    ) -> Result<Vec<Due>, Error> {
        let bad = |why: String| Error::about(ErrorKind::BadInput, &self.file, why);
        let is_in =
            |specimen: &Specimen, group: &String| specimen.group().eq_ignore_ascii_case(group);
        if let Some(group) = groups.iter().find(|g| !self.specimens.iter().any(|s| is_in(s, g))) {
            return Err(bad(format!("no specimen is in the group {group}. Check --group")));
        }
        let mut due = Vec::new();
        for specimen in self.specimens.iter().filter(|specimen| !specimen.is_control()) {
            if !groups.is_empty() && !groups.iter().any(|group| is_in(specimen, group)) {
                continue;
            }
            let hours = match (stage, specimen.interval_h) {
                (Stage::Round(0), _) => 0.0,
                (Stage::Round(round), Some(interval)) => rounded(f64::from(round) * interval),
                (Stage::Round(_), None) => {
                    let why = "has no interval_h to count rounds in. Add it, or give --hours";
                    return Err(bad(format!("{} {why}", specimen.name)));
                }
                // Hours that are not a group's own would mislabel it, unless the user names it.
                (Stage::Hours(hours), Some(interval))
                    if groups.is_empty()
                        && rounded((hours / interval).round() * interval) != hours =>
                {
                    continue;
                }
                (Stage::Hours(hours), _) => hours,
            };
            if !groups.is_empty() || specimen.total_h.is_none_or(|total| hours <= total) {
                due.push(specimen.due(Some(hours), &format!("{hours}h"), None));
            }
        }
        if due.is_empty() && !groups.iter().any(|group| group.eq_ignore_ascii_case(CONTROL_GROUP)) {
            let why = "no specimen is due then, by its interval_h and total_h. To scan a group off its plan, name it with --group";
            return Err(bad(why.to_owned()));
        }
        due.extend(self.control_readings(stage, groups, drives));
        Ok(due)
    }

    fn control_readings(&self, stage: Stage, groups: &[String], drives: &[String]) -> Vec<Due> {
        let (hours, when) = match stage {
            Stage::Round(0) | Stage::Hours(0.0) => (Some(0.0), None),
            Stage::Round(round) => (None, Some(format!("round{round}"))),
            Stage::Hours(hours) => (Some(hours), Some(format!("{hours}h"))),
        };
        let readings = if when.is_none() { BASELINE_READINGS } else { 1 };
        // Groups reach the same hours on different days, and each day needs its own reading.
        let with: String =
            groups.iter().map(|group| format!("-with-{}", harmless(group))).collect();
        let mut due = Vec::new();
        for specimen in self.specimens.iter().filter(|specimen| specimen.is_control()) {
            for (drive, n) in drives.iter().flat_map(|d| (1..=readings).map(move |n| (d, n))) {
                let when =
                    when.as_ref().map_or(format!("baseline{n}"), |when| format!("{when}{with}"));
                let when = format!("{when}-{}", drive_in_names(drive));
                due.push(specimen.due(hours, &when, Some(drive)));
            }
        }
        due
    }
}

/// A drive by its model, its firmware, and its serial number or else its device.
pub fn drive_name(parts: [Option<String>; 3]) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// A drive's name as part of a file's.
pub fn drive_in_names(drive: &str) -> String {
    harmless(&drive.split_whitespace().collect::<Vec<_>>().join("_"))
}

/// Hours to four decimals, so that three times 0.1 is 0.3.
fn rounded(hours: f64) -> f64 {
    (hours * 1e4).round() / 1e4
}

fn specimens(path: &Path, options: TableOptions) -> Result<Vec<Specimen>, TableError> {
    const NAMES: [&str; 3] = ["specimen", "specimen_id", "disc"];
    let mut table = Table::read(path, &options.require(&NAMES))?;
    let name = table.column(&NAMES)?;
    let [group, temp_c, rh_pct, interval_h, total_h, speed] =
        ["group", "temp_c", "rh_pct", "interval_h", "total_h", "recording_speed"]
            .map(|name| table.column(&[name]));
    let (group, temp_c, rh_pct) = (group?, temp_c?, rh_pct?);
    let (interval_h, total_h, speed) = (interval_h?, total_h?, speed?);

    let (mut specimens, mut lines) = (Vec::new(), HashMap::new());
    for row in table.by_ref() {
        let row = row?;
        let name = row.cell(name);
        // Some file systems do not tell letter case apart.
        if let Some(line) = lines.insert(name.text()?.to_lowercase(), row.line()) {
            return Err(
                name.error(format_args!("is in line {line} too. Give each disc its own name"))
            );
        } else if harmless(name.text()?).len() > LONGEST_NAME {
            return Err(name.error("is too long for a file name. Shorten it"));
        } else if lines.len() > MOST_SPECIMENS {
            return Err(row.error(format_args!(
                "there are over {MOST_SPECIMENS} specimens. Split the table"
            )));
        }
        let mut labels = Labels::default();
        labels.specimen = Some(name.text()?.to_owned());
        let group = row.cell(group).filled().map(Cell::text).transpose()?;
        let is_control = group.unwrap_or(name.text()?).eq_ignore_ascii_case(CONTROL_GROUP);
        labels.group = if is_control { Some(CONTROL_GROUP) } else { group }.map(str::to_owned);
        labels.temp_c = number(row.cell(temp_c), -100.0, 200.0)?;
        labels.rh_pct = number(row.cell(rh_pct), 0.0, 100.0)?;
        labels.recording_speed = number(row.cell(speed), 0.1, 100.0)?.map(Speed);
        specimens.push(Specimen {
            name: name.text()?.to_owned(),
            labels,
            interval_h: number(row.cell(interval_h), 0.001, 1e7)?,
            total_h: number(row.cell(total_h), 0.0, 1e7)?,
        });
    }
    if specimens.is_empty() {
        return Err(table.error("it lists no specimen. Add a row for each disc"));
    }
    Ok(specimens)
}

fn number(cell: Cell<'_>, least: f64, most: f64) -> Result<Option<f64>, TableError> {
    match cell.filled().map(Cell::number).transpose()? {
        Some(number) if !(least..=most).contains(&number) => {
            Err(cell.error(format_args!("is not between {least} and {most}. Check its unit")))
        }
        number => Ok(number),
    }
}
