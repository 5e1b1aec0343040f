//! `discgauge scan`.

use std::io::{self, Seek};
use std::path::PathBuf;
use std::thread;

use discgauge::records::{Provenance, Source};
use discgauge::{Device, Error, ErrorKind, Ndjson, ResultFile, Scan, ScanOptions, Trace};

use crate::args::{DEVICE_HELP, DriveArgs, ForceArg, LabelArgs, LimitArg, cancel_on_signals};
use crate::console::Console;
use crate::exit::Exit;
use crate::names;
use crate::show::Progress;

const EXAMPLES: &str = "\
Examples:
  discgauge scan sim:dvd
  discgauge scan sim:bd --location basic --specimen A1 --hours 250 -o A1-250h.ndjson
  discgauge scan sim:cd sim:dvd -o 'disc-{index}.ndjson'";

/// Scan discs and judge them by ECMA-396
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, after_long_help = format!("{EXAMPLES}\n\n{}", Device::emulator_help()))]
pub struct Args {
    #[arg(value_name = "DEVICE", required = true, help = DEVICE_HELP)]
    devices: Vec<String>,
    /// Write the NDJSON to this file. The name may hold {specimen}, {group}, {hours}, {device},
    /// {serial}, {index}, {date} and {time}
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Go on with the scan in the output file, wherever it was cut
    #[arg(long, requires = "output", conflicts_with_all = ["force", "record"])]
    resume: bool,
    #[command(flatten)]
    force: ForceArg,
    /// Keep every exchange with the drive in this file, for replay:TRACE
    #[arg(long, value_name = "TRACE")]
    record: Option<PathBuf>,
    #[command(flatten)]
    limit: LimitArg,
    #[command(flatten)]
    drive: DriveArgs,
    /// The name of the disc; with several drives, give it once for each
    #[arg(long, value_name = "ID", help_heading = "Labels")]
    specimen: Vec<String>,
    #[command(flatten)]
    labels: LabelArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        self.check()?;
        let mut options = self.drive.options()?;
        (options.limit, options.cancel) = (self.limit.limit, cancel_on_signals());
        // One drive's fault, whatever it is, stays its own.
        let scan = |index| {
            self.scan(index, options.clone(), console)
                .unwrap_or_else(|error| console.report(&error))
        };
        Ok(thread::scope(|scope| {
            let scans: Vec<_> =
                (0..self.devices.len()).map(|index| scope.spawn(move || scan(index))).collect();
            scans
                .into_iter()
                .map(|scan| scan.join().unwrap_or(Exit::CouldNot))
                .max()
                .unwrap_or_default()
        }))
    }

    fn check(&self) -> Result<(), Error> {
        let drives = self.devices.len();
        let mut templates = self.output.iter().chain(&self.record);
        let why = if ![0, drives].contains(&self.specimen.len()) {
            format!("there are {drives} drives, so give --specimen {drives} times, in their order")
        } else if let Some(template) =
            templates.find(|name| drives > 1 && !names::tells_drives_apart(name))
        {
            format!(
                "each drive needs its own file: put {{index}}, {{device}}, {{serial}} or {{specimen}} in {}",
                template.display()
            )
        } else if self.output.is_some() && self.output == self.record {
            "the results and the trace need a file each. Give -o and --record different names"
                .to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::BadArgument, why))
    }

    fn scan(
        &self,
        index: usize,
        mut options: ScanOptions,
        console: &Console,
    ) -> Result<Exit, Error> {
        let name = &self.devices[index];
        options.labels = self.labels.labels(self.specimen.get(index));
        let device = Device::open(name)?;
        if let Some(template) = &self.record {
            let mut known = Provenance::now(Source::Unknown, name);
            known.labels = options.labels.clone();
            let trace =
                options.trace.insert(Trace::new(names::expand(template, &known, index + 1)?));
            trace.existing = self.force.existing();
        }
        let mut scan = Scan::prepare(device, &options)?;
        let path = self
            .output
            .as_ref()
            .map(|template| names::expand(template, &scan.header().provenance, index + 1));
        let file = match path.transpose()? {
            Some(path) if self.resume => Some(scan.resume(&path)?),
            Some(path) => Some(ResultFile::new(path, self.force.existing())?),
            None => None,
        };
        let progress = Progress::new(console, name);
        if !console.json || self.devices.len() == 1 {
            let measured = scan.run(&mut ((file, console.records()), progress))?;
            return console.conclude(&measured);
        }
        // The lines of several scans must not mix, so each is held until it is whole.
        let unheld = |error: io::Error| {
            Error::new(
                ErrorKind::Output,
                format_args!(
                    "cannot keep a temporary file: {error}. Set TMPDIR to a folder with room"
                ),
            )
        };
        let mut held = tempfile::tempfile().map_err(unheld)?;
        let measured = scan.run(&mut ((file, Ndjson::new(&held)), progress));
        held.rewind().map_err(unheld)?;
        console.copy(&mut held)?;
        console.conclude(&measured?)
    }
}
