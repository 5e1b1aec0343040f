//! Opens the files that users name.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use discgauge_records::{decode, name_of};

use crate::{Error, ErrorKind};

/// A thousand times a drive table of every known model.
const LONGEST_TEXT: u64 = 8 << 20;

/// A file, or standard input for `-`.
pub(crate) enum Input {
    File(File),
    Stream(Box<dyn Read + Send>),
}

impl Input {
    pub fn open(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Ok(Self::Stream(Box::new(io::stdin())));
        }
        File::open(path).map(Self::File).map_err(|error| unreadable(path, &error))
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.read(buffer),
            Self::Stream(stream) => stream.read(buffer),
        }
    }
}

pub(crate) fn bad_input(path: &Path, message: impl std::fmt::Display) -> Error {
    Error::about(ErrorKind::BadInput, name_of(path), message)
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Error {
    bad_input(path, format_args!("cannot read the file: {error}. Check its name and permissions"))
}

/// The whole of a small text file.
pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let read = decode(Input::open(path)?).take(LONGEST_TEXT).read_to_end(&mut bytes);
    if read.map_err(|error| unreadable(path, &error))? as u64 == LONGEST_TEXT {
        return Err(bad_input(
            path,
            "the file is larger than 8 MiB, so it cannot be the right one",
        ));
    }
    // Only comments and notes can hold anything but ASCII.
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
