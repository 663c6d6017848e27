//! The second printer of a netlist, whose text is valid as VHDL-93 and as VHDL-2008.
//!
//! A signal of one bit is a `std_logic`, and any other a `std_logic_vector`.

mod architecture;
mod entity;
mod expression;
mod memory;
mod names;
mod package;
#[cfg(test)]
mod tests;

use itertools::Itertools;

pub(crate) use self::entity::{port_clause, vhdl_bits, vhdl_type};
use self::names::VhdlNames;
use super::design::Netlist;
use super::hierarchy::Hierarchy;
use super::wires::joined;
use crate::error::Result;

impl Netlist {
    /// Each unit comes before those that use it, so the top entity is last. Its name is `top`, if VHDL allows that.
    pub fn vhdl(&self, top: &str) -> Result<String> {
        let hierarchy = Hierarchy::new(self);
        let names = VhdlNames::of_each_module(&hierarchy, top)?;
        let memories = self.memory_definitions();
        let memories =
            memories.map(|memory| memory::unit(&joined(top, &memory.definition), memory));
        // A module has a higher number than the one that holds it.
        let modules = hierarchy.modules().sorted().rev().map(|module| {
            let text = entity::entity(&hierarchy, &names[module])
                + &architecture::architecture(&hierarchy, &names, module, top);
            (entity::legend(&hierarchy, &names[module]), text)
        });
        Ok(package::with_contexts(top, memories.chain(modules).collect()))
    }
}
