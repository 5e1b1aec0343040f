//! The crate's tests, as one binary.

mod cd;
mod cd_captures;
mod map;
mod rs;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(396), failure_persistence: None, ..Config::default() }
}

fn random_bytes(rng: &mut fastrand::Rng, count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    rng.fill(&mut bytes);
    bytes
}

/// `count` distinct numbers below `end`, in random order.
fn distinct(rng: &mut fastrand::Rng, end: usize, count: usize) -> Vec<usize> {
    let mut all: Vec<usize> = (0..end).collect();
    rng.shuffle(&mut all);
    all.truncate(count);
    all
}
