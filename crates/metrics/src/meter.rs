//! Turns entries into a measurement.

use std::collections::BTreeSet;

use discgauge_disc::{Extent, Geometry, Lba, Plan};

use crate::coverage::Ledger;
use crate::metric::Ratio;
use crate::peaks::{BandPeaks, Peak};
use crate::profile::Bins;
use crate::window::{Count, Run, Window};
use crate::{
    BandResult, BurstTotals, Codewords, Counters, Entry, Gap, GapCause, LayerResult, Limit,
    Maximum, Measurement, Metric, ProfilePoint, Reason, Sample, Verdict,
};

/// What a [`Meter`] must know before the first entry.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The disc, which decides the metric.
    pub geometry: Geometry,
    /// What is to be measured. Without a plan: from the first entry to the last.
    pub plan: Option<Plan>,
    /// The limit, if not the standard's.
    pub limit: Option<Limit>,
    /// The counts are a drive's, so that zero throughout means they do not work.
    pub from_drive: bool,
}

impl Setup {
    /// Measures whatever comes against the standard's limit, and trusts a count of zero.
    pub fn new(geometry: Geometry) -> Self {
        Self { geometry, plan: None, limit: None, from_drive: false }
    }
}

/// An entry that cannot be part of a measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EntryError {
    /// It would count sectors twice.
    #[error("LBA {at} comes after the sectors up to {reached} were counted; addresses must rise")]
    Overlap {
        /// Where the entry starts.
        at: Lba,
        /// Where the entry before it ended.
        reached: Lba,
    },
    /// It has no sectors, or ends beyond any address.
    #[error("the span at LBA {0} is empty or runs past the highest address")]
    BadSpan(Lba),
    /// Its numbers contradict each other or the metric.
    #[error("the count at LBA {0} contradicts its bounds, its burst bytes or the metric")]
    BadCount(Lba),
}

/// The streaming measurement of one disc.
#[derive(Debug)]
pub struct Meter {
    setup: Setup,
    metric: Metric,
    run: Option<Run>,
    judge: Judge,
    reasons: BTreeSet<Reason>,
    errors_total: Option<u64>,
    burst_bytes_total: Option<u64>,
    bursts: BurstTotals,
    codewords: Option<Codewords>,
    counter_totals: Counters,
}

/// Takes the windows, and decides which readable gaps are bridged.
#[derive(Debug)]
struct Judge {
    limit: Ratio,
    ledger: Ledger,
    peaks: BandPeaks,
    /// Gaps that share windows with each other. They are bridged together or not at all.
    open_gaps: Vec<Extent>,
    /// The windows over those gaps.
    on_trial: BandPeaks,
    profile: Bins,
}

impl Judge {
    fn window(&mut self, window: Window) {
        if !window.bridges || window.upper <= self.limit {
            self.profile.add(window.extent, window.into());
        }
        if window.bridges {
            self.on_trial.add(window.extent, window.into());
        } else {
            if self.open_gaps.first().is_some_and(|gap| gap.first_lba < window.extent.first_lba) {
                self.settle(window.extent.first_lba);
            }
            self.peaks.add(window.extent, window.into());
        }
    }

    /// Decides the open gaps before `end`, which no later window touches.
    fn settle(&mut self, end: Lba) {
        let worst = Peak::highest(self.on_trial.peaks.iter().copied());
        let bridged = worst.is_some_and(|peak| peak.upper <= self.limit);
        let settled = self.open_gaps.partition_point(|gap| gap.first_lba < end);
        for gap in self.open_gaps.drain(..settled) {
            if bridged {
                self.ledger.coverage.bridged_sectors += self.ledger.planned_sectors(gap);
            } else {
                self.ledger.miss(gap);
            }
        }
        if bridged {
            self.peaks.absorb(&mut self.on_trial);
        } else {
            self.on_trial.peaks.fill(None);
        }
    }
}

impl Meter {
    /// A meter that has seen nothing yet.
    pub fn new(mut setup: Setup) -> Self {
        setup.plan = setup.plan.filter(|plan| !plan.bands.is_empty());
        let metric = Metric::of(setup.geometry.kind());
        let everything = [Extent::new(Lba(0), u32::MAX)];
        let bands: Vec<Extent> = match &setup.plan {
            Some(plan) => plan.bands.iter().map(|band| band.extent).collect(),
            None => setup.geometry.split(everything[0]).into_iter().map(|(_, e)| e).collect(),
        };
        let peaks = BandPeaks::new(if bands.is_empty() { &everything } else { &bands });
        let judge = Judge {
            limit: setup.limit.unwrap_or(metric.limit()).exact(),
            ledger: Ledger::new(setup.plan.as_ref().map(Plan::stretches)),
            on_trial: peaks.clone(),
            peaks,
            open_gaps: Vec::new(),
            profile: Bins::default(),
        };
        Self {
            setup,
            metric,
            run: None,
            judge,
            reasons: BTreeSet::new(),
            errors_total: None,
            burst_bytes_total: None,
            bursts: BurstTotals::default(),
            codewords: None,
            counter_totals: Counters::default(),
        }
    }

