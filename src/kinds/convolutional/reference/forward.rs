//! Add, compare and select: the forward pass of the Viterbi algorithm.
//!
//! A branch's metric is the sum of the received values where its label has a 1, and the larger path
//! survives. That ranks paths as the textbook's cost does.
//!
//! Here a state has its newest bit lowest. States j and j + half then both lead to 2j and 2j + 1, so
//! a vector of butterflies reads whole vectors.

use itertools::iproduct;

use super::super::code::Convolutional;
use crate::simd::Simd;

/// A step's values are padded with zeros to a number of pairs.
pub(super) const PAIR: usize = 2;

/// No path from the zero state can fall so far behind in K - 1 steps.
pub(super) const UNREACHED: i16 = -8192;

/// A row of decisions has a bit for each state, which is the oldest bit of its survivor's register.
pub(super) const STATES_A_WORD: usize = 64;

pub(super) struct Butterflies {
    pub half: usize,
    pub pairs: usize,
    /// The label of a branch, at `(2 * oldest bit + newest bit) * half + j`.
    labels: Vec<usize>,
    /// The same as a byte for each bit, with all the branches for one pair of generators together.
    pub label_bytes: Vec<[u8; PAIR]>,
    simd: Simd,
    #[cfg(target_arch = "x86_64")]
    rounds: Option<super::avx512::Rounds>,
}

impl Butterflies {
    pub fn new(code: &Convolutional, simd: Simd) -> Self {
        let (half, pairs) = (code.states() / 2, code.outputs().div_ceil(PAIR));
        let label = |(oldest, newest, j): (usize, usize, usize)| {
            let register = (oldest * half + j) << 1 | newest;
            code.label(register.reverse_bits() >> (usize::BITS as usize - code.constraint_length()))
        };
        let labels: Vec<_> = iproduct!(0..2, 0..2, 0..half).map(label).collect();
        let bytes = |(pair, label): (usize, &usize)| {
            [0, 1].map(|bit| (label >> (PAIR * pair + bit) & 1) as u8)
        };
        let label_bytes: Vec<_> = iproduct!(0..pairs, &labels).map(bytes).collect();
        Self {
            #[cfg(target_arch = "x86_64")]
            rounds: super::avx512::Rounds::new(code.states(), &label_bytes, simd),
            half,
            pairs,
            labels,
            label_bytes,
            simd,
        }
    }

    pub fn words_a_row(&self) -> usize {
        (2 * self.half).div_ceil(STATES_A_WORD)
    }

    /// Takes whole steps of values, and fills a row of `decisions` for each.
    pub fn run(&self, metrics: &mut [i16], values: &[i8], decisions: &mut [u64]) {
        #[cfg(target_arch = "x86_64")]
        if self.simd.has_avx2() && self.half >= super::avx2::LANES {
            let labels = (self.pairs, &self.label_bytes[..]);
            let mut done = 0;
            if let Some(rounds) = &self.rounds {
                rounds.run(metrics, values, decisions);
                done = decisions.len() - decisions.len() % super::avx512::ROUND;
            }
            let (values, decisions) = (&values[done * PAIR * self.pairs..], &mut decisions[done..]);
            return super::avx2::run(self.simd, labels, metrics, values, decisions);
        }
        let (half, before) = (self.half, &mut [0; 256][..metrics.len()]);
        let rows = decisions.chunks_mut(self.words_a_row());
        for (values, row) in values.chunks(PAIR * self.pairs).zip(rows) {
            let mut of_label = [0; 16];
            for label in 1..1usize << values.len() {
                let lowest = values[label.trailing_zeros() as usize];
                of_label[label] = of_label[label & (label - 1)] + i16::from(lowest);
            }
            before.iter_mut().zip(&*metrics).for_each(|(old, metric)| *old = metric - metrics[0]);
            row.fill(0);
            for (state, metric) in metrics.iter_mut().enumerate() {
                let (j, newest) = (state / 2, state % 2);
                let [low, high] = [0, 1].map(|oldest| {
                    before[oldest * half + j]
                        + of_label[self.labels[(2 * oldest + newest) * half + j]]
                });
                *metric = low.max(high);
                row[state / STATES_A_WORD] |= u64::from(high > low) << (state % STATES_A_WORD);
            }
        }
    }
}
