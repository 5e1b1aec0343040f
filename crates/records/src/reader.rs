//! Reads records back, a line at a time.

use std::io::{self, BufRead, Read};

use serde::Deserialize;

use crate::{FORMAT_VERSION, Record, printable};

const LONGEST_LINE: u64 = crate::text::LONGEST_LINE as u64;

/// Why a file of records cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A line is far longer than any record.
    #[error("line {0} is longer than 4 MiB, so this cannot be the right file")]
    TooLong(u64),
    /// A line is no valid record.
    #[error(
        "line {line} is no valid record: {why}. Restore the file from a copy, or mend that line"
    )]
    Invalid {
        /// The line, from 1.
        line: u64,
        /// What is wrong with it.
        why: String,
    },
    /// A later release wrote it.
    #[error("it has format_version {0}, which is newer than this release. Upgrade discgauge")]
    Newer(u64),
}

/// The records of a file. Blank lines and unknown types are passed over.
#[derive(Debug)]
pub struct Reader<R> {
    source: R,
    text: Vec<u8>,
    line: u64,
    offset: u64,
}

impl<R: BufRead> Reader<R> {
    /// Reads UTF-8 from `source`. Other encodings must be converted first.
    pub fn new(source: R) -> Self {
        Self { source, text: Vec::new(), line: 0, offset: 0 }
    }

    /// The line of the latest record, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The bytes up to the end of that line, if it has its line break.
    pub fn offset(&self) -> Option<u64> {
        self.text.ends_with(b"\n").then_some(self.offset)
    }

    fn read(&mut self) -> Result<Option<Record>, ReadError> {
        loop {
            self.text.clear();
            let length =
                self.source.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut self.text)? as u64;
            (self.line, self.offset) = (self.line + 1, self.offset + length);
            match length {
                0 => return Ok(None),
                LONGEST_LINE => return Err(ReadError::TooLong(self.line)),
                _ => {}
            }
            // Files joined end to end keep their byte-order marks.
            let text =
                self.text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&self.text).trim_ascii();
            match serde_json::from_slice(text) {
                _ if text.is_empty() => {}
                Ok(Record::Unknown) => {}
                Ok(Record::Header(header)) => {
                    return match header.flaw() {
                        _ if header.format_version > FORMAT_VERSION => {
                            Err(ReadError::Newer(header.format_version.into()))
                        }
                        Some(flaw) => {
                            Err(ReadError::Invalid { line: self.line, why: flaw.to_owned() })
                        }
                        None => Ok(Some(Record::Header(header))),
                    };
                }
                Ok(record) => return Ok(Some(record)),
                // A file that was cut in mid-record ends there, and shows it by its missing summary.
                Err(error)
                    if !error.is_data()
                        && !self.text.ends_with(b"\n")
                        && text.starts_with(b"{") =>
                {
                    return Ok(None);
                }
                Err(error) => return Err(refusal(text, self.line, &error)),
            }
        }
    }
}

fn refusal(text: &[u8], line: u64, error: &serde_json::Error) -> ReadError {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: u64,
    }
    match serde_json::from_slice(text) {
        Ok(Versioned { format_version }) if format_version > FORMAT_VERSION.into() => {
            ReadError::Newer(format_version)
        }
        _ => {
            // serde counts lines within the one that it was given.
            let why: String = error
                .to_string()
                .replace(" at line 1 column ", " at column ")
                .chars()
                .take(300)
                .collect();
            ReadError::Invalid { line, why: printable(&why).into_owned() }
        }
    }
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Result<Record, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
