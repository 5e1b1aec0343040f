//! The sliding window over one run of consecutive counts.
//!
//! At every block boundary a [`Mark`] notes the sums so far. A window is the difference of
//! two marks, so each step costs the same whatever the window's length.

use std::collections::VecDeque;
use std::ops::{AddAssign, Sub};

use discgauge_disc::{Extent, Lba};

use crate::metric::{DVD_ROWS, Ratio, byte_rate_of_rows};
use crate::{Metric, Sample};

/// Fixed-point unit of a spread count. Any span of up to 16 blocks divides it exactly.
const ONE: u64 = 7_207_200;
/// A burst of 40 bytes with two good ones between the wrong ones has 14 wrong bytes.
const MOST_WRONG_BYTES_WITHOUT_BURST: u32 = 13;

/// Sums of whole samples. `lower` and `upper` leave out the bytes of known bursts.
#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    lower: u64,
    upper: u64,
    burst: u64,
    gaps: u64,
}

impl AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.lower += other.lower;
        self.upper += other.upper;
        self.burst += other.burst;
        self.gaps += other.gaps;
    }
}

impl Sub for Sums {
    type Output = Self;

    /// Saturates, since a sample that outlasts the window has started but not ended.
    fn sub(self, other: Self) -> Self {
        Self {
            lower: self.lower.saturating_sub(other.lower),
            upper: self.upper.saturating_sub(other.upper),
            burst: self.burst.saturating_sub(other.burst),
            gaps: self.gaps.saturating_sub(other.gaps),
        }
    }
}

/// What a sample or a bridged gap adds to the windows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Count {
    extent: Extent,
    whole: Sums,
    /// Errors outside bursts, burst bytes and PI rows, to be spread evenly over the extent.
    spread: [u32; 3],
}

impl Count {
    pub fn of_sample(metric: Metric, sample: &Sample) -> Option<Self> {
        let burst = sample.burst_bytes.unwrap_or(0);
        let [mut lower, errors, upper] = sample.bounds()?.map(|count| count.saturating_sub(burst));
        let may_hide_burst = metric == Metric::Rser && sample.burst_bytes.is_none();
        if may_hide_burst && upper > MOST_WRONG_BYTES_WITHOUT_BURST {
            lower = 0;
        }
        Some(Self {
            extent: sample.extent,
            whole: Sums { lower: lower.into(), upper: upper.into(), burst: burst.into(), gaps: 0 },
            spread: [errors, burst, sample.pi_rows.unwrap_or(0)],
        })
    }

    pub fn of_gap(metric: Metric, extent: Extent) -> Self {
        let whole = Sums { upper: metric.worst(extent.sectors).into(), gaps: 1, ..Sums::default() };
        Self { extent, whole, spread: [0; 3] }
    }

    /// For a count longer than a window: what the worst window that covers it must hold.
    pub fn pigeonhole(&self, metric: Metric) -> Option<Ratio> {
        if self.extent.sectors < metric.window_sectors() {
            return None;
        }
        let [first, last] = [self.extent.first_lba, self.extent.last()];
        let blocks = metric.kind().block_of(last).0 - metric.kind().block_of(first).0 + 1;
        let windows = u64::from(blocks.div_ceil(metric.window_blocks()));
        (windows > 1).then(|| Ratio::new(self.whole.lower.into(), windows * metric.divisor()))
    }
}

/// The sums of a run up to an address.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    at: Lba,
    /// Samples that start before the address.
    started: Sums,
    /// Samples that end at or before it.
    ended: Sums,
    /// As [`Count::spread`], in units of [`ONE`].
    spread: [u128; 3],
}

/// The figure of one window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub extent: Extent,
    pub lower: Ratio,
    pub estimate: Ratio,
    pub upper: Ratio,
    /// The upper bound includes the worst case of a gap.
    pub bridges: bool,
}

