//! Key-equation solvers: from syndromes to the error locator. None of them
//! divides, so each gives the locator times some non-zero constant.

pub(super) mod berlekamp_massey;
pub(super) mod erasures;
mod folding;
pub(super) mod peterson;
mod stage;

use crate::netlist::{Builder, Net};

/// A solver's result. It is valid on the clock when `done` is high.
pub(super) struct Solution {
    /// Lowest degree first.
    pub locator: Vec<Net>,
    /// The coefficients of locator * syndromes from x^(number of syndromes) upward;
    /// empty for a code whose error values are sure to be 1.
    pub evaluator: Vec<Net>,
    /// L, the number of roots that a correctable word's locator has.
    pub length: Net,
    /// L is beyond the radius, so the word fails whatever the roots.
    pub too_long: Net,
    pub done: Net,
    /// From the solver's `start` to `done`.
    pub clocks: usize,
}

impl Solution {
    /// Makes it the outside of the solver's module.
    fn explained(self, m: &mut Builder) -> Self {
        m.numbered_bus(
            "locator",
            "The coefficients of the error locator, times a constant.",
            &self.locator,
        );
        m.numbered_bus(
            "evaluator",
            "The coefficients of the error evaluator, times the same.",
            &self.evaluator,
        );
        m.explain(self.length, "L: the roots that the locator must have.");
        m.explain(self.too_long, "L is beyond what the code corrects.");
        m.explain(self.done, "The results are valid on this clock.");
        self
    }
}
