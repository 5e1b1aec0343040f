//! From the replies that another tool logged to samples, by the rules for a polled drive.

use std::path::Path;

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::{
    Assumption, Counters, Event, EventCode, Follower, Metric, Reason, Sample, Step,
};

use super::LogFormat;
use super::log::{Facts, Sink};
use crate::input::bad_input;
use crate::{Error, MeasureOptions, Measured, Observer};

/// Five times the blocks of a 128 GB BD.
const MOST_REPLIES: usize = 10_000_000;
/// Enough to see what went wrong.
const MOST_EVENTS: usize = 100;
/// The slot that says that a read failed.
pub(super) const FAILED_READS: &str = "failed_reads";

const POLLED_SPAN: Assumption = Assumption::new(
    "long_step_is_longer_count",
    "A record counts everything since the one before, also over a step of up to 4 blocks.",
);
const READ_TWICE: Assumption = Assumption::new(
    "first_reading_counts",
    "Addresses repeat or go back. A repeat is stale; a block that was read twice counts once, and \
     its higher count is the upper bound.",
);

pub(super) type Slots = [u32; 8];

/// One record of a log.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reply {
    /// The address after what it counted; `None` for a damaged record.
    pub address: Option<Lba>,
    pub slots: Slots,
    /// The reading speed, or 0.
    pub sectors_per_second: f32,
}

impl Reply {
    pub fn new(address: u32, counts: &[u32]) -> Self {
        let slots = std::array::from_fn(|slot| counts.get(slot).copied().unwrap_or(0));
        Self { address: Some(Lba(address)), slots, sectors_per_second: 0.0 }
    }
}

/// How far the figure's counter can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trust {
    Exact,
    /// It is a best value, without bounds.
    Estimate,
}

