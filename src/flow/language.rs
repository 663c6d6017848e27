//! The languages that a core's files can be in, and the pieces of VHDL that go into templates.

use itertools::Itertools;

use crate::interface::Port;
use crate::netlist::{vhdl_bits, vhdl_type};

/// The language of a core and of its testbench.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Language {
    /// Verilog-2005
    #[default]
    Verilog,
    /// VHDL that is valid as VHDL-93 and as VHDL-2008
    Vhdl,
}

impl Language {
    #[cfg(feature = "cli")]
    pub(crate) fn name(self) -> &'static str {
        self.choose("Verilog", "VHDL")
    }

    pub(crate) fn extension(self) -> &'static str {
        self.choose("v", "vhd")
    }

    /// Gives the option of `generate` that asks for it, after a space.
    pub(crate) fn option(self) -> &'static str {
        self.choose("", " --language vhdl")
    }

    pub(super) fn choose<T>(self, verilog: T, vhdl: T) -> T {
        if self == Self::Verilog { verilog } else { vhdl }
    }
}

/// Gives each port's name, its type, and its bits in a vector that has the first port lowest.
pub(super) fn fields<'a>(
    ports: impl Iterator<Item = &'a Port>,
) -> Vec<(&'static str, String, String)> {
    let field = |low: &mut usize, port: &Port| {
        *low += port.width;
        Some((port.name, vhdl_type(port.width), vhdl_bits(*low - port.width..*low)))
    };
    ports.scan(0, field).collect()
}

/// Writes the lines of a port map, from each port's name and its signal.
pub(super) fn port_map(
    indent: &str,
    connections: impl Iterator<Item = (&'static str, String)>,
) -> String {
    connections.map(|(port, signal)| format!("{indent}{port} => {signal}")).join(",\n")
}

/// Connects each port to the signal of its name.
pub(super) fn by_name(indent: &str, ports: &[Port]) -> String {
    port_map(indent, ports.iter().map(|port| (port.name, port.name.into())))
}
