//! The bounded queue between the drive's thread and the writer.
//!
//! The writer takes all that waits at once, and sleeps instead of blocking. A channel would wake a
//! thread for each reply, which costs more than the reply does.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use discgauge_metrics::Entry;

/// Ten seconds of the fastest drive: a slow disk may stall the writer that long.
const MOST_ENTRIES: usize = 8192;
/// How long an entry waits at most.
const IDLE: Duration = Duration::from_millis(16);

#[derive(Default)]
pub(super) struct Queue {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    entries: Vec<Entry>,
    is_closed: bool,
}

impl State {
    fn is_due(&self) -> bool {
        self.is_closed || self.entries.len() >= MOST_ENTRIES / 2
    }
}

/// One thread's end of a queue. Dropping it, also in a panic, closes the queue for both.
pub(super) struct End<'a>(pub &'a Queue);

impl End<'_> {
    /// Waits for room. False if the other end has gone.
    pub fn send(&self, entry: Entry) -> bool {
        let is_full = |state: &mut State| state.entries.len() >= MOST_ENTRIES && !state.is_closed;
        let state = self.0.changed.wait_while(self.lock(), is_full);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        if state.is_closed {
            return false;
        }
        state.entries.push(entry);
        if state.entries.len() == MOST_ENTRIES / 2 {
            self.0.changed.notify_one();
        }
        true
    }

    /// Swaps the empty `batch` for the entries of the next moment. False if those are the last.
    pub fn receive(&self, batch: &mut Vec<Entry>) -> bool {
        let waited = self.0.changed.wait_timeout_while(self.lock(), IDLE, |it| !it.is_due());
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        std::mem::swap(&mut state.entries, batch);
        self.0.changed.notify_one();
        !state.is_closed
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for End<'_> {
    fn drop(&mut self) {
        self.lock().is_closed = true;
        self.0.changed.notify_one();
    }
}
