//! Drives and scans.

use std::ffi::{CString, c_char, c_int, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use discgauge::drives::Table;
use discgauge::records::Record;
use discgauge::{Device, ErrorKind, ResultFile, Scan, list_drives};

use crate::boundary::{Failure, Status, c_json, c_string, free, give, guard, required, text};
use crate::options::{ForScan, parse};
use crate::result::Outcome;

/// The optical drives of this machine.
pub struct DriveList(Vec<[CString; 2]>);

/// Lists the drives. One that cannot be asked is listed with the reason.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_drive_list_new(out: *mut *mut DriveList) -> Status {
    let list = || {
        let drives = list_drives(&Table::default());
        Ok(DriveList(drives.iter().map(|one| [c_string(&one.device), c_json(one)]).collect()))
    };
    // SAFETY: the caller's pointer is passed on as it came.
    unsafe { give(out, list) }
}

/// The name to open a drive by. Null after the last, or if `list` is.
#[unsafe(no_mangle)]
pub extern "C" fn discgauge_drive_list_name(
    list: Option<&DriveList>,
    index: usize,
) -> *const c_char {
    list.and_then(|list| list.0.get(index)).map_or(std::ptr::null(), |[name, _]| name.as_ptr())
}

/// What the drive is and what it can measure, as JSON. Null after the last, or if `list` is.
#[unsafe(no_mangle)]
pub extern "C" fn discgauge_drive_list_json(
    list: Option<&DriveList>,
    index: usize,
) -> *const c_char {
    list.and_then(|list| list.0.get(index)).map_or(std::ptr::null(), |[_, json]| json.as_ptr())
}

/// Frees a list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_drive_list_free(list: *mut DriveList) {
    // SAFETY: the caller hands back what it was given.
    unsafe { free(list) }
}

/// A drive. It is kept from other programs only while it scans, so discs can be changed between.
pub struct Drive {
    name: String,
    cancelled: Arc<AtomicBool>,
}

/// One record of a running scan. It is valid until the callback returns.
#[repr(C)]
pub struct RecordView {
    /// The size of this struct in the library, for telling whether it has a later field.
    pub size: usize,
    /// The record as a line of the NDJSON, without the line break.
    pub json: *const c_char,
    /// How much of the plan is behind, from 0 to 1.
    pub progress: f64,
    /// The first address of a sample or a gap; -1 for other records.
    pub first_lba: i64,
    /// Its sectors; 0 for other records.
    pub sectors: u32,
    /// A sample's C1 errors, PI rows or wrong bytes; -1 where there is no count.
    pub errors: i64,
}

/// Gets each record on the thread that called the scan. Anything but 0 cancels the scan.
pub type Callback =
    Option<unsafe extern "C" fn(record: *const RecordView, user: *mut c_void) -> c_int>;

/// Opens a path such as "/dev/sr0", an emulated drive such as "sim:dvd", or "replay:TRACE".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_drive_open(name: *const c_char, out: *mut *mut Drive) -> Status {
    let open = || {
        // SAFETY: the caller's string is passed on as it came.
        let name = required(unsafe { text(name) }?, "name")?;
        match Device::open_shared(name)?.info(&Table::default()) {
            Err(error) if matches!(error.kind(), ErrorKind::NoDevice | ErrorKind::Permission) => {
                Err(error.into())
            }
            // Whatever is wrong with the disc, another may go in.
            _ => Ok(Drive { name: name.to_owned(), cancelled: Arc::default() }),
        }
    };
    // SAFETY: the caller's pointer is passed on as it came.
    unsafe { give(out, open) }
}

/// Scans the disc, and returns when the drive is back as it was.
///
/// A scan that is cancelled, or whose drive fails half-way, still gives a result, which says what
/// is missing. `options`, `callback` and `user` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_drive_scan(
    drive: Option<&Drive>,
    options: *const c_char,
    callback: Callback,
    user: *mut c_void,
    out: *mut *mut Outcome,
) -> Status {
    let scan = || {
        let drive = required(drive, "drive")?;
        // SAFETY: the record outlasts the call, and `user` is the callback's own business.
        let show = callback.map(|call| move |record: &RecordView| unsafe { call(record, user) });
        // SAFETY: the caller's string is passed on as it came.
        let scanned = unsafe { parse(options) }.and_then(|options| drive.scan(options, show));
        drive.cancelled.store(false, Relaxed);
        scanned
    };
    // SAFETY: the caller's pointer is passed on as it came.
    unsafe { give(out, scan) }
}

impl Drive {
    fn scan(
        &self,
        (given, labels): (ForScan, discgauge::records::Labels),
        show: Option<impl Fn(&RecordView) -> c_int>,
    ) -> Result<Outcome, Failure> {
        let mut options = given.options(labels)?;
        options.cancel = Arc::clone(&self.cancelled).into();
        let mut scan = Scan::prepare(Device::open(&self.name)?, &options)?;
        let file = match &given.output {
            Some(path) if given.resume => Some(scan.resume(path)?),
            Some(path) => Some(ResultFile::new(path, given.existing())?),
            None => None,
        };
        let (planned, mut behind) = (scan.header().plan.as_ref().map_or(0, |p| p.sectors()), 0);
        let watcher = show.map(|show| {
            move |record: &Record| {
                let (extent, errors) = match record {
                    Record::Sample(sample) => (Some(sample.extent), sample.errors),
                    Record::Gap(gap) => (Some(gap.extent), None),
                    _ => (None, None),
                };
                let (json, sectors) = (c_json(record), extent.map_or(0, |extent| extent.sectors));
                behind += u64::from(sectors);
                let view = RecordView {
                    size: size_of::<RecordView>(),
                    json: json.as_ptr(),
                    progress: (behind as f64 / planned.max(1) as f64).min(1.0),
                    first_lba: extent.map_or(-1, |extent| extent.first_lba.0.into()),
                    sectors,
                    errors: errors.map_or(-1, i64::from),
                };
                self.cancelled.fetch_or(show(&view) != 0, Relaxed);
            }
        });
        Ok(scan.run(&mut (file, watcher))?.summary.into())
    }
}

/// Ends the drive's running scan, or else its next one, after the command in progress.
///
/// Any thread or signal handler may call this, also during a scan. It sets no error message.
#[unsafe(no_mangle)]
pub extern "C" fn discgauge_drive_cancel(drive: Option<&Drive>) -> Status {
    drive
        .inspect(|drive| drive.cancelled.store(true, Relaxed))
        .map_or(Status::NullArgument, |_| Status::Ok)
}

/// Opens the tray.
#[unsafe(no_mangle)]
pub extern "C" fn discgauge_drive_eject(drive: Option<&Drive>) -> Status {
    guard(|| Ok(Device::open_shared(&required(drive, "drive")?.name)?.eject()?))
}

/// Frees a drive that is not scanning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn discgauge_drive_free(drive: *mut Drive) {
    // SAFETY: the caller hands back what it was given.
    unsafe { free(drive) }
}
