//! `discgauge control`.

use std::path::PathBuf;

use discgauge::Error;
use discgauge::control::{ControlOptions, control};
use discgauge::records::{Assessment, ControlChart, ControlPoint, ControlState, DiscReading};

use crate::console::Console;
use crate::exit::Exit;
use crate::files::TextArgs;
use crate::show::{field, table};

const EXAMPLE: &str = "\
Example:
  printf '%s\\n' pi_sum_8 41 44 39 42 40 43 | discgauge control -";

/// Check each drive by its readings of a control disc (ECMA-396 7.4.3)
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// Scans, summaries, folders of those, logs, tables of readings, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The control discs [default: those of the group `control`, or the only disc]
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    specimen: Vec<String>,
    /// How many readings make the baseline [default: 5, the standard's minimum]
    #[arg(long, value_name = "N")]
    baseline: Option<usize>,
    #[command(flatten)]
    text: TextArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let mut options = ControlOptions::default();
        (options.specimens, options.baseline) = (self.specimen, self.baseline);
        options.import = self.text.import();
        let found = control(&self.files, &options)?;
        console.warn(&found.skipped);
        let mut states = Vec::new();
        for chart in found.charts {
            if console.json {
                console.warn(&chart.warnings);
            }
            console.answer(&Assessment::ControlChart(Box::new(chart.clone())), || text(&chart))?;
            states.push(chart.state);
        }
        // A drive that is out of control matters more than one that cannot be judged yet.
        Ok(if states.contains(&ControlState::OutOfControl) {
            Exit::Fail
        } else if states.contains(&ControlState::NoBaseline) {
            Exit::Indeterminate
        } else {
            Exit::Done
        })
    }
}

/// Enough digits to tell a reading from a limit.
fn figure(value: Option<f64>) -> String {
    match value {
        None => "none".to_owned(),
        Some(value) if value != 0.0 && value.abs() < 0.1 => format!("{value:.3e}"),
        Some(value) => format!("{value:.2}"),
    }
}

fn place(reading: &DiscReading) -> String {
    format!("{}, line {}", reading.file, reading.line)
}

fn point(ControlPoint { reading, baseline, in_control }: &ControlPoint) -> [String; 4] {
    let standing = match (in_control, baseline) {
        (Some(false), _) => "OUT",
        (_, true) => "baseline",
        (Some(true), _) => "within",
        (None, _) => "not judged",
    };
    let time = reading.time.clone().unwrap_or_default();
    [time, figure(reading.max), standing.to_owned(), place(reading)]
}

fn text(chart: &ControlChart) -> Vec<String> {
    let mut lines = vec![field("Drive", chart.drive.as_deref().unwrap_or("not named"))];
    lines.extend(chart.specimen.iter().map(|specimen| field("Control", specimen)));
    if chart.mean.is_some() {
        let [lower, upper, mean, deviation] =
            [chart.lower_limit, chart.upper_limit, chart.mean, chart.standard_deviation]
                .map(figure);
        lines.push(field("Limits", format!("{lower} to {upper} ({mean} ± 3 × {deviation})")));
    }
    lines.extend(chart.warnings.iter().map(|warning| field("Warning", warning)));
    if !chart.points.is_empty() {
        let title = chart.metric.map_or("Figure", |metric| metric.title());
        lines.push(String::new());
        lines.extend(table(["Time", title, "Standing", "From"], chart.points.iter().map(point)));
    }
    if !chart.retake.is_empty() {
        let row = |reading: &DiscReading| {
            let hours = reading.hours.map(|hours| hours.to_string()).unwrap_or_default();
            [reading.specimen.clone().unwrap_or_default(), hours, place(reading)]
        };
        lines.push(String::new());
        lines.extend(table(["Take again", "Hours", "From"], chart.retake.iter().map(row)));
    }
    lines.extend([String::new(), conclusion(chart), String::new()]);
    lines
}

fn conclusion(chart: &ControlChart) -> String {
    let latest = chart.points.iter().rev().find_map(|point| point.in_control);
    match (chart.state, chart.unconfirmed.len()) {
        (ControlState::InControl, 0) => "IN CONTROL.".to_owned(),
        (ControlState::InControl, readings) => {
            format!("IN CONTROL. Scan the control disc again to confirm {readings} later readings.")
        }
        (ControlState::OutOfControl, _) if latest == Some(false) => {
            "OUT OF CONTROL. Correct the drive, scan the control disc, and take again every reading \
             since the last valid control reading."
                .to_owned()
        }
        (ControlState::OutOfControl, _) => {
            "OUT OF CONTROL for a time. The drive is back within its limits; take the readings of \
             that time again."
                .to_owned()
        }
        (ControlState::NoBaseline, _) => {
            "UNDECIDED. Scan the control disc in this drive until the baseline is complete.".to_owned()
        }
    }
}
