//! `discgauge info`.

use discgauge::{Device, Error};

use super::Answer;
use crate::args::{DEVICE_HELP, TableArgs};
use crate::console::Console;
use crate::exit::Exit;
use crate::show::{self, count, field};

/// Describe a drive and the disc in it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  discgauge info sim:bd,layers=2")]
pub struct Args {
    #[arg(help = DEVICE_HELP)]
    device: String,
    #[command(flatten)]
    table: TableArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let table = self.table.options()?.table;
        let info = Device::open_shared(&self.device)?.info(&table)?;
        console.answer(&Answer::Info(&info), || {
            let geometry = &info.disc.geometry;
            let mut lines = show::drive(&info.drive);
            lines.push(field("Disc", show::disc(geometry)));
            lines.push(field("Maker ID", info.maker_id.as_deref().unwrap_or("none")));
            for (number, layer) in geometry.layers.iter().enumerate() {
                let ends =
                    [layer.extent.first_lba, layer.extent.last()].map(|lba| geometry.radius(lba));
                lines.push(field(
                    &format!("Layer {number}"),
                    format!("{}, {}", layer.extent, show::radii(ends)),
                ));
            }
            let gigabytes = info.recorded_sectors as f64 * 2048e-9;
            lines.push(field(
                "Recorded",
                format!("{} sectors ({gigabytes:.2} GB)", count(info.recorded_sectors)),
            ));
            lines.extend(info.disc.recorded.iter().flatten().map(|area| field("", area)));
            lines.extend(show::assumptions(&info.assumptions));
            lines
        })?;
        Ok(Exit::Done)
    }
}
