//! Encoding random data and spoiling the planted bytes.

use fastrand::Rng;

use super::Target;
use crate::{bd, cd, dvd, map};

/// The physical sector numbers of LBA 0.
const DVD_FIRST_PSN: u32 = 0x03_0000;
const BD_FIRST_PSN: u32 = 0x10_0000;

/// Makes one block after another from LBA 0 on. The same seed gives the same data, whatever
/// errors are planted in it.
#[derive(Debug)]
pub struct Recorder {
    encoder: Encoder,
    data: Rng,
    errors: Rng,
    block: u32,
}

#[derive(Debug)]
enum Encoder {
    Cd(cd::Encoder),
    Dvd(dvd::Encoder),
    Bd(bd::Encoder),
}

impl Recorder {
    /// A recorder at the first block.
    pub fn new(target: Target, seed: u64) -> Self {
        let encoder = match target {
            Target::Cd => Encoder::Cd(cd::Encoder::new()),
            Target::Dvd | Target::DvdRam => Encoder::Dvd(dvd::Encoder::new()),
            Target::Bd => Encoder::Bd(bd::Encoder::new()),
        };
        let mut seeds = Rng::with_seed(seed);
        Self { encoder, data: seeds.fork(), errors: seeds.fork(), block: 0 }
    }

    /// The next block, with a wrong byte wherever `map` has a bit set.
    ///
    /// # Panics
    /// If `map` marks a byte beyond the block.
    pub fn record(&mut self, map: &[u8]) -> Vec<u8> {
        let psn = |first: u32, sectors| first.wrapping_add(self.block.wrapping_mul(sectors));
        let mut bytes = match &mut self.encoder {
            Encoder::Cd(cd) => {
                (0..cd::FRAMES_PER_SECOND).flat_map(|_| cd.push(&random(&mut self.data))).collect()
            }
            Encoder::Dvd(dvd) => dvd.encode(psn(DVD_FIRST_PSN, 16), &random(&mut self.data)),
            Encoder::Bd(bd) => bd.encode(psn(BD_FIRST_PSN, 32), &random(&mut self.data)),
        };
        self.block = self.block.wrapping_add(1);
        map::marked(map).for_each(|index| bytes[index] ^= self.errors.u8(1..));
        bytes
    }

    /// The bytes that end the recording: on a CD, the frame that completes the last C1 word.
    pub fn finish(mut self) -> Vec<u8> {
        match &mut self.encoder {
            Encoder::Cd(cd) => cd.push(&random(&mut self.data)).to_vec(),
            Encoder::Dvd(_) | Encoder::Bd(_) => Vec::new(),
        }
    }
}

fn random<const N: usize>(rng: &mut Rng) -> [u8; N] {
    let mut bytes = [0; N];
    rng.fill(&mut bytes);
    bytes
}
