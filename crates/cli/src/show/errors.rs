//! The errors in all: their number and, from a capture, how they lie.

use discgauge::metrics::{BurstTotals, Measurement};

use super::{count, field};

pub fn errors(result: &Measurement) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(total) = result.errors_total {
        let in_bursts =
            result.burst_bytes_total.map(|bytes| format!(", {} of them in bursts", count(bytes)));
        let text =
            format!("{} {}{}", count(total), result.metric.unit(), in_bursts.unwrap_or_default());
        lines.push(field("Errors", text));
    }
    if !result.counter_totals.is_empty() {
        lines.push(field("Counters", &result.counter_totals));
    }
    lines.extend(result.bursts.as_ref().and_then(bursts));
    if let Some(words) = &result.codewords {
        let codes = [("PI", &words.pi, 5), ("PO", &words.po, 8), ("LDC", &words.ldc, 16)];
        lines.extend(
            codes
                .into_iter()
                .filter_map(|(code, classes, capacity)| codewords(code, classes, capacity)),
        );
    }
    lines
}

/// The warning that goes beside the verdict of a BD with too many bursts.
pub fn burst_flag(result: &Measurement) -> Option<String> {
    let totals = result.bursts?;
    let first = totals.first_over_allowance_lba?;
    Some(format!(
        "Beyond the BD format's own allowance of 7 bursts or 600 bytes of them: {}, first at LBA {first}. \
         RSER leaves bursts out.",
        blocks(totals.blocks_over_allowance)
    ))
}

fn blocks(number: u64) -> String {
    format!("{} block{}", count(number), if number == 1 { "" } else { "s" })
}

fn bursts(totals: &BurstTotals) -> Option<String> {
    let text = format!(
        "{} in {} (at most {} in one), {} bytes long in all; the longest {} at LBA {}",
        count(totals.count),
        blocks(totals.blocks),
        totals.most_in_a_block,
        count(totals.total_length),
        count(totals.longest.into()),
        totals.longest_lba?,
    );
    Some(field("Bursts", text))
}

/// The worst few classes: they tell how near the data is to being lost.
fn codewords(code: &str, classes: &[u64], capacity: usize) -> Option<String> {
    const SHOWN: usize = 4;
    const OPEN_CLASS: usize = 33;
    let worst = classes.iter().enumerate().rev().filter(|(_, words)| **words > 0).take(SHOWN);
    let class = |(place, (wrong, &words))| {
        let unit = match (place, wrong) {
            (0, OPEN_CLASS) => " or more wrong bytes",
            (0, 1) => " wrong byte",
            (0, _) => " wrong bytes",
            _ => "",
        };
        format!("{} with {wrong}{unit}", count(words))
    };
    let worst: Vec<_> = worst.enumerate().map(class).collect();
    let text = format!("{}; {code} alone corrects {capacity}", worst.join(", "));
    (!worst.is_empty()).then(|| field(&format!("{code} words"), text))
}
