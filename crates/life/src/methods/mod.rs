//! The ways from ranked groups to a lifetime.

pub mod bootstrap;
pub mod factors;
pub mod parametric;
mod plots;

use crate::fit::law::Law;
use crate::ranking::Sample;
use crate::records::{Life, Plots};
use crate::{Condition, Method, Model, Standard};

/// Boltzmann's constant, in eV/K.
const BOLTZMANN: f64 = 8.617_333_262e-5;

/// What every method works from.
pub struct Problem<'a> {
    pub standard: Standard,
    pub model: Model,
    pub storage: Condition,
    pub samples: &'a [Sample<'a>],
}

/// What a method gives.
pub struct Estimate {
    pub life: Life,
    pub plots: Plots,
}

/// The logarithms of the three lives that are reported.
struct LnLives {
    b50: f64,
    b5: f64,
    b5_lower: f64,
}

impl Problem<'_> {
    /// Every log time and substitute, with its stress.
    pub fn ln_times(&self) -> Vec<(Condition, f64)> {
        let at_stress = |sample: &Sample<'_>| {
            let stress = sample.stress();
            sample.ln_times().into_iter().map(move |y| (stress, y))
        };
        self.samples.iter().flat_map(at_stress).collect()
    }

    /// An estimate with all that the methods have in common.
    fn estimate(&self, method: Method, law: &Law, sigma: f64, lives: LnLives) -> Estimate {
        let beta = law.beta();
        let bound = match (method, self.standard) {
            (Method::Bootstrap, _) => "5 % point",
            (Method::AccelerationFactor, Standard::Ecma396) => "B5V Life",
            _ => "(B5 Life)L",
        };
        let life = Life {
            method,
            standard: self.standard,
            model: self.model,
            storage: self.storage,
            reliable: true,
            activation_ev: beta[1] * BOLTZMANN,
            beta,
            beta_se: None,
            mu: lives.b50,
            sigma,
            r_squared: None,
            b50_h: lives.b50.exp(),
            b5_h: lives.b5.exp(),
            b5_lower_h: lives.b5_lower.exp(),
            bound: bound.to_owned(),
            var_ln_b5: None,
            bootstrap: None,
        };
        let acceleration = self.acceleration(law);
        let plots = Plots {
            method,
            acceleration,
            survival: Vec::new(),
            composite: None,
            histogram: Vec::new(),
        };
        Estimate { life, plots }
    }
}

impl Estimate {
    /// Whether its times are numbers. Groups close together can extrapolate beyond any.
    pub fn is_finite(&self) -> bool {
        let Plots { acceleration, survival, histogram, .. } = &self.plots;
        let points = acceleration.points.iter().flat_map(|point| [point.fitted_h, point.factor]);
        let lines = acceleration.lines.iter().flat_map(|line| line.hours);
        let curve = survival.iter().flat_map(|point| [point.hours, point.lower_h]);
        let bins = histogram.iter().flat_map(|bin| [bin.from_h, bin.to_h]);
        let lives = [self.life.b50_h, self.life.b5_lower_h];
        points
            .chain(lines)
            .chain(curve)
            .chain(bins)
            .chain(lives)
            .all(|x| (1e-60..1e60).contains(&x))
    }
}
