//! The report of a lifetime, with items (a) to (i) of ECMA-396 9.4.

mod plots;
mod tables;

use std::collections::BTreeMap;

use discgauge_life::records::{
    Check, Conclusion, Departure, Group, Life, Overview, Plots, Record, Specimen, TruncatedTest,
    Warning, WarningKind,
};
use discgauge_records::Source;

use crate::html::{self, Gallery, Section, Tone};
use crate::markup::{Markup, tag};
use crate::svg::Drawing;
use crate::words::{capital, counted};

/// Beyond this many specimens, only the groups have charts.
const MOST_CHARTED: usize = 200;

/// One analysis.
#[derive(Clone, Debug)]
pub struct Lifetime {
    overview: Overview,
    specimens: Vec<Specimen>,
    groups: Vec<Group>,
    checks: Vec<Check>,
    departures: Vec<Departure>,
    warnings: Vec<Warning>,
    estimates: Vec<Life>,
    plots: Vec<Plots>,
    truncated: Option<TruncatedTest>,
    conclusion: Conclusion,
}

impl Lifetime {
    /// The analysis that `records` are the lines of; `None` unless they are one whole analysis.
    pub fn new(mut records: Vec<Record>) -> Option<Self> {
        let Record::Conclusion(conclusion) = records.pop()? else { return None };
        let mut records = records.into_iter();
        let Record::Study(overview) = records.next()? else { return None };
        let mut all = Self {
            overview,
            specimens: Vec::new(),
            groups: Vec::new(),
            checks: Vec::new(),
            departures: Vec::new(),
            warnings: Vec::new(),
            estimates: Vec::new(),
            plots: Vec::new(),
            truncated: None,
            conclusion,
        };
        for record in records {
            match record {
                Record::Study(_) | Record::Conclusion(_) => return None,
                Record::Specimen(specimen) => all.specimens.push(specimen),
                Record::Group(group) => all.groups.push(group),
                Record::Check(check) => all.checks.push(check),
                Record::Departure(departure) => all.departures.push(departure),
                Record::Warning(warning) => all.warnings.push(warning),
                Record::Life(estimate) => all.estimates.push(estimate),
                Record::Plots(plots) => all.plots.push(plots),
                Record::Truncated(test) => all.truncated = Some(test),
                _ => {}
            }
        }
        Some(all)
    }

    pub(crate) fn section(&self, gallery: &mut Gallery) -> Section {
        let title = format!("Lifetime by {}", self.overview.standard);
        let emulated = self.overview.sources.contains(&Source::Emulator);
        gallery.turn_to(&title, emulated);
        let mut parts = vec![self.finding()];
        if emulated {
            let rest = "Readings of this study come from the built-in emulator, not from discs.";
            parts.push(html::notice("Emulated.", rest));
        }
        parts.extend([
            tables::items(&self.overview),
            tables::groups(&self.groups),
            tables::estimates(&self.estimates),
        ]);
        parts.extend(self.truncated.as_ref().map(tables::truncated));
        parts.extend(self.charts(gallery));
        let departures = self.departures.iter().map(|d| format!("{} ({})", d.message, d.clause));
        parts.extend([
            tables::checks(&self.checks),
            html::list("Departures from the standard", departures),
            html::list("Warnings", self.warnings()),
        ]);
        parts.extend(self.specimens(gallery));
        Section::new("life", title, parts)
    }

    /// All but the one that has a notice of its own.
    fn warnings(&self) -> impl Iterator<Item = &String> {
        let others = self.warnings.iter().filter(|warning| warning.code != WarningKind::Emulated);
        others.map(|warning| &warning.message)
    }

    fn finding(&self) -> Markup {
        let Conclusion { reliable, statement, reasons, .. } = &self.conclusion;
        let mut lines: Vec<String> = reasons.iter().map(|reason| capital(reason)).collect();
        let caveats = [(self.departures.len(), "departure"), (self.warnings().count(), "warning")];
        let caveats = caveats.iter().filter(|(count, _)| *count > 0);
        let caveats: Vec<_> = caveats.map(|&(count, noun)| counted(count, noun)).collect();
        if !caveats.is_empty() {
            lines.push(format!("Read it with the {} listed below.", caveats.join(" and ")));
        }
        match reliable {
            true => Tone::Good.finding("estimate", statement, &lines),
            false => Tone::Open.finding("no estimate", statement, &lines),
        }
    }

    /// The plots of the method that is stated, and those that only another method has.
    fn charts(&self, gallery: &mut Gallery) -> Vec<Markup> {
        let mut methods: Vec<(&Plots, &Life)> = self
            .plots
            .iter()
            .filter_map(|p| Some((p, self.estimates.iter().find(|life| life.method == p.method)?)))
            .collect();
        methods.sort_by_key(|(plots, _)| Some(plots.method) != self.conclusion.method);
        let first = |draw: &dyn Fn(&Plots, &Life) -> Option<Drawing>| {
            methods.iter().find_map(|&(plots, life)| Some((draw(plots, life)?, life)))
        };
        let mut parts = Vec::new();
        for (kind, drawn) in [
            ("bootstrap", first(&plots::histogram)),
            ("survival", first(&plots::survival)),
            ("acceleration", first(&|plots, _| plots::acceleration(&plots.acceleration))),
            ("composite", first(&|p, _| plots::composite(p.composite.as_ref()?, &self.groups))),
        ] {
            let Some((mut drawing, life)) = drawn else { continue };
            if !life.reliable {
                drawing.title.insert_str(0, "Not reliable: ");
            }
            let mut caption = format!("By {}, for storage at {}.", life.method, life.storage);
            if let Some(stated) = self.conclusion.method.filter(|&stated| stated != life.method) {
                caption += &format!(" The stated lifetime is by another method: {stated}.");
            }
            parts.push(gallery.figure(kind, drawing, &caption));
        }
        let caption =
            "Times that are lognormal lie on a line, and groups that age alike are parallel.";
        let lognormal = plots::lognormal(&self.groups);
        parts.extend(lognormal.map(|drawing| gallery.figure("lognormal", drawing, caption)));
        parts
    }

    /// Group by group, the trend and the fate of each specimen.
    fn specimens(&self, gallery: &mut Gallery) -> Vec<Markup> {
        let mut members = BTreeMap::<&str, Vec<&Specimen>>::new();
        for specimen in &self.specimens {
            members.entry(&specimen.group).or_default().push(specimen);
        }
        let charted = self.specimens.len() <= MOST_CHARTED;
        let mut parts = Vec::new();
        let remark = match charted {
            true => "The readings, their trend and the limit (dashed), under the time to failure."
                .into(),
            false => format!("There are more than {MOST_CHARTED} specimens, so no trend is drawn."),
        };
        for (name, members) in members {
            let group = self.groups.iter().find(|group| group.group == name);
            let stress = group.map(|group| format!(", {}", group.stress)).unwrap_or_default();
            parts.push(tag("h3").text(format_args!("Specimens of group {name}{stress}")));
            if members.iter().any(|specimen| !specimen.trends.is_empty()) {
                parts.push(html::remark(&remark));
            }
            if charted {
                let trends = plots::trends(&members, &self.overview).into_iter();
                parts.push(html::tiles(trends.map(|trend| gallery.figure("trend", trend, ""))));
            }
            parts.push(tables::specimens(&members));
        }
        parts
    }
}
