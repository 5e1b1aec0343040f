//! Files without a header: error maps and uncorrected bytes.

mod blocks;
mod cache;
mod cd;
mod evidence;
mod format;
mod output;
mod parallel;
pub mod pattern;
mod samples;
mod sink;
mod source;

use std::path::Path;

use discgauge_disc::Geometry;
use discgauge_metrics::Assumption;
use discgauge_records::{Header, Provenance, Source as Origin};
pub use format::Format;

use self::cache::Cache;
use self::format::{Blocks, Content};
use self::output::Output;
use self::sink::Sink;
use self::source::Source;
use crate::input::Input;
use crate::{Error, ErrorKind, MeasureOptions, Measured, Observer};

const NOMINAL_GEOMETRY: Assumption = Assumption::new(
    "nominal_geometry",
    "Layers and radii are those of the usual disc of this medium; the file does not tell its own.",
);

const UNTRIED_BD_LAYOUT: Assumption = Assumption::new(
    "bd_layout",
    "The interleaving of BD is as one public encoder has it; no real cluster has been decoded.",
);

/// Refuses options that do not go with the format.
pub(crate) fn check(options: &MeasureOptions) -> Result<(), Error> {
    let format = options.format;
    let complaint = if options.map_out.is_some() && format.is_none_or(Format::is_map) {
        "only a raw capture gives a new map. Leave out --map-out, or name such a format with --from"
    } else if options.qualified_by.is_some()
        && !format.and_then(Format::cache).is_some_and(|cache| cache.has_pi())
    {
        "only a cache that holds PI can be qualified: dvd-cache-2384 or dvd-cache-2816. Leave out --qualified-by"
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::BadArgument, complaint))
}

pub(crate) fn measure(
    path: &Path,
    input: Input,
    format: Format,
    options: &MeasureOptions,
    observer: &mut dyn Observer,
) -> Result<Measured, Error> {
    let geometry = options.geometry(format.kinds())?;
    let (kind, first_lba) = (geometry.kind(), options.first_lba);
    if kind.round_down(first_lba) != first_lba {
        let sectors = kind.block_sectors();
        let message = format!(
            "no {kind} block starts at LBA {first_lba}. Give --first-lba a multiple of {sectors}"
        );
        return Err(Error::new(ErrorKind::BadArgument, message));
    }
    let map_out =
        options.map_out.as_ref().map(|path| Output::new(path, options.existing)).transpose()?;
    let source = Source::open(path, input, format)?;
    let cache =
        format.cache().map(|layout| Cache::new(&source, layout, &geometry, options)).transpose()?;

    let mut assumptions = vec![NOMINAL_GEOMETRY];
    assumptions.extend(
        matches!(format.content(), Content::Blocks(Blocks::Bd(_))).then_some(UNTRIED_BD_LAYOUT),
    );
    assumptions.extend(cache.as_ref().and_then(Cache::assumption));
    let header = options.applied_to(header(path, format, geometry, assumptions));
    if let Some(units) = source.units() {
        observer.expect(match format.content() {
            Content::Blocks(_) => units * u64::from(kind.block_sectors()),
            content => units / cd::units_per_sector(content),
        });
    }

    Sink::collect(path, header, first_lba, map_out, observer, |sink| match format.content() {
        Content::Blocks(content) => blocks::measure(source, content, cache, options, sink),
        content => cd::measure(source, content, sink),
    })
}

fn header(path: &Path, format: Format, geometry: Geometry, assumptions: Vec<Assumption>) -> Header {
    let mut provenance = Provenance::now(Origin::Capture, path.display().to_string());
    (provenance.family, provenance.assumptions) = (Some(format.to_string()), assumptions);
    Header::new(provenance, geometry, None)
}
