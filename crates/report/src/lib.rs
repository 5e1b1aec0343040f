//! One self-contained HTML page, and its charts as SVG, from discgauge's results.
//!
//! A [`Report`] draws what it is given and computes no figure of its own. The page has no
//! script and loads nothing, and text from users and drives stays text in it.

mod comparison;
mod control;
mod html;
mod life;
mod markup;
mod scan;
mod study;
mod svg;
mod words;

use discgauge_records::{Comparison, ControlChart, Summary};
pub use life::Lifetime;
pub use scan::{Scan, Track};

use crate::html::Gallery;
use crate::markup::Markup;
use crate::scan::Reading;

/// Up to this many scans are each shown in full; more, by specimen only.
const MOST_IN_FULL: usize = 12;

/// A finished report.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    /// The HTML file.
    pub html: String,
    /// Its charts, in order.
    pub charts: Vec<Svg>,
}

/// A chart as a file of its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Svg {
    /// A name that no other chart of the page has, and that is harmless on any file system.
    pub file_name: String,
    /// The SVG document.
    pub text: String,
}

/// The results that are to be shown together.
#[derive(Debug, Default)]
pub struct Report {
    lifetimes: Vec<Lifetime>,
    control_charts: Vec<ControlChart>,
    comparisons: Vec<Comparison>,
    readings: Vec<Reading>,
    omissions: Vec<String>,
}

impl Report {
    /// Adds a scan that was read from `file`.
    pub fn add_scan(&mut self, file: &str, mut scan: Scan) {
        if self.readings.len() >= MOST_IN_FULL {
            scan.slim();
        }
        self.readings.push(Reading::Scan(file.to_owned(), Box::new(scan)));
    }

    /// Adds a scan of which `file` holds only the summary.
    pub fn add_summary(&mut self, file: &str, summary: Summary) {
        self.readings.push(Reading::Summary(file.to_owned(), Box::new(summary)));
    }

    /// Adds a comparison of two sources.
    pub fn add_comparison(&mut self, comparison: Comparison) {
        self.comparisons.push(comparison);
    }

    /// Adds the control chart of a drive.
    pub fn add_control_chart(&mut self, chart: ControlChart) {
        self.control_charts.push(chart);
    }

    /// Adds a lifetime analysis.
    pub fn add_lifetime(&mut self, lifetime: Lifetime) {
        self.lifetimes.push(lifetime);
    }

    /// Has the page say that a file was left out, and why.
    pub fn add_omission(&mut self, why: String) {
        self.omissions.push(why);
    }

    /// Whether there is no result to show.
    pub fn is_empty(&self) -> bool {
        self.readings.is_empty()
            && self.comparisons.is_empty()
            && self.control_charts.is_empty()
            && self.lifetimes.is_empty()
    }

    /// Draws the report. The same results always give the same bytes.
    pub fn render(&self) -> Page {
        let (mut gallery, mut sections) = (Gallery::default(), Vec::new());
        sections.extend(self.lifetimes.iter().map(|one| one.section(&mut gallery)));
        sections.extend(self.control_charts.iter().map(|one| control::section(one, &mut gallery)));
        sections.extend(self.comparisons.iter().map(|one| comparison::section(one, &mut gallery)));
        let in_full = self.readings.len() <= MOST_IN_FULL;
        if self.readings.len() > 1 {
            sections.push(study::section(&self.readings, in_full, &mut gallery));
        }
        if in_full {
            sections.extend(study::in_order(&self.readings).map(|one| one.section(&mut gallery)));
        }

        let title = sections.first().map_or("Nothing".to_owned(), |first| first.title.clone());
        let mut body = Markup::default();
        if !self.omissions.is_empty() {
            body.push(html::notice("Some input was left out.", "The end of this report lists it."));
        }
        body.extend(sections.into_iter().map(|section| section.markup));
        body.push(html::list("Left out", &self.omissions));
        gallery.into_page(&title, body)
    }
}
