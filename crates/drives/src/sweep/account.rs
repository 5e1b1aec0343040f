//! Turns trusted replies into samples and everything else into gaps, in address order.

use std::time::Duration;

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::{Counters, Entry, Event, EventCode, Gap, GapCause, Metric, Reason, Sample};
use discgauge_scsi::{Condition, Error};

use crate::{Deck, Halt, Job, Method, Motion, Readback};

/// A longer gap cannot be bridged, so reading it all would only cost time.
const MOST_BLOCKS_READ_BACK: u32 = 512;
/// Each unreadable place can keep a drive busy for a minute, and one already fails the disc.
const MOST_LOSSES_LOCATED: usize = 16;

/// Methods that give `true` have read from the disc, which disturbs a running scan.
pub(super) struct Account<'a> {
    emit: &'a mut dyn FnMut(Entry),
    metric: Metric,
    method: Method,
    recorded: &'a [Extent],
    /// The recorded area of the current stretch.
    area: Extent,
    /// What is left of the stretch.
    rest: Extent,
    /// The end of everything entered, which can be beyond a stretch.
    entered: Lba,
    /// Uncounted sectors that more may yet join.
    open_gap: Option<Gap>,
    suspects: Vec<Extent>,
    started: Duration,
    elapsed_ms: u64,
}

impl<'a> Account<'a> {
    pub fn new(
        deck: &Deck,
        method: Method,
        recorded: &'a [Extent],
        emit: &'a mut dyn FnMut(Entry),
    ) -> Self {
        Self {
            emit,
            metric: Metric::of(deck.kind()),
            method,
            recorded,
            area: Extent::default(),
            rest: Extent::default(),
            entered: Lba(0),
            open_gap: None,
            suspects: Vec::new(),
            started: deck.link.now(),
            elapsed_ms: 0,
        }
    }

    pub fn resume(&mut self, job: &Job) {
        (self.suspects, self.elapsed_ms, self.entered) =
            (job.suspects.clone(), job.elapsed_ms, job.reached);
    }

    pub fn enter(&mut self, stretch: Extent) {
        let area = self.recorded.iter().find(|area| area.contains(stretch.first_lba));
        self.area = area.copied().unwrap_or(stretch);
        self.rest = Extent::between(stretch.first_lba.max(self.entered), stretch.end());
    }

    pub fn area(&self) -> Extent {
        self.area
    }

    pub fn rest(&self) -> Extent {
        self.rest
    }

    pub fn overlaps(&self, span: Extent) -> bool {
        span.first_lba < self.entered
    }

    pub fn in_first_edge(&self, extent: Extent) -> bool {
        extent.end() <= self.area.first_lba + self.metric.kind().edge_sectors()
    }

    /// A last block that is only partly recorded does not use up the allowance.
    pub fn in_last_edge(&self, extent: Extent) -> bool {
        let kind = self.metric.kind();
        extent.first_lba >= kind.round_down(self.area.end()).back(kind.edge_sectors())
    }

    pub fn tell(&mut self, event: Event) {
        (self.emit)(Entry::Event(event));
    }

    /// Enters the counts of `span`, which reaches into the rest of the stretch.
    pub fn count(
        &mut self,
        deck: &mut Deck,
        span: Extent,
        counters: Counters,
        unreadable: bool,
    ) -> Result<bool, Error> {
        let own = Extent::between(span.first_lba.max(self.entered), span.end()).overlap(self.area);
        if self.rest.is_empty() || own.is_empty() {
            return Ok(false);
        }
        let mut sample = Sample::from_counters(self.metric, span, counters);
        // A coarse drive's last sample is longer than the edge.
        let at_edge = self.in_edge(own) || own.end() == self.area.end();
        let is_junk = at_edge && self.is_junk(&sample, own);
        if is_junk && unreadable {
            let value = sample.errors.unwrap_or(0);
            sample = Sample::ceiling(self.metric, span, value).with_counters(sample.counters);
        } else if is_junk {
            let mut event =
                Event::new(EventCode::Caveat, "the drive gave junk at the edge of the recording")
                    .at(own);
            event.counters = sample.counters;
            self.tell(event);
            return self.lose(deck, own.end(), GapCause::BadReply);
        }
        // A raw read of a CD returns damaged sectors too, so it vouches for nothing.
        let was_read = self.method.motion == Motion::HostReads && self.metric.kind() != Kind::Cd;
        if !was_read && sample.may_hide_loss() {
            self.suspect(own);
        }
        sample = match sample.bounds() {
            _ if self.overlaps(span) => sample.part(own),
            // The read stopped at the damage, so what follows it was never decoded.
            Some([lower, errors, _]) if unreadable && !sample.at_ceiling => {
                let upper = self.metric.worst(own.sectors).max(errors);
                Sample::bounded(own, lower, errors, upper).with_counters(sample.counters)
            }
            // Some of the count may belong to what lies outside the recording.
            Some([_, errors, upper]) if own != span && !sample.at_ceiling => {
                Sample::bounded(own, 0, errors, upper).with_counters(sample.counters)
            }
            _ => sample,
        };
        (sample.extent, sample.unreadable) = (own, unreadable);
        sample.time_ms =
            Some(self.elapsed_ms + deck.link.now().saturating_sub(self.started).as_millis() as u64);
        let disturbed = self.settle(deck)?;
        (self.emit)(Entry::Sample(sample));
        self.advance(own.end());
        Ok(disturbed)
    }

