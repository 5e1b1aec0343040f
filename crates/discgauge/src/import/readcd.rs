//! The error scans of readcd, from cdrtools.

use std::io::BufRead;

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::{Assumption, Reason};
use discgauge_records::{Lines, quoted};

use super::LogFormat;
use super::log::{Facts, beyond_any_disc};
use super::replies::{Log, Reply};

const OMITTED_ARE_CLEAN: Assumption = Assumption::new(
    "omitted_intervals_are_clean",
    "readcd leaves out intervals without errors, so those that are not listed count as 0.",
);
const PARTIAL_SCAN: Assumption = Assumption::new(
    "partial_scan",
    "readcd's total and mean show a scan of only part of the disc, so nothing counts as measured \
     before its first record or after its last.",
);
const NO_DRIVE: Assumption = Assumption::new(
    "drive_unknown",
    "readcd does not name the drive. If it was an NEC, addresses are 2 seconds too high and E32 \
     is not measured.",
);
const FIXED_WINDOWS: Assumption = Assumption::new(
    "fixed_windows",
    "The counts are PI errors from -pi8scan, in fixed groups of 8 blocks. A sliding window can \
     hold more: up to two groups' worth.",
);
const PIF_ONLY: Assumption = Assumption::new(
    "pif_only",
    "The counts are PI failures from -pifscan. PI Sum 8 needs the PI errors of -pi8scan.",
);

/// Whether only readcd writes such a line.
pub(super) fn marks(line: &str) -> bool {
    let starts = ["total result:", "C2 errors total:"];
    starts.iter().any(|start| line.starts_with(start))
        || (line.starts_with("Capacity:") && line.contains("Blocks"))
        || timed(&tokens(line)).is_some()
}

/// Whether the line is an address at a block boundary and the counts of one of the scans.
pub(super) fn is_plot(line: &str) -> bool {
    match numbers(line).as_deref() {
        Some([address, _]) => address.is_multiple_of(16),
        other => matches!(other, Some([_, _, _, _])),
    }
}

fn tokens(line: &str) -> Vec<&str> {
    line.split([' ', '\t', '\u{A0}', ':', ',']).filter(|token| !token.is_empty()).collect()
}

fn numbers(line: &str) -> Option<Vec<u32>> {
    line.split_whitespace().map(|token| token.parse().ok()).collect()
}

/// `12m 34s: C1: 5, C2: 0, CU: 0`.
fn timed(tokens: &[&str]) -> Option<Vec<u32>> {
    let [minutes, seconds, "C1", c1, "C2", c2, "CU", cu] = tokens else { return None };
    let time = |text: &str, unit| text.strip_suffix(unit)?.parse::<u16>().ok().map(u32::from);
    let address = (time(minutes, 'm')? * 60 + time(seconds, 's')?) * 75;
    [Some(address), c1.parse().ok(), c2.parse().ok(), cu.parse().ok()].into_iter().collect()
}

/// The lowest number that can have been printed as this decimal fraction.
fn least(printed: &str) -> Option<f64> {
    let decimals = printed.split_once('.')?.1.len();
    Some(printed.parse::<f64>().ok()? - 0.1_f64.powi(decimals.try_into().ok()?))
}

/// The lines of a log, before it is known what they count.
#[derive(Default)]
struct Listed {
    log: Option<Log>,
    capacity: Option<u32>,
    total: Option<u64>,
    /// The summary's errors per interval are at least this many.
    least_mean: Option<f64>,
    mode: Option<LogFormat>,
    is_timed: bool,
}

impl Listed {
    fn line(&mut self, line: &str) -> Result<(), String> {
        let tokens = tokens(line);
        let timed = timed(&tokens);
        self.is_timed |= timed.is_some();
        match (timed.or_else(|| numbers(line)).as_deref(), &tokens[..]) {
            (Some([address, counts @ ..]), _) if matches!(counts.len(), 1 | 3) => {
                let kind = if counts.len() == 3 { Kind::Cd } else { Kind::Dvd };
                let log = self.log.get_or_insert_with(|| Log::new(kind, Facts::default(), &[]));
                if log.kind != kind || self.total.is_some() {
                    return Err("belongs to another scan. Give one scan a file".to_owned());
                } else if Lba(*address) > beyond_any_disc(kind) {
                    return Err(format!("has an address that no {kind} has. Mend that line"));
                }
                log.push(Reply::new(*address, counts))?;
            }
            // It would count as clean if it were passed over.
            (_, [first, ..]) if self.is_damaged(first) => {
                return Err("is no whole record. Mend that line, or scan again".to_owned());
            }
            (_, ["Capacity", blocks, ..]) => self.capacity = blocks.parse().ok(),
            // The labels before these are translated.
            (_, [.., "C1", figure, "C2", _, "CU", _] | [.., "PI", figure]) => {
                self.total = self.total.or(figure.parse().ok());
                self.least_mean = self.least_mean.or(least(figure));
            }
            (_, ["C2", "errors", "total", ..]) => {
                return Err("is from -c2scan, which counts no C1 errors. Use -cxscan".to_owned());
            }
            _ if line.contains("-pi8scan") => self.mode = Some(LogFormat::ReadcdPi8),
            _ if line.contains("-pifscan") => self.mode = Some(LogFormat::ReadcdPif),
            _ => {}
        }
        Ok(())
    }

