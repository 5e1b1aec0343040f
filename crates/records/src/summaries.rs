//! Gathers the summaries of many scans, for the stages that need no samples.

use std::collections::HashSet;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use discgauge_metrics::Metric;
use serde_json::{Map, Value, json};
use walkdir::WalkDir;

use crate::{FORMAT_VERSION, Lines, ReadError, Summary, printable, transcode};

/// The fields that hold numbers, which a hand or a script may have put in quotes.
const NUMBERS: [&str; 7] = ["max", "max_lower", "max_upper", "limit", "temp_c", "rh_pct", "hours"];

/// A summary, and where it stands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FoundSummary {
    /// The summary. One made by hand needs only `type`, `metric` and `max`: it then has the
    /// standard's limit, is complete, and is indeterminate for no reason.
    pub summary: Summary,
    /// Its file.
    pub file: PathBuf,
    /// Its line, from 1.
    pub line: u64,
}

/// A file, or a scan in one, that gave no summary.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// The file.
    pub file: PathBuf,
    /// Why it gave none.
    pub cause: SkipCause,
}

/// Why there is no summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SkipCause {
    /// The scan that starts on this line ends before its summary.
    CutShort(u64),
    /// The file holds no scan. It may be a [`Table`](crate::Table).
    NoScan,
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.file.display())?;
        match self.cause {
            SkipCause::CutShort(line) => write!(
                f,
                "the scan from line {line} ends before its summary. \
                 Finish it with scan --resume, or scan the disc again"
            ),
            SkipCause::NoScan => f.write_str("it holds no summary of a scan"),
        }
    }
}

/// A file that is missing or damaged.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", file.display())]
#[non_exhaustive]
pub struct SummariesError {
    /// The file.
    pub file: PathBuf,
    /// What is wrong with it.
    pub cause: ReadError,
}

/// The summaries of some files, and what gave none.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summaries {
    /// The summaries, in the order of the paths, and within a folder by name.
    pub found: Vec<FoundSummary>,
    /// What the user should be told was left out.
    pub skipped: Vec<Skipped>,
}

