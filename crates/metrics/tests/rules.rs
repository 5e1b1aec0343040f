//! The rules of measurement, case by case.

use discgauge_disc::{Diameter, Extent, Geometry, Kind, Lba, Medium, Plan, TrackPath};
use discgauge_metrics::Reason::*;
use discgauge_metrics::*;

fn setup(kind: Kind) -> Setup {
    Setup::new(Geometry::nominal(kind.into(), Diameter::Mm120, 1).unwrap())
}

fn samples(kind: Kind, first: u32, counts: &[u32]) -> Vec<Entry> {
    let size = kind.block_sectors();
    let sample = |(block, &count)| Sample::exact(Extent::new(Lba(block * size), size), count);
    (first..).zip(counts).map(sample).map(Entry::Sample).collect()
}

fn run(setup: Setup, entries: impl IntoIterator<Item = Entry>) -> Measurement {
    let mut meter = Meter::new(setup);
    entries.into_iter().for_each(|entry| meter.push(&entry).unwrap());
    meter.finish()
}

/// One window whose counts add up to `total`.
fn window_of(kind: Kind, total: u32) -> Vec<Entry> {
    let blocks = Metric::of(kind).window_blocks();
    let counts: Vec<_> =
        (0..blocks).map(|n| total / blocks + u32::from(n < total % blocks)).collect();
    let mut entries = samples(kind, 0, &counts);
    for entry in &mut entries {
        if let (Kind::Bd, Entry::Sample(sample)) = (kind, entry) {
            sample.burst_bytes = Some(0);
        }
    }
    entries
}

fn dvd_with_gap(count: u32, block: u32, readable: Option<bool>, edge: bool) -> Measurement {
    let mut entries = samples(Kind::Dvd, 0, &[count; 30]);
    let mut gap = Gap::new(Extent::new(Lba(block * 16), 16), GapCause::Skipped);
    (gap.readable, gap.edge) = (readable, edge);
    entries[block as usize] = Entry::Gap(gap);
    run(setup(Kind::Dvd), entries)
}

#[test]
fn each_limit_passes_and_one_count_more_fails() {
    for (kind, most) in
        [(Kind::Cd, 2200), (Kind::Dvd, 280), (Kind::DvdRam, 1211), (Kind::Bd, 753_920)]
    {
        assert_eq!(run(setup(kind), window_of(kind, most)).verdict, Verdict::Pass, "{kind}");
        assert_eq!(
            run(setup(kind), window_of(kind, most + 1)).reasons,
            [LowerBoundOverLimit],
            "{kind}"
        );
    }
}

#[test]
fn a_house_limit_is_compared_as_the_decimal_written() {
    let mut strict = setup(Kind::Bd);
    strict.limit = Some("3.5e-4".parse().unwrap());
    assert_eq!(run(strict.clone(), window_of(Kind::Bd, 263_872)).verdict, Verdict::Pass);
    assert_eq!(run(strict, window_of(Kind::Bd, 263_873)).verdict, Verdict::Fail);
    assert!(["0", "-1", "NaN", "inf", "many"].iter().all(|text| text.parse::<Limit>().is_err()));
}

#[test]
fn less_than_a_window_has_no_figure() {
    let result = run(setup(Kind::Cd), samples(Kind::Cd, 0, &[5000; 9]));
    assert_eq!((result.maximum, result.errors_total), (Maximum::default(), Some(45_000)));
    assert_eq!(result.reasons, [LessThanOneWindow]);

    let almost = Sample::exact(Extent::new(Lba(40), 749), 3);
    assert_eq!(run(setup(Kind::Cd), [Entry::Sample(almost)]).maximum.max, None);
    assert_eq!(run(setup(Kind::Cd), []).errors_total, None);
}

#[test]
fn a_window_spans_the_layer_turn() {
    let disc = Geometry::dvd(Medium::DvdR, Diameter::Mm120, &[320, 320], TrackPath::Opposite);
    let mut counts = [2; 40];
    counts[16..24].fill(40);
    let result = run(Setup::new(disc), samples(Kind::Dvd, 0, &counts));
    assert_eq!((result.maximum.max, result.maximum.max_lba), (Some(320.0), Some(Lba(256))));
    let layers: Vec<_> = result.layers.iter().map(|layer| layer.maximum.max).collect();
    assert_eq!(layers, [Some(282.0), Some(320.0)]);
}

#[test]
fn no_window_spans_a_hole() {
    let entries = [
        samples(Kind::Dvd, 0, &[1, 1, 1, 1, 60, 60, 60, 60]),
        samples(Kind::Dvd, 9, &[60, 60, 60, 60, 1, 1, 1, 1]),
    ];
    let result = run(setup(Kind::Dvd), entries.concat());
    assert_eq!((result.maximum.max, result.reasons), (Some(244.0), vec![Incomplete]));
    assert_eq!(result.coverage.missing, [Extent::new(Lba(128), 16)]);
}

#[test]
fn eight_block_samples_give_the_largest_and_the_largest_pair() {
    let sample = |(n, count): (u32, u32)| {
        Entry::Sample(Sample::exact(Extent::new(Lba(n * 128), 128), count))
    };
    let result = run(setup(Kind::Dvd), (0..).zip([16, 168, 168, 16]).map(sample));
    assert_eq!((result.maximum.max_lower, result.maximum.max_upper), (Some(168.0), Some(336.0)));
    assert_eq!(result.reasons, [UpperBoundOverLimit]);
}