/// One scan by another tool.
#[derive(Debug)]
pub(super) struct Log {
    pub facts: Facts,
    pub kind: Kind,
    /// The counter in each slot of a reply; `None` where nothing is measured.
    pub names: [Option<&'static str>; 8],
    /// Where the first reply starts counting, if that is known.
    pub start: Option<Lba>,
    /// The sectors of a reply, where the tool steps the address itself.
    pub step: Option<u32>,
    pub trust: Trust,
    pub replies: Vec<Reply>,
    pub events: Vec<Event>,
}

/// The counts of one reply, and its place.
#[derive(Clone, Copy)]
struct Span {
    extent: Extent,
    slots: Slots,
    sectors_per_second: f32,
}

impl Log {
    pub fn new(kind: Kind, facts: Facts, names: &[&'static str]) -> Self {
        Self {
            facts,
            kind,
            names: std::array::from_fn(|slot| names.get(slot).copied()),
            start: None,
            step: None,
            trust: Trust::Exact,
            replies: Vec::new(),
            events: Vec::new(),
        }
    }

    pub fn push(&mut self, reply: Reply) -> Result<(), String> {
        if self.replies.len() == MOST_REPLIES {
            return Err(format!("it has more than {MOST_REPLIES} records. Give one scan a file"));
        }
        self.replies.push(reply);
        Ok(())
    }

    pub fn assume(&mut self, assumption: Assumption) {
        self.facts.assumptions.push(assumption);
    }

    pub fn bar(&mut self, reason: Reason, message: impl Into<String>) {
        let ended = matches!(reason, Reason::Interrupted | Reason::DriveFault | Reason::Truncated);
        let code = if ended { EventCode::Aborted } else { EventCode::Caveat };
        self.events.push(Event::new(code, message).barring(reason));
    }

    /// A tool's own total of the first slot shows whether records were lost from its log.
    pub fn check_total(&mut self, total: u64) {
        let sum: u64 = self.replies.iter().map(|reply| u64::from(reply.slots[0])).sum();
        if sum < total {
            let text = format!("The log's own total is {total}, but its records hold {sum}.");
            self.bar(Reason::ErrorsMayBeHidden, "records are missing from the log");
            self.assume(Assumption { code: "records_missing".into(), text: text.into() });
        }
    }

    fn counters(&self, slots: Slots) -> Counters {
        self.names.into_iter().zip(slots).filter_map(|(name, n)| Some((name?, n))).collect()
    }

    /// The spans of the replies in address order, earlier readings first.
    fn follow(&mut self) -> Vec<Span> {
        let end = self.facts.planned.map_or(Lba(u32::MAX), Extent::end);
        // A fixed step is checked here, however far the address has moved.
        let mut follower = Follower::new(self.kind, self.step.map_or(0, |_| u32::MAX));
        follower.restart(self.start);
        let (mut spans, mut is_untidy) = (Vec::new(), false);
        for reply in std::mem::take(&mut self.replies) {
            let Some(address) = reply.address else {
                follower.restart(None);
                continue;
            };
            let step = follower.step(address, self.counters(reply.slots), end);
            is_untidy |= matches!(step, Step::Stale | Step::Back);
            let why = match step {
                Step::Span(extent, counters) => {
                    spans.push(self.span(extent, &counters, reply.sectors_per_second));
                    continue;
                }
                Step::Within => continue,
                Step::First => "has no known start",
                Step::Stale => "repeats the address before it",
                Step::Back => "steps back",
                Step::Jump => "jumps too far ahead",
            };
            if self.events.len() < MOST_EVENTS {
                let message = format!("the record at LBA {address} {why}, and is not counted");
                let mut event = Event::new(EventCode::Caveat, message);
                event.counters = self.counters(reply.slots);
                self.events.push(event);
            }
        }
        spans.extend(follower.last_block(end).map(|(last, counts)| self.span(last, &counts, 0.0)));
        self.facts.assumptions.extend(self.step.is_none().then_some(POLLED_SPAN));
        self.facts.assumptions.extend(is_untidy.then_some(READ_TWICE));
        spans.retain(|span| span.extent.first_lba < end);
        spans.sort_by_key(|span| span.extent.first_lba);
        spans
    }

    fn span(&self, extent: Extent, counters: &Counters, sectors_per_second: f32) -> Span {
        let count = |name| counters.get(name).map(|n| u32::try_from(n).unwrap_or(u32::MAX));
        let sectors = extent.sectors.min(self.step.unwrap_or(u32::MAX));
        Span {
            extent: Extent::new(extent.end().back(sectors), sectors),
            slots: self.names.map(|name| name.and_then(count).unwrap_or(0)),
            sectors_per_second,
        }
    }

    /// `None` if the tool's read failed because it went beyond the recording.
    fn sample(&self, metric: Metric, span: &Span) -> Option<Sample> {
        let mut sample = Sample::from_counters(metric, span.extent, self.counters(span.slots));
        sample.unreadable = sample.counters.get(FAILED_READS).is_some_and(|reads| reads > 0);
        let own = self.facts.planned.map_or(span.extent, |all| all.overlap(span.extent));
        if own.is_empty() || (own != span.extent && sample.unreadable) {
            return None;
        }
        if let Some([_, errors, upper]) = sample.bounds() {
            if self.trust == Trust::Estimate || sample.unreadable {
                rebound(&mut sample, 0, errors.max(metric.worst(span.extent.sectors)));
            } else if own != span.extent {
                // Some of the count may belong to what lies outside the recording.
                rebound(&mut sample, 0, upper);
            }
        }
        sample.extent = own;
        Some(sample)
    }
}

fn rebound(sample: &mut Sample, lower: u32, upper: u32) {
    let inexact = lower < upper;
    (sample.errors_lower, sample.errors_upper) =
        (inexact.then_some(lower), inexact.then_some(upper));
}

pub(super) fn measure(
    path: &Path,
    format: LogFormat,
    mut log: Log,
    options: &MeasureOptions,
    observer: &mut dyn Observer,
) -> Result<Measured, Error> {
    let spans = log.follow();
    let end = spans.iter().map(|span| span.extent.end()).max().unwrap_or_default();
    let header = log.facts.clone().header(path, format, (log.kind, end), options)?;
    let (metric, mut sink) = (header.metric, Sink::new(header, observer));
    let mut samples = spans
        .iter()
        .filter_map(|span| Some((log.sample(metric, span)?, span.sectors_per_second)))
        .peekable();
    let (mut reached, mut seconds) = (Lba(0), 0.0);
    while let Some((mut sample, sectors_per_second)) = samples.next() {
        if sample.extent.first_lba < reached {
            sample = sample.part(Extent::between(reached, sample.extent.end()));
        }
        reached = sample.extent.end();
        while let Some((again, _)) = samples.next_if(|(next, _)| next.extent.end() <= reached) {
            sample.unreadable |= again.unreadable;
            sample.at_ceiling |= again.at_ceiling;
            if let Some(([lower, _, upper], [.., other])) = sample.bounds().zip(again.bounds()) {
                rebound(&mut sample, lower, upper.max(other));
            }
        }
        if sectors_per_second > 0.0 {
            seconds += f64::from(sample.extent.sectors) / f64::from(sectors_per_second);
            sample.time_ms = Some((seconds * 1000.0) as u64);
        }
        sink.sample(sample).map_err(|error| bad_input(path, error))?;
        if sink.pipeline.has_failed() {
            break;
        }
    }
    log.events.iter().for_each(|event| sink.pipeline.event(event.clone()));
    sink.finish()
}
