//! Goes on with a scan whose file was cut at any byte.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use discgauge_drives::Job;
use discgauge_metrics::{Entry, EventCode, Sample};
use discgauge_records::{Header, Labels, Reader, Record};

use super::Scan;
use crate::input::{bad_input, unreadable};
use crate::result_file::{cut, open_locked};
use crate::{Error, ErrorKind, Pipeline, ResultFile};

/// How every file of ours begins.
const OPENING: &[u8] = br#"{"type":"header""#;

/// The part of a scan that its file already holds.
#[derive(Clone)]
pub(super) struct Earlier {
    path: PathBuf,
    header: Header,
    /// The entries to keep, and the bytes that they take with the header.
    entries: u64,
    bytes: u64,
    /// The scan ran to the end of its plan, and nothing is to be added.
    pub is_finished: bool,
}

impl Scan {
    /// Makes this scan go on from where the one in `path` stopped, and gives the observer that
    /// appends to that file.
    ///
    /// Disc, drive, plan and labels must match. A missing file starts anew, and a finished one
    /// is left as it is. Other observers see the whole scan, from its header.
    pub fn resume(&mut self, path: &Path) -> Result<ResultFile, Error> {
        if self.notes.is_some() {
            let message = "half a scan cannot be replayed, so --resume does not go with --record";
            return Err(Error::new(ErrorKind::BadArgument, message));
        }
        let file = open_locked(path)?;
        let Some(earlier) = Earlier::read(path)? else {
            cut(&file, path, 0)?;
            return Ok(ResultFile::continuing(path, file, 0));
        };
        if let Some(difference) = difference(&earlier.header, &self.header) {
            let remedy = "Resume with the same disc, drive and options, or scan to another file";
            return Err(bad_input(
                path,
                format_args!("it holds a scan with another {difference}. {remedy}"),
            ));
        }
        if !earlier.is_finished {
            cut(&file, path, earlier.bytes)?;
        }
        let records = if earlier.is_finished { u64::MAX } else { 1 + earlier.entries };
        self.header = earlier.header.clone();
        self.earlier = Some(earlier);
        Ok(ResultFile::continuing(path, file, records))
    }
}

fn records(path: &Path) -> Result<Reader<BufReader<File>>, Error> {
    File::open(path)
        .map(|file| Reader::new(BufReader::new(file)))
        .map_err(|error| unreadable(path, &error))
}

impl Earlier {
    /// `None` if not even the header was written whole.
    fn read(path: &Path) -> Result<Option<Self>, Error> {
        let foreign = || {
            bad_input(
                path,
                "it is not one scan as discgauge wrote it, so it cannot be resumed. Scan to another file",
            )
        };
        if !path.is_file() {
            return Err(foreign());
        }
        let mut start = Vec::new();
        let read = File::open(path)
            .and_then(|file| file.take(OPENING.len() as u64).read_to_end(&mut start));
        read.map_err(|error| unreadable(path, &error))?;
        if !OPENING.starts_with(&start) {
            return Err(foreign());
        }

        let mut reader = records(path)?;
        let (mut earlier, mut entries, mut aborted, mut open_ended) =
            (None::<Self>, 0, false, false);
        while let Some(record) = reader.next() {
            let record = record.map_err(|error| bad_input(path, error))?;
            let Some(bytes) = reader.offset() else { break };
            entries += u64::from(!matches!(record, Record::Header(_) | Record::Summary(_)));
            match (record, &mut earlier) {
                (Record::Header(header), None) => {
                    earlier = Some(Self {
                        path: path.into(),
                        header: *header,
                        entries,
                        bytes,
                        is_finished: false,
                    });
                }
                // What follows the last sample is found again, and the drive may do better now.
                (Record::Sample(_), Some(earlier)) => {
                    (earlier.entries, earlier.bytes, open_ended) = (entries, bytes, false)
                }
                (Record::Gap(gap), Some(_)) => {
                    open_ended |= !gap.edge && gap.readable != Some(false)
                }
                (Record::Event(event), Some(_)) => aborted |= event.code == EventCode::Aborted,
                (Record::Summary(_), Some(earlier)) if !aborted && !open_ended => {
                    (earlier.entries, earlier.is_finished) = (entries, true);
                }
                (Record::Summary(_), Some(_)) => {}
                _ => return Err(foreign()),
            }
        }
        Ok(earlier)
    }

    /// Shows the kept entries to `pipeline`, and moves `job` on past them.
    pub fn replay(&self, pipeline: &mut Pipeline<'_>, job: &mut Job) -> Result<(), Error> {
        for record in records(&self.path)?.skip(1).take(self.entries as usize) {
            let Ok(entry) = record.map_err(|error| bad_input(&self.path, error))?.into_entry()
            else {
                continue;
            };
            if let Entry::Sample(sample @ Sample { extent, time_ms, .. }) = &entry {
                (job.reached, job.elapsed_ms) = (extent.end(), time_ms.unwrap_or(0));
                job.suspects.extend(sample.may_hide_loss().then_some(*extent));
            }
            pipeline.push(entry).map_err(|error| bad_input(&self.path, error))?;
        }
        Ok(())
    }
}

/// The first thing in which a scan differs from the earlier one that it is to continue.
fn difference(earlier: &Header, now: &Header) -> Option<&'static str> {
    let (was, is) = (&earlier.provenance, &now.provenance);
    let fingerprints_differ =
        was.fingerprint.is_some() && is.fingerprint.is_some() && was.fingerprint != is.fingerprint;
    // Labels left out are taken from the file, and the room may have warmed since.
    let mut labels = Labels::or(is.labels.clone(), was.labels.clone());
    (labels.ambient_temp_c, labels.ambient_rh_pct) =
        (was.labels.ambient_temp_c, was.labels.ambient_rh_pct);
    let differences = [
        (earlier.disc != now.disc || was.maker_id != is.maker_id || fingerprints_differ, "disc"),
        (was.drive_name() != is.drive_name() || was.source != is.source, "drive"),
        (was.family != is.family, "family"),
        (earlier.plan != now.plan, "plan (--location or --range)"),
        (was.speed.set != is.speed.set, "speed"),
        (earlier.limit != now.limit, "limit"),
        (labels != was.labels, "specimen, stress or hours"),
    ];
    differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
}
