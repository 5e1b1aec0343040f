//! The truncated test of ECMA-379 Annex D, for discs that will not fail at the drier stress.

use crate::fate::Fate;
use crate::ranking::Sample;
use crate::records::{Status, TruncatedCell, TruncatedTest};
use crate::study::HOURS;
use crate::{Condition, Error};

/// The Eyring law through two failures at one humidity that just meets a target in storage.
///
/// If discs at a drier stress outlast this law, humidity matters more than it assumes, and they
/// outlast the target too.
///
/// ```
/// use discgauge_life::{Condition, HOURS_PER_YEAR, TargetLaw};
///
/// let failures = [(Condition::new(85.0, 85.0), 500.0), (Condition::new(65.0, 85.0), 1852.0)];
/// let law = TargetLaw::new(failures, Condition::CONTROLLED, 30.0 * HOURS_PER_YEAR)?;
/// assert_eq!(law.required_h(Condition::new(85.0, 70.0)).map(f64::round), Some(1086.0));
/// # Ok::<(), discgauge_life::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TargetLaw {
    beta: [f64; 3],
    humid_rh_pct: f64,
}

impl TargetLaw {
    /// The law for `target_h` in `storage`, from the hours to failure at two stresses.
    pub fn new(
        failures: [(Condition, f64); 2],
        storage: Condition,
        target_h: f64,
    ) -> Result<Self, Error> {
        let [(a, a_h), (b, b_h)] = failures;
        let tolerance = Condition::TOLERANCE;
        let humid_rh_pct = a.rh_pct.midpoint(b.rh_pct);
        let activation = (a_h / b_h).ln() / (a.per_kelvin() - b.per_kelvin());
        let obstacle = if ![a_h, b_h, target_h].iter().all(|hours| HOURS.contains(hours)) {
            "the truncated test needs times above 0"
        } else if (a.rh_pct - b.rh_pct).abs() > tolerance.rh_pct
            || (a.temp_c - b.temp_c).abs() <= tolerance.temp_c
        {
            "the truncated test needs failures at one humidity and two temperatures"
        } else if activation <= 0.0 {
            "the discs last longer in the heat. Check the groups' temperatures"
        } else if humid_rh_pct - storage.rh_pct <= tolerance.rh_pct {
            "the truncated test needs a storage condition drier than the groups that failed"
        } else {
            let humid_ln_h = a_h.ln() + activation * (storage.per_kelvin() - a.per_kelvin());
            let humidity = (target_h.ln() - humid_ln_h) / (storage.rh_pct - humid_rh_pct);
            let ln_a =
                target_h.ln() - activation * storage.per_kelvin() - humidity * storage.rh_pct;
            return Ok(Self { beta: [ln_a, activation, humidity], humid_rh_pct });
        };
        Err(Error::new(obstacle))
    }

    /// How long discs at `stress` must last, unless it is no drier than the two that failed.
    pub fn required_h(&self, stress: Condition) -> Option<f64> {
        let [ln_a, activation, humidity] = self.beta;
        let hours = (ln_a + activation * stress.per_kelvin() + humidity * stress.rh_pct).exp();
        let is_drier = self.humid_rh_pct - stress.rh_pct > Condition::TOLERANCE.rh_pct;
        (is_drier && hours.is_finite()).then_some(hours)
    }
}

/// Tests the drier groups against the law of the two most humid that have failed.
pub fn test(
    samples: &[Sample<'_>],
    storage: Condition,
    target_h: f64,
) -> Result<TruncatedTest, Error> {
    let mut failed: Vec<_> =
        samples.iter().filter_map(|s| Some((s, s.ln_median()?.exp()))).collect();
    let most_humid = failed.iter().map(|(s, _)| s.stress().rh_pct).fold(0.0, f64::max);
    failed.retain(|(s, _)| most_humid - s.stress().rh_pct <= Condition::TOLERANCE.rh_pct);
    failed.sort_by(|a, b| b.0.stress().temp_c.total_cmp(&a.0.stress().temp_c));
    let [hot, .., cool] = failed[..] else {
        return Err(Error::new(
            "the truncated test needs two groups at the highest humidity in which more than half \
             have failed. Age them longer",
        ));
    };
    let law = TargetLaw::new([hot, cool].map(|(s, hours)| (s.stress(), hours)), storage, target_h)?;
    let cell = |sample: &Sample<'_>| {
        let tested = sample.fates.iter().filter(|fate| fate.specimen.status != Status::Excluded);
        Some(TruncatedCell {
            group: sample.name().to_owned(),
            stress: sample.stress(),
            required_h: law.required_h(sample.stress())?,
            survived_h: tested.map(seen_alive_h).reduce(f64::min).unwrap_or(0.0),
        })
    };
    let cells: Vec<_> = samples.iter().filter_map(cell).collect();
    if cells.is_empty() {
        return Err(Error::new("the truncated test needs a group at a lower humidity. Add one"));
    }
    Ok(TruncatedTest {
        target_h,
        failed_groups: [hot, cool].map(|(sample, _)| sample.name().to_owned()),
        beta: law.beta.to_vec(),
        confirmed: cells.iter().all(|cell| cell.survived_h >= cell.required_h),
        cells,
    })
}

impl TruncatedTest {
    /// A sentence for each group that has not lasted as long as it must.
    pub(crate) fn shortfalls(&self) -> impl Iterator<Item = String> {
        self.cells.iter().filter(|cell| cell.survived_h < cell.required_h).map(|cell| {
            let TruncatedCell { group, required_h, survived_h, .. } = cell;
            format!(
                "group {group} must go {} h without a failure, and has shown {} h. \
                 Age it longer if none has failed, or lower the target",
                required_h.ceil(),
                survived_h.floor()
            )
        })
    }
}

/// How long a specimen is known to have lasted. No extrapolation counts.
fn seen_alive_h(fate: &Fate) -> f64 {
    let specimen = &fate.specimen;
    let last_h =
        specimen.trends.iter().filter_map(|t| Some(t.readings.last()?.hours)).reduce(f64::min);
    let lasted_h = specimen.hours_to_failure.or(specimen.survived_h).unwrap_or(0.0);
    last_h.map_or(lasted_h, |last_h| last_h.min(lasted_h))
}
