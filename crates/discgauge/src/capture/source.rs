//! A capture in chunks of whole blocks: mapped if it is a file, read if it is a stream.

use std::fs::File;
use std::io::Read;
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use memmap2::{Mmap, MmapOptions};

use super::Format;
use crate::Error;
use crate::input::{Input, bad_input, unreadable};

/// Large enough to hide the cost of a mapping, and of handing it to a thread.
const MAPPED_CHUNK_BYTES: usize = 4 << 20;
/// A stream's chunks take heap, and a slow stream is not reported until one is full.
const STREAMED_CHUNK_BYTES: usize = 256 << 10;

pub(super) struct Source<'a> {
    pub path: &'a Path,
    pub format: Format,
    bytes: Bytes,
    /// Bytes handed out so far.
    offset: u64,
}

enum Bytes {
    File {
        file: Arc<File>,
        length: u64,
    },
    /// The first chunk is read ahead, so that an empty stream is refused before any output.
    Stream {
        input: Input,
        first: Option<Vec<u8>>,
    },
}

/// Part of a capture. It is mapped by the thread that works on it, and unmapped there again, which
/// spreads that cost over the threads and keeps the resident memory small.
pub(super) enum Chunk {
    InFile { file: Arc<File>, offset: u64, length: usize },
    Read(Vec<u8>),
}

impl Chunk {
    pub fn load(self, path: &Path) -> Result<Box<dyn Deref<Target = [u8]>>, Error> {
        Ok(match self {
            Self::InFile { file, offset, length } => {
                Box::new(map(&file, offset, length).map_err(|error| unreadable(path, &error))?)
            }
            Self::Read(bytes) => Box::new(bytes),
        })
    }
}

#[allow(unsafe_code)]
fn map(file: &File, offset: u64, length: usize) -> std::io::Result<Mmap> {
    // SAFETY: the mapping is read-only, and any bytes are valid input. No reader of a mapped file
    // can stop another program from cutting it short meanwhile; that ends the process with SIGBUS,
    // and so with no verdict.
    unsafe { MmapOptions::new().offset(offset).len(length).populate().map(file) }
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path, input: Input, format: Format) -> Result<Self, Error> {
        let mappable_length = |file: &File| {
            let length = file.metadata().ok().filter(|metadata| metadata.is_file())?.len();
            (length > 0 && map(file, 0, 1).is_ok()).then_some(length)
        };
        let (bytes, length) = match input {
            Input::File(file) if let Some(length) = mappable_length(&file) => {
                (Bytes::File { file: file.into(), length }, length)
            }
            mut input => {
                let first = read_chunk(path, &mut input, format)?;
                let length = first.len() as u64;
                (Bytes::Stream { input, first: Some(first) }, length)
            }
        };
        if length == 0 {
            return Err(bad_input(path, "the file is empty. Check what was to write it"));
        }
        check_whole(path, format, length)?;
        Ok(Self { path, format, bytes, offset: 0 })
    }

    /// How many blocks, frames or runs there are, if that is known in advance.
    pub fn units(&self) -> Option<u64> {
        match self.bytes {
            Bytes::File { length, .. } => Some(length / self.format.unit().0 as u64),
            Bytes::Stream { .. } => None,
        }
    }

    /// Any `count` units from `first` on, if this is a file and has them.
    pub fn part(&self, first: u64, count: usize) -> Option<Chunk> {
        let (Bytes::File { file, .. }, (size, _)) = (&self.bytes, self.format.unit()) else {
            return None;
        };
        let chunk = || Chunk::InFile {
            file: file.clone(),
            offset: first * size as u64,
            length: count * size,
        };
        (count > 0 && first + count as u64 <= self.units()?).then(chunk)
    }

    pub fn next_chunk(&mut self) -> Result<Option<Chunk>, Error> {
        let (size, _) = self.format.unit();
        match &mut self.bytes {
            &mut Bytes::File { length, .. } => {
                let count = (length - self.offset).min(MAPPED_CHUNK_BYTES as u64) as usize / size;
                let chunk = self.part(self.offset / size as u64, count);
                self.offset += (count * size) as u64;
                Ok(chunk)
            }
            Bytes::Stream { input, first } => {
                let bytes =
                    first.take().map_or_else(|| read_chunk(self.path, input, self.format), Ok)?;
                self.offset += bytes.len() as u64;
                check_whole(self.path, self.format, self.offset)?;
                Ok((!bytes.is_empty()).then_some(Chunk::Read(bytes)))
            }
        }
    }
}

fn read_chunk(path: &Path, input: &mut Input, format: Format) -> Result<Vec<u8>, Error> {
    let length = STREAMED_CHUNK_BYTES.next_multiple_of(format.unit().0);
    let mut bytes = Vec::with_capacity(length);
    input.take(length as u64).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    Ok(bytes)
}

fn check_whole(path: &Path, format: Format, length: u64) -> Result<(), Error> {
    let (size, unit) = format.unit();
    match length % size as u64 {
        0 => Ok(()),
        rest => Err(bad_input(
            path,
            format_args!(
                "it ends in mid-{unit}: a {unit} of {format} has {size} bytes, and the last has only {rest}. \
                 Check --from, or cut the file to {} bytes",
                length - rest
            ),
        )),
    }
}
