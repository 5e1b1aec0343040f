//! ECMA-396 A.1.1 and A.2, on data made to meet or to break one rule each.

use discgauge_life::records::{Outcome, Status, TimeData, WarningKind};

use super::*;

/// ECMA-379's readings, and one more specimen X in the first group, read every 250 h.
fn with_x(readings: &[f64]) -> Analysis {
    let rows = readings.iter().zip(0..).map(|(max, n)| format!("X,1a,85,85,{},{max}\n", 250 * n));
    analyse(&read(&(data("ecma379-readings") + &rows.collect::<String>())), |_| ())
}

fn order_of_x(analysis: &Analysis) -> Option<usize> {
    analysis.groups[0].lognormal.points.iter().position(|point| point.specimen == "X")
}

#[test]
fn a_2_1_an_exponential_trend_meets_the_limit_where_it_must() {
    let analysis = with_x(&[35.0, 70.0, 140.0, 280.0, 560.0]);
    let x = specimen(&analysis, "X");
    assert_eq!(x.status, Status::Failed);
    let trend = &x.trends[0];
    let found = [x.hours_to_failure, trend.rise, trend.r_squared, trend.line.map(|l| l[1].max)];
    assert_within(1e-12, &found.map(Option::unwrap), &[750.0, 16.0, 1.0, 560.0]);
    assert_eq!(specimen(&with_x(&[35.0, 70.0, 140.0]), "X").status, Status::Extrapolated);
}

#[test]
fn a_2_1_flat_or_falling_readings_rank_last_and_keep_the_count() {
    for readings in [[20.0; 5], [50.0, 40.0, 30.0, 20.0, 10.0], [0.0; 5]] {
        let analysis = with_x(&readings);
        let x = specimen(&analysis, "X");
        assert_eq!(
            (x.status, x.hours_to_failure, x.survived_h),
            (Status::Censored, None, Some(1000.0))
        );
        assert_eq!((order_of_x(&analysis), analysis.groups[0].specimens), (Some(20), 21));
        assert_eq!(analysis.study.data, TimeData::Substituted);
        assert!(analysis.warnings.iter().any(|w| w.message.starts_with("X of group 1a")));
    }
}

#[test]
fn a_2_1_a_collapse_in_the_first_interval_ranks_first() {
    let analysis = with_x(&[20.0, 1500.0, 1600.0, 1600.0, 1600.0]);
    assert_eq!(
        (specimen(&analysis, "X").status, order_of_x(&analysis)),
        (Status::Missing, Some(0))
    );
    assert_eq!(check(&analysis, CheckKind::TrendFit).outcome, Outcome::Warn);
    // The likelihood learns only that it failed before the first of the others.
    assert_digits(&[specimen(&analysis, "X").failed_by_h.unwrap()], "578");
}

#[test]
fn a_disc_that_is_bad_from_the_start_or_never_aged_is_excluded() {
    for readings in [&[300.0, 400.0, 500.0][..], &[20.0]] {
        let analysis = with_x(readings);
        assert_eq!(
            (specimen(&analysis, "X").status, order_of_x(&analysis)),
            (Status::Excluded, None)
        );
        assert_eq!(analysis.groups[0].specimens, 20);
    }
}

#[test]
fn a_zero_is_left_out_of_its_trend_and_named() {
    let analysis = with_x(&[0.0, 70.0, 140.0, 280.0, 560.0]);
    assert_digits(&[specimen(&analysis, "X").hours_to_failure.unwrap()], "750.000");
    assert_eq!(analysis.warnings[0].code, WarningKind::ZeroReading);
}

#[test]
fn a_1_1_the_first_layer_to_fail_decides() {
    // Layer 0 is the higher for three readings, layer 1 is steeper, and layer 2 does not age.
    let layers = [[100.0, 110.0, 121.0, 133.1], [17.5, 35.0, 70.0, 140.0], [9.0; 4]];
    let mut table = "specimen,temp_c,rh_pct,layer,hours,max_pi_sum_8\n".to_owned();
    for (layer, readings) in layers.iter().enumerate() {
        table.extend(
            readings.iter().zip(0..).map(|(max, n)| format!("X,85,80,{layer},{},{max}\n", 100 * n)),
        );
    }
    let analysis = analyse(&read(&table), |_| ());
    assert_digits(&[analysis.specimens[0].hours_to_failure.unwrap()], "400.000");
    assert_eq!(check(&analysis, CheckKind::TrendRise).outcome, Outcome::Pass);
}

