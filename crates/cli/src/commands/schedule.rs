//! `discgauge schedule`.

use std::path::{Path, PathBuf};

use discgauge::{Error, ErrorKind};
use discgauge_life::plans::{
    Action, Laboratory, Plan, Record, Rigour, Schedule, ScheduledGroup, Step,
};
use discgauge_life::{Condition, Model, Standard};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime, civil};
use strum::VariantNames;

use crate::args::{ForceArg, one_of, within};
use crate::console::{Console, json_line};
use crate::exit::Exit;
use crate::files::unwritable;
use crate::show::{field, table};

/// Lay out a standard's ageing test: its groups, its calendar and its specimen table
#[derive(clap::Args)]
#[command(after_help = "Example:\n  discgauge schedule --start 2027-03-01T09:00 -o specimens.csv")]
pub struct Args {
    /// The standard to follow
    #[arg(long, default_value = "ecma396", ignore_case = true)]
    #[arg(value_parser = one_of::<Standard>(Standard::VARIANTS))]
    standard: Standard,
    /// The model: Eyring for Controlled storage, Arrhenius for Harsh
    #[arg(long, default_value = "eyring", ignore_case = true)]
    #[arg(value_parser = one_of::<Model>(Model::VARIANTS))]
    model: Model,
    /// The stress condition of ECMA-396
    #[arg(long, default_value = "basic", ignore_case = true)]
    #[arg(value_parser = one_of::<Rigour>(Rigour::VARIANTS))]
    stress: Rigour,
    /// Stay at or below 80 °C, for discs that 85 °C destroys (ECMA-396 Annex D)
    #[arg(long)]
    alternative: bool,
    /// Divide each group's time into more sub-intervals than the plan's
    #[arg(long, value_name = "N")]
    intervals: Option<u32>,
    /// The laboratory's temperature, in °C
    #[arg(long, value_name = "T", value_parser = within(0.0..=50.0))]
    #[arg(default_value_t = Laboratory::default().ambient.temp_c)]
    ambient_temp_c: f64,
    /// The laboratory's relative humidity, in per cent
    #[arg(long, value_name = "RH", value_parser = within(1.0..=100.0))]
    #[arg(default_value_t = Laboratory::default().ambient.rh_pct)]
    ambient_rh_pct: f64,
    /// When the baseline scans begin, in local time, such as 2027-03-01T09:00
    #[arg(long, value_name = "TIME", value_parser = local_time)]
    start: Option<ZonedDateTime>,
    /// The hours that it takes to scan one group
    #[arg(long, value_name = "H", value_parser = within(0.0..=1000.0))]
    #[arg(default_value_t = Laboratory::default().scan_h)]
    scan_hours: f64,
    /// Write the specimen table to this file; - prints it in place of the calendar
    #[arg(short, long, value_name = "TABLE.csv")]
    output: Option<PathBuf>,
    #[command(flatten)]
    force: ForceArg,
}

fn local_time(text: &str) -> Result<ZonedDateTime, &'static str> {
    let in_zone = text.parse::<ZonedDateTime>();
    let instant =
        || text.parse::<Timestamp>().map(|time| time.to_zoned_datetime(TimeZone::system()));
    let local = || text.parse::<civil::DateTime>()?.to_zoned_datetime(TimeZone::system());
    in_zone
        .or_else(|_| instant())
        .or_else(|_| local())
        .map_err(|_| "write it as in 2027-03-01T09:00")
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let mut lab = Laboratory::default();
        lab.ambient = Condition::new(self.ambient_temp_c, self.ambient_rh_pct);
        (lab.start, lab.scan_h, lab.intervals) = (self.start, self.scan_hours, self.intervals);
        let (schedule, steps) =
            Plan::find(self.standard, self.model, self.stress, self.alternative)
                .and_then(|plan| plan.schedule(&lab))
                .map_err(|error| Error::new(ErrorKind::BadArgument, error))?;

        if let Some(path) = &self.output {
            let unwritable = |error| unwritable(path, &error);
            if path != Path::new("-") {
                let file = self.force.existing().create(path)?;
                schedule.write_specimens(file).map_err(unwritable)?;
            } else if console.json {
                let why = "-o - and --json both want standard output. Give -o a file";
                return Err(Error::new(ErrorKind::BadArgument, why));
            } else {
                let mut csv = Vec::new();
                schedule.write_specimens(&mut csv).map_err(unwritable)?;
                return console.copy(&mut &csv[..]).map(|()| Exit::Done);
            }
        }
        if console.json {
            let records =
                [Record::Schedule(schedule)].into_iter().chain(steps.into_iter().map(Record::Step));
            console.copy(
                &mut records.map(|record| json_line(&record)).collect::<String>().as_bytes(),
            )?;
        } else {
            console.print(&text(&schedule, &steps))?;
        }
        Ok(Exit::Done)
    }
}

fn text(schedule: &Schedule, steps: &[Step]) -> Vec<String> {
    let Schedule { standard, plan, model, ambient, groups, duration_h, .. } = schedule;
    let specimens: usize = groups.iter().map(|group| group.specimens).sum();
    let heading = vec![
        field("Plan", format!("{standard} {plan}, for the {model} model")),
        field("Discs", format!("{specimens} and a control disc")),
        field("Ambient", ambient),
        field(
            "Time",
            format!("{} days, with a chamber for each group", (duration_h / 24.0).ceil()),
        ),
    ];
    let group = |group: &ScheduledGroup| {
        [
            group.group.clone(),
            group.stress.to_string(),
            group.specimens.to_string(),
            format!("{} × {} h", group.intervals, group.interval_h),
            format!("{} h", group.total_h),
            format!("{:.1} %", group.intermediate_rh_pct),
            format!("{} h", group.equilibration_h),
        ]
    };
    let plan = table(
        [
            "Group",
            "Stress",
            "Specimens",
            "Sub-intervals",
            "Total",
            "Intermediate RH",
            "Equilibration",
        ],
        groups.iter().map(group),
    );

    let first_cycles = groups.iter().flat_map(|group| {
        let is_ramp = |step: &&Step| step.interval == 1 && step.action != Action::Scan;
        steps.iter().filter(move |step| step.group == group.group).filter(is_ramp)
    });
    let profile = table(
        ["Group", "Each sub-interval", "To or at", "For"],
        first_cycles.map(|step| {
            let group = if step.action == Action::Heat { &step.group } else { "" };
            [
                group.to_owned(),
                step.action.to_string(),
                step.condition.to_string(),
                format!("{} h", step.duration_h),
            ]
        }),
    );
    let calendar = table(["When", "Group", "What"], steps.iter().filter_map(appointment));
    [heading, plan, profile, calendar].join(&String::new())
}

/// A step for which somebody must be in the laboratory.
fn appointment(step: &Step) -> Option<[String; 3]> {
    let what = match step.action {
        Action::Scan => format!("scan with --hours {}", step.hours),
        Action::Heat => format!("start sub-interval {}", step.interval),
        _ => return None,
    };
    let when = match step.start.as_ref().and_then(|start| start.parse::<civil::DateTime>().ok()) {
        Some(time) => time.strftime("%a %Y-%m-%d %H:%M").to_string(),
        None => {
            format!("day {:>3} + {:>4.1} h", (step.start_h / 24.0).floor(), step.start_h % 24.0)
        }
    };
    Some([when, step.group.clone(), what])
}
