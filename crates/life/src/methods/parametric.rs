//! Least squares and maximum likelihood, which share the bound of ECMA-396 Annex E.

use nalgebra::DMatrix;

use super::{Estimate, LnLives, Problem, plots};
use crate::fit::law::{Law, Regression};
use crate::fit::normal::Z_95;
use crate::fit::{ROUNDING, likelihood};
use crate::ranking::Sample;
use crate::{Condition, Method};

/// A law and σ, with the covariance of the coefficients and then σ.
pub struct Fit {
    law: Law,
    sigma: f64,
    covariance: DMatrix<f64>,
    r_squared: Option<f64>,
}

impl Fit {
    /// ECMA-396 A.1.4: the unbiased σ in the expected information.
    pub fn least_squares(problem: &Problem<'_>) -> Option<Self> {
        let (points, size) = (problem.ln_times(), problem.model.coefficients());
        let Regression { law, inverse, residual, r_squared } =
            Regression::new(problem.model, &points)?;
        let freedom = points.len().checked_sub(size).filter(|&freedom| freedom > 0)?;
        let variance = residual / freedom as f64;
        let mut covariance = (inverse * variance).resize(size + 1, size + 1, 0.0);
        covariance[(size, size)] = variance / (2 * points.len()) as f64;
        let sigma = variance.sqrt();
        (sigma > ROUNDING).then_some(Self { law, sigma, covariance, r_squared })
    }

    /// ECMA-396 E.2, with censored times and the observed information.
    pub fn maximum_likelihood(problem: &Problem<'_>) -> Option<Self> {
        let (model, samples) = (problem.model, problem.samples);
        let values: Vec<_> = samples.iter().map(Sample::values).collect();
        let regressors = samples.iter().map(|sample| model.regressors(sample.stress()));
        let blocks: Vec<_> = regressors.zip(values.iter().map(Vec::as_slice)).collect();
        let likelihood::Maximum { coefficients, sigma, covariance, .. } =
            likelihood::maximise(&blocks)?;
        Some(Self { law: Law { model, coefficients }, sigma, covariance, r_squared: None })
    }

    /// The variance of the log life at the quantile `z`.
    fn variance(&self, at: Condition, z: f64) -> f64 {
        let x = self.law.model.regressors(at).push(z);
        x.dot(&(&self.covariance * &x))
    }

    /// How far the 95 % bound lies below that log life.
    pub fn margin(&self, at: Condition, z: f64) -> f64 {
        Z_95 * self.variance(at, z).sqrt()
    }

    pub fn estimate(&self, method: Method, problem: &Problem<'_>) -> Estimate {
        let (storage, size) = (problem.storage, problem.model.coefficients());
        let b50 = self.law.ln_life(storage);
        let b5 = b50 - Z_95 * self.sigma;
        let lives = LnLives { b50, b5, b5_lower: b5 - self.margin(storage, -Z_95) };
        let mut estimate = problem.estimate(method, &self.law, self.sigma, lives);

        let unscaling = problem.model.unscaling();
        let of_beta =
            &unscaling * self.covariance.view((0, 0), (size, size)) * unscaling.transpose();
        estimate.life.beta_se = Some(of_beta.diagonal().iter().map(|v| v.sqrt()).collect());
        estimate.life.r_squared = self.r_squared;
        estimate.life.var_ln_b5 = Some(self.variance(storage, -Z_95));
        estimate.plots.survival =
            plots::survival(b50, self.sigma, Z_95, |z| self.margin(storage, z));
        estimate
    }
}
