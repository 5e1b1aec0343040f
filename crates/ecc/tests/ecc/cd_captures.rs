//! Signals from real discs. They belong to others, so they are kept beside the checkout.

use std::path::Path;

use discgauge_ecc::cd::{C2, Frame};

use crate::cd::{decode, demodulate, frames_of};

fn capture(file: &str) -> Option<Vec<u8>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data/cd").join(file);
    std::fs::read(path).inspect_err(|_| eprintln!("skipped: {file} is not here")).ok()
}

/// Checks the counters, and each wrong byte against the capture's list.
fn check(name: &str, frames: &[Frame], [words, e11, e21]: [u64; 3]) {
    let (decoded, counts) = decode(frames);
    assert_eq!([counts.words, counts.e11, counts.e21, counts.e31], [words, e11, e21, 0], "{name}");
    assert!(counts.looks_like_cd() && decoded.iter().all(|word| word.exact));
    assert_eq!(
        decoded.iter().filter(|word| word.c2 == Some(C2::Corrected(0))).count() as u64,
        words - 108
    );
    if e11 == 0 {
        return;
    }
    let found = decoded.iter().flat_map(|word| {
        let wrong = (0..32).filter(|j| word.wrong >> j & 1 != 0);
        wrong.map(|j| format!("{}\t{j}\t{}\t{:02X}", word.index, word.frame_of(j), word.xor[j]))
    });
    let list = String::from_utf8(capture(&format!("{name}.errors.tsv")).unwrap()).unwrap();
    let listed = list.lines().skip(1).map(|line| line.rsplit_once('\t').unwrap().0);
    assert_eq!(found.collect::<Vec<_>>(), listed.collect::<Vec<_>>(), "{name}");
}

#[test]
fn frames_give_the_listed_errors() {
    for (name, counts) in
        [("cadot", [489, 0, 0]), ("noble", [7346, 30, 0]), ("ld-649", [976, 17, 1])]
    {
        let Some(bytes) = capture(&format!("{name}.f2")) else { return };
        check(name, &frames_of(&bytes), counts);
    }
}

#[test]
fn signals_give_the_listed_frames_and_errors() {
    for (name, counts, syncs) in
        [("noble", [7346, 30, 0], [1, 0, 4]), ("ld-649", [976, 17, 1], [1, 1, 1])]
    {
        let Some(runs) = capture(&format!("{name}.efm")) else { return };
        let (frames, sync) = demodulate(runs.chunks(1000));
        let bytes: Vec<u8> = frames.iter().flat_map(|frame| frame.bytes).collect();
        assert!(Some(bytes) == capture(&format!("{name}.f2")), "{name}: {sync:?}");
        assert_eq!([sync.missing_syncs, sync.false_syncs, sync.illegal_words], syncs, "{name}");
        check(name, &frames, counts);
    }
}
