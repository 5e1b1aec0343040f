//! What the examples do not try: misuse.

use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

use super::*;

fn last_error() -> String {
    // SAFETY: it is never null, and is copied at once.
    unsafe { CStr::from_ptr(discgauge_last_error()) }.to_string_lossy().into_owned()
}

#[test]
fn a_panic_becomes_a_status() {
    assert_eq!(guard(|| panic!("out of {}", "luck")), Status::Internal);
    assert!(last_error().ends_with("out of luck"));
}

#[test]
fn null_is_an_error_everywhere() {
    let (mut drive, mut result) = (std::ptr::dangling_mut(), null_mut());
    // SAFETY: each pointer is null or valid.
    let statuses = unsafe {
        discgauge_drive_free(null_mut());
        discgauge_drive_list_free(null_mut());
        discgauge_meter_free(null_mut());
        discgauge_result_free(null_mut());
        [
            discgauge_drive_list_new(null_mut()),
            discgauge_drive_open(null(), &raw mut drive),
            discgauge_drive_open(c"sim:cd".as_ptr(), null_mut()),
            discgauge_drive_scan(None, null(), None, null_mut(), &raw mut result),
            discgauge_drive_cancel(None),
            discgauge_drive_eject(None),
            discgauge_meter_new(null(), null_mut()),
            discgauge_meter_push_count(None, 0, 16, 1, -1),
            discgauge_meter_push_bytes(None, null(), 0),
            discgauge_meter_finish(None, &raw mut result),
            discgauge_result_figures(None, MaybeUninit::uninit().as_mut_ptr(), 8),
        ]
    };
    assert_eq!(statuses, [Status::NullArgument; 11]);
    assert!(drive.is_null() && discgauge_result_json(None).is_null());
    assert!(discgauge_drive_list_name(None, 0).is_null());
}

/// The status of finishing a meter after `push`, and its result.
fn meter(options: &CStr, push: impl FnOnce(&mut Meter)) -> (Status, Option<Box<Outcome>>) {
    let (mut meter, mut result) = (null_mut(), null_mut());
    // SAFETY: each pointer is null or came from the library.
    unsafe {
        let mut status = discgauge_meter_new(options.as_ptr(), &raw mut meter);
        if let Some(meter) = meter.as_mut() {
            push(meter);
            status = discgauge_meter_finish(Some(meter), &raw mut result);
        }
        discgauge_meter_free(meter);
        (status, (!result.is_null()).then(|| Box::from_raw(result)))
    }
}

#[test]
fn a_meter_that_refused_data_gives_no_result() {
    let (status, result) = meter(cr#"{"medium":"dvd"}"#, |meter| {
        for (lba, expected) in [(0, Status::Ok), (0, Status::BadInput), (256, Status::BadInput)] {
            assert_eq!(discgauge_meter_push_count(Some(meter), lba, 256, 9, -1), expected);
        }
    });
    assert!(status == Status::BadInput && result.is_none() && last_error().contains("must rise"));

    let (status, _) = meter(cr#"{"from":"dvd-map"}"#, |meter| {
        // SAFETY: the bytes are there.
        unsafe { discgauge_meter_push_bytes(Some(meter), [0; 5000].as_ptr(), 5000) };
    });
    assert!(status == Status::BadInput && last_error().contains("mid-block"));
}

#[test]
fn bad_options_are_named() {
    for (options, cause) in [
        (c"", "bad options"),
        (c"{}", "give `medium`"),
        (cr#"{"medium":"dvd","hour":3}"#, "unknown field `hour`"),
        (cr#"{"from":"tape"}"#, "tape is no format"),
        (cr#"{"medium":"dvd","limit":-1}"#, "bad options"),
    ] {
        assert_eq!(meter(options, |_| {}).0, Status::BadArgument);
        assert!(last_error().contains(cause), "{}", last_error());
    }
}

#[test]
fn a_smaller_struct_is_not_overrun_and_a_larger_one_is_refused() {
    let (_, result) = meter(cr#"{"medium":"cd"}"#, |_| {});
    let mut words = [u64::MAX; 32];
    let mut fill = |size| {
        // SAFETY: the words are aligned, and more than any size given.
        unsafe { discgauge_result_figures(result.as_deref(), words.as_mut_ptr().cast(), size) }
    };
    let size = std::mem::offset_of!(Figures, max_lower);
    assert_eq!([fill(size), fill(200)], [Status::Ok, Status::BadArgument]);
    assert!(f64::from_bits(words[size / 8 - 1]).is_nan() && words[size / 8 - 1] != u64::MAX);
    assert!(words[size / 8..].iter().all(|&word| word == u64::MAX));
}
