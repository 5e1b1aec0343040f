//! The console output of QPxTool's qscan.

use std::io::BufRead;

use discgauge_disc::{Extent, Kind, Lba, Speed};
use discgauge_metrics::Reason;
use discgauge_records::Lines;

use super::log::{Facts, name};
use super::plugin::{self, Plugin};
use super::replies::{Log, Reply};

/// A log of a day's work holds fewer.
const MOST_SCANS: usize = 1000;

/// Whether only qscan writes such a line.
pub(super) fn marks(line: &str) -> bool {
    line.starts_with("qscan: using")
        || line.contains("Error Correction test at speed")
        || record(line).is_some_and(|tokens| tokens.contains(&"kB/s"))
}

/// The tokens after `cur`, which a message without a line break may precede.
fn record(line: &str) -> Option<Vec<&str>> {
    let rest = line.rsplit_once("cur")?.1.trim_start().strip_prefix(':')?;
    Some(tokens(rest).collect())
}

fn tokens(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c == ':' || c == '|').filter(|it| !it.is_empty())
}

fn parse(tokens: &[&str]) -> Option<(Kind, Reply)> {
    let [address, speed, "X", _, "kB/s", counts @ ..] = tokens else { return None };
    let (kind, kept): (_, &[usize]) = match counts.len() {
        8 => (Kind::Cd, &[0, 1, 2, 3, 4, 5, 6, 7]),
        7 => (Kind::Dvd, &[0, 2, 3, 5, 6]),
        3 => (Kind::Bd, &[0, 1, 2]),
        _ => return None,
    };
    Some((kind, plugin::reply(kind, address, speed, kept.iter().map(|&at| counts[at]))?))
}

/// What has been read of one run of qscan.
#[derive(Default)]
struct Run {
    facts: Facts,
    plugin: Option<Plugin>,
    claimed: String,
    log: Option<Log>,
    /// The records are those of another test, such as jitter.
    in_other_test: bool,
    /// The record after a failed command repeats the one before.
    next_is_stale: bool,
}

impl Run {
    fn line(&mut self, line: &str, is_whole: bool) -> Result<(), String> {
        if let Some(tokens) = record(line) {
            return if self.in_other_test { Ok(()) } else { self.record(&tokens, is_whole) };
        }
        let words: Vec<_> = tokens(line).collect();
        match (&words[..], &mut self.log) {
            (["ID" | "IM", ..], _) => self.fact(line),
            (["qscan", "using", "device", ..], _) => {
                let mut quoted = line.rsplit('\'').skip(1).step_by(2).map(name);
                let [firmware, product, vendor] = [(); 3].map(|()| quoted.next().flatten());
                self.facts = Facts { vendor, product, firmware, ..self.facts.clone() };
            }
            (["qscan", "using", "plugin", named] | ["Forced", "plugin", "loaded", named], _) => {
                self.plugin = named.trim_matches('\'').parse().ok();
            }
            (["Running", kind, "Error", "Correction", .., speed], _) => {
                let speed = speed.trim_end_matches('.').parse().ok().filter(|&it: &u8| it > 0);
                self.facts.speed = speed.map(|speed| Speed(speed.into()));
                self.in_other_test = false;
                self.log = kind.parse().ok().map(|kind| self.new_log(kind));
            }
            (["Running", ..], _) => self.in_other_test = true,
            (["Testing", _, "sectors", first, "-", last], Some(log)) => {
                let first = if log.kind == Kind::Cd { Ok(0) } else { first.parse() };
                if let (Ok(first), Ok(last)) = (first, last.parse()) {
                    let tested = Extent::between(Lba(first), Lba(last) + 1);
                    log.start = Some(tested.first_lba);
                    log.facts.planned = log.facts.planned.or(Some(tested));
                }
            }
            (["tot", total, ..], Some(log)) => {
                total.parse().into_iter().for_each(|total| log.check_total(total));
            }
            (_, Some(log)) if line.contains("Block scan error") => {
                log.bar(Reason::DriveFault, "a command failed, and qscan ended the scan");
                self.next_is_stale = true;
            }
            (_, Some(log)) if line.contains("SIGINT") && log.events.is_empty() => {
                log.bar(Reason::Interrupted, Reason::Interrupted.explanation());
            }
            _ => {}
        }
        Ok(())
    }

    fn fact(&mut self, line: &str) {
        let Some((key, value)) = line[3..].split_once(':') else { return };
        let (facts, number) = (&mut self.facts, tokens(value).next().and_then(|n| n.parse().ok()));
        match key.trim() {
            "Vendor" => facts.vendor = name(value),
            "Model" => facts.product = name(value),
            "F/W" => facts.firmware = name(value),
            "S/N" => facts.serial = name(value),
            "Media type" => facts.medium = plugin::medium(value),
            "Media ID" => facts.maker_id = name(value),
            "Layers" => facts.layers = number.map(|layers: u32| layers as usize),
            "Read capacity" => {
                facts.planned = number.filter(|&n| n > 0).map(|n| Extent::new(Lba(0), n));
            }
            "ERRC data" => self.claimed = value.to_lowercase().replace("bler", "c1"),
            _ => {}
        }
    }

    fn new_log(&self, kind: Kind) -> Log {
        Log::new(kind, self.facts.clone(), plugin::slots(kind))
    }

    fn record(&mut self, tokens: &[&str], is_whole: bool) -> Result<(), String> {
        let parsed = parse(tokens);
        if self.log.is_none() {
            self.log = parsed.map(|(kind, _)| self.new_log(kind));
        }
        let Some(log) = &mut self.log else { return Ok(()) };
        let reply = parsed.filter(|(kind, _)| *kind == log.kind).map(|(_, reply)| reply);
        if reply.is_none() && !is_whole {
            log.bar(Reason::Truncated, "the log ends in the middle of a record");
        }
        let mut reply = reply.unwrap_or_default();
        // The stale counts stay, since qscan's total has them.
        reply.address = reply.address.filter(|_| !self.next_is_stale);
        log.push(reply)
    }

    fn take_log(&mut self) -> Option<Log> {
        self.next_is_stale = false;
        let mut log = self.log.take()?;
        let first = log.replies.first().and_then(|reply| reply.address);
        if first.is_some_and(|first| first.0 <= log.kind.block_sectors()) {
            log.start = Some(Lba(0));
        }
        plugin::correct(&mut log, self.plugin, &Vec::from_iter(self.claimed.split_whitespace()));
        Some(log)
    }
}

/// Every error scan in the text.
pub(super) fn read(mut lines: Lines<impl BufRead>) -> Result<Vec<Log>, String> {
    let (mut logs, mut run) = (Vec::new(), Run::default());
    while lines.advance().map_err(|error| error.to_string())? {
        let line = lines.text().trim();
        let is_new_run = line.starts_with("qscan: using device");
        if is_new_run || line.starts_with("Running") {
            logs.extend(run.take_log());
        }
        if is_new_run {
            // `qscan -m` may have described the disc just before the scan.
            let facts = if run.facts.speed.is_none() { run.facts } else { Facts::default() };
            run = Run { facts, ..Run::default() };
        }
        if logs.len() > MOST_SCANS {
            return Err(format!("it holds more than {MOST_SCANS} scans. Split it"));
        }
        run.line(line, lines.is_whole())?;
    }
    logs.extend(run.take_log());
    if logs.iter().all(|log| log.replies.is_empty()) {
        return Err("this output of qscan holds no error counts. Scan with -t errc".to_owned());
    }
    Ok(logs)
}
