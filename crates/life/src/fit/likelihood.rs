//! Normal regression with censored values, by maximum likelihood.
//!
//! In γ = β/σ and τ = 1/σ the log likelihood is concave (Olsen, 1978), so Newton's method with
//! step halving finds the one maximum from anywhere.

use nalgebra::{DMatrix, DVector};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::normal::{ln_density, ln_survival};
use super::{ROUNDING, mean};

/// What is known of one log time.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Exact(f64),
    Above(f64),
    Below(f64),
}

impl Value {
    fn exact(self) -> Option<f64> {
        if let Self::Exact(y) = self { Some(y) } else { None }
    }
}

/// Values that share their regressors, of which the first is 1.
pub type Block<'a> = (DVector<f64>, &'a [Value]);

/// The maximum of the likelihood.
#[derive(Clone, Debug)]
pub struct Maximum {
    pub coefficients: DVector<f64>,
    pub sigma: f64,
    /// The inverse of the observed information, for the coefficients and then σ.
    pub covariance: DMatrix<f64>,
    pub ln_likelihood: f64,
}

/// The log likelihood at one point, its gradient, and its Hessian negated.
struct Surface {
    height: f64,
    gradient: DVector<f64>,
    information: DMatrix<f64>,
}

impl Surface {
    /// `point` is γ and then τ, for values less `centre`.
    fn at(point: &DVector<f64>, blocks: &[Block<'_>], centre: f64) -> Self {
        let last = point.len() - 1;
        let (gamma, tau) = (point.rows(0, last), point[last]);
        let mut height = 0.0;
        let mut gradient = DVector::zeros(last + 1);
        let mut information = DMatrix::zeros(last + 1, last + 1);
        for (x, values) in blocks {
            let location = gamma.dot(x);
            let (mut pulls, mut weights, mut moments) = (0.0, 0.0, 0.0);
            for &value in *values {
                let (Value::Exact(y) | Value::Above(y) | Value::Below(y)) = value;
                let y = y - centre;
                let z = tau * y - location;
                // The term, and its first two derivatives by z, negated.
                let (term, pull, weight) = match value {
                    Value::Exact(_) => {
                        gradient[last] += 1.0 / tau;
                        information[(last, last)] += 1.0 / (tau * tau);
                        (tau.ln() + ln_density(z), z, 1.0)
                    }
                    Value::Above(_) => tail(z, 1.0),
                    Value::Below(_) => tail(-z, -1.0),
                };
                height += term;
                gradient[last] -= pull * y;
                information[(last, last)] += weight * y * y;
                (pulls, weights, moments) = (pulls + pull, weights + weight, moments + weight * y);
            }
            gradient.rows_mut(0, last).axpy(pulls, x, 1.0);
            information.view_mut((0, 0), (last, last)).ger(weights, x, x, 1.0);
            for (index, x) in x.iter().enumerate() {
                information[(index, last)] -= moments * x;
                information[(last, index)] -= moments * x;
            }
        }
        Self { height, gradient, information }
    }
}

fn tail(z: f64, sign: f64) -> (f64, f64, f64) {
    let term = ln_survival(z);
    let hazard = (ln_density(z) - term).exp();
    (term, sign * hazard, (hazard * (hazard - z)).clamp(0.0, 1.0))
}

/// The maximum, unless there is none: too few exact values, or no scatter among them.
pub fn maximise(blocks: &[Block<'_>]) -> Option<Maximum> {
    let last = blocks.first()?.0.len();
    let centre = mean(blocks.iter().flat_map(|block| block.1).filter_map(|value| value.exact()))?;
    let mut point = DVector::zeros(last + 1);
    point[last] = 1.0;
    let mut surface = Surface::at(&point, blocks, centre);
    for _ in 0..200 {
        let inverse = surface.information.clone().cholesky()?.inverse();
        let step = &inverse * &surface.gradient;
        let gain = step.dot(&surface.gradient);
        if gain < 1e-14 {
            let sigma = 1.0 / point[last];
            let mut coefficients = point.rows(0, last) * sigma;
            let mut jacobian = DMatrix::identity(last + 1, last + 1) * sigma;
            jacobian.set_column(last, &(coefficients.clone().push(sigma) * -sigma));
            coefficients[0] += centre;
            let covariance = &jacobian * inverse * jacobian.transpose();
            let maximum =
                Maximum { coefficients, sigma, covariance, ln_likelihood: surface.height };
            return (sigma > ROUNDING).then_some(maximum);
        }
        // Near the top a step gains less than the sum of the terms can show.
        let is_better = |next: &Surface| gain < 1e-6 || next.height > surface.height;
        (point, surface) = (0..50)
            .map(|halvings| &point + &step * 0.5_f64.powi(halvings))
            .filter(|next| next[last] > 0.0)
            .map(|next| (next.clone(), Surface::at(&next, blocks, centre)))
            .find(|(_, next)| is_better(next))?;
    }
    None
}

/// The p-value of the likelihood-ratio test that `samples`, each with its own mean, share one σ.
pub fn equal_sigma(samples: &[&[Value]]) -> Option<f64> {
    let count = samples.len();
    let alone = |&values| Some(maximise(&[(DVector::repeat(1, 1.0), values)])?.ln_likelihood);
    let apart = samples.iter().map(alone).sum::<Option<f64>>()?;
    let own_mean = |index| DVector::from_fn(count, |row, _| f64::from(row == 0 || row == index));
    let blocks: Vec<_> = (0..count).map(own_mean).zip(samples.iter().copied()).collect();
    let statistic = 2.0 * (apart - maximise(&blocks)?.ln_likelihood);

    // Bartlett's corrections: the plain ratio rejects small groups far too often.
    let freedom = |values: &&[Value]| values.iter().filter_map(|v| v.exact()).count() as f64 - 1.0;
    let (groups, total) = (count as f64, samples.iter().map(freedom).sum::<f64>());
    let inverses: f64 = samples.iter().map(|values| 1.0 / freedom(values)).sum();
    let distribution = ChiSquared::new(groups - 1.0).ok()?;
    let excess = 1.0 + (inverses - 1.0 / total) / (3.0 * (groups - 1.0));
    Some(distribution.sf((statistic * total / (total + groups) / excess).max(0.0)))
}