    fn is_damaged(&self, first: &str) -> bool {
        let is_number = first.trim_end_matches('m').parse::<u32>().is_ok();
        is_number && self.log.is_some() && self.total.is_none()
    }

    /// The summary goes where timed lines and the capacity go, unless the scan was interrupted.
    fn is_interrupted(&self) -> bool {
        self.total.is_none() && (self.is_timed || self.capacity.is_some())
    }

    /// Whether the total over the mean, which is the length of the scan, falls short of `end`.
    fn is_partial(&self, end: Lba, step: u32) -> bool {
        // An interval at either end may be incomplete.
        let intervals = f64::from((end.0 / step).saturating_sub(2));
        self.total.zip(self.least_mean).is_some_and(|(total, mean)| mean * intervals > total as f64)
    }

    /// Both DVD scans print the same, but only one can give an address between two groups of 8.
    fn dvd_mode(&self, replies: &[Reply]) -> Result<LogFormat, String> {
        let addresses = replies.iter().filter_map(|reply| reply.address).map(|at| at.0);
        let mut inner = addresses.filter(|&at| Some(at) != self.capacity);
        match self.mode {
            Some(mode) => Ok(mode),
            None if inner.any(|at| !at.is_multiple_of(128)) => Ok(LogFormat::ReadcdPif),
            None if replies.len() >= 4 => Ok(LogFormat::ReadcdPi8),
            None => Err("it is too short to show whether it is from -pi8scan or -pifscan. \
                         Give --from readcd-pi8 or --from readcd-pif"
                .to_owned()),
        }
    }
}

pub(super) fn read(mut lines: Lines<impl BufRead>, format: LogFormat) -> Result<Log, String> {
    let mut listed = Listed::default();
    while lines.advance().map_err(|error| error.to_string())? {
        let (line, number) = (lines.text().trim(), lines.number());
        listed.line(line).map_err(|why| format!("line {number}: {} {why}", quoted(line)))?;
    }
    listed.mode = Some(format).filter(|&named| named != LogFormat::Readcd).or(listed.mode);
    let mut log = listed.log.take().ok_or("it has no counts along the disc. Run readcd with -v")?;
    let (step, names, assumption): (u32, &[_], _) = match log.kind {
        Kind::Cd => (75, &["c1", "e22", "e32"], NO_DRIVE),
        _ if listed.dvd_mode(&log.replies)? == LogFormat::ReadcdPif => (16, &["pif"], PIF_ONLY),
        _ => (128, &["pie"], FIXED_WINDOWS),
    };
    let listed_replies = std::mem::take(&mut log.replies);
    let mut log = Log::new(log.kind, Facts::default(), names);
    let capacity = listed.capacity.map(Lba).filter(|&end| end > Lba(0));
    log.facts.planned = capacity.map(|end| Extent::between(Lba(0), end));
    log.facts.assumptions = vec![assumption, OMITTED_ARE_CLEAN];

    let addresses = || listed_replies.iter().filter_map(|reply| reply.address);
    let last = addresses().max().unwrap_or_default();
    let end = capacity.unwrap_or(last).min(beyond_any_disc(log.kind));
    let scanned = if listed.is_partial(end, step) {
        log.assume(PARTIAL_SCAN);
        Extent::between(addresses().min().unwrap_or_default().back(step), last)
    } else {
        // Only a scan that ran to its end prints a summary.
        Extent::between(Lba(0), if listed.total.is_some() { end } else { last })
    };
    fill(&mut log, listed_replies, scanned, step)?;
    if let Some(total) = listed.total {
        log.check_total(total);
    } else if listed.is_interrupted() {
        log.bar(Reason::Truncated, "the log ends before readcd's summary");
    }
    Ok(log)
}

/// Gives `log` the listed replies, and a clean one for each other interval that was `scanned`.
fn fill(log: &mut Log, listed: Vec<Reply>, scanned: Extent, step: u32) -> Result<(), String> {
    // An NEC drive steps as it likes, so a record may be up to two intervals long.
    (log.start, log.step) = (Some(scanned.first_lba), Some(2 * step));
    let mut reached = scanned.first_lba;
    for reply in listed {
        let address = reply.address.unwrap_or(reached);
        while reached + 2 * step <= address {
            reached = reached + step;
            log.push(Reply::new(reached.0, &[]))?;
        }
        reached = reached.max(address);
        log.push(reply)?;
    }
    while reached < scanned.end() {
        reached = scanned.end().min(reached + step);
        log.push(Reply::new(reached.0, &[]))?;
    }
    Ok(())
}
