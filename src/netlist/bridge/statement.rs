//! The few things that rust_hdl's tree cannot hold, a function each. Each function makes one
//! statement, around the expressions and branches that rust_hdl prints.

use itertools::Itertools;
use rust_hdl::core::ast::{
    VerilogBlock, VerilogBlockOrConditional as Otherwise, VerilogExpression as Ast,
    VerilogStatement as Statement,
};
use rust_hdl::core::verilog_gen::verilog_combinatorial;

use crate::netlist::wrap::{marked, wrapped};

/// A continuous assignment, from an assignment or from an `if` that chooses among some.
/// Unlike the `always @(*)` that rust_hdl would print, it has its value at time zero.
pub(super) fn assign(statement: &Statement) -> String {
    fn target_and_value(statement: &Statement) -> (String, String) {
        let choice = match statement {
            Statement::Assignment(target, value) => return (text(target), text(value)),
            Statement::If(choice) => choice,
            _ => unreachable!("a wire has no other statement"),
        };
        let otherwise = match &choice.otherwise {
            Otherwise::Block(block) => &block[0],
            Otherwise::Conditional(chained) => chained,
            Otherwise::None => unreachable!("a wire has a value in every case"),
        };
        let (target, then) = target_and_value(&choice.then[0]);
        (target, format!("{} ? {then} : {}", text(&choice.test), target_and_value(otherwise).1))
    }
    let (target, value) = target_and_value(statement);
    wrapped(&format!("assign {target} = {value};"), "", "    ")
}

/// One continuous assignment for the parts of a wire, from its lowest bits up.
/// Icarus is many times slower on a bus that has a driver for each slice.
pub(super) fn assign_bus(wire: &str, parts: &[Ast]) -> String {
    let parts = parts.iter().rev().map(text).join(", ");
    wrapped(&format!("assign {wire} = {{{parts}}};"), "", "    ")
}

/// A process on the rising clock edge, whose assignments do not block.
pub(super) fn clocked(block: &VerilogBlock) -> String {
    let printed = printed(block);
    let lines = printed.lines().map(|line| {
        let (indent, code) = line.split_at(line.len() - line.trim_start().len());
        match code.split_once(" = ").filter(|_| !code.starts_with("//")) {
            Some((target, value)) => {
                wrapped(&format!("{target} <= {value}"), indent, &format!("{indent}    "))
            }
            None => format!("{line}\n"),
        }
    });
    format!("always @(posedge clk) {}", lines.format(""))
}

pub(super) fn instance(module: &str, name: &str, connections: &[(String, Ast)]) -> String {
    let ports = connections.iter().map(|(port, value)| format!("    .{port}({})", text(value)));
    format!("{module} {name} (\n{}\n);\n", ports.format(",\n"))
}

/// Declares a RAM's words. Unless they are told not to,
/// tools build logic for a read of the word being written.
/// Yosys reads `no_rw_check`, Quartus `ramstyle`, and Yosys and Vivado `ram_style`.
pub(super) fn array(name: &str, width: usize, words: usize, is_block: bool) -> String {
    let style = if is_block { ", ram_style = \"block\"" } else { "" };
    let attributes = format!("(* no_rw_check{style}, ramstyle = \"no_rw_check\" *)");
    format!("{attributes}\nreg [{}:0] {name} [0:{}];\n", width - 1, words - 1)
}

/// Declares a wire whose bits synthesis must build, and not merge into the logic that reads them.
pub(super) fn kept_wire(name: &str, width: usize) -> String {
    let range = if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) };
    format!("(* keep *) wire {range}{name};\n")
}

/// A sized number, from its bits with the lowest first. rust_hdl's own need their width at compile
/// time.
pub(super) fn literal(bits: &[bool]) -> Ast {
    let value =
        |bits: &[bool]| bits.iter().rev().fold(0_u32, |value, &bit| value << 1 | u32::from(bit));
    Ast::Signal(match bits.len() {
        1 => format!("1'b{}", value(bits)),
        width if width <= 16 || !bits.contains(&true) => format!("{width}'d{}", value(bits)),
        width => {
            let digits = bits.chunks(4).rev().map(|digit| format!("{:x}", value(digit)));
            format!("{width}'h{}", digits.format(""))
        }
    })
}

/// An unsized number, for an index.
pub(super) fn bit_number(index: usize) -> Ast {
    Ast::Signal(index.to_string())
}

pub(super) fn comment(text: &str) -> String {
    marked("//", text, 0)
}

/// Prints a block from `begin` to `end`, which rust_hdl does only as part of a process.
fn printed(block: &VerilogBlock) -> String {
    let process = verilog_combinatorial(block);
    process.trim_end().strip_prefix("always @(*) ").expect("rust_hdl starts a process so").into()
}

/// Prints an expression, which rust_hdl does only as part of a statement.
fn text(expression: &Ast) -> String {
    let block = printed(&vec![Statement::Assignment(Ast::Signal("x".into()), expression.clone())]);
    let value = block.strip_prefix("begin\n    x = ").and_then(|rest| rest.strip_suffix(";\nend"));
    value.expect("rust_hdl prints an assignment so").into()
}
