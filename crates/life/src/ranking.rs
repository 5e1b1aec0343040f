//! A group on lognormal paper: ranks, stray times, censoring and substitutes.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::fate::{Fate, LAST};
use crate::fit::likelihood::Value;
use crate::fit::{Line, extremes, normal};
use crate::records::{Group, Lognormal, LognormalLine, RankedTime, Status};
use crate::study::Cell;
use crate::{Condition, Standard, Substitution};

/// The failures that ISO 18927 6.3 wants in each cell.
pub const ISO_FAILURES: usize = 10;

/// How often a sound group may lose a time as a stray.
const STRAY_CHANCE: f64 = 0.001;

impl Standard {
    /// The median rank of the `order`-th of `count` times, counted from 1.
    pub(crate) fn median_rank(self, order: usize, count: usize) -> f64 {
        let (order, count) = (order as f64, count as f64);
        match self {
            Self::Ecma396 => (order - 0.3) / (count + 0.4),
            Self::Ecma379 | Self::Iso18927 => (order - 0.5) / count,
        }
    }

    /// The best line ln t = μ + σ z through `(z, hours)`.
    ///
    /// ISO 18927 minimises the errors in z, not in ln t: only that gives its Table B.3.
    pub(crate) fn best_line(
        self,
        points: impl Iterator<Item = (f64, f64)> + Clone,
    ) -> Option<Line> {
        match self {
            Self::Ecma396 | Self::Ecma379 => Line::through(points.map(|(z, t)| (z, t.ln()))),
            Self::Iso18927 => Line::through(points.map(|(z, t)| (t.ln(), z))).map(|line| Line {
                intercept: line.meets(0.0),
                slope: 1.0 / line.slope,
                ..line
            }),
        }
    }
}

/// A specimen's place on the ordinate.
#[derive(Clone, Copy, Debug)]
pub struct Rank {
    /// Its index among the fates.
    pub fate: usize,
    pub median_rank: f64,
    pub z: f64,
}

/// The distance of a time from the median of the others, in their σ.
#[derive(Clone, Copy, Debug)]
pub struct Stray {
    pub distance: f64,
    pub threshold: f64,
}

/// A stress group whose specimens are judged and ranked.
#[derive(Clone, Debug)]
pub struct Sample<'a> {
    standard: Standard,
    pub cell: &'a Cell,
    pub fates: Vec<Fate>,
    /// Ascending.
    pub ranks: Vec<Rank>,
    /// The furthest time before any was set aside, if they were looked at.
    pub furthest: Option<Stray>,
}

impl<'a> Sample<'a> {
    pub fn new(cell: &'a Cell, fates: Vec<Fate>, standard: Standard) -> Self {
        let mut placed: Vec<_> =
            fates.iter().enumerate().filter_map(|(index, f)| Some((index, f.place?))).collect();
        placed.sort_by(|a, b| a.1.total_cmp(&b.1));
        let ranks = placed.iter().zip(1..).map(|(&(fate, _), order)| {
            let median_rank = standard.median_rank(order, placed.len());
            Rank { fate, median_rank, z: normal::quantile(median_rank) }
        });
        Self { standard, cell, ranks: ranks.collect(), fates, furthest: None }
    }

