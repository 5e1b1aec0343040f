//! Error maps, and what ECMA-396 counts in them.
//!
//! A map has a bit for each recorded byte of a block: bit `i % 8` of byte `i / 8` is set if the
//! block's `i`-th byte is wrong.
//!
//! ```
//! use discgauge_ecc::{Backend, map};
//!
//! let mut block: map::BdMap = [0; _];
//! (0..40).step_by(3).chain([500]).for_each(|i| map::mark(&mut block, i));
//! let counts = map::count_bd(Backend::best(), &block);
//! assert_eq!((counts.wrong_bytes, counts.burst_bytes, counts.longest_burst), (15, 14, 40));
//! ```

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx512;
pub mod plain;
mod portable;

use crate::backend::{Backend, Isa};

/// Bytes in the map of a BD LDC block.
pub const BD_MAP_BYTES: usize = 9424;
/// Bytes in the map of a DVD ECC block.
pub const DVD_MAP_BYTES: usize = 4732;

/// The map of the 75 392 LDC bytes of a BD block, in recorded order.
pub type BdMap = [u8; BD_MAP_BYTES];
/// The map of the 208 rows of 182 bytes of a DVD block, in recorded order.
pub type DvdMap = [u8; DVD_MAP_BYTES];

/// The shortest span of bytes that counts as a burst.
pub const MIN_BURST_LENGTH: u32 = 40;
/// The most good bytes that may lie between two wrong bytes of one burst.
pub const MAX_BURST_GAP: u32 = 2;

const DVD_ROW_BYTES: usize = 182;
/// The most wrong bytes that a row's own parity corrects.
const PI_CAPACITY: u32 = 5;

/// Wrong bytes at most [`MAX_BURST_GAP`] apart that span at least [`MIN_BURST_LENGTH`] bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Burst {
    /// The index in the block of its first wrong byte.
    pub start: u32,
    /// Bytes from its first wrong byte to its last, inclusive.
    pub length: u32,
    /// How many of those are wrong.
    pub wrong_bytes: u32,
}

/// What the map of a BD block holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BdCounts {
    /// All wrong bytes: Ea.
    pub wrong_bytes: u32,
    /// Wrong bytes inside bursts: Eb.
    pub burst_bytes: u32,
    /// The number of bursts.
    pub bursts: u32,
    /// The lengths of the bursts, added up.
    pub burst_length: u32,
    /// The length of the longest burst; 0 without one.
    pub longest_burst: u32,
}

impl BdCounts {
    /// The most bursts that the BD-R format allows in a block.
    pub const ALLOWED_BURSTS: u32 = 7;
    /// The greatest total length of bursts that the BD-R format allows in a block.
    pub const ALLOWED_BURST_LENGTH: u32 = 600;

    /// Whether the block has more bursts, or more bytes of them, than the BD-R format allows.
    /// ECMA-396 does not adopt this limit.
    pub fn exceeds_burst_allowance(&self) -> bool {
        self.bursts > Self::ALLOWED_BURSTS || self.burst_length > Self::ALLOWED_BURST_LENGTH
    }

    #[inline(always)]
    fn add_burst(&mut self, burst: Burst) {
        self.burst_bytes += burst.wrong_bytes;
        self.bursts += 1;
        self.burst_length += burst.length;
        self.longest_burst = self.longest_burst.max(burst.length);
    }
}

/// What the map of a DVD block holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DvdCounts {
    /// Rows with a wrong byte: PI errors.
    pub pi_errors: u32,
    /// Rows with more than 5 wrong bytes: PI failures. They are PI errors too.
    pub pi_failures: u32,
    /// All wrong bytes.
    pub wrong_bytes: u32,
}

impl DvdCounts {
    #[inline(always)]
    pub(crate) fn add_row(&mut self, wrong_bytes: u32) {
        self.pi_errors += u32::from(wrong_bytes > 0);
        self.pi_failures += u32::from(wrong_bytes > PI_CAPACITY);
        self.wrong_bytes += wrong_bytes;
    }
}

/// Marks the block's `index`-th byte as wrong.
///
/// # Panics
/// If the map has no such bit.
pub fn mark(map: &mut [u8], index: usize) {
    map[index / 8] |= 1 << (index % 8);
}

/// Whether the block's `index`-th byte is wrong.
///
/// # Panics
/// If the map has no such bit.
pub fn is_marked(map: &[u8], index: usize) -> bool {
    map[index / 8] >> (index % 8) & 1 != 0
}

/// Counts the wrong bytes and the bursts of a BD block.
#[cfg_attr(target_arch = "x86_64", allow(unsafe_code))]
pub fn count_bd(backend: Backend, map: &BdMap) -> BdCounts {
    match backend.isa() {
        // SAFETY: a `Backend` names only an instruction set that the processor has.
        #[cfg(target_arch = "x86_64")]
        Isa::Avx512 => unsafe { avx512::count_bd(map) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Isa::Avx2 => unsafe { avx2::count_bd(map) },
        Isa::Portable => portable::count_bd(map),
    }
}

/// Lists the bursts of a BD block in order.
pub fn bursts(map: &BdMap) -> Vec<Burst> {
    let mut bursts = Vec::new();
    portable::scan(map, |burst| bursts.push(burst));
    bursts
}

/// Counts the wrong rows and bytes of a DVD block.
#[cfg_attr(target_arch = "x86_64", allow(unsafe_code))]
pub fn count_dvd(backend: Backend, map: &DvdMap) -> DvdCounts {
    match backend.isa() {
        // SAFETY: a `Backend` names only an instruction set that the processor has, and the
        // AVX-512 one includes AVX2.
        #[cfg(target_arch = "x86_64")]
        Isa::Avx512 | Isa::Avx2 => unsafe { avx2::count_dvd(map) },
        Isa::Portable => portable::count_dvd(map),
    }
}

/// The indices of the wrong bytes, in order.
pub fn marked(map: &[u8]) -> impl Iterator<Item = usize> {
    let bytes = map.iter().enumerate().filter(|(_, byte)| **byte != 0);
    bytes.flat_map(|(at, byte)| {
        (0..8).filter(move |bit| byte >> bit & 1 != 0).map(move |bit| at * 8 + bit)
    })
}

/// Visits the indices at which two rows differ, which they seldom do.
pub(crate) fn for_each_difference(a: &[u8], b: &[u8], mut visit: impl FnMut(usize)) {
    if a != b {
        a.iter()
            .zip(b)
            .enumerate()
            .filter(|(_, (a, b))| a != b)
            .for_each(|(index, _)| visit(index));
    }
}
