use discgauge_ecc::bd::{BLOCK_BYTES, CLUSTER_BYTES, Decoded, Decoder, Encoder, Layout};
use discgauge_ecc::map::plain;
use discgauge_ecc::rs::Code;
use discgauge_ecc::{Backend, Outcome};
use fastrand::Rng;
use proptest::prelude::*;

use crate::{difference, distinct, random_bytes, spoilt};

fn block(psn: u32, rng: &mut Rng) -> Vec<u8> {
    Encoder::new().encode(psn, &random_bytes(rng, 65_536).try_into().unwrap())
}

fn cluster(rng: &mut Rng) -> Vec<u8> {
    let (data, bis) = (random_bytes(rng, 65_536), random_bytes(rng, 720));
    Encoder::new().encode_cluster(0x10_0000, &data.try_into().unwrap(), &bis.try_into().unwrap())
}

fn index(codeword: usize, symbol: usize) -> usize {
    152 * (2 * symbol + codeword % 2)
        + (codeword as isize / 2 - 3 * symbol as isize).rem_euclid(152) as usize
}

fn is_bis(offset: usize) -> bool {
    [38, 77, 116].contains(&(offset % 155))
}

fn ldc_of(capture: &[u8]) -> Vec<u8> {
    (0..capture.len())
        .filter(|&at| capture.len() == BLOCK_BYTES || !is_bis(at))
        .map(|at| capture[at])
        .collect()
}

/// Decodes on every back end, and checks that what is said is true: the very map, or a bound and
/// no clean map.
fn decode(sent: &[u8], read: &[u8]) -> Decoded {
    let layout = if read.len() == CLUSTER_BYTES { Layout::Cluster } else { Layout::Ldc };
    let decoded = Decoder::new(Backend::best(), layout).decode(read);
    assert!(
        Backend::available()
            .skip(1)
            .all(|backend| Decoder::new(backend, layout).decode(read) == decoded)
    );
    let map = difference(&ldc_of(sent), &ldc_of(read));
    if decoded.outcome == Outcome::Exact {
        assert!(decoded.map == map && decoded.counts == plain::count_bd(&map));
    } else {
        assert!(
            decoded.map == [0xFF; _]
                && decoded.counts.wrong_bytes <= plain::count_bd(&map).wrong_bytes
        );
    }
    decoded
}

#[test]
fn the_block_of_zero_data_matches_its_computed_vector() {
    let places = [(1, 0), (0, 1), (100, 100), (303, 247)]
        .map(|(c, i)| (index(c, i) / 152, index(c, i) % 152));
    assert_eq!(places, [(1, 0), (2, 149), (200, 54), (495, 18)]);
    let block = Encoder::new().encode(0x10_0000, &[0; _]);
    let eight_from = |first: usize| {
        hex::encode_upper([0, 1, 2, 3, 4, 5, 6, 7].map(|i| block[index(0, first + i)]))
    };
    assert_eq!([eight_from(0), eight_from(216)], ["00888D0D2DA45E2C", "DF745F72F18624BF"]);
    assert_eq!(crc32fast::hash(&block), 0x9C68_DED9);
    assert_eq!(decode(&block, &block).outcome, Outcome::Exact);
}

#[test]
fn the_edc_gives_back_part_of_the_address() {
    let sent = block(0x135_8C20, &mut Rng::with_seed(1));
    assert_eq!(decode(&sent, &sent).partial_psn, Some(0x5_8C20));
}

#[test]
fn sixteen_errors_in_every_codeword_are_repaired_and_one_more_is_not() {
    let mut rng = Rng::with_seed(2);
    let sent = block(0x10_0000, &mut rng);
    let places: Vec<_> = (0..304)
        .flat_map(|c| distinct(&mut rng, 247, 16).into_iter().map(move |i| index(c, i)))
        .collect();
    let read = spoilt(&sent, places, &mut rng);
    let decoded = decode(&sent, &read);
    assert_eq!((decoded.outcome, decoded.codewords.codewords()[16]), (Outcome::Exact, 304));
    let decoded = decode(&sent, &spoilt(&read, [index(77, 247)], &mut rng));
    assert_eq!(
        (decoded.outcome, decoded.counts.wrong_bytes),
        (Outcome::Uncorrectable, 304 * 16 + 1)
    );
}

