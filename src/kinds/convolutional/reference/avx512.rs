//! The forward pass on all 32 butterflies of K = 7 at once. `forward.rs` has its portable twin.
//!
//! Each step waits for the one before, and a permutation of a whole vector is the slowest part of that wait.
//! So three steps of every four only interleave within 128 bits, and let the states wander from lane to lane.

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::cast;

use super::avx2::STEPS_TO_NORMALISE;
use crate::simd::Simd;

const LANES: usize = 32;
pub(super) const ROUND: usize = 4;

/// The state in each lane of two vectors.
type Places = [usize; 2 * LANES];

pub(super) struct Rounds {
    /// For each pair of generators and each step of a round, the labels by the oldest bit and the newest.
    labels: Vec<[[[__m512i; 2]; 2]; ROUND]>,
    /// For each step, the byte that has the decision of each state in turn.
    decisions: [__m512i; ROUND],
    /// The lanes that the last step's metrics are taken from.
    homeward: [__m512i; 2],
}

/// The top bit of a lane's place within 128 bits is the state's second oldest, since interleaving moves it out next.
fn home(lane: usize) -> usize {
    lane / LANES * LANES + lane % 8 * 4 + lane % LANES / 8
}

impl Rounds {
    /// `labels` has each branch's label as bytes, for one pair of generators after another.
    pub fn new(states: usize, labels: &[[u8; 2]], simd: Simd) -> Option<Self> {
        if states != 2 * LANES || !simd.has_gfni() {
            return None;
        }
        let after_step =
            |places: &Places| -> Places { from_fn(|lane| 2 * places[lane % LANES] + lane / LANES) };
        let interleaved = |places: Places| -> Places {
            from_fn(|lane| {
                places[lane % 2 * LANES + lane % LANES / 8 * 8 + lane / LANES * 4 + lane % 8 / 2]
            })
        };
        let mut before: [Places; ROUND] = [from_fn(home); ROUND];
        for step in 1..ROUND {
            before[step] = interleaved(after_step(&before[step - 1]));
        }
        let lane_after = |step: usize, state| {
            after_step(&before[step]).iter().position(|&own| own == state).expect("it has a lane")
        };
        let of_pair = |labels: &[[u8; 2]]| {
            let branch = |places: &Places, number: usize| {
                cast(from_fn::<_, LANES, _>(|lane| labels[number * LANES + places[lane]]))
            };
            before.map(|places| {
                [0, 1].map(|oldest| [0, 1].map(|newest| branch(&places, 2 * oldest + newest)))
            })
        };
        Some(Self {
            labels: labels.chunks(4 * LANES).map(of_pair).collect(),
            decisions: from_fn(|step| {
                cast(from_fn::<_, 64, _>(|state| 2 * lane_after(step, state) as u8 + 1))
            }),
            homeward: cast(from_fn::<_, 64, _>(|lane| lane_after(ROUND - 1, home(lane)) as u16)),
        })
    }

    /// Takes whole rounds of steps.
    #[allow(unsafe_code, reason = "calls code that needs detected processor features")]
    pub fn run(&self, metrics: &mut [i16], values: &[i8], decisions: &mut [u64]) {
        let kernel = if self.labels.len() == 1 { Self::rounds::<1> } else { Self::rounds::<2> };
        let start = cast(from_fn::<_, 64, _>(|lane| metrics[home(lane)]));
        // SAFETY: `new` makes one only for a processor with these features.
        let end: [i16; 64] = cast(unsafe { kernel(self, start, values.as_chunks().0, decisions) });
        end.into_iter().enumerate().for_each(|(lane, metric)| metrics[home(lane)] = metric);
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    fn rounds<const PAIRS: usize>(
        &self,
        mut now: [__m512i; 2],
        values: &[[i8; 2]],
        decisions: &mut [u64],
    ) -> [__m512i; 2] {
        let labels = &self.labels[..PAIRS];
        let rounds = values.chunks_exact(ROUND * PAIRS).zip(decisions.as_chunks_mut::<ROUND>().0);
        for (number, (values, rows)) in rounds.enumerate() {
            if number % (STEPS_TO_NORMALISE / ROUND) == 0 {
                let origin = _mm512_broadcastw_epi16(_mm512_castsi512_si128(now[0]));
                now = [_mm512_sub_epi16(now[0], origin), _mm512_sub_epi16(now[1], origin)];
            }
            for step in 0..ROUND {
                let mut sums = [[now[0]; 2], [now[1]; 2]];
                for pair in 0..PAIRS {
                    let both = _mm512_set1_epi16(cast(values[step * PAIRS + pair]));
                    for (oldest, newest) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                        let branch = _mm512_maddubs_epi16(labels[pair][step][oldest][newest], both);
                        sums[oldest][newest] = _mm512_add_epi16(sums[oldest][newest], branch);
                    }
                }
                let [low, high] = sums;
                let (even, odd) =
                    (_mm512_max_epi16(low[0], high[0]), _mm512_max_epi16(low[1], high[1]));
                // A difference is negative where the path from the higher state wins.
                let signs = _mm512_permutex2var_epi8(
                    _mm512_sub_epi16(low[0], high[0]),
                    self.decisions[step],
                    _mm512_sub_epi16(low[1], high[1]),
                );
                rows[step] = _mm512_movepi8_mask(signs);
                now = match step + 1 < ROUND {
                    true => [_mm512_unpacklo_epi16(even, odd), _mm512_unpackhi_epi16(even, odd)],
                    false => [
                        _mm512_permutex2var_epi16(even, self.homeward[0], odd),
                        _mm512_permutex2var_epi16(even, self.homeward[1], odd),
                    ],
                };
            }
        }
        now
    }
}
