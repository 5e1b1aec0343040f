use discgauge_ecc::map::{self, BdCounts};
use discgauge_ecc::pattern::{
    Bursts, Damage, Error, Expected, Limit, Planted, Planter, Recorder, Target,
};
use discgauge_ecc::{Backend, Outcome, bd, cd, dvd};

use crate::cd::{decode, frames_of};

fn plant(target: Target, damage: Damage, blocks: u64) -> Vec<Planted> {
    let mut planter = Planter::new(target, damage, 9).unwrap();
    (0..blocks).map(|_| planter.next_block()).collect()
}

/// What the decoders report for the recording of these blocks; `None` where they cannot correct.
fn decoded(target: Target, planted: &[Planted]) -> Vec<Option<Expected>> {
    let mut recorder = Recorder::new(target, 9);
    let blocks: Vec<_> = planted.iter().map(|block| recorder.record(&block.map)).collect();
    if target == Target::Cd {
        let (words, _) = decode(&frames_of(&[blocks.concat(), recorder.finish()].concat()));
        let second = |words: &[cd::Word]| {
            let mut counts = cd::Counts::default();
            words.iter().for_each(|word| counts.add(word));
            (counts.uncorrectable == 0).then_some(Expected::Cd(counts))
        };
        return words.chunks(7350).map(second).collect();
    }
    let block = |(bytes, planted): (&Vec<u8>, &Planted)| {
        if target == Target::Bd {
            let found = bd::Decoder::new(Backend::best(), bd::Layout::Ldc).decode(bytes);
            (found.map[..] == planted.map)
                .then_some(Expected::Bd { counts: found.counts, codewords: found.codewords })
        } else {
            let found = dvd::Decoder::new(Backend::best(), dvd::Layout::Recorded).decode(bytes);
            assert_eq!(found.outcome == Outcome::Exact, found.map[..] == planted.map);
            Some(Expected::Dvd { counts: found.counts, rows: found.rows, columns: found.columns? })
        }
    };
    blocks.iter().zip(planted).map(block).collect()
}

fn bd_counts(damage: Damage) -> BdCounts {
    map::plain::count_bd(plant(Target::Bd, damage, 1)[0].map[..].try_into().unwrap())
}

#[test]
fn the_decoders_report_what_was_planted() {
    let scattered = |rate, count, length, gap| Damage::Scattered {
        rate,
        bursts: Some(Bursts { count, length, gap }),
    };
    let limits = [Limit::Standard, Limit::InnerCode, Limit::Capacity];
    let damages = [scattered(0.0, 0, 1, 0), scattered(1e-3, 3, 200, 1), scattered(5e-3, 2, 100, 0)];
    for damage in damages
        .into_iter()
        .chain(limits.into_iter().flat_map(|l| [Damage::At(l), Damage::Above(l)]))
    {
        for target in [Target::Cd, Target::Dvd, Target::DvdRam, Target::Bd] {
            if Planter::new(target, damage, 0).is_err() {
                continue;
            }
            let planted = plant(target, damage, 2);
            assert_eq!(
                planted[0].correctable,
                damage != Damage::Above(Limit::Capacity),
                "{target:?} {damage:?}"
            );
            let expected: Vec<_> = planted
                .iter()
                .map(|block| block.correctable.then(|| block.expected.clone()))
                .collect();
            assert_eq!(decoded(target, &planted), expected, "{target:?} {damage:?}");
        }
    }
}

#[test]
fn a_dvd_block_counts_as_correctable_if_iterating_repairs_it() {
    for (rate, correctable) in [(0.04, true), (0.08, false)] {
        let planted = plant(Target::Dvd, Damage::Scattered { rate, bursts: None }, 1);
        assert_eq!(
            [planted[0].correctable, decoded(Target::Dvd, &planted)[0].is_some()],
            [correctable; 2]
        );
    }
}

#[test]
fn every_window_holds_the_standards_limit_or_one_more() {
    for (target, limit) in [(Target::Cd, 2200), (Target::Dvd, 280), (Target::DvdRam, 1211)] {
        for (damage, total) in
            [(Damage::At(Limit::Standard), limit), (Damage::Above(Limit::Standard), limit + 1)]
        {
            let errors = |block: &Planted| match block.expected {
                Expected::Cd(counts) => counts.c1_errors(),
                Expected::Dvd { counts, .. } if target == Target::Dvd => counts.pi_errors.into(),
                _ => map::marked(&block.map).count() as u64,
            };
            let errors: Vec<u64> =
                plant(target, damage, target.window() + 3).iter().map(errors).collect();
            assert!(
                errors.windows(target.window() as usize).all(|w| w.iter().sum::<u64>() == total),
                "{target:?}"
            );
        }
    }
}

#[test]
fn the_burst_limits_fall_on_either_side() {
    let both = |limit| [Damage::At(limit), Damage::Above(limit)].map(bd_counts);
    assert_eq!(
        both(Limit::BurstLength).map(|c| (c.wrong_bytes, c.burst_bytes)),
        [(14, 0), (14, 14)]
    );
    assert_eq!(both(Limit::BurstGap).map(|c| (c.wrong_bytes, c.burst_length)), [(60, 62), (60, 0)]);
    assert_eq!(both(Limit::BurstCount).map(|c| c.bursts), [7, 8]);
    assert_eq!(both(Limit::BurstTotal).map(|c| c.burst_length), [600, 601]);
}

#[test]
fn rates_and_bursts_come_out_as_asked() {
    let wrong = |rate| bd_counts(Damage::Scattered { rate, bursts: None }).wrong_bytes;
    assert_eq!([wrong(0.0), wrong(1e-300), wrong(1.0)], [0, 0, 75_392]);
    // Four standard deviations either side of 7539.
    assert!((7210..7870).contains(&wrong(0.1)));
    let counts = bd_counts(Damage::Scattered {
        rate: 0.0,
        bursts: Some(Bursts { count: 1753, length: 40, gap: 2 }),
    });
    assert_eq!((counts.bursts, counts.longest_burst, counts.wrong_bytes), (1753, 40, 1753 * 14));
}

#[test]
fn impossible_damage_is_refused() {
    let refusal = |target, damage| Planter::new(target, damage, 0).unwrap_err();
    for rate in [-0.1, 1.1, f64::NAN] {
        assert!(matches!(
            refusal(Target::Bd, Damage::Scattered { rate, bursts: None }),
            Error::Rate(_)
        ));
    }
    for (count, length) in [(1754, 40), (1, 0), (u32::MAX, u32::MAX)] {
        let bursts = Some(Bursts { count, length, gap: 0 });
        assert!(matches!(
            refusal(Target::Bd, Damage::Scattered { rate: 0.0, bursts }),
            Error::Bursts { .. }
        ));
    }
    assert_eq!(refusal(Target::Bd, Damage::At(Limit::InnerCode)), Error::Limit);
    assert_eq!(refusal(Target::Dvd, Damage::Above(Limit::BurstGap)), Error::Limit);
}
