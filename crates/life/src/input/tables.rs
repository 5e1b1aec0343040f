//! Tables of readings, and of times to failure.

use std::path::Path;
use std::rc::Rc;

use discgauge_disc::Speed;
use discgauge_metrics::{Limit, Metric};
use discgauge_records::{CONTROL_GROUP, Cell, Column, Row, Table, TableError, TableOptions};

use super::scans::note;
use super::{Content, Entry, Figure, Gathered, Origin, ReadOptions, Scan};
use crate::records::WarningKind;
use crate::study::HOURS;
use crate::{Condition, Error, Time};

const SPECIMEN: [&str; 4] = ["specimen", "disc", "disk", "sample"];
const TEMPERATURE: [&str; 4] = ["temp_c", "temperature_c", "temp", "temperature"];
const HUMIDITY: [&str; 4] = ["rh_pct", "humidity_pct", "rh", "humidity"];
const FAILURE: [&str; 3] = ["hours_to_failure", "time_to_failure_h", "ttf_h"];
const ELAPSED: [&str; 2] = ["hours", "time_h"];

/// The columns of readings. A CD's BLER over 10 s is its C1 Ave 10.
const FIGURES: [(Metric, &[&str]); 4] = [
    (Metric::C1Ave10, &["max_c1_ave_10", "c1_ave_10", "max_bler", "bler"]),
    (Metric::PiSum8, &["max_pi_sum_8", "pi_sum_8"]),
    (Metric::Ber, &["max_ber", "ber"]),
    (Metric::Rser, &["max_rser", "rser"]),
];

pub(super) fn required(options: TableOptions) -> TableOptions {
    options
        .require(&TEMPERATURE)
        .require(&HUMIDITY)
        .require(&[FAILURE[0], ELAPSED[0], FAILURE[1], FAILURE[2], ELAPSED[1]])
}

/// Whether a file that was met in a folder is a damaged table, and not something else.
pub(super) fn is_ours(file: &Path, error: &TableError) -> bool {
    let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
    !error.is_no_header() && ["csv", "tsv", "xlsx"].iter().any(|known| extension == *known)
}

impl Gathered {
    pub(super) fn add_table(
        &mut self,
        name: &str,
        table: Table<'_>,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        let (specimen, group) = (table.column(&SPECIMEN)?, table.column(&["group"])?);
        let (temp_c, rh_pct) = (table.column(&TEMPERATURE)?, table.column(&HUMIDITY)?);
        let kind = Kind::of(&table, options)?;
        if specimen.is_none() && matches!(kind, Kind::Readings(_)) {
            let why = "readings need a column specimen, to tell the discs apart. Add it";
            return Err(table.error(why).into());
        }
        let file: Rc<str> = name.into();
        for row in table {
            let row = row?;
            let group = row.cell(group).filled().map(Cell::text).transpose()?;
            if group.is_some_and(|group| group.eq_ignore_ascii_case(CONTROL_GROUP)) {
                self.circumstances.has_control = true;
                continue;
            }
            let origin = Origin { file: Rc::clone(&file), line: row.line() };
            let specimen = match specimen {
                Some(column) => row.cell(column).text()?.to_owned(),
                None => origin.to_string(),
            };
            let stress = Condition::new(row.cell(temp_c).number()?, row.cell(rh_pct).number()?);
            let Condition { temp_c, rh_pct } = stress.checked().map_err(|why| row.error(why))?;
            let content = match &kind {
                Kind::Times(columns) => Content::Time(columns.time(&row)?),
                Kind::Readings(columns) => {
                    let scan = columns.scan(&row, options)?;
                    if scan.figure == Figure::Invalid {
                        let hours = scan.hours;
                        self.warn(
                            WarningKind::InvalidScan,
                            format_args!("{origin}: {specimen} at {hours} h is no part of its trend, because its reading is empty or incomplete"),
                        );
                    }
                    note(&mut self.circumstances.drives, scan.drive.clone());
                    Content::Scan(scan.into())
                }
            };
            let (group, temp_c, rh_pct) = (group.map(str::to_owned), Some(temp_c), Some(rh_pct));
            self.entries.push(Entry { origin, specimen, group, temp_c, rh_pct, content });
        }
        Ok(())
    }
}

enum Kind {
    Times(TimeColumns),
    Readings(ReadingColumns),
}

impl Kind {
    fn of(table: &Table<'_>, options: &ReadOptions) -> Result<Self, TableError> {
        let Some(hours) = table.column(&FAILURE)? else {
            return ReadingColumns::of(table, options).map(Self::Readings);
        };
        // Censored times that were taken for failures would give a wrong answer without a word.
        if table.column(&["failed", "event", "status", "censor", "censoring"])?.is_some()
            && table.column(&["censored"])?.is_none()
        {
            return Err(table.error(
                "a column seems to say which discs failed. Replace it by one called censored, \
                 with true for those that had not, or remove it",
            ));
        }
        let (censored, missing) = (table.column(&["censored"])?, table.column(&["missing"])?);
        Ok(Self::Times(TimeColumns { hours, censored, missing }))
    }
}

