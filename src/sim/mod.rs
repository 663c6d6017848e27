//! The cycle-accurate simulator. It lowers a netlist to gates, orders them into
//! a program, and runs many instances of the circuit at once, each in one bit of a machine word.

#[cfg(all(test, feature = "cli"))]
mod arithmetic_tests;
#[cfg(feature = "cli")]
mod blif;
mod byte_table;
mod chooser;
mod controls;
#[cfg(feature = "cli")]
mod fault;
mod fuse;
mod gates;
mod guards;
mod instances;
mod instruction;
mod interpreter;
mod jit;
mod listing;
mod lower;
#[cfg(feature = "cli")]
mod luts;
mod memory;
#[cfg(test)]
mod nesting_tests;
#[cfg(test)]
mod pipeline_tests;
mod program;
#[cfg(test)]
mod random_circuits;
mod routine;
mod schedule;
mod simulator;
mod slots;
#[cfg(test)]
mod tests;
mod trace;
mod transpose;

pub(crate) use gates::{FlipFlop, Gate, GateId, Gates};
pub(crate) use instances::Instances;
pub(crate) use program::Program;
pub(crate) use simulator::Simulator;
pub(crate) use trace::VcdWriter;
pub(crate) use transpose::transpose;

#[cfg(feature = "cli")]
pub(crate) use {
    fault::Fault,
    gates::{GateBuilder, HIGH, LOW, Memory, WritePort},
    trace::CLOCK_PERIOD,
};
