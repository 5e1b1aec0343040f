//! A CD's signal or frames. Each frame depends on those before it, so one thread does it all.

use discgauge_disc::Kind;
use discgauge_ecc::cd::{
    self, Circ, Counts, Demodulator, FRAMES_PER_SECOND, FRAMES_PER_SECTOR, Frame, SyncCounts, Word,
};
use discgauge_metrics::{Entry, Event, EventCode};

use super::format::Content;
use super::source::Source;
use super::{Sink, samples};
use crate::Error;
use crate::input::bad_input;

/// A file is given up if this many C1 words from its start, a minute's worth, are no CD's.
const PATIENCE_WORDS: u64 = 60 * FRAMES_PER_SECOND as u64;
/// Runs to demodulate at once. Even the longest then make few frames.
const RUNS_AT_ONCE: usize = 4096;

/// The runs or frames in a sector; for runs, only roughly.
pub(super) fn units_per_sector(content: Content) -> u64 {
    const USUAL_RUNS_PER_FRAME: u32 = 122;
    (FRAMES_PER_SECTOR * if content == Content::Runs { USUAL_RUNS_PER_FRAME } else { 1 }).into()
}

pub(super) fn measure(
    mut source: Source<'_>,
    content: Content,
    sink: &mut Sink<'_>,
) -> Result<(), Error> {
    let (mut demodulator, mut circ, mut frames) = (Demodulator::new(), Circ::new(), Vec::new());
    let mut seconds =
        Seconds { sink, content, second: Counts::default(), total: Counts::default(), previous: 0 };
    let mut offset = 0;
    while !seconds.sink.pipeline.has_failed()
        && let Some(chunk) = source.next_chunk()?
    {
        for bytes in chunk.chunks(RUNS_AT_ONCE) {
            match content {
                // Runs of no length take no time, so what they replace would vanish unseen.
                Content::Runs if bytes == [0; RUNS_AT_ONCE] => {
                    let why = format!(
                        "from byte {offset} on it holds zeros, and no run is 0 bits long. \
                         Check --from, or cut the file before the zeros"
                    );
                    return Err(bad_input(source.path, why));
                }
                Content::Runs => demodulator.push(bytes, |frame| frames.push(*frame)),
                _ => frames.extend(bytes.as_chunks().0.iter().map(|&bytes| Frame::from(bytes))),
            }
            offset += bytes.len() as u64;
            frames
                .drain(..)
                .filter_map(|frame| circ.push(&frame))
                .try_for_each(|word| seconds.add(&word))?;
        }
        seconds.sink.pipeline.tick();
    }
    let sync = demodulator.finish(|frame| frames.push(*frame));
    frames.iter().filter_map(|frame| circ.push(frame)).try_for_each(|word| seconds.add(&word))?;
    circ.finish().try_for_each(|word| seconds.add(&word))?;
    seconds.finish()?;
    sync_event(sync).into_iter().for_each(|event| sink.pipeline.event(event));
    Ok(())
}

/// Gathers C1 words into a sample per second.
struct Seconds<'a, 'b> {
    sink: &'a mut Sink<'b>,
    content: Content,
    second: Counts,
    total: Counts,
    /// The wrong bytes of the previous word.
    previous: u32,
}

impl Seconds<'_, '_> {
    fn add(&mut self, word: &Word) -> Result<(), Error> {
        self.second.add(word);
        // As in a lost block, every byte that may be wrong is marked.
        self.write_frame(if word.exact { word.wrong } else { u32::MAX })?;
        if self.second.words == u64::from(FRAMES_PER_SECOND) {
            self.close_second(Kind::Cd.block_sectors())?;
        }
        Ok(())
    }

    /// Writes the map of the frame that the previous word and this one share.
    fn write_frame(&mut self, wrong: u32) -> Result<(), Error> {
        let frame =
            std::mem::replace(&mut self.previous, wrong) & cd::EVEN_BYTES | wrong & !cd::EVEN_BYTES;
        self.sink.write_map(&frame.to_le_bytes())
    }

    fn close_second(&mut self, sectors: u32) -> Result<(), Error> {
        let second = std::mem::take(&mut self.second);
        self.total += second;
        if self.total.looks_like_cd() {
            self.sink.release()?;
        } else if self.total.words == PATIENCE_WORDS {
            self.check()?;
        }
        let mut sample = samples::cd(&second);
        sample.extent = self.sink.advance(sectors);
        self.sink.push(Entry::Sample(sample))
    }

    fn finish(mut self) -> Result<(), Error> {
        if self.second.words > 0 {
            // However little is missing of it, this is not a whole second.
            let sectors = (self.second.words as u32).div_ceil(FRAMES_PER_SECTOR);
            self.close_second(sectors.min(Kind::Cd.block_sectors() - 1))?;
        }
        self.check()?;
        self.write_frame(0)
    }

    fn check(&self) -> Result<(), Error> {
        let why = match self.content {
            _ if self.sink.is_released() => return Ok(()),
            _ if self.total.words == 0 => {
                "it does not hold even two CD frames. Check --from, or capture more"
            }
            Content::Runs => {
                "this is no EFM signal: hardly a frame in it decodes. \
                 Check --from, and that each byte is the length of a run in channel bits, 3 to 11"
            }
            _ => {
                "these are no CD frames: hardly a C1 word in them decodes. Check --from, and that each frame is its \
                 32 bytes as recorded, without the subcode and with the parity still inverted"
            }
        };
        Err(bad_input(self.sink.path, why))
    }
}

fn sync_event(sync: SyncCounts) -> Option<Event> {
    let SyncCounts { frames, missing_syncs, false_syncs, slips, illegal_words, .. } = sync;
    let faults = [
        ("missing_syncs", missing_syncs),
        ("false_syncs", false_syncs),
        ("slips", slips),
        ("illegal_words", illegal_words),
    ];
    let listed: Vec<_> = faults
        .iter()
        .filter(|fault| fault.1 > 0)
        .map(|(name, n)| format!("{} {n}", name.replace('_', " ")))
        .collect();
    let mut event = Event::new(
        EventCode::Caveat,
        format!("in {frames} frames of signal: {}", listed.join(", ")),
    );
    event.counters = faults.into();
    (!listed.is_empty()).then_some(event)
}
