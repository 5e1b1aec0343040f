//! readcd, AccuDisc and AudioCopy.

use super::*;

/// With clean seconds, which readcd leaves out.
fn seconds() -> Vec<u32> {
    let mut counts = quiet();
    counts[10..15].fill(0);
    counts[30..40].fill(200);
    counts[60..].fill(0);
    counts
}

fn total() -> u32 {
    seconds().iter().sum()
}

fn unless_clean(count: u32, line: String) -> String {
    if count == 0 { String::new() } else { line }
}

fn cxscan() -> String {
    let line = |n: u32, c1| {
        let (minute, second) = ((n + 1) / 60, (n + 1) % 60);
        unless_clean(c1, format!(" {minute:3}m {second:02}s: C1: {c1:4}, C2:    0, CU:    0\n"))
    };
    format!("Capacity: 4800 Blocks = 9600 kBytes\n{}", lines(&seconds(), line))
}

fn summary() -> String {
    format!(
        "total result:\n\ntotal:   C1: {}, C2: 0, CU: 0\nmax  :   C1: 200, C2: 0, CU: 0\n\
         avg/s:   C1: {:.1}, C2: 0.0, CU: 0.0\n",
        total(),
        f64::from(total()) / 64.0
    )
}

fn audiocopy(first_lba: u32) -> String {
    let row = |n, c1| format!("{}:{:02},{n},{},{c1},0,0\n", n / 60, n % 60, first_lba + 75 * n);
    let head = format!("# Scan Method: Plextor\n# Total Sectors: 4800\n# Total C1: {}\n", total());
    head + "Time,Second,LBA,C1,C2,CU\n" + &lines(&seconds(), row)
}

#[test]
fn every_format_gives_the_same_figure_at_the_same_place() {
    let plot = lines(&seconds(), |n, c1| unless_clean(c1, format!("{} {c1} 0 0\n", 75 * (n + 1))));
    let accudisc = lines(&seconds(), |n, c1| format!("cx {} {c1} 0 0\n", 75 * n));
    for log in [cxscan() + &summary(), plot, accudisc, audiocopy(0), audiocopy(75)] {
        for saved in [log.clone().into_bytes(), utf16(&log.replace('\n', "\r\n"))] {
            let found = measured(saved, "", 0);
            assert_eq!(found["max"], peak(&seconds(), 10) / 10.0, "{log}");
            assert_eq!(
                (&found["max_lba"], &found["errors_total"]),
                (&2250.into(), &total().into())
            );
        }
    }
}

#[test]
fn an_interrupted_or_damaged_log_does_not_pass() {
    assert!(gives(&measured(cxscan(), "", 3), "truncated"));
    refused(cxscan().replace("0m 31s: C1", "0m 31s: C") + &summary(), "", "is no whole record");
    let without = |log: String, row: &str| -> String {
        log.lines().filter(|line| !line.contains(row)).map(|line| line.to_owned() + "\n").collect()
    };
    measured(without(cxscan() + &summary(), "0m 31s"), "", 3);
    measured(without(audiocopy(0), "0:31,"), "", 3);
    let accudisc = lines(&seconds(), |n, c1| format!("cx {} {c1} 0 0\n", 75 * n));
    assert_eq!(measured(without(accudisc, "cx 2325 "), "", 3)["complete"], false);
}

#[test]
fn a_plot_with_the_capacity_must_have_the_summary_too() {
    let plot = "Capacity: 4800 Blocks\n".to_owned()
        + &lines(&quiet(), |n, c1| format!("{} {c1} 0 0\n", 75 * (n + 1)));
    assert!(gives(&measured(plot, "", 3), "truncated"));
}

/// A log of a disc of 1000 intervals that lists 100 with 5 errors each, from `first` on.
fn hundred_intervals(step: u32, first: u32, mean: &str) -> String {
    let (others, figures) =
        if step == 75 { (" 0 0", "C1: #, C2: 0, CU: 0") } else { ("", "PI: #") };
    let listed =
        lines(&[5; 100], |n, count| format!("{} {count}{others}\n", step * (first + n + 1)));
    let rows = [("total", "500"), ("max", "5"), ("avg", mean)]
        .map(|(label, figure)| format!("{label}: {}\n", figures.replace('#', figure)));
    format!("Capacity: {} Blocks\n{listed}total result:\n{}", 1000 * step, rows.concat())
}

#[test]
fn what_readcd_did_not_scan_is_not_clean() {
    for (step, first) in [(75, 0), (75, 400), (75, 900), (128, 0), (128, 400), (128, 900)] {
        let part = measured(hundred_intervals(step, first, "5.0"), "", 3);
        assert_eq!(part["coverage"]["measured_sectors"], 100 * step);
        assert!(part["complete"] == false && assumes(&part, "partial_scan"));
        // 500 errors at this mean take 1000 intervals, so the other 900 were clean.
        let whole = measured(hundred_intervals(step, first, "0.5"), "", 0);
        assert_eq!(whole["coverage"]["measured_sectors"], 1000 * step);
    }
}

#[test]
fn a_failure_of_the_second_stage_bars_a_pass() {
    let log = lines(&seconds(), |n, c1| format!("cx {} {c1} 0 {}\n", 75 * n, u32::from(n == 5)));
    assert!(gives(&measured(log, "", 3), "errors_may_be_hidden"));
}

#[test]
fn fixed_sums_of_eight_blocks_get_bounds() {
    let sums: Vec<u32> = straddling().chunks(8).map(|group| group.iter().sum()).collect();
    let found = measured(lines(&sums, |n, sum| format!("{} {sum}\n", 128 * (n + 1))), "", 3);
    assert_eq!(found["max_lower"], peak(&sums, 1));
    assert_eq!(found["max_upper"], peak(&sums, 2));
    assert!(peak(&sums, 1) < 280.0 && peak(&sums, 2) >= 320.0 && assumes(&found, "fixed_windows"));
}

#[test]
fn failures_and_pointers_are_not_taken_for_errors() {
    let pif = measured(lines(&quiet(), |n, pif| format!("{} {pif}\n", 16 * (n + 1))), "", 3);
    assert!(pif["max"].is_null() && assumes(&pif, "pif_only"));
    refused("C2 errors total: 0 bytes in 0 sectors on disk\n", "", "Use -cxscan");
}
