//! What crosses between C and Rust: pointers, strings and errors, but no panic.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use discgauge::ErrorKind;
use serde::Serialize;

/// How a call ended. A disc that fails its test is no error.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The call did its work.
    Ok = 0,
    /// A pointer was null.
    NullArgument = 1,
    /// An argument or an option makes no sense.
    BadArgument = 2,
    /// The data is damaged, or not what it was said to be.
    BadInput = 3,
    /// The device does not exist, or is no optical drive.
    NoDevice = 4,
    /// The disc is mounted, or another program holds the drive.
    Busy = 5,
    /// The user may not open the drive or send it vendor commands.
    Permission = 6,
    /// The drive is empty.
    NoDisc = 7,
    /// The disc is blank, unknown, or not recorded where it is to be tested.
    UnusableDisc = 8,
    /// The drive has no known way to count errors on this disc.
    Unsupported = 9,
    /// The drive failed before the scan began.
    Drive = 10,
    /// The results could not be written, or would replace earlier ones.
    Output = 11,
    /// A defect in the library. Please report it.
    Internal = 12,
}

#[derive(Clone, Debug)]
pub(crate) struct Failure(Status, String);

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self(status, message.to_string())
    }

    fn null(name: &str) -> Self {
        Self::new(Status::NullArgument, format_args!("`{name}` is null. Give a valid pointer"))
    }
}

impl From<discgauge::Error> for Failure {
    fn from(error: discgauge::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::BadArgument => Status::BadArgument,
            ErrorKind::BadInput => Status::BadInput,
            ErrorKind::NoDevice => Status::NoDevice,
            ErrorKind::Busy => Status::Busy,
            ErrorKind::Permission => Status::Permission,
            ErrorKind::NoDisc => Status::NoDisc,
            ErrorKind::UnusableDisc => Status::UnusableDisc,
            ErrorKind::Unsupported => Status::Unsupported,
            ErrorKind::Drive => Status::Drive,
            ErrorKind::Output => Status::Output,
            _ => Status::Internal,
        };
        Self::new(status, error)
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The cause and the remedy of this thread's latest error, valid until its next one. Never null.
#[unsafe(no_mangle)]
pub extern "C" fn discgauge_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Runs the body of a function, and turns its error or its panic into a status.
pub(crate) fn guard(body: impl FnOnce() -> Result<(), Failure>) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
        Err(Failure::new(Status::Internal, format_args!("a defect in discgauge: {text}")))
    });
    let Err(Failure(status, message)) = outcome else { return Status::Ok };
    // A thread that is ending has nowhere to keep the message.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(&message)));
    status
}

/// As [`guard`], for a function that gives a new object through `out`.
pub(crate) unsafe fn give<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Result<T, Failure>,
) -> Status {
    guard(|| {
        if out.is_null() {
            return Err(Failure::null("out"));
        }
        // SAFETY: the caller gave a place for a pointer. It need not be initialised, and is only written.
        let put = |object| unsafe { out.write(object) };
        put(std::ptr::null_mut());
        make().map(|object| put(Box::into_raw(Box::new(object))))
    })
}

/// Drops an object that [`give`] made.
pub(crate) unsafe fn free<T>(object: *mut T) {
    if !object.is_null() {
        // SAFETY: it came from `Box::into_raw`, and the caller is done with it.
        let object = unsafe { Box::from_raw(object) };
        guard(|| {
            drop(object);
            Ok(())
        });
    }
}

pub(crate) fn required<T>(argument: Option<T>, name: &str) -> Result<T, Failure> {
    argument.ok_or_else(|| Failure::null(name))
}

/// The text behind `pointer`, if it is not null.
pub(crate) unsafe fn text<'a>(pointer: *const c_char) -> Result<Option<&'a str>, Failure> {
    // SAFETY: the caller gave a string that ends in a zero and outlasts the call.
    let text = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_str());
    text.transpose().map_err(|_| Failure::new(Status::BadArgument, "a string is not in UTF-8"))
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

pub(crate) fn c_json(value: &impl Serialize) -> CString {
    c_string(&serde_json::to_string(value).expect("records have only text keys"))
}
