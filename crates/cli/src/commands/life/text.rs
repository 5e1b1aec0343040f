//! The report of ECMA-396 9.4, for a terminal.

use std::fmt::Display;

use discgauge_life::records::{
    Check, CheckKind, Conclusion, Group, Life, Overview, Specimen, TruncatedTest,
};
use discgauge_life::{Analysis, HOURS_PER_YEAR};

use crate::show::{count, table};

const NOT_STATED: &str = "not stated";

pub fn report(analysis: &Analysis) -> Vec<String> {
    let departures = analysis.departures.iter().map(|d| format!("{} ({})", d.message, d.clause));
    let sections = [
        ("(g) Specimens", groups(&analysis.groups)),
        ("Substitutes", substitutes(&analysis.specimens)),
        ("Checks", checks(&analysis.checks)),
        ("Departures from the plan", departures.collect()),
        ("Warnings", analysis.warnings.iter().map(|warning| warning.message.clone()).collect()),
        ("(h) Estimates, of ln t = ln A + ΔH/k / T + B × RH", estimates(&analysis.lives)),
        ("(i) Lifetimes", lives(&analysis.lives)),
        ("Truncated test (Annex D)", analysis.truncated.iter().flat_map(truncated).collect()),
    ];
    let mut lines = overview(&analysis.study, analysis.departures.len());
    for (heading, body) in sections.into_iter().filter(|(_, body)| !body.is_empty()) {
        lines.extend([String::new(), heading.to_owned()]);
        lines.extend(body.iter().map(|line| format!("    {line}")));
    }
    lines.push(String::new());
    lines.extend(conclusion(&analysis.conclusion));
    lines
}

pub fn conclusion(conclusion: &Conclusion) -> Vec<String> {
    let reasons = conclusion.reasons.iter().map(|reason| format!("  - {reason}."));
    let method = conclusion.method.map(|method| format!("Method: {method}."));
    [conclusion.statement.clone()].into_iter().chain(method).chain(reasons).collect()
}

fn overview(study: &Overview, departures: usize) -> Vec<String> {
    let named = study.storage.name().map(|name| format!(" ({name})")).unwrap_or_default();
    let plan = match (&study.plan, departures) {
        (None, _) => "no plan of the standard".to_owned(),
        (Some(plan), 0) => plan.clone(),
        (Some(plan), _) => format!("{plan}, with the departures below"),
    };
    let from = study.substitution.map(|rule| format!(", from {rule}")).unwrap_or_default();
    let criterion = study.metric.zip(study.limit);
    let criterion =
        criterion.map(|(metric, limit)| format!("Max {} above {limit}", metric.title()));
    let items = [
        ("(a) Standard", Some(study.title.clone())),
        ("(b) Storage", Some(format!("{}{named}, by the {} model", study.storage, study.model))),
        ("(c) Testing location", Some(list(&study.locations).unwrap_or(NOT_STATED.into()))),
        ("(d) Stress", Some(plan)),
        ("(e) Recording speed", Some(list(&study.recording_speeds).unwrap_or(NOT_STATED.into()))),
        ("(f) Times to failure", Some(format!("{}{from}", study.data))),
        ("    Failure", criterion),
        ("    Drives", list(&study.drives)),
    ];
    items.into_iter().filter_map(|(label, value)| Some(format!("{label:<22}{}", value?))).collect()
}

fn list(items: &[impl Display]) -> Option<String> {
    items.iter().map(ToString::to_string).reduce(|all, next| format!("{all}, {next}"))
}

fn or_dash(text: Option<String>) -> String {
    text.unwrap_or("-".to_owned())
}

fn hours(hours: f64) -> String {
    match hours {
        ..10.0 => format!("{hours:.2} h"),
        ..1e15 => format!("{} h", count(hours.round() as u64)),
        _ => format!("{hours:.2e} h"),
    }
}

fn lifetime(life_h: f64) -> String {
    match life_h / HOURS_PER_YEAR {
        years @ ..1e6 => format!("{} ({years:.1} y)", hours(life_h)),
        _ => hours(life_h),
    }
}

