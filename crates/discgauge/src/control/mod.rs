//! The control-disc rule of ECMA-396 7.4.3.
//!
//! The first readings of a control disc in a drive give a mean and a standard deviation. When a
//! reading is more than three of those from the mean, all that the drive measured since the last
//! valid control reading must be measured again.

mod chart;
mod discs;
mod readings;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use discgauge_records::{ControlChart, ControlState};

use self::chart::Standing;
use self::readings::{Readings, Taken};
use crate::import::ImportOptions;
use crate::{Error, ErrorKind};

/// The standard's minimum.
const FEWEST_BASELINE_READINGS: usize = 5;

/// Which readings are the control disc's, and how to read them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ControlOptions {
    /// The control discs. By default they are those of the group `control`, or the only disc.
    pub specimens: Vec<String>,
    /// How many readings make the baseline; by default the five that the standard requires.
    pub baseline: Option<usize>,
    /// The encoding or the sheet of a table.
    pub import: ImportOptions,
}

/// The charts of some readings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Control {
    /// A chart for each drive and control disc, and an empty one for a drive that read none.
    pub charts: Vec<ControlChart>,
    /// The scans that were left out because they are cut short, a sentence each.
    pub skipped: Vec<String>,
}

/// A chart, and the readings of other discs that it vouches for, by their place among all.
struct Draft {
    chart: ControlChart,
    others: Vec<(usize, Standing)>,
}

/// Applies the rule to the scans, summaries, logs, tables and folders at `paths`.
pub fn control(paths: &[impl AsRef<Path>], options: &ControlOptions) -> Result<Control, Error> {
    let baseline = options.baseline.unwrap_or(FEWEST_BASELINE_READINGS);
    if baseline < FEWEST_BASELINE_READINGS {
        let message =
            "ECMA-396 needs at least 5 readings for a baseline. Give --baseline 5 or more";
        return Err(Error::new(ErrorKind::BadArgument, message));
    }
    let mut readings = Readings::default();
    paths.iter().try_for_each(|path| readings.add(path.as_ref(), &options.import))?;
    let Readings { mut taken, notes, .. } = readings;
    let dated = taken.iter().filter(|taken| taken.when.is_some()).count();
    if dated == taken.len() {
        taken.sort_by_key(|taken| taken.when);
    } else if let Some(undated) = taken.iter().find(|it| it.when.is_none() && dated > 0) {
        let (file, line) = (&undated.reading.file, undated.reading.line);
        return Err(Error::about(
            ErrorKind::BadInput,
            file,
            format_args!(
                "line {line} has no time, as other readings do, so their order is unknown. \
                 Give every reading a time, or none"
            ),
        ));
    }
    let is_control = discs::controls(&taken, &options.specimens)?;

    let mut drives = BTreeMap::<_, Vec<usize>>::new();
    for (index, taken) in taken.iter().enumerate() {
        drives.entry((&taken.drive, taken.metric)).or_default().push(index);
    }
    let drafts: Vec<_> =
        drives.values().flat_map(|own| drafts(&taken, &is_control, own, baseline)).collect();
    let retaken = retaken(&taken, &drafts);
    let charts = drafts.into_iter().map(|draft| conclude(draft, &taken, &retaken)).collect();
    Ok(Control { charts, skipped: notes })
}

/// The charts of one drive, whose readings are those at the places `own`.
fn drafts(taken: &[Taken], is_control: &[bool], own: &[usize], baseline: usize) -> Vec<Draft> {
    let mut discs = BTreeMap::<_, Vec<usize>>::new();
    for &index in own.iter().filter(|&&index| is_control[index]) {
        let name = taken[index].reading.specimen.as_ref().map(|name| name.to_lowercase());
        discs.entry(name).or_default().push(index);
    }
    if discs.is_empty() {
        discs.insert(None, Vec::new());
    }
    let draft = |places: Vec<usize>| {
        let controls: Vec<_> = places.iter().map(|&index| &taken[index]).collect();
        let mut chart = chart::draw(&controls, baseline);
        (chart.drive, chart.metric) = (taken[own[0]].drive.clone(), taken[own[0]].metric);
        chart.specimen = controls.first().and_then(|first| first.reading.specimen.clone());
        let standing = |&index: &usize| {
            (index, chart::standing(&chart.points, places.partition_point(|&at| at < index)))
        };
        let others = own.iter().filter(|&&index| !is_control[index]).map(standing).collect();
        Draft { chart, others }
    };
    discs.into_values().map(draft).collect()
}

/// Whether each reading has a later one of its specimen and hours, in any drive that has limits,
/// that is complete and not suspect.
fn retaken(taken: &[Taken], drafts: &[Draft]) -> Vec<bool> {
    let key = |index: usize| {
        let reading = &taken[index].reading;
        Some((reading.specimen.as_deref()?, reading.hours?.to_bits()))
    };
    let with_limits =
        || drafts.iter().filter(|it| it.chart.mean.is_some()).flat_map(|it| &it.others);
    let suspect: BTreeSet<_> =
        with_limits().filter(|(_, it)| *it == Standing::Suspect).map(|(index, _)| index).collect();
    let mut latest = HashMap::new();
    for (index, _) in with_limits().filter(|(index, _)| !suspect.contains(index)) {
        if !taken[*index].is_partial && taken[*index].reading.max.is_some() {
            let newest = latest.entry(key(*index)).or_insert(*index);
            *newest = (*index).max(*newest);
        }
    }
    latest.remove(&None);
    (0..taken.len()).map(|index| latest.get(&key(index)).is_some_and(|&it| it > index)).collect()
}

fn conclude(Draft { mut chart, others }: Draft, taken: &[Taken], retaken: &[bool]) -> ControlChart {
    let listed = |wanted| {
        let own = others.iter().filter(|&&(index, standing)| standing == wanted && !retaken[index]);
        own.map(|&(index, _)| taken[index].reading.clone()).collect()
    };
    (chart.retake, chart.unconfirmed) = (listed(Standing::Suspect), listed(Standing::Unconfirmed));
    let mut judged = chart.points.iter().filter_map(|point| point.in_control);
    let (latest, ever_out) = (judged.clone().next_back(), judged.any(|within| !within));
    let cannot_tell = ever_out && others.is_empty();
    if cannot_tell {
        let warning = "No reading of another disc was given, so those to take again cannot be \
                       listed: they are all since the last valid control reading.";
        chart.warnings.push(warning.to_owned());
    }
    let mut readings = others.iter().map(|&(index, _)| &taken[index].reading);
    if let Some(unnamed) = readings.find(|reading| reading.specimen.is_none()) {
        chart.warnings.push(format!(
            "Readings that name no specimen are not judged as the control disc's. The first is in \
             {}, line {}.",
            unnamed.file, unnamed.line
        ));
    }
    chart.state = match latest {
        None => ControlState::NoBaseline,
        Some(true) if chart.retake.is_empty() && !cannot_tell => ControlState::InControl,
        Some(_) => ControlState::OutOfControl,
    };
    chart
}
