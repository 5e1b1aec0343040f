//! The report of a comparison of two sources.

use discgauge_records::{ComparedSource, Comparison, ComparisonPoint, Difference, Source};

use crate::html::{self, Gallery, Section, Tone};
use crate::markup::{Markup, tag};
use crate::scan::ruler::Ruler;
use crate::scan::{facts, plots};
use crate::svg::{Axis, Chart, Drawing, Pen, Size, ink};
use crate::words::{cell, grouped, number, time};

pub fn section(comparison: &Comparison, gallery: &mut Gallery) -> Section {
    let Comparison { a, b, .. } = comparison;
    let title = format!("{} against {}", a.file, b.file);
    let sources = [a, b].map(|side| side.provenance.source);
    gallery.turn_to(&title, sources.contains(&Source::Emulator));
    let mut parts = vec![finding(comparison), facts::emulation(sources)];
    parts.extend(comparison.warnings.iter().map(|warning| html::notice("Warning.", warning)));
    parts.extend([sides(comparison), figures(comparison)]);

    let thinning = "A column shows the extremes of its spans, so no difference is lost.";
    parts.extend(counts(comparison).map(|chart| gallery.figure("counts", chart, "")));
    parts
        .extend(differences(comparison).map(|chart| gallery.figure("difference", chart, thinning)));
    let counters = comparison.counters.iter().map(|counter| {
        let first = counter.first_difference.as_ref().map_or("none".to_owned(), place);
        [counter.name.to_uppercase(), grouped(counter.total_a), grouped(counter.total_b), first]
    });
    let heading = ["Counter", "Total in A", "Total in B", "First difference"];
    parts.push(html::listing("Other counters", heading, counters));
    Section::new("comparison", title, parts)
}

fn finding(comparison: &Comparison) -> Markup {
    let [differing, spans] = [comparison.differing_spans, comparison.spans].map(grouped);
    let beyond = comparison.tolerance_pct.map(|pct| format!(" by more than {pct}\u{A0}%"));
    let count = format!("{differing} of {spans} spans differ{}", beyond.unwrap_or_default());
    let causes = comparison.causes.iter().map(|cause| format!("Likely cause: {}", cause.text));
    let mut lines: Vec<String> = causes.collect();
    if comparison.a.uncompared_sectors > 0 || comparison.b.uncompared_sectors > 0 {
        lines.push("Only the sectors that both sources counted are judged.".to_owned());
    }
    match comparison.agree {
        Some(true) => Tone::Good.finding("agree", count, &lines),
        Some(false) => Tone::Bad.finding("differ", count, &lines),
        None => Tone::Open.finding("not compared", "The sources have no span in common", &lines),
    }
}

/// What each source is, side by side.
fn sides(comparison: &Comparison) -> Markup {
    let both = [&comparison.a, &comparison.b];
    let row = |name: &str, value: &dyn Fn(&ComparedSource) -> Option<String>| {
        let [a, b] = both.map(value);
        a.as_ref().or(b.as_ref())?;
        Some([name.to_owned(), cell(a), cell(b)].map(Markup::text))
    };
    let metric = comparison.metric;
    let [a, b] = both.map(|side| facts::tone(side.verdict).badge(side.verdict));
    let rows = [
        row("File", &|side| Some(side.file.clone())),
        row("Specimen", &|side| side.provenance.labels.specimen.clone()),
        row("Source", &|side| Some(side.provenance.source.to_string())),
        row("Drive", &|side| side.provenance.drive_name()),
        row("Speed", &|side| facts::speed(side.provenance.speed)),
        row("Time", &|side| side.provenance.time.as_deref().map(time)),
        row(&format!("Max {}", metric.title()), &|side| {
            let figure = facts::figure(metric, side.limit, &side.maximum)?;
            Some(format!("{figure}; {}", facts::limit(metric, side.limit)))
        }),
        Some([Markup::text("Verdict"), a, b]),
        row(&format!("Total {} compared", unit(comparison)), &|side| side.total.map(grouped)),
        row("Sectors not compared", &|side| Some(grouped(side.uncompared_sectors))),
    ];
    tag("div").class("sides").around([html::table(["", "A", "B"], rows.into_iter().flatten())])
}

