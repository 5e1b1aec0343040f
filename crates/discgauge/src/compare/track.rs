//! The counts of one source along the disc, and their sum over any addresses.

use std::ops::{Add, Range};
use std::path::Path;

use discgauge_disc::{Extent, Lba};
use discgauge_metrics::{Metric, Sample};
use discgauge_records::Record;

use crate::input::bad_input;
use crate::{Error, MeasureOptions, Measured, measure};

/// No source has half as many.
const MOST_COUNTERS: usize = 32;
pub(super) const BURST_BYTES: &str = "burst_bytes";

/// A count, and what it can be at least and at most.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Count {
    pub lower: u64,
    pub best: f64,
    pub upper: u64,
}

impl Count {
    pub fn rounded(self) -> u64 {
        self.best.round() as u64
    }

    /// By how much the two are certain to differ.
    pub fn distance(self, other: Self) -> u64 {
        self.lower.saturating_sub(other.upper).max(other.lower.saturating_sub(self.upper))
    }
}

impl Add for Count {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            lower: self.lower + other.lower,
            best: self.best + other.best,
            upper: self.upper + other.upper,
        }
    }
}

/// The samples of one source that have the count to be compared.
#[derive(Debug, Default)]
pub(super) struct Track {
    pub extents: Vec<Extent>,
    bounds: Vec<[u32; 3]>,
    /// A value for each sample, as far as the last that has the counter.
    counters: Vec<(String, Vec<Option<u32>>)>,
}

impl Track {
    /// The track of `counter`, or else of the errors.
    pub fn read(
        path: &Path,
        options: &MeasureOptions,
        counter: Option<&str>,
    ) -> Result<(Self, Measured), Error> {
        let (mut track, mut metric) = (Self::default(), Metric::PiSum8);
        let mut results = measure(path, options, &mut |record: &Record| match record {
            Record::Header(header) => (track, metric) = (Self::default(), header.metric),
            Record::Sample(sample) => track.push(metric, sample, counter),
            _ => {}
        })?;
        match results.pop() {
            Some(measured) if results.is_empty() => Ok((track, measured)),
            _ => Err(bad_input(
                path,
                format_args!("it holds {} scans. Give a file of one", results.len() + 1),
            )),
        }
    }

    fn push(&mut self, metric: Metric, sample: &Sample, counter: Option<&str>) {
        let narrow = |count: u64| u32::try_from(count).unwrap_or(u32::MAX);
        let counters = sample.counters.iter().map(|(name, count)| (name, narrow(count)));
        let mut counters = counters.chain(sample.burst_bytes.map(|bytes| (BURST_BYTES, bytes)));
        let bounds = match (counter, sample.bounds()) {
            (Some(wanted), _) => counters.find(|&(name, _)| name == wanted).map(|(_, n)| [n; 3]),
            // Bounds that rule nothing out would agree with anything.
            (None, Some([_, best, upper])) if upper >= metric.worst(sample.extent.sectors) => {
                Some([best; 3])
            }
            (None, bounds) => bounds,
        };
        let Some(bounds) = bounds else { return };
        for (name, count) in counters.filter(|_| counter.is_none()) {
            if self.counters.len() < MOST_COUNTERS && self.values(name).is_none() {
                self.counters.push((name.to_owned(), Vec::new()));
            }
            if let Some((_, values)) = self.counters.iter_mut().find(|(own, _)| own == name) {
                values.resize(self.extents.len(), None);
                values.push(Some(count));
            }
        }
        self.extents.push(sample.extent);
        self.bounds.push(bounds);
    }

    /// Moves every sample to a lower address, and drops those that would have none.
    pub fn lower_by(&mut self, sectors: i64) {
        let before = self.extents.partition_point(|it| i64::from(it.first_lba.0) < sectors);
        self.extents = self.extents[before..].iter().map_while(|&e| moved(e, -sectors)).collect();
        self.bounds.drain(..before);
        for (_, values) in &mut self.counters {
            values.drain(..before.min(values.len()));
        }
    }

    pub fn counter_names(&self) -> impl Iterator<Item = &str> {
        self.counters.iter().map(|(name, _)| name.as_str())
    }

    fn values(&self, name: &str) -> Option<&[Option<u32>]> {
        self.counters.iter().find(|(own, _)| own == name).map(|(_, values)| &values[..])
    }

    /// Each sample with its best value.
    pub fn samples(&self) -> impl Iterator<Item = (Extent, u32)> {
        self.extents.iter().zip(&self.bounds).map(|(&extent, bounds)| (extent, bounds[1]))
    }

    /// The stretches without a hole.
    pub fn stretches(&self) -> Vec<Extent> {
        Extent::merged(self.extents.iter().copied())
    }

    /// The length of the middle sample.
    pub fn usual_sectors(&self) -> u32 {
        let mut lengths: Vec<_> = self.extents.iter().map(|extent| extent.sectors).collect();
        lengths.sort_unstable();
        lengths.get(lengths.len() / 2).copied().unwrap_or(0)
    }

    /// The samples that touch `extent`.
    pub fn touching(&self, extent: Extent) -> Range<usize> {
        let first = self.extents.partition_point(|own| own.end() <= extent.first_lba);
        let touches = |own: &&Extent| own.first_lba < extent.end();
        first..first + self.extents[first..].iter().take_while(touches).count()
    }

    /// The count of `extent`, if all of it was counted.
    pub fn count(&self, extent: Extent) -> Option<Count> {
        self.sum(extent, |index| Some(self.bounds[index]))
    }

    /// The same for one of the source's other counters.
    pub fn counter(&self, name: &str, extent: Extent) -> Option<Count> {
        let values = self.values(name)?;
        self.sum(extent, |index| values.get(index)?.map(|count| [count; 3]))
    }

    /// A sample that reaches beyond `extent` gives it anything from none of its count to all.
    fn sum(&self, extent: Extent, bounds: impl Fn(usize) -> Option<[u32; 3]>) -> Option<Count> {
        let (mut sum, mut covered) = (Count::default(), 0);
        for index in self.touching(extent) {
            let ([lower, best, upper], own) = (bounds(index)?, self.extents[index]);
            let inside = own.overlap(extent).sectors;
            covered += inside;
            sum.lower += if inside == own.sectors { lower.into() } else { 0 };
            sum.best += f64::from(best) * f64::from(inside) / f64::from(own.sectors);
            sum.upper += u64::from(upper);
        }
        (covered == extent.sectors).then_some(sum)
    }
}

/// `extent` at an address that is higher by `sectors`, if there is one.
pub(super) fn moved(extent: Extent, sectors: i64) -> Option<Extent> {
    let first = u32::try_from(i64::from(extent.first_lba.0).checked_add(sectors)?).ok()?;
    first.checked_add(extent.sectors).map(|_| Extent::new(Lba(first), extent.sectors))
}
