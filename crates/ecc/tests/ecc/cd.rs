use discgauge_ecc::cd::{Circ, Counts, Demodulator, Encoder, Frame, Modulator, SyncCounts, Word};
use fastrand::Rng;
use proptest::prelude::*;

use crate::{distinct, random_bytes};

pub fn demodulate<'a>(chunks: impl IntoIterator<Item = &'a [u8]>) -> (Vec<Frame>, SyncCounts) {
    let (mut demodulator, mut frames) = (Demodulator::new(), Vec::new());
    chunks.into_iter().for_each(|runs| demodulator.push(runs, |frame| frames.push(*frame)));
    let sync = demodulator.finish(|frame| frames.push(*frame));
    (frames, sync)
}

pub fn frames_of(bytes: &[u8]) -> Vec<Frame> {
    bytes.as_chunks().0.iter().map(|&bytes| Frame::from(bytes)).collect()
}

pub fn decode(frames: &[Frame]) -> (Vec<Word>, Counts) {
    let mut circ = Circ::new();
    let mut words: Vec<Word> = frames.iter().filter_map(|frame| circ.push(frame)).collect();
    words.extend(circ.finish());
    let mut counts = Counts::default();
    words.iter().for_each(|word| counts.add(word));
    (words, counts)
}

fn recording(rng: &mut Rng, frames: usize) -> Vec<Frame> {
    let mut encoder = Encoder::new();
    random_bytes(rng, frames * 24)
        .as_chunks()
        .0
        .iter()
        .map(|data| encoder.push(data).into())
        .collect()
}

fn modulate(frames: &[Frame]) -> Vec<u8> {
    let (mut modulator, mut runs) = (Modulator::new(), Vec::new());
    frames.iter().for_each(|frame| modulator.push(&frame.bytes, &mut runs));
    modulator.finish(&mut runs);
    runs
}

/// The index of the first run that starts at or after a channel bit.
fn run_at(runs: &[u8], bit: usize) -> usize {
    runs.iter()
        .scan(0, |at, &run| Some(std::mem::replace(at, *at + usize::from(run))))
        .take_while(|&at| at < bit)
        .count()
}

/// Replaces the signal from one bit to another with runs that last `drift` bits longer.
fn drop_out(
    runs: &mut Vec<u8>,
    bits: std::ops::Range<usize>,
    drift: isize,
    mut next_run: impl FnMut() -> u8,
) {
    let range = run_at(runs, bits.start)..run_at(runs, bits.end);
    let mut left = runs[range.clone()]
        .iter()
        .map(|&run| usize::from(run))
        .sum::<usize>()
        .strict_add_signed(drift);
    let filler = std::iter::from_fn(|| {
        let run = usize::from(next_run()).min(left);
        left -= run;
        (run > 0).then_some(run as u8)
    });
    runs.splice(range, filler.collect::<Vec<_>>());
}

fn damage_word(
    frames: &mut [Frame],
    word: usize,
    positions: impl IntoIterator<Item = usize>,
    rng: &mut Rng,
) {
    positions.into_iter().for_each(|j| frames[word - j % 2].bytes[j] ^= rng.u8(1..));
}

#[test]
fn a_modulated_signal_is_legal_and_comes_back() {
    let frames = recording(&mut Rng::with_seed(1), 3000);
    let runs = modulate(&frames);
    assert!(runs.iter().all(|run| (3..=11).contains(run)));
    assert_eq!(runs.iter().map(|&run| usize::from(run)).sum::<usize>(), 3000 * 588);
    let level = runs.iter().fold(0, |sum, &run| i64::from(run) - sum);
    assert!(level.abs() < 100, "DC content {level}");
    let (found, sync) = demodulate([&runs[..]]);
    assert_eq!(found, frames);
    assert_eq!((sync.missing_syncs, sync.false_syncs, sync.slips), (0, 0, 0));
    let (_, counts) = decode(&found);
    assert_eq!(
        (counts.words, counts.c1_errors(), counts.e12 + counts.e22 + counts.e32),
        (2999, 0, 0)
    );
}

#[test]
fn frames_survive_the_loss_of_their_syncs_even_at_the_start() {
    let frames = recording(&mut Rng::with_seed(2), 200);
    let mut runs = modulate(&frames);
    for frame in [0, 1, 50, 51, 52, 199] {
        let sync = run_at(&runs, frame * 588);
        runs[sync..sync + 2].copy_from_slice(&[10, 12]);
    }
    let (found, sync) = demodulate([&runs[..]]);
    assert_eq!((found, sync.missing_syncs), (frames, 6));
}

#[test]
fn a_dropout_costs_its_own_frames_and_no_time() {
    let mut rng = Rng::with_seed(3);
    let frames = recording(&mut rng, 600);
    for (drift, lengths) in [(0, 255..=255), (-200, 3..=11), (200, 1..=40), (5, 11..=11)] {
        let mut runs = modulate(&frames);
        drop_out(&mut runs, 200 * 588..300 * 588, drift, || rng.u8(lengths.clone()));
        let (found, _) = demodulate([&runs[..]]);
        assert!(found[..200] == frames[..200] && found[301..] == frames[301..], "{lengths:?}");
        let (words, counts) = decode(&found);
        assert!(words[199..299].iter().all(|word| word.wrong_bytes >= 3 && !word.exact));
        assert!(
            (101..=102).contains(&counts.c1_errors()) && counts.uncorrectable > 100,
            "{counts:?}"
        );
    }
}

