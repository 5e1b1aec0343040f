//! Files without a header: error maps and uncorrected bytes.

use std::io::{BufReader, Read};
use std::path::Path;

use discgauge_disc::{Extent, Kind};
use discgauge_ecc::{Backend, map};
use discgauge_metrics::{Assumption, Entry, Sample};
use discgauge_records::{Header, Provenance, Source};

use crate::input::{Input, bad_input, unreadable};
use crate::{Error, MeasureOptions, Measured, Observer, Pipeline};

const NOMINAL_GEOMETRY: Assumption = Assumption::new(
    "nominal_geometry",
    "Layers and radii are those of the usual disc of this medium; the file does not tell its own.",
);

/// What a file without a header holds.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// A bit for each LDC byte of a BD, set if it is wrong.
    BdMap,
    /// A bit for each byte of a DVD's ECC blocks, set if it is wrong.
    DvdMap,
}

pub(crate) fn measure(
    path: &Path,
    input: Input,
    format: Format,
    options: &MeasureOptions,
    observer: &mut dyn Observer,
) -> Result<Measured, Error> {
    let (kinds, size) = match format {
        Format::BdMap => (&[Kind::Bd][..], map::BD_MAP_BYTES),
        Format::DvdMap => (&[Kind::Dvd, Kind::DvdRam][..], map::DVD_MAP_BYTES),
    };
    let geometry = options.geometry(kinds)?;
    let kind = geometry.kind();
    let mut provenance = Provenance::now(Source::Capture, path.display().to_string());
    provenance.family = Some(format.to_string());
    provenance.assumptions = vec![NOMINAL_GEOMETRY];
    let mut pipeline =
        Pipeline::new(options.applied_to(Header::new(provenance, geometry, None)), observer);
    let (mut input, mut block, mut at) = (BufReader::new(input), Vec::new(), options.first_lba);
    loop {
        block.clear();
        input
            .by_ref()
            .take(size as u64)
            .read_to_end(&mut block)
            .map_err(|error| unreadable(path, &error))?;
        let extent = Extent::new(at, kind.block_sectors());
        let sample = if let (Format::BdMap, Ok(block)) = (format, block[..].try_into()) {
            let counts = map::count_bd(Backend::best(), block);
            Sample::exact(extent, counts.wrong_bytes).with_burst_bytes(counts.burst_bytes)
        } else if let (Format::DvdMap, Ok(block)) = (format, block[..].try_into()) {
            let counts = map::count_dvd(Backend::best(), block);
            Sample::exact(
                extent,
                if kind == Kind::Dvd { counts.pi_errors } else { counts.wrong_bytes },
            )
        } else if block.is_empty() && at != options.first_lba {
            return pipeline.finish();
        } else {
            return Err(bad_input(
                path,
                "the file is empty or ends in mid-block. Check --from, or capture it again",
            ));
        };
        pipeline.push(Entry::Sample(sample)).map_err(|error| bad_input(path, error))?;
        at = extent.end();
    }
}
