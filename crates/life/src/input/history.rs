//! The entries of one specimen.

use std::collections::BTreeMap;

use super::assemble::partition;
use super::{Content, Entry, Figure, Gathered, Origin, Scan};
use crate::Error;
use crate::records::{Reading, WarningKind};
use crate::study::{Disc, Evidence, History, some_of};

/// A scan that gave a reading.
#[derive(Clone, Copy)]
struct Valid<'a> {
    scan: &'a Scan,
    max: f64,
    origin: &'a Origin,
}

impl Gathered {
    pub(super) fn disc(&mut self, name: String, entries: &[Entry]) -> Result<Disc, Error> {
        let places = || some_of(entries.iter().map(|entry| &entry.origin));
        let time =
            |entry: &Entry| if let Content::Time(t) = entry.content { Some(t) } else { None };
        let evidence = match entries.iter().find_map(time) {
            None => Evidence::History(self.history(&name, entries)),
            Some(first) if entries.iter().any(|entry| time(entry) != Some(first)) => {
                return Err(Error::new(format_args!(
                    "specimen {name} has duplicate times to failure, or readings besides one: {}. \
                     Keep one of them",
                    places()
                )));
            }
            Some(first) => {
                if entries.len() > 1 {
                    let message = format!("{name} is a duplicate, and counts once: {}", places());
                    self.warn(WarningKind::Duplicate, message);
                }
                Evidence::Time(first)
            }
        };
        Ok(Disc { name, evidence })
    }

    fn history(&mut self, name: &str, entries: &[Entry]) -> History {
        let valid = entries.iter().filter_map(|entry| {
            let scan = entry.scan()?;
            let Figure::Valid(max) = scan.figure else { return None };
            Some(Valid { scan, max, origin: &entry.origin })
        });
        let same_time =
            partition(valid, |valid| (valid.scan.hours.abs().to_bits(), valid.scan.layer));
        let mut used: Vec<_> = same_time.iter().map(|(_, all)| self.one_of(name, all)).collect();
        used.sort_by(|a, b| a.scan.hours.total_cmp(&b.scan.hours));
        self.name_changes(name, &used);

        let layers_of =
            |valid: &Valid<'_>| -> Vec<_> { valid.scan.by_layer.iter().map(|l| l.0).collect() };
        let first = used.first().map(layers_of).unwrap_or_default();
        let is_layered = first.len() > 1 && used.iter().all(|valid| layers_of(valid) == first);
        let mut layers = BTreeMap::<_, Vec<_>>::new();
        for &Valid { scan, max, .. } in &used {
            let mut add = |layer, max| {
                layers.entry(layer).or_default().push(Reading { hours: scan.hours, max })
            };
            if is_layered {
                scan.by_layer.iter().for_each(|&(layer, max)| add(Some(layer), max));
            } else {
                add(scan.layer, max);
            }
        }
        // A disc that gave a reading later was dirty, not dead.
        let last_h = used.last().map(|valid| valid.scan.hours);
        let broken = entries.iter().filter_map(Entry::scan).filter(|s| s.figure == Figure::Broken);
        let broken_h = broken.map(|s| s.hours).filter(|&h| Some(h) > last_h).reduce(f64::min);
        History { layers: layers.into_iter().collect(), broken_h }
    }

    /// Of readings at one time the latest, since a disc is scanned again after cleaning. Without
    /// dates it is the highest.
    fn one_of<'a>(&mut self, name: &str, all: &[Valid<'a>]) -> Valid<'a> {
        let is_dated = all.iter().all(|valid| valid.scan.time.is_some());
        let rank = |valid: &Valid<'_>| (valid.scan.time.filter(|_| is_dated), valid.max);
        let used = all.iter().fold(all[0], |a, b| if rank(b) > rank(&a) { *b } else { a });
        if all.len() > 1 {
            let readings = some_of(all.iter().map(|v| format!("{} in {}", v.max, v.origin)));
            let (hours, which) = (used.scan.hours, if is_dated { "latest" } else { "highest" });
            self.warn(
                WarningKind::Duplicate,
                format_args!("{name} has duplicate readings at {hours} h: {readings}. Only the {which}, {}, is used", used.max),
            );
        }
        used
    }

    /// A trend means little if the instrument changed along it.
    fn name_changes(&mut self, name: &str, used: &[Valid<'_>]) {
        type Property = fn(&Scan) -> Option<String>;
        let properties: [(_, _, Property); 4] = [
            (WarningKind::DriveChanged, "drive", |scan| scan.drive.clone()),
            (WarningKind::SpeedChanged, "speed", |scan| Some(scan.speed?.to_string())),
            (WarningKind::LocationChanged, "testing location", |s| Some(s.location?.to_string())),
            (WarningKind::DiscChanged, "disc's fingerprint", |scan| scan.fingerprint.clone()),
        ];
        for (code, what, property) in properties {
            let mut values = used.iter().filter_map(|v| Some((property(v.scan)?, v.scan.hours)));
            let Some((first, _)) = values.next() else { continue };
            if let Some((other, hours)) = values.find(|(value, _)| *value != first) {
                self.warn(
                    code,
                    format_args!("{name}: the {what} changes from {first} to {other} at {hours} h, which may bend its trend"),
                );
            }
        }
    }
}
