//! Linear, logarithmic and probability axes.

use statrs::distribution::{ContinuousCDF, Normal};

use crate::words::number;

/// The shares that a probability axis may mark.
const SHARES: [f64; 13] =
    [1e-5, 1e-4, 0.001, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99, 0.999, 0.9999, 0.99999];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Scale {
    Linear,
    Log,
    Probability,
}

impl Scale {
    fn stretch(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.max(f64::MIN_POSITIVE).log10(),
            Self::Probability if value.is_nan() => value,
            Self::Probability => Normal::standard().inverse_cdf(value.clamp(1e-12, 1.0 - 1e-12)),
        }
    }
}

/// Where values lie along one side of a chart.
#[derive(Clone, Debug)]
pub struct Axis {
    pub title: String,
    /// Values with their labels.
    pub ticks: Vec<(f64, String)>,
    pub ends: [f64; 2],
    scale: Scale,
}

impl Axis {
    /// An axis between round numbers that holds all `values`.
    pub fn linear(title: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = match range(values).unwrap_or([0.0, 1.0]) {
            [low, high] if high - low > high.abs() * 1e-9 => [low, high],
            [0.0, _] => [0.0, 1.0],
            [value, _] => [value - value.abs() / 10.0, value + value.abs() / 10.0],
        };
        let step = round_step((high - low) / 6.0);
        let ends = [(low / step + 1e-9).floor() * step, (high / step - 1e-9).ceil() * step];
        Self::marked(title, ends, multiples(ends, step))
    }

    /// A linear axis with ends and ticks of the caller's.
    pub fn marked(title: impl Into<String>, ends: [f64; 2], ticks: Vec<(f64, String)>) -> Self {
        Self { title: title.into(), ticks, ends, scale: Scale::Linear }
    }

    /// A logarithmic axis that holds all `values`. Zero lies at its low end, which then says so.
    pub fn log(title: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let values = Vec::from_iter(values);
        let positive = values.iter().copied().filter(|&value| value > 0.0);
        let [mut low, high] = range(positive).unwrap_or([1.0, 10.0]);
        let has_zero = values.iter().any(|&value| value <= 0.0);
        if has_zero {
            low = (low / 2.0).max(f64::MIN_POSITIVE).min(high);
        }
        let [first, last] = [low.log10().floor() as i32, high.log10().floor() as i32 + 1];
        let mantissas: &[f64] = match high / low {
            ..3.0 => &[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0],
            ..8.0 => &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
            ..200.0 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let stride = (last - first + 7) / 8;
        let decades = (first - stride..=last + stride).step_by(stride as usize);
        let mut marks: Vec<f64> = decades
            .flat_map(|power| mantissas.iter().map(move |m| m * 10f64.powi(power)))
            .collect();
        let ends = enclose(&mut marks, [low, high]);
        let label = |mark: f64| match mark {
            _ if has_zero && mark == ends[0] => format!("≤ {}", tick(mark, ends)),
            _ => tick(mark, ends),
        };
        let ticks = marks.into_iter().map(|mark| (mark, label(mark))).collect();
        Self { title: title.into(), ticks, ends, scale: Scale::Log }
    }

    /// An axis of `shares` from 0 to 1, on which a normal distribution is a straight line.
    pub fn probability(title: impl Into<String>, shares: impl IntoIterator<Item = f64>) -> Self {
        let mut marks = SHARES.to_vec();
        let ends = enclose(&mut marks, range(shares).unwrap_or([0.05, 0.95]));
        let label = |share: f64| ((share * 1e5).round() / 1e3).to_string();
        let ticks = marks.into_iter().map(|share| (share, label(share))).collect();
        Self { title: title.into(), ticks, ends, scale: Scale::Probability }
    }

    /// How far along `value` lies, from 0 to 1. What is off the axis lies at its end.
    pub fn share(&self, value: f64) -> f64 {
        let [low, high] = self.ends.map(|end| self.scale.stretch(end));
        let share = (self.scale.stretch(value) - low) / (high - low);
        if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }
    }
}

/// The lowest and the highest of the finite `values`.
pub fn range(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let ranges = values.into_iter().filter(|value| value.is_finite()).map(|value| [value; 2]);
    ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|m| m * power).into_iter().find(|&s| s >= least).unwrap_or(10.0 * power)
}

/// Each multiple of `step` between `ends`, with its label.
pub fn multiples(ends: [f64; 2], step: f64) -> Vec<(f64, String)> {
    let places = (-step.log10().floor()).max(0.0) as usize;
    let label = |value: f64| match value.abs() {
        0.01..1e4 => format!("{value:.places$}"),
        _ => tick(value, ends),
    };
    let numbers = (ends[0] / step - 1e-6).ceil() as i64..=(ends[1] / step + 1e-6).floor() as i64;
    numbers.take(50).map(|n| n as f64 * step).map(|value| (value, label(value))).collect()
}

/// Millions are written as powers, on the whole of an axis that reaches them.
fn tick(value: f64, ends: [f64; 2]) -> String {
    match format!("{value:.3e}").parse::<f64>() {
        Ok(rounded) if ends[1] >= 1e6 && rounded != 0.0 => format!("{rounded:e}"),
        _ => number(value),
    }
}

/// Keeps the fewest of the rising `marks`, two at least, that reach around a range.
fn enclose(marks: &mut Vec<f64>, [low, high]: [f64; 2]) -> [f64; 2] {
    let first = marks.iter().rposition(|&mark| mark <= low).unwrap_or(0).min(marks.len() - 2);
    let last = marks.iter().position(|&mark| mark >= high).unwrap_or(marks.len() - 1);
    *marks = marks[first..=last.max(first + 1)].to_vec();
    [marks[0], marks[marks.len() - 1]]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<&str> {
        axis.ticks.iter().map(|(_, label)| label.as_str()).collect()
    }

    #[test]
    fn a_linear_axis_ends_on_round_numbers() {
        let axis = Axis::linear("", [0.0, 283.0]);
        assert_eq!(labels(&axis), ["0", "50", "100", "150", "200", "250", "300"]);
        assert_eq!(axis.share(75.0), 0.25);
    }

    #[test]
    fn a_log_axis_says_that_zero_lies_at_its_end() {
        let axis = Axis::log("", [0.0, 3.0, 900.0]);
        assert_eq!(labels(&axis), ["≤ 1", "10", "100", "1000"]);
        assert_eq!(axis.share(0.0), 0.0);
        assert!((axis.share(10.0) - 1.0 / 3.0).abs() < 1e-12);
    }

    #[test]
    fn a_probability_axis_is_even_in_standard_deviations() {
        let axis = Axis::probability("", [0.03, 0.97]);
        assert_eq!(labels(&axis), ["1", "5", "20", "50", "80", "95", "99"]);
        // 84.13 % is one deviation up, and 99 % is 2.3263.
        assert!((axis.share(0.841_345) - (0.5 + 0.5 / 2.3263)).abs() < 1e-4);
    }

    #[test]
    fn any_values_give_an_axis() {
        let odd = [0.0, -1.0, 1.0, 5e-324, 1e-300, 1e300, f64::MAX, f64::INFINITY, f64::NAN];
        for values in odd.iter().flat_map(|&a| odd.map(|b| [a, b])) {
            for axis in [Axis::linear, Axis::log, Axis::probability].map(|new| new("", values)) {
                assert!(axis.ticks.len() <= 50);
                assert!(values.iter().all(|&value| (0.0..=1.0).contains(&axis.share(value))));
            }
        }
    }
}
