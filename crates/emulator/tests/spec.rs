//! Specs: what they accept, what they refuse, and the discs that they give.

use std::collections::BTreeSet;

use discgauge_disc::{Extent, Lba, Medium};
use discgauge_emulator::{Emulator, OPTIONS_HELP, Observer, Spec};
use strum::IntoEnumIterator;

fn disc(spec: &str) -> Observer {
    let parsed = spec.parse().unwrap_or_else(|error| panic!("{spec}: {error}"));
    Emulator::new(&parsed).unwrap().observer()
}

fn extent(first: u32, sectors: u32) -> Extent {
    Extent::new(Lba(first), sectors)
}

/// The largest sum over `window` consecutive blocks.
fn worst(spec: &str, window: usize) -> u64 {
    let disc = disc(spec);
    let truth = disc.truth();
    let blocks = truth.recorded()[0].pieces(truth.geometry().kind().block_sectors());
    let mut sums = vec![0];
    blocks.for_each(|block| sums.push(sums[sums.len() - 1] + truth.errors(block)));
    sums.iter().zip(&sums[window..]).map(|(before, after)| after - before).max().unwrap()
}

#[test]
fn full_discs_have_their_published_capacities() {
    for (spec, sectors) in [
        ("cd", 359_849),
        ("dvd", 2_295_104),
        ("dvd-r", 2_298_496),
        ("dvd,layers=2", 4_173_824),
        ("dvd,size=80", 714_544),
        ("dvd-ram", 2_295_072),
        ("bd", 12_219_392),
        ("bd,spare", 11_826_176),
        ("bd-re,layers=2", 23_652_352),
        ("bd-re,layers=3", 47_305_728),
        ("bd,layers=4,spare", 60_403_712),
    ] {
        assert_eq!(disc(spec).truth().recorded(), [extent(0, sectors)], "{spec}");
    }
    for medium in Medium::iter() {
        let small = disc(&format!("{medium},sectors=1000"));
        assert_eq!(small.truth().recorded(), [extent(0, 1000)], "{medium}");
    }
}

#[test]
fn new_discs_pass_even_in_the_coarsest_drive() {
    assert!((80..2200 / 4).contains(&worst("cd", 10)));
    assert!((80..280).contains(&worst("dvd", 32)));
    assert!((80..1211 / 5).contains(&worst("dvd-ram", 32)));
    assert!((100_000..753_920 / 4).contains(&worst("bd", 10_000)));
    assert_eq!(disc("dvd-ram").truth().counter("pif", extent(0, u32::MAX)), Some(0));
}

#[test]
fn age_scales_the_worst_window_until_it_saturates() {
    let aged = |age| worst(&format!("dvd,sectors=80000,age={age}"), 8) as f64;
    assert!((3.6..4.4).contains(&(aged(8) / aged(2))));
    assert_eq!(aged(100_000), 8.0 * 208.0);
}

#[test]
fn planted_counts_are_exact_and_counts_add_up() {
    for (medium, size) in [("cd", 75), ("dvd", 16), ("dvd-ram", 16), ("bd", 32)] {
        let exact = disc(&format!("{medium},background=2,plant={}:3:200", 10 * size));
        let counts = [9, 10, 12, 13].map(|block| exact.truth().errors(extent(block * size, size)));
        assert_eq!(counts, [2, 200, 200, 2], "{medium}");

        let worn = disc(&format!("{medium},sectors=5003,age=9,unreadable=700:3"));
        let (truth, all) = (worn.truth(), extent(0, 5003));
        assert_eq!(all.pieces(7).map(|piece| truth.errors(piece)).sum::<u64>(), truth.errors(all));
    }
}

#[test]
fn dvd_ram_rows_account_for_every_wrong_byte() {
    for bytes in (0..=3872).step_by(11) {
        let disc = disc(&format!("dvd-ram,sectors=16,seed={bytes},background={bytes}"));
        let count = |name: &str| disc.truth().counter(name, extent(0, 16)).unwrap();
        let rows = [1, 2, 3, 4, 5].map(|wrong| (wrong, count(&format!("rows{wrong}"))));
        let repaired: u64 = rows.iter().map(|(wrong, rows)| wrong * rows).sum();
        let pif = count("pif");
        assert_eq!(count("bytes"), bytes);
        assert_eq!(count("pie"), pif + rows.iter().map(|(_, rows)| rows).sum::<u64>());
        assert!(count("pie") <= 208 && pif <= 16);
        assert!((repaired + 6 * pif..=repaired + 182 * pif).contains(&bytes));
    }
}

