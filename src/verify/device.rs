//! What simulates many instances of a core, and the two ways to run testbenches on it.

use std::sync::Arc;

use super::testbench::Testbench;
use super::value::PinValue;
use crate::kind::Core;
use crate::kind::check::Bit;
use crate::netlist::SignalId;
use crate::sim::{Instances, Program, Simulator};

pub(crate) trait Device<V> {
    /// Reads the inputs among `pins`, sets the outputs as they then stand, and gives a rising edge.
    fn clock(&mut self, pins: &mut [V]);
}

/// A generated core in our own simulator.
pub(crate) struct NetlistDevice<const W: usize> {
    pub simulator: Simulator<W>,
    /// Each input has its signal and its width.
    inputs: Vec<(SignalId, usize)>,
    outputs: Vec<SignalId>,
}

impl<const W: usize> NetlistDevice<W> {
    pub fn new(core: &Core, program: Arc<Program>) -> Self {
        let side = |is_input| core.pins().filter(move |(port, _)| port.is_input == is_input);
        Self {
            simulator: Simulator::new(program),
            inputs: side(true).map(|(port, signal)| (signal, port.width)).collect(),
            outputs: side(false).map(|(_, signal)| signal).collect(),
        }
    }
}

impl<V: PinValue<W>, const W: usize> Device<V> for NetlistDevice<W> {
    #[inline(always)]
    fn clock(&mut self, pins: &mut [V]) {
        let mut next = 0;
        for &(signal, width) in &self.inputs {
            self.simulator.set(signal, pins[next..next + width].iter().map(|pin| pin.highs()));
            next += width;
        }
        self.simulator.clock();
        for &signal in &self.outputs {
            for bit in self.simulator.get(signal) {
                pins[next] = V::known(bit);
                next += 1;
            }
        }
    }
}

/// Runs a clock of instances that share one handshake, for the price of one driver and one monitor.
#[inline(always)]
pub(crate) fn clock_in_lockstep<V: PinValue<W>, const W: usize>(
    bench: &mut Testbench<V, W>,
    device: &mut impl Device<V>,
) {
    device.clock(bench.drive());
    bench.observe();
}

/// Instances that each have a testbench, and so a valid and a ready of their own.
pub(crate) struct Apart<'a, V, const W: usize> {
    pub benches: Vec<Testbench<'a, Bit, 1>>,
    /// The instances that are not done.
    running: Vec<usize>,
    inputs: Vec<Instances<W>>,
    pins: Vec<V>,
}

impl<'a, V: PinValue<W>, const W: usize> Apart<'a, V, W> {
    /// There must be at least one.
    pub fn new(mut benches: Vec<Testbench<'a, Bit, 1>>) -> Self {
        Self {
            running: (0..benches.len()).filter(|&instance| !benches[instance].is_done()).collect(),
            inputs: vec![Instances::ZERO; benches[0].input_pins()],
            pins: vec![V::splat(false); benches[0].pins().len()],
            benches,
        }
    }

    pub fn is_done(&self) -> bool {
        self.running.is_empty()
    }

    pub fn clock(&mut self, device: &mut impl Device<V>) {
        for &instance in &self.running {
            for (all, &own) in self.inputs.iter_mut().zip(&*self.benches[instance].drive()) {
                all.set(instance, own == Some(true));
            }
        }
        self.pins.iter_mut().zip(&self.inputs).for_each(|(pin, &levels)| *pin = V::known(levels));
        device.clock(&mut self.pins);
        self.running.retain(|&instance| {
            let bench = &mut self.benches[instance];
            for (own, all) in bench.pins().iter_mut().zip(&self.pins).skip(self.inputs.len()) {
                *own = all.in_instance(instance);
            }
            bench.observe();
            !bench.is_done()
        });
    }
}
