//! Choosing the wrong bytes.

use fastrand::Rng;

use super::expect::{Expected, Expecter};
use super::{Bursts, Damage, Error, Limit, Target};
use crate::map::{self, BdCounts, MAX_BURST_GAP, MIN_BURST_LENGTH};
use crate::{bd, cd, dvd};

/// Good bytes that keep two bursts apart.
const SEPARATION: usize = MAX_BURST_GAP as usize + 1;

/// The errors of one block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Planted {
    /// A bit for each recorded byte, as in [`map`].
    pub map: Vec<u8>,
    /// The true counters.
    pub expected: Expected,
    /// Whether the codes can repair the block, unless by bad luck the inner one miscorrects a word.
    /// If not, a decoder can give only lower bounds.
    pub correctable: bool,
}

/// Plants errors block after block. The same arguments give the same errors.
#[derive(Debug)]
pub struct Planter {
    target: Target,
    damage: Damage,
    rng: Rng,
    block: u64,
    expecter: Expecter,
}

impl Planter {
    /// A planter at the first block.
    pub fn new(target: Target, damage: Damage, seed: u64) -> Result<Self, Error> {
        match damage {
            Damage::Scattered { rate, .. } if !(0.0..=1.0).contains(&rate) => {
                return Err(Error::Rate(rate));
            }
            Damage::Scattered { bursts: Some(bursts), .. } => {
                let needed = u64::from(bursts.count)
                    .saturating_mul(u64::from(bursts.length) + SEPARATION as u64);
                if bursts.length == 0
                    || needed > (target.block_bytes() - first_usable(target)) as u64
                {
                    return Err(Error::Bursts { bursts, block_bytes: target.block_bytes() });
                }
            }
            Damage::At(limit) | Damage::Above(limit) => match (limit, target == Target::Bd) {
                (Limit::Standard | Limit::Capacity, _) => {}
                (Limit::InnerCode, true) => return Err(Error::Limit),
                (Limit::InnerCode, false) | (_, true) => {}
                (_, false) => return Err(Error::Limit),
            },
            Damage::Scattered { .. } => {}
        }
        Ok(Self {
            target,
            damage,
            rng: Rng::with_seed(seed),
            block: 0,
            expecter: Expecter::new(target),
        })
    }

    /// Plants the next block.
    pub fn next_block(&mut self) -> Planted {
        let mut map = vec![0; self.target.block_bytes() / 8];
        match self.damage {
            Damage::Scattered { rate, bursts } => {
                self.scatter(&mut map, rate);
                bursts.into_iter().for_each(|bursts| self.bursts(&mut map, bursts));
            }
            Damage::At(limit) => self.limit(&mut map, limit, 0),
            Damage::Above(limit) => self.limit(&mut map, limit, 1),
        }
        if self.target == Target::Cd {
            // The even bytes of a second's first frame belong to a word of the second before.
            map[..cd::FRAME_BYTES / 8].iter_mut().for_each(|bits| *bits &= 0xAA);
        }
        self.block += 1;
        let (expected, correctable) = self.expecter.expect(&map);
        Planted { map, expected, correctable }
    }

    fn scatter(&mut self, map: &mut [u8], rate: f64) {
        if rate == 0.0 {
            return;
        }
        let mut at = 0usize;
        loop {
            // The good bytes before the next wrong one are geometrically distributed.
            at = at.saturating_add(((1.0 - self.rng.f64()).ln() / (-rate).ln_1p()) as usize);
            if at >= self.target.block_bytes() {
                break;
            }
            map::mark(map, at);
            at += 1;
        }
    }

    fn bursts(&mut self, map: &mut [u8], Bursts { count, length, gap }: Bursts) {
        let (first, length) = (first_usable(self.target), length as usize);
        let slot = (self.target.block_bytes() - first) / count.max(1) as usize;
        for index in 0..count as usize {
            let start = first + index * slot + self.rng.usize(..=slot - length - SEPARATION);
            let wrong = (0..length).step_by(gap as usize + 1).chain([length - 1]);
            wrong.for_each(|offset| map::mark(map, start + offset));
        }
    }

