//! HTML and SVG, built so that text can only ever be text.
//!
//! What comes out is well-formed XML too, so a page can be checked without a browser.

use std::fmt::{self, Display, Write};

use discgauge_records::printable;

/// Whole elements and escaped text.
#[derive(Clone, Debug, Default)]
pub struct Markup(String);

impl Markup {
    /// Markup from this crate's own source.
    pub fn literal(source: &'static str) -> Self {
        Self(source.to_owned())
    }

    pub fn text(text: impl Display) -> Self {
        let mut escaped = String::new();
        for c in printable(&text.to_string()).chars() {
            match c {
                '&' => escaped.push_str("&amp;"),
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '"' => escaped.push_str("&quot;"),
                // XML has no way to write these two.
                '\u{FFFE}' | '\u{FFFF}' => escaped.extend(c.escape_default()),
                _ => escaped.push(c),
            }
        }
        Self(escaped)
    }

    /// Whether it is nothing, or the dash that stands for no value.
    pub fn is_blank(&self) -> bool {
        self.0.is_empty() || self.0 == "–"
    }

    pub fn push(&mut self, more: Self) {
        self.0.push_str(&more.0);
    }
}

impl Extend<Self> for Markup {
    fn extend<I: IntoIterator<Item = Self>>(&mut self, parts: I) {
        parts.into_iter().for_each(|part| self.push(part));
    }
}

impl FromIterator<Self> for Markup {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

impl Display for Markup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// An element that still takes attributes.
pub struct Tag {
    name: &'static str,
    attributes: String,
}

pub fn tag(name: &'static str) -> Tag {
    Tag { name, attributes: String::new() }
}

impl Tag {
    pub fn with(mut self, name: &'static str, value: impl Display) -> Self {
        // Writing to a string cannot fail.
        let _ = write!(self.attributes, " {name}=\"{}\"", Markup::text(value));
        self
    }

    pub fn class(self, class: impl Display) -> Self {
        self.with("class", class)
    }

    /// Adds attributes that are lengths.
    pub fn at<const N: usize>(self, lengths: [(&'static str, f64); N]) -> Self {
        lengths.into_iter().fold(self, |tag, (name, length)| tag.with(name, tenths(length)))
    }

    pub fn text(self, text: impl Display) -> Markup {
        self.around([Markup::text(text)])
    }

    pub fn around(self, children: impl IntoIterator<Item = Markup>) -> Markup {
        let Self { name, attributes } = self;
        Markup(format!("<{name}{attributes}>{}</{name}>", Markup::from_iter(children)))
    }

    /// An SVG element, or a void one of HTML.
    pub fn empty(self) -> Markup {
        Markup(format!("<{}{}/>", self.name, self.attributes))
    }
}

/// A length to a tenth of a pixel, and never "-0".
pub fn tenths(length: f64) -> f64 {
    (length * 10.0).round() / 10.0 + 0.0
}
