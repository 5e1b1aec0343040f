//! A lifetime in words and numbers.

use discgauge_life::records::{Check, Group, Life, Outcome, Overview, Specimen, TruncatedTest};
use discgauge_life::{HOURS_PER_YEAR, Standard};

use crate::html::{self, Tone};
use crate::markup::{Markup, tag};
use crate::words::{capital, cell, distinct, grouped, listed, number};

pub fn hours(hours: f64) -> String {
    format!("{}\u{A0}h", number(hours))
}

pub fn years(hours: f64) -> String {
    format!("{}\u{A0}years", number(hours / HOURS_PER_YEAR))
}

/// Items (a) to (f), and where the readings came from.
pub fn items(study: &Overview) -> Markup {
    fn all(items: &[impl ToString]) -> Option<String> {
        listed(items.iter().map(|item| Some(item.to_string())))
    }
    let stated = |value: Option<String>| value.or(Some("not stated in the input".to_owned()));
    let name = study.storage.name().map(|name| format!(" ({name})")).unwrap_or_default();
    let substitutes = study.substitution.map(|line| format!("read off {line}"));
    let failure = study.limit.map(|limit| {
        let figure = study.metric.map_or("figure", |metric| metric.title());
        format!("Max {figure} above {}", number(limit))
    });
    let letters = "The letters are those of the report that ECMA-396 9.4 asks for.";
    let facts = html::facts([
        ("(a) Standard", Some(study.title.clone())),
        ("(b) Storage condition", Some(format!("{}{name}", study.storage))),
        ("(c) Testing location", stated(all(&study.locations))),
        ("(d) Stress condition", study.plan.clone().or(Some("no plan of the standard".into()))),
        ("(e) Recording speed", stated(all(&study.recording_speeds))),
        ("(f) Times to failure", listed([Some(study.data.to_string()), substitutes])),
        ("Model", Some(study.model.to_string())),
        ("Failure", failure),
        ("Drives", all(&study.drives)),
        ("Sources", all(&study.sources)),
        ("Analysed by", Some(format!("discgauge {}", study.tool_version))),
    ]);
    let remark = (study.standard != Standard::Ecma396).then(|| html::remark(letters));
    [facts].into_iter().chain(remark).collect()
}

pub fn groups(groups: &[Group]) -> Markup {
    let row = |group: &Group| {
        let line = group.lognormal.line;
        [
            group.group.clone(),
            group.stress.to_string(),
            group.specimens.to_string(),
            group.failures.to_string(),
            group.substituted.to_string(),
            cell(group.test_h.map(hours)),
            cell(line.map(|line| hours(line.mu.exp()))),
            cell(line.map(|line| number(line.sigma))),
        ]
    };
    let heading =
        ["Group", "Stress", "Specimens", "Failures", "Substitutes", "Tested for", "Median", "σ"];
    html::listing("(g) Samples", heading, groups.iter().map(row))
}

pub fn estimates(estimates: &[Life]) -> Markup {
    let method = |life: &Life| {
        let draws =
            life.bootstrap.map(|b| format!("{} draws, seed {}", grouped(b.draws.into()), b.seed));
        let doubt = (!life.reliable).then(|| "not reliable".to_owned());
        cell(listed([Some(capital(&life.method.to_string())), draws, doubt]))
    };
    let fit = |life: &Life| {
        let beta = |n: usize| {
            let error = life.beta_se.as_ref().and_then(|errors| errors.get(n));
            let error = error.map(|&error| format!(" ±\u{A0}{}", number(error)));
            cell(life.beta.get(n).map(|&beta| number(beta) + &error.unwrap_or_default()))
        };
        let [sigma, energy] = [life.sigma, life.activation_ev].map(number);
        [method(life), sigma, beta(0), beta(1), beta(2), energy, cell(life.r_squared.map(number))]
    };
    let lives = |life: &Life| {
        let [b50, b5, bound] = [life.b50_h, life.b5_h, life.b5_lower_h]
            .map(|h| format!("{} ({})", hours(h), years(h)));
        [method(life), b50, b5, format!("{} = {bound}", life.bound)]
    };
    let parameters = ["Method", "σ of ln t", "ln A", "ΔH/k (K)", "B (per % RH)", "ΔH (eV)", "R²"];
    let errors = estimates.iter().any(|life| life.beta_se.is_some());
    let times = ["Method", "B50 Life", "B5 Life", "95 % lower bound"];
    Markup::from_iter([
        html::listing("(h) Estimation", parameters, estimates.iter().map(fit)),
        if errors { html::remark("± gives the standard error.") } else { Markup::default() },
        html::listing("(i) Lifetime", times, estimates.iter().map(lives)),
    ])
}

pub fn truncated(test: &TruncatedTest) -> Markup {
    let outcome = if test.confirmed { "confirmed" } else { "not confirmed" };
    let rows = test.cells.iter().map(|one| {
        [one.group.clone(), one.stress.to_string(), hours(one.required_h), hours(one.survived_h)]
    });
    let title = format!("Truncated test for {}: {outcome}", years(test.target_h));
    html::listing(&title, ["Group", "Stress", "Must last", "Has lasted"], rows)
}

pub fn checks(checks: &[Check]) -> Markup {
    if checks.is_empty() {
        return Markup::default();
    }
    let row = |check: &Check| {
        let tone = match check.outcome {
            Outcome::Pass => Tone::Good,
            Outcome::Warn => Tone::Open,
            Outcome::Fail => Tone::Bad,
        };
        [
            Markup::text(check.check),
            Markup::text(&check.clause),
            Markup::text(check.group.as_deref().unwrap_or("all")),
            Markup::text(cell(check.value.map(number))),
            Markup::text(format_args!("{} {}", check.relation, number(check.threshold))),
            tone.badge(check.outcome),
        ]
    };
    let kinds = distinct(checks.iter().map(|check| check.check));
    let checks = kinds.iter().flat_map(|&kind| checks.iter().filter(move |c| c.check == kind));
    let heading = ["Check", "Clause", "Group", "Value", "Threshold", "Outcome"];
    Markup::from_iter([tag("h3").text("Checks"), html::table(heading, checks.map(row))])
}

pub fn specimens(specimens: &[&Specimen]) -> Markup {
    let cells = |specimen: &&Specimen| {
        let told = |words: &str, time: Option<f64>| time.map(|h| format!("{words} {}", hours(h)));
        let fits = specimen.trends.iter().map(|trend| Some(cell(trend.r_squared.map(number))));
        let notes = listed([
            specimen.why.clone(),
            told("substitute", specimen.substitute_h),
            told("outlived", specimen.survived_h),
            told("failed by", specimen.failed_by_h),
        ]);
        [
            specimen.specimen.clone(),
            cell(specimen.hours_to_failure.map(hours)),
            specimen.status.to_string(),
            cell(listed(fits)),
            notes.unwrap_or_default(),
        ]
        .map(Markup::text)
    };
    let heading = ["Specimen", "Time to failure", "Status", "R² of the trend", "Notes"];
    let rows: Vec<_> = specimens.iter().map(cells).collect();
    if rows.iter().any(|[.., notes]| !notes.is_blank()) {
        return html::table(heading, rows);
    }
    // Short rows stand two abreast.
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    html::pair(html::table(heading, left.to_vec()), html::table(heading, right.to_vec()))
}
