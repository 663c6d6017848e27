//! The beats of a packet that has come out.

use super::violation::{Followed, broken_in};
use crate::interface::Role;
use crate::kind::check::Sample;
use crate::verify::contract::Contract;
use crate::verify::value::{PinValue, differing, gather};

/// The outputs that a word's frame decides.
pub(crate) const SIDEBAND_OUT: [Role; 3] = [Role::OutKeep, Role::OutMode, Role::OutTag];

/// The parts of a status that our cores have no ports for.
pub(crate) const OTHER_STATUS: [Role; 3] = [Role::Detected, Role::ErrorCount, Role::ErasureCount];

const STATUS: [Role; 6] = {
    use Role::*;
    [OutStatus, Failed, Corrected, Detected, ErrorCount, ErasureCount]
};

pub(crate) struct OutputPacket<V> {
    pub beats: usize,
    /// The clock on which its first beat was taken.
    pub start_clock: u64,
    /// Its bits are in the order of its symbols, and end with the spare lanes of its last beat.
    pub data: Vec<V>,
    pub errors: Vec<V>,
    pub syndrome: Vec<V>,
    /// The bits that pad each beat to whole bytes.
    pub padding: Vec<V>,
    /// Each port of [`SIDEBAND_OUT`], beat after beat.
    pub sideband: [Vec<V>; 3],
    /// Each port of the status, with a field for each codeword. It is read with that codeword's last beat.
    status: [Vec<V>; STATUS.len()],
}

impl<V> Default for OutputPacket<V> {
    fn default() -> Self {
        let (sideband, status) = Default::default();
        let (data, errors, syndrome, padding) = Default::default();
        Self { beats: 0, start_clock: 0, data, errors, syndrome, padding, sideband, status }
    }
}

impl<V: Copy> OutputPacket<V> {
    pub(super) fn clear(&mut self) {
        self.beats = 0;
        let ports = [&mut self.data, &mut self.errors, &mut self.syndrome, &mut self.padding];
        ports.into_iter().chain(&mut self.sideband).chain(&mut self.status).for_each(Vec::clear);
    }

    /// Adds a beat that has been taken.
    #[inline(always)]
    pub(super) fn push<const W: usize>(
        &mut self,
        contract: &Contract,
        clock: u64,
        sample: &Sample<V>,
    ) -> Followed
    where
        V: PinValue<W>,
    {
        if self.beats == 0 {
            self.start_clock = clock;
        }
        for (port, places, bits) in [
            (Role::OutData, &contract.lanes.data_out, &mut self.data),
            (Role::OutErrors, &contract.lanes.errors, &mut self.errors),
        ] {
            gather(bits, sample, places);
            append(&mut self.padding, sample[port].get(places.len()..).unwrap_or(&[]));
        }
        append(&mut self.syndrome, &sample[Role::Syndrome]);
        for (port, bits) in SIDEBAND_OUT.into_iter().zip(&mut self.sideband) {
            append(bits, &sample[port]);
        }
        let interface = contract.interface();
        let is_steady = contract.is_generated() && interface.has_early_status;
        let turns = if interface.shape.depth == 1 { 1 } else { interface.shape.turns() };
        let turn = if turns == 1 { 0 } else { self.beats % turns };
        for (port, kept) in STATUS.into_iter().zip(&mut self.status) {
            let now = &sample[port];
            if self.beats < turns || now.is_empty() {
                append(kept, now);
            } else if is_steady {
                let moved = differing(now, &kept[turn * now.len()..]);
                broken_in(moved, || format!("{} changed within a codeword", port.name()))?;
            } else {
                for (old, &new) in kept[turn * now.len()..].iter_mut().zip(now) {
                    *old = new;
                }
            }
        }
        self.beats += 1;
        Ok(())
    }

    /// Gives a codeword's field of a port of the status. It is empty if the core lacks the port.
    #[inline(always)]
    pub fn status(&self, contract: &Contract, port: Role, codeword: usize) -> &[V] {
        let width = contract.width(port) / contract.interface().shape.substreams();
        let kept =
            &self.status[STATUS.iter().position(|&own| own == port).expect("it is a status")];
        kept.get(codeword * width..(codeword + 1) * width).unwrap_or(&[])
    }

    /// Gives a codeword's failure flag and its count, from whichever ports have them.
    #[inline(always)]
    pub fn verdict(&self, contract: &Contract, codeword: usize) -> (Option<V>, &[V]) {
        let field = |port| self.status(contract, port, codeword);
        let joint = field(Role::OutStatus);
        let (flag, count) = joint.split_at(joint.len().min(1));
        let flag = field(Role::Failed).first().or(flag.first()).copied();
        (flag, if contract.has(Role::Corrected) { field(Role::Corrected) } else { count })
    }
}

/// `extend` is not inlined, and so would copy in the narrowest vectors.
#[inline(always)]
pub(super) fn append<V: Copy>(bits: &mut Vec<V>, more: &[V]) {
    for &bit in more {
        bits.push(bit);
    }
}