    pub fn name(&self) -> &'a str {
        &self.cell.name
    }

    pub fn stress(&self) -> Condition {
        self.cell.stress
    }

    /// The times to failure that are used, ascending.
    pub fn failures(&self) -> impl DoubleEndedIterator<Item = (Rank, f64)> + Clone {
        self.ranks.iter().filter_map(|&rank| Some((rank, self.fates[rank.fate].hours()?)))
    }

    /// The logarithms of the times and their substitutes.
    pub fn ln_times(&self) -> Vec<f64> {
        self.points().map(|point| point.hours.ln()).collect()
    }

    /// The line on lognormal paper.
    pub fn line(&self) -> Option<Line> {
        self.standard.best_line(self.failures().map(|(rank, hours)| (rank.z, hours)))
    }

    /// The log median, if the middle ranks have times.
    pub fn ln_median(&self) -> Option<f64> {
        let at = |index: usize| Some(self.fates[self.ranks.get(index)?.fate].hours()?.ln());
        Some(at(self.ranks.len() / 2)?.midpoint(at((self.ranks.len() - 1) / 2)?))
    }

    /// ISO 18927 6.3: what outlasts the test is censored, except to make up ten failures.
    pub fn censor_after(&mut self, test_h: f64) {
        let tenth_h = self.failures().nth(ISO_FAILURES - 1).map_or(LAST, |(_, hours)| hours);
        let end_h = test_h.max(tenth_h);
        for fate in self.fates.iter_mut().filter(|fate| fate.hours() > Some(end_h)) {
            fate.censor(end_h, "it outlasts the test and the tenth failure of its cell".to_owned());
        }
    }

    /// ECMA-396 A.2.2: a time away from the line is missing. This is Grubbs's test, with the line
    /// through the other times for their mean and σ. At most a fifth of the group can go.
    pub fn set_aside_strays(&mut self) {
        for _ in 0..self.ranks.len() / 5 {
            let Some((fate, stray)) = self.furthest_time() else { return };
            self.furthest.get_or_insert(stray);
            let Stray { distance, threshold } = stray;
            if distance <= threshold {
                return;
            }
            self.fates[fate].set_aside(format!(
                "its time is away from its group's line ({distance:.1} σ; at most {threshold:.1})"
            ));
        }
    }

    fn furthest_time(&self) -> Option<(usize, Stray)> {
        let count = Some(self.failures().count() as f64).filter(|&count| count >= 5.0)?;
        let t = StudentsT::new(0.0, 1.0, count - 2.0).ok()?;
        let threshold =
            t.inverse_cdf(1.0 - STRAY_CHANCE / (2.0 * count)) * (count / (count - 1.0)).sqrt();
        let ends = [self.failures().next()?, self.failures().next_back()?];
        let strays = ends.into_iter().filter_map(|(end, hours)| {
            let others = self.failures().filter(|(rank, _)| rank.fate != end.fate);
            let line = self.standard.best_line(others.map(|(rank, hours)| (rank.z, hours)))?;
            let distance = (line.slope > 0.0).then(|| line.meets(hours.ln()).abs())?;
            Some((end.fate, Stray { distance, threshold }))
        });
        strays.max_by(|a, b| a.1.distance.total_cmp(&b.1.distance))
    }

    /// Says of each missing time what its rank says: that it lies beyond the times that are used.
    /// How far beyond must not count, since the standard puts it down to another mechanism.
    pub fn bound_missing(&mut self) {
        let Some([least, greatest]) = extremes(self.failures().map(|(_, hours)| hours)) else {
            return;
        };
        for fate in self.fates.iter_mut().filter(|fate| fate.specimen.status == Status::Missing) {
            if fate.place <= Some(least) {
                let known = fate.specimen.failed_by_h.unwrap_or(least);
                fate.specimen.failed_by_h = Some(known.max(least));
            } else if fate.rank_only && fate.place >= Some(greatest) {
                fate.specimen.survived_h = Some(greatest);
            }
        }
    }

    /// ECMA-396 A.2.4: reads each missing time off the line at its rank.
    pub fn substitute(&mut self, rule: Substitution) {
        let on_rank = Line::through(self.failures().map(|(r, hours)| (hours.ln(), r.median_rank)));
        let lognormal = self.line();
        for rank in &self.ranks {
            let ln_hours = match rule {
                Substitution::Lognormal => lognormal.map(|line| line.at(rank.z)),
                Substitution::Rank => on_rank.map(|line| line.meets(rank.median_rank)),
            };
            let fate = &mut self.fates[rank.fate];
            fate.specimen.substitute_h = ln_hours.filter(|_| fate.hours().is_none()).map(f64::exp);
        }
    }

    /// What is known of each log time, without any substitute.
    pub fn values(&self) -> Vec<Value> {
        let value = |fate: &Fate| {
            let exact = fate.hours().map(|hours| Value::Exact(hours.ln()));
            let above = fate.specimen.survived_h.map(|hours| Value::Above(hours.ln()));
            exact.or(above).or(fate.specimen.failed_by_h.map(|hours| Value::Below(hours.ln())))
        };
        self.fates.iter().filter_map(value).collect()
    }

    pub fn points(&self) -> impl Iterator<Item = RankedTime> {
        self.ranks.iter().filter_map(|rank| {
            let fate = &self.fates[rank.fate];
            Some(RankedTime {
                hours: fate.hours().or(fate.specimen.substitute_h)?,
                specimen: fate.specimen.specimen.clone(),
                group: self.cell.name.clone(),
                median_rank: rank.median_rank,
                z: rank.z,
                substituted: fate.hours().is_none(),
            })
        })
    }

    /// The specimens that took part.
    pub fn tested(&self) -> usize {
        self.fates.iter().filter(|fate| fate.specimen.status != Status::Excluded).count()
    }

    pub fn record(&self) -> Group {
        let points: Vec<_> = self.points().collect();
        Group {
            group: self.cell.name.clone(),
            stress: self.stress(),
            specimens: self.tested(),
            failures: self.failures().count(),
            substituted: points.iter().filter(|point| point.substituted).count(),
            test_h: self.cell.test_h(),
            lognormal: Lognormal::new(points, self.line()),
        }
    }
}

impl Lognormal {
    pub(crate) fn new(points: Vec<RankedTime>, line: Option<Line>) -> Self {
        let ends = extremes(points.iter().map(|point| point.z));
        let line = line.zip(ends).map(|(line, z)| LognormalLine {
            mu: line.intercept,
            sigma: line.slope,
            r_squared: line.r_squared,
            z,
            hours: z.map(|z| line.at(z).exp()),
        });
        Self { points, line }
    }
}
