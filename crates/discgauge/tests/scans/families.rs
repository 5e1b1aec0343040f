//! Each family finds what was planted.

use discgauge::disc::{Extent, Lba};
use discgauge::drives::Choice;
use discgauge::metrics::{Reason, Verdict};
use rayon::prelude::*;

use crate::rig::{options, scan, scan_basic, true_max, try_scan};

/// Families that count block by block, with the media that they give the figure for.
const FINE: [(&str, &[&str]); 10] = [
    ("liteon", &["cd", "dvd", "bd"]),
    ("plextor", &["cd", "dvd"]),
    ("liteon-old", &["cd"]),
    ("lg-variant", &["cd", "dvd", "bd"]),
    ("lg-test-mode", &["cd", "dvd", "bd"]),
    ("tsst", &["cd", "dvd"]),
    ("nec", &["cd", "dvd", "bd"]),
    ("asus", &["cd", "dvd"]),
    ("pioneer", &["cd"]),
    ("benq", &["cd"]),
];

pub fn fine() -> Vec<String> {
    let specs = FINE.iter().flat_map(|(family, media)| {
        media.iter().map(move |medium| format!("{medium},family={family}"))
    });
    specs.chain(["cd,family=benq-rom".into(), "dvd,family=plextor,locked".into()]).collect()
}

#[test]
fn whole_discs_give_the_planted_total_and_the_true_maximum() {
    fine().par_iter().for_each(|spec| {
        // One full-size BD is enough.
        let short = spec.starts_with("bd") && !spec.ends_with("liteon");
        let run = scan(&format!("{spec},seed=7{}", if short { ",sectors=400000" } else { "" }));
        run.passes().is_exact();
        assert_eq!(run.counted(), run.truth().recorded(), "{spec}");
        assert!(run.result.errors_total > Some(1000), "{spec}");
    });
}

#[test]
fn basic_bands_give_the_planted_total_and_each_bands_true_maximum() {
    fine().par_iter().filter(|spec| !spec.starts_with("bd") || spec.ends_with("liteon")).for_each(
        |spec| {
            let run = scan_basic(&format!("{spec},seed=8,age=2"));
            run.passes().is_exact();
            assert_eq!(run.result.bands.len(), 3);
            for band in &run.result.bands {
                let expected = true_max(run.truth(), &[band.band.extent], false);
                assert_eq!(band.maximum.max, expected, "{spec}");
            }
        },
    );
}

#[test]
fn every_counter_keeps_its_own_name() {
    let cd = "cd,sectors=3000,age=20,plant=750:2:3000";
    let dvd = "dvd,sectors=2048,age=10,plant=512:2:100:13";
    let rows = "pie pif poe pof rows_1 rows_2 rows_3 rows_4 rows_5";
    let cases = [
        (cd, "liteon", "c1 e22"),
        (cd, "liteon-old", "c1 e22 e32"),
        (cd, "lg-variant", "c1 e22"),
        (cd, "plextor", "c1 e11 e21 e31 e12 e22 e32"),
        (cd, "benq", "c1 e11 e21 e31 e12 e22 e32"),
        (cd, "benq-rom", "c1 e22"),
        (cd, "nec", "c1 e22"),
        (cd, "pioneer", "c1 e22"),
        (cd, "asus", "c1 e22"),
        (dvd, "liteon", "pie pif"),
        (dvd, "tsst", "pie pif"),
        (dvd, "nec", "pie pif"),
        (dvd, "asus", "pie pif"),
        (dvd, "benq-rom", "pie pif"),
        (dvd, "plextor", "pie pif poe pof"),
        (dvd, "benq", rows),
        ("bd,sectors=6400,age=5", "liteon", "ldc bis"),
    ];
    for (disc, family, names) in cases {
        let damaged = if disc.starts_with("bd") { "" } else { ",unreadable=1500:2" };
        let run = scan(&format!("{disc},family={family}{damaged}"));
        let mut seen = Vec::new();
        for name in names.split(' ') {
            let planted = run.truth().counter(&name.replace('_', ""), run.plan()[0]);
            assert_eq!(run.result.counter_totals.get(name), planted, "{family} {name}");
            // Equal totals would let two counters be swapped unseen.
            assert!(!seen.contains(&planted), "{family}: {name} is {planted:?} too");
            seen.push(planted);
        }
    }
}