fn figures(comparison: &Comparison) -> Markup {
    let block = facts::block(comparison.metric);
    let bias = |bias| format!("B − A is {} {} per {block}", number(bias), unit(comparison));
    html::facts([
        ("Compared", Some(format!("{} sectors", grouped(comparison.common_sectors)))),
        ("First difference", comparison.first_difference.as_ref().map(place)),
        ("Worst difference", comparison.worst_difference.as_ref().map(place)),
        ("Bias", comparison.bias.map(bias)),
        ("Correlation", comparison.correlation.map(|r| format!("{r:.4}"))),
    ])
}

fn place(difference: &Difference) -> String {
    let radius = difference.radius_mm.map(|radius| format!(" ({radius})")).unwrap_or_default();
    let [a, b] = [difference.a, difference.b].map(grouped);
    format!("{}{radius}: A has {a}, B has {b}", difference.extent)
}

fn unit(comparison: &Comparison) -> String {
    comparison.counter.as_ref().map_or(comparison.metric.unit().to_owned(), |c| c.to_uppercase())
}

/// The two charts share an axis, which has room for what only one source counted.
struct Strip<'a>(&'a Comparison, Ruler);

impl<'a> Strip<'a> {
    fn new(comparison: &'a Comparison) -> Option<Self> {
        comparison.series.first()?;
        let compared = comparison.series.iter().map(|point| point.extent);
        let others = comparison.a.uncompared.iter().chain(&comparison.b.uncompared).copied();
        Some(Self(comparison, Ruler::of_addresses(compared.chain(others), Size::WIDE)?))
    }

    fn columns(
        &self,
        value: fn(&ComparisonPoint) -> f64,
        merge: fn(f64, f64) -> f64,
    ) -> Vec<Option<f64>> {
        let Self(comparison, ruler) = self;
        ruler.columns(comparison.series.iter().map(|p| (ruler.span(p.extent), value(p))), merge)
    }

    fn chart(&self, title: String, y: Axis) -> Chart {
        let Self(comparison, ruler) = self;
        let mut chart = ruler.chart(title, y);
        let compared = comparison.series.iter().map(|point| ruler.span(point.extent));
        let others = comparison.a.uncompared.iter().chain(&comparison.b.uncompared);
        let others: Vec<_> = others.map(|&extent| ruler.span(extent)).collect();
        let neither = ruler.outside(compared.chain(others.iter().copied()).collect());
        chart.stripes(&neither, ink::UNPLANNED, "not compared (may be shortened)");
        chart.stripes(&others, ink::HATCHED, "in one source only");
        chart
    }
}

fn counts(comparison: &Comparison) -> Option<Drawing> {
    let strip = Strip::new(comparison)?;
    let (a, b) = (strip.columns(|p| p.a, f64::max), strip.columns(|p| p.b, f64::max));
    let y = plots::count_axis(&unit(comparison), &a, &b)?;
    let mut chart =
        strip.chart(format!("Highest count per {}", facts::block(comparison.metric)), y);
    // Where the two agree, the thin line lies within the thick one.
    chart.steps(&a, Pen::solid(ink::MID_BLUE, 2.6), "A");
    chart.steps(&b, Pen::solid(ink::BLACK, 0.8), "B");
    Some(chart.finish())
}

fn differences(comparison: &Comparison) -> Option<Drawing> {
    let strip = Strip::new(comparison)?;
    let lowest = strip.columns(|point| point.difference_min, f64::min);
    let highest = strip.columns(|point| point.difference_max, f64::max);
    let values = lowest.iter().chain(&highest).flatten().map(|value| value * 1.1);
    let y = Axis::linear(unit(comparison), values.chain([-1.0, 1.0]));
    let mut chart = strip.chart(format!("B − A per {}", facts::block(comparison.metric)), y);
    chart.steps(&lowest, Pen::solid(ink::ORANGE, 1.1), "lowest");
    chart.steps(&highest, Pen::solid(ink::BLUE, 1.1), "highest");
    let marked = [
        (comparison.first_difference, Pen::GUIDE, "first"),
        (comparison.worst_difference, Pen::solid(ink::RED, 1.0).dashed("2 3"), "worst"),
    ];
    for (difference, pen, meaning) in marked {
        if let Some(Difference { extent, .. }) = difference {
            chart.flag(strip.1.span(extent)[0], pen, meaning);
        }
    }
    Some(chart.finish())
}
