//! A small SVG writer: every chart is a [`Chart`] of two [`Axis`], or a [`Drawing`] of its own.

mod axis;
mod chart;
pub mod ink;
mod legend;

use std::fmt::Display;

pub use axis::{Axis, multiples, range, round_step};
pub use chart::{Chart, Size};
pub use ink::{Marker, Pen};
pub use legend::{Legend, Swatch};

use crate::markup::{Markup, Tag, tag};
use crate::words::shortened;

const FONTS: &str = "Inter,'Segoe UI',Helvetica,Arial,sans-serif";

/// A finished picture.
pub struct Drawing {
    pub title: String,
    pub width: f64,
    pub height: f64,
    pub body: Markup,
}

impl Drawing {
    /// For a page that defines the [`ink::patterns`].
    pub fn inline(&self) -> Markup {
        self.root(self.height)
            .with("role", "img")
            .with("aria-label", &self.title)
            .around([self.heading(), self.body.clone()])
    }

    /// As a file, which says at its foot what it is a picture of.
    pub fn standalone(&self, subject: &str) -> Markup {
        let size = [("width", self.width), ("height", self.height + 20.0)];
        self.root(self.height + 20.0).at(size).with("xmlns", "http://www.w3.org/2000/svg").around([
            tag("title").text(format_args!("{}: {subject}", self.title)),
            ink::patterns(),
            tag("rect").at(size).with("fill", "#fff").empty(),
            self.heading(),
            self.body.clone(),
            text([2.0, self.height + 13.0], Anchor::Start).text(fitted(subject, self.width)),
        ])
    }

    fn root(&self, height: f64) -> Tag {
        let root = tag("svg").with("viewBox", format_args!("0 0 {} {height}", self.width));
        let root = root.with("font-family", FONTS).with("font-size", 11);
        root.with("fill", ink::GREY).with("stroke-linejoin", "round")
    }

    fn heading(&self) -> Markup {
        let heading = text([2.0, 14.0], Anchor::Start).with("font-size", 13);
        let heading = heading.with("font-weight", 600).with("fill", ink::BLACK);
        heading.text(fitted(&self.title, self.width * 0.85))
    }
}

/// Which part of a text lies at its position.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

pub fn text([x, y]: [f64; 2], anchor: Anchor) -> Tag {
    let text = tag("text").at([("x", x), ("y", y)]);
    match anchor {
        Anchor::Start => text,
        Anchor::Middle => text.with("text-anchor", "middle"),
        Anchor::End => text.with("text-anchor", "end"),
    }
}

/// A text that stays legible on top of lines.
pub fn label(at: [f64; 2], anchor: Anchor, colour: &str, words: impl Display) -> Markup {
    let halo = text(at, anchor).with("stroke", "#fff").with("stroke-width", 3);
    halo.with("paint-order", "stroke").with("fill", colour).text(words)
}

/// No font is at hand to measure text, so this is about what it needs at the usual size.
fn width_of(text: &str) -> f64 {
    let width = |c| match c {
        ' ' | '.' | ',' | ':' | '(' | ')' | '-' | 'f' | 'i' | 'j' | 'l' | 'r' | 't' | 'I' => 3.7,
        'm' | 'w' | '%' | 'M' | 'W' => 9.6,
        'A'..='Z' => 7.8,
        // The scripts of East Asia, from their radicals on.
        '\u{2E80}'.. => 11.5,
        _ => 6.4,
    };
    text.chars().map(width).sum()
}

fn fitted(text: &str, width: f64) -> String {
    let share = (width / width_of(text)).min(1.0);
    shortened(text, ((text.chars().count() as f64 * share) as usize).max(1))
}
