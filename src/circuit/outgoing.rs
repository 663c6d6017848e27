//! A beat as a core makes it, and as its output ports want it.

use super::flow::Payload;
use super::lanes;
use crate::interface::{Group, Interface, Role};
use crate::netlist::{Net, Timed, wires};

/// Each part is absent unless a port wants it.
#[derive(Clone, Copy)]
pub(crate) struct Outgoing {
    /// The first symbol is lowest, and spare lanes are zero.
    pub data: Net,
    /// Zero except on a word's last beat, unless the interface has a status on every beat.
    pub status: Option<Net>,
    pub errors: Option<Net>,
    pub syndrome: Option<Net>,
    /// The lanes in use, where words differ in that.
    pub used: Option<Net>,
    pub mode: Option<Net>,
    pub tag: Option<Net>,
}
wires!(Outgoing { data, status, errors, syndrome, used, mode, tag });

impl Outgoing {
    pub fn of(data: Net) -> Self {
        Self { data, status: None, errors: None, syndrome: None, used: None, mode: None, tag: None }
    }
}

pub(crate) fn payload(
    interface: &Interface,
    Timed { value, beat }: Timed<Outgoing>,
) -> Timed<Payload> {
    let (shape, format) = (&interface.shape, &interface.shape.output);
    let is_last = beat.last | Net::constant(1, beat.is_pulse().into());
    let used = value
        .used
        .unwrap_or_else(|| lanes::of_a_packet(format, shape.symbols_out * shape.depth, is_last));
    let is_mode = |mode| value.mode.map_or(Net::high(), |number| number.is(mode));
    let pads_with_ones =
        match Vec::from_iter((0..shape.modes).filter(|&mode| interface.pads_with_ones(mode))) {
            modes if modes.len() == shape.modes => Net::high(),
            modes => Net::any(modes.into_iter().map(is_mode)),
        };
    let padding =
        || Net::concat((0..format.lanes).map(|lane| used.bit(lane / 8 * 8) & !used.bit(lane)));
    let on_port = |symbols: Net| format.reorder(symbols).resize(format.port_bits());
    let part = |role: Role| match role {
        Role::OutData if pads_with_ones.is_always(false) => Some(on_port(value.data)),
        Role::OutData => Some(on_port(value.data | padding().only_if(pads_with_ones))),
        Role::OutStatus => value.status,
        Role::OutErrors => {
            value.errors.map(|errors| format.reorder(errors).resize(interface.width(role)))
        }
        Role::OutKeep => {
            Some(Net::concat((0..format.keep_bits()).map(|bit| used.bit(format.kept_by(bit)))))
        }
        Role::Syndrome => value.syndrome,
        Role::OutMode => value.mode,
        Role::OutTag => value.tag,
        _ => None,
    };
    let roles = interface.payload(Group::OutputStream).map(|port| port.role);
    beat.with(Payload(roles.filter_map(|role| Some((role, part(role)?))).collect()))
}