impl Window {
    fn between(metric: Metric, start: &Mark, end: &Mark) -> Self {
        let (inside, touching) = (end.ended - start.started, end.started - start.ended);
        // With every byte in a burst the rate is 0/0, which must not read as a good disc.
        let rate = |errors: u128, burst: u128, unit: u64, undefined: u128| match u128::from(
            metric.divisor() * unit,
        )
        .checked_sub(burst)
        {
            Some(left @ 1..) => Ratio::new(errors, left as u64),
            _ => Ratio::new(undefined, 1),
        };
        let lower = rate(inside.lower.into(), inside.burst.into(), 1, 0);
        let upper = rate(touching.upper.into(), touching.burst.into(), 1, 1);
        let [errors, burst, rows] = [0, 1, 2].map(|n| end.spread[n] - start.spread[n]);
        let estimate = if rows == 0 {
            rate(errors, burst, ONE, 1)
        } else {
            let all_rows = f64::from(DVD_ROWS * metric.window_blocks()) * ONE as f64;
            let scale = metric.divisor() * ONE;
            let bytes = byte_rate_of_rows(rows as f64 / all_rows) * scale as f64;
            Ratio::new(bytes as u128, scale).max(lower).min(upper)
        };
        let extent = Extent::between(start.at, end.at);
        Self { extent, lower, estimate, upper, bridges: touching.gaps > 0 }
    }
}

/// Counts without a hole between them. A block that a run covers in part counts as a block.
#[derive(Debug)]
pub(crate) struct Run {
    metric: Metric,
    first: Lba,
    head: Mark,
    next_boundary: Lba,
    /// The latest boundaries: at most one per block of a window.
    marks: VecDeque<Mark>,
    /// Windows with a partial block, held until the run is as long as a whole window.
    early: Vec<Window>,
}

impl Run {
    pub fn new(metric: Metric, first: Lba) -> Self {
        let head = Mark { at: first, ..Mark::default() };
        let next_boundary = metric.kind().round_down(first) + metric.kind().block_sectors();
        Self { metric, first, head, next_boundary, marks: [head].into(), early: Vec::new() }
    }

    pub fn end(&self) -> Lba {
        self.head.at
    }

    /// Adds the count that starts at [`Run::end`], and hands over each window that it closes.
    pub fn push(&mut self, count: &Count, visit: &mut impl FnMut(Window)) {
        let (before, end) = (self.head.spread, count.extent.end());
        self.head.started += count.whole;
        while self.next_boundary < end {
            let covered = u128::from(self.next_boundary.0 - count.extent.first_lba.0);
            let share = |n: usize| u128::from(count.spread[n]) * u128::from(ONE) * covered;
            self.head.spread =
                [0, 1, 2].map(|n| before[n] + share(n) / u128::from(count.extent.sectors));
            self.head.at = self.next_boundary;
            self.mark(visit);
        }
        self.head.spread =
            [0, 1, 2].map(|n| before[n] + u128::from(u64::from(count.spread[n]) * ONE));
        self.head.ended += count.whole;
        self.head.at = end;
        if self.next_boundary == end {
            self.mark(visit);
        }
    }

    /// Closes the last window. A run too short for one gives its upper rate over whole windows.
    pub fn finish(mut self, visit: &mut impl FnMut(Window)) -> Option<Ratio> {
        if self.marks.back().is_some_and(|mark| mark.at < self.head.at) {
            self.mark(visit);
        }
        let sectors = u64::from(self.sectors());
        let errors = u128::from(self.head.ended.upper) * u128::from(self.metric.window_sectors());
        (!self.fills_a_window()).then(|| Ratio::new(errors, self.metric.divisor() * sectors))
    }

    fn sectors(&self) -> u32 {
        self.head.at.0 - self.first.0
    }

    fn fills_a_window(&self) -> bool {
        self.sectors() >= self.metric.window_sectors()
    }

    fn mark(&mut self, visit: &mut impl FnMut(Window)) {
        if self.marks.len() == self.metric.window_blocks() as usize
            && let Some(start) = self.marks.pop_front()
        {
            let window = Window::between(self.metric, &start, &self.head);
            if self.fills_a_window() {
                if !self.early.is_empty() {
                    self.early.drain(..).for_each(&mut *visit);
                }
                visit(window);
            } else {
                self.early.push(window);
            }
        }
        self.marks.push_back(self.head);
        self.next_boundary = self.next_boundary + self.metric.kind().block_sectors();
    }
}
