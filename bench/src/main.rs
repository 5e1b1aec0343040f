//! Measures discgauge and its baselines in one run, and prints the table of docs/performance.md.

mod line;
mod rig;
mod rows;

use std::process::ExitCode;

use clap::Parser;
use clap::builder::PossibleValuesParser;

use crate::rig::Rig;
use crate::rows::ROWS;

/// Measures discgauge against its baselines. Exits 1 if a target is missed, 2 if a row cannot run.
#[derive(Parser)]
#[command(name = "bench/run")]
struct Args {
    /// The rows to measure; all of them by default
    #[arg(value_parser = PossibleValuesParser::new(ROWS.iter().map(|row| row.name)))]
    rows: Vec<String>,
    /// Times to run each measurement; the best counts
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

fn main() -> anyhow::Result<ExitCode> {
    let args = Args::parse();
    let rig = Rig::new(args.runs)?;
    println!("{}\n\n{}", rig.describe(), line::HEADING);
    let mut status = 0;
    for row in ROWS
        .iter()
        .filter(|row| args.rows.is_empty() || args.rows.iter().any(|name| name == row.name))
    {
        match (row.measure)(&rig) {
            Ok(lines) => lines.iter().for_each(|line| {
                println!("| `{}` {line}", row.name);
                status = status.max(u8::from(line.misses()));
            }),
            Err(error) => {
                eprintln!("{}: not measured: {error:#}", row.name);
                status = 2;
            }
        }
    }
    Ok(status.into())
}
