//! The tables that divide by g(x), 64 bits at a time, as in a sliced CRC.

use std::array::from_fn;

use super::rows::{Aligned, add, sums};

/// The widest remainder, in words of 64 bits.
pub(super) const MAX_WORDS: usize = 33;

pub(super) type Buffer = [u64; MAX_WORDS];

/// The first word of a remainder, and the rest.
pub(super) type Register<const TAIL: usize> = (u64, [u64; TAIL]);

#[inline(always)]
pub(super) fn store<const TAIL: usize>((head, tail): Register<TAIL>, buffer: &mut Buffer) {
    buffer[0] = head;
    buffer[1..=TAIL].copy_from_slice(&tail);
}

/// Each step waits for the first word alone. So that word has small tables of its own and
/// stays in a scalar register, while the `TAIL` words after it go in a vector.
pub(super) struct DivisionSteps<const TAIL: usize> {
    /// For each byte of a word w, its share of x^(n-k) w(x) mod g.
    heads: [Aligned<[[u64; 1]; 256]>; 8],
    tails: Vec<Aligned<[[u64; TAIL]; 256]>>,
}

impl<const TAIL: usize> DivisionSteps<TAIL> {
    /// `rows` has the share of each of a word's 64 bits.
    pub fn new(rows: &[Buffer]) -> Self {
        let tail = |bit: usize| from_fn(|i| rows[bit][1 + i]);
        Self {
            heads: from_fn(|byte| sums(|bit| [rows[8 * byte + bit][0]])),
            tails: (0..8).map(|byte| sums(|bit| tail(8 * byte + bit))).collect(),
        }
    }

    #[inline(always)]
    pub fn step(&self, (head, tail): Register<TAIL>, input: u64) -> Register<TAIL> {
        let word = |i: usize| tail.get(i).copied().unwrap_or(0);
        let (mut next_head, mut next_tail) = ([word(0)], from_fn(|i| word(i + 1)));
        let tables = self.heads.iter().zip(&self.tails[..8]);
        for ((heads, tails), byte) in tables.zip((head ^ input).to_le_bytes()) {
            add(&mut next_head, &heads.0[usize::from(byte)]);
            add(&mut next_tail, &tails.0[usize::from(byte)]);
        }
        (next_head[0], next_tail)
    }
}
