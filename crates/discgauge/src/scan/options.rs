//! What can be asked of a scan.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use discgauge_disc::{Extent, Location, Plan, Speed};
use discgauge_drives::{Choice, Disc, Table};
use discgauge_metrics::Limit;
use discgauge_records::Labels;
use serde::{Deserialize, Serialize};

use crate::device::Identity;
use crate::input::{bad_input, read_text};
use crate::{Device, Error, ErrorKind, Existing};

/// Stops a scan from another thread or a signal handler. Clones stop the same scans.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the scan to end after the command in progress.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether that has been asked.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// Everything that decides which commands a scan sends. A trace keeps it for its replay.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Which part of the disc to test; Rigorous if none is given.
    pub location: Option<Location>,
    /// With the Basic location, also test across each layer turn.
    pub layer_turns: bool,
    /// Test only these addresses, in place of a location.
    pub range: Option<Extent>,
    /// The speed to ask for; 8x for CD and 4x for DVD and BD if none is given.
    pub speed: Option<Speed>,
    /// How to choose the drive's family.
    pub choice: Choice,
    /// Put an LG drive that refuses to count into its test mode, and take it out afterwards.
    pub lg_test_mode: bool,
}

impl Settings {
    pub(crate) fn plan(&self, disc: &Disc, identity: &Identity) -> Result<Plan, Error> {
        let Disc { geometry, recorded, .. } = disc;
        let plan = match (self.range, self.location) {
            (Some(range), _) => Plan::range(geometry, recorded, range),
            (None, Some(Location::Basic)) => Plan::basic(geometry, recorded, self.layer_turns),
            (None, _) => Ok(Plan::rigorous(geometry, recorded)),
        };
        plan.map_err(|error| Error::about(ErrorKind::UnusableDisc, &identity.name, error))
    }

    fn or(self, recorded: Self) -> Self {
        Self {
            range: self.range.or(recorded.range.filter(|_| self.location.is_none())),
            location: self.location.or(recorded.location),
            layer_turns: self.layer_turns || recorded.layer_turns,
            speed: self.speed.or(recorded.speed),
            choice: if self.choice == Choice::Listed { recorded.choice } else { self.choice },
            lg_test_mode: self.lg_test_mode || recorded.lg_test_mode,
        }
    }
}

/// Where to keep every exchange with the drive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// The file.
    pub path: PathBuf,
    /// What to do if it exists.
    pub existing: Existing,
    /// Keep the drive's serial number out of the trace and the results.
    pub mask_serial: bool,
}

impl Trace {
    /// A new trace at `path`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), existing: Existing::Keep, mask_serial: false }
    }
}

/// The first line of a trace.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct About {
    pub tool_version: String,
    pub settings: Settings,
    pub drive_tables: Vec<String>,
}

/// The options of a scan. The default is the Rigorous location at the default speed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ScanOptions {
    /// What to scan, and how.
    pub settings: Settings,
    /// The drives and families that are known.
    pub table: Table,
    /// The specimen and its stress.
    pub labels: Labels,
    /// The limit, if not the standard's.
    pub limit: Option<Limit>,
    /// Where to record the exchanges.
    pub trace: Option<Trace>,
    /// Stops the scan.
    pub cancel: Cancel,
}

impl ScanOptions {
    /// Adds the entries of a drive table file, ahead of those that are known.
    pub fn load_table(&mut self, path: &Path) -> Result<(), Error> {
        let added = self.table.extend(&read_text(path)?);
        added
            .map_err(|error| bad_input(path, format_args!("this is no valid drive table: {error}")))
    }

    /// The settings and table to use. For a replay, the trace's fill in what is not given.
    pub(crate) fn for_device(&self, device: &Device) -> Result<(Settings, Table), Error> {
        let (mut settings, mut table) = (self.settings.clone(), self.table.clone());
        let bad = |kind, message: &dyn std::fmt::Display| {
            Error::about(kind, &device.identity.name, message)
        };
        if let Some(about) = &device.recorded_with {
            let about =
                About::deserialize(about).map_err(|error| bad(ErrorKind::BadInput, &error))?;
            settings = settings.or(about.settings);
            for text in &about.drive_tables {
                table.extend(text).map_err(|error| bad(ErrorKind::BadInput, &error))?;
            }
        }
        if let Choice::Family(name) = &settings.choice {
            table.family(name).map_err(|error| Error::new(ErrorKind::BadArgument, error))?;
        }
        if settings.speed.is_some_and(|speed| !(0.1..=100.0).contains(&speed.0)) {
            return Err(Error::new(
                ErrorKind::BadArgument,
                "a speed is a multiple of 1x from 0.1 to 100, such as 4",
            ));
        }
        if settings.location == Some(Location::Range) && settings.range.is_none() {
            return Err(Error::new(
                ErrorKind::BadArgument,
                "the location `range` needs a range of addresses",
            ));
        }
        Ok((settings, table))
    }
}
