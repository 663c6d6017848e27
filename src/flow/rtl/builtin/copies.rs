//! Copies of a user's core, one for each stream and each filling of its unknown bits.
//!
//! Our simulator has no X. So the instances that no stream needs run the same streams with other
//! random values for every X, and an output on which those differ is unknown.

use std::sync::Arc;

use rand::Rng;

use super::unroll::{INPUTS, OUTPUTS};
use crate::error::{Result, bail};
use crate::flow::rtl::stream::{MOST_INSTANCES, PowerUp};
use crate::interrupt;
use crate::sim::{Instances, Program, Simulator};
use crate::verify::{Apart, Bit, Device, PinValue, Testbench, random_for};

/// A stream that runs alone has this many fillings, and they include all that it has in any group.
const MOST_FILLINGS: usize = 64;

/// One bit of a signal, in every stream.
#[derive(Clone, Copy)]
pub(in crate::flow::rtl) struct StreamBit<const W: usize> {
    /// The level with the stream's first filling.
    pub level: Instances<W>,
    pub is_unknown: Instances<W>,
}

impl<const W: usize> PinValue<W> for StreamBit<W> {
    #[inline(always)]
    fn from_parts(level: Instances<W>, is_unknown: Instances<W>) -> Self {
        Self { level, is_unknown }
    }

    #[inline(always)]
    fn highs(self) -> Instances<W> {
        self.level
    }

    #[inline(always)]
    fn unknowns(self) -> Instances<W> {
        self.is_unknown
    }
}

/// Instance `filling * stride + stream` has that filling of that stream.
pub(in crate::flow::rtl) struct Copies<const W: usize> {
    simulator: Simulator<W>,
    stride: usize,
    output_pins: usize,
}

impl<const W: usize> Copies<W> {
    /// Starts a stream for each of `power_ups`, which all have one seed. A `PowerUp` gives the same
    /// states wherever its stream is put, so a stream that fails in a group also fails alone.
    pub fn new(program: &Arc<Program>, power_ups: &[PowerUp]) -> Self {
        let instances = Instances::<W>::COUNT;
        let stride = power_ups.len().next_power_of_two().max(instances / MOST_FILLINGS);
        let place = |instance: usize| {
            let own =
                power_ups.get(instance % stride).map_or(instance % stride, |own| own.instance);
            own ^ ((instance - instance % stride) * (MOST_INSTANCES / instances))
        };
        let places: Vec<_> = (0..instances).map(place).collect();
        let is_in_place = places.iter().copied().eq(0..instances);

        // Two seeds that differ only in their lowest bit give opposite states.
        let (mut simulator, seed) = (Simulator::new(program.clone()), power_ups[0].seed);
        let (mut rng, inversion) = (random_for(seed >> 1, 0), (seed & 1).wrapping_neg());
        simulator.scramble_with(|| {
            let all =
                Instances(rng.random::<[u64; MOST_INSTANCES / 64]>().map(|word| word ^ inversion));
            let mut noise = Instances(std::array::from_fn(|word| all.0[word]));
            if !is_in_place {
                (0..instances).for_each(|instance| noise.set(instance, all.get(places[instance])));
            }
            noise
        });
        Self { output_pins: simulator.get(OUTPUTS).count(), simulator, stride }
    }

    /// Returns a signal of the first stream on the latest clock, with its lowest bit first.
    pub fn signal(&self, signal: usize) -> impl Iterator<Item = Bit> {
        self.simulator.get(signal).map(|bit| merged(bit, self.stride).in_instance(0))
    }
}

impl<const W: usize> Device<StreamBit<W>> for Copies<W> {
    #[inline(always)]
    fn clock(&mut self, pins: &mut [StreamBit<W>]) {
        let (inputs, outputs) = pins.split_at_mut(pins.len() - self.output_pins);
        self.simulator
            .set(INPUTS, inputs.iter().map(|input| in_every_filling(input.level, self.stride)));
        self.simulator.clock();
        for (output, bit) in outputs.iter_mut().zip(self.simulator.get(OUTPUTS)) {
            *output = merged(bit, self.stride);
        }
    }
}

/// Repeats the first `stride` instances over all the others.
#[inline(always)]
fn in_every_filling<const W: usize>(first: Instances<W>, stride: usize) -> Instances<W> {
    if stride >= 64 {
        return Instances(std::array::from_fn(|word| first.0[word & (stride / 64 - 1)]));
    }
    let mask = (1 << stride) - 1;
    Instances([(first.0[0] & mask) * (u64::MAX / mask); W])
}

/// Compares each stream's fillings with its first. The result is repeated in every filling.
#[inline(always)]
fn merged<const W: usize>(level: Instances<W>, stride: usize) -> StreamBit<W> {
    let (mut differs, mut span) =
        ((level ^ in_every_filling(level, stride)).0, Instances::<W>::COUNT);
    while span > stride {
        span /= 2;
        match span / 64 {
            0 => differs[0] |= differs[0] >> span,
            words => (0..words).for_each(|word| differs[word] |= differs[word + words]),
        }
    }
    StreamBit {
        level: in_every_filling(level, stride),
        is_unknown: in_every_filling(Instances(differs), stride),
    }
}

/// Runs a testbench for each of up to 64 streams to its end, each at its own pace. `watch` sees
/// every clock, with the pins of the first stream.
pub(in crate::flow::rtl) fn play_apart<'t>(
    program: &Arc<Program>,
    power_ups: &[PowerUp],
    benches: Vec<Testbench<'t, Bit, 1>>,
    mut watch: impl FnMut(&Copies<1>, &[Bit]),
) -> Result<Vec<Testbench<'t, Bit, 1>>> {
    let (mut copies, mut apart) = (Copies::<1>::new(program, power_ups), Apart::new(benches));
    while !apart.is_done() {
        if interrupt::happened() {
            bail!("interrupted");
        }
        apart.clock(&mut copies);
        watch(&copies, apart.benches[0].pins());
    }
    Ok(apart.benches)
}

#[cfg(test)]
mod tests {
    use super::{Instances, PinValue, in_every_filling, merged};

    #[test]
    fn any_one_filling_that_differs_makes_just_its_own_stream_unknown() {
        for stride in (3..9).map(|power| 1 << power) {
            let agreed = in_every_filling(
                Instances(std::array::from_fn(|word| 0x1234_5678_9ABC_DEF1 << word)),
                stride,
            );
            for instance in 0..512 {
                let mut level: Instances<8> = agreed;
                level.set(instance, !agreed.get(instance));
                let output = merged(level, stride);
                assert!(
                    (0..stride)
                        .filter(|&own| output.in_instance(own).is_none())
                        .eq([instance % stride])
                );
            }
        }
    }
}
