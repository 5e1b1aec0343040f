//! `discgauge pattern`.

use std::num::NonZeroU32;
use std::path::PathBuf;

use discgauge::disc::Medium;
use discgauge::pattern::{self, Bursts, Damage, Limit};
use discgauge::{Error, Format, ResultFile};

use crate::args::{ForceArg, one_of, within};
use crate::console::Console;
use crate::exit::Exit;
use crate::files::{check_distinct, medium};
use crate::show::{self, Progress};

const EXAMPLES: &str = "\
Examples:
  discgauge pattern dvd-blocks -o dvd.bin --above standard --expected dvd.ndjson
  discgauge pattern bd-blocks -o bd.bin --blocks 100 --rate 1e-4 --burst-length 40 --burst-gap 2";

/// Write a valid capture with planted errors, and say what a decoder must find in it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to write
    #[arg(ignore_case = true, value_parser = one_of::<Format>(pattern::FORMATS))]
    format: Format,
    /// The file to write it to
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write the map of the planted errors to this file
    #[arg(long, value_name = "FILE")]
    map_out: Option<PathBuf>,
    /// Write the counters that a correct decoder must report to this file, as NDJSON
    #[arg(long, value_name = "FILE")]
    expected: Option<PathBuf>,
    /// How many blocks, or seconds of a CD [default: one window: 10 s, 8 DVD, 32 DVD-RAM or 10000 BD blocks]
    #[arg(long, value_name = "N")]
    blocks: Option<NonZeroU32>,
    /// The disc; dvd-ram has a limit of its own
    #[arg(long, value_name = "NAME", value_parser = medium)]
    medium: Option<Medium>,
    /// The same seed gives the same file
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    force: ForceArg,
    #[command(flatten)]
    damage: DamageArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Errors in each block")]
struct DamageArgs {
    /// The chance that a byte is wrong, such as 1e-4
    #[arg(long, value_parser = within(0.0..=1.0), default_value_t = 0.0)]
    rate: f64,
    /// Plant bursts of this many bytes, from the first wrong one to the last
    #[arg(long, value_name = "BYTES")]
    burst_length: Option<u32>,
    /// The good bytes after each wrong byte of a burst
    #[arg(long, value_name = "BYTES", default_value_t = 0, requires = "burst_length")]
    burst_gap: u32,
    /// How many bursts
    #[arg(long, value_name = "N", default_value_t = 1, requires = "burst_length")]
    bursts: u32,
    /// Plant exactly as much as a limit allows
    #[arg(long, value_name = "LIMIT", conflicts_with_all = ["rate", "burst_length", "above"])]
    at: Option<LimitName>,
    /// Plant one count more than a limit allows; the limits are those of --at
    #[arg(long, value_name = "LIMIT", conflicts_with_all = ["rate", "burst_length"], hide_possible_values = true)]
    above: Option<LimitName>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LimitName {
    /// The limit of ECMA-396, in every window
    Standard,
    /// 2 wrong bytes in a C1 word, 5 in a DVD row
    InnerCode,
    /// 16 lost C1 words or DVD rows, 16 wrong bytes in a BD codeword
    Capacity,
    /// BD: a stretch of 39 bytes, which is no burst yet
    BurstLength,
    /// BD: 2 good bytes inside a burst
    BurstGap,
    /// BD: 7 bursts
    BurstCount,
    /// BD: 600 bytes of bursts
    BurstTotal,
}

impl From<LimitName> for Limit {
    fn from(name: LimitName) -> Self {
        match name {
            LimitName::Standard => Self::Standard,
            LimitName::InnerCode => Self::InnerCode,
            LimitName::Capacity => Self::Capacity,
            LimitName::BurstLength => Self::BurstLength,
            LimitName::BurstGap => Self::BurstGap,
            LimitName::BurstCount => Self::BurstCount,
            LimitName::BurstTotal => Self::BurstTotal,
        }
    }
}

impl DamageArgs {
    fn damage(&self) -> Damage {
        let bursts = self.burst_length.map(|length| Bursts {
            count: self.bursts,
            length,
            gap: self.burst_gap,
        });
        match (self.at, self.above) {
            (Some(limit), _) => Damage::At(limit.into()),
            (_, Some(limit)) => Damage::Above(limit.into()),
            _ => Damage::Scattered { rate: self.rate, bursts },
        }
    }
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        check_distinct([Some(&self.output), self.map_out.as_ref(), self.expected.as_ref()])?;
        let mut options = pattern::Options::new(self.format, self.damage.damage());
        (options.medium, options.blocks, options.seed) = (self.medium, self.blocks, self.seed);
        (options.map_out, options.existing) = (self.map_out, self.force.existing());
        let file = self.expected.map(|path| ResultFile::new(path, options.existing)).transpose()?;
        let name = self.output.display().to_string();
        let planted = pattern::write(
            &self.output,
            &options,
            &mut ((file, console.records()), Progress::new(console, &name)),
        )?;
        if !console.json {
            let result = &planted.summary.measurement;
            let mut lines = vec![
                format!("Wrote {name} as {}. A correct decoder reports:", self.format),
                String::new(),
            ];
            lines.extend(show::errors(result));
            lines.extend([String::new(), show::verdict(result)]);
            lines.extend(show::burst_flag(result));
            console.print(&lines)?;
        }
        // The verdict is the pattern's, not a disc's.
        Ok(Exit::Done)
    }
}
