use discgauge_ecc::dvd::{
    BLOCK_BYTES, CacheState, Decoded, Decoder, Encoder, Layout, Qualification,
};
use discgauge_ecc::map::{DvdMap, plain};
use discgauge_ecc::rs::Code;
use discgauge_ecc::{Backend, Outcome};
use fastrand::Rng;
use proptest::prelude::*;

use crate::map::map_of;
use crate::{difference, distinct, random_bytes, spoilt};

const CACHES: [Layout; 3] = [Layout::Cache2384, Layout::Cache2816, Layout::Cache2236];

fn block(psn: u32, rng: &mut Rng) -> Vec<u8> {
    Encoder::new().encode(psn, &random_bytes(rng, 32_768).try_into().unwrap())
}

/// The result, once every back end has agreed on it.
fn decode(layout: Layout, capture: &[u8]) -> Decoded {
    let results: Vec<_> =
        Backend::available().map(|backend| Decoder::new(backend, layout).decode(capture)).collect();
    assert!(results.iter().all(|result| *result == results[0]));
    results[0].clone()
}

/// Decodes, and checks that what is said is true: the very map, or bounds and no clean map.
fn outcome(sent: &[u8], read: &[u8]) -> Outcome {
    let (decoded, map) = (decode(Layout::Recorded, read), difference(sent, read));
    let (found, truth) = (decoded.counts, plain::count_dvd(&map));
    if decoded.outcome == Outcome::Exact {
        assert!(decoded.map == map && found == truth);
    } else {
        assert!(decoded.map == [0xFF; _] && found.wrong_bytes <= truth.wrong_bytes);
        assert!(found.pi_errors <= truth.pi_errors && found.pi_failures <= truth.pi_failures);
    }
    decoded.outcome
}

fn cached(layout: Layout, block: &[u8]) -> Vec<u8> {
    let frame = |frame: &[u8]| {
        let columns = if layout.has_pi() { 182 } else { 172 };
        let mut bytes: Vec<u8> =
            frame.chunks(182).flat_map(|row| &row[..columns]).copied().collect();
        bytes.resize(layout.block_bytes() / 16, 0xEE);
        bytes
    };
    block.chunks(2366).flat_map(frame).collect()
}

#[test]
fn the_block_of_zero_data_matches_its_computed_vector() {
    let block = Encoder::new().encode(0x03_0000, &[0; _]);
    assert_eq!(hex::encode_upper(&block[..20]), "0003000011120000000000000100220404889802");
    assert_eq!(hex::encode_upper(&block[11 * 182 + 168..][..4]), "02AEBAF1");
    assert_eq!(hex::encode_upper(&block[172..182]), "2BC1B6353EAEBA8BE811");
    let po: Vec<u8> = (0..16).map(|k| block[(13 * k + 12) * 182]).collect();
    assert_eq!(hex::encode_upper(po), "6D28659E19F760A9AC2B15CC202F478F");
    assert_eq!(crc32fast::hash(&block), 0xE3A5_90B7);
    let decoded = decode(Layout::Recorded, &block);
    assert_eq!(
        (decoded.outcome, decoded.psn, decoded.counts.wrong_bytes),
        (Outcome::Exact, Some(0x03_0000), 0)
    );
}

#[test]
fn sixteen_lost_rows_are_repaired_and_seventeen_are_not() {
    let mut rng = Rng::with_seed(1);
    // Enough blocks for PI to miscorrect some of the lost rows.
    for k in 0..150 {
        let sent = block(0x8203_1000 + 16 * k, &mut rng);
        let lost = if k < 145 { 16 } else { 17 };
        let rows = distinct(&mut rng, 208, lost);
        let read =
            spoilt(&sent, rows.into_iter().flat_map(|row| row * 182..(row + 1) * 182), &mut rng);
        let decoded = Decoder::new(Backend::best(), Layout::Recorded).decode(&read);
        assert_eq!(
            decoded.outcome,
            if lost == 16 { Outcome::Exact } else { Outcome::Uncorrectable }
        );
        assert_eq!(decoded.counts.pi_errors as usize, lost);
    }
}

#[test]
fn iterating_repairs_more_than_one_pass_could() {
    let mut rng = Rng::with_seed(2);
    let sent = block(0x03_0000, &mut rng);
    let read = spoilt(&sent, distinct(&mut rng, BLOCK_BYTES, 1500), &mut rng);
    assert!(plain::count_dvd(&difference(&sent, &read)).pi_failures > 100);
    assert_eq!(outcome(&sent, &read), Outcome::Exact);
    let columns = spoilt(&sent, (0..BLOCK_BYTES).filter(|i| i % 182 < 10), &mut rng);
    assert_eq!(outcome(&sent, &columns), Outcome::Exact);
}

