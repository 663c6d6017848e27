//! The simulator's speed with no stimulus to make and no reference to run.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::batch::BlockPacker;
use super::driver::{Block, Driver};
use super::pace::Pace;
use super::run::WIDE;
use super::{Oracle, Stimulus};
use crate::circuit::Core;
use crate::error::{Result, bail};
use crate::sim::{Gates, Program};
use crate::simd::Simd;

/// For the benchmark in `sim/`, and not part of the API: clocks a second on words back
/// to back, first summed over the widest simulator's lanes and then of a single stream.
pub fn simulator_speed(core: &Core, duration: Duration) -> Result<[f64; 2]> {
    let wide = Simd::widest().run(
        #[inline(always)]
        || clocks_a_second::<WIDE>(core, 64 * WIDE, duration),
    );
    Ok([wide?, clocks_a_second::<1>(core, 1, duration)?])
}

#[inline(always)]
fn clocks_a_second<const W: usize>(core: &Core, lanes: usize, duration: Duration) -> Result<f64> {
    let shape = core.outline.shape;
    if !core.outline.has_streams() || shape.depth > 1 {
        bail!("{} is not a plain streaming core", core.name());
    }
    let stimulus = Stimulus::random(Oracle::new(&core.outline)?, 1);
    let mut packer = BlockPacker::<W>::for_input(&shape);
    (0..lanes).for_each(|lane| packer.put_word(lane, 0, &stimulus.word(lane as u64)));
    let block = packer.take(Block::default());

    let program = Arc::new(Program::new(&Gates::new(&core.netlist)));
    let mut driver = Driver::new(core, program, Simd::widest(), Pace::steady(), None);
    let started = Instant::now();
    while started.elapsed() < duration {
        for _ in 0..1000 {
            if driver.is_hungry() {
                driver.push(block.clone());
            }
            match driver.clock() {
                Ok(finished) => finished.into_iter().for_each(|block| driver.push(block)),
                Err(violation) => bail!("{}", violation.rule),
            }
        }
    }
    Ok((driver.clocks * lanes as u64) as f64 / started.elapsed().as_secs_f64())
}