impl Summaries {
    /// Reads files, folders with all below them but hidden entries, and standard input for `-`.
    /// A file that is reached twice is read once.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self, SummariesError> {
        let (mut all, mut seen) = (Self::default(), HashSet::new());
        for path in paths.iter().map(AsRef::as_ref) {
            if path == Path::new("-") {
                all.add(path, io::stdin())?;
                continue;
            }
            let walk = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
            let hidden = |name: &std::ffi::OsStr| name.as_encoded_bytes().starts_with(b".");
            for entry in walk.filter_entry(|e| e.depth() == 0 || !hidden(e.file_name())) {
                let entry = match entry {
                    Err(error) if error.loop_ancestor().is_some() => continue,
                    Err(error) => {
                        let file = error.path().unwrap_or(path).to_owned();
                        let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                        return Err(unreadable(&file, &cause));
                    }
                    Ok(entry) => entry,
                };
                // A pipe is read only when it is named.
                let (file, kind) = (entry.path(), entry.file_type());
                let wanted = kind.is_file() || (entry.depth() == 0 && !kind.is_dir());
                if wanted && seen.insert(file.canonicalize().unwrap_or(file.to_owned())) {
                    all.add(file, File::open(file).map_err(|error| unreadable(file, &error))?)?;
                }
            }
        }
        Ok(all)
    }

    /// Adds what `source` holds, under the name `file`.
    pub fn add(&mut self, file: &Path, source: impl Read) -> Result<(), SummariesError> {
        let before = (self.found.len(), self.skipped.len());
        self.scan(file, source).map_err(|cause| SummariesError { file: file.to_owned(), cause })?;
        if before == (self.found.len(), self.skipped.len()) {
            self.skip(file, Some(SkipCause::NoScan));
        }
        Ok(())
    }

    fn skip(&mut self, file: &Path, cause: Option<SkipCause>) {
        self.skipped.extend(cause.map(|cause| Skipped { file: file.to_owned(), cause }));
    }

    fn scan(&mut self, file: &Path, source: impl Read) -> Result<(), ReadError> {
        let mut lines = Lines::new(transcode(source, None)?);
        let (mut unfinished, mut is_ours) = (None, false);
        loop {
            match lines.advance() {
                Err(ReadError::TooLong(_)) if !is_ours => break,
                Err(error) => return Err(error),
                Ok(false) => break,
                Ok(true) => {}
            }
            let (text, line) = (lines.text().trim(), lines.number());
            // A record that was cut may have the next file's header joined to it.
            let is_sample = text.starts_with(r#"{"type":"sample","#) && text.len() < 400;
            if is_sample || text.is_empty() || text.starts_with('#') || text.starts_with("//") {
                continue;
            }
            let invalid = |why: String| ReadError::Invalid {
                line,
                why: printable(&why.replace(" line 1 ", " ")).chars().take(300).collect(),
            };
            is_ours |= text.starts_with('{') && text.contains(r#""type""#);
            let record: Map<String, Value> = match serde_json::from_str(text) {
                Ok(record) => record,
                Err(_) if !is_ours => break,
                Err(error) if error.is_eof() && !lines.is_whole() => {
                    unfinished = unfinished.or(Some(line));
                    break;
                }
                Err(error) => return Err(invalid(error.to_string())),
            };
            let version = record.get("format_version").and_then(Value::as_u64);
            if let Some(newer) = version.filter(|&version| version > FORMAT_VERSION.into()) {
                return Err(ReadError::Newer(newer));
            }
            match record.get("type").and_then(Value::as_str).map(str::to_lowercase).as_deref() {
                Some("header") => {
                    self.skip(file, unfinished.replace(line).map(SkipCause::CutShort))
                }
                Some("summary") => {
                    let summary = completed(record).map_err(invalid)?;
                    self.found.push(FoundSummary { summary, file: file.to_owned(), line });
                    unfinished = None;
                }
                None if is_ours => return Err(invalid("it has no \"type\"".to_owned())),
                _ => {}
            }
        }
        self.skip(file, unfinished.map(SkipCause::CutShort));
        Ok(())
    }
}

fn unreadable(file: &Path, error: &io::Error) -> SummariesError {
    let message = format!("cannot read the file: {error}. Check its name and permissions");
    SummariesError { file: file.to_owned(), cause: io::Error::new(error.kind(), message).into() }
}

/// The summary of a record that may have been made by hand.
fn completed(mut record: Map<String, Value>) -> Result<Summary, String> {
    let metric = record.get("metric").and_then(Value::as_str).and_then(|m| m.trim().parse().ok());
    let metric: Metric = metric.ok_or("its metric is not c1_ave_10, pi_sum_8, ber or rser")?;
    if !record.contains_key("max") {
        return Err("it has no \"max\"".to_owned());
    }
    record.retain(|_, value| !value.is_null());
    record.insert("metric".to_owned(), metric.name().into());
    for (name, value) in &mut record {
        match (name.as_str(), &*value) {
            ("specimen" | "group" | "serial" | "firmware", Value::Number(number)) => {
                *value = number.to_string().into();
            }
            ("specimen" | "group" | "drive" | "serial", Value::String(text))
                if text.contains(char::REPLACEMENT_CHARACTER) =>
            {
                return Err(format!("its {name} is not in UTF-8"));
            }
            ("speed", Value::Number(speed)) => *value = json!({ "set": speed }),
            (name, Value::String(text)) if NUMBERS.contains(&name) => {
                let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
                *value = number.ok_or_else(|| format!("its {name} is no number"))?.into();
            }
            _ => {}
        }
    }
    let defaults = [
        ("limit", json!(metric.limit())),
        ("verdict", json!("indeterminate")),
        ("reasons", json!([])),
        ("complete", json!(true)),
    ];
    for (name, value) in defaults {
        record.entry(name).or_insert(value);
    }
    serde_json::from_value(record.into()).map_err(|error| error.to_string())
}
