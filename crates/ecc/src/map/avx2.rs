//! The map kernels in AVX2.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::portable::{self, Line, MIN_RUN};
use super::{BdCounts, BdMap, DvdCounts, DvdMap, MAX_BURST_GAP};

/// The processor's own prefetcher stops at the end of each page.
#[inline]
#[target_feature(enable = "sse")]
pub(super) fn prefetch_beyond(line: &Line) {
    const PAGE_BYTES: usize = 4096;
    _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().wrapping_add(PAGE_BYTES).cast());
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn count_dvd(map: &DvdMap) -> DvdCounts {
    portable::count_dvd(map)
}

/// The method of [`portable`], on eight words at once and with no branch per burst.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn count_bd(map: &BdMap) -> BdCounts {
    let zero = splat(0);
    // The previous eight words, and in every lane the run up to their last piece.
    let (mut previous, mut run, mut run_wrong) = (Words { wrong: zero, smeared: zero }, zero, zero);
    let (mut bursts, mut burst_bytes, mut run_total, mut longest_run) = (zero, zero, zero, zero);

    let follow = |_, line: &Line| {
        // SAFETY: both types are 64 bytes that may hold anything.
        let [low, high] = unsafe { transmute::<Line, [__m256i; 2]>(*line) };
        let low = smear(low, previous.wrong);
        let high = smear(high, low.wrong);

        // A prefix sum that restarts with each run. The halves take each step in turn, so that
        // one works while the other waits.
        let sums = [pieces(low, previous), pieces(high, low)]
            .map(|runs| extend(runs, runs, shift_lanes::<12>(runs, zero)))
            .map(|runs| extend(runs, runs, shift_lanes::<8>(runs, zero)))
            .map(|runs| extend(runs, runs, shift_lanes::<0>(runs, zero)));
        previous = high;

        for (runs, words) in [(sums[0], low), (sums[1], high)] {
            let length = extend(_mm256_and_si256(runs, splat(0xFFFF)), runs, run);
            let wrong = _mm256_srli_epi32::<17>(_mm256_slli_epi32::<1>(runs));
            let wrong = extend(wrong, runs, run_wrong);
            [run, run_wrong] =
                [length, wrong].map(|all| _mm256_permutevar8x32_epi32(all, splat(7)));

            let full = is_full(words.smeared);
            let long = _mm256_andnot_si256(full, _mm256_cmpgt_epi32(length, splat(MIN_RUN - 1)));
            let length = _mm256_and_si256(length, long);
            bursts = _mm256_sub_epi32(bursts, long);
            burst_bytes = _mm256_add_epi32(burst_bytes, _mm256_and_si256(wrong, long));
            run_total = _mm256_add_epi32(run_total, length);
            longest_run = _mm256_max_epu32(longest_run, length);
        }
    };
    let wrong_bytes = portable::skim(map, |line| prefetch_beyond(line), follow);

    // SAFETY: both types are 32 bytes that may hold anything.
    let lanes = |vector| unsafe { transmute::<__m256i, [u32; 8]>(vector) }.into_iter();
    let bursts = lanes(bursts).sum();
    BdCounts {
        wrong_bytes,
        burst_bytes: lanes(burst_bytes).sum(),
        bursts,
        burst_length: lanes(run_total).sum::<u32>() - bursts * MAX_BURST_GAP,
        longest_burst: lanes(longest_run).fold(0, u32::max).saturating_sub(MAX_BURST_GAP),
    }
}

#[derive(Clone, Copy)]
struct Words {
    wrong: __m256i,
    smeared: __m256i,
}

