//! The counts of a block or a second, as a sample. The caller gives it its address.

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_ecc::map::{self, BdCounts, BdMap, DvdCounts};
use discgauge_ecc::{Histogram, cd};
use discgauge_metrics::{Codewords, Counters, Metric, Sample};

fn block(kind: Kind) -> Extent {
    Extent::new(Lba(0), kind.block_sectors())
}

pub(super) fn cd(counts: &cd::Counts) -> Sample {
    let &cd::Counts { e11, e21, e31, e12, e22, e32, uncorrectable, .. } = counts;
    let counters = [
        ("e11", e11),
        ("e21", e21),
        ("e31", e31),
        ("e12", e12),
        ("e22", e22),
        ("e32", e32),
        ("uncorrectable", uncorrectable),
    ];
    let mut sample =
        Sample::exact(block(Kind::Cd), counts.c1_errors() as u32).with_counters(counters.into());
    sample.unreadable = uncorrectable > 0;
    sample
}

pub(super) fn dvd(kind: Kind, counts: DvdCounts) -> Sample {
    let DvdCounts { pi_errors, pi_failures, wrong_bytes } = counts;
    let counters =
        Counters::from([("pie", pi_errors), ("pif", pi_failures), ("wrong_bytes", wrong_bytes)]);
    Sample::exact(block(kind), if kind == Kind::DvdRam { wrong_bytes } else { pi_errors })
        .with_counters(counters)
}

/// With `listed`, the map whose bursts are to be given one by one.
pub(super) fn bd(counts: BdCounts, listed: Option<&BdMap>) -> Sample {
    let mut sample =
        Sample::exact(block(Kind::Bd), counts.wrong_bytes).with_burst_bytes(counts.burst_bytes);
    if counts.bursts > 0 {
        let bursts = sample.bursts.get_or_insert_default();
        (bursts.count, bursts.total_length, bursts.longest) =
            (counts.bursts, counts.burst_length, counts.longest_burst);
        bursts.over_allowance = counts.exceeds_burst_allowance();
        if let Some(map) = listed {
            bursts.each = map::bursts(map)
                .iter()
                .map(|burst| [burst.start, burst.length, burst.wrong_bytes])
                .collect();
        }
    }
    sample
}

pub(super) fn dvd_codewords(
    rows: Option<Histogram>,
    columns: Option<Histogram>,
) -> Option<Box<Codewords>> {
    let mut codewords = Codewords::default();
    [codewords.pi, codewords.po] =
        [rows, columns].map(|histogram| histogram.map(classes).unwrap_or_default());
    Some(codewords.into())
}

pub(super) fn bd_codewords(histogram: Histogram) -> Option<Box<Codewords>> {
    let mut codewords = Codewords::default();
    codewords.ldc = classes(histogram);
    Some(codewords.into())
}

fn classes(histogram: Histogram) -> Vec<u64> {
    histogram.codewords()[..=histogram.worst()].to_vec()
}

/// Says that there may be any number of errors beyond those counted, in bursts or not.
pub(super) fn make_lower_bound(sample: &mut Sample, kind: Kind) {
    let bounded = Sample::at_least(Metric::of(kind), sample.extent, sample.errors.unwrap_or(0));
    (sample.errors_lower, sample.errors_upper, sample.burst_bytes) =
        (bounded.errors_lower, bounded.errors_upper, None);
}
