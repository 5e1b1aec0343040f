//! The streaming meter against the plain figures.

mod plain;

use discgauge_disc::{Diameter, Extent, Geometry, Kind, Lba};
use discgauge_metrics::{Entry, Gap, GapCause, Measurement, Meter, Metric, Sample, Setup, Verdict};
use plain::Ldc;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(396),
        failure_persistence: None,
        ..Default::default()
    }
}

fn measure(kind: Kind, entries: impl IntoIterator<Item = Entry>) -> Measurement {
    let mut meter =
        Meter::new(Setup::new(Geometry::nominal(kind.into(), Diameter::Mm120, 1).unwrap()));
    entries.into_iter().for_each(|entry| meter.push(&entry).unwrap());
    meter.finish()
}

fn blocks(kind: Kind, first: usize, count: usize) -> Extent {
    Extent::new(Lba(first as u32 * kind.block_sectors()), count as u32 * kind.block_sectors())
}

/// Sums `counts`, each of `unit` sectors, into samples of the given lengths, repeated.
fn chunked(counts: &[u32], unit: u32, lengths: &[usize]) -> Vec<Entry> {
    let (mut at, mut samples) = (0, Vec::new());
    for length in lengths.iter().cycle() {
        let chunk = &counts[at..counts.len().min(at + length)];
        if chunk.is_empty() {
            break;
        }
        let extent = Extent::new(Lba(at as u32 * unit), chunk.len() as u32 * unit);
        samples.push(Entry::Sample(Sample::exact(extent, chunk.iter().sum())));
        at += chunk.len();
    }
    samples
}

fn truth(kind: Kind, counts: &[u32]) -> Option<f64> {
    match kind {
        Kind::Cd => plain::c1_ave_10(counts),
        Kind::Dvd => plain::pi_sum_8(counts),
        Kind::DvdRam => plain::ber(counts),
        Kind::Bd => unreachable!("RSER needs bursts"),
    }
}

fn assert_holds(result: &Measurement, truth: Option<f64>) {
    let max = result.maximum;
    assert_eq!(max.max.is_some(), truth.is_some());
    assert!(max.max_lower <= truth && truth <= max.max_upper, "{truth:?} outside {max:?}");
    assert!(max.max_lower <= max.max && max.max <= max.max_upper, "{max:?}");
    let over = truth > Some(result.limit.value());
    assert_ne!(result.verdict, if over { Verdict::Pass } else { Verdict::Fail });
}

