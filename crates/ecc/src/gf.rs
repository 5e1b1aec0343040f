//! GF(256) modulo x⁸ + x⁴ + x³ + x² + 1, with α = 2.

/// The number of non-zero elements: α to this power is 1.
pub(crate) const ORDER: usize = 255;

/// Stands in for the logarithm of 0. Any sum that includes it lands in the zeros of `EXP`.
const LOG_ZERO: u16 = 511;

static EXP: [u8; 1024] = {
    let mut table = [0; 1024];
    let (mut power, mut value) = (0, 1u8);
    while power < 2 * ORDER {
        table[power] = value;
        value = (value << 1) ^ if value & 0x80 != 0 { 0x1D } else { 0 };
        power += 1;
    }
    table
};

static LOG: [u16; 256] = {
    let mut table = [LOG_ZERO; 256];
    let mut power = 0;
    while power < ORDER {
        table[EXP[power] as usize] = power as u16;
        power += 1;
    }
    table
};

/// The power of α that gives `a`. For 0 it is larger than [`ORDER`].
pub(crate) const fn log(a: u8) -> usize {
    LOG[a as usize] as usize
}

pub(crate) const fn mul(a: u8, b: u8) -> u8 {
    scale(a, log(b))
}

/// `a` times α to a power of at most [`ORDER`].
pub(crate) const fn scale(a: u8, power: usize) -> u8 {
    // The mask changes no index; it spares the bounds check.
    EXP[(log(a) + power) & 1023]
}

/// `a` times each power of α.
pub(crate) fn multiples_of(a: u8) -> &'static [u8; 256] {
    EXP[log(a)..].first_chunk().expect("the table reaches past the largest logarithm")
}

/// `a / b`, where `b` is not 0.
pub(crate) const fn div(a: u8, b: u8) -> u8 {
    scale(a, ORDER - log(b))
}

/// The value at α^`power` of a polynomial given highest coefficient first.
pub(crate) fn evaluate<'a>(coefficients: impl IntoIterator<Item = &'a u8>, power: usize) -> u8 {
    coefficients.into_iter().fold(0, |sum, &c| scale(sum, power) ^ c)
}

/// The sum of two powers below [`ORDER`], reduced without a division.
pub(crate) const fn add_powers(a: usize, b: usize) -> usize {
    if a + b >= ORDER { a + b - ORDER } else { a + b }
}
