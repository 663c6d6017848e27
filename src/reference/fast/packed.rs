//! The syndromes of a binary word that has 8 bits in each byte, the first in the top bit.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::rows::add;
use super::steps::{Buffer, DivisionSteps, MAX_WORDS, store};
use super::syndromes::SyndromeTables;
use crate::code::Code;
use crate::field::Symbol;
use crate::reference::bytes::pack;
use crate::simd::Simd;

/// Writes x^(n-k) bytes(x) mod g, from the top bit of the first word down.
type Division = Box<dyn Fn(&[u8], &mut Buffer) + Send + Sync + UnwindSafe + RefUnwindSafe>;

pub(in crate::reference) struct PackedSyndromes {
    division: Division,
    /// The words of 64 bits that a remainder takes.
    words: usize,
    /// Division is linear, so the mask is taken off the remainder.
    of_mask: Buffer,
    pub(super) tables: SyndromeTables,
}

impl PackedSyndromes {
    /// Gives `None` unless the code is a binary one with roots, and has no key but a mask.
    pub fn new(code: &Code, simd: Simd) -> Option<Self> {
        let (roots, generator, parity) = (code.roots()?, code.generator()?, code.parity());
        if !code.is_binary() || !code.has_at_most_a_mask() || parity > 64 * MAX_WORDS {
            return None;
        }
        let words = parity.div_ceil(64);
        let mut low_terms = [0; MAX_WORDS];
        for (index, &term) in generator.coefficients().iter().rev().skip(1).enumerate() {
            low_terms[index / 64] |= u64::from(term) << (63 - index % 64);
        }
        let times_x = |row: &Buffer| {
            let mut next =
                std::array::from_fn(|i| row[i] << 1 | row.get(i + 1).map_or(0, |word| word >> 63));
            add(&mut next, &low_terms.map(|word| word * (row[0] >> 63)));
            Some(next)
        };
        let rows: Vec<_> = std::iter::successors(Some(low_terms), times_x).take(64).collect();
        let division = match words {
            1 => division::<0>(&rows, code.n().div_ceil(8), simd),
            2 => division::<1>(&rows, code.n().div_ceil(8), simd),
            3..=5 => division::<4>(&rows, code.n().div_ceil(8), simd),
            6..=9 => division::<8>(&rows, code.n().div_ceil(8), simd),
            _ => division::<{ MAX_WORDS - 1 }>(&rows, code.n().div_ceil(8), simd),
        };

        let (mut mask, mut of_mask) = (vec![0; code.n()], [0; MAX_WORDS]);
        code.layers().toggle_mask(&mut mask);
        division(&pack(&mask, code.alphabet(), 0), &mut of_mask);
        // The spare bits of the last byte raise each degree, as the division does.
        let spare = code.n().next_multiple_of(8) - code.n();
        let share = |bit: usize, root: Symbol| {
            let index = bit / 64 * 64 + 63 - bit % 64;
            roots.field.pow(roots.field.inv(root), index + 1 + spare)
        };
        Some(Self { of_mask, division, words, tables: SyndromeTables::new(roots, words, share) })
    }

    /// Writes the remainder of a word whose spare bits are zeros into `buffer`, and returns that part of it.
    #[inline]
    pub(super) fn remainder<'a>(&self, word: &[u8], buffer: &'a mut Buffer) -> &'a [u64] {
        (self.division)(word, buffer);
        buffer[..self.words].iter_mut().zip(&self.of_mask).for_each(|(word, mask)| *word ^= mask);
        &buffer[..self.words]
    }
}

#[cfg_attr(
    not(target_arch = "x86_64"),
    allow(unused_variables, reason = "only a fold needs the length")
)]
fn division<const TAIL: usize>(rows: &[Buffer], bytes: usize, simd: Simd) -> Division {
    let steps = DivisionSteps::<TAIL>::new(rows);
    #[cfg(target_arch = "x86_64")]
    if let Some(fold) = super::fold::Fold::new(&steps, bytes, simd) {
        return Box::new(move |bytes, buffer| store(fold.divide(&steps, bytes), buffer));
    }
    Box::new(move |bytes, buffer| {
        simd.run(
            #[inline(always)]
            || {
                let (start, whole) = bytes.as_rchunks();
                let start = start.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
                let mut register = steps.step((0, [0; TAIL]), start);
                for &bytes in whole {
                    register = steps.step(register, u64::from_be_bytes(bytes));
                }
                store(register, buffer)
            },
        )
    })
}