/// A table, or nothing if it has no rows.
fn rows<const N: usize>(
    heading: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Vec<String> {
    Some(table(heading, rows)).filter(|lines| lines.len() > 1).unwrap_or_default()
}

fn groups(groups: &[Group]) -> Vec<String> {
    let row = |group: &Group| {
        let line = group.lognormal.line;
        [
            group.group.clone(),
            group.stress.to_string(),
            group.specimens.to_string(),
            group.failures.to_string(),
            or_dash(group.test_h.map(hours)),
            or_dash(line.map(|line| hours(line.mu.exp()))),
            or_dash(line.map(|line| format!("{:.4}", line.sigma))),
        ]
    };
    rows(
        ["Group", "Stress", "Tested", "With a time", "Aged", "Median", "σ"],
        groups.iter().map(row),
    )
}

fn substitutes(specimens: &[Specimen]) -> Vec<String> {
    let row = |s: &Specimen| {
        Some([s.specimen.clone(), s.group.clone(), hours(s.substitute_h?), s.why.clone()?])
    };
    rows(["Specimen", "Group", "Substitute", "Because"], specimens.iter().filter_map(row))
}

fn checks(checks: &[Check]) -> Vec<String> {
    let row = |check: &Check| {
        let number = |value: f64| match check.check {
            CheckKind::Failures | CheckKind::Activation => format!("{value:.0}"),
            _ if value != 0.0 && !(0.001..1e6).contains(&value.abs()) => format!("{value:.1e}"),
            _ => format!("{value:.3}"),
        };
        [
            check.clause.clone(),
            check.check.to_string(),
            check.group.clone().unwrap_or("all".to_owned()),
            or_dash(check.value.map(number)),
            format!("{} {}", check.relation, number(check.threshold)),
            check.outcome.to_string(),
        ]
    };
    let mut sorted: Vec<_> = checks.iter().collect();
    sorted.sort_by_key(|check| check.check as u8);
    rows(["Clause", "Check", "Group", "Value", "Threshold", "Outcome"], sorted.into_iter().map(row))
}

fn method(life: &Life) -> String {
    match life.bootstrap {
        _ if !life.reliable => format!("{}, NOT RELIABLE", life.method),
        Some(draws) => format!("{} ({} draws, seed {})", life.method, draws.draws, draws.seed),
        None => life.method.to_string(),
    }
}

fn estimates(lives: &[Life]) -> Vec<String> {
    let row = |life: &Life| {
        [
            method(life),
            format!("{:.5}", life.beta[0]),
            format!("{:.3} K", life.beta[1]),
            format!("{:.3} eV", life.activation_ev),
            or_dash(life.beta.get(2).map(|b| format!("{b:.7}"))),
            format!("{:.6}", life.sigma),
        ]
    };
    rows(["Method", "ln A", "ΔH/k", "ΔH", "B", "σ"], lives.iter().map(row))
}

fn lives(lives: &[Life]) -> Vec<String> {
    let row = |life: &Life| {
        let method = if life.reliable { life.method.to_string() } else { method(life) };
        let [b50, b5, lower] = [life.b50_h, life.b5_h, life.b5_lower_h].map(lifetime);
        [method, b50, b5, lower, life.bound.clone()]
    };
    rows(["Method", "B50 Life", "B5 Life", "Lower bound", ""], lives.iter().map(row))
}

fn truncated(test: &TruncatedTest) -> Vec<String> {
    let [hot, cool] = &test.failed_groups;
    let (target, activation, humidity) = (lifetime(test.target_h), test.beta[1], test.beta[2]);
    let law = format!(
        "Groups {hot} and {cool} give ΔH/k = {activation:.0} K; {target} then needs B = {humidity:.5}"
    );
    let cells = test.cells.iter().map(|cell| {
        let [required, survived] = [cell.required_h.ceil(), cell.survived_h.floor()].map(hours);
        [cell.group.clone(), cell.stress.to_string(), required, survived]
    });
    [law].into_iter().chain(rows(["Group", "Stress", "Must last", "Has lasted"], cells)).collect()
}
