//! The ioctl itself.
#![allow(unsafe_code, reason = "the ioctl takes raw pointers")]

use std::ffi::c_void;
use std::fs::File;
use std::os::fd::AsRawFd;
use std::ptr;

use crate::{Data, HostFault, Outcome, Sense};

/// An expiry can reset the drive, so it is long enough for any spin-up or reading retry.
const TIMEOUT_MS: u32 = 60_000;
const STATUS_GOOD: u8 = 0;
/// The low bits of `driver_status` when it only says that sense data is present.
const DRIVER_SENSE: u16 = 8;
const DRIVER_TIMEOUT: u16 = 6;

/// `struct sg_io_hdr` of `<scsi/sg.h>`.
#[repr(C)]
#[derive(Default)]
struct Header {
    interface_id: i32,
    dxfer_direction: i32,
    cmd_len: u8,
    mx_sb_len: u8,
    iovec_count: u16,
    dxfer_len: u32,
    dxferp: *mut c_void,
    cmdp: *const u8,
    sbp: *mut u8,
    timeout: u32,
    flags: u32,
    pack_id: i32,
    usr_ptr: *mut c_void,
    status: u8,
    masked_status: u8,
    msg_status: u8,
    sb_len_wr: u8,
    host_status: u16,
    driver_status: u16,
    resid: i32,
    duration: u32,
    info: u32,
}

nix::ioctl_readwrite_bad!(sg_io, 0x2285, Header);

pub(super) fn execute(file: &File, cdb: &[u8], data: Data<'_>) -> Outcome {
    let (dxfer_direction, dxferp, length) = match data {
        Data::None => (-1, ptr::null_mut(), 0),
        Data::Out(bytes) => (-2, bytes.as_ptr().cast_mut().cast(), bytes.len()),
        Data::In(buffer) => (-3, buffer.as_mut_ptr().cast(), buffer.len()),
    };
    let (Ok(cmd_len), Ok(dxfer_len)) = (cdb.len().try_into(), length.try_into()) else {
        return Outcome::OsFault(libc::EINVAL);
    };
    let mut sense = [0; 64];
    let mut header = Header {
        interface_id: b'S'.into(),
        dxfer_direction,
        cmd_len,
        mx_sb_len: sense.len() as u8,
        dxfer_len,
        dxferp,
        cmdp: cdb.as_ptr(),
        sbp: sense.as_mut_ptr(),
        timeout: TIMEOUT_MS,
        ..Header::default()
    };
    // SAFETY: each pointer is valid for the length given with it until the call returns, and the
    // kernel writes only through `sbp` and, for a transfer from the drive, `dxferp`.
    match unsafe { sg_io(file.as_raw_fd(), &raw mut header) } {
        Ok(_) => outcome(&header, &sense),
        Err(nix::Error::ENODEV | nix::Error::ENXIO) => Outcome::TransportFault(HostFault::Gone),
        Err(errno) => Outcome::OsFault(errno as i32),
    }
}

/// The call's success says nothing of the command's.
fn outcome(header: &Header, sense: &[u8]) -> Outcome {
    let residue = u32::try_from(header.resid).unwrap_or(0);
    let received = header.dxfer_len.saturating_sub(residue) as usize;
    let sense = Sense::parse(&sense[..sense.len().min(header.sb_len_wr.into())]);
    match (header.host_status, header.driver_status & 0x0F, sense) {
        (1, ..) => Outcome::TransportFault(HostFault::Gone),
        (3, ..) | (0, DRIVER_TIMEOUT, _) => Outcome::TransportFault(HostFault::Timeout),
        (8, ..) => Outcome::TransportFault(HostFault::Reset),
        (host @ 1.., ..) => Outcome::TransportFault(HostFault::Other(host)),
        (0, 0 | DRIVER_SENSE, Some(sense)) if sense.key != 0 => Outcome::Sense { sense, received },
        (0, 0 | DRIVER_SENSE, _) if header.status == STATUS_GOOD => Outcome::Good { received },
        (0, 0 | DRIVER_SENSE, _) => Outcome::BadStatus(header.status),
        (0, driver, _) => Outcome::TransportFault(HostFault::Other(driver << 8)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(target_pointer_width = "64")]
    fn the_header_has_the_kernels_layout() {
        use std::mem::offset_of;
        assert_eq!(size_of::<Header>(), 88);
        let pointers =
            [offset_of!(Header, dxferp), offset_of!(Header, cmdp), offset_of!(Header, sbp)];
        assert_eq!(pointers, [16, 24, 32]);
        assert_eq!([offset_of!(Header, timeout), offset_of!(Header, usr_ptr)], [40, 56]);
        assert_eq!([offset_of!(Header, status), offset_of!(Header, sb_len_wr)], [64, 67]);
        assert_eq!([offset_of!(Header, host_status), offset_of!(Header, resid)], [68, 72]);
    }

    #[test]
    fn the_outcomes_are_told_apart() {
        let sense = [0x72, 5, 0x20, 0];
        let of = |header| outcome(&Header { dxfer_len: 256, ..header }, &sense);
        assert_eq!(of(Header { resid: 240, ..Header::default() }), Outcome::Good { received: 16 });
        assert_eq!(of(Header { resid: 999, ..Header::default() }), Outcome::Good { received: 0 });
        assert_eq!(of(Header { status: 8, ..Header::default() }), Outcome::BadStatus(8));
        assert_eq!(of(Header { status: 2, ..Header::default() }), Outcome::BadStatus(2));
        assert_eq!(
            of(Header {
                status: 2,
                driver_status: 8,
                sb_len_wr: 4,
                resid: 256,
                ..Header::default()
            }),
            Outcome::Sense { sense: Sense::new(5, 0x20, 0), received: 0 }
        );
        assert_eq!(
            of(Header { host_status: 3, ..Header::default() }),
            Outcome::TransportFault(HostFault::Timeout)
        );
    }

    #[test]
    fn an_ordinary_file_is_an_os_fault() {
        let file = tempfile::tempfile().unwrap();
        assert_eq!(execute(&file, &[0; 6], Data::None), Outcome::OsFault(libc::ENOTTY));
    }
}
