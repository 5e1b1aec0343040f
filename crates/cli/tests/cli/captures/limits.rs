//! Each limit, at the limit and one count above it.

use serde_json::{Value, json};

use super::{body, bytes, figures, plant};
use crate::sandbox::{Run, Sandbox};

/// Measures a pattern at a limit and one above it.
fn both_sides(format: &str, options: &str, limit: &str, check: impl Fn(&Sandbox, &Run, u64)) {
    let sandbox = Sandbox::new();
    for (side, excess) in [("at", 0), ("above", 1)] {
        plant(&sandbox, &format!("{format} {options} --{side} {limit}"));
        let medium = if options.starts_with("--medium") { options } else { "" };
        let map = if format.ends_with("map") { "" } else { "--map-out found.map --force" };
        let run =
            sandbox.run(&format!("measure planted.bin --from {format} {medium} {map} --json"));
        check(&sandbox, &run, excess);
    }
}

/// The last line, without checking ten thousand others against the schema.
fn summary(run: &Run) -> Value {
    figures(&run.stdout)
}

#[test]
fn the_limits_of_ecma_396_pass_and_one_count_more_fails() {
    for (format, options, allowed, divisor) in [
        ("cd-frames", "--blocks 12", 2200, 10),
        ("efm", "", 2200, 10),
        ("dvd-blocks", "--blocks 21", 280, 1),
        ("dvd-map", "", 280, 1),
        ("dvd-blocks", "--medium dvd-ram", 1211, 1_211_392),
        ("dvd-map", "--medium dvd-ram", 1211, 1_211_392),
        ("bd-map", "", 753_920, 753_920_000),
    ] {
        both_sides(format, options, "standard", |_, run, excess| {
            let (summary, figure) = (summary(run), (allowed + excess) as f64 / f64::from(divisor));
            for field in ["max", "max_lower", "max_upper"] {
                assert_eq!(summary[field].as_f64(), Some(figure), "{format} {options} {field}");
            }
            assert_eq!(run.code, Some(excess as i32), "{format} {options}");
        });
    }
}

#[test]
fn one_byte_more_than_the_inner_code_corrects_is_left_to_the_outer() {
    both_sides("cd-frames", "--blocks 2", "inner-code", |_, run, excess| {
        let counters = &summary(run)["counter_totals"];
        assert_eq!([&counters["e21"], &counters["e31"]], [2 - 2 * excess, 2 * excess]);
        assert_eq!(counters["uncorrectable"], 0);
    });
    both_sides("dvd-blocks", "--blocks 8", "inner-code", |_, run, excess| {
        let counters = json!({ "pie": 8, "pif": 8 * excess, "wrong_bytes": 8 * (5 + excess) });
        assert_eq!((&summary(run)["counter_totals"], run.code), (&counters, Some(0)));
    });
}

#[test]
fn the_map_is_exact_at_a_codes_capacity_and_data_is_lost_above_it() {
    for format in ["cd-frames", "efm", "dvd-blocks", "bd-blocks"] {
        both_sides(format, "--blocks 3", "capacity", |sandbox, run, excess| {
            let (found, planted) = (bytes(sandbox, "found.map"), bytes(sandbox, "planted.map"));
            let expected = sandbox.read("planted.ndjson");
            if excess == 0 {
                assert!(found == planted, "{format}");
                assert_eq!(body(&run.stdout), body(&expected), "{format}");
                assert_eq!(summary(run)["reasons"], json!(["less_than_one_window"]));
            } else {
                assert_eq!(
                    (&summary(run)["reasons"][0], run.code),
                    (&json!("unreadable"), Some(1))
                );
                assert_eq!(figures(&expected)["reasons"][0], "unreadable", "{format}");
                assert!(planted.iter().zip(found).all(|(planted, found)| planted & !found == 0));
                assert!(
                    summary(run)["errors_total"].as_u64()
                        <= figures(&expected)["errors_total"].as_u64()
                );
            }
        });
    }
}

#[test]
fn a_burst_is_40_bytes_long_and_has_gaps_of_at_most_2() {
    for format in ["bd-blocks", "bd-map"] {
        both_sides(format, "--blocks 1", "burst-length", |_, run, excess| {
            let summary = summary(run);
            assert_eq!(
                [&summary["errors_total"], &summary["burst_bytes_total"]],
                [14, 14 * excess]
            );
        });
        both_sides(format, "--blocks 1", "burst-gap", |_, run, excess| {
            let summary = summary(run);
            assert_eq!(
                [&summary["errors_total"], &summary["burst_bytes_total"]],
                [60, 60 - 60 * excess]
            );
        });
    }
}

#[test]
fn more_than_7_bursts_or_600_bytes_of_them_are_flagged() {
    for (limit, field, allowed) in
        [("burst-count", "most_in_a_block", 7), ("burst-total", "longest", 600)]
    {
        both_sides("bd-blocks", "--blocks 3", limit, |sandbox, run, excess| {
            let bursts = &summary(run)["bursts"];
            assert_eq!(
                [&bursts[field], &bursts["blocks_over_allowance"]],
                [allowed + excess, 3 * excess]
            );
            let text = sandbox.run("measure planted.bin --from bd-blocks").stdout;
            assert_eq!(text.contains("own allowance"), excess == 1, "{text}");
        });
    }
}
