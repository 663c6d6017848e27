//! What every solver is given, and what it says it returns.

use super::erasures::Erasures;
use crate::code::Roots;
use crate::netlist::{Attribute, Beat, Builder, Net, Timed};

pub(crate) struct Problem<'a> {
    pub roots: &'a Roots,
    /// At a pulse, from the first root upward. There is room for a multiplexer after them.
    pub syndromes: Timed<Vec<Net>>,
    /// In step with the syndromes.
    pub erasures: Option<Erasures>,
    /// The syndromes are S1, S2, .. of a binary word.
    pub is_binary: bool,
    /// Not counting erasures. The locator is cut off above this degree, and so has too few roots
    /// in a word with more.
    pub most_errors: usize,
}

pub(crate) struct Solution {
    /// The pulse on which the polynomials are valid. There is room for a multiplexer after them.
    pub done: Beat,
    /// Lowest degree first.
    pub locator: Vec<Net>,
    /// The error at a root x is x^`evaluator_low` times this, over the locator's odd part.
    /// It is empty for a code whose error values are sure to be 1.
    pub evaluator: Vec<Net>,
    pub evaluator_low: i64,
    /// L, the number of roots that a correctable word's locator has.
    pub length: Attribute,
    /// L is beyond the radius, so the word fails whatever the roots.
    pub too_long: Attribute,
}

impl Solution {
    /// With no evaluator. It becomes the outside of the solver's module.
    pub(super) fn new(
        m: &mut Builder,
        locator: Timed<Vec<Net>>,
        length: Net,
        too_long: Net,
    ) -> Self {
        m.numbered_bus(
            "locator",
            "The coefficients of the error locator, times a constant.",
            &locator.value,
        );
        Self {
            length: m.attach(
                "length",
                "L: the roots that the locator must have.",
                locator.with(length),
            ),
            too_long: m.attach(
                "too_long",
                "L is beyond what the code corrects.",
                locator.with(too_long),
            ),
            done: locator.beat,
            locator: locator.value,
            evaluator: Vec::new(),
            evaluator_low: 0,
        }
    }

    pub(super) fn with_evaluator(
        self,
        m: &mut Builder,
        evaluator: Vec<Net>,
        evaluator_low: i64,
    ) -> Self {
        m.numbered_bus(
            "evaluator",
            "The coefficients of the error evaluator, times the same.",
            &evaluator,
        );
        Self { evaluator, evaluator_low, ..self }
    }
}
