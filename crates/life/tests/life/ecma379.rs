//! The worked examples of ECMA-379.

use discgauge_life::records::Draws;
use discgauge_life::{HOURS_PER_YEAR, Model, Standard};

use super::*;

fn by_ecma379(study: &Study, model: Model, draws: u32, seed: u64) -> Analysis {
    analyse(study, |options| {
        (options.standard, options.model) = (Standard::Ecma379, model);
        options.bootstrap = Draws { draws, seed };
    })
}

fn annex_b() -> Study {
    read(&data("ecma379-printed-failure-times"))
}

#[test]
fn readings_give_the_printed_times() {
    let ratios = against_printed("ecma379");
    assert_eq!(ratios.len(), 90);
    ratios.iter().for_each(|&(_, ratio)| assert_within(0.001, &[ratio], &[1.0]));
}

#[test]
fn annex_b_regression_on_medians_and_survivor_statement() {
    let analysis = by_ecma379(&annex_b(), Model::Eyring, 1000, 1);
    let life = life(&analysis, Method::AccelerationFactor);
    assert_digits(&figures(life), "-13.43824 8428.037 -0.0432059 0.169");
    assert_digits(&[life.b5_lower_h / 10.0, (life.b5_h / life.b5_lower_h).ln()], "22925 0.035");
    let medians = analysis.plots[1].acceleration.points.iter().filter_map(|p| p.observed_h);
    assert_digits(&medians.map(f64::ln).collect::<Vec<_>>(), "6.4960 6.9470 7.6774 8.0659");
    let first = &analysis.groups[0].lognormal.points[0];
    assert_digits(&[first.median_rank, first.z], "0.025 -1.960");
}

/// Three times about each of these `medians`, at the stresses of Table 2.
fn with_medians(medians: [f64; 4], sigma: f64) -> Study {
    let stresses = [(85.0, 85.0), (85.0, 70.0), (65.0, 85.0), (70.0, 75.0)];
    let mut study = Study::default();
    for ((temp_c, rh_pct), median_h) in stresses.into_iter().zip(medians) {
        let times = failed(&on_line(3, median_h, sigma));
        study.add_group(&median_h.to_string(), Condition::new(temp_c, rh_pct), &times).unwrap();
    }
    study
}

#[test]
fn the_misprinted_median_gives_the_printed_coefficients() {
    let study = with_medians([6.4960, 6.9470, 7.6577, 8.0659].map(f64::exp), 0.1);
    let beta = &by_ecma379(&study, Model::Eyring, 20, 1).lives[0].beta;
    assert_within(1e-3, beta, &[-13.1982, 8355.7529, -0.0437]);
}

#[test]
fn table_b_6_first_draw() {
    let study = with_medians([607.0, 1035.0, 2207.0, 3488.0], 1e-8);
    assert_digits(&[by_ecma379(&study, Model::Eyring, 20, 1).lives[0].b50_h], "576977.5");
}

/// The exact points come from going through every possible draw: 240 000 and 15 000.
#[test]
fn annexes_b_and_e_bootstrap() {
    let dvd_ram = read(&data("ecma379-dvdram-arrhenius"));
    for (study, model, exact, printed, scatter) in [
        (annex_b(), Model::Eyring, [109_852.0, 273_315.0], 110_742.0, 3600.0),
        (dvd_ram, Model::Arrhenius, [240_829.0, 948_209.0], 217_078.0, 14_000.0),
    ] {
        let analysis = by_ecma379(&study, model, 2_000_000, 1);
        let life = &analysis.lives[0];
        assert_eq!((life.method, life.b5_h), (Method::Bootstrap, life.b5_lower_h));
        assert_within(0.004, &[life.b5_h, life.b50_h], &exact);
        assert_eq!(analysis.plots[0].histogram.iter().map(|bin| bin.count).sum::<u32>(), 2_000_000);

        let miss = |seed| by_ecma379(&study, model, 1000, seed).lives[0].b5_h - exact[0];
        let variance = (0..100).map(|seed| miss(seed).powi(2)).sum::<f64>() / 100.0;
        assert_within(0.2, &[variance.sqrt()], &[scatter]);
        assert!((printed - life.b5_h).abs() < 2.0 * scatter);
    }
}

#[test]
fn annex_d_truncated_test() {
    let test = |dry: &[Time]| {
        let mut study = Study::default();
        study.add_group("hot", Condition::new(85.0, 85.0), &[Time::Failed(500.0)]).unwrap();
        study.add_group("cool", Condition::new(65.0, 85.0), &[Time::Failed(1852.0)]).unwrap();
        study.add_group("dry", Condition::new(85.0, 70.0), dry).unwrap();
        analyse(&study, |options| {
            (options.standard, options.target_h) = (Standard::Ecma379, Some(30.0 * HOURS_PER_YEAR));
        })
    };
    let confirmed = test(&[Time::Censored(1100.0), Time::Failed(1090.0)]);
    let truncated = confirmed.truncated.unwrap();
    assert_digits(&[truncated.cells[0].required_h], "1086");
    let [ln_a, activation, humidity] = truncated.beta[..] else { panic!() };
    assert_within(
        2e-4,
        &[ln_a, activation * 1.3807e-23, humidity],
        &[-11.5303, 1.0948e-19, -5.169e-2],
    );
    assert!(confirmed.conclusion.reliable && confirmed.conclusion.statement.contains("30 years"));

    for short in [Time::Censored(1080.0), Time::Failed(1080.0), Time::Early] {
        let conclusion = test(&[Time::Censored(1100.0), short]).conclusion;
        assert!(!conclusion.reliable && conclusion.reasons[0].contains("group dry must go 1086 h"));
    }
}

#[test]
fn the_truncated_test_counts_no_extrapolation() {
    let analysis = analyse(&read(&data("ecma379-readings")), |options| {
        (options.standard, options.target_h) = (Standard::Ecma379, Some(HOURS_PER_YEAR));
    });
    assert_digits(&[analysis.truncated.unwrap().cells[0].survived_h], "870");
    let table = data("ecma379-readings");
    let cut = table.lines().filter(|line| !(line.starts_with('B') && line.contains(",70,1000,")));
    let analysis = analyse(&read(&cut.collect::<Vec<_>>().join("\n")), |options| {
        (options.standard, options.target_h) = (Standard::Ecma379, Some(HOURS_PER_YEAR));
    });
    assert_eq!(analysis.truncated.unwrap().cells[0].survived_h, 750.0);
}
