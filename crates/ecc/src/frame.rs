//! What the data frames of DVD and BD share: the checksum and the form of the scrambler.

use crc::{Algorithm, Crc, Table};

/// User bytes in a sector.
pub(crate) const USER_BYTES: usize = 2048;
pub(crate) const EDC_BYTES: usize = 4;

static EDC: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&Algorithm {
    width: 32,
    poly: 0x8000_0011,
    init: 0,
    refin: false,
    refout: false,
    xorout: 0,
    check: 0xB27C_E117,
    residue: 0,
});

/// The error detection code of at least [`USER_BYTES`] bytes.
///
/// It is linear, and 0 over a frame that ends in its own EDC. Over a scrambled frame it is therefore
/// the EDC of the scrambler's output alone, so a frame can be checked without being descrambled.
pub(crate) fn edc(bytes: &[u8]) -> u32 {
    // The polynomial x³² + x³¹ + x⁴ + 1 divides its own 64th power, which has the same four terms
    // in whole words. Dividing by that first takes three XORs a word, and leaves 32 words.
    const DEGREE: usize = 32;
    let (words, tail) = bytes.split_at(USER_BYTES);
    let (words, last) = words.as_chunks::<8>().0.split_at(USER_BYTES / 8 - DEGREE);
    let mut quotient = [0; DEGREE + USER_BYTES / 8];
    let carried = |quotient: &[u64], i: usize| quotient[i + 4] ^ quotient[i];
    let mut previous = 0;
    for (i, &word) in words.iter().enumerate() {
        previous ^= u64::from_ne_bytes(word) ^ carried(&quotient, i);
        quotient[i + DEGREE] = previous;
    }
    let remainder: [[u8; 8]; DEGREE] = std::array::from_fn(|k| {
        let carry = carried(&quotient, words.len() + k) ^ if k == 0 { previous } else { 0 };
        (u64::from_ne_bytes(last[k]) ^ carry).to_ne_bytes()
    });
    let mut digest = EDC.digest();
    digest.update(remainder.as_flattened());
    digest.update(tail);
    digest.finalize()
}

/// Overwrites the end of a frame with the EDC of the rest.
pub(crate) fn seal(frame: &mut [u8]) {
    let (body, end) = frame.split_at_mut(frame.len() - EDC_BYTES);
    end.copy_from_slice(&edc(body).to_be_bytes());
}

/// Fills `key` from a shift register that is fed with the parity of its bits at `taps`.
pub(crate) fn keystream(key: &mut [u8], mut register: u16, taps: u16) {
    for byte in key {
        *byte = register as u8;
        for _ in 0..8 {
            register = register << 1 | (register & taps).count_ones() as u16 & 1;
        }
    }
}

pub(crate) fn xor(bytes: &mut [u8], key: &[u8]) {
    bytes.iter_mut().zip(key).for_each(|(byte, key)| *byte ^= key);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_gives_the_plain_crc() {
        assert_eq!(EDC.checksum(b"123456789"), 0xB27C_E117);
        let mut rng = fastrand::Rng::with_seed(1);
        for length in USER_BYTES..USER_BYTES + 20 {
            let bytes: Vec<u8> = (0..length).map(|_| rng.u8(..)).collect();
            assert_eq!(edc(&bytes), EDC.checksum(&bytes));
        }
    }
}