#[test]
fn zeros_are_never_clean() {
    let mut rng = Rng::with_seed(3);
    assert_eq!(decode(Layout::Recorded, &[0; BLOCK_BYTES]).outcome, Outcome::Unconfirmed);
    let sent = block(0x03_0000, &mut rng);
    for (rows, expected) in
        [(16, Outcome::Exact), (17, Outcome::Unconfirmed), (203, Outcome::Unconfirmed)]
    {
        let mut read = sent.clone();
        read[..rows * 182].fill(0);
        assert_eq!(outcome(&sent, &read), expected, "{rows} rows");
    }
}

#[test]
fn noise_is_foreign() {
    let mut rng = Rng::with_seed(4);
    for layout in CACHES.into_iter().chain([Layout::Recorded]) {
        assert_eq!(
            decode(layout, &random_bytes(&mut rng, layout.block_bytes())).outcome,
            Outcome::Foreign
        );
    }
}

#[test]
fn the_edc_exposes_damage_that_is_itself_a_codeword() {
    let (mut row, mut column) = ([0; 182], [0; 208]);
    (row[50], column[0]) = (1, 1);
    Code::new(208, 192).encode(&mut column);
    let sent = block(0x03_0000, &mut Rng::with_seed(5));
    let mut read = sent.clone();
    for (place, &value) in
        [0].into_iter().chain((0..16).map(|k| 13 * k + 12)).zip(column.iter().filter(|&&v| v != 0))
    {
        row[50] = value;
        Code::new(182, 172).encode(&mut row);
        read[place * 182..].iter_mut().zip(row).for_each(|(byte, xor)| *byte ^= xor);
    }
    assert_eq!(outcome(&sent, &read), Outcome::Unconfirmed);
}

#[test]
fn caches_give_the_errors_of_the_columns_they_hold() {
    let mut rng = Rng::with_seed(6);
    let sent = block(0x04_5670, &mut rng);
    // Bytes 2 and 2369 are in IDs.
    let places = [2, 175, 2369, 5000, 12 * 182 + 7, BLOCK_BYTES - 1];
    let read = spoilt(&sent, places, &mut rng);
    for layout in CACHES {
        let decoded = decode(layout, &cached(layout, &read));
        let seen: DvdMap =
            map_of(places.into_iter().filter(|at| layout.has_pi() || at % 182 < 172));
        assert_eq!((decoded.outcome, decoded.psn), (Outcome::Exact, Some(0x04_5670)), "{layout:?}");
        assert!(decoded.map == seen, "{layout:?}");
    }
}

#[test]
fn stale_and_zeroed_frames_are_rejected() {
    let mut rng = Rng::with_seed(7);
    let (sent, older) = (block(0x03_0100, &mut rng), block(0x03_0000, &mut rng));
    for (layout, replacement) in
        CACHES.into_iter().flat_map(|l| [(l, &older[..]), (l, &[0; BLOCK_BYTES])])
    {
        for frames in [0..2366, 15 * 2366..BLOCK_BYTES] {
            let mut read = sent.clone();
            read[frames.clone()].copy_from_slice(&replacement[frames]);
            assert_eq!(
                decode(layout, &cached(layout, &read)).outcome,
                Outcome::Stale,
                "{layout:?}"
            );
        }
    }
}

#[test]
fn only_a_cache_that_shows_the_drives_errors_qualifies() {
    let state = |blocks, drive_count, columns: std::ops::Range<usize>, rows| {
        let (mut rng, mut test) = (Rng::with_seed(8), Qualification::default());
        for _ in 0..blocks {
            test.add(
                [&map_of((0..rows).map(|row| row * 182 + rng.usize(columns.clone())))],
                drive_count,
            );
        }
        test.state()
    };
    assert_eq!(state(300, 10, 0..182, 9), CacheState::Uncorrected);
    assert_eq!(state(299, 10, 0..182, 10), CacheState::TooFewBlocks);
    assert_eq!(state(300, 0, 0..182, 0), CacheState::TooFewBlocks);
    assert_eq!(state(300, 10, 0..182, 0), CacheState::Corrected);
    assert_eq!(state(300, 10, 172..182, 1), CacheState::DataCorrected);
    assert_eq!(state(300, 10, 0..182, 8), CacheState::Inconsistent);
    assert_eq!(state(300, 10, 0..182, 13), CacheState::Inconsistent);
    assert_eq!(state(300, 10, 90..182, 10), CacheState::Inconsistent);
}

proptest! {
    #![proptest_config(crate::seeded(30))]

    #[test]
    fn no_wrong_map_is_called_exact(seed: u64, errors in 0..3000usize, burst in 0..4000usize) {
        let mut rng = Rng::with_seed(seed);
        let sent = block(rng.u32(..), &mut rng);
        let start = rng.usize(..BLOCK_BYTES - burst);
        let read = spoilt(&sent, distinct(&mut rng, BLOCK_BYTES, errors).into_iter().chain(start..start + burst), &mut rng);
        let exact = outcome(&sent, &read) == Outcome::Exact;
        prop_assert!(exact || errors > 300 || burst > 14 * 182);
    }
}
