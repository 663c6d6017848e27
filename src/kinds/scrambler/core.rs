//! A scrambler's core: its options, its ports and the circuit behind them.

use super::circuit::{Key, OfferedBeat, keystream};
use super::sequence::{DVB_PACKET_BITS, Scrambler};
use crate::circuit::axi_stream::AxiStream;
use crate::circuit::flow::Flow;
use crate::circuit::lanes;
use crate::circuit::outgoing::{self, Outgoing};
use crate::circuit::packet_input::{self, Entered};
use crate::circuit::resync::Resync;
use crate::circuit::stream::InputPorts;
use crate::error::{Result, bail};
use crate::field::Field;
use crate::interface::{Coding, CoreKind, Format, Interface, Options, Role, Shape, StreamPorts};

use crate::kind::{Given, Inline, Kind, Origin, Timing};
use crate::netlist::{Builder, Cycle, Net, Timed};

/// The most bits a clock.
const WIDEST_BEAT: usize = 1024;

pub(super) struct ScramblerCore {
    pub scrambler: Scrambler,
    pub is_decoder: bool,
    pub placement: CorePlacement,
    pub interface: Interface,
}

/// Where a core stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CorePlacement {
    /// It is a whole core of ours.
    Generated,
    /// It is someone else's.
    Foreign,
    /// It is logic on a neighbour's stream, in a link.
    Inline,
}

impl ScramblerCore {
    pub fn new(scrambler: &Scrambler, options: &Options, origin: Origin) -> Result<Self> {
        let (mut given, core) = (Given::new(options, origin)?, options.core);
        if !matches!(core, CoreKind::Encoder | CoreKind::Decoder) {
            bail!("a scrambler has no --core {core}; its cores are encoder and decoder");
        }
        let bits = given.take(|o| &mut o.parallel).unwrap_or(1);
        let msb_first = given.take(|o| &mut o.msb_first);
        let has_ready = !given.take(|o| &mut o.no_backpressure);
        let tag_bits = given.take_tag_bits_if(true)?;
        given.take_budget_if(true);
        given.refuse_the_rest(&format!("{core} of a scrambler"))?;
        if !(1..=WIDEST_BEAT).contains(&bits) {
            bail!(
                "--parallel {bits} is out of range for a scrambler: give 1 to {WIDEST_BEAT} bits"
            );
        }

        let symbol_bits = if bits.is_multiple_of(8) { 8 } else { 1 };
        let format = Format { msb_first, ..Format::plain(bits / symbol_bits, symbol_bits) };
        let shape = match scrambler.is_dvb {
            true => {
                Shape::fixed(format, DVB_PACKET_BITS / symbol_bits, DVB_PACKET_BITS / symbol_bits)
            }
            false => Shape::endless(format, 0, 0),
        };
        let placement = if origin == Origin::Generated {
            CorePlacement::Generated
        } else {
            CorePlacement::Foreign
        };
        let streams = StreamPorts { has_ready, tag_bits, ..streams(core) };
        let interface = interface(scrambler, core, shape, streams);
        let interface = Interface {
            name: given.name(interface.name),
            resyncs: !shape.is_endless && origin.resyncs(),
            ..interface
        };
        Ok(Self {
            scrambler: *scrambler,
            is_decoder: core == CoreKind::Decoder,
            placement,
            interface,
        })
    }

    /// Makes the logic for a link's stream of such packets.
    pub fn inline(
        scrambler: &Scrambler,
        packets: &Shape,
        has_early_status: bool,
        core: CoreKind,
    ) -> Self {
        let interface =
            interface(scrambler, core, *packets, StreamPorts { has_early_status, ..streams(core) });
        let (is_decoder, placement) = (core == CoreKind::Decoder, CorePlacement::Inline);
        Self { scrambler: *scrambler, is_decoder, placement, interface }
    }

    /// Adds the sequence to the beat on offer, and registers it with any status.
    fn scramble(&self, m: &mut Builder, ports: InputPorts, is_spoilt: Net) -> Timed<Outgoing> {
        let beat = OfferedBeat { data: ports.data, ends_frame: ports.last, is_spoilt };
        let key = m.when(ports.valid, |m| keystream(m, &self.scrambler, &self.interface, beat));
        let ports = InputPorts { data: m.wire("scrambled", ports.data ^ key.symbols), ..ports };
        let on_port = packet_input::beats(m, &ports);
        let entered = packet_input::enter(m, &ports, on_port.with(None::<Net>)).0;
        let status = key.is_out_of_step.map(|is_out_of_step| {
            m.comment("The status is zero except on a packet's last beat.");
            m.stage("failed", on_port.with((is_out_of_step | is_spoilt) & ports.last))
        });
        let status = status.map_or(entered.with(None), |status| status.with(Some(status.value)));
        let Timed { value: (Entered { data, used, tag }, status), beat } =
            m.align(("late", entered), ("late_failed", status));
        beat.with(Outgoing { status, used: Some(used), tag, ..Outgoing::of(data) })
    }

