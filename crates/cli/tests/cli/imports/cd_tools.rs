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
        "total result:\n\ntotal:   C1: {}, C2: 0, CU: 0\nmax  :   C1: 200, C2: 0, CU: 0\n",
        total()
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
