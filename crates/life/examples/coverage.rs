//! How often each method's 95 % bound lies below the true B5 Life, over simulated studies.
//!
//! `cargo run --release -p discgauge-life --example coverage` prints the table of
//! docs/lifetime.md.

use discgauge_life::plans::{Plan, Rigour};
use discgauge_life::records::Life;
use discgauge_life::{Condition, Error, Model, Options, Standard, Study, Time};
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

const STUDIES: u64 = 2000;

/// ln A, ΔH/k, B and σ: those of each standard's worked example, rounded.
type Truth = [f64; 4];
const ECMA_396: Truth = [-35.35, 15_780.0, -0.03, 0.13];
const ECMA_379: Truth = [-13.44, 8430.0, -0.043, 0.17];
const ISO_18927: Truth = [-14.1, 7840.0, -0.009, 0.1];

struct Scenario {
    plan: &'static Plan,
    truth: Truth,
    /// The share of each group that is expected to outlast its test.
    censored: f64,
}

impl Scenario {
    /// The hours by which the `share` of all discs has failed.
    fn life_h(&self, at: Condition, share: f64) -> f64 {
        let [ln_a, activation, humidity, sigma] = self.truth;
        let z = Normal::standard().inverse_cdf(share);
        (ln_a + activation * at.per_kelvin() + humidity * at.rh_pct + sigma * z).exp()
    }

    /// The reliable estimates of one study, with the plan's fewest specimens.
    fn simulate(&self, seed: u64) -> Result<Vec<Life>, Error> {
        let (mut random, mut study) = (fastrand::Rng::with_seed(seed), Study::default());
        for group in self.plan.groups {
            let end_h = self.life_h(group.stress, 1.0 - self.censored);
            let time = |_| match self.life_h(group.stress, random.f64()) {
                hours if hours > end_h => Time::Censored(end_h),
                hours => Time::Failed(hours),
            };
            let times: Vec<_> = (0..group.specimens).map(time).collect();
            study.add_group(group.name, group.stress, &times)?;
        }
        let mut options = Options::default();
        (options.standard, options.model) = (self.plan.standard, self.plan.model);
        options.bootstrap.seed = seed;
        Ok(study.analyse(&options)?.lives.into_iter().filter(|life| life.reliable).collect())
    }

    fn print(&self) -> Result<(), Error> {
        let studies = (0..STUDIES).into_par_iter().map(|seed| self.simulate(seed));
        let mut studies: Vec<_> = studies.collect::<Result<_, _>>()?;
        studies.retain(|lives| !lives.is_empty());
        let Plan { standard, model, table, .. } = self.plan;
        let true_b5_h = self.life_h(model.storage(), 0.05);
        let censored = if self.censored > 0.0 { ", a quarter censored" } else { "" };
        let mut name = format!("{standard} {table}, {model}{censored}");
        for (index, life) in studies[0].iter().enumerate() {
            let mut ratios: Vec<_> =
                studies.iter().map(|s| s[index].b5_lower_h / true_b5_h).collect();
            ratios.sort_by(f64::total_cmp);
            let (count, covered) = (ratios.len(), ratios.partition_point(|&ratio| ratio <= 1.0));
            println!(
                "| {} | {} | {count} | {:.1} % | {:.2} |",
                std::mem::take(&mut name),
                life.method,
                100.0 * covered as f64 / count as f64,
                ratios[count / 2]
            );
        }
        Ok(())
    }
}

fn main() -> Result<(), Error> {
    println!("| Plan | Method | Studies with an estimate | Coverage | Median bound / true B5 |");
    println!("|---|---|---|---|---|");
    for (standard, model, rigour, truth, censored) in [
        (Standard::Ecma396, Model::Eyring, Rigour::Basic, ECMA_396, 0.0),
        (Standard::Ecma396, Model::Eyring, Rigour::Basic, ECMA_396, 0.25),
        (Standard::Ecma396, Model::Eyring, Rigour::Rigorous, ECMA_396, 0.0),
        (Standard::Ecma396, Model::Arrhenius, Rigour::Basic, ECMA_396, 0.0),
        (Standard::Ecma379, Model::Eyring, Rigour::Basic, ECMA_379, 0.0),
        (Standard::Iso18927, Model::Eyring, Rigour::Basic, ISO_18927, 0.0),
    ] {
        Scenario { plan: Plan::find(standard, model, rigour, false)?, truth, censored }.print()?;
    }
    Ok(())
}
