//! `discgauge drive-check`.

use std::io::Write;
use std::path::PathBuf;

use discgauge::{DriveCheck, Error, ErrorKind};

use super::Answer;
use crate::args::{DEVICE_HELP, DriveArgs, ForceArg, cancel_on_signals};
use crate::console::{Console, json_line};
use crate::exit::Exit;
use crate::show::field;

/// Test a drive with a good disc in it: seeks, step size, repeatability and speed
///
/// The report holds neither the drive's serial number nor anything from the disc.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  discgauge drive-check sim:dvd -o my-drive.json")]
pub struct Args {
    #[arg(help = DEVICE_HELP)]
    device: String,
    /// How often to scan the Basic bands
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(2..=100))]
    repeats: u32,
    /// Write the report to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    force: ForceArg,
    #[command(flatten)]
    drive: DriveArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let mut options = self.drive.options()?;
        options.cancel = cancel_on_signals();
        self.output.iter().try_for_each(|path| self.force.existing().check(path))?;
        console.note(format_args!(
            "Checking {}: a few seeks, then {} scans.",
            self.device, self.repeats
        ));
        let check = DriveCheck::run(&self.device, &options, self.repeats)?;
        let answer = Answer::DriveCheck(&check);
        console.answer(&answer, || lines(&check))?;
        if let Some(path) = &self.output {
            let written =
                self.force.existing().create(path)?.write_all(json_line(&answer).as_bytes());
            written.map_err(|error| Error::about(ErrorKind::Output, path.display(), error))?;
            console.note(format_args!(
                "Wrote {}. Please send it to us, whatever it shows.",
                path.display()
            ));
        }
        let whole = check.repeats.iter().filter(|repeat| repeat.complete).count();
        Ok(if whole == self.repeats as usize { Exit::Done } else { Exit::Indeterminate })
    }
}

fn lines(check: &DriveCheck) -> Vec<String> {
    fn list<T: ToString>(values: impl Iterator<Item = Option<T>>) -> String {
        values
            .map(|value| value.map_or("none".to_owned(), |value| value.to_string()))
            .collect::<Vec<_>>()
            .join(", ")
    }
    let varying = |share: Option<f64>| {
        share.map(|share| format!("; varying by {:.1} %", share * 100.0)).unwrap_or_default()
    };
    let (provenance, repeats) = (&check.provenance, || check.repeats.iter());
    let seeks = check.seeks.as_ref().map_or("do not apply to this family".to_owned(), |seeks| {
        format!(
            "land {} sectors from their targets",
            list(seeks.iter().map(|seek| seek.offset_sectors))
        )
    });
    let steps = check.steps.as_ref().map_or("are chosen by the host".to_owned(), |steps| {
        let counts = list(steps.iter().map(|(step, count)| Some(format!("{count} of {step}"))));
        format!("{counts} sectors, where {} are expected", check.nominal_step)
    });
    let kept = match repeats().map(|repeat| repeat.speed_kept).collect::<Option<Vec<_>>>() {
        Some(kept) if kept.contains(&false) => "not kept",
        Some(kept) if !kept.is_empty() => "kept",
        _ => "too quick to time",
    };
    let [speeds, set] = [
        list(repeats().map(|repeat| repeat.measured_speed)),
        list([provenance.speed.set].into_iter()),
    ];
    vec![
        field(
            "Drive",
            format!("{} ({})", provenance.drive_name().unwrap_or_default(), provenance.source),
        ),
        field("Family", provenance.family.as_deref().unwrap_or_default()),
        field("Seeks", seeks),
        field("Steps", steps),
        field(
            "Totals",
            list(repeats().map(|repeat| repeat.errors_total)) + &varying(check.total_variation),
        ),
        field("Maxima", list(repeats().map(|repeat| repeat.max)) + &varying(check.max_variation)),
        field("Retries", list(repeats().map(|repeat| Some(repeat.retries)))),
        field("Speed", format!("{speeds}; set to {set}, {kept}")),
    ]
}
