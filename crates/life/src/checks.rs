//! The standards' judgments by eye, as numbers (ECMA-396 A.2.1 to A.2.5, ISO 18927 7.1.2).

use crate::Standard;
use crate::fate::{LEAST_FIT, LEAST_RISE};
use crate::fit::law::Regression;
use crate::fit::{ROUNDING, extremes, likelihood, normal, spread};
use crate::ranking::{ISO_FAILURES, Sample};
use crate::records::{Check, CheckKind, Outcome, Relation, Trend};

/// With fewer times, a line on lognormal paper cannot be judged.
pub const LEAST_FAILURES: usize = 3;
const LEAST_SPAN: f64 = 0.5;
const LEAST_LINEARITY: f64 = 0.8;
const MOST_SIGMA_RATIO: f64 = 2.0;
const SIGNIFICANCE: f64 = 0.01;
const LEAST_REGRESSION: f64 = 0.8;

/// The checks so far.
pub struct Checks {
    standard: Standard,
    pub all: Vec<Check>,
}

impl Checks {
    pub fn new(standard: Standard) -> Self {
        Self { standard, all: Vec::new() }
    }

    /// Adds a check that, if it `is_binding` and not met, bars an estimate.
    fn add(
        &mut self,
        check: CheckKind,
        group: Option<&str>,
        value: Option<f64>,
        threshold: f64,
        is_binding: bool,
    ) {
        let at_most = matches!(check, CheckKind::OffLine | CheckKind::Parallelism);
        let is_met = |value| if at_most { value <= threshold } else { value >= threshold };
        let outcome = match value.map(is_met) {
            Some(true) => Outcome::Pass,
            Some(false) if is_binding => Outcome::Fail,
            _ => Outcome::Warn,
        };
        self.all.push(Check {
            check,
            clause: clause(self.standard, check).to_owned(),
            group: group.map(str::to_owned),
            value,
            relation: if at_most { Relation::AtMost } else { Relation::AtLeast },
            threshold,
            outcome,
        });
    }

    pub fn trends(&mut self, sample: &Sample<'_>) {
        // A layer that hardly ages is no flaw while another decides the disc's life.
        let deciding = sample.fates.iter().filter_map(|fate| {
            let mut trends = fate.specimen.trends.iter();
            let hours = fate.specimen.hours_to_failure;
            trends
                .clone()
                .find(|trend| hours.is_some() && trend.hours_to_failure == hours)
                .or(trends.next())
        });
        if deciding.clone().next().is_some() {
            let least = |of: fn(&Trend) -> _| deciding.clone().filter_map(of).reduce(f64::min);
            let group = Some(sample.name());
            self.add(CheckKind::TrendRise, group, least(|t| t.rise), LEAST_RISE, false);
            self.add(CheckKind::TrendFit, group, least(|t| t.r_squared), LEAST_FIT, false);
        }
    }

    pub fn group(&mut self, sample: &Sample<'_>) {
        let (group, failures) = (Some(sample.name()), sample.failures().count());
        let is_iso = self.standard == Standard::Iso18927;
        let wanted = if is_iso { ISO_FAILURES } else { LEAST_FAILURES };
        let too_few = failures < LEAST_FAILURES;
        self.add(CheckKind::Failures, group, Some(failures as f64), wanted as f64, too_few);
        if too_few {
            return;
        }
        if let Some(stray) = sample.furthest {
            self.add(CheckKind::OffLine, group, Some(stray.distance), stray.threshold, false);
        }
        if !is_iso {
            let span = spread(sample.failures().map(|(rank, _)| rank.median_rank));
            self.add(CheckKind::RankSpan, group, Some(span), LEAST_SPAN, true);
        }
        let (fit, threshold) = (sample.line().and_then(|l| l.r_squared), least_linearity(failures));
        self.add(CheckKind::Linearity, group, fit, threshold, self.standard == Standard::Ecma396);
    }

