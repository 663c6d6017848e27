//! Runs instructions on any processor, as long loops of one operation with no dispatch inside.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Instances;
use super::instruction::{ClockTask, Instruction, Operation, Slot};

/// Instructions are regrouped so many at a time, which keeps their values in the cache.
const WINDOW: usize = 1024;

/// Reorders tasks that have no slots yet, so that those of one operation stand together.
pub(super) fn regroup(tasks: &mut [ClockTask]) {
    for window in tasks.chunks_mut(WINDOW) {
        // For each value, the first level at which it can be read, and at which it can be replaced.
        let mut levels: FxHashMap<Slot, (usize, usize)> = FxHashMap::default();
        let mut keyed = Vec::new();
        for task in window.iter() {
            let of = |value| levels.get(value).copied().unwrap_or_default();
            let (ready, free) = (
                task.operands().iter().map(|value| of(value).0),
                task.results().iter().map(|value| of(value).1),
            );
            let level = ready.chain(free).max().unwrap_or(0);
            for &operand in task.operands() {
                let (_, free) = levels.entry(operand).or_default();
                *free = (*free).max(level + 1);
            }
            levels.extend(task.results().iter().map(|&result| (result, (level + 1, level + 1))));
            let kind = match task {
                ClockTask::Compute(instruction) => {
                    Some((instruction.operation, instruction.stores))
                }
                ClockTask::Read(_) => None,
            };
            keyed.push(((level, kind), task.clone()));
        }
        keyed.sort_by_key(|&(key, _)| key);
        window.iter_mut().zip(keyed).for_each(|(place, (_, task))| *place = task);
    }
}

/// A run of instructions that all have the same operation.
pub(super) struct Loop {
    operation: Operation,
    stores: bool,
    /// Each has its result's slot, and then its operands' slots.
    instructions: Vec<[u32; 4]>,
}

pub(super) fn loops(instructions: &[Instruction]) -> Vec<Loop> {
    let pack =
        |&Instruction { result, inputs: [a, b, c], .. }| [result, a, b, c].map(|slot| slot as u32);
    instructions
        .chunk_by(|a, b| (a.operation, a.stores) == (b.operation, b.stores))
        .map(|alike| Loop {
            operation: alike[0].operation,
            stores: alike[0].stores,
            instructions: alike.iter().map(pack).collect_vec(),
        })
        .collect()
}

impl Loop {
    /// `enable` has the instances to store in, when some are to keep their value.
    /// The slots are a power of two, so that a mask can stand in for a bounds check.
    #[inline(always)]
    pub fn run<const W: usize>(&self, slots: &mut [Instances<W>], enable: Option<Instances<W>>) {
        let enable = enable.filter(|_| self.stores);
        macro_rules! with_constant {
            ($($operation:ident)*) => {
                match self.operation {
                    $(Operation::$operation => self.apply(Operation::$operation, slots, enable),)*
                }
            };
        }
        with_constant!(Copy And2 Or2 Xor2 AndNot And3 Or3 Xor3 AndXor Select)
    }

    #[inline(always)]
    fn apply<const W: usize>(
        &self,
        operation: Operation,
        slots: &mut [Instances<W>],
        enable: Option<Instances<W>>,
    ) {
        let mask = slots.len() - 1;
        let slots = &mut slots[..=mask];
        let at = |slot: u32| slot as usize & mask;
        match enable {
            None => {
                for &[result, a, b, c] in &self.instructions {
                    slots[at(result)] = operation.apply(slots[at(a)], slots[at(b)], slots[at(c)]);
                }
            }
            Some(enable) => {
                for &[result, a, b, c] in &self.instructions {
                    let next = operation.apply(slots[at(a)], slots[at(b)], slots[at(c)]);
                    slots[at(result)] = enable.select(next, slots[at(result)]);
                }
            }
        }
    }
}
