//! Scans the Basic bands of a disc into a file: `cargo run --example scan -- sim:dvd A1.ndjson`.

use discgauge::disc::Location;
use discgauge::{Device, Error, Existing, ResultFile, Scan, ScanOptions};

fn main() -> Result<(), Error> {
    let mut arguments = std::env::args().skip(1);
    let device = Device::open(&arguments.next().unwrap_or("sim:dvd".into()))?;
    let mut file =
        arguments.next().map(|path| ResultFile::new(path, Existing::Keep)).transpose()?;

    let mut options = ScanOptions::default();
    options.settings.location = Some(Location::Basic);
    options.labels.specimen = Some("A1".into());
    let result = Scan::prepare(device, &options)?.run(&mut file)?.summary.measurement;
    println!("{}: {} is {:?}", result.verdict, result.metric.title(), result.maximum.max);
    Ok(())
}
