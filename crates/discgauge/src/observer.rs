//! Whoever wants the records while they are being measured.

use std::io::{self, Write};

use discgauge_metrics::Meter;
use discgauge_records::Record;

/// Receives a measurement as it happens. An error ends the measurement.
///
/// It is still given the closing records after an error, in case it can keep them.
pub trait Observer {
    /// Takes the next record.
    fn record(&mut self, record: &Record) -> io::Result<()>;

    /// Called between batches of records: the moment to flush, or to show progress.
    fn tick(&mut self, _meter: &Meter) -> io::Result<()> {
        Ok(())
    }

    /// Tells how many sectors are to come, where a source knows that but states no plan.
    fn expect(&mut self, _sectors: u64) {}
}

/// Observes nothing.
impl Observer for () {
    fn record(&mut self, _: &Record) -> io::Result<()> {
        Ok(())
    }
}

impl<F: FnMut(&Record)> Observer for F {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        self(record);
        Ok(())
    }
}

impl<O: Observer> Observer for Option<O> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.as_mut().map_or(Ok(()), |observer| observer.record(record))
    }

    fn tick(&mut self, meter: &Meter) -> io::Result<()> {
        self.as_mut().map_or(Ok(()), |observer| observer.tick(meter))
    }

    fn expect(&mut self, sectors: u64) {
        self.iter_mut().for_each(|observer| observer.expect(sectors));
    }
}

/// Both get everything, even if one of them fails.
impl<A: Observer, B: Observer> Observer for (A, B) {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.0.record(record).and(self.1.record(record))
    }

    fn tick(&mut self, meter: &Meter) -> io::Result<()> {
        self.0.tick(meter).and(self.1.tick(meter))
    }

    fn expect(&mut self, sectors: u64) {
        self.0.expect(sectors);
        self.1.expect(sectors);
    }
}

/// Writes records as lines of JSON, in whole lines only.
#[derive(Debug)]
pub struct Ndjson<W: Write> {
    /// `None` after a failed write: what followed a partial line would be garbage.
    writer: Option<W>,
    lines: Vec<u8>,
}

impl<W: Write> Ndjson<W> {
    const BATCH_BYTES: usize = 1 << 16;

    /// Writes to `writer`, which needs no buffer of its own.
    pub fn new(writer: W) -> Self {
        Self { writer: Some(writer), lines: Vec::new() }
    }

    pub(crate) fn writer(&self) -> Option<&W> {
        self.writer.as_ref()
    }

    fn flush(&mut self) -> io::Result<()> {
        let written = match &mut self.writer {
            Some(writer) if !self.lines.is_empty() => {
                writer.write_all(&self.lines).and_then(|()| writer.flush())
            }
            _ => Ok(()),
        };
        self.lines.clear();
        written.inspect_err(|_| self.writer = None)
    }
}

impl<W: Write> Observer for Ndjson<W> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        record.write_line(&mut self.lines)?;
        let frames = matches!(record, Record::Header(_) | Record::Summary(_));
        if frames || self.lines.len() >= Self::BATCH_BYTES { self.flush() } else { Ok(()) }
    }

    fn tick(&mut self, _: &Meter) -> io::Result<()> {
        self.flush()
    }
}

impl<W: Write> Drop for Ndjson<W> {
    fn drop(&mut self) {
        // Only a measurement that ended in an error leaves lines, and that error is reported.
        let _ = self.flush();
    }
}
