//! Layers, and the mapping between address and radius.
//!
//! On a spiral of constant density, the sector `n` places from the start lies at
//! `r = sqrt(r0² + n / k)`, where `k = π / (pitch × length of a sector)`.

use std::f64::consts::PI;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Extent, Kind, Lba, Medium, Psn, Radius, ram};

const DVD_FIRST_PSN: u32 = 0x03_0000;
const PSN_MASK: u32 = 0xFF_FFFF;
/// The inner spare area of a BD layer: 4096 clusters.
const BD_INNER_SPARE: u32 = 4096 * 32;

/// The size of a disc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Diameter {
    /// A full-size disc.
    #[serde(rename = "120mm")]
    Mm120,
    /// A small disc.
    #[serde(rename = "80mm")]
    Mm80,
}

impl Diameter {
    /// The diameter in millimetres.
    pub const fn millimetres(self) -> u32 {
        match self {
            Self::Mm120 => 120,
            Self::Mm80 => 80,
        }
    }

    /// Where the data zone nominally ends.
    fn data_end_mm(self) -> f64 {
        f64::from(self.millimetres() / 2 - 2)
    }
}

/// Which way rising addresses move the head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    /// From the hub to the rim.
    Outwards,
    /// From the rim to the hub.
    Inwards,
}

/// How the second layer of a DVD runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrackPath {
    /// Inwards, from where the first layer ended.
    Opposite,
    /// Outwards, like the first.
    Parallel,
}

/// The linear density of a BD, named by what a full 120 mm layer holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BdDensity {
    /// Single and dual layer discs.
    Gb25,
    /// Defined by the format, but rare.
    Gb27,
    /// Quadruple layer discs.
    Gb32,
    /// Triple layer discs.
    Gb33,
}

impl BdDensity {
    /// Sectors in a full 120 mm layer, spare areas included.
    pub const fn layer_sectors(self) -> u32 {
        match self {
            Self::Gb25 => 12_219_392,
            Self::Gb27 => 12_219_392 / 32 * 27 / 25 * 32,
            Self::Gb32 => 15_625_216,
            Self::Gb33 => 16_292_864,
        }
    }

    fn channel_bit_mm(self) -> f64 {
        match self {
            Self::Gb25 => 74.5e-6,
            Self::Gb27 => 74.5e-6 * 25.0 / 27.0,
            Self::Gb32 => 58.26e-6,
            Self::Gb33 => 55.87e-6,
        }
    }
}

/// One recording layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Layer {
    /// Its addresses, recorded or not.
    #[serde(flatten)]
    pub extent: Extent,
    /// Which way they run.
    pub direction: Direction,
    /// Sectors of spiral between the start of the data zone and the innermost address.
    pub inner_offset: u32,
}

/// The shape of one disc: enough to turn any address into a layer and a radius.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Geometry {
    /// The disc format.
    #[serde(rename = "type")]
    pub medium: Medium,
    /// The disc size.
    pub diameter: Diameter,
    /// The layers, in address order.
    pub layers: Vec<Layer>,
    /// Sectors per unit of squared radius, in mm⁻²; null for the zoned DVD-RAM.
    pub spiral_density: Option<f64>,
}

impl Geometry {
    /// A CD with `sectors` addresses. A recordable one tells its `full_capacity` in the ATIP.
    pub fn cd(medium: Medium, sectors: u32, full_capacity: Option<u32>) -> Self {
        // No 80 mm disc holds 30 minutes, and no 120 mm blank holds so few.
        let diameter = match full_capacity {
            Some(full) if full < 30 * 60 * 75 => Diameter::Mm80,
            _ => Diameter::Mm120,
        };
        // A pressed disc hides its pitch: take the usual 1.6 µm unless the data would not fit.
        let usual = PI / (1.6e-3 * 1200.0 / 75.0);
        let filling = |sectors| f64::from(sectors) / (diameter.data_end_mm().powi(2) - 625.0);
        let density = full_capacity.map_or(usual.max(filling(sectors)), filling);
        let sectors = sectors.max(full_capacity.unwrap_or(0));
        Self::spiral(medium, diameter, density, [(sectors, Direction::Outwards, 0)])
    }

