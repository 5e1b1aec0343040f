//! The layers of a disc, and who made it.

use discgauge_disc::{BdDensity, Diameter, Geometry, Kind, Lba, Medium, TrackPath};
use discgauge_metrics::Assumption;
use discgauge_scsi::Link;
use discgauge_scsi::mmc::{self, BdType, DvdPhysical, optional};

use super::DiscError;
use super::recorded::Layout;

/// Spare areas grow in steps of 256 clusters, from 4096.
const SPARE_STEP: u32 = 256 * 32;
const LEAST_SPARE: u32 = 4096 * 32;

const USUAL_PITCH: Assumption = Assumption::new(
    "usual_cd_pitch",
    "The CD does not tell its track pitch, so radii assume the usual one and can be 2 mm off.",
);
const NO_STRUCTURE: Assumption = Assumption::new(
    "layers_from_capacity",
    "The drive does not describe the disc, so its layers and radii are inferred from its size.",
);
const SPARE_LAYOUT: Assumption = Assumption::new(
    "default_spare_layout",
    "The spare areas are shared among the layers as in the default formats.",
);

type Shape = (Geometry, Option<String>);

pub(super) fn survey(
    link: &mut Link,
    medium: Medium,
    layout: &Layout,
    assumptions: &mut Vec<Assumption>,
) -> Result<Shape, DiscError> {
    let shape = match medium.kind() {
        Kind::Cd => Some(cd(link, medium, layout.end, assumptions)?),
        Kind::Dvd | Kind::DvdRam => dvd(link, medium, layout.end)?,
        Kind::Bd => bd(link, layout.end, assumptions)?,
    };
    if let Some(shape) = shape {
        return Ok(shape);
    }
    assumptions.push(NO_STRUCTURE);
    let nominal = (1..=4).filter_map(|layers| Geometry::nominal(medium, Diameter::Mm120, layers));
    // A few thousand sectors either way are a difference of format, not another layer.
    let fitting = nominal.into_iter().find(|disc| layout.end.0 <= disc.capacity() + 8192);
    fitting.map(|disc| (disc, None)).ok_or(DiscError::Undescribed("the layers of this disc"))
}

fn diameter(small: bool) -> Diameter {
    if small { Diameter::Mm80 } else { Diameter::Mm120 }
}

fn cd(
    link: &mut Link,
    medium: Medium,
    end: Lba,
    assumptions: &mut Vec<Assumption>,
) -> Result<Shape, DiscError> {
    let atip = optional(mmc::atip(link))?;
    let full = atip.and_then(|atip| Lba::from_msf(atip.last_lead_out)).filter(|full| full.0 > 0);
    assumptions.extend(full.is_none().then_some(USUAL_PITCH));
    let maker = atip.filter(|_| full.is_some()).map(|atip| {
        let [minute, second, frame] = atip.lead_in;
        format!("{minute}m{second:02}s{frame:02}f")
    });
    Ok((Geometry::cd(medium, end.0, full.map(|full| full.0)), maker))
}

fn dvd(link: &mut Link, medium: Medium, end: Lba) -> Result<Option<Shape>, DiscError> {
    let Some(physical) = optional(mmc::dvd_physical(link, 0))? else { return Ok(None) };
    let size = |first: u32, last: u32| last.checked_sub(first).map(|span| span + 1);
    let own_size = |layer: DvdPhysical| size(layer.first_psn, layer.last_psn);
    let path = if physical.opposite_path { TrackPath::Opposite } else { TrackPath::Parallel };
    let (first, second) = match (physical.layers, path) {
        (1, _) => (Some(own_size(physical).unwrap_or(0).max(end.0)), None),
        (2, TrackPath::Opposite) => (
            size(physical.first_psn, physical.last_psn_of_layer_0),
            size(physical.last_psn_of_layer_0 ^ 0xFF_FFFF, physical.last_psn).or(Some(0)),
        ),
        (2, TrackPath::Parallel) => (
            own_size(physical),
            optional(mmc::dvd_physical(link, 1))?.and_then(own_size).or(Some(0)),
        ),
        _ => (None, None),
    };
    let Some(first) = first else { return Ok(None) };
    let second = second.map(|second| second.max(end.0.saturating_sub(first)));
    let layers: Vec<u32> = [first].into_iter().chain(second).collect();
    let geometry = match medium {
        Medium::DvdRam => Geometry::dvd_ram(diameter(physical.small), end.0),
        _ => Geometry::dvd(medium, diameter(physical.small), &layers, path),
    };
    let maker = match medium {
        Medium::DvdR | Medium::DvdRw => mmc::dvd_maker(link, 0x0E)?,
        Medium::DvdPlusR | Medium::DvdPlusRw => mmc::dvd_maker(link, 0x11)?,
        Medium::DvdRam => mmc::dvd_maker(link, 0x00)?,
        _ => None,
    };
    Ok(Some((geometry, maker)))
}

fn bd(
    link: &mut Link,
    end: Lba,
    assumptions: &mut Vec<Assumption>,
) -> Result<Option<Shape>, DiscError> {
    let Some(disc) = optional(mmc::bd_information(link))? else { return Ok(None) };
    let medium = match disc.disc_type {
        BdType::Rom | BdType::UltraHd => Medium::BdRom,
        BdType::Recordable => Medium::BdR,
        BdType::Rewritable => Medium::BdRe,
    };
    let density = match (disc.density, disc.layer_sectors.len()) {
        (2, _) => BdDensity::Gb27,
        (4, _) | (0 | 3 | 6.., 4) => BdDensity::Gb32,
        (5, _) | (0 | 3 | 6.., 3) => BdDensity::Gb33,
        _ => BdDensity::Gb25,
    };
    // The layers of a recordable are alike, so one unit can speak for those that did not come.
    let plausible = |size: &u32| *size <= density.layer_sectors() + density.layer_sectors() / 8;
    let stated = disc.layer_sectors.iter().flatten().copied().find(plausible);
    assumptions.extend(stated.is_none().then_some(NO_STRUCTURE));
    let usual = stated.unwrap_or(density.layer_sectors());
    let layers: Vec<u32> =
        disc.layer_sectors.iter().map(|n| n.filter(plausible).unwrap_or(usual)).collect();

    // A closed BD-R hides whether its missing addresses are spare or merely unused.
    let lacking = layers.iter().sum::<u32>().saturating_sub(end.0);
    let looks_spare = lacking >= LEAST_SPARE && lacking % SPARE_STEP == 0 && lacking < end.0 / 8;
    let spare =
        if medium == Medium::BdRe || (medium == Medium::BdR && looks_spare) { lacking } else { 0 };
    let spare = if spare < end.0 { spare } else { 0 };
    assumptions.extend((spare > 0).then_some(SPARE_LAYOUT));
    Ok(Some((Geometry::bd(medium, diameter(disc.small), density, &layers, spare), disc.maker)))
}
