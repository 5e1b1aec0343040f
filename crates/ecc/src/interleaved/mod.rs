//! Many codewords side by side, one to a column, so that SIMD lanes can take a codeword each.

mod divider;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

pub(crate) use divider::Divider;

use crate::backend::{Backend, Isa};
use crate::gf;
use crate::rs::{Code, Fixes, MAX_PARITY};

/// Rows are padded to a multiple of the widest vector.
const LANES: usize = 64;
/// Matrices are transposed in squares of this size.
const TILE: usize = 16;

/// A matrix whose columns are words of one code, with their syndromes.
#[derive(Clone, Debug)]
pub(crate) struct Interleaved {
    backend: Backend,
    code: Code,
    divider: Divider,
    columns: usize,
    stride: usize,
    symbols: Vec<u8>,
    /// Row k holds syndrome k of every column.
    syndromes: Vec<u8>,
    /// Per column, zero if all its syndromes are.
    unsound: Vec<u8>,
}

impl Interleaved {
    pub(crate) fn new(backend: Backend, code: Code, columns: usize) -> Self {
        let stride = columns.next_multiple_of(LANES);
        Self {
            backend,
            code,
            divider: Divider::new(code),
            columns,
            stride,
            symbols: vec![0; code.length().next_multiple_of(TILE) * stride],
            syndromes: vec![0; MAX_PARITY * stride],
            unsound: vec![0; stride],
        }
    }

    /// The byte at `position` of every word.
    pub(crate) fn row(&self, position: usize) -> &[u8] {
        &self.symbols[position * self.stride..][..self.columns]
    }

    /// After writing rows, call [`Self::compute_syndromes`].
    pub(crate) fn row_mut(&mut self, position: usize) -> &mut [u8] {
        &mut self.symbols[position * self.stride..][..self.columns]
    }

    /// Makes the rows of `other` the words of this matrix.
    pub(crate) fn load_rows_of(&mut self, other: &Self) {
        other.transpose(&mut self.symbols, self.stride);
    }

    /// Writes each word to a row of `out`, which has room for whole tiles.
    #[cfg_attr(target_arch = "x86_64", allow(unsafe_code))]
    pub(crate) fn transpose(&self, out: &mut [u8], out_stride: usize) {
        for row in (0..self.code.length()).step_by(TILE) {
            for column in (0..self.columns).step_by(TILE) {
                let (from, to) = (
                    &self.symbols[row * self.stride + column..],
                    &mut out[column * out_stride + row..],
                );
                match self.backend.isa() {
                    // SAFETY: every x86-64 processor has SSE2.
                    #[cfg(target_arch = "x86_64")]
                    Isa::Avx512 | Isa::Avx2 => unsafe {
                        x86::transpose_tile(from, self.stride, to, out_stride)
                    },
                    Isa::Portable => transpose_tile(from, self.stride, to, out_stride),
                }
            }
        }
    }

    #[cfg_attr(target_arch = "x86_64", allow(unsafe_code))]
    pub(crate) fn compute_syndromes(&mut self) {
        let (stride, parity) = (self.stride, self.code.parity());
        let (symbols, syndromes) =
            (&self.symbols[..self.code.length() * stride], &mut self.syndromes[..]);
        match self.backend.isa() {
            // SAFETY: a `Backend` names only an instruction set that the processor has.
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => unsafe { x86::syndromes_gfni(symbols, stride, parity, syndromes) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => unsafe { x86::syndromes_avx2(symbols, stride, parity, syndromes) },
            Isa::Portable => self.divider.syndromes(symbols, stride, self.columns, syndromes),
        }
        self.unsound.fill(0);
        for row in self.syndromes.chunks_exact(stride).take(parity) {
            self.unsound.iter_mut().zip(row).for_each(|(any, syndrome)| *any |= syndrome);
        }
    }

    pub(crate) fn is_codeword(&self, column: usize) -> bool {
        self.unsound[column] == 0
    }

    pub(crate) fn all_codewords(&self) -> bool {
        self.unsound[..self.columns].iter().all(|&any| any == 0)
    }

    /// Finds the wrong bytes of a word without changing it.
    pub(crate) fn locate(&self, column: usize, erasures: &[u8]) -> Option<Fixes> {
        let mut syndromes = [0; MAX_PARITY];
        for (syndrome, row) in
            syndromes[..self.code.parity()].iter_mut().zip(self.syndromes.chunks_exact(self.stride))
        {
            *syndrome = row[column];
        }
        self.code.locate(&syndromes, erasures)
    }

    /// Changes one byte, and the syndromes of its word with it.
    pub(crate) fn xor(&mut self, position: usize, column: usize, xor: u8) {
        self.symbols[position * self.stride + column] ^= xor;
        let (power, mut term_power, mut any) = (self.code.power(position), 0, 0);
        for row in self.syndromes.chunks_exact_mut(self.stride).take(self.code.parity()) {
            row[column] ^= gf::scale(xor, term_power);
            any |= row[column];
            term_power = gf::add_powers(term_power, power);
        }
        self.unsound[column] = any;
    }
}

fn transpose_tile(from: &[u8], from_stride: usize, to: &mut [u8], to_stride: usize) {
    let mut tile = [[0; TILE]; TILE];
    for (index, row) in tile.iter_mut().enumerate() {
        row.copy_from_slice(&from[index * from_stride..][..TILE]);
    }
    for column in 0..TILE {
        to[column * to_stride..][..TILE]
            .iter_mut()
            .zip(&tile)
            .for_each(|(byte, row)| *byte = row[column]);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 40,
            rng_seed: RngSeed::Fixed(396),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn every_back_end_agrees_with_the_definitions(
            parity in 2..=MAX_PARITY,
            length in 33..=255usize,
            columns in 1..200usize,
            seed: u64,
        ) {
            for backend in Backend::available() {
                let mut rng = fastrand::Rng::with_seed(seed);
                let mut matrix = Interleaved::new(backend, Code::new(length, length - parity), columns);
                (0..length).for_each(|position| rng.fill(matrix.row_mut(position)));
                matrix.compute_syndromes();
                matrix.xor(rng.usize(..length), rng.usize(..columns), rng.u8(..));
                let mut words = vec![0; columns.next_multiple_of(TILE) * 256];
                matrix.transpose(&mut words, 256);
                for column in 0..columns {
                    let word: Vec<u8> = (0..length).map(|position| matrix.row(position)[column]).collect();
                    prop_assert_eq!(&words[column * 256..][..length], &word[..]);
                    for k in 0..parity {
                        let found = matrix.syndromes[k * matrix.stride + column];
                        prop_assert_eq!(found, gf::evaluate(&word, k), "{}", backend);
                    }
                }
            }
        }
    }
}