struct TimeColumns {
    hours: Column,
    censored: Option<Column>,
    missing: Option<Column>,
}

impl TimeColumns {
    fn time(&self, row: &Row) -> Result<Time, TableError> {
        if let Some(side) = row.cell(self.missing).filled() {
            return match side.text()?.to_lowercase().as_str() {
                "early" => Ok(Time::Early),
                "late" => Ok(Time::Late),
                _ => Err(side.error("is neither early nor late. Write one of those, or nothing")),
            };
        }
        let censored = row.cell(self.censored).filled().map(Cell::flag).transpose()? == Some(true);
        let cell = row.cell(self.hours);
        match cell.filled().map(Cell::number).transpose()? {
            None if censored => Ok(Time::Late),
            None => Err(cell
                .error("is empty. Fill it in, or write early or late in a column called missing")),
            Some(hours) if !HOURS.contains(&hours) => {
                Err(cell.error("is no time of a test. Write hours above 0"))
            }
            Some(hours) => Ok(if censored { Time::Censored(hours) } else { Time::Failed(hours) }),
        }
    }
}

struct ReadingColumns {
    hours: Option<Column>,
    figure: Column,
    /// The metric that the name of `figure` gives.
    named: Option<Metric>,
    metric: Option<Column>,
    limit: Option<Column>,
    layer: Option<Column>,
    complete: Option<Column>,
    drive: Option<Column>,
    speed: Option<Column>,
}

impl ReadingColumns {
    fn of(table: &Table<'_>, options: &ReadOptions) -> Result<Self, TableError> {
        let mut figures = Vec::new();
        for (metric, names) in FIGURES {
            figures.extend(table.column(names)?.map(|column| (column, Some(metric))));
        }
        if figures.len() > 1 {
            figures.retain(|&(_, metric)| metric == options.metric);
            if figures.is_empty() {
                return Err(
                    table.error("it has columns of several metrics. Choose one with --metric")
                );
            }
        }
        let metric = table.column(&["metric"])?;
        let is_known = metric.is_some() || options.metric.is_some();
        let plain = table.column(&["max", "reading", "value"])?.filter(|_| is_known);
        let (figure, named) =
            figures.pop().or(plain.map(|column| (column, None))).ok_or_else(|| {
                table.error(
                "no column has readings of a known metric. Call it max_pi_sum_8, max_c1_ave_10, \
                 max_ber or max_rser, or call it max and give --metric",
            )
            })?;
        Ok(Self {
            hours: table.column(&ELAPSED)?,
            figure,
            named,
            metric,
            limit: table.column(&["limit"])?,
            layer: table.column(&["layer"])?,
            complete: table.column(&["complete"])?,
            drive: table.column(&["drive"])?,
            speed: table.column(&["speed"])?,
        })
    }

    fn scan(&self, row: &Row, options: &ReadOptions) -> Result<Scan, TableError> {
        let given = |column| row.cell(column).filled();
        let metric = match (self.named, given(self.metric), options.metric) {
            (Some(metric), ..) | (None, None, Some(metric)) => metric,
            _ => {
                let cell = row.cell(self.metric);
                cell.text()?
                    .parse()
                    .map_err(|_| cell.error("is not c1_ave_10, pi_sum_8, ber or rser"))?
            }
        };
        let limit = match given(self.limit) {
            Some(cell) => Limit::try_from(cell.number()?)
                .map_err(|error| cell.error(format_args!("is no limit: {error}")))?,
            None => metric.limit(),
        };
        let complete = given(self.complete).map(Cell::flag).transpose()? != Some(false);
        let figure = given(Some(self.figure)).map(amount).transpose()?.filter(|_| complete);
        if matches!(metric, Metric::Ber | Metric::Rser) && figure > Some(1.0) {
            return Err(row.cell(self.figure).error("is no share of bytes. Write it as in 2.5e-4"));
        }
        let speed = given(self.speed).map(Cell::text).transpose()?;
        let speed =
            speed.and_then(|text| text.trim_end_matches(['x', 'X']).replace(',', ".").parse().ok());
        Ok(Scan {
            hours: amount(row.cell(self.hours))?,
            metric,
            limit: limit.value(),
            layer: given(self.layer).map(Cell::count).transpose()?.map(|layer| layer as usize),
            figure: figure.map_or(Figure::Invalid, Figure::Valid),
            by_layer: Vec::new(),
            time: None,
            drive: given(self.drive).map(Cell::text).transpose()?.map(str::to_owned),
            speed: speed.filter(|speed: &f64| speed.is_finite()).map(Speed),
            location: None,
            fingerprint: None,
        })
    }
}

fn amount(cell: Cell<'_>) -> Result<f64, TableError> {
    let number = Some(cell.number()?).filter(|number| (0.0..=*HOURS.end()).contains(number));
    number.ok_or_else(|| cell.error("is negative or absurd. Correct it"))
}
