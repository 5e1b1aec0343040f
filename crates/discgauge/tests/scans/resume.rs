//! A file cut at any byte goes on to the same result.

use std::fs;
use std::path::Path;

use discgauge::metrics::Measurement;
use discgauge::{Scan, measure};
use rayon::prelude::*;

use crate::rig::{device, options};

fn resume(spec: &str, path: &Path) -> Measurement {
    let mut scan = Scan::prepare(device(spec).0, &options(spec)).unwrap();
    let mut file = scan.resume(path).unwrap();
    scan.run(&mut file).unwrap().summary.measurement
}

#[test]
fn a_file_cut_at_any_byte_resumes_to_the_same_result() {
    // Memory spares the thousands of syncs.
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
    for (spec, stride) in [
        ("dvd,sectors=192,age=5", 1),
        ("cd,family=plextor,sectors=1000,unreadable=400:1", 7),
        ("dvd,sectors=640,unreadable=300:1,fault=lost-start:2,fault=lost-end:2", 7),
        ("dvd,family=nec,sectors=320", 7),
        ("dvd,family=benq,sectors=1280", 7),
    ] {
        let path = folder.path().join("whole");
        let expected = resume(spec, &path);
        let whole = fs::read(&path).unwrap();
        fs::remove_file(path).unwrap();
        (0..whole.len() + 1).into_par_iter().step_by(stride).for_each(|length| {
            let path = folder.path().join(length.to_string());
            fs::write(&path, &whole[..length]).unwrap();
            assert_eq!(resume(spec, &path), expected, "{spec}, cut at {length}");
            let stored = measure(&path, &Default::default(), &mut ()).unwrap();
            assert_eq!((stored.len(), &stored[0].summary.measurement), (1, &expected));
            fs::remove_file(path).unwrap();
        });
    }
}
