//! Copies of a user's core, one to a lane, each with its own state at power-up.

use std::sync::Arc;

use rand::Rng;

use super::unroll::{INPUTS, OUTPUTS};
use crate::error::{Result, bail};
use crate::flow::rtl::playback::Playback;
use crate::flow::rtl::stream::{MOST_LANES, PowerUp};
use crate::interrupt;
use crate::sim::{Lanes, Program, Simulator};
use crate::verify::monitor::Bit;
use crate::verify::random_for;

/// A `PowerUp` gives one state in whichever lane it is put, so a stream can be run again alone.
/// All of `lanes` have the same seed. Two seeds that differ only in their lowest bit give opposite
/// states, so that in a pair of streams each unknown bit takes both values.
pub(super) fn powered_up<const W: usize>(
    program: &Arc<Program>,
    lanes: &[PowerUp],
) -> Simulator<W> {
    let (mut simulator, seed) = (Simulator::new(program.clone()), lanes[0].seed);
    let (mut rng, inversion) = (random_for(seed >> 1, 0), (seed & 1).wrapping_neg());

    let is_in_place = lanes.iter().enumerate().all(|(lane, own)| own.lane == lane);
    simulator.scramble_with(|| {
        let all = Lanes(rng.random::<[u64; MOST_LANES / 64]>().map(|word| word ^ inversion));
        let mut noise = Lanes(std::array::from_fn(|word| all.0[word]));
        if !is_in_place {
            lanes.iter().enumerate().for_each(|(lane, own)| noise.set(lane, all.get(own.lane)));
        }
        noise
    });
    simulator
}

/// Plays up to 64 streams to their ends, each at its own pace. `watch` sees every clock.
pub(super) fn play_apart(
    program: &Arc<Program>,
    playbacks: &mut [Playback],
    mut watch: impl FnMut(&Simulator<1>, &[Bit]),
) -> Result<()> {
    let power_ups: Vec<_> = playbacks.iter().map(|playback| playback.power_up).collect();
    let mut simulator = powered_up::<1>(program, &power_ups);
    let mut playing: Vec<_> =
        playbacks.iter_mut().map(|playback| (playback, Vec::new())).enumerate().collect();
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    while !interrupt::happened() {
        playing.retain_mut(|(lane, (playback, frame))| {
            let Some(levels) = playback.next_inputs(1) else { return false };
            inputs.resize(levels.len(), Lanes::ZERO);
            inputs.iter_mut().zip(&levels).for_each(|(input, &level)| input.set(*lane, level));
            frame.clear();
            frame.extend(levels.into_iter().map(Some));
            true
        });
        if playing.is_empty() {
            return Ok(());
        }
        simulator.set_from(INPUTS, 0, &inputs);
        simulator.clock();
        outputs.clear();
        outputs.extend(simulator.get(OUTPUTS));
        for (lane, (playback, frame)) in &mut playing {
            frame.extend(outputs.iter().map(|output| Some(output.get(*lane))));
            playback.observe(frame);
            playback.commit(1);
        }
        watch(&simulator, &playing[0].1.1);
    }
    bail!("interrupted")
}
