//! The windowed figure along the disc, thinned for plotting without losing a peak.

use discgauge_disc::{Extent, Lba};

use crate::peaks::Peak;

const MOST_BINS: usize = 4096;

/// The highest figures of the windows whose middle lies in a stretch of addresses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProfilePoint {
    /// The stretch.
    pub extent: Extent,
    /// The highest lower bound.
    pub lower: f64,
    /// The highest best value.
    pub max: f64,
    /// The highest upper bound.
    pub upper: f64,
}

/// Equal stretches from LBA 0, which double in length whenever there would be too many.
#[derive(Debug, Default)]
pub(crate) struct Bins {
    shift: u32,
    peaks: Vec<Option<Peak>>,
}

impl Bins {
    pub fn add(&mut self, extent: Extent, peak: Peak) {
        let middle = (extent.first_lba + extent.sectors / 2).0 as usize;
        while middle >> self.shift >= MOST_BINS {
            self.shift += 1;
            for bin in 0..self.peaks.len() {
                let peak = self.peaks[bin].take();
                self.peaks[bin / 2] = Peak::highest([self.peaks[bin / 2], peak]);
            }
        }
        let bin = middle >> self.shift;
        if self.peaks.len() <= bin {
            self.peaks.reserve_exact(MOST_BINS - self.peaks.len());
            self.peaks.resize(bin + 1, None);
        }
        Peak::raise(&mut self.peaks[bin], peak);
    }

    pub fn points(&self) -> Vec<ProfilePoint> {
        let point = |(bin, peak): (u32, &Option<Peak>)| {
            let [lower, max, upper] = peak.as_ref()?.values();
            Some(ProfilePoint {
                extent: Extent::new(Lba(bin << self.shift), 1 << self.shift),
                lower,
                max,
                upper,
            })
        };
        (0..).zip(&self.peaks).filter_map(point).collect()
    }
}
