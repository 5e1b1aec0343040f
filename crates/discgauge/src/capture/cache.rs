//! Blocks from a drive's cache, which may be left over from earlier reads or corrected already.

use std::path::Path;

use discgauge_disc::{Extent, Geometry, Lba};
use discgauge_ecc::dvd::{CacheState, Decoded, Decoder, Layout, Qualification};
use discgauge_ecc::{Backend, Outcome};
use discgauge_metrics::{Assumption, Event, EventCode, Metric, Reason, Sample};
use discgauge_records::{Reader, Record, Source as Origin, decode};

use super::source::Source;
use crate::input::{Input, bad_input};
use crate::{Error, MeasureOptions};

/// More blocks would not change the outcome of the test.
const ENOUGH_BLOCKS: u64 = 10 * Qualification::MIN_BLOCKS;
/// A drive's count over more blocks than this is passed over.
const LONGEST_SAMPLE_BLOCKS: u32 = 256;

const QUALIFIED: Assumption = Assumption::new(
    "cache_uncorrected",
    "The drive's cache holds the bytes as they were read: it showed as many errors as the drive counts.",
);

/// Where a block says that it lies.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub psn: u32,
    pub second_layer: bool,
}

impl Address {
    pub fn of(decoded: &Decoded) -> Option<Self> {
        decoded.psn.map(|psn| Self { psn, second_layer: decoded.second_layer })
    }

    /// Whether this lies that many sectors after `earlier`, on the same layer.
    pub fn follows(self, earlier: Self, sectors: u32) -> bool {
        self.second_layer == earlier.second_layer
            && self.psn.checked_sub(earlier.psn) == Some(sectors)
    }

    /// Where the second layer would have to start for this block of it to be at `lba`, on a disc
    /// with opposite track paths and on one with parallel ones.
    fn implied_turns(self, lba: Lba) -> [i64; 2] {
        const FIRST_PSN: i64 = 0x03_0000;
        let (lba, psn) = (i64::from(lba.0), i64::from(self.psn));
        [(lba + 1 + (psn ^ 0xFF_FFFF) - FIRST_PSN) / 2, lba + FIRST_PSN - psn]
    }
}

#[derive(Clone)]
pub(super) struct Cache {
    geometry: Geometry,
    /// The latest block that lay where it should.
    latest: Option<(Lba, Address)>,
    test: Option<Qualification>,
}

impl Cache {
    pub fn new(
        source: &Source<'_>,
        layout: Layout,
        geometry: &Geometry,
        options: &MeasureOptions,
    ) -> Result<Self, Error> {
        let mut cache = Self { geometry: geometry.clone(), latest: None, test: None };
        if let Some(scan) = &options.qualified_by {
            cache.test = Some(cache.clone().qualify(source, layout, options.first_lba, scan)?);
        }
        Ok(cache)
    }

    /// Whether a block is the one that belongs at `lba`. Addresses must rise from call to call.
    pub fn accepts(&mut self, lba: Lba, address: Option<Address>) -> bool {
        let Some(address) = address else { return false };
        let usual = self.geometry.psn(lba).is_some_and(|psn| psn.0 == address.psn);
        // Only the disc knows where it turns, so any place since the latest block will do.
        let turns_after = |before: Lba| {
            let places = i64::from(before.0) + 1..=i64::from(lba.0);
            address.second_layer && address.implied_turns(lba).iter().any(|at| places.contains(at))
        };
        let accepted = usual
            || self.latest.map_or(turns_after(Lba(0)), |(before, latest)| {
                address.follows(latest, lba.0 - before.0)
                    || !latest.second_layer && turns_after(before)
            });
        if accepted {
            self.latest = Some((lba, address));
        }
        accepted
    }

    pub fn is_qualified(&self) -> bool {
        self.test.as_ref().is_some_and(|test| test.state() == CacheState::Uncorrected)
    }

    pub fn assumption(&self) -> Option<Assumption> {
        self.is_qualified().then_some(QUALIFIED)
    }

