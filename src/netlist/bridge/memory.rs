//! Memories as modules of their own: a RAM for each size, and a table for each set of entries.
//!
//! FPGA tools make a block RAM of either. For an ASIC, a RAM's module is the one to replace with a
//! macro, and a table is a `case` before a register, which becomes gates.

use rust_hdl::core::ast::{VerilogCase, VerilogMatch, VerilogStatement as Statement};

use super::block::{self, Declaration, SignalClass};
use super::expression::{conditional, index, signal};
use super::statement::{array, clocked, comment, literal};
use crate::netlist::design::{Contents, MemoryBlock};
use crate::netlist::memory::MemoryPort;

const ARRAY: &str = "stored_words";

pub(super) fn module(name: &str, memory: &MemoryBlock) -> String {
    let declare = |&port: &MemoryPort| {
        let role =
            if port == MemoryPort::ReadData { SignalClass::OutputReg } else { SignalClass::Input };
        Declaration::new(port.name(), memory.port_width(port), role)
    };
    let clock = Declaration::new("clk", 1, SignalClass::Input);
    let ports = std::iter::once(clock).chain(memory.ports().iter().map(declare)).collect();
    let body = match &memory.contents {
        Contents::Fixed { entries, .. } => table(memory, entries),
        Contents::Written { .. } => ram(memory),
    };
    comment(&memory.summary()) + &block::module(name, ports, body)
}

/// Whether a memory's module declares this name.
pub(super) fn has_part(name: &str) -> bool {
    name == ARRAY || name.parse::<MemoryPort>().is_ok()
}

/// Each port has a process to itself, which is the form that synthesis tools look for.
fn ram(memory: &MemoryBlock) -> String {
    let word = |address: MemoryPort| index(signal(ARRAY), signal(address.name()));
    let write =
        Statement::Assignment(word(MemoryPort::WriteAddress), signal(MemoryPort::WriteData.name()));
    let read =
        Statement::Assignment(signal(MemoryPort::ReadData.name()), word(MemoryPort::ReadAddress));
    array(ARRAY, memory.width, memory.words, memory.is_block)
        + &process(MemoryPort::WriteEnable, write)
        + &process(MemoryPort::ReadEnable, read)
}

fn table(memory: &MemoryBlock, entries: &[u16]) -> String {
    let case = |(address, &entry): (usize, &u16)| {
        let bits: Vec<_> = (0..memory.width).map(|bit| entry >> bit & 1 == 1).collect();
        VerilogCase {
            condition: format!("{}'d{address}", memory.address_bits),
            block: vec![Statement::Assignment(signal(MemoryPort::ReadData.name()), literal(&bits))],
        }
    };
    let cases = entries.iter().enumerate().map(case).collect();
    let look_up = VerilogMatch { test: signal(MemoryPort::ReadAddress.name()), cases };
    process(MemoryPort::ReadEnable, Statement::Match(look_up))
}

fn process(enable: MemoryPort, statement: Statement) -> String {
    clocked(&vec![conditional(signal(enable.name()), vec![statement], Vec::new())])
}
