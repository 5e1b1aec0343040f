//! `discgauge measure`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use discgauge::disc::{Diameter, Lba, Medium};
use discgauge::{Error, ErrorKind, Format, MeasureOptions, ResultFile, measure};
use strum::{IntoEnumIterator, VariantNames};

use crate::args::{ForceArg, LabelArgs, LimitArg, one_of};
use crate::console::Console;
use crate::exit::Exit;
use crate::show::Progress;

const EXAMPLES: &str = "\
Examples:
  discgauge measure blocks.bin --from bd-blocks --map-out blocks.map
  discgauge scan sim:cd --json | discgauge measure -";

/// Measure an error map, a raw capture or a stored scan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file, or - for standard input
    file: PathBuf,
    /// What a file without a header holds
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = one_of::<Format>(Format::VARIANTS))]
    from: Option<Format>,
    /// The disc that it came from, such as dvd+r or dvd-ram
    #[arg(long, value_name = "NAME", value_parser = medium)]
    medium: Option<Medium>,
    /// That disc's layers [default: 1]
    #[arg(long, value_name = "N")]
    layers: Option<usize>,
    /// That disc's diameter in millimetres [default: 120]
    #[arg(long, value_name = "MM", value_parser = diameter)]
    diameter: Option<Diameter>,
    /// The address of the file's first block
    #[arg(long, value_name = "LBA", default_value_t = 0)]
    first_lba: u32,
    /// The threads to use [default: one per processor]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Write the NDJSON to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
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
    /// The name of the disc
    #[arg(long, value_name = "ID", help_heading = "Labels")]
    specimen: Option<String>,
    #[command(flatten)]
    labels: LabelArgs,
}

pub fn medium(text: &str) -> Result<Medium, String> {
    let names =
        || Medium::iter().map(|medium| medium.to_string().to_lowercase()).collect::<Vec<_>>();
    text.parse().map_err(|_| format!("expected one of {}", names().join(", ")))
}

fn diameter(text: &str) -> Result<Diameter, &'static str> {
    let sizes = [Diameter::Mm120, Diameter::Mm80];
    sizes
        .into_iter()
        .find(|size| size.millimetres().to_string() == text)
        .ok_or("expected 120 or 80")
}

/// Refuses to name one file twice, since writing it would destroy what else it is.
pub fn check_distinct<const N: usize>(paths: [Option<&PathBuf>; N]) -> Result<(), Error> {
    let mut seen = Vec::new();
    for path in paths.into_iter().flatten() {
        let real = path
            .canonicalize()
            .or_else(|_| std::path::absolute(path))
            .unwrap_or_else(|_| path.clone());
        if seen.contains(&real) && (real.is_file() || !real.exists()) {
            let why = "it is named twice, so an output would replace the input or another output. Give each its own name";
            return Err(Error::about(ErrorKind::BadArgument, path.display(), why));
        }
        seen.push(real);
    }
    Ok(())
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let mut options = MeasureOptions::default();
        (options.format, options.medium, options.layers) = (self.from, self.medium, self.layers);
        (options.diameter, options.first_lba, options.threads) =
            (self.diameter, Lba(self.first_lba), self.threads);
        (options.labels, options.limit) =
            (self.labels.labels(self.specimen.as_ref()), self.limit.limit);
        check_distinct([
            Some(&self.file),
            self.qualified_by.as_ref(),
            self.output.as_ref(),
            self.map_out.as_ref(),
        ])?;
        (options.map_out, options.existing) = (self.map_out, self.force.existing());
        (options.detail, options.qualified_by) = (self.detail, self.qualified_by);
        let file =
            self.output.map(|path| ResultFile::new(path, self.force.existing())).transpose()?;
        let progress = Progress::new(console, &self.file.display().to_string());
        let results = measure(&self.file, &options, &mut ((file, console.records()), progress))?;
        results
            .iter()
            .try_fold(Exit::Done, |worst, measured| Ok(worst.max(console.conclude(measured)?)))
    }
}
