//! Where the findings of a capture go: nowhere, until the file has shown that it is one.
//!
//! Noise decodes like a ruined disc. If its records got out, they would read as a failed disc, and
//! would replace the result that `--force` was meant for.

use std::cell::Cell;
use std::io;
use std::path::Path;

use discgauge_disc::{Extent, Lba};
use discgauge_metrics::{Entry, Meter};
use discgauge_records::{Header, Record};

use super::output::Output;
use crate::input::bad_input;
use crate::{Error, Measured, Observer, Pipeline};

/// Takes the entries and the map of a capture, in address order.
pub(super) struct Sink<'a> {
    pub path: &'a Path,
    pub pipeline: Pipeline<'a>,
    map_out: Option<Output>,
    next_lba: Lba,
    released: &'a Cell<bool>,
    held_map: Vec<u8>,
}

impl Sink<'_> {
    /// The result of what `fill` puts into a sink. It must release the sink, or soon give up.
    pub fn collect(
        path: &Path,
        header: Header,
        first_lba: Lba,
        map_out: Option<Output>,
        observer: &mut dyn Observer,
        fill: impl FnOnce(&mut Sink<'_>) -> Result<(), Error>,
    ) -> Result<Measured, Error> {
        let released = &Cell::new(false);
        let mut gate = Gate { observer, released, held: Vec::new() };
        let pipeline = Pipeline::new(header, &mut gate);
        let mut sink =
            Sink { path, pipeline, map_out, next_lba: first_lba, released, held_map: Vec::new() };
        fill(&mut sink)?;
        sink.map_out.map_or(Ok(()), Output::finish)?;
        sink.pipeline.finish()
    }

    /// Lets out what has been held back, and all that follows.
    pub fn release(&mut self) -> Result<(), Error> {
        if self.released.replace(true) {
            return Ok(());
        }
        let held = std::mem::take(&mut self.held_map);
        self.write_map(&held)
    }

    pub fn is_released(&self) -> bool {
        self.released.get()
    }

    /// The addresses of the capture's next sectors.
    pub fn advance(&mut self, sectors: u32) -> Extent {
        let extent = Extent::new(self.next_lba, sectors);
        self.next_lba = extent.end();
        extent
    }

    pub fn push(&mut self, entry: Entry) -> Result<(), Error> {
        self.pipeline.push(entry).map_err(|error| bad_input(self.path, error))
    }

    pub fn wants_map(&self) -> bool {
        self.map_out.is_some()
    }

    pub fn write_map(&mut self, bits: &[u8]) -> Result<(), Error> {
        match &mut self.map_out {
            Some(output) if self.released.get() => output.write(bits)?,
            Some(_) => self.held_map.extend(bits),
            None => {}
        }
        Ok(())
    }
}

/// Holds records back from an observer until the sink is released.
struct Gate<'a> {
    observer: &'a mut dyn Observer,
    released: &'a Cell<bool>,
    held: Vec<Record>,
}

impl Gate<'_> {
    fn catch_up(&mut self) -> io::Result<()> {
        let observed = self.held.drain(..).map(|record| self.observer.record(&record));
        observed.fold(Ok(()), Result::and)
    }
}

impl Observer for Gate<'_> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        if !self.released.get() {
            self.held.push(record.clone());
            Ok(())
        } else if self.held.is_empty() {
            self.observer.record(record)
        } else {
            self.catch_up().and(self.observer.record(record))
        }
    }

    fn tick(&mut self, meter: &Meter) -> io::Result<()> {
        if self.released.get() { self.catch_up().and(self.observer.tick(meter)) } else { Ok(()) }
    }
}
