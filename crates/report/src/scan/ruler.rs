//! The horizontal axis of a scan: the radius, with layer after layer as the head reads them.
//!
//! Long stretches that were not to be measured are shortened, or Basic bands would be slivers.

use discgauge_disc::{Direction, Extent, Geometry, Lba};

use super::Scan;
use crate::svg::{Axis, Chart, Pen, Size, ink, multiples, range, round_step};
use crate::words::grouped;

/// No break in the axis is longer than this share of all that is drawn to scale.
const BREAK: f64 = 0.05;

/// The stretch of the axis that one layer takes.
struct Leg {
    layer: usize,
    /// The rising radii, or addresses, that are drawn to scale. There is one pair at least.
    parts: Vec<[f64; 2]>,
    /// The length of the break between two parts.
    pause: f64,
    backwards: bool,
    /// Where it starts on the axis.
    start: f64,
}

impl Leg {
    fn new(layer: usize, spans: Vec<[f64; 2]>, backwards: bool) -> Option<Self> {
        let parts = joined(spans, 0.0);
        (!parts.is_empty()).then_some(Self { layer, parts, pause: 0.0, backwards, start: 0.0 })
    }

    fn length(&self) -> f64 {
        self.distance_to(f64::INFINITY)
    }

    fn distance_to(&self, value: f64) -> f64 {
        let share = |low: f64, high: f64| ((value - low) / (high - low)).clamp(0.0, 1.0);
        let parts = self.parts.iter().map(|&[low, high]| share(low, high) * (high - low));
        let breaks = self.parts.windows(2).map(|two| share(two[0][1], two[1][0]) * self.pause);
        parts.chain(breaks).sum()
    }

    fn place(&self, value: f64) -> f64 {
        let into = self.distance_to(value);
        self.start + if self.backwards { self.length() - into } else { into }
    }
}

/// `spans` in rising order, those joined that lie no more than `slack` apart.
fn joined(mut spans: Vec<[f64; 2]>, slack: f64) -> Vec<[f64; 2]> {
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    spans.dedup_by(|next, kept| {
        let near = next[0] <= kept[1] + slack;
        if near {
            kept[1] = kept[1].max(next[1]);
        }
        near
    });
    spans
}

/// Places the addresses of one or more scans along a chart.
pub struct Ruler {
    legs: Vec<Leg>,
    /// Otherwise by address, since part of a scan lies where the disc has no radius.
    by_radius: bool,
    size: Size,
    columns: usize,
}

impl Ruler {
    /// An axis that holds all that `scans` planned, in columns of `column_width` pixels.
    pub fn new(scans: &[&Scan], size: Size, column_width: f64) -> Self {
        let pieces = scans.iter().flat_map(|scan| {
            let geometry = scan.geometry();
            let pieces = scan.reach().flat_map(|extent| geometry.split(extent));
            pieces.map(move |(layer, piece)| (geometry, layer, [piece.first_lba, piece.last()]))
        });
        let pieces: Vec<(&Geometry, usize, [Lba; 2])> = pieces.collect();
        let by_radius = pieces
            .iter()
            .all(|(geometry, _, ends)| ends.iter().all(|&lba| geometry.radius(lba).is_some()));
        let mut legs = Vec::new();
        for layer in 0..=pieces.iter().map(|piece| piece.1).max().unwrap_or(0) {
            let own = || pieces.iter().filter(|piece| piece.1 == layer);
            let spans = own().filter_map(|(geometry, _, ends)| {
                let [low, high] =
                    range(ends.iter().filter_map(|&lba| value(geometry, lba, by_radius)))?;
                Some([low, high.max(low + 1e-4)])
            });
            let inwards = own().any(|piece| piece.0.layers[layer].direction == Direction::Inwards);
            legs.extend(Leg::new(layer, spans.collect(), inwards && by_radius));
        }
        Self::of(legs, by_radius, size, column_width)
    }

    /// An axis of addresses that holds `extents`, on a disc whose layers are not known.
    pub fn of_addresses(extents: impl Iterator<Item = Extent>, size: Size) -> Option<Self> {
        let leg = Leg::new(0, extents.filter(|e| !e.is_empty()).map(addresses).collect(), false)?;
        Some(Self::of(vec![leg], false, size, 1.0))
    }

    fn of(legs: Vec<Leg>, by_radius: bool, size: Size, column_width: f64) -> Self {
        let columns = (size.plot_width() / column_width) as usize;
        let mut ruler = Self { legs, by_radius, size, columns };
        let (pause, mut start) = (ruler.length() * BREAK, 0.0);
        for leg in &mut ruler.legs {
            leg.parts = joined(std::mem::take(&mut leg.parts), pause);
            (leg.pause, leg.start) = (pause, start);
            start += leg.length();
        }
        ruler
    }

