//! Orders the instructions of a clock into long runs of one operation, and gives out slots.
//!
//! Flip-flops are updated in place, after the last instruction that reads their old
//! value, and a slot is reused as soon as its value is dead. Both keep the
//! working set in the cache.

use std::collections::{BTreeMap, VecDeque};

use super::gates::{GateId, LOW};
use super::instruction::{Instruction, Operation, Run, Slot};

/// Returns the runs, the slot of each kept value, and the number of slots.
pub(super) fn schedule(
    instructions: Vec<Instruction>,
    mut kept: Vec<bool>,
) -> (Vec<Run>, Vec<Slot>, usize) {
    let mut order = Order::new(instructions, kept.len());
    let ordered = order.run();
    kept.resize(order.readers_left.len(), false);

    let mut slot_of = vec![0; kept.len()];
    let mut slots = 0;
    for value in (0..kept.len()).filter(|&value| kept[value]) {
        slot_of[value] = slots;
        slots += 1;
    }
    let mut last_read = vec![0; kept.len()];
    for (time, instruction) in ordered.iter().enumerate() {
        instruction.operands.iter().for_each(|&operand| last_read[operand] = time);
    }

    let mut free = Vec::new();
    let mut runs: Vec<Run> = Vec::new();
    for (time, &Instruction { operation, operands, result, guard, stores }) in
        ordered.iter().enumerate()
    {
        for operand in operands {
            if !kept[operand] && last_read[operand] == time {
                last_read[operand] = usize::MAX;
                free.push(slot_of[operand]);
            }
        }
        if !kept[result] {
            slot_of[result] = free.pop().unwrap_or_else(|| {
                slots += 1;
                slots - 1
            });
        }
        let guard = slot_of[guard];
        let instruction =
            [result, operands[0], operands[1], operands[2]].map(|value| slot_of[value]);
        match runs.last_mut() {
            Some(run) if (run.operation, run.guard, run.stores) == (operation, guard, stores) => {
                run.instructions.push(instruction)
            }
            _ => runs.push(Run { operation, guard, stores, instructions: vec![instruction] }),
        }
    }
    (runs, slot_of, slots as usize)
}

/// List scheduling: the instructions that are ready wait in a queue for each kind of run.
struct Order {
    instructions: Vec<Instruction>,
    /// For each instruction, the values and old-value readers that it still waits for.
    waits: Vec<usize>,
    /// For each value, the instructions that wait for it to be computed.
    consumers: Vec<Vec<usize>>,
    /// For each value, how many instructions besides the one that stores it have yet to read it.
    readers_left: Vec<usize>,
    store_of: Vec<Option<usize>>,
    ready: BTreeMap<(GateId, Operation, bool), VecDeque<usize>>,
    ordered: Vec<Instruction>,
}

impl Order {
    fn new(instructions: Vec<Instruction>, values: usize) -> Self {
        let mut computed = vec![false; values];
        let mut store_of = vec![None; values];
        let mut readers_left = vec![0; values];
        for (index, instruction) in instructions.iter().enumerate() {
            if instruction.stores {
                store_of[instruction.result] = Some(index);
            } else {
                computed[instruction.result] = true;
            }
            instruction.others().for_each(|operand| readers_left[operand] += 1);
        }
        let mut consumers = vec![Vec::new(); values];
        let mut waits = vec![0; instructions.len()];
        for (index, instruction) in instructions.iter().enumerate() {
            for value in
                instruction.others().chain([instruction.guard]).filter(|&value| computed[value])
            {
                consumers[value].push(index);
                waits[index] += 1;
            }
            waits[index] += usize::from(instruction.stores && readers_left[instruction.result] > 0);
        }
        Self {
            instructions,
            waits,
            consumers,
            readers_left,
            store_of,
            ready: BTreeMap::new(),
            ordered: Vec::new(),
        }
    }

    fn run(&mut self) -> Vec<Instruction> {
        for index in 0..self.instructions.len() {
            self.waits[index] += 1;
            self.release(index);
        }
        for stuck in 0..self.instructions.len() {
            self.drain();
            if self.waits[stuck] > 0 {
                self.split(stuck);
            }
        }
        self.drain();
        std::mem::take(&mut self.ordered)
    }

    /// Places ready instructions, always from the longest queue, until none is ready.
    fn drain(&mut self) {
        while let Some((&key, _)) = self.ready.iter().max_by_key(|(_, queue)| queue.len()) {
            while let Some(index) = self.ready.get_mut(&key).and_then(VecDeque::pop_front) {
                let instruction = self.instructions[index];
                self.place(instruction);
                for consumer in std::mem::take(&mut self.consumers[instruction.result]) {
                    self.release(consumer);
                }
            }
            self.ready.remove(&key);
        }
    }

    fn place(&mut self, instruction: Instruction) {
        self.ordered.push(instruction);
        for operand in instruction.others() {
            self.readers_left[operand] -= 1;
            if let (0, Some(store)) = (self.readers_left[operand], self.store_of[operand]) {
                self.release(store);
            }
        }
    }

    fn release(&mut self, index: usize) {
        self.waits[index] -= 1;
        if self.waits[index] == 0 {
            let Instruction { guard, operation, stores, .. } = self.instructions[index];
            self.ready.entry((guard, operation, stores)).or_default().push_back(index);
        }
    }

    /// Flip-flops in a ring wait for each other. Computing one's next value into a
    /// spare slot now, and storing it later, lets the others go first.
    fn split(&mut self, index: usize) {
        let store = self.instructions[index];
        let spare = self.readers_left.len();
        self.readers_left.push(1);
        self.store_of.push(None);
        self.instructions[index] =
            Instruction { operation: Operation::Copy, operands: [spare, LOW, LOW], ..store };
        self.readers_left[LOW] += 2;
        self.place(store);
        *self.ordered.last_mut().expect("just placed") =
            Instruction { result: spare, stores: false, ..store };
    }
}

impl Instruction {
    /// The operands other than the flip-flop that the instruction itself stores.
    fn others(self) -> impl Iterator<Item = GateId> {
        self.operands.into_iter().filter(move |&operand| operand != self.result)
    }
}
