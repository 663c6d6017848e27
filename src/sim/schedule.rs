//! Orders the tasks of a clock.
//!
//! Flip-flops are updated in place, so each must wait for the last task that reads its old value.
//! Within a section the order is depth first, which keeps few values alive at a time.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::gates::HIGH;
use super::instruction::{ClockTask, GuardedSection, Instruction, Operation, Slot, Spares};

/// Testing a guard costs about as much as running this many instructions.
const FEWEST_GUARDED: usize = 16;

/// Puts the sections and their tasks in order. The first shared section stays first, and has no
/// stores.
pub(super) fn schedule(
    shared: Vec<GuardedSection>,
    registers: Vec<GuardedSection>,
    spares: &mut Spares,
) -> Vec<GuardedSection> {
    let mut registers = readers_first(registers);
    let saves = save_for_late_readers(&mut registers, spares);
    let mut sections: Vec<GuardedSection> = Vec::new();
    for GuardedSection { guard, tasks } in shared.into_iter().chain(saves).chain(registers) {
        let section =
            without_idle_guard(GuardedSection { guard, tasks: depth_first(tasks, spares) }, spares);
        match &mut sections[..] {
            [_, .., last] if last.guard == section.guard => last.tasks.extend(section.tasks),
            _ => sections.push(section),
        }
    }
    sections
}

/// Maps each flip-flop to the section that stores it.
fn storers(sections: &[GuardedSection]) -> FxHashMap<Slot, usize> {
    let stores = sections.iter().map(|section| section.tasks.iter().filter_map(ClockTask::store));
    stores.enumerate().flat_map(|(place, stores)| stores.map(move |store| (store, place))).collect()
}

/// Orders sections so that readers run before writers, as far as they can. The next section is
/// always the one with the fewest flip-flops that the remaining ones have yet to read.
fn readers_first(sections: Vec<GuardedSection>) -> Vec<GuardedSection> {
    let storers = storers(&sections);
    let storers_read = |(place, section): (usize, &GuardedSection)| {
        let operands: FxHashSet<_> = section.tasks.iter().flat_map(ClockTask::operands).collect();
        operands
            .into_iter()
            .filter_map(|operand| storers.get(operand).copied())
            .filter(|&storer| storer != place)
            .collect_vec()
    };
    let reads = sections.iter().enumerate().map(storers_read).collect_vec();
    let mut unread = vec![0_usize; sections.len()];
    reads.iter().flatten().for_each(|&storer| unread[storer] += 1);

    let mut waiting: BTreeSet<_> = unread.iter().copied().zip(0..).collect();
    let mut sections = sections.into_iter().map(Some).collect_vec();
    let mut ordered = Vec::new();
    while let Some((_, place)) = waiting.pop_first() {
        ordered.extend(sections[place].take());
        for &storer in &reads[place] {
            if waiting.remove(&(unread[storer], storer)) {
                unread[storer] -= 1;
                waiting.insert((unread[storer], storer));
            }
        }
    }
    ordered
}

/// Points each section at copies of the flip-flops that earlier ones store, and returns the
/// sections that make those copies.
fn save_for_late_readers(
    sections: &mut [GuardedSection],
    spares: &mut Spares,
) -> Vec<GuardedSection> {
    let storers = storers(sections);
    let saves = sections.iter_mut().enumerate().map(|(place, section)| {
        let (mut copies, mut tasks) = (FxHashMap::default(), Vec::new());
        for operand in section.tasks.iter_mut().flat_map(ClockTask::operands_mut) {
            if storers.get(operand).is_some_and(|&storer| storer < place) {
                *operand = *copies.entry(*operand).or_insert_with(|| {
                    let copy = Instruction::new(spares.take(), Operation::Copy, &[*operand]);
                    tasks.push(ClockTask::Compute(copy));
                    copy.result
                });
            }
        }
        GuardedSection { guard: section.guard, tasks }
    });
    saves.filter(|section| !section.tasks.is_empty()).collect()
}

/// Makes a short section run on every clock. Its stores are masked, so what it computes while its
/// guard is low is thrown away.
fn without_idle_guard(section: GuardedSection, spares: &mut Spares) -> GuardedSection {
    let has_read = section.tasks.iter().any(|task| matches!(task, ClockTask::Read(_)));
    if section.guard == HIGH || has_read || section.tasks.len() >= FEWEST_GUARDED {
        return section;
    }
    let mut tasks = Vec::new();
    for task in section.tasks {
        match task {
            ClockTask::Compute(store) if store.stores => {
                tasks.extend(store.masked(section.guard, spares.take()).map(ClockTask::Compute));
            }
            task => tasks.push(task),
        }
    }
    GuardedSection::unguarded(tasks)
}

fn depth_first(tasks: Vec<ClockTask>, spares: &mut Spares) -> Vec<ClockTask> {
    let order = post_order(&tasks);
    // For each flip-flop, the last of the tasks in order that reads it.
    let mut last_reads: FxHashMap<_, _> =
        tasks.iter().filter_map(ClockTask::store).map(|store| (store, 0)).collect();
    for (time, &task) in order.iter().enumerate() {
        for operand in tasks[task].operands() {
            last_reads.entry(*operand).and_modify(|last| *last = time);
        }
    }
    let mut postponed: FxHashMap<usize, Vec<ClockTask>> = FxHashMap::default();
    let mut ordered = Vec::new();
    for (time, &task) in order.iter().enumerate() {
        ordered.push(match tasks[task] {
            ClockTask::Compute(store) if store.stores && last_reads[&store.result] > time => {
                let spare = spares.take();
                let later = Instruction {
                    stores: true,
                    ..Instruction::new(store.result, Operation::Copy, &[spare])
                };
                postponed
                    .entry(last_reads[&store.result])
                    .or_default()
                    .push(ClockTask::Compute(later));
                ClockTask::Compute(Instruction { result: spare, stores: false, ..store })
            }
            ref task => task.clone(),
        });
        ordered.extend(postponed.remove(&time).into_iter().flatten());
    }
    ordered
}

/// Puts each task after those that compute its operands. The last flip-flops come first, since in a
/// pipeline they are the readers of the earlier ones.
fn post_order(tasks: &[ClockTask]) -> Vec<usize> {
    let logic = tasks.iter().enumerate().filter(|(_, task)| task.store().is_none());
    let makers: FxHashMap<Slot, usize> = logic
        .flat_map(|(place, task)| task.results().iter().map(move |&result| (result, place)))
        .collect();
    let (stores, others): (Vec<_>, Vec<_>) =
        (0..tasks.len()).partition(|&task| tasks[task].store().is_some());
    let (mut order, mut is_seen) = (Vec::new(), vec![false; tasks.len()]);
    // Each entry is a task, and whether its operands are done.
    let mut stack = others.into_iter().rev().chain(stores).map(|task| (task, false)).collect_vec();
    while let Some((task, is_ready)) = stack.pop() {
        if is_ready {
            order.push(task);
        } else if !std::mem::replace(&mut is_seen[task], true) {
            stack.push((task, true));
            let operands = tasks[task].operands().iter().rev();
            stack.extend(operands.filter_map(|operand| Some((*makers.get(operand)?, false))));
        }
    }
    order
}
