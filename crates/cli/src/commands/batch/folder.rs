//! The study's folder, which is all the state that a batch has.
//!
//! A scan is written in the hidden subfolder, and moved up once it is a valid reading. So
//! whatever the analysis finds in the folder is whole, and is there once.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use discgauge::disc::Kind;
use discgauge::metrics::Verdict;
use discgauge::records::{Provenance, Reader, Record, Summary};
use discgauge::{Error, ErrorKind};

use super::roster::{Due, drive_in_names, drive_name};

const ATTEMPTS: &str = ".attempts";
/// More than any summary takes.
const TAIL_BYTES: u64 = 1 << 17;

struct Reading {
    name: String,
    provenance: Provenance,
    verdict: Verdict,
}

pub struct Folder {
    path: PathBuf,
    readings: Mutex<Vec<Reading>>,
}

impl Folder {
    /// Finds the readings in `path`, which need not exist yet.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let folder = Self { path: path.into(), readings: Mutex::default() };
        let entries = match fs::read_dir(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(folder),
            entries => entries.map_err(|error| unusable(path, &error))?,
        };
        for entry in entries {
            let file = entry.map_err(|error| unusable(path, &error))?.path();
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let Some(name) = name.strip_suffix(".ndjson").filter(|n| !n.starts_with('.')) else {
                continue;
            };
            folder.note(name, &closing_summary(&file)?);
        }
        folder.readings().sort_by(|a, b| a.provenance.time.cmp(&b.provenance.time));
        Ok(folder)
    }

    /// Makes the folder, and keeps other batches out of it until the file given is closed.
    pub fn claim(path: &Path) -> Result<File, Error> {
        let attempts = path.join(ATTEMPTS);
        let lock = fs::create_dir_all(&attempts).and_then(|()| File::create(attempts.join("lock")));
        let lock = lock.map_err(|error| unusable(path, &error))?;
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            let why = "another batch is working in this folder. Give one batch all the drives";
            return Err(Error::about(ErrorKind::Output, path.display(), why));
        }
        Ok(lock)
    }

    /// The verdict of the reading, if it has been taken.
    pub fn verdict(&self, due: &Due) -> Option<Verdict> {
        let is_it = |reading: &&Reading| {
            let labels = &reading.provenance.labels;
            let same_labels =
                labels.specimen == due.labels.specimen && labels.hours == due.labels.hours;
            reading.name == due.name || (same_labels && due.drive.is_none())
        };
        self.readings().iter().find(is_it).map(|reading| reading.verdict)
    }

    /// The drive that `specimen` was last scanned in.
    pub fn drive_of(&self, specimen: &str) -> Option<String> {
        let last = self.readings().iter().rfind(|one| one.is_of(specimen))?.provenance.clone();
        Some(drive_name([last.drive, last.firmware, last.serial.or(last.device)]))
    }

    /// Why `disc` cannot be `specimen`, if the earlier readings show that.
    pub fn mismatch(
        &self,
        specimen: &str,
        disc: &Provenance,
        same_content: bool,
    ) -> Option<String> {
        let readings = self.readings();
        let has_content = |reading: &&Reading| {
            disc.fingerprint.is_some() && reading.provenance.fingerprint == disc.fingerprint
        };
        let own = || readings.iter().filter(|reading| reading.is_of(specimen));
        let twin = readings.iter().filter(|reading| !reading.is_of(specimen)).rfind(has_content);
        let twin = twin.and_then(|reading| reading.provenance.labels.specimen.as_deref());
        let difference = own().find_map(|reading| difference(&reading.provenance, disc));
        match (difference, twin) {
            (Some(_), Some(twin)) if !same_content => Some(format!("it is {twin}")),
            (Some(what), _) => Some(format!("{specimen} had another {what} before")),
            (None, Some(twin)) if !same_content && !own().any(|reading| has_content(&reading)) => {
                Some(format!(
                    "it is {twin}, or holds the same data (if specimens do, give --same-content)"
                ))
            }
            (None, _) => None,
        }
    }

    /// Where `drive` writes the reading until it is whole.
    pub fn attempt(&self, due: &Due, drive: &str) -> PathBuf {
        let drive =
            if due.drive.is_some() { String::new() } else { format!("-{}", drive_in_names(drive)) };
        self.path.join(ATTEMPTS).join(format!("{}{drive}.ndjson", due.name))
    }

    /// The file that names the disc which a robot has put into `drive`.
    pub fn marker(&self, drive: &str) -> PathBuf {
        self.path.join(ATTEMPTS).join(format!("{}.loaded", drive_in_names(drive)))
    }

    /// Makes `attempt` the reading.
    pub fn keep(&self, due: &Due, attempt: &Path, summary: &Summary) -> Result<(), Error> {
        let file = self.path.join(format!("{}.ndjson", due.name));
        discgauge::Existing::Keep.check(&file)?;
        let moved = fs::rename(attempt, &file).and_then(|()| File::open(&self.path)?.sync_all());
        moved.map_err(|error| unusable(&file, &error))?;
        self.note(&due.name, summary);
        Ok(())
    }

    fn note(&self, name: &str, summary: &Summary) {
        let (provenance, verdict) = (summary.provenance.clone(), summary.measurement.verdict);
        self.readings().push(Reading { name: name.to_owned(), provenance, verdict });
    }

    fn readings(&self) -> MutexGuard<'_, Vec<Reading>> {
        self.readings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Reading {
    fn is_of(&self, specimen: &str) -> bool {
        self.provenance.labels.specimen.as_deref() == Some(specimen)
    }
}

/// Gives `attempt` a number, so that the next one starts afresh.
pub fn set_aside(attempt: &Path) -> Result<PathBuf, Error> {
    let mut names = (1_u32..).map(|n| attempt.with_extension(format!("{n}.ndjson")));
    let free = names.find(|name| !name.exists()).unwrap_or_default();
    fs::rename(attempt, &free).map(|()| free).map_err(|error| unusable(attempt, &error))
}

pub fn unusable(path: &Path, error: &io::Error) -> Error {
    let why = format!("{error}. Give -o a folder that is writable and has room");
    Error::about(ErrorKind::Output, path.display(), why)
}

/// What shows that two scans are of different discs.
fn difference(one: &Provenance, other: &Provenance) -> Option<&'static str> {
    let differ = |a: &Option<String>, b: &Option<String>| a.is_some() && b.is_some() && a != b;
    // Drives read the samples of an audio CD at different offsets.
    let comparable =
        one.medium.map(|medium| medium.kind()) != Some(Kind::Cd) || one.drive == other.drive;
    let differences = [
        (one.medium != other.medium, "format"),
        (differ(&one.maker_id, &other.maker_id), "maker"),
        (comparable && differ(&one.fingerprint, &other.fingerprint), "content"),
    ];
    differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
}

/// Reads only the end of `file`, since a study holds gigabytes.
fn closing_summary(file: &Path) -> Result<Summary, Error> {
    let mut tail = Vec::new();
    let read = File::open(file).and_then(|mut opened| {
        opened.seek(SeekFrom::Start(opened.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
        opened.read_to_end(&mut tail)
    });
    read.map_err(|error| unusable(file, &error))?;
    let last = tail.trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    match Reader::new(last).next() {
        Some(Ok(Record::Summary(summary))) => Ok(*summary),
        _ => {
            let why = "it does not end in the summary of a scan. Move it out of the study's folder";
            Err(Error::about(ErrorKind::BadInput, file.display(), why))
        }
    }
}
