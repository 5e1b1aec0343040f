//! The CIRC decoder.
//!
//! C1 corrects up to two bytes of a word and hands worse words to C2 as erasures. A word is
//! reported only once C2 has seen all of it, because C2 finds the wrong bytes that C1 could not,
//! and exposes the one badly damaged word in 130 that C1 takes for a word with two errors.

use super::{
    C1_CODE, C1_PARITY, C2_CODE, C2_SPAN, C2_STEP, EVEN_BYTES, FRAME_BYTES, Frame, fill_parity,
    syndromes, weave,
};
use crate::rs::{Code, Fixes};

const C2_BYTES: usize = C2_CODE.length();
const RING: usize = (C2_SPAN + 1).next_power_of_two();
/// The most wrong bytes that C1 corrects.
const C1_CAPACITY: u32 = 2;

/// A C1 word, with what both codes found out about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// Word n has the even bytes of frame n and the odd bytes of frame n − 1, so the first is 1.
    pub index: u64,
    /// Bit j is set if byte j is known to be wrong. An illegal channel word is wrong even if the
    /// byte put in its place happens to be right.
    pub wrong: u32,
    /// What to XOR into each byte to repair it; zeros unless `exact`.
    pub xor: [u8; FRAME_BYTES],
    /// The number of wrong bytes; a lower bound unless `exact`.
    pub wrong_bytes: u32,
    /// Whether `wrong` and `xor` are complete. That the word is right or wrong is always certain.
    pub exact: bool,
    /// The C2 word that ends in this word. The first 108 words end none.
    pub c2: Option<C2>,
}

impl Word {
    /// The frame that holds the word's byte at `position`, at that same position.
    pub fn frame_of(&self, position: usize) -> u64 {
        self.index - position as u64 % 2
    }
}

/// The state of a C2 word after C1 has done its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum C2 {
    /// It had this many wrong bytes, perhaps none, and they were repaired.
    Corrected(u8),
    /// It is beyond repair: data is lost.
    Uncorrectable,
}

/// A C1 word that C2 is still working through.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    read: [u8; FRAME_BYTES],
    fixed: [u8; FRAME_BYTES],
    illegal: u32,
    trust: Trust,
    /// The wrong bytes that C1 has proved.
    at_least: u8,
    /// How many of its bytes C2 has vouched for.
    confirmed: u8,
    /// Whether one of its bytes was in a C2 word that could not be settled.
    disputed: bool,
    /// Whether C2 changed one of its bytes.
    overruled: bool,
    c2: Option<C2>,
}

/// How far C1's work on a word can be believed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Trust {
    #[default]
    Sound,
    /// Corrected with little or no parity left over to check the correction.
    Suspect,
    Failed,
}

/// Decodes frames into C1 words. N frames give N − 1 words.
#[derive(Debug)]
pub struct Circ {
    slots: Box<[Slot; RING]>,
    previous: Option<Frame>,
    /// The index of the latest word.
    latest: u64,
}

impl Default for Circ {
    fn default() -> Self {
        Self::new()
    }
}

impl Circ {
    /// A decoder at the start of a capture.
    pub fn new() -> Self {
        Self { slots: Box::new([Slot::default(); RING]), previous: None, latest: 0 }
    }

    /// Takes in the next frame, and returns the word of 108 frames ago.
    pub fn push(&mut self, frame: &Frame) -> Option<Word> {
        let previous = self.previous.replace(*frame)?;
        self.latest += 1;
        let illegal = frame.illegal & EVEN_BYTES | previous.illegal & !EVEN_BYTES;
        *self.slot(self.latest) = decode_c1(weave(&frame.bytes, &previous.bytes), illegal);
        let oldest = self.latest.checked_sub(C2_SPAN as u64).filter(|&index| index > 0)?;
        self.slot(self.latest).c2 = Some(self.decode_c2(oldest));
        Some(self.slot(oldest).report(oldest))
    }

    /// Returns the words still held back.
    pub fn finish(mut self) -> impl Iterator<Item = Word> {
        let first = self.latest.saturating_sub(C2_SPAN as u64) + 1;
        (first..=self.latest).map(move |index| self.slot(index).report(index))
    }

    fn slot(&mut self, index: u64) -> &mut Slot {
        &mut self.slots[index as usize % RING]
    }

