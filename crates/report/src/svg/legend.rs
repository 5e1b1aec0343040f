//! What the lines, markers and fills of a picture mean.

use super::{Anchor, Marker, Pen, fitted, ink, text, width_of};
use crate::markup::{Markup, tag, tenths};

const ROW: f64 = 17.0;
const SWATCH: f64 = 18.0;

/// A sample of something drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Swatch {
    Line(Pen),
    Point(Marker),
    Fill(&'static str),
}

impl Swatch {
    fn draw(self, [x, y]: [f64; 2]) -> Markup {
        match self {
            Self::Line(pen) => pen.draw(format_args!("M{} {y}h{SWATCH}", tenths(x))),
            Self::Point(marker) => marker.draw([[x + SWATCH - 5.0, y]]),
            Self::Fill(fill) => tag("rect")
                .at([("x", x), ("y", y - 5.0), ("width", SWATCH), ("height", 10.0)])
                .with("fill", fill)
                .with("stroke", ink::GREY)
                .with("stroke-width", 0.4)
                .empty(),
        }
    }
}

#[derive(Default)]
pub struct Legend(Vec<(Swatch, String)>);

impl Legend {
    /// Adds an entry, unless it is there already.
    pub fn add(&mut self, swatch: Swatch, meaning: &str) {
        let entry = (swatch, fitted(meaning, 300.0));
        if !self.0.contains(&entry) {
            self.0.push(entry);
        }
    }

    /// The width of all entries in one row.
    pub fn width(&self) -> f64 {
        self.0.iter().map(|(_, meaning)| SWATCH + 5.0 + width_of(meaning) + 10.0).sum()
    }

    /// Sets the entries in rows from `top`, between two margins. Also gives where they end.
    pub fn draw(self, top: f64, [left, right]: [f64; 2]) -> (Markup, f64) {
        let (mut markup, mut x, mut bottom) = (Markup::default(), f64::INFINITY, top);
        for (swatch, meaning) in self.0 {
            let width = SWATCH + 5.0 + width_of(&meaning);
            if x + width > right {
                (x, bottom) = (left, bottom + ROW);
            }
            markup.push(swatch.draw([x, bottom - 8.0]));
            markup.push(text([x + SWATCH + 5.0, bottom - 4.0], Anchor::Start).text(meaning));
            x += width + 10.0;
        }
        (markup, bottom)
    }
}
