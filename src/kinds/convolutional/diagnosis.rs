//! What someone else's core is, if it is not as it was described, and how well it decodes.

use std::any::Any;

use itertools::{Itertools, iproduct};
use rand::Rng;

use super::check::PortValues;
use super::code::Convolutional;
use super::core::ConvolutionalCore;
use super::loss::{self, NoisyRun};
use super::reference::ShiftRegister;
use crate::field::Symbol;
use crate::interface::{CoreKind, Options, SoftFormat};
use crate::kind::check::{Mismatch, random_for};
use crate::kind::diagnosis::{CoreName, Diagnosable, Guess, Loss, Probe};

/// No other code gives so long a message back by luck.
const PROBE_BITS: usize = 96;

/// By then a sum of 3-bit values at full scale has outgrown 16 bits.
const LONG_PACKET_BITS: usize = 16_400;

const BITS_A_NOISY_PACKET: usize = 500;

/// So many of those tell one format of soft values from another.
const PACKETS_FOR_A_FORMAT: usize = 4;

/// The loss is measured on half as many bits as the run had clocks, within these limits.
const FEWEST_NOISY_BITS: usize = 32_000;
const MOST_NOISY_BITS: usize = 512_000;

impl Convolutional {
    /// Lists the codes that this one is often mistaken for, itself first.
    fn lookalikes(&self) -> Vec<Self> {
        let (outputs, spare) = (self.outputs(), usize::BITS as usize - self.constraint_length());
        let orders = (0..outputs)
            .permutations(outputs)
            .filter(|order| outputs < 4 || order.is_sorted() || order.iter().rev().is_sorted());
        let variants = iproduct!([false, true], orders.collect_vec(), 0..1 << outputs);
        let variant = |(is_mirrored, order, turned): (bool, Vec<usize>, usize)| {
            let generator = |&index: &usize| match is_mirrored {
                true => self.generators[index].reverse_bits() >> spare,
                false => self.generators[index],
            };
            let generators = order.iter().map(generator).collect();
            // A pattern may have stayed in its place, or gone with its generators.
            let place = |index| order.iter().position(|own| own == index).expect("it is an order");
            let moved =
                self.pattern.iter().map(|sent| sent.iter().map(place).sorted().collect()).collect();
            let plain = Self { generators, inverted: self.inverted ^ turned, ..self.clone() };
            [Self { pattern: moved, ..plain.clone() }, plain]
        };
        let names = variants.flat_map(variant).map(|code| code.definition()).unique();
        names.filter_map(|name| name.parse().ok()).collect()
    }
}

impl ConvolutionalCore {
    /// Finds the code whose clean packet the core decodes.
    fn code_by_probing(&self, core: &dyn Probe, port: PortValues) -> Option<Convolutional> {
        let mut rng = random_for(1, 0);
        let message =
            (0..self.packet_bits(core, PROBE_BITS)).map(|_| rng.random_range(0..2)).collect_vec();
        let packet = |code| {
            ShiftRegister::new(code)
                .encode(&message)
                .into_iter()
                .map(|bit| port.of_bit(bit))
                .collect()
        };
        let codes = self.code.lookalikes();
        let outputs = core.outputs(&codes.iter().map(packet).collect_vec())?;
        // Some codes take an inverted packet for the inverted message, and differ only at its ends.
        let wrong =
            |got: Option<Vec<Symbol>>| got.map_or(usize::MAX, |got| loss::errors(&message, &got));
        let (wrong, code) = outputs.into_iter().map(wrong).zip(codes).min_by_key(|own| own.0)?;
        (wrong <= 2 * code.constraint_length()).then_some(code)
    }

    /// Gives the length of a message near so many bits whose packet the core takes.
    fn packet_bits(&self, core: &dyn Probe, bits: usize) -> usize {
        let rate = self.code.rate();
        rate.message_in(core.packet_length(rate.sent_for(bits))).max(1)
    }

    /// Metrics that are never normalised, and counters that are too narrow, last through a short packet.
    fn check_long_packet(&self, core: &dyn Probe, port: PortValues) -> Result<(), String> {
        let (mut rng, bits) = (random_for(4, 0), self.packet_bits(core, LONG_PACKET_BITS));
        let message = (0..bits).map(|_| rng.random_range(0..2)).collect_vec();
        let packet = self.noisy_packets(port).with_lone_errors(&mut rng, &message);
        let sent = packet.len();
        let got = core.outputs(&[packet]).and_then(|mut outputs| outputs.pop()?);
        // With no tail, a decoder need not be sure of the last few bits.
        let sure = bits - if self.code.has_tail { 0 } else { self.code.memory().min(bits) };
        let problem = match got.map(|got| (0..sure).find(|&at| got.get(at) != Some(&message[at]))) {
            Some(None) => return Ok(()),
            Some(Some(at)) => format!("it gets bit {at} wrong"),
            None => "it breaks the handshake or gives an X".into(),
        };
        Err(format!(
            "{problem} in a packet of {sent} values whose errors stand alone. If it takes none so long, give --longest-packet"
        ))
    }
}

