//! A scan: one thread talks to the drive, and the caller's meters and writes.

mod options;
mod queue;
mod resume;

use std::thread;

use discgauge_drives::{Halt, Job, Refusal, Session, StartError};
use discgauge_metrics::{Event, EventCode, Reason};
use discgauge_records::{Header, Provenance};
use discgauge_scsi::trace::{Notes, Recorder, Serial};
use discgauge_scsi::{self as scsi, HostFault};
use options::About;
pub use options::{Cancel, ScanOptions, Settings, Trace};
use queue::{End, Queue};
use serde_json::json;

use crate::device::Identity;
use crate::{Device, DiscInfo, DriveInfo, Error, ErrorKind, Measured, Observer, Pipeline};

/// A drive that is ready to scan. Dropping it puts the drive back as it was.
pub struct Scan {
    session: Session,
    header: Header,
    identity: Identity,
    cancel: Cancel,
    notes: Option<Notes>,
    earlier: Option<resume::Earlier>,
}

impl Scan {
    /// Identifies drive and disc, plans the bands, and makes sure that the drive can count.
    pub fn prepare(mut device: Device, options: &ScanOptions) -> Result<Self, Error> {
        let (settings, table) = options.for_device(&device)?;
        let mut notes = None;
        if let Some(trace) = &options.trace {
            let tool_version = env!("CARGO_PKG_VERSION").to_owned();
            let about = About {
                tool_version,
                settings: settings.clone(),
                drive_tables: table.extensions().to_vec(),
            };
            let serial = if trace.mask_serial { Serial::Masked } else { Serial::Kept };
            let recorder = Recorder::new(
                device.transport,
                trace.existing.create(&trace.path)?,
                json!(about),
                serial,
            );
            let (recorder, handle) = recorder.map_err(|error| unrecorded(&error))?;
            (device.transport, notes) = (Box::new(recorder), Some(handle));
        }
        let note = |note| {
            notes
                .as_ref()
                .map_or(Ok(()), |notes: &Notes| notes.add(note).map_err(|e| unrecorded(&e)))
        };

        let prepared = device.identify().and_then(|(mut drive, identity)| {
            let described = DriveInfo::new(&drive, &identity, &table);
            note(json!({ "drive": described }))?;
            let disc = identity.disc(&mut drive)?;
            let plan = settings.plan(&disc, &identity)?;
            let speed = settings.speed.unwrap_or(disc.geometry.kind().default_speed());
            let info = DiscInfo::new(described, &disc);
            let session =
                Session::open(drive, &disc, &table, &settings.choice, speed, settings.lg_test_mode)
                    .map_err(|error| cannot_start(&identity, &info, error))?;
            let mut provenance = provenance(&identity, info.clone(), &session);
            provenance.speed.requested = Some(speed);
            provenance.labels = options.labels.clone();
            let mut header = Header::new(provenance, disc.geometry, Some(plan));
            (header.disc, header.limit) = (info.disc, options.limit.unwrap_or(header.limit));
            Ok((session, header, identity))
        });
        let (session, header, identity) = prepared.inspect_err(|error| {
            // The error at hand matters more than one from noting it.
            let _ =
                note(json!({ "error": <&str>::from(error.kind()), "message": error.to_string() }));
        })?;
        Ok(Self { session, header, identity, cancel: options.cancel.clone(), notes, earlier: None })
    }

    /// The drive, the disc and the plan.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Scans, showing each record to `observer`, and puts the drive back as it was.
    ///
    /// A fault of the drive or an interruption is no error: the result says what is missing.
    /// An error means that the output or a permission failed, and holds what was measured.
    pub fn run(self, observer: &mut dyn Observer) -> Result<Measured, Error> {
        let Self { session, header, identity, cancel, notes, earlier } = self;
        let mut job =
            Job::new(header.plan.as_ref().map(|plan| plan.stretches()).unwrap_or_default());
        let mut pipeline = Pipeline::new(header, observer);
        if let Some(earlier) = earlier {
            earlier.replay(&mut pipeline, &mut job)?;
            if earlier.is_finished {
                return pipeline.finish();
            }
        }
        let (halt, not_restored) = drive(session, job, &cancel, &mut pipeline);

        let mut failure = None;
        if let Some(halt) =
            halt.as_ref().filter(|&halt| *halt != Halt::Interrupted || !pipeline.has_failed())
        {
            let reason = match halt {
                Halt::Interrupted => Reason::Interrupted,
                Halt::Fault(scsi::Error::Host(HostFault::Unrecorded(_))) => Reason::OutputFailed,
                _ => Reason::DriveFault,
            };
            pipeline.event(Event::new(EventCode::Aborted, halt.to_string()).barring(reason));
            if let Halt::Fault(error) = halt {
                failure =
                    Some(identity.failure(error)).filter(|error| error.kind() != ErrorKind::Drive);
            }
        }
        // A drive that has gone has nothing to put back.
        if !matches!(
            halt,
            Some(Halt::Fault(scsi::Error::Host(HostFault::Gone | HostFault::Broken(_))))
        ) {
            not_restored.into_iter().for_each(|event| pipeline.event(event));
        }
        let measured = pipeline.finish()?;
        let noted = notes
            .map_or(Ok(()), |notes| notes.add(json!({ "result": measured.summary.measurement })));
        match failure.or(noted.err().map(|error| unrecorded(&error))) {
            Some(error) => Err(error.with_partial(measured)),
            None => Ok(measured),
        }
    }

