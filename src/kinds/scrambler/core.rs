//! A scrambler's core: its options, its ports and the circuit behind them.

use super::circuit::{OfferedBeat, keystream};
use super::sequence::{DVB_PACKET_BITS, Scrambler};
use crate::circuit::flow::Flow;
use crate::circuit::lanes;
use crate::circuit::outgoing::{self, Outgoing};
use crate::circuit::packet_input::{self, Entered};
use crate::circuit::resync::Resync;
use crate::circuit::stream::InputPorts;
use crate::error::{Result, bail};
use crate::field::Field;
use crate::interface::{Coding, CoreKind, Format, Interface, Options, Role, Shape, StreamPorts};

use crate::kind::{Given, Kind, Origin, Timing};
use crate::netlist::{Builder, Cycle, Net, Timed};

/// The most bits a clock.
pub(super) const WIDEST_BEAT: usize = 1024;

pub(super) struct ScramblerCore {
    pub scrambler: Scrambler,
    pub is_decoder: bool,
    pub is_foreign: bool,
    pub interface: Interface,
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
            is_foreign: origin != Origin::Generated,
            interface,
        })
    }

    /// Adds the sequence to the beat on offer, and registers it with any status.
    fn scramble(&self, m: &mut Builder, ports: InputPorts, is_spoilt: Net) -> Timed<Outgoing> {
        let beat = OfferedBeat {
            data: ports.data,
            ends_frame: ports.last,
            is_spoilt,
            loses_count: Net::low(),
        };
        let key = m.when(ports.valid, |m| keystream(m, &self.scrambler, &self.interface, beat));
        let ports = InputPorts { data: m.wire("scrambled", ports.data ^ key.symbols), ..ports };
        m.figure_output(ports.data);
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
}
