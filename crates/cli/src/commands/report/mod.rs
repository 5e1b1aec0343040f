//! `discgauge report`.

mod inputs;
mod survey;

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use discgauge::{Error, ErrorKind};
use schemars::JsonSchema;
use serde::Serialize;

use super::Answer;
use crate::args::ForceArg;
use crate::console::Console;
use crate::exit::Exit;
use crate::files::unwritable;

/// Draw scans, a comparison, a control chart or a lifetime as one HTML file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  discgauge scan sim:cd --json | discgauge report - -o cd.html")]
pub struct Args {
    /// Scans, summaries, other tools' logs, the --json of compare, control or life, folders of
    /// them, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the report to this file
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    /// Also save each chart in this folder, as SVG
    #[arg(long, value_name = "DIR")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    force: ForceArg,
}

/// The files of a report.
#[derive(Serialize, JsonSchema)]
pub struct Written {
    /// The page.
    html: String,
    /// Its charts, if they were asked for.
    svg: Vec<String>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let existing = self.force.existing();
        let inputs = inputs::list(&self.files)?;
        let output = self.output.canonicalize().ok().filter(|path| path.is_file());
        if output.is_some() && inputs.iter().any(|input| input.path.canonicalize().ok() == output) {
            let why = "the report would replace this input. Give -o another name";
            return Err(Error::about(ErrorKind::BadArgument, self.output.display(), why));
        }
        existing.check(&self.output)?;
        let page = inputs::gather(&inputs, console)?.render();

        let mut files = vec![(self.output.clone(), page.html)];
        if let Some(folder) = &self.svg {
            let charts = page.charts.into_iter();
            files.extend(charts.map(|chart| (folder.join(chart.file_name), chart.text)));
            files.iter().try_for_each(|(path, _)| existing.check(path))?;
            fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
        }
        for (path, text) in &files {
            let written = existing.create(path)?.write_all(text.as_bytes());
            written.map_err(|error| unwritable(path, &error))?;
        }

        let svg = files[1..].iter().map(|(path, _)| path.display().to_string()).collect();
        let written = Written { html: self.output.display().to_string(), svg };
        let charts =
            self.svg.map(|dir| format!(", and {} charts in {}", files.len() - 1, dir.display()));
        console.answer(&Answer::Report(&written), || {
            vec![format!("Wrote {}{}", written.html, charts.unwrap_or_default())]
        })?;
        Ok(Exit::Done)
    }
}
