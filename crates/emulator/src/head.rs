//! A scan that the drive moves along by itself, and whose replies say where it is.

use std::time::Duration;

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_scsi::Outcome;

use crate::counts::{Counts, FIRST, SECOND};
use crate::drive::{Drive, Mover};
use crate::fault::FaultKind;

/// What a poll costs when the head does not move.
const IDLE_POLL: Duration = Duration::from_millis(1);
/// The longest step, in blocks, that a host may take for complete.
const COARSEST_STEP: u32 = 4;

/// The counts from the previous reply's address up to, not including, `address`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sample {
    pub address: Lba,
    pub counts: Counts,
}

impl Sample {
    const NOWHERE: Self = Self { address: Lba(0), counts: Counts::ZERO };

    /// The common reply: four bytes of address, then two counters.
    #[inline]
    pub fn reply(&self, address: [u8; 4]) -> [u8; 16] {
        let mut reply = [0; 16];
        reply[..4].copy_from_slice(&address);
        reply[4..6].copy_from_slice(&self.counts.word(FIRST).to_be_bytes());
        reply[6..8].copy_from_slice(&self.counts.word(SECOND).to_be_bytes());
        reply
    }
}

#[derive(Debug, Default)]
pub(crate) struct Head {
    last: Sample,
    /// The stretch that the head can travel without a seek.
    track: Extent,
    /// Whether it runs through the gaps between recorded areas.
    crosses_gaps: bool,
    /// Replies still owed for the last seek; they carry no counts.
    announcements: u8,
    /// What a reply inside the current block has already given of its counts.
    given: Option<Counts>,
    repeats: u32,
    stuck: bool,
}

impl Head {
    /// A head that has just been sent to LBA 0.
    pub fn new(drive: &mut Drive) -> Self {
        let mut head = Self::default();
        head.seek(drive, Lba(0));
        head
    }

    /// Starts at LBA 0 for a run over the whole disc, with counts in the very first reply.
    pub fn start_over(&mut self, drive: &mut Drive) {
        self.crosses_gaps = true;
        self.seek(drive, Lba(0));
        self.announcements = 0;
    }

    pub fn seek(&mut self, drive: &mut Drive, target: Lba) {
        drive.seek(target);
        if self.stuck {
            return;
        }
        let size = drive.kind.block_sectors();
        let mut landing = target;
        if let Some(area) = drive.layout().area_of(target) {
            if let Some(blocks) = drive.faults.holds(FaultKind::Late, target) {
                let any = drive.faults.dice.within(0..=6) as i32 - 3;
                let miss = if blocks == 0 { any } else { blocks } * size as i32;
                landing = Lba(target.0.saturating_add_signed(miss));
            }
            let lost = drive.faults.holds(FaultKind::LostStart, target).unwrap_or(0);
            landing = landing.max(area.first_lba + lost.unsigned_abs() * size).min(area.last());
        }
        self.land(drive, landing);
        self.announcements =
            1 + u8::from(drive.faults.holds(FaultKind::ZeroAddress, target).is_some());
    }

    fn land(&mut self, drive: &Drive, address: Lba) {
        let layout = drive.layout();
        let whole = Extent::between(Lba(0), layout.recorded_end());
        let area = if self.crosses_gaps { Some(whole) } else { layout.area_of(address) };
        let area = area.unwrap_or(Extent::new(address, 0));
        let lost = drive.faults.holds(FaultKind::LostEnd, address).unwrap_or(0).unsigned_abs();
        let mut end = area.end().back(lost * drive.kind.block_sectors());
        if lost > 0 && drive.kind != Kind::Cd {
            end = drive.kind.round_down(end + (drive.kind.block_sectors() - 1));
        }
        self.track = Extent::between(area.first_lba, end);
        self.last = Sample { address, counts: Counts::default() };
        (self.given, self.repeats) = (None, 0);
    }

