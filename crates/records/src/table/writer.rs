//! Writes CSV in which text stays text.

use std::io::{self, Write};

/// A spreadsheet runs what starts with one of the first four, even after spaces. The others would
/// read back as a comment and as the guard itself.
fn needs_guard(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '#', '\''])
        || text.starts_with(char::is_whitespace)
}

/// `text` without the apostrophe that a [`CsvWriter`] put before it.
pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(text)
}

/// One value for a [`CsvWriter`]. Text, numbers, flags and options of them convert into it.
#[derive(Clone, Debug, PartialEq)]
pub struct Field(String);

impl From<&str> for Field {
    fn from(text: &str) -> Self {
        Self(if needs_guard(text) { format!("'{text}") } else { text.to_owned() })
    }
}

macro_rules! plain_fields {
    ($($type:ty),*) => {$(
        impl From<$type> for Field {
            fn from(value: $type) -> Self {
                Self(value.to_string())
            }
        }
    )*};
}
plain_fields!(bool, u32, u64, usize, f64);

impl<T: Into<Field>> From<Option<T>> for Field {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self(String::new()), Into::into)
    }
}

/// Writes CSV in UTF-8. Text that a spreadsheet would take for a formula gets an apostrophe before
/// it, which [`Table`](super::Table) takes off again.
#[derive(Debug)]
pub struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    /// Writes to `to`, through a buffer.
    pub fn new(to: W) -> Self {
        Self(csv::WriterBuilder::new().flexible(true).from_writer(to))
    }

    /// Writes one line of `text` after a `#`.
    pub fn comment(&mut self, text: &str) -> io::Result<()> {
        self.row([Field(format!("# {}", crate::printable(text)))])
    }

    /// Writes a header or a row.
    pub fn row(&mut self, fields: impl IntoIterator<Item = impl Into<Field>>) -> io::Result<()> {
        let written = self.0.write_record(fields.into_iter().map(|field| field.into().0));
        written.map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }

    /// Passes on what is buffered.
    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
