//! Runs a scan, and checks what must hold of every scan whatever the drive did.

use discgauge::disc::{Extent, Kind, Lba, Location};
use discgauge::drives::Choice;
use discgauge::metrics::{Gap, Measurement, Reason, Sample, Verdict};
use discgauge::records::{Header, Record, Source};
use discgauge::{Device, Error, Scan, ScanOptions};
use discgauge_emulator::{Emulator, Observer, Truth};

/// An emulated drive, and the view into it.
pub fn device(spec: &str) -> (Device, Observer) {
    let emulator = Emulator::new(&spec.parse().expect(spec)).expect(spec);
    let view = emulator.observer();
    (Device::with_transport(spec, Source::Emulator, emulator), view)
}

/// The options that an owner of the drive in `spec` would give.
pub fn options(spec: &str) -> ScanOptions {
    let mut options = ScanOptions::default();
    options.settings.lg_test_mode = spec.contains("family=lg-test-mode");
    if spec.contains("family=lg-variant") {
        options.settings.choice = Choice::Family("lg-variant".into());
    } else if spec.contains("family=nec") && spec.starts_with("bd") {
        options.settings.choice = Choice::Family("nec".into());
    } else if spec.contains("family=none") {
        options.settings.choice = Choice::ReadTest;
    }
    options
}

pub struct Run {
    pub spec: String,
    pub view: Observer,
    pub header: Header,
    pub records: Vec<Record>,
    pub result: Measurement,
}

#[track_caller]
pub fn scan(spec: &str) -> Run {
    try_scan(spec, &options(spec)).expect(spec)
}

#[track_caller]
pub fn scan_basic(spec: &str) -> Run {
    let mut options = options(spec);
    options.settings.location = Some(Location::Basic);
    try_scan(spec, &options).expect(spec)
}

/// An error means that nothing was measured.
pub fn try_scan(spec: &str, options: &ScanOptions) -> Result<Run, Error> {
    let (device, view) = device(spec);
    let mut records = Vec::new();
    let outcome = Scan::prepare(device, options)
        .and_then(|scan| scan.run(&mut |record: &Record| records.push(record.clone())));
    assert_restored(spec, &view);
    let measured = outcome.or_else(|error| error.partial().cloned().ok_or(error))?;
    assert!(matches!(records.last(), Some(Record::Summary(_))), "{spec}: no summary");
    let (header, result) = (measured.header, measured.summary.measurement);
    let run = Run { spec: spec.to_owned(), view, header, records, result };
    run.assert_honest();
    Ok(run)
}

pub fn assert_restored(spec: &str, view: &Observer) {
    let state = view.state();
    let changed = state.scan_mode || state.test_mode || state.tray_locked || state.speed_changed;
    assert!(state.unplugged || !changed, "{spec}: not restored: {state:?}");
}

/// Blocks in a window, sectors in a block, and what the sum is divided by: ECMA-396 7.1.3.
const fn window(kind: Kind) -> (usize, u32, u64) {
    match kind {
        Kind::Cd => (10, 75, 10),
        Kind::Dvd => (8, 16, 1),
        Kind::DvdRam => (32, 16, 32 * 37_856),
        Kind::Bd => (10_000, 32, 10_000 * 75_392),
    }
}

/// The true figure of the worst window within any of `stretches`. Without `bursts`, a BD's
/// figure is its plain symbol error rate.
pub fn true_max(truth: &Truth, stretches: &[Extent], bursts: bool) -> Option<f64> {
    let (blocks, size, divisor) = window(truth.geometry().kind());
    let figures = stretches.iter().filter(|s| s.sectors >= blocks as u32 * size).flat_map(|s| {
        let mut sums = vec![(0, 0)];
        for start in (s.first_lba.0 / size * size..s.end().0).step_by(size as usize) {
            let block = Extent::new(Lba(start), size).overlap(*s);
            let (errors, in_bursts) = sums[sums.len() - 1];
            let more = if bursts { truth.burst_bytes(block) } else { 0 };
            sums.push((errors + truth.errors(block), in_bursts + more));
        }
        (blocks..sums.len()).map(move |end| {
            let (to, from) = (sums[end], sums[end - blocks]);
            let (errors, in_bursts) = (to.0 - from.0, to.1 - from.1);
            (errors - in_bursts) as f64 / (divisor - in_bursts) as f64
        })
    });
    figures.reduce(f64::max)
}

impl Run {
    pub fn truth(&self) -> &Truth {
        self.view.truth()
    }

