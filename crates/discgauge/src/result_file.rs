//! A result on disk: never overwritten unasked, and synced as it grows.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use discgauge_metrics::Meter;
use discgauge_records::Record;

use crate::{Error, ErrorKind, Ndjson, Observer};

const SYNC_EVERY: Duration = Duration::from_secs(2);

/// What to do with a file that already has content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Existing {
    /// Leave it alone, and give an error.
    #[default]
    Keep,
    /// Replace it.
    Replace,
}

impl Existing {
    /// Fails if `path` may not be written. An empty file, a pipe or a device may always be.
    pub fn check(self, path: &Path) -> Result<(), Error> {
        let taken = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
        if taken && self == Self::Keep {
            let message = "the file exists. Choose another name, or give --force to replace it";
            return Err(Error::about(ErrorKind::Output, path.display(), message));
        }
        Ok(())
    }

    /// Opens `path` empty, and keeps other runs of discgauge away from it until it is closed.
    pub fn create(self, path: &Path) -> Result<File, Error> {
        let file = open_locked(path)?;
        self.check(path)?;
        cut(&file, path, 0)?;
        Ok(file)
    }
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
    let message = format!(
        "cannot write the file: {error}. Check that its folder exists, is writable and has room"
    );
    Error::about(ErrorKind::Output, path.display(), message)
}

pub(crate) fn open_locked(path: &Path) -> Result<File, Error> {
    let opened = OpenOptions::new().create(true).append(true).open(path);
    let file = opened.map_err(|error| unwritable(path, &error))?;
    // A file system without locks is no reason to refuse.
    if is_regular(&file) && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
        let message = "another scan is writing this file. Give each disc its own name";
        return Err(Error::about(ErrorKind::Output, path.display(), message));
    }
    Ok(file)
}

pub(crate) fn cut(file: &File, path: &Path, length: u64) -> Result<(), Error> {
    if is_regular(file) {
        file.set_len(length).map_err(|error| unwritable(path, &error))?;
    }
    Ok(())
}

fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

/// Writes the records that it observes to a file, which it creates when the first one comes.
#[derive(Debug)]
pub struct ResultFile {
    path: PathBuf,
    existing: Existing,
    lines: Option<Ndjson<File>>,
    /// Records that the file holds already.
    to_skip: u64,
    synced: Instant,
}

impl ResultFile {
    /// Checks that `path` may be written, but leaves it alone until there is something to write.
    pub fn new(path: impl Into<PathBuf>, existing: Existing) -> Result<Self, Error> {
        let path = path.into();
        existing.check(&path)?;
        Ok(Self { path, existing, lines: None, to_skip: 0, synced: Instant::now() })
    }

    /// Appends to `file`, which holds the first `records` that will be observed.
    pub(crate) fn continuing(path: &Path, file: File, records: u64) -> Self {
        let lines = Some(Ndjson::new(file));
        Self {
            path: path.into(),
            existing: Existing::Keep,
            lines,
            to_skip: records,
            synced: Instant::now(),
        }
    }

    fn sync(&mut self) -> io::Result<()> {
        self.synced = Instant::now();
        let file = self.lines.as_ref().and_then(Ndjson::writer).filter(|file| is_regular(file));
        file.map_or(Ok(()), File::sync_data)
    }

    fn named(&self, outcome: io::Result<()>) -> io::Result<()> {
        outcome.map_err(|error| {
            io::Error::new(error.kind(), format!("{}: {error}", self.path.display()))
        })
    }
}

impl Observer for ResultFile {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return Ok(());
        }
        let lines = match &mut self.lines {
            Some(lines) => lines,
            None => {
                let created = self.existing.create(&self.path);
                let file =
                    created.inspect_err(|_| self.to_skip = u64::MAX).map_err(io::Error::other)?;
                self.lines.insert(Ndjson::new(file))
            }
        };
        let mut written = lines.record(record);
        if matches!(record, Record::Summary(_)) {
            written = written.and_then(|()| self.sync());
        }
        self.named(written)
    }

    fn tick(&mut self, meter: &Meter) -> io::Result<()> {
        let mut written = self.lines.tick(meter);
        if self.synced.elapsed() >= SYNC_EVERY {
            written = written.and_then(|()| self.sync());
        }
        self.named(written)
    }
}
