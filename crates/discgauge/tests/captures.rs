//! Captures that only an encoder can make.

use discgauge::records::Record;
use discgauge::{Format, MeasureOptions, measure};
use discgauge_ecc::dvd;

/// In a sector's ID, above its number.
const SECOND_LAYER: u32 = 1 << 24;

/// Which blocks of a cache capture are taken for stale, given the ID that each starts with.
fn stale_blocks(ids: &[u32]) -> Vec<u32> {
    let blocks: Vec<u8> =
        ids.iter().flat_map(|&id| dvd::Encoder::new().encode(id, &[0; _])).collect();
    let cache: Vec<u8> = blocks.chunks(2366).flat_map(|frame| [frame, &[0; 18]].concat()).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, cache).unwrap();

    let (mut options, mut stale) = (MeasureOptions::default(), Vec::new());
    options.format = Some(Format::DvdCache2384);
    let mut note = |record: &Record| {
        if let Record::Gap(gap) = record {
            stale.push(gap.extent.first_lba.0 / 16);
        }
    };
    measure(file.path(), &options, &mut note).unwrap();
    stale
}

#[test]
fn a_cache_capture_may_turn_to_the_second_layer_anywhere() {
    let opposite = SECOND_LAYER | 0x03_001F ^ 0xFF_FFFF;
    assert_eq!(stale_blocks(&[0x03_0000, 0x03_0010, opposite, opposite + 16]), [0; 0]);
    let parallel = SECOND_LAYER | 0x03_0000;
    assert_eq!(stale_blocks(&[0x03_0000, 0x03_0010, parallel, parallel + 16]), [0; 0]);
}

#[test]
fn a_block_left_over_from_the_second_layer_is_no_turn() {
    assert_eq!(stale_blocks(&[0x03_0000, SECOND_LAYER | 0xDD_5990, 0x03_0020]), [1]);
}
