//! The test locations of ECMA-396 7.5.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString};

use crate::{Diameter, Direction, Extent, Geometry, Kind, Lba, Radius, ram};

/// Which part of a disc is tested.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Display,
    EnumString,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[strum(ascii_case_insensitive)]
pub enum Location {
    /// Three bands on each layer (7.5.3).
    Basic,
    /// All recorded data (7.5.2).
    #[default]
    Rigorous,
    /// Addresses that the user chose. This is no location of the standard.
    Range,
}

/// Consecutive sectors of one layer that are to be measured.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Band {
    /// The layer, from 0.
    pub layer: usize,
    /// The sectors.
    #[serde(flatten)]
    pub extent: Extent,
    /// The radius of the edge nearest the hub.
    pub inner_radius_mm: Option<Radius>,
    /// The radius of the edge nearest the rim.
    pub outer_radius_mm: Option<Radius>,
}

impl Band {
    fn new(geometry: &Geometry, layer: usize, extent: Extent) -> Self {
        let mut radii = [extent.first_lba, extent.last()].map(|lba| geometry.radius(lba));
        if geometry.layers[layer].direction == Direction::Inwards {
            radii.reverse();
        }
        let [inner_radius_mm, outer_radius_mm] = radii.map(|radius| radius.map(Radius::rounded));
        Self { layer, extent, inner_radius_mm, outer_radius_mm }
    }
}

/// What a scan sets out to measure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Plan {
    /// How the bands were chosen.
    pub location: Location,
    /// The bands, in address order and without overlap.
    pub bands: Vec<Band>,
}

/// Why a disc cannot be tested at the location asked for.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// A band of Table 1 lies outside the recorded data.
    #[error(
        "the disc is not recorded far enough for the Basic location: layer {layer} has no room \
         for a band at {radius}. Record the disc in full, or use --location rigorous"
    )]
    NotRecorded {
        /// The layer, from 0.
        layer: usize,
        /// The band's nominal radius.
        radius: Radius,
    },
    /// Table 1 has no column for the disc.
    #[error("ECMA-396 gives no Basic bands for an 80 mm {0}. Use --location rigorous")]
    NoBands(Kind),
    /// The range asked for holds no recorded sector.
    #[error("nothing is recorded at {0}. `discgauge info` shows the recorded areas")]
    EmptyRange(Extent),
}

impl Plan {
    /// All of the `recorded` areas, with a band for each part of them on each layer.
    pub fn rigorous(geometry: &Geometry, recorded: &[Extent]) -> Self {
        Self::of(Location::Rigorous, geometry, recorded.iter().copied())
    }

    /// The recorded part of `range`, widened to whole blocks.
    pub fn range(
        geometry: &Geometry,
        recorded: &[Extent],
        range: Extent,
    ) -> Result<Self, PlanError> {
        let kind = geometry.kind();
        let end = kind.round_down(range.last()) + kind.block_sectors();
        let blocks = Extent::between(kind.round_down(range.first_lba), end);
        let plan = Self::of(Location::Range, geometry, recorded.iter().map(|a| a.overlap(blocks)));
        if plan.bands.is_empty() || range.is_empty() {
            return Err(PlanError::EmptyRange(range));
        }
        Ok(plan)
    }

    /// The three bands of Table 1 on each layer, and with `layer_turns` one across each turn.
    pub fn basic(
        geometry: &Geometry,
        recorded: &[Extent],
        layer_turns: bool,
    ) -> Result<Self, PlanError> {
        let sectors = band_sectors(geometry)?;
        let mut extents = Vec::new();
        for layer in 0..geometry.layers.len() {
            for (radius, nominal) in nominal_bands(geometry, layer, sectors) {
                let band = nominal.and_then(|band| fit(geometry, recorded, layer, band, sectors));
                extents.push(band.ok_or(PlanError::NotRecorded { layer, radius })?);
            }
            if layer_turns && layer > 0 {
                let turn = geometry.layers[layer].extent.first_lba;
                let first = geometry.kind().round_down(turn.back(sectors / 2));
                extents.extend(recorded.iter().map(|a| a.overlap(Extent::new(first, sectors))));
            }
        }
        Ok(Self::of(Location::Basic, geometry, extents))
    }

