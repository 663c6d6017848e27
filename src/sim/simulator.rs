//! Runs a program, clock by clock.

use std::sync::Arc;

use aligned_vec::{AVec, ConstAlign};
use rand::Rng;

use super::gates::HIGH;
use super::instruction::{Operation, Run, Slot};
use super::{Lanes, Program, memory};
use crate::netlist::SignalId;
use crate::simd::Simd;

/// Starts on a cache line, so that no vector straddles two.
type AlignedLanes<const W: usize> = AVec<Lanes<W>, ConstAlign<64>>;

/// `64 * W` copies of a circuit, which share nothing but their clock.
#[derive(Clone)]
pub(crate) struct Simulator<const W: usize> {
    program: Arc<Program>,
    simd: Simd,
    slots: AlignedLanes<W>,
    memories: Vec<AlignedLanes<W>>,
}

impl<const W: usize> Simulator<W> {
    /// Every register and memory starts at zero.
    pub fn new(program: Arc<Program>, simd: Simd) -> Self {
        let zeros = |count| AlignedLanes::from_iter(64, std::iter::repeat_n(Lanes::ZERO, count));
        // A power of two, so that a mask can stand in for a bounds check.
        let mut slots = zeros(program.slots.next_power_of_two());
        slots[HIGH] = Lanes::ONES;
        let size = |port: &super::gates::Access<Slot>| port.data.len() << port.address.len();
        let memories = program
            .memories
            .iter()
            .map(|memory| zeros(memory.write.as_ref().map_or(0, size)))
            .collect();
        Self { program, simd, slots, memories }
    }

    /// Fills the registers with noise, as power-up may, so that a missing reset shows.
    pub fn scramble(&mut self, rng: &mut impl Rng) {
        for &slot in &self.program.state {
            self.slots[slot as usize] = Lanes(std::array::from_fn(|_| rng.random()));
        }
    }

    /// Sets bits of an input, from bit `low` upward.
    #[inline(always)]
    pub fn set_from(&mut self, input: SignalId, low: usize, bits: &[Lanes<W>]) {
        for (&slot, &bit) in self.program.signals[input][low..].iter().zip(bits) {
            self.slots[slot as usize] = bit;
        }
    }

    /// A signal as it stood just before the last edge, or at the last [`settle`](Self::settle).
    #[inline(always)]
    pub fn get(&self, signal: SignalId) -> impl Iterator<Item = Lanes<W>> {
        self.program.signals[signal].iter().map(|&slot| self.slots[slot as usize])
    }

    /// [`get`](Self::get) for a signal of one bit.
    #[inline(always)]
    pub fn bit(&self, signal: SignalId) -> Lanes<W> {
        self.slots[self.program.signals[signal][0] as usize]
    }

    /// [`get`](Self::get) for one lane.
    pub fn lane(&self, signal: SignalId, lane: usize) -> Vec<bool> {
        self.get(signal).map(|bit| bit.get(lane)).collect()
    }

    /// Computes the logic from the inputs and the registers, with no clock edge.
    pub fn settle(&mut self) {
        for run in self.program.runs.iter().filter(|run| !run.stores) {
            execute(run, &mut self.slots);
        }
    }

    /// Computes the logic, then gives one rising edge.
    pub fn clock(&mut self) {
        let Self { program, simd, slots, memories } = self;
        simd.run(
            #[inline(always)]
            || {
                for run in &program.runs {
                    execute(run, slots);
                }
                for (memory, words) in program.memories.iter().zip(memories) {
                    for port in &memory.reads {
                        if slots[port.enable as usize].is_zero() {
                            continue;
                        }
                        match memory.write {
                            Some(_) => memory::read(port, words, slots),
                            None => memory::look_up(port, &memory.table, slots),
                        }
                    }
                    if let Some(port) = &memory.write {
                        memory::write(port, words, slots);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn execute<const W: usize>(run: &Run, slots: &mut [Lanes<W>]) {
    let guard = slots[run.guard as usize];
    if guard.is_zero() {
        return;
    }
    let partial = (run.stores && !(!guard).is_zero()).then_some(guard);
    let instructions = &run.instructions[..];
    match run.operation {
        Operation::Copy => apply(instructions, slots, partial, |a, _, _| a),
        Operation::Xor2 => apply(instructions, slots, partial, |a, b, _| a ^ b),
        Operation::Xor3 => apply(instructions, slots, partial, |a, b, c| a ^ b ^ c),
        Operation::And3 => apply(instructions, slots, partial, |a, b, c| a & b & c),
        Operation::Or3 => apply(instructions, slots, partial, |a, b, c| a | b | c),
        Operation::AndXor => apply(instructions, slots, partial, |a, b, c| a & b ^ c),
        Operation::Select => apply(instructions, slots, partial, Lanes::select),
    }
}

/// `partial` has the lanes to store in, when some are to keep their value.
#[inline(always)]
fn apply<const W: usize>(
    instructions: &[[Slot; 4]],
    slots: &mut [Lanes<W>],
    partial: Option<Lanes<W>>,
    f: impl Fn(Lanes<W>, Lanes<W>, Lanes<W>) -> Lanes<W>,
) {
    let mask = slots.len() - 1;
    let slots = &mut slots[..=mask];
    let at = |slot: Slot| slot as usize & mask;
    match partial {
        None => {
            for &[result, a, b, c] in instructions {
                slots[at(result)] = f(slots[at(a)], slots[at(b)], slots[at(c)]);
            }
        }
        Some(enable) => {
            for &[result, a, b, c] in instructions {
                slots[at(result)] =
                    enable.select(f(slots[at(a)], slots[at(b)], slots[at(c)]), slots[at(result)]);
            }
        }
    }
}
