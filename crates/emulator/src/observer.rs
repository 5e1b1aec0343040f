//! A view into an emulator that someone else owns.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::Truth;
use crate::drive::Drive;

/// The drive after its latest command.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DriveState {
    /// A scan mode was entered and not left. Families without a stop command have none.
    pub scan_mode: bool,
    /// LG's test mode is on.
    pub test_mode: bool,
    /// The tray is locked.
    pub tray_locked: bool,
    /// The tray is open.
    pub tray_open: bool,
    /// The speed is not the default, which is the maximum.
    pub speed_changed: bool,
    /// The drive is gone, so nothing more can be restored.
    pub unplugged: bool,
    /// How many commands arrived.
    pub commands: u64,
    /// Each distinct CDB that was neither standard and read-only nor the family's own.
    pub foreign_commands: Vec<Vec<u8>>,
    /// The time that the drive itself needed for seeking and reading.
    pub drive_time: Duration,
}

/// Shows an [`Emulator`](crate::Emulator)'s truth and state, from any thread.
#[derive(Clone, Debug)]
pub struct Observer {
    truth: Arc<Truth>,
    shared: Arc<Shared>,
}

/// Atomics, because a lock per command would cost as much as the command.
#[derive(Debug, Default)]
struct Shared {
    scan_mode: AtomicBool,
    test_mode: AtomicBool,
    tray_locked: AtomicBool,
    tray_open: AtomicBool,
    speed_changed: AtomicBool,
    unplugged: AtomicBool,
    commands: AtomicU64,
    worked_ns: AtomicU64,
    foreign: Mutex<Vec<Vec<u8>>>,
}

impl Observer {
    pub(crate) fn new(truth: Arc<Truth>) -> Self {
        Self { truth, shared: Arc::default() }
    }

    /// What is on the disc.
    pub fn truth(&self) -> &Truth {
        &self.truth
    }

    /// The drive as it is now.
    pub fn state(&self) -> DriveState {
        let shared = &self.shared;
        DriveState {
            scan_mode: shared.scan_mode.load(Relaxed),
            test_mode: shared.test_mode.load(Relaxed),
            tray_locked: shared.tray_locked.load(Relaxed),
            tray_open: shared.tray_open.load(Relaxed),
            speed_changed: shared.speed_changed.load(Relaxed),
            unplugged: shared.unplugged.load(Relaxed),
            commands: shared.commands.load(Relaxed),
            foreign_commands: self.foreign().clone(),
            drive_time: Duration::from_nanos(shared.worked_ns.load(Relaxed)),
        }
    }

    /// Counts a command and shows the state that it left.
    #[inline]
    pub(crate) fn publish(&self, drive: &Drive) {
        let shared = &self.shared;
        shared.scan_mode.store(drive.scan_mode, Relaxed);
        shared.test_mode.store(drive.test_mode, Relaxed);
        shared.tray_locked.store(drive.tray_locked, Relaxed);
        shared.tray_open.store(drive.tray_open, Relaxed);
        shared.speed_changed.store(drive.speed != drive.top_speed, Relaxed);
        shared.unplugged.store(drive.unplugged, Relaxed);
        shared.commands.store(shared.commands.load(Relaxed) + 1, Relaxed);
        shared.worked_ns.store(drive.clock.worked(), Relaxed);
    }

    pub(crate) fn note_foreign(&self, cdb: &[u8]) {
        let mut seen = self.foreign();
        if !seen.iter().any(|known| known == cdb) {
            seen.push(cdb.to_vec());
        }
    }

    fn foreign(&self) -> MutexGuard<'_, Vec<Vec<u8>>> {
        self.shared.foreign.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
