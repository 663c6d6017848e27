//! Records a checked run at the ports, so that the emitted Verilog can be held to it clock by clock.

use std::ops::ControlFlow;

use super::run::Observer;
use super::split::Split;
use super::{Report, Run};
use crate::error::Result;
use crate::netlist::{Netlist, SignalId};
use crate::sim::Simulator;

/// The ports just before one clock edge, in their order, each lowest bit first.
pub(crate) struct Vector {
    pub inputs: Vec<bool>,
    pub outputs: Vec<bool>,
    /// The outputs that have a meaning on this clock.
    pub matters: Vec<bool>,
    /// The first word of the block that is due out next.
    pub word: u64,
}

struct Recorder<'a> {
    netlist: &'a Netlist,
    first_word: u64,
    depth: u64,
    outputs_matter: bool,
    vectors: Vec<Vector>,
}

impl Observer<1> for Recorder<'_> {
    fn outputs_matter(&mut self, matter: bool) {
        self.outputs_matter = matter;
    }

    fn clock(&mut self, simulator: &Simulator<1>, round: u64) -> ControlFlow<()> {
        let netlist = self.netlist;
        let is_high = |name| netlist.port(name).map(|port| simulator.bit(port).get(0));
        let matters = |port: SignalId| match (
            is_high("m_axis_tvalid"),
            netlist.signals[port].name.as_str(),
        ) {
            (None, _) => self.outputs_matter,
            // Only this output is known during the first reset.
            (_, "s_axis_tready") => true,
            _ if self.vectors.is_empty() => false,
            (Some(valid), "m_axis_tdata" | "m_axis_tlast" | "m_axis_tuser") => valid,
            _ => true,
        };
        let vector = Vector {
            inputs: netlist.inputs().flat_map(|port| simulator.lane(port, 0)).collect(),
            outputs: netlist.outputs().flat_map(|port| simulator.lane(port, 0)).collect(),
            matters: netlist
                .outputs()
                .flat_map(|port| vec![matters(port); netlist.signals[port].width])
                .collect(),
            word: self.first_word + round * self.depth,
        };
        self.vectors.push(vector);
        ControlFlow::Continue(())
    }
}

/// Checks the run's words one stream at a time, and hands `each` that stream's report and clocks.
/// Every stream starts from power-up.
pub(crate) fn for_each_stream(
    run: &Run,
    mut each: impl FnMut(Report, Vec<Vector>) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let core = run.stimulus.oracle.core;
    let split = Split::with_opening(core, run.words, 1);
    for batch in (0..split.batches()).map(|number| split.batch(number)) {
        let depth = core.options.interleave as u64;
        let mut recorder = Recorder {
            netlist: &core.netlist,
            first_word: batch.start,
            depth,
            outputs_matter: false,
            vectors: Vec::new(),
        };
        let report = run.check_narrow_batch(batch, &mut recorder);
        if each(report, recorder.vectors)?.is_break() {
            break;
        }
    }
    Ok(())
}