    /// What is being measured.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// Takes the next entry. After an error the meter is as it was before.
    pub fn push(&mut self, entry: &Entry) -> Result<(), EntryError> {
        match entry {
            Entry::Sample(sample) => self.sample(sample),
            Entry::Gap(gap) => self.gap(gap),
            Entry::Event(event) => {
                self.reasons.extend(event.reason);
                if let (Some(Reason::Unreadable), Some(extent)) = (event.reason, event.at) {
                    self.judge.ledger.unreadable(extent);
                }
                Ok(())
            }
        }
    }

    /// The address up to which entries have come.
    pub fn reached(&self) -> Option<Lba> {
        self.judge.ledger.seen().map(Extent::end)
    }

    /// Whether an entry has given this reason. Those that need the whole are found at the end.
    pub fn has_found(&self, reason: Reason) -> bool {
        self.reasons.contains(&reason)
    }

    /// The highest figure so far.
    pub fn running_max(&self) -> Option<f64> {
        Peak::highest(self.judge.peaks.peaks.iter().copied()).map(|peak| peak.estimate.value())
    }

    /// Ends the measurement. Whatever is planned and has not come is missing.
    pub fn finish(self) -> Measurement {
        self.finish_with_profile().0
    }

    /// As [`Meter::finish`], also giving the figure along the disc in at most 4096 points.
    pub fn finish_with_profile(mut self) -> (Measurement, Vec<ProfilePoint>) {
        self.end_run();
        let profile = self.judge.profile.points();
        (self.conclude(), profile)
    }

    fn conclude(self) -> Measurement {
        let Judge { limit, ledger, peaks, .. } = self.judge;
        let geometry = &self.setup.geometry;
        let seen = ledger.seen().unwrap_or_default();
        let coverage = ledger.finish();
        let bands: Vec<_> = match self.setup.plan {
            Some(plan) => plan.bands.into_iter().zip(peaks.peaks.iter().copied()).collect(),
            None => {
                let own = Plan::rigorous(geometry, &[seen]).bands.into_iter();
                own.map(|band| (band, peaks.peaks.get(band.layer).copied().flatten())).collect()
            }
        };
        let all_zero = self.setup.from_drive && self.errors_total == Some(0);
        let maximum = |peak| {
            let maximum = Peak::maximum(peak, geometry);
            // Counters that do not work rule nothing out.
            let unbounded = maximum.max.filter(|_| all_zero).map(|_| self.metric.worst_figure());
            Maximum { max_upper: unbounded.or(maximum.max_upper), ..maximum }
        };
        let layers = bands.chunk_by(|a, b| a.0.layer == b.0.layer).map(|bands| LayerResult {
            layer: bands[0].0.layer,
            maximum: maximum(Peak::highest(bands.iter().map(|band| band.1))),
        });
        let peak = Peak::highest(peaks.peaks.iter().copied());
        let complete = coverage.missing_sectors == 0 && coverage.planned_sectors > 0;

        let mut reasons = self.reasons;
        let uncounted = [Reason::ReadTestOnly, Reason::CounterMeaningUnknown];
        reasons.extend(match peak {
            Some(peak) if peak.lower > limit => Some(Reason::LowerBoundOverLimit),
            Some(peak) => (peak.upper > limit).then_some(Reason::UpperBoundOverLimit),
            None if uncounted.iter().any(|reason| reasons.contains(reason)) => None,
            None => Some(Reason::LessThanOneWindow),
        });
        if peak.is_none() || !complete {
            // Short runs are then explained already.
            reasons.remove(&Reason::ShortAreaOverLimit);
        }
        if reasons.contains(&Reason::ReadTestOnly) {
            reasons.remove(&Reason::CounterMeaningUnknown);
        }
        reasons.extend((!complete).then_some(Reason::Incomplete));
        reasons.extend(all_zero.then_some(Reason::AllZero));
        let reasons = Vec::from_iter(reasons);

        Measurement {
            metric: self.metric,
            limit: self.setup.limit.unwrap_or(self.metric.limit()),
            maximum: maximum(peak),
            verdict: Verdict::of(&reasons),
            reasons,
            complete,
            errors_total: self.errors_total,
            burst_bytes_total: self.burst_bytes_total,
            // Burst bytes without bursts come from a source that does not count those.
            bursts: self
                .burst_bytes_total
                .filter(|&bytes| bytes == 0 || self.bursts.count > 0)
                .map(|_| self.bursts),
            codewords: self.codewords,
            counter_totals: self.counter_totals,
            layers: layers.collect(),
            bands: bands
                .iter()
                .map(|&(band, peak)| BandResult { band, maximum: maximum(peak) })
                .collect(),
            coverage,
        }
    }

