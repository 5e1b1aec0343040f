//! From data to frames, and from frames to run lengths.

use super::efm::{MAX_RUN, MERGING_BITS, MIN_RUN, SECTOR_SYNC, SYNC, SYNC_BITS, WORD_BITS, WORDS};
use super::{
    C1_CODE, C1_PARITY, C2_CODE, C2_PARITY, C2_SPAN, C2_STEP, FRAME_BYTES, FRAMES_PER_SECTOR,
    fill_parity, weave,
};

const C2_BYTES: usize = C2_CODE.length();
const HISTORY: usize = C2_SPAN + 1;

/// The CIRC encoder. It starts as if digital silence had gone before, so every frame is valid.
#[derive(Debug)]
pub struct Encoder {
    /// The latest C2 words, as a ring.
    c2_words: Box<[[u8; C2_BYTES]; HISTORY]>,
    newest: usize,
    c1_word: [u8; FRAME_BYTES],
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// An encoder at the start of a recording.
    pub fn new() -> Self {
        Self { c2_words: Box::new([[0; _]; _]), newest: 0, c1_word: [0; _] }
    }

    /// Takes the 24 data bytes of a C2 word, in that word's order, and returns the next frame.
    pub fn push(&mut self, data: &[u8; 24]) -> [u8; FRAME_BYTES] {
        self.newest = (self.newest + 1) % HISTORY;
        let c2_word = &mut self.c2_words[self.newest];
        c2_word[..12].copy_from_slice(&data[..12]);
        c2_word[16..].copy_from_slice(&data[12..]);
        fill_parity(C2_CODE, c2_word, C2_PARITY);

        let mut c1_word = [0; FRAME_BYTES];
        for (j, byte) in c1_word[..C2_BYTES].iter_mut().enumerate() {
            *byte = self.c2_words[(self.newest + HISTORY - C2_STEP * j) % HISTORY][j];
        }
        fill_parity(C1_CODE, &mut c1_word, C1_PARITY);
        weave(&std::mem::replace(&mut self.c1_word, c1_word), &c1_word)
    }
}

/// Turns frames into the run lengths of an EFM signal.
///
/// Merging bits keep every run legal, form no false sync and hold the signal's DC content down.
/// The subcode has its sector syncs, and a Q channel of zeros with a valid CRC.
#[derive(Debug, Default)]
pub struct Modulator {
    signal: Signal,
    frame_in_sector: u32,
}

impl Modulator {
    /// A modulator at the start of a sector.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends the runs that end within the next frame.
    pub fn push(&mut self, frame: &[u8; FRAME_BYTES], runs: &mut Vec<u8>) {
        const Q_CRC_BITS: u32 = 16;
        let subcode = match self.frame_in_sector {
            n @ ..2 => SECTOR_SYNC[n as usize],
            // The CRC of zeros is zero, and is recorded inverted.
            n if n >= FRAMES_PER_SECTOR - Q_CRC_BITS => WORDS[0x40],
            _ => WORDS[0],
        };
        self.frame_in_sector = (self.frame_in_sector + 1) % FRAMES_PER_SECTOR;
        self.merge(SYNC, SYNC_BITS, runs);
        for word in [subcode].into_iter().chain(frame.map(|byte| WORDS[usize::from(byte)])) {
            self.merge(word.into(), WORD_BITS, runs);
        }
    }

    /// Appends the run that completes the last frame.
    pub fn finish(mut self, runs: &mut Vec<u8>) {
        if self.signal.run > 0 {
            // The first transition of a further sync ends it.
            let merging = self.best_merging(SYNC, SYNC_BITS);
            self.signal.extend(merging << 1 | 1, MERGING_BITS + 1, |run| runs.push(run));
        }
    }

    fn merge(&mut self, word: u32, bits: u32, runs: &mut Vec<u8>) {
        if self.signal.run == 0 {
            self.signal.run = 1;
            self.signal.extend(word & !(1 << (bits - 1)), bits - 1, |run| runs.push(run));
        } else {
            let merging = self.best_merging(word, bits);
            self.signal.extend(merging << bits | word, MERGING_BITS + bits, |run| runs.push(run));
        }
    }

    fn best_merging(&self, word: u32, bits: u32) -> u32 {
        let trial = |merging: u32| {
            let (mut signal, mut legal, mut syncs) = (self.signal, true, 0);
            let mut last_run = signal.last_run;
            signal.extend(merging << bits | word, MERGING_BITS + bits, |run| {
                legal &= (MIN_RUN..=MAX_RUN).contains(&run);
                syncs += u32::from(run == MAX_RUN && last_run == MAX_RUN);
                last_run = run;
            });
            (legal && syncs == u32::from(word == SYNC)).then_some((signal.imbalance.abs(), merging))
        };
        let best = [0b000, 0b100, 0b010, 0b001].into_iter().filter_map(trial).min();
        best.expect("EFM is designed so that some merging bits always fit").1
    }
}

/// The end of a signal under construction.
#[derive(Clone, Copy, Debug, Default)]
struct Signal {
    /// Bits so far in the unfinished run; 0 before the signal begins.
    run: u8,
    last_run: u8,
    /// Bits at the present level less bits at the other, over the whole signal.
    imbalance: i64,
}

impl Signal {
    /// Appends `count` channel bits, earliest highest, and reports each run that they end.
    fn extend(&mut self, mut bits: u32, mut count: u32, mut ended: impl FnMut(u8)) {
        while let Some(transition) = bits.checked_ilog2() {
            let zeros = count - 1 - transition;
            self.last_run = self.run + zeros as u8;
            ended(self.last_run);
            (self.run, self.imbalance) = (1, 1 - (self.imbalance + i64::from(zeros)));
            (bits, count) = (bits ^ 1 << transition, transition);
        }
        self.run += count as u8;
        self.imbalance += i64::from(count);
    }
}