#[test]
fn silence_before_and_after_the_signal_counts_as_wrong() {
    let silence = [196; 3 * 100];
    let runs =
        [&silence[..], &modulate(&recording(&mut Rng::with_seed(4), 300)), &silence].concat();
    let (_, counts) = decode(&demodulate([&runs[..]]).0);
    assert_eq!((counts.words, counts.e31), (499, 200));
}

#[test]
fn an_illegal_word_is_an_error_even_if_its_byte_is_right() {
    let mut frames = recording(&mut Rng::with_seed(5), 300);
    frames[150].illegal = 1 << 7;
    let (words, counts) = decode(&frames);
    assert_eq!(
        (counts.e11, words[150].index, words[150].wrong, words[150].xor),
        (1, 151, 1 << 7, [0; 32])
    );
}

#[test]
fn noise_and_constant_bytes_are_not_a_cd() {
    let mut rng = Rng::with_seed(6);
    let legal_runs: Vec<u8> = (0..300_000).map(|_| rng.u8(3..=11)).collect();
    for runs in
        [legal_runs, random_bytes(&mut rng, 20_000), vec![0; 50_000], vec![11; 50_000], vec![]]
    {
        assert!(!decode(&demodulate([&runs[..]]).0).1.looks_like_cd());
    }
    let constant = (0..=255).map(|byte| vec![byte; 32 * 120]);
    for bytes in constant.chain([random_bytes(&mut rng, 32 * 5000)]) {
        let (_, counts) = decode(&frames_of(&bytes));
        assert!(!counts.looks_like_cd() && counts.c1_errors() == counts.words, "{}", bytes[0]);
    }
}

#[test]
fn c2_repairs_16_lost_words_in_a_row_but_not_17() {
    let mut rng = Rng::with_seed(7);
    for (lost, repairable) in [(16, true), (17, false)] {
        let mut frames = recording(&mut rng, 500);
        (200..200 + lost).for_each(|word| damage_word(&mut frames, word, 0..32, &mut rng));
        let (words, counts) = decode(&frames);
        assert_eq!((counts.e31, counts.uncorrectable == 0), (lost as u64, repairable));
        assert_eq!(words.iter().all(|word| word.exact), repairable);
    }
}

#[test]
fn c2_exposes_a_word_that_c1_miscorrects() {
    let mut difference = [0; 32];
    difference[5] = 1;
    discgauge_ecc::rs::Code::new(32, 28).encode(&mut difference);
    let mut frames = recording(&mut Rng::with_seed(8), 500);
    // Three bytes of a codeword of weight five: C1 will add the other two.
    [28, 29, 30].into_iter().for_each(|j| frames[250 - j % 2].bytes[j] ^= difference[j]);
    let (words, counts) = decode(&frames);
    assert_eq!((words[249].wrong, words[249].exact), (0b111 << 28, true));
    assert_eq!((counts.e21, counts.e31, counts.e12), (0, 1, 0));
}

proptest! {
    #![proptest_config(crate::seeded(60))]

    #[test]
    fn any_chunking_gives_the_same_frames(seed: u64, chunk in 1..3000usize) {
        let mut rng = Rng::with_seed(seed);
        let mut runs = modulate(&recording(&mut rng, 150));
        for _ in 0..rng.usize(..6) {
            let (start, drift) = (rng.usize(..120 * 588), rng.isize(-290..290));
            drop_out(&mut runs, start..start + rng.usize(400..5000), drift, || rng.u8(9..=12));
        }
        (0..20).for_each(|_| *runs.get_mut(rng.usize(..15_000)).unwrap_or(&mut 0) = rng.u8(..));
        prop_assert_eq!(demodulate(runs.chunks(chunk)), demodulate([&runs[..]]));
    }

    #[test]
    fn a_word_called_exact_is_repaired_byte_for_byte(seed: u64, damaged in 1..200usize) {
        let mut rng = Rng::with_seed(seed);
        let sent = recording(&mut rng, 700);
        let mut frames = sent.clone();
        for word in distinct(&mut rng, 400, damaged) {
            let count = rng.usize(1..=4);
            damage_word(&mut frames, 150 + word, distinct(&mut rng, 32, count), &mut rng);
        }
        let (words, counts) = decode(&frames);
        prop_assert_eq!(counts.c1_errors(), damaged as u64);
        prop_assert!(damaged > 10 || words.iter().all(|word| word.exact));
        for word in words.iter().filter(|word| word.exact) {
            let byte = |frames: &[Frame], j| frames[word.frame_of(j) as usize].bytes[j];
            prop_assert_eq!(word.xor, std::array::from_fn(|j| byte(&frames, j) ^ byte(&sent, j)));
        }
    }
}