    fn sample(&mut self, sample: &Sample) -> Result<(), EntryError> {
        let consistent = sample.bounds().is_none_or(|bounds| bounds.is_sorted())
            && sample.burst_bytes <= sample.errors
            && (sample.burst_bytes.is_none() || self.metric == Metric::Rser)
            && (sample.pi_rows.is_none() || self.metric == Metric::Ber);
        if !consistent {
            return Err(EntryError::BadCount(sample.extent.first_lba));
        }
        self.judge.ledger.coverage.measured_sectors += self.advance(sample.extent)?;
        let add = |total: &mut Option<u64>, count: Option<u32>| {
            if let Some(count) = count {
                *total.get_or_insert(0) += u64::from(count);
            }
        };
        add(&mut self.errors_total, sample.errors);
        add(&mut self.burst_bytes_total, sample.burst_bytes);
        if let Some(bursts) = &sample.bursts {
            self.bursts.add(sample.extent.first_lba, bursts);
        }
        if let Some(codewords) = &sample.codewords {
            self.codewords.get_or_insert_default().add(codewords);
        }
        self.counter_totals.add(&sample.counters);
        if sample.unreadable {
            self.unreadable(sample.extent);
        }
        if sample.at_ceiling {
            self.reasons.insert(Reason::CounterAtCeiling);
        }
        match Count::of_sample(self.metric, sample) {
            Some(count) => {
                if let Some(lower) = count.pigeonhole(self.metric) {
                    let floor = Peak::floor(lower, sample.extent.first_lba);
                    self.judge.peaks.add(sample.extent, floor);
                    self.judge.profile.add(sample.extent, floor);
                }
                self.extend_run(sample.extent, &count);
            }
            None => {
                self.reasons.insert(Reason::CounterMeaningUnknown);
            }
        }
        Ok(())
    }

    fn gap(&mut self, gap: &Gap) -> Result<(), EntryError> {
        let planned = self.advance(gap.extent)?;
        let within_edge = gap.extent.sectors <= 2 * self.metric.kind().edge_sectors();
        match gap.readable {
            Some(true) if gap.edge && within_edge => {
                self.judge.ledger.coverage.edge_sectors += planned;
            }
            Some(true) => {
                self.judge.open_gaps.push(gap.extent);
                self.extend_run(gap.extent, &Count::of_gap(self.metric, gap.extent));
            }
            Some(false) | None => self.judge.ledger.miss(gap.extent),
        }
        if gap.readable == Some(false) {
            self.unreadable(gap.extent);
        }
        self.reasons.extend((gap.cause == GapCause::Protected).then_some(Reason::Protected));
        Ok(())
    }

    fn advance(&mut self, extent: Extent) -> Result<u64, EntryError> {
        let at = extent.first_lba;
        // The margin keeps the next block boundary addressable.
        if extent.is_empty() || (extent.end() + self.metric.window_sectors()).0 == u32::MAX {
            return Err(EntryError::BadSpan(at));
        }
        match self.reached() {
            Some(reached) if at < reached => Err(EntryError::Overlap { at, reached }),
            _ => Ok(self.judge.ledger.advance(extent)),
        }
    }

    fn unreadable(&mut self, extent: Extent) {
        self.reasons.insert(Reason::Unreadable);
        self.judge.ledger.unreadable(extent);
    }

    fn extend_run(&mut self, extent: Extent, count: &Count) {
        if self.run.as_ref().is_some_and(|run| run.end() != extent.first_lba) {
            self.end_run();
        }
        let run = self.run.get_or_insert_with(|| Run::new(self.metric, extent.first_lba));
        run.push(count, &mut |window| self.judge.window(window));
    }

    fn end_run(&mut self) {
        let Some(run) = self.run.take() else { return };
        let end = run.end();
        let short_rate = run.finish(&mut |window| self.judge.window(window));
        if short_rate.is_some_and(|rate| rate > self.judge.limit) {
            self.reasons.insert(Reason::ShortAreaOverLimit);
        }
        self.judge.settle(end);
    }
}
