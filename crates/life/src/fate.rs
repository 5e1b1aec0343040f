//! From readings to a time to failure, or to why there is none (ECMA-396 A.2.1).

use crate::Time;
use crate::fit::Line;
use crate::records::{Reading, Specimen, Status, Trend, Warning, WarningKind};
use crate::study::{Cell, Evidence, History, some_of};

/// "A reasonable increase": the factor by which a trend must rise over the test.
pub const LEAST_RISE: f64 = 1.2;
/// "Almost on the best-fit line". The worst specimen of the standards' examples has 0.80.
pub const LEAST_FIT: f64 = 0.7;

/// The places of missing times that rank before and after all others.
const FIRST: f64 = 0.0;
pub const LAST: f64 = f64::INFINITY;

/// A specimen, and where it ranks in its group.
#[derive(Clone, Debug)]
pub struct Fate {
    pub specimen: Specimen,
    /// The hours by which it is sorted, even without a time that can be used.
    pub place: Option<f64>,
    /// Whether nothing but its rank is to be believed.
    pub rank_only: bool,
}

impl Fate {
    /// The time to failure, if it is one that the methods use.
    pub fn hours(&self) -> Option<f64> {
        let has_time = matches!(self.specimen.status, Status::Failed | Status::Extrapolated);
        self.specimen.hours_to_failure.filter(|_| has_time)
    }

    /// Whether a table gives it as censored at the end of the test.
    pub fn is_plainly_censored(&self) -> bool {
        let Specimen { status, trends, .. } = &self.specimen;
        *status == Status::Censored && trends.is_empty() && self.place == Some(LAST)
    }

    /// Takes its time away. It keeps its rank.
    pub fn set_aside(&mut self, why: String) {
        (self.specimen.status, self.specimen.why) = (Status::Missing, Some(why));
        self.rank_only = true;
    }

    pub fn censor(&mut self, survived_h: f64, why: String) {
        (self.specimen.status, self.specimen.why) = (Status::Censored, Some(why));
        self.specimen.survived_h = Some(survived_h);
    }

    fn take(&mut self, finding: Finding) {
        self.place = finding.place();
        let specimen = &mut self.specimen;
        match finding {
            Finding::Fails { hours, observed } => {
                specimen.status = if observed { Status::Failed } else { Status::Extrapolated };
                specimen.hours_to_failure = Some(hours);
            }
            Finding::FailedBy { hours, why, .. } => {
                (specimen.status, specimen.why) = (Status::Missing, Some(why));
                specimen.failed_by_h = Some(hours);
            }
            Finding::Survived { hours, why, .. } => self.censor(hours, why),
            Finding::Unknown { why, .. } if self.place.is_some() => self.set_aside(why),
            Finding::Unknown { why, .. } => specimen.why = Some(why),
        }
    }
}

/// What one layer, or one row of a table, shows.
enum Finding {
    Fails { hours: f64, observed: bool },
    FailedBy { hours: f64, place: f64, why: String },
    Survived { hours: f64, place: Option<f64>, why: String },
    Unknown { place: Option<f64>, why: String },
}

impl Finding {
    fn place(&self) -> Option<f64> {
        match *self {
            Self::Fails { hours: place, .. } | Self::FailedBy { place, .. } => Some(place),
            Self::Survived { place, .. } | Self::Unknown { place, .. } => place,
        }
    }

    /// A disc that left the test early cannot be ranked behind those that stayed.
    fn survivor(hours: f64, end_h: f64, why: String) -> Self {
        if hours >= end_h {
            Self::Survived { hours, place: Some(LAST), why }
        } else {
            let why = format!("{why}, and left the test too early to be ranked");
            Self::Survived { hours, place: None, why }
        }
    }
}

/// The fates of a group. `planned_h` is the least total time of the standard's plan.
pub fn judge(
    cell: &Cell,
    limit: f64,
    planned_h: Option<f64>,
    warnings: &mut Vec<Warning>,
) -> Vec<Fate> {
    let longest = cell.discs.iter().filter_map(|disc| match disc.evidence {
        Evidence::Time(Time::Failed(hours)) => Some(hours),
        _ => None,
    });
    let end_h = longest.chain(cell.test_h()).fold(0.0, f64::max).min(planned_h.unwrap_or(LAST));
    let fates = cell.discs.iter().map(|disc| {
        let (trends, finding) = match &disc.evidence {
            Evidence::Time(time) => (Vec::new(), of_time(*time, end_h)),
            Evidence::History(history) => of_history(history, limit, end_h),
        };
        let specimen = Specimen {
            specimen: disc.name.clone(),
            group: cell.name.clone(),
            status: Status::Excluded,
            why: None,
            hours_to_failure: None,
            substitute_h: None,
            survived_h: None,
            failed_by_h: None,
            trends,
        };
        let mut fate = Fate { specimen, place: None, rank_only: false };
        fate.take(finding);
        fate
    });
    let fates: Vec<_> = fates.collect();

    let mut name = |code, what: &str, test: &dyn Fn(&Trend) -> bool| {
        let found = fates.iter().map(|f| &f.specimen).filter(|s| s.trends.iter().any(test));
        let names = some_of(found.map(|specimen| &specimen.specimen));
        if !names.is_empty() {
            warnings.push(Warning::new(code, format_args!("group {}: {what}: {names}", cell.name)));
        }
    };
    let zero = "readings of zero have no logarithm, and are left out of the trends of";
    name(WarningKind::ZeroReading, zero, &|trend| trend.readings.iter().any(|r| r.max == 0.0));
    let two = "a trend through two readings cannot be checked";
    name(WarningKind::FewReadings, two, &|t| t.hours_to_failure.is_some() && t.r_squared.is_none());
    fates
}

