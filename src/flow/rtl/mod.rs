//! Running a user's own core in a simulator, against the reference.
//!
//! The simulator only plays the core's pins. A driver here decides what goes onto them, and the
//! monitor judges what comes back, so one build serves every way of driving a core.

mod bench;
mod board;
mod budget;
mod builtin;
mod design;
mod driver;
mod generated;
mod length;
mod module;
mod playback;
mod player;
mod rig;
mod script;
mod shrink;
mod slips;
mod stream;
#[cfg(test)]
mod tests;
mod verilator;
mod verilog;
mod vhdl;
mod waits;

pub(crate) use bench::{Bench, RunResult};
pub(crate) use budget::ClockBudget;
pub(crate) use design::{Design, Engine};
pub(crate) use generated::VerilogRun;
pub(crate) use length::default_words;
pub(crate) use module::Module;
pub(crate) use shrink::{Shrunk, shrink};
pub(crate) use stream::Stream;
pub(crate) use waits::missed_waits;
