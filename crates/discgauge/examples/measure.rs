//! Measures an error map from standard input: `cargo run --example measure < disc.map`.

use discgauge::records::Record;
use discgauge::{Error, Format, MeasureOptions, measure};

fn main() -> Result<(), Error> {
    let mut options = MeasureOptions::default();
    options.format = Some(Format::DvdMap);
    let mut show_bad_blocks = |record: &Record| {
        if let Record::Sample(sample) = record
            && sample.errors > Some(35)
        {
            println!("{}: {:?} wrong rows", sample.extent, sample.errors);
        }
    };
    for measured in measure("-".as_ref(), &options, &mut show_bad_blocks)? {
        println!("{}", measured.summary.measurement.verdict);
    }
    Ok(())
}
