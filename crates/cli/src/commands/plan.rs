//! `discgauge plan`.

use std::time::Duration;

use discgauge::{Device, Error};

use super::Answer;
use crate::args::{DEVICE_HELP, DriveArgs};
use crate::console::Console;
use crate::exit::Exit;
use crate::show::{self, count, field};

/// Show the bands that a scan would measure, and how long it would take
#[derive(clap::Args)]
#[command(after_help = "Example:\n  discgauge plan sim:dvd,layers=2 --location basic")]
pub struct Args {
    #[arg(help = DEVICE_HELP)]
    device: String,
    #[command(flatten)]
    drive: DriveArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let options = self.drive.options()?;
        let plan = Device::open_shared(&self.device)?.plan(&options)?;
        console.answer(&Answer::Plan(&plan), || {
            let share = |sectors: u64| {
                format!("{:.2} %", 100.0 * sectors as f64 / f64::from(plan.capacity))
            };
            let time = show::duration(Duration::from_secs_f64(plan.expected_s));
            let mut lines = vec![
                field("Disc", format!("{}, judged by {}", plan.medium, plan.metric.title())),
                field(
                    "Location",
                    format!(
                        "{}: {} sectors, {} of the disc",
                        plan.plan.location,
                        count(plan.sectors),
                        share(plan.sectors)
                    ),
                ),
                field("Time", format!("about {time} at {}", plan.speed)),
            ];
            lines.extend(
                plan.why_not
                    .iter()
                    .map(|why| field("Note", format!("this drive cannot scan it: {why}"))),
            );
            lines.push(String::new());
            lines.extend(show::bands(
                "Share",
                plan.plan.bands.iter().map(|band| (band, share(band.extent.sectors.into()))),
            ));
            lines
        })?;
        Ok(Exit::Done)
    }
}
