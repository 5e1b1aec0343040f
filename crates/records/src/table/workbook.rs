//! Finds the table in an xlsx workbook.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::{Cells, HEAD_ROWS, MOST_COLUMNS, Opened, Search, too_wide, unreadable};
use crate::quoted;

/// A workbook is held in memory. A full sheet of a million rows takes half of this.
const LARGEST: usize = 256 << 20;

/// Reads the one sheet that has the header.
pub(super) fn open<'a>(
    source: impl Read,
    wanted: Option<&str>,
    search: &mut Search,
) -> Result<Option<Opened<'a>>, String> {
    let mut bytes = Vec::new();
    if source.take(LARGEST as u64).read_to_end(&mut bytes).map_err(unreadable)? == LARGEST {
        return Err(too_large());
    }
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = book.sheet_names();
    let chosen = |name: &&String| wanted.is_none_or(|w| w.to_lowercase() == name.to_lowercase());
    if let Some(wanted) = wanted.filter(|_| !names.iter().any(|name| chosen(&name))) {
        let names: Vec<_> = names.iter().map(|name| quoted(name)).collect();
        return Err(format!(
            "it has no sheet {}. Name one of {}",
            quoted(wanted),
            names.join(", ")
        ));
    }
    let mut found = None;
    for name in names.iter().filter(chosen) {
        let mut rows = sheet(&mut book, name)?;
        let Some(at) = rows.iter().take(HEAD_ROWS).position(|row| search.is_header(row)) else {
            continue;
        };
        let below = rows.split_off(at + 1).into_iter().map(Ok);
        let header = rows.remove(at);
        let opened = Opened { preamble: rows, header, delimiter: None, rows: Box::new(below) };
        if let Some((first, _)) = found.replace((name, opened)) {
            let (first, second) = (quoted(first), quoted(name));
            return Err(format!(
                "the sheets {first} and {second} both hold such a table. Choose one with --sheet"
            ));
        }
    }
    Ok(found.map(|(_, opened)| opened))
}

/// Cell by cell, since a range would take memory for every empty cell up to the last used one.
fn sheet(book: &mut Xlsx<Cursor<Vec<u8>>>, name: &str) -> Result<Vec<Cells>, String> {
    let mut reader = match book.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        other => other.map_err(damaged)?,
    };
    let (mut rows, mut size) = (Vec::<Cells>::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        let (line, column, text) = (u64::from(row) + 1, column as usize, text(cell.get_value()));
        if text.is_empty() {
            continue;
        } else if column >= MOST_COLUMNS {
            return Err(too_wide(line));
        }
        let mut row =
            rows.pop_if(|row| row.line == line).unwrap_or(Cells { line, ..Cells::default() });
        size += text.len() + (column + 1).saturating_sub(row.ends.len()) * size_of::<usize>();
        if size > LARGEST {
            return Err(too_large());
        }
        row.ends.resize(column.max(row.ends.len()), row.text.len());
        row.text.push_str(&text);
        row.ends.push(row.text.len());
        rows.push(row);
    }
    Ok(rows)
}

fn text(value: &DataRef) -> String {
    match value {
        DataRef::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        // Its number counts days, whatever the column is called.
        DataRef::DateTime(duration) => format!("{} days", duration.as_f64()),
        other => calamine::Data::from(other.clone()).to_string(),
    }
}

fn damaged(error: XlsxError) -> String {
    format!("this is no readable xlsx workbook ({error}). Save it again as xlsx or as CSV")
}

fn too_large() -> String {
    format!("the workbook holds more than {} MiB. Save the table as CSV", LARGEST >> 20)
}