    fn decode_c2(&mut self, oldest: u64) -> C2 {
        let source = |j: usize| oldest + (C2_STEP * j) as u64;
        let (mut word, mut doubtful) = ([0; C2_BYTES], false);
        for (j, byte) in word.iter_mut().enumerate() {
            let slot = self.slot(source(j));
            *byte = slot.fixed[j];
            doubtful |= slot.trust != Trust::Sound;
        }
        let syndromes = syndromes(&word);
        if syndromes == [0; 4] && !doubtful {
            return C2::Corrected(0);
        }

        let mut having =
            |trust| mask_of((0..C2_BYTES).map(|j| self.slot(source(j)).trust == trust));
        let (failed, suspect) = (having(Trust::Failed), having(Trust::Suspect));
        let solution = solve_c2(&syndromes, failed, suspect);
        let before = word;
        solution.inspect(|(fixes, _)| fixes.apply(&mut word));
        let checked = solution.is_some_and(|(_, checked)| checked);
        let mut wrong_bytes = 0;
        for j in 0..C2_BYTES {
            let slot = self.slot(source(j));
            let changed = word[j] != before[j];
            slot.fixed[j] = word[j];
            slot.overruled |= changed;
            slot.confirmed += u8::from(checked);
            slot.disputed |= !checked && (changed || slot.trust != Trust::Sound);
            if changed || slot.trust == Trust::Failed {
                wrong_bytes += u8::from(word[j] != slot.read[j] || slot.illegal >> j & 1 != 0);
            }
        }
        solution.map_or(C2::Uncorrectable, |_| C2::Corrected(wrong_bytes))
    }
}

fn decode_c1(read: [u8; FRAME_BYTES], illegal: u32) -> Slot {
    let mut slot = Slot { read, fixed: read, illegal, ..Slot::default() };
    let syndromes = syndromes(&read);
    if syndromes == [0; 4] && illegal == 0 {
        return slot;
    }
    let fixes = (illegal.count_ones() <= C1_CAPACITY)
        .then(|| locate(C1_CODE, &syndromes, illegal))
        .flatten();
    fixes.inspect(|fixes| fixes.apply(&mut slot.fixed));
    let wrong_bytes =
        fixes.map_or(C1_CAPACITY + 1, |fixes| (illegal | positions(&fixes)).count_ones());
    slot.at_least = wrong_bytes.min(C1_CAPACITY + 1).max(illegal.count_ones()) as u8;
    match wrong_bytes {
        ..C1_CAPACITY => {}
        C1_CAPACITY => slot.trust = Trust::Suspect,
        _ => (slot.trust, slot.fixed) = (Trust::Failed, read),
    }
    slot
}

/// The repair of a C2 word, and whether anything vouches for it.
fn solve_c2(syndromes: &[u8; 4], failed: u32, suspect: u32) -> Option<(Fixes, bool)> {
    let doubtful = failed | suspect;
    let attempt = |erased: u32| {
        let fixes = locate(C2_CODE, syndromes, erased)?;
        let errors = (positions(&fixes) & !erased).count_ones();
        let parity_to_spare = ((erased.count_ones() + 2 * errors) as usize) < C2_CODE.parity();
        Some((fixes, parity_to_spare || erased == doubtful && errors == 0))
    };
    attempt(doubtful).or_else(|| {
        // Too many doubtful bytes, but most bytes of a failed word are right. A repair made with
        // fewer erasures is believed only if it stays among the doubtful.
        let repairs = [attempt(0), attempt(failed)].into_iter().flatten();
        repairs
            .filter(|(fixes, _)| positions(fixes) & !doubtful == 0)
            .min_by_key(|&(_, checked)| !checked)
    })
}

impl Slot {
    fn report(&self, index: u64) -> Word {
        let exact = !self.disputed
            && (self.trust != Trust::Failed || usize::from(self.confirmed) == C2_BYTES);
        let wrong_bytes = self.at_least.into();
        let mut word =
            Word { index, wrong: self.illegal, xor: [0; _], wrong_bytes, exact, c2: self.c2 };
        if exact && (self.at_least > 0 || self.overruled) {
            let mut fixed = self.fixed;
            if self.trust == Trust::Failed || self.overruled {
                // C2 does not cover C1's parity, but that follows from the rest.
                fill_parity(C1_CODE, &mut fixed, C1_PARITY);
            }
            word.xor = std::array::from_fn(|j| fixed[j] ^ self.read[j]);
            word.wrong |= mask_of(word.xor.iter().map(|&xor| xor != 0));
            word.wrong_bytes = word.wrong.count_ones();
        }
        word
    }
}

/// [`Code::locate`] with the erasures as a mask.
fn locate(code: Code, syndromes: &[u8; 4], mut erased: u32) -> Option<Fixes> {
    let mut erasures = [0; 4];
    let erasures = erasures.get_mut(..erased.count_ones() as usize)?;
    for position in erasures.iter_mut() {
        *position = erased.trailing_zeros() as u8;
        erased &= erased - 1;
    }
    code.locate(syndromes, erasures)
}

fn positions(fixes: &Fixes) -> u32 {
    fixes.iter().fold(0, |mask, fix| mask | 1 << fix.position)
}

fn mask_of(bits: impl Iterator<Item = bool>) -> u32 {
    bits.enumerate().fold(0, |mask, (j, set)| mask | u32::from(set) << j)
}
