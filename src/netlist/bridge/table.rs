//! A read-only table as a module of its own: one copy of it, however often it is read.
//! It is a `case` before a register, which FPGA tools make a block RAM and ASIC tools make gates.

use rust_hdl::core::ast::{
    VerilogCase, VerilogExpression as Ast, VerilogMatch, VerilogStatement as Statement,
};

use super::block::{self, Declaration, Role};
use super::expression::{conditional, signal};
use super::statement::{clocked, comment, instance, literal};
use crate::netlist::design::{Contents, Driver, Memory, Netlist};
use crate::netlist::expr::SignalId;

pub(super) fn module(name: &str, summary: &str, table: &Memory, entries: &[u16]) -> String {
    let case = |(address, &entry): (usize, &u16)| {
        let bits: Vec<_> = (0..table.width).map(|bit| entry >> bit & 1 == 1).collect();
        VerilogCase {
            condition: format!("{}'d{address}", table.address_bits),
            block: vec![Statement::Assignment(signal("data"), literal(&bits))],
        }
    };
    let cases = entries.iter().enumerate().map(case).collect();
    let look_up = Statement::Match(VerilogMatch { test: signal("address"), cases });
    let ports = vec![
        Declaration::new("clk", 1, Role::Input),
        Declaration::new("enable", 1, Role::Input),
        Declaration::new("address", table.address_bits, Role::Input),
        Declaration::new("data", table.width, Role::OutputReg),
    ];
    let body = clocked(&vec![conditional(signal("enable"), vec![look_up], Vec::new())]);
    let usage = "On each clock with `enable`, `data` takes the entry at `address`.";
    comment(&format!("{summary}\n{usage}")) + &block::module(name, ports, body)
}

/// The instance that drives the signal `data`.
pub(super) fn read(module: &str, data: &str, enable: Ast, address: Ast) -> String {
    let connections =
        [("clk", signal("clk")), ("enable", enable), ("address", address), ("data", signal(data))];
    instance(module, &instance_name(data), &connections.map(|(port, to)| (port.into(), to)))
}

fn instance_name(data: &str) -> String {
    format!("{data}_table")
}

impl Netlist {
    /// The instance and its port that drive a signal, if it is read from a table.
    pub fn table_instance(&self, id: SignalId) -> Option<(String, &'static str)> {
        let Driver::Read { memory, .. } = self.signals[id].driver else { return None };
        let is_table = matches!(self.memories[memory].contents, Contents::Fixed { .. });
        is_table.then(|| (instance_name(&self.signals[id].name), "data"))
    }
}
