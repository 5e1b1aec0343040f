//! READ DISC STRUCTURE: the physical format and the maker of a DVD or BD.

use discgauge_disc::{BdDensity, Diameter, Kind, Lba, Medium, TrackPath};

use super::{Reply, with_length};
use crate::drive::Drive;
use crate::layout::{Layout, bd_density};
use crate::wire::*;

/// A recordable BD describes each layer several times, once for each way to write it.
const UNITS_PER_LAYER: usize = 4;

pub(super) fn read(drive: &mut Drive, cdb: &Packet) -> Reply {
    drive.ready()?;
    let (layout, medium) = (drive.layout(), drive.spec.medium);
    let (layer, format) = (usize::from(cdb[6]), cdb[7]);
    let fits = matches!((cdb[1], drive.kind), (0, Kind::Dvd | Kind::DvdRam) | (1, Kind::Bd));
    require(fits, WRONG_FORMAT)?;
    require(layer < layout.zones.len(), BAD_FIELD)?;
    let reply = match (format, medium) {
        (0x00, _) if drive.kind == Kind::Bd => bd_information(layout),
        (0x00, _) => dvd_format(layout, layer),
        (0x01, _) if drive.kind != Kind::Bd => {
            vec![0, 0, 0, 0, u8::from(!layout.protected.is_empty()), 0, 0, 0]
        }
        (0x0E, Medium::DvdR | Medium::DvdRw) => {
            let mut reply = vec![0; 68];
            (reply[4], reply[12]) = (1, 2);
            reply[20..35].copy_from_slice(b"\x03EMULAT\0\x04ED R01");
            reply
        }
        (0x11, Medium::DvdPlusR | Medium::DvdPlusRw) => {
            let mut reply = dvd_format(layout, layer);
            reply.truncate(260);
            reply
        }
        _ => return Err(BAD_FIELD),
    };
    with_length(reply, 2)
}

fn dvd_format(layout: &Layout, layer: usize) -> Vec<u8> {
    let geometry = &layout.geometry;
    let dual = geometry.layers.len() > 1;
    let opposite = dual && layout.path == TrackPath::Opposite;
    let book = match geometry.medium {
        Medium::DvdRam => 0x1,
        Medium::DvdR => 0x2,
        Medium::DvdRw => 0x3,
        Medium::DvdPlusRw if dual => 0xD,
        Medium::DvdPlusRw => 0x9,
        Medium::DvdPlusR if dual => 0xE,
        Medium::DvdPlusR => 0xA,
        _ => 0x0,
    };
    let layer_type = match book {
        0x0 => 1,
        0x2 | 0xA | 0xE => 2,
        _ => 4,
    };
    let mut reply = vec![0; 2052];
    reply[4] = book << 4 | 1;
    reply[5] = u8::from(geometry.diameter == Diameter::Mm80) << 4 | 0x0F;
    reply[6] = u8::from(dual) << 5 | u8::from(opposite) << 4 | layer_type;
    reply[7] = u8::from(dual) << 4;
    let end_of = |layer: usize| layout.psn(geometry.layers[layer].extent.last());
    put(&mut reply[9..12], if book == 0x1 { 0x03_1000 } else { layout.psn(Lba(0)) });
    put(&mut reply[13..16], end_of(if opposite { 1 } else { layer }));
    put(&mut reply[17..20], if opposite { end_of(0) } else { 0 });
    match book {
        0x1 => reply[601..617].copy_from_slice(b"EMULATED RAM    "),
        0x9.. => reply[23..35].copy_from_slice(b"EMULATEDP01\0"),
        _ => {}
    }
    reply
}

fn bd_information(layout: &Layout) -> Vec<u8> {
    let (geometry, layers) = (&layout.geometry, layout.zones.len());
    let pressed = geometry.medium == Medium::BdRom;
    let (unit_size, per_layer) = if pressed { (64, 1) } else { (112, UNITS_PER_LAYER) };
    // Each pair of layers has its own range of numbers. The odd layer ends near the top of it.
    let pair = if layers > 2 { 0x400_0000 } else { 0x200_0000 };
    let first_psn = |layer: usize| {
        let base = layer as u32 / 2 * pair;
        if layer.is_multiple_of(2) {
            base + 0x10_0000
        } else {
            base + pair - 0x10_0000 - layout.zones[layer]
        }
    };

    let mut reply = vec![0; 4100];
    let units = reply[4..].chunks_exact_mut(unit_size).take(layers * per_layer);
    for (number, unit) in units.enumerate() {
        let layer = number / per_layer;
        let (first, end) = (first_psn(layer), first_psn(layer) + layout.zones[layer]);
        let format = if layers > 2 && !pressed { 4 } else { 1 };
        let place = ((layers * per_layer) << 3 | layer) as u8;
        let used = if pressed { 0x20 } else { 0x63 };
        unit[..7].copy_from_slice(&[b'D', b'I', format, place, 0, number as u8, used]);
        let (name, layer_type) = match geometry.medium {
            Medium::BdRom => (b"BDO", 1),
            Medium::BdRe => (b"BDW", 4),
            _ => (b"BDR", 2),
        };
        unit[8..11].copy_from_slice(name);
        unit[11] = u8::from(geometry.diameter == Diameter::Mm80) << 6 | 1;
        unit[12] = (layers as u8) << 4 | layer_type;
        unit[13] = match bd_density(layers) {
            BdDensity::Gb25 => 1,
            BdDensity::Gb27 => 2,
            BdDensity::Gb32 => 4,
            BdDensity::Gb33 => 5,
        };
        if pressed {
            let last_layer = geometry.layers[layers - 1].extent.sectors;
            put(&mut unit[20..24], first_psn(layers - 1) + last_layer - 1);
            put(&mut unit[24..28], first);
            put(&mut unit[28..32], end - 2);
        } else {
            // Recordables count four addresses to a cluster, and format 4 keeps them earlier.
            let at = if format == 4 { 19 } else { 24 };
            put(&mut unit[at..at + 4], first / 8);
            put(&mut unit[at + 4..at + 8], end / 8 - 2);
            unit[16] = 1;
            unit[100..112].copy_from_slice(b"EMULATB01\0\0\x01");
        }
    }
    reply
}
