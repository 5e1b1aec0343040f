//! The acceleration plot and the survival curve.

use super::Problem;
use crate::fit::law::Law;
use crate::fit::{extremes, normal};
use crate::records::{Acceleration, AccelerationLine, AccelerationPoint, SurvivalPoint};
use crate::study::distinct;
use crate::{Condition, Model};

impl Problem<'_> {
    /// Each group's own log median life, as its standard takes it.
    pub(super) fn centres(&self) -> Vec<Option<f64>> {
        self.samples.iter().map(|sample| self.centre(sample)).collect()
    }

    pub(super) fn acceleration(&self, law: &Law) -> Acceleration {
        let ln_stored = law.ln_life(self.storage);
        let point =
            |group: Option<&str>, condition: Condition, centre: Option<f64>| AccelerationPoint {
                group: group.map(str::to_owned),
                condition,
                per_kilokelvin: 1000.0 * condition.per_kelvin(),
                observed_h: centre.map(f64::exp),
                fitted_h: law.ln_life(condition).exp(),
                factor: (ln_stored - law.ln_life(condition)).exp(),
            };
        let groups = self.samples.iter().zip(self.centres());
        let points: Vec<_> = groups
            .map(|(sample, centre)| point(Some(sample.name()), sample.stress(), centre))
            .chain([point(None, self.storage, None)])
            .collect();

        let [coolest, hottest] =
            extremes(points.iter().map(|p| p.condition.temp_c)).unwrap_or_default();
        let mut humidities = distinct(points.iter().map(|point| point.condition.rh_pct));
        if self.model == Model::Arrhenius {
            humidities.truncate(1);
        }
        let lines = humidities.into_iter().map(|rh_pct| {
            let ends = [hottest, coolest].map(|temp_c| Condition::new(temp_c, rh_pct));
            AccelerationLine {
                rh_pct,
                per_kilokelvin: ends.map(|end| 1000.0 * end.per_kelvin()),
                hours: ends.map(|end| law.ln_life(end).exp()),
            }
        });
        Acceleration { lines: lines.collect(), points }
    }
}

/// The curve of a lognormal life. Its bound lies `margin(z)` below it in ln t.
///
/// `z_95` is the method's rounding of the 95 % point, so that the curve meets its B5 exactly.
pub fn survival(mu: f64, sigma: f64, z_95: f64, margin: impl Fn(f64) -> f64) -> Vec<SurvivalPoint> {
    let per_mille =
        [999, 998, 995].into_iter().chain((1..=99).rev().map(|n| 10 * n)).chain([5, 2, 1]);
    let point = |per_mille: i32| {
        let survival = f64::from(per_mille) / 1000.0;
        let z = if per_mille == 950 { -z_95 } else { -normal::quantile(survival) };
        let ln_hours = mu + z * sigma;
        SurvivalPoint { survival, hours: ln_hours.exp(), lower_h: (ln_hours - margin(z)).exp() }
    };
    per_mille.map(point).collect()
}
