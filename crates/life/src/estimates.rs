//! Which methods a standard uses, and when they may be.

use crate::checks::{self, Checks};
use crate::conclusion::years;
use crate::fit::law::Regression;
use crate::methods::parametric::Fit;
use crate::methods::{Estimate, Problem, bootstrap, factors};
use crate::ranking::Sample;
use crate::records::{CheckKind, Draws, Warning, WarningKind};
use crate::{Condition, Method, Model, Standard};

/// The estimates that may be given, and the reasons why none is reliable.
pub fn estimate(
    problem: &Problem<'_>,
    draws: Draws,
    checks: &mut Checks,
    warnings: &mut Vec<Warning>,
) -> (Vec<Estimate>, Vec<String>) {
    let failed = problem.samples.iter().filter(|sample| sample.failures().next().is_some());
    let stresses: Vec<_> = failed.map(Sample::stress).collect();
    let obstacle = problem.model.obstacle(&stresses);
    let regression =
        Regression::new(problem.model, &problem.ln_times()).filter(|_| obstacle.is_none());
    regression.iter().for_each(|regression| checks.regression(regression));
    let mut reasons: Vec<_> = checks.failed().map(|c| checks::reason(c, problem.samples)).collect();
    reasons.extend(obstacle);
    if problem.samples.is_empty() {
        reasons.push("the study has no group. Add some".to_owned());
    }

    // Too many missing times bar substitution, but they do not speak against the model.
    let is_only_censored = problem.samples.iter().all(|s| s.tested() >= checks::LEAST_FAILURES)
        && checks
            .failed()
            .all(|check| matches!(check.check, CheckKind::RankSpan | CheckKind::Failures));
    if regression.is_none() || !is_only_censored {
        return (Vec::new(), reasons);
    }
    let fit = Fit::maximum_likelihood(problem);
    let likelihood = fit.as_ref().map(|fit| fit.estimate(Method::MaximumLikelihood, problem));
    if !reasons.is_empty() {
        let mut kept = Vec::from_iter(likelihood.filter(Estimate::is_finite));
        kept.iter_mut().for_each(|estimate| estimate.life.reliable = false);
        return (kept, reasons);
    }

    let by_factors = factors::estimate(problem, fit.as_ref());
    let all = match problem.standard {
        Standard::Ecma396 => {
            let fit = Fit::least_squares(problem);
            vec![fit.map(|fit| fit.estimate(Method::LeastSquares, problem)), by_factors, likelihood]
        }
        Standard::Ecma379 => {
            let sigma = by_factors.as_ref().map(|estimate| estimate.life.sigma);
            vec![
                sigma.and_then(|sigma| bootstrap::estimate(problem, draws, sigma)),
                by_factors,
                likelihood,
            ]
        }
        Standard::Iso18927 => vec![likelihood, by_factors],
    };
    let why = match all.into_iter().collect::<Option<Vec<_>>>() {
        Some(all) if all.iter().all(Estimate::is_finite) => {
            warnings.extend(
                doubts(problem, &all, &stresses).map(|d| Warning::new(WarningKind::Model, d)),
            );
            return (all, reasons);
        }
        Some(_) => "the model gives no finite life in storage. Use stresses that lie further apart",
        None => {
            "the times have no scatter, so σ and a bound cannot be told. Give each disc's own time"
        }
    };
    (Vec::new(), vec![why.to_owned()])
}

/// What stretches the model without barring it.
fn doubts(
    problem: &Problem<'_>,
    estimates: &[Estimate],
    stresses: &[Condition],
) -> impl Iterator<Item = String> {
    let (life, tested_rh_pct) = (&estimates[0].life, stresses[0].rh_pct);
    let ignores_humidity = problem.model == Model::Arrhenius
        && (problem.storage.rh_pct - tested_rh_pct).abs() > Condition::TOLERANCE.rh_pct;
    let lower = estimates.iter().map(|estimate| &estimate.life).find(|other| {
        other.method == Method::MaximumLikelihood && other.b5_lower_h < 0.8 * life.b5_lower_h
    });
    let doubts = [
        ignores_humidity.then(|| {
            format!(
                "the Arrhenius model knows no humidity: its lifetime holds for {tested_rh_pct} % RH"
            )
        }),
        life.beta.get(2).filter(|&&b| b > 0.0).map(|_| {
            "the discs last longer in humid air, which is unusual. Check the groups' humidities"
                .to_owned()
        }),
        lower.map(|other| {
            format!("maximum likelihood vouches for only {}", years(other.b5_lower_h))
        }),
    ];
    doubts.into_iter().flatten()
}
