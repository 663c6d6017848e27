//! RAMs and tables as entities, in the forms from which FPGA tools infer a block RAM.

use itertools::Itertools;

use super::architecture::clocked;
use super::entity::{attributes, port_clause, vhdl_type};
use super::expression::{as_unsigned, literal_of};
use crate::netlist::design::{Contents, MemoryBlock};
use crate::netlist::memory::MemoryPort::{self, *};
use crate::netlist::wrap::wrapped;

/// Gives the comment above the entity, and its text.
pub(super) fn unit(name: &str, memory: &MemoryBlock) -> (String, String) {
    let port = |&port: &MemoryPort| (port.name().into(), port != ReadData, memory.port_width(port));
    let ports =
        [("clk".into(), true, 1)].into_iter().chain(memory.ports().iter().map(port)).collect_vec();
    // An address is unknown until the first word has come, and `to_01` spares a warning on each clock till then.
    let word = |array: &str, address: MemoryPort| {
        format!("{array}(to_integer(to_01({})))", as_unsigned(address.name(), memory.address_bits))
    };
    let process = |enable: MemoryPort, target: &str, value: &str| {
        let indent = " ".repeat(12);
        clocked(&format!(
            "{indent}if {} = '1' then\n{indent}    {target} <= {value};\n{indent}end if;\n",
            enable.name()
        ))
    };
    let read = |array| process(ReadEnable, ReadData.name(), &word(array, ReadAddress));
    let (contents, processes) = match &memory.contents {
        Contents::Fixed { entries, .. } => {
            let entries =
                entries.iter().map(|&entry| literal_of(entry.into(), memory.width)).join(", ");
            let indent = " ".repeat(8);
            (
                format!(
                    "    constant ENTRIES : word_array := (\n{}    );\n",
                    wrapped(&entries, &indent, &indent)
                ),
                read("ENTRIES"),
            )
        }
        Contents::Written { .. } => {
            let styles = [("ramstyle", "no_rw_check")]
                .into_iter()
                .chain(memory.is_block.then_some(("ram_style", "block")));
            let styles = attributes(
                styles.map(|(name, value)| (name, "stored_words : signal".into(), value.into())),
            );
            let write = process(WriteEnable, &word("stored_words", WriteAddress), WriteData.name());
            (
                format!("    signal stored_words : word_array;\n{styles}"),
                format!("{write}\n{}", read("stored_words")),
            )
        }
    };
    let text = format!(
        "entity {name} is\n{}end entity;\n\n\
         architecture rtl of {name} is\n    type word_array is array (0 to {}) of {};\n{contents}\
         begin\n{processes}end architecture;\n",
        port_clause(&ports),
        memory.words - 1,
        vhdl_type(memory.width)
    );
    (memory.summary(), text)
}
