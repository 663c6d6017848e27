//! What a generator points out for drawings and tables. It names signals and nothing more: every tap,
//! constant and pattern of a drawing is read off the finished logic.

use super::expr::SignalId;
use crate::field::Field;

/// How tables and waveform viewers print a signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Radix {
    /// Bit 0 first in tables, as textbooks draw a shift register.
    Stages,
    Number,
    /// The symbols of the code that lie side by side in it, the lowest first in tables.
    Symbols,
    /// Numbers of so many bits in two's complement, side by side.
    Signed(usize),
    /// An element of the field that the circuit computes in.
    Element,
    /// A name for each value.
    States(&'static [&'static str]),
}

/// A run of one signal's bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BitRange {
    pub signal: SignalId,
    pub low: usize,
    pub width: usize,
}

/// A linear circuit that a textbook would draw.
#[derive(Debug)]
pub(crate) struct Figure {
    /// The number of the module that holds it.
    pub module: usize,
    pub title: String,
    /// This starts the label of each cell.
    pub letter: String,
    /// The taps are labelled with the powers of this.
    pub variable: char,
    /// Each cell and each output holds an element of it.
    pub field: Field,
    /// The stages of its register.
    pub cells: Vec<BitRange>,
    /// Some of these may belong to another figure of the module.
    pub outputs: Vec<BitRange>,
    /// A flag, and the signal whose patterns raise it.
    pub detector: Option<(BitRange, BitRange)>,
}

/// The values that a loop leaves each time round.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct IterationLog {
    /// The number of the module that holds it.
    pub module: usize,
    /// A row is due on each clock on which all these flags have these levels.
    pub when: Vec<(SignalId, bool)>,
    pub columns: Vec<(&'static str, Vec<BitRange>, Radix)>,
}

/// A wire that is a sum of products of two elements, neither of them constant.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct SumOfProducts {
    pub sum: SignalId,
    /// Each has the name and the bits of one factor, and then the other.
    pub products: Vec<(&'static str, Vec<BitRange>, SignalId)>,
}

impl BitRange {
    pub fn bits(self) -> std::ops::Range<usize> {
        self.low..self.low + self.width
    }
}