    /// Says how far the cache is trusted, and bars a pass if it is not.
    pub fn event(&self) -> Event {
        let message = self.test.as_ref().map_or_else(
            || "a drive may correct its cache, so these counts are lower bounds; --qualified-by tests it".to_owned(),
            |test| {
                let finding = match test.state() {
                    CacheState::Uncorrected => "the cache is uncorrected, so its counts are taken as exact",
                    CacheState::Corrected => "the drive corrects its cache, so these counts are lower bounds",
                    CacheState::DataCorrected => "the drive corrects all but PI in its cache, so these counts are lower bounds",
                    CacheState::TooFewBlocks => "the scan and the capture share too few blocks with errors to test the cache",
                    _ => "the cache does not show the errors that the drive counts, so these counts are lower bounds",
                };
                let (drive, cache) = (test.drive_pi_errors(), test.cache_pi_errors());
                format!("{finding} (in {} blocks the drive counted {drive} PI errors and the cache has {cache})", test.blocks())
            },
        );
        let event = Event::new(EventCode::Caveat, message);
        if self.is_qualified() { event } else { event.barring(Reason::ErrorsMayBeHidden) }
    }

    /// Compares the capture with the drive's own counts, wherever both have the same blocks.
    fn qualify(
        mut self,
        source: &Source<'_>,
        layout: Layout,
        first_lba: Lba,
        scan: &Path,
    ) -> Result<Qualification, Error> {
        if source.units().is_none() {
            return Err(bad_input(
                source.path,
                "--qualified-by reads the capture twice. Save it to a file first",
            ));
        }
        let kind = self.geometry.kind();
        let mut records = Reader::new(decode(Input::open(scan)?))
            .map(|record| record.map_err(|error| bad_input(scan, error)));
        let metric = match records.next().transpose()? {
            Some(Record::Header(header))
                if header.metric.kind() == kind && header.provenance.source != Origin::Capture =>
            {
                header.metric
            }
            _ => {
                return Err(bad_input(
                    scan,
                    format_args!(
                        "this is no drive's scan of a {kind}. Make one with `discgauge scan -o`"
                    ),
                ));
            }
        };

        let (mut test, mut decoder, mut reached) =
            (Qualification::default(), Decoder::new(Backend::best(), layout), first_lba);
        while test.blocks() < ENOUGH_BLOCKS {
            let sample = match records.next().transpose()? {
                Some(Record::Sample(sample)) => sample,
                None | Some(Record::Summary(_) | Record::Header(_)) => break,
                Some(_) => continue,
            };
            let (extent, sectors) = (sample.extent, kind.block_sectors());
            let whole_blocks =
                [extent.first_lba.0, extent.sectors].iter().all(|n| n.is_multiple_of(sectors));
            if !whole_blocks
                || extent.first_lba < reached
                || extent.sectors / sectors > LONGEST_SAMPLE_BLOCKS
            {
                continue;
            }
            reached = extent.end();
            let part = source.part(
                ((extent.first_lba.0 - first_lba.0) / sectors).into(),
                (extent.sectors / sectors) as usize,
            );
            let Some((part, pi_errors)) = part.zip(pi_errors(metric, &sample)) else { continue };
            let map_of = |(block, place): (&[u8], Extent)| {
                let decoded = decoder.decode(block);
                let fresh = self.accepts(place.first_lba, Address::of(&decoded));
                (fresh && decoded.outcome == Outcome::Exact).then_some(decoded.map)
            };
            let maps: Option<Vec<_>> = part
                .chunks_exact(layout.block_bytes())
                .zip(extent.pieces(sectors))
                .map(map_of)
                .collect();
            maps.iter().for_each(|maps| test.add(maps, pi_errors.into()));
        }
        Ok(test)
    }
}

/// The PI errors of a drive's sample, if it has some and they are certain.
fn pi_errors(metric: Metric, sample: &Sample) -> Option<u32> {
    let count = match metric {
        Metric::Ber => sample.pi_rows.or_else(|| sample.counters.get("pie")?.try_into().ok()),
        _ => sample.bounds().filter(|[lower, _, upper]| lower == upper).map(|[count, ..]| count),
    };
    count.filter(|&count| count > 0 && !sample.unreadable && !sample.at_ceiling)
}
