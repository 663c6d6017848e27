//! Checks of a packet that serve all instances at once.

use crate::interface::Role;
use crate::kind::check::Frame;
use crate::sim::Instances;
use crate::verify::block::{Block, Prediction};
use crate::verify::contract::Contract;
use crate::verify::framing::sideband_out;
use crate::verify::monitor::{OTHER_STATUS, OutputPacket, SIDEBAND_OUT, Transaction};
use crate::verify::value::{PinValue, not_as_due};

/// The instances in which something is wrong that the frame alone decides.
pub(super) struct FrameFaults<const W: usize> {
    /// There is a mask for each port of [`SIDEBAND_OUT`].
    sideband: [Instances<W>; 3],
    /// Spare lanes and padding must be zero, or else the ones that fill up a last byte.
    pub spare: Instances<W>,
}

impl<const W: usize> FrameFaults<W> {
    /// Checks a packet whose codewords have `length` symbols each.
    #[inline(always)]
    pub fn find<V: PinValue<W>>(
        contract: &Contract,
        frame: Frame,
        length: usize,
        got: &OutputPacket<V>,
    ) -> Self {
        let (interface, format) = (contract.interface(), &contract.interface().shape.output);
        let symbols = length * interface.shape.depth;
        let mut sideband = [Instances::ZERO; 3];
        for ((port, bits), wrong) in SIDEBAND_OUT.into_iter().zip(&got.sideband).zip(&mut sideband)
        {
            let width = contract.width(port);
            *wrong = not_as_due(bits, |index| {
                let left = symbols.saturating_sub(index / width * format.lanes);
                Instances::splat(sideband_out(interface, frame, left, port, index % width))
            });
        }
        let mut spare = not_as_due(&got.padding, |_| Instances::ZERO);
        // Other people's cores for packets of any length leave anything in the lanes that `tkeep` does not mark.
        if contract.is_generated() || !interface.shape.is_endless {
            for (bits, format, ones) in [
                (&got.data, format, frame.ones_after(interface)),
                (&got.errors, &contract.lanes.error_format, 0),
            ] {
                let lanes = bits.get(symbols * format.symbol_bits..).unwrap_or(&[]);
                spare = spare | not_as_due(lanes, |index| Instances::splat(index < ones));
            }
        }
        Self { sideband, spare }
    }

    pub fn wrong_port(&self, instance: usize) -> Option<Role> {
        let mut ports = SIDEBAND_OUT.into_iter().zip(&self.sideband);
        ports.find(|(_, wrong)| wrong.get(instance)).map(|(port, _)| port)
    }

    #[inline(always)]
    pub fn in_sideband(&self) -> Instances<W> {
        self.sideband[0] | self.sideband[1] | self.sideband[2]
    }
}

/// Gives the instances that need a closer look. Every other has given just what was predicted.
#[inline(always)]
pub(super) fn suspects<V: PinValue<W>, const W: usize>(
    contract: &Contract,
    (sent, due): (&Block<W>, &Prediction<W>),
    input: &Transaction<V>,
    got: &OutputPacket<V>,
) -> Instances<W> {
    let (interface, frame) = (contract.interface(), input.frame);
    let is_as_sent = (frame.symbols, frame.mode) == (sent.frame.symbols, sent.frame.mode);
    let is_unforeseen = OTHER_STATUS.into_iter().any(|port| contract.has(port))
        || !got.syndrome.is_empty()
        || got.data.len() < due.data.len()
        || (!got.errors.is_empty() && due.errors.is_empty());
    if !is_as_sent || is_unforeseen {
        return Instances::ONES;
    }
    let unlike = |bits: &[V], due: &[Instances<W>]| {
        not_as_due(&bits[..due.len().min(bits.len())], |index| due[index])
    };
    let mut in_data = unlike(&got.data, &due.data) | unlike(&got.errors, &due.errors);
    let faults = FrameFaults::find(contract, frame, frame.symbols_out(interface), got);
    let mut suspects = faults.in_sideband() | faults.spare;
    // With early and late signals, the monitor may see other words than were meant to go in.
    if !contract.is_generated() {
        suspects = suspects | unlike(&input.data, &sent.data) | unlike(&input.erased, &sent.erased);
    }
    let gives_up = contract.spec.gives_up_failures(frame);
    for (codeword, status) in due.status.chunks(interface.shape.status_bits.max(1)).enumerate() {
        let ((flag, count), failed) = (got.verdict(contract, codeword), status[0]);
        suspects = suspects | flag.map_or(Instances::ZERO, |flag| flag.unlike(V::known(failed)));
        suspects =
            suspects | not_as_due(count, |bit| *status.get(1 + bit).unwrap_or(&Instances::ZERO));
        for &beyond_the_port in status.iter().skip(1 + count.len()).filter(|_| !count.is_empty()) {
            suspects = suspects | beyond_the_port;
        }
        // The report counts the words of which nothing is asked.
        if contract.protocol.guaranteed_only || (gives_up && flag.is_none()) {
            suspects = suspects | failed;
        }
        if gives_up && interface.shape.depth == 1 {
            in_data = in_data & !failed;
        }
    }
    suspects | in_data
}
