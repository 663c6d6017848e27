//! One clock of a circuit, as steps for the simulator.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::fuse::{Fused, fuse};
use super::gates::{Gates, Memory};
use super::instruction::{Section, Slot, Step, Task, Work};
use super::interpreter::{self, Loop};
use super::jit::{self, MachineCode};
use super::{schedule, slots};
use crate::netlist::{Netlist, SignalId};
use crate::simd::Simd;

/// A step's machine code may run once for each half of the lanes, so it has to stay in the cache.
const LONGEST_STEP: usize = 256;

/// It is shared by any number of simulators.
pub(crate) struct Program {
    pub(super) simd: Simd,
    pub(super) steps: Vec<Step>,
    /// So many steps compute all that is watched, and change no flip-flop.
    pub(super) settling_steps: usize,
    /// The last of the slots, whose values do not outlast a clock.
    pub(super) temporaries: Range<Slot>,
    /// The slots of each input and each watched signal.
    pub(super) signals: Vec<Vec<Slot>>,
    /// Each flip-flop, with its initial value.
    pub(super) state: Vec<(Slot, Option<bool>)>,
    pub(super) memories: Vec<Memory>,
    /// For 64 lanes and for more, each made when it is first needed.
    machine_code: [OnceLock<Option<MachineCode>>; 2],
    loops: OnceLock<Vec<Vec<Loop>>>,
}

impl Program {
    /// A program from which only the outputs can be read.
    pub fn new(gates: &Gates, simd: Simd) -> Arc<Self> {
        Self::watching(gates, &gates.outputs, simd).into()
    }

    /// [`new`](Self::new) for a netlist as it stands, and the processor at hand.
    pub fn of(netlist: &Netlist) -> Arc<Self> {
        Self::new(&Gates::new(netlist), Simd::widest())
    }

    /// A slower program from which every signal can be read.
    pub fn traced(gates: &Gates, simd: Simd) -> Arc<Self> {
        Self::watching(gates, &(0..gates.signals.len()).collect_vec(), simd).into()
    }

    fn watching(gates: &Gates, watched: &[SignalId], simd: Simd) -> Self {
        let Fused { shared, registers, kept, mut signals, mut memories, mut spares } =
            fuse(gates, watched);
        let mut sections = schedule::schedule(shared, registers, &mut spares);
        if !jit::serves(simd) {
            sections.iter_mut().for_each(|section| interpreter::regroup(&mut section.tasks));
        }
        let slots = slots::allot(&mut sections, &kept, spares.count);
        let writes = memories.iter_mut().flat_map(Memory::writes_mut);
        let written = writes.flat_map(|port| {
            port.address.iter_mut().chain(&mut port.data).chain([&mut port.enable])
        });
        written.chain(signals.iter_mut().flatten()).for_each(|value| *value = slots.of[*value]);

        let steps = sections.into_iter().map(steps_of).collect_vec();
        Self {
            simd,
            settling_steps: steps[0].len(),
            steps: steps.into_iter().flatten().collect(),
            temporaries: slots.kept..slots.count + jit::SCRATCH_SLOTS,
            signals,
            state: gates.flip_flops.iter().map(|ff| (slots.of[ff.output], ff.initial)).collect(),
            memories,
            machine_code: Default::default(),
            loops: OnceLock::new(),
        }
    }

    /// Those that each lane has for itself.
    pub fn memory_bits(&self) -> usize {
        self.memories.iter().map(|memory| memory.initial().len()).sum()
    }

    /// For slots of `W` words. Absent where the processor or the system allows none.
    pub(super) fn machine_code<const W: usize>(&self) -> Option<&MachineCode> {
        let compile = || MachineCode::new(&self.steps, self.temporaries.clone(), W, self.simd);
        matches!(W, 1 | 8)
            .then(|| self.machine_code[usize::from(W > 1)].get_or_init(compile).as_ref())?
    }

    /// For each step.
    pub(super) fn loops(&self) -> &[Vec<Loop>] {
        let of_step = |step: &Step| match &step.work {
            Work::Logic(instructions) => interpreter::loops(instructions),
            Work::Read(_) => Vec::new(),
        };
        self.loops.get_or_init(|| self.steps.iter().map(of_step).collect())
    }
}

fn steps_of(Section { guard, tasks }: Section) -> Vec<Step> {
    let mut works = Vec::new();
    for task in tasks {
        match (task, works.last_mut()) {
            (Task::Compute(next), Some(Work::Logic(logic))) if logic.len() < LONGEST_STEP => {
                logic.push(next)
            }
            (Task::Compute(first), _) => works.push(Work::Logic(vec![first])),
            (Task::Read(port), _) => works.push(Work::Read(port)),
        }
    }
    works.into_iter().map(|work| Step { guard, work }).collect()
}
