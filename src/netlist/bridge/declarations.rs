//! A module's declarations, in the kinds that Verilog tells apart.

use itertools::Itertools;

use super::block::{Declaration, SignalClass};
use super::vivado;
use crate::netlist::design::{Driver, ModuleId, TOP};
use crate::netlist::expr::SignalId;
use crate::netlist::hierarchy::{Hierarchy, ModulePort};

/// Lint tools take a signal with this name to be unread on purpose.
pub(super) const UNUSED: &str = "unused";

pub(super) fn declarations(hierarchy: &Hierarchy, module: ModuleId) -> Vec<Declaration> {
    let (netlist, definition) = (hierarchy.netlist, &hierarchy[module]);
    // A `reg` is driven by a process of this module, and not by `assign` or by an instance.
    let is_reg = |id: SignalId| {
        let signal = &netlist.signals[id];
        signal.module == module && matches!(signal.driver, Driver::Register { .. })
    };
    let declare =
        |id, role| Declaration::new(netlist.name_in(id, module), netlist.signals[id].width, role);
    let port = |&ModulePort { signal, is_input }: &ModulePort| {
        let output = if is_reg(signal) { SignalClass::OutputReg } else { SignalClass::OutputWire };
        declare(signal, if is_input { SignalClass::Input } else { output })
    };
    let locals = definition.locals.iter().filter(|&&id| !hierarchy.is_kept(module, id));
    let locals = locals
        .map(|&id| declare(id, if is_reg(id) { SignalClass::Reg } else { SignalClass::Wire }));
    let clock = definition.has_clock.then(|| Declaration::new("clk", 1, SignalClass::Input));
    let sink =
        (!definition.unused.is_empty()).then(|| Declaration::new(UNUSED, 1, SignalClass::Wire));
    let constants = definition.constants.iter().map(|constant| {
        Declaration::new(&constant.name, constant.width, SignalClass::Constant(constant.value))
    });
    let ports = clock.into_iter().chain(definition.ports.iter().map(port));
    let mut all = ports.chain(locals).chain(sink).chain(constants).collect_vec();
    let twice = all.iter().map(|declaration| &declaration.name).duplicates().next();
    assert!(twice.is_none(), "two signals are named {twice:?}");

    if module == TOP {
        let ports = netlist.ports.iter().map(|&id| netlist.signals[id].name.as_str()).collect_vec();
        for declaration in &mut all {
            declaration.attributes = vivado::attributes(&declaration.name, &ports);
        }
    }
    all
}
