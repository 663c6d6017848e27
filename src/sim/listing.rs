//! One clock of a circuit, as steps on slots.

use std::ops::Range;

use itertools::Itertools;

use super::fuse::{Fused, fuse};
use super::gates::{Gates, WritePort};
use super::instruction::{ClockTask, GuardedSection, Slot, Step, StepWork};
use super::{interpreter, jit, schedule, slots};
use crate::netlist::SignalId;
use crate::simd::Simd;

/// The constants and the sources have the first slots, in the order of their gates. So the listings
/// of a circuit and of what is [left of it](Gates::given) can take turns on the same slots.
pub(super) struct Listing {
    pub steps: Vec<Step>,
    /// This many steps at the start compute the watched signals, and change no flip-flop.
    pub settling_steps: usize,
    /// Each write port, with the number of its memory. The writes follow the steps.
    pub writes: Vec<(usize, WritePort)>,
    /// The last of the slots, whose values do not outlast a clock.
    pub temporaries: Range<Slot>,
    /// The slots of each input and each watched signal.
    pub signals: Vec<Vec<Slot>>,
}

impl Listing {
    pub fn new(gates: &Gates, watched: &[SignalId], simd: Simd) -> Self {
        let Fused { shared, registers, kept, mut signals, mut writes, mut spares } =
            fuse(gates, watched);
        let mut sections = schedule::schedule(shared, registers, &mut spares);
        if !jit::serves(simd) {
            sections.iter_mut().for_each(|section| interpreter::regroup(&mut section.tasks));
        }
        let slots = slots::allot(&mut sections, &kept, spares.count);
        let written = writes.iter_mut().flat_map(|(_, port)| port.inputs_mut());
        written.chain(signals.iter_mut().flatten()).for_each(|value| *value = slots.of[*value]);

        let steps = sections.into_iter().map(steps_of).collect_vec();
        Self {
            settling_steps: steps[0].len(),
            steps: steps.into_iter().flatten().collect(),
            writes,
            temporaries: slots.kept..slots.count + jit::SCRATCH_SLOTS,
            signals,
        }
    }
}

fn steps_of(GuardedSection { guard, tasks }: GuardedSection) -> Vec<Step> {
    let mut works = Vec::new();
    for task in tasks {
        match (task, works.last_mut()) {
            (ClockTask::Compute(next), Some(StepWork::Logic(logic))) => logic.push(next),
            (ClockTask::Compute(first), _) => works.push(StepWork::Logic(vec![first])),
            (ClockTask::Read(port), _) => works.push(StepWork::Read(port)),
        }
    }
    works.into_iter().map(|work| Step { guard, work }).collect()
}
