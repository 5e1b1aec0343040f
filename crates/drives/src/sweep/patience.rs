//! How long to wait for a drive that has nothing new.

use std::time::Duration;

use crate::{Deck, Method};

const MOST_IN_A_ROW: u32 = 64;
/// With each pause a tenth longer than the last, all of them take 4400 times the first.
const GROWTH: f64 = 1.1;
const SHORTEST_PAUSE: Duration = Duration::from_micros(250);

/// Pauses start short, so that a drive which is merely busy reading is not held up, and add up
/// to a second or to the time of four samples.
pub(crate) struct Patience {
    first_pause: Duration,
    waits: u32,
}

impl Patience {
    pub fn new(deck: &Deck, method: Method) -> Self {
        let sample = deck.kind().time_to_read(method.span.into(), deck.speed);
        Self {
            first_pause: (sample / 1000).clamp(SHORTEST_PAUSE, Duration::from_millis(2)),
            waits: 0,
        }
    }

    pub fn restore(&mut self) {
        self.waits = 0;
    }

    /// Waits a little, unless it is time to give up.
    pub fn wait(&mut self, deck: &mut Deck) -> bool {
        self.waits += 1;
        // A single repeat is common, and the next reply is usually fresh.
        if (2..=MOST_IN_A_ROW).contains(&self.waits) {
            deck.link.pause(self.first_pause.mul_f64(GROWTH.powi(self.waits as i32)));
        }
        self.waits <= MOST_IN_A_ROW
    }
}
