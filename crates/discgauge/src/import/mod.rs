//! Other tools' files, which [`measure`](crate::measure) recognises by their content.

mod cd_tools;
mod log;
mod plugin;
mod qpx;
mod qscan;
mod readcd;
mod recognise;
mod replies;
mod table;

use std::io::Read;
use std::num::NonZeroU32;
use std::path::Path;

use discgauge_records::{Encoding, Lines, TableOptions, transcode};
pub use recognise::shows_its_format;
pub(crate) use recognise::{Content, recognise};

use crate::input::{bad_input, unreadable};
use crate::{Error, ErrorKind, MeasureOptions, Measured, Observer};

/// Whose file it is.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum LogFormat {
    /// The console output of QPxTool's `qscan -t errc`.
    Qscan,
    /// A result that QPxTool's window saved.
    Qpx,
    /// The output of `readcd -cxscan`, `-pi8scan` or `-pifscan`, whichever it shows.
    Readcd,
    /// The output of `readcd -pi8scan`.
    #[strum(serialize = "readcd-pi8")]
    ReadcdPi8,
    /// The output of `readcd -pifscan`.
    ReadcdPif,
    /// The output of AccuDisc's `cxscan`.
    Accudisc,
    /// AudioCopy's quality log.
    Audiocopy,
    /// Delimited text or a workbook, with named columns.
    Csv,
}

/// What another tool's file cannot tell.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// Its format; by default the one that it shows.
    pub format: Option<LogFormat>,
    /// Its encoding; by default the one that it shows.
    pub encoding: Option<Encoding>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// Pairs of a column's name, such as `pie`, and the heading that a table has for it.
    pub columns: Vec<(String, String)>,
    /// The sectors that each row of a table counts.
    pub interval: Option<NonZeroU32>,
}

impl ImportOptions {
    pub(crate) fn table(&self) -> TableOptions {
        let mut options = TableOptions::default();
        (options.encoding, options.sheet) = (self.encoding, self.sheet.clone());
        options
    }
}

/// Measures each scan in `source`.
pub(crate) fn measure(
    path: &Path,
    source: impl Read,
    format: LogFormat,
    options: &MeasureOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<Measured>, Error> {
    let text =
        |source| transcode(source, options.import.encoding).map_err(|e| unreadable(path, &e));
    let logs = match format {
        LogFormat::Csv => return Ok(vec![table::measure(path, source, options, observer)?]),
        LogFormat::Audiocopy => Ok(vec![cd_tools::audiocopy(path, source, &options.import)?]),
        LogFormat::Accudisc => cd_tools::accudisc(Lines::new(text(source)?)).map(|log| vec![log]),
        LogFormat::Qscan => qscan::read(Lines::new(text(source)?)),
        LogFormat::Qpx => qpx::read(text(source)?).map(|log| vec![log]),
        LogFormat::Readcd | LogFormat::ReadcdPi8 | LogFormat::ReadcdPif => {
            readcd::read(Lines::new(text(source)?), format).map(|log| vec![log])
        }
    };
    let logs = logs.map_err(|message| bad_input(path, message))?;
    logs.into_iter().map(|log| replies::measure(path, format, log, options, observer)).collect()
}

pub(crate) fn bad_table(error: discgauge_records::TableError) -> Error {
    Error::new(ErrorKind::BadInput, error)
}