    fn limit(&mut self, map: &mut [u8], limit: Limit, excess: u32) {
        let solid = |count, length| Bursts { count, length, gap: 0 };
        let more = excess as usize;
        match (limit, self.target) {
            (Limit::Standard, target) => {
                // The share of each block repeats with the window, so every window has the total.
                let (total, phase) =
                    (target.allowed_errors() + u64::from(excess), self.block % target.window());
                let share = (phase + 1) * total / target.window() - phase * total / target.window();
                for word in self.choose(share as usize, inner_words(target)) {
                    self.spoil(map, word, 1);
                }
            }
            (Limit::InnerCode, Target::Cd) => self.spoil_in_succession(map, 1, 2 + more),
            (Limit::InnerCode, _) => self.spoil_in_succession(map, 1, dvd::PI.parity() / 2 + more),
            (Limit::Capacity, Target::Cd) => {
                self.spoil_in_succession(map, 16 + more, cd::FRAME_BYTES)
            }
            (Limit::Capacity, Target::Bd) => {
                self.spoil_in_succession(map, 1, bd::LDC.parity() / 2 + more)
            }
            (Limit::Capacity, _) => {
                self.spoil_in_succession(map, dvd::PO.parity() + more, dvd::COLUMNS)
            }
            (Limit::BurstLength, _) => {
                self.bursts(
                    map,
                    Bursts { count: 1, length: MIN_BURST_LENGTH - 1 + excess, gap: MAX_BURST_GAP },
                );
            }
            (Limit::BurstGap, _) => {
                let first = self.rng.usize(..bd::BLOCK_BYTES - 100);
                let second = first + 30 + MAX_BURST_GAP as usize + more;
                (first..first + 30).chain(second..second + 30).for_each(|at| map::mark(map, at));
            }
            (Limit::BurstCount, _) => {
                self.bursts(map, solid(BdCounts::ALLOWED_BURSTS + excess, MIN_BURST_LENGTH))
            }
            (Limit::BurstTotal, _) => {
                self.bursts(map, solid(1, BdCounts::ALLOWED_BURST_LENGTH + excess))
            }
        }
    }

    fn spoil_in_succession(&mut self, map: &mut [u8], words: usize, bytes: usize) {
        // C2 sees the whole of a C1 word only if that is far enough from the ends of the capture.
        let margin = if self.target == Target::Cd { cd::C2_SPAN } else { 0 };
        let first = self.rng.usize(margin..=inner_words(self.target) - words - margin);
        (first..first + words).for_each(|word| self.spoil(map, word, bytes));
    }

    /// Marks some bytes of a C1 word, a DVD row or a BD codeword.
    fn spoil(&mut self, map: &mut [u8], word: usize, bytes: usize) {
        let (length, index): (_, fn(usize, usize) -> usize) = match self.target {
            Target::Cd => (cd::FRAME_BYTES, |word, j| (word + 1 - j % 2) * cd::FRAME_BYTES + j),
            Target::Dvd | Target::DvdRam => {
                (dvd::COLUMNS, |row, column| row * dvd::COLUMNS + column)
            }
            Target::Bd => (bd::LDC.length(), bd::ldc_index),
        };
        self.choose(bytes, length)
            .into_iter()
            .for_each(|position| map::mark(map, index(word, position)));
    }

    /// `count` distinct numbers below `end`, by Floyd's method.
    fn choose(&mut self, count: usize, end: usize) -> Vec<usize> {
        let mut chosen = Vec::with_capacity(count);
        for top in end - count..end {
            let pick = self.rng.usize(..=top);
            chosen.push(if chosen.contains(&pick) { top } else { pick });
        }
        chosen
    }
}

/// The words of the first code that lie wholly within a block.
fn inner_words(target: Target) -> usize {
    match target {
        Target::Cd => cd::FRAMES_PER_SECOND as usize - 1,
        Target::Dvd | Target::DvdRam => dvd::ROWS,
        Target::Bd => bd::CODEWORDS,
    }
}

/// The first byte from which on every byte of a block may be spoilt.
fn first_usable(target: Target) -> usize {
    if target == Target::Cd { cd::FRAME_BYTES } else { 0 }
}
