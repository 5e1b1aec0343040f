//! Drives a family over the planned sectors, and gets past the drive's stumbles.
//!
//! A pass starts the drive and takes replies until one cannot be trusted. Then another pass
//! starts from the first uncounted address, so that nothing is counted twice.

mod account;
mod attempt;
mod patience;

use discgauge_disc::{Extent, Lba};
use discgauge_metrics::{Counters, Entry, Event, EventCode, Follower, GapCause, Step};
use discgauge_scsi::{Condition, Error, HostFault, mmc};

use crate::{Deck, Family, Method, Motion, Poller, Reply};
use account::Account;
use attempt::Attempt;
pub(crate) use patience::Patience;

/// How often a drive that cannot seek is sent back to the start of the disc.
const MOST_RESCANS: u32 = 12;
/// Failed polls in a row that such a drive may give while it crosses unplanned sectors.
const MOST_ERRORS_IN_RUN_IN: u32 = 1024;

/// What to scan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Job {
    /// The sectors to count, in address order, each within one recorded area.
    pub stretches: Vec<Extent>,
    /// The address up to which an earlier part of the scan got.
    pub reached: Lba,
    /// Sectors of that part whose counters hint at lost data.
    pub suspects: Vec<Extent>,
    /// The time that it took.
    pub elapsed_ms: u64,
}

impl Job {
    /// A scan of `stretches` from the beginning.
    pub fn new(stretches: Vec<Extent>) -> Self {
        Self { stretches, ..Self::default() }
    }
}

/// Why a scan ended before its plan did.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Halt {
    /// It was asked to.
    #[error("the scan was interrupted")]
    Interrupted,
    /// A command failed for good.
    #[error(transparent)]
    Fault(#[from] Error),
    /// A drive that cannot seek lost its way too often.
    #[error("the drive cannot seek, and lost its way in {MOST_RESCANS} scans from the start")]
    Lost,
}

/// Why a pass ended early.
enum Stop {
    /// The replies cannot be trusted from here; the text says what was seen.
    Stumble(GapCause, String),
    /// The counts overlap those already taken, and another start may avoid that.
    Overlap,
    Halt(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        let cause = match error {
            _ if error.is_fatal() => return Self::Halt(error.into()),
            Error::Short { .. } | Error::Malformed(_) => GapCause::BadReply,
            _ => GapCause::CommandFailed,
        };
        Self::Stumble(cause, error.to_string())
    }
}

pub(crate) struct Sweep<'a> {
    deck: &'a mut Deck,
    family: &'static dyn Family,
    method: Method,
    recorded: &'a [Extent],
    scan_mode: &'a mut bool,
    cancelled: &'a dyn Fn() -> bool,
    account: Account<'a>,
    /// `None` until the drive is started, and after anything has disturbed it.
    poller: Option<Poller>,
    follower: Follower,
    attempt: Attempt,
    /// Why the sectors at the head of the account have no count so far.
    cause: GapCause,
    starts: u32,
    timed_out: bool,
}

impl<'a> Sweep<'a> {
    pub fn new(
        deck: &'a mut Deck,
        family: &'static dyn Family,
        method: Method,
        recorded: &'a [Extent],
        scan_mode: &'a mut bool,
        cancelled: &'a dyn Fn() -> bool,
        emit: &'a mut dyn FnMut(Entry),
    ) -> Self {
        Self {
            account: Account::new(deck, method, recorded, emit),
            follower: Follower::new(deck.kind(), method.span),
            attempt: Attempt::first(deck.kind(), method),
            deck,
            family,
            method,
            recorded,
            scan_mode,
            cancelled,
            poller: None,
            cause: GapCause::Skipped,
            starts: 0,
            timed_out: false,
        }
    }

    pub fn run(mut self, job: Job) -> Result<(), Halt> {
        self.account.resume(&job);
        for &stretch in &job.stretches {
            self.cover(stretch)?;
        }
        self.stop()?;
        self.account.check_suspects(self.deck, self.cancelled)?;
        // Some drives count zeros for a disc that is no longer there.
        match mmc::test_unit_ready(&mut self.deck.link) {
            Err(error) if error.is_fatal() => Err(error.into()),
            _ => Ok(()),
        }
    }

    fn seeks(&self) -> bool {
        self.method.motion != Motion::FromStart
    }

