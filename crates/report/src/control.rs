//! The control chart of one drive.

use discgauge_records::{ControlChart, ControlPoint, ControlState, DiscReading};

use crate::html::{self, Gallery, Section, Tone};
use crate::markup::{Markup, tag};
use crate::svg::{Axis, Chart, Drawing, Marker, Pen, Size, ink, multiples, round_step};
use crate::words::{UNKNOWN, cell, counted, number, time};

pub fn section(control: &ControlChart, gallery: &mut Gallery) -> Section {
    let title = match &control.drive {
        Some(drive) => format!("Control chart of {drive}"),
        None => "Control chart".to_owned(),
    };
    gallery.turn_to(control.drive.as_deref().unwrap_or("control"), false);
    let figure = control.metric.map_or("Figure".to_owned(), |m| format!("Max {}", m.title()));
    let baseline = control.points.iter().filter(|point| point.baseline).count();
    let limits = control.lower_limit.zip(control.upper_limit);
    let mut parts = vec![finding(control)];
    parts.extend(control.warnings.iter().map(|warning| html::notice("Warning.", warning)));
    parts.push(html::facts([
        ("Control disc", Some(control.specimen.clone().unwrap_or(UNKNOWN.to_owned()))),
        ("Rule", Some("ECMA-396 7.4.3: within three standard deviations of the baseline".into())),
        ("Baseline", Some(counted(baseline, "reading"))),
        ("Mean", control.mean.map(number)),
        ("Standard deviation", control.standard_deviation.map(number)),
        ("Limits", limits.map(|(lower, upper)| format!("{} to {}", number(lower), number(upper)))),
    ]));
    parts.extend(chart(control, &figure).map(|chart| gallery.figure("control", chart, "")));

    let heading = ["Specimen", "Hours", &figure, "Time", "File"];
    parts.extend([
        html::listing("To be taken again", heading, control.retake.iter().map(row)),
        html::listing(
            "Waiting for a control reading",
            heading,
            control.unconfirmed.iter().map(row),
        ),
    ]);
    let point_row = |(n, point): (usize, &ControlPoint)| {
        let [_, _, max, time, file] = row(&point.reading).map(Markup::text);
        let state = match point.in_control {
            Some(false) => Tone::Bad.badge("beyond the limits"),
            _ if point.baseline => Markup::text("baseline"),
            Some(true) => Tone::Good.badge("within the limits"),
            None => Tone::Open.badge("not judged"),
        };
        [Markup::text(n + 1), max, state, time, file]
    };
    if !control.points.is_empty() {
        let rows = control.points.iter().enumerate().map(point_row);
        parts.push(tag("h3").text("Readings of the control disc"));
        parts.push(html::table(["Reading", &figure, "State", "Time", "File"], rows));
    }
    Section::new("control", title, parts)
}

fn finding(control: &ControlChart) -> Markup {
    let waiting = match control.unconfirmed.len() {
        0 => Vec::new(),
        count => {
            vec![format!("No control reading has yet followed {}.", counted(count, "reading"))]
        }
    };
    let (tone, word, headline) = match (control.state, control.retake.len()) {
        (ControlState::InControl, _) => {
            (Tone::Good, "in control", "The latest control reading is within the limits".into())
        }
        (ControlState::NoBaseline, _) => {
            (Tone::Open, "no baseline", "There are too few control readings to tell".into())
        }
        (ControlState::OutOfControl, 0) => {
            (Tone::Bad, "out of control", "The latest control reading is beyond the limits".into())
        }
        (ControlState::OutOfControl, count) => {
            let readings = counted(count, "reading");
            (Tone::Bad, "out of control", format!("{readings} must be taken again"))
        }
    };
    tone.finding(word, headline, &waiting)
}

fn row(reading: &DiscReading) -> [String; 5] {
    [
        cell(reading.specimen.as_ref()),
        cell(reading.hours),
        reading.max.map_or("no figure".to_owned(), number),
        cell(reading.time.as_deref().map(time)),
        format!("{}, line {}", reading.file, reading.line),
    ]
}

fn chart(control: &ControlChart, figure: &str) -> Option<Drawing> {
    let numbered = || control.points.iter().zip(1u32..).map(|(point, n)| (point, f64::from(n)));
    let those = |wanted: fn(&ControlPoint) -> bool| {
        let chosen = numbered().filter(move |(point, _)| wanted(point));
        chosen.filter_map(|(point, n)| Some([n, point.reading.max?]))
    };
    those(|_| true).next()?;
    let count = control.points.len() as f64;
    let ticks = multiples([1.0, count], round_step(count / 20.0).max(1.0));
    let x = Axis::marked("Reading of the control disc", [0.5, count + 0.5], ticks);
    let limits = [control.lower_limit, control.upper_limit].into_iter().flatten();
    let y = Axis::linear(figure, those(|_| true).map(|[_, max]| max).chain(limits.clone()));
    let mut chart = Chart::new("Control disc", Size::WIDE, x, y);

    let around = |wanted: fn(&ControlPoint) -> bool, half: f64| -> Vec<[f64; 2]> {
        numbered().filter(|(point, _)| wanted(point)).map(|(_, n)| [n - half, n + half]).collect()
    };
    chart.stripes(&around(|point| point.baseline, 0.501), ink::PALE_BLUE, "baseline");
    chart.stripes(&around(|point| point.reading.max.is_none(), 0.2), ink::HATCHED, "no figure");
    control.mean.into_iter().for_each(|mean| chart.level(mean, Pen::GUIDE, "mean"));
    limits.for_each(|limit| chart.level(limit, Pen::LIMIT, "mean ± 3 deviations"));
    chart.line(those(|_| true), Pen::solid(ink::MID_BLUE, 1.2), "");
    chart.points(those(|point| point.in_control == Some(true)), Marker::DOT, "within");
    chart.points(those(|point| point.in_control == Some(false)), Marker::ALARM, "beyond");
    chart.points(those(|point| point.in_control.is_none()), Marker::DOT.hollow(), "not judged");
    Some(chart.finish())
}
