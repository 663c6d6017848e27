//! The encoder of a stream that has no end. Frames only mark places in it.

use std::collections::VecDeque;

use itertools::Itertools;

use super::super::circuit::drawn_outputs;
use super::super::code::Convolutional;
use super::super::reference::ShiftRegister;
use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::circuit::gearbox::{Offer, gearbox};
use crate::codec::{Chain, Codec, Emit, Packet};
use crate::error::Result;
use crate::field::Symbol;
use crate::kind::link::{LinkSignals, PartLogic};
use crate::netlist::{Builder, Net, Radix};
use crate::simd::Simd;

#[derive(Clone)]
pub(super) struct StreamEncoder {
    register: ShiftRegister,
    /// At the end it goes on with zeros, up to a multiple of so many sent bits. Any other padding would be errors.
    multiple: usize,
    count: usize,
    sent: Vec<Symbol>,
}

impl StreamEncoder {
    pub fn new(code: &Convolutional, multiple: usize) -> Self {
        Self { register: ShiftRegister::new(code), multiple, count: 0, sent: Vec::new() }
    }
}

impl Codec for StreamEncoder {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        self.sent.clear();
        self.register.push(&packet.symbols, &mut self.sent);
        self.count += self.sent.len();
        std::mem::swap(&mut packet.symbols, &mut self.sent);
        emit(packet)
    }

    fn finish(&mut self, emit: Emit) -> Result<()> {
        let (missing, mut padding) =
            (self.count.next_multiple_of(self.multiple) - self.count, Packet::default());
        self.register.push(&vec![0; missing], &mut padding.symbols);
        padding.symbols.truncate(missing);
        if missing > 0 { emit(&mut padding) } else { Ok(()) }
    }
}

pub(super) struct SenderCircuit {
    pub code: Convolutional,
    pub lanes: usize,
}

impl PartLogic for SenderCircuit {
    fn build(&self, m: &mut Builder, input: AxiStream, _: &mut LinkSignals) -> (AxiStream, usize) {
        let (code, lanes, steps) = (&self.code, self.lanes, self.code.pattern.len());
        let stream = AxiStream::buffered(m, |m, advance| {
            let state = m.declare("state", code.memory());
            m.comment("The K bits that the generators tap, with the newest on top.");
            let register = m.wire("taps", Net::concat([state, input.beat.data]));
            m.show(state, Radix::Number);
            m.comment(
                "Each output carries a mark above it, if it is the last that is sent for a frame.",
            );
            let step = if steps > 1 { m.declare("step", steps) } else { Net::high() };
            let marked = |(output, bit): (usize, Net)| {
                let ends_step = code
                    .pattern
                    .iter()
                    .positions(|sent| sent.last() == Some(&output))
                    .map(|index| step.bit(index));
                Net::concat([bit, input.beat.last & Net::any(ends_step)])
            };
            let symbols = drawn_outputs(m, code, state, register)
                .into_iter()
                .enumerate()
                .map(marked)
                .collect();
            let offer = Offer {
                valid: input.valid,
                last: Net::low(),
                symbols,
                used: vec![Net::high(); code.outputs()],
                tag: None,
            };
            let (is_taken, beat) = gearbox(
                m,
                &offer,
                (&code.pattern, &[(0..lanes).collect_vec()]),
                lanes,
                Net::high(),
            );
            input.take_when(m, advance & is_taken);
            m.when(input.valid & is_taken, |m| {
                m.next_from_zero(state, register.slice(1..register.width()));
                if steps > 1 {
                    m.next_from(
                        step,
                        Net::constant(steps, 1),
                        Net::concat([step.top_bit(), step.slice(0..steps - 1)]),
                    );
                }
            });
            let data = Net::concat(beat.symbols.iter().rev().map(|symbol| symbol.bit(0)));
            (
                beat.valid,
                FrameBeat::plain(
                    data,
                    Net::any(beat.symbols.iter().map(|symbol| symbol.top_bit())),
                ),
            )
        });
        (stream, 1 + lanes)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        let beats = WholeBeats { lanes: self.lanes, bits: Vec::new(), ends: VecDeque::new() };
        Ok(later.after("", beats).after("", StreamEncoder::new(&self.code, 1)))
    }
}

/// Ends each packet with the beat that has its frame's last bit. The rest of that is the next frame's.
#[derive(Clone)]
struct WholeBeats {
    lanes: usize,
    bits: Vec<Symbol>,
    ends: VecDeque<usize>,
}

impl Codec for WholeBeats {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        self.bits.append(&mut packet.symbols);
        self.ends.extend((!packet.continues).then(|| self.bits.len().next_multiple_of(self.lanes)));
        while let Some(&end) = self.ends.front().filter(|&&end| end <= self.bits.len()) {
            self.ends.retain(|&other| other > end);
            self.ends.iter_mut().for_each(|other| *other -= end);
            emit(&mut Vec::from_iter(self.bits.drain(..end)).into())?;
        }
        Ok(())
    }
}
