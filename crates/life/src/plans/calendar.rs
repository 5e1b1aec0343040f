//! A plan laid out in time, with the ramps of ECMA-396 Table 4, which all three standards share.

use jiff::{SignedDuration, ZonedDateTime};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::Display;

use super::{Plan, PlannedGroup};
use crate::{Condition, Error, Model, Standard};

const RAMP_H: f64 = 1.5;

/// What a calendar needs to know of the laboratory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Laboratory {
    /// The room in which the discs are scanned.
    pub ambient: Condition,
    /// When the baseline scans begin; without it the calendar has hours but no dates.
    pub start: Option<ZonedDateTime>,
    /// The hours that it takes to scan one group.
    pub scan_h: f64,
    /// The sub-intervals of each group, if there are to be more than the plan's.
    pub intervals: Option<u32>,
}

impl Default for Laboratory {
    fn default() -> Self {
        Self { ambient: Condition::CONTROLLED, start: None, scan_h: 8.0, intervals: None }
    }
}

/// One line of `schedule --json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type")]
#[schemars(rename = "ScheduleRecord")]
#[non_exhaustive]
pub enum Record {
    /// The first line: the plan.
    #[serde(rename = "schedule")]
    Schedule(Schedule),
    /// A step of one group. Steps come in the order in which they begin.
    #[serde(rename = "schedule_step")]
    Step(Step),
}

/// A plan as one laboratory runs it, with a chamber for each group.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Schedule {
    /// The standard.
    pub standard: Standard,
    /// The model that the plan is made for.
    pub model: Model,
    /// The plan, such as "Alternative Basic (Table D.2)".
    pub plan: String,
    /// The laboratory's condition.
    pub ambient: Condition,
    /// The groups.
    pub groups: Vec<ScheduledGroup>,
    /// The hours from the first scan to the end of the last.
    pub duration_h: f64,
}

/// One group of a [`Schedule`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ScheduledGroup {
    /// Its name.
    pub group: String,
    /// Its stress.
    #[serde(flatten)]
    pub stress: Condition,
    /// Its specimens.
    pub specimens: usize,
    /// The number of sub-intervals.
    pub intervals: u32,
    /// The incubation of each.
    pub interval_h: f64,
    /// The incubation of all.
    pub total_h: f64,
    /// The humidity at which polycarbonate in the chamber holds as much water as in the room.
    pub intermediate_rh_pct: f64,
    /// The time at that humidity after each incubation.
    pub equilibration_h: f64,
}

/// A stretch of time in which one group's chamber does one thing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "ScheduleStep")]
#[non_exhaustive]
pub struct Step {
    /// The group.
    pub group: String,
    /// The sub-interval, from 1; 0 for the baseline scan.
    pub interval: u32,
    /// What happens.
    pub action: Action,
    /// The condition that a ramp ends at, or that is held.
    #[serde(flatten)]
    pub condition: Condition,
    /// When it begins, in hours from the start.
    pub start_h: f64,
    /// The same in RFC 3339, in the laboratory's time zone; null without a date for the start.
    pub start: Option<String>,
    /// How long it lasts.
    pub duration_h: f64,
    /// The incubation so far when it ends: a scan's `--hours`.
    pub hours: f64,
}

/// What happens in a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[schemars(rename = "ScheduleAction")]
#[non_exhaustive]
pub enum Action {
    /// Scan the group and the control disc.
    Scan,
    /// Ramp to the stress temperature and the intermediate humidity.
    Heat,
    /// Ramp to the stress humidity.
    Humidify,
    /// Hold the stress.
    Incubate,
    /// Ramp to the intermediate humidity.
    Dry,
    /// Hold that.
    Equilibrate,
    /// Ramp to the room's condition.
    Cool,
}

