//! A module's statements as Verilog.

use itertools::Itertools;
use rust_hdl::core::ast::{VerilogBlock, VerilogOp, VerilogOpUnary, VerilogStatement as Statement};

use super::declarations::UNUSED;
use super::expression::{Scope, binary, bracketed, conditional, signal, unary};
use super::statement::{assign, assign_bus, clocked, comment, instance, kept_wire};
use crate::netlist::body::{Concurrent, Section, Sequential};
use crate::netlist::design::ModuleId;
use crate::netlist::expr::SignalId;
use crate::netlist::hierarchy::{Hierarchy, ModulePort};
use crate::netlist::memory::{MemoryInstance, MemoryPort};
use crate::netlist::wires::joined;
use crate::netlist::wrap::comment_lines;

pub(super) fn body(hierarchy: &Hierarchy, module: ModuleId, top: &str) -> String {
    let printer =
        VerilogBody { hierarchy, scope: Scope { netlist: hierarchy.netlist, module }, top };
    let body = hierarchy.netlist.body(module);
    let processes = body.processes.iter().map(|process| {
        clocked(&printer.block(&process.statements, usize::from(process.has_reset) + 2))
    });
    let logic = body.sections.iter().map(|section| printer.section(section));
    logic.chain(printer.sink()).chain(processes).join("\n")
}

struct VerilogBody<'a> {
    hierarchy: &'a Hierarchy<'a>,
    scope: Scope<'a>,
    top: &'a str,
}

impl VerilogBody<'_> {
    fn section(&self, Section { heading, logic }: &Section) -> String {
        let text = |logic: &Concurrent| match logic {
            Concurrent::Wire(id, slices) => {
                self.kept(*id) + &self.block(slices, 0).iter().map(assign).join("")
            }
            Concurrent::Bus(id, parts) => {
                let parts = parts.iter().map(|&part| self.scope.expression(part)).collect_vec();
                self.kept(*id) + &assign_bus(&self.scope.name(*id), &parts)
            }
            Concurrent::Stage(stage) => self.stage(*stage),
            Concurrent::Memory(memory, data) => self.memory(memory, *data),
        };
        (!heading.is_empty())
            .then(|| comment(heading))
            .into_iter()
            .chain(logic.iter().map(text))
            .collect()
    }

    /// A kept wire is declared where it is assigned, since rust_hdl prints no attributes.
    fn kept(&self, id: SignalId) -> String {
        let signal = &self.scope.netlist.signals[id];
        let is_kept = self.hierarchy.is_kept(self.scope.module, id);
        if is_kept { kept_wire(&signal.name, signal.width) } else { String::new() }
    }

    /// Comments are wrapped for this `depth` of indent.
    fn block(&self, statements: &[Sequential], depth: usize) -> VerilogBlock {
        let scope = self.scope;
        let convert = |statement: &Sequential| match statement {
            Sequential::Comment(text) => {
                comment_lines(text, depth).into_iter().map(Statement::Comment).collect()
            }
            &Sequential::Assign { signal, low, value } => {
                let target = scope.bits(signal, low..low + value.width());
                vec![Statement::Assignment(target, scope.expression(value))]
            }
            Sequential::If { test, then, otherwise } => {
                let test =
                    if test.level { scope.expression(test.bit) } else { scope.inverse(test.bit) };
                vec![conditional(test, self.block(then, depth), self.block(otherwise, depth))]
            }
        };
        statements.iter().flat_map(convert).collect()
    }

    fn stage(&self, stage: ModuleId) -> String {
        let (netlist, definition) = (self.scope.netlist, &self.hierarchy[stage]);
        let clock = definition.has_clock.then(|| ("clk".into(), signal("clk")));
        let connect = |&ModulePort { signal: id, .. }: &ModulePort| {
            (netlist.name_in(id, stage), signal(self.scope.name(id)))
        };
        let ports = clock.into_iter().chain(definition.ports.iter().map(connect)).collect_vec();
        let module = &netlist.modules[stage];
        comment(&module.summary)
            + &instance(&netlist.definition_name(stage, self.top), &module.name, &ports)
    }

    fn memory(
        &self,
        MemoryInstance { name, memory, inputs }: &MemoryInstance,
        data: SignalId,
    ) -> String {
        let inputs = inputs.iter().map(|&(port, net)| (port.name(), self.scope.expression(net)));
        let output = (MemoryPort::ReadData.name(), signal(self.scope.name(data)));
        let ports = [("clk", signal("clk"))].into_iter().chain(inputs).chain([output]);
        let ports = ports.map(|(port, value)| (port.into(), value)).collect_vec();
        instance(&joined(self.top, &memory.definition), name, &ports)
    }

    fn sink(&self) -> Option<String> {
        let unread = self.hierarchy[self.scope.module].unused.iter().cloned();
        let any = unread.map(|(id, bits)| unary(VerilogOpUnary::Any, self.scope.bits(id, bits)));
        let all = any.map(bracketed).reduce(|a, b| binary(a, VerilogOp::BitOr, b))?;
        let heading = comment("These bits carry nothing that this module needs.");
        Some(heading + &assign(&Statement::Assignment(signal(UNUSED), all)))
    }
}
