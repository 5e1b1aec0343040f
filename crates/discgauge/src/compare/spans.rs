//! Brings two sources to common spans.

use discgauge_disc::{Extent, Lba};

use super::track::{Count, Track};

/// Where samples never end together, a span is cut after this many of each.
const MOST_SAMPLES: u32 = 8;

/// Both counts of one span.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub extent: Extent,
    pub a: Count,
    pub b: Count,
}

impl Pair {
    /// B less A.
    pub fn difference(&self) -> f64 {
        self.b.best - self.a.best
    }
}

/// The shortest spans that hold whole samples of both sources, over all that both counted.
pub(super) fn common(a: &Track, b: &Track) -> Vec<Pair> {
    let mut spans = Vec::<Extent>::new();
    let (mut next_a, mut next_b, mut ended, mut is_open) = (0, 0, [0, 0], false);
    while let (Some(own_a), Some(own_b)) = (a.extents.get(next_a), b.extents.get(next_b)) {
        let (piece, end) = (own_a.overlap(*own_b), own_a.end().min(own_b.end()));
        let ends = [own_a.end() == end, own_b.end() == end];
        (next_a, next_b) = (next_a + usize::from(ends[0]), next_b + usize::from(ends[1]));
        match spans.last_mut() {
            _ if piece.is_empty() => continue,
            Some(last) if is_open && last.end() == piece.first_lba => last.sectors += piece.sectors,
            _ => {
                spans.push(piece);
                ended = [0, 0];
            }
        }
        ended = [ended[0] + u32::from(ends[0]), ended[1] + u32::from(ends[1])];
        is_open = ends != [true, true] && ended[0].min(ended[1]) < MOST_SAMPLES;
    }
    let pair = |extent| Some(Pair { extent, a: a.count(extent)?, b: b.count(extent)? });
    spans.into_iter().filter_map(pair).collect()
}

/// Joins the consecutive pairs that start in the same group of `sectors`.
pub(super) fn pooled(pairs: &[Pair], sectors: u32) -> Vec<Pair> {
    let group = |pair: &Pair| pair.extent.first_lba.0 / sectors;
    let joins = |x: &Pair, y: &Pair| x.extent.end() == y.extent.first_lba && group(x) == group(y);
    let sum = |x: Pair, y: Pair| Pair {
        extent: Extent::between(x.extent.first_lba, y.extent.end()),
        a: x.a + y.a,
        b: x.b + y.b,
    };
    pairs.chunk_by(joins).filter_map(|pairs| pairs.iter().copied().reduce(sum)).collect()
}

/// What is left of `stretches` without `common`, each of which lies inside one of them.
pub(super) fn rest(stretches: &[Extent], common: &[Extent]) -> Vec<Extent> {
    let (mut rest, mut common) = (Vec::new(), common.iter().peekable());
    for stretch in stretches {
        let mut from: Lba = stretch.first_lba;
        while let Some(shared) = common.next_if(|shared| shared.first_lba < stretch.end()) {
            rest.push(Extent::between(from, shared.first_lba));
            from = shared.end();
        }
        rest.push(Extent::between(from, stretch.end()));
    }
    Extent::merged(rest)
}
