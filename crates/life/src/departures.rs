//! Where a study is not what its standard prescribes.

use std::ops::RangeInclusive;

use discgauge_disc::Location;
use discgauge_metrics::Metric;

use crate::plans::{Plan, PlannedGroup};
use crate::ranking::Sample;
use crate::records::{Departure, Overview, Status};
use crate::study::{Cell, History, some_of};
use crate::{Model, Standard, Study};

/// "Far exceed the failure criteria", after which ECMA-396 8.2.1 lets a group stop early.
const FAR_OVER_LIMIT: f64 = 1.5;

/// The plan that shares most conditions with the study, if any shares two.
pub fn nearest_plan(study: &Study, standard: Standard, model: Model) -> Option<&'static Plan> {
    let plans = Plan::ALL.iter().filter(|plan| (plan.standard, plan.model) == (standard, model));
    let scored = plans.map(|plan| {
        let is_run =
            |group: &&PlannedGroup| study.cells.iter().any(|c| c.stress.is_near(group.stress));
        let shared = plan.groups.iter().filter(is_run).count();
        (plan, shared, plan.groups.len() - shared)
    });
    // A plan that is wholly run beats a larger one that is not; further groups are allowed.
    let best = scored
        .rev()
        .max_by_key(|&(_, shared, lacking)| (lacking == 0, 2 * shared as isize - lacking as isize));
    best.filter(|&(_, shared, _)| shared >= 2).map(|(plan, ..)| plan)
}

#[derive(Default)]
struct List(Vec<Departure>);

impl List {
    fn add(&mut self, clause: &str, group: Option<&str>, message: String) {
        self.0.push(Departure {
            clause: clause.to_owned(),
            group: group.map(str::to_owned),
            message,
        });
    }
}

