//! A binary file that is created only once there is something to put in it.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::result_file::unwritable;
use crate::{Error, ErrorKind, Existing};

pub(super) struct Output {
    path: PathBuf,
    existing: Existing,
    file: Option<BufWriter<File>>,
}

impl Output {
    pub fn new(path: &Path, existing: Existing) -> Result<Self, Error> {
        if path == Path::new("-") {
            let why = "standard output is kept for the result. Give the capture or map a file name";
            return Err(Error::new(ErrorKind::BadArgument, why));
        }
        existing.check(path)?;
        Ok(Self { path: path.into(), existing, file: None })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let file = match &mut self.file {
            Some(file) => file,
            None => self
                .file
                .insert(BufWriter::with_capacity(1 << 16, self.existing.create(&self.path)?)),
        };
        file.write_all(bytes).map_err(|error| unwritable(&self.path, &error))
    }

    pub fn finish(self) -> Result<(), Error> {
        self.file
            .map_or(Ok(()), |mut file| file.flush())
            .map_err(|error| unwritable(&self.path, &error))
    }
}
