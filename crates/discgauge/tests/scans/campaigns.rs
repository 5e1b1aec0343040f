//! Seeded scans of small discs in drives that misbehave. The rig checks each against the truth.

use std::panic::catch_unwind;

use discgauge::metrics::Verdict;
use discgauge_emulator::Spec;
use rayon::prelude::*;

use crate::rig::{options, try_scan};

/// More commands than any of these scans needs, even if it starts over a dozen times.
const MOST_COMMANDS: u64 = 2_000_000;

/// The verdict for each seed, or `None` where the scan was refused.
fn verdicts(seeds: u64, spec_of: fn(u64) -> String) -> Vec<Option<Verdict>> {
    let seeds = std::env::var("CAMPAIGN_SEEDS").map_or(seeds, |text| text.parse().unwrap());
    let scan = |seed| {
        let spec = spec_of(seed);
        let run = try_scan(&spec, &options(&spec)).ok()?;
        assert!(run.view.state().commands < MOST_COMMANDS, "{spec}: {:?}", run.view.state());
        Some(run.result.verdict)
    };
    let outcomes: Vec<_> =
        (0..seeds).into_par_iter().map(|seed| catch_unwind(|| scan(seed)).ok()).collect();
    let broken = outcomes.iter().filter(|outcome| outcome.is_none()).count();
    assert_eq!(broken, 0, "of {seeds} scans; the messages above name them");
    let verdicts: Vec<_> = outcomes.into_iter().flatten().collect();
    for kind in [Some(Verdict::Pass), Some(Verdict::Fail), Some(Verdict::Indeterminate), None] {
        println!("{kind:?}: {}", count(&verdicts, kind));
    }
    verdicts
}

fn count(verdicts: &[Option<Verdict>], kind: Option<Verdict>) -> usize {
    verdicts.iter().filter(|&&verdict| verdict == kind).count()
}

#[test]
fn no_fault_gives_a_false_verdict_or_a_double_count() {
    let verdicts = verdicts(12_000, Spec::random_faulty);
    // Some faults, such as a missing permission, keep a scan from starting.
    assert!(count(&verdicts, None) <= verdicts.len() / 6);
    for kind in [Verdict::Pass, Verdict::Fail, Verdict::Indeterminate] {
        assert!(count(&verdicts, Some(kind)) > verdicts.len() / 10, "too few end in {kind}");
    }
}

#[test]
fn healthy_discs_pass_in_untidy_drives() {
    let verdicts = verdicts(2_000, Spec::random_untidy);
    assert!(count(&verdicts, Some(Verdict::Pass)) * 100 >= verdicts.len() * 99);
}
