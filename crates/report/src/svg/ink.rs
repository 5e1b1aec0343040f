//! Colours, lines and markers.
//!
//! The hues are those of Okabe and Ito, made for colour-blind readers. Whatever must be told apart
//! also differs in lightness, dash or shape, so that it survives a grey printer.

use crate::markup::{Markup, Tag, tag, tenths};

pub const BLACK: &str = "#1b2430";
pub const GREY: &str = "#5d6875";
pub const GRID: &str = "#e2e6eb";
pub const UNPLANNED: &str = "#eceef1";
pub const BLUE: &str = "#0b5c97";
pub const MID_BLUE: &str = "#6fb3de";
pub const PALE_BLUE: &str = "#c9e2f3";
pub const ORANGE: &str = "#d58a00";
pub const RED: &str = "#b83c00";

/// The fills of [`patterns`].
pub const HATCHED: &str = "url(#hatched)";
pub const DOTTED: &str = "url(#dotted)";
pub const CROSSED: &str = "url(#crossed)";

/// The definitions that a document needs once.
pub fn patterns() -> Markup {
    let pattern = |(id, ground, colour, strokes)| {
        let tile = [("width", 6.0), ("height", 6.0)];
        tag("pattern").with("id", id).at(tile).with("patternUnits", "userSpaceOnUse").around([
            tag("rect").at(tile).with("fill", ground).empty(),
            Pen::solid(colour, 1.1).draw(strokes),
        ])
    };
    let patterns = [
        ("hatched", "#fbe9c0", "#8a5f00", "M-1 1l2-2M0 6l6-6M5 7l2-2"),
        ("dotted", "#e4e0ee", "#5b4e82", "M1 1.5h1.2M4 4.5h1.2"),
        ("crossed", "#1b2430", "#f2b499", "M0 6l6-6M0 0l6 6"),
    ];
    tag("defs").around(patterns.map(pattern))
}

/// How a line is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub colour: &'static str,
    width: f64,
    dashes: Option<&'static str>,
}

impl Pen {
    pub const LIMIT: Self = Self::solid(RED, 1.4).dashed("7 4");
    pub const GUIDE: Self = Self::solid(GREY, 1.0).dashed("2 3");

    pub const fn solid(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dashes: None }
    }

    pub const fn dashed(self, dashes: &'static str) -> Self {
        Self { dashes: Some(dashes), ..self }
    }

    pub fn draw(self, path: impl std::fmt::Display) -> Markup {
        self.path(path).empty()
    }

    pub fn path(self, path: impl std::fmt::Display) -> Tag {
        let line = tag("path").with("d", path).with("fill", "none").with("stroke", self.colour);
        let line = line.with("stroke-width", self.width);
        self.dashes.into_iter().fold(line, |line, dashes| line.with("stroke-dasharray", dashes))
    }
}

/// How a point is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Marker {
    pub colour: &'static str,
    /// A path from the point.
    shape: &'static str,
    hollow: bool,
}

impl Marker {
    const CIRCLE: &str = "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0";
    const SQUARE: &str = "m-2.7-2.7h5.4v5.4h-5.4z";
    const UP: &str = "m0-3.7l3.4 6h-6.8z";
    const DOWN: &str = "m0 3.7l3.4-6h-6.8z";
    const DIAMOND: &str = "m0-3.8l3.8 3.8l-3.8 3.8l-3.8-3.8z";
    const CROSS: &str = "m-3.5-3.5l7 7m0-7l-7 7";

    pub const DOT: Self = Self::nth(0);
    pub const ALARM: Self = Self { colour: RED, shape: Self::DIAMOND, hollow: false };

    /// The marker of the `n`-th of several groups.
    pub const fn nth(n: usize) -> Self {
        let colours = [BLUE, ORANGE, "#00855f", "#b85c91", BLACK, "#3d9fd8", GREY];
        let shapes = [Self::CIRCLE, Self::SQUARE, Self::UP, Self::DIAMOND, Self::DOWN, Self::CROSS];
        Self { colour: colours[n % colours.len()], shape: shapes[n % shapes.len()], hollow: false }
    }

    pub const fn hollow(self) -> Self {
        Self { hollow: true, ..self }
    }

    pub fn draw(self, points: impl IntoIterator<Item = [f64; 2]>) -> Markup {
        let place = |[x, y]: [f64; 2]| format!("M{} {}{}", tenths(x), tenths(y), self.shape);
        let path: String = points.into_iter().map(place).collect();
        let fill = if self.hollow { "#fff" } else { self.colour };
        tag("path").with("d", path).with("fill", fill).with("stroke", self.colour).empty()
    }
}

/// The colour of the `n`-th of `count` things in order, from light to dark.
pub fn shade(n: usize, count: usize) -> &'static str {
    const RAMP: [&str; 8] =
        ["#e8b931", "#8fbf45", "#3fae7c", "#21918c", "#2c728e", "#3b528b", "#472d7b", "#2b0a3d"];
    if count < 2 { BLUE } else { RAMP[n * (RAMP.len() - 1) / (count - 1)] }
}
