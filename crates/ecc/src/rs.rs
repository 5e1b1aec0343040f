//! Reed-Solomon codes over GF(256), as CD, DVD and BD use them.
//!
//! The generator's roots are α⁰ … α^(p−1) for p parity bytes, and a word's first byte is its
//! highest power.

use std::ops::Deref;

use crate::gf::{self, ORDER};

/// The most parity bytes that a [`Code`] can have.
pub const MAX_PARITY: usize = 32;

/// Coefficients, lowest power first.
type Polynomial = [u8; MAX_PARITY + 1];

/// Row k holds k times each power of α, reduced.
static MULTIPLES: [[u8; ORDER]; MAX_PARITY + 1] = {
    let mut multiples = [[0; ORDER]; MAX_PARITY + 1];
    let mut i = 0;
    while i < multiples.len() * ORDER {
        let (k, power) = (i / ORDER, i % ORDER);
        multiples[k][power] = (k * power % ORDER) as u8;
        i += 1;
    }
    multiples
};

/// A shortened Reed-Solomon code.
///
/// ```
/// use discgauge_ecc::rs::Code;
///
/// let code = Code::new(9, 5);
/// let mut word = *b"hello....";
/// code.encode(&mut word);
/// word[1] = b'a';
/// let fixes = code.correct(&mut word, &[]).unwrap();
/// assert_eq!((&word[..5], fixes[0].position), (&b"hello"[..], 1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code {
    length: usize,
    parity: usize,
}

/// One wrong byte of a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fix {
    /// Its index in the word.
    pub position: u8,
    /// What to XOR into it; never 0.
    pub xor: u8,
}

/// The wrong bytes of a word, in order of position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fixes {
    fixes: [Fix; MAX_PARITY],
    count: usize,
}

impl Fixes {
    fn push(&mut self, position: usize, xor: u8) {
        self.fixes[self.count] = Fix { position: position as u8, xor };
        self.count += 1;
    }

    pub(crate) fn apply(&self, word: &mut [u8]) {
        for fix in self.iter() {
            word[usize::from(fix.position)] ^= fix.xor;
        }
    }
}

impl Deref for Fixes {
    type Target = [Fix];

    fn deref(&self) -> &[Fix] {
        &self.fixes[..self.count]
    }
}

impl Code {
    /// RS(`length`, `data`).
    ///
    /// # Panics
    /// If `length` exceeds 255, or the parity is not 2 to [`MAX_PARITY`] bytes.
    pub const fn new(length: usize, data: usize) -> Self {
        assert!(length <= ORDER && data + 2 <= length && length - data <= MAX_PARITY);
        Self { length, parity: length - data }
    }

    /// Bytes in a word.
    pub const fn length(self) -> usize {
        self.length
    }

    /// Parity bytes in a word. A word can be corrected if 2 · errors + erasures is at most this.
    pub const fn parity(self) -> usize {
        self.parity
    }

    /// Overwrites the end of `word` with the parity of what precedes it.
    ///
    /// # Panics
    /// If `word` is not of the code's length.
    pub fn encode(self, word: &mut [u8]) {
        let parity: [u8; MAX_PARITY] =
            std::array::from_fn(|k| (self.length - self.parity + k) as u8);
        self.correct(word, &parity[..self.parity])
            .expect("as many erasures as parity bytes always resolve");
    }

    /// Corrects `word`, given the distinct positions of any bytes known to be doubtful.
    ///
    /// Returns `None`, and leaves the word alone, if no codeword is within reach. A word damaged
    /// beyond the code's capacity may instead be taken for another codeword.
    ///
    /// # Panics
    /// If `word` is not of the code's length.
    pub fn correct(self, word: &mut [u8], erasures: &[u8]) -> Option<Fixes> {
        assert_eq!(word.len(), self.length, "the word's length is not the code's");
        let mut syndromes = [0; MAX_PARITY];
        for &byte in word.iter() {
            for (k, syndrome) in syndromes[..self.parity].iter_mut().enumerate() {
                *syndrome = gf::scale(*syndrome, k) ^ byte;
            }
        }
        self.locate(&syndromes, erasures).inspect(|fixes| fixes.apply(word))
    }

    /// The power of α that belongs to a position, and the reverse.
    pub(crate) const fn power(self, position: usize) -> usize {
        self.length - 1 - position
    }

