//! The input is a line that names a format and options, then a capture. With the option `damage`
//! the bytes are edits to a valid capture instead, which gets them past the error correction and
//! makes the true counts known.
#![no_main]

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use discgauge::disc::{Lba, Medium};
use discgauge::records::Record;
use discgauge::{Format, MeasureOptions, measure};
use discgauge_ecc::{bd, cd, dvd, map};
use discgauge_fuzz::{check_result, file_with};

const DVD_ROW_BYTES: usize = 182;
const DVD_FRAME_BYTES: usize = 13 * DVD_ROW_BYTES;

static VALID: LazyLock<[(Format, Vec<u8>); 10]> = LazyLock::new(|| {
    let mut encoder = cd::Encoder::new();
    let frames: Vec<_> = (0..500).map(|n| encoder.push(&[n as u8; _])).collect();
    let (mut modulator, mut runs) = (cd::Modulator::new(), Vec::new());
    frames.iter().for_each(|frame| modulator.push(frame, &mut runs));
    modulator.finish(&mut runs);

    let dvd = [0x03_0000, 0x03_0010].map(|psn| dvd::Encoder::new().encode(psn, &[1; _])).concat();
    let padded = |stride: usize| {
        let padding = vec![0; stride - DVD_FRAME_BYTES];
        dvd.chunks(DVD_FRAME_BYTES).flat_map(|frame| [frame, &padding].concat()).collect()
    };
    let without_pi = dvd.chunks(DVD_ROW_BYTES).flat_map(|row| &row[..172]).copied().collect();
    [
        (Format::BdMap, vec![0; 2 * map::BD_MAP_BYTES]),
        (Format::DvdMap, vec![0; 33 * map::DVD_MAP_BYTES]),
        (Format::Efm, runs),
        (Format::CdFrames, frames.into_flattened()),
        (Format::BdBlocks, bd::Encoder::new().encode(0x10_0000, &[1; _])),
        (Format::BdClusters, bd::Encoder::new().encode_cluster(0x10_0000, &[1; _], &[1; _])),
        (Format::DvdCache2384, padded(2384)),
        (Format::DvdCache2816, padded(2816)),
        (Format::DvdCache2236, without_pi),
        (Format::DvdBlocks, dvd),
    ]
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut parts = input.splitn(2, |&byte| byte == b'\n');
    let (line, bytes) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let Some((options, damage)) = str::from_utf8(line).ok().and_then(set_up) else { return };
    let valid = &VALID.iter().find(|(format, _)| Some(*format) == options.format).unwrap().1;
    let capture = if damage { damaged(valid, bytes) } else { bytes.to_vec() };

    let mut truths = if damage { truth(&options, valid, &capture) } else { Vec::new() }.into_iter();
    let mut hold_the_truth = |record: &Record| {
        if let Record::Sample(sample) = record
            && let Some((truth, [lower, _, upper])) = truths.next().zip(sample.bounds())
        {
            assert!((lower..=upper).contains(&truth), "the truth is {truth}: {sample:?}");
        }
    };
    let results = measure(file_with(&capture), &options, &mut hold_the_truth);
    results.iter().flatten().for_each(check_result);
});

/// Reads `FORMAT [damage] [detail] [ram] [FIRST_LBA]`.
fn set_up(line: &str) -> Option<(MeasureOptions, bool)> {
    let (mut words, mut options, mut damage) = (line.split(' '), MeasureOptions::default(), false);
    (options.format, options.threads) = (Some(words.next()?.parse().ok()?), NonZeroUsize::new(1));
    for word in words {
        match word {
            "damage" => damage = true,
            "detail" => options.detail = true,
            "ram" => options.medium = Some(Medium::DvdRam),
            number => options.first_lba = Lba(number.parse().ok()?),
        }
    }
    Some((options, damage))
}

/// Each edit is an offset, a count, a stride and the bits to flip.
fn damaged(valid: &[u8], edits: &[u8]) -> Vec<u8> {
    let mut capture = valid.to_vec();
    for &[high, middle, low, count, stride, bits] in edits.as_chunks().0.iter().take(200) {
        let offset = u32::from_be_bytes([0, high, middle, low]) as usize % valid.len();
        let places = capture[offset..].iter_mut().step_by(usize::from(stride) + 1);
        places.take(usize::from(count) + 1).for_each(|byte| *byte ^= bits);
    }
    capture
}

/// What each block must count, for the formats in which a plain comparison tells.
fn truth(options: &MeasureOptions, valid: &[u8], capture: &[u8]) -> Vec<u32> {
    let (block, unit) = match (options.format, options.medium) {
        (Some(Format::BdBlocks), _) => (bd::BLOCK_BYTES, 1),
        (Some(Format::DvdBlocks), Some(Medium::DvdRam)) => (dvd::BLOCK_BYTES, 1),
        (Some(Format::DvdBlocks), _) => (dvd::BLOCK_BYTES, DVD_ROW_BYTES),
        _ => return Vec::new(),
    };
    let wrong = |(valid, capture): (&[u8], &[u8])| {
        valid.chunks(unit).zip(capture.chunks(unit)).filter(|(a, b)| a != b).count() as u32
    };
    valid.chunks(block).zip(capture.chunks(block)).map(wrong).collect()
}
