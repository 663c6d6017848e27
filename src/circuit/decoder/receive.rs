//! The decoder's input: registers each beat and finds where words end.

use crate::circuit::descriptor::Descriptor;
use crate::circuit::stream::InputPorts;
use crate::netlist::{Builder, Cycle, Net, Timed, wires};
use crate::outline::Shape;

/// Words as they arrive, with their spare lanes zeroed.
#[derive(Clone, Copy)]
pub(super) struct Received {
    pub data: Timed<Net>,
    /// A bit for each lane.
    pub erased: Timed<Net>,
    pub descriptor: Descriptor,
}

#[derive(Clone, Copy)]
pub(super) struct Symbols {
    pub data: Net,
    pub erased: Net,
}
wires!(Symbols { data, erased });

/// Also returns whether the beat on offer has a wrong `tlast`.
pub(super) fn receive(m: &mut Builder, shape: &Shape, ports: &InputPorts) -> (Received, Net) {
    m.comment("The core's own count of beats says where a word ends.");
    let at_end = m.when(ports.valid, |m| Cycle::new(m, "beat", shape.beats_in()).last);
    let beat = m.stream(ports.valid, ports.valid & at_end, shape.beats_in());
    let descriptor = Descriptor::fixed(m, beat, shape, shape.symbols_in * shape.depth);

    m.comment("The input register.");
    let [data, erased] =
        [ports.data, ports.erased].map(|port| descriptor.clear_spare_lanes(m, beat.with(port)));
    let received = Received::registered(m, "in", beat.with(Symbols { data, erased }), descriptor);
    (received, ports.valid & (ports.last ^ at_end))
}

impl Received {
    pub fn registered(
        m: &mut Builder,
        name: &str,
        symbols: Timed<Symbols>,
        descriptor: Descriptor,
    ) -> Self {
        let Timed { value, beat } = m.stage(name, symbols);
        Self {
            data: beat.with(m.explain(value.data, "A beat of the received word.")),
            erased: beat.with(m.explain(value.erased, "The lanes of that beat that are erased.")),
            descriptor,
        }
    }
}
