//! The rule itself, for one control disc in one drive.

use discgauge_records::{ControlChart, ControlPoint};

use super::readings::Taken;

/// ECMA-396 7.4.3.
const STANDARD_DEVIATIONS: f64 = 3.0;

/// What the control readings around it say of a reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    /// A valid control reading follows it, with no invalid one since the valid one before.
    Confirmed,
    /// No control reading has followed it yet.
    Unconfirmed,
    /// It lies between the valid control readings on either side of an invalid one.
    Suspect,
}

/// The chart of `controls`, which are in the order taken, without its lists and its state.
pub(super) fn draw(controls: &[&Taken], baseline: usize) -> ControlChart {
    let figure = |taken: &&Taken| taken.reading.max.filter(|_| !taken.is_partial);
    let first: Vec<f64> = controls.iter().filter_map(figure).take(baseline).collect();
    let mut chart = ControlChart::default();
    if first.len() == baseline {
        let mean = first.iter().sum::<f64>() / baseline as f64;
        let squares: f64 = first.iter().map(|max| (max - mean).powi(2)).sum();
        let deviation = (squares / (baseline - 1) as f64).sqrt();
        (chart.mean, chart.standard_deviation) = (Some(mean), Some(deviation));
        chart.lower_limit = Some(mean - STANDARD_DEVIATIONS * deviation);
        chart.upper_limit = Some(mean + STANDARD_DEVIATIONS * deviation);
        if first.iter().all(|&max| max == first[0]) {
            let warning =
                "The baseline readings are all equal, so any other value is out of control.";
            chart.warnings.push(warning.to_owned());
        }
    } else {
        chart.warnings.push(format!(
            "The baseline needs {baseline} complete readings of the control disc in this drive, \
             and has {}.",
            first.len()
        ));
    }
    let mut whole = 0;
    for taken in controls {
        let is_whole = figure(taken).is_some();
        whole += usize::from(is_whole);
        let limits = chart.lower_limit.zip(chart.upper_limit);
        let in_control = taken.reading.max.zip(limits).and_then(|(max, (lower, upper))| {
            // A reading on a limit is within it, whatever the rounding of the square root.
            let slack = upper * 1e-12;
            match max {
                _ if max > upper + slack => Some(false),
                // The rest of a partial scan could only have raised its maximum.
                _ => is_whole.then_some(max >= lower - slack),
            }
        });
        let baseline = is_whole && whole <= baseline;
        chart.points.push(ControlPoint { reading: taken.reading.clone(), baseline, in_control });
    }
    let partial = controls.len() - whole;
    if partial > 0 {
        let warning = format!("Control readings that are incomplete confirm nothing: {partial}.");
        chart.warnings.push(warning);
    }
    if let Some(other) = controls.iter().find(|taken| taken.method != controls[0].method) {
        chart.warnings.push(format!(
            "The control disc was not always read alike: {} and {}.",
            controls[0].method, other.method
        ));
    }
    chart
}

/// The standing of a reading that was taken after the first `before` of the `points`.
pub(super) fn standing(points: &[ControlPoint], before: usize) -> Standing {
    let (earlier, later) = points.split_at(before);
    let previous = earlier.iter().rev().find_map(|point| point.in_control);
    match (previous, later.iter().find_map(|point| point.in_control)) {
        (Some(false), _) | (_, Some(false)) => Standing::Suspect,
        (_, Some(true)) => Standing::Confirmed,
        (_, None) => Standing::Unconfirmed,
    }
}
