//! Runs a program, clock by clock.

use std::sync::Arc;

use aligned_vec::{AVec, ConstAlign};
use rand::Rng;

use super::gates::{HIGH, Memory};
use super::instruction::Work;
use super::{Lanes, Program, memory};
use crate::netlist::SignalId;

/// Starts on a cache line, so that no vector straddles two.
type AlignedLanes<const W: usize> = AVec<Lanes<W>, ConstAlign<64>>;

/// `64 * W` copies of a circuit, which share nothing but their clock.
#[derive(Clone)]
pub(crate) struct Simulator<const W: usize> {
    program: Arc<Program>,
    slots: AlignedLanes<W>,
    memories: Vec<AlignedLanes<W>>,
}

impl<const W: usize> Simulator<W> {
    /// Every register and memory starts at its initial value, or else at zero.
    pub fn new(program: Arc<Program>) -> Self {
        let level = |initial: &Option<bool>| Lanes::splat(*initial == Some(true));
        let zeros = std::iter::repeat_n(Lanes::ZERO, program.temporaries.end.next_power_of_two());
        let mut slots = AlignedLanes::from_iter(64, zeros);
        slots[HIGH] = Lanes::ONES;
        program.state.iter().for_each(|(slot, initial)| slots[*slot] = level(initial));
        let words =
            |memory: &Memory| AlignedLanes::from_iter(64, memory.initial().iter().map(level));
        let memories = program.memories.iter().map(words).collect();
        Self { program, slots, memories }
    }

    /// Fills the registers with noise, as power-up may, so that a missing reset shows.
    /// The memories stay as they are, since a trace does not show them and could not be replayed.
    pub fn scramble(&mut self, rng: &mut impl Rng) {
        self.scramble_registers(|| Lanes(std::array::from_fn(|_| rng.random())));
    }

    fn scramble_registers(&mut self, mut noise: impl FnMut() -> Lanes<W>) {
        for &(slot, _) in self.program.state.iter().filter(|(_, initial)| initial.is_none()) {
            self.slots[slot] = noise();
        }
    }

    /// Fills every bit that has no initial value, in an order that depends on the gates alone.
    pub fn scramble_with(&mut self, mut noise: impl FnMut() -> Lanes<W>) {
        self.scramble_registers(&mut noise);
        for (memory, words) in self.program.memories.iter().zip(&mut self.memories) {
            let unset = words.iter_mut().zip(memory.initial()).filter(|(_, bit)| bit.is_none());
            unset.for_each(|(bit, _)| *bit = noise());
        }
    }

    /// Sets bits of an input, from bit `low` upward.
    #[inline(always)]
    pub fn set_from(&mut self, input: SignalId, low: usize, bits: &[Lanes<W>]) {
        for (&slot, &bit) in self.program.signals[input][low..].iter().zip(bits) {
            self.slots[slot] = bit;
        }
    }

    /// A signal as it stood just before the last edge, or at the last [`settle`](Self::settle).
    #[inline(always)]
    pub fn get(&self, signal: SignalId) -> impl Iterator<Item = Lanes<W>> {
        self.program.signals[signal].iter().map(|&slot| self.slots[slot])
    }

    /// [`get`](Self::get) for a signal of one bit.
    #[inline(always)]
    pub fn bit(&self, signal: SignalId) -> Lanes<W> {
        self.slots[self.program.signals[signal][0]]
    }

    /// [`get`](Self::get) for one lane.
    pub fn lane(&self, signal: SignalId, lane: usize) -> Vec<bool> {
        self.get(signal).map(|bit| bit.get(lane)).collect()
    }

    /// Computes what is watched from the inputs and the registers, with no clock edge.
    pub fn settle(&mut self) {
        self.run_steps(self.program.settling_steps);
    }

    /// Computes the logic, then gives one rising edge.
    pub fn clock(&mut self) {
        self.program.simd.run(
            #[inline(always)]
            || {
                self.run_steps(self.program.steps.len());
                for (memory, words) in self.program.memories.iter().zip(&mut self.memories) {
                    if let Memory::Words { width, writes, .. } = memory {
                        for port in writes {
                            memory::write(port, *width, words, &self.slots);
                        }
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn run_steps(&mut self, count: usize) {
        let Self { program, slots, memories } = self;
        let machine_code = program.machine_code::<W>();
        for (number, step) in program.steps[..count].iter().enumerate() {
            let guard = slots[step.guard];
            if guard.is_zero() {
                continue;
            }
            let is_partial = !(!guard).is_zero();
            match (&step.work, machine_code) {
                (Work::Logic(_), Some(code)) => code.run(number, is_partial, slots),
                (Work::Logic(_), None) => {
                    for alike in &program.loops()[number] {
                        alike.run(slots, is_partial.then_some(guard));
                    }
                }
                (Work::Read(port), _) => match &program.memories[port.memory] {
                    Memory::Table(table) => memory::look_up(port, table, slots),
                    Memory::Words { .. } => {
                        memory::read(port, &memories[port.memory], slots, guard)
                    }
                },
            }
        }
    }
}
