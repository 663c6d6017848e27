//! The instructions, tasks and sections that a program is made of.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::gates::{HIGH, LOW, ReadPort};

/// A place in the simulator's array of values. [`LOW`] and [`HIGH`] are slots too.
///
/// Until a program has its slots, each value has a number of its own: that of the gate that it
/// equals, or one past the last gate.
pub(super) type Slot = usize;

/// A processor with ternary logic needs just one instruction of its own for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Operation {
    Copy,
    And2,
    Or2,
    Xor2,
    AndNot,
    And3,
    Or3,
    Xor3,
    AndXor,
    Select,
}

impl Operation {
    #[inline(always)]
    pub fn apply<T>(self, a: T, b: T, c: T) -> T
    where
        T: Copy + BitAnd<Output = T> + BitOr<Output = T> + BitXor<Output = T> + Not<Output = T>,
    {
        match self {
            Self::Copy => a,
            Self::And2 => a & b,
            Self::Or2 => a | b,
            Self::Xor2 => a ^ b,
            Self::AndNot => !a & b,
            Self::And3 => a & b & c,
            Self::Or3 => a | b | c,
            Self::Xor3 => a ^ b ^ c,
            Self::AndXor => a & b ^ c,
            Self::Select => a & b | !a & c,
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Copy => 1,
            Self::And2 | Self::Or2 | Self::Xor2 | Self::AndNot => 2,
            Self::And3 | Self::Or3 | Self::Xor3 | Self::AndXor | Self::Select => 3,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub operation: Operation,
    /// The inputs that the operation does not use are [`LOW`].
    pub inputs: [Slot; 3],
    pub result: Slot,
    /// The result is a flip-flop, which keeps its value in the instances where the guard is low.
    pub stores: bool,
}

impl Instruction {
    pub fn new(result: Slot, operation: Operation, operands: &[Slot]) -> Self {
        assert_eq!(operands.len(), operation.arity());
        let mut inputs = [LOW; 3];
        inputs[..operands.len()].copy_from_slice(operands);
        Self { operation, inputs, result, stores: false }
    }

    pub fn operands(&self) -> &[Slot] {
        &self.inputs[..self.operation.arity()]
    }

    /// Splits a store into instructions that need no guard. The first computes the next value into
    /// `spare`, and the second takes that in the instances where `guard` is high.
    pub fn masked(self, guard: Slot, spare: Slot) -> impl Iterator<Item = Self> {
        let is_copy = self.operation == Operation::Copy;
        let next = if is_copy { self.inputs[0] } else { spare };
        let choice = Self::new(self.result, Operation::Select, &[guard, next, self.result]);
        let first = (!is_copy).then_some(Self { result: spare, stores: false, ..self });
        first.into_iter().chain([Self { stores: true, ..choice }])
    }
}

#[derive(Clone)]
pub(super) enum ClockTask {
    Compute(Instruction),
    Read(ReadPort),
}

impl ClockTask {
    pub fn operands(&self) -> &[Slot] {
        match self {
            Self::Compute(instruction) => instruction.operands(),
            Self::Read(port) => &port.address,
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Slot] {
        match self {
            Self::Compute(Instruction { operation, inputs, .. }) => {
                &mut inputs[..operation.arity()]
            }
            Self::Read(port) => &mut port.address,
        }
    }

    pub fn results(&self) -> &[Slot] {
        match self {
            Self::Compute(instruction) => std::slice::from_ref(&instruction.result),
            Self::Read(port) => &port.data,
        }
    }

    pub fn results_mut(&mut self) -> &mut [Slot] {
        match self {
            Self::Compute(instruction) => std::slice::from_mut(&mut instruction.result),
            Self::Read(port) => &mut port.data,
        }
    }

    /// The flip-flop that it stores.
    pub fn store(&self) -> Option<Slot> {
        match self {
            Self::Compute(instruction) if instruction.stores => Some(instruction.result),
            _ => None,
        }
    }
}

/// Tasks that are skipped on a clock when `guard` is low in every instance.
#[derive(Clone)]
pub(super) struct GuardedSection {
    pub guard: Slot,
    pub tasks: Vec<ClockTask>,
}

impl GuardedSection {
    pub fn unguarded(tasks: Vec<ClockTask>) -> Self {
        Self { guard: HIGH, tasks }
    }
}

/// A part of a section that runs as one call: a run of logic, or one read of a memory.
pub(super) struct Step {
    pub guard: Slot,
    pub work: StepWork,
}

pub(super) enum StepWork {
    Logic(Vec<Instruction>),
    Read(ReadPort),
}

/// Gives out the numbers of values past the last gate.
pub(super) struct Spares {
    pub count: usize,
}

impl Spares {
    pub fn take(&mut self) -> Slot {
        self.count += 1;
        self.count - 1
    }
}