    /// Finds the wrong bytes of a word from its syndromes.
    pub(crate) fn locate(self, syndromes: &[u8], erasures: &[u8]) -> Option<Fixes> {
        let syndromes = &syndromes[..self.parity];
        if erasures.len() > self.parity || erasures.iter().any(|&at| usize::from(at) >= self.length)
        {
            return None;
        }
        if syndromes.iter().all(|&s| s == 0) {
            return Some(Fixes::default());
        }
        if erasures.is_empty()
            && let Some(fixes) = self.lone_error(syndromes)
        {
            return Some(fixes);
        }
        let (locator, degree) = self.berlekamp_massey(syndromes, erasures);
        if 2 * degree > self.parity + erasures.len() {
            return None;
        }
        self.solve(&locator[..=degree], syndromes)
    }

    /// The usual case: one error makes the syndromes a geometric series.
    fn lone_error(self, syndromes: &[u8]) -> Option<Fixes> {
        if syndromes[0] == 0 {
            return None;
        }
        let power = gf::log(gf::div(syndromes[1], syndromes[0]));
        if power >= self.length || syndromes.windows(2).any(|s| gf::scale(s[0], power) != s[1]) {
            return None;
        }
        let mut fixes = Fixes::default();
        fixes.push(self.power(power), syndromes[0]);
        Some(fixes)
    }

    /// The locator of errors and erasures together, and its degree.
    fn berlekamp_massey(self, syndromes: &[u8], erasures: &[u8]) -> (Polynomial, usize) {
        let mut locator: Polynomial = [0; _];
        locator[0] = 1;
        for (done, &position) in erasures.iter().enumerate() {
            for k in (0..=done).rev() {
                locator[k + 1] ^= gf::scale(locator[k], self.power(position.into()));
            }
        }
        let mut degree = erasures.len();
        // The locator before its last lengthening, with its degree, discrepancy and age in steps.
        let (mut old, mut old_degree, mut old_discrepancy, mut age) = (locator, degree, 1, 1);
        for step in erasures.len()..self.parity {
            let discrepancy = convolve(&locator[..=degree], &syndromes[..=step]);
            if discrepancy != 0 {
                let before = locator;
                let factor = gf::log(gf::div(discrepancy, old_discrepancy));
                for (term, &c) in locator[age..].iter_mut().zip(&old[..=old_degree]) {
                    *term ^= gf::scale(c, factor);
                }
                if 2 * degree <= step + erasures.len() {
                    (old, old_degree, old_discrepancy, age) = (before, degree, discrepancy, 0);
                    degree = step + 1 + erasures.len() - degree;
                }
            }
            age += 1;
        }
        (locator, degree)
    }

    /// Chien's search for the locator's roots, and Forney's formula for the values there.
    fn solve(self, locator: &[u8], syndromes: &[u8]) -> Option<Fixes> {
        let degree = locator.len() - 1;
        let mut evaluator: Polynomial = [0; _];
        for k in 0..degree {
            evaluator[k] = convolve(locator, &syndromes[..=k]);
        }
        // Read backwards, the locator has its roots at α^power instead of the inverse.
        let mut values = [locator[degree]; ORDER];
        let values = &mut values[..self.length];
        for (&coefficient, powers) in locator.iter().rev().zip(&MULTIPLES).skip(1) {
            let products = gf::multiples_of(coefficient);
            values
                .iter_mut()
                .zip(powers)
                .for_each(|(value, &power)| *value ^= products[usize::from(power)]);
        }
        let (mut fixes, mut roots) = (Fixes::default(), 0);
        for (power, _) in values.iter().enumerate().rev().filter(|(_, value)| **value == 0) {
            let position = self.power(power);
            let inverse = ORDER - power;
            let odd_terms = locator[1..].iter().step_by(2).rev();
            let slope = gf::evaluate(odd_terms, 2 * inverse % ORDER);
            if slope == 0 {
                return None;
            }
            let value = gf::evaluate(evaluator[..degree].iter().rev(), inverse);
            if value != 0 {
                fixes.push(position, gf::scale(gf::div(value, slope), power));
            }
            roots += 1;
            if roots == degree {
                return Some(fixes);
            }
        }
        None
    }
}

/// The coefficient of the product of two polynomials at the degree of the second.
fn convolve(a: &[u8], b: &[u8]) -> u8 {
    a.iter().zip(b.iter().rev()).fold(0, |sum, (&a, &b)| sum ^ gf::mul(a, b))
}
