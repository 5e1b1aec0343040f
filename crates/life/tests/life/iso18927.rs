//! The worked example of ISO 18927.

use discgauge_life::Standard;
use discgauge_life::records::{Outcome, Status};

use super::*;

fn by_iso18927(table: &str) -> Analysis {
    analyse(&read(&data(table)), |options| options.standard = Standard::Iso18927)
}

#[test]
fn readings_give_the_printed_times() {
    let ratios = against_printed("iso18927");
    assert_eq!(ratios.len(), 80);
    for (specimen, ratio) in ratios {
        assert_within(if specimen == "9" { 0.0145 } else { 0.002 }, &[ratio], &[1.0]);
    }
}

#[test]
fn clause_6_3_keeps_ten_failures_and_censors_the_rest() {
    let analysis = by_iso18927("iso18927-printed-failure-times");
    assert!(analysis.groups.iter().all(|group| group.failures == 10));
    for expected in by_iso18927("iso18927-censored").specimens {
        let found = specimen(&analysis, &expected.specimen);
        assert_eq!((found.status, found.survived_h), (expected.status, expected.survived_h));
    }
    let censored = analysis.specimens.iter().filter(|s| s.status == Status::Censored);
    assert_eq!(censored.count(), 30);
}

#[test]
fn table_b_3_log_means_and_deviations() {
    let analysis = by_iso18927("iso18927-printed-failure-times");
    let lines: Vec<_> = analysis.groups.iter().map(|group| group.lognormal.line.unwrap()).collect();
    assert_digits(&lines.iter().map(|l| l.mu).collect::<Vec<_>>(), "7.36 7.47 7.65 7.99 8.68");
    assert_digits(
        &lines.iter().map(|l| l.sigma).collect::<Vec<_>>(),
        "0.105 0.089 0.141 0.097 0.076",
    );

    // The Ecma standards' line, of ln t on z, has a lower mean for the third.
    let as_ecma = analyse(&read(&data("iso18927-censored")), |o| o.standard = Standard::Ecma379);
    let means: Vec<_> = as_ecma.groups.iter().map(|g| g.lognormal.line.unwrap().mu).collect();
    assert_digits(&means, "7.36 7.47 7.64 7.99 8.68");
}

#[test]
fn clause_7_3_composite_distribution() {
    let analysis = by_iso18927("iso18927-printed-failure-times");
    let life = life(&analysis, Method::AccelerationFactor);
    // From a plain calculation in exact fractions.
    assert_digits(&figures(life), "-13.94564 7807.087 -0.0095355 0.102016");
    assert_digits(&[life.mu], "11.76980");
    let printed = [-14.0067, 7.83e3, -9.72e-3, 0.103, 1.29e5, 9.2e4];
    assert_within(0.02, &[&figures(life)[..5], &[life.b5_lower_h]].concat(), &printed);

    let plots = &analysis.plots[1];
    let factors: Vec<_> = plots.acceleration.points.iter().map(|point| point.factor).collect();
    assert_within(0.011, &factors, &[82.3, 73.7, 61.6, 43.8, 22.0, 1.0]);
    let points = &plots.composite.as_ref().unwrap().points;
    assert_eq!((points[0].specimen.as_str(), points[49].specimen.as_str()), ("34", "14"));
    assert_digits(&[points[0].median_rank, points[49].median_rank], "0.006 0.884");

    // Without the extrapolated times of the censored discs, the composite is nearly the same.
    assert_within(0.05, &[by_iso18927("iso18927-censored").lives[1].sigma], &[life.sigma]);
}

/// SciPy and lifelines give the same figures.
#[test]
fn clause_7_4_life_expectancy_by_maximum_likelihood() {
    for table in ["iso18927-censored", "iso18927-printed-failure-times"] {
        let analysis = by_iso18927(table);
        let expected = "-14.10543 7843.952 -0.0088958 0.089373 127839 110410 92377";
        assert_digits(&figures(life(&analysis, Method::MaximumLikelihood)), expected);
    }
    let analysis = by_iso18927("iso18927-readings");
    assert!(analysis.conclusion.statement.contains("a minimum of 10.5 years with 95 % confidence"));
    assert_eq!(analysis.departures, []);
}

#[test]
fn clause_7_1_2_unequal_sigma_is_unreliable() {
    let analysis = analyse(&study_with(&failed(&on_line(20, 500.0, 0.25))), |options| {
        options.standard = Standard::Iso18927;
    });
    assert_eq!(check(&analysis, CheckKind::EqualSigma).outcome, Outcome::Fail);
    assert!(analysis.lives.is_empty() && !analysis.conclusion.reliable);
}
