//! Entities, and the types of their ports.

use std::ops::Range;

use itertools::Itertools;

use super::names::VhdlNames;
use crate::netlist::hierarchy::{Hierarchy, ModulePort};
use crate::netlist::legend;

pub(crate) fn vhdl_type(width: usize) -> String {
    match width {
        1 => "std_logic".into(),
        _ => format!("std_logic_vector({} downto 0)", width - 1),
    }
}

/// Writes what follows a vector's name to choose some of its bits.
pub(crate) fn vhdl_bits(bits: Range<usize>) -> String {
    match bits.len() {
        1 => format!("({})", bits.start),
        _ => format!("({} downto {})", bits.end - 1, bits.start),
    }
}

/// Each port has its name, whether it is an input, and its width.
pub(crate) fn port_clause(ports: &[(String, bool, usize)]) -> String {
    let longest = ports.iter().map(|(name, ..)| name.len()).max().unwrap_or(0);
    let line = |(name, is_input, width): &(String, bool, usize)| {
        let mode = if *is_input { "in " } else { "out" };
        format!("        {name:longest$} : {mode} {}", vhdl_type(*width))
    };
    format!("    port (\n{}\n    );\n", ports.iter().map(line).format(";\n"))
}

/// Declares each attribute once, and gives it to its parts. `parts` has the attribute, the part with its class, and the value.
pub(super) fn attributes(parts: impl Iterator<Item = (&'static str, String, String)>) -> String {
    let parts = parts.collect_vec();
    let declarations =
        parts.iter().map(|(name, ..)| format!("    attribute {name} : string;\n")).unique();
    let values = parts
        .iter()
        .map(|(name, part, value)| format!("    attribute {name} of {part} is \"{value}\";\n"));
    declarations.chain(values).collect()
}

pub(super) fn legend(hierarchy: &Hierarchy, names: &VhdlNames) -> String {
    legend::legend(hierarchy, names.module, |name| names.of(name), |width| vhdl_bits(0..width))
}

/// Its ports lack the Verilog's attributes for Vivado, since `ghdl --synth` crashes on an input that has any.
pub(super) fn entity(hierarchy: &Hierarchy, names: &VhdlNames) -> String {
    let (netlist, definition) = (hierarchy.netlist, &hierarchy[names.module]);
    let port = |&ModulePort { signal, is_input }: &ModulePort| {
        (names.of(&netlist.name_in(signal, names.module)), is_input, netlist.signals[signal].width)
    };
    let clock = definition.has_clock.then(|| ("clk".into(), true, 1));
    let ports = clock.into_iter().chain(definition.ports.iter().map(port)).collect_vec();
    format!("entity {} is\n{}end entity;\n\n", names.entity, port_clause(&ports))
}
