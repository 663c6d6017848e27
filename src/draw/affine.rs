//! Evaluates gates as sums over GF(2), with some of their inputs unknown.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::sim::{Gate, GateId, Gates};

/// A sum of unknown bits and a constant.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Affine {
    pub unknowns: BTreeSet<GateId>,
    pub constant: bool,
}

impl Affine {
    pub fn level(constant: bool) -> Self {
        Self { unknowns: BTreeSet::new(), constant }
    }

    pub fn unknown(gate: GateId) -> Self {
        Self { unknowns: [gate].into(), constant: false }
    }

    fn plus(&self, other: &Self) -> Self {
        Self {
            unknowns: &self.unknowns ^ &other.unknowns,
            constant: self.constant ^ other.constant,
        }
    }
}

/// Gives the level of a value that has no unknown.
fn level_of(value: &Option<Affine>) -> Option<bool> {
    value.as_ref().filter(|value| value.unknowns.is_empty()).map(|value| value.constant)
}

pub(super) struct Evaluation<'a, Given> {
    gates: &'a Gates,
    /// This gives the value of every input and flip-flop, and may cut the logic at any other gate.
    given: Given,
    known: FxHashMap<GateId, Option<Affine>>,
}

impl<'a, Given: Fn(GateId) -> Option<Affine>> Evaluation<'a, Given> {
    pub fn new(gates: &'a Gates, given: Given) -> Self {
        Self { gates, given, known: FxHashMap::default() }
    }

    pub fn level(&mut self, gate: GateId) -> Option<bool> {
        level_of(&self.value(gate))
    }

    /// It gives `None` for a gate that is not linear in the unknowns.
    pub fn value(&mut self, gate: GateId) -> Option<Affine> {
        if let Some(known) = self.known.get(&gate) {
            return known.clone();
        }
        let value = (self.given)(gate).or_else(|| match self.gates.gates[gate] {
            Gate::Constant(level) => Some(Affine::level(level)),
            Gate::Source | Gate::Read(_) => None,
            Gate::Not(a) => Some(self.value(a)?.plus(&Affine::level(true))),
            Gate::Xor(a, b) => Some(self.value(a)?.plus(&self.value(b)?)),
            Gate::And(a, b) => self.forced_by(false, a, b),
            Gate::Or(a, b) => self.forced_by(true, a, b),
            Gate::Select(condition, then, otherwise) => match self.level(condition) {
                Some(level) => self.value(if level { then } else { otherwise }),
                None => self.value(then).filter(|own| self.value(otherwise).as_ref() == Some(own)),
            },
        });
        self.known.insert(gate, value.clone());
        value
    }

    /// Evaluates a gate whose output is `level` if either input is.
    fn forced_by(&mut self, level: bool, a: GateId, b: GateId) -> Option<Affine> {
        let (a, b) = (self.value(a), self.value(b));
        match (level_of(&a), level_of(&b)) {
            (Some(own), _) => {
                if own == level {
                    a
                } else {
                    b
                }
            }
            (_, Some(own)) => {
                if own == level {
                    b
                } else {
                    a
                }
            }
            _ => None,
        }
    }
}
