//! The zones of DVD-RAM.
//!
//! The layout is a reconstruction, not a copy of ECMA-330. It reproduces the capacity of a
//! real 120 mm disc and the radii of ECMA-396 Table 1. Replaced sectors disturb it.

use crate::{Diameter, Extent, Lba, Psn, Radius};

const TRACK_PITCH_MM: f64 = 0.000_615;
const TRACKS_PER_ZONE: u32 = 1568;

/// A ring in which every track has the same number of sectors.
pub(crate) struct Zone {
    /// The zone's user sectors.
    pub extent: Extent,
    number: u32,
    first_psn: u32,
    /// Guard, lead-in and spare sectors before the first user sector.
    skipped: u32,
}

impl Zone {
    pub fn psn(&self, lba: Lba) -> Psn {
        Psn(self.first_psn + self.skipped + (lba.0 - self.extent.first_lba.0))
    }

    pub fn lba(&self, psn: Psn) -> Option<Lba> {
        let lba = self.extent.first_lba + psn.0.checked_sub(self.first_psn + self.skipped)?;
        // The address after the last sector is valid too: drives report where they stopped.
        (lba <= self.extent.end()).then_some(lba)
    }

    pub fn radius(&self, lba: Lba) -> Radius {
        let within = f64::from(self.psn(lba).0 - self.first_psn) / f64::from(25 + self.number);
        Radius(24.0 + (f64::from(self.number * TRACKS_PER_ZONE) + within) * TRACK_PITCH_MM)
    }
}

pub(crate) fn zones(diameter: Diameter) -> impl Iterator<Item = Zone> {
    let (last, last_tracks, spare) = match diameter {
        Diameter::Mm120 => (34, 1792, 12_800),
        Diameter::Mm80 => (13, 2464, 5120),
    };
    (0..=last).scan((0x03_0000, Lba(0)), move |(first_psn, first_lba), number| {
        let per_track: u32 = 25 + number;
        let guard = 16 * per_track.div_ceil(8);
        let skipped = if number == 0 { 0x1000 + spare } else { guard };
        let (tracks, outer_guard) =
            if number == last { (last_tracks, 0) } else { (TRACKS_PER_ZONE, guard) };
        let zone = Zone {
            extent: Extent::new(*first_lba, tracks * per_track - skipped - outer_guard),
            number,
            first_psn: *first_psn,
            skipped,
        };
        *first_psn += tracks * per_track;
        *first_lba = zone.extent.end();
        Some(zone)
    })
}

/// The zone that holds `lba`.
pub(crate) fn zone_of(diameter: Diameter, lba: Lba) -> Option<Zone> {
    zones(diameter).find(|zone| zone.extent.contains(lba))
}
