//! What the drivers make of each kind of disc.

use discgauge::disc::Location;
use discgauge::metrics::{Reason, Verdict};
use discgauge::{ErrorKind, Scan};
use rayon::prelude::*;

use crate::rig::{device, options, scan, scan_basic, try_scan};

const SHAPES: [&str; 20] = [
    "cd-r",
    "cd-rw",
    "cd-rom",
    "cd-r,size=80",
    "dvd-rom",
    "dvd-rom,layers=2,path=ptp",
    "dvd-rom,layers=2,path=otp",
    "dvd-r,layers=2",
    "dvd+r,layers=2",
    "dvd-rw",
    "dvd+rw,size=80",
    "dvd-ram",
    "dvd-ram,size=80",
    "bd-rom,layers=2",
    "bd-r",
    "bd-r,spare",
    "bd-r,layers=3",
    "bd-r,layers=4",
    "bd-re,layers=2,spare",
    "bd-re,layers=3,spare",
];

#[test]
fn the_geometry_comes_from_the_disc() {
    for spec in SHAPES {
        let (device, view) = device(spec);
        let scan = Scan::prepare(device, &options(spec)).expect(spec);
        let (found, planted) = (&scan.header().disc.geometry, view.truth().geometry());
        assert_eq!((found.medium, found.diameter), (planted.medium, planted.diameter), "{spec}");
        assert_eq!(found.layers, planted.layers, "{spec}");
        assert_eq!(scan.header().plan.as_ref().unwrap().stretches(), view.truth().recorded());
    }
}

#[test]
fn basic_has_three_bands_on_each_layer() {
    SHAPES.par_iter().filter(|&&spec| spec != "cd-r,size=80").for_each(|spec| {
        let run = scan_basic(spec);
        let layers = run.truth().geometry().layers.len();
        assert_eq!(
            (run.passes().result.bands.len(), run.result.layers.len()),
            (3 * layers, layers)
        );
    });
}

#[test]
fn basic_is_refused_where_the_bands_are_not_recorded() {
    for spec in ["dvd+rw,written=500000", "cd-r,size=80"] {
        let mut options = options(spec);
        options.settings.location = Some(Location::Basic);
        assert_eq!(try_scan(spec, &options).err().unwrap().kind(), ErrorKind::UnusableDisc);
    }
}

#[test]
fn what_lies_between_tracks_and_sessions_is_neither_planned_nor_damage() {
    let discs = [
        "cd-r,sectors=60000,tracks=3,tao",
        "cd-r,sectors=90000,sessions=3",
        "cd-r,sectors=90000,sessions=2,tracks=2,tao,open",
        "cd-r,sectors=30000,tracks=3,audio",
        "dvd+r,sectors=90000,sessions=3",
        "dvd-r,sectors=90000,sessions=2,open",
    ];
    for (disc, family) in
        discs.iter().flat_map(|disc| ["liteon", "plextor", "nec"].map(|f| (disc, f)))
    {
        let run = scan(&format!("{disc},family={family}"));
        assert_eq!(run.passes().plan(), run.truth().recorded(), "{}", run.spec);
    }
}

#[test]
fn protection_is_not_damage() {
    let read = scan("dvd-rom,sectors=20000,css,family=plextor");
    read.is(Verdict::Indeterminate, &[Reason::Protected, Reason::Incomplete]);
    // A drive that moves by itself counts scrambled sectors like any other.
    scan("dvd-rom,sectors=20000,css,family=liteon").passes().is_exact();
}

#[test]
fn one_unreadable_sector_fails_a_disc_in_every_family() {
    for spec in crate::families::fine()
        .into_iter()
        .chain(["cd,family=none".into(), "dvd,family=none".into()])
    {
        let run = scan(&format!("{spec},sectors=6400,unreadable=3000:1"));
        assert_eq!(
            (run.result.verdict, run.result.reasons[0]),
            (Verdict::Fail, Reason::Unreadable),
            "{spec}"
        );
    }
}

#[test]
fn an_aged_bd_is_complete_but_undecided() {
    let run = scan("bd,sectors=400000,background=100");
    run.is(Verdict::Indeterminate, &[Reason::UpperBoundOverLimit]).is_exact();
    assert!(run.result.complete && run.result.burst_bytes_total.is_none());
}
