//! One drive of a batch: disc in, scan, disc out.

use std::time::{Duration, Instant};
use std::{fs, thread};

use discgauge::metrics::{Measurement, Reason, Verdict};
use discgauge::records::{Labels, Record};
use discgauge::{Device, Error, ErrorKind, Scan, ScanOptions};

use super::folder::{Folder, set_aside, unusable};
use super::operator::Operator;
use super::queue::Queue;
use super::roster::Due;
use super::{Insert, Step};
use crate::console::Console;
use crate::show::{self, Progress};

const LOOK_EVERY: Duration = Duration::from_millis(500);
/// One fault may be the disc's doing, but a second in a row is taken for the drive's.
const MOST_FAULTS_IN_A_ROW: u32 = 2;

/// What all drives of a batch share.
pub struct Batch<'a> {
    pub console: &'a Console,
    pub folder: &'a Folder,
    pub queue: Queue,
    pub operator: Operator,
    pub options: ScanOptions,
    pub same_content: bool,
    /// How long to wait for a disc.
    pub wait: Option<Duration>,
}

/// How the work on one reading ended.
enum Outcome {
    Taken,
    /// Another try now would end the same way.
    LeftOut(String),
    /// The drive may be at fault.
    Fault(String),
}

pub struct Station<'a> {
    pub batch: &'a Batch<'a>,
    pub device: &'a str,
    pub drive: &'a str,
}

