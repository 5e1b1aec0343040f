//! The inputs that the criterion benchmarks and the table share.

use discgauge_ecc::cd::Modulator;
use discgauge_ecc::map::BD_MAP_BYTES;
use discgauge_ecc::pattern::{Bursts, Damage, Planter, Recorder, Target};

const SEED: u64 = 396;

fn planter(target: Target, rate: f64, bursts: Option<Bursts>) -> Planter {
    Planter::new(target, Damage::Scattered { rate, bursts }, SEED)
        .expect("the damage fits the block")
}

/// Error maps with about 60 random errors and one burst to a block.
pub fn usual_maps(target: Target, blocks: usize) -> Vec<u8> {
    let burst = Bursts { count: 1, length: 100, gap: 0 };
    let mut planter = planter(target, 60.0 / target.block_bytes() as f64, Some(burst));
    (0..blocks).flat_map(|_| planter.next_block().map).collect()
}

/// The BD maps that cost the most, by name.
pub fn worst_bd_maps(blocks: usize) -> [(&'static str, Vec<u8>); 2] {
    // Bursts of uneven length and spacing, so that no branch predictor can learn them.
    let mut planter = planter(Target::Bd, 0.1, Some(Bursts { count: 1400, length: 40, gap: 2 }));
    [
        ("every bit set", vec![0xFF; blocks * BD_MAP_BYTES]),
        ("bursts everywhere", (0..blocks).flat_map(|_| planter.next_block().map).collect()),
    ]
}

/// Recorded blocks, or seconds of CD frames, with random errors at a byte error rate.
pub fn recording(target: Target, rate: f64, blocks: usize) -> Vec<u8> {
    let (mut planter, mut recorder) = (planter(target, rate, None), Recorder::new(target, SEED));
    let mut bytes: Vec<u8> =
        (0..blocks).flat_map(|_| recorder.record(&planter.next_block().map)).collect();
    bytes.extend(recorder.finish());
    bytes
}

/// The run lengths of a CD's signal, with random errors at a byte error rate.
pub fn efm(rate: f64, seconds: usize) -> Vec<u8> {
    let (mut modulator, mut runs) = (Modulator::new(), Vec::new());
    recording(Target::Cd, rate, seconds)
        .as_chunks()
        .0
        .iter()
        .for_each(|frame| modulator.push(frame, &mut runs));
    modulator.finish(&mut runs);
    runs
}
