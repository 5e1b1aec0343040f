//! What the blocks of a file say about the file, as opposed to the disc.

use discgauge_disc::{Kind, Lba};
use discgauge_ecc::Outcome;
use discgauge_metrics::{Event, EventCode};

use super::Format;
use super::cache::Address;

/// A file is given up if this many blocks from its start show no sign of its format.
const PATIENCE_BLOCKS: u64 = 1000;

/// Whether a file is what it was said to be. One that is not must not be judged as a bad disc.
#[derive(Default)]
pub(super) struct Evidence {
    blocks: u64,
    recognised: bool,
    /// Some block had valid parity but wrong checksums.
    unconfirmed: bool,
    /// The first block from a cache that lay elsewhere than expected: its index and its address.
    misplaced: Option<(u64, Address)>,
}

impl Evidence {
    pub fn note(&mut self, outcome: Outcome, misplaced: Option<Address>) {
        match (outcome, misplaced) {
            (Outcome::Unconfirmed, _) => self.unconfirmed = true,
            (_, Some(address)) => _ = self.misplaced.get_or_insert((self.blocks, address)),
            (Outcome::Exact | Outcome::Uncorrectable, None) => self.recognised = true,
            _ => {}
        }
        self.blocks += 1;
    }

    /// `None` while it is too early to tell.
    pub fn is_genuine(&self) -> Option<bool> {
        (self.recognised || self.blocks >= PATIENCE_BLOCKS).then_some(self.recognised)
    }

    /// Why the file is not taken for `format`.
    pub fn complaint(&self, format: Format) -> String {
        let blocks = format!("no block of the {} examined", self.blocks);
        if let Some((index, address)) = self.misplaced {
            format!(
                "{blocks} has the address expected; block {index} is at PSN {:06X}. \
                 Give the LBA at which the capture starts with --first-lba",
                address.psn
            )
        } else if self.unconfirmed {
            format!(
                "{blocks} has sectors with a valid EDC, although the parity fits. Zeros do that, \
                 and so does data that was descrambled or never framed. Capture the bytes as recorded"
            )
        } else {
            format!(
                "{blocks} is {format} data: it is noise, zeros, or another format. \
                 Check --from, and that the file starts with the first byte of a block"
            )
        }
    }
}

/// Whether the sector numbers inside the blocks follow on, as their places in the file claim.
#[derive(Default)]
pub(super) struct Sequence {
    latest: Option<(Lba, Address)>,
    breaks: u64,
    first_break: Option<Lba>,
}

impl Sequence {
    pub fn note(&mut self, lba: Lba, address: Address) {
        if let Some((before, latest)) = self.latest.replace((lba, address))
            && latest.second_layer == address.second_layer
            && !address.follows(latest, lba.0 - before.0)
        {
            self.breaks += 1;
            self.first_break.get_or_insert(lba);
        }
    }

    /// A test signal may well repeat one block, so this bars nothing.
    pub fn event(&self, kind: Kind) -> Option<Event> {
        // A DVD-RAM's numbers skip at each zone and each slipped sector.
        let first = self.first_break.filter(|_| kind == Kind::Dvd)?;
        let message = format!(
            "blocks are missing, repeated or out of order (breaks in their sector numbers: {}, the \
             first at LBA {first}); they were measured as they lie in the file",
            self.breaks
        );
        Some(Event::new(EventCode::Caveat, message))
    }
}
