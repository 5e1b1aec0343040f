//! Gathering summaries loses no file silently.

use std::fs;
use std::path::Path;

use discgauge_metrics::Verdict;
use discgauge_records::{SkipCause, Summaries};

const HEADER: &str = "{\"type\":\"header\",\"format_version\":1}\n";
const SAMPLE: &str = "{\"type\":\"sample\",\"first_lba\":0,\"sectors\":16,\"errors\":1}\n";
const SUMMARY: &str = "{\"type\":\"summary\",\"metric\":\"pi_sum_8\",\"max\":12}\n";

fn read(text: &str) -> Result<Summaries, String> {
    let mut all = Summaries::default();
    all.add(Path::new("f"), text.as_bytes()).map_err(|error| error.to_string())?;
    Ok(all)
}

#[test]
fn a_folder_gives_each_summary_once_and_names_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::create_dir(path("round 2")).unwrap();
    fs::write(path("a.ndjson"), [HEADER, SAMPLE, SUMMARY].concat()).unwrap();
    fs::write(path("cut.ndjson"), [HEADER, SAMPLE, &SUMMARY[..20]].concat()).unwrap();
    fs::write(path("notes.txt"), "specimen,hours\n").unwrap();
    fs::write(path("round 2/b"), [HEADER, SAMPLE, HEADER, SUMMARY].concat()).unwrap();
    let all = Summaries::read(&[folder.path(), &path("a.ndjson")]).unwrap();
    let found: Vec<_> = all.found.into_iter().map(|found| (found.file, found.line)).collect();
    assert_eq!(found, [(path("a.ndjson"), 3), (path("round 2/b"), 4)]);
    let skipped: Vec<_> = all.skipped.into_iter().map(|s| (s.file, s.cause)).collect();
    let cut = SkipCause::CutShort(1);
    assert_eq!(
        skipped,
        [
            (path("cut.ndjson"), cut),
            (path("notes.txt"), SkipCause::NoScan),
            (path("round 2/b"), cut)
        ]
    );
}

#[test]
fn summaries_made_by_hand_are_enough() {
    let bare = r#"{"type":"summary","metric":"RSER","max":"2e-4","specimen":7,"hours":250}"#;
    let summary = read(bare).unwrap().found.remove(0).summary;
    assert_eq!(summary.measurement.maximum.max, Some(2e-4));
    assert_eq!(summary.measurement.verdict, Verdict::Indeterminate);
    assert_eq!(summary.provenance.labels.specimen.as_deref(), Some("7"));

    let contract = r#"{"type":"summary","metric":"pi_sum_8","limit":280,"max":9,"max_lower":9,
        "max_upper":9,"verdict":"pass","reasons":[],"complete":true,"errors_total":40,"speed":4,
        "burst_bytes_total":null,"bands":[{"layer":0,"first_lba":0,"sectors":160,"max":9}]}"#;
    let summary = read(&contract.replace('\n', "")).unwrap().found.remove(0).summary;
    assert_eq!(summary.measurement.bands[0].maximum.max, Some(9.0));
}

#[test]
fn damage_is_an_error_with_its_line() {
    let deep = format!("{{\"type\":{}\n", "[".repeat(100_000));
    for line in ["{\"type\":\"summary\",\"metric\":\"ber\"}\n", "junk\n", &deep] {
        let error = read(&[SUMMARY, line].concat()).unwrap_err();
        assert!(error.starts_with("f: line 2 "), "{error}");
    }
}
