//! A module's declarations and statements as VHDL.

use itertools::Itertools;

use super::entity::{attributes, vhdl_type};
use super::expression::{VhdlScope, literal_of};
use super::names::VhdlNames;
use crate::netlist::body::{Concurrent, Section, Sequential};
use crate::netlist::design::ModuleId;
use crate::netlist::expr::{Expr, Net, SignalId};
use crate::netlist::hierarchy::Hierarchy;
use crate::netlist::memory::{MemoryInstance, MemoryPort};
use crate::netlist::wires::joined;
use crate::netlist::wrap::{marked, wrapped};

const INDENT: &str = "    ";

struct VhdlBody<'a> {
    hierarchy: &'a Hierarchy<'a>,
    all_names: &'a [VhdlNames],
    scope: VhdlScope<'a>,
    top: &'a str,
    /// These signals carry logic to the ports of memories, since VHDL-93 connects a port only to a name.
    port_signals: Vec<(String, usize)>,
    fresh_name: Box<dyn FnMut(&str) -> String>,
}

pub(super) fn architecture(
    hierarchy: &Hierarchy,
    all_names: &[VhdlNames],
    module: ModuleId,
    top: &str,
) -> String {
    let (netlist, names) = (hierarchy.netlist, &all_names[module]);
    let (scope, fresh_name) = (VhdlScope { netlist, names }, Box::new(names.further()));
    let mut printer =
        VhdlBody { hierarchy, all_names, scope, top, port_signals: Vec::new(), fresh_name };
    let body = netlist.body(module);
    let logic = body.sections.iter().map(|section| printer.section(section)).collect_vec();
    let processes =
        body.processes.iter().map(|process| clocked(&printer.block(&process.statements, 3)));
    let statements = logic.into_iter().chain(processes).chain(printer.outputs()).join("\n");
    format!(
        "architecture rtl of {} is\n{}begin\n{statements}end architecture;\n",
        names.entity,
        printer.declarations()
    )
}

/// Puts statements, which have three indents, on the rising edge of the clock.
pub(super) fn clocked(statements: &str) -> String {
    format!(
        "    process (clk)\n    begin\n        if rising_edge(clk) then\n{statements}        end if;\n    end process;\n"
    )
}

fn line(text: &str, depth: usize) -> String {
    wrapped(text, &INDENT.repeat(depth), &INDENT.repeat(depth + 1))
}

fn comment(text: &str, depth: usize) -> String {
    // A matrix in a heading has the lines that it has in the Verilog, which counts no indent for it.
    marked(&format!("{}--", INDENT.repeat(depth)), text, depth - 1)
}

fn instance(label: &str, entity: &str, connections: &[(String, String)]) -> String {
    let longest = connections.iter().map(|(port, _)| port.len()).max().unwrap_or(0);
    let lines =
        connections.iter().map(|(port, signal)| format!("            {port:longest$} => {signal}"));
    format!(
        "    {label} : entity work.{entity}\n        port map (\n{}\n        );\n",
        lines.format(",\n")
    )
}

