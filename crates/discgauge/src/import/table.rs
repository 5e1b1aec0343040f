//! A table of counters with named columns.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::Path;

use discgauge_disc::{Extent, Kind, Lba, Medium};
use discgauge_metrics::{Assumption, Counters, Gap, GapCause, Metric, Reason, Sample};
use discgauge_records::{Cell, Column, Row, Table, TableError, name_of, quoted};
use strum::IntoEnumIterator;

use super::log::{Facts, Sink, beyond_any_disc};
use super::recognise::NOT_RECOGNISED;
use super::{ImportOptions, LogFormat, bad_table};
use crate::input::bad_input;
use crate::{Error, ErrorKind, MeasureOptions, Measured, Observer};

/// Each column by its own name first, and then by the other headings that it goes by.
type Names = &'static [&'static [&'static str]];

const POSITIONS: Names = &[
    &["first_lba", "lba", "start_lba", "address", "sector"],
    &["end_lba"],
    &["block", "ecc_block", "ldc_block", "cluster"],
    &["second"],
];
/// The columns that a figure can be made from.
const FIGURES: Names = &[&["errors"], &["c1", "bler"], &["pie", "pi", "pi_errors"], &["ldc"]];
const OTHER_COUNTERS: Names = &[
    &["e11"],
    &["e21"],
    &["e31"],
    &["e12"],
    &["e22"],
    &["e32", "cu"],
    &["c2"],
    &["pif", "pi_failures"],
    &["poe"],
    &["pof"],
    &["bis"],
    &["uncorrectable", "uncr"],
];
const DETAILS: Names = &[
    &["sectors"],
    &["errors_lower"],
    &["errors_upper"],
    &["burst_bytes"],
    &["pi_rows"],
    &["unreadable"],
    &["at_ceiling"],
    &["medium"],
    &["specimen"],
    &["reasons"],
];
/// The rows in which the step between addresses is looked for.
const HEAD_ROWS: usize = 1000;

/// The columns that a table of counters can have.
fn column_names() -> impl Iterator<Item = &'static str> {
    [POSITIONS, FIGURES, OTHER_COUNTERS, DETAILS].concat().into_iter().map(|names| names[0])
}

/// The user's heading for a column, or else its usual ones.
fn headings<'a>(names: &[&'a str], options: &'a ImportOptions) -> Vec<&'a str> {
    let chosen = options.columns.iter().rfind(|(name, _)| name.eq_ignore_ascii_case(names[0]));
    let is_free = |usual: &&str| !options.columns.iter().any(|c| c.1.eq_ignore_ascii_case(usual));
    match chosen {
        Some((_, heading)) => vec![heading],
        None => names.iter().copied().filter(is_free).collect(),
    }
}

