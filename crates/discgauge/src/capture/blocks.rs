//! Maps and raw blocks of DVD and BD, which are measured block by block on many threads.

use std::ops::ControlFlow;

use discgauge_disc::Kind;
use discgauge_ecc::map::{self, BdMap, DvdMap};
use discgauge_ecc::{Backend, Outcome, bd, dvd};
use discgauge_metrics::{Entry, Event, EventCode, Gap, GapCause, Sample};

use super::cache::{Address, Cache};
use super::evidence::{Evidence, Sequence};
use super::format::Blocks;
use super::parallel::map_in_order;
use super::source::{Chunk, Source};
use super::{Sink, samples};
use crate::input::bad_input;
use crate::{Error, MeasureOptions};

/// What was found in one block.
struct Finding {
    sample: Sample,
    outcome: Outcome,
    address: Option<Address>,
    /// Empty unless a map is being written.
    map: Vec<u8>,
}

/// How to examine blocks.
#[derive(Clone, Copy)]
struct Examiner {
    content: Blocks,
    kind: Kind,
    backend: Backend,
    detail: bool,
    keep_maps: bool,
}

pub(super) fn measure(
    mut source: Source<'_>,
    content: Blocks,
    mut cache: Option<Cache>,
    options: &MeasureOptions,
    sink: &mut Sink<'_>,
) -> Result<(), Error> {
    let (path, format, kind) = (source.path, source.format, sink.pipeline.meter().metric().kind());
    let examiner = Examiner {
        content,
        kind,
        backend: Backend::best(),
        detail: options.detail,
        keep_maps: sink.wants_map(),
    };
    cache.iter().for_each(|cache| sink.pipeline.event(cache.event()));

    let (mut evidence, mut sequence) = (Evidence::default(), Sequence::default());
    let mut any_error = false;
    let consume = |findings: Vec<Finding>| {
        for Finding { mut sample, outcome, address, mut map } in findings {
            sample.extent = sink.advance(kind.block_sectors());
            let lba = sample.extent.first_lba;
            let stale = cache.as_mut().is_some_and(|cache| !cache.accepts(lba, address));
            evidence.note(outcome, address.filter(|_| stale));
            match evidence.is_genuine() {
                Some(true) => sink.release()?,
                Some(false) => return Err(bad_input(path, evidence.complaint(format))),
                None => {}
            }
            let entry = if stale {
                map.fill(0xFF);
                Entry::Gap(Gap::new(sample.extent, GapCause::Stale))
            } else {
                address.into_iter().for_each(|address| sequence.note(lba, address));
                any_error |= sample.errors != Some(0);
                if cache.as_ref().is_some_and(|cache| !cache.is_qualified()) {
                    samples::make_lower_bound(&mut sample, kind);
                }
                Entry::Sample(sample)
            };
            sink.write_map(&map)?;
            sink.push(entry)?;
        }
        sink.pipeline.tick();
        Ok(if sink.pipeline.has_failed() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    };
    let work = |chunk: Chunk| examiner.examine(&chunk);
    map_in_order(options.threads, || source.next_chunk(), work, consume)?;
    if !sink.is_released() {
        return Err(bad_input(path, evidence.complaint(format)));
    }
    sequence.event(kind).into_iter().for_each(|event| sink.pipeline.event(event));
    if format.is_map() && !any_error {
        // Nothing in a map can tell a perfect disc from a file that was never filled in.
        let message = "the map marks no byte at all, which no real disc gives. Check what wrote it";
        sink.pipeline.event(Event::new(EventCode::Caveat, message));
    }
    Ok(())
}

impl Examiner {
    fn examine(self, bytes: &[u8]) -> Vec<Finding> {
        match self.content {
            Blocks::BdMap => bytes.as_chunks().0.iter().map(|map| self.bd_map(map)).collect(),
            Blocks::DvdMap => bytes.as_chunks().0.iter().map(|map| self.dvd_map(map)).collect(),
            Blocks::Bd(layout) => {
                let mut decoder = bd::Decoder::new(self.backend, layout);
                bytes
                    .chunks_exact(layout.block_bytes())
                    .map(|block| self.bd(&decoder.decode(block)))
                    .collect()
            }
            Blocks::Dvd(layout) => {
                let mut decoder = dvd::Decoder::new(self.backend, layout);
                bytes
                    .chunks_exact(layout.block_bytes())
                    .map(|block| self.dvd(&decoder.decode(block), layout))
                    .collect()
            }
        }
    }

    fn bd_map(self, map: &BdMap) -> Finding {
        let counts = map::count_bd(self.backend, map);
        let mut sample = samples::bd(counts, self.detail.then_some(map));
        if self.detail {
            sample.codewords = samples::bd_codewords(bd::errors_per_codeword(map));
        }
        Finding::of_map(sample, counts.wrong_bytes, map)
    }

    fn dvd_map(self, map: &DvdMap) -> Finding {
        let counts = map::count_dvd(self.backend, map);
        let mut sample = samples::dvd(self.kind, counts);
        if self.detail {
            sample.codewords = samples::dvd_codewords(
                Some(dvd::errors_per_row(map)),
                Some(dvd::errors_per_column(map)),
            );
        }
        Finding::of_map(sample, counts.wrong_bytes, map)
    }

    fn bd(self, decoded: &bd::Decoded) -> Finding {
        let mut sample = samples::bd(decoded.counts, self.detail.then_some(&decoded.map));
        sample.codewords = samples::bd_codewords(decoded.codewords);
        if let Some(bis) = decoded.bis {
            sample.counters =
                [("bis", bis.wrong_bytes), ("bis_failed", bis.failed_codewords)].into();
        }
        self.decoded(sample, decoded.outcome, &decoded.map)
    }

    fn dvd(self, decoded: &dvd::Decoded, layout: dvd::Layout) -> Finding {
        let mut sample = samples::dvd(self.kind, decoded.counts);
        sample.codewords =
            samples::dvd_codewords(layout.has_pi().then_some(decoded.rows), decoded.columns);
        Finding {
            address: Address::of(decoded),
            ..self.decoded(sample, decoded.outcome, &decoded.map)
        }
    }

    fn decoded(self, mut sample: Sample, outcome: Outcome, map: &[u8]) -> Finding {
        if outcome != Outcome::Exact {
            samples::make_lower_bound(&mut sample, self.kind);
            sample.unreadable = true;
        }
        Finding {
            sample,
            outcome,
            address: None,
            map: if self.keep_maps { map.to_vec() } else { Vec::new() },
        }
    }
}

impl Finding {
    /// No code repairs a block in which every byte is wrong, and that is how a map that we write
    /// tells of a lost one. RSER alone would take it for one long burst, and pass it.
    fn of_map(mut sample: Sample, wrong_bytes: u32, map: &[u8]) -> Self {
        sample.unreadable = wrong_bytes as usize == map.len() * 8;
        Self { sample, outcome: Outcome::Exact, address: None, map: Vec::new() }
    }
}
