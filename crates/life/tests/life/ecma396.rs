//! The worked examples of ECMA-396. Exact values are from NumPy and SciPy; docs/misprints.md says
//! why the printed ones differ.

use discgauge_life::records::{Outcome, TimeData};
use discgauge_life::{Model, Substitution};

use super::*;

fn annex_b() -> Analysis {
    analyse(&read(&data("ecma396-eyring")), |_| ())
}

#[test]
fn annex_b_by_least_squares() {
    let analysis = annex_b();
    let found = figures(&analysis.lives[0]);
    assert_digits(&found, "-35.34746 15777.769 -0.0297845 0.131964 9647445 7770009 6126230");
    let printed = [-35.3811, 15789.57, -0.02974, 0.13235, 9724120.0, 7826297.0, 6166241.0];
    assert_within(0.008, &found, &printed);
    // E.4 has the variance for its own σ.
    let variance = analysis.lives[0].var_ln_b5.unwrap() * (0.13235 / found[3]).powi(2);
    assert_digits(&[variance], "0.021129");
    // Table E.4's diagonal, likewise. It prints the second as "47 91,963", without its 5.
    let variances =
        analysis.lives[0].beta_se.iter().flatten().map(|se| (se * 0.13235 / found[3]).powi(2));
    assert_within(1e-4, &variances.collect::<Vec<_>>(), &[0.3035024, 47915.963, 3.958656e-6]);

    assert!(analysis.checks.iter().all(|check| check.outcome == Outcome::Pass));
    assert_eq!(analysis.study.plan.as_deref(), Some("Rigorous (Table 2)"));
    assert_eq!((analysis.departures.len(), analysis.warnings.len()), (0, 0));
    assert_eq!(analysis.conclusion.method, Some(Method::LeastSquares));
}

#[test]
fn annex_b_median_ranks() {
    let analysis = annex_b();
    let ranks = |group: usize| {
        let points = &analysis.groups[group].lognormal.points;
        [0, 1, points.len() - 1].map(|index| points[index].median_rank)
    };
    assert_digits(&[ranks(0), ranks(4)].concat(), "0.034 0.083 0.966 0.023 0.056 0.977");
    let means: Vec<_> = analysis.groups.iter().map(|g| g.lognormal.line.unwrap().mu).collect();
    assert_digits(&means, "6.2692 6.5943 6.9324 7.7199 8.8864");
}

#[test]
fn annex_b_by_acceleration_factors() {
    let analysis = annex_b();
    let life = life(&analysis, Method::AccelerationFactor);
    assert_digits(
        &figures(life),
        "-35.68838 15904.000 -0.0299668 0.132434 10325006 8309318 6687140",
    );
    assert_digits(&[life.mu], "16.15008");
    let printed = [-35.6889, 15904.21, -0.029968, 0.1324, 10324187.0, 8309118.0, 6687348.0];
    assert_within(3e-4, &figures(life), &printed);

    let plots = &analysis.plots[1];
    let factors: Vec<_> = plots.acceleration.points.iter().map(|point| point.factor).collect();
    assert_within(1e-3, &factors, &[18685.0, 13846.0, 10261.0, 5218.0, 1352.0, 1.0]);
    let first = &plots.composite.as_ref().unwrap().points[0];
    assert_within(0.01, &[first.hours, first.median_rank], &[7375160.0, 0.0063]);
}

#[test]
fn annex_c_by_arrhenius() {
    let study = read(&data("ecma396-arrhenius"));
    let harsh = analyse(&study, |options| options.model = Model::Arrhenius);
    let life = &harsh.lives[0];
    assert_eq!(life.storage, Condition::HARSH);
    assert_digits(&figures(life), "-36.22833 15271.730 0.162666 1395105 1068438 884139");
    let printed = [-36.3215, 15304.74, 0.16152, 1417280.0, 1087462.0, 880372.0];
    assert_within(0.018, &figures(life), &printed);

    // The annex prints the variance at 25 °C for that at 30 °C.
    let cool = analyse(&study, |options| {
        (options.model, options.storage) = (Model::Arrhenius, Some(Condition::CONTROLLED));
    });
    let as_printed = |life: &Life| life.var_ln_b5.unwrap() * (0.16152 / life.sigma).powi(2);
    assert_digits(&[as_printed(life), as_printed(&cool.lives[0])], "0.013142 0.016598");
    assert!(cool.warnings[0].message.contains("holds for 80 % RH"));
}

