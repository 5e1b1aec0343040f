use discgauge_ecc::rs::Code;
use fastrand::Rng;
use proptest::prelude::*;

use crate::{distinct, random_bytes};

fn codes() -> impl Strategy<Value = Code> {
    let discs =
        [(6, 4), (28, 24), (32, 28), (62, 30), (182, 172), (208, 192), (248, 216), (255, 250)];
    prop::sample::select(discs.map(|(length, data)| Code::new(length, data)).to_vec())
}

/// A codeword made by the `reed-solomon` crate.
fn codeword(code: Code, rng: &mut Rng) -> Vec<u8> {
    reed_solomon::Encoder::new(code.parity())
        .encode(&random_bytes(rng, code.length() - code.parity()))
        .to_vec()
}

#[test]
fn impossible_erasures_are_refused() {
    let code = Code::new(32, 28);
    for erasures in [&[0, 1, 2, 3, 4][..], &[32], &[7, 7]] {
        let mut word = [0; 32];
        word[7] = 1;
        assert_eq!(code.correct(&mut word, erasures), None, "{erasures:?}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn parity_is_that_of_an_independent_encoder(code in codes(), seed: u64) {
        let expected = codeword(code, &mut Rng::with_seed(seed));
        let mut word = expected.clone();
        word[code.length() - code.parity()..].fill(0xAA);
        code.encode(&mut word);
        prop_assert_eq!(word, expected);
    }

    #[test]
    fn errors_and_erasures_come_back_up_to_capacity(code in codes(), seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let sent = codeword(code, &mut rng);
        let erased = rng.usize(..=code.parity());
        let errors = rng.usize(..=(code.parity() - erased) / 2);
        let places = distinct(&mut rng, code.length(), erased + errors);
        let mut word = sent.clone();
        for (k, &at) in places.iter().enumerate() {
            // An erased byte may be right.
            word[at] ^= if k < erased && rng.bool() { 0 } else { rng.u8(1..) };
        }
        let wrong: Vec<_> = (0..word.len()).filter(|&j| word[j] != sent[j]).map(|j| (j as u8, word[j] ^ sent[j])).collect();
        let erasures: Vec<u8> = places[..erased].iter().map(|&at| at as u8).collect();
        let fixes = code.correct(&mut word, &erasures).unwrap();
        prop_assert_eq!(fixes.iter().map(|fix| (fix.position, fix.xor)).collect::<Vec<_>>(), wrong);
        prop_assert_eq!(word, sent);
    }

    #[test]
    fn beyond_capacity_a_word_is_left_alone_or_becomes_a_near_codeword(code in codes(), seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let mut word = codeword(code, &mut rng);
        let errors = rng.usize(code.parity() / 2 + 1..=code.parity() + 1);
        distinct(&mut rng, code.length(), errors).into_iter().for_each(|at| word[at] ^= rng.u8(1..));
        let received = word.clone();
        match code.correct(&mut word, &[]) {
            None => prop_assert_eq!(word, received),
            Some(fixes) => {
                prop_assert!(fixes.len() <= code.parity() / 2);
                prop_assert!(!reed_solomon::Decoder::new(code.parity()).is_corrupted(&word));
            }
        }
    }
}
