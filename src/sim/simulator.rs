//! Runs a program, clock by clock.

use std::sync::Arc;

use rand::Rng;

use super::chooser::Chooser;
use super::gates::HIGH;
use super::memory::{AlignedSlots, SlicedRam};
use super::{Instances, Program};
use crate::netlist::SignalId;

/// `64 * W` instances of a circuit, which share nothing but their clock.
#[derive(Clone)]
pub(crate) struct Simulator<const W: usize> {
    program: Arc<Program>,
    chooser: Chooser<W>,
    slots: AlignedSlots<W>,
    rams: Vec<SlicedRam<W>>,
}

impl<const W: usize> Simulator<W> {
    /// Every register and memory starts at its initial value, or else at zero.
    pub fn new(program: Arc<Program>) -> Self {
        let chooser = Chooser::new(&program);
        let zeros = std::iter::repeat_n(Instances::ZERO, chooser.chosen().slots);
        let mut slots = AlignedSlots::from_iter(64, zeros);
        slots[HIGH] = Instances::ONES;
        for flip_flop in &program.gates.flip_flops {
            slots[program.slot_of[flip_flop.output]] =
                Instances::splat(flip_flop.initial == Some(true));
        }
        let rams = program.gates.memories.iter().map(SlicedRam::new).collect();
        Self { program, chooser, slots, rams }
    }

    /// Fills the registers with noise, as power-up may, so that a missing reset shows.
    /// The memories stay as they are, since a trace does not show them and could not be replayed.
    pub fn scramble(&mut self, rng: &mut impl Rng) {
        self.scramble_registers(|| Instances(std::array::from_fn(|_| rng.random())));
    }

    fn scramble_registers(&mut self, mut noise: impl FnMut() -> Instances<W>) {
        let Program { gates, slot_of, .. } = &*self.program;
        for flip_flop in gates.flip_flops.iter().filter(|flip_flop| flip_flop.initial.is_none()) {
            self.slots[slot_of[flip_flop.output]] = noise();
        }
    }

    /// Fills every bit that has no initial value, in an order that depends on the gates alone.
    #[cfg(feature = "cli")]
    pub fn scramble_with(&mut self, mut noise: impl FnMut() -> Instances<W>) {
        self.scramble_registers(&mut noise);
        for (memory, ram) in self.program.gates.memories.iter().zip(&mut self.rams) {
            let unset = ram.bits.iter_mut().zip(memory.initial()).filter(|(_, bit)| bit.is_none());
            unset.for_each(|(bit, _)| *bit = noise());
        }
    }

    /// Sets an input, from its lowest bit.
    #[inline(always)]
    pub fn set(&mut self, input: SignalId, bits: impl IntoIterator<Item = Instances<W>>) {
        for (&slot, bit) in self.chooser.chosen().signals[input].iter().zip(bits) {
            self.slots[slot] = bit;
        }
    }

    /// A signal as it stood just before the last edge, or at the last [`settle`](Self::settle).
    #[inline(always)]
    pub fn get(&self, signal: SignalId) -> impl Iterator<Item = Instances<W>> {
        self.chooser.chosen().signals[signal].iter().map(|&slot| self.slots[slot])
    }

    /// Reads a signal of one bit, as [`get`](Self::get) does.
    #[inline(always)]
    pub fn bit(&self, signal: SignalId) -> Instances<W> {
        self.slots[self.chooser.chosen().signals[signal][0]]
    }

    /// A signal's bits in one instance, the lowest first.
    pub fn instance(&self, signal: SignalId, instance: usize) -> Vec<bool> {
        self.get(signal).map(|bit| bit.get(instance)).collect()
    }

    /// Computes what is watched from the inputs and the registers, with no clock edge.
    pub fn settle(&mut self) {
        self.chooser.choose_general();
        self.chooser.chosen().settle(&mut self.slots, &self.program.gates.memories, &mut self.rams);
    }

    /// Builds a special routine for the coming clock's control levels without the usual wait.
    /// Returns whether the clock will use it.
    #[cfg(test)]
    pub(super) fn earn_a_routine(&mut self) -> bool {
        for _ in 0..2 * super::program::CLOCKS_TO_EARN_A_ROUTINE {
            self.chooser.choose(&self.program, &self.slots);
        }
        !std::ptr::eq(self.chooser.chosen(), &*self.program.general(W))
    }

    /// Computes the logic, then gives one rising edge.
    pub fn clock(&mut self) {
        let Self { program, chooser, slots, rams } = self;
        program.simd.run(
            #[inline(always)]
            || {
                chooser.choose(program, slots);
                let routine = chooser.chosen();
                if slots.len() < routine.slots {
                    slots.resize(routine.slots, Instances::ZERO);
                }
                routine.clock(slots, &program.gates.memories, rams);
            },
        );
    }
}
