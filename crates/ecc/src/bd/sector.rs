//! The data frame of one sector: user data and EDC, both scrambled.
//!
//! The scrambler is seeded from the cluster's address, which the LDC bytes do not hold. Yet the EDC
//! of an undamaged scrambled frame depends on the seed alone, linearly and one to one. So all 32
//! frames must give the same value, and it must be one of the 2¹⁵ in 2³² that a seed can give.
//! Zeros give 0, which no seed does.

use std::sync::LazyLock;

use crate::frame::{self, EDC_BYTES, USER_BYTES};

pub(super) const FRAME_BYTES: usize = USER_BYTES + EDC_BYTES;
/// Set in every seed.
const SEED_MARK: u16 = 0x8000;

/// The scrambler's output for every frame of the cluster at `psn`.
pub(super) fn key(psn: u32) -> [u8; FRAME_BYTES] {
    key_from(SEED_MARK | (psn >> 5) as u16)
}

fn key_from(seed: u16) -> [u8; FRAME_BYTES] {
    const TAPS: u16 = 1 << 15 | 1 << 14 | 1 << 12 | 1 << 3;
    let mut key = [0; FRAME_BYTES];
    frame::keystream(&mut key, seed, TAPS);
    key
}

/// Bits 5 to 19 of the cluster's physical sector number, if all its frames are undamaged.
pub(super) fn confirm(frames: &[[u8; FRAME_BYTES]]) -> Option<u32> {
    let (first, others) = frames.split_first()?;
    let edc = frame::edc(first);
    let seed = seed_of(edc).filter(|seed| seed & SEED_MARK != 0)?;
    others.iter().all(|frame| frame::edc(frame) == edc).then_some(u32::from(seed & !SEED_MARK) << 5)
}

/// The seed whose key has this EDC, by Gaussian elimination.
fn seed_of(edc: u32) -> Option<u16> {
    fn reduce(basis: &[(u32, u16)], pair: (u32, u16)) -> (u32, u16) {
        basis.iter().fold(pair, |pair, &(edc, seed)| pair.min((pair.0 ^ edc, pair.1 ^ seed)))
    }
    /// Pairs of EDC and seed; no EDC has the top bit of an earlier one.
    static BASIS: LazyLock<Vec<(u32, u16)>> = LazyLock::new(|| {
        let mut basis = Vec::new();
        for seed in (0..u16::BITS).map(|bit| 1 << bit) {
            basis.push(reduce(&basis, (frame::edc(&key_from(seed)), seed)));
        }
        basis
    });
    let (rest, seed) = reduce(&BASIS, (edc, 0));
    (rest == 0).then_some(seed)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// By linearity, this shows that the EDC tells all seeds apart.
    #[test]
    fn each_bit_of_the_seed_comes_back() {
        for seed in (0..16).map(|bit| 1 << bit).chain([0, 0xFFFF]) {
            assert_eq!(seed_of(frame::edc(&key_from(seed))), Some(seed));
        }
        assert_eq!(seed_of(1), None);
    }
}
