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

/// The error detection code. It is linear, and 0 over a frame that ends in its own EDC. Over a
/// scrambled frame it is therefore the EDC of the scrambler's output alone, so a frame can be
/// checked without being descrambled.
pub(crate) fn edc(bytes: &[u8]) -> u32 {
    EDC.checksum(bytes)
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
