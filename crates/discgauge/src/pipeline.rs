//! From entries to a summary. Every source goes this way, so all give the same figures.

use std::io;

use discgauge_disc::{Kind, Lba};
use discgauge_metrics::{Entry, EntryError, Event, EventCode, Meter, ProfilePoint, Reason, Sample};
use discgauge_records::{Header, Record, Speeds, Summary};

use crate::{Error, ErrorKind, Observer};

/// At constant rotation a drive has its nominal speed at the rim only, and over a whole disc
/// averages 0.71 of it.
const SPEED_KEPT: std::ops::RangeInclusive<f64> = 0.65..=1.25;

/// A finished measurement.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measured {
    /// The disc and the plan.
    pub header: Header,
    /// The result.
    pub summary: Summary,
    /// The windowed figure along the disc.
    pub profile: Vec<ProfilePoint>,
}

/// Meters entries and shows them to an observer, between a header and a summary.
pub struct Pipeline<'a> {
    header: Header,
    meter: Meter,
    observer: &'a mut dyn Observer,
    clock: Clock,
    failure: Option<io::Error>,
}

impl<'a> Pipeline<'a> {
    /// Starts a measurement, showing `header` to the observer.
    pub fn new(header: Header, observer: &'a mut dyn Observer) -> Self {
        let failure = observer.record(&Record::Header(Box::new(header.clone()))).err();
        Self {
            meter: Meter::new(header.setup()),
            header,
            observer,
            clock: Clock::default(),
            failure,
        }
    }

    /// Takes the next entry. One that is refused changes nothing.
    pub fn push(&mut self, entry: Entry) -> Result<(), EntryError> {
        self.meter.push(&entry)?;
        if let Entry::Sample(sample) = &entry {
            self.clock.note(sample);
        }
        let observed = self.observer.record(&entry.into());
        self.keep_first(observed);
        Ok(())
    }

    /// Lets the observer flush and show progress.
    pub fn tick(&mut self) {
        let observed = self.observer.tick(&self.meter);
        self.keep_first(observed);
    }

    /// The measurement so far.
    pub fn meter(&self) -> &Meter {
        &self.meter
    }

    /// Whether the observer has failed, so that the source should stop.
    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Ends the measurement. If the observer failed, the error holds what was measured.
    pub fn finish(mut self) -> Result<Measured, Error> {
        self.tick();
        if let Some(error) = &self.failure {
            let event =
                Event::new(EventCode::Aborted, format!("cannot write the results: {error}"));
            self.event(event.barring(Reason::OutputFailed));
        }
        let (measurement, profile) = self.meter.finish_with_profile();
        let mut summary = Summary::new(measurement, self.header.provenance.clone());
        summary.duration_s = self.clock.latest.map(|(_, time_ms)| time_ms as f64 / 1000.0);
        self.clock.fill(self.header.metric.kind(), &mut summary.provenance.speed);
        let observed = self.observer.record(&Record::Summary(Box::new(summary.clone())));
        let measured = Measured { header: self.header, summary, profile };
        match self.failure.or(observed.err()) {
            None => Ok(measured),
            Some(error) => Err(unwritten(error).with_partial(measured)),
        }
    }

    /// Takes an event, which no meter refuses.
    pub(crate) fn event(&mut self, event: Event) {
        let _ = self.push(Entry::Event(event));
    }

    /// Keeps a reason of an earlier result, unless the entries have given it again.
    pub(crate) fn carry_over(&mut self, reason: Reason) {
        if !self.meter.has_found(reason) {
            self.event(Event::new(EventCode::Caveat, reason.explanation()).barring(reason));
        }
    }

    fn keep_first(&mut self, observed: io::Result<()>) {
        if let Err(error) = observed {
            self.failure.get_or_insert(error);
        }
    }
}

fn unwritten(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| {
        let remedy = match error.kind() {
            io::ErrorKind::BrokenPipe => "The program that read them has gone; use -o FILE to keep a whole scan",
            _ => "Make room or choose another place, and measure again; a scan can go on with --resume",
        };
        Error::new(ErrorKind::Output, format_args!("cannot write the results: {error}. {remedy}"))
    })
}

/// Times the sectors between consecutive samples, so that seeks between bands do not count.
#[derive(Default)]
struct Clock {
    latest: Option<(Lba, u64)>,
    sectors: u64,
    time_ms: u64,
}

impl Clock {
    fn note(&mut self, sample: &Sample) {
        let Some(time_ms) = sample.time_ms else { return };
        if let Some((end, before)) = self.latest.replace((sample.extent.end(), time_ms))
            && end == sample.extent.first_lba
        {
            self.sectors += u64::from(sample.extent.sectors);
            self.time_ms = self.time_ms.saturating_add(time_ms.saturating_sub(before));
        }
    }

    fn fill(&self, kind: Kind, speeds: &mut Speeds) {
        let Some(mut measured) = kind.speed(self.sectors, self.time_ms as f64 / 1000.0) else {
            return;
        };
        measured.0 = (measured.0 * 100.0).round() / 100.0;
        speeds.measured = Some(measured);
        speeds.kept =
            speeds.set.or(speeds.requested).map(|set| SPEED_KEPT.contains(&(measured.0 / set.0)));
    }
}
