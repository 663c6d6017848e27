//! The ports that someone else's core may have.

use itertools::Itertools;

use super::ports::{clock, input, output};
use super::{Coding, Interface, Port, Role, Shape};

impl Interface {
    /// The ports to look for on someone else's core: ours, and those that may stand in for them.
    pub fn possible_ports(&self) -> Vec<Port> {
        use Role::*;
        const START: &str = "The first beat of a packet.";
        if self.has_addresses() {
            let request =
                input(Request, 1, "With one port: `write` says which request is offered.");
            return self.ports.iter().copied().chain([request]).collect();
        }
        let (shape, has_streams) = (&self.shape, self.has_streams());
        let corrects = self.coding.corrects();
        let count_bits = (shape.status_bits.max(2) - 1) * shape.substreams();
        let error_bits = if has_streams {
            shape.output.port_bits()
        } else {
            shape.symbols_out * shape.output.symbol_bits
        };
        let marks = [
            input(InStart, 1, START).with(&[InValid]),
            input(InEnd, 1, "The last beat of a packet, after any parity slots.").with(&[InValid]),
            output(OutStart, 1, START).with(&[OutValid]),
        ];
        let status = [
            output(Detected, shape.substreams(), "The word is no codeword.").only_if(corrects),
            output(ErrorCount, count_bits, "The symbols that were changed and not erased.")
                .only_if(corrects),
            output(ErasureCount, count_bits, "The symbols that were erased.")
                .only_if(shape.erasures),
        ];
        let ports = self
            .ports
            .iter()
            .copied()
            .chain([clock(), input(Reset, 1, "It empties the core.")])
            .chain(marks.map(|port| port.only_if(has_streams)))
            .chain(
                verdict(shape)
                    .into_iter()
                    .chain(status)
                    .map(|port| port.with(&[OutValid, OutLast])),
            )
            .chain([output(OutErrors, error_bits, "The error values.")
                .with(&[OutValid])
                .only_if(corrects && self.error_beat.is_none())]);
        let ports = ports.chain(self.marker_of_others());
        ports.filter(|port| port.width > 0).unique_by(|port| port.role).collect()
    }

    /// The input that tells another's core what ours count for themselves, or need not know.
    fn marker_of_others(&self) -> Option<Port> {
        let (role, name, meaning) = if self.coding == Coding::Encodes && self.has_streams() {
            (Role::InParity, Role::InParity.name(), "High while the parity is to come out.")
        } else if self.shape.is_variable && self.has(Role::Enable) {
            (Role::InLast, "last", "With `enable`: this beat ends a message.")
        } else {
            return None;
        };
        Some(Port { role, name, label: name, width: 1, meaning, ..self[Role::InData] })
    }
}

/// A decoder's status as two ports.
pub(crate) fn verdict(shape: &Shape) -> [Port; 2] {
    let failed =
        "No codeword is within t errors. With an even distance, any t + 1 errors raise it.";
    let changed = match shape.output.symbol_bits {
        1 => "How many bits were changed.",
        _ => "How many symbols were changed.",
    };
    [
        output(Role::Corrected, (shape.status_bits.max(1) - 1) * shape.substreams(), changed),
        output(Role::Failed, shape.substreams(), failed).only_if(shape.status_bits > 0),
    ]
}
