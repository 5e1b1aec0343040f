//! The analysis against the standards' worked examples and their rules.

mod ecma379;
mod ecma396;
mod iso18927;
mod refusals;
mod rules;

use discgauge_life::records::{Check, CheckKind, Life, Specimen};
use discgauge_life::{Analysis, Condition, Method, Options, ReadOptions, Study, Time};
use statrs::distribution::{ContinuousCDF, Normal};

/// The text of a table in `data/`.
fn data(name: &str) -> String {
    std::fs::read_to_string(format!("data/{name}.csv")).unwrap()
}

fn read(table: &str) -> Study {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, table).unwrap();
    Study::read(&[file.path()], &ReadOptions::default()).unwrap()
}

/// The analysis with the options that `set` changes. It must come back whole from its JSON, which
/// a NaN or an infinity would not.
fn analyse(study: &Study, set: impl FnOnce(&mut Options)) -> Analysis {
    let mut options = Options::default();
    set(&mut options);
    let analysis = study.analyse(&options).unwrap();
    for record in analysis.clone().into_records() {
        let line = serde_json::to_string(&record).unwrap();
        assert_eq!(serde_json::from_str(&line).ok(), Some(record), "{line}");
    }
    analysis
}

/// `count` times that lie exactly on ECMA-396's lognormal line.
fn on_line(count: usize, median_h: f64, sigma: f64) -> Vec<f64> {
    let z = |i: usize| Normal::standard().inverse_cdf((i as f64 - 0.3) / (count as f64 + 0.4));
    (1..=count).map(|i| median_h * (sigma * z(i)).exp()).collect()
}

fn failed(hours: &[f64]) -> Vec<Time> {
    hours.iter().copied().map(Time::Failed).collect()
}

/// Sound groups B and C, and a group A at 85 °C and 80 % RH with these `times`.
fn study_with(times: &[Time]) -> Study {
    let mut study = Study::default();
    study.add_group("A", Condition::new(85.0, 80.0), times).unwrap();
    study.add_group("B", Condition::new(85.0, 70.0), &failed(&on_line(20, 750.0, 0.1))).unwrap();
    study.add_group("C", Condition::new(65.0, 80.0), &failed(&on_line(20, 7000.0, 0.1))).unwrap();
    study
}

fn life(analysis: &Analysis, method: Method) -> &Life {
    analysis.lives.iter().find(|life| life.method == method).unwrap()
}

fn specimen<'a>(analysis: &'a Analysis, name: &str) -> &'a Specimen {
    analysis.specimens.iter().find(|specimen| specimen.specimen == name).unwrap()
}

/// The first check of this `kind`.
fn check(analysis: &Analysis, kind: CheckKind) -> &Check {
    analysis.checks.iter().find(|check| check.check == kind).unwrap()
}

/// β, σ, B50, B5 and the bound.
fn figures(life: &Life) -> Vec<f64> {
    [&life.beta[..], &[life.sigma, life.b50_h, life.b5_h, life.b5_lower_h]].concat()
}

/// Each of `values`, rounded to as many decimals as its word in `expected` has, is that word.
#[track_caller]
fn assert_digits(values: &[f64], expected: &str) {
    let decimals = expected.split(' ').map(|word| word.split_once('.').map_or(0, |(_, d)| d.len()));
    let rounded: Vec<_> = values.iter().zip(decimals).map(|(v, d)| format!("{v:.d$}")).collect();
    assert_eq!(rounded.join(" "), expected);
}

#[track_caller]
fn assert_within(share: f64, values: &[f64], expected: &[f64]) {
    let is_near = values.iter().zip(expected).all(|(v, e)| (v / e - 1.0).abs() <= share);
    assert!(is_near && values.len() == expected.len(), "{values:?} is not {expected:?}");
}

/// The times that a table of readings gives, over those that the standard prints.
fn against_printed(standard: &str) -> Vec<(String, f64)> {
    let [computed, printed] = ["readings", "printed-failure-times"]
        .map(|table| analyse(&read(&data(&format!("{standard}-{table}"))), |_| ()).specimens);
    assert_eq!(computed.len(), printed.len());
    let ratio = |(a, b): (Specimen, Specimen)| {
        assert_eq!(a.specimen, b.specimen);
        (a.specimen, a.hours_to_failure.unwrap() / b.hours_to_failure.unwrap())
    };
    computed.into_iter().zip(printed).map(ratio).collect()
}
