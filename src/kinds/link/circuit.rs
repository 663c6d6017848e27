//! A link's circuit: its parts, each feeding the next, with a change of width wherever one is needed.

use std::sync::Arc;

use super::core::LinkCore;
use crate::circuit::axi_stream::{AxiStream, FrameBeat, FrameStatus};
use crate::circuit::resync::Resync;
use crate::circuit::stream::InputPorts;
use crate::interface::{Format, Interface, Options, Role};
use crate::kind::link::LinkSignals;
use crate::kind::{Kind, Timing};
use crate::netlist::{Builder, Cycle, Net, Radix};

impl Kind for LinkCore {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn members(&self) -> Vec<(Arc<dyn Kind>, Options)> {
        self.parts.iter().filter_map(|part| part.core.clone()).collect()
    }

    fn build(&self, m: &mut Builder) -> Timing {
        let (interface, shape) = (&self.interface, &self.interface.shape);
        let (mut stream, mut signals, mut latency) =
            (from_ports(m, interface), LinkSignals::default(), 1);
        if self.is_receiver && self.link.takes_soft_values() && shape.input.symbol_bits > 1 {
            m.show_port(interface[Role::InData].name, Radix::Signed(shape.input.symbol_bits));
        }
        // Only the port's own last beat can be partial.
        let mut frame_bits =
            (!shape.is_variable).then_some(shape.symbols_in * shape.input.symbol_bits);
        for ((part, [taken, _]), pace) in
            self.parts_in_order().into_iter().zip(&self.clocks_of_parts)
        {
            latency += taken.data_bits().div_ceil(stream.beat.data.width());
            let input = stream.regrouped(m, taken.data_bits(), frame_bits.take());
            let (output, clocks) = m.module(&part.name, &part.summary, |m| {
                m.note_pace(format!("{pace} clocks for a frame of {} bits", self.message_bits));
                part.logic.build(m, input, &mut signals)
            });
            (stream, latency) = (output, latency + clocks);
        }
        let stream = stream.regrouped(m, shape.output.data_bits(), frame_bits);
        signals.frame_verdict.into_iter().for_each(|verdict| verdict.drive(m, stream));
        into_ports(m, interface, stream);
        signals.locked.into_iter().for_each(|locked| {
            let port = interface[Role::Locked].drive(m, locked);
            m.show(port, Radix::Number);
        });
        // A stage may hold a whole frame, and get it at the pace of the slowest.
        let clocks = self.clocks_a_frame;
        Timing {
            latency: latency + (1 + self.link.delay()) * clocks,
            output_clocks: clocks,
            fewest_clocks: 1,
        }
    }
}

/// Turns a beat with its first symbol lowest into one with that on top, and back.
fn turned(format: &Format, beat: Net) -> Net {
    Net::concat(beat.split(format.symbol_bits).into_iter().rev())
}

/// Frames of one length are counted, and one that slips is filled up with zeros.
fn from_ports(m: &mut Builder, interface: &Interface) -> AxiStream {
    let (source, format) = (InputPorts::new(m, interface), &interface.shape.input);
    if !interface.resyncs {
        let stream = AxiStream::new(
            m,
            source.valid,
            FrameBeat::plain(turned(format, source.data), source.last),
        );
        source.set_ready(m, stream.ready);
        interface[Role::FramingError].drive(m, Net::low());
        return stream;
    }
    let (resync, last) = (Resync::new(m, interface, &source), m.declare("ends_frame", 1));
    let stream = AxiStream::new(
        m,
        resync.ports.valid,
        FrameBeat::plain(turned(format, resync.ports.data), last),
    );
    let at_end =
        m.when(stream.passes(), |m| Cycle::new(m, "beat", interface.shape.beats_in()).last);
    m.assign(last, at_end);
    let framing = m.when(stream.ready, |m| resync.follow(m, last));
    source.set_ready(m, stream.ready & !resync.is_padding);
    let error = interface[Role::FramingError].declare(m);
    m.next_from_zero(error, stream.ready & framing.is_wrong_last);
    let mut beat = stream.beat;
    beat.status.failed = if interface.is_decoder() { framing.is_misframed } else { Net::low() };
    stream.with_beat(m, beat)
}

fn into_ports(m: &mut Builder, interface: &Interface, stream: AxiStream) {
    let (format, status_bits) = (&interface.shape.output, interface.shape.status_bits);
    let out = m.module("port", "Holds the beat that is on the output ports.", |m| {
        AxiStream::buffered(m, |m, advance| {
            stream.take_when(m, advance);
            m.comment("The status is zero except on a frame's last beat, and a frame that failed has no count.");
            let FrameStatus { failed, corrected } = stream.beat.status.only_if(stream.beat.last);
            let corrected = corrected.resize(status_bits.max(2) - 1).unless(failed);
            (stream.valid, FrameBeat { status: FrameStatus { failed, corrected }, ..stream.beat })
        })
    });
    let ready = interface[Role::OutReady].declare(m);
    out.take_when(m, ready);
    let status =
        Net::concat([out.beat.status.failed, out.beat.status.corrected]).resize(status_bits);
    let data = format.reorder(turned(format, out.beat.data));
    for (role, value) in [
        (Role::OutValid, out.valid),
        (Role::OutData, data),
        (Role::OutLast, out.beat.last),
        (Role::OutStatus, status),
    ] {
        if let Some(port) = interface.port(role) {
            let port = port.drive(m, value);
            m.show(port, if role == Role::OutData { Radix::Symbols } else { Radix::Number });
        }
    }
}
