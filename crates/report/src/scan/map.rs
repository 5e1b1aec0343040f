//! The disc from above. A source tells the radius and never the angle, so it is drawn in rings.

use discgauge_disc::Extent;
use discgauge_metrics::ProfilePoint;

use super::Scan;
use super::track::Lack;
use crate::markup::{Markup, tag};
use crate::svg::{Anchor, Drawing, Legend, Swatch, ink, label, range};
use crate::words::distinct;

const WIDTH: f64 = 300.0;
const TOP: f64 = 24.0;
const HOLE_MM: f64 = 7.5;
/// The clamping area ends here.
const HUB_MM: f64 = 16.5;

const BLANK: &str = "#f6f7f8";
/// From the lightest, which is the best, to the darkest.
const GRADES: [(&str, &str); 5] = [
    ("#b5d8f0", "up to ¼ of the limit"),
    ("#7ab6e0", "up to ½ of the limit"),
    ("#3a8cc6", "up to the limit"),
    ("#b57700", "limit within bounds"),
    ("#7d2600", "over the limit"),
];

fn grade(point: &ProfilePoint, limit: f64) -> usize {
    match point.max / limit {
        _ if point.lower > limit => 4,
        _ if point.upper > limit => 3,
        ..=0.25 => 0,
        ..=0.5 => 1,
        _ => 2,
    }
}

/// A disc for each layer that the scan reaches; `None` if its radii are not all known.
pub fn map(scan: &Scan) -> Option<Drawing> {
    let (geometry, result) = (scan.geometry(), scan.result());
    let pieces = || scan.reach().flat_map(|extent| geometry.split(extent));
    let radii = |piece: Extent| {
        range([geometry.radius(piece.first_lba)?.0, geometry.radius(piece.last())?.0])
    };
    if pieces().next().is_none() || pieces().any(|(_, piece)| radii(piece).is_none()) {
        return None;
    }

    // Each look has a rank, and a ring shows the highest that touches it.
    let looks: Vec<_> = [Lack::Uncounted.look()]
        .into_iter()
        .chain(GRADES[..3].iter().copied())
        .chain([Lack::Missing.look(), GRADES[3], GRADES[4], Lack::Unreadable.look()])
        .collect();
    let windows = scan.widened(result.metric.window_sectors() / 2);
    let graded =
        windows.map(|(extent, point)| (extent, GRADES[grade(point, result.limit.value())]));
    let lacking = |lack: Lack| scan.lacking(lack).into_iter().map(move |e| (e, lack.look()));
    let items: Vec<_> = graded.chain(Lack::ALL.into_iter().flat_map(lacking)).collect();

    let layers = distinct(pieces().map(|(layer, _)| layer));
    let (across, pitch) = if layers.len() == 1 { (1, 200.0) } else { (2, WIDTH / 2.0) };
    let rim = pitch / 2.0 - 4.0;
    let per_mm = rim * 2.0 / f64::from(geometry.diameter.millimetres());
    let mut rings = vec![vec![None; rim as usize + 1]; layers.len()];
    for (extent, look) in items {
        let rank = looks.iter().position(|other| *other == look);
        for (layer, piece) in geometry.split(extent) {
            let Some((disc, ends)) = layers.iter().position(|&l| l == layer).zip(radii(piece))
            else {
                continue;
            };
            let [inner, outer] = ends.map(|mm| (mm * per_mm) as usize);
            for ring in rings[disc].iter_mut().take(outer + 1).skip(inner) {
                *ring = rank.max(*ring);
            }
        }
    }

    let mut body = Markup::default();
    for (n, (layer, rings)) in layers.iter().zip(&rings).enumerate() {
        let x = (WIDTH - pitch * across as f64) / 2.0 + pitch * ((n % across) as f64 + 0.5);
        let centre = [x, TOP + pitch * ((n / across) as f64 + 0.5)];
        let fills: Vec<_> = rings.iter().map(|rank| rank.map(|rank| looks[rank].0)).collect();
        body.push(disc(centre, rim, per_mm, &fills));
        if geometry.layers.len() > 1 {
            body.push(label([x, centre[1] + 4.0], Anchor::Middle, ink::BLACK, format!("L{layer}")));
        }
    }
    let mut legend = Legend::default();
    for (rank, (fill, meaning)) in looks.iter().enumerate() {
        if rings.iter().flatten().any(|ring| *ring == Some(rank)) {
            legend.add(Swatch::Fill(fill), meaning);
        }
    }
    legend.add(Swatch::Fill(BLANK), "no figure");
    let discs_end = TOP + pitch * layers.len().div_ceil(across) as f64;
    let (legend, height) = legend.draw(discs_end + 2.0, [2.0, WIDTH]);
    body.push(legend);
    Some(Drawing { title: "Map of the disc".into(), width: WIDTH, height: height + 2.0, body })
}

/// One layer, whose rings of a pixel each have these `fills`, from the centre out.
fn disc([x, y]: [f64; 2], rim: f64, per_mm: f64, fills: &[Option<&str>]) -> Markup {
    let circle = |radius| tag("circle").at([("cx", x), ("cy", y), ("r", radius)]);
    let edged = |radius, fill| circle(radius).with("fill", fill).with("stroke", "#aab2bc").empty();
    let mut markup = edged(rim, BLANK);
    // From the rim inwards, each covering the middle of the one before, so that no seam shows.
    let mut outer = fills.len();
    for run in fills.chunk_by(|a, b| a == b).rev() {
        let fill = run[0].unwrap_or(BLANK);
        markup.push(circle((outer as f64).min(rim - 0.5)).with("fill", fill).empty());
        outer -= run.len();
    }
    markup.extend([edged(HUB_MM * per_mm, "#fff"), edged(HOLE_MM * per_mm, "#fff")]);
    for mm in [30.0, 50.0].into_iter().filter(|mm| mm * per_mm < rim) {
        let at = [x, y - mm * per_mm];
        markup.push(ink::Pen::solid(ink::BLACK, 0.8).draw(format!(
            "M{:.1} {:.1}h6",
            x - 3.0,
            at[1]
        )));
        let scale = label([x + 5.0, at[1] + 3.0], Anchor::Start, ink::BLACK, format!("{mm} mm"));
        markup.push(tag("g").with("font-size", 8.5).around([scale]));
    }
    markup
}