#[test]
fn a_scratch_lies_at_its_radius_on_each_layer() {
    let disc = disc("dvd,layers=2,background=0,scratch=40:0.2");
    let errors = |lba: u32| disc.truth().errors(extent(lba, 160));
    // 40 mm is LBA 765 969 on the way out and 3 407 854 on the way back.
    assert!(errors(765_969) > 350 && errors(3_407_854) > 350);
    assert_eq!([errors(750_000), errors(780_000), errors(3_390_000)], [0; 3]);
}

#[test]
fn gaps_and_run_out_are_not_recorded() {
    assert_eq!(
        disc("cd,tao,tracks=2,sectors=2150").truth().recorded(),
        [extent(0, 998), extent(1150, 998)]
    );
    assert_eq!(
        disc("cd,sessions=2,sectors=13400").truth().recorded(),
        [extent(0, 1000), extent(12_400, 1000)]
    );
    assert_eq!(disc("bd-re,written=640").truth().recorded(), [extent(0, 640)]);
    assert_eq!(disc("dvd,blank").truth().recorded(), []);
}

#[test]
fn errors_name_the_option_and_the_way_out() {
    for (spec, option, remedy) in [
        ("floppy", "floppy", "dvd+rw"),
        ("dvd,colour=red", "colour=red", "layers=1..4"),
        ("dvd,family=acme", "family=acme", "benq-rom"),
        ("dvd,fault=gremlin", "fault=gremlin", "short-silent"),
        ("dvd,age=NaN", "age=NaN", "from 0 to"),
        ("dvd,layers=3", "layers", "3 layers"),
        ("dvd,sectors=9000000", "sectors", "2295104"),
        ("dvd,plant=0:1:209", "plant", "208"),
        ("dvd,sectors=160,plant=144:2:1", "plant", "LBA 160"),
        ("dvd,sectors=160,scratch=50", "scratch", "50 mm"),
        ("cd,unreadable=359848:2", "unreadable", "not all recorded"),
        ("cd,sessions=2,sectors=5000", "sectors", "11400"),
        ("cd,css", "css", "CD-R"),
        ("dvd,family=plextor,fault=skip", "fault=skip", "plextor"),
        ("dvd,fault=skip:4", "fault=skip", "from 5"),
    ] {
        let message = spec.parse::<Spec>().unwrap_err().to_string();
        assert!(message.contains(&format!("`{option}`")) && message.contains(remedy), "{message}");
    }
}

#[test]
fn no_pair_of_extreme_values_panics() {
    let keys =
        ["layers", "sectors", "layer-sectors", "written", "tracks", "sessions", "background"];
    let mut options: Vec<String> = ["open", "tao", "spare", "blank", "size=80", "scratch=24:40"]
        .into_iter()
        .map(String::from)
        .collect();
    for value in [0, 1, 2, 32, 98, 67_108_864] {
        options.extend(keys.map(|key| format!("{key}={value}")));
        options.push(format!("plant={value}:4194304:{value}:16"));
    }
    let mut accepted = 0;
    for medium in ["cd", "cd-rom", "dvd-rom", "dvd-r", "dvd-ram", "bd", "bd-re", "bd-rom"] {
        for (first, second) in options.iter().flat_map(|a| options.iter().map(move |b| (a, b))) {
            accepted += u32::from(format!("{medium},{first},{second}").parse::<Spec>().is_ok());
        }
    }
    assert!(accepted > 1000);
}

#[test]
fn campaigns_are_valid_and_reach_every_family_and_fault() {
    let mut seen = BTreeSet::new();
    for seed in 0..10_000 {
        assert_eq!(disc(&Spec::random_untidy(seed)).truth().unreadable(), []);
        let faulty = Spec::random_faulty(seed);
        disc(&faulty);
        seen.extend(faulty.split([',', '=', '@', ':']).map(String::from));
    }
    let (_, names) = OPTIONS_HELP.split_once("\n  family").unwrap();
    assert_eq!(names.split_whitespace().find(|name| !seen.contains(*name)), None);
}
