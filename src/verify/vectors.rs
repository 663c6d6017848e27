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
pub(crate) struct Vector {
    pub inputs: Vec<bool>,
    pub outputs: Vec<bool>,
    /// The outputs show a part of an answer on this clock.
    pub matters: bool,
}

/// Runs the words of the stimulus as one stream.
pub(crate) fn record_vectors(core: &Core, stimulus: &Stimulus) -> (Report, Vec<Vector>) {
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
    let mut vectors = Vec::new();
    while !bench.is_done() {
        // A core that takes a word whole answers on every clock.
        let matters = core.kind.bare().is_none() || bench.word_shown().is_some();
        clock_in_lockstep(&mut bench, &mut device);
        let mut inputs: Vec<_> = bench.pins().iter().map(|&bit| bit == Some(true)).collect();
        vectors.push(Vector { outputs: inputs.split_off(contract.input_bits), inputs, matters });
    }
    (bench.finish(), vectors)
}
