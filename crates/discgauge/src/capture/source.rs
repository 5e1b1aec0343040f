//! A capture in chunks of whole blocks: mapped if it is a file, read if it is a stream.

use std::fs::File;
use std::io::Read;
use std::ops::{Deref, Range};
use std::path::Path;
use std::sync::Arc;

use memmap2::Mmap;

use super::Format;
use crate::Error;
use crate::input::{Input, bad_input, unreadable};

/// Large enough to hide the cost of handing it to a thread.
const MAPPED_CHUNK_BYTES: usize = 4 << 20;
/// Pages are let go this many at a time, since doing so interrupts every thread.
#[cfg(unix)]
const RESIDENT_BYTES: usize = 128 << 20;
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
    /// One mapping for the whole file, which lets the kernel use the huge pages of its cache.
    Mapped(Arc<Mmap>),
    /// The first chunk is read ahead, so that an empty stream is refused before any output.
    Stream { input: Input, first: Option<Vec<u8>> },
}

/// Part of a capture.
pub(super) enum Chunk {
    Mapped(Arc<Mmap>, Range<usize>),
    Read(Vec<u8>),
}

impl Deref for Chunk {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Mapped(file, range) => &file[range.clone()],
            Self::Read(bytes) => bytes,
        }
    }
}

/// Lets go of the pages before `offset`, which keeps the resident memory and its tables small.
#[cfg(unix)]
#[allow(unsafe_code)]
fn release(file: &Mmap, offset: usize) {
    // SAFETY: the mapping is a read-only view of a file, so a page that a chunk still needs comes
    // back with the same bytes.
    _ = unsafe { file.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, 0, offset) };
}

/// `None` for what must be read instead: a pipe, a device, or a file beyond the address space.
#[allow(unsafe_code)]
fn map(file: &File) -> Option<Mmap> {
    file.metadata().ok().filter(|metadata| metadata.is_file() && metadata.len() > 0)?;
    // SAFETY: the mapping is read-only, and any bytes are valid input. No reader of a mapped file
    // can stop another program from cutting it short meanwhile; that ends the process with SIGBUS,
    // and so with no verdict.
    unsafe { Mmap::map(file) }.ok()
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path, input: Input, format: Format) -> Result<Self, Error> {
        let (length, bytes) = match input {
            Input::File(file) if let Some(mapped) = map(&file) => {
                (mapped.len(), Bytes::Mapped(mapped.into()))
            }
            mut input => {
                let first = read_chunk(path, &mut input, format)?;
                (first.len(), Bytes::Stream { input, first: Some(first) })
            }
        };
        if length == 0 {
            return Err(bad_input(path, "the file is empty. Check what was to write it"));
        }
        check_whole(path, format, length as u64)?;
        Ok(Self { path, format, bytes, offset: 0 })
    }

    /// How many blocks, frames or runs there are, if that is known in advance.
    pub fn units(&self) -> Option<u64> {
        match &self.bytes {
            Bytes::Mapped(file) => Some((file.len() / self.format.unit().0) as u64),
            Bytes::Stream { .. } => None,
        }
    }

    /// Any `count` units from `first` on, if this is a file and has them.
    pub fn part(&self, first: u64, count: usize) -> Option<Chunk> {
        let (Bytes::Mapped(file), (size, _)) = (&self.bytes, self.format.unit()) else {
            return None;
        };
        (count > 0 && first + count as u64 <= self.units()?).then(|| {
            let start = first as usize * size;
            Chunk::Mapped(file.clone(), start..start + count * size)
        })
    }

    pub fn next_chunk(&mut self) -> Result<Option<Chunk>, Error> {
        let (size, _) = self.format.unit();
        match &mut self.bytes {
            Bytes::Mapped(file) => {
                let count = (file.len() - self.offset as usize).min(MAPPED_CHUNK_BYTES) / size;
                #[cfg(unix)]
                if self.offset as usize % RESIDENT_BYTES < count * size {
                    release(file, (self.offset as usize).saturating_sub(RESIDENT_BYTES));
                }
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
