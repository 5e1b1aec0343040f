//! Compact Disc: EFM and CIRC.
//!
//! A [`Demodulator`] turns run lengths into [`Frame`]s, [`Circ`] turns frames into C1 [`Word`]s
//! with their wrong bytes, and [`Counts`] adds those up. [`Encoder`] and [`Modulator`] go the other
//! way. All of them stream, in constant memory.
//!
//! ```
//! use discgauge_ecc::cd::{Circ, Counts, Encoder, Frame};
//!
//! let (mut encoder, mut circ, mut counts) = (Encoder::new(), Circ::new(), Counts::default());
//! for n in 0..500 {
//!     let mut bytes = encoder.push(&[0; 24]);
//!     bytes[6] ^= u8::from(n == 250);
//!     circ.push(&Frame::from(bytes)).inspect(|word| counts.add(word));
//! }
//! circ.finish().for_each(|word| counts.add(&word));
//! assert_eq!((counts.words, counts.e11, counts.c1_errors()), (499, 1, 1));
//! ```

mod circ;
mod counts;
mod demodulate;
mod efm;
mod encode;

pub use circ::{C2, Circ, Word};
pub use counts::Counts;
pub use demodulate::{Demodulator, SyncCounts};
pub use encode::{Encoder, Modulator};

use crate::rs::Code;

/// Bytes in a frame, without its subcode.
pub const FRAME_BYTES: usize = 32;
/// Frames, and so C1 words, in a sector.
pub const FRAMES_PER_SECTOR: u32 = 98;
/// Frames, and so C1 words, in a second.
pub const FRAMES_PER_SECOND: u32 = 7350;

/// The even bytes of a frame or word, as a mask.
pub const EVEN_BYTES: u32 = 0x5555_5555;

const C1_CODE: Code = Code::new(32, 28);
const C2_CODE: Code = Code::new(28, 24);
const C1_PARITY: [u8; 4] = [28, 29, 30, 31];
const C2_PARITY: [u8; 4] = [12, 13, 14, 15];
/// Neighbouring bytes of a C2 word lie this many C1 words apart.
pub(crate) const C2_STEP: usize = 4;
/// A C2 word's first byte lies this many C1 words before its last.
pub(crate) const C2_SPAN: usize = C2_STEP * (C2_CODE.length() - 1);

/// The bytes of one frame as they came off the disc: uncorrected, the parity still inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The bytes; 0 where the channel word was illegal.
    pub bytes: [u8; FRAME_BYTES],
    /// Bit j is set if the channel word of byte j was illegal.
    pub illegal: u32,
}

impl From<[u8; FRAME_BYTES]> for Frame {
    fn from(bytes: [u8; FRAME_BYTES]) -> Self {
        Self { bytes, illegal: 0 }
    }
}

/// Takes the even bytes of one frame or word and the odd bytes of another, and inverts the parity
/// of both codes. It leads from frames to a C1 word, and back.
fn weave(even: &[u8; FRAME_BYTES], odd: &[u8; FRAME_BYTES]) -> [u8; FRAME_BYTES] {
    std::array::from_fn(|j| {
        let byte = if j % 2 == 0 { even[j] } else { odd[j] };
        if j % 16 >= 12 { !byte } else { byte }
    })
}

fn fill_parity<const N: usize>(code: Code, word: &mut [u8; N], parity: [u8; 4]) {
    code.locate(&syndromes(word), &parity).expect("four erasures always resolve").apply(word);
}

/// The four syndromes of a C1 or C2 word.
fn syndromes<const N: usize>(word: &[u8; N]) -> [u8; 4] {
    /// What each byte adds to them, by its distance from the word's end.
    static TERMS: [[u32; 256]; FRAME_BYTES] = {
        let mut terms = [[0; 256]; FRAME_BYTES];
        let mut i = 0;
        while i < FRAME_BYTES * 256 {
            let (power, byte) = (i / 256, i as u8);
            use crate::gf::scale;
            let term = [byte, scale(byte, power), scale(byte, 2 * power), scale(byte, 3 * power)];
            terms[power][byte as usize] = u32::from_le_bytes(term);
            i += 1;
        }
        terms
    };
    word.iter()
        .rev()
        .zip(&TERMS)
        .fold(0, |sum, (&byte, terms)| sum ^ terms[usize::from(byte)])
        .to_le_bytes()
}
