//! What the stages ask of an instruction set.

use std::panic::RefUnwindSafe;

use bytemuck::Pod;

use crate::field::Symbol;

/// The arithmetic of one instruction set. A value exists only on a processor that has that set.
pub(super) trait Multiplier: Send + Sync + RefUnwindSafe {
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
