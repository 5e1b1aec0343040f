//! Signals from real discs. They belong to others, so they are kept beside the checkout.

use std::collections::BTreeSet;

use super::bytes;
use crate::sandbox::{Sandbox, reference_data};

fn capture(file: &str) -> Option<Vec<u8>> {
    reference_data(&format!("cd/{file}")).map(|path| std::fs::read(path).unwrap())
}

/// The offsets in the frames of the wrong bytes that are listed with a capture.
fn listed(name: &str) -> BTreeSet<usize> {
    let list = String::from_utf8(capture(&format!("{name}.errors.tsv")).unwrap()).unwrap();
    let offset = |line: &str| {
        let field = |index| line.split('\t').nth(index).unwrap().parse::<usize>().unwrap();
        field(2) * 32 + field(1)
    };
    list.lines().skip(1).map(offset).collect()
}

#[test]
fn real_captures_give_their_c1_errors_at_the_listed_places_and_no_figure() {
    for (name, extension, format, c1_errors) in [
        ("noble", "efm", "efm", 30),
        ("noble", "f2", "cd-frames", 30),
        ("ld-649", "efm", "efm", 18),
        ("ld-649", "f2", "cd-frames", 18),
        ("cadot", "f2", "cd-frames", 0),
    ] {
        let Some(content) = capture(&format!("{name}.{extension}")) else { return };
        let sandbox = Sandbox::new();
        sandbox.write("capture", content);
        let run = sandbox.run(&format!("measure capture --from {format} --map-out map --json"));
        let summary = run.exits(3).summary();
        assert_eq!(summary["errors_total"], c1_errors, "{name}.{extension}");
        assert!(summary["max"].is_null());
        assert_eq!(summary["reasons"][0], "less_than_one_window");

        let map = bytes(&sandbox, "map");
        assert_eq!(map.len() * 8, capture(&format!("{name}.f2")).unwrap().len());
        let found =
            BTreeSet::from_iter((0..map.len() * 8).filter(|i| map[i / 8] >> (i % 8) & 1 == 1));
        assert_eq!(found, if c1_errors == 0 { BTreeSet::new() } else { listed(name) });
    }
}
