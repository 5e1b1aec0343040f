//! The four figures as ECMA-396 7.1.3 words them: every window summed afresh.

/// Wrong bytes of an LDC block, and how many of them lie in long bursts.
#[derive(Clone, Copy, Debug)]
pub struct Ldc {
    pub all: u32,
    pub in_bursts: u32,
}

fn highest(figures: impl Iterator<Item = f64>) -> Option<f64> {
    figures.reduce(f64::max)
}

pub fn c1_ave_10(seconds: &[u32]) -> Option<f64> {
    highest(seconds.windows(10).map(|w| f64::from(w.iter().sum::<u32>()) / 10.0))
}

pub fn pi_sum_8(blocks: &[u32]) -> Option<f64> {
    highest(blocks.windows(8).map(|w| f64::from(w.iter().sum::<u32>())))
}

pub fn ber(blocks: &[u32]) -> Option<f64> {
    highest(blocks.windows(32).map(|w| f64::from(w.iter().sum::<u32>()) / 1_211_392.0))
}

pub fn rser(blocks: &[Ldc]) -> Option<f64> {
    highest(blocks.windows(10_000).map(|w| {
        let all: u32 = w.iter().map(|block| block.all).sum();
        let in_bursts: u32 = w.iter().map(|block| block.in_bursts).sum();
        f64::from(all - in_bursts) / f64::from(10_000 * 75_392 - in_bursts)
    }))
}
