use discgauge_ecc::Backend;
use discgauge_ecc::map::{self, BdCounts, BdMap, Burst, DvdCounts, DvdMap, plain};
use fastrand::Rng;
use proptest::prelude::*;

const BD_BYTES: usize = 75_392;

pub fn map_of<const N: usize>(wrong: impl IntoIterator<Item = usize>) -> [u8; N] {
    let mut map = [0; N];
    wrong.into_iter().for_each(|i| map::mark(&mut map, i));
    map
}

/// The oracle's counts, once every back end has agreed with them.
fn bd(map: &BdMap) -> BdCounts {
    let counts = plain::count_bd(map);
    for backend in Backend::available() {
        assert_eq!(map::count_bd(backend, map), counts, "{backend}");
    }
    assert_eq!(map::bursts(map), plain::bursts(map));
    counts
}

fn dvd(map: &DvdMap) -> DvdCounts {
    let counts = plain::count_dvd(map);
    for backend in Backend::available() {
        assert_eq!(map::count_dvd(backend, map), counts, "{backend}");
    }
    counts
}

#[test]
fn a_span_of_40_is_a_burst_and_one_of_39_is_not() {
    let map = map_of((0..=39).step_by(3).chain((100..=136).step_by(3)).chain([138]));
    let expected = BdCounts {
        wrong_bytes: 28,
        burst_bytes: 14,
        bursts: 1,
        burst_length: 40,
        longest_burst: 40,
    };
    assert_eq!(bd(&map), expected);
    assert_eq!(map::bursts(&map), [Burst { start: 0, length: 40, wrong_bytes: 14 }]);
}

#[test]
fn the_thresholds_hold_at_every_alignment_and_at_the_end_of_the_block() {
    for start in (0..520).chain(BD_BYTES - 180..=BD_BYTES - 40) {
        assert_eq!(bd(&map_of((start..start + 40).step_by(3))).burst_bytes, 14, "at {start}");
        assert_eq!(bd(&map_of(start + 1..start + 40)).bursts, 0, "at {start}");
    }
}

#[test]
fn three_good_bytes_split_a_burst_and_two_do_not() {
    for split in 490..530 {
        let with_gap = |gap| bd(&map_of((split - 30..split).chain(split + gap..split + gap + 30)));
        assert_eq!((with_gap(2).longest_burst, with_gap(3).bursts), (62, 0), "at {split}");
    }
}

#[test]
fn full_and_empty_maps() {
    let all = BD_BYTES as u32;
    let expected = BdCounts {
        wrong_bytes: all,
        burst_bytes: all,
        bursts: 1,
        burst_length: all,
        longest_burst: all,
    };
    assert_eq!((bd(&[0xFF; _]), bd(&[0; _])), (expected, BdCounts::default()));
    let expected = DvdCounts { pi_errors: 208, pi_failures: 208, wrong_bytes: 37_856 };
    assert_eq!((dvd(&[0xFF; _]), dvd(&[0; _])), (expected, DvdCounts::default()));
}

#[test]
fn the_burst_allowance_is_7_bursts_and_600_bytes() {
    let exceeds = |count, length| {
        bd(&map_of((0..count).flat_map(|k| k * 1000..k * 1000 + length))).exceeds_burst_allowance()
    };
    assert_eq!(
        [exceeds(7, 40), exceeds(8, 40), exceeds(1, 600), exceeds(1, 601)],
        [false, true, false, true]
    );
}

#[test]
fn dvd_rows_end_where_they_should_and_fail_above_five() {
    for edge in (1..208).map(|row| row * 182) {
        let expected = DvdCounts { pi_errors: 2, pi_failures: 1, wrong_bytes: 11 };
        assert_eq!(dvd(&map_of(edge - 5..edge + 6)), expected);
        assert_eq!(dvd(&map_of(edge - 6..edge + 5)), expected);
    }
}

/// Stretches of good bytes and of wrong bytes of any density, on scales that vary with the seed.
fn patchy<const N: usize>(seed: u64) -> [u8; N] {
    let mut rng = Rng::with_seed(seed);
    let (longest_gap, longest_patch) = (1 << rng.usize(1..13), 1 << rng.usize(1..12));
    let (mut wrong, mut at) = (Vec::new(), 0);
    while at < N * 8 {
        let (end, widest_step) = (at + rng.usize(..longest_patch), rng.usize(1..=4));
        while at < end.min(N * 8) {
            wrong.push(at);
            at += rng.usize(1..=widest_step);
        }
        at += rng.usize(..longest_gap);
    }
    map_of(wrong)
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn every_back_end_agrees_with_the_oracle(seed: u64) {
        bd(&patchy(seed));
        dvd(&patchy(seed));
    }
}
