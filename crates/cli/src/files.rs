//! What the commands that read and write files share.

use std::io;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use discgauge::disc::{Diameter, Lba, Medium};
use discgauge::import::{ImportOptions, LogFormat};
use discgauge::records::Encoding;
use discgauge::{Error, ErrorKind, Format, MeasureOptions};
use discgauge_records::TableOptions;
use strum::{IntoEnumIterator, VariantNames};

/// What `--from` can name.
#[derive(Clone, Copy)]
pub enum AnyFormat {
    Capture(Format),
    Log(LogFormat),
}

impl AnyFormat {
    pub fn parser() -> impl TypedValueParser<Value = Self> {
        PossibleValuesParser::new([Format::VARIANTS, LogFormat::VARIANTS].concat()).try_map(
            |name| {
                let name = name.to_lowercase();
                name.parse().map(Self::Capture).or_else(|_| name.parse().map(Self::Log))
            },
        )
    }
}

pub fn medium(text: &str) -> Result<Medium, String> {
    let names =
        || Medium::iter().map(|medium| medium.to_string().to_lowercase()).collect::<Vec<_>>();
    text.parse().map_err(|_| format!("expected one of {}", names().join(", ")))
}

fn diameter(text: &str) -> Result<Diameter, &'static str> {
    let sizes = [Diameter::Mm120, Diameter::Mm80];
    sizes
        .into_iter()
        .find(|size| size.millimetres().to_string() == text)
        .ok_or("expected 120 or 80")
}

fn column(text: &str) -> Result<(String, String), &'static str> {
    let (name, heading) = text.split_once('=').ok_or("expected a pair, as in 'pie=PI errors'")?;
    Ok((name.trim().to_owned(), heading.to_owned()))
}

/// What a table or a log may not show of itself.
#[derive(Args)]
pub struct TextArgs {
    /// The encoding of text that does not show it, such as cp1252 or shift-jis
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    encoding: Option<Encoding>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    sheet: Option<String>,
}

impl TextArgs {
    pub fn table(&self) -> TableOptions {
        let mut options = TableOptions::default();
        (options.encoding, options.sheet) = (self.encoding, self.sheet.clone());
        options
    }

    pub fn import(&self) -> ImportOptions {
        let mut options = ImportOptions::default();
        (options.encoding, options.sheet) = (self.encoding, self.sheet.clone());
        options
    }
}

/// What a capture or a table of counters does not tell.
#[derive(Args)]
pub struct SourceArgs {
    /// The disc that it came from, such as dvd+r or dvd-ram
    #[arg(long, value_name = "NAME", value_parser = medium, help_heading = "Input")]
    medium: Option<Medium>,
    /// That disc's layers [default: 1 for a capture, else as many as its addresses need]
    #[arg(long, value_name = "N", help_heading = "Input")]
    layers: Option<usize>,
    /// That disc's diameter in millimetres [default: 120]
    #[arg(long, value_name = "MM", value_parser = diameter, help_heading = "Input")]
    diameter: Option<Diameter>,
    /// The address of the first block of a file without addresses
    #[arg(long, value_name = "LBA", default_value_t = 0, help_heading = "Input")]
    first_lba: u32,
    /// A table's own heading for a column, as in 'pie=PI errors'
    #[arg(long, value_name = "NAME=HEADING", value_parser = column, help_heading = "Input")]
    column: Vec<(String, String)>,
    /// The sectors that each row of a table counts
    #[arg(long, value_name = "SECTORS", help_heading = "Input")]
    interval: Option<NonZeroU32>,
    #[command(flatten)]
    text: TextArgs,
    /// The threads to use [default: one per processor]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl SourceArgs {
    pub fn options(&self, format: Option<AnyFormat>) -> MeasureOptions {
        let mut options = MeasureOptions::default();
        (options.medium, options.layers, options.diameter) =
            (self.medium, self.layers, self.diameter);
        (options.first_lba, options.threads) = (Lba(self.first_lba), self.threads);
        options.import = self.text.import();
        (options.import.columns, options.import.interval) = (self.column.clone(), self.interval);
        match format {
            Some(AnyFormat::Capture(format)) => options.format = Some(format),
            Some(AnyFormat::Log(format)) => options.import.format = Some(format),
            None => {}
        }
        options
    }
}

/// Refuses to name one file twice, since writing it would destroy what else it is.
pub fn check_distinct<const N: usize>(paths: [Option<&PathBuf>; N]) -> Result<(), Error> {
    let mut seen = Vec::new();
    for path in paths.into_iter().flatten() {
        let real = path
            .canonicalize()
            .or_else(|_| std::path::absolute(path))
            .unwrap_or_else(|_| path.clone());
        if seen.contains(&real) && (real.is_file() || !real.exists()) {
            let why = "it is named twice, so an output would replace the input or another output. \
                       Give each its own name";
            return Err(Error::about(ErrorKind::BadArgument, path.display(), why));
        }
        seen.push(real);
    }
    Ok(())
}

pub fn unwritable(path: &Path, error: &io::Error) -> Error {
    let why = format!("cannot write there: {error}. Make room, or choose another place");
    Error::about(ErrorKind::Output, path.display(), why)
}
