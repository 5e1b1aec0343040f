//! The kernel's side of the SG_IO ioctl.

use std::ffi::c_int;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::{env, slice};

use discgauge_emulator::{Emulator, fixed_sense};
use discgauge_scsi::{Data, HostFault, Outcome, Transport};

const TO_DEVICE: i32 = -2;
const CHECK_CONDITION: u8 = 2;
const DRIVER_SENSE: u16 = 8;

/// `struct sg_io_hdr`, declared apart from the product's so that a slip in either shows.
#[repr(C)]
pub(crate) struct Header {
    request: Request,
    report: Report,
}

#[repr(C)]
struct Request {
    interface: i32,
    direction: i32,
    cdb_size: u8,
    sense_room: u8,
    vectors: u16,
    data_size: u32,
    data: *mut u8,
    cdb: *const u8,
    sense: *mut u8,
    /// Timeout, flags, packet number and the user's pointer.
    ignored: [u64; 3],
}

#[repr(C)]
#[derive(Default)]
struct Report {
    status: u8,
    masked_status: u8,
    message_status: u8,
    sense_size: u8,
    host_status: u16,
    driver_status: u16,
    residue: u32,
    duration_ms: u32,
    abnormal: u32,
}

const _: () = assert!(size_of::<Request>() == 64 && size_of::<Header>() == 88);

static TRACE: LazyLock<bool> = LazyLock::new(|| env::var_os("SHIM_TRACE").is_some());

static DRIVE: LazyLock<Option<Mutex<Emulator>>> = LazyLock::new(|| {
    let spec = env::var("SHIM_SPEC").unwrap_or_default().parse();
    let drive = spec.and_then(|spec| Emulator::new(&spec));
    drive.inspect_err(|error| eprintln!("SHIM_SPEC: {error}")).ok().map(Mutex::new)
});

/// Runs the command in `header`, whose pointers must be valid for the sizes that it gives.
pub(crate) unsafe fn answer(header: *mut Header) -> Result<(), c_int> {
    // SAFETY: the caller gives a valid header or null.
    let Header { request, report } = unsafe { header.as_mut() }.ok_or(libc::EFAULT)?;
    let size = request.data_size as usize;
    if request.interface != i32::from(b'S') || request.vectors != 0 {
        return Err(libc::EINVAL);
    }
    if request.cdb.is_null() || (size > 0 && request.data.is_null()) {
        return Err(libc::EFAULT);
    }
    // SAFETY: the pointers are not null, and valid for these sizes until the ioctl returns.
    let (cdb, data) = unsafe {
        let data = match request.direction {
            _ if size == 0 => Data::None,
            TO_DEVICE => Data::Out(slice::from_raw_parts(request.data, size)),
            _ => Data::In(slice::from_raw_parts_mut(request.data, size)),
        };
        (slice::from_raw_parts(request.cdb, request.cdb_size.into()), data)
    };
    let drive = DRIVE.as_ref().ok_or(libc::ENODEV)?;
    let outcome = drive.lock().unwrap_or_else(PoisonError::into_inner).execute(cdb, data);
    if *TRACE {
        eprintln!("{cdb:02X?} with {size} bytes: {outcome:X?}");
    }

    *report = Report { residue: request.data_size, abnormal: 1, ..Report::default() };
    match outcome {
        Outcome::Good { received } => {
            let moved = if request.direction == TO_DEVICE { size } else { received };
            (report.residue, report.abnormal) = ((size - moved) as u32, 0);
        }
        Outcome::Sense { sense, .. } => {
            (report.status, report.driver_status) = (CHECK_CONDITION, DRIVER_SENSE);
            if !request.sense.is_null() {
                let bytes = fixed_sense(sense);
                report.sense_size = request.sense_room.min(bytes.len() as u8);
                // SAFETY: the caller's buffer has room for `sense_room` bytes.
                unsafe { request.sense.copy_from(bytes.as_ptr(), report.sense_size.into()) };
            }
        }
        Outcome::BadStatus(status) => report.status = status,
        Outcome::TransportFault(fault) => {
            report.host_status = match fault {
                HostFault::Gone => 1,
                HostFault::Timeout => 3,
                HostFault::Reset => 8,
                _ => 7,
            }
        }
        Outcome::OsFault(errno) => return Err(errno),
    }
    report.masked_status = report.status >> 1;
    Ok(())
}
