//! The bootstrap of ECMA-379: draw one time from each group, regress, and predict.

use rayon::prelude::*;

use super::{Estimate, LnLives, Problem};
use crate::Method;
use crate::fit::extremes;
use crate::records::{Bin, Draws};

const BINS: usize = 40;

/// `sigma` is the composite's: the bootstrap has none of its own.
pub fn estimate(problem: &Problem<'_>, draws: Draws, sigma: f64) -> Option<Estimate> {
    let regression = problem.regression_on_centres()?;
    // A prediction is linear in the drawn log times, so one set of weights serves all regressions.
    let to_storage = &regression.inverse * problem.model.regressors(problem.storage);
    let shares = problem.samples.iter().map(|sample| {
        let weight = problem.model.regressors(sample.stress()).dot(&to_storage);
        sample.ln_times().into_iter().map(|ln_time| weight * ln_time).collect()
    });
    let shares: Vec<Vec<f64>> = shares.collect();

    let stream = random(draws.seed, 0);
    let predict = |draw: u32| {
        let first = u64::from(draw) * shares.len() as u64;
        let picks = shares.iter().zip(first..).map(|(shares, index)| {
            shares[((u128::from(random(stream, index)) * shares.len() as u128) >> 64) as usize]
        });
        picks.sum::<f64>()
    };
    let mut predictions: Vec<_> =
        (0..draws.draws).into_par_iter().with_min_len(1 << 14).map(predict).collect();

    // Annex E takes the 50th and the 500th of 1000.
    let mut one_in = |parts: usize| {
        let index = predictions.len().div_ceil(parts) - 1;
        *predictions.select_nth_unstable_by(index, f64::total_cmp).1
    };
    let (b5, b50) = (one_in(20), one_in(2));
    let lives = LnLives { b50, b5, b5_lower: b5 };
    let mut estimate = problem.estimate(Method::Bootstrap, &regression.law, sigma, lives);
    (estimate.life.r_squared, estimate.life.bootstrap) = (regression.r_squared, Some(draws));
    estimate.plots.histogram = histogram(&predictions)?;
    Some(estimate)
}

/// The `index`-th number of SplitMix64. It needs no state, so no thread's share can change a draw,
/// and it is written out so that no release of another crate can.
fn random(seed: u64, index: u64) -> u64 {
    let z = seed.wrapping_add((index + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

fn histogram(ln_times: &[f64]) -> Option<Vec<Bin>> {
    let [least, greatest] = extremes(ln_times.iter().copied())?;
    let width = (greatest - least) / BINS as f64;
    let mut counts = [0; BINS];
    for ln_time in ln_times {
        counts[(((ln_time - least) / width) as usize).min(BINS - 1)] += 1;
    }
    let edge = |index: usize| (least + width * index as f64).exp();
    let bin = |(index, count)| Bin { from_h: edge(index), to_h: edge(index + 1), count };
    Some(counts.into_iter().enumerate().map(bin).collect())
}
