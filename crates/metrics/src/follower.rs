//! Makes spans out of the addresses that a polled drive reports.

use discgauge_disc::{Extent, Kind, Lba};

use crate::Counters;

/// A step of up to this many blocks is taken as one longer count.
const LONGEST_STEP_BLOCKS: u32 = 4;

/// What one reply turned out to be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// The first since a seek: it has an address, but no known span.
    First,
    /// A repeat of the one before.
    Stale,
    /// It stayed inside one block; its counts go to the next.
    Within,
    /// A count of these sectors.
    Span(Extent, Counters),
    /// The address moved on too far for the counts to be trusted.
    Jump,
    /// The address went back.
    Back,
}

/// Each reply counts from the address of the one before up to, not including, its own.
#[derive(Clone, Debug)]
pub struct Follower {
    kind: Kind,
    longest_step: u32,
    address: Option<Lba>,
    carried: Counters,
}

impl Follower {
    /// Follows a drive whose replies nominally cover `span` sectors.
    pub fn new(kind: Kind, span: u32) -> Self {
        let longest_step = span.max(LONGEST_STEP_BLOCKS * kind.block_sectors());
        Self { kind, longest_step, address: None, carried: Counters::default() }
    }

    /// The address of the latest reply.
    pub fn address(&self) -> Option<Lba> {
        self.address
    }

    /// Sets where the next reply starts counting, or with `None` that this is unknown.
    pub fn restart(&mut self, address: Option<Lba>) {
        (self.address, self.carried) = (address, Counters::default());
    }

    /// Takes a reply from a recorded area that stops at `end`, which need not be a block boundary.
    pub fn step(&mut self, address: Lba, mut counters: Counters, end: Lba) -> Step {
        let Some(previous) = self.address.replace(address) else { return Step::First };
        if address == previous {
            return Step::Stale;
        }
        counters.add(&std::mem::take(&mut self.carried));
        let span = Extent::between(self.boundary(previous, end), self.boundary(address, end));
        if address < previous {
            Step::Back
        } else if span.sectors > self.longest_step {
            Step::Jump
        } else if span.is_empty() {
            self.carried = counters;
            Step::Within
        } else {
            Step::Span(span, counters)
        }
    }

    /// The last block, if the drive stopped on the area's last sector and not after it.
    pub fn last_block(&mut self, end: Lba) -> Option<(Extent, Counters)> {
        let address = self.address.filter(|&at| at + 1 == end && !self.carried.is_empty())?;
        Some((Extent::between(self.boundary(address, end), end), std::mem::take(&mut self.carried)))
    }

    /// DVD and BD are decoded a block at a time, so an address inside one has not counted it yet.
    fn boundary(&self, address: Lba, end: Lba) -> Lba {
        match self.kind {
            Kind::Cd => address,
            _ if address >= end => self.kind.round_down(address).max(end),
            _ => self.kind.round_down(address),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps(kind: Kind, end: u32, replies: &[(u32, u32)]) -> Vec<Step> {
        let mut follower = Follower::new(kind, kind.block_sectors());
        let step =
            |&(at, count): &(u32, u32)| follower.step(Lba(at), [("n", count)].into(), Lba(end));
        replies.iter().map(step).collect()
    }

    fn span(first: u32, end: u32, count: u32) -> Step {
        Step::Span(Extent::between(Lba(first), Lba(end)), [("n", count)].into())
    }

    #[test]
    fn dvd_addresses_round_down_and_counts_carry() {
        let replies = [(0x70, 9), (0x8E, 3), (0x8E, 3), (0x8F, 2), (0xA1, 4), (0xAE, 1)];
        let expected = [
            Step::First,
            span(0x70, 0x80, 3),
            Step::Stale,
            Step::Within,
            span(0x80, 0xA0, 6),
            span(0xA0, 0xAE, 1),
        ];
        assert_eq!(steps(Kind::Dvd, 0xAE, &replies), expected);
    }

    #[test]
    fn four_blocks_are_a_sample_and_more_are_a_jump() {
        let replies = [(10, 0), (310, 5), (611, 5), (600, 5)];
        assert_eq!(
            steps(Kind::Cd, 9999, &replies),
            [Step::First, span(10, 310, 5), Step::Jump, Step::Back]
        );
    }
}
