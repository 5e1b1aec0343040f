//! The mathematics, which knows nothing of the standards' procedures.

pub mod law;
pub mod likelihood;
pub mod normal;

/// The least-squares line y = `intercept` + `slope` x.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub intercept: f64,
    pub slope: f64,
    /// `None` if y does not vary, or two points leave nothing to explain.
    pub r_squared: Option<f64>,
}

impl Line {
    /// The line through `(x, y)`, unless x does not vary.
    pub fn through(points: impl Iterator<Item = (f64, f64)> + Clone) -> Option<Self> {
        let (mean_x, mean_y) =
            (mean(points.clone().map(|p| p.0))?, mean(points.clone().map(|p| p.1))?);
        let (mut n, mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0, 0.0);
        for (x, y) in points.map(|(x, y)| (x - mean_x, y - mean_y)) {
            (n, xx, xy, yy) = (n + 1.0, xx + x * x, xy + x * y, yy + y * y);
        }
        let varies = |squares: f64| (squares / n).sqrt() > ROUNDING;
        let slope = if varies(yy) { xy / xx } else { 0.0 };
        varies(xx).then(|| Self {
            intercept: mean_y - slope * mean_x,
            slope,
            r_squared: (n > 2.0 && varies(yy)).then(|| (slope * xy / yy).min(1.0)),
        })
    }

    pub fn at(self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }

    /// The x at which the line has the value `y`.
    pub fn meets(self, y: f64) -> f64 {
        (y - self.intercept) / self.slope
    }
}

/// Scatter below this is the arithmetic's, not the data's.
pub const ROUNDING: f64 = 1e-9;

pub fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (n, sum) = values.fold((0.0, 0.0), |(n, sum), value| (n + 1.0, sum + value));
    (n > 0.0).then(|| sum / n)
}

pub fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    Some(sorted.get(sorted.len() / 2)?.midpoint(sorted[(sorted.len() - 1) / 2]))
}

/// The least and the greatest.
pub fn extremes(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    values.into_iter().map(|v| [v, v]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// The greatest less the least, or 0 for none.
pub fn spread(values: impl IntoIterator<Item = f64>) -> f64 {
    extremes(values).map_or(0.0, |[least, greatest]| greatest - least)
}
