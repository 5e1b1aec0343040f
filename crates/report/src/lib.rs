//! One self-contained HTML page, and its charts as SVG, from discgauge's results.
//!
//! A [`Report`] draws what it is given and computes no figure of its own. The page has no
//! script and loads nothing, and text from users and drives stays text in it.

mod html;
mod markup;
mod scan;
mod study;
mod svg;
mod words;

use discgauge_records::Summary;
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

    /// Has the page say that a file was left out, and why.
    pub fn add_omission(&mut self, why: String) {
        self.omissions.push(why);
    }

    /// Whether there is no result to show.
    pub fn is_empty(&self) -> bool {
        self.readings.is_empty()
    }

    /// Draws the report. The same results always give the same bytes.
    pub fn render(&self) -> Page {
        let (mut gallery, mut sections) = (Gallery::default(), Vec::<(String, Markup)>::new());
        let readings = &self.readings[..];
        let in_full = readings.len() <= MOST_IN_FULL;
        if readings.len() > 1 {
            sections
                .push((study::title(readings), study::section(readings, in_full, &mut gallery)));
        }
        if in_full {
            sections.extend(
                study::in_order(readings).map(|one| (one.name(), one.section(&mut gallery))),
            );
        }
        let title = sections.first().map_or("Nothing".to_owned(), |(title, _)| title.clone());
        let sections = sections.into_iter().map(|(_, section)| section);
        let warning = (!self.omissions.is_empty()).then(|| {
            html::notice("Not everything could be shown.", "The last lines say what was left out.")
        });
        let body =
            warning.into_iter().chain(sections).chain([html::list("Left out", &self.omissions)]);
        gallery.into_page(&title, body.collect())
    }
}
