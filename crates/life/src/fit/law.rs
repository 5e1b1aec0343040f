//! The Eyring and Arrhenius laws, and their fit by least squares.

use nalgebra::{DMatrix, DVector};

use super::{Line, ROUNDING, mean, spread};
use crate::{Condition, Model};

/// 1/T hardly varies, so the raw normal equations would lose half of their digits. The regressors
/// are 1/T and RH less these centres, over these scales.
const CENTRE: [f64; 2] = [1.0 / 350.0, 75.0];
const SCALE: [f64; 2] = [1e-4, 10.0];

impl Model {
    pub(crate) const fn coefficients(self) -> usize {
        match self {
            Self::Eyring => 3,
            Self::Arrhenius => 2,
        }
    }

    pub(crate) fn regressors(self, at: Condition) -> DVector<f64> {
        let all =
            [1.0, (at.per_kelvin() - CENTRE[0]) / SCALE[0], (at.rh_pct - CENTRE[1]) / SCALE[1]];
        DVector::from_column_slice(&all[..self.coefficients()])
    }

    /// The matrix that turns coefficients of the regressors into the standards' β.
    pub(crate) fn unscaling(self) -> DMatrix<f64> {
        DMatrix::from_fn(self.coefficients(), self.coefficients(), |row, column| match row {
            0 if column == 0 => 1.0,
            0 => -CENTRE[column - 1] / SCALE[column - 1],
            _ if row == column => 1.0 / SCALE[column - 1],
            _ => 0.0,
        })
    }

    /// Why this model cannot be fitted to groups at these `stresses`, if it cannot.
    pub(crate) fn obstacle(self, stresses: &[Condition]) -> Option<String> {
        let Condition { temp_c, rh_pct } = *stresses.first()?;
        let humidities = spread(stresses.iter().map(|stress| stress.rh_pct));
        let together = Line::through(stresses.iter().map(|s| (1e4 * s.per_kelvin(), s.rh_pct)));
        if spread(stresses.iter().map(|stress| stress.temp_c)) <= Condition::TOLERANCE.temp_c {
            Some(format!(
                "all times to failure are at one temperature, {temp_c} °C, so the effect of heat \
                 cannot be told. Add a group at another temperature"
            ))
        } else if self == Self::Arrhenius {
            (humidities > 2.0 * Condition::TOLERANCE.rh_pct).then(|| {
                "the groups differ in humidity, which the Arrhenius model would put down to \
                 temperature. Use --model eyring, or only groups of one humidity"
                    .to_owned()
            })
        } else if humidities <= Condition::TOLERANCE.rh_pct {
            Some(format!(
                "all times to failure are at one humidity, {rh_pct} % RH, so the Eyring model \
                 cannot tell its effect. Use --model arrhenius, or add a group at another humidity"
            ))
        } else if together.and_then(|line| line.r_squared).is_none_or(|r2| r2 > 0.999) {
            Some(
                "temperature and humidity change together from group to group, so their effects \
                 cannot be told apart. Add a group in which only one of them changes"
                    .to_owned(),
            )
        } else {
            None
        }
    }
}

/// The log median life as a function of the condition.
#[derive(Clone, Debug)]
pub struct Law {
    pub model: Model,
    /// The coefficients of [`Model::regressors`].
    pub coefficients: DVector<f64>,
}

impl Law {
    pub fn ln_life(&self, at: Condition) -> f64 {
        self.model.regressors(at).dot(&self.coefficients)
    }

    /// ln A, ΔH/k and, for Eyring, B.
    pub fn beta(&self) -> Vec<f64> {
        (self.model.unscaling() * &self.coefficients).iter().copied().collect()
    }
}

/// A law fitted by least squares.
#[derive(Clone, Debug)]
pub struct Regression {
    pub law: Law,
    /// (XᵀX)⁻¹.
    pub inverse: DMatrix<f64>,
    /// The sum of the squared residuals.
    pub residual: f64,
    pub r_squared: Option<f64>,
}

impl Regression {
    /// Fits log times at their stresses, unless those do not determine the model.
    pub fn new(model: Model, points: &[(Condition, f64)]) -> Option<Self> {
        let size = model.coefficients();
        let (mut xx, mut xy) = (DMatrix::zeros(size, size), DVector::zeros(size));
        for &(stress, y) in points {
            let x = model.regressors(stress);
            xx.ger(1.0, &x, &x, 1.0);
            xy.axpy(y, &x, 1.0);
        }
        let inverse = xx.cholesky()?.inverse();
        let law = Law { model, coefficients: &inverse * xy };
        let centre = mean(points.iter().map(|point| point.1))?;
        let total: f64 = points.iter().map(|(_, y)| (y - centre).powi(2)).sum();
        let residual: f64 = points.iter().map(|&(at, y)| (y - law.ln_life(at)).powi(2)).sum();
        let r_squared = (total.sqrt() > ROUNDING).then(|| 1.0 - residual / total);
        Some(Self { law, inverse, residual, r_squared })
    }
}
