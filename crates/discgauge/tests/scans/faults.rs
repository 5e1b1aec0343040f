//! Each kind of fault, in every family that can have it. The rig checks that nothing is counted
//! twice, that the bounds hold and that the drive is put back; these tests check the outcome.

use discgauge::disc::Lba;
use discgauge::metrics::{Reason, Verdict};
use discgauge::records::Record;
use discgauge::{ErrorKind, Scan};

use crate::rig::{Run, assert_restored, device, options, scan, try_scan};

const POLLED: [&str; 8] = [
    "cd,family=liteon",
    "dvd,family=liteon",
    "dvd,family=lg-test-mode",
    "cd,family=lg-variant",
    "dvd,family=tsst",
    "cd,family=benq",
    "cd,family=asus",
    "dvd,family=nec",
];
const STEPPED: [&str; 5] = [
    "cd,family=plextor",
    "dvd,family=plextor",
    "cd,family=liteon-old",
    "cd,family=pioneer",
    "dvd,family=asus",
];

fn specs(drives: &[&str], fault: &str) -> Vec<String> {
    drives.iter().map(|drive| format!("{drive},sectors=9600,fault={fault}")).collect()
}

fn polled(fault: &str) -> Vec<Run> {
    specs(&POLLED, fault).iter().map(|spec| scan(spec)).collect()
}

/// All but NEC, which cannot seek.
fn seeking(fault: &str) -> Vec<Run> {
    specs(&POLLED[..7], fault).iter().map(|spec| scan(spec)).collect()
}

fn all(fault: &str) -> Vec<Run> {
    specs(&[&POLLED[..], &STEPPED].concat(), fault).iter().map(|spec| scan(spec)).collect()
}

#[track_caller]
fn assert_undecided(run: &Run, reason: Reason) {
    let told = run.result.verdict == Verdict::Indeterminate && run.result.reasons.contains(&reason);
    assert!(told, "{}: {:?}", run.spec, run.result.reasons);
}

#[test]
fn addresses_that_repeat_step_back_skip_or_restart_once_cost_nothing() {
    for fault in ["stale:20%:3", "rewind@4000:3", "skip@4000:20", "restart@4000"] {
        for run in polled(fault) {
            run.passes().is_exact();
        }
    }
}

#[test]
fn unaligned_uneven_and_late_steps_keep_the_total() {
    for run in ["unaligned", "uneven"].into_iter().flat_map(polled).chain(seeking("late:2")) {
        let planted = run.counted().iter().map(|&extent| run.truth().errors(extent)).sum();
        assert_eq!(run.passes().result.errors_total, Some(planted), "{}", run.spec);
    }
}

#[test]
fn a_place_that_is_always_skipped_is_a_gap_and_passes_only_if_bridged() {
    for run in polled("skip@4000:20:always") {
        assert!(run.gaps().any(|gap| !gap.edge && gap.readable == Some(true)), "{}", run.spec);
        let coverage = &run.result.coverage;
        assert_eq!(run.result.verdict == Verdict::Pass, coverage.missing_sectors == 0);
        assert!(coverage.bridged_sectors + coverage.missing_sectors > 0, "{}", run.spec);
    }
}

#[test]
fn a_drive_that_stops_half_way_leaves_the_rest_missing() {
    for run in polled("stop@4800") {
        assert_undecided(&run, Reason::Incomplete);
        assert!(run.result.coverage.missing_sectors >= 4800, "{}", run.spec);
        assert!(run.result.coverage.measured_sectors >= 4700, "{}", run.spec);
    }
}

#[test]
fn one_hang_or_busy_spell_is_got_over() {
    for run in ["hang@4000", "busy@4000:3"].into_iter().flat_map(all) {
        run.passes().is_exact();
    }
}

#[test]
fn a_drive_that_keeps_hanging_ends_the_scan() {
    all("hang@4000:always").iter().for_each(|run| assert_undecided(run, Reason::DriveFault));
}

#[test]
fn a_short_reply_is_read_again_even_with_a_residue_of_0() {
    for run in
        ["short@4000:4", "short-silent@4000:4", "short-silent@4000:0"].into_iter().flat_map(all)
    {
        run.passes().is_exact();
    }
}

#[test]
fn counters_that_stay_zero_pass_nothing_and_bound_nothing() {
    for run in all("zero") {
        let maximum = run.is(Verdict::Indeterminate, &[Reason::AllZero]).result.maximum;
        assert!(maximum.max_upper > Some(run.result.limit.value()));
    }
}

#[test]
fn junk_in_the_last_sample_and_lost_edges_bar_nothing() {
    let edges = seeking("lost-start:2").into_iter().chain(polled("lost-end:2"));
    for run in all("junk-last").into_iter().chain(edges) {
        assert!(run.passes().gaps().all(|gap| gap.edge), "{}", run.spec);
    }
}

#[test]
fn a_saturated_counter_bars_a_pass_and_is_kept() {
    for run in all("saturate@4000") {
        assert_undecided(&run, Reason::CounterAtCeiling);
        assert!(run.samples().any(|sample| sample.at_ceiling && sample.errors >= Some(0xFFFF)));
    }
}

#[test]
fn an_ejection_an_unplugging_or_a_reset_keeps_what_was_measured() {
    for run in ["eject@4800", "unplug@4800", "reset@4800"].into_iter().flat_map(all) {
        assert_undecided(&run, Reason::DriveFault);
        assert!(
            run.result.coverage.measured_sectors >= 4700 && !run.result.complete,
            "{}",
            run.spec
        );
    }
}

#[test]
fn a_speed_that_is_not_kept_is_told() {
    for (fault, kept) in [("", true), (",fault=slow:4", false)] {
        let run = scan(&format!("dvd,sectors=9600{fault}"));
        let Some(Record::Summary(summary)) = run.records.last() else { unreachable!() };
        let speed = &summary.provenance.speed;
        assert_eq!(
            (speed.kept, speed.measured.unwrap().0),
            (Some(kept), if kept { 4.0 } else { 1.0 })
        );
    }
}

#[test]
fn eperm_is_a_matter_of_permission() {
    for spec in
        specs(&["dvd,family=liteon", "dvd,family=plextor,locked", "cd,family=pioneer"], "eperm")
    {
        let (device, view) = device(&spec);
        let error =
            Scan::prepare(device, &options(&spec)).and_then(|scan| scan.run(&mut ())).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Permission, "{spec}");
        let message = error.to_string();
        assert!(
            ["/dev/sg", "modprobe sg", "CAP_SYS_RAWIO"].iter().all(|word| message.contains(word))
        );
        assert_restored(&spec, &view);
    }
}

#[test]
fn a_cancelled_scan_says_so_and_puts_the_drive_back() {
    for drive in POLLED.into_iter().chain(STEPPED) {
        let options = options(drive);
        options.cancel.cancel();
        assert_undecided(&try_scan(drive, &options).unwrap(), Reason::Interrupted);
    }
}

#[test]
fn an_observer_that_panics_leaves_the_drive_as_it_was() {
    let spec = "dvd,family=lg-test-mode";
    let (device, view) = device(spec);
    let scan = Scan::prepare(device, &options(spec)).unwrap();
    let mut observer = |record: &Record| {
        assert!(!matches!(record, Record::Sample(sample) if sample.extent.first_lba > Lba(999)));
    };
    let run = std::panic::AssertUnwindSafe(|| scan.run(&mut observer));
    assert!(std::panic::catch_unwind(run).is_err());
    assert_restored(spec, &view);
}