/// The columns that a table has, under their own names.
struct Columns(Vec<(&'static str, Column)>);

impl Columns {
    fn find(table: &Table, names: Names, options: &ImportOptions) -> Result<Self, TableError> {
        let column = |names: &&[&'static str]| {
            let column = table.column(&headings(names, options)).transpose()?;
            Some(column.map(|column| (names[0], column)))
        };
        names.iter().filter_map(column).collect::<Result<_, _>>().map(Self)
    }

    fn get(&self, name: &str) -> Option<Column> {
        self.0.iter().find(|(own, _)| *own == name).map(|&(_, column)| column)
    }
}

/// How rows become samples.
struct Layout {
    kind: Kind,
    position: Option<(&'static str, Column)>,
    errors: Option<Column>,
    counters: Columns,
    details: Columns,
    /// The sectors of a row that does not tell its own.
    interval: u32,
}

fn optional(row: &Row, column: Option<Column>) -> Result<Option<u32>, TableError> {
    row.cell(column).filled().map(|cell| cell.count()).transpose()
}

impl Layout {
    /// The address in the row's position column.
    fn address(&self, row: &Row) -> Result<Option<Lba>, TableError> {
        let Some((name, column)) = self.position else { return Ok(None) };
        let unit = if name.ends_with("lba") { 1 } else { self.kind.block_sectors() };
        let address = Lba(row.cell(column).count()?.saturating_mul(unit));
        if address > beyond_any_disc(self.kind) {
            let kind = self.kind;
            return Err(row.cell(column).error(format_args!(
                "lies beyond any {kind}. Check --medium, and what the column counts"
            )));
        }
        Ok(Some(address))
    }

    fn extent(&self, row: &Row, next: Lba) -> Result<Extent, TableError> {
        let sectors = self.details.get("sectors").map(|column| row.cell(column).count());
        let sectors = sectors.transpose()?.unwrap_or(self.interval);
        let extent = match (self.address(row)?, self.position) {
            (Some(end), Some(("end_lba", _))) => Extent::between(end.back(sectors), end),
            (address, _) => Extent::new(address.unwrap_or(next), sectors),
        };
        if extent.end() > beyond_any_disc(self.kind) {
            return Err(row.error(format_args!("it ends beyond any {}. Mend it", self.kind)));
        }
        Ok(extent)
    }

    fn sample(&self, metric: Metric, row: &Row, extent: Extent) -> Result<Sample, TableError> {
        let counter = |&(name, column): &(&'static str, Column)| {
            optional(row, Some(column)).map(|count| Some((name, count?))).transpose()
        };
        let counters: Counters =
            self.counters.0.iter().filter_map(counter).collect::<Result<_, _>>()?;
        let detail = |name| optional(row, self.details.get(name));
        let flag = |name| row.cell(self.details.get(name)).filled().map_or(Ok(false), |c| c.flag());
        let mut sample = Sample::from_counters(metric, extent, counters);
        if self.errors.is_some() {
            sample = Sample::uncounted(extent).with_counters(sample.counters);
            sample.errors = optional(row, self.errors)?;
            (sample.errors_lower, sample.errors_upper) =
                (detail("errors_lower")?, detail("errors_upper")?);
            sample.pi_rows = detail("pi_rows")?.filter(|_| metric == Metric::Ber);
        }
        sample.burst_bytes = detail("burst_bytes")?;
        sample.unreadable = flag("unreadable")?;
        sample.at_ceiling |= flag("at_ceiling")?;
        Ok(sample)
    }

    /// What kept the measurement that the table was made from from passing.
    fn reasons(&self, row: &Row) -> Result<Vec<Reason>, TableError> {
        let names = row.cell(self.details.get("reasons")).filled().map(Cell::text).transpose()?;
        let reason = |name| Reason::iter().find(|it| it.name() == name).unwrap_or(Reason::Other);
        Ok(names.unwrap_or_default().split_whitespace().map(reason).collect())
    }

    /// Rows a block apart count a block each. Over a longer step, they may count any part of it.
    fn check_step(&self, path: &Path, head: &[Row]) -> Result<(), Error> {
        let addresses = head.iter().filter_map(|row| self.address(row).transpose());
        let addresses: Vec<_> = addresses.collect::<Result<_, _>>().map_err(bad_table)?;
        let steps = addresses.windows(2).map(|pair| pair[1].0.abs_diff(pair[0].0));
        let found = match steps.filter(|&step| step > 0).min() {
            Some(step) if step == self.interval => return Ok(()),
            Some(step) => format!("its rows are {step} sectors apart, which is not one block"),
            None if self.position.is_some() => "it has only one address".to_owned(),
            None => "it has no column of addresses".to_owned(),
        };
        let remedy = "Say how many sectors a row counts with --interval, or add a column `sectors`";
        Err(bad_input(path, format_args!("{found}. {remedy}")))
    }
}

pub(super) fn open<'a>(
    path: &Path,
    source: impl Read + 'a,
    options: &ImportOptions,
) -> Result<Table<'a>, Error> {
    let figures: Vec<_> = FIGURES.iter().flat_map(|names| headings(names, options)).collect();
    let mut required = options.table().require(&figures);
    for (name, heading) in &options.columns {
        if !column_names().any(|known| known.eq_ignore_ascii_case(name)) {
            let (name, known) = (quoted(name), Vec::from_iter(column_names()).join(", "));
            let message = format!("there is no column {name}. Give --column one of {known}");
            return Err(Error::new(ErrorKind::BadArgument, message));
        }
        required = required.require(&[heading]);
    }
    Table::from_reader(&name_of(path), source, &required).map_err(|error| {
        if error.is_no_header() && options.format.is_none() && options.columns.is_empty() {
            let table = "if it is a table, name its counter, as in --column 'pie=PI errors'";
            return bad_input(path, format_args!("{NOT_RECOGNISED}; {table}"));
        }
        bad_table(error)
    })
}

/// The kind of disc that has these counters.
fn kind_of(figures: &Columns) -> Option<Kind> {
    let kinds = [Kind::Cd, Kind::Dvd, Kind::Bd].into_iter();
    let mut found = kinds.filter(|&kind| figures.get(Metric::of(kind).counter()).is_some());
    found.next().filter(|_| found.next().is_none())
}

pub(super) fn measure(
    path: &Path,
    source: impl Read,
    options: &MeasureOptions,
    observer: &mut dyn Observer,
) -> Result<Measured, Error> {
    let mut table = open(path, source, &options.import)?;
    let find = |names| Columns::find(&table, names, &options.import).map_err(bad_table);
    let (positions, figures) = (find(POSITIONS)?, find(FIGURES)?);
    let (mut counters, details) = (find(OTHER_COUNTERS)?, find(DETAILS)?);
    let head = table.by_ref().take(HEAD_ROWS).collect::<Result<Vec<_>, _>>().map_err(bad_table)?;
    let Some(first) = head.first() else {
        return Err(bad_input(path, "it has no rows. Check that it was saved whole"));
    };
    let text = |name| first.cell(details.get(name)).filled().map(|cell| cell.text()).transpose();
    let mut facts = Facts {
        medium: text("medium").map_err(bad_table)?.and_then(|name| name.parse().ok()),
        specimen: text("specimen").map_err(bad_table)?.map(str::to_owned),
        ..Facts::default()
    };
    let kind = options.medium.or(facts.medium).map(Medium::kind).or(kind_of(&figures));
    let unknown = "its columns do not tell the kind of disc. Give --medium, such as cd, dvd or bd";
    let kind = kind.ok_or_else(|| bad_input(path, unknown))?;
    let (errors, counter) = (figures.get("errors"), Metric::of(kind).counter());
    match figures.get(counter) {
        Some(column) => counters.0.insert(0, (counter, column)),
        None if errors.is_some() => {}
        None => {
            let message = format!("it has no column `{counter}` for a {kind}. Check --medium");
            return Err(bad_input(path, message));
        }
    }
    let stated = options.import.interval.map(u32::from);
    let interval = stated.unwrap_or(kind.block_sectors());
    let position = positions.0.first().copied();
    let layout = Layout { kind, position, errors, counters, details, interval };
    if layout.details.get("sectors").is_none() {
        if stated.is_none() {
            layout.check_step(path, &head)?;
        }
        let place = match position {
            Some(("end_lba", _)) => "up to its address",
            Some(_) => "from its address on",
            None => "after those of the row before",
        };
        let text = format!("Each row counts {interval} sectors {place}.");
        facts.assumptions.push(Assumption { code: "row_interval".into(), text: text.into() });
    }

    // The last address tells how many layers the disc has, so the rows are held.
    let metric = Metric::of(kind);
    let (mut samples, mut reasons, mut next) = (Vec::new(), BTreeSet::new(), options.first_lba);
    for row in head.into_iter().map(Ok).chain(table) {
        let read = row.and_then(|row| {
            let extent = layout.extent(&row, next)?;
            next = extent.end();
            reasons.extend(layout.reasons(&row)?);
            Ok((row.line(), layout.sample(metric, &row, extent)?))
        });
        samples.push(read.map_err(bad_table)?);
    }
    let mut sink = Sink::new(facts.header(path, LogFormat::Csv, (kind, next), options)?, observer);
    for (line, sample) in samples {
        let entered = if sample.errors.is_none() {
            let mut gap = Gap::new(sample.extent, GapCause::Skipped);
            gap.readable = sample.unreadable.then_some(false);
            sink.gap(gap)
        } else {
            sink.sample(sample)
        };
        entered.map_err(|error| {
            let remedy = "Sort the rows by address, with one scan in a table, or mend that row";
            bad_input(path, format_args!("line {line}: {error}. {remedy}"))
        })?;
    }
    reasons.into_iter().for_each(|reason| sink.pipeline.carry_over(reason));
    sink.finish()
}
