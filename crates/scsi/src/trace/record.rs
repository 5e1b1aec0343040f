//! Writes a trace of whatever passes through a transport.

use std::fs::File;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::{Answer, Ending, FORMAT_VERSION, Line, Request};
use crate::mmc::{self, CD_SECTOR_BYTES, ReadMode};
use crate::{Data, HostFault, Outcome, Transport};

const SYNC_EVERY: Duration = Duration::from_secs(1);

/// What a trace keeps of the drive's serial number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Serial {
    /// The number itself.
    Kept,
    /// An X for each character, in the replies that the program sees as well.
    Masked,
}

/// Adds notes to a trace whose [`Recorder`] is in other hands.
#[derive(Clone, Debug)]
pub struct Notes(Arc<Mutex<File>>);

impl Notes {
    /// Appends `note`, and makes sure that the whole trace is stored.
    pub fn add(&self, note: Value) -> io::Result<()> {
        self.write(&Line::Note { note }, true)
    }

    fn write(&self, line: &Line, sync: bool) -> io::Result<()> {
        let mut text = serde_json::to_vec(line)?;
        text.push(b'\n');
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.write_all(&text)?;
        match sync.then(|| file.sync_data()) {
            // Pipes and terminals cannot be synced.
            Some(Err(error)) if error.kind() != io::ErrorKind::InvalidInput => Err(error),
            _ => Ok(()),
        }
    }
}

/// A transport that records another.
pub struct Recorder {
    inner: Box<dyn Transport>,
    /// `None` once a write has failed: commands must then still pass, to end the scan cleanly.
    trace: Option<Notes>,
    serial: Serial,
    synced: Instant,
    opcodes_seen: [bool; 256],
}

impl Recorder {
    /// Starts a trace in `file`, with `about` in its first line.
    pub fn new(
        inner: Box<dyn Transport>,
        file: File,
        about: Value,
        serial: Serial,
    ) -> io::Result<(Self, Notes)> {
        let notes = Notes(Arc::new(Mutex::new(file)));
        notes.write(&Line::Trace { format_version: FORMAT_VERSION, about }, false)?;
        let trace = Some(notes.clone());
        Ok((
            Self { inner, trace, serial, synced: Instant::now(), opcodes_seen: [false; 256] },
            notes,
        ))
    }

    fn write(&mut self, line: &Line, sync: bool) -> Result<(), HostFault> {
        let written = self.trace.as_ref().map_or(Ok(()), |trace| trace.write(line, sync));
        written.map_err(|error| {
            self.trace = None;
            HostFault::Unrecorded(error.to_string())
        })
    }

    fn answer(&self, cdb: &[u8], data: Data<'_>, outcome: Outcome) -> Answer {
        let (result, received) = Ending::of(outcome);
        let time_us = self.inner.now().as_micros() as u64;
        let mut answer = Answer { time_us, result, received, data: Vec::new(), c2: Vec::new() };
        let Data::In(buffer) = data else { return answer };
        let length = received.min(buffer.len());
        let reply = &mut buffer[..length];
        match mmc::read_mode(cdb) {
            Some(mode @ ReadMode::RawCdWithC2) => {
                let pointers =
                    reply.chunks_exact(mode.sector_bytes()).map(|s| &s[CD_SECTOR_BYTES..]);
                if pointers.clone().flatten().any(|&byte| byte != 0) {
                    answer.c2 = pointers.flatten().copied().collect();
                }
            }
            Some(_) => {}
            None => {
                let serial = mmc::serial_offset(cdb).filter(|_| self.serial == Serial::Masked);
                let serial = serial.and_then(|offset| reply.get_mut(offset..)).unwrap_or_default();
                serial.iter_mut().filter(|byte| byte.is_ascii_graphic()).for_each(|b| *b = b'X');
                answer.data = reply.to_vec();
            }
        }
        answer
    }
}

impl Transport for Recorder {
    fn execute(&mut self, cdb: &[u8], mut data: Data<'_>) -> Outcome {
        // A command that freezes the machine is most likely the first of its kind.
        let seen = &mut self.opcodes_seen[usize::from(cdb.first().copied().unwrap_or(0))];
        let sync = !std::mem::replace(seen, true) || self.synced.elapsed() > SYNC_EVERY;
        if sync {
            self.synced = Instant::now();
        }
        let announced = self.write(&Line::Command(Request::new(cdb, &data)), sync);
        // It is sent all the same: it may be the one that takes the drive out of scan mode.
        let outcome = self.inner.execute(cdb, data.reborrow());
        let answer = Line::Outcome(self.answer(cdb, data, outcome.clone()));
        match announced.and(self.write(&answer, false)) {
            Ok(()) => outcome,
            Err(fault) => Outcome::TransportFault(fault),
        }
    }

    fn now(&self) -> Duration {
        self.inner.now()
    }

    fn pause(&mut self, time: Duration) {
        self.inner.pause(time);
    }

    fn interrupted(&mut self, requested: bool) -> bool {
        let interrupted = self.inner.interrupted(requested);
        if interrupted {
            // The scan is ending anyway, and its closing note will meet the same error.
            let _ = self.write(&Line::Interrupt, false);
        }
        interrupted
    }
}
