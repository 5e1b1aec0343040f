//! A measurement as a table, a row for each sample, which `measure` reads again.

use std::collections::VecDeque;
use std::fs::File;
use std::io;
use std::path::PathBuf;

use discgauge::metrics::{Counters, Reason, Sample};
use discgauge::records::{Header, Record};
use discgauge::{Error, ErrorKind, Existing, Observer};
use discgauge_records::{CsvWriter, Field};

/// Rows wait until this many have shown which counters there are.
const HELD_ROWS: usize = 256;
const PLACE: [&str; 4] = ["first_lba", "sectors", "layer", "radius_mm"];
const COUNTS: [&str; 5] = ["errors", "errors_lower", "errors_upper", "burst_bytes", "pi_rows"];
const REST: [&str; 5] = ["unreadable", "at_ceiling", "medium", "specimen", "reasons"];
/// These follow from the limit, and whoever reads the table may choose another.
const OF_THE_LIMIT: [Reason; 3] =
    [Reason::LowerBoundOverLimit, Reason::ShortAreaOverLimit, Reason::UpperBoundOverLimit];

pub struct CsvFile {
    path: PathBuf,
    existing: Existing,
    table: Option<Table>,
}

struct Table {
    writer: CsvWriter<File>,
    header: Header,
    /// Known once the headings are written.
    counters: Option<Vec<String>>,
    held: VecDeque<Sample>,
}

impl CsvFile {
    /// Leaves the file alone until there is something to write.
    pub fn new(path: PathBuf, existing: Existing) -> Result<Self, Error> {
        existing.check(&path)?;
        Ok(Self { path, existing, table: None })
    }
}

impl Observer for CsvFile {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        match (record, &mut self.table) {
            (Record::Header(header), None) => {
                let file = self.existing.create(&self.path).map_err(io::Error::other)?;
                let (writer, header) = (CsvWriter::new(file), Header::clone(header));
                self.table = Some(Table { writer, header, counters: None, held: VecDeque::new() });
                Ok(())
            }
            (Record::Header(_), Some(_)) => {
                self.table = None;
                let why = "it holds the first scan, and a table has room for no other. \
                           Give --csv a file of one scan";
                Err(io::Error::other(Error::about(ErrorKind::BadInput, self.path.display(), why)))
            }
            (Record::Sample(sample), Some(table)) => table.push(sample.clone()),
            (Record::Gap(gap), Some(table)) if gap.readable == Some(false) => {
                let mut lost = Sample::uncounted(gap.extent);
                lost.unreadable = true;
                table.push(lost)
            }
            (Record::Summary(summary), Some(table)) => table.end(&summary.measurement.reasons),
            _ => Ok(()),
        }
    }
}

impl Table {
    fn push(&mut self, sample: Sample) -> io::Result<()> {
        self.held.push_back(sample);
        if self.held.len() > HELD_ROWS { self.write_first("") } else { Ok(()) }
    }

    /// The last row carries the reasons, so that no table passes where its source did not.
    fn end(&mut self, reasons: &[Reason]) -> io::Result<()> {
        while self.held.len() > 1 {
            self.write_first("")?;
        }
        let kept = reasons.iter().filter(|reason| !OF_THE_LIMIT.contains(reason));
        self.write_first(&Vec::from_iter(kept.map(|reason| reason.name())).join(" "))?;
        self.writer.flush()
    }

    fn write_headings(&mut self) -> io::Result<()> {
        let mut all = Counters::default();
        self.held.iter().for_each(|sample| all.add(&sample.counters));
        let names = || all.iter().map(|(name, _)| name);
        self.counters = Some(names().map(str::to_owned).collect());
        self.writer.row(PLACE.into_iter().chain(COUNTS).chain(names()).chain(REST))
    }

    fn write_first(&mut self, reasons: &str) -> io::Result<()> {
        if self.counters.is_none() {
            self.write_headings()?;
        }
        let Some(sample) = self.held.pop_front() else { return Ok(()) };
        let (geometry, lba) = (&self.header.disc.geometry, sample.extent.first_lba);
        let place: [Field; 4] = [
            lba.0.into(),
            sample.extent.sectors.into(),
            geometry.layer_of(lba).into(),
            geometry.radius(lba).map(|radius| radius.rounded().0).into(),
        ];
        let Sample { errors, errors_lower, errors_upper, burst_bytes, pi_rows, .. } = sample;
        let counts = [errors, errors_lower, errors_upper, burst_bytes, pi_rows].map(Field::from);
        let counters = self.counters.iter().flatten().map(|name| sample.counters.get(name).into());
        let rest: [Field; 5] = [
            sample.unreadable.into(),
            sample.at_ceiling.into(),
            geometry.medium.to_string().as_str().into(),
            self.header.provenance.labels.specimen.as_deref().into(),
            reasons.into(),
        ];
        self.writer.row(place.into_iter().chain(counts).chain(counters).chain(rest))
    }
}
