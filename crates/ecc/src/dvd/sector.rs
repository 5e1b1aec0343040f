//! The data frame of one sector: ID, IED, six further bytes, scrambled user data and EDC.

use std::ops::Range;
use std::sync::LazyLock;

use crate::frame::{self, EDC_BYTES, USER_BYTES};
use crate::gf;
use crate::rs::Code;

pub(super) const FRAME_BYTES: usize = USER.end + EDC_BYTES;
const USER: Range<usize> = 12..12 + USER_BYTES;
/// The ID and its check bytes, the IED.
const ID: Code = Code::new(6, 4);
const PSN_MASK: u32 = 0xFF_FFFF;

/// A whole frame's worth of scrambler output, and its EDC.
struct Key {
    bytes: [u8; FRAME_BYTES],
    edc: u32,
}

fn key(psn: u32) -> &'static Key {
    const TAPS: u16 = 1 << 14 | 1 << 10;
    const PRESETS: [u16; 16] = [
        0x0001, 0x5500, 0x0002, 0x2A00, 0x0004, 0x5400, 0x0008, 0x2800, 0x0010, 0x5000, 0x0020,
        0x2001, 0x0040, 0x4002, 0x0080, 0x0005,
    ];
    static KEYS: LazyLock<[Key; 16]> = LazyLock::new(|| {
        PRESETS.map(|preset| {
            let mut bytes = [0; FRAME_BYTES];
            frame::keystream(&mut bytes[USER], preset, TAPS);
            Key { bytes, edc: frame::edc(&bytes) }
        })
    });
    &KEYS[psn as usize >> 4 & 0xF]
}

/// The frame of a sector whose ID holds `id`: a byte of flags, then the physical sector number.
pub(super) fn build(id: u32, data: &[u8; USER_BYTES]) -> [u8; FRAME_BYTES] {
    let mut bytes = [0; FRAME_BYTES];
    bytes[..4].copy_from_slice(&id.to_be_bytes());
    ID.encode(&mut bytes[..ID.length()]);
    bytes[USER].copy_from_slice(data);
    frame::seal(&mut bytes);
    frame::xor(&mut bytes, &key(id).bytes);
    bytes
}

/// The physical sector number at the start of a frame, if the IED agrees with it.
pub(super) fn psn(frame: &[u8]) -> Option<u32> {
    let sound = (0..ID.parity()).all(|k| gf::evaluate(&frame[..ID.length()], k) == 0);
    sound.then_some(u32::from_be_bytes(*frame.first_chunk()?) & PSN_MASK)
}

/// Whether a frame has a sound ID with the layer bit set.
pub(super) fn is_on_second_layer(frame: &[u8]) -> bool {
    psn(frame).is_some() && frame[0] & 1 != 0
}

/// Whether this is the undamaged frame of that sector.
pub(super) fn is_intact(frame: &[u8; FRAME_BYTES], expected_psn: u32) -> bool {
    psn(frame) == Some(expected_psn) && frame::edc(frame) == key(expected_psn).edc
}
