//! Tells what a file is from its first lines.

use std::io::{Cursor, Read};
use std::path::Path;

use discgauge_records::{Encoding, transcode};

use super::{ImportOptions, LogFormat, cd_tools, qscan, readcd, table};
use crate::Error;
use crate::input::{Input, bad_input, unreadable};

/// How much of a file is looked at.
const HEAD: u64 = 1 << 16;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// Our own NDJSON.
    Records,
    /// Another tool's file. Text that is nothing else may be a table.
    Log(LogFormat),
}

const EMPTY: &str = "the file is empty. Check what was to write it";
pub(super) const NOT_RECOGNISED: &str =
    "its format is not recognised. If it is a capture, name its format with --from";

fn read_head(path: &Path, input: &mut Input) -> Result<Vec<u8>, Error> {
    let mut head = Vec::new();
    input.take(HEAD).read_to_end(&mut head).map_err(|error| unreadable(path, &error))?;
    Ok(head)
}

/// What `input` holds, and all of it to read.
pub(crate) fn recognise(
    path: &Path,
    mut input: Input,
    options: &ImportOptions,
) -> Result<(Content, impl Read + use<>), Error> {
    let head = read_head(path, &mut input)?;
    let content = match options.format {
        Some(format) => Content::Log(format),
        None => content(&head, options.encoding).map_err(|why| bad_input(path, why))?,
    };
    Ok((content, Cursor::new(head).chain(input)))
}

/// Whether `path` is a regular file that shows its format, as no capture does.
pub fn shows_its_format(path: &Path, options: &ImportOptions) -> bool {
    let open = || Input::open(path).ok().filter(|_| path.is_file());
    let Some(head) = open().and_then(|mut input| read_head(path, &mut input).ok()) else {
        return false;
    };
    match content(&head, options.encoding) {
        Ok(Content::Log(LogFormat::Csv)) => {
            open().is_some_and(|input| table::open(path, input, options).is_ok())
        }
        other => other.is_ok(),
    }
}

/// What the file that starts with `head` holds, or why it cannot be measured.
fn content(head: &[u8], encoding: Option<Encoding>) -> Result<Content, &'static str> {
    if head.is_empty() {
        return Err(EMPTY);
    } else if head.starts_with(b"PK\x03\x04") || head.starts_with(b"\xD0\xCF\x11\xE0") {
        return Ok(Content::Log(LogFormat::Csv));
    } else if head.starts_with(b"\x1F\x8B\x08") {
        return Err("it is compressed. Unpack it, as in: zcat FILE | discgauge measure -");
    }
    let mut text = String::new();
    transcode(head, encoding)
        .and_then(|mut decoded| decoded.read_to_string(&mut text))
        .map_err(|_| NOT_RECOGNISED)?;
    let lines = || text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let first = lines().find(|line| !line.starts_with('#') && !line.starts_with("//"));
    let format = match first {
        None if text.trim().is_empty() => return Err(EMPTY),
        Some(line) if is_record(line) => return Ok(Content::Records),
        _ if text.contains('\0') => return Err(NOT_RECOGNISED),
        _ if text.contains("<qpxdata") => LogFormat::Qpx,
        _ if text.contains("Error Correction @") => {
            return Err("QPxTool's HTML report has no counts along the disc. \
                        Give the .qpx file or the output of qscan");
        }
        _ if lines().any(qscan::marks) => LogFormat::Qscan,
        _ if lines().any(cd_tools::marks_accudisc) => LogFormat::Accudisc,
        _ if lines().any(cd_tools::marks_audiocopy) => LogFormat::Audiocopy,
        Some(line) if readcd::is_plot(line) || lines().any(readcd::marks) => LogFormat::Readcd,
        _ => LogFormat::Csv,
    };
    Ok(Content::Log(format))
}

/// A capture can start with a brace too.
fn is_record(line: &str) -> bool {
    line.strip_prefix('{')
        .map(str::trim_start)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('"'))
}
