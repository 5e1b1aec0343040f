//! A library for `LD_PRELOAD` that makes an ordinary file answer SG_IO from the emulator.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `SHIM_NODE` | an existing file, which stands for the drive |
//! | `SHIM_SPEC` | the drive and its disc: what follows `sim:` |
//! | `SHIM_OPEN` | `EBUSY` fails exclusive opens of the node, `EACCES` all of them |
//! | `SHIM_TRACE` | if set, each command and its outcome go to standard error |
#![cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]
#![allow(unsafe_code, reason = "it replaces functions of the C library")]
#![allow(clippy::missing_safety_doc, reason = "each has the contract of the function it replaces")]

mod sg_io;

use std::env;
use std::ffi::{CString, c_char, c_int, c_uint, c_ulong, c_void};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStringExt;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

const SG_IO: c_ulong = 0x2285;
const SG_GET_VERSION_NUM: c_ulong = 0x2282;
/// The major number of sr, and a minor that no real drive has, so that sysfs leads to none.
const DEVICE: (u32, u32) = (11, 250);

/// A descriptor known to be the node's, which spares each command a system call.
static KNOWN: AtomicI32 = AtomicI32::new(-1);

/// Device and inode of the file that stands for the drive.
static NODE: LazyLock<Option<(u64, u64)>> = LazyLock::new(|| {
    let path = CString::new(env::var_os("SHIM_NODE")?.into_vec()).ok()?;
    // SAFETY: `path` is a C string.
    unsafe { identify(libc::AT_FDCWD, path.as_ptr()) }
});

/// Device and inode of `path`, or of `directory` itself if the path is empty.
unsafe fn identify(directory: c_int, path: *const c_char) -> Option<(u64, u64)> {
    let mut status = MaybeUninit::uninit();
    // SAFETY: the caller gives a C string, and success means that `status` was filled in.
    unsafe {
        let found = libc::fstatat(directory, path, status.as_mut_ptr(), libc::AT_EMPTY_PATH) == 0;
        found.then(|| status.assume_init()).map(|status| (status.st_dev, status.st_ino))
    }
}

fn is_node(file: Option<(u64, u64)>) -> bool {
    file.is_some() && file == *NODE
}

fn is_node_descriptor(fd: c_int) -> bool {
    // SAFETY: the path is a C string.
    let found =
        fd >= 0 && (KNOWN.load(Relaxed) == fd || is_node(unsafe { identify(fd, c"".as_ptr()) }));
    if found {
        KNOWN.store(fd, Relaxed);
    }
    found
}

fn fail(errno: c_int) -> c_int {
    // SAFETY: the C library gives each thread a valid place for errno.
    unsafe { *libc::__errno_location() = errno };
    -1
}

/// Replaces functions of the C library. In `$body`, `$real()` makes the call that was replaced.
///
/// `open` and `ioctl` are variadic, but on 64-bit Linux such arguments travel like fixed ones.
macro_rules! replace {
    ($name:ident $(, $other:ident)+ ($($parameters:tt)*) |$real:ident| $body:expr) => {
        replace!($name ($($parameters)*) |$real| $body);
        replace!($($other),+ ($($parameters)*) |$real| $body);
    };
    ($name:ident ($($argument:ident: $type:ty),*) |$real:ident| $body:expr) => {
        #[doc = concat!("Replaces `", stringify!($name), "`.")]
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name($($argument: $type),*) -> c_int {
            type Function = unsafe extern "C" fn($($type),*) -> c_int;
            // SAFETY: the name is a C string, and the C library's function has this type.
            static NEXT: LazyLock<Option<Function>> = LazyLock::new(|| unsafe {
                let name = concat!(stringify!($name), "\0").as_ptr().cast();
                std::mem::transmute::<*mut c_void, _>(libc::dlsym(libc::RTLD_NEXT, name))
            });
            // SAFETY: the caller keeps the contract of the replaced function, and its pointers
            // are used only as that function would use them.
            unsafe {
                let $real = || NEXT.map_or_else(|| fail(libc::ENOSYS), |next| next($($argument),*));
                $body
            }
        }
    };
}

replace!(ioctl(fd: c_int, request: c_ulong, argument: *mut c_void) |real| match request {
    SG_IO if is_node_descriptor(fd) => sg_io::answer(argument.cast()).map_or_else(fail, |()| 0),
    SG_GET_VERSION_NUM if is_node_descriptor(fd) => {
        *argument.cast() = 30536 as c_int;
        0
    }
    _ => real(),
});

replace!(close(fd: c_int) |real| {
    let _ = KNOWN.compare_exchange(fd, -1, Relaxed, Relaxed);
    real()
});

replace!(open, open64(path: *const c_char, flags: c_int, mode: c_uint) |real| {
    match refusal(flags).filter(|_| is_node(identify(libc::AT_FDCWD, path))) {
        Some(errno) => fail(errno),
        None => real(),
    }
});

replace!(stat, stat64(path: *const c_char, status: *mut libc::stat) |real| disguise(real(), status));
replace!(fstat, fstat64(fd: c_int, status: *mut libc::stat) |real| disguise(real(), status));
replace!(__fxstat, __fxstat64(version: c_int, fd: c_int, status: *mut libc::stat) |real| {
    disguise(real(), status)
});

replace!(
    statx(fd: c_int, path: *const c_char, flags: c_int, mask: c_uint, status: *mut libc::statx)
    |real| {
        let result = real();
        if result == 0
            && let Some(status) = status.as_mut()
            && is_node(Some((libc::makedev(status.stx_dev_major, status.stx_dev_minor), status.stx_ino)))
        {
            status.stx_mode = (libc::S_IFBLK | 0o660) as u16;
            (status.stx_rdev_major, status.stx_rdev_minor) = DEVICE;
        }
        result
    }
);

/// Why the node cannot be opened with `flags`.
fn refusal(flags: c_int) -> Option<c_int> {
    match env::var("SHIM_OPEN").as_deref() {
        Ok("EBUSY") if flags & libc::O_EXCL != 0 => Some(libc::EBUSY),
        Ok("EACCES") => Some(libc::EACCES),
        _ => None,
    }
}

/// Shows the node as a block device, and passes on the `result` of the call that filled `status`.
unsafe fn disguise(result: c_int, status: *mut libc::stat) -> c_int {
    if result == 0 {
        // SAFETY: the call that succeeded has filled it in.
        let status = unsafe { &mut *status };
        if is_node(Some((status.st_dev, status.st_ino))) {
            status.st_mode = libc::S_IFBLK | 0o660;
            status.st_rdev = libc::makedev(DEVICE.0, DEVICE.1);
        }
    }
    result
}
