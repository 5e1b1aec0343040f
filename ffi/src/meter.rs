//! Measures what the caller pushes: counts, error maps or raw blocks.

use std::ffi::c_char;
use std::io::{self, Cursor, Read};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};

use discgauge::disc::{Diameter, Extent, Geometry, Lba};
use discgauge::metrics::{Entry, Sample};
use discgauge::records::{Header, Provenance, Source};
use discgauge::{MeasureOptions, Measured, Pipeline, measure_reader};

use crate::boundary::{Failure, Status, free, give, guard, required};
use crate::options::{ForMeter, bad, parse};
use crate::result::Outcome;

/// What results and messages call the data.
const NAME: &str = "pushed data";
/// Pushes are cut into pieces, so that the queue holds little whatever their size.
const PIECE_BYTES: usize = 1 << 18;

/// A measurement in progress. After an error it gives no result, since data would be missing.
pub struct Meter(Result<Work, Failure>);

enum Work {
    Counts(Box<Pipeline<'static>>),
    /// The decoders pull their input, so they run on a thread that waits for it.
    Bytes(SyncSender<Vec<u8>>, JoinHandle<Result<Vec<Measured>, discgauge::Error>>),
}

struct Pieces(Receiver<Vec<u8>>, Cursor<Vec<u8>>);

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.position() == self.1.get_ref().len() as u64 {
            self.1 = Cursor::new(self.0.recv().unwrap_or_default());
        }
        self.1.read(buffer)
    }
}

impl Work {
    fn new(options: MeasureOptions) -> Result<Self, Failure> {
        if options.format.is_some() {
            let (sender, receiver) = mpsc::sync_channel(4);
            let pieces = Pieces(receiver, Cursor::default());
            let worker = thread::spawn(move || measure_reader(NAME, pieces, &options, &mut ()));
            return Ok(Self::Bytes(sender, worker));
        }
        let medium =
            options.medium.ok_or_else(|| bad("give `medium` for counts, or `from` for bytes"))?;
        let geometry = Geometry::nominal(medium, Diameter::Mm120, options.layers.unwrap_or(1));
        let geometry =
            geometry.ok_or_else(|| bad(format_args!("no {medium} has that many layers")))?;
        let mut header = Header::new(Provenance::now(Source::Import, NAME), geometry, None);
        header.provenance.labels = options.labels;
        header.limit = options.limit.unwrap_or(header.limit);
        // An observer of no size takes no memory, so nothing leaks.
        Ok(Self::Counts(Box::new(Pipeline::new(header, Box::leak(Box::new(()))))))
    }

    fn finish(self) -> Result<Measured, Failure> {
        match self {
            Self::Counts(pipeline) => Ok(pipeline.finish()?),
            Self::Bytes(sender, worker) => {
                drop(sender);
                let results =
                    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                Ok(results?.remove(0))
            }
        }
    }
}

impl Meter {
    fn take(&mut self) -> Result<Work, Failure> {
        let ended = Failure::new(Status::BadArgument, "the meter has ended. Make a new one");
        std::mem::replace(&mut self.0, Err(ended))
    }

    /// Keeps the work if `push` gives it back, and else the reason why not.
    fn push(&mut self, push: impl FnOnce(Work) -> Result<Work, Failure>) -> Result<(), Failure> {
        self.0 = self.take().and_then(push);
        self.0.as_ref().map(drop).map_err(Failure::clone)
    }
}

/// Makes a meter: for counts if `options` name only a `medium`, for bytes if they have `from`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_meter_new(
    options: *const c_char,
    out: *mut *mut Meter,
) -> Status {
    let make = || {
        // SAFETY: the caller's string is passed on as it came.
        let (given, labels) = unsafe { parse::<ForMeter>(options) }?;
        Ok(Meter(Ok(Work::new(given.options(labels)?)?)))
    };
    // SAFETY: the caller's pointer is passed on as it came.
    unsafe { give(out, make) }
}

/// Adds the C1 errors, PI rows or (DVD-RAM, BD) wrong bytes of some sectors. Addresses must rise,
/// and sectors that are passed over count as missing.
///
/// `burst_bytes` is how many of a BD's wrong bytes lie in bursts of 40 bytes or more; give -1 if
/// that is not known, and for other discs.
#[unsafe(no_mangle)]
pub extern "C" fn discgauge_meter_push_count(
    meter: Option<&mut Meter>,
    first_lba: u32,
    sectors: u32,
    errors: u32,
    burst_bytes: i32,
) -> Status {
    let mut sample = Sample::exact(Extent::new(Lba(first_lba), sectors), errors);
    sample.burst_bytes = burst_bytes.try_into().ok();
    guard(|| {
        required(meter, "meter")?.push(|work| match work {
            Work::Counts(mut pipeline) => match pipeline.push(Entry::Sample(sample)) {
                Ok(()) => Ok(Work::Counts(pipeline)),
                Err(why) => Err(Failure::new(Status::BadInput, why)),
            },
            Work::Bytes(..) => Err(bad("this meter takes bytes. For counts, leave out `from`")),
        })
    })
}

/// Adds the next bytes of an error map or a raw capture, cut anywhere. They are copied. What is
/// wrong with them may show only in a later call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_meter_push_bytes(
    meter: Option<&mut Meter>,
    bytes: *const u8,
    length: usize,
) -> Status {
    guard(|| {
        required(meter, "meter")?.push(|work| {
            let start = required((!bytes.is_null()).then_some(bytes), "bytes")?;
            let Work::Bytes(sender, _) = &work else {
                return Err(bad("this meter takes counts. For bytes, name their format in `from`"));
            };
            // SAFETY: the caller has `length` bytes there.
            let bytes = unsafe { std::slice::from_raw_parts(start, length) };
            if bytes.chunks(PIECE_BYTES).all(|piece| sender.send(piece.to_vec()).is_ok()) {
                return Ok(work);
            }
            // The decoder stops early only for an error.
            work.finish().and(Err(Failure::new(Status::Internal, "the decoder has stopped")))
        })
    })
}

/// Ends the measurement and gives its result. The meter must still be freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_meter_finish(
    meter: Option<&mut Meter>,
    out: *mut *mut Outcome,
) -> Status {
    // SAFETY: the caller's pointer is passed on as it came.
    unsafe { give(out, || Ok(required(meter, "meter")?.take()?.finish()?.summary.into())) }
}

/// Frees a meter, finished or not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_meter_free(meter: *mut Meter) {
    // SAFETY: the caller hands back what it was given.
    unsafe { free(meter) }
}
