//! The subcommands, a module each.

mod batch;
mod bug_report;
mod compare;
mod control;
mod drive_check;
mod drives;
mod info;
mod life;
mod manual;
mod measure;
mod pattern;
mod plan;
mod report;
mod scan;
mod schedule;
mod schema;

use clap::Subcommand;
use discgauge::Error;
pub use schema::Answer;

use crate::console::Console;
use crate::exit::Exit;

#[derive(Subcommand)]
pub enum Command {
    Drives(drives::Args),
    Info(info::Args),
    Plan(plan::Args),
    Scan(scan::Args),
    Batch(batch::Args),
    Measure(measure::Args),
    Compare(compare::Args),
    Report(report::Args),
    Control(control::Args),
    Schedule(schedule::Args),
    Life(life::Args),
    Pattern(pattern::Args),
    DriveCheck(drive_check::Args),
    BugReport(bug_report::Args),
    Schema(schema::Args),
    Completions(manual::Completions),
    ManPages(manual::ManPages),
}

impl Command {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        match self {
            Self::Drives(args) => args.run(console),
            Self::Info(args) => args.run(console),
            Self::Plan(args) => args.run(console),
            Self::Scan(args) => args.run(console),
            Self::Batch(args) => args.run(console),
            Self::Measure(args) => args.run(console),
            Self::Compare(args) => args.run(console),
            Self::Report(args) => args.run(console),
            Self::Control(args) => args.run(console),
            Self::Schedule(args) => args.run(console),
            Self::Life(args) => args.run(console),
            Self::Pattern(args) => args.run(console),
            Self::DriveCheck(args) => args.run(console),
            Self::BugReport(args) => args.run(console),
            Self::Schema(args) => args.run(console),
            Self::Completions(args) => args.run(console),
            Self::ManPages(args) => args.run(),
        }
    }
}
