//! What a program is made of.

use super::gates::GateId;

/// A place in the simulator's array of values.
pub(super) type Slot = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Operation {
    Copy,
    Xor2,
    Xor3,
    And3,
    Or3,
    /// `a & b ^ c`
    AndXor,
    Select,
}

/// An instruction before it has slots. Values are named by the gate that they equal.
#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub operation: Operation,
    pub operands: [GateId; 3],
    pub result: GateId,
    /// The instruction matters only on clocks when this is high.
    pub guard: GateId,
    /// The result is a flip-flop, so its old value must be read first.
    pub stores: bool,
}

/// Instructions of one operation under one guard, which run as a tight loop.
pub(super) struct Run {
    pub operation: Operation,
    pub guard: Slot,
    pub stores: bool,
    /// The result, then the operands.
    pub instructions: Vec<[Slot; 4]>,
}
