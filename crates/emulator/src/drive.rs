//! The mechanism that all families share: tray, spindle, pickup and decoder.

use std::sync::Arc;
use std::time::Duration;

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_scsi::{HostFault, Outcome};

use crate::clock::Clock;
use crate::counts::{Counts, E11, FIRST, LDC};
use crate::family::Family;
use crate::fault::{FaultKind, Faults};
use crate::layout::Layout;
use crate::wire::{self, BAD_FIELD, BECOMING_READY, WAS_RESET, check, require};
use crate::{Spec, SpecError, Truth};

/// A seek across the whole disc.
const FULL_STROKE_NS: u64 = 150_000_000;
/// How long a host waits for a drive that hangs.
const TIMEOUT: Duration = Duration::from_secs(30);
const STATUS_BUSY: u8 = 0x08;

/// Who starts a pass of the head.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mover {
    Host,
    Drive,
}

/// A reply that the transport is about to cut short.
#[derive(Clone, Copy, Debug)]
struct Cut {
    bytes: usize,
    /// The transport claims to have delivered everything.
    silent: bool,
}

#[derive(Debug)]
pub(crate) struct Drive {
    pub spec: Spec,
    pub truth: Arc<Truth>,
    pub kind: Kind,
    pub family: Family,
    pub clock: Clock,
    pub faults: Faults,
    /// Multiples of 1x.
    pub speed: u32,
    pub top_speed: u32,
    pub scan_mode: bool,
    pub test_mode: bool,
    pub tray_locked: bool,
    pub tray_open: bool,
    pub unplugged: bool,
    /// Set by a reset until the family's own state has been cleared too.
    pub was_reset: bool,
    /// What the next command is told instead of being run.
    pub attention: Option<Outcome>,
    /// Where the pickup is.
    pub position: Lba,
    /// The sectors that a read gets from the cache, without decoding them.
    pub cached: Extent,
    /// Whether a read that follows on adds to the cache, rather than replacing it.
    pub cache_grows: bool,
    /// What reads have counted since it was last taken.
    tally: Counts,
    busy_commands: u32,
    cut: Option<Cut>,
}

