//! The one reader of tables: delimited text and workbooks, as people save them.

mod cell;
mod delimited;
mod number;
mod workbook;
mod writer;

use std::collections::VecDeque;
use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

pub use cell::{Cell, Row};
use number::Marks;
pub use writer::{CsvWriter, Field};

use crate::{Encoding, printable, quoted};

/// Five times the blocks of a 128 GB BD.
const MOST_ROWS: u64 = 10_000_000;
const MOST_COLUMNS: usize = 1000;
/// How far down the header may lie, and how many rows are looked at for their decimal mark.
const HEAD_ROWS: usize = 1000;

/// Why a table cannot be read. The message names the file, the place, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct TableError {
    message: String,
    no_header: bool,
}

impl TableError {
    fn new(file: &str, message: impl Display) -> Self {
        Self { message: format!("{file}: {message}"), no_header: false }
    }

    /// Whether the file has no row with the required columns, and so may be no table at all.
    pub fn is_no_header(&self) -> bool {
        self.no_header
    }
}

/// What a table must have, and what its file cannot tell.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The encoding of text without a byte-order mark; by default the one that it shows.
    pub encoding: Option<Encoding>,
    /// The sheet of a workbook; by default the only one with the required columns.
    pub sheet: Option<String>,
    required: Vec<Vec<String>>,
}

impl TableOptions {
    /// Also requires a column that has one of these `names`. The header is the first row with all
    /// that are required. Letter case, spaces and punctuation do not count, and `%` is `pct`.
    pub fn require(mut self, names: &[impl AsRef<str>]) -> Self {
        self.required.push(names.iter().map(|name| name.as_ref().to_owned()).collect());
        self
    }
}

/// The search for the header, which remembers the nearest miss.
struct Search<'a> {
    required: &'a [Vec<String>],
    nearest: Option<(Vec<&'a [String]>, Cells)>,
}

impl Search<'_> {
    fn is_header(&mut self, cells: &Cells) -> bool {
        let keys: Vec<_> = cells.iter().map(key).collect();
        let absent = |names: &&[String]| !names.iter().any(|name| keys.contains(&key(name)));
        let missing: Vec<_> = self.required.iter().map(Vec::as_slice).filter(absent).collect();
        let found = missing.is_empty() && !cells.is_blank();
        let nearer = |(other, row): &(Vec<_>, Cells)| {
            (missing.len(), row.width()) < (other.len(), cells.width())
        };
        if !cells.is_blank() && self.nearest.as_ref().is_none_or(nearer) {
            self.nearest = Some((missing, cells.clone()));
        }
        found
    }

    fn failure(&self, file: &str) -> TableError {
        let message = match &self.nearest {
            None => "the file is empty. Check that it was saved whole".to_owned(),
            Some((missing, row)) => {
                let missing: Vec<_> = missing.iter().map(|names| names.join(" or ")).collect();
                let found: Vec<_> = row.iter().take(12).map(quoted).collect();
                format!(
                    "no header row has the column {}; the nearest is line {}, with {}. \
                     Add or rename the column",
                    printable(&missing.join(", and ")),
                    row.line,
                    found.join(", ")
                )
            }
        };
        TableError { no_header: true, ..TableError::new(file, message) }
    }
}

/// What is left of a name when its spelling does not count.
fn key(name: &str) -> String {
    let name = name.chars().map(number::narrow).collect::<String>().to_lowercase();
    name.replace('%', "pct").replace('℃', "c").chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The cells of one row, in one piece of text.
#[derive(Clone, Debug, Default)]
struct Cells {
    line: u64,
    text: String,
    ends: Vec<usize>,
}

impl Cells {
    fn get(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end].trim()
    }

    fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|index| self.get(index))
    }

    /// The number of cells up to the last that is not empty.
    fn width(&self) -> usize {
        (0..self.ends.len()).rfind(|&index| !self.get(index).is_empty()).map_or(0, |last| last + 1)
    }

    fn is_blank(&self) -> bool {
        self.width() == 0
    }
}

/// A file whose header has been found.
struct Opened<'a> {
    preamble: Vec<Cells>,
    header: Cells,
    /// `None` for a workbook.
    delimiter: Option<u8>,
    rows: Box<dyn Iterator<Item = Result<Cells, String>> + 'a>,
}

/// What every row of a table shares.
#[derive(Debug)]
struct Layout {
    file: String,
    header: Cells,
    marks: Vec<Marks>,
}

/// A column of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column(usize);

