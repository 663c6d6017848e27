//! What a driver does on one clock, and how that lies on a core's ports.

use rand::Rng;

use super::pacing::Pacing;
use crate::interface::Role;
use crate::kind::check::{Sample, random_for};
use crate::sim::Instances;
use crate::verify::contract::Contract;
use crate::verify::value::{PinValue, WIDE};

/// Junk repeats after so many clocks.
const JUNK_PERIOD: usize = 32;

/// The inputs that carry a beat, and junk when there is none.
pub(super) const BEAT_INPUTS: [Role; 5] =
    [Role::InData, Role::InErased, Role::InKeep, Role::InMode, Role::InTag];

/// The control inputs on one clock.
#[derive(Clone, Copy, Default)]
pub(super) struct DriveVector {
    pub reset: bool,
    /// This is also `enable`.
    pub valid: bool,
    /// This is a word's start strobe, and also `first` and `load`.
    pub starts: bool,
    pub last: bool,
    /// The beat is a packet's last, after any parity slots.
    pub ends: bool,
    /// The message has all gone in, and a parity slot is on offer or is next.
    pub is_slot: bool,
    pub ready: bool,
}

impl DriveVector {
    #[inline(always)]
    pub fn write<V: PinValue<W>, const W: usize>(
        &self,
        contract: &Contract,
        sample: &mut Sample<V>,
    ) {
        let mut set = |port, level| {
            if let [bit] = &mut sample[port] {
                *bit = V::splat(level);
            }
        };
        // Without `--parity-slots`, `s_axis_parity` alone marks a slot, and valid is low.
        let parity_is_strobe = contract.has(Role::InValid) && !contract.protocol.parity_slots;
        set(Role::Reset, self.reset);
        set(Role::InValid, self.valid && !(self.is_slot && parity_is_strobe));
        set(Role::InParity, self.is_slot && (self.valid || !parity_is_strobe));
        set(Role::Enable, self.valid);
        set(Role::InStart, self.starts);
        set(Role::First, self.starts);
        set(Role::Load, self.starts);
        set(Role::InLast, self.last);
        set(Role::InEnd, self.ends);
        set(Role::OutReady, self.ready);
    }
}

/// What inputs carry when they carry nothing.
pub(super) struct Junk<V, const W: usize>(Vec<V>);

impl<V: PinValue<W>, const W: usize> Junk<V, W> {
    /// An instance that runs `alone` gets the same junk as it does among the others.
    pub fn new(contract: &Contract, pacing: &Pacing, alone: Option<usize>) -> Self {
        let mut rng = random_for(pacing.seed, 1);
        let bit = |_| {
            let all =
                if pacing.is_quiet { Instances::ZERO } else { Instances::<WIDE>(rng.random()) };
            match alone {
                Some(instance) => V::splat(all.get(instance)),
                None => V::known(Instances(std::array::from_fn(|word| all.0[word]))),
            }
        };
        Self((0..JUNK_PERIOD + contract.input_bits).map(bit).collect())
    }

    /// Gives a bit for each place among a sample's inputs.
    #[inline(always)]
    pub fn on(&self, clock: usize) -> &[V] {
        &self.0[clock % JUNK_PERIOD..]
    }

    #[inline(always)]
    pub fn write(&self, clock: usize, sample: &mut Sample<V>) {
        for port in BEAT_INPUTS {
            let place = sample.place(port);
            for (bit, &junk) in sample[port].iter_mut().zip(&self.on(clock)[place]) {
                *bit = junk;
            }
        }
    }
}
