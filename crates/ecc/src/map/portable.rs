//! The map kernels in word arithmetic.
//!
//! Smearing each set bit over the next two closes the gaps that a burst may have, so a burst
//! becomes a run of ones, two longer than itself. Such a run cannot hide inside a 32-bit word:
//! only the runs that touch a word's ends need following.
//!
//! Everything is inlined, so that callers compiled for a better instruction set get to use it.

use super::{
    BdCounts, BdMap, Burst, DVD_ROW_BYTES, DvdCounts, DvdMap, MAX_BURST_GAP, MIN_BURST_LENGTH,
};

/// The map is skimmed a cache line at a time.
pub(super) type Line = [u8; LINE_BYTES];
const LINE_BYTES: usize = 64;
/// The shortest run that a smeared burst makes.
pub(super) const MIN_RUN: u32 = MIN_BURST_LENGTH + MAX_BURST_GAP;
/// The fewest wrong bytes in the first 40 of a burst.
pub(super) const MIN_BURST_WEIGHT: u32 = MIN_BURST_LENGTH.div_ceil(MAX_BURST_GAP + 1);

/// Whether the line's last bit is set once it is smeared: a run leaves it.
#[inline(always)]
pub(super) fn leaves_open(line: &Line) -> bool {
    line[LINE_BYTES - 1] >= 1 << (7 - MAX_BURST_GAP)
}

/// The map's whole lines, and the rest padded with good bytes, which end any burst.
#[inline(always)]
pub(super) fn lines(map: &BdMap) -> (&[Line], Line) {
    let (whole, rest) = map.as_chunks();
    let mut last = [0; LINE_BYTES];
    last[..rest.len()].copy_from_slice(rest);
    (whole, last)
}

#[inline(always)]
pub(super) fn count_bd(map: &BdMap) -> BdCounts {
    let mut counts = BdCounts::default();
    counts.wrong_bytes = scan(map, |burst| counts.add_burst(burst));
    counts
}

/// Counts all wrong bytes, and gives `follow` each line that may hold part of a burst, with its
/// index. No run leaves the line before one that is passed over.
#[inline(always)]
pub(super) fn skim(
    map: &BdMap,
    prefetch_beyond: impl Fn(&Line),
    mut follow: impl FnMut(usize, &Line),
) -> u32 {
    let (whole, last) = lines(map);
    let (mut total, mut open) = (0, false);
    for index in 0..=whole.len() {
        let line = whole.get(index).unwrap_or(&last);
        prefetch_beyond(line);
        let weight: u32 =
            line.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word).count_ones()).sum();
        total += weight;
        let was_open = std::mem::replace(&mut open, leaves_open(line));
        if weight >= MIN_BURST_WEIGHT || open || was_open {
            follow(index, line);
        }
    }
    total
}

/// Reports each burst, and returns the number of all wrong bytes.
#[inline(always)]
pub(super) fn scan(map: &BdMap, mut found: impl FnMut(Burst)) -> u32 {
    let mut previous = 0u32;
    // The run that reaches the end of the previous word.
    let (mut run, mut run_wrong) = (0, 0);
    let follow = |index: usize, line: &Line| {
        for (offset, &word) in line.as_chunks().0.iter().enumerate() {
            let word = u32::from_le_bytes(word);
            let smeared = word | word << 1 | word << 2 | previous >> 31 | previous >> 30;
            previous = word;
            let head = smeared & !smeared.wrapping_add(1);
            run += head.count_ones();
            run_wrong += (word & head).count_ones();
            if smeared == u32::MAX {
                continue;
            }
            if run >= MIN_RUN {
                let end = (index * LINE_BYTES * 8 + offset * 32) as u32 + head.count_ones();
                found(Burst {
                    start: end - run,
                    length: run - MAX_BURST_GAP,
                    wrong_bytes: run_wrong,
                });
            }
            run = smeared.leading_ones();
            run_wrong = (word & !(u32::MAX >> run)).count_ones();
        }
    };
    skim(map, |_| (), follow)
}

#[inline(always)]
pub(super) fn count_dvd(map: &DvdMap) -> DvdCounts {
    // Four rows fill a whole number of bytes, and each lies within three 64-bit words.
    const GROUP_BYTES: usize = 4 * DVD_ROW_BYTES / 8;
    const SPAN_BYTES: usize = 24;
    let mut counts = DvdCounts::default();
    for group in map.as_chunks::<GROUP_BYTES>().0 {
        for row in 0..4 {
            let first_byte = (row * DVD_ROW_BYTES / 8).min(GROUP_BYTES - SPAN_BYTES);
            let bits_before = row * DVD_ROW_BYTES - first_byte * 8;
            let bits_after = SPAN_BYTES * 8 - DVD_ROW_BYTES - bits_before;
            let words = group[first_byte..][..SPAN_BYTES].as_chunks().0;
            let [a, b, c] = [0, 1, 2].map(|k| u64::from_le_bytes(words[k]));
            counts.add_row(
                (a >> bits_before).count_ones() + b.count_ones() + (c << bits_after).count_ones(),
            );
        }
    }
    counts
}
