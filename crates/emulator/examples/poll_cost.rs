//! Prints what one poll of a 25 GB BD costs, best of nine scans. Run it with `--release`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use discgauge_emulator::{Emulator, SpecError};
use discgauge_scsi::{Data, Transport};

const POLL: [u8; 12] = [0xF3, 0x0E, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

fn main() -> Result<(), SpecError> {
    let (mut best, mut reply) = (Duration::MAX, [0; 16]);
    for _ in 0..9 {
        let mut drive = Emulator::new(&"bd".parse()?)?;
        let polls = drive.observer().truth().geometry().capacity() / 32;
        let start = Instant::now();
        for _ in 0..polls {
            black_box(drive.execute(black_box(&POLL), Data::In(&mut reply)));
        }
        best = best.min(start.elapsed() / polls);
    }
    println!("{best:?} per poll");
    Ok(())
}