    /// The next reply of a family whose step is `blocks` long.
    #[inline]
    pub fn poll(&mut self, drive: &mut Drive, blocks: u32) -> Result<&Sample, Outcome> {
        if self.announcements > 0 {
            self.announcements -= 1;
            return Ok(if self.announcements == 0 { &self.last } else { &Sample::NOWHERE });
        }
        let from = self.last.address;
        let span = Extent::between(from, ahead(drive.kind, from, blocks));
        // Benchmarks run through here, so a sound drive's usual step skips every special case.
        if !drive.faults.any() && span.end() <= self.track.end() {
            drive.pass(span, Mover::Drive)?;
            self.last = Sample { address: span.end(), counts: drive.truth.counts(span) };
        } else {
            self.step(drive, blocks)?;
        }
        Ok(&self.last)
    }

    fn step(&mut self, drive: &mut Drive, blocks: u32) -> Result<(), Outcome> {
        let from = self.last.address;
        let span = Extent::between(from, self.next_address(drive, blocks).min(self.track.end()));
        if span.is_empty() || self.stalls(drive, span) {
            drive.clock.idle(IDLE_POLL);
            return Ok(());
        }
        drive.pass(span, Mover::Drive)?;
        if self.strays(drive, span, blocks) {
            return Ok(());
        }

        let mut counts = drive.truth.counts(span);
        let block = Extent::new(drive.kind.round_down(from), drive.kind.block_sectors());
        if let Some(given) = self.given.take() {
            counts -= given;
        } else if drive.kind != Kind::Cd && span.end() < block.end().min(self.track.end()) {
            counts = *self.given.insert(drive.truth.counts(block).map(|count| count / 2));
        }
        self.last = Sample { address: span.end(), counts: drive.distort(counts, span) };
        Ok(())
    }

    fn next_address(&self, drive: &mut Drive, mut blocks: u32) -> Lba {
        let (from, size) = (self.last.address, drive.kind.block_sectors());
        if drive.faults.holds(FaultKind::Uneven, from).is_some() {
            blocks = drive.faults.dice.within(1..=COARSEST_STEP);
        }
        let regular = ahead(drive.kind, from, blocks);
        if drive.faults.holds(FaultKind::Unaligned, from).is_none() {
            return regular;
        }
        let dice = &mut drive.faults.dice;
        let room = size - 1 - from.0 % size;
        match drive.kind {
            Kind::Cd => (regular.back(6) + dice.within(0..=12)).min(from + COARSEST_STEP * size),
            _ if self.given.is_none() && room > 0 && dice.one_in(8) => from + dice.within(1..=room),
            _ => regular + dice.within(0..=size - 1),
        }
    }

    /// Whether the previous reply is given again.
    fn stalls(&mut self, drive: &mut Drive, span: Extent) -> bool {
        self.stuck |= drive.faults.strikes(FaultKind::Stop, span).is_some();
        // The last of the repeats is the move that ends them, so that `always` cannot trap.
        if self.repeats > 0 {
            self.repeats -= 1;
        } else {
            self.repeats = drive.faults.strikes(FaultKind::Stale, span).unwrap_or(0);
        }
        self.stuck || self.repeats > 0
    }

    /// Whether the head jumps. Its reply then counts only the block before where it lands.
    fn strays(&mut self, drive: &mut Drive, span: Extent, own_step: u32) -> bool {
        let (kind, from) = (drive.kind, span.first_lba);
        let size = kind.block_sectors();
        let landing = if drive.faults.strikes(FaultKind::Restart, span).is_some() {
            Lba(0)
        } else if let Some(blocks) = drive.faults.strikes(FaultKind::Rewind, span) {
            from.back(blocks * size).max(self.track.first_lba)
        } else if let Some(blocks) = drive.faults.strikes(FaultKind::Skip, span) {
            ahead(kind, from, blocks.max(own_step + 1))
        } else {
            return false;
        };
        // A jump cut short by the end, or to the same address, would pass for an honest reply.
        if landing > self.track.end() || landing == from {
            return false;
        }
        let track = self.track;
        self.land(drive, landing);
        if landing > from {
            self.track = track;
        }
        self.last.counts = drive.decode(Extent::between(landing.back(size), landing));
        true
    }
}

/// The address `blocks` further on. Only a CD's steps are free of the grid of blocks.
#[inline]
fn ahead(kind: Kind, from: Lba, blocks: u32) -> Lba {
    (if kind == Kind::Cd { from } else { kind.round_down(from) }) + blocks * kind.block_sectors()
}