/// The piece of a run at each word's lower edge: the ones that begin the word, and those that end
/// the word before unless they fill it.
///
/// A lane holds the length, the wrong bytes from bit 16 on, and in the sign whether the run starts
/// with this piece.
#[inline]
#[target_feature(enable = "avx2")]
fn pieces(words: Words, previous: Words) -> __m256i {
    let head = _mm256_andnot_si256(_mm256_add_epi32(words.smeared, splat(1)), words.smeared);
    let before = shift_lanes::<12>(words.smeared, previous.smeared);
    let continues = is_full(before);
    let tail_length = leading_zeros(_mm256_xor_si256(before, splat(u32::MAX)));
    let outside = _mm256_sub_epi32(splat(32), _mm256_andnot_si256(continues, tail_length));
    let tail = _mm256_srlv_epi32(shift_lanes::<12>(words.wrong, previous.wrong), outside);

    let length = _mm256_sub_epi32(splat(64), _mm256_add_epi32(outside, leading_zeros(head)));
    let wrong = weigh([_mm256_and_si256(words.wrong, head), tail]);
    let starts = _mm256_andnot_si256(continues, splat(1 << 31));
    _mm256_or_si256(_mm256_or_si256(starts, length), _mm256_slli_epi32::<16>(wrong))
}

/// Adds `earlier` to the lanes whose run has not found its start.
#[inline]
#[target_feature(enable = "avx2")]
fn extend(lanes: __m256i, runs: __m256i, earlier: __m256i) -> __m256i {
    _mm256_add_epi32(lanes, _mm256_andnot_si256(_mm256_srai_epi32::<31>(runs), earlier))
}

#[inline]
#[target_feature(enable = "avx2")]
fn is_full(smeared: __m256i) -> __m256i {
    _mm256_cmpeq_epi32(smeared, splat(u32::MAX))
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(value: u32) -> __m256i {
    _mm256_set1_epi32(value as i32)
}

/// Moves the lanes up by `16 - KEPT` bytes, and fills in from the top of `before`.
#[inline]
#[target_feature(enable = "avx2")]
fn shift_lanes<const KEPT: i32>(lanes: __m256i, before: __m256i) -> __m256i {
    _mm256_alignr_epi8::<KEPT>(lanes, _mm256_permute2x128_si256::<0x21>(before, lanes))
}

#[inline]
#[target_feature(enable = "avx2")]
fn smear(words: __m256i, previous: __m256i) -> Words {
    let before = shift_lanes::<12>(words, previous);
    let by_one = _mm256_or_si256(_mm256_slli_epi32::<1>(words), _mm256_srli_epi32::<31>(before));
    let by_two = _mm256_or_si256(_mm256_slli_epi32::<2>(words), _mm256_srli_epi32::<30>(before));
    Words { wrong: words, smeared: _mm256_or_si256(words, _mm256_or_si256(by_one, by_two)) }
}

/// The set bits of each lane in both vectors together, from a table of nibbles.
#[inline]
#[target_feature(enable = "avx2")]
fn weigh(vectors: [__m256i; 2]) -> __m256i {
    let table = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
    let look_up = |bytes| {
        let nibbles = _mm256_and_si256(bytes, _mm256_set1_epi8(0x0F));
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), nibbles)
    };
    let [a, b] =
        vectors.map(|bits| _mm256_add_epi8(look_up(bits), look_up(_mm256_srli_epi32::<4>(bits))));
    let bytes = _mm256_add_epi8(a, b);
    _mm256_madd_epi16(_mm256_maddubs_epi16(bytes, _mm256_set1_epi8(1)), _mm256_set1_epi16(1))
}

/// Read from the exponent of each lane as a float. A sign makes the subtraction saturate at 0.
#[inline]
#[target_feature(enable = "avx2")]
fn leading_zeros(words: __m256i) -> __m256i {
    const EXPONENT_OF_BIT_31: u32 = 127 + 31;
    // With a zero after the highest bit, rounding cannot carry into the exponent.
    let sparse = _mm256_andnot_si256(_mm256_srli_epi32::<1>(words), words);
    let exponent = _mm256_srli_epi32::<23>(_mm256_castps_si256(_mm256_cvtepi32_ps(sparse)));
    _mm256_min_epu32(_mm256_subs_epu16(splat(EXPONENT_OF_BIT_31), exponent), splat(32))
}