    /// A DVD other than DVD-RAM, with these sectors on each of its one or two layers.
    pub fn dvd(medium: Medium, diameter: Diameter, layers: &[u32], path: TrackPath) -> Self {
        let channel_bit_mm = if layers.len() > 1 { 146.7e-6 } else { 133.3e-6 };
        let density = PI / (0.74e-3 * 38_688.0 * channel_bit_mm);
        match path {
            TrackPath::Opposite => Self::spiral(medium, diameter, density, zigzag(layers)),
            TrackPath::Parallel => {
                let layers = layers.iter().map(|&n| (n, Direction::Outwards, 0));
                Self::spiral(medium, diameter, density, layers)
            }
        }
    }

    /// A DVD-RAM formatted to `sectors` addresses.
    pub fn dvd_ram(diameter: Diameter, sectors: u32) -> Self {
        let layer = [(sectors, Direction::Outwards, 0)];
        Self { spiral_density: None, ..Self::spiral(Medium::DvdRam, diameter, 0.0, layer) }
    }

    /// A BD whose data zones have these sizes, of which `spare` sectors in all have no address.
    ///
    /// The disc does not say where its spare areas lie. The default formats put 4096 clusters
    /// at the inner end of each layer, starting with the first, and share the rest at the rim.
    pub fn bd(
        medium: Medium,
        diameter: Diameter,
        density: BdDensity,
        layers: &[u32],
        spare: u32,
    ) -> Self {
        let count = layers.len().max(1) as u32;
        let outer = spare.saturating_sub(count * BD_INNER_SPARE) / count / 32 * 32;
        let mut left = spare - outer * count;
        let layers = (1..).zip(zigzag(layers)).map(|(nth, (sectors, direction, offset))| {
            let inner = if nth == count { left } else { left.min(BD_INNER_SPARE) };
            left -= inner;
            (sectors.saturating_sub(inner + outer), direction, offset.saturating_add(inner))
        });
        let density = PI / (0.32e-3 * 962_136.0 / 32.0 * density.channel_bit_mm());
        Self::spiral(medium, diameter, density, layers)
    }

    /// A full disc of the usual size, for sources that cannot be asked: captures and logs.
    ///
    /// `None` if the format has no such disc.
    pub fn nominal(medium: Medium, diameter: Diameter, layers: usize) -> Option<Self> {
        use Diameter::{Mm80, Mm120};
        let dvd = |n| Self::dvd(medium, diameter, &vec![n; layers], TrackPath::Opposite);
        let bd = |d: BdDensity| Self::bd(medium, diameter, d, &vec![d.layer_sectors(); layers], 0);
        Some(match (medium.kind(), diameter, layers) {
            (Kind::Cd, Mm120, 1) => Self::cd(medium, 0, Some(359_849)),
            (Kind::Dvd, Mm120, 1) if matches!(medium, Medium::DvdR | Medium::DvdRw) => {
                dvd(2_298_496)
            }
            (Kind::Dvd, Mm120, 1) => dvd(2_295_104),
            (Kind::Dvd, Mm120, 2) if medium == Medium::DvdR => dvd(2_085_856),
            (Kind::Dvd, Mm120, 2) => dvd(2_086_912),
            (Kind::Dvd, Mm80, 1) => dvd(714_544),
            (Kind::Dvd, Mm80, 2) => dvd(649_280),
            (Kind::DvdRam, _, 1) => {
                Self::dvd_ram(diameter, ram::zones(diameter).last()?.extent.end().0)
            }
            (Kind::Bd, Mm120, 1 | 2) => bd(BdDensity::Gb25),
            (Kind::Bd, Mm120, 3) => bd(BdDensity::Gb33),
            (Kind::Bd, Mm120, 4) => bd(BdDensity::Gb32),
            _ => return None,
        })
    }

    fn spiral(
        medium: Medium,
        diameter: Diameter,
        density: f64,
        layers: impl IntoIterator<Item = (u32, Direction, u32)>,
    ) -> Self {
        let mut next = Lba(0);
        let layers = layers.into_iter().map(|(sectors, direction, inner_offset)| {
            let extent = Extent::new(next, sectors);
            next = extent.end();
            Layer { extent, direction, inner_offset }
        });
        Self { medium, diameter, layers: layers.collect(), spiral_density: Some(density) }
    }

    /// How the disc is measured.
    pub fn kind(&self) -> Kind {
        self.medium.kind()
    }

    /// The number of addresses on all layers, recorded or not.
    pub fn capacity(&self) -> u32 {
        self.layers.last().map_or(0, |layer| layer.extent.end().0)
    }