#[test]
fn a_sample_of_two_windows_gives_half_its_count() {
    let result =
        run(setup(Kind::Dvd), [Entry::Sample(Sample::exact(Extent::new(Lba(0), 256), 562))]);
    assert_eq!((result.maximum.max_lower, result.verdict), (Some(281.0), Verdict::Fail));
}

#[test]
fn bd_counts_up_to_13_are_exact() {
    let counts: Vec<u32> = (0..10_000).map(|n| if n < 4000 { 13 } else { 140 }).collect();
    let result = run(setup(Kind::Bd), samples(Kind::Bd, 0, &counts));
    assert_eq!(result.maximum.max_lower, Some(52_000.0 / 753_920_000.0));
    assert_eq!(result.maximum.max, Some(892_000.0 / 753_920_000.0));
    assert_eq!((result.complete, result.reasons), (true, vec![UpperBoundOverLimit]));
}

#[test]
fn a_bd_that_is_one_burst_does_not_pass() {
    let all_wrong =
        |n: u32| Sample::exact(Extent::new(Lba(n * 32), 32), 75_392).with_burst_bytes(75_392);
    let result = run(setup(Kind::Bd), (0..10_000).map(all_wrong).map(Entry::Sample));
    assert_eq!(result.reasons, [UpperBoundOverLimit]);
}

#[test]
fn dvd_ram_rows_give_the_estimate_of_annex_f() {
    let block =
        |n: u32| Entry::Sample(Sample::bytes_from_rows(Extent::new(Lba(n * 16), 16), 35, 0));
    let max = run(setup(Kind::DvdRam), (0..32).map(block)).maximum;
    // Annex F forwards: this rate makes 280 of 1664 rows wrong.
    assert!((1664.0 * (1.0 - (1.0 - max.max.unwrap()).powi(182)) - 280.0).abs() < 1e-6);
    assert_eq!(
        (max.max_lower, max.max_upper),
        (Some(1120.0 / 1_211_392.0), Some(5600.0 / 1_211_392.0))
    );
}

#[test]
fn a_readable_gap_is_bridged_only_if_its_worst_case_passes() {
    let bridged = dvd_with_gap(10, 15, Some(true), false);
    assert_eq!((bridged.verdict, bridged.maximum.max_upper), (Verdict::Pass, Some(278.0)));
    assert_eq!((bridged.maximum.max, bridged.coverage.bridged_sectors), (Some(80.0), 16));

    let hole = dvd_with_gap(11, 15, Some(true), false);
    assert_eq!((hole.reasons, hole.maximum.max_upper), (vec![Incomplete], Some(88.0)));
    assert_eq!(dvd_with_gap(1, 15, None, false).reasons, [Incomplete]);
    assert_eq!(dvd_with_gap(1, 15, Some(false), false).verdict, Verdict::Fail);
}

#[test]
fn a_lost_edge_bars_nothing_if_it_reads() {
    assert_eq!(dvd_with_gap(30, 0, Some(true), true).verdict, Verdict::Pass);
    assert_eq!(dvd_with_gap(30, 0, None, true).reasons, [Incomplete]);
}

#[test]
fn zeros_from_a_drive_and_a_ceiling_bar_a_pass() {
    let mut drive = setup(Kind::Dvd);
    assert_eq!(run(drive.clone(), samples(Kind::Dvd, 0, &[0; 8])).verdict, Verdict::Pass);
    drive.from_drive = true;
    assert_eq!(run(drive, samples(Kind::Dvd, 0, &[0; 8])).reasons, [AllZero]);

    let mut entries = samples(Kind::Bd, 0, &[3; 10_000]);
    entries.push(Entry::Sample(Sample::ceiling(Metric::Rser, Extent::new(Lba(320_000), 32), 9728)));
    assert_eq!(run(setup(Kind::Bd), entries).reasons, [CounterAtCeiling]);
}

#[test]
fn what_is_planned_and_never_comes_is_missing() {
    let mut planned = setup(Kind::Dvd);
    planned.plan = Some(Plan::rigorous(&planned.geometry, &[Extent::new(Lba(0), 320)]));
    let result = run(planned, samples(Kind::Dvd, 2, &[1; 10]));
    assert_eq!(result.coverage.missing, [Extent::new(Lba(0), 32), Extent::new(Lba(192), 128)]);
    assert_eq!(result.reasons, [Incomplete]);
}

#[test]
fn a_bad_track_too_short_for_a_window_bars_a_pass() {
    let mut planned = setup(Kind::Cd);
    let tracks = [Extent::new(Lba(0), 1500), Extent::new(Lba(3000), 375)];
    planned.plan = Some(Plan::rigorous(&planned.geometry, &tracks));
    let with = |count| {
        run(
            planned.clone(),
            [samples(Kind::Cd, 0, &[5; 20]), samples(Kind::Cd, 40, &[count; 5])].concat(),
        )
    };
    assert_eq!(with(220).verdict, Verdict::Pass);
    assert_eq!(with(221).reasons, [ShortAreaOverLimit]);
}

#[test]
fn no_sector_counts_twice() {
    let mut meter = Meter::new(setup(Kind::Dvd));
    let entry = &samples(Kind::Dvd, 3, &[1])[0];
    meter.push(entry).unwrap();
    assert_eq!(meter.push(entry), Err(EntryError::Overlap { at: Lba(48), reached: Lba(64) }));
}
