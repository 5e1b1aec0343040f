//! Syndromes and transposition for x86-64.
//!
//! Syndrome k of every column is found by Horner's rule: multiply by α^k, add the next row. Several
//! roots are taken in each pass over the rows, to hide the latency of the multiplication.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::TILE;
use crate::gf;
use crate::rs::MAX_PARITY;

/// Multiplication by α^k as a matrix over bits. GFNI's own product is for another polynomial.
static BIT_MATRICES: [u64; MAX_PARITY] = {
    let mut matrices = [0; MAX_PARITY];
    let mut i = 0;
    while i < MAX_PARITY * 64 {
        let (k, output, input) = (i / 64, i / 8 % 8, i % 8);
        matrices[k] |=
            ((gf::scale(1 << input, k) >> output & 1) as u64) << (8 * (7 - output) + input);
        i += 1;
    }
    matrices
};

/// α^k times each low nibble, and times each high nibble.
static NIBBLE_PRODUCTS: [[[u8; 16]; 2]; MAX_PARITY] = {
    let mut products = [[[0; 16]; 2]; MAX_PARITY];
    let mut i = 0;
    while i < MAX_PARITY * 32 {
        let (k, half, nibble) = (i / 32, i / 16 % 2, i % 16);
        products[k][half][nibble] = gf::scale((nibble << (4 * half)) as u8, k);
        i += 1;
    }
    products
};

#[target_feature(enable = "avx512f,avx512bw,gfni")]
pub(super) fn syndromes_gfni(symbols: &[u8], stride: usize, parity: usize, out: &mut [u8]) {
    const ROOTS: usize = 8;
    for column in (0..stride).step_by(64) {
        for first in (0..parity).step_by(ROOTS) {
            let matrices: [_; ROOTS] =
                from_fn(|k| _mm512_set1_epi64(BIT_MATRICES[first + k] as i64));
            let mut sums = [_mm512_setzero_si512(); ROOTS];
            for row in symbols.chunks_exact(stride) {
                // SAFETY: the slice is 64 bytes long, and the load needs no alignment.
                let row = unsafe { _mm512_loadu_si512(row[column..][..64].as_ptr().cast()) };
                for (sum, matrix) in sums.iter_mut().zip(matrices) {
                    *sum = _mm512_xor_si512(_mm512_gf2p8affine_epi64_epi8::<0>(*sum, matrix), row);
                }
            }
            for (k, sum) in (first..).zip(sums) {
                // SAFETY: the slice is 64 bytes long, and the store needs no alignment.
                unsafe {
                    _mm512_storeu_si512(out[k * stride + column..][..64].as_mut_ptr().cast(), sum)
                };
            }
        }
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn syndromes_avx2(symbols: &[u8], stride: usize, parity: usize, out: &mut [u8]) {
    const ROOTS: usize = 4;
    let nibble = _mm256_set1_epi8(0x0F);
    for first in (0..parity).step_by(ROOTS) {
        let products: [[_; 2]; ROOTS] = from_fn(|k| {
            from_fn(|half| _mm256_broadcastsi128_si256(load(&NIBBLE_PRODUCTS[first + k][half])))
        });
        for column in (0..stride).step_by(32) {
            let mut sums = [_mm256_setzero_si256(); ROOTS];
            for row in symbols.chunks_exact(stride) {
                // SAFETY: the slice is 32 bytes long, and the load needs no alignment.
                let row = unsafe { _mm256_loadu_si256(row[column..][..32].as_ptr().cast()) };
                for (sum, [low, high]) in sums.iter_mut().zip(products) {
                    let low = _mm256_shuffle_epi8(low, _mm256_and_si256(*sum, nibble));
                    let high = _mm256_shuffle_epi8(
                        high,
                        _mm256_and_si256(_mm256_srli_epi16::<4>(*sum), nibble),
                    );
                    *sum = _mm256_xor_si256(_mm256_xor_si256(low, row), high);
                }
            }
            for (k, sum) in (first..).zip(sums) {
                // SAFETY: the slice is 32 bytes long, and the store needs no alignment.
                unsafe {
                    _mm256_storeu_si256(out[k * stride + column..][..32].as_mut_ptr().cast(), sum)
                };
            }
        }
    }
}

/// Four perfect shuffles of the rows swap the four bits of the row index with those of the column.
#[target_feature(enable = "sse2")]
pub(super) fn transpose_tile(from: &[u8], from_stride: usize, to: &mut [u8], to_stride: usize) {
    let mut rows = [_mm_setzero_si128(); TILE];
    for (index, row) in rows.iter_mut().enumerate() {
        *row = load(&from[index * from_stride..]);
    }
    for _ in 0..4 {
        let before = rows;
        for k in 0..TILE / 2 {
            rows[2 * k] = _mm_unpacklo_epi8(before[k], before[k + TILE / 2]);
            rows[2 * k + 1] = _mm_unpackhi_epi8(before[k], before[k + TILE / 2]);
        }
    }
    for (index, &row) in rows.iter().enumerate() {
        // SAFETY: the slice is 16 bytes long, and the store needs no alignment.
        unsafe { _mm_storeu_si128(to[index * to_stride..][..16].as_mut_ptr().cast(), row) };
    }
}

#[inline(always)]
fn load(bytes: &[u8]) -> __m128i {
    // SAFETY: the slice is 16 bytes long, and the load needs no alignment.
    unsafe { _mm_loadu_si128(bytes[..16].as_ptr().cast()) }
}
