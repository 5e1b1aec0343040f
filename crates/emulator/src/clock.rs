//! The drive's time: virtual, or tied to the wall clock.

use std::thread;
use std::time::{Duration, Instant};

/// How far a scanning drive gets ahead of a host that is slow to poll, in the host's time.
const RUN_AHEAD_NS: u64 = 250_000_000;

/// All times are nanoseconds as the drive sees them.
#[derive(Debug)]
pub(crate) struct Clock {
    /// The start, and how many times faster than the wall clock time passes.
    pace: Option<(Instant, f64)>,
    virtual_now: u64,
    /// When the drive finished its last piece of work.
    done_at: u64,
    /// By how much the last sleep overshot, which the next one makes up for.
    overshoot: u64,
    worked: u64,
}

impl Clock {
    pub fn new(pace: Option<f64>) -> Self {
        let pace = pace.map(|factor| (Instant::now(), factor));
        Self { pace, virtual_now: 0, done_at: 0, overshoot: 0, worked: 0 }
    }

    #[inline]
    pub fn now(&self) -> u64 {
        match self.pace {
            Some((start, factor)) => (start.elapsed().as_nanos() as f64 * factor) as u64,
            None => self.virtual_now,
        }
    }

    /// The time that the drive itself has needed.
    pub fn worked(&self) -> u64 {
        self.worked
    }

    /// Lets time pass without work.
    pub fn idle(&mut self, time: Duration) {
        let time = time.as_nanos().try_into().unwrap_or(u64::MAX);
        self.wait_until(self.now().saturating_add(time));
    }

    /// Work that starts only when the host asks for it.
    pub fn work(&mut self, time: u64) {
        self.finish(self.now().saturating_sub(self.overshoot), time);
    }

    /// Work that the drive began by itself when the last was done.
    #[inline]
    pub fn run_on(&mut self, time: u64) {
        let lead = self.pace.map_or(RUN_AHEAD_NS, |(_, f)| (RUN_AHEAD_NS as f64 * f) as u64);
        self.finish(self.now().saturating_sub(lead), time);
    }

    #[inline]
    fn finish(&mut self, earliest_start: u64, time: u64) {
        self.worked = self.worked.saturating_add(time);
        self.done_at = self.done_at.max(earliest_start).saturating_add(time);
        self.wait_until(self.done_at);
    }

    #[inline]
    fn wait_until(&mut self, deadline: u64) {
        let Some((_, factor)) = self.pace else {
            self.virtual_now = self.virtual_now.max(deadline);
            return;
        };
        let left = deadline.saturating_sub(self.now());
        thread::sleep(Duration::from_nanos((left as f64 / factor) as u64));
        self.overshoot = self.now().saturating_sub(deadline);
    }
}
