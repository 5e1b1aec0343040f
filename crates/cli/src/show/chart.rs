//! The figure over the radius, in a few lines of text.

use discgauge::Measured;
use discgauge::disc::Radius;

const COLUMNS: usize = 64;
const ROWS: usize = 6;
const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// Each column shows the highest figure at its radius on any layer. No lines if there is none.
pub fn chart(Measured { header, summary, profile, .. }: &Measured) -> Vec<String> {
    let (geometry, result) = (&header.disc.geometry, &summary.measurement);
    let radii = result
        .bands
        .iter()
        .flat_map(|band| [band.band.inner_radius_mm, band.band.outer_radius_mm])
        .flatten();
    let (inner, outer) =
        radii.fold((f64::MAX, f64::MIN), |(low, high), r| (low.min(r.0), high.max(r.0)));
    let Some(top) = result.maximum.max.filter(|&max| max > 0.0 && inner < outer) else {
        return Vec::new();
    };

    let column =
        |Radius(mm)| (((mm - inner) / (outer - inner) * COLUMNS as f64) as usize).min(COLUMNS - 1);
    let mut heights = [None::<f64>; COLUMNS];
    for point in profile {
        let ends = [point.extent.first_lba, point.extent.last()]
            .map(|lba| geometry.radius(lba).map(column));
        let (Some(from), Some(to)) =
            (ends.into_iter().flatten().min(), ends.into_iter().flatten().max())
        else {
            continue;
        };
        for height in &mut heights[from..=to] {
            *height = Some(height.map_or(point.max, |other| other.max(point.max)));
        }
    }

    let show = |figure| result.metric.show(figure, result.limit);
    let mut lines = vec![format!(
        "{} over the radius; the limit is {}",
        result.metric.title(),
        show(result.limit.value())
    )];
    for row in (0..ROWS).rev() {
        let cell = |height: &Option<f64>| match height {
            // Even a zero gets a sliver, so that it differs from what was not measured.
            Some(height) => {
                EIGHTHS[((height / top * (ROWS * 8) as f64).ceil().max(1.0) as usize)
                    .saturating_sub(row * 8)
                    .min(8)]
            }
            None => ' ',
        };
        let label = match row {
            0 => "0".to_owned(),
            _ if row == ROWS - 1 => show(top),
            _ => String::new(),
        };
        lines.push(format!("{label:>8} │{}", heights.iter().map(cell).collect::<String>()));
    }
    let (inner, outer) = (Radius(inner).to_string(), Radius(outer).to_string());
    lines.push(format!("{:10}{inner}{outer:>width$}", "", width = COLUMNS - inner.len()));
    lines.push(String::new());
    lines
}
