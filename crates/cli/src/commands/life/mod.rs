//! `discgauge life`.

mod text;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use discgauge::disc::{Location, Speed};
use discgauge::metrics::Metric;
use discgauge::{Error, ErrorKind};
use discgauge_life::records::Draws;
use discgauge_life::{
    Analysis, Condition, HOURS_PER_YEAR, Model, Options, ReadOptions, Standard, Study, Substitution,
};
use strum::VariantNames;

use crate::args::{LimitArg, one_of, within};
use crate::console::{Console, json_line};
use crate::exit::Exit;
use crate::files::TextArgs;

const EXAMPLE: &str = "\
Example:
  echo temp_c,rh_pct,hours_to_failure > times.csv
  printf '%s\\n' 85,80,{480,530,590} 85,70,{660,730,810} 65,80,{6500,7200,8100} >> times.csv
  discgauge life times.csv";

/// Estimate how long discs last, from the scans or the table of an ageing test
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// Scans, summaries, tables of readings or of times to failure, folders of those, or - for
    /// standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The standard to follow [default: ecma396; ecma379 with --target-years]
    #[arg(long, ignore_case = true, value_parser = one_of::<Standard>(Standard::VARIANTS))]
    standard: Option<Standard>,
    /// Whether life depends on temperature and humidity, or on temperature alone [default: eyring]
    #[arg(long, ignore_case = true, value_parser = one_of::<Model>(Model::VARIANTS))]
    model: Option<Model>,
    /// controlled (25/50), harsh (30/80), or any °C and % RH as in 20/40 [default: controlled for
    /// Eyring, harsh for Arrhenius]
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    storage: Option<Condition>,
    /// Treat the times of these specimens as missing; each keeps its rank
    #[arg(long, value_name = "SPECIMEN", value_delimiter = ',')]
    missing: Vec<String>,
    /// The line that gives substitutes for missing times: on lognormal paper, or of the rank itself
    #[arg(long, value_name = "LINE", default_value = "lognormal", ignore_case = true)]
    #[arg(value_parser = one_of::<Substitution>(Substitution::VARIANTS))]
    substitute: Substitution,

    /// Use only readings of this metric; also names that of a column called max
    #[arg(long, value_name = "NAME", ignore_case = true, help_heading = "Input")]
    #[arg(value_parser = one_of::<Metric>(&["c1_ave_10", "pi_sum_8", "ber", "rser"]))]
    metric: Option<Metric>,
    #[command(flatten)]
    limit: LimitArg,
    #[command(flatten)]
    text: TextArgs,
    /// The testing location to report, if the input does not say
    #[arg(long, ignore_case = true, help_heading = "Input")]
    #[arg(value_parser = one_of::<Location>(&["basic", "rigorous"]))]
    location: Option<Location>,
    /// The recording speed to report, if the input does not say
    #[arg(long, value_name = "N", help_heading = "Input")]
    #[arg(value_parser = |text: &str| within(0.1..=100.0)(text.trim_end_matches(['x', 'X'])))]
    recording_speed: Option<f64>,

    /// The draws of the bootstrap; the standard takes 1000
    #[arg(long, value_name = "N", default_value_t = Draws::DEFAULT.draws, help_heading = "ECMA-379")]
    draws: u32,
    /// Its seed. The same seed gives the same answer
    #[arg(long, value_name = "N", default_value_t = Draws::DEFAULT.seed, help_heading = "ECMA-379")]
    seed: u64,
    /// Its threads [default: all cores]
    #[arg(long, value_name = "N", help_heading = "ECMA-379")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Confirm this lifetime by the truncated test of Annex D, in place of an estimate
    #[arg(long, value_name = "YEARS", value_parser = within(0.1..=1e5), help_heading = "ECMA-379")]
    target_years: Option<f64>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let study = Study::read(&self.files, &self.read_options())
            .map_err(|error| Error::new(ErrorKind::BadInput, error))?;
        let threads =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        let pool = threads.build().map_err(|error| {
            Error::new(ErrorKind::BadArgument, format_args!("{error}. Ask for fewer --threads"))
        })?;
        let analysis = pool
            .install(|| study.analyse(&self.options()))
            .map_err(|error| Error::new(ErrorKind::BadArgument, error))?;

        let Analysis { warnings, conclusion, .. } = &analysis;
        let exit = if conclusion.reliable { Exit::Done } else { Exit::Indeterminate };
        // The report holds these too, but nobody may be looking at it.
        if console.json || !io::stdout().is_terminal() {
            console.warn(warnings.iter().map(|warning| &warning.message));
            if !conclusion.reliable {
                console
                    .note(format_args!("discgauge: {}", text::conclusion(conclusion).join("\n")));
            }
        }
        if console.json {
            let lines: String = analysis.into_records().map(|record| json_line(&record)).collect();
            console.copy(&mut lines.as_bytes())?;
        } else {
            console.print(&text::report(&analysis))?;
        }
        Ok(exit)
    }

    fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.metric, options.limit) = (self.metric, self.limit.limit);
        options.table = self.text.table();
        options
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        let implied = self.target_years.map(|_| Standard::Ecma379);
        options.standard = self.standard.or(implied).unwrap_or_default();
        (options.model, options.storage) = (self.model.unwrap_or_default(), self.storage);
        (options.missing, options.substitution) = (self.missing.clone(), self.substitute);
        options.bootstrap = Draws { draws: self.draws, seed: self.seed };
        options.target_h = self.target_years.map(|years| years * HOURS_PER_YEAR);
        (options.location, options.recording_speed) =
            (self.location, self.recording_speed.map(Speed));
        options
    }
}
