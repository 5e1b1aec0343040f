//! What the samples of a scan show along the disc, kept in bounded memory.

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::{Coverage, Gap, Metric, Sample};
use discgauge_records::{Header, Record};

/// Half as many are still more than a chart has columns.
const MOST_CELLS: usize = 4096;
const MOST_STRETCHES: usize = 2048;
/// More than any drive has.
const MOST_COUNTERS: usize = 16;

/// Why sectors have no count, from the mildest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lack {
    Uncounted,
    Missing,
    Unreadable,
}

impl Lack {
    pub const ALL: [Self; 3] = [Self::Uncounted, Self::Missing, Self::Unreadable];
}

/// A sum and what it is to be divided by.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rate {
    pub sum: f64,
    pub over: f64,
}

impl Rate {
    pub fn plus(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, over: self.over + other.over }
    }

    pub fn value(self) -> Option<f64> {
        (self.over > 0.0).then(|| self.sum / self.over)
    }
}

/// Neighbouring samples.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub extent: Extent,
    /// The most errors per block of any of them.
    pub peak: Option<f64>,
    /// Errors over blocks.
    pub errors: Rate,
    /// Seconds' worth of disc at 1x over the seconds that they took.
    pub speed: Rate,
    /// The highest value of each of [`Track::counters`].
    pub counters: [Option<u32>; MOST_COUNTERS],
}

impl Cell {
    fn absorb(&mut self, next: &Self) {
        self.extent = Extent::between(self.extent.first_lba, next.extent.end());
        self.peak = self.peak.into_iter().chain(next.peak).reduce(f64::max);
        (self.errors, self.speed) = (self.errors.plus(next.errors), self.speed.plus(next.speed));
        self.counters = std::array::from_fn(|n| self.counters[n].max(next.counters[n]));
    }
}

/// Extents in address order. When there are too many, the nearest are joined; none is dropped.
#[derive(Clone, Debug, Default)]
struct Stretches {
    extents: Vec<Extent>,
    slack: u32,
}

impl Stretches {
    fn add(&mut self, extent: Extent) {
        match self.extents.last_mut() {
            Some(last) if extent.first_lba <= last.end() + self.slack => {
                *last = Extent::between(last.first_lba, extent.end().max(last.end()));
            }
            _ => self.extents.push(extent),
        }
        if self.extents.len() > MOST_STRETCHES {
            self.slack = self.slack.saturating_mul(2).max(1);
            std::mem::take(&mut self.extents).into_iter().for_each(|extent| self.add(extent));
        }
    }
}

/// The errors, counters, gaps and speed of one scan, thinned without losing a peak or a gap.
#[derive(Clone, Debug)]
pub struct Track {
    metric: Metric,
    /// Without a plan, whatever lies between two entries was to be measured.
    planned: Option<Vec<Extent>>,
    reached: Option<Lba>,
    /// The end of the latest timed sample, and its time.
    clock: Option<(Lba, u64)>,
    /// Samples that start within one aligned stretch of `1 << shift` sectors share a cell.
    shift: u32,
    lacks: [Stretches; 3],
    pub(crate) cells: Vec<Cell>,
    /// The names of the counters other than the one that the figure is made from.
    pub(crate) counters: Vec<String>,
}

impl Track {
    /// The track of the scan that `header` starts.
    pub fn new(header: &Header) -> Self {
        let planned = header.plan.as_ref().map(|plan| plan.stretches()).filter(|s| !s.is_empty());
        Self {
            metric: header.metric,
            reached: planned.as_ref().map(|_| Lba(0)),
            planned,
            clock: None,
            shift: 0,
            lacks: Default::default(),
            cells: Vec::new(),
            counters: Vec::new(),
        }
    }

    /// Takes the next record that the scan's meter has accepted.
    pub fn add(&mut self, record: &Record) {
        match record {
            Record::Sample(sample) => self.sample(sample),
            Record::Gap(Gap { extent, readable, .. }) => {
                self.advance(*extent);
                let lack = match readable {
                    Some(true) => Lack::Uncounted,
                    Some(false) => Lack::Unreadable,
                    None => Lack::Missing,
                };
                self.lacks[lack as usize].add(*extent);
            }
            Record::Summary(_) if self.planned.is_some() => {
                self.advance(Extent::new(Lba(u32::MAX), 0));
            }
            _ => {}
        }
    }

