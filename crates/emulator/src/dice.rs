//! Repeatable chance. A seed must give the same disc in every release, so no library does this.

use std::ops::RangeInclusive;

/// A SplitMix64 sequence that can start at any `(seed, place)` without stepping there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dice(u64);

impl Dice {
    #[inline]
    pub fn new(seed: u64, place: u32) -> Self {
        Self(Self(seed).next() ^ u64::from(place).wrapping_mul(0xD1B5_4A32_D192_ED03))
    }

    #[inline]
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ z >> 31
    }

    #[inline]
    pub fn within(&mut self, range: RangeInclusive<u32>) -> u32 {
        let choices = u64::from(range.end() - range.start()) + 1;
        range.start() + (((self.next() >> 32) * choices) >> 32) as u32
    }

    /// From 0 up to, not including, 1.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        f64::from((self.next() >> 32) as u32) / 4_294_967_296.0
    }

    #[inline]
    pub fn one_in(&mut self, times: u32) -> bool {
        self.within(1..=times) == 1
    }

    /// `whole / parts`, rounded up or down so that it is right on average.
    #[inline]
    pub fn share(&mut self, whole: u32, parts: u32) -> u32 {
        (whole + self.within(0..=parts - 1)) / parts
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.within(1..=choices.len() as u32) as usize - 1]
    }
}