    /// Gives up the sectors before `end`.
    pub fn lose(&mut self, deck: &mut Deck, end: Lba, cause: GapCause) -> Result<bool, Error> {
        let lost = Extent::between(self.rest.first_lba, end).overlap(self.rest);
        if lost.is_empty() {
            return Ok(false);
        }
        let joins = self.open_gap.is_some_and(|gap| gap.cause == cause);
        let disturbed = !joins && self.settle(deck)?;
        self.open_gap
            .get_or_insert(Gap::new(Extent::new(lost.first_lba, 0), cause))
            .extent
            .sectors += lost.sectors;
        self.advance(lost.end());
        Ok(disturbed)
    }

    /// Enters the open gap, with what a plain read makes of it.
    pub fn settle(&mut self, deck: &mut Deck) -> Result<bool, Error> {
        let Some(mut gap) = self.open_gap.take() else { return Ok(false) };
        gap.edge = self.in_edge(gap.extent);
        // These causes are what a plain read has found already.
        let reads = !matches!(gap.cause, GapCause::Protected | GapCause::Blank);
        if reads {
            let most = MOST_BLOCKS_READ_BACK * self.metric.kind().block_sectors();
            match deck.read_back(Extent::new(gap.extent.first_lba, gap.extent.sectors.min(most)))? {
                Readback::Readable => gap.readable = (gap.extent.sectors <= most).then_some(true),
                Readback::Unreadable(_) => gap.readable = Some(false),
                Readback::Refused(error) => match error.condition() {
                    Some(Condition::Protected) => gap.cause = GapCause::Protected,
                    Some(Condition::EndOfData) => gap.cause = GapCause::Blank,
                    _ => {}
                },
            }
        }
        (self.emit)(Entry::Gap(gap));
        Ok(reads)
    }

    /// Reads the sectors whose counters hint at lost data. A drive that moves by itself passes
    /// over an unreadable block without a word, and its count alone may be within the limit.
    pub fn check_suspects(
        &mut self,
        deck: &mut Deck,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<(), Halt> {
        let mut losses = 0;
        let suspects = Extent::merged(std::mem::take(&mut self.suspects));
        let block_sectors = self.metric.kind().block_sectors();
        for block in suspects.into_iter().flat_map(|suspect| suspect.pieces(block_sectors)) {
            if deck.link.interrupted(cancelled()) {
                return Err(Halt::Interrupted);
            }
            let readback = match deck.read_back(block)? {
                Readback::Refused(_) => deck.read_back(block)?,
                readback => readback,
            };
            let (at, found, reason) = match readback {
                Readback::Readable => continue,
                Readback::Unreadable(at) => {
                    (at, "they are unreadable".to_owned(), Reason::Unreadable)
                }
                Readback::Refused(error) if error.condition() == Some(Condition::Protected) => {
                    (block, error.to_string(), Reason::Protected)
                }
                Readback::Refused(error) => (block, error.to_string(), Reason::DriveFault),
            };
            let message =
                format!("the counters hint at lost data, and a plain read failed: {found}");
            self.tell(Event::new(EventCode::ReadCheck, message).at(at).barring(reason));
            losses += 1;
            if losses == MOST_LOSSES_LOCATED {
                self.tell(Event::new(EventCode::Caveat, "further doubtful sectors were not read"));
                break;
            }
        }
        Ok(())
    }

    fn in_edge(&self, extent: Extent) -> bool {
        self.in_first_edge(extent) || self.in_last_edge(extent)
    }

    /// Junk is what no disc can give. A high but possible count is kept, wherever it lies, unless
    /// its span takes in the unrecorded space between two areas.
    fn is_junk(&self, sample: &Sample, own: Extent) -> bool {
        let count = sample.counters.get(self.metric.counter()).unwrap_or(0);
        let counted = if self.metric == Metric::Ber { Metric::PiSum8 } else { self.metric };
        let (first, last) = (self.recorded[0], self.recorded[self.recorded.len() - 1]);
        let within_disc = sample.extent.overlap(Extent::between(first.first_lba, last.end()));
        let between_areas = within_disc.sectors > own.sectors && !self.overlaps(sample.extent);
        sample.at_ceiling || between_areas || count > counted.worst(sample.extent.sectors).into()
    }

    fn suspect(&mut self, extent: Extent) {
        match self.suspects.last_mut() {
            Some(last) if last.end() == extent.first_lba => last.sectors += extent.sectors,
            _ => self.suspects.push(extent),
        }
    }

    fn advance(&mut self, to: Lba) {
        self.entered = to;
        self.rest = Extent::between(to, self.rest.end());
    }
}
