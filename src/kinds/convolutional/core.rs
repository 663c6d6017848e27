//! A convolutional code's cores: their options and their ports.

use super::circuit::{self, ViterbiPlan};
use super::code::Convolutional;
use crate::codec::SoftBits;
use crate::error::{Result, bail};
use crate::field::Field;
use crate::interface::{
    Coding, CoreKind, Format, Interface, Lengths, Options, Role, Shape, SoftFormat, StreamPorts,
};
use crate::kind::{Given, Kind, Origin, Timing};
use crate::netlist::Builder;

const DEFAULT_SOFT_BITS: usize = 3;

/// The longest message that an encoder is tried on goes through every pattern's schedule twice.
const LONGEST_TRIED: usize = 256;

pub(super) struct ConvolutionalCore {
    pub code: Convolutional,
    /// An encoder has none.
    pub decoder: Option<ViterbiPlan>,
    pub soft_format: SoftFormat,
    /// It is someone else's, and was given no `--traceback`, so it need not have our very bits.
    pub is_foreign: bool,
    pub interface: Interface,
}

impl ConvolutionalCore {
    pub fn new(code: &Convolutional, options: &Options, origin: Origin) -> Result<Self> {
        let (mut given, core, outputs) =
            (Given::new(options, origin)?, options.core, code.outputs());
        let is_decoder = match core {
            CoreKind::Decoder | CoreKind::Encoder => core == CoreKind::Decoder,
            _ => bail!(
                "a convolutional code has no --core {core}; its cores are encoder and decoder"
            ),
        };
        let lanes = given.take(|o| &mut o.parallel).unwrap_or(outputs);
        let msb_first = given.take(|o| &mut o.msb_first);
        let tag_bits = given.take_tag_bits_if(true)?;
        let has_error_mask = given.take_if(is_decoder, |o| &mut o.error_mask);
        let soft_bits = given.take_if(is_decoder, |o| &mut o.soft_bits);
        let soft_format = given
            .take_if(is_decoder && soft_bits != Some(1), |o| &mut o.soft_format)
            .unwrap_or_default();
        let traceback = given.take_if(is_decoder, |o| &mut o.traceback);
        let clocks = given.take_if(is_decoder, |o| &mut o.clocks_per_bit).unwrap_or(1);
        given.refuse_the_rest(&format!("{core} of a convolutional code"))?;
        if !(1..=outputs).contains(&lanes) {
            bail!(
                "--parallel {lanes} is out of range for {code}: give 1 to {outputs} sent bits a beat"
            );
        }
        if !clocks.is_power_of_two() || clocks > code.states() / 2 {
            bail!(
                "--clocks-per-bit {clocks} is out of range for {code}: give a power of two up to {}, where one butterfly serves all states",
                code.states() / 2
            );
        }
        let soft = SoftBits::new(soft_bits.unwrap_or(DEFAULT_SOFT_BITS))?;
        let decoder = ViterbiPlan { clocks, depth: code.block_steps(traceback)?, soft };
        let decoder = is_decoder.then_some(decoder);

        let sent =
            Format { msb_first, ..Format::plain(lanes, decoder.map_or(1, |_| soft.width())) };
        let streams = match decoder {
            None => StreamPorts::new("A bit of the message.", "The bits to send."),
            Some(_) if soft.width() == 1 => {
                StreamPorts::new("The received bits.", "A bit of the message.")
            }
            Some(_) => StreamPorts::new(
                "The received values, in two's complement: positive for 1, negative for 0, and 0 for nothing known.",
                "A bit of the message.",
            ),
        };
        let streams = StreamPorts { tag_bits, has_error_mask, ..streams };
        let mut interface = interface(code, decoder, sent, streams);
        interface.name = given.name(interface.name);
        let is_foreign = origin != Origin::Generated && traceback.is_none();
        interface.keeps_failed_words = !is_foreign;
        Ok(Self { code: code.clone(), decoder, soft_format, is_foreign, interface })
    }
}

fn interface(
    code: &Convolutional,
    decoder: Option<ViterbiPlan>,
    sent: Format,
    streams: StreamPorts,
) -> Interface {
    let (rate, message) = (code.rate(), Format::plain(1, 1));
    // A decoder's longest packet goes round its memory, and has bits come out before it ends.
    let bits = decoder.map_or(LONGEST_TRIED, |plan| 6 * plan.depth);
    let symbols = rate.sent_for(bits).next_multiple_of(sent.lanes);
    let shape = match decoder {
        Some(_) => {
            Shape { output: message, ..Shape::fixed(sent, symbols, rate.message_in(symbols)) }
        }
        None => Shape { output: sent, ..Shape::fixed(message, bits, rate.sent_for(bits)) },
    };
    let shape = Shape { is_variable: true, is_endless: true, ..shape };
    let mut ports = streams.table(&shape);
    if rate.sent.iter().all(|step| step.is_multiple_of(sent.lanes)) {
        ports.retain(|port| !matches!(port.role, Role::InKeep | Role::OutKeep));
    }
    let has_keep = ports.iter().any(|port| port.role == Role::InKeep && port.width > 0);
    for port in ports.iter_mut().filter(|port| port.width > 0) {
        if port.role == Role::OutErrors {
            port.width = code.outputs();
            port.meaning = "A bit for each generator, the first lowest: its received value for this bit's step had the wrong sign.";
        } else if port.role == Role::FramingError {
            port.meaning = framing_error(decoder.is_some() && code.has_tail, has_keep);
        }
    }
    let words = code.name.split(|c: char| !c.is_ascii_alphanumeric());
    let stem = words.take(10).collect::<Vec<_>>().join("_");
    let name = format!("{stem}_{}", if decoder.is_some() { "decoder" } else { "encoder" });
    let fields = [shape.input, shape.output].map(|format| Field::binary(format.symbol_bits));
    let plain = Interface::new(name, shape, ports, &fields[0]);
    Interface {
        coding: decoder
            .map_or(Coding::Encodes, |_| Coding::Decodes { corrects: true, strips: true }),
        lengths: vec![Lengths { parity: rate.sent_for(0), ..Lengths::default() }],
        rate: Some(rate),
        fields,
        ..plain
    }
}

fn framing_error(has_tail: bool, has_keep: bool) -> &'static str {
    match (has_tail, has_keep) {
        (false, false) => "Always low, since no beat can break the framing.",
        (true, false) => "High on the clock after a beat that ends a packet with no message.",
        (false, true) => {
            "High on the clock after a beat whose `s_axis_tkeep` is not the first lanes of a last beat."
        }
        (true, true) => {
            "High on the clock after a beat that ends a packet with no message, or whose `s_axis_tkeep` is not the first lanes of a last beat."
        }
    }
}

impl Kind for ConvolutionalCore {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn build(&self, m: &mut Builder) -> Timing {
        match self.decoder {
            Some(plan) => circuit::decoder(m, &self.code, plan, &self.interface),
            None => circuit::encoder(m, &self.code, &self.interface),
        }
    }
}
