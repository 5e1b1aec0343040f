//! The input is a trace, which is replayed with the settings and drive tables in its first line.
#![no_main]

use std::sync::LazyLock;

use discgauge::{Device, ScanOptions};
use discgauge_fuzz::{check_scan, file_with};

static OPTIONS: LazyLock<ScanOptions> = LazyLock::new(ScanOptions::default);

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(device) = Device::open(&format!("replay:{}", file_with(input).display())) {
        check_scan(device, &OPTIONS);
    }
});
