//! Chien's search, 256 positions at a time.
//!
//! A row holds the low 8 bits of a term's value at each position of a block, as 8 planes of
//! 256 bits. Where the sum of the terms is zero in every plane, the position is a candidate:
//! a root in a field of up to 256 elements, and in a larger one worth checking.

use std::hint::black_box;

use super::logs::{Log, Logs};
use super::rows::{Aligned, add, sums};
use crate::code::Roots;
use crate::field::Symbol;

pub(super) const BLOCK: usize = 256;
const PLANES: usize = 8;
const PLANE_WORDS: usize = BLOCK / 64;
type PlaneRow = [u64; PLANES * PLANE_WORDS];

pub(super) struct Chien {
    /// For each term c x^j of a locator, 16 rows for each 4 bits of c.
    rows: Vec<Aligned<PlaneRow>>,
    bytes: usize,
    /// For each term, the factor that moves it on by one block.
    strides: Vec<Log>,
}

impl Chien {
    pub fn new(roots: &Roots, logs: &Logs) -> Self {
        let field = &roots.field;
        let bytes = field.degree().div_ceil(8);
        let factor = |j: usize| field.pow(field.inv(roots.base()), j);
        let row = |j: usize, bit: usize| {
            let mut row = [0; PLANES * PLANE_WORDS];
            let (mut value, factor) = (Symbol::from(bit < field.degree()) << bit, factor(j));
            for position in 0..BLOCK {
                for plane in 0..PLANES {
                    let word = plane * PLANE_WORDS + position / 64;
                    row[word] |= u64::from(value >> plane & 1) << (position % 64);
                }
                value = field.mul(value, factor);
            }
            row
        };
        let tables = |j| (0..2 * bytes).map(move |i| sums::<_, 16>(|bit| row(j, 4 * i + bit)).0);
        Self {
            rows: (1..=roots.count).flat_map(tables).flatten().map(Aligned).collect(),
            bytes,
            strides: (1..=roots.count).map(|j| logs.of(factor(j * BLOCK))).collect(),
        }
    }

    /// A mask of the candidates in the next block. `terms` starts as sigma_1, sigma_2, ...
    #[inline(always)]
    pub fn next_block(&self, terms: &mut [Symbol], logs: &Logs) -> [u64; PLANE_WORDS] {
        let mut sum: PlaneRow = [0; PLANES * PLANE_WORDS];
        let mut table = 0;
        for (term, &stride) in terms.iter_mut().zip(&self.strides) {
            for byte in term.to_le_bytes().into_iter().take(self.bytes) {
                let rows = &self.rows[table..][..32];
                add(&mut sum, &rows[usize::from(byte & 15)].0);
                add(&mut sum, &rows[16 + usize::from(byte >> 4)].0);
                table += 32;
            }
            *term = logs.product(logs.of(*term), stride);
        }
        // Left to see how the planes are used, the compiler shuffles them inside the loop.
        let sum = black_box(Aligned(sum));

        // At a root, these terms cancel the constant term 1.
        let (planes, _) = sum.0.as_chunks::<PLANE_WORDS>();
        let mut candidates = planes[0];
        for plane in &planes[1..] {
            for i in 0..PLANE_WORDS {
                candidates[i] &= !plane[i];
            }
        }
        candidates
    }
}
