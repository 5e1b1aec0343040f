//! `discgauge bug-report`.

use std::path::PathBuf;

use discgauge::disc::{Extent, Lba};
use discgauge::{Device, Error, ErrorKind, Scan, Trace};

use crate::args::{DEVICE_HELP, DriveArgs, ForceArg, cancel_on_signals};
use crate::console::Console;
use crate::exit::Exit;
use crate::show::{self, Progress};

/// Enough to show how a drive answers, in a file small enough to attach and to keep as a test.
const START_OF_DISC: Extent = Extent::new(Lba(0), 16_000);

/// Record a scan as a trace to send us, without the serial number or any disc content
///
/// It scans the start of the disc, unless --location or --range names the part that goes wrong.
/// A scan that cannot start makes a report too.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  discgauge bug-report sim:dvd -o my-drive.trace")]
pub struct Args {
    #[arg(help = DEVICE_HELP)]
    device: String,
    /// The file to write
    #[arg(short, long, value_name = "FILE", default_value = "discgauge-report.trace")]
    output: PathBuf,
    #[command(flatten)]
    force: ForceArg,
    #[command(flatten)]
    drive: DriveArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let mut options = self.drive.options()?;
        if options.settings.location.is_none() && !self.device.starts_with("replay:") {
            options.settings.range.get_or_insert(START_OF_DISC);
        }
        options.cancel = cancel_on_signals();
        let trace = options.trace.insert(Trace::new(&self.output));
        (trace.existing, trace.mask_serial) = (self.force.existing(), true);

        let scan = Scan::prepare(Device::open(&self.device)?, &options);
        match scan.and_then(|scan| {
            scan.run(&mut (console.records(), Progress::new(console, &self.device)))
        }) {
            Ok(measured) => console.note(show::verdict(&measured.summary.measurement)),
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::Output | ErrorKind::BadArgument | ErrorKind::BadInput
                ) =>
            {
                return Err(error);
            }
            Err(error) => console.note(format_args!("The report shows this failure: {error}")),
        }
        console.note(format_args!(
            "Wrote {}. Send it with a line on what you expected.",
            self.output.display()
        ));
        Ok(Exit::Done)
    }
}