pub fn find(
    study: &Study,
    overview: &Overview,
    plan: Option<&Plan>,
    samples: &[Sample<'_>],
) -> Vec<Departure> {
    let (mut list, standard) = (List::default(), overview.standard);
    let clause = |ecma396: &str, ecma379: &str, iso18927: &str| match standard {
        Standard::Ecma396 => format!("{standard} {ecma396}"),
        Standard::Ecma379 => format!("{standard} {ecma379}"),
        Standard::Iso18927 => format!("{standard} {iso18927}"),
    };
    match plan {
        Some(plan) => list.groups(plan, samples, overview.limit),
        None => {
            let message =
                format!("the stresses are those of no {} plan of {standard}", overview.model);
            list.add(&clause("8.2.1", "8.2.1", "6.2.2"), None, message);
        }
    }
    for sample in samples {
        let lacks_baseline = |history: &History| history.readings().all(|r| r.hours > 0.0);
        if let Some(names) = named(sample.cell, lacks_baseline) {
            let message = format!("group {} has no baseline at 0 h for {names}", sample.name());
            list.add(&clause("8.3", "8.3", "6.4"), Some(sample.name()), message);
        }
    }
    let has_failed = |s: &&Sample<'_>| s.fates.iter().any(|f| f.specimen.status == Status::Failed);
    if standard == Standard::Ecma396 && samples.iter().filter(has_failed).count() < 2 {
        let message = "fewer than two groups have reached the limit, so the test should go on";
        list.add("ECMA-396 8.2.1", None, message.to_owned());
    }

    let storage = overview.storage;
    if storage != overview.model.storage() {
        let (model, usual) = (overview.model, overview.model.storage());
        let message = format!("storage is at {storage}; the {model} method is for {usual}");
        list.add(&clause("A.1.1", "Annexes B and C", "7.3"), None, message);
    }
    if let Some((metric, limit)) = study.criterion {
        let is_covered = match standard {
            Standard::Ecma396 => true,
            Standard::Ecma379 => matches!(metric, Metric::PiSum8 | Metric::Ber),
            Standard::Iso18927 => metric == Metric::C1Ave10,
        };
        let (title, usual) = (metric.title(), metric.limit().value());
        if !is_covered {
            list.add(&clause("1", "1", "5.2"), None, format!("{standard} is not made for {title}"));
        }
        if limit != usual {
            let message = format!("the limit of {title} is {limit}, not {usual}");
            list.add(&clause("9.1", "9.1", "5.2"), None, message);
        }
    }
    let known = &study.circumstances;
    if overview.locations.contains(&Location::Range) {
        let message = "some scans cover a range of addresses, and no testing location";
        list.add(&clause("7.5", "7.5", "5.2"), None, message.to_owned());
    }
    if !known.sources.is_empty() && !known.has_control {
        let message = "no scan is of a control disc, in the group control";
        list.add(&clause("7.4.3", "7.4.3", "5.3.2"), None, message.to_owned());
    }
    let room: [RangeInclusive<f64>; 2] = match standard {
        Standard::Iso18927 => [15.0..=35.0, 45.0..=75.0],
        _ => [23.0..=35.0, 45.0..=55.0],
    };
    let is_outside = |ambient: &&[Option<f64>; 2]| {
        ambient.iter().zip(&room).any(|(value, range)| value.is_some_and(|v| !range.contains(&v)))
    };
    if let count @ 1.. = known.ambients.iter().filter(is_outside).count() {
        let [temp_c, rh_pct] = room.map(|range| format!("{} to {}", range.start(), range.end()));
        let message = format!("{count} scans were made outside {temp_c} °C and {rh_pct} % RH");
        list.add(&clause("7.4.2", "7.4.2", "6.6"), None, message);
    }
    list.0
}

impl List {
    fn groups(&mut self, plan: &Plan, samples: &[Sample<'_>], limit: Option<f64>) {
        let clause = format!("{} {}", plan.standard, plan.table);
        for planned in plan.groups {
            let run = samples.iter().filter(|sample| sample.stress().is_near(planned.stress));
            let Some(first) = run.clone().next() else {
                self.add(&clause, None, format!("no group is at {}", planned.stress));
                continue;
            };
            let (tested, wanted) =
                (run.clone().map(Sample::tested).sum::<usize>(), planned.specimens);
            if tested < wanted {
                let message =
                    format!("group {} has {tested} specimens, not {wanted}", first.name());
                self.add(&clause, Some(first.name()), message);
            }
            run.for_each(|sample| self.times(&clause, planned, sample.cell, limit));
        }
    }

    fn times(&mut self, clause: &str, planned: &PlannedGroup, cell: &Cell, limit: Option<f64>) {
        let (group, PlannedGroup { interval_h, total_h, .. }) = (&cell.name, *planned);
        let has_gap = |history: &History| {
            let mut pairs = history.layers.iter().flat_map(|(_, readings)| readings.windows(2));
            pairs.any(|pair| pair[1].hours - pair[0].hours > interval_h + 0.5)
        };
        if let Some(names) = named(cell, has_gap) {
            let message =
                format!("group {group} has sub-intervals longer than {interval_h} h for {names}");
            self.add(clause, Some(group), message);
        }
        let is_done = |(_, history): (_, &History)| {
            let is_far_over = |max| limit.is_some_and(|limit| max > FAR_OVER_LIMIT * limit);
            history.broken_h.is_some() || history.readings().any(|reading| is_far_over(reading.max))
        };
        if let Some(test_h) = cell.test_h().filter(|&test_h| test_h < total_h)
            && !cell.histories().all(is_done)
        {
            self.add(
                clause,
                Some(group),
                format!("group {group} ends at {test_h} h, not {total_h} h"),
            );
        }
    }
}

/// The specimens of `cell` whose readings meet `test`, if there are any.
fn named(cell: &Cell, test: impl Fn(&History) -> bool) -> Option<String> {
    let names =
        some_of(cell.histories().filter(|(_, history)| test(history)).map(|(name, _)| name));
    Some(names).filter(|names| !names.is_empty())
}