impl Plan {
    /// The plan for a laboratory, and the steps of all its groups in the order in which they begin.
    pub fn schedule(&self, lab: &Laboratory) -> Result<(Schedule, Vec<Step>), Error> {
        let ambient = lab.ambient.checked().map_err(Error::new)?;
        if !(0.0..=1000.0).contains(&lab.scan_h) || lab.intervals > Some(100) {
            return Err(Error::new("a schedule has at most 100 sub-intervals, and 1000 h to scan"));
        }
        let groups = self.groups.iter().map(|group| self.scheduled(group, lab));
        let groups: Vec<_> = groups.collect::<Result<_, _>>()?;
        let mut steps: Vec<_> = groups.iter().flat_map(|group| steps(group, lab)).collect();
        steps.sort_by(|a, b| a.start_h.total_cmp(&b.start_h));
        if let Some(start) = &lab.start {
            for step in &mut steps {
                let elapsed = SignedDuration::from_secs((step.start_h * 3600.0).round() as i64);
                let time = start.checked_add(elapsed);
                let time =
                    time.map_err(|_| Error::new("the test would end after 9999. Start sooner"))?;
                step.start = Some(time.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string());
            }
        }
        let duration_h = steps.iter().map(|s| s.start_h + s.duration_h).fold(0.0, f64::max);
        let Self { standard, model, .. } = *self;
        Ok((
            Schedule { standard, model, plan: self.to_string(), ambient, groups, duration_h },
            steps,
        ))
    }

    fn scheduled(&self, group: &PlannedGroup, lab: &Laboratory) -> Result<ScheduledGroup, Error> {
        let fewest = (group.total_h / group.interval_h) as u32;
        let intervals = lab.intervals.unwrap_or(fewest);
        if intervals < fewest {
            return Err(Error::new(format_args!(
                "{} {} needs at least {fewest} sub-intervals. Ask for more",
                self.standard, self.table
            )));
        }
        // Whole hours, and never less than the plan's total.
        let interval_h = (group.total_h / f64::from(intervals)).ceil();
        // ECMA-396 8.4.
        let uptake = |temp_c: f64| 0.24 + 0.0037 * temp_c;
        let intermediate =
            lab.ambient.rh_pct * uptake(lab.ambient.temp_c) / uptake(group.stress.temp_c);
        if lab.ambient.temp_c >= group.stress.temp_c {
            return Err(Error::new("the laboratory is as hot as a chamber. Check its temperature"));
        }
        Ok(ScheduledGroup {
            group: group.name.to_owned(),
            stress: group.stress,
            specimens: group.specimens,
            intervals,
            interval_h,
            total_h: interval_h * f64::from(intervals),
            intermediate_rh_pct: (intermediate * 10.0).round() / 10.0,
            equilibration_h: group.equilibration_h,
        })
    }
}

impl ScheduledGroup {
    /// One sub-interval: each action, its condition and its hours.
    fn cycle(&self, lab: &Laboratory) -> [(Action, Condition, f64); 7] {
        let intermediate = Condition::new(self.stress.temp_c, self.intermediate_rh_pct);
        [
            (Action::Heat, intermediate, RAMP_H),
            (Action::Humidify, self.stress, RAMP_H),
            (Action::Incubate, self.stress, self.interval_h),
            (Action::Dry, intermediate, RAMP_H),
            (Action::Equilibrate, intermediate, self.equilibration_h),
            (Action::Cool, lab.ambient, RAMP_H),
            (Action::Scan, lab.ambient, lab.scan_h),
        ]
    }
}

fn steps(group: &ScheduledGroup, lab: &Laboratory) -> Vec<Step> {
    let baseline = (0, (Action::Scan, lab.ambient, lab.scan_h));
    let cycles = (1..=group.intervals).flat_map(|n| group.cycle(lab).map(|step| (n, step)));
    let (mut clock_h, mut hours) = (0.0, 0.0);
    let step = |(interval, (action, condition, duration_h))| {
        let start_h = clock_h;
        clock_h += duration_h;
        if action == Action::Incubate {
            hours += duration_h;
        }
        let group = group.group.clone();
        Step { group, interval, action, condition, start_h, start: None, duration_h, hours }
    };
    [baseline].into_iter().chain(cycles).map(step).collect()
}
