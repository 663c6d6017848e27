//! Between a testbench's ports and a core's pins.

use std::collections::VecDeque;

use super::align::Aligner;
use super::harness::Harness;
use super::wiring::Connection;
use crate::interface::Role;
use crate::kind::check::Sample;
use crate::verify::value::PinValue;

pub(crate) struct PinAdapter<'a, V, const W: usize> {
    harness: &'a Harness,
    /// The core's pins on the present clock, the inputs first.
    pub pins: Vec<V>,
    /// Each input is held back by some clocks, so that the earliest can be early.
    inputs: Vec<(&'a Connection, usize)>,
    longest_delay: usize,
    /// What was driven on the latest clocks, as far back as any input looks, and then what is planned.
    history: VecDeque<Sample<V>>,
    aligner: Aligner<'a, V, W>,
}

impl<'a, V: PinValue<W>, const W: usize> PinAdapter<'a, V, W> {
    #[cfg(feature = "cli")]
    pub fn new(harness: &'a Harness) -> Self {
        let lead = harness.wiring.inputs().map(|found| -found.signal.shift).fold(0, i64::max);
        // The sink does not wait for the source's early signals.
        let delay = |found: &Connection| {
            if found.port.role == Role::OutReady { 0 } else { (lead + found.signal.shift) as usize }
        };
        let inputs: Vec<_> = harness.wiring.inputs().map(|found| (found, delay(found))).collect();
        let longest_delay = inputs.iter().map(|&(_, delay)| delay).max().unwrap_or(0);
        let mut in_reset = harness.contract.sample();
        in_reset[Role::Reset].fill(V::splat(true));
        let mut pins: Vec<_> = harness.resting.iter().map(|&level| V::splat(level)).collect();
        pins.resize(harness.pin_bits, V::splat(false));
        let history = vec![in_reset; longest_delay].into();
        Self { harness, pins, inputs, longest_delay, history, aligner: Aligner::new(harness) }
    }

    pub fn input_pins(&self) -> usize {
        self.harness.resting.len()
    }

    /// Sets the input pins of the present clock, each clock pin at its level before the edge.
    #[inline(always)]
    pub fn drive(&mut self, sample: &Sample<V>) {
        self.history.truncate(self.longest_delay);
        self.set_inputs(sample);
        if let Some(mut oldest) = self.history.pop_front() {
            oldest.bits.copy_from_slice(&sample.bits);
            self.history.push_back(oldest);
        }
    }

    /// Adds to `planned` the input pins of a clock that is yet to come.
    #[cfg(feature = "cli")]
    pub fn plan(&mut self, sample: &Sample<V>, planned: &mut Vec<V>) {
        self.set_inputs(sample);
        self.history.extend((self.longest_delay > 0).then(|| sample.clone()));
        planned.extend_from_slice(&self.pins[..self.input_pins()]);
    }

    #[inline(always)]
    fn set_inputs(&mut self, now: &Sample<V>) {
        for &(connection, delay) in &self.inputs {
            let then = if delay == 0 { now } else { &self.history[self.history.len() - delay] };
            for (tap, &bit) in connection.terms[0].iter().zip(&then[connection.port.role]) {
                if let Some(tap) = tap {
                    self.pins[tap.bit] = bit.inverted_if(tap.inverted);
                }
            }
        }
    }

    /// Says whether a port of one bit is high on the present clock, if the core has it.
    #[inline(always)]
    pub fn level(&self, port: Role) -> Option<bool> {
        self.harness.wiring.of(port).map(|found| found.is_high(&self.pins))
    }

    /// Takes the present clock, and gives the latest whose signals have all been seen.
    #[inline(always)]
    pub fn align(&mut self, time: u64) -> Option<(u64, &Sample<V>)> {
        self.aligner.push(time, &self.pins)
    }
}