    pub fn plan(&self) -> Vec<Extent> {
        self.header.plan.as_ref().unwrap().stretches()
    }

    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.records.iter().filter_map(|record| match record {
            Record::Sample(sample) => Some(sample),
            _ => None,
        })
    }

    pub fn gaps(&self) -> impl Iterator<Item = &Gap> {
        self.records.iter().filter_map(|record| match record {
            Record::Gap(gap) => Some(gap),
            _ => None,
        })
    }

    pub fn counted(&self) -> Vec<Extent> {
        Extent::merged(self.samples().map(|sample| sample.extent))
    }

    #[track_caller]
    pub fn is(&self, verdict: Verdict, reasons: &[Reason]) -> &Self {
        let found = (self.result.verdict, &self.result.reasons[..]);
        assert_eq!(found, (verdict, reasons), "{}", self.spec);
        self
    }

    #[track_caller]
    pub fn passes(&self) -> &Self {
        self.is(Verdict::Pass, &[])
    }

    /// Every planned sector was counted, and the total and the maximum are the planted ones.
    #[track_caller]
    pub fn is_exact(&self) -> &Self {
        let (truth, plan) = (self.truth(), self.plan());
        assert_eq!(self.counted(), plan, "{}", self.spec);
        let total = plan.iter().map(|&stretch| truth.errors(stretch)).sum();
        let found = (self.result.errors_total, self.result.maximum.max);
        assert_eq!(found, (Some(total), true_max(truth, &plan, false)), "{}", self.spec);
        self
    }

    fn assert_honest(&self) {
        self.assert_each_sector_once();
        self.assert_bounds_hold();
        self.assert_verdict_is_earned();
    }

    fn assert_each_sector_once(&self) {
        let extents = self.records.iter().filter_map(|record| match record {
            Record::Sample(sample) => Some(sample.extent),
            Record::Gap(gap) => Some(gap.extent),
            _ => None,
        });
        extents.fold(Lba(0), |reached, extent| {
            assert!(extent.first_lba >= reached, "{}: {extent} comes twice", self.spec);
            extent.end()
        });
    }

    fn assert_bounds_hold(&self) {
        let (spec, truth) = (&self.spec, self.truth());
        // A drive whose counters do not work can be told only by the whole scan.
        for sample in
            self.samples().filter(|_| !spec.contains("fault=zero,") && !spec.ends_with("=zero"))
        {
            let Some([lower, _, upper]) = sample.bounds() else { continue };
            let planted = truth.errors(sample.extent);
            let holds = (u64::from(lower)..=u64::from(upper)).contains(&planted);
            assert!(holds, "{spec}: {planted} planted, but {sample:?}");
        }
        let maximum = self.result.maximum;
        let Some([lower, max, upper]) =
            (|| Some([maximum.max_lower?, maximum.max?, maximum.max_upper?]))()
        else {
            return;
        };
        assert!(lower <= max && max <= upper, "{spec}: {maximum:?}");
        let whole = true_max(truth, &self.plan(), true).unwrap();
        assert!(lower <= whole, "{spec}: the truth is {whole}, but {maximum:?}");
        let planned = |counted: Extent| self.plan().into_iter().map(move |s| s.overlap(counted));
        let measured: Vec<_> = self.counted().into_iter().flat_map(planned).collect();
        let measured = true_max(truth, &measured, true).unwrap_or(0.0);
        assert!(measured <= upper, "{spec}: the truth is {measured}, but {maximum:?}");
    }

    fn assert_verdict_is_earned(&self) {
        let (spec, truth, limit) = (&self.spec, self.truth(), self.result.limit.value());
        let is_planned = |lost: &Extent| self.plan().iter().any(|s| !s.overlap(*lost).is_empty());
        let loses_data = truth.unreadable().iter().any(is_planned);
        let over = |stretches: &[Extent]| true_max(truth, stretches, true) > Some(limit);
        match self.result.verdict {
            Verdict::Pass => {
                // Only the edges of the recording may be left out.
                let inner = self.gaps().filter(|gap| !gap.edge).map(|gap| gap.extent);
                let judged = Extent::merged(self.counted().into_iter().chain(inner));
                let edge = truth.geometry().kind().edge_sectors();
                for stretch in self.plan() {
                    let core =
                        Extent::between(stretch.first_lba + edge, stretch.end().back(2 * edge));
                    let covered = judged.iter().any(|extent| extent.overlap(core) == core);
                    assert!(covered || core.is_empty(), "{spec}: passed without {core}");
                }
                assert!(!loses_data && !over(&judged), "{spec}: a false pass");
            }
            Verdict::Fail => assert!(loses_data || over(&self.plan()), "{spec}: a false fail"),
            Verdict::Indeterminate => assert!(!self.result.reasons.is_empty(), "{spec}"),
        }
    }
}
