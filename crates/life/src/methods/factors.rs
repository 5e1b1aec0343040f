//! Acceleration factors: a regression on the groups, then one distribution of all times scaled to
//! storage. Each standard does it a little differently.

use super::parametric::Fit;
use super::{Estimate, LnLives, Problem, plots};
use crate::fit::law::Regression;
use crate::fit::normal::{Z_95, quantile};
use crate::fit::{mean, median};
use crate::ranking::Sample;
use crate::records::{Lognormal, RankedTime, Status};
use crate::{Method, Standard};

impl Problem<'_> {
    pub(super) fn centre(&self, sample: &Sample<'_>) -> Option<f64> {
        let ln_times = sample.ln_times();
        match self.standard {
            // The mean and the median of the failures alone would be too low.
            _ if ln_times.len() < sample.ranks.len() => Some(sample.line()?.intercept),
            Standard::Ecma396 | Standard::Iso18927 => mean(ln_times.into_iter()),
            Standard::Ecma379 => median(&ln_times),
        }
    }

    /// The law through the groups' centres, which all weigh the same.
    pub(super) fn regression_on_centres(&self) -> Option<Regression> {
        let stresses = self.samples.iter().map(Sample::stress);
        let points = stresses.zip(self.centres()).map(|(stress, centre)| Some((stress, centre?)));
        Regression::new(self.model, &points.collect::<Option<Vec<_>>>()?)
    }
}

/// ECMA-396 B.3, the alternative steps 5 to 7 of ECMA-379 Annex B, or ISO 18927 7.3.
///
/// ISO 18927 7.4 takes its bound from the asymptotic variance, which `likelihood` gives.
pub fn estimate(problem: &Problem<'_>, likelihood: Option<&Fit>) -> Option<Estimate> {
    let (standard, storage) = (problem.standard, problem.storage);
    let Regression { law, r_squared, .. } = problem.regression_on_centres()?;
    let is_iso = standard == Standard::Iso18927;
    let factor = |sample: &Sample<'_>| {
        let ln_stressed =
            if is_iso { problem.centre(sample)? } else { law.ln_life(sample.stress()) };
        Some((law.ln_life(storage) - ln_stressed).exp())
    };
    let factors: Vec<_> = problem.samples.iter().map(factor).collect::<Option<_>>()?;
    let points = composite(problem, &factors);
    let line = standard.best_line(points.iter().map(|point| (point.z, point.hours)))?;

    let (mu, sigma, z_95) = if standard == Standard::Ecma379 {
        let ln_times: Vec<_> = points.iter().map(|point| point.hours.ln()).collect();
        let centre = mean(ln_times.iter().copied())?;
        let squares: f64 = ln_times.iter().map(|y| (y - centre).powi(2)).sum();
        (median(&ln_times)?, (squares / (ln_times.len() - 1) as f64).sqrt(), 1.645)
    } else {
        (line.intercept, line.slope, Z_95)
    };
    let count = points.len() as f64;
    let margin: Box<dyn Fn(f64) -> f64> = match standard {
        Standard::Ecma396 => Box::new(|_| Z_95 * sigma),
        Standard::Ecma379 => Box::new(|_| 1.96 * sigma / count.sqrt()),
        Standard::Iso18927 => {
            let likelihood = likelihood?;
            Box::new(move |z| likelihood.margin(storage, z))
        }
    };
    let b5 = mu - z_95 * sigma;
    let lives = LnLives { b50: mu, b5, b5_lower: b5 - margin(-z_95) };
    let mut estimate = problem.estimate(Method::AccelerationFactor, &law, sigma, lives);
    estimate.life.r_squared = r_squared;
    for (point, factor) in estimate.plots.acceleration.points.iter_mut().zip(factors) {
        point.factor = factor;
    }
    estimate.plots.survival = plots::survival(mu, sigma, z_95, margin);
    estimate.plots.composite = Some(Lognormal::new(points, Some(line)));
    Some(estimate)
}

/// All times scaled by their groups' `factors`, and ranked together. A censored specimen lowers
/// the count for the times after it (ISO 18927 Annex B, step 8).
fn composite(problem: &Problem<'_>, factors: &[f64]) -> Vec<RankedTime> {
    let mut all = Vec::new();
    for (sample, factor) in problem.samples.iter().zip(factors) {
        let line = sample.line();
        for rank in &sample.ranks {
            let fate = &sample.fates[rank.fate];
            let time = fate.hours().or(fate.specimen.substitute_h);
            // The standard sorts a censored specimen by its extrapolated time. Without one, the line tells.
            let on_line = line.map(|line| line.at(rank.z).exp());
            let place = fate.place.filter(|place| place.is_finite()).or(on_line);
            all.extend(time.or(place).map(|hours| (hours * factor, time.is_some(), fate)));
        }
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));

    let (mut order, mut count, mut points) = (0, all.len(), Vec::new());
    for (hours, has_time, fate) in all {
        if !has_time && fate.specimen.status == Status::Censored {
            count -= 1;
            continue;
        }
        order += 1;
        let median_rank = problem.standard.median_rank(order, count);
        points.extend(has_time.then(|| RankedTime {
            specimen: fate.specimen.specimen.clone(),
            group: fate.specimen.group.clone(),
            hours,
            median_rank,
            z: quantile(median_rank),
            substituted: fate.hours().is_none(),
        }));
    }
    points
}
