//! One line of the table.

use std::fmt;

pub const HEADING: &str =
    "| Row | Work | discgauge | Baseline | Ratio | Target |\n|---|---|---|---|---|---|";

/// A measured quantity.
#[derive(Clone, Copy)]
pub enum Figure {
    BytesPerSecond(f64),
    Seconds(f64),
    Bytes(f64),
}

impl Figure {
    pub fn speed(bytes: usize, seconds: f64) -> Self {
        Self::BytesPerSecond(bytes as f64 / seconds)
    }

    fn value(self) -> f64 {
        let (Self::BytesPerSecond(value) | Self::Seconds(value) | Self::Bytes(value)) = self;
        value
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::BytesPerSecond(speed @ 1e9..) => write!(f, "{:.2} GB/s", speed / 1e9),
            Self::BytesPerSecond(speed) => write!(f, "{:.1} MB/s", speed / 1e6),
            Self::Seconds(seconds) => write!(f, "{seconds:.3} s"),
            Self::Bytes(bytes) => write!(f, "{:.2} MB", bytes / 1e6),
        }
    }
}

/// What the ratio of our figure to the baseline's should be.
#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    /// The line is only for information.
    None,
}

pub struct Line {
    pub work: String,
    pub ours: Figure,
    /// Its name and its figure.
    pub baseline: (&'static str, Figure),
    pub target: Target,
}

impl Line {
    fn ratio(&self) -> f64 {
        self.ours.value() / self.baseline.1.value()
    }

    pub fn misses(&self) -> bool {
        match self.target {
            Target::AtLeast(least) => self.ratio() < least,
            Target::AtMost(most) => self.ratio() > most,
            Target::None => false,
        }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { work, ours, baseline: (name, theirs), target } = self;
        let decimals = match self.ratio() {
            10.0.. => 0,
            _ => 2,
        };
        write!(f, "| {work} | {ours} | {name}: {theirs} | {:.decimals$} | ", self.ratio())?;
        match target {
            Target::AtLeast(least) => write!(f, "≥ {least}")?,
            Target::AtMost(most) => write!(f, "≤ {most}")?,
            Target::None => {}
        }
        f.write_str(if self.misses() { " **missed** |" } else { " |" })
    }
}