impl Diagnosable for ConvolutionalCore {
    fn noun(&self) -> Option<&'static str> {
        Some(if self.decoder.is_some() { "a decoder" } else { "an encoder" })
    }

    fn counterpart(&self, typed: &Options) -> Option<Options> {
        let core = if self.decoder.is_some() { CoreKind::Encoder } else { CoreKind::Decoder };
        Some(Options {
            core,
            error_mask: false,
            soft_bits: None,
            soft_format: None,
            traceback: None,
            ..typed.clone()
        })
    }

    fn differences(&self, typed: &dyn Any) -> Vec<String> {
        let Some(Self { code: typed, .. }) = typed.downcast_ref() else { return Vec::new() };
        let (code, sorted) = (&self.code, |code: &Convolutional| {
            code.generators.iter().copied().sorted().collect_vec()
        });
        let turned = code.inverted ^ typed.inverted;
        let sentences = [
            (sorted(code) != sorted(typed)).then(|| {
                format!(
                    "Its generators are mirrored, as if it read their taps from the other end: {}.",
                    code.octal()
                )
            }),
            (sorted(code) == sorted(typed) && code.generators != typed.generators)
                .then(|| format!("Its generators are in another order: {}.", code.octal())),
            (turned != 0).then(|| match turned.count_ones() as usize == code.outputs() {
                true if self.decoder.is_some() => {
                    "It takes every value with the other sign, as if a positive one meant 0.".into()
                }
                _ => format!("It inverts other outputs: invert={}.", code.digits(code.inverted)),
            }),
            (code.has_tail != typed.has_tail).then(|| {
                format!(
                    "Its packets end with {}.",
                    if code.has_tail { "a tail of zeros" } else { "no tail" }
                )
            }),
            (code.pattern != typed.pattern)
                .then(|| format!("Its pattern is {}.", code.pattern_rows().join("/"))),
        ];
        sentences.into_iter().flatten().collect()
    }

    fn other_lengths(&self) -> Vec<CoreName> {
        vec![
            Convolutional { has_tail: !self.code.has_tail, ..self.code.clone() }
                .definition()
                .into(),
        ]
    }

    fn name_from_outputs(
        &self,
        _: &[Mismatch],
        _: usize,
        fits: &dyn Fn(&CoreName) -> bool,
    ) -> Option<CoreName> {
        self.code.lookalikes().into_iter().skip(1).map(|code| code.name.into()).find(fits)
    }

    fn guess_by_probing(&self, core: &dyn Probe) -> Option<Guess> {
        let port = self.port_values()?;
        let code = self.code_by_probing(core, port)?;
        // Clean packets show the code but for its sign, and only noise shows how the sizes are read.
        let inverted =
            Convolutional { inverted: code.inverted ^ ((1 << code.outputs()) - 1), ..code.clone() };
        let formats = [SoftFormat::TwosComplement, SoftFormat::Offset, SoftFormat::SignMagnitude];
        let formats = formats.into_iter().take(if port.soft.width() > 1 { 3 } else { 1 });
        let errors = |(code, format): (&Convolutional, SoftFormat)| {
            let run = NoisyRun::new(
                code,
                PortValues { format, ..port },
                self.packet_bits(core, BITS_A_NOISY_PACKET),
                PACKETS_FOR_A_FORMAT,
            );
            Some((run.errors_of(core)?.iter().sum::<usize>(), code.definition(), format))
        };
        let (_, text, format) =
            iproduct!([&code, &inverted], formats).filter_map(errors).min_by_key(|own| own.0)?;
        let text = if text == self.code.definition() { self.code.name.clone() } else { text };
        let guess = Guess::Name(CoreName { soft_format: Some(format), ..text.into() });
        core.passes(&guess).then_some(guess)
    }

    fn loss(&self, core: &dyn Probe, clocks: u64) -> Option<Result<Loss, String>> {
        let port = self.port_values().filter(|_| self.is_foreign)?;
        let bits = self.packet_bits(core, BITS_A_NOISY_PACKET);
        let packets =
            (clocks as usize / 2).clamp(FEWEST_NOISY_BITS, MOST_NOISY_BITS).div_ceil(bits);
        let loss = || {
            let loss = NoisyRun::new(&self.code, port, bits, packets).loss_of(core);
            loss.ok_or_else(|| "it breaks the handshake or gives an X on a noisy packet".into())
        };
        Some(self.check_long_packet(core, port).and_then(|()| loss()))
    }
}
