//! Circuits of run-time width on one clock, and their way into Verilog and VHDL.
//!
//! A netlist is one flat list of signals, each placed in a module, and modules nest. A signal
//! that is read outside its module becomes a port of every module on its way, so generators pass
//! [`Net`]s around like any other value.

mod annotate;
mod arithmetic;
mod body;
mod bridge;
mod builder;
mod data_path;
mod depth;
mod design;
mod expr;
#[cfg(test)]
mod expressions;
mod figure;
mod hierarchy;
mod legend;
mod linear;
mod mapper;
mod memory;
mod names;
mod net;
mod passes;
mod ports;
mod sharing;
#[cfg(test)]
mod tests;
mod time;
mod timeline;
#[cfg(test)]
pub(crate) mod tools;
mod tree;
mod vhdl;
mod wires;
mod wrap;

pub(crate) use builder::Builder;
#[cfg(feature = "cli")]
pub(crate) use design::Shown;
pub(crate) use design::{Budget, Contents, Driver, MemoryId, ModuleId, Netlist, TOP};
pub(crate) use expr::{Expr, Net, Op, Sign, SignalId, bits_for};
#[cfg(feature = "cli")]
pub(crate) use figure::SumOfProducts;
pub(crate) use figure::{BitRange, Figure, Radix};
pub(crate) use linear::Linear;
pub(crate) use memory::{MemoryPort, RAM_CONTRACT};
#[cfg(feature = "cli")]
pub(crate) use names::check_identifier;
pub(crate) use names::check_timescale;
pub(crate) use time::{Cycle, Timestamps, collect, delay, long_line};
pub(crate) use timeline::{Attribute, Beat, Timed};
pub(crate) use vhdl::{port_clause, vhdl_bits, vhdl_type};
pub(crate) use wires::{Wires, joined, numbered, wires};