    pub(crate) fn session(&mut self) -> (&mut Session, &Identity) {
        (&mut self.session, &self.identity)
    }
}

/// Runs the session on a thread of its own. Gives why it halted, and what it could not restore.
fn drive(
    mut session: Session,
    job: Job,
    cancel: &Cancel,
    pipeline: &mut Pipeline<'_>,
) -> (Option<Halt>, Vec<Event>) {
    let (abandoned, queue) = (&Cancel::default(), &Queue::default());
    thread::scope(|scope| {
        let worker = scope.spawn(move || {
            #[cfg(target_os = "linux")]
            scsi::linux::shield_from_signals();
            let cancelled = || cancel.is_cancelled() || abandoned.is_cancelled();
            let sender = End(queue);
            let mut emit = |entry| {
                // The receiver goes early only if the observer panics.
                if !sender.send(entry) {
                    abandoned.cancel();
                }
            };
            (session.scan(job, &cancelled, &mut emit).err(), session.close())
        });
        drain(End(queue), pipeline, abandoned);
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn drain(receiver: End<'_>, pipeline: &mut Pipeline<'_>, abandoned: &Cancel) {
    let (mut batch, mut is_open) = (Vec::new(), true);
    while is_open {
        is_open = receiver.receive(&mut batch);
        for entry in batch.drain(..) {
            if let Err(error) = pipeline.push(entry) {
                let event = Event::new(EventCode::Caveat, format!("a reply was refused: {error}"));
                pipeline.event(event.barring(Reason::DriveFault));
            }
        }
        pipeline.tick();
        if pipeline.has_failed() {
            abandoned.cancel();
        }
    }
}

fn provenance(identity: &Identity, info: DiscInfo, session: &Session) -> Provenance {
    let mut provenance = Provenance::now(identity.source, &identity.name);
    let DriveInfo { drive, firmware, serial, .. } = info.drive;
    (provenance.drive, provenance.firmware, provenance.serial) = (drive, firmware, serial);
    (provenance.maker_id, provenance.fingerprint) = (info.maker_id, info.fingerprint);
    provenance.family = Some(session.family().name().to_owned());
    provenance.proof = Some(<&str>::from(session.method().proof).to_owned());
    provenance.tried_on_hardware = Some(false);
    provenance.speed.set = session.speed();
    provenance.assumptions = session.method().all_assumptions(info.medium.kind());
    provenance.assumptions.extend(info.assumptions);
    provenance
}

fn cannot_start(identity: &Identity, info: &DiscInfo, error: StartError) -> Error {
    let remedy = match error {
        StartError::Command(error) => return identity.failure(&error),
        StartError::Refused(Refusal::Unlisted) => {
            "Name its protocol with --family, let --probe try those of its maker, or use --read-test to check that the disc reads"
        }
        _ => "Use another drive or another --family, or --read-test to check that the disc reads",
    };
    let DriveInfo { drive, firmware, note, .. } = &info.drive;
    let name = [drive, firmware].map(|part| part.as_deref().unwrap_or_default()).join(" ");
    let note = note.as_ref().map(|note| format!("; {note}")).unwrap_or_default();
    let message =
        format!("the {name} cannot count errors on this {}: {error}{note}. {remedy}", info.medium);
    Error::about(ErrorKind::Unsupported, &identity.name, message)
}

fn unrecorded(error: &std::io::Error) -> Error {
    Error::new(ErrorKind::Output, format_args!("cannot write the trace: {error}. Make room for it"))
}