    fn cover(&mut self, stretch: Extent) -> Result<(), Halt> {
        self.account.enter(stretch);
        self.note_progress();
        if self.seeks() {
            self.poller = None;
        }
        while !self.account.rest().is_empty() {
            match self.pass() {
                Ok(()) => {}
                Err(Stop::Halt(halt)) => return Err(halt),
                Err(Stop::Overlap) => {
                    (self.attempt.failures, self.poller) = (self.attempt.failures + 1, None)
                }
                Err(Stop::Stumble(cause, seen)) => self.stumble(cause, &seen)?,
            }
        }
        if self.account.settle(self.deck)? {
            self.poller = None;
        }
        Ok(())
    }

    fn stumble(&mut self, cause: GapCause, seen: &str) -> Result<(), Halt> {
        self.poller = None;
        self.attempt.failures += 1;
        if self.attempt.failures == 1 {
            self.cause = cause;
        }
        let rest = self.account.rest();
        // Drives end in silence; to wait it out twice, or to rescan a disc for it, gains nothing.
        let final_word = cause == GapCause::Stalled || !self.seeks() || self.attempt.failures > 1;
        let target = self.attempt.target(rest.first_lba, Lba(0));
        if (final_word && self.account.in_last_edge(rest)) || (self.seeks() && target >= rest.end())
        {
            return self
                .account
                .lose(self.deck, rest.end(), self.cause)
                .map(drop)
                .map_err(Into::into);
        }
        let action = if self.attempt.skips() { "going on beyond it" } else { "reading again" };
        let event = Event::new(EventCode::Retry, format!("{seen}; {action}"));
        self.account.tell(event.at(Extent::new(rest.first_lba, 1)));
        Ok(())
    }

    /// Takes replies until the stretch is done or the drive must be started again.
    fn pass(&mut self) -> Result<(), Stop> {
        let mut poller = match self.poller.take() {
            Some(poller) => poller,
            None => self.start()?,
        };
        let mut patience = Patience::new(self.deck, self.method);
        let (mut errors, mut steps_back) = (0, 0);
        while !self.account.rest().is_empty() {
            if self.deck.link.interrupted((self.cancelled)()) {
                return Err(Halt::Interrupted.into());
            }
            let (next, due) = (self.account.rest().first_lba, self.due());
            let before = self.follower.address();
            let (step, trouble) = match poller(self.deck, due) {
                Ok(reply) => self.follow(reply, due),
                // It has to cross whatever lies before the wanted sectors, readable or not.
                Err(error @ Error::Sense(_))
                    if !error.is_fatal()
                        && !self.seeks()
                        && errors < MOST_ERRORS_IN_RUN_IN
                        && (self.attempt.skips()
                            || errors > 0
                            || before.is_some_and(|at| at < next.back(self.method.span))) =>
                {
                    errors += 1;
                    self.follower.restart(None);
                    continue;
                }
                Err(error) => return Err(self.failed(error)),
            };
            let at = self.follower.address().unwrap_or(next);
            let moved = || format!("the address went from {} to {at}", before.unwrap_or(next));
            match step {
                Step::Stale if patience.wait(self.deck) => continue,
                Step::Stale => return self.stalled(),
                Step::Span(span, counters) => {
                    if self.take(span, counters, trouble)? {
                        return Ok(());
                    }
                    errors = if span.end() > next { 0 } else { errors };
                }
                Step::First | Step::Within => {}
                Step::Jump if at <= next || self.may_resume_at(at) => {}
                Step::Jump => return Err(Stop::Stumble(GapCause::Skipped, moved())),
                // Following it back is no slower than starting again.
                Step::Back if !self.seeks() && steps_back < MOST_RESCANS => steps_back += 1,
                Step::Back => return Err(Stop::Stumble(GapCause::SteppedBack, moved())),
            }
            patience.restore();
        }
        self.poller = Some(poller);
        Ok(())
    }

    fn start(&mut self) -> Result<Poller, Stop> {
        self.starts += 1;
        if self.deck.link.interrupted((self.cancelled)()) {
            return Err(Halt::Interrupted.into());
        }
        if !self.seeks() && self.starts > MOST_RESCANS + self.recorded.len() as u32 * 2 {
            return Err(Halt::Lost.into());
        }
        self.stop().map_err(Halt::from)?;
        let target =
            self.attempt.target(self.account.rest().first_lba, self.account.area().first_lba);
        if self.method.motion == Motion::HostReads {
            self.deck.evict(target, self.recorded).map_err(|error| self.failed(error))?;
        }
        let stepped = matches!(self.method.motion, Motion::HostReads | Motion::Requested);
        self.follower.restart(stepped.then_some(target));
        *self.scan_mode = true;
        self.family.start(self.deck, target).map_err(|error| self.failed(error))
    }