#[test]
fn rounding_the_inverse_temperature_gives_the_printed_coefficients() {
    let rounded = |name: &str| {
        [65.0, 75.0, 80.0, 85.0].into_iter().fold(data(name), |table, temp_c: f64| {
            let inverse = (1e6 / (273.15 + temp_c)).round() / 1e6;
            let shifted = |group| {
                (format!(",{group},{temp_c},"), format!(",{group},{},", 1.0 / inverse - 273.15))
            };
            ('A'..='E').map(shifted).fold(table, |table, (from, to)| table.replace(&from, &to))
        })
    };
    let eyring = analyse(&read(&rounded("ecma396-eyring")), |_| ());
    assert_digits(&figures(&eyring.lives[0]), "-35.3806 15789.38 -0.029741 0.13235");
    let arrhenius = analyse(&read(&rounded("ecma396-arrhenius")), |o| o.model = Model::Arrhenius);
    assert_digits(&figures(&arrhenius.lives[0]), "-36.3210 15304.56 0.16151");
}

#[test]
fn annex_e_likelihood_equals_least_squares_on_complete_data() {
    let analysis = annex_b();
    let (squares, likelihood) = (&analysis.lives[0], life(&analysis, Method::MaximumLikelihood));
    assert_within(1e-7, &likelihood.beta, &squares.beta);
    // It divides by n, not n - 3.
    let shrink = 107.0 / 110.0;
    let expected = [squares.sigma.powi(2) * shrink, squares.var_ln_b5.unwrap() * shrink];
    assert_within(1e-6, &[likelihood.sigma.powi(2), likelihood.var_ln_b5.unwrap()], &expected);
}

#[test]
fn the_plots_meet_the_estimates() {
    let analysis = annex_b();
    for (life, plots) in analysis.lives.iter().zip(&analysis.plots) {
        let at = |share| plots.survival.iter().find(|point| point.survival == share).unwrap();
        let found = [at(0.5).hours, at(0.95).hours, at(0.95).lower_h];
        assert_within(1e-12, &found, &[life.b50_h, life.b5_h, life.b5_lower_h]);
        assert!(plots.survival.is_sorted_by(|a, b| a.hours < b.hours && a.lower_h < b.lower_h));
        let stored = plots.acceleration.lines.iter().find(|line| line.rh_pct == 50.0).unwrap();
        let by_hand = (life.beta[0] + life.beta[1] / 298.15 + life.beta[2] * 50.0).exp();
        assert_within(1e-9, &[stored.hours[1]], &[by_hand]);
    }
}

#[test]
fn a_published_report_as_it_stands() {
    let analysis = analyse(&read(&data("iso16963-report")), |_| ());
    let expected = "-26.36349 14912.259 -0.1172323 0.219170 53268581 37185094 21709165";
    assert_digits(&figures(&analysis.lives[0]), expected);
    assert_eq!(analysis.study.plan.as_deref(), Some("Alternative Basic (Table D.2)"));
    assert_eq!(analysis.study.data, TimeData::Complete);
}

#[test]
fn a_published_report_with_its_rounded_substitutes() {
    let table = data("iso16963-report").replace(",1027", ",857").replace(",1042", ",883");
    let analysis = analyse(&read(&table), |_| ());
    // In exact fractions ln A is -26.606554991.
    let expected = "-26.60655 15037.364 -0.1188349 0.212176 58659899 41420972 24600998";
    assert_digits(&figures(&analysis.lives[0]), expected);
    assert_digits(&[check(&analysis, CheckKind::Regression).value.unwrap()], "0.92677");

    let factors = life(&analysis, Method::AccelerationFactor);
    let expected = "-25.98599 14733.879 -0.1157579 0.212728 46979208 33142975 23381765";
    assert_digits(&figures(factors), expected);
    assert_digits(&[factors.mu], "17.66522");
    let printed = [-26.0425, 14746.87, -0.1153, 0.20923, 46703456.0, 33137793.0, 23512464.0];
    assert_within(0.017, &figures(factors), &printed);
}

#[test]
fn a_2_4_substitutes_by_either_line() {
    let study = read(&data("iso16963-report"));
    let substitute = |rule| {
        let analysis = analyse(&study, |options| {
            (options.missing, options.substitution) = (vec!["A19".into(), "A/A20".into()], rule);
        });
        assert_eq!(analysis.study.substitution, Some(rule));
        (["A19", "A20"].map(|name| specimen(&analysis, name).substitute_h.unwrap()), analysis)
    };
    assert_digits(&substitute(Substitution::default()).0, "867.82 941.44");
    let (hours, analysis) = substitute(Substitution::Rank);
    assert_digits(&hours, "857.28 882.75");
    let printed = "-26.6065 15037.35 -0.11883 0.21218 58659119 41420402 24600642";
    assert_digits(&figures(&analysis.lives[0]), printed);
}