    /// A chart over this axis, with its layers named.
    pub fn chart(&self, title: impl Into<String>, y: Axis) -> Chart {
        let step = match self.length() / self.size.plot_width() {
            per_pixel if self.by_radius => round_step(per_pixel * 38.0),
            per_pixel => round_step(per_pixel * 66.0).max(1.0),
        };
        let mut ticks = Vec::new();
        for leg in &self.legs {
            for &part in &leg.parts {
                let mut marks = multiples(part, step);
                if !self.by_radius {
                    marks.iter_mut().for_each(|(lba, label)| *label = grouped(*lba as u64));
                } else if marks.is_empty() {
                    let middle = part[0].midpoint(part[1]);
                    marks.push((middle, format!("{middle:.1}")));
                }
                ticks.extend(marks.into_iter().map(|(value, label)| (leg.place(value), label)));
            }
        }
        ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let unit = if self.by_radius { "Radius (mm)" } else { "Address (LBA)" };
        Chart::new(title, self.size, Axis::marked(unit, [0.0, self.length()], ticks), y)
    }

    /// What the stretches between the bands are called.
    pub fn between_bands(&self) -> &'static str {
        match self.legs.iter().any(|leg| leg.parts.len() > 1) {
            true => "outside the bands (shortened)",
            false => "outside the bands",
        }
    }

    /// Draws the layer turns, and names the layers if there is more than the first.
    pub fn mark_layers(&self, chart: &mut Chart) {
        for leg in self.legs.iter().filter(|_| self.legs.iter().any(|leg| leg.layer > 0)) {
            chart.heading(leg.start + leg.length() / 2.0, &format!("layer {}", leg.layer));
            if leg.start > 0.0 {
                let has_room = leg.length() / self.length() * self.size.plot_width() > 120.0;
                let pen = Pen::solid(ink::GREY, 1.0);
                chart.upright(leg.start, pen, if has_room { "turn" } else { "" });
            }
        }
    }

    /// Where `extent` lies on the axis: a span, from left to right, for each layer that it is on.
    pub fn spans(&self, geometry: &Geometry, extent: Extent) -> Vec<[f64; 2]> {
        let span = |(layer, piece): (usize, Extent)| {
            let leg = self.legs.iter().find(|leg| leg.layer == layer)?;
            let ends =
                [piece.first_lba, piece.last()].map(|lba| value(geometry, lba, self.by_radius));
            range(ends.into_iter().flatten().map(|value| leg.place(value)))
        };
        geometry.split(extent).into_iter().filter_map(span).collect()
    }

    /// The like for an axis [of addresses](Self::of_addresses).
    pub fn span(&self, extent: Extent) -> [f64; 2] {
        addresses(extent).map(|lba| self.legs[0].place(lba))
    }

    /// The spans, a pixel wide at least, that none of `scans` was to measure.
    pub fn unplanned(&self, scans: &[&Scan]) -> Vec<[f64; 2]> {
        let spans = |scan: &&Scan| {
            scan.bands().flat_map(|band| self.spans(scan.geometry(), band)).collect::<Vec<_>>()
        };
        self.outside(scans.iter().flat_map(spans).collect())
    }

    /// What `spans` leave of the axis, where that is a pixel wide at least.
    pub fn outside(&self, spans: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
        let (mut between, mut reached) = (Vec::new(), 0.0);
        for [from, to] in joined(spans, 0.0).into_iter().chain([[self.length(); 2]]) {
            if from - reached > self.length() / self.size.plot_width() {
                between.push([reached, from]);
            }
            reached = to;
        }
        between
    }

    /// Each column's `merge` of all `items` that touch it; `None` where there is none.
    pub fn columns<T: Copy>(
        &self,
        items: impl IntoIterator<Item = ([f64; 2], T)>,
        merge: impl Fn(T, T) -> T,
    ) -> Vec<Option<T>> {
        let mut columns = vec![None; self.columns];
        let column =
            |x: f64| ((x / self.length() * self.columns as f64) as usize).min(self.columns - 1);
        for ([from, to], item) in items {
            for slot in &mut columns[column(from)..=column(to)] {
                *slot = Some(slot.map_or(item, |before| merge(before, item)));
            }
        }
        columns
    }

    fn length(&self) -> f64 {
        self.legs.iter().map(Leg::length).sum()
    }
}

fn value(geometry: &Geometry, lba: Lba, by_radius: bool) -> Option<f64> {
    if by_radius { geometry.radius(lba).map(|mm| mm.0) } else { Some(lba.0.into()) }
}

fn addresses(extent: Extent) -> [f64; 2] {
    [extent.first_lba.0.into(), extent.end().0.into()]
}
