//! `discgauge measure`.

mod csv;

use std::path::PathBuf;

use discgauge::{Error, ResultFile, measure};

use self::csv::CsvFile;
use crate::args::{ForceArg, LabelArgs, LimitArg};
use crate::console::Console;
use crate::exit::Exit;
use crate::files::{AnyFormat, SourceArgs, check_distinct};
use crate::show::Progress;

const EXAMPLES: &str = "\
Examples:
  discgauge pattern dvd-blocks --rate 1e-4 -o blocks.bin
  discgauge measure blocks.bin --from dvd-blocks --csv blocks.csv
  discgauge scan sim:cd --json | discgauge measure - --limit 100";

/// Measure an error map, a raw capture, a stored scan, another tool's log or a table
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file, or - for standard input
    file: PathBuf,
    /// What it holds; only captures and maps need this
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = AnyFormat::parser())]
    from: Option<AnyFormat>,
    /// Write the NDJSON to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the samples to this file as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write the error map of a raw capture to this file
    #[arg(long, value_name = "FILE")]
    map_out: Option<PathBuf>,
    /// List each burst in the NDJSON, and count the errors per codeword of a map too
    #[arg(long)]
    detail: bool,
    /// Trust a capture from a drive's cache if it shows the errors of this scan by the same drive
    #[arg(long, value_name = "SCAN")]
    qualified_by: Option<PathBuf>,
    #[command(flatten)]
    force: ForceArg,
    #[command(flatten)]
    limit: LimitArg,
    #[command(flatten)]
    source: SourceArgs,
    /// The name of the disc
    #[arg(long, value_name = "ID", help_heading = "Labels")]
    specimen: Option<String>,
    #[command(flatten)]
    labels: LabelArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        check_distinct([
            Some(&self.file),
            self.qualified_by.as_ref(),
            self.output.as_ref(),
            self.csv.as_ref(),
            self.map_out.as_ref(),
        ])?;
        let (mut options, existing) = (self.source.options(self.from), self.force.existing());
        (options.labels, options.limit) =
            (self.labels.labels(self.specimen.as_ref()), self.limit.limit);
        (options.map_out, options.existing) = (self.map_out, existing);
        (options.detail, options.qualified_by) = (self.detail, self.qualified_by);
        let file = self.output.map(|path| ResultFile::new(path, existing)).transpose()?;
        let csv = self.csv.map(|path| CsvFile::new(path, existing)).transpose()?;
        let progress = Progress::new(console, &self.file.display().to_string());
        let mut observers = ((file, csv), (console.records(), progress));
        let results = measure(&self.file, &options, &mut observers)?;
        drop(observers);
        results
            .iter()
            .try_fold(Exit::Done, |worst, measured| Ok(worst.max(console.conclude(measured)?)))
    }
}
