//! Tests a drive, not a disc: does it seek, step, repeat and keep its speed as the drivers assume?

use std::collections::BTreeMap;

use discgauge_disc::{Extent, Lba, Location, Speed};
use discgauge_drives::Motion;
use discgauge_metrics::{EventCode, Verdict};
use discgauge_records::{Provenance, Record};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Device, Error, ErrorKind, Scan, ScanOptions};

const SEEKS: u32 = 7;
const STEPS: usize = 200;
/// What is scanned of a disc that is not recorded far enough for the Basic location.
const FALLBACK_SECTORS: u32 = 400_000;

/// Where one seek landed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Landing {
    /// Where the drive was sent.
    pub target: Lba,
    /// The first address that it reported, less the target; null if it reported none.
    pub offset_sectors: Option<i64>,
}

/// One of the repeated scans.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Repeat {
    /// Its figure.
    pub max: Option<f64>,
    /// Its total.
    pub errors_total: Option<u64>,
    /// Its verdict.
    pub verdict: Verdict,
    /// Whether it covered its plan.
    pub complete: bool,
    /// How often the drive had to read again.
    pub retries: u32,
    /// Its speed by the clock.
    pub measured_speed: Option<Speed>,
    /// Whether that fits the speed set.
    pub speed_kept: Option<bool>,
}

/// How a drive behaves. It holds neither the drive's serial number nor anything from the disc.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct DriveCheck {
    /// The drive, its family and the disc.
    #[serde(flatten)]
    pub provenance: Provenance,
    /// Seeks across the disc; null if the drive is not one that seeks and reports addresses.
    pub seeks: Option<Vec<Landing>>,
    /// The sectors that a reply should cover.
    pub nominal_step: u32,
    /// How often each step between two addresses came; null if the host names every span.
    pub steps: Option<BTreeMap<i64, u32>>,
    /// The repeated scans of the same bands.
    pub repeats: Vec<Repeat>,
    /// The standard deviation of their totals over the mean.
    pub total_variation: Option<f64>,
    /// The same for their figures.
    pub max_variation: Option<f64>,
}

impl DriveCheck {
    /// Checks the device called `name`, with `repeats` scans of the Basic bands unless `options`
    /// name another part of the disc.
    pub fn run(name: &str, options: &ScanOptions, repeats: u32) -> Result<Self, Error> {
        let mut options = options.clone();
        let prepare = |options: &ScanOptions| Scan::prepare(Device::open(name)?, options);
        let chosen = options.settings.location.is_some() || options.settings.range.is_some();
        options.settings.location.get_or_insert(Location::Basic);
        let scan = match prepare(&options) {
            Err(error) if error.kind() == ErrorKind::UnusableDisc && !chosen => {
                options.settings.range = Some(Extent::new(Lba(0), FALLBACK_SECTORS));
                prepare(&options)?
            }
            scan => scan?,
        };
        let mut check = Self::of_addresses(scan)?;
        for _ in (0..repeats).take_while(|_| !options.cancel.is_cancelled()) {
            let mut retries = 0;
            let mut count = |record: &Record| {
                retries += u32::from(
                    matches!(record, Record::Event(event) if event.code == EventCode::Retry),
                );
            };
            let summary = prepare(&options)?.run(&mut count)?.summary;
            let (result, speed) = (summary.measurement, summary.provenance.speed);
            check.repeats.push(Repeat {
                max: result.maximum.max,
                errors_total: result.errors_total,
                verdict: result.verdict,
                complete: result.complete,
                retries,
                measured_speed: speed.measured,
                speed_kept: speed.kept,
            });
        }
        let whole = || check.repeats.iter().filter(|repeat| repeat.complete);
        check.total_variation =
            variation(whole().filter_map(|repeat| Some(repeat.errors_total? as f64)));
        check.max_variation = variation(whole().filter_map(|repeat| repeat.max));
        Ok(check)
    }

    fn of_addresses(mut scan: Scan) -> Result<Self, Error> {
        let mut provenance = scan.header().provenance.clone();
        (provenance.serial, provenance.fingerprint) = (None, None);
        let kind = scan.header().metric.kind();
        let areas = scan.header().disc.recorded.iter().flatten();
        let area = areas.max_by_key(|area| area.sectors).copied().unwrap_or_default();
        let place = |nth| {
            kind.round_down(area.first_lba + area.sectors / (SEEKS + 1) * nth).max(area.first_lba)
        };

        let (session, identity) = scan.session();
        let method = session.method();
        let mut addresses =
            |at, count| session.addresses_from(at, count).map_err(|error| identity.failure(&error));
        let distance = |from: Lba, to: Lba| i64::from(to.0) - i64::from(from.0);
        let (mut seeks, mut steps) = (None, None);
        if method.motion == Motion::Polled {
            // To and fro, so that long and short seeks in both directions are tried.
            let landing = |target| {
                let offset_sectors =
                    addresses(target, 1)?.first().map(|&first| distance(target, first));
                Ok(Landing { target, offset_sectors })
            };
            seeks = Some(
                [1, 7, 2, 6, 3, 5, 4]
                    .map(place)
                    .into_iter()
                    .map(landing)
                    .collect::<Result<_, Error>>()?,
            );
        }
        if matches!(method.motion, Motion::Polled | Motion::FromStart) {
            let histogram: &mut BTreeMap<i64, u32> = steps.insert(BTreeMap::new());
            for pair in addresses(place(1), STEPS + 1)?.windows(2) {
                *histogram.entry(distance(pair[0], pair[1])).or_default() += 1;
            }
        }
        Ok(Self {
            provenance,
            seeks,
            nominal_step: method.span,
            steps,
            repeats: Vec::new(),
            total_variation: None,
            max_variation: None,
        })
    }
}

fn variation(values: impl Iterator<Item = f64>) -> Option<f64> {
    let values: Vec<f64> = values.collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (values.len() > 1 && mean > 0.0).then(|| (squares / (values.len() - 1) as f64).sqrt() / mean)
}
