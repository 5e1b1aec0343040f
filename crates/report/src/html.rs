//! The parts of a page.

use std::fmt::Display;

use crate::markup::{Markup, tag};
use crate::svg::{Drawing, ink};
use crate::{Page, Svg};

/// Even a browser that was somehow given a script or an address would refuse it.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/// How a finding should strike the reader. A sign and a word always go with the colour.
#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Good,
    Bad,
    Open,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Good => "good",
            Self::Bad => "bad",
            Self::Open => "open",
        }
    }

    /// `word` within a line or a table.
    pub fn badge(self, word: impl Display) -> Markup {
        tag("span").class(format_args!("badge {}", self.class())).text(word)
    }

    /// The finding that opens a section, with what there is to say about it.
    pub fn finding(self, word: impl Display, headline: impl Display, more: &[String]) -> Markup {
        let lines = more.iter().map(|line| tag("p").text(line));
        tag("div").class(format_args!("finding {}", self.class())).around([
            tag("strong").text(word),
            tag("div").around([tag("p").class("headline").text(headline)].into_iter().chain(lines)),
        ])
    }
}

/// Something that the reader must not miss.
pub fn notice(lead: &str, rest: impl Display) -> Markup {
    tag("p").class("notice").around([tag("b").text(lead), Markup::text(format_args!(" {rest}"))])
}

pub fn remark(text: impl Display) -> Markup {
    tag("p").class("remark").text(text)
}

/// Names with their values. One without a value is left out.
pub fn facts<'a>(facts: impl IntoIterator<Item = (&'a str, Option<String>)>) -> Markup {
    let pair = |(name, value)| Some([tag("dt").text(name), tag("dd").text(value?)]);
    tag("dl").around(facts.into_iter().filter_map(pair).flatten())
}

/// A list under a heading; nothing if it has no items.
pub fn list(heading: &str, items: impl IntoIterator<Item = impl Display>) -> Markup {
    let items: Vec<_> = items.into_iter().map(|item| tag("li").text(item)).collect();
    if items.is_empty() {
        return Markup::default();
    }
    Markup::from_iter([tag("h3").text(heading), tag("ul").around(items)])
}

/// A column in which no row has a value is left out.
pub fn table<const N: usize>(
    heading: [&str; N],
    rows: impl IntoIterator<Item = [Markup; N]>,
) -> Markup {
    let rows = Vec::from_iter(rows);
    let used: [bool; N] = std::array::from_fn(|n| rows.iter().any(|row| !row[n].is_blank()));
    let row = |name, cells: [Markup; N]| {
        let cells = cells.into_iter().zip(used).filter(|(_, used)| *used);
        tag("tr").around(cells.map(|(cell, _)| tag(name).around([cell])))
    };
    tag("table").around([
        tag("thead").around([row("th", heading.map(Markup::text))]),
        tag("tbody").around(rows.into_iter().map(|cells| row("td", cells))),
    ])
}

/// A table of text under a heading; nothing if it has no rows.
pub fn listing<const N: usize>(
    title: &str,
    heading: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Markup {
    let rows: Vec<_> = rows.into_iter().map(|row| row.map(Markup::text)).collect();
    if rows.is_empty() {
        return Markup::default();
    }
    Markup::from_iter([tag("h3").text(title), table(heading, rows)])
}

/// Two columns, which one page holds together.
pub fn pair(left: Markup, right: Markup) -> Markup {
    tag("div").class("pair").around([left, right].map(|side| tag("div").around([side])))
}

/// Charts, two to a row if they are small.
pub fn grid(figures: impl IntoIterator<Item = Markup>) -> Markup {
    tag("div").class("grid").around(figures)
}

/// The smallest charts, three to a row.
pub fn tiles(figures: impl IntoIterator<Item = Markup>) -> Markup {
    tag("div").class("grid tiles").around(figures)
}

/// A part of the report, which starts a printed page.
pub struct Section {
    pub title: String,
    pub markup: Markup,
}

impl Section {
    pub fn new(class: &str, title: String, parts: impl IntoIterator<Item = Markup>) -> Self {
        let parts = [tag("h2").text(&title)].into_iter().chain(parts);
        Self { markup: tag("section").class(class).around(parts), title }
    }
}

/// Puts drawings on the page, and keeps each as a file too.
#[derive(Default)]
pub struct Gallery {
    name: String,
    subject: String,
    files: Vec<Svg>,
}

impl Gallery {
    /// Says what the next drawings show, so that each tells it when it is seen alone.
    pub fn turn_to(&mut self, name: &str, emulated: bool) {
        let plain = |c: char| if c.is_alphanumeric() { c } else { '_' };
        self.name = name.chars().take(40).map(plain).collect();
        self.subject = if emulated { format!("Emulated data: {name}") } else { name.to_owned() };
    }

    pub fn figure(&mut self, kind: &'static str, drawing: Drawing, caption: &str) -> Markup {
        self.files.push(Svg {
            file_name: format!("{:03}-{}-{kind}.svg", self.files.len() + 1, self.name),
            text: format!("{}\n", drawing.standalone(&self.subject)),
        });
        let caption = (!caption.is_empty()).then(|| tag("figcaption").text(caption));
        let wide = if drawing.width > 400.0 { " wide" } else { "" };
        tag("figure")
            .class(format_args!("{kind}{wide}"))
            .around([drawing.inline()].into_iter().chain(caption))
    }

    /// The page that has these drawings in its `body`.
    pub fn into_page(self, title: &str, body: Markup) -> Page {
        let head = tag("head").around([
            tag("meta").with("charset", "utf-8").empty(),
            tag("meta")
                .with("http-equiv", "Content-Security-Policy")
                .with("content", POLICY)
                .empty(),
            tag("meta").with("name", "viewport").with("content", "width=device-width").empty(),
            tag("title").text(format_args!("{title} – discgauge report")),
            tag("style").around([Markup::literal(include_str!("report.css"))]),
        ]);
        let body = tag("body").around([
            tag("svg").class("patterns").with("aria-hidden", true).around([ink::patterns()]),
            tag("h1").text(concat!("discgauge ", env!("CARGO_PKG_VERSION"), " report")),
            body,
        ]);
        let html = tag("html").with("lang", "en").around([head, body]);
        Page { html: format!("<!DOCTYPE html>\n{html}\n"), charts: self.files }
    }
}
