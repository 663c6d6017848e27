//! The bridge to rust_hdl, which prints the Verilog. All contact with the parts
//! of rust_hdl that are hidden from its docs is in this folder.

mod block;
mod body;
mod expression;
mod layout;
mod legend;
mod statement;
mod table;
#[cfg(test)]
mod tests;
mod vivado;

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::netlist::design::{Contents, ModuleId, Netlist, TOP};
use crate::netlist::names::check_module_name;
use layout::{Layout, part_name};

impl Netlist {
    /// The modules as Verilog-2005, the top one first. The others are named `{name}_{module}`.
    pub fn verilog(&self, name: &str) -> String {
        let layout = Layout::new(self);
        let print = |module: ModuleId| {
            let full_name = match module {
                TOP => name.into(),
                _ => part_name(name, &self.modules[module].name),
            };
            let body = body::body(&layout, module, name);
            let mut declarations = layout.declarations(module);
            if module == TOP {
                let ports =
                    self.ports.iter().map(|&id| self.signals[id].name.as_str()).collect_vec();
                for declaration in &mut declarations {
                    declaration.attributes = vivado::attributes(&declaration.name, &ports);
                }
            }
            legend::legend(&layout, module) + &block::module(&full_name, declarations, body)
        };
        let tables = self.live_memories().filter_map(|(_, memory)| match &memory.contents {
            Contents::Fixed { entries, summary } => {
                Some(table::module(&part_name(name, &memory.name), summary, memory, entries))
            }
            Contents::Written { .. } => None,
        });
        std::iter::once(TOP).chain(self.stages()).map(print).chain(tables).join("\n")
    }

    /// Refuses a name that tools would reject, or confuse with something inside the top module.
    pub fn check_name(&self, name: &str) -> Result<()> {
        check_module_name(name)?;
        let signals = self.live_signals().map(|(_, signal)| signal.name.clone());
        let wires =
            Layout::new(self).declarations(TOP).into_iter().map(|declaration| declaration.name);
        let instances = self.stages().map(|module| self.modules[module].name.clone());
        if signals.chain(wires).chain(instances).any(|used| used == name) {
            bail!(
                "the module name `{name}` is also the name of a part of the core; try `my_{name}`"
            );
        }
        Ok(())
    }
}
