//! The forward pass on 16 butterflies at once. `forward.rs` has its portable twin.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice, cast_slice_mut, pod_read_unaligned};

use crate::simd::Simd;

pub(super) const LANES: usize = 16;

/// The metrics are brought back to zero this often. Each step adds at most 4 * 127.
pub(super) const STEPS_TO_NORMALISE: usize = 32;

/// `labels` has the number of pairs of generators, and each branch's label as bytes.
#[allow(unsafe_code, reason = "calls code that needs a detected processor feature")]
pub(super) fn run(
    simd: Simd,
    (pairs, labels): (usize, &[[u8; 2]]),
    metrics: &mut [i16],
    values: &[i8],
    decisions: &mut [u64],
) {
    assert!(simd.has_avx2());
    let kernel = match (metrics.len() / LANES, pairs) {
        (2, 1) => steps::<2, 1>,
        (2, _) => steps::<2, 2>,
        (4, 1) => steps::<4, 1>,
        (4, _) => steps::<4, 2>,
        (8, 1) => steps::<8, 1>,
        (8, _) => steps::<8, 2>,
        (_, 1) => steps::<16, 1>,
        (_, _) => steps::<16, 2>,
    };
    // SAFETY: a `Simd` has AVX2 only if the processor does.
    unsafe { kernel(cast_slice(labels), metrics, values, cast_slice_mut(decisions)) }
}

#[target_feature(enable = "avx2")]
fn steps<const VECTORS: usize, const PAIRS: usize>(
    labels: &[u8],
    metrics: &mut [i16],
    values: &[i8],
    decisions: &mut [u32],
) {
    let half = VECTORS / 2;
    let load = |bytes: &[u8], index: usize| pod_read_unaligned(&bytes[32 * index..][..32]);
    let labels: [[[__m256i; VECTORS]; 2]; PAIRS] = std::array::from_fn(|pair| {
        [0, 1].map(|oldest| {
            std::array::from_fn(|at| load(labels, (2 * pair + oldest) * VECTORS + at))
        })
    });
    let mut now: [__m256i; VECTORS] = std::array::from_fn(|at| load(cast_slice(metrics), at));
    let odd_bytes = _mm256_set1_epi16(0xFF00_u16 as i16);
    let row = half.max(2);
    let runs = values.chunks(2 * PAIRS * STEPS_TO_NORMALISE);
    for (values, rows) in runs.zip(decisions.chunks_mut(row * STEPS_TO_NORMALISE)) {
        let origin = _mm256_broadcastw_epi16(_mm256_castsi256_si128(now[0]));
        for vector in &mut now {
            *vector = _mm256_sub_epi16(*vector, origin);
        }
        for (step, row) in values.chunks_exact(2 * PAIRS).zip(rows.chunks_exact_mut(row)) {
            let before = now;
            for group in 0..half {
                let mut sums = [[before[group]; 2], [before[half + group]; 2]];
                for (pair, labels) in labels.iter().enumerate() {
                    let both = _mm256_set1_epi16(cast([step[2 * pair], step[2 * pair + 1]]));
                    for (oldest, newest) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                        // This multiplies each value by its bit of the label, and adds the two.
                        let branch =
                            _mm256_maddubs_epi16(labels[oldest][newest * half + group], both);
                        sums[oldest][newest] = _mm256_add_epi16(sums[oldest][newest], branch);
                    }
                }
                let [low, high] = sums;
                let (even, odd) =
                    (_mm256_max_epi16(low[0], high[0]), _mm256_max_epi16(low[1], high[1]));
                let chosen = _mm256_blendv_epi8(
                    _mm256_cmpgt_epi16(high[0], low[0]),
                    _mm256_cmpgt_epi16(high[1], low[1]),
                    odd_bytes,
                );
                row[group] = _mm256_movemask_epi8(chosen) as u32;
                let (lower, upper) =
                    (_mm256_unpacklo_epi16(even, odd), _mm256_unpackhi_epi16(even, odd));
                now[2 * group] = _mm256_permute2x128_si256::<0x20>(lower, upper);
                now[2 * group + 1] = _mm256_permute2x128_si256::<0x31>(lower, upper);
            }
        }
    }
    metrics.copy_from_slice(cast_slice(&now));
}
