//! Text as people's tools save it, and as it may be shown.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::{Encoding, ReadError};

/// The summary of a CD of 99 tracks takes 30 kB.
pub(crate) const LONGEST_LINE: usize = 4 << 20;
/// How much of a file is looked at to tell its encoding.
const HEAD: u64 = 1 << 16;

/// Gives `source` as UTF-8 without a byte-order mark, transcoding it if such a mark says UTF-16.
pub fn decode(source: impl Read) -> impl BufRead {
    let decoder = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
    BufReader::with_capacity(1 << 16, decoder)
}

/// Gives `source` as UTF-8, from the encoding that it marks, else from `encoding`, else from the
/// one that it shows. Bytes of which that cannot be told become U+FFFD.
pub fn transcode<R: Read>(
    mut source: R,
    encoding: Option<Encoding>,
) -> io::Result<impl BufRead + use<R>> {
    let mut head = Vec::new();
    source.by_ref().take(HEAD).read_to_end(&mut head)?;
    let Encoding(encoding) = encoding.unwrap_or_else(|| Encoding::of(&head));
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(Some(encoding)).bom_override(true).strip_bom(true);
    Ok(BufReader::with_capacity(1 << 16, builder.build(Cursor::new(head).chain(source))))
}

/// The lines of a text, whether they end in LF, CR LF or a bare CR. None may exceed 4 MiB.
#[derive(Debug)]
pub struct Lines<R> {
    source: R,
    text: String,
    number: u64,
    ending: Option<u8>,
}

impl<R: BufRead> Lines<R> {
    /// Reads UTF-8 from `source`. [`transcode`] makes that of other encodings.
    pub fn new(source: R) -> Self {
        Self { source, text: String::new(), number: 0, ending: None }
    }

    /// Moves on to the next line; false at the end of the text.
    pub fn advance(&mut self) -> Result<bool, ReadError> {
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        bytes.clear();
        if self.ending.take() == Some(b'\r') && self.source.fill_buf()?.starts_with(b"\n") {
            self.source.consume(1);
        }
        while self.ending.is_none() {
            let buffer = self.source.fill_buf()?;
            if buffer.is_empty() {
                break;
            }
            let length = memchr::memchr2(b'\n', b'\r', buffer).unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..length]);
            self.ending = buffer.get(length).copied();
            self.source.consume(length + usize::from(self.ending.is_some()));
            if bytes.len() > LONGEST_LINE {
                return Err(ReadError::TooLong(self.number + 1));
            }
        }
        self.text = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        let found = self.is_whole() || !self.text.is_empty();
        self.number += u64::from(found);
        Ok(found)
    }

    /// The line, without its ending.
    pub fn text(&self) -> &str {
        // Files joined end to end keep their byte-order marks.
        self.text.trim_start_matches('\u{FEFF}')
    }

    /// Its number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether it has an ending. The last line of a file that was cut has none.
    pub fn is_whole(&self) -> bool {
        self.ending.is_some()
    }
}

/// The name of a file in messages, where `-` is standard input.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// The start of `text` in quotes, fit for a message.
pub fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(60).map_or(text.len(), |(at, _)| at);
    format!("\"{}{}\"", printable(&text[..end]), if end < text.len() { "…" } else { "" })
}

/// `text` with every character that a terminal would act on written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    // The overrides of writing direction can make one name look like another.
    let acts =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if !text.contains(acts) {
        return text.into();
    }
    text.chars()
        .map(|c| if acts(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}