impl Drive {
    pub fn new(spec: &Spec) -> Result<Self, SpecError> {
        let (truth, kind, family) = (Truth::new(spec)?, spec.kind(), spec.family());
        for (flag, given, owner) in [
            ("locked", spec.drive.locked, Family::Plextor),
            ("pure-read", spec.drive.pure_read, Family::Pioneer),
        ] {
            SpecError::when(given && family != owner, flag, format_args!("needs family={owner}"))?;
        }
        let faults = Faults::new(spec, &truth.layout)?;
        let top_speed = family.speeds(kind).last().copied().unwrap_or(1);
        Ok(Self {
            spec: spec.clone(),
            truth: Arc::new(truth),
            kind,
            family,
            clock: Clock::new(spec.drive.pace),
            busy_commands: faults.busy_at_first(),
            faults,
            speed: top_speed,
            top_speed,
            scan_mode: false,
            test_mode: false,
            tray_locked: false,
            tray_open: false,
            unplugged: false,
            was_reset: false,
            attention: None,
            position: Lba(0),
            cached: Extent::default(),
            cache_grows: false,
            tally: Counts::default(),
            cut: None,
        })
    }

    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.truth.layout
    }

    #[inline]
    pub fn has_disc(&self) -> bool {
        !self.tray_open && !self.spec.disc.empty
    }

    /// Fails unless a disc is loaded and the drive has time for it.
    #[inline]
    pub fn ready(&mut self) -> Result<(), Outcome> {
        if !self.has_disc() {
            return Err(check(2, 0x3A, 1 + u8::from(self.tray_open)));
        }
        if self.busy_commands == 0 {
            return Ok(());
        }
        self.busy_commands -= 1;
        Err(if self.faults.dice.one_in(3) {
            Outcome::BadStatus(STATUS_BUSY)
        } else {
            BECOMING_READY
        })
    }

    /// Fails unless the family can count errors on the loaded disc.
    #[inline]
    pub fn ready_to_measure(&mut self) -> Result<(), Outcome> {
        self.ready()?;
        require(self.family.measures(self.kind), BAD_FIELD)
    }

    /// Picks the fastest speed that is not above the request, allowing for rounding.
    pub fn set_speed(&mut self, kilobytes_per_second: f64) {
        let wanted = kilobytes_per_second / self.kind.kilobytes_per_second() * 1.02;
        let speeds = self.family.speeds(self.kind);
        self.speed = *speeds.iter().rfind(|&&x| f64::from(x) <= wanted).unwrap_or(&speeds[0]);
    }

    pub fn seek(&mut self, lba: Lba) {
        let distance = u64::from(lba.0.abs_diff(self.position.0));
        let stroke = u64::from(self.layout().geometry.capacity()).max(300_000);
        self.clock.work(FULL_STROKE_NS * distance / stroke);
        self.position = lba;
    }

    /// Moves the pickup over `span`, unless a fault gets in the way.
    #[inline]
    pub fn pass(&mut self, span: Extent, mover: Mover) -> Result<(), Outcome> {
        let mut slowdown = 1;
        if self.faults.any() {
            self.suffer(span)?;
            slowdown = self.faults.holds(FaultKind::Slow, span.first_lba).unwrap_or(1);
        }
        let rate = self.kind.sectors_per_second() * f64::from(self.speed);
        let time = (1e9 * f64::from(span.sectors) * f64::from(slowdown) / rate) as u64;
        match mover {
            Mover::Drive => self.clock.run_on(time),
            Mover::Host => {
                if span.first_lba != self.position {
                    self.seek(span.first_lba);
                }
                self.clock.work(time);
            }
        }
        self.position = span.end();
        Ok(())
    }

    fn suffer(&mut self, span: Extent) -> Result<(), Outcome> {
        let mut strikes = |kind| self.faults.strikes(kind, span);
        if strikes(FaultKind::Unplug).is_some() {
            self.unplugged = true;
            return Err(Outcome::TransportFault(HostFault::Gone));
        }
        if strikes(FaultKind::Hang).is_some() {
            self.clock.idle(TIMEOUT);
            return Err(Outcome::TransportFault(HostFault::Timeout));
        }
        if strikes(FaultKind::Reset).is_some() {
            return Err(self.reset());
        }
        // udev ejects in software when the button is pressed, so the lock is no protection.
        if strikes(FaultKind::Eject).is_some() {
            (self.tray_open, self.tray_locked) = (true, false);
        } else if let Some(commands) = strikes(FaultKind::Busy) {
            self.busy_commands = commands;
        } else if let Some(bytes) = strikes(FaultKind::Short) {
            self.cut = Some(Cut { bytes: bytes as usize, silent: false });
        } else if let Some(bytes) = strikes(FaultKind::ShortSilent) {
            self.cut = Some(Cut { bytes: bytes as usize, silent: true });
        }
        self.ready()
    }

    /// Forgets every setting. The host hears of it from the adapter too, or only from the drive.
    fn reset(&mut self) -> Outcome {
        (self.scan_mode, self.test_mode, self.tray_locked) = (false, false, false);
        (self.speed, self.cached, self.was_reset) = (self.top_speed, Extent::default(), true);
        if self.faults.dice.one_in(2) {
            return WAS_RESET;
        }
        self.attention = Some(WAS_RESET);
        Outcome::TransportFault(HostFault::Reset)
    }

    /// What the decoder reports for `span`.
    #[inline]
    pub fn decode(&mut self, span: Extent) -> Counts {
        let counts = self.truth.counts(span);
        self.distort(counts, span)
    }

    /// What the faults of the counters make of the true `counts` of `span`.
    #[inline]
    pub fn distort(&mut self, mut counts: Counts, span: Extent) -> Counts {
        if self.faults.holds(FaultKind::Zero, span.first_lba).is_some() {
            return Counts::default();
        }
        if let Some(junk) = self.faults.holds(FaultKind::JunkLast, span.first_lba)
            && self.truth.recorded().iter().any(|area| span.contains(area.last()))
        {
            return counts.map(|_| junk.unsigned_abs().into());
        }
        if self.faults.strikes(FaultKind::Saturate, span).is_some() {
            if self.kind == Kind::Bd {
                counts[LDC] = 9728 * u64::from(span.sectors.div_ceil(32));
            } else {
                // On a DVD the place of E11 holds the rows with one wrong byte.
                (counts[FIRST], counts[E11]) = (0xFFFF, 0xFFFF);
            }
        }
        counts
    }

    /// Counts the errors of a read, if a scan mode is on.
    pub fn count_read(&mut self, span: Extent) {
        if self.scan_mode {
            let counts = self.decode(span);
            self.tally += counts;
        }
    }

    /// What reads have counted so far.
    pub fn tally(&self) -> Counts {
        self.tally
    }

    /// Starts a new span of counting.
    pub fn clear_tally(&mut self) -> Counts {
        self.cache_grows = false;
        std::mem::take(&mut self.tally)
    }

    /// How many of `size` bytes reach the host, and how many the transport says did.
    #[inline]
    pub fn transfer(&mut self, size: usize) -> (usize, usize) {
        let Some(Cut { bytes, silent }) = self.cut.take() else { return (size, size) };
        (bytes.min(size), if silent { size } else { bytes.min(size) })
    }

    /// Sends a reply that holds counters.
    #[inline]
    pub fn report(&mut self, buffer: &mut [u8], reply: &[u8]) -> usize {
        let (written, claimed) = self.transfer(buffer.len().min(reply.len()));
        wire::send(buffer, &reply[..written]);
        claimed
    }
}
