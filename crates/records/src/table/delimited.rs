//! Splits text into rows and cells.

use std::io::{BufRead, Read};

use csv_core::{ReadRecordResult, ReaderBuilder};

use super::{Cells, HEAD_ROWS, MOST_COLUMNS, MOST_ROWS, Opened, Search, too_wide, unreadable};
use crate::text::LONGEST_LINE;
use crate::{Encoding, Lines, transcode};

/// More than a note in a cell takes. Beyond it, a quote was left open.
const MOST_LINES_IN_A_ROW: u64 = 100;
/// Above the header nothing is known, so this much is all that is searched.
const LONGEST_PREAMBLE: usize = 1 << 20;

/// Finds the header, and with it the delimiter.
pub(super) fn open<'a>(
    source: impl Read + 'a,
    encoding: Option<Encoding>,
    search: &mut Search,
) -> Result<Option<Opened<'a>>, String> {
    let mut lines = Lines::new(transcode(source, encoding).map_err(unreadable)?);
    let mut splitters = Vec::from(b",;\t".map(Splitter::new));
    let (mut above, mut searched) = (Vec::<String>::new(), 0);
    while above.len() < HEAD_ROWS && searched < LONGEST_PREAMBLE && advance(&mut lines)? {
        searched += lines.text().len();
        if let Some(&[delimiter]) = stated_delimiter(lines.text()) {
            splitters = vec![Splitter::new(delimiter)];
            continue;
        }
        // A quote that is left open takes the next line too, but only for the delimiter it suits.
        let mut best: Option<(usize, Cells)> = None;
        for (index, splitter) in splitters.iter_mut().enumerate() {
            match splitter.feed(&lines) {
                Ok(Some(row)) if search.is_header(&row) => {
                    if best.as_ref().is_none_or(|(_, other)| row.width() > other.width()) {
                        best = Some((index, row));
                    }
                }
                Ok(_) => {}
                Err(message) if lines.number() == 1 && index == 0 => return Err(message),
                Err(_) => *splitter = Splitter::new(splitter.delimiter),
            }
        }
        let Some((index, header)) = best else {
            above.push(lines.text().to_owned());
            continue;
        };
        let mut splitter = splitters.swap_remove(index);
        let delimiter = splitter.delimiter;
        let split = |text: &String| Splitter::new(delimiter).split(text, 0).ok().flatten();
        return Ok(Some(Opened {
            preamble: above.iter().filter_map(split).filter(|row| !row.is_blank()).collect(),
            header,
            delimiter: Some(delimiter),
            rows: Box::new(std::iter::from_fn(move || splitter.next_row(&mut lines).transpose())),
        }));
    }
    Ok(None)
}

/// Excel's `sep=;`.
fn stated_delimiter(line: &str) -> Option<&[u8]> {
    let (name, rest) = line.trim_matches(['"', ' ']).split_once('=')?;
    name.eq_ignore_ascii_case("sep").then_some(rest.as_bytes())
}

fn advance(lines: &mut Lines<impl BufRead>) -> Result<bool, String> {
    if lines.number() > MOST_ROWS {
        return Err(format!("the table has more than {MOST_ROWS} lines. Split it"));
    }
    lines.advance().map_err(|error| error.to_string())
}

/// Takes a line at a time, so that each row knows its line whatever the line endings are.
struct Splitter {
    delimiter: u8,
    parser: csv_core::Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
    /// The first line of an unfinished row, and how much of `text` and `ends` it fills.
    open: Option<(u64, usize, usize)>,
}

impl Splitter {
    fn new(delimiter: u8) -> Self {
        let parser = ReaderBuilder::new().delimiter(delimiter).build();
        Self { delimiter, parser, text: Vec::new(), ends: vec![0; MOST_COLUMNS], open: None }
    }

    fn next_row(&mut self, lines: &mut Lines<impl BufRead>) -> Result<Option<Cells>, String> {
        while advance(lines)? {
            if let Some(row) = self.feed(lines)? {
                return Ok(Some(row));
            }
        }
        self.open.take().map_or(Ok(None), |(line, ..)| Err(open_quote(line)))
    }

    fn feed(&mut self, lines: &Lines<impl BufRead>) -> Result<Option<Cells>, String> {
        self.split(lines.text(), lines.number())
    }

    /// The row that ends with this line, if one does.
    fn split(&mut self, text: &str, number: u64) -> Result<Option<Cells>, String> {
        if text.is_empty() && self.open.is_none() {
            return Ok(None);
        }
        let (line, mut length, mut count) = self.open.take().unwrap_or((number, 0, 0));
        if number - line > MOST_LINES_IN_A_ROW || length > LONGEST_LINE {
            return Err(open_quote(line));
        }
        self.text.resize(length + text.len() + 2, 0);
        // The parser takes empty input for the end of the file.
        for input in [text, "\n"].into_iter().filter(|input| !input.is_empty()) {
            let (text, ends) = (&mut self.text[length..], &mut self.ends[count..]);
            let (result, _, written, ended) = self.parser.read_record(input.as_bytes(), text, ends);
            (length, count) = (length + written, count + ended);
            match result {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::Record => {
                    let text = String::from_utf8_lossy(&self.text[..length]).into_owned();
                    return Ok(Some(Cells { line, text, ends: self.ends[..count].to_vec() }));
                }
                _ => return Err(too_wide(line)),
            }
        }
        self.open = Some((line, length, count));
        Ok(None)
    }
}

fn open_quote(line: u64) -> String {
    format!("line {line} opens a quote that is not closed. Add the closing quote, or remove it")
}
