//! Sorts entries into specimens and groups, and names what does not fit.

use std::collections::HashMap;
use std::hash::Hash;

use discgauge_metrics::Metric;
use discgauge_records::Source;

use super::{Content, Entry, Gathered, ReadOptions, Scan};
use crate::fit::{extremes, mean};
use crate::records::WarningKind;
use crate::study::{Cell, distinct, some_of};
use crate::{Condition, Error, Study};

/// More than any laboratory has chambers.
const MOST_GROUPS: usize = 100;

impl Entry {
    pub(super) fn scan(&self) -> Option<&Scan> {
        if let Content::Scan(scan) = &self.content { Some(scan) } else { None }
    }

    /// A baseline is taken before any stress, so its labels may be the room's, or absent.
    fn is_baseline(&self) -> bool {
        self.scan().is_some_and(|scan| scan.hours == 0.0)
    }

    fn stress(&self) -> Option<Condition> {
        Some(Condition::new(self.temp_c?, self.rh_pct?))
    }
}

impl Gathered {
    pub(super) fn assemble(mut self, options: &ReadOptions) -> Result<Study, Error> {
        let criterion = self.criterion(options)?;
        let entries = self.with_groups();
        let groups = partition(entries, |entry| entry.group.clone().unwrap_or_default());
        if groups.len() > MOST_GROUPS {
            return Err(Error::new(format_args!(
                "there are {} stress groups, and at most {MOST_GROUPS} can be analysed. \
                 Name each specimen's chamber in a column called group",
                groups.len()
            )));
        }
        let mut cells = Vec::new();
        for (name, entries) in groups {
            let Some(stress) = self.stress(&name, &entries)? else { continue };
            let specimens = partition(entries, |entry| entry.specimen.clone());
            let discs = specimens.into_iter().map(|(name, entries)| self.disc(name, &entries));
            cells.push(Cell { name, stress, discs: discs.collect::<Result<_, _>>()? });
        }
        if cells.is_empty() {
            let left_out = self.warnings.iter().take(5).map(|w| format!("\n{}", w.message));
            return Err(Error::new(format_args!(
                "the input holds no specimen under stress. Give labelled scans, or a table of \
                 readings or of times to failure{}",
                left_out.collect::<String>()
            )));
        }
        self.name_shared_specimens(&cells);
        if self.circumstances.sources.contains(&Source::Emulator) {
            self.warn(
                WarningKind::Emulated,
                "scans come from the emulator: they are of no real disc",
            );
        }
        Ok(Study { cells, criterion, circumstances: self.circumstances, warnings: self.warnings })
    }

    /// The one metric and limit of the readings. Those of other metrics are dropped.
    fn criterion(&mut self, options: &ReadOptions) -> Result<Option<(Metric, f64)>, Error> {
        let metrics = self.kinds(|scan| scan.metric.name().to_owned());
        let Some(first) = self.entries.iter().find_map(Entry::scan) else { return Ok(None) };
        let metric = options.metric.unwrap_or(first.metric);
        if options.metric.is_none() && metrics.len() > 1 {
            return Err(Error::new(format_args!(
                "the readings mix metrics: {}. Choose one with --metric",
                some_of(metrics)
            )));
        }
        let is_other = |entry: &mut Entry| entry.scan().is_some_and(|scan| scan.metric != metric);
        let others: Vec<_> = self.entries.extract_if(.., is_other).map(|e| e.origin).collect();
        let Some(limit) = self.entries.iter().find_map(Entry::scan).map(|scan| scan.limit) else {
            return Err(Error::new(format_args!(
                "no reading is of {}; there is {}. Change --metric",
                metric.name(),
                some_of(metrics)
            )));
        };
        if !others.is_empty() {
            let (name, others) = (metric.name(), some_of(others));
            self.warn(WarningKind::OtherMetric, format_args!("left out, as not {name}: {others}"));
        }
        let limits = self.kinds(|scan| scan.limit.to_string());
        if options.limit.is_none() && limits.len() > 1 {
            return Err(Error::new(format_args!(
                "the readings mix limits: {}. Choose one with --limit",
                some_of(limits)
            )));
        }
        Ok(Some((metric, options.limit.map_or(limit, |limit| limit.value()))))
    }

    /// Each different `property` of the scans, with the place where it first stands.
    fn kinds(&self, property: impl Fn(&Scan) -> String) -> Vec<String> {
        let scans = self.entries.iter().filter_map(|e| Some((property(e.scan()?), &e.origin)));
        let kinds = partition(scans, |(kind, _)| kind.clone());
        kinds.iter().map(|(kind, scans)| format!("{kind} ({})", scans[0].1)).collect()
    }

