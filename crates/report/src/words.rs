//! Numbers and names as the reports write them.

use std::fmt::Display;

/// What stands where nothing was measured or stated.
pub const UNKNOWN: &str = "not known";

/// A whole number in groups of three digits, which no line break parts.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string().into_bytes();
    let groups: Vec<_> = digits.rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join("\u{A0}")
}

/// A number to four significant digits at most, or a whole one in full.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        0.01..1e4 => rounded.to_string(),
        1e4..1e12 if value > 0.0 => grouped(value.round() as u64),
        1e4..1e12 => format!("-{}", number(-value)),
        _ => format!("{rounded:e}"),
    }
}

/// A time in RFC 3339, to the second if it is in UTC.
pub fn time(stamp: &str) -> String {
    match stamp.strip_suffix('Z').and_then(|utc| utc.get(..19)) {
        Some(seconds) => format!("{} UTC", seconds.replace('T', " ")),
        None => stamp.to_owned(),
    }
}

/// `1 scan` or `2 scans`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

/// `text` as the start of a sentence.
pub fn capital(text: &str) -> String {
    let mut rest = text.chars();
    rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
}

/// The parts that are there, with commas between; `None` if there is none.
pub fn listed(parts: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// A cell of a table, with a dash for no value.
pub fn cell(value: Option<impl Display>) -> String {
    value.map_or("–".to_owned(), |value| value.to_string())
}

/// `text` in at most `most` characters, for a chart, where it cannot wrap.
pub fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// Each item once, in the order of first appearance.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_keep_their_size() {
        let written = [0.1 + 0.2, 2.5e-4, 280.0, 1234.56, 9_724_120.4, -25e3, 3e15].map(number);
        let expected = ["0.3", "2.5e-4", "280", "1235", "9 724 120", "-25 000", "3e15"];
        assert_eq!(written.map(|text| text.replace('\u{A0}', " ")), expected);
    }
}