/// Counts per block that put the figure near its limit.
fn near_limit() -> impl Strategy<Value = (Kind, Vec<u32>)> {
    prop_oneof![
        (Just(Kind::Cd), vec(0..330_u32, 1..90)),
        (Just(Kind::Dvd), vec(0..50_u32, 1..90)),
        (Just(Kind::DvdRam), vec(0..68_u32, 1..120)),
    ]
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn block_counts_give_the_plain_figure((kind, counts) in near_limit()) {
        let result = measure(kind, chunked(&counts, kind.block_sectors(), &[1]));
        let (max, truth) = (result.maximum, truth(kind, &counts));
        prop_assert_eq!([max.max_lower, max.max, max.max_upper], [truth; 3]);
        assert_holds(&result, truth);
    }

    #[test]
    fn bounds_hold_under_any_chunking((kind, counts) in near_limit(), lengths in vec(1..40_usize, 1..6)) {
        let result = measure(kind, chunked(&counts, kind.block_sectors(), &lengths));
        assert_holds(&result, truth(kind, &counts));
        prop_assert_eq!(result.errors_total, Some(counts.iter().sum::<u32>().into()));
    }

    #[test]
    fn bounds_hold_off_the_block_grid(sectors in vec(0..6_u32, 750..2000), lengths in vec(1..900_usize, 1..6)) {
        let seconds: Vec<u32> = sectors.chunks(75).map(|second| second.iter().sum()).collect();
        assert_holds(&measure(Kind::Cd, chunked(&sectors, 1, &lengths)), plain::c1_ave_10(&seconds));
    }

    #[test]
    fn samples_finer_than_a_block_change_nothing(sectors in vec(0..6_u32, 750..2000)) {
        let by = |length| measure(Kind::Cd, chunked(&sectors, 1, &[length]));
        prop_assert_eq!(by(15), by(75));
    }

    #[test]
    fn a_gap_never_hides_a_failure(counts in vec(prop_oneof![9 => 0..14_u32, 1 => 0..=208_u32], 20..60), lost in vec(0..60_usize, 1..4)) {
        let entries = chunked(&counts, 16, &[1]).into_iter().enumerate().map(|(block, sample)| {
            let mut gap = Gap::new(blocks(Kind::Dvd, block, 1), GapCause::Skipped);
            gap.readable = Some(true);
            if lost.contains(&block) { Entry::Gap(gap) } else { sample }
        });
        let result = measure(Kind::Dvd, entries);
        if result.complete {
            assert_holds(&result, plain::pi_sum_8(&counts));
        } else {
            prop_assert_ne!(result.verdict, Verdict::Pass);
            prop_assert!(result.maximum.max_lower <= plain::pi_sum_8(&counts));
        }
        prop_assert_eq!(result.coverage.planned_sectors, counts.len() as u64 * 16);
    }

    #[test]
    fn row_counters_bound_the_bytes_of_a_dvd_ram(rows in vec(vec(prop_oneof![20 => 1..=5_u32, 1 => 6..=182_u32], 0..12), 32..50)) {
        let with = |block: &[u32], test: &dyn Fn(u32) -> bool| block.iter().filter(|&&n| test(n)).count() as u32;
        let truth = plain::ber(&rows.iter().map(|block| block.iter().sum()).collect::<Vec<_>>());
        let of = |sample: &dyn Fn(Extent, &[u32]) -> Sample| {
            let samples = rows.iter().enumerate().map(|(n, block)| sample(blocks(Kind::DvdRam, n, 1), block));
            measure(Kind::DvdRam, samples.map(Entry::Sample))
        };
        let loose = of(&|at, block| Sample::bytes_from_rows(at, block.len() as u32, with(block, &|n| n > 5)));
        let tight = of(&|at, block| {
            Sample::bytes_from_row_classes(at, [1, 2, 3, 4, 5].map(|k| with(block, &|n| n == k)), with(block, &|n| n > 5))
        });
        assert_holds(&loose, truth);
        assert_holds(&tight, truth);
        prop_assert!(loose.maximum.max_lower <= tight.maximum.max_lower);
        prop_assert!(tight.maximum.max_upper <= loose.maximum.max_upper);
    }
}

fn ldc_blocks() -> impl Strategy<Value = Vec<Ldc>> {
    let block = (0..150_u32, prop_oneof![Just(0), 14..900_u32]);
    vec(
        block.prop_map(|(random, in_bursts)| Ldc { all: random + in_bursts, in_bursts }),
        9990..10_100,
    )
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn rser_is_exact_with_bursts_and_bounded_without(ldc in ldc_blocks(), length in 1..5_usize) {
        let truth = plain::rser(&ldc);
        let mapped = ldc.iter().enumerate().map(|(n, block)| {
            Entry::Sample(Sample::exact(blocks(Kind::Bd, n, 1), block.all).with_burst_bytes(block.in_bursts))
        });
        let exact = measure(Kind::Bd, mapped);
        prop_assert_eq!(exact.metric, Metric::Rser);
        prop_assert_eq!([exact.maximum.max_lower, exact.maximum.max, exact.maximum.max_upper], [truth; 3]);

        let counted = measure(Kind::Bd, chunked(&ldc.iter().map(|b| b.all).collect::<Vec<_>>(), 32, &[length]));
        assert_holds(&counted, truth);
        prop_assert_eq!(counted.burst_bytes_total, None);
    }
}
