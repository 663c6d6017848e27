//! The input stream's ports, and beats as a circuit sees them.

use crate::interface::{Format, Interface, Role};
use crate::netlist::{Beat, Builder, Net, Radix, Timed};

impl Format {
    /// Turns a port's lanes into a beat with its first symbol lowest, and back.
    pub(crate) fn reorder(&self, beat: Net) -> Net {
        if self.has_lanes_in_order() {
            return beat;
        }
        let lanes = beat.split(beat.width() / self.lanes);
        Net::concat((0..self.lanes).map(|index| lanes[self.lane(index)]))
    }
}

/// The input ports, with the first symbol in the lowest lane.
#[derive(Clone, Copy)]
pub(crate) struct InputPorts {
    pub data: Net,
    pub valid: Net,
    pub ready: Option<Net>,
    pub last: Net,
    /// A bit a lane; zeros without `--erasures`.
    pub erased: Net,
    pub keep: Option<Net>,
    pub mode: Option<Net>,
    pub tag: Option<Net>,
}

impl InputPorts {
    pub fn new(m: &mut Builder, interface: &Interface) -> Self {
        let shape = &interface.shape;
        m.reset();
        let [data, valid] = [Role::InData, Role::InValid].map(|role| interface[role].declare(m));
        let last = interface.port(Role::InLast).map_or(Net::low(), |port| port.declare(m));
        let [ready, erased, keep, mode, tag] =
            [Role::InReady, Role::InErased, Role::InKeep, Role::InMode, Role::InTag]
                .map(|role| Some(interface.port(role)?.declare(m)));
        let erased = erased.unwrap_or(Net::zero(shape.input.lanes));
        for (port, radix) in
            [(valid, Radix::Number), (data, Radix::Symbols), (erased, Radix::Stages)]
        {
            m.show(port, radix);
        }
        let keep =
            keep.map(|keep| if shape.input.whole_bytes { keep } else { shape.input.reorder(keep) });
        let [data, erased] =
            [data.slice(0..shape.input.data_bits()), erased].map(|port| shape.input.reorder(port));
        Self { data, valid, ready, last, erased, keep, mode, tag }
    }

    /// The tag on every beat of a word, from the port on its first.
    pub fn tag_of_word(&self, m: &mut Builder, beat: Beat) -> Option<Timed<Net>> {
        let (port, first) = (self.tag?, m.first("first_beat", beat));
        if beat.is_pulse() {
            return Some(beat.with(port));
        }
        let held = m.when(first, |m| m.register("held_tag", port));
        Some(beat.with(m.wire("word_tag", first.select(port, held))))
    }

    /// Drives the ready port, if there is one.
    pub fn set_ready(&self, m: &mut Builder, has_room: Net) {
        if let Some(port) = self.ready {
            m.comment("Reset holds the input off, since a beat taken then would be lost.");
            let ready = has_room & !m.reset();
            m.assign(port, ready);
        }
    }
}
