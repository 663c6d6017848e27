//! A user's core as its source files, and what is to simulate it.

use std::time::Duration;

use super::hdl_simulator::HdlSimulator;
use crate::flow::instance::Instance;
use crate::flow::{Setting, Sources};
use crate::simd::Simd;
use crate::verify::foreign::Pin;

/// The module or entity that holds the user's, and plays its pins.
pub(super) const PLAYER: &str = "fecgen_player";

/// The module that holds the user's, with nothing connected.
pub(super) const PROBE: &str = "fecgen_probe";

/// It starts each line that a player prints, to tell those from the core's own.
pub(super) const MARK: &str = "fecgen>";

/// What a tool says of the core inside the probe.
pub(super) struct Probed {
    pub pins: Vec<Pin>,
    /// Each parameter that is a vector has its name and its width here.
    pub parameters: Vec<(String, u64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Engine {
    Verilog(HdlSimulator),
    Ghdl,
    Builtin(Simd),
}

impl Engine {
    /// Names the tool that reads the sources.
    pub(super) fn tool(self) -> &'static str {
        match self {
            Self::Verilog(HdlSimulator::Icarus) => "iverilog",
            Self::Verilog(HdlSimulator::Verilator) => "verilator",
            Self::Ghdl => "ghdl",
            Self::Builtin(_) => "yosys",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Design {
    pub sources: Sources,
    pub top: String,
    pub parameters: Vec<Setting>,
    pub engine: Engine,
    /// The simulator may stay this long at one moment of simulated time.
    pub timeout: Duration,
}

impl Design {
    pub(super) fn instance(&self) -> Instance {
        Instance { top: self.top.clone(), parameters: self.parameters.clone() }
    }
}