    /// In a large study a harmless difference is significant, and in a small one chance gives a
    /// large ratio. So the Ecma standards' "reasonably parallel" fails only if both speak against
    /// it. ISO 18927 goes by significance alone.
    pub fn parallelism(&mut self, samples: &[Sample<'_>]) {
        let judged = samples.iter().filter(|sample| sample.failures().count() >= LEAST_FAILURES);
        let values: Vec<_> = judged.clone().map(Sample::values).collect();
        if values.len() < 2 {
            return;
        }
        let slopes = extremes(judged.filter_map(|sample| Some(sample.line()?.slope)));
        let ratio = slopes.filter(|slopes| slopes[0] > ROUNDING).map(|[least, most]| most / least);
        let p = likelihood::equal_sigma(&values.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let (is_wide, is_significant) =
            (ratio > Some(MOST_SIGMA_RATIO), p.is_some_and(|p| p < SIGNIFICANCE));
        let (by_ratio, by_p) = match self.standard {
            Standard::Ecma396 => (is_wide && is_significant, false),
            Standard::Ecma379 => (false, false),
            Standard::Iso18927 => (false, true),
        };
        self.add(CheckKind::Parallelism, None, ratio, MOST_SIGMA_RATIO, by_ratio);
        self.add(CheckKind::EqualSigma, None, p, SIGNIFICANCE, by_p);
    }

    pub fn regression(&mut self, regression: &Regression) {
        self.add(CheckKind::Regression, None, regression.r_squared, LEAST_REGRESSION, false);
        self.add(CheckKind::Activation, None, Some(regression.law.beta()[1]), 0.0, true);
    }

    pub fn failed(&self) -> impl Iterator<Item = &Check> {
        self.all.iter().filter(|check| check.outcome == Outcome::Fail)
    }
}

/// [`LEAST_LINEARITY`], or less where chance alone would take a small group below it: the 0.1 %
/// point of the Shapiro-Francia statistic, which is this R², by Royston's approximation (1993).
fn least_linearity(count: usize) -> f64 {
    let u = (count.max(5) as f64).ln();
    let mean = -1.2725 + 1.0521 * (u.ln() - u);
    let deviation = 1.0308 - 0.26758 * (u.ln() + 2.0 / u);
    (1.0 - (mean + normal::quantile(0.999) * deviation).exp()).min(LEAST_LINEARITY)
}

fn clause(standard: Standard, check: CheckKind) -> &'static str {
    use CheckKind::*;
    use Standard::*;
    match (standard, check) {
        (_, TrendRise | TrendFit) => "ECMA-396 A.2.1",
        (Iso18927, Failures) => "ISO 18927 6.3",
        (_, Failures | OffLine) => "ECMA-396 A.2.2",
        (Ecma396, Linearity) => "ECMA-396 A.2.3 a",
        (_, RankSpan) => "ECMA-396 A.2.3 b",
        (Ecma396, Parallelism | EqualSigma) => "ECMA-396 A.2.3 c",
        (Ecma379, Linearity | Parallelism | EqualSigma) => "ECMA-379 7.1.4",
        (Iso18927, Linearity | Parallelism | EqualSigma) => "ISO 18927 7.1.2",
        (_, Regression) => "ECMA-396 A.2.5",
        (_, Activation | Other) => "ECMA-396 7.1.2",
    }
}

/// Why a failed check bars an estimate, and what to do.
pub fn reason(check: &Check, samples: &[Sample<'_>]) -> String {
    let Check { clause, threshold, .. } = check;
    let (group, value) =
        (check.group.as_deref().unwrap_or_default(), check.value.unwrap_or_default());
    match check.check {
        CheckKind::Failures => {
            let fates = samples.iter().filter(|s| s.name() == group).flat_map(|s| &s.fates);
            let lacking =
                fates.map(|f| &f.specimen).find_map(|s| Some((&s.specimen, s.why.as_ref()?)));
            let few = format!("has {value} times to failure, and needs {LEAST_FAILURES}");
            match lacking {
                None => format!("group {group} has too few specimens: it {few}. Add specimens"),
                Some((specimen, why)) => format!(
                    "group {group} {few}. {specimen}, for one, has none because {why}. \
                     Age the group longer, or confirm a target with --target-years"
                ),
            }
        }
        CheckKind::RankSpan => format!(
            "the times of group {group} span {value:.2} of the median ranks, and must span more \
             than {threshold} ({clause}). Age the group until more have failed"
        ),
        CheckKind::Linearity => format!(
            "the times of group {group} are not on a lognormal line: R² is {value:.2}, below \
             {threshold:.2} ({clause}). Look for mixed lots, or name stray times with --missing"
        ),
        CheckKind::Parallelism => format!(
            "the groups' lines are not parallel: the largest σ is {value:.1} times the smallest, \
             more than {threshold} ({clause}). One stress may destroy the discs in another way"
        ),
        CheckKind::EqualSigma => format!(
            "the groups' lines are not parallel: that they share one σ has p = {value:.1e}, below \
             {threshold} ({clause}). One stress may destroy the discs in another way"
        ),
        _ => format!(
            "the discs last longer in the heat: ΔH/k is {value:.0} K. Check the groups' temperatures"
        ),
    }
}
