//! Formal proofs of a core's Verilog, against properties that are written in Verilog by themselves.

mod assertions;
mod cases;
mod engine;
mod graph;
mod properties;
mod solver;
mod sums;
#[cfg(test)]
mod tests;
mod trace;
mod wiring;

pub(crate) use engine::{Prover, Verdict};
pub(crate) use properties::{Method, Property, properties};
