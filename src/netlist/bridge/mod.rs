//! The bridge to rust_hdl, which prints the Verilog. All contact with the parts
//! of rust_hdl that are hidden from its docs is in this folder.

mod block;
mod body;
mod declarations;
mod expression;
mod memory;
mod statement;
#[cfg(test)]
mod tests;
mod vivado;

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::netlist::design::{ModuleId, Netlist, TOP};
use crate::netlist::hierarchy::Hierarchy;
use crate::netlist::legend::legend;
use crate::netlist::names::check_module_name;
use crate::netlist::wires::joined;

impl Netlist {
    /// Whether the Verilog asks synthesis to keep any module apart.
    #[cfg(feature = "cli")]
    pub fn has_boundaries(&self) -> bool {
        self.modules.iter().any(|module| module.is_boundary)
    }

    /// The modules as Verilog-2005, the top one first, under the name `top`.
    pub fn verilog(&self, top: &str) -> String {
        let hierarchy = Hierarchy::new(self);
        let print = |module: ModuleId| {
            let declarations = declarations::declarations(&hierarchy, module);
            let body = body::body(&hierarchy, module, top);
            let is_boundary = self.modules[module].is_boundary;
            statement::comment(&legend(&hierarchy, module, str::to_owned, |width| {
                format!("[{}:0]", width - 1)
            })) + if is_boundary { "(* keep_hierarchy = \"yes\" *)\n" } else { "" }
                + &block::module(&self.definition_name(module, top), declarations, body)
        };
        let memories = self.memory_definitions();
        let memories =
            memories.map(|memory| memory::module(&joined(top, &memory.definition), memory));
        hierarchy.modules().map(print).chain(memories).join("\n")
    }

    /// Refuses a name that tools would reject, or confuse with something inside the top module.
    pub fn check_name(&self, name: &str) -> Result<()> {
        check_module_name(name)?;
        let is_at_top = || {
            let declarations = declarations::declarations(&Hierarchy::new(self), TOP);
            declarations.iter().any(|declaration| declaration.name == name)
        };
        // The hierarchy takes time to work out, and few names are like any of its declarations.
        let may_be_at_top = ["clk", declarations::UNUSED].contains(&name)
            || self.constants.values().any(|constant| constant.name == name)
            || self.live_signals().any(|(_, signal)| name.ends_with(&signal.name));
        if self.live_signals().any(|(_, signal)| signal.name == name)
            || self.stages().any(|module| self.modules[module].name == name)
            || self.live_memories().next().is_some() && memory::has_part(name)
            || may_be_at_top && is_at_top()
        {
            bail!(
                "the module name `{name}` is also the name of a part of the core; try `my_{name}`"
            );
        }
        Ok(())
    }
}