#[test]
fn the_edc_exposes_a_miscorrection() {
    let sent = block(0x10_0000, &mut Rng::with_seed(3));
    for codeword in [0, 150, 303] {
        let mut other = [0; 248];
        other[100] = 1;
        Code::new(248, 216).encode(&mut other);
        // 17 bytes of a codeword of weight 33: the decoder will add the other 16.
        let mut read = sent.clone();
        (216..233).for_each(|i| read[index(codeword, i)] ^= other[i]);
        assert_eq!(decode(&sent, &read).outcome, Outcome::Unconfirmed);
    }
}

#[test]
fn zeros_splices_and_noise_are_never_clean() {
    let mut rng = Rng::with_seed(4);
    let (sent, next) = (block(0x10_0000, &mut rng), block(0x10_0020, &mut rng));
    assert_eq!(decode(&sent, &[0; BLOCK_BYTES]).outcome, Outcome::Unconfirmed);
    assert_eq!(decode(&sent, &random_bytes(&mut rng, BLOCK_BYTES)).outcome, Outcome::Foreign);
    // 19 codewords hold exactly two sectors.
    for other in [&next[..], &[0; BLOCK_BYTES]] {
        let mut read = sent.clone();
        (19..38)
            .flat_map(|c| (0..248).map(move |i| index(c, i)))
            .for_each(|at| read[at] = other[at]);
        assert_eq!(decode(&sent, &read).outcome, Outcome::Unconfirmed);
    }
}

#[test]
fn the_bis_is_laid_out_by_the_formula_and_counted_apart() {
    let mut rng = Rng::with_seed(5);
    let sent = cluster(&mut rng);
    for c in 0..24usize {
        let word: Vec<u8> = (0..62usize)
            .map(|i| {
                let unit = (i as isize / 2 - c as isize / 3).rem_euclid(8) as usize + 8 * (i % 2);
                sent[155 * (31 * unit + i / 2) + [38, 77, 116][(c + i / 2) % 3]]
            })
            .collect();
        assert!(!reed_solomon::Decoder::new(32).is_corrupted(&word) && word != [0; 62]);
    }
    let decoded = decode(&sent, &spoilt(&sent, 155..310, &mut rng));
    assert_eq!((decoded.counts.longest_burst, decoded.bis.unwrap().wrong_bytes), (152, 3));
}

#[test]
fn the_bis_doubles_the_longest_burst_that_can_be_repaired() {
    let mut rng = Rng::with_seed(6);
    let sent = cluster(&mut rng);
    for (first, rows, exact) in [(0, 64, true), (100, 60, true), (432, 64, true), (100, 66, false)]
    {
        let read = spoilt(&sent, first * 155..(first + rows) * 155, &mut rng);
        assert_eq!(
            decode(&sent, &read).outcome == Outcome::Exact,
            exact,
            "{rows} rows from {first}"
        );
        assert_ne!(decode(&ldc_of(&sent), &ldc_of(&read)).outcome, Outcome::Exact);
    }
}

proptest! {
    #![proptest_config(crate::seeded(16))]

    #[test]
    fn no_wrong_map_is_called_exact(seed: u64, errors in 0..2500usize, burst in 0..5000usize, whole: bool) {
        let mut rng = Rng::with_seed(seed);
        let sent = if whole { cluster(&mut rng) } else { block(rng.u32(..), &mut rng) };
        let start = rng.usize(..sent.len() - burst);
        let read = spoilt(&sent, distinct(&mut rng, sent.len(), errors).into_iter().chain(start..start + burst), &mut rng);
        let (a, b) = (ldc_of(&sent), ldc_of(&read));
        let worst = (0..304).map(|c| (0..248).filter(|&i| a[index(c, i)] != b[index(c, i)]).count()).max();
        prop_assert!(decode(&sent, &read).outcome == Outcome::Exact || worst > Some(16));
    }
}
