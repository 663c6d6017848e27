//! How a core's pins are joined to a testbench.

use itertools::Itertools;

use super::pins::Pins;
#[cfg(feature = "cli")]
use super::wiring::Tap;
use super::wiring::{Connection, Wiring};
#[cfg(feature = "cli")]
use crate::error::Result;
use crate::interface::Role;
#[cfg(feature = "cli")]
use crate::kind::Core;
use crate::kind::check::BareWiring;
use crate::verify::contract::Contract;
#[cfg(feature = "cli")]
use crate::verify::contract::Promises;
use crate::verify::protocol::Protocol;
use crate::verify::spec::Spec;

pub(crate) struct Harness {
    pub contract: Contract,
    pub wiring: Wiring,
    /// A level for each input pin, which it has unless a port drives it.
    pub resting: Vec<bool>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub pin_bits: usize,
}

impl Harness {
    pub fn new(spec: &Spec, wiring: Wiring, protocol: &Protocol, pins: &Pins) -> Self {
        let read = || wiring.0.iter().unique_by(|found| found.port.role);
        let ports = read().map(|found| (found.port.role, found.width(), found.port.is_input));
        let mut contract = Contract::new(spec, ports.collect());
        // What is early or late is not of the beat that waits.
        contract
            .payload
            .retain(|&port| wiring.of(port).is_some_and(|found| found.signal.shift == 0));
        let taps = |port| wiring.of(port).map_or(&[][..], |found| &found.terms[0]);
        contract.bare = BareWiring {
            missing_outputs: taps(Role::OutData).iter().positions(Option::is_none).collect(),
            lacks_inputs: taps(Role::InData).contains(&None),
            first_clears: protocol.first_clears,
            ..BareWiring::default()
        };
        (contract.protocol, contract.lead) = (protocol.clone(), wiring.lead());
        let lateness = read().map(|found| lateness(&contract, found));
        contract.lag = lateness.fold(0, i64::max) as usize;
        Self { contract, wiring, resting: vec![false; pins.input_bits()], pin_bits: pins.bits() }
    }

    /// Joins the emitted Verilog of a generated core, which is held to all that its netlist is.
    #[cfg(feature = "cli")]
    pub fn of_generated(core: &Core, spec: &Spec, pins: &Pins) -> Result<Self> {
        let wiring = Wiring::by_name(&spec.interface.ports, pins)?;
        let mut harness = Self::new(spec, wiring, &Protocol::default(), pins);
        harness.contract.promises = Some(Promises::of(core));
        Ok(harness)
    }

    /// Gives the pins of some ports.
    #[cfg(feature = "cli")]
    pub fn taps(&self, ports: &[Role]) -> Vec<Tap> {
        let connections = self.wiring.0.iter().filter(|found| ports.contains(&found.port.role));
        connections.flat_map(Connection::taps).collect()
    }

    #[cfg(feature = "cli")]
    pub fn clocks(&self) -> Vec<Tap> {
        self.taps(&[Role::Clock])
    }
}

/// Gives the clocks by which a signal comes after its port would.
pub(super) fn lateness(contract: &Contract, found: &Connection) -> i64 {
    // With no words to time, a latency moves all the outputs. Ours have one register or none.
    let interface = contract.interface();
    let latency =
        contract.protocol.latency.filter(|_| !interface.takes_words() && !found.port.is_input);
    let extra =
        latency.map_or(0, |clocks| i64::from(clocks) - i64::from(interface.has(Role::Clock)));
    found.signal.shift + extra
}
