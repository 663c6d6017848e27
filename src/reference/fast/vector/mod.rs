//! Reed-Solomon codes of up to 32 checks, in vectors of symbols.
//!
//! Every stage is a sum of vectors, each times one symbol. `coder` has the stages, and there is a
//! way to multiply for each instruction set.
#![allow(unsafe_code, reason = "calls instructions that need detected processor features")]

mod affine;
mod coder;
mod shuffle;

use std::panic::RefUnwindSafe;

use bytemuck::Pod;

use self::affine::Affine;
use self::coder::Stages;
use self::shuffle::Shuffle;
use super::logs::Logs;
use crate::code::Code;
use crate::field::Symbol;
use crate::simd::Simd;

const MOST_CHECKS: usize = 32;

/// Hides the way to multiply.
pub(super) trait VectorCoder: Send + Sync + RefUnwindSafe {
    /// Writes the parity of the first k symbols after them.
    fn encode(&self, word: &mut [Symbol]);

    /// There are no more erasures than checks.
    fn correct(&self, word: &mut [Symbol], erased: &[usize], logs: &Logs) -> Option<usize>;
}

/// Gives `None` unless this processor has a way to multiply the code's symbols.
pub(super) fn vector_coder(code: &Code, logs: &Logs, simd: Simd) -> Option<Box<dyn VectorCoder>> {
    let roots = code.roots().filter(|roots| roots.count <= MOST_CHECKS)?;
    if *code.alphabet() != roots.field || roots.field.characteristic() != 2 {
        return None;
    }
    // Beyond 12 bits, the matrices and the powers outgrow the cache.
    Some(match (roots.field.degree(), simd.has_gfni()) {
        (..=8, true) => {
            Box::new(Stages::new(Affine::<1>::new(code, roots, simd)?, code, roots, logs))
        }
        (..=12, true) => {
            Box::new(Stages::new(Affine::<2>::new(code, roots, simd)?, code, roots, logs))
        }
        (..=8, _) => Box::new(Stages::new(Shuffle::new(code, roots, simd)?, code, roots, logs)),
        _ => return None,
    })
}

/// The arithmetic of one instruction set. A value exists only on a processor that has that set.
trait Multiplier: Send + Sync + RefUnwindSafe {
    /// It has the low bytes of its symbols, and then any high ones.
    type Vector: Pod + Send + Sync + RefUnwindSafe;
    /// A vector in the form that is multiplied.
    type Operand: Copy + Send + Sync + RefUnwindSafe;
    const LANES: usize;

    /// Calls `kernel`, compiled for the instruction set, as [`Simd::run`] does.
    fn run<R>(&self, kernel: impl FnOnce() -> R) -> R;

    fn operand(&self, vector: Self::Vector) -> Self::Operand;

    /// Gives `sum` + `factor` times `operand`.
    fn add_product(
        &self,
        sum: Self::Vector,
        factor: Symbol,
        operand: Self::Operand,
    ) -> Self::Vector;

    /// Moves each symbol down a lane. The top lane gets the first of `above`.
    fn shifted(&self, vector: Self::Vector, above: Self::Vector) -> Self::Vector;

    /// Picks `a` if `is_a`, with no branch.
    fn select(&self, is_a: bool, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn first(&self, vector: Self::Vector) -> Symbol;

    /// Gives a bit for each lane in which the two are the same.
    fn equal_lanes(&self, a: Self::Vector, b: Self::Vector) -> u64;

    /// Gives the syndromes of a word of n symbols, with zeros after them.
    fn syndromes(&self, word: &[Symbol]) -> Self::Vector;

    #[inline(always)]
    fn lane(vector: &Self::Vector, lane: usize) -> Symbol {
        let planes = bytemuck::bytes_of(vector).chunks_exact(Self::LANES);
        planes.rev().fold(0, |symbol, plane| symbol << 8 | Symbol::from(plane[lane]))
    }

    /// Makes a vector from the symbol of each lane.
    fn vector(symbol: impl Fn(usize) -> Symbol) -> Self::Vector {
        let mut vector: Self::Vector = bytemuck::Zeroable::zeroed();
        for (index, byte) in bytemuck::bytes_of_mut(&mut vector).iter_mut().enumerate() {
            *byte = symbol(index % Self::LANES).to_le_bytes()[index / Self::LANES];
        }
        vector
    }
}
