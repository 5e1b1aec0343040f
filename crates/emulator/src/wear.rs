//! The errors of one block, as a pure function of the seed and its address.

use discgauge_disc::{Direction, Extent, Geometry, Kind, Lba};

use crate::counts::*;
use crate::dice::Dice;
use crate::layout::Layout;
use crate::spec::{ErrorOptions, Plant, Scratch, SpecError};

const ROWS_PER_BLOCK: u32 = 208;
const ROW_BYTES: u32 = 182;
/// The outer code of a DVD repairs this many failed rows.
const MOST_FAILED_ROWS: u32 = 16;
/// The fewest wrong bytes that a burst of 40 can have.
const SMALLEST_BURST: u32 = 14;

/// Errors per block on one kind of disc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The mean on a new disc.
    pub new: f64,
    /// The mean that meets the limit of ECMA-396.
    pub limit: f64,
    /// The most that a block can have and still be read.
    pub readable: u32,
}

impl Scale {
    pub fn of(kind: Kind) -> Self {
        let (new, limit, readable) = match kind {
            Kind::Cd => (8.0, 220.0, 7350),
            Kind::Dvd => (2.5, 35.0, ROWS_PER_BLOCK),
            Kind::DvdRam => (2.5, 37.856, most_bytes(MOST_FAILED_ROWS)),
            Kind::Bd => (10.0, 75.392, 9700),
        };
        Self { new, limit, readable }
    }
}

/// Where a layer's addresses lie, from 0 at the hub to 1 at the rim.
#[derive(Clone, Copy, Debug)]
struct Slope {
    first_lba: Lba,
    start: f64,
    per_sector: f64,
}

#[derive(Debug)]
pub(crate) struct Wear {
    kind: Kind,
    scale: Scale,
    seed: u64,
    age: f64,
    background: Option<u32>,
    slopes: Vec<Slope>,
    /// Scratched sectors, with the mean that they add to a block.
    scratches: Vec<(Extent, f64)>,
    plants: Vec<(Extent, Plant)>,
}

impl Wear {
    pub fn new(options: &ErrorOptions, layout: &Layout) -> Result<Self, SpecError> {
        let kind = layout.geometry.kind();
        let scale = Scale::of(kind);
        let too_many = format!("a readable block has at most {} errors", scale.readable);
        SpecError::when(options.background > Some(scale.readable), "background", &too_many)?;

        let mut plants = Vec::new();
        for &plant in &options.plants {
            let extent =
                Extent::new(kind.round_down(plant.lba), plant.blocks * kind.block_sectors());
            let end = layout.recorded_end();
            let beyond = kind.round_down(extent.last()) >= end;
            SpecError::when(beyond, "plant", format_args!("the recording ends at LBA {end}"))?;
            SpecError::when(plant.count > scale.readable, "plant", &too_many)?;
            let possible = plant.pif.is_none_or(|pif| match kind {
                Kind::Dvd => pif <= plant.count,
                Kind::DvdRam => (6 * pif..=most_bytes(pif)).contains(&plant.count),
                Kind::Cd | Kind::Bd => false,
            });
            SpecError::when(!possible, "plant", "no block of this disc has that count and PIF")?;
            plants.push((extent, plant));
        }

        let mut scratches = Vec::new();
        for scratch in &options.scratches {
            let rings = rings(&layout.geometry, scratch);
            let hits = |ring: &Extent| layout.recorded.iter().any(|a| !a.overlap(*ring).is_empty());
            let problem = format_args!("nothing is recorded at {} mm", scratch.centre_mm);
            SpecError::when(!rings.iter().any(hits), "scratch", problem)?;
            scratches.extend(rings.into_iter().map(|ring| (ring, scratch.severity * scale.limit)));
        }

        let ErrorOptions { seed, age, background, .. } = *options;
        let (age, slopes) = (age.unwrap_or(1.0), slopes(&layout.geometry));
        Ok(Self { kind, scale, seed, age, background, slopes, scratches, plants })
    }

    /// The counts of the readable block that starts at `start`, and where in it they lie.
    #[inline(always)]
    pub fn block(&self, start: Lba) -> (Counts, Extent) {
        let mut dice = Dice::new(self.seed, start.0);
        let plant = self.plants.iter().rev().find(|(extent, _)| extent.contains(start));
        let exact = plant.map(|(_, plant)| plant.count).or(self.background);
        let pif = plant.and_then(|(_, plant)| plant.pif);
        let scratches = self.scratches.iter().filter(|(ring, _)| ring.contains(start));
        let scratch = if plant.is_some() { 0.0 } else { scratches.map(|(_, mean)| mean).sum() };

        // The product of two even chances has a long tail, as real counts do. Its mean is 1.
        let chance = 0.25 + 3.0 * dice.fraction() * dice.fraction();
        let worn = exact.map_or_else(|| self.mean(start) * chance, f64::from);
        let count = ((worn + scratch * chance + dice.fraction()) as u32).min(self.scale.readable);

        let mut place = Extent::new(start, self.kind.block_sectors());
        let counts = match self.kind {
            Kind::Cd => {
                if exact.is_none() {
                    let sectors = dice.within((count.div_ceil(98).max(15))..=75);
                    place = Extent::new(start + dice.within(0..=75 - sectors), sectors);
                }
                cd_second(count, &mut dice)
            }
            Kind::Dvd => dvd_block(count, pif, &mut dice),
            Kind::DvdRam => ram_block(count, pif, &mut dice),
            Kind::Bd => {
                let bursts = scratch > 0.0 || (exact.is_none() && dice.one_in(16));
                bd_block(count, bursts, &mut dice)
            }
        };
        (counts, place)
    }

