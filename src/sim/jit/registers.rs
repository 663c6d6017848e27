//! Keeps values in vector registers, as a cache of the slots. The whole future is known, so the
//! value to give up is the one needed last (Belady's rule), and a dead one is never written back.

use crate::sim::instruction::{Instruction, Operation, Slot};

pub(super) type RegisterNumber = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operand {
    Register(RegisterNumber),
    Memory(Slot),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum MachineOp {
    Move(RegisterNumber, Operand),
    Store(Slot, RegisterNumber),
    /// The first register takes the result, and the others are the operands.
    Binary(Operation, RegisterNumber, RegisterNumber, Operand),
    /// The byte is its truth table. The first operand is also the result.
    Ternary(u8, RegisterNumber, RegisterNumber, Operand),
}

#[derive(Clone, Copy)]
pub(super) struct Machine {
    pub registers: usize,
    /// An operation can take its last operand from memory.
    pub reads_memory: bool,
}

/// The index of an instruction in its step.
type Time = usize;
const NEVER: Time = Time::MAX;

/// What lies ahead of an instruction.
#[derive(Clone, Copy)]
struct Future {
    operands: [Time; 3],
    result: Time,
    /// The result is needed after the step.
    escapes: bool,
}

#[derive(Clone, Copy)]
struct Cached {
    slot: Slot,
    next_read: Time,
    /// The slot itself lacks the value.
    is_dirty: bool,
}

pub(super) struct Allocator {
    machine: Machine,
    /// The next read of each slot, kept up while a step is surveyed from its end.
    next_reads: Vec<Time>,
    registers: Vec<Option<Cached>>,
    /// The register that each slot was last put in, which may hold another by now.
    homes: Vec<RegisterNumber>,
    ops: Vec<MachineOp>,
}

impl Allocator {
    pub fn new(machine: Machine, slots: usize) -> Self {
        Self {
            machine,
            next_reads: vec![NEVER; slots],
            registers: Vec::new(),
            homes: vec![0; slots],
            ops: Vec::new(),
        }
    }

    /// `is_live` says which slots are needed after the instructions, and then which before them.
    pub fn allocate(
        &mut self,
        instructions: &[Instruction],
        is_live: &mut [bool],
    ) -> Vec<MachineOp> {
        self.registers = vec![None; self.machine.registers];
        for (instruction, future) in instructions.iter().zip(self.survey(instructions, is_live)) {
            future.into_iter().for_each(|future| self.place(instruction, future));
        }
        std::mem::take(&mut self.ops)
    }

    /// Finds what lies ahead of each instruction, or `None` if nothing needs its result.
    fn survey(
        &mut self,
        instructions: &[Instruction],
        is_live: &mut [bool],
    ) -> Vec<Option<Future>> {
        let mut futures = Vec::with_capacity(instructions.len());
        for (time, instruction) in instructions.iter().enumerate().rev() {
            let is_dead =
                self.next_reads[instruction.result] == NEVER && !is_live[instruction.result];
            if is_dead || instruction.operands() == [instruction.result] {
                futures.push(None);
                continue;
            }
            let result = std::mem::replace(&mut self.next_reads[instruction.result], NEVER);
            let escapes = std::mem::take(&mut is_live[instruction.result]);
            let operands = instruction.inputs.map(|slot| self.next_reads[slot]);
            futures.push(Some(Future { operands, result, escapes }));
            instruction.operands().iter().for_each(|&slot| self.next_reads[slot] = time);
        }
        for &slot in instructions.iter().flat_map(Instruction::operands) {
            is_live[slot] |= std::mem::replace(&mut self.next_reads[slot], NEVER) != NEVER;
        }
        futures.reverse();
        futures
    }

    fn place(&mut self, instruction: &Instruction, future: Future) {
        let (operation, operands) = (instruction.operation, instruction.operands());
        let last = operands.len() - 1;
        // The machine takes an operand from memory only in the last place.
        let mut order = [0, 1, 2];
        let absent = (0..=last).filter(|&index| self.find(operands[index]).is_none());
        let movable = absent.filter(|&index| operation != Operation::AndNot || index == last);
        if let Some(index) = movable.max_by_key(|&index| future.operands[index]) {
            order.swap(index, last);
        }
        let mut places = [Operand::Memory(0); 3];
        for (position, &index) in order[..=last].iter().enumerate() {
            let (slot, next_read) = (operands[index], future.operands[index]);
            let may_stay = position == last && (self.machine.reads_memory || last == 0);
            places[position] = match self.find(slot) {
                None if may_stay && !self.is_worth_a_register(next_read, operands) => {
                    Operand::Memory(slot)
                }
                found => Operand::Register(found.unwrap_or_else(|| self.load(slot, operands))),
            };
        }
        for (&slot, &next_read) in operands.iter().zip(&future.operands) {
            if let Some(cached) = self.find(slot).and_then(|found| self.registers[found].as_mut()) {
                cached.next_read = next_read;
            }
        }

        let result = match (last, places) {
            (0, [Operand::Register(from), ..]) if future.escapes && future.result == NEVER => {
                return self.ops.push(MachineOp::Store(instruction.result, from));
            }
            (0, [from, ..]) => self.copy(from, operands),
            (1, [Operand::Register(first), second, _]) => {
                let result = self.vacate(&[]);
                self.ops.push(MachineOp::Binary(operation, result, first, second));
                result
            }
            _ => self.ternary(operation, order, places, operands),
        };
        if let Some(outdated) = self.find(instruction.result) {
            self.registers[outdated] = None;
        }
        if future.escapes {
            self.ops.push(MachineOp::Store(instruction.result, result));
        }
        self.homes[instruction.result] = result;
        self.registers[result] = Some(Cached {
            slot: instruction.result,
            next_read: future.result,
            is_dirty: !future.escapes,
        });
    }

    /// Returns a register that has the value and may be overwritten.
    fn copy(&mut self, from: Operand, operands: &[Slot]) -> RegisterNumber {
        match from {
            Operand::Register(register) if self.next_read(register) == NEVER => register,
            _ => {
                let register = self.vacate(operands);
                self.ops.push(MachineOp::Move(register, from));
                register
            }
        }
    }

    fn ternary(
        &mut self,
        operation: Operation,
        mut order: [usize; 3],
        mut places: [Operand; 3],
        operands: &[Slot],
    ) -> RegisterNumber {
        let is_dead = |place| matches!(place, Operand::Register(register) if self.next_read(register) == NEVER);
        if let Some(position) = places.into_iter().position(is_dead) {
            order.swap(0, position);
            places.swap(0, position);
        }
        let mut columns = [0_u8; 3];
        order.iter().zip([0xF0, 0xCC, 0xAA]).for_each(|(&index, column)| columns[index] = column);
        let table = operation.apply(columns[0], columns[1], columns[2]);
        let Operand::Register(second) = places[1] else {
            unreachable!("only the last is in memory")
        };
        let result = self.copy(places[0], operands);
        self.ops.push(MachineOp::Ternary(table, result, second, places[2]));
        result
    }

    fn find(&self, slot: Slot) -> Option<RegisterNumber> {
        let home = self.homes[slot];
        self.registers[home].is_some_and(|cached| cached.slot == slot).then_some(home)
    }

    fn next_read(&self, register: RegisterNumber) -> Time {
        self.registers[register].map_or(NEVER, |cached| cached.next_read)
    }

    /// Picks the register that is needed last, among those that hold none of `pinned`.
    fn victim(&self, pinned: &[Slot]) -> RegisterNumber {
        let is_free = |&register: &RegisterNumber| {
            self.registers[register].is_none_or(|cached| !pinned.contains(&cached.slot))
        };
        // The lowest register wins a tie, since it has the shortest encoding.
        let all = 0..self.registers.len();
        let dead = all.clone().filter(|&register| self.next_read(register) == NEVER).find(is_free);
        dead.or_else(|| all.rev().filter(is_free).max_by_key(|&register| self.next_read(register)))
            .expect("there are more registers than operands")
    }

    /// Loading costs an instruction that an operand in memory does not, so it must not cost a store
    /// too.
    fn is_worth_a_register(&self, next_read: Time, operands: &[Slot]) -> bool {
        next_read != NEVER && self.next_read(self.victim(operands)) == NEVER
    }

    fn vacate(&mut self, pinned: &[Slot]) -> RegisterNumber {
        let register = self.victim(pinned);
        if let Some(cached) = self.registers[register].take()
            && cached.is_dirty
            && cached.next_read != NEVER
        {
            self.ops.push(MachineOp::Store(cached.slot, register));
        }
        register
    }

    fn load(&mut self, slot: Slot, pinned: &[Slot]) -> RegisterNumber {
        let register = self.vacate(pinned);
        self.ops.push(MachineOp::Move(register, Operand::Memory(slot)));
        self.homes[slot] = register;
        self.registers[register] = Some(Cached { slot, next_read: 0, is_dirty: false });
        register
    }
}
