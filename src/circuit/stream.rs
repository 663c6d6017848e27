//! The input stream's ports, and beats as a circuit sees them.

use crate::netlist::{Builder, Net, Radix};
use crate::outline::{Outline, Role, Shape};

impl Shape {
    /// Turns a port's lanes into a beat with its first symbol lowest, and back.
    pub(super) fn reorder(&self, beat: Net) -> Net {
        if !self.msb_first {
            return beat;
        }
        Net::concat(beat.split(beat.width() / self.lanes).into_iter().rev())
    }
}

/// The input ports, with the first symbol in the lowest lane.
pub(super) struct InputPorts {
    pub data: Net,
    pub valid: Net,
    ready: Option<Net>,
    pub last: Net,
    /// A bit a lane; zeros without `--erasures`.
    pub erased: Net,
}

impl InputPorts {
    pub fn new(m: &mut Builder, outline: &Outline) -> Self {
        let shape = &outline.shape;
        m.reset();
        let [data, valid, last] =
            [Role::InData, Role::InValid, Role::InLast].map(|role| outline[role].declare(m));
        let [ready, erased] =
            [Role::InReady, Role::InErased].map(|role| Some(outline.port(role)?.declare(m)));
        let erased = erased.unwrap_or(Net::zero(shape.lanes));
        for (port, radix) in
            [(valid, Radix::Number), (data, Radix::Symbols), (erased, Radix::Stages)]
        {
            m.show(port, radix);
        }
        Self { data: shape.reorder(data), valid, ready, last, erased: shape.reorder(erased) }
    }

    /// Drives the ready port, if there is one. Reset holds it low, since a beat taken then would be lost.
    pub fn set_ready(&self, m: &mut Builder, has_room: Net) {
        if let Some(port) = self.ready {
            let ready = has_room & !m.reset();
            m.assign(port, ready);
        }
    }
}
