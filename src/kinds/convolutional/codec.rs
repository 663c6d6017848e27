//! A convolutional code's streaming codecs.

use super::code::Convolutional;
use super::explain;
use super::reference::{Decided, ShiftRegister, Viterbi};
use crate::codec::{Codec, Emit, Packet, SoftBits, WordStatus};
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::kind::stage::CodecOptions;
use crate::simd::{Simd, append_mapped};
use crate::text::plural;

/// Each piece that it gives is whole bytes, but for a packet's last.
#[derive(Clone)]
pub(super) struct ConvolutionalEncoder {
    register: ShiftRegister,
    sent: Vec<Symbol>,
}

impl ConvolutionalEncoder {
    pub fn new(code: &Convolutional) -> Self {
        Self { register: ShiftRegister::new(code), sent: Vec::new() }
    }
}

impl Codec for ConvolutionalEncoder {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        self.register.push(&packet.symbols, &mut self.sent);
        if !packet.continues {
            self.register.end(&mut self.sent);
        }
        let spare = if packet.continues { self.sent.len() % 8 } else { 0 };
        packet.symbols.clear();
        packet.symbols.extend(self.sent.drain(..self.sent.len() - spare));
        emit(packet)
    }
}

#[derive(Clone)]
pub(super) struct ViterbiCodec {
    code: Convolutional,
    viterbi: Viterbi,
    simd: Simd,
    soft: SoftBits,
    explains: bool,
    /// Up to 7 values at a packet's end may only fill up its last byte.
    may_be_padded: bool,
    /// A packet is a recording, which may have been cut anywhere.
    may_be_cut: bool,
    /// The values that the decoder has not had yet.
    values: Vec<i8>,
    /// All the packet's values so far, and those of them that disagreed with its message.
    count: usize,
    errors: usize,
    decided: Decided,
    was_cut: bool,
}

impl ViterbiCodec {
    pub fn new(code: &Convolutional, options: &CodecOptions) -> Result<Self> {
        let simd = Simd::widest();
        Ok(Self {
            code: code.clone(),
            viterbi: Viterbi::new(code, code.block_steps(options.traceback)?, simd),
            simd,
            soft: options.soft()?,
            explains: options.explain,
            may_be_padded: options.pads_last_byte,
            may_be_cut: options.is_recording && !code.has_tail,
            values: Vec::new(),
            count: 0,
            errors: 0,
            decided: Decided::default(),
            was_cut: false,
        })
    }

    /// Gives the number of a whole packet's values that were sent.
    fn sent(&mut self) -> Result<usize> {
        let (rate, count) = (self.code.rate(), self.count);
        let most = rate.message_in(count);
        let fits = |bits: &usize| {
            *bits > 0 && (count.saturating_sub(7)..=count).contains(&rate.sent_for(*bits))
        };
        if self.may_be_padded
            && let Some(bits) =
                [most / 8 * 8, (most / 8).saturating_sub(1) * 8].into_iter().find(fits)
        {
            return Ok(rate.sent_for(bits));
        }
        if most == 0 {
            bail!(Input: "it has {}, and the shortest packet of {} has {}", plural(count, "value"), self.code, rate.sent_for(1));
        }
        if rate.sent_for(most) != count && !self.may_be_cut {
            bail!(
                Input: "it has {}, which end inside a step: a message of {} sends {}",
                plural(count, "value"),
                plural(most, "bit"),
                rate.sent_for(most)
            );
        }
        self.was_cut |= rate.sent_for(most) != count;
        Ok(count)
    }
}

impl Codec for ViterbiCodec {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        let (soft, earlier) = (self.soft, self.values.len());
        self.simd.run(
            #[inline(always)]
            || append_mapped(&mut self.values, &packet.symbols, |symbol| soft.value(symbol)),
        );
        packet.erased.drain(..).for_each(|index| self.values[earlier + index] = 0);
        self.count += packet.symbols.len();
        let spare = match packet.continues {
            true if self.may_be_padded => self.values.len().min(7),
            true => 0,
            false => self.count - self.sent()?,
        };
        let known = self.values.len() - spare;
        self.decided.clear();
        self.viterbi.push(&self.values[..known], &mut self.decided);
        let tail = if packet.continues { 0 } else { self.viterbi.end(&mut self.decided) };
        let Decided { bits, errors } = &mut self.decided;
        self.errors += self.simd.run(
            #[inline(always)]
            || errors.iter().map(|marks| marks.count_ones()).sum::<u32>() as usize,
        );
        bits.truncate(bits.len() - tail);
        std::mem::swap(&mut packet.symbols, bits);
        if packet.continues {
            self.values.drain(..known);
            return emit(packet);
        }
        if self.explains {
            let working = explain::working(&self.code, &self.values[..known], &packet.symbols)?;
            packet.explain(&working);
        }
        packet.statuses.push(WordStatus { corrected: self.errors, ..WordStatus::default() });
        self.values.clear();
        (self.count, self.errors) = (0, 0);
        emit(packet)
    }

    fn advice(&self, _: bool) -> Vec<String> {
        let note = "Note: the file ends inside a step, whose other values were taken as unknown.";
        Vec::from_iter(self.was_cut.then(|| note.into()))
    }
}
