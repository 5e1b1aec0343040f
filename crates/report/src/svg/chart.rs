//! Marks between two axes. All positions are given in the axes' own units.

use super::{Anchor, Axis, Drawing, Legend, Marker, Pen, Swatch, ink, label, text, width_of};
use crate::markup::{Markup, tag, tenths};

const LEFT: f64 = 62.0;
const RIGHT: f64 = 18.0;
const TOP: f64 = 34.0;
/// Keeps the ends of the axes off the frame, so that a measured zero shows as a line.
const INSET: f64 = 4.0;
/// No stretch is drawn narrower than this, however short it is.
const THINNEST: f64 = 3.0;

/// The width of a chart and the height of its plot, in pixels.
#[derive(Clone, Copy)]
pub struct Size(f64, f64);

impl Size {
    pub const TALL: Self = Self(800.0, 300.0);
    pub const WIDE: Self = Self(800.0, 190.0);
    pub const STRIP: Self = Self(800.0, 100.0);
    pub const HALF: Self = Self(390.0, 150.0);
    pub const THIRD: Self = Self(260.0, 110.0);

    /// The width of the plot.
    pub fn plot_width(self) -> f64 {
        self.0 - LEFT - RIGHT
    }
}

/// A chart being drawn. Later marks cover earlier ones; an empty meaning makes no legend entry.
pub struct Chart {
    title: String,
    size: Size,
    x: Axis,
    y: Axis,
    marks: Markup,
    labels: Markup,
    legend: Legend,
}

impl Chart {
    pub fn new(title: impl Into<String>, size: Size, x: Axis, y: Axis) -> Self {
        let (marks, labels, legend) = Default::default();
        Self { title: title.into(), size, x, y, marks, labels, legend }
    }

    /// Joins `points`.
    pub fn line(&mut self, points: impl IntoIterator<Item = [f64; 2]>, pen: Pen, meaning: &str) {
        let path = self.through(points);
        if path.contains('L') {
            self.mark(pen.draw(path), Swatch::Line(pen), meaning);
        }
    }

    pub fn points(
        &mut self,
        points: impl IntoIterator<Item = [f64; 2]>,
        marker: Marker,
        meaning: &str,
    ) {
        let places: Vec<_> = points.into_iter().map(|point| self.place(point)).collect();
        if !places.is_empty() {
            self.mark(marker.draw(places), Swatch::Point(marker), meaning);
        }
    }

    /// Fills the shape with these corners.
    pub fn area(&mut self, corners: &[[f64; 2]], fill: &'static str, meaning: &str) {
        let path =
            tag("path").with("d", format_args!("{}z", self.through(corners.iter().copied())));
        self.mark(path.with("fill", fill).empty(), Swatch::Fill(fill), meaning);
    }

    /// The outline of columns that share the width evenly. It breaks where one has no value.
    pub fn steps(&mut self, columns: &[Option<f64>], pen: Pen, meaning: &str) {
        let path = self.outline(columns, false);
        if !path.is_empty() {
            self.mark(pen.path(path).class("steps").empty(), Swatch::Line(pen), meaning);
        }
    }

    /// Such columns, filled from the floor.
    pub fn columns(&mut self, columns: &[Option<f64>], fill: &'static str, meaning: &str) {
        let path = self.outline(columns, true);
        self.mark(
            tag("path").with("d", path).with("fill", fill).empty(),
            Swatch::Fill(fill),
            meaning,
        );
    }

    /// Fills the whole height between each pair of `ends`.
    pub fn stripes(&mut self, ends: &[[f64; 2]], fill: &'static str, meaning: &str) {
        let mut stripes: Vec<[f64; 2]> = ends
            .iter()
            .map(|ends| ends.map(|end| self.place([end, 0.0])[0]))
            .map(|[a, b]| (a.midpoint(b), (a - b).abs().max(THINNEST) / 2.0))
            .map(|(middle, half)| [middle - half, middle + half])
            .collect();
        stripes.sort_by(|a, b| a[0].total_cmp(&b[0]));
        stripes.dedup_by(|next, kept| {
            let touches = next[0] <= kept[1];
            if touches {
                kept[1] = kept[1].max(next[1]);
            }
            touches
        });
        let stripe = |&[from, to]: &[f64; 2]| {
            format!("M{} {TOP}H{}v{}H{0}z", tenths(from), tenths(to), self.size.1)
        };
        if !stripes.is_empty() {
            let path = tag("path").with("d", String::from_iter(stripes.iter().map(stripe)));
            self.mark(path.with("fill", fill).empty(), Swatch::Fill(fill), meaning);
        }
    }

    /// A line across at `y`. It is named in the legend, where the name hides no data.
    pub fn level(&mut self, y: f64, pen: Pen, meaning: &str) {
        self.line(self.x.ends.map(|x| [x, y]), pen, meaning);
    }

    /// A line up at `x`, named in the legend.
    pub fn flag(&mut self, x: f64, pen: Pen, meaning: &str) {
        self.line(self.y.ends.map(|y| [x, y]), pen, meaning);
    }