    /// Discs are best a third of the way out and worst at the rim.
    #[inline]
    fn mean(&self, lba: Lba) -> f64 {
        let slope = self.slopes.iter().rev().find(|slope| slope.first_lba <= lba);
        let place =
            slope.map_or(0.0, |s| s.start + s.per_sector * f64::from(lba.0 - s.first_lba.0));
        self.scale.new * self.age * (0.85 + 1.25 * (place - 0.35) * (place - 0.35))
    }
}

fn slopes(geometry: &Geometry) -> Vec<Slope> {
    let rim = f64::from(geometry.diameter.millimetres() / 2 - 2);
    let place =
        |lba| geometry.radius(lba).map_or(1.0, |r| (r.0 * r.0 - 576.0) / (rim * rim - 576.0));
    let slopes = geometry.layers.iter().map(|layer| {
        let Extent { first_lba, sectors } = layer.extent;
        let start = place(first_lba);
        let per_sector = (place(layer.extent.last()) - start) / f64::from(sectors);
        Slope { first_lba, start, per_sector }
    });
    slopes.collect()
}

/// The sectors of each layer that lie under a scratch.
fn rings(geometry: &Geometry, scratch: &Scratch) -> Vec<Extent> {
    let rings = geometry.layers.iter().map(|layer| {
        let [a, b] = [-0.5, 0.5].map(|side| {
            let edge = scratch.centre_mm + side * scratch.width_mm;
            let (mut low, mut high) = (layer.extent.first_lba.0, layer.extent.end().0);
            while low < high {
                let middle = low.midpoint(high);
                let inside = geometry.radius(Lba(middle)).is_some_and(|radius| radius.0 < edge);
                if inside == (layer.direction == Direction::Outwards) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            Lba(low)
        });
        Extent::between(a.min(b), a.max(b))
    });
    rings.collect()
}

fn cd_second(c1: u32, dice: &mut Dice) -> Counts {
    let e31 = dice.share(c1, 24);
    let e21 = dice.share(c1 - e31, 5);
    let e22 = dice.share(e31, 8);
    Counts::of([
        (C1, c1),
        (E11, c1 - e21 - e31),
        (E21, e21),
        (E31, e31),
        (E12, 3 * e31),
        (E22, e22),
    ])
}

/// What one unreadable CD sector adds to the counts.
pub(crate) fn lost_cd_sector() -> Counts {
    Counts::of([(C1, 40), (E31, 40), (E22, 11), (E32, 3)])
}

/// The counts of an unreadable DVD or BD block.
pub(crate) fn lost_block(kind: Kind) -> Counts {
    if kind == Kind::Bd {
        return Counts::of([(LDC, 9728), (BIS, 768), (BURST_BYTES, 9000)]);
    }
    let mut counts = ecc_block([90, 40, 20, 10, 8], 40, 40 * 120);
    counts[POF] = 120;
    counts
}

/// The most wrong bytes that a block with `pif` failed rows can have.
fn most_bytes(pif: u32) -> u32 {
    5 * (ROWS_PER_BLOCK - pif) + ROW_BYTES * pif
}

fn ecc_block(rows: [u32; 5], pif: u32, failed_bytes: u32) -> Counts {
    let mut counts = Counts::of([(PIE, pif), (PIF, pif), (WRONG_BYTES, failed_bytes)]);
    for ((bytes, counter), rows) in (1..).zip(ROWS).zip(rows.map(u64::from)) {
        counts[counter] = rows;
        counts[PIE] += rows;
        counts[WRONG_BYTES] += bytes * rows;
    }
    counts[POE] = failed_bytes.min(ROW_BYTES).into();
    counts
}

fn dvd_block(pie: u32, pif: Option<u32>, dice: &mut Dice) -> Counts {
    let pif = pif.unwrap_or_else(|| dice.share(pie, 100));
    let mut rows = [pie - pif, 0, 0, 0, 0];
    for worse in 1..5 {
        rows[worse] = dice.share(rows[worse - 1], 3);
        rows[worse - 1] -= rows[worse];
    }
    ecc_block(rows, pif, pif * dice.within(6..=40))
}

/// Shares out exactly `bytes` wrong bytes, failing no row unless it must or is told to.
fn ram_block(bytes: u32, pif: Option<u32>, dice: &mut Dice) -> Counts {
    let pif = pif.unwrap_or(bytes.saturating_sub(most_bytes(0)).div_ceil(ROW_BYTES - 5));
    let free_rows = ROWS_PER_BLOCK - pif;
    let failed_bytes =
        (pif * dice.within(6..=40)).clamp(bytes.saturating_sub(5 * free_rows), bytes);
    let rest = bytes - failed_bytes;

    let mut rows = [rest, 0, 0, 0, 0];
    for (per_row, rarity) in [(5, 160), (4, 80), (3, 40), (2, 10)] {
        let taken = dice.share(rest, rarity).min(rows[0] / per_row);
        rows[per_row as usize - 1] = taken;
        rows[0] -= taken * per_row;
    }
    if rows.iter().sum::<u32>() > free_rows {
        let (per_row, fuller) = (rest / free_rows, rest % free_rows);
        rows = [1, 2, 3, 4, 5].map(|wrong| match wrong {
            _ if wrong == per_row => free_rows - fuller,
            _ if wrong == per_row + 1 => fuller,
            _ => 0,
        });
    }
    ecc_block(rows, pif, failed_bytes)
}

#[inline]
fn bd_block(ldc: u32, bursts: bool, dice: &mut Dice) -> Counts {
    let burst = if bursts && ldc >= SMALLEST_BURST { dice.within(SMALLEST_BURST..=ldc) } else { 0 };
    Counts::of([(LDC, ldc), (BIS, dice.share(ldc, 50)), (BURST_BYTES, burst)])
}