    /// The entries, each with a group: its own, its specimen's, or one named after its stress.
    fn with_groups(&mut self) -> Vec<Entry> {
        let mut entries = std::mem::take(&mut self.entries);
        let by_stress = |entry: &Entry| Some(format!("{}/{}", entry.temp_c?, entry.rh_pct?));
        let labelled = only_groups(&entries);
        for entry in entries.iter_mut().filter(|entry| entry.group.is_none()) {
            let own = entry.scan().and(labelled.get(&entry.specimen)).cloned().flatten();
            entry.group = own.or_else(|| by_stress(entry).filter(|_| !entry.is_baseline()));
        }
        let stressed = only_groups(&entries);
        for entry in entries.iter_mut().filter(|entry| entry.group.is_none()) {
            entry.group = stressed.get(&entry.specimen).cloned().flatten().or(by_stress(entry));
        }
        for Entry { origin, specimen, .. } in entries.extract_if(.., |e| e.group.is_none()) {
            self.warn(
                WarningKind::Unlabelled,
                format_args!(
                    "{origin}: left out, as no scan gives the group or stress of {specimen}"
                ),
            );
        }
        entries
    }

    /// The stress of a group: what its entries say, or their mean if a chamber could vary so.
    fn stress(&mut self, group: &str, entries: &[Entry]) -> Result<Option<Condition>, Error> {
        let mut stated: Vec<_> = entries.iter().filter_map(|e| Some((e.stress()?, e))).collect();
        if stated.iter().any(|(_, entry)| !entry.is_baseline()) {
            stated.retain(|(_, entry)| !entry.is_baseline());
        }
        for (stress, entry) in &stated {
            stress.checked().map_err(|why| Error::new(format_args!("{}: {why}", entry.origin)))?;
        }
        let Some(&(first, first_entry)) = stated.first() else {
            self.warn(
                WarningKind::Unlabelled,
                format_args!(
                    "group {group} is left out, as no scan gives its --temp-c and --rh-pct"
                ),
            );
            return Ok(None);
        };
        let middle = |part: fn(&Condition) -> f64| {
            let values = stated.iter().map(|(stress, _)| part(stress));
            let [least, greatest] = extremes(values.clone()).unwrap_or_default();
            let mean = mean(values).filter(|_| least < greatest).unwrap_or(least);
            (least.midpoint(greatest), mean)
        };
        let (temp_c, rh_pct) = (middle(|s| s.temp_c), middle(|s| s.rh_pct));
        let (target, stress) =
            (Condition::new(temp_c.0, rh_pct.0), Condition::new(temp_c.1, rh_pct.1));
        let distance = |s: &Condition| (s.temp_c - first.temp_c).hypot(s.rh_pct - first.rh_pct);
        let furthest = stated.iter().max_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0)));
        if let Some((other, entry)) = furthest.filter(|(other, _)| *other != first) {
            let varies = format!(
                "group {group} is at {first} in {}, but at {other} in {}",
                first_entry.origin, entry.origin
            );
            if !stated.iter().all(|(stress, _)| stress.is_near(target)) {
                return Err(Error::new(format_args!(
                    "{varies}. Correct the label, or give each stress its own group"
                )));
            }
            self.warn(
                WarningKind::StressVaries,
                format_args!("{varies}; its mean, {stress}, is used"),
            );
        }
        Ok(Some(stress))
    }

    /// Tables often count from 1 in each group, but among scans one name in two groups is a slip.
    fn name_shared_specimens(&mut self, cells: &[Cell]) {
        let all = cells.iter().flat_map(|cell| cell.discs.iter().map(|d| (&d.name, &cell.name)));
        let mut shared = partition(all, |(specimen, _)| *specimen);
        shared.retain(|(_, groups)| groups.len() > 1);
        if !shared.is_empty() {
            let named = shared.iter().map(|(specimen, groups)| {
                format!("{specimen} ({})", some_of(distinct(groups.iter().map(|pair| pair.1))))
            });
            self.warn(
                WarningKind::Duplicate,
                format_args!(
                    "taken for different discs, as they stand in several groups: {}",
                    some_of(named)
                ),
            );
        }
    }
}

/// The group of each specimen that has any; `None` if it has several.
fn only_groups(entries: &[Entry]) -> HashMap<String, Option<String>> {
    let mut groups = HashMap::new();
    if entries.iter().any(|entry| entry.group.is_none()) {
        for entry in entries.iter().filter(|entry| entry.group.is_some()) {
            let group = groups.entry(entry.specimen.clone()).or_insert(entry.group.clone());
            group.take_if(|group| Some(&*group) != entry.group.as_ref());
        }
    }
    groups
}

/// `items` by their `key`, in the order in which the keys first appear.
pub(super) fn partition<T, K: Clone + Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let (mut places, mut parts) = (HashMap::new(), Vec::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert_with_key(|key| {
            parts.push((key.clone(), Vec::new()));
            parts.len() - 1
        });
        parts[place].1.push(item);
    }
    parts
}
