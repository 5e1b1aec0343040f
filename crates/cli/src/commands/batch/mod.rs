//! `discgauge batch`.

mod folder;
mod operator;
mod queue;
mod roster;
mod station;

use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use clap::ArgGroup;
use discgauge::drives::Table;
use discgauge::{DriveInfo, Error, ErrorKind};
use folder::Folder;
use operator::Operator;
use queue::{Queue, Task};
use roster::{Due, Roster, Stage, drive_name};
use schemars::JsonSchema;
use serde::Serialize;
use station::{Batch, Station};

use crate::args::{ConditionArgs, DEVICE_HELP, DriveArgs, LimitArg, cancel_on_signals, within};
use crate::console::Console;
use crate::exit::Exit;
use crate::files::TextArgs;

const EXAMPLE: &str = "\
Example:
  printf 'specimen,group,temp_c,rh_pct\\nA1,A,85,80\\nA2,A,85,80\\n' > specimens.csv
  discgauge batch specimens.csv sim:cd --hours 250 -o study --same-content";

/// A robot's disc that is not ready by then will not come.
const ROBOT_WAIT_S: f64 = 120.0;

/// Scan the specimens of an ageing test, one after another, in one or more drives
#[derive(clap::Args)]
#[command(after_help = EXAMPLE, group = ArgGroup::new("stage").required(true))]
pub struct Args {
    /// The specimens, as `schedule` writes them
    table: PathBuf,
    #[arg(value_name = "DEVICE", required_unless_present = "status", help = DEVICE_HELP)]
    devices: Vec<String>,
    /// The hours that the discs have been aged so far
    #[arg(long, value_name = "H", group = "stage", value_parser = within(0.0..=1e7))]
    hours: Option<f64>,
    /// The sub-intervals that each disc has had so far; its hours are this times its interval_h
    #[arg(long, value_name = "N", group = "stage")]
    round: Option<u32>,
    /// Scan only this group; it can be given several times
    #[arg(long = "group", value_name = "G")]
    groups: Vec<String>,
    /// The study's folder, which gets a file for each reading
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Only say what is done and what is missing
    #[arg(long)]
    status: bool,
    /// A shell command that changes discs. It gets DISCGAUGE_ACTION (load or unload),
    /// DISCGAUGE_SPECIMEN and DISCGAUGE_DEVICE
    #[arg(long, value_name = "COMMAND")]
    robot: Option<String>,
    /// How long to wait for a disc [default: 120 with a robot, else for ever]
    #[arg(long, value_name = "SECONDS", value_parser = within(0.0..=1e7))]
    wait: Option<f64>,
    /// The specimens hold the same data, so that equal content is no sign of a wrong disc
    #[arg(long)]
    same_content: bool,
    #[command(flatten)]
    limit: LimitArg,
    #[command(flatten)]
    drive: DriveArgs,
    #[command(flatten)]
    conditions: ConditionArgs,
    #[command(flatten)]
    text: TextArgs,
}

/// A line from `batch`, besides the summary of each reading that it takes.
#[derive(Serialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Step<'a> {
    /// A disc is to go into a drive.
    Insert(Insert<'a>),
    /// The last line.
    Batch(Status<'a>),
}

/// The disc that a drive waits for.
#[derive(Serialize, JsonSchema)]
pub struct Insert<'a> {
    /// The disc.
    specimen: &'a str,
    /// The hours that it has been aged; null for the control disc in a round.
    hours: Option<f64>,
    /// The drive.
    device: &'a str,
}

/// How far a batch has got. Readings go by their file names, without `.ndjson`.
#[derive(Serialize, JsonSchema)]
pub struct Status<'a> {
    /// The readings that are due and in the folder.
    done: Vec<&'a str>,
    /// Those that are due and not.
    missing: Vec<&'a str>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let roster = Roster::read(&self.table, self.text.table())?;
        let mut options = self.drive.options()?;
        let (devices, drives) = self.identify(&options.table, console)?;
        let stage = self.round.map_or(Stage::Hours(self.hours.unwrap_or(0.0)), Stage::Round);
        let due = roster.due(stage, &self.groups, &drives)?;
        let _claim = (!self.status).then(|| Folder::claim(&self.output)).transpose()?;
        let folder = Folder::read(&self.output)?;
        if self.status {
            return conclude(&due, &folder, console).map(|(_, missing)| missing);
        }

        (options.limit, options.cancel) = (self.limit.limit, cancel_on_signals());
        options.labels = self.conditions.labels();
        let open = due.iter().filter(|due| folder.verdict(due).is_none());
        let tasks = open.map(|due| Task::new(due.clone(), folder.drive_of(&due.specimen)));
        let wait = self.wait.or(self.robot.as_ref().map(|_| ROBOT_WAIT_S));
        let batch = &Batch {
            console,
            folder: &folder,
            queue: Queue::new(tasks.collect(), drives.clone()),
            operator: Operator::new(self.robot.clone()),
            options,
            same_content: self.same_content,
            wait: wait.map(Duration::from_secs_f64),
        };
        let trouble = thread::scope(|scope| {
            let stations = devices.iter().zip(&drives).map(|(device, drive)| {
                let run = move || Station { batch, device, drive }.run();
                scope.spawn(move || {
                    run().map_or_else(|error| console.report(&error), |()| Exit::Done)
                })
            });
            let stations: Vec<_> = stations.collect();
            stations.into_iter().map(|station| station.join().unwrap_or(Exit::CouldNot)).max()
        });
        let unopened = if devices.len() < self.devices.len() { Exit::CouldNot } else { Exit::Done };
        let (verdicts, missing) = conclude(&due, &folder, console)?;
        Ok(verdicts.max(missing).max(unopened).max(trouble.unwrap_or_default()))
    }

    /// The devices that answer, and the name of the drive behind each.
    fn identify(
        &self,
        table: &Table,
        console: &Console,
    ) -> Result<(Vec<&str>, Vec<String>), Error> {
        let (mut devices, mut drives) = (Vec::new(), Vec::new());
        for device in &self.devices {
            let info = DriveInfo::of(device, table);
            if let Some(error) = &info.error {
                console.note(format_args!("discgauge: {error}"));
                continue;
            }
            let name = drive_name([info.drive, info.firmware, info.serial.or(Some(info.device))]);
            if drives.contains(&name) {
                let why = format!(
                    "results could not tell it from another {name} of this batch. Use one of them"
                );
                return Err(Error::about(ErrorKind::BadArgument, device, why));
            }
            devices.push(device.as_str());
            drives.push(name);
        }
        Ok((devices, drives))
    }
}

/// Tells what is done and missing. Gives the exit codes of the verdicts and of what is missing.
fn conclude(due: &[Due], folder: &Folder, console: &Console) -> Result<(Exit, Exit), Error> {
    let (mut status, mut worst) = (Status { done: Vec::new(), missing: Vec::new() }, Exit::Done);
    for due in due {
        let verdict = folder.verdict(due);
        worst = verdict.map_or(worst, |verdict| worst.max(verdict.into()));
        if verdict.is_some() { &mut status.done } else { &mut status.missing }.push(&due.name);
    }
    let mut lines = vec![format!("{} of {} readings are done.", status.done.len(), due.len())];
    let exit = if status.missing.is_empty() { Exit::Done } else { Exit::Indeterminate };
    if exit != Exit::Done {
        lines.push(format!("Missing: {}", status.missing.join(", ")));
    }
    console.answer(&Step::Batch(status), || lines).map(|()| (worst, exit))
}
