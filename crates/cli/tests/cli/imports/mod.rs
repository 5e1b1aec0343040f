//! Other tools' files. Each is written here from its format's description, around known counts.

mod cd_tools;
mod qpxtool;
mod tables;

use serde_json::Value;

use crate::sandbox::Sandbox;

/// 64 counts from 1 to 9, without a pattern that a wrong address could hide in.
pub fn quiet() -> Vec<u32> {
    let mut random = fastrand::Rng::with_seed(5);
    (0..64).map(|_| random.u32(1..10)).collect()
}

/// Eight blocks of 40 across a multiple of 8: 320 in a sliding window, under 200 in a fixed one.
pub fn straddling() -> Vec<u32> {
    let mut counts = quiet();
    counts[20..28].fill(40);
    counts
}

/// The highest sum of `window` consecutive counts.
fn peak(counts: &[u32], window: usize) -> f64 {
    counts.windows(window).map(|counts| counts.iter().sum::<u32>()).max().unwrap().into()
}

/// A line for each count, made from its number and the count.
pub fn lines(counts: &[u32], line: impl Fn(u32, u32) -> String) -> String {
    (0..).zip(counts).map(|(n, &count)| line(n, count)).collect()
}

/// The summary of `content`, which must end with the exit `code`.
#[track_caller]
fn measured(content: impl AsRef<[u8]>, options: &str, code: i32) -> Value {
    let sandbox = Sandbox::new();
    sandbox.write("log", content);
    sandbox.run(&format!("measure log --json {options}")).exits(code).summary()
}

#[track_caller]
fn refused(content: impl AsRef<[u8]>, options: &str, why: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("log", content);
    let run = sandbox.run(&format!("measure log --json {options}")).exits(2).says(why);
    assert!(!run.stdout.contains("\"summary\""));
}

fn assumes(summary: &Value, code: &str) -> bool {
    summary["assumptions"].as_array().unwrap().iter().any(|it| it["code"] == code)
}

fn gives(summary: &Value, reason: &str) -> bool {
    summary["reasons"].as_array().unwrap().contains(&reason.into())
}

pub fn utf16(text: &str) -> Vec<u8> {
    [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}
