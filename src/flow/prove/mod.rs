//! Formal proofs of a core's Verilog, against properties that are written in Verilog by themselves.

mod adapter;
mod cases;
mod circuits;
mod claim;
mod crc;
mod engine;
mod flags;
mod graph;
mod handshake;
mod properties;
mod solver;
mod sums;
#[cfg(test)]
mod tests;
mod trace;
mod wiring;

pub(crate) use claim::{Method, Property};
pub(crate) use engine::{Prover, Verdict};
pub(crate) use properties::properties;
