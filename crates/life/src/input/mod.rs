//! From scans, summaries and tables to a [`Study`].

mod assemble;
mod history;
mod scans;
mod tables;

use std::collections::HashSet;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::rc::Rc;

use discgauge_disc::{Location, Speed};
use discgauge_metrics::{Limit, Metric};
use discgauge_records::{SkipCause, Summaries, Table, TableOptions, name_of};

use crate::records::{Warning, WarningKind};
use crate::study::Circumstances;
use crate::{Error, Study, Time};

/// What the files of a study cannot say themselves.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The metric to use where there are several, or that of a column called `max`.
    pub metric: Option<Metric>,
    /// The failure criterion, in place of the one in the records or the standard's.
    pub limit: Option<Limit>,
    /// The encoding and the sheet of tables.
    pub table: TableOptions,
}

/// A scan, or a row of a table.
#[derive(Clone, Debug)]
struct Entry {
    origin: Origin,
    specimen: String,
    group: Option<String>,
    temp_c: Option<f64>,
    rh_pct: Option<f64>,
    content: Content,
}

#[derive(Clone, Debug)]
struct Origin {
    file: Rc<str>,
    line: u64,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} line {}", self.file, self.line)
    }
}

#[derive(Clone, Debug)]
enum Content {
    Time(Time),
    Scan(Box<Scan>),
}

/// One look at a specimen.
#[derive(Clone, Debug)]
struct Scan {
    hours: f64,
    metric: Metric,
    limit: f64,
    /// The layer, if the figure is not the whole disc's.
    layer: Option<usize>,
    figure: Figure,
    /// The figure of each layer, if all have one.
    by_layer: Vec<(usize, f64)>,
    time: Option<jiff::Timestamp>,
    drive: Option<String>,
    speed: Option<Speed>,
    location: Option<Location>,
    fingerprint: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Figure {
    Valid(f64),
    /// The disc failed, but the scan has no figure for a trend.
    Broken,
    Invalid,
}

/// Everything that has been read so far.
#[derive(Default)]
struct Gathered {
    entries: Vec<Entry>,
    circumstances: Circumstances,
    warnings: Vec<Warning>,
}

impl Study {
    /// Reads scans, files of summaries, tables, folders of those, and standard input for `-`.
    ///
    /// Whatever is left out is named in [`Study::warnings`].
    pub fn read(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Self, Error> {
        let paths: Vec<_> = paths.iter().map(AsRef::as_ref).collect();
        let is_stream = |path: &&Path| {
            *path == Path::new("-") || path.metadata().is_ok_and(|m| !m.is_file() && !m.is_dir())
        };
        let (streams, stored): (Vec<_>, Vec<_>) = paths.into_iter().partition(is_stream);
        let named: HashSet<_> = stored.iter().copied().collect();
        let wanted = tables::required(options.table.clone());

        let mut gathered = Gathered::default();
        let summaries = Summaries::read(&stored)?;
        for file in gathered.add_scans(&summaries)? {
            match Table::read(file, &wanted) {
                Ok(table) => gathered.add_table(&file.display().to_string(), table, options)?,
                Err(error) if named.contains(file) || tables::is_ours(file, &error) => {
                    return Err(error.into());
                }
                Err(_) => gathered.warn(
                    WarningKind::SkippedFile,
                    format_args!(
                        "{}: left out, as it is no scan and no table of readings or times",
                        file.display()
                    ),
                ),
            }
        }
        // A pipe can be read only once, and what it holds shows only in reading.
        for path in streams {
            let (name, bytes) = swallow(path)?;
            let mut summaries = Summaries::default();
            summaries.add(Path::new(&name), &bytes[..])?;
            if !gathered.add_scans(&summaries)?.is_empty() {
                gathered.add_table(
                    &name,
                    Table::from_reader(&name, &bytes[..], &wanted)?,
                    options,
                )?;
            }
        }
        gathered.assemble(options)
    }
}

impl Gathered {
    fn warn(&mut self, code: WarningKind, message: impl fmt::Display) {
        self.warnings.push(Warning::new(code, message));
    }

    /// Takes the scans, and gives the files that hold none.
    fn add_scans<'a>(&mut self, summaries: &'a Summaries) -> Result<Vec<&'a Path>, Error> {
        summaries.found.iter().try_for_each(|found| self.add_scan(found))?;
        let mut others = Vec::new();
        for skipped in &summaries.skipped {
            match skipped.cause {
                SkipCause::NoScan => others.push(skipped.file.as_path()),
                _ => self.warn(WarningKind::InvalidScan, skipped),
            }
        }
        Ok(others)
    }
}

/// The name and the content of a pipe. Samples are dropped, so that whole scans may be piped in.
fn swallow(path: &Path) -> Result<(String, Vec<u8>), Error> {
    let is_stdin = path == Path::new("-");
    let name = name_of(path);
    let read = || {
        let source: Box<dyn Read> =
            if is_stdin { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let (mut source, mut bytes) = (io::BufReader::new(source), Vec::new());
        loop {
            let start = bytes.len();
            let mut line = source.by_ref().take(MOST_PIPED);
            if io::BufRead::read_until(&mut line, b'\n', &mut bytes)? == 0 {
                return Ok(bytes);
            } else if bytes.len() as u64 >= MOST_PIPED {
                return Err(io::Error::other("it holds more than 256 MiB besides samples"));
            }
            let line = &bytes[start..];
            let is_whole = line.ends_with(b"}\n") && !line.windows(8).any(|w| w == b"\"header\"");
            if line.starts_with(br#"{"type":"sample","#) && is_whole {
                // The empty line keeps the numbers of the others.
                bytes.truncate(start);
                bytes.push(b'\n');
            }
        }
    };
    match read() {
        Ok(bytes) => Ok((name, bytes)),
        Err(error) => Err(Error::new(format_args!("{name}: {error}. Name the files instead"))),
    }
}

const MOST_PIPED: u64 = 256 << 20;
