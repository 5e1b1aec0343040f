//! Gathers readings from scans, summaries, logs and tables.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use discgauge_metrics::Metric;
use discgauge_records::{
    Cell, DiscReading, FoundSummary, Row, SkipCause, Summaries, Summary, Table, TableError, name_of,
};
use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use crate::import::{self, Content, ImportOptions, LogFormat, bad_table};
use crate::input::Input;
use crate::{Error, ErrorKind, MeasureOptions};

/// The headings of the figure. Those that name a metric come last.
const FIGURE: [&str; 10] = [
    "max",
    "max_error",
    "max_errors",
    "value",
    "figure",
    "reading",
    "c1_ave_10",
    "pi_sum_8",
    "ber",
    "rser",
];

/// A reading, with what decides its chart and its place there.
#[derive(Clone, Debug, Default)]
pub(super) struct Taken {
    pub reading: DiscReading,
    pub when: Option<Timestamp>,
    /// Model and serial number. New firmware is a change that the control disc should show.
    pub drive: Option<String>,
    pub metric: Option<Metric>,
    pub group: Option<String>,
    pub is_partial: bool,
    /// The location and the speed, which should be the same each time.
    pub method: String,
}

/// The readings of some files in the order given, and what was left out.
#[derive(Default)]
pub(super) struct Readings {
    pub taken: Vec<Taken>,
    pub notes: Vec<String>,
    files: HashSet<PathBuf>,
    /// A scan and a copy of its summary are one reading, which must not narrow the limits.
    scans: HashSet<String>,
}

impl Readings {
    pub fn add(&mut self, path: &Path, import: &ImportOptions) -> Result<(), Error> {
        let bad = |error| Error::new(ErrorKind::BadInput, error);
        if !self.files.insert(path.canonicalize().unwrap_or(path.to_owned())) {
            return Ok(());
        } else if path.is_dir() {
            self.add_summaries(Summaries::read(&[path]).map_err(bad)?);
            return Ok(());
        }
        match import::recognise(path, Input::open(path)?, import)? {
            (Content::Records, source) => {
                let mut summaries = Summaries::default();
                summaries.add(path, source).map_err(bad)?;
                self.add_summaries(summaries);
            }
            (Content::Log(LogFormat::Csv), source) => {
                self.add_table(path, source, import).map_err(bad_table)?;
            }
            (Content::Log(format), source) => {
                let options = MeasureOptions { import: import.clone(), ..Default::default() };
                for measured in import::measure(path, source, format, &options, &mut ())? {
                    self.add_summary(measured.summary, path, 1);
                }
            }
        }
        Ok(())
    }

    fn add_summaries(&mut self, summaries: Summaries) {
        let cut = summaries.skipped.iter().filter(|skipped| skipped.cause != SkipCause::NoScan);
        self.notes.extend(cut.map(ToString::to_string));
        for FoundSummary { summary, file, line, .. } in summaries.found {
            self.add_summary(summary, &file, line);
        }
    }

    fn add_summary(&mut self, summary: Summary, file: &Path, line: u64) {
        let Summary { measurement, provenance, .. } = summary;
        let is_stamped = provenance.tool_version.is_some() && provenance.time.is_some();
        if is_stamped && !self.scans.insert(format!("{provenance:?}{:?}", measurement.maximum)) {
            return;
        }
        let speed = provenance.speed.set.or(provenance.speed.requested);
        let method = [provenance.location.map(|it| it.to_string()), speed.map(|it| it.to_string())];
        let mut reading = DiscReading::default();
        (reading.file, reading.line, reading.max) = (name_of(file), line, measurement.maximum.max);
        (reading.specimen, reading.hours) = (provenance.labels.specimen, provenance.labels.hours);
        reading.time = provenance.time;
        self.taken.push(Taken {
            when: reading.time.as_deref().and_then(instant),
            reading,
            drive: joined([provenance.drive, provenance.serial]),
            metric: Some(measurement.metric),
            group: provenance.labels.group,
            is_partial: !measurement.complete,
            method: joined(method).unwrap_or_default(),
        });
    }

    fn add_table(
        &mut self,
        path: &Path,
        source: impl Read,
        import: &ImportOptions,
    ) -> Result<(), TableError> {
        let file = name_of(path);
        let table = Table::from_reader(&file, source, &import.table().require(&FIGURE))?;
        let figure = table.column(&FIGURE)?;
        let heads = |name: &&str| table.column(&[name]).is_ok_and(|column| column == figure);
        let headed: Option<Metric> = FIGURE.into_iter().find(heads).and_then(|it| it.parse().ok());
        let (specimen, group) =
            (table.column(&["specimen", "disc", "disk"])?, table.column(&["group"])?);
        let (drive, serial) = (table.column(&["drive"])?, table.column(&["serial"])?);
        let (date, time) = (table.column(&["date"])?, table.column(&["time", "timestamp"])?);
        let (hours, metric) = (table.column(&["hours"])?, table.column(&["metric"])?);
        let taken = |row: Row| {
            let text = |column| {
                row.cell(column).filled().map(|cell| cell.text().map(str::to_owned)).transpose()
            };
            let amount = |column| row.cell(column).filled().map(amount).transpose();
            let mut reading = DiscReading::default();
            (reading.file, reading.line) = (file.clone(), row.line());
            (reading.specimen, reading.hours) = (text(specimen)?, amount(hours)?);
            (reading.max, reading.time) = (amount(figure)?, joined([text(date)?, text(time)?]));
            let no_time = "is no certain date. Write it as 2026-03-01 or 2026-03-01 14:30";
            let when = reading.time.as_deref();
            let when = when.map(|it| instant(it).ok_or(row.cell(date.or(time)).error(no_time)));
            let no_metric = "is not c1_ave_10, pi_sum_8, ber or rser. Write one of those";
            let named =
                text(metric)?.map(|it| it.parse().or(Err(row.cell(metric).error(no_metric))));
            Ok(Taken {
                when: when.transpose()?,
                reading,
                drive: joined([text(drive)?, text(serial)?]),
                metric: named.transpose()?.or(headed),
                group: text(group)?,
                ..Taken::default()
            })
        };
        for row in table {
            self.taken.push(row.and_then(taken)?);
        }
        Ok(())
    }
}

fn amount(cell: Cell) -> Result<f64, TableError> {
    let number = Some(cell.number()?).filter(|number| (0.0..=1e12).contains(number));
    number.ok_or_else(|| cell.error("is negative or far too large. Mend it"))
}

fn joined(parts: [Option<String>; 2]) -> Option<String> {
    let words: Vec<_> = parts.iter().flatten().flat_map(|part| part.split_whitespace()).collect();
    (!words.is_empty()).then(|| words.join(" "))
}

/// A time in a form that can be read in only one way. Without a zone it is taken for UTC.
fn instant(text: &str) -> Option<Timestamp> {
    let civil = || {
        let (day, clock) = text.split_once([' ', 'T']).unwrap_or((text, "0:00"));
        let mut dates = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y"].into_iter();
        let date = dates.find_map(|it| Date::strptime(it, day).ok().filter(|d| d.year() > 1900))?;
        let mut clocks = ["%H:%M:%S%.f", "%H:%M"].into_iter();
        let time = clocks.find_map(|form| jiff::civil::Time::strptime(form, clock).ok())?;
        Offset::UTC.to_timestamp(DateTime::from_parts(date, time)).ok()
    };
    text.parse().ok().or_else(civil)
}