impl Station<'_> {
    /// Takes readings until none is left. An error means that the drive was given up.
    pub fn run(&self) -> Result<(), Error> {
        let worked = self.work();
        self.batch.queue.retire(self.drive);
        worked
    }

    fn work(&self) -> Result<(), Error> {
        let Batch { queue, console, options, .. } = self.batch;
        let (mut faults, mut emptied) = (0, false);
        while let Some(task) = queue.take(self.drive) {
            if options.cancel.is_cancelled() {
                queue.release(task, false);
                break;
            }
            // A disc that is in the drive at the start could be any.
            let ready = if std::mem::replace(&mut emptied, true) { Ok(()) } else { self.unload() };
            let outcome = ready.and_then(|()| self.handle(&task.due));
            let (specimen, unloaded) = (task.due.specimen.clone(), self.unload());
            queue.release(task, !matches!(outcome, Ok(Outcome::Taken | Outcome::LeftOut(_))));
            match outcome? {
                Outcome::Taken => faults = 0,
                Outcome::LeftOut(why) => {
                    console.note(format_args!("{specimen} is left out: {why}"))
                }
                Outcome::Fault(why) => {
                    console.note(format_args!("{specimen} was not finished: {why}"));
                    faults += 1;
                }
            }
            unloaded?;
            if faults == MOST_FAULTS_IN_A_ROW {
                let why = "it failed twice in a row, and gets no more discs. Check the drive and its cable";
                return Err(Error::about(ErrorKind::Drive, self.device, why));
            }
        }
        Ok(())
    }

    fn handle(&self, due: &Due) -> Result<Outcome, Error> {
        let outcome = self.load(due).and_then(|()| self.await_and_scan(due));
        outcome.or_else(|error| match error.kind() {
            ErrorKind::UnusableDisc | ErrorKind::Unsupported => {
                Ok(Outcome::LeftOut(error.to_string()))
            }
            ErrorKind::Drive | ErrorKind::NoDevice => Ok(Outcome::Fault(error.to_string())),
            _ => Err(error),
        })
    }

    fn load(&self, due: &Due) -> Result<(), Error> {
        let (Batch { console, folder, operator, .. }, device) = (self.batch, self.device);
        let insert = Insert { specimen: &due.specimen, hours: due.labels.hours, device };
        console.answer(&Step::Insert(insert), || match operator {
            Operator::Robot(_) => Vec::new(),
            Operator::Person(_) => {
                vec![format!("Put {} into {device}. To skip it, type its name.", due.specimen)]
            }
        })?;
        if operator.is_robot() {
            let marker = folder.marker(self.drive);
            fs::write(&marker, &due.specimen).map_err(|error| unusable(&marker, &error))?;
        }
        operator.order("load", &due.specimen, device)
    }

    /// Opens the tray, and has a robot take back what it put in, even before a crash.
    fn unload(&self) -> Result<(), Error> {
        let ejected = Device::open_shared(self.device).and_then(Device::eject);
        let marker = self.batch.folder.marker(self.drive);
        if let Ok(specimen) = fs::read_to_string(&marker) {
            self.batch.operator.order("unload", &specimen, self.device)?;
            fs::remove_file(&marker).map_err(|error| unusable(&marker, &error))?;
        }
        ejected
    }

    fn await_and_scan(&self, due: &Due) -> Result<Outcome, Error> {
        let Batch { console, folder, operator, wait, .. } = self.batch;
        let mut options = self.batch.options.clone();
        options.labels = Labels::or(options.labels, due.labels.clone());
        let (asked, mut told) = (Instant::now(), String::new());
        while !options.cancel.is_cancelled() && !operator.skips(&due.specimen) {
            let trouble = match Device::open(self.device)
                .and_then(|device| Scan::prepare(device, &options))
            {
                Ok(scan) => {
                    let disc = &scan.header().provenance;
                    let Some(why) = folder.mismatch(&due.specimen, disc, self.batch.same_content)
                    else {
                        return self.scan(scan, due);
                    };
                    let why = format!("the disc in {} is not {}: {why}", self.device, due.specimen);
                    if operator.is_robot() {
                        return Ok(Outcome::LeftOut(why));
                    }
                    drop(scan);
                    self.unload()?;
                    why
                }
                Err(error) if error.kind() == ErrorKind::NoDisc => String::new(),
                Err(error) if error.kind() == ErrorKind::Busy => error.to_string(),
                Err(error) => return Err(error),
            };
            if std::mem::replace(&mut told, trouble) != told && !told.is_empty() {
                console.note(&told);
            }
            if wait.is_some_and(|wait| asked.elapsed() >= wait) {
                let why = format!(
                    "{} did not come in time. Check it, or give a longer --wait",
                    due.specimen
                );
                // A person who came back now could put this disc in when the next is asked for.
                let kind = if operator.is_robot() { ErrorKind::Drive } else { ErrorKind::NoDisc };
                return Err(Error::about(kind, self.device, why));
            }
            thread::sleep(LOOK_EVERY);
        }
        Ok(Outcome::LeftOut("it was not scanned".to_owned()))
    }

    fn scan(&self, mut scan: Scan, due: &Due) -> Result<Outcome, Error> {
        let Batch { console, folder, .. } = self.batch;
        let attempt = folder.attempt(due, self.drive);
        let file = match scan.resume(&attempt) {
            Err(error) if error.kind() == ErrorKind::BadInput => {
                set_aside(&attempt).and_then(|_| scan.resume(&attempt))
            }
            file => file,
        };
        let progress = Progress::new(console, &format!("{} in {}", due.specimen, self.device));
        let summary = scan.run(&mut (file?, progress))?.summary;
        let (result, verdict) = (&summary.measurement, show::verdict(&summary.measurement));
        if result.reasons.contains(&Reason::Interrupted) {
            return Ok(Outcome::LeftOut("its scan will go on where it stopped".to_owned()));
        } else if result.reasons.contains(&Reason::DriveFault) {
            return Ok(Outcome::Fault(verdict));
        } else if !is_reading(result) {
            let kept = set_aside(&attempt)?;
            let why = format!("{verdict} To use it anyway, move {} up one folder.", kept.display());
            return Ok(Outcome::LeftOut(why));
        }
        folder.keep(due, &attempt, &summary)?;
        let text = || vec![format!("{}: {verdict}", due.name)];
        console.answer(&Record::Summary(Box::new(summary.clone())), text).map(|()| Outcome::Taken)
    }
}

/// Whether a scan that ran to its end is one that the analysis can use.
fn is_reading(result: &Measurement) -> bool {
    result.verdict != Verdict::Indeterminate || result.reasons == [Reason::UpperBoundOverLimit]
}
