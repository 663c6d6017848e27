//! The simulator's speed with no stimulus to make and no reference to run.

use std::time::{Duration, Instant};

use super::block::{Block, BlockPacker, Blocks, Numbering};
use super::contract::Contract;
use super::device::{NetlistDevice, clock_in_lockstep};
use super::spec::Spec;
use super::stimulus::Stimulus;
use super::testbench::Testbench;
use super::value::WIDE;
use crate::error::{Result, bail};
use crate::kind::Core;
use crate::sim::{Instances, Program};
use crate::simd::Simd;

/// This serves the benchmark in `sim/`, and is not part of the API. It gives clocks a second on words back
/// to back, first summed over the widest simulator's instances and then of a single stream.
pub fn simulator_speed(core: &Core, duration: Duration) -> Result<[f64; 2]> {
    let wide = Simd::widest().run(
        #[inline(always)]
        || clocks_a_second::<WIDE>(core, Instances::<WIDE>::COUNT, duration),
    );
    Ok([wide?, clocks_a_second::<1>(core, 1, duration)?])
}

/// One block, for ever.
impl<const W: usize> Blocks<W> for Block<W> {
    fn count(&self) -> usize {
        usize::MAX
    }

    fn numbering(&self, _: usize) -> Numbering {
        self.numbering
    }

    fn make(&mut self, _: usize, block: &mut Block<W>) {
        if block.data.is_empty() {
            block.clone_from(self);
        }
    }
}

#[inline(always)]
fn clocks_a_second<const W: usize>(
    core: &Core,
    instances: usize,
    duration: Duration,
) -> Result<f64> {
    let shape = core.interface.shape;
    if !core.interface.has_streams() || shape.depth > 1 || shape.is_flexible() {
        bail!("{} is not a plain streaming core", core.name());
    }
    let stimulus = Stimulus::new(Spec::new(&core.kind, Simd::widest())?)?;
    let mut packer = BlockPacker::<W>::new(&core.interface);
    (0..instances)
        .for_each(|instance| packer.put_word(instance, 0, &stimulus.word(instance as u64)));
    let mut block = Block { frame: stimulus.frame(0), ..Block::default() };
    packer.take_words(&mut block);

    let contract = Contract::of_netlist(core, &stimulus.spec);
    let mut device = NetlistDevice::<W>::new(core, Program::of(&core.netlist));
    let mut bench = Testbench::<Instances<W>, W>::without_scoreboard(&contract, block);
    let started = Instant::now();
    while !bench.report.clocks.is_multiple_of(1000) || started.elapsed() < duration {
        clock_in_lockstep(&mut bench, &mut device);
    }
    if let Some(mismatch) = bench.report.first {
        bail!("{}", mismatch.problem);
    }
    Ok((bench.report.clocks * instances as u64) as f64 / started.elapsed().as_secs_f64())
}
