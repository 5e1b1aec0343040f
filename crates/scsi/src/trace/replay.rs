//! Answers commands from a trace, and says where they depart from it.

use std::io::{self, BufRead, Read};
use std::time::Duration;

use serde_json::Value;

use super::{Answer, FORMAT_VERSION, Line, Request};
use crate::mmc::{self, C2_BYTES, CD_SECTOR_BYTES};
use crate::{Data, HostFault, Outcome, Transport};

/// Fifty times the longest line that is ever written.
const LONGEST_LINE: u64 = 1 << 20;

/// Why a trace cannot be followed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// The file could not be read.
    #[error("cannot read the trace: {0}")]
    Io(#[from] io::Error),
    /// The first line is no trace header.
    #[error("this is no trace. Make one with `discgauge scan DEVICE --record TRACE`")]
    NotATrace,
    /// A later release wrote it.
    #[error("the trace has format {0}, which is newer than this release. Upgrade discgauge")]
    Newer(u32),
    /// A line makes no sense.
    #[error("line {0} of the trace is damaged: {1}")]
    Damaged(u64, String),
    /// The drivers sent something else than was recorded.
    #[error("the replay departs from the trace at line {line}: sent {sent}, recorded {recorded}")]
    Departed {
        /// The line of the trace, from 1.
        line: u64,
        /// What the drivers sent.
        sent: String,
        /// What the trace has.
        recorded: String,
    },
}

/// A transport that plays a trace back.
pub struct Replay {
    source: Box<dyn BufRead + Send>,
    about: Value,
    /// The number of the line in `next`.
    line: u64,
    next: Result<Option<Line>, TraceError>,
    now: Duration,
}

impl Replay {
    /// Reads the first line of a trace.
    pub fn new(source: impl BufRead + Send + 'static) -> Result<Self, TraceError> {
        let mut replay = Self {
            source: Box::new(source),
            about: Value::Null,
            line: 0,
            next: Ok(None),
            now: Duration::ZERO,
        };
        match replay.read_line() {
            Ok(Some(Line::Trace { format_version: ..=FORMAT_VERSION, about })) => {
                replay.about = about
            }
            Ok(Some(Line::Trace { format_version, .. })) => {
                return Err(TraceError::Newer(format_version));
            }
            Err(error @ TraceError::Io(_)) => return Err(error),
            _ => return Err(TraceError::NotATrace),
        }
        replay.next = replay.read_line();
        Ok(replay)
    }

    /// What the recording program put in the first line.
    pub fn about(&self) -> &Value {
        &self.about
    }

    fn read_line(&mut self) -> Result<Option<Line>, TraceError> {
        let mut text = Vec::new();
        loop {
            text.clear();
            self.line += 1;
            if self.source.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut text)? == 0 {
                return Ok(None);
            }
            if text.trim_ascii().is_empty() {
                continue;
            }
            match serde_json::from_slice(&text) {
                Ok(Line::Note { .. } | Line::Unknown) => {}
                Ok(line) => return Ok(Some(line)),
                Err(error) => return Err(TraceError::Damaged(self.line, error.to_string())),
            }
        }
    }

    fn step(&mut self) -> Result<Option<Line>, TraceError> {
        let following = self.read_line();
        std::mem::replace(&mut self.next, following)
    }

    /// The recorded answer to `request`. A departure leaves the trace where it is.
    fn answer(&mut self, request: &Request) -> Result<Answer, String> {
        let recorded = match &self.next {
            Ok(Some(Line::Command(recorded))) if recorded == request => None,
            Ok(Some(Line::Command(recorded))) => Some(describe(recorded)),
            Ok(Some(_)) => Some("no command".to_owned()),
            Ok(None) => Some("nothing more".to_owned()),
            Err(error) => return Err(error.to_string()),
        };
        let line = self.line;
        if let Some(recorded) = recorded {
            return Err(
                TraceError::Departed { line, sent: describe(request), recorded }.to_string()
            );
        }
        match self.step().and_then(|_| self.step()).map_err(|error| error.to_string())? {
            Some(Line::Outcome(answer)) => Ok(answer),
            _ => Err(format!(
                "the drive never answered line {line} of the trace: {}",
                describe(request)
            )),
        }
    }
}

fn describe(request: &Request) -> String {
    let cdb = hex::encode_upper(&request.cdb);
    match request.expects {
        Some(length) => format!("{cdb} (in {length})"),
        None if request.out.is_empty() => cdb,
        None => format!("{cdb} (out {})", hex::encode_upper(&request.out)),
    }
}

impl Transport for Replay {
    fn execute(&mut self, cdb: &[u8], data: Data<'_>) -> Outcome {
        let answer = match self.answer(&Request::new(cdb, &data)) {
            Ok(answer) => answer,
            Err(why) => return Outcome::TransportFault(HostFault::Broken(why)),
        };
        self.now = self.now.max(Duration::from_micros(answer.time_us));
        let mut received = answer.received;
        if let Data::In(buffer) = data {
            if let Some(mode) = mmc::read_mode(cdb) {
                buffer.fill(0);
                let sectors = buffer.chunks_exact_mut(mode.sector_bytes());
                for (sector, pointers) in sectors.zip(answer.c2.chunks_exact(C2_BYTES)) {
                    if let Some(place) = sector.get_mut(CD_SECTOR_BYTES..CD_SECTOR_BYTES + C2_BYTES)
                    {
                        place.copy_from_slice(pointers);
                    }
                }
            } else {
                received = received.min(answer.data.len()).min(buffer.len());
                buffer[..received].copy_from_slice(&answer.data[..received]);
            }
        }
        answer.result.outcome(received)
    }

    fn now(&self) -> Duration {
        self.now
    }

    /// The time of the next outcome includes the pause.
    fn pause(&mut self, _: Duration) {}

    fn interrupted(&mut self, requested: bool) -> bool {
        let recorded = matches!(self.next, Ok(Some(Line::Interrupt)));
        if recorded {
            self.next = self.read_line();
        }
        requested || recorded
    }
}