    /// The number of the layer that holds `lba`. The last layer takes any excess.
    pub fn layer_of(&self, lba: Lba) -> usize {
        let later = self.layers.iter().skip(1);
        later.take_while(|layer| layer.extent.first_lba <= lba).count()
    }

    /// Cuts `extent` at the layer turns, giving each piece with the number of its layer.
    pub fn split(&self, extent: Extent) -> Vec<(usize, Extent)> {
        let pieces = self.layers.iter().enumerate().map(|(number, layer)| {
            let end = self.layers.get(number + 1).map_or(Lba(u32::MAX), |l| l.extent.first_lba);
            (number, extent.overlap(Extent::between(layer.extent.first_lba, end)))
        });
        pieces.filter(|(_, piece)| !piece.is_empty()).collect()
    }

    /// Where `lba` lies, good to about 0.2 mm; `None` if that would be off the disc.
    pub fn radius(&self, lba: Lba) -> Option<Radius> {
        let Some(density) = self.spiral_density else {
            return ram::zone_of(self.diameter, lba).map(|zone| zone.radius(lba));
        };
        let offset = self.spiral_offset(self.layers.get(self.layer_of(lba))?, lba)?;
        let radius = (self.start_mm().powi(2) + f64::from(offset) / density).sqrt();
        (radius <= f64::from(self.diameter.millimetres() / 2)).then_some(Radius(radius))
    }

    /// The address at `radius` on a layer; `None` if the layer has none there, and on DVD-RAM.
    pub fn lba_at(&self, layer: usize, radius: Radius) -> Option<Lba> {
        let layer = self.layers.get(layer)?;
        let offset = self.spiral_density? * (radius.0.powi(2) - self.start_mm().powi(2));
        let from_inside = (offset as u32).checked_sub(layer.inner_offset)?;
        (offset >= 0.0 && from_inside < layer.extent.sectors).then(|| match layer.direction {
            Direction::Outwards => layer.extent.first_lba + from_inside,
            Direction::Inwards => layer.extent.last().back(from_inside),
        })
    }

    /// The physical sector number of `lba` on a DVD or DVD-RAM.
    pub fn psn(&self, lba: Lba) -> Option<Psn> {
        if self.kind() == Kind::DvdRam {
            return ram::zone_of(self.diameter, lba).map(|zone| zone.psn(lba));
        }
        let layer = self.layers.get(self.layer_of(lba))?;
        let psn = DVD_FIRST_PSN.checked_add(self.spiral_offset(layer, lba)?)?;
        Some(Psn(match layer.direction {
            Direction::Outwards => psn,
            Direction::Inwards => psn ^ PSN_MASK,
        }))
    }

    /// The address of a DVD's `psn`, or of the end of a layer for the number after its last.
    ///
    /// Parallel layers reuse their numbers, so the address closest to `near` is given.
    pub fn lba_of(&self, psn: Psn, near: Lba) -> Option<Lba> {
        if self.kind() == Kind::DvdRam {
            return ram::zones(self.diameter).find_map(|zone| zone.lba(psn));
        }
        let on_layer = |layer: &Layer| {
            let into = psn.0.checked_sub(self.psn(layer.extent.first_lba)?.0)?;
            (into <= layer.extent.sectors).then(|| layer.extent.first_lba + into)
        };
        self.layers.iter().filter_map(on_layer).min_by_key(|lba| lba.0.abs_diff(near.0))
    }

    fn start_mm(&self) -> f64 {
        if self.kind() == Kind::Cd { 25.0 } else { 24.0 }
    }

    /// Sectors of spiral between the start of the data zone and `lba`.
    fn spiral_offset(&self, layer: &Layer, lba: Lba) -> Option<u32> {
        match layer.direction {
            Direction::Outwards => {
                layer.inner_offset.checked_add(lba.0.checked_sub(layer.extent.first_lba.0)?)
            }
            Direction::Inwards => {
                layer.inner_offset.checked_add(layer.extent.last().0)?.checked_sub(lba.0)
            }
        }
    }
}

/// Layers that each start where the one before ended: size, direction and inner offset.
fn zigzag(layers: &[u32]) -> impl Iterator<Item = (u32, Direction, u32)> {
    layers.iter().enumerate().scan(0_u32, |offset, (number, &sectors)| {
        Some(if number % 2 == 0 {
            let inner = *offset;
            *offset = inner.saturating_add(sectors);
            (sectors, Direction::Outwards, inner)
        } else {
            *offset = offset.saturating_sub(sectors);
            (sectors, Direction::Inwards, *offset)
        })
    })
}
