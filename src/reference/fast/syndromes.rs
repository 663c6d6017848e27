//! The syndromes of a word, from its packed remainder.

use super::rows::{Aligned, add, sums};
use crate::code::Roots;
use crate::field::Symbol;

/// A row holds this many syndromes, four to a word.
const PER_ROW: usize = 16;

pub(super) struct SyndromeTables {
    /// For each row's worth of syndromes, a table for each 4 bits of the remainder.
    tables: Vec<Vec<Aligned<[[u64; PER_ROW / 4]; 16]>>>,
}

impl SyndromeTables {
    /// The remainder has so many `words`, and `share` gives what one of its bits adds to the syndrome at a root.
    pub fn new(roots: &Roots, words: usize, share: impl Fn(usize, Symbol) -> Symbol) -> Self {
        let row = |first: usize, bit: usize| {
            let mut row = [0; PER_ROW / 4];
            for j in 0..PER_ROW {
                row[j / 4] |= u64::from(share(bit, roots.root(first + j))) << (16 * (j % 4));
            }
            row
        };
        let (row, nibbles) = (&row, 16 * words);
        let tables = |first| (0..nibbles).map(move |i| sums(|bit| row(first, 4 * i + bit)));
        let firsts = (0..roots.count).step_by(PER_ROW);
        Self { tables: firsts.map(|first| tables(first).collect()).collect() }
    }

    /// Fills `syndromes`, which has room for whole rows.
    #[inline(always)]
    pub fn compute(&self, remainder: &[u64], syndromes: &mut [Symbol]) {
        for (tables, syndromes) in self.tables.iter().zip(syndromes.as_chunks_mut::<PER_ROW>().0) {
            let mut sum = [0; PER_ROW / 4];
            for (tables, &word) in tables.as_chunks::<16>().0.iter().zip(remainder) {
                for (i, table) in tables.iter().enumerate() {
                    add(&mut sum, &table.0[(word >> (4 * i) & 15) as usize]);
                }
            }
            for (j, syndrome) in syndromes.iter_mut().enumerate() {
                *syndrome = (sum[j / 4] >> (16 * (j % 4))) as Symbol;
            }
        }
    }
}