/// Fixed windows would see four blocks of 40 and four of 2, which is 168.
#[test]
fn eight_bad_blocks_fail_wherever_they_lie() {
    for family in ["liteon", "plextor"] {
        let flat = format!("dvd,family={family},background=2");
        let turn = "layers=2,layer-sectors=3200,sectors=6400,plant=3136:8:40";
        for disc in ["sectors=6400,plant=1088:8:40", turn, &format!("{turn},path=ptp")] {
            let medium =
                if disc.ends_with("ptp") { flat.replace("dvd", "dvd-rom") } else { flat.clone() };
            let run = scan(&format!("{medium},{disc}"));
            run.is(Verdict::Fail, &[Reason::LowerBoundOverLimit]).is_exact();
            assert_eq!(run.result.maximum.max, Some(320.0));
        }
    }
}

#[test]
fn sums_of_eight_cannot_place_bad_blocks_and_so_do_not_pass_them() {
    let disc = "dvd,sectors=6400,background=2,plant=1088:8:40";
    let spec = format!("{disc},family=plextor");
    let mut sum_8 = options(&spec);
    sum_8.settings.choice = Choice::Family("plextor-sum8".into());
    for run in [try_scan(&spec, &sum_8).unwrap(), scan(&format!("{disc},family=benq"))] {
        run.is(Verdict::Indeterminate, &[Reason::UpperBoundOverLimit]);
        let maximum = run.result.maximum;
        assert_eq!([maximum.max_lower, maximum.max_upper], [Some(168.0), Some(336.0)]);
        assert_eq!(run.result.errors_total, Some(392 * 2 + 320));
    }
}

#[test]
fn coarse_families_pass_a_healthy_dvd_with_the_planted_total() {
    for family in ["benq", "benq-rom"] {
        let run = scan(&format!("dvd,family={family}"));
        let planted = run.truth().errors(Extent::between(Lba(0), run.counted()[0].end()));
        assert_eq!(run.passes().result.errors_total, Some(planted));
    }
}

#[test]
fn benqs_rows_bound_dvd_ram_tighter_than_pie_and_pif() {
    let width = |family| {
        let run = scan(&format!("dvd-ram,family={family},sectors=12800"));
        let sum = |n: usize| run.samples().map(|s| s.bounds().unwrap()[n]).sum::<u32>();
        assert_eq!(run.passes().header.provenance.proof.as_deref(), Some("unproven"));
        sum(2) - sum(0)
    };
    assert!(width("benq") * 2 < width("liteon"));
}

#[test]
fn pioneer_gives_raw_counters_on_dvd_and_is_sent_nothing_on_bd() {
    let run = scan("dvd,family=pioneer,sectors=3200");
    run.is(Verdict::Indeterminate, &[Reason::CounterMeaningUnknown]);
    assert_eq!((run.result.errors_total, run.result.maximum.max), (None, None));
    assert!(run.result.counter_totals.iter().any(|(_, total)| total > 0));

    let spec = "bd,family=pioneer";
    let refusal = try_scan(spec, &options(spec)).err().unwrap().to_string();
    assert!(refusal.contains("--read-test"), "{refusal}");
}

#[test]
fn pure_read_bars_a_pass() {
    let spec = "cd,family=pioneer,model=BD-RW BDR-209M,pure-read,sectors=3000";
    scan(spec).is(Verdict::Indeterminate, &[Reason::ErrorsMayBeHidden]);
}
