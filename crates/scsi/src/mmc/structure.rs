//! READ DISC STRUCTURE: what a DVD or BD says of itself.

use std::ops::Range;

use byteorder::{BE, ByteOrder};

use super::text;
use crate::Error;
use crate::link::at_least;

/// The physical format information of a DVD layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DvdPhysical {
    /// The disc is 80 mm across.
    pub small: bool,
    /// The number of layers.
    pub layers: u8,
    /// The second layer runs inwards.
    pub opposite_path: bool,
    /// The first physical sector number of the data area.
    pub first_psn: u32,
    /// Its last: on layer 1 if the path is opposite, else on the layer asked for.
    pub last_psn: u32,
    /// The last of layer 0, if the path is opposite.
    pub last_psn_of_layer_0: u32,
}

impl DvdPhysical {
    /// Decodes format 00, with its header.
    pub fn parse(reply: &[u8]) -> Result<Self, Error> {
        let reply = at_least(reply, 20)?;
        Ok(Self {
            small: reply[5] >> 4 == 1,
            layers: (reply[6] >> 5 & 3) + 1,
            opposite_path: reply[6] & 0x10 != 0,
            first_psn: BE::read_u24(&reply[9..]),
            last_psn: BE::read_u24(&reply[13..]),
            last_psn_of_layer_0: BE::read_u24(&reply[17..]),
        })
    }
}

/// Decodes a maker's code from structure 0E (DVD-R/RW), 11 (+R/RW) or 00 (DVD-RAM).
pub fn parse_dvd_maker(format: u8, reply: &[u8]) -> Option<String> {
    let field = |range: Range<usize>| reply.get(range);
    let code = match format {
        0x0E => text(&[field(21..27)?, field(29..35)?].concat()),
        0x11 => maker_and_type(field(23..31)?, field(31..34)?)?,
        _ => text(field(601..617)?),
    };
    Some(code).filter(|code| !code.is_empty())
}

fn maker_and_type(maker: &[u8], kind: &[u8]) -> Option<String> {
    let maker = text(maker);
    (!maker.is_empty()).then(|| format!("{maker}-{}", text(kind)))
}

/// The type string of a BD.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BdType {
    /// `BDO`: pressed.
    Rom,
    /// `BDU`: pressed Ultra HD.
    UltraHd,
    /// `BDR`: recordable.
    Recordable,
    /// `BDW`: rewritable.
    Rewritable,
}

/// The disc information of a BD.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BdInformation {
    /// The type. It is more reliable than the profile: some drives call a closed BD-R a BD-ROM.
    pub disc_type: BdType,
    /// The disc is 80 mm across.
    pub small: bool,
    /// The density code: 1, 2, 4 or 5 for 25, 27, 32 or 33 GB per layer.
    pub density: u8,
    /// For each layer, the sectors of its data zone if a unit that came gives them.
    pub layer_sectors: Vec<Option<u32>>,
    /// The maker and type of a recordable, such as `SONY-NQ1`.
    pub maker: Option<String>,
}

impl BdInformation {
    /// Decodes the units that follow the reply's 4-byte header.
    pub fn parse(units: &[u8]) -> Result<Self, Error> {
        let first = at_least(units, 14)?;
        let layers = usize::from(first[12] >> 4);
        let disc_type = match (&first[..2], &first[8..11]) {
            (b"DI", b"BDO") => BdType::Rom,
            (b"DI", b"BDU") => BdType::UltraHd,
            (b"DI", b"BDR") => BdType::Recordable,
            (b"DI", b"BDW") => BdType::Rewritable,
            _ => return Err(Error::Malformed("BD disc information")),
        };
        if !(1..=4).contains(&layers) {
            return Err(Error::Malformed("BD layer count"));
        }
        let pressed = matches!(disc_type, BdType::Rom | BdType::UltraHd);
        let mut layer_sectors = vec![None; layers];
        for unit in units.chunks(if pressed { 64 } else { 112 }) {
            if let [b'D', b'I', _, layer, ..] = unit
                && let Some(size) = layer_sectors.get_mut(usize::from(layer & 7))
            {
                let last_layer = usize::from(layer & 7) + 1 == layers;
                *size = size.or(if pressed {
                    pressed_layer(unit, last_layer)
                } else {
                    blank_layer(unit)
                });
            }
        }
        let maker = units.get(100..109).filter(|_| !pressed);
        Ok(Self {
            disc_type,
            small: first[11] >> 6 != 0,
            density: first[13] & 0x0F,
            layer_sectors,
            maker: maker.and_then(|id| maker_and_type(&id[..6], &id[6..])),
        })
    }
}

fn field(unit: &[u8], at: usize) -> Option<u32> {
    unit.get(at..at + 4).map(BE::read_u32)
}

/// A pressed layer may be shorter than a full one, and the last ends with the data.
fn pressed_layer(unit: &[u8], last_layer: bool) -> Option<u32> {
    let last = if last_layer { field(unit, 20)? } else { field(unit, 28)?.checked_add(1)? };
    (unit[2] == 1).then_some(last.checked_sub(field(unit, 24)?)?.checked_add(1)?)
}

/// A recordable counts four addresses per cluster.
fn blank_layer(unit: &[u8]) -> Option<u32> {
    let at = match unit[2] {
        1 => 24,
        // Where a real quadruple-layer disc has them; they give its known layer size.
        4 => 19,
        _ => return None,
    };
    field(unit, at + 4)?.checked_sub(field(unit, at)?)?.checked_add(2)?.checked_mul(8)
}