    fn of(
        location: Location,
        geometry: &Geometry,
        extents: impl IntoIterator<Item = Extent>,
    ) -> Self {
        let pieces = Extent::merged(extents).into_iter().flat_map(|extent| geometry.split(extent));
        let bands = pieces.map(|(layer, extent)| Band::new(geometry, layer, extent)).collect();
        Self { location, bands }
    }

    /// The bands, with those that meet at a layer turn joined: what is read without a seek.
    pub fn stretches(&self) -> Vec<Extent> {
        Extent::merged(self.bands.iter().map(|band| band.extent))
    }

    /// The number of sectors in all bands.
    pub fn sectors(&self) -> u64 {
        self.bands.iter().map(|band| u64::from(band.extent.sectors)).sum()
    }
}

/// The size of a Basic band: over the minimum of 7.5.3 and a share of 5 %, plus a lost edge.
fn band_sectors(geometry: &Geometry) -> Result<u32, PlanError> {
    let kind = geometry.kind();
    let minimum: u32 = match (kind, geometry.diameter) {
        (Kind::Cd, Diameter::Mm120) => 5900,
        (Kind::Bd, Diameter::Mm120) => 10_000 * 32,
        (Kind::Dvd | Kind::DvdRam, Diameter::Mm120) => 2400 * 16,
        (Kind::Dvd | Kind::DvdRam, Diameter::Mm80) => 750 * 16,
        (Kind::Cd | Kind::Bd, Diameter::Mm80) => return Err(PlanError::NoBands(kind)),
    };
    let share = geometry.capacity().div_ceil(20 * 3 * geometry.layers.len().max(1) as u32);
    Ok((minimum + 1).max(share).next_multiple_of(kind.block_sectors()) + kind.edge_sectors())
}

/// Table 1's bands on one layer, before they are fitted to what is recorded.
fn nominal_bands(geometry: &Geometry, layer: usize, sectors: u32) -> Vec<(Radius, Option<Extent>)> {
    let kind = geometry.kind();
    let (radii, zones) = match geometry.diameter {
        Diameter::Mm120 => ([25.0, 40.0, 55.0], [0, 16, 32]),
        Diameter::Mm80 => ([25.0, 30.0, 35.0], [0, 6, 11]),
    };
    if kind == Kind::DvdRam {
        // Zone 0 is smaller than the minimum of 7.5.3, so its band runs on into zone 1.
        let zones = zones.into_iter().filter_map(|n| ram::zones(geometry.diameter).nth(n));
        let band = |zone: ram::Zone| {
            let Extent { first_lba, sectors: own } = zone.extent;
            (zone.radius(first_lba), Some(Extent::new(first_lba, own.max(sectors))))
        };
        return zones.map(band).collect();
    }
    let band = |inner_edge: Lba| match geometry.layers[layer].direction {
        Direction::Outwards => Extent::new(kind.round_down(inner_edge), sectors),
        Direction::Inwards => {
            let end = kind.round_down(inner_edge) + kind.block_sectors();
            Extent::between(end.back(sectors), end)
        }
    };
    radii.map(|mm| (Radius(mm), geometry.lba_at(layer, Radius(mm)).map(band))).into()
}

/// Shifts `band` inwards until it lies in the recorded area that holds its inner edge.
fn fit(
    geometry: &Geometry,
    recorded: &[Extent],
    layer: usize,
    band: Extent,
    minimum: u32,
) -> Option<Extent> {
    let kind = geometry.kind();
    let layer = geometry.layers[layer];
    let inner_edge = match layer.direction {
        Direction::Outwards => band.first_lba,
        Direction::Inwards => band.last(),
    };
    let area = recorded.iter().find(|area| area.contains(inner_edge))?.overlap(layer.extent);
    let first = match layer.direction {
        Direction::Outwards => band.first_lba.min(kind.round_down(area.end().back(band.sectors))),
        Direction::Inwards => {
            band.first_lba.max(kind.round_down(area.first_lba + (kind.block_sectors() - 1)))
        }
    };
    let fitted = Extent::new(first, band.sectors);
    (fitted.overlap(area) == fitted && fitted.sectors >= minimum).then_some(fitted)
}