#[test]
fn a_2_2_a_time_away_from_the_line_is_replaced_by_the_line() {
    for (index, stray_h) in [(0, 50.0), (19, 5000.0)] {
        let sound = on_line(20, 500.0, 0.1);
        let mut times = sound.clone();
        times[index] = stray_h;
        let analysis = analyse(&study_with(&failed(&times)), |_| ());
        assert_eq!(check(&analysis, CheckKind::OffLine).outcome, Outcome::Warn);
        assert_within(1e-9, &[analysis.specimens[index].substitute_h.unwrap()], &[sound[index]]);
        let expected = analyse(&study_with(&failed(&sound)), |_| ());
        assert_within(1e-9, &figures(&analysis.lives[0]), &figures(&expected.lives[0]));
        assert_within(0.03, &figures(&analysis.lives[2]), &figures(&expected.lives[2]));
    }
}

#[test]
fn a_disc_taken_out_early_gets_no_long_substitute() {
    let mut times = failed(&on_line(20, 500.0, 0.1));
    times.push(Time::Censored(100.0));
    let analysis = analyse(&study_with(&times), |_| ());
    assert_eq!(specimen(&analysis, "A-21").substitute_h, None);
    assert!(analysis.warnings[0].message.contains("too early to be ranked"));
}

/// With ln t negated, a time known to be earlier becomes one known to be later, and that side is
/// checked against SciPy.
#[test]
fn the_likelihood_treats_both_sides_alike() {
    let fit = |sign: f64, missing: Time| {
        let mut study = Study::default();
        for (temp_c, rh_pct, ln_ratio) in
            [(85.0, 80.0, -1.0), (85.0, 70.0, -0.5), (65.0, 80.0, 1.0)]
        {
            let mut times = failed(&on_line(10, 1e3 * f64::exp(ln_ratio), 0.1));
            times.push(missing);
            study
                .add_group(&format!("{temp_c}/{rh_pct}"), Condition::new(temp_c, rh_pct), &times)
                .unwrap();
        }
        let at_first_stress = Some(Condition::new(85.0, 80.0));
        let analysis = analyse(&study, |options| options.storage = at_first_stress);
        let life = life(&analysis, Method::MaximumLikelihood);
        [sign * (life.mu + 1.0 - 1e3_f64.ln()), life.sigma]
    };
    let late = fit(1.0, Time::Late);
    assert!(late[0] > 0.01);
    assert_within(1e-6, &fit(-1.0, Time::Early), &late);
}

/// For groups of one size, Bartlett's test has a plain form.
#[test]
fn equal_sigma_is_bartletts_test() {
    let analysis = analyse(&study_with(&failed(&on_line(20, 500.0, 0.15))), |_| ());
    let pooled: f64 = (0.15 * 0.15 + 0.01 + 0.01) / 3.0;
    let statistic = 19.0 * (3.0 * pooled.ln() - (0.15_f64 * 0.1 * 0.1).powi(2).ln());
    let corrected = statistic / (1.0 + (3.0 / 19.0 - 1.0 / 57.0) / 6.0);
    let values =
        [CheckKind::EqualSigma, CheckKind::Parallelism].map(|k| check(&analysis, k).value.unwrap());
    assert_within(1e-6, &values, &[(-corrected / 2.0).exp(), 1.5]);
}

#[test]
fn a_2_5_a_poor_regression_is_a_warning() {
    let mut study = study_with(&failed(&on_line(20, 500.0, 0.1)));
    study.add_group("D", Condition::new(70.0, 75.0), &failed(&on_line(20, 600.0, 0.1))).unwrap();
    let analysis = analyse(&study, |_| ());
    assert_eq!(check(&analysis, CheckKind::Regression).outcome, Outcome::Warn);
    assert!(analysis.conclusion.reliable);
}

#[test]
fn departures_from_the_plan_are_listed() {
    let table = data("ecma379-readings");
    let is_dropped = |line: &&str| {
        ["A1,", "B2,2a,85,70,250,", "B3,2a,85,70,0,"].iter().any(|start| line.starts_with(start))
            || line.contains(",3a,65,85,2000,")
            || line.contains(",4a,")
    };
    let table: Vec<_> = table.lines().filter(|line| !is_dropped(line)).collect();
    let analysis = analyse(&read(&table.join("\n")), |options| {
        options.standard = discgauge_life::Standard::Ecma379;
        options.storage = Some(Condition::new(20.0, 40.0));
    });
    let messages: Vec<_> = analysis.departures.iter().map(|d| d.message.as_str()).collect();
    let expected = [
        "group 1a has 19 specimens, not 20",
        "group 2a has sub-intervals longer than 250 h for B2",
        "group 3a ends at 1500 h, not 2000 h",
        "no group is at 70 °C, 75 % RH",
        "group 2a has no baseline at 0 h for B3",
        "storage is at 20 °C, 40 % RH; the Eyring method is for 25 °C, 50 % RH",
    ];
    assert_eq!(messages, expected);
}
