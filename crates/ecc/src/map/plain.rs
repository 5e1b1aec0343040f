//! The definitions, one disc byte at a time: the oracle of the tests and the baseline of the
//! benchmarks.

use super::{
    BdCounts, BdMap, Burst, DVD_ROW_BYTES, DvdCounts, DvdMap, MAX_BURST_GAP, MIN_BURST_LENGTH,
    is_marked,
};

/// What [`count_bd`](super::count_bd) must return.
pub fn count_bd(map: &BdMap) -> BdCounts {
    let mut counts = BdCounts::default();
    for_each_group(map, |group| {
        counts.wrong_bytes += group.wrong_bytes;
        if group.length >= MIN_BURST_LENGTH {
            counts.add_burst(group);
        }
    });
    counts
}

/// What [`bursts`](super::bursts) must return.
pub fn bursts(map: &BdMap) -> Vec<Burst> {
    let mut groups = Vec::new();
    for_each_group(map, |group| groups.push(group));
    groups.retain(|group| group.length >= MIN_BURST_LENGTH);
    groups
}

/// What [`count_dvd`](super::count_dvd) must return.
pub fn count_dvd(map: &DvdMap) -> DvdCounts {
    let mut counts = DvdCounts::default();
    for start in (0..map.len() * 8).step_by(DVD_ROW_BYTES) {
        counts
            .add_row((start..start + DVD_ROW_BYTES).filter(|&i| is_marked(map, i)).count() as u32);
    }
    counts
}

/// Visits each group of wrong bytes that lie close enough together, however short it is.
fn for_each_group(map: &BdMap, mut visit: impl FnMut(Burst)) {
    let mut open: Option<Burst> = None;
    for i in 0..map.len() as u32 * 8 {
        if is_marked(map, i as usize) {
            let group = open.get_or_insert(Burst { start: i, length: 0, wrong_bytes: 0 });
            group.length = i + 1 - group.start;
            group.wrong_bytes += 1;
        } else if let Some(group) =
            open.take_if(|group| i + 1 - (group.start + group.length) > MAX_BURST_GAP)
        {
            visit(group);
        }
    }
    open.into_iter().for_each(visit);
}
