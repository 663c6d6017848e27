//! Gives each value a slot. A slot is reused as soon as its value is dead, which keeps the
//! working set in the cache.

use smallvec::SmallVec;

use super::instruction::{ClockTask, GuardedSection, Slot};

pub(super) struct Slots {
    /// The slot of each value.
    pub of: Vec<Slot>,
    /// The slots below this are never reused.
    pub kept: usize,
    pub count: usize,
}

/// Rewrites the sections in terms of slots. `kept` begins with the two constants.
pub(super) fn allot(sections: &mut [GuardedSection], kept: &[Slot], values: usize) -> Slots {
    const UNSET: usize = usize::MAX;
    let mut slots = Slots { of: vec![UNSET; values], kept: kept.len(), count: kept.len() };
    kept.iter().enumerate().for_each(|(slot, &value)| slots.of[value] = slot);
    let mut reads_left = vec![0_u32; values];
    let tasks = sections.iter().flat_map(|section| &section.tasks);
    tasks.flat_map(|task| task.operands()).for_each(|&operand| reads_left[operand] += 1);

    let mut free = Vec::new();
    for section in sections {
        section.guard = slots.of[section.guard];
        for task in &mut section.tasks {
            let mut dead = SmallVec::<[Slot; 4]>::new();
            for operand in task.operands_mut() {
                reads_left[*operand] -= 1;
                let is_dead = reads_left[*operand] == 0;
                *operand = slots.of[*operand];
                dead.extend(is_dead.then_some(*operand));
            }
            dead.retain(|&mut slot| slot >= slots.kept);
            // A memory read still needs its address while it writes its data, so they share no
            // slot.
            if matches!(task, ClockTask::Compute(_)) {
                free.extend(dead.drain(..));
            }
            for result in task.results_mut() {
                if slots.of[*result] == UNSET {
                    slots.of[*result] = free.pop().unwrap_or(slots.count);
                    slots.count = slots.count.max(slots.of[*result] + 1);
                    dead.extend((reads_left[*result] == 0).then_some(slots.of[*result]));
                }
                *result = slots.of[*result];
            }
            free.extend(dead);
        }
    }
    slots
}
