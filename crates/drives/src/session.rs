//! A drive made ready to scan, and put back as it was on every way out.

use discgauge_disc::{Extent, Kind, Lba, Speed};
use discgauge_metrics::{Counters, Entry, Event, EventCode, Follower, Reason, Step};
use discgauge_scsi::{Condition, Error, mmc};

use crate::families::TEST_MODE;
use crate::inspect::settled;
use crate::sweep::{Patience, Sweep};
use crate::{Choice, Deck, Disc, Drive, Family, Halt, Job, Method, Motion, Refusal, Reply, Table};

/// Why a scan cannot start.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// No family may be tried.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// Each family was tried, and the drive speaks none: their names, and what went wrong.
    #[error("{}", .0.iter().map(|(name, why)| format!("{name}: {why}")).collect::<Vec<_>>().join("; "))]
    Unanswered(Vec<(&'static str, String)>),
    /// A command failed in a way that no other family would mend.
    #[error(transparent)]
    Command(#[from] Error),
}

/// What has been changed in the drive and is still to be undone.
#[derive(Default)]
struct Changes {
    speed: bool,
    tray: bool,
    test_mode: bool,
    scan_mode: bool,
}

/// A drive with a family that it answers to, at the speed set and with its tray locked.
pub struct Session {
    deck: Deck,
    recorded: Vec<Extent>,
    family: &'static dyn Family,
    method: Method,
    changes: Changes,
    /// What the preparation has to report.
    events: Vec<Event>,
}

impl Session {
    /// Finds a family that `drive` answers to, and prepares it to scan at about `speed`.
    ///
    /// With `test_mode`, a MediaTek drive that refuses to count is put into LG's test mode.
    pub fn open(
        mut drive: Drive,
        disc: &Disc,
        table: &Table,
        choice: &Choice,
        speed: Speed,
        test_mode: bool,
    ) -> Result<Self, StartError> {
        let candidates = table.candidates(&drive.inquiry, disc.geometry.kind(), choice)?;
        let listing = table.listing(&drive.inquiry);
        // A listed drive that stumbles is worth retrying; a guess must show that it works.
        let strict = listing.is_none() && *choice == Choice::Probe;
        let c2_pointers = *choice == Choice::ReadTest && drive.has_c2_pointers()?;
        let quirks = listing.map(|listing| listing.quirks()).unwrap_or_default();
        let Drive { link, reader, .. } = drive;
        let deck =
            Deck { link, geometry: disc.geometry.clone(), speed, quirks, c2_pointers, reader };
        let (family, method) = candidates[0];
        let (recorded, changes) = (disc.recorded.clone(), Changes::default());
        let mut session = Self { deck, recorded, family, method, changes, events: Vec::new() };

        let mut failures = Vec::new();
        for (family, method) in candidates {
            (session.family, session.method) = (family, method);
            session.deck.speed = method.nearest_speed(speed);
            session.deck.link.allow(family.commands().iter().copied());
            let mut failure = session.probe(strict)?;
            if failure.is_some() && test_mode && matches!(family.name(), "liteon" | "lg-variant") {
                session.toggle_test_mode()?;
                failure = session.probe(strict)?;
            }
            match failure {
                None => return session.prepare().map(|()| session).map_err(Into::into),
                Some(why) => failures.push((family.name(), why)),
            }
            if session.changes.test_mode {
                session.toggle_test_mode()?;
            }
        }
        Err(StartError::Unanswered(failures))
    }

    /// The family that answered.
    pub fn family(&self) -> &'static dyn Family {
        self.family
    }

    /// How it measures this disc.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The speed that the drive was set to, or `None` if it refused.
    pub fn speed(&self) -> Option<Speed> {
        (self.changes.speed || self.method.sets_speed).then_some(self.deck.speed)
    }

    /// Scans, giving `emit` each entry as it comes. It stops early once `cancelled` says so.
    pub fn scan(
        &mut self,
        job: Job,
        cancelled: &dyn Fn() -> bool,
        emit: &mut dyn FnMut(Entry),
    ) -> Result<(), Halt> {
        self.events.iter().cloned().map(Entry::Event).for_each(&mut *emit);
        let (deck, scan_mode) = (&mut self.deck, &mut self.changes.scan_mode);
        Sweep::new(deck, self.family, self.method, &self.recorded, scan_mode, cancelled, emit)
            .run(job)
    }

    /// Starts at `at` and gives the addresses of up to `count` replies, as the drive told them.
    pub fn addresses_from(&mut self, at: Lba, count: usize) -> Result<Vec<Lba>, Error> {
        self.changes.scan_mode = true;
        let mut poller = self.family.start(&mut self.deck, at)?;
        let mut patience = Patience::new(&self.deck, self.method);
        let mut addresses: Vec<Lba> = Vec::new();
        while addresses.len() < count {
            let from = addresses.last().copied().unwrap_or(at);
            let due = Extent::new(from, self.method.span);
            let address = match poller(&mut self.deck, due)? {
                Reply::Reached(address, _) | Reply::ReachedFromZero(address, _) => Some(address),
                Reply::Span(span, _) => Some(span.end()),
                Reply::Troubled(..) => Some(due.end()),
                Reply::NotYet => None,
            };
            match address.filter(|address| addresses.last() != Some(address)) {
                Some(address) => {
                    patience.restore();
                    addresses.push(address);
                }
                None if patience.wait(&mut self.deck) => {}
                None => break,
            }
        }
        self.leave_scan_mode()?;
        Ok(addresses)
    }

    /// Puts the drive back as it was, and gives an event for each thing that could not be.
    pub fn close(mut self) -> Vec<Event> {
        self.restore()
    }

    /// Why the drive does not speak the family, if it does not.
    fn probe(&mut self, strict: bool) -> Result<Option<String>, Error> {
        let replies = match self.method.motion {
            // A read would leave the first sectors in the cache.
            Motion::HostReads => 0,
            Motion::Polled | Motion::FromStart if strict => 8,
            _ => 1,
        };
        let area = self.recorded[0];
        let outcome = self.addresses_from(area.first_lba, replies);
        // A drive that refused the start will refuse the stop as well.
        let _ = self.leave_scan_mode();
        match outcome {
            Ok(addresses) if replies > 1 => {
                let mut follower = Follower::new(self.deck.kind(), self.method.span);
                let mut steps =
                    addresses.iter().map(|&at| follower.step(at, Counters::default(), area.end()));
                let advances = steps.any(|step| matches!(step, Step::Span(..)));
                Ok((!advances)
                    .then(|| "the drive answers, but its addresses do not advance".to_owned()))
            }
            Ok(_) => Ok(None),
            Err(error) if error.is_fatal() => Err(error),
            Err(error) => {
                let refused = error.condition() == Some(Condition::Unsupported)
                    || matches!(error, Error::Malformed("signature" | "acknowledgement"));
                Ok((strict || refused).then(|| error.to_string()))
            }
        }
    }

    fn prepare(&mut self) -> Result<(), Error> {
        if !self.method.sets_speed {
            // MMC rounds down to a speed that the drive has, so 176.4 would fall short of 1x.
            let per_x = self.deck.kind().kilobytes_per_second().ceil();
            let rate = (per_x * self.deck.speed.0).ceil() as u32;
            self.changes.speed = true;
            match self.set_speed(Some(rate)) {
                Err(error) if error.is_fatal() && !error.is_permission() => return Err(error),
                Err(error) => {
                    self.changes.speed = false;
                    let message =
                        format!("the speed could not be set, so the drive chose its own: {error}");
                    self.events.push(Event::new(EventCode::Speed, message));
                }
                Ok(()) => {}
            }
        }
        // A tray that cannot be locked is no reason not to scan: an ejection is noticed.
        let locked = mmc::lock_tray(&mut self.deck.link, true);
        self.changes.tray = !matches!(locked, Err(Error::Sense(_) | Error::Os(_)));
        if let Some(why) = self.family.hides_errors(&mut self.deck)? {
            self.events.push(Event::new(EventCode::Caveat, why).barring(Reason::ErrorsMayBeHidden));
        }
        if self.family.commands().is_empty() {
            let pointers = if self.deck.kind() == Kind::Cd && !self.deck.c2_pointers {
                ", and this drive gives no C2 pointers"
            } else {
                ""
            };
            let message = format!("a read test gives no ECMA-396 figure{pointers}");
            self.events.push(Event::new(EventCode::Caveat, message).barring(Reason::ReadTestOnly));
        }
        Ok(())
    }

    fn set_speed(&mut self, rate: Option<u32>) -> Result<(), Error> {
        let last = self.recorded[self.recorded.len() - 1].last();
        mmc::set_speed(&mut self.deck.link, last.0, rate)
    }

    fn leave_scan_mode(&mut self) -> Result<(), Error> {
        if !std::mem::take(&mut self.changes.scan_mode) {
            return Ok(());
        }
        // After an ejection or a reset, the first command only learns of that.
        self.family.stop(&mut self.deck).or_else(|_| self.family.stop(&mut self.deck))
    }

    fn toggle_test_mode(&mut self) -> Result<(), Error> {
        self.deck.link.allow([TEST_MODE]);
        let toggled = settled(&mut self.deck.link, |link| link.send(&TEST_MODE.cdb));
        self.deck.link.allow(self.family.commands().iter().copied());
        self.changes.test_mode ^= !matches!(toggled, Err(Error::Sense(_) | Error::Os(_)));
        match toggled {
            Err(error) if error.condition() == Some(Condition::Unsupported) => Ok(()),
            toggled => toggled,
        }
    }

    /// A reset ends the test mode by itself, and the toggle would then switch it on.
    fn leave_test_mode(&mut self) -> Result<(), Error> {
        let _ = settled(&mut self.deck.link, mmc::test_unit_ready);
        match self.addresses_from(self.recorded[0].first_lba, 1) {
            Err(error) if error.condition() == Some(Condition::Unsupported) => Ok(()),
            _ => self.toggle_test_mode(),
        }
    }

    fn restore(&mut self) -> Vec<Event> {
        type Undo = fn(&mut Session) -> Result<(), Error>;
        let Changes { speed, tray, test_mode, scan_mode } = self.changes;
        let steps: [(bool, &str, Undo); 4] = [
            (scan_mode, "scan mode", Self::leave_scan_mode),
            (test_mode, "test mode", Self::leave_test_mode),
            (speed, "speed", |session| {
                session.set_speed(None).or_else(|_| session.set_speed(None))
            }),
            (tray, "tray lock", |session| {
                settled(&mut session.deck.link, |link| mmc::lock_tray(link, false))
            }),
        ];
        let failures =
            steps.into_iter().filter(|(changed, ..)| *changed).filter_map(|(_, what, undo)| {
                let error = undo(self).err()?;
                let message = format!(
                    "the drive's {what} could not be undone ({error}); a power cycle does it"
                );
                Some(Event::new(EventCode::NotRestored, message))
            });
        let events = failures.collect();
        self.changes = Changes::default();
        events
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.restore();
    }
}
