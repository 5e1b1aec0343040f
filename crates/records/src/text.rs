//! Text as people's tools save it, and as it may be shown.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

/// Gives `source` as UTF-8 without a byte-order mark, transcoding it if such a mark says UTF-16.
pub fn decode(source: impl Read) -> impl BufRead {
    let decoder = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
    BufReader::with_capacity(1 << 16, decoder)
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
