//! Which planned sectors were measured, and which were not.

use discgauge_disc::{Extent, Lba};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Enough to see where a scan went wrong; the `gap` records have the rest.
const MOST_LISTED: usize = 100;

/// What became of the planned sectors. The first four kinds add up to the plan.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Coverage {
    /// Sectors in the plan.
    pub planned_sectors: u64,
    /// Sectors with a sample.
    pub measured_sectors: u64,
    /// Readable sectors at the edge of a recorded area, for which the drive gave no count.
    pub edge_sectors: u64,
    /// Readable sectors without a count, whose worst case is part of the upper bound.
    pub bridged_sectors: u64,
    /// Sectors of which nothing is known.
    pub missing_sectors: u64,
    /// The first hundred stretches of missing sectors.
    pub missing: Vec<Extent>,
    /// The first hundred stretches that hold unreadable data.
    pub unreadable: Vec<Extent>,
}

/// Fills in a [`Coverage`] as entries go by.
#[derive(Debug)]
pub(crate) struct Ledger {
    /// Without a plan, everything from the first entry to the last is planned.
    stretches: Option<Vec<Extent>>,
    seen: Option<Extent>,
    pub coverage: Coverage,
}

impl Ledger {
    pub fn new(stretches: Option<Vec<Extent>>) -> Self {
        Self { stretches, seen: None, coverage: Coverage::default() }
    }

    /// From the first entry to the end of the latest.
    pub fn seen(&self) -> Option<Extent> {
        self.seen
    }

    /// Moves past `extent`, noting what was jumped over; gives how much of it is planned.
    pub fn advance(&mut self, extent: Extent) -> u64 {
        let start = if self.stretches.is_some() { Lba(0) } else { extent.first_lba };
        let reached = self.seen.map_or(start, Extent::end);
        if reached < extent.first_lba {
            self.miss(Extent::between(reached, extent.first_lba));
        }
        let first = self.seen.unwrap_or(extent).first_lba;
        self.seen = Some(Extent::between(first, extent.end()));
        self.planned_sectors(extent)
    }

    pub fn planned_sectors(&self, extent: Extent) -> u64 {
        self.planned(extent).map(|part| u64::from(part.sectors)).sum()
    }

    pub fn miss(&mut self, extent: Extent) {
        for part in self.planned(extent).collect::<Vec<_>>() {
            self.coverage.missing_sectors += u64::from(part.sectors);
            list(&mut self.coverage.missing, part);
        }
    }

    pub fn unreadable(&mut self, extent: Extent) {
        list(&mut self.coverage.unreadable, extent);
    }

    pub fn finish(mut self) -> Coverage {
        if self.stretches.is_some() {
            self.miss(Extent::between(self.seen.map_or(Lba(0), Extent::end), Lba(u32::MAX)));
        }
        let Coverage { measured_sectors, edge_sectors, bridged_sectors, missing_sectors, .. } =
            self.coverage;
        Coverage {
            planned_sectors: measured_sectors + edge_sectors + bridged_sectors + missing_sectors,
            missing: Extent::merged(self.coverage.missing),
            unreadable: Extent::merged(self.coverage.unreadable),
            ..self.coverage
        }
    }

    fn planned(&self, extent: Extent) -> impl Iterator<Item = Extent> {
        const ALL: &[Extent] = &[Extent::new(Lba(0), u32::MAX)];
        let stretches = self.stretches.as_deref().unwrap_or(ALL);
        let from = stretches.partition_point(|stretch| stretch.end() <= extent.first_lba);
        let parts = stretches[from..].iter().map(move |stretch| stretch.overlap(extent));
        parts.take_while(|part| !part.is_empty())
    }
}

fn list(extents: &mut Vec<Extent>, extent: Extent) {
    if let Some(last) = extents.last_mut().filter(|last| last.end() == extent.first_lba) {
        last.sectors += extent.sectors;
    } else if extents.len() < MOST_LISTED {
        extents.push(extent);
    }
}
