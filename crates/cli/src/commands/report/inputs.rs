//! Finds out what each file holds, and hands it to the report.

use std::collections::HashSet;
use std::fmt::Display;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use discgauge::records::{Assessment, Record, Summary};
use discgauge::{Error, ErrorKind, MeasureOptions, measure};
use discgauge_records::Summaries;
use discgauge_records::name_of;
use discgauge_report::{Lifetime, Report, Scan, Track};
use rayon::prelude::*;
use tempfile::NamedTempFile;
use walkdir::{DirEntry, WalkDir};

use super::survey::Survey;
use crate::console::Console;

/// So many files are read at once; the report slims their scans before the next are read.
const AT_ONCE: usize = 32;

/// A file to read.
pub struct Input {
    pub path: PathBuf,
    /// It was only found in a folder, where other things may lie too.
    found: bool,
}

/// Something that a file holds.
pub enum Content {
    Scan(Box<Scan>),
    Summary(Box<Summary>),
    Assessment(Assessment),
    Lifetime(Box<Lifetime>),
    LeftOut(String),
}

/// The files that `paths` name, each once, with all but hidden ones and reports below a folder.
pub fn list(paths: &[PathBuf]) -> Result<Vec<Input>, Error> {
    let wanted = |entry: &DirEntry| {
        let drawn = entry.path().extension().is_some_and(|end| end == "html" || end == "svg");
        entry.depth() == 0 || !(drawn || entry.file_name().as_encoded_bytes().starts_with(b"."))
    };
    let mut inputs = Vec::new();
    for path in paths {
        if path == Path::new("-") || !path.is_dir() {
            inputs.push(Input { path: path.clone(), found: false });
            continue;
        }
        let walk = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(wanted) {
            match entry {
                Ok(entry) if entry.file_type().is_file() => {
                    inputs.push(Input { path: entry.into_path(), found: true });
                }
                Err(error) if error.loop_ancestor().is_none() => {
                    return Err(unreadable(path.display(), error));
                }
                _ => {}
            }
        }
    }
    let mut seen = HashSet::new();
    inputs.retain(|Input { path, .. }| seen.insert(path.canonicalize().unwrap_or(path.clone())));
    Ok(inputs)
}

pub fn gather(inputs: &[Input], console: &Console) -> Result<Report, Error> {
    let mut report = Report::default();
    for some in inputs.chunks(AT_ONCE) {
        let contents: Vec<_> = some.par_iter().map(Input::read).collect();
        for (input, contents) in some.iter().zip(contents) {
            for content in contents? {
                match content {
                    Content::Scan(scan) => report.add_scan(&input.name(), *scan),
                    Content::Summary(summary) => report.add_summary(&input.name(), *summary),
                    Content::Assessment(Assessment::Comparison(one)) => report.add_comparison(*one),
                    Content::Assessment(Assessment::ControlChart(one)) => {
                        report.add_control_chart(*one);
                    }
                    Content::Assessment(_) => {}
                    Content::Lifetime(lifetime) => report.add_lifetime(*lifetime),
                    Content::LeftOut(why) => {
                        console.note(format_args!("discgauge: left out {why}"));
                        report.add_omission(why);
                    }
                }
            }
        }
    }
    if report.is_empty() {
        let why = "there is nothing to draw. Give scans, or the --json of compare, control or life";
        return Err(Error::new(ErrorKind::BadInput, why));
    }
    Ok(report)
}

impl Input {
    fn name(&self) -> String {
        name_of(&self.path)
    }

    fn read(&self) -> Result<Vec<Content>, Error> {
        let name = self.name();
        let copy = self.copy_of_pipe().map_err(|error| unreadable(&name, error))?;
        let path = copy.as_ref().map_or(self.path.as_path(), NamedTempFile::path);
        let open = || File::open(path).map_err(|error| unreadable(&name, error));
        let mut survey = Survey::of(open()?).map_err(|why| bad(&name, why))?;
        let mut contents = std::mem::take(&mut survey.results);
        if survey.summaries && !survey.entries {
            let mut all = Summaries::default();
            all.add(Path::new(&name), open()?)
                .map_err(|error| Error::new(ErrorKind::BadInput, error))?;
            contents.extend(all.found.into_iter().map(|one| Content::Summary(one.summary.into())));
            contents.extend(all.skipped.iter().map(|one| Content::LeftOut(one.to_string())));
            return Ok(contents);
        }
        let is_scan = survey.headers || survey.entries;
        if is_scan || contents.is_empty() {
            match scans(path) {
                Ok(scans) => contents.extend(scans),
                Err(error) => {
                    let why = error.to_string().replace(&path.display().to_string(), &name);
                    let why = why.replace(" with --", " with measure --");
                    // One of our own scans is never passed over, wherever it lies.
                    if is_scan || !self.found {
                        return Err(Error::new(error.kind(), why));
                    }
                    contents.push(Content::LeftOut(why));
                }
            }
        }
        Ok(contents)
    }

    /// A file is read twice, which a pipe cannot be.
    fn copy_of_pipe(&self) -> io::Result<Option<NamedTempFile>> {
        let mut pipe: Box<dyn io::Read> = match &self.path {
            path if path == Path::new("-") => Box::new(io::stdin()),
            path if is_pipe(path) => Box::new(File::open(path)?),
            _ => return Ok(None),
        };
        let mut copy = NamedTempFile::new()?;
        io::copy(&mut pipe, &mut copy)?;
        Ok(Some(copy))
    }
}

#[cfg(unix)]
fn is_pipe(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    path.metadata().is_ok_and(|file| file.file_type().is_fifo())
}

#[cfg(not(unix))]
fn is_pipe(_: &Path) -> bool {
    false
}

/// Measures the file again, since a stored summary does not hold the figure along the disc.
fn scans(path: &Path) -> Result<Vec<Content>, Error> {
    let mut tracks = Vec::new();
    let mut follow = |record: &Record| match record {
        Record::Header(header) => tracks.push(Track::new(header)),
        _ => tracks.last_mut().into_iter().for_each(|track| track.add(record)),
    };
    let results = measure(path, &MeasureOptions::default(), &mut follow)?;
    let scans = results.into_iter().zip(tracks).map(|(measured, track)| {
        Scan::new(measured.header, measured.summary, measured.profile, track)
    });
    Ok(scans.map(|scan| Content::Scan(Box::new(scan))).collect())
}

fn bad(name: impl Display, why: impl Display) -> Error {
    Error::about(ErrorKind::BadInput, name, why)
}

fn unreadable(name: impl Display, error: impl Display) -> Error {
    bad(name, format_args!("cannot read it: {error}. Check its name and permissions"))
}