    /// A line up at `x`, named at its top.
    pub fn upright(&mut self, x: f64, pen: Pen, name: &str) {
        let [x, _] = self.place([x, 0.0]);
        self.marks.push(pen.draw(format_args!("M{} {TOP}v{}", tenths(x), self.size.1)));
        self.caption([x, TOP - 3.0], pen.colour, name);
    }

    /// Names what lies under `x`, above the plot.
    pub fn heading(&mut self, x: f64, name: &str) {
        self.caption([self.place([x, 0.0])[0], TOP - 3.0], ink::BLACK, name);
    }

    /// Writes beside a point, on the side that has room.
    pub fn note(&mut self, point: [f64; 2], words: &str) {
        let [x, y] = self.place(point);
        let (x, anchor) = match x + width_of(words) + 70.0 {
            end if end > self.size.0 - RIGHT && x > self.size.0 / 2.0 => (x - 8.0, Anchor::End),
            _ => (x + 8.0, Anchor::Start),
        };
        self.labels.push(label([x, y - 4.0], anchor, ink::BLACK, words));
    }

    pub fn finish(self) -> Drawing {
        let Size(width, height) = self.size;
        let (floor, right) = (TOP + height, width - RIGHT);
        let (mut grid, mut body) = (String::new(), Markup::default());
        let mut free_from = 0.0;
        for (value, words) in &self.x.ticks {
            let x = tenths(self.place([*value, 0.0])[0]);
            grid += &format!("M{x} {TOP}V{floor}");
            let x = x.min(width - width_of(words) / 2.0);
            if x - width_of(words) / 2.0 >= free_from {
                body.push(text([x, floor + 14.0], Anchor::Middle).text(words));
                free_from = x + width_of(words) / 2.0 + 4.0;
            }
        }
        let mut free_above = f64::INFINITY;
        for (value, words) in &self.y.ticks {
            let y = tenths(self.place([0.0, *value])[1]);
            grid += &format!("M{LEFT} {y}H{right}");
            if y <= free_above {
                body.push(text([LEFT - 6.0, y + 4.0], Anchor::End).text(words));
                free_above = y - 13.0;
            }
        }
        let upwards = text([-(TOP + height / 2.0), 11.0], Anchor::Middle);
        // Beside the title if there is room, and else below.
        let (legend, bottom) = match right + 10.0 - self.legend.width() {
            left if left > width_of(&self.title) * 1.3 + 24.0 => {
                (self.legend.draw(0.0, [left, f64::MAX]).0, floor + 34.0)
            }
            _ => self.legend.draw(floor + 34.0, [LEFT, width]),
        };
        body.extend([
            text([LEFT.midpoint(right), floor + 29.0], Anchor::Middle).text(&self.x.title),
            upwards.with("transform", "rotate(-90)").text(&self.y.title),
            Pen::solid(ink::GRID, 1.0).draw(grid),
            self.marks,
            Pen::solid("#aab2bc", 1.0).draw(format_args!("M{LEFT} {TOP}V{floor}H{right}")),
            self.labels,
            legend,
        ]);
        Drawing { title: self.title, width, height: bottom + 2.0, body }
    }

    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let rise = self.y.share(y) * (self.size.1 - 2.0 * INSET);
        [LEFT + self.x.share(x) * self.size.plot_width(), TOP + self.size.1 - INSET - rise]
    }

    fn through(&self, points: impl IntoIterator<Item = [f64; 2]>) -> String {
        let corner = |point| self.place(point).map(|length| tenths(length).to_string()).join(" ");
        format!("M{}", Vec::from_iter(points.into_iter().map(corner)).join("L"))
    }

    fn mark(&mut self, mark: Markup, swatch: Swatch, meaning: &str) {
        self.marks.push(mark);
        if !meaning.is_empty() {
            self.legend.add(swatch, meaning);
        }
    }

    fn caption(&mut self, [x, y]: [f64; 2], colour: &str, words: &str) {
        let x = x.min(self.size.0 - width_of(words) / 2.0);
        self.labels.push(label([x, y], Anchor::Middle, colour, words));
    }

    fn outline(&self, columns: &[Option<f64>], filled: bool) -> String {
        let edge =
            |n: usize| tenths(LEFT + self.size.plot_width() * n as f64 / columns.len() as f64);
        let heights: Vec<_> =
            columns.iter().map(|value| value.map(|y| tenths(self.place([0.0, y])[1]))).collect();
        let floor = TOP + self.size.1 - INSET;
        let (mut path, mut at) = (String::new(), 0);
        for run in heights.chunk_by(|a, b| a == b) {
            let (start, end) = (at, at + run.len());
            at = end;
            let Some(y) = run[0] else { continue };
            path += &match heights[..start].last() {
                Some(Some(_)) => format!("V{y}H{}", edge(end)),
                _ if filled => format!("M{} {floor}V{y}H{}", edge(start), edge(end)),
                _ => format!("M{} {y}H{}", edge(start), edge(end)),
            };
            if filled && heights.get(end).is_none_or(Option::is_none) {
                path += &format!("V{floor}z");
            }
        }
        path
    }
}
