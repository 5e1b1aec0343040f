//! Measures a file: a capture, a scan that was stored, or another tool's log.

use std::io::{BufRead, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use discgauge_disc::{Diameter, Geometry, Kind, Lba, Medium};
use discgauge_metrics::{Event, EventCode, Limit, Reason};
use discgauge_records::{Header, Labels, Reader, Record, transcode};

use crate::import::{self, Content, ImportOptions};
use crate::input::{Input, bad_input, unreadable};
use crate::{Error, ErrorKind, Existing, Format, Measured, Observer, Pipeline, capture};

/// Lines between two chances to flush and show progress.
const LINES_PER_TICK: u64 = 4096;

/// Samples need not show these, so a stored summary vouches for them if the events were filtered out.
const TOLD_BY_EVENTS: [Reason; 9] = [
    Reason::Unreadable,
    Reason::Interrupted,
    Reason::DriveFault,
    Reason::OutputFailed,
    Reason::Truncated,
    Reason::ReadTestOnly,
    Reason::ErrorsMayBeHidden,
    Reason::Protected,
    Reason::Other,
];

/// How to read a file. The default suits any file that says what it is.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MeasureOptions {
    /// The format of a file without a header.
    pub format: Option<Format>,
    /// The disc that it came from.
    pub medium: Option<Medium>,
    /// That disc's layers; one if not given.
    pub layers: Option<usize>,
    /// That disc's size; 120 mm if not given.
    pub diameter: Option<Diameter>,
    /// The address of the file's first block.
    pub first_lba: Lba,
    /// The threads to use; one per processor if not given.
    pub threads: Option<NonZeroUsize>,
    /// The specimen and its stress, in place of any that the file names.
    pub labels: Labels,
    /// The limit, in place of the standard's or the file's.
    pub limit: Option<Limit>,
    /// Where to write the error map of a raw capture.
    pub map_out: Option<PathBuf>,
    /// What to do if that file has content.
    pub existing: Existing,
    /// List each burst in its sample, and work out the errors per codeword for maps too.
    pub detail: bool,
    /// A scan of the same disc in the same drive, to test a capture from its cache against.
    pub qualified_by: Option<PathBuf>,
    /// What another tool's log or a table cannot tell.
    pub import: ImportOptions,
}

impl MeasureOptions {
    /// The usual disc of the medium chosen, which must be one of `kinds`; the first is the default.
    pub(crate) fn geometry(&self, kinds: &[Kind]) -> Result<Geometry, Error> {
        let medium = self.medium.unwrap_or(kinds[0].into());
        let bad = |message| Error::new(ErrorKind::BadArgument, message);
        if !kinds.contains(&medium.kind()) {
            return Err(bad(format!(
                "this format holds {} data, not {medium}. Leave out --medium",
                kinds[0]
            )));
        }
        let (diameter, layers) =
            (self.diameter.unwrap_or(Diameter::Mm120), self.layers.unwrap_or(1));
        Geometry::nominal(medium, diameter, layers).ok_or_else(|| {
            bad(format!(
                "no {} mm {medium} of {layers} layers is known. Check --layers and --diameter",
                diameter.millimetres()
            ))
        })
    }

    /// `header` with the user's labels and limit.
    pub(crate) fn applied_to(&self, mut header: Header) -> Header {
        header.provenance.labels = self.labels.clone().or(header.provenance.labels);
        header.limit = self.limit.unwrap_or(header.limit);
        header
    }
}

/// Measures the file at `path`, or standard input for `-`, showing each record to `observer`.
///
/// A file of our own records or a log of qscan can hold several scans, and gives a result for each.
pub fn measure(
    path: &Path,
    options: &MeasureOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<Measured>, Error> {
    capture::check(options)?;
    measure_input(path, Input::open(path)?, options, observer)
}

/// As [`measure`], for whatever `reader` gives. Results and errors call it `name`.
pub fn measure_reader(
    name: &str,
    reader: impl Read + Send + 'static,
    options: &MeasureOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<Measured>, Error> {
    capture::check(options)?;
    measure_input(name.as_ref(), Input::Stream(Box::new(reader)), options, observer)
}

fn measure_input(
    path: &Path,
    input: Input,
    options: &MeasureOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<Measured>, Error> {
    if let Some(format) = options.format {
        return capture::measure(path, input, format, options, observer)
            .map(|measured| vec![measured]);
    }
    match import::recognise(path, input, &options.import)? {
        (Content::Log(format), source) => import::measure(path, source, format, options, observer),
        (Content::Records, source) => {
            let text = transcode(source, options.import.encoding);
            let text = text.map_err(|error| unreadable(path, &error))?;
            stored_scans(path, Reader::new(text), options, observer)
        }
    }
}

fn stored_scans(
    path: &Path,
    mut reader: Reader<impl BufRead>,
    options: &MeasureOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<Measured>, Error> {
    let next =
        |reader: &mut Reader<_>| reader.next().transpose().map_err(|error| bad_input(path, error));
    let (mut results, mut record) = (Vec::new(), next(&mut reader)?);
    while let Some(first) = record.take() {
        let Record::Header(header) = first else {
            let message = format!(
                "line {} has no header before it. Give the whole scan, not its summary or a part",
                reader.line()
            );
            return Err(bad_input(path, message));
        };
        let mut pipeline = Pipeline::new(options.applied_to(*header), observer);
        let closing = loop {
            let entry =
                match next(&mut reader)?.filter(|_| !pipeline.has_failed()).map(Record::into_entry)
                {
                    Some(Ok(entry)) => entry,
                    other => break other.and_then(Result::err),
                };
            pipeline.push(entry).map_err(|error| {
                bad_input(path, format_args!("line {}: {error}", reader.line()))
            })?;
            if reader.line().is_multiple_of(LINES_PER_TICK) {
                pipeline.tick();
            }
        };
        if let Some(Record::Summary(stored)) = &closing {
            let told = stored.measurement.reasons.iter().filter(|it| TOLD_BY_EVENTS.contains(it));
            told.for_each(|&reason| pipeline.carry_over(reason));
            record = next(&mut reader)?;
        } else if !pipeline.has_failed() {
            pipeline.event(
                Event::new(EventCode::Aborted, Reason::Truncated.explanation())
                    .barring(Reason::Truncated),
            );
            record = closing;
        }
        results.push(pipeline.finish()?);
    }
    if results.is_empty() {
        return Err(bad_input(
            path,
            "it holds no whole header, so no scan. If it is a capture, name its format with --from",
        ));
    }
    Ok(results)
}