impl VhdlBody<'_> {
    fn copied_outputs(&self) -> impl Iterator<Item = SignalId> {
        let ports = self.hierarchy[self.scope.names.module].ports.iter().map(|port| port.signal);
        ports.filter(|id| self.scope.names.copies.contains_key(id))
    }

    fn declarations(&self) -> String {
        let (VhdlScope { netlist, names }, module) = (self.scope, self.scope.names.module);
        let definition = &self.hierarchy[module];
        let constants = definition.constants.iter().map(|constant| {
            let (kind, value) =
                (vhdl_type(constant.width), literal_of(constant.value, constant.width));
            line(&format!("constant {} : {kind} := {value};", names.of(&constant.name)), 1)
        });
        let signals = self.copied_outputs().chain(definition.locals.iter().copied());
        let signals = signals.map(|id| (self.scope.name(id), netlist.signals[id].width));
        let signals = signals.chain(self.port_signals.iter().cloned());
        let signals =
            signals.map(|(name, width)| format!("    signal {name} : {};\n", vhdl_type(width)));

        // An attribute cannot share its name with a port.
        let keep = if names.has("keep") { "syn_keep" } else { "keep" };
        let kept = definition.locals.iter().filter(|&&id| self.hierarchy.is_kept(module, id));
        let kept =
            kept.map(|&id| (keep, format!("{} : signal", self.scope.name(id)), "true".into()));
        let boundary = netlist.modules[module]
            .is_boundary
            .then(|| ("keep_hierarchy", "rtl : architecture".into(), "yes".into()));
        constants.chain(signals).chain([attributes(kept.chain(boundary))]).collect()
    }

    fn section(&mut self, Section { heading, logic }: &Section) -> String {
        let scope = self.scope;
        let text = |logic: &Concurrent| match logic {
            Concurrent::Wire(_, slices) => slices.iter().map(|slice| self.wire(slice)).collect(),
            Concurrent::Bus(id, parts) => {
                let parts = parts.iter().rev().map(|&part| scope.expression(part));
                line(&format!("{} <= {};", scope.name(*id), parts.format(" & ")), 1)
            }
            Concurrent::Stage(stage) => self.stage(*stage),
            Concurrent::Memory(memory, data) => self.memory(memory, *data),
        };
        (!heading.is_empty())
            .then(|| comment(heading, 1))
            .into_iter()
            .chain(logic.iter().map(text))
            .collect()
    }

    fn wire(&self, slice: &Sequential) -> String {
        let (target, value) = self.choices(slice);
        line(&format!("{target} <= {value};"), 1)
    }

    /// Gives the target and the value of an assignment, or of an `if` that chooses among some.
    fn choices(&self, statement: &Sequential) -> (String, String) {
        match statement {
            &Sequential::Assign { signal, low, value } => {
                (self.scope.bits(signal, low..low + value.width()), self.scope.value(value))
            }
            Sequential::If { test, then, otherwise } => {
                let [(target, then), (_, otherwise)] =
                    [then, otherwise].map(|branch| self.choices(&branch[0]));
                (target, format!("{then} when {} else {otherwise}", self.scope.test(*test)))
            }
            Sequential::Comment(_) => unreachable!("a wire's comments are headings"),
        }
    }

    fn block(&self, statements: &[Sequential], depth: usize) -> String {
        let text = |statement: &Sequential| match statement {
            Sequential::Comment(text) => comment(text, depth),
            Sequential::Assign { .. } => {
                let (target, value) = self.choices(statement);
                line(&format!("{target} <= {value};"), depth)
            }
            Sequential::If { .. } => {
                self.branches("if", std::slice::from_ref(statement), depth)
                    + &line("end if;", depth)
            }
        };
        statements.iter().map(text).collect()
    }

    /// Writes an `if` from one of its tests on, or its `else`.
    fn branches(&self, keyword: &str, rest: &[Sequential], depth: usize) -> String {
        match rest {
            [] => String::new(),
            [Sequential::If { test, then, otherwise }] => {
                line(&format!("{keyword} {} then", self.scope.test(*test)), depth)
                    + &self.block(then, depth + 1)
                    + &self.branches("elsif", otherwise, depth)
            }
            _ => line("else", depth) + &self.block(rest, depth + 1),
        }
    }

    fn stage(&self, stage: ModuleId) -> String {
        let (VhdlScope { netlist, names }, definition) = (self.scope, &self.hierarchy[stage]);
        let inner = VhdlScope { netlist, names: &self.all_names[stage] };
        let clock = definition.has_clock.then(|| ("clk".into(), "clk".into()));
        let ports = definition
            .ports
            .iter()
            .map(|port| (inner.port(port.signal), self.scope.name(port.signal)));
        let module = &netlist.modules[stage];
        comment(&module.summary, 1)
            + &instance(
                &names.of(&module.name),
                &inner.names.entity,
                &clock.into_iter().chain(ports).collect_vec(),
            )
    }

    fn memory(
        &mut self,
        MemoryInstance { name, memory, inputs }: &MemoryInstance,
        data: SignalId,
    ) -> String {
        let (scope, mut wires) = (self.scope, String::new());
        let mut connect = |&(port, net): &(MemoryPort, Net)| {
            if matches!(scope.netlist.expr(net), Expr::Signal { .. } | Expr::Constant(_)) {
                return (port.name().into(), scope.expression(net));
            }
            let signal = (self.fresh_name)(&format!("{name}_{}", port.name()));
            wires += &line(&format!("{signal} <= {};", scope.value(net)), 1);
            self.port_signals.push((signal.clone(), net.width()));
            (port.name().into(), signal)
        };
        let output = (MemoryPort::ReadData.name().into(), scope.name(data));
        let clock = ("clk".into(), "clk".into());
        let ports = [clock]
            .into_iter()
            .chain(inputs.iter().map(&mut connect))
            .chain([output])
            .collect_vec();
        wires + &instance(&scope.names.of(name), &joined(self.top, &memory.definition), &ports)
    }

    fn outputs(&self) -> Option<String> {
        let copy = |id| line(&format!("{} <= {};", self.scope.port(id), self.scope.name(id)), 1);
        let copies: String = self.copied_outputs().map(copy).collect();
        let heading = "These outputs are read above, which VHDL-93 allows only of a signal.";
        (!copies.is_empty()).then(|| comment(heading, 1) + &copies)
    }
}
