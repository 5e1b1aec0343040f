//! Rows, and the values of their cells.

use std::fmt::Display;
use std::sync::Arc;

use super::number::NoNumber;
use super::writer::unguarded;
use super::{Cells, Column, Layout, TableError, key};
use crate::quoted;

/// What spreadsheets call a row that sums up the others.
const TOTALS: [&str; 7] = ["total", "totals", "grand total", "sum", "average", "mean", "合計"];

/// One row of a [`Table`](super::Table).
#[derive(Clone, Debug)]
pub struct Row {
    layout: Arc<Layout>,
    cells: Cells,
}

impl Row {
    pub(super) fn new(layout: Arc<Layout>, cells: Cells) -> Result<Self, TableError> {
        let row = Self { layout, cells };
        let (cells, columns) = (row.cells.width(), row.layout.header.ends.len());
        let first = row.cells.iter().find(|cell| !cell.is_empty()).unwrap_or_default();
        if cells > columns {
            Err(row.error(format_args!(
                "it has {cells} cells, but the header has {columns}. \
                 Put quotes around any value that holds the separator"
            )))
        } else if TOTALS.iter().any(|name| first.trim_end_matches(':').eq_ignore_ascii_case(name)) {
            Err(row.error(format_args!("{} marks a row of totals. Remove it", quoted(first))))
        } else {
            Ok(row)
        }
    }

    /// Its line in the file, or its row in the sheet, from 1.
    pub fn line(&self) -> u64 {
        self.cells.line
    }

    /// Its cell in `column`. A column that the table lacks gives an empty one.
    pub fn cell(&self, column: impl Into<Option<Column>>) -> Cell<'_> {
        let index = column.into().map_or(usize::MAX, |Column(index)| index);
        Cell { row: self, index, text: self.cells.get(index) }
    }

    /// An error about this row, whose `message` names the cause and the remedy.
    pub fn error(&self, message: impl Display) -> TableError {
        TableError::new(&self.layout.file, format_args!("line {}: {message}", self.line()))
    }
}

/// One value. An empty cell is an error for every type, so ask [`Cell::filled`] where it may be.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    row: &'a Row,
    index: usize,
    text: &'a str,
}

impl<'a> Cell<'a> {
    /// The cell, unless it is empty.
    pub fn filled(self) -> Option<Self> {
        (!self.text.is_empty()).then_some(self)
    }

    /// Its text, without the spaces around it.
    pub fn text(self) -> Result<&'a str, TableError> {
        if self.text.is_empty() {
            Err(self.error("is empty. Fill it in, or remove the row"))
        } else if self.text.contains(char::REPLACEMENT_CHARACTER) {
            Err(self.error(
                "is in an encoding that cannot be told from the file. \
                 Name it with --encoding, such as cp1252 or shift-jis, or save the file as UTF-8",
            ))
        } else {
            Ok(unguarded(self.text))
        }
    }

    /// A finite number, with a decimal point or comma.
    pub fn number(self) -> Result<f64, TableError> {
        let marks = self.row.layout.marks.get(self.index).copied().unwrap_or_default();
        marks.parse(self.text()?).map_err(|why| {
            self.error(match why {
                NoNumber::Malformed => "is no number. Write the number alone, such as 12.5",
                NoNumber::Ambiguous => {
                    "may have a decimal mark or a thousands separator. \
                     Write it without the separator, or with a fourth decimal"
                }
            })
        })
    }

    /// A whole number from 0 to 2³² − 1.
    pub fn count(self) -> Result<u32, TableError> {
        let number = self.number()?;
        let count = Some(number as u32).filter(|&count| f64::from(count) == number);
        count.ok_or_else(|| self.error("is no count. Write a whole number from 0 to 4294967295"))
    }

    /// `true`, `yes` or `1`, or their opposites.
    pub fn flag(self) -> Result<bool, TableError> {
        match key(self.text()?).as_str() {
            "true" | "yes" | "y" | "wahr" | "vrai" => Ok(true),
            "false" | "no" | "n" | "falsch" | "faux" => Ok(false),
            _ => match self.count() {
                Ok(number @ (0 | 1)) => Ok(number == 1),
                _ => Err(self.error("is neither true nor false. Write one of those")),
            },
        }
    }

    /// An error about this cell. `predicate` follows its value: "is negative. Write ...".
    pub fn error(self, predicate: impl Display) -> TableError {
        let Layout { file, header, .. } = &*self.row.layout;
        let (line, column) = (self.row.line(), quoted(header.get(self.index)));
        let value = if self.text.is_empty() { "the cell".to_owned() } else { quoted(self.text) };
        TableError::new(file, format_args!("line {line}, column {column}: {value} {predicate}"))
    }
}
