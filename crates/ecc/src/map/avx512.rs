//! The burst kernel in AVX-512.

use std::arch::x86_64::*;

use super::avx2::prefetch_beyond;
use super::portable::{self, MIN_BURST_WEIGHT, MIN_RUN};
use super::{BdCounts, BdMap, MAX_BURST_GAP};

/// The method of [`portable`], on the 16 words of a line at once and with no branch per burst,
/// so that a map full of bursts costs little more than a clean one.
#[target_feature(enable = "avx512f,avx512cd,avx512vbmi2,avx512vpopcntdq,bmi1,popcnt")]
pub(super) fn count_bd(map: &BdMap) -> BdCounts {
    let (whole, last) = portable::lines(map);
    let zero = _mm512_setzero_si512();
    let splat = |value: u32| _mm512_set1_epi32(value as i32);
    let (mut total, mut previous, mut open) = (zero, zero, false);
    // The run that reaches the end of the previous line, in every lane.
    let (mut run, mut run_wrong) = (zero, zero);
    let (mut bursts, mut burst_bytes, mut run_total, mut longest_run) = (0, zero, zero, zero);

    for index in 0..=whole.len() {
        let line = whole.get(index).unwrap_or(&last);
        prefetch_beyond(line);
        // SAFETY: a line is 64 bytes long, and the load needs no alignment.
        let words = unsafe { _mm512_loadu_si512(line.as_ptr().cast()) };
        let weights = _mm512_popcnt_epi32(words);
        total = _mm512_add_epi32(total, weights);

        // The first 40 bytes of a burst touch at most three words.
        let dense = _mm512_cmpge_epu32_mask(weights, splat(MIN_BURST_WEIGHT.div_ceil(3)));
        let was_open = std::mem::replace(&mut open, portable::leaves_open(line));
        if dense == 0 && !open && !was_open {
            continue;
        }

        let before = _mm512_alignr_epi32::<15>(words, previous);
        previous = words;
        let spill = _mm512_or_si512(
            _mm512_shldi_epi32::<1>(words, before),
            _mm512_shldi_epi32::<2>(words, before),
        );
        let smeared = _mm512_or_si512(words, spill);
        let full = _mm512_cmpeq_epi32_mask(smeared, splat(u32::MAX));

        // Within a line, a run's length and its wrong bytes share a lane, 16 bits each.
        let pack = |length, wrong| {
            _mm512_or_si512(length, _mm512_slli_epi32::<16>(_mm512_popcnt_epi32(wrong)))
        };
        let head = _mm512_andnot_si512(_mm512_add_epi32(smeared, splat(1)), smeared);
        let heads = pack(_mm512_popcnt_epi32(head), _mm512_and_si512(words, head));
        let tail = _mm512_lzcnt_epi32(_mm512_xor_si512(smeared, splat(u32::MAX)));
        let mut tails =
            pack(tail, _mm512_andnot_si512(_mm512_srlv_epi32(splat(u32::MAX), tail), words));

        // A prefix sum that restarts at each word that is not full.
        let mut through = full;
        tails =
            _mm512_mask_add_epi32(tails, through, tails, _mm512_alignr_epi32::<15>(tails, zero));
        through &= through << 1;
        tails =
            _mm512_mask_add_epi32(tails, through, tails, _mm512_alignr_epi32::<14>(tails, zero));
        through &= through << 2;
        tails =
            _mm512_mask_add_epi32(tails, through, tails, _mm512_alignr_epi32::<12>(tails, zero));
        through &= through << 4;
        tails = _mm512_mask_add_epi32(tails, through, tails, _mm512_alignr_epi32::<8>(tails, zero));

        // Unpacks runs, adding the previous line's to the lanes that continue it.
        let unpack = |packed, continuing| {
            let (length, wrong) =
                (_mm512_and_si512(packed, splat(0xFFFF)), _mm512_srli_epi32::<16>(packed));
            (
                _mm512_mask_add_epi32(length, continuing, length, run),
                _mm512_mask_add_epi32(wrong, continuing, wrong, run_wrong),
            )
        };
        let ending = _mm512_add_epi32(heads, _mm512_alignr_epi32::<15>(tails, zero));
        let (length, wrong) = unpack(ending, full ^ full.wrapping_add(1));
        let long = _mm512_mask_cmpge_epu32_mask(!full, length, splat(MIN_RUN));
        bursts += long.count_ones();
        burst_bytes = _mm512_mask_add_epi32(burst_bytes, long, burst_bytes, wrong);
        run_total = _mm512_mask_add_epi32(run_total, long, run_total, length);
        longest_run = _mm512_mask_max_epu32(longest_run, long, longest_run, length);

        let all_full = if full == u16::MAX { u16::MAX } else { 0 };
        (run, run_wrong) = unpack(_mm512_permutexvar_epi32(splat(15), tails), all_full);
    }

    let sum = |lanes| _mm512_reduce_add_epi32(lanes) as u32;
    BdCounts {
        wrong_bytes: sum(total),
        burst_bytes: sum(burst_bytes),
        bursts,
        burst_length: sum(run_total) - bursts * MAX_BURST_GAP,
        longest_burst: _mm512_reduce_max_epu32(longest_run).saturating_sub(MAX_BURST_GAP),
    }
}
