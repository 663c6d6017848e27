//! Records a checked run of a core with no handshake, for the testbench that goes with it.

use super::batch::Batch;
use super::contract::Contract;
use super::device::{NetlistDevice, clock_in_lockstep};
use super::driver::{Pacing, Pauses};
use super::report::Report;
use super::stimulus::Stimulus;
use super::testbench::Testbench;
use crate::kind::Core;
use crate::kind::check::Bit;
use crate::sim::Program;

/// The ports just before one clock edge, in their order, each lowest bit first.
#[derive(PartialEq)]
pub(crate) struct Vector {
    pub inputs: Vec<bool>,
    pub outputs: Vec<bool>,
    /// For each output bit, whether the core is held to it on this clock.
    pub matters: Vec<bool>,
}

/// Runs the words of the stimulus as one stream. Each vector has beside it the clocks for which it stands.
pub(crate) fn record_vectors(core: &Core, stimulus: &Stimulus) -> (Report, Vec<(Vector, usize)>) {
    let contract = Contract::of_netlist(core, &stimulus.spec);
    let batch = Batch { number: 0, start: 0, end: stimulus.words, instances: 1, depth: 1 };
    let pacing = Pacing {
        seed: stimulus.seed,
        pauses: Pauses::Random,
        halts_first: true,
        ..Pacing::default()
    };
    let mut bench =
        Testbench::<Bit, 1>::new(&contract, pacing, batch.words(stimulus, 0..1), Some(0));
    let mut device = NetlistDevice::new(core, Program::of(&core.netlist));
    let mut vectors: Vec<(Vector, usize)> = Vec::new();
    while !bench.is_done() {
        // A core that takes a word whole answers on every clock, and so does a RAM once it is reset.
        let answers = match core.interface.has_addresses() {
            true => !vectors.is_empty(),
            false => core.kind.bare().is_none() || bench.word_shown().is_some(),
        };
        clock_in_lockstep(&mut bench, &mut device);
        let mut inputs: Vec<_> = bench.pins().iter().map(|&bit| bit == Some(true)).collect();
        let (mut outputs, mut matters) = (inputs.split_off(contract.input_bits), Vec::new());
        for (port, _) in core.pins().filter(|(port, _)| !port.is_input) {
            let is_due = port
                .matters_with
                .iter()
                .all(|&role| !contract.has(role) || bench.sample.is_high(role));
            matters.extend(std::iter::repeat_n(answers && is_due, port.width));
        }
        outputs.iter_mut().zip(&matters).for_each(|(bit, matters)| *bit &= matters);
        let vector = Vector { inputs, outputs, matters };
        match vectors.last_mut() {
            Some((last, clocks)) if *last == vector => *clocks += 1,
            _ => vectors.push((vector, 1)),
        }
    }
    (bench.finish(), vectors)
}
