//! The steps of an analysis, in the standards' order.

use discgauge_disc::{Location, Speed};
use discgauge_records::quoted;

use crate::checks::Checks;
use crate::estimates::estimate;
use crate::methods::Problem;
use crate::plans::Plan;
use crate::ranking::Sample;
use crate::records::{
    Check, Conclusion, Departure, Draws, Group, Life, Overview, Plots, Record, Specimen, TimeData,
    TruncatedTest, Warning, WarningKind,
};
use crate::study::{Cell, distinct};
use crate::{Condition, Error, Model, Standard, Study, Substitution, departures, fate, truncated};

/// How to analyse a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The standard.
    pub standard: Standard,
    /// The acceleration model.
    pub model: Model,
    /// The storage condition; by default the model's own.
    pub storage: Option<Condition>,
    /// The specimens whose times are to be treated as missing, as `NAME` or `GROUP/NAME`.
    pub missing: Vec<String>,
    /// Where the substitutes for missing times come from.
    pub substitution: Substitution,
    /// The size and the seed of ECMA-379's bootstrap.
    pub bootstrap: Draws,
    /// A lifetime to confirm by the truncated test of ECMA-379, in place of an estimate.
    pub target_h: Option<f64>,
    /// The testing location, for input that does not say.
    pub location: Option<Location>,
    /// The recording speed, for input that does not say.
    pub recording_speed: Option<Speed>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            standard: Standard::default(),
            model: Model::default(),
            storage: None,
            missing: Vec::new(),
            substitution: Substitution::default(),
            bootstrap: Draws::DEFAULT,
            target_h: None,
            location: None,
            recording_speed: None,
        }
    }
}

impl Draws {
    /// A hundred times the standard's draws, at which the 5 % point scatters by 0.3 %, not 3 %.
    pub const DEFAULT: Self = Self { draws: 100_000, seed: 1 };
    /// The fewest that have a 5 % point, and the most that fit in memory with ease.
    const SIZES: std::ops::RangeInclusive<u32> = 20..=50_000_000;
}

/// All that is known of a study's lifetime.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// What was tested, and how.
    pub study: Overview,
    /// The specimens, group by group.
    pub specimens: Vec<Specimen>,
    /// The groups.
    pub groups: Vec<Group>,
    /// The checks.
    pub checks: Vec<Check>,
    /// The departures from the standard's plan.
    pub departures: Vec<Departure>,
    /// The warnings.
    pub warnings: Vec<Warning>,
    /// The estimates, with the standard's own first.
    pub lives: Vec<Life>,
    /// The plots of each estimate.
    pub plots: Vec<Plots>,
    /// The truncated test, if one was asked for and could be made.
    pub truncated: Option<TruncatedTest>,
    /// The statement, or why there is none.
    pub conclusion: Conclusion,
}

impl Analysis {
    /// The lines of its NDJSON.
    pub fn into_records(self) -> impl Iterator<Item = Record> {
        [Record::Study(self.study)]
            .into_iter()
            .chain(self.specimens.into_iter().map(Record::Specimen))
            .chain(self.groups.into_iter().map(Record::Group))
            .chain(self.checks.into_iter().map(Record::Check))
            .chain(self.departures.into_iter().map(Record::Departure))
            .chain(self.warnings.into_iter().map(Record::Warning))
            .chain(self.lives.into_iter().map(Record::Life))
            .chain(self.plots.into_iter().map(Record::Plots))
            .chain(self.truncated.map(Record::Truncated))
            .chain([Record::Conclusion(self.conclusion)])
    }
}

impl Study {
    /// Analyses the study. Only options that make no sense are an error: data that gives no
    /// lifetime gives a [`Conclusion`] that says why.
    pub fn analyse(&self, options: &Options) -> Result<Analysis, Error> {
        self.check(options)?;
        let Options { standard, model, .. } = *options;
        let storage = options.storage.unwrap_or(model.storage()).checked().map_err(Error::new)?;
        let plan = departures::nearest_plan(self, standard, model);
        let mut warnings = self.warnings.clone();
        let mut samples: Vec<_> =
            self.cells.iter().map(|cell| self.sample(cell, plan, options, &mut warnings)).collect();
        let mut checks = Checks::new(standard);
        samples.iter().for_each(|sample| checks.trends(sample));

        let (mut estimates, mut truncated) = (Vec::new(), None);
        let conclusion = if let Some(target_h) = options.target_h {
            let test = truncated::test(&samples, storage, target_h);
            truncated = test.as_ref().ok().cloned();
            Conclusion::of_truncated(test, storage)
        } else {
            samples.iter().for_each(|sample| checks.group(sample));
            checks.parallelism(&samples);
            if standard != Standard::Iso18927 && checks.failed().next().is_none() {
                samples.iter_mut().for_each(|sample| sample.substitute(options.substitution));
            }
            let problem = Problem { standard, model, storage, samples: &samples };
            let reasons;
            (estimates, reasons) =
                estimate(&problem, options.bootstrap, &mut checks, &mut warnings);
            Conclusion::of_estimate(estimates.first().map(|estimate| &estimate.life), reasons)
        };

        let groups: Vec<_> = samples.iter().map(Sample::record).collect();
        let study = self.overview(options, storage, plan, &groups);
        let departures = departures::find(self, &study, plan, &samples);
        let specimens = samples.into_iter().flat_map(|s| s.fates).map(|f| f.specimen).collect();
        let (lives, plots) = estimates.into_iter().map(|e| (e.life, e.plots)).unzip();
        let checks = checks.all;
        Ok(Analysis {
            study,
            specimens,
            groups,
            checks,
            departures,
            warnings,
            lives,
            plots,
            truncated,
            conclusion,
        })
    }

