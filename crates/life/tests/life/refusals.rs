//! Studies that have no reliable estimate.

use discgauge_life::records::Outcome;
use discgauge_life::{Model, Standard};

use super::*;

#[track_caller]
fn assert_refused(analysis: &Analysis, why: &str) {
    let conclusion = &analysis.conclusion;
    assert!(conclusion.reasons.iter().any(|reason| reason.contains(why)), "{conclusion:?}");
    assert_eq!((conclusion.reliable, conclusion.life_h), (false, None));
    assert!(analysis.lives.iter().all(|life| !life.reliable));
}

/// Groups of `count` specimens, each with a temperature, a humidity and a median.
fn design(groups: &[[f64; 3]], count: usize, sigma: f64) -> Study {
    let mut study = Study::default();
    for (index, &[temp_c, rh_pct, median_h]) in groups.iter().enumerate() {
        let times = failed(&on_line(count, median_h, sigma));
        study.add_group(&index.to_string(), Condition::new(temp_c, rh_pct), &times).unwrap();
    }
    study
}

#[test]
fn a_design_that_cannot_be_fitted_says_why() {
    let sound = [[85.0, 80.0, 500.0], [85.0, 70.0, 700.0], [65.0, 80.0, 7000.0]];
    let in_step = [[85.0, 80.0, 500.0], [75.0, 70.0, 2000.0], [65.0, 60.0, 7000.0]];
    let backwards = [sound[0], sound[1], [65.0, 80.0, 100.0]];
    for (study, model, why) in [
        (design(&sound[..2], 20, 0.1), Model::Eyring, "one temperature"),
        (design(&sound[..1], 20, 0.1), Model::Arrhenius, "one temperature"),
        (design(&[sound[0], sound[2]], 20, 0.1), Model::Eyring, "one humidity"),
        (design(&sound[1..], 20, 0.1), Model::Eyring, "change together"),
        (design(&in_step, 20, 0.1), Model::Eyring, "change together"),
        (design(&sound, 20, 0.1), Model::Arrhenius, "differ in humidity"),
        (design(&sound, 2, 0.1), Model::Eyring, "too few specimens"),
        (design(&sound, 20, 0.0), Model::Eyring, "no scatter"),
        (design(&backwards, 20, 0.1), Model::Eyring, "longer in the heat"),
        (Study::default(), Model::Eyring, "no group"),
    ] {
        for standard in [Standard::Ecma396, Standard::Ecma379, Standard::Iso18927] {
            let analysis = analyse(&study, |o| (o.standard, o.model) = (standard, model));
            assert_refused(&analysis, why);
            assert_eq!(analysis.lives, []);
        }
    }
}

#[test]
fn zero_or_falling_readings_say_why() {
    for (readings, why) in [([0, 0, 0], "all zero"), ([30, 20, 10], "flat or falling")] {
        let mut table = "specimen,temp_c,rh_pct,hours,max_pi_sum_8\n".to_owned();
        for (disc, stress) in ["85,80", "85,70", "65,80"].repeat(3).into_iter().enumerate() {
            table.extend(
                readings
                    .iter()
                    .zip(0..)
                    .map(|(max, n)| format!("{disc},{stress},{},{max}\n", 250 * n)),
            );
        }
        assert_refused(&analyse(&read(&table), |_| ()), why);
    }
}

#[test]
fn a_2_3_a_two_lots_in_one_group_are_not_lognormal() {
    let lots = [on_line(10, 450.0, 0.005), on_line(10, 550.0, 0.005)].concat();
    let analysis = analyse(&study_with(&failed(&lots)), |_| ());
    assert_refused(&analysis, "not on a lognormal line");
    assert_eq!(analysis.lives, []);
}

#[test]
fn a_2_3_b_the_times_must_span_half_of_the_ranks() {
    let with_failures = |count: usize| {
        let sound = on_line(20, 500.0, 0.1);
        let mut times = failed(&sound[..count]);
        times.resize(20, Time::Censored(sound[count - 1]));
        analyse(&study_with(&times), |_| ())
    };
    assert!(with_failures(12).conclusion.reliable);
    let short = with_failures(11);
    assert_within(1e-12, &[check(&short, CheckKind::RankSpan).value.unwrap()], &[10.0 / 20.4]);
    assert_refused(&short, "must span more than 0.5");
    // The likelihood needs no substitutes, so it is kept, and marked.
    let methods: Vec<_> = short.lives.iter().map(|life| life.method).collect();
    assert_eq!(methods, [Method::MaximumLikelihood]);
}

#[test]
fn a_2_3_c_the_lines_must_be_parallel() {
    let study = study_with(&failed(&on_line(20, 500.0, 0.3)));
    assert_refused(&analyse(&study, |_| ()), "not parallel");
    // ECMA-379 only asks that the assumptions be checked.
    let lenient = analyse(&study, |options| options.standard = Standard::Ecma379);
    assert_eq!(check(&lenient, CheckKind::Parallelism).outcome, Outcome::Warn);
}

/// [`analyse`] fails on a number that is not finite.
#[test]
fn wild_studies_give_an_estimate_or_a_reason() {
    let mut random = fastrand::Rng::with_seed(396);
    let mut estimates = 0;
    for _ in 0..600 {
        let mut study = Study::default();
        let sigma = random.choice([0.0, 1e-9, 0.1, 0.1, 3.0]).unwrap();
        let missing = random.choice([0.0, 0.1, 0.6]).unwrap();
        for group in 0..random.usize(2..6) {
            let stress = Condition::new(random.u8(60..90).into(), random.u8(60..90).into());
            let median_h = 10_f64.powf(random.f64() * 5.0);
            let time = |_| {
                let hours = median_h * (sigma * (random.f64() - random.f64())).exp();
                let other =
                    random.choice([Time::Early, Time::Late, Time::Censored(hours)]).unwrap();
                if random.f64() < missing { other } else { Time::Failed(hours) }
            };
            let times: Vec<_> = (0..3 + 2 * group).map(time).collect();
            study.add_group(&group.to_string(), stress, &times).unwrap();
        }
        let standards = [Standard::Ecma396, Standard::Ecma379, Standard::Iso18927];
        let analysis = analyse(&study, |options| {
            (options.standard, options.bootstrap.draws) = (random.choice(standards).unwrap(), 100);
        });
        assert_eq!(analysis.conclusion.reliable, analysis.conclusion.reasons.is_empty());
        estimates += usize::from(analysis.conclusion.reliable);
    }
    assert!(estimates > 30, "{estimates}");
}