fn of_time(time: Time, end_h: f64) -> Finding {
    let missing = |place, side| Finding::Unknown {
        place: Some(place),
        why: format!("its table gives it as missing, and {side}"),
    };
    match time {
        Time::Failed(hours) => Finding::Fails { hours, observed: true },
        Time::Censored(hours) => {
            Finding::survivor(hours, end_h, format!("it had not failed at {hours} h"))
        }
        Time::Early => missing(FIRST, "early"),
        Time::Late => missing(LAST, "late"),
    }
}

/// The trend of each layer, and what the first layer to fail shows (ECMA-396 A.1.1).
fn of_history(history: &History, limit: f64, end_h: f64) -> (Vec<Trend>, Finding) {
    let layers =
        history.layers.iter().map(|(layer, readings)| of_layer(*layer, readings, limit, end_h));
    let (trends, mut findings): (Vec<_>, Vec<_>) = layers.unzip();
    let is_bad_from_start = history.broken_h == Some(0.0)
        || history.readings().any(|reading| reading.hours == 0.0 && reading.max > limit);
    if is_bad_from_start {
        let why = "it had failed before any stress, so it may not enter the test".to_owned();
        return (trends, Finding::Unknown { place: None, why });
    }
    findings.extend(history.broken_h.map(|hours| Finding::FailedBy {
        hours,
        place: if history.last_h() > Some(0.0) { hours } else { FIRST },
        why: format!(
            "its scan at {hours} h failed without a reading, sooner than a trend foretold"
        ),
    }));
    let order = |finding: &Finding| (finding.place().is_none(), finding.place());
    let first = findings.into_iter().reduce(|a, b| if order(&b) < order(&a) { b } else { a });
    let none = || Finding::Unknown { place: None, why: "it has no valid reading".to_owned() };
    (trends, first.unwrap_or_else(none))
}

fn of_layer(
    layer: Option<usize>,
    readings: &[Reading],
    limit: f64,
    end_h: f64,
) -> (Trend, Finding) {
    let positive = readings.iter().filter(|reading| reading.max > 0.0);
    let line = Line::through(positive.clone().map(|reading| (reading.hours, reading.max.ln())));
    let [first_h, last_h] = [readings.first(), readings.last()].map(|r| r.map_or(0.0, |r| r.hours));
    let rise = line.map(|line| bounded_exp(line.slope * (last_h - first_h)));
    let r_squared = line.and_then(|line| line.r_squared);
    let crossing = line.filter(|_| rise >= Some(LEAST_RISE)).map(|line| line.meets(limit.ln()));

    let time = match (crossing, rise, r_squared) {
        (_, None, _) if positive.count() == 0 => Err("its readings are all zero".to_owned()),
        (_, None, _) => Err("it has only one reading above zero".to_owned()),
        (None, Some(rise), _) => Err(format!(
            "its readings are flat or falling (they change by a factor of {rise:.2}; \
             a trend needs {LEAST_RISE})"
        )),
        (_, _, Some(fit)) if fit < LEAST_FIT => Err(format!(
            "its readings stray from their line (R² is {fit:.2}; a trend needs {LEAST_FIT})"
        )),
        (Some(hours), ..) if hours <= 0.0 => Err("its trend starts above the limit".to_owned()),
        (Some(hours), ..) => Ok(hours),
    };
    let hours_to_failure = time.as_ref().ok().copied();
    let point = |line: Line, hours| Reading { hours, max: bounded_exp(line.at(hours)) };
    let line_end_h = last_h.max(hours_to_failure.unwrap_or(0.0));
    let trend = Trend {
        layer,
        readings: readings.to_vec(),
        intercept: line.map(|line| line.intercept),
        slope_per_h: line.map(|line| line.slope),
        r_squared,
        rise,
        hours_to_failure,
        line: line.map(|line| [point(line, first_h), point(line, line_end_h)]),
    };

    let mut stressed = readings.iter().filter(|reading| reading.hours > 0.0);
    let finding = match (time, stressed.clone().find(|reading| reading.max > limit)) {
        (Ok(hours), _) => Finding::Fails { hours, observed: hours <= last_h },
        (Err(why), Some(over)) => {
            let (hours, is_first) = (over.hours, stressed.next() == Some(over));
            let place = crossing.map_or(hours, |crossing| crossing.clamp(FIRST, hours));
            let why = format!("{why}, and it was over the limit at {hours} h");
            Finding::FailedBy { hours, place: if is_first { FIRST } else { place }, why }
        }
        (Err(_), None) if last_h == 0.0 => {
            Finding::Unknown { place: None, why: "it has no reading after its baseline".to_owned() }
        }
        (Err(why), None) => match crossing {
            Some(hours) => Finding::Survived { hours: last_h, place: Some(hours.max(last_h)), why },
            None => Finding::survivor(last_h, end_h, why),
        },
    };
    (trend, finding)
}

/// Readings a moment apart can give a line whose ends no number holds.
fn bounded_exp(power: f64) -> f64 {
    power.clamp(-200.0, 200.0).exp()
}
