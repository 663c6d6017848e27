//! Running a user's own core in a simulator, against the reference.
//!
//! The simulator only plays the core's pins. A testbench decides what goes onto them and
//! judges what comes back, so one build serves every way of driving a core.

mod budget;
mod builtin;
mod design;
mod dut;
mod generated;
mod hdl_simulator;
mod icarus;
mod length;
mod player;
mod runner;
mod shrink;
mod stream;
#[cfg(test)]
mod tests;
mod verilator;
mod verilog;
mod vhdl;

pub(crate) use budget::ClockBudget;
pub(crate) use design::{Design, Engine};
pub(crate) use dut::Dut;
pub(crate) use generated::EmittedRun;
pub(crate) use hdl_simulator::HdlSimulator;
pub(crate) use length::{default_words, usual_words};
pub(crate) use runner::{RunResult, Runner};
pub(crate) use shrink::{Shrunk, shrink};
pub(crate) use stream::Stream;