    fn check(&self, options: &Options) -> Result<(), Error> {
        if !Draws::SIZES.contains(&options.bootstrap.draws) {
            let (least, most) = Draws::SIZES.into_inner();
            return Err(Error::new(format_args!("a bootstrap has {least} to {most} draws")));
        }
        if options.target_h.is_some()
            && (options.standard, options.model) != (Standard::Ecma379, Model::Eyring)
        {
            return Err(Error::new(
                "the truncated test is ECMA-379's, with the Eyring model. Give --standard ecma379",
            ));
        }
        for name in &options.missing {
            let discs = self.cells.iter().flat_map(|c| c.discs.iter().map(move |d| (c, d)));
            let why = match discs.filter(|(cell, disc)| is_called(name, cell, &disc.name)).count() {
                0 => "no specimen has this name. Check its spelling",
                1 => continue,
                _ => "several groups have a specimen of this name. Write GROUP/NAME",
            };
            return Err(Error::new(format_args!("--missing {}: {why}", quoted(name))));
        }
        Ok(())
    }

    /// Judges and ranks the specimens of one group.
    fn sample<'a>(
        &self,
        cell: &'a Cell,
        plan: Option<&Plan>,
        options: &Options,
        warnings: &mut Vec<Warning>,
    ) -> Sample<'a> {
        let planned_h = plan.and_then(|plan| plan.group_at(cell.stress)).map(|group| group.total_h);
        let limit = self.criterion.map_or(f64::MAX, |(_, limit)| limit);
        let mut fates = fate::judge(cell, limit, planned_h, warnings);
        for fate in fates.iter_mut().filter(|fate| fate.hours().is_some()) {
            if options.missing.iter().any(|name| is_called(name, cell, &fate.specimen.specimen)) {
                fate.set_aside("it was named as missing".to_owned());
            }
        }
        let mut sample = Sample::new(cell, fates, options.standard);
        if options.standard == Standard::Ecma396 {
            sample.set_aside_strays();
        }
        // What a table gives as censored at the end of its test is no surprise to its author.
        let specimens = sample.fates.iter().filter(|fate| !fate.is_plainly_censored());
        for Specimen { specimen, status, why, .. } in specimens.map(|fate| &fate.specimen) {
            let message = why
                .as_ref()
                .map(|why| format!("{specimen} of group {} is {status}, because {why}", cell.name));
            warnings.extend(message.map(|message| Warning::new(WarningKind::MissingTime, message)));
        }
        // A table that says itself what is censored is taken at its word.
        if options.standard == Standard::Iso18927
            && !sample.fates.iter().any(fate::Fate::is_plainly_censored)
            && let Some(test_h) = cell.test_h().or(planned_h)
        {
            sample.censor_after(test_h);
        }
        sample.bound_missing();
        sample
    }

    fn overview(
        &self,
        options: &Options,
        storage: Condition,
        plan: Option<&Plan>,
        groups: &[Group],
    ) -> Overview {
        let (known, standard) = (&self.circumstances, options.standard);
        let data = if groups.iter().any(|group| group.substituted > 0) {
            TimeData::Substituted
        } else if groups.iter().any(|group| group.failures < group.specimens) {
            TimeData::Censored
        } else {
            TimeData::Complete
        };
        let also = if standard == Standard::Ecma396 { " (ISO/IEC 16963)" } else { "" };
        Overview {
            tool_version: env!("CARGO_PKG_VERSION").to_owned(),
            standard,
            title: format!("{standard}{also}: {}", standard.title()),
            model: options.model,
            storage,
            locations: distinct(known.locations.iter().copied().chain(options.location)),
            plan: plan.map(Plan::to_string),
            recording_speeds: distinct(
                known.recording_speeds.iter().copied().chain(options.recording_speed),
            ),
            data,
            substitution: (data == TimeData::Substituted).then_some(options.substitution),
            metric: self.criterion.map(|(metric, _)| metric),
            limit: self.criterion.map(|(_, limit)| limit),
            drives: known.drives.clone(),
            sources: known.sources.clone(),
        }
    }
}

fn is_called(name: &str, cell: &Cell, specimen: &str) -> bool {
    name == specimen
        || name.strip_prefix(&cell.name).and_then(|n| n.strip_prefix('/')) == Some(specimen)
}
