//! Valid captures with planted errors, for testing a decoder or a drive's firmware.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use discgauge_disc::{Kind, Lba, Medium};
use discgauge_ecc::cd::{FRAME_BYTES, Modulator};
pub use discgauge_ecc::pattern::{Bursts, Damage, Limit};
use discgauge_ecc::pattern::{Expected, Planted, Planter, Recorder, Target};
use discgauge_metrics::{Assumption, Entry, Sample};

use super::output::Output;
use super::{Format, NOMINAL_GEOMETRY, Sink, header, samples};
use crate::{Error, ErrorKind, Existing, MeasureOptions, Measured, Observer};

const PLANTED: Assumption = Assumption::new(
    "planted",
    "These counts are those of the errors planted in a test pattern. No disc was measured.",
);

/// What to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// One of [`FORMATS`].
    pub format: Format,
    /// The errors of every block.
    pub damage: Damage,
    /// The disc, where the format leaves a choice.
    pub medium: Option<Medium>,
    /// How many blocks, or seconds of a CD; one window of the standard's figure if not given.
    pub blocks: Option<NonZeroU32>,
    /// The same seed gives the same data and the same errors.
    pub seed: u64,
    /// Where to write the map of the planted errors.
    pub map_out: Option<PathBuf>,
    /// What to do with files that have content.
    pub existing: Existing,
}

impl Options {
    /// One window of `format` with this damage.
    pub fn new(format: Format, damage: Damage) -> Self {
        Self {
            format,
            damage,
            medium: None,
            blocks: None,
            seed: 0,
            map_out: None,
            existing: Existing::Keep,
        }
    }
}

/// The names of the formats that can be written.
pub const FORMATS: &[&str] = &["cd-frames", "efm", "dvd-blocks", "dvd-map", "bd-blocks", "bd-map"];

/// Writes a pattern to `path`, and shows `observer` the records that measuring it must give.
///
/// Those are worked out from the planted errors, with no decoder. For a block beyond repair they
/// are the true counts, of which a decoder can give only lower bounds.
pub fn write(
    path: &Path,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Measured, Error> {
    let (format, bad) = (options.format, |why: String| Error::new(ErrorKind::BadArgument, why));
    if !FORMATS.contains(&format.to_string().as_str()) {
        return Err(bad(format!(
            "no pattern can be written as {format}. Choose one of {}",
            FORMATS.join(", ")
        )));
    }
    let geometry = MeasureOptions { medium: options.medium, ..MeasureOptions::default() }
        .geometry(format.kinds())?;
    let kind = geometry.kind();
    let target = match kind {
        Kind::Cd => Target::Cd,
        Kind::Dvd => Target::Dvd,
        Kind::DvdRam => Target::DvdRam,
        Kind::Bd => Target::Bd,
    };
    let blocks = options.blocks.map_or(target.window(), |blocks| blocks.get().into());
    let sectors = blocks * u64::from(kind.block_sectors());
    if sectors > u64::from(u32::MAX / 2) {
        return Err(bad(format!(
            "{blocks} blocks are more than any disc has addresses for. Ask for fewer"
        )));
    }
    let planter = Planter::new(target, options.damage, options.seed)
        .map_err(|error| bad(error.to_string()))?;
    let output = Output::new(path, options.existing)?;
    let map_out =
        options.map_out.as_ref().map(|path| Output::new(path, options.existing)).transpose()?;

    observer.expect(sectors);
    let header = header(path, format, geometry, vec![NOMINAL_GEOMETRY, PLANTED]);
    let recorder = Recorder::new(target, options.seed);
    Sink::collect(path, header, Lba(0), map_out, observer, |sink| {
        record(format, blocks, planter, recorder, output, sink)
    })
}

fn record(
    format: Format,
    blocks: u64,
    mut planter: Planter,
    mut recorder: Recorder,
    mut output: Output,
    sink: &mut Sink<'_>,
) -> Result<(), Error> {
    let (kind, mut modulator) = (sink.pipeline.meter().metric().kind(), Modulator::new());
    let mut as_format = |bytes: Vec<u8>| {
        if format != Format::Efm {
            return bytes;
        }
        let mut runs = Vec::new();
        bytes.as_chunks().0.iter().for_each(|frame| modulator.push(frame, &mut runs));
        runs
    };
    for _ in 0..blocks {
        if sink.pipeline.has_failed() {
            break;
        }
        let planted = planter.next_block();
        output.write(&if format.is_map() {
            planted.map.clone()
        } else {
            as_format(recorder.record(&planted.map))
        })?;
        sink.release()?;
        sink.write_map(&planted.map)?;
        let mut sample = expected_sample(format, kind, &planted);
        sample.extent = sink.advance(kind.block_sectors());
        sink.push(Entry::Sample(sample))?;
        sink.pipeline.tick();
    }
    let closing = recorder.finish();
    sink.write_map(&[0; FRAME_BYTES / 8][..closing.len() / 8])?;
    let mut closing = as_format(closing);
    modulator.finish(&mut closing);
    output.write(&closing)?;
    output.finish()
}

fn expected_sample(format: Format, kind: Kind, planted: &Planted) -> Sample {
    let (mut sample, codewords) = match planted.expected {
        Expected::Cd(counts) => (samples::cd(&counts), None),
        Expected::Dvd { counts, rows, columns } => {
            (samples::dvd(kind, counts), samples::dvd_codewords(Some(rows), Some(columns)))
        }
        Expected::Bd { counts, codewords } => {
            (samples::bd(counts, None), samples::bd_codewords(codewords))
        }
    };
    sample.codewords = codewords;
    // A map comes from a source that could still tell every byte.
    sample.unreadable = if format.is_map() {
        planted.map.iter().all(|&bits| bits == 0xFF)
    } else {
        !planted.correctable
    };
    sample
}
