//! The crate's tests, as one binary.

mod bd;
mod cd;
mod cd_captures;
mod dvd;
mod map;
mod pattern;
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

/// A copy of `block` that is wrong at `places`.
fn spoilt(
    block: &[u8],
    places: impl IntoIterator<Item = usize>,
    rng: &mut fastrand::Rng,
) -> Vec<u8> {
    let mut copy = block.to_vec();
    places.into_iter().for_each(|at| copy[at] = block[at] ^ rng.u8(1..));
    copy
}

/// The map of the bytes in which two blocks differ.
fn difference<const N: usize>(a: &[u8], b: &[u8]) -> [u8; N] {
    map::map_of((0..a.len()).filter(|&i| a[i] != b[i]))
}