    /// Scrambles packets whose beats the core counts itself. Also returns whether the beat on offer
    /// has a wrong `tlast`, and whether the input is held off.
    fn scramble_counted(
        &self,
        m: &mut Builder,
        source: &InputPorts,
    ) -> (Timed<Outgoing>, Net, Net) {
        let (shape, resync) = (&self.interface.shape, Resync::new(m, &self.interface, source));
        let last = m.when(resync.ports.valid, |m| Cycle::new(m, "beat", shape.beats_in()).last);
        let framing = resync.follow(m, last);
        let ports = InputPorts { last, ..resync.ports };
        let Timed { value, beat } = self.scramble(m, ports, framing.is_misframed);
        let used = lanes::of_a_packet(&shape.input, shape.symbols_in, beat.last);
        let beats = Outgoing { data: lanes::only(value.data, used), used: Some(used), ..value };
        (beat.with(beats), framing.is_wrong_last, resync.is_padding)
    }
}

fn streams(core: CoreKind) -> StreamPorts {
    let (clear, scrambled) = ("The frame.", "The scrambled frame.");
    match core {
        CoreKind::Decoder => StreamPorts::new(scrambled, clear),
        _ => StreamPorts::new(clear, scrambled),
    }
}

fn interface(
    scrambler: &Scrambler,
    core: CoreKind,
    shape: Shape,
    streams: StreamPorts,
) -> Interface {
    let job = if core == CoreKind::Decoder { "descrambler" } else { "scrambler" };
    let stem =
        scrambler.standard().map_or("additive".into(), |standard| standard.name.replace('-', "_"));
    // Only a descrambler that counts its packets can be out of step, and so has a status.
    let has_status = scrambler.is_dvb && core == CoreKind::Decoder;
    let shape = Shape { status_bits: has_status.into(), ..shape };
    let mut ports = streams.table(&shape);
    for port in ports.iter_mut().filter(|port| port.role == Role::OutStatus) {
        port.meaning = "Valid with `m_axis_tlast`, and zero before: the packet failed, and its data is not to be trusted.";
    }
    let field = Field::binary(shape.input.symbol_bits);
    Interface {
        coding: if has_status {
            Coding::Decodes { corrects: false, strips: false }
        } else {
            Coding::Encodes
        },
        has_early_status: streams.has_early_status,
        ..Interface::new(format!("{stem}_{job}"), shape, ports, &field)
    }
}

impl Kind for ScramblerCore {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn build(&self, m: &mut Builder) -> Timing {
        let interface = &self.interface;
        let (ports, flow) = (InputPorts::new(m, interface), Flow::new(m, interface));
        let (scrambled, errors, is_held) = m.when(flow.advance, |m| {
            if interface.shape.is_endless {
                return (
                    self.scramble(m, ports, Net::low()),
                    packet_input::keep_errors(&ports),
                    Net::low(),
                );
            }
            let (scrambled, is_wrong_last, is_held) = self.scramble_counted(m, &ports);
            (scrambled, vec![is_wrong_last], is_held)
        });
        ports.set_ready(m, flow.advance & !is_held);
        flow.report_any(m, ports.valid, &errors);
        let latency = flow.send(m, outgoing::payload(interface, scrambled)).latency();
        Timing { output_clocks: interface.shape.beats_out(), ..Timing::of(latency) }
    }

    fn inline(&self) -> Option<&dyn Inline> {
        (self.placement == CorePlacement::Inline).then_some(self)
    }
}

impl Inline for ScramblerCore {
    fn apply(&self, m: &mut Builder, mut stream: AxiStream) -> AxiStream {
        let (format, bits) = (stream.format, stream.data.width());
        let data = format.reorder(stream.data.slice(0..format.data_bits()));
        let beat = OfferedBeat { data, ends_frame: stream.ends, is_spoilt: stream.has_failed };
        let Key { symbols, is_out_of_step } =
            m.when(stream.passes(), |m| keystream(m, &self.scrambler, &self.interface, beat));
        let key = format.reorder(lanes::only(symbols, stream.used)).resize(bits);
        let data = m.wire("data", stream.data ^ key);
        stream.data = m.explain(data, "The beat, with the sequence added.");
        if let Some(is_out_of_step) = is_out_of_step {
            let is_due = if self.interface.has_early_status { Net::high() } else { stream.ends };
            let status =
                stream.sideband.get_mut(Role::OutStatus.field()).expect("a decoder is before it");
            let failed =
                (is_out_of_step & is_due).select(Net::constant(status.width(), 1), *status);
            let failed = m.wire("status", failed);
            *status = m.explain(
                failed,
                "The status, which is a failure while the count of packets is out of step.",
            );
            stream.has_failed = status.bit(0);
        }
        stream
    }
}
