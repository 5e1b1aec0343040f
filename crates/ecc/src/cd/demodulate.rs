//! From run lengths to frames.
//!
//! Real signals have syncs missing and false syncs inside frames, so frames are cut every 588 bits
//! and a sync only corrects that rhythm. Through a dropout the rhythm carries on alone, and the
//! frames cut from it are full of illegal words. No time is lost, and nothing is taken for clean.

use std::collections::VecDeque;

use super::efm::{BYTES, FRAME_BITS, ILLEGAL, MAX_RUN, MERGING_BITS, SYNC_BITS, WORD_BITS};
use super::{FRAME_BYTES, Frame};

/// A sync this near its expected place is believed without a second one to confirm it.
const SLIP_BITS: u64 = 6;
/// The first frame's place is taken from the syncs in this many bits.
const OPENING_BITS: u64 = 16 * FRAME_BITS;
/// No frame is cut until this much has arrived from its start on, so that the way the input is
/// divided cannot change a decision.
const LOOKAHEAD_BITS: u64 = OPENING_BITS + 2 * FRAME_BITS;
/// Runs taken in between attempts to cut frames. It bounds the buffer.
const BATCH_RUNS: usize = 8192;
const SYMBOL_BITS: u64 = (WORD_BITS + MERGING_BITS) as u64;
/// Where a frame's first byte lies, after the sync and the subcode.
const FIRST_BYTE_BIT: u64 = (SYNC_BITS + MERGING_BITS) as u64 + SYMBOL_BITS;

/// How well a signal kept its rhythm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyncCounts {
    /// Frames cut.
    pub frames: u64,
    /// Frames that did not start with a sync.
    pub missing_syncs: u64,
    /// Sync patterns inside frames.
    pub false_syncs: u64,
    /// Frames whose sync came earlier or later than expected.
    pub slips: u64,
    /// Channel words that encode no byte, subcode aside.
    pub illegal_words: u64,
}

/// Finds the frames in an EFM signal, given as the length of each run in channel bits.
///
/// The frames do not depend on how the input is divided between calls. Any input gives frames;
/// [`Counts::looks_like_cd`](super::Counts::looks_like_cd) tells whether it was a CD's signal.
#[derive(Debug, Default)]
pub struct Demodulator {
    bits: Bits,
    /// Where the sync patterns not yet passed begin.
    syncs: VecDeque<u64>,
    last_run: u8,
    /// Where the latest pair of longest runs ended.
    sync_end: u64,
    /// Where the next frame should begin, once the first has been placed.
    expected: Option<u64>,
    counts: SyncCounts,
}

impl Demodulator {
    /// A demodulator at the start of a signal.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes in more runs, and passes on the frames that are now certain.
    pub fn push(&mut self, runs: &[u8], mut sink: impl FnMut(&Frame)) {
        for batch in runs.chunks(BATCH_RUNS) {
            self.append(batch);
            self.cut_frames(LOOKAHEAD_BITS, &mut sink);
        }
    }

    /// Passes on the remaining whole frames.
    pub fn finish(mut self, mut sink: impl FnMut(&Frame)) -> SyncCounts {
        self.cut_frames(0, &mut sink);
        self.counts
    }

    fn append(&mut self, runs: &[u8]) {
        let Bits { bytes, start, end } = &mut self.bits;
        let added: u32 = runs.iter().map(|&run| u32::from(run)).sum();
        let (mut at, mut last_run) = ((*end - *start) as usize, self.last_run);
        *end += u64::from(added);
        bytes.resize((*end - *start) as usize / 8 + Bits::PADDING, 0);
        for &run in runs {
            bytes[at / 8] |= u8::from(run != 0) << (7 - at % 8);
            if (run ^ MAX_RUN) | (last_run ^ MAX_RUN) == 0 {
                // A steady tone of such runs would otherwise drag the rhythm along.
                let second_run = *start + at as u64;
                if second_run != self.sync_end {
                    self.syncs.push_back(second_run - u64::from(MAX_RUN));
                }
                self.sync_end = second_run + u64::from(MAX_RUN);
            }
            at += usize::from(run);
            last_run = run;
        }
        self.last_run = last_run;
    }

    fn cut_frames(&mut self, lookahead: u64, sink: &mut impl FnMut(&Frame)) {
        while self.expected.unwrap_or(0) + lookahead <= self.bits.end {
            let expected = self.expected.unwrap_or_else(|| self.first_frame());
            let sync = self.sync_for(expected);
            let start = sync.unwrap_or(expected);
            if start + FRAME_BITS - u64::from(MERGING_BITS) > self.bits.end {
                break;
            }
            let frame = self.bits.frame(start);
            self.counts.frames += 1;
            self.counts.missing_syncs += u64::from(sync.is_none());
            self.counts.slips += u64::from(start != expected);
            self.counts.illegal_words += u64::from(frame.illegal.count_ones());
            while let Some(passed) = self.syncs.pop_front_if(|at| *at <= start + FRAME_BITS / 2) {
                self.counts.false_syncs += u64::from(passed != start);
            }
            self.expected = Some(start + FRAME_BITS);
            sink(&frame);
        }
        self.bits.forget_before(self.expected.unwrap_or(0).saturating_sub(FRAME_BITS));
    }

    /// Counts back from the first confirmed sync, so that a damaged opening is measured too.
    fn first_frame(&self) -> u64 {
        self.confirmed_sync_before(OPENING_BITS).map_or(0, |at| at % FRAME_BITS)
    }

    /// The sync of the frame expected at `expected`. It lies within half a frame, so that a
    /// signal that comes back after a dropout is given the nearest frame number.
    fn sync_for(&self, expected: u64) -> Option<u64> {
        let near = self.syncs.iter().copied().take_while(|&at| at <= expected + SLIP_BITS);
        near.filter(|&at| at + SLIP_BITS >= expected)
            .min_by_key(|at| at.abs_diff(expected))
            .or_else(|| self.confirmed_sync_before(expected + FRAME_BITS / 2 + 1))
    }

    /// The first sync that has another exactly a frame later.
    fn confirmed_sync_before(&self, end: u64) -> Option<u64> {
        let mut syncs = self.syncs.iter().copied().take_while(|&at| at < end);
        syncs.find(|at| self.syncs.binary_search(&(at + FRAME_BITS)).is_ok())
    }
}

/// The channel bits from `start` to `end`, counted from the beginning of the signal.
#[derive(Debug, Default)]
struct Bits {
    /// Earliest bit highest.
    bytes: Vec<u8>,
    start: u64,
    end: u64,
}

impl Bits {
    /// Zero bytes kept after the last bit, so that a word can be loaded from anywhere.
    const PADDING: usize = 8;

    fn frame(&self, start: u64) -> Frame {
        let mut frame = Frame::from([0; FRAME_BYTES]);
        for (j, byte) in frame.bytes.iter_mut().enumerate() {
            let at = (start - self.start + FIRST_BYTE_BIT + j as u64 * SYMBOL_BITS) as usize;
            let window =
                u32::from_be_bytes(self.bytes[at / 8..][..4].try_into().expect("four bytes"));
            let decoded = BYTES[(window << (at % 8) >> (32 - WORD_BITS)) as usize];
            *byte = decoded as u8;
            frame.illegal |= u32::from(decoded / ILLEGAL) << j;
        }
        frame
    }

    fn forget_before(&mut self, position: u64) {
        let bytes = position.saturating_sub(self.start) / 8;
        self.bytes.drain(..bytes as usize);
        self.start += bytes * 8;
    }
}