    fn stop(&mut self) -> Result<(), Error> {
        if *self.scan_mode {
            match self.family.stop(self.deck) {
                Err(error) if error.is_fatal() => return Err(error),
                stopped => *self.scan_mode = stopped.is_err(),
            }
        }
        Ok(())
    }

    /// The span that the drive should count next.
    fn due(&self) -> Extent {
        let rest = self.account.rest();
        let from = self.follower.address().unwrap_or(rest.first_lba);
        let end = self.deck.kind().round_down(from) + self.method.span;
        Extent::between(from, end.min(rest.end()))
    }

    fn follow(&mut self, reply: Reply, due: Extent) -> (Step, Option<Error>) {
        let (span, counters, trouble) = match reply {
            Reply::NotYet => return (Step::Stale, None),
            Reply::Reached(address, counters) => {
                return (self.follower.step(address, counters, self.account.area().end()), None);
            }
            Reply::ReachedFromZero(address, counters) => {
                self.follower.restart(Some(Lba(0)));
                return self.follow(Reply::Reached(address, counters), due);
            }
            Reply::Span(span, counters) => (span, counters, None),
            Reply::Troubled(counters, error) => (due, counters, Some(error)),
        };
        if self.follower.address().is_some_and(|reached| span.end() <= reached) {
            return (Step::Stale, None);
        }
        self.follower.restart(Some(span.end()));
        (Step::Span(span, counters), trouble)
    }

    /// Whether the sectors before `address` are given up, if counts resume there.
    fn may_resume_at(&self, address: Lba) -> bool {
        let next = self.account.rest().first_lba;
        self.account.in_first_edge(Extent::between(next, address)) && self.nothing_earlier_to_seek()
            || self.attempt.settles_for(address, next)
    }

    fn nothing_earlier_to_seek(&self) -> bool {
        let floor = self.account.area().first_lba;
        !self.seeks() || self.attempt.target(self.account.rest().first_lba, floor) == floor
    }

    /// Enters the counts of `span`. True if that disturbed the drive, which must start again.
    fn take(
        &mut self,
        span: Extent,
        counters: Counters,
        trouble: Option<Error>,
    ) -> Result<bool, Stop> {
        let rest = self.account.rest();
        if span.end() <= rest.first_lba {
            return Ok(false);
        }
        let mut disturbed = false;
        if span.first_lba > rest.first_lba {
            if !self.may_resume_at(span.first_lba) {
                let seen =
                    format!("the counts start at {}, not at {}", span.first_lba, rest.first_lba);
                return Err(Stop::Stumble(GapCause::Skipped, seen));
            }
            disturbed = self.account.lose(self.deck, span.first_lba, self.cause)?;
        } else if self.account.overlaps(span) && self.attempt.may_land_better() {
            return Err(Stop::Overlap);
        }
        disturbed |= match trouble.as_ref().map(|error| (error.condition(), error)) {
            None => self.account.count(self.deck, span, counters, false)?,
            Some((Some(Condition::Unreadable), _)) => {
                self.account.count(self.deck, span, counters, true)?
            }
            Some((Some(Condition::Protected), _)) => {
                self.account.lose(self.deck, span.end(), GapCause::Protected)?
            }
            Some((Some(Condition::EndOfData), _)) => {
                self.account.lose(self.deck, span.end(), GapCause::Blank)?
            }
            Some((_, error)) => return Err(error.clone().into()),
        };
        self.note_progress();
        Ok(disturbed)
    }

    fn stalled(&mut self) -> Result<(), Stop> {
        match self.follower.last_block(self.account.area().end()) {
            Some((span, counters)) if span.first_lba == self.account.rest().first_lba => {
                self.take(span, counters, None).map(drop)
            }
            _ => Err(Stop::Stumble(GapCause::Stalled, GapCause::Stalled.to_string())),
        }
    }

    /// Each timeout costs a minute, so a second in a row ends the scan.
    fn failed(&mut self, error: Error) -> Stop {
        if error == HostFault::Timeout.into() && std::mem::replace(&mut self.timed_out, true) {
            return Halt::Fault(error).into();
        }
        error.into()
    }

    fn note_progress(&mut self) {
        (self.attempt.failures, self.cause, self.timed_out) = (0, GapCause::Skipped, false);
    }
}