/// A table: an iterator over the [`Row`]s below its header, which holds few of them at a time.
///
/// It reads text with commas, semicolons or tabs in UTF-8, UTF-16, Shift-JIS or cp1252, and xlsx.
/// Rows above the header, empty rows and `#` comments are passed over.
///
/// ```
/// use discgauge_records::{Table, TableOptions};
///
/// let text = "Ageing test\r\nSpecimen;Temp (°C)\r\nA1;82,5\r\n";
/// let options = TableOptions::default().require(&["specimen"]).require(&["temp_c"]);
/// let mut table = Table::from_reader("test.csv", text.as_bytes(), &options)?;
/// let temperature = table.column(&["temp_c"])?;
/// assert_eq!(table.next().unwrap()?.cell(temperature).number()?, 82.5);
/// # Ok::<(), discgauge_records::TableError>(())
/// ```
pub struct Table<'a> {
    layout: Arc<Layout>,
    preamble: Vec<String>,
    head: VecDeque<Cells>,
    rest: Box<dyn Iterator<Item = Result<Cells, String>> + 'a>,
}

impl<'a> Table<'a> {
    /// Opens the file at `path`, or standard input for `-`, and finds its header.
    pub fn read(path: &Path, options: &TableOptions) -> Result<Self, TableError> {
        if path == Path::new("-") {
            return Self::from_reader("standard input", io::stdin(), options);
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| TableError::new(&name, unreadable(error)))?;
        Self::from_reader(&name, file, options)
    }

    /// The same for any `source`, which messages call `name`.
    pub fn from_reader(
        name: &str,
        mut source: impl Read + 'a,
        options: &TableOptions,
    ) -> Result<Self, TableError> {
        let fail = |message: String| TableError::new(name, message);
        let mut magic = Vec::new();
        source.by_ref().take(4).read_to_end(&mut magic).map_err(unreadable).map_err(fail)?;
        let mut search = Search { required: &options.required, nearest: None };
        let source = Cursor::new(magic.clone()).chain(source);
        let opened = match &magic[..] {
            b"PK\x03\x04" => workbook::open(source, options.sheet.as_deref(), &mut search),
            b"\xD0\xCF\x11\xE0" => {
                Err("this is an old or encrypted workbook. Save it as plain xlsx or as CSV".into())
            }
            _ => delimited::open(source, options.encoding, &mut search),
        };
        let Opened { preamble, header, delimiter, mut rows } =
            opened.map_err(fail)?.ok_or_else(|| search.failure(name))?;
        let head: VecDeque<_> =
            rows.by_ref().take(HEAD_ROWS).collect::<Result<_, _>>().map_err(fail)?;
        let marks = |index| Marks::of(delimiter, head.iter().map(|row| row.get(index)));
        let marks = (0..header.width()).map(marks).collect();
        let separator = char::from(delimiter.unwrap_or(b',')).to_string();
        let line = |row: &Cells| row.iter().collect::<Vec<_>>().join(&separator);
        Ok(Self {
            layout: Arc::new(Layout { file: name.to_owned(), header, marks }),
            preamble: preamble.iter().map(line).collect(),
            head,
            rest: rows,
        })
    }

    /// The rows above the header, such as a title and comments.
    pub fn preamble(&self) -> &[String] {
        &self.preamble
    }

    /// Each column with its name as the file spells it.
    pub fn columns(&self) -> impl Iterator<Item = (Column, &str)> {
        self.layout.header.iter().enumerate().map(|(index, name)| (Column(index), name))
    }

    /// The column with the first of these `names` that any has. Two of that name are an error.
    pub fn column(&self, names: &[impl AsRef<str>]) -> Result<Option<Column>, TableError> {
        for name in names.iter().map(AsRef::as_ref) {
            let mut found = self.columns().filter(|(_, own)| key(own) == key(name));
            match (found.next(), found.next()) {
                (None, _) => {}
                (Some((column, _)), None) => return Ok(Some(column)),
                _ => {
                    let (line, name) = (self.layout.header.line, quoted(name));
                    return Err(self.error(format_args!(
                        "line {line} has two columns called {name}. Rename one of them"
                    )));
                }
            }
        }
        Ok(None)
    }

    /// An error about the table as a whole.
    pub fn error(&self, message: impl Display) -> TableError {
        TableError::new(&self.layout.file, message)
    }

    /// Whether `cells` are data, and not a gap, a comment or the header of a table joined on.
    fn holds_data(&self, cells: &Cells) -> bool {
        let header = &self.layout.header;
        let comment = cells.get(0).starts_with('#') && cells.width() == 1 && header.width() > 1;
        !(cells.is_blank() || comment || cells.iter().eq(header.iter()))
    }
}

impl Iterator for Table<'_> {
    type Item = Result<Row, TableError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.head.pop_front().map(Ok).or_else(|| self.rest.next())? {
                Ok(cells) if !self.holds_data(&cells) => {}
                Ok(cells) => return Some(Row::new(Arc::clone(&self.layout), cells)),
                Err(message) => {
                    self.rest = Box::new(std::iter::empty());
                    return Some(Err(self.error(message)));
                }
            }
        }
    }
}

impl fmt::Debug for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").field("layout", &self.layout).finish_non_exhaustive()
    }
}

fn unreadable(error: io::Error) -> String {
    format!("cannot read the file: {error}. Check its name and permissions")
}

fn too_wide(line: u64) -> String {
    format!("line {line} has more than {MOST_COLUMNS} columns. Keep only those that are needed")
}
