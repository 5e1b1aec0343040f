//! What a scan's summary gives to a study.

use discgauge_metrics::{Measurement, Reason, Verdict};
use discgauge_records::{CONTROL_GROUP, FoundSummary};

use super::{Content, Entry, Figure, Gathered, Origin, Scan};
use crate::Error;
use crate::records::WarningKind;
use crate::study::HOURS;

impl Gathered {
    pub(super) fn add_scan(&mut self, found: &FoundSummary) -> Result<(), Error> {
        let origin = Origin { file: found.file.display().to_string().into(), line: found.line };
        let (measurement, provenance) = (&found.summary.measurement, &found.summary.provenance);
        let labels = &provenance.labels;
        let name = |label: &Option<String>| {
            label.as_deref().map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned)
        };
        let group = name(&labels.group);
        if group.as_ref().is_some_and(|group| group.eq_ignore_ascii_case(CONTROL_GROUP)) {
            self.circumstances.has_control = true;
            return Ok(());
        }
        let (Some(specimen), Some(hours)) = (name(&labels.specimen), labels.hours) else {
            self.warn(
                WarningKind::Unlabelled,
                format_args!(
                    "{origin}: left out, as it lacks a specimen or hours. Scan with --specimen, \
                     --group, --temp-c, --rh-pct and --hours, or add them to the summary"
                ),
            );
            return Ok(());
        };
        let by_layer = measurement.layers.iter().map(|l| Some((l.layer, l.maximum.max?)));
        let by_layer: Vec<_> = by_layer.collect::<Option<_>>().unwrap_or_default();
        let figures = by_layer.iter().map(|layer| layer.1).chain(measurement.maximum.max);
        if figures.chain([hours]).any(|number| !(0.0..=*HOURS.end()).contains(&number)) {
            return Err(Error::new(format_args!(
                "{origin}: its hours or its figure are negative or absurd. Correct the summary"
            )));
        }

        let figure = figure(measurement);
        if !matches!(figure, Figure::Valid(_)) {
            let why = why_invalid(measurement);
            self.warn(
                WarningKind::InvalidScan,
                format_args!(
                    "{origin}: {specimen} at {hours} h is no part of its trend, because {why}"
                ),
            );
        }
        let known = &mut self.circumstances;
        note(&mut known.locations, provenance.location);
        note(&mut known.recording_speeds, labels.recording_speed);
        note(&mut known.drives, provenance.drive_name());
        note(&mut known.sources, Some(provenance.source));
        let ambient = [labels.ambient_temp_c, labels.ambient_rh_pct];
        known.ambients.extend(Some(ambient).filter(|ambient| *ambient != [None; 2]));

        let scan = Scan {
            hours,
            metric: measurement.metric,
            limit: measurement.limit.value(),
            layer: None,
            figure,
            by_layer,
            time: provenance.time.as_ref().and_then(|time| time.parse().ok()),
            drive: provenance.drive_name(),
            speed: provenance.speed.set.or(provenance.speed.requested),
            location: provenance.location,
            fingerprint: provenance.fingerprint.clone(),
        };
        let (temp_c, rh_pct, content) = (labels.temp_c, labels.rh_pct, Content::Scan(scan.into()));
        self.entries.push(Entry { origin, specimen, group, temp_c, rh_pct, content });
        Ok(())
    }
}

/// Adds `value` to the different ones so far.
pub(super) fn note<T: PartialEq>(seen: &mut Vec<T>, value: Option<T>) {
    let new = value.filter(|value| !seen.contains(value));
    seen.extend(new);
}

/// A figure counts if the whole plan was measured and nothing but its height stands against it.
fn figure(measurement: &Measurement) -> Figure {
    let reasons = &measurement.reasons;
    let is_sound = match reasons.first() {
        Some(Reason::LowerBoundOverLimit) => !reasons.contains(&Reason::Unreadable),
        _ => reasons.iter().all(|&reason| is_about_height(reason)),
    };
    match measurement.maximum.max {
        Some(max) if measurement.complete && is_sound => Figure::Valid(max),
        _ if measurement.verdict == Verdict::Fail => Figure::Broken,
        _ => Figure::Invalid,
    }
}

fn is_about_height(reason: Reason) -> bool {
    matches!(reason, Reason::LowerBoundOverLimit | Reason::UpperBoundOverLimit)
}

fn why_invalid(measurement: &Measurement) -> String {
    match measurement.reasons.iter().find(|&&reason| !is_about_height(reason)) {
        Some(Reason::Unreadable) => Reason::Unreadable.explanation().to_owned(),
        Some(reason) => format!("{}. {}", reason.explanation(), reason.remedy()),
        None if measurement.complete => "it has no figure".to_owned(),
        None => "the scan is incomplete. Scan the disc again".to_owned(),
    }
}
