//! A listing that is ready to run, on slots of one width.

use super::Instances;
use super::byte_table::ByteTable;
use super::gates::{HIGH, Memory, ReadPort, WritePort};
use super::instruction::{Slot, Step, StepWork};
use super::interpreter::{self, Loop};
use super::jit::MachineCode;
use super::listing::Listing;
use super::memory::{self, SlicedRam};
use crate::simd::Simd;

pub(super) struct Routine {
    /// Each step is skipped when the guard in its slot is low in every instance.
    steps: Vec<(Slot, Action)>,
    settling_steps: usize,
    writes: Vec<(usize, WritePort)>,
    /// There is none if the processor or the operating system does not allow it.
    pub machine_code: Option<MachineCode>,
    /// The number of slots that it needs, rounded up to a power of two for the interpreter.
    pub slots: usize,
    /// The slots of each input and each watched signal.
    pub signals: Vec<Vec<Slot>>,
}

enum Action {
    /// The interpreter's loops. The list is empty if there is machine code.
    Logic(Vec<Loop>),
    Read(ReadPort),
    LookUpBytes(ReadPort, Box<ByteTable>),
}

impl Routine {
    /// Prepares a listing for slots of `words` 64-bit words.
    pub fn new(listing: Listing, memories: &[Memory], words: usize, simd: Simd) -> Self {
        let Listing { steps, settling_steps, writes, temporaries, signals } = listing;
        let slots = temporaries.end.next_power_of_two();
        let machine_code = MachineCode::new(&steps, temporaries, words, simd);
        let action = |work| match work {
            StepWork::Logic(_) if machine_code.is_some() => Action::Logic(Vec::new()),
            StepWork::Logic(instructions) => Action::Logic(interpreter::loops(&instructions)),
            StepWork::Read(port) => match &memories[port.memory] {
                Memory::Table(table) if port.address.len().max(port.data.len()) <= 8 => {
                    Action::LookUpBytes(port, Box::new(ByteTable::new(table, simd)))
                }
                _ => Action::Read(port),
            },
        };
        let steps = steps.into_iter().map(|Step { guard, work }| (guard, action(work))).collect();
        Self { steps, settling_steps, writes, machine_code, slots, signals }
    }

    /// Computes the watched signals. There is one of `rams` for each of `memories`.
    pub fn settle<const W: usize>(
        &self,
        slots: &mut [Instances<W>],
        memories: &[Memory],
        rams: &mut [SlicedRam<W>],
    ) {
        self.run_steps(self.settling_steps, slots, memories, rams);
    }

    /// Computes the logic, then gives one rising edge.
    #[inline(always)]
    pub fn clock<const W: usize>(
        &self,
        slots: &mut [Instances<W>],
        memories: &[Memory],
        rams: &mut [SlicedRam<W>],
    ) {
        self.run_steps(self.steps.len(), slots, memories, rams);
        for (memory, port) in &self.writes {
            rams[*memory].write(port, slots);
        }
    }

    #[inline(always)]
    fn run_steps<const W: usize>(
        &self,
        count: usize,
        slots: &mut [Instances<W>],
        memories: &[Memory],
        rams: &mut [SlicedRam<W>],
    ) {
        for (number, &(guard, ref action)) in self.steps[..count].iter().enumerate() {
            let level = if guard == HIGH { Some(true) } else { slots[guard].uniform() };
            let is_partial = match level {
                Some(false) => continue,
                level => level.is_none(),
            };
            match (action, &self.machine_code) {
                (Action::Logic(_), Some(code)) => code.run(number, is_partial, slots),
                (Action::Logic(loops), None) => {
                    let enable = is_partial.then_some(slots[guard]);
                    for alike in loops {
                        alike.run(slots, enable);
                    }
                }
                (Action::LookUpBytes(port, table), _) => memory::look_up_bytes(port, table, slots),
                (Action::Read(port), _) => match &memories[port.memory] {
                    Memory::Table(table) => memory::look_up(port, table, slots),
                    Memory::Words { .. } => rams[port.memory].read(port, slots, slots[guard]),
                },
            }
        }
    }
}
