//! Division by a code's generator, one table look-up to a byte: the encoder, and the portable way
//! to syndromes.

use crate::gf::{self, ORDER};
use crate::rs::{Code, MAX_PARITY};

/// A remainder, highest power in the top byte of the first element.
type Register = [u64; MAX_PARITY / 8];

#[derive(Clone, Debug)]
pub(crate) struct Divider {
    parity: usize,
    /// The parity of each one-byte message.
    feedback: Box<[Register; 256]>,
}

impl Divider {
    pub(crate) fn new(code: Code) -> Self {
        let parity = code.parity();
        let mut generator = [0; MAX_PARITY + 1];
        generator[0] = 1;
        Code::new(parity + 1, 1).encode(&mut generator[..=parity]);
        let feedback = std::array::from_fn(|byte| {
            let multiple: [u8; MAX_PARITY] =
                std::array::from_fn(|k| gf::mul(generator[k + 1], byte as u8));
            std::array::from_fn(|k| u64::from_be_bytes(multiple.as_chunks().0[k]))
        });
        Self { parity, feedback: Box::new(feedback) }
    }

    /// Overwrites the end of `word` with the parity of what precedes it.
    pub(crate) fn encode(&self, word: &mut [u8]) {
        let (data, parity) = word.split_at_mut(word.len() - self.parity);
        let remainder = data.iter().fold([0; _], |register, &byte| self.step(register, byte));
        parity.copy_from_slice(&remainder.map(u64::to_be_bytes).as_flattened()[..self.parity]);
    }

    /// Writes the syndromes of the columns of `symbols` to the rows of `out`.
    pub(super) fn syndromes(&self, symbols: &[u8], stride: usize, columns: usize, out: &mut [u8]) {
        out.fill(0);
        // Each step waits for a look-up, so two words are divided at once.
        for first in (0..columns).step_by(2) {
            let pair = symbols.chunks_exact(stride).fold([[0; _]; 2], |[left, right], row| {
                [self.step(left, row[first]), self.step(right, row[first + 1])]
            });
            for (column, remainder) in
                (first..).zip(pair).filter(|(_, remainder)| *remainder != [0; _])
            {
                // The remainder is that of the word times x^parity.
                let remainder = remainder.map(u64::to_be_bytes);
                let mut syndromes = [0; MAX_PARITY];
                for &byte in &remainder.as_flattened()[..self.parity] {
                    for (k, syndrome) in syndromes[..self.parity].iter_mut().enumerate() {
                        *syndrome = gf::scale(*syndrome, k) ^ byte;
                    }
                }
                for (k, &syndrome) in syndromes[..self.parity].iter().enumerate() {
                    out[k * stride + column] = gf::scale(syndrome, ORDER - k * self.parity % ORDER);
                }
            }
        }
    }

    #[inline(always)]
    fn step(&self, [a, b, c, d]: Register, byte: u8) -> Register {
        let feedback = self.feedback[usize::from((a >> 56) as u8 ^ byte)];
        let shifted = [a << 8 | b >> 56, b << 8 | c >> 56, c << 8 | d >> 56, d << 8];
        std::array::from_fn(|k| shifted[k] ^ feedback[k])
    }
}