    /// Where the scan has this `lack`. The meter knows of some that no sample or gap shows.
    pub(crate) fn lacking(&self, lack: Lack, coverage: &Coverage) -> Vec<Extent> {
        let known: &[Extent] = match lack {
            Lack::Uncounted => &[],
            Lack::Missing => &coverage.missing,
            Lack::Unreadable => &coverage.unreadable,
        };
        Extent::merged(self.lacks[lack as usize].extents.iter().chain(known).copied())
    }

    fn sample(&mut self, sample: &Sample) {
        let (extent, kind) = (sample.extent, self.metric.kind());
        self.advance(extent);
        if sample.unreadable {
            self.lacks[Lack::Unreadable as usize].add(extent);
        } else if sample.errors.is_none() {
            self.lacks[Lack::Uncounted as usize].add(extent);
        }
        let blocks = f64::from(extent.sectors) / f64::from(kind.block_sectors());
        let errors = sample.errors.map(f64::from);
        let cell = Cell {
            extent,
            // Part of a block is not scaled up to a whole one.
            peak: errors.map(|errors| errors / blocks.max(1.0)),
            errors: errors.map(|sum| Rate { sum, over: blocks.max(1.0) }).unwrap_or_default(),
            speed: self.speed(sample, kind).unwrap_or_default(),
            counters: self.counters_of(sample),
        };
        self.keep(cell);
    }

    fn keep(&mut self, cell: Cell) {
        let bin = |cell: &Cell| cell.extent.first_lba.0 >> self.shift;
        match self.cells.last_mut() {
            Some(last) if bin(last) == bin(&cell) => last.absorb(&cell),
            _ => self.cells.push(cell),
        }
        if self.cells.len() > MOST_CELLS {
            self.shift += 1;
            std::mem::take(&mut self.cells).into_iter().for_each(|cell| self.keep(cell));
        }
    }

    /// Only a sample that follows on from the one before has a speed: a seek is not reading.
    fn speed(&mut self, sample: &Sample, kind: Kind) -> Option<Rate> {
        let (end, before) = self.clock.replace((sample.extent.end(), sample.time_ms?))?;
        let milliseconds = sample.time_ms?.checked_sub(before)?;
        (end == sample.extent.first_lba).then(|| Rate {
            sum: f64::from(sample.extent.sectors) / kind.sectors_per_second(),
            over: milliseconds as f64 / 1000.0,
        })
    }

    fn counters_of(&mut self, sample: &Sample) -> [Option<u32>; MOST_COUNTERS] {
        let mut values = [None; MOST_COUNTERS];
        let is_errors = |name, value| {
            name == self.metric.counter()
                && sample.errors.map(u64::from) == Some(value)
                && self.metric != Metric::Ber
        };
        for (name, value) in sample.counters.iter().filter(|&(n, value)| !is_errors(n, value)) {
            let known = self.counters.iter().position(|known| known == name);
            let place = known.unwrap_or(self.counters.len());
            if place < MOST_COUNTERS {
                self.counters.extend(known.is_none().then(|| name.to_owned()));
                values[place] = Some(u32::try_from(value).unwrap_or(u32::MAX));
            }
        }
        values
    }

    /// Moves past `extent`, noting the planned sectors that were jumped over.
    fn advance(&mut self, extent: Extent) {
        let from = self.reached.replace(extent.end()).unwrap_or(extent.first_lba);
        let jumped = Extent::between(from, extent.first_lba);
        if !jumped.is_empty() {
            let planned = self.planned.as_deref().unwrap_or(std::slice::from_ref(&jumped));
            let missed = planned.iter().map(|stretch| stretch.overlap(jumped));
            for part in missed.filter(|part| !part.is_empty()) {
                self.lacks[Lack::Missing as usize].add(part);
            }
        }
    }
}
