//! The highest window of each band.

use discgauge_disc::{Extent, Geometry, Lba};

use crate::Maximum;
use crate::metric::Ratio;
use crate::window::Window;

/// The maxima of a set of windows. Each bound may come from a different window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    pub lower: Ratio,
    pub estimate: Ratio,
    pub upper: Ratio,
    /// Where the first window with the highest estimate starts.
    at: Lba,
}

impl Peak {
    /// The higher of `peak` and `other`, bound by bound.
    pub fn raise(peak: &mut Option<Self>, other: Self) {
        let Some(peak) = peak else {
            *peak = Some(other);
            return;
        };
        let order = other.estimate.cmp(&peak.estimate).then(peak.at.cmp(&other.at));
        if order.is_gt() {
            (peak.estimate, peak.at) = (other.estimate, other.at);
        }
        peak.lower = peak.lower.max(other.lower);
        peak.upper = peak.upper.max(other.upper);
    }

    pub fn highest(peaks: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        let mut highest = None;
        peaks.into_iter().flatten().for_each(|peak| Self::raise(&mut highest, peak));
        highest
    }

    /// A peak of which only the lower bound is known; windows will bring the rest.
    pub fn floor(lower: Ratio, at: Lba) -> Self {
        Self { lower, estimate: lower, upper: lower, at }
    }

    /// The lower bound, the best value and the upper bound.
    pub fn values(&self) -> [f64; 3] {
        [self.lower, self.estimate.max(self.lower).min(self.upper), self.upper].map(Ratio::value)
    }

    pub fn maximum(peak: Option<Self>, geometry: &Geometry) -> Maximum {
        let [max_lower, max, max_upper] = peak.map_or([None; 3], |peak| peak.values().map(Some));
        Maximum {
            max,
            max_lower,
            max_upper,
            max_lba: peak.map(|peak| peak.at),
            max_radius_mm: peak.and_then(|peak| geometry.radius(peak.at)).map(|r| r.rounded()),
        }
    }
}

impl From<Window> for Peak {
    fn from(Window { extent, lower, estimate, upper, .. }: Window) -> Self {
        Self { lower, estimate, upper, at: extent.first_lba }
    }
}

/// A peak per band. A window belongs to the band nearest its middle.
#[derive(Clone, Debug)]
pub(crate) struct BandPeaks {
    /// Where each band after the first takes over.
    borders: Vec<Lba>,
    pub peaks: Vec<Option<Peak>>,
}

impl BandPeaks {
    pub fn new(bands: &[Extent]) -> Self {
        let halfway = |pair: &[Extent]| Lba(pair[0].end().0.midpoint(pair[1].first_lba.0));
        Self { borders: bands.windows(2).map(halfway).collect(), peaks: vec![None; bands.len()] }
    }

    pub fn add(&mut self, extent: Extent, peak: Peak) {
        let middle = extent.first_lba + extent.sectors / 2;
        let band = self.borders.partition_point(|&border| border <= middle);
        Peak::raise(&mut self.peaks[band], peak);
    }

    /// Moves all of `other`'s peaks here.
    pub fn absorb(&mut self, other: &mut Self) {
        for (own, other) in self.peaks.iter_mut().zip(&mut other.peaks) {
            *own = Peak::highest([*own, other.take()]);
        }
    }
}
