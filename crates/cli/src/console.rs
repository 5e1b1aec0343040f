//! Results go to standard output and everything else to standard error. Neither ever panics.

use std::fmt::Display;
use std::io::{self, Read, Write};

use discgauge::{Error, ErrorKind, Measured, Ndjson};
use discgauge_records::printable;
use indicatif::MultiProgress;
use serde::Serialize;

use crate::exit::Exit;
use crate::show;

/// A record as a line of NDJSON.
pub fn json_line(record: &impl Serialize) -> String {
    serde_json::to_string(record).expect("records have only text keys") + "\n"
}

pub struct Console {
    pub json: bool,
    pub bars: MultiProgress,
}

impl Console {
    pub fn new(json: bool) -> Self {
        Self { json, bars: MultiProgress::new() }
    }

    /// Streams records to standard output, if they are wanted there.
    pub fn records(&self) -> Option<Ndjson<io::Stdout>> {
        self.json.then(|| Ndjson::new(io::stdout()))
    }

    /// Prints `answer` as a line of JSON, or else the `text` for people.
    pub fn answer(
        &self,
        answer: &impl Serialize,
        text: impl FnOnce() -> Vec<String>,
    ) -> Result<(), Error> {
        if self.json { self.copy(&mut json_line(answer).as_bytes()) } else { self.print(&text()) }
    }

    /// Prints lines for people. Text from users and drives stays text.
    pub fn print(&self, lines: &[String]) -> Result<(), Error> {
        let text: String =
            lines.iter().map(|line| printable(line).trim_end().to_owned() + "\n").collect();
        self.copy(&mut text.as_bytes())
    }

    /// Copies to standard output in one piece, whatever other threads print.
    pub fn copy(&self, from: &mut impl Read) -> Result<(), Error> {
        let copied = self.bars.suspend(|| {
            let mut stdout = io::stdout().lock();
            io::copy(from, &mut stdout).and_then(|_| stdout.flush())
        });
        copied.map_err(|error| {
            Error::new(ErrorKind::Output, format_args!("cannot write to standard output: {error}"))
        })
    }

    /// Prints a message on standard error.
    pub fn note(&self, message: impl Display) {
        let text: String =
            message.to_string().lines().map(|line| printable(line).into_owned() + "\n").collect();
        // There is nowhere left to report a failure to.
        let _ = self.bars.suspend(|| io::stderr().write_all(text.as_bytes()));
    }

    pub fn warn(&self, warnings: impl IntoIterator<Item = impl Display>) {
        for warning in warnings {
            self.note(format_args!("discgauge: warning: {warning}"));
        }
    }

    /// Shows a result to people, unless records are wanted, and gives its exit code.
    pub fn conclude(&self, measured: &Measured) -> Result<Exit, Error> {
        if !self.json {
            self.print(&show::result(measured))?;
        }
        Ok(measured.summary.measurement.verdict.into())
    }

    /// Shows an error, with whatever had been measured, and gives its exit code.
    pub fn report(&self, error: &Error) -> Exit {
        if let Some(measured) = error.partial() {
            self.note(show::verdict(&measured.summary.measurement));
        }
        self.note(format_args!("discgauge: {error}"));
        error.kind().into()
    }
}
