//! What the fuzz targets share: a file to put input in, and what must hold of any result.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use discgauge::metrics::{Maximum, Verdict};
use discgauge::records::Record;
use discgauge::{Device, MeasureOptions, Measured, Ndjson, Scan, ScanOptions, measure};
use tempfile::NamedTempFile;

/// The name of a file that holds `bytes`, until the next call.
pub fn file_with(bytes: &[u8]) -> &'static Path {
    static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());
    fs::write(FILE.path(), bytes).unwrap();
    FILE.path()
}

/// The figure lies between its bounds, and a pass has all that a pass needs.
pub fn check_result(measured: &Measured) {
    let result = &measured.summary.measurement;
    let Maximum { max, max_lower, max_upper, .. } = result.maximum;
    assert!(max_lower <= max && max <= max_upper, "bounds out of order: {result:?}");
    assert_eq!(result.verdict == Verdict::Pass, result.reasons.is_empty(), "{result:?}");
    if result.verdict == Verdict::Pass {
        let within_limit = max_upper.is_some_and(|upper| upper <= result.limit.value());
        assert!(result.complete && within_limit, "a false pass: {result:?}");
    }
}

/// Scans whatever `device` makes up. No sector may count twice, and the records must give the same
/// result when they are read back.
pub fn check_scan(device: Device, options: &ScanOptions) {
    let Ok(scan) = Scan::prepare(device, options) else { return };
    let (mut stored, mut reached) = (Vec::new(), 0);
    let in_order = |record: &Record| {
        let extent = match record {
            Record::Sample(sample) => sample.extent,
            Record::Gap(gap) => gap.extent,
            Record::Event(event) => {
                return assert!(!event.message.starts_with("a reply was refused"), "{event:?}");
            }
            _ => return,
        };
        assert!(extent.first_lba.0 >= reached, "counted twice: {record:?}");
        reached = extent.end().0;
    };
    let Ok(live) = scan.run(&mut (Ndjson::new(&mut stored), in_order)) else { return };
    check_result(&live);
    let again = measure(file_with(&stored), &MeasureOptions::default(), &mut ()).unwrap();
    assert_eq!(again[0].summary.measurement, live.summary.measurement);
}
