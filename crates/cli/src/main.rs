//! The `discgauge` command: arguments and printing. The libraries do the work.

mod args;
mod commands;
mod console;
mod exit;
mod files;
mod names;
mod show;

use std::process::ExitCode;

use clap::Parser;

use crate::console::Console;

const EXIT_CODES: &str = "\
Try it without a drive:
  discgauge scan sim:dvd

Exit codes:
  0  done; any verdict is pass
  1  fail; the sources disagree; out of control
  2  bad arguments or a bad input file
  3  indeterminate: the results so far are kept
  4  could not start, or could not write";

/// Measures errors on optical discs and judges them by ECMA-396.
#[derive(Parser)]
#[command(name = "discgauge", version, after_help = EXIT_CODES, max_term_width = 100)]
struct Cli {
    /// Print NDJSON for programs, in place of text for people
    #[arg(long, global = true, display_order = 900)]
    json: bool,
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let Cli { json, command } = Cli::parse();
    let console = Console::new(json);
    command.run(&console).unwrap_or_else(|error| console.report(&error)).into()
}
