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

/// The share of errors in fewer values says little.
const FEWEST_JUDGED: usize = 1000;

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
    /// The values that the decoder has not had yet.
    values: Vec<i8>,
    /// All the packet's values so far, and those of them that disagreed with its message.
    count: usize,
    errors: usize,
    decided: Decided,
    was_cut: bool,
    /// The values of a recording that say nothing.
    zeros: usize,
    /// What the counts of the latest recording say of it.
    quality: Vec<String>,
    /// A packet is a whole file, which may have been cut anywhere.
    is_recording: bool,
    /// In a link only block codes count their corrections.
    has_status: bool,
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
            values: Vec::new(),
            count: 0,
            errors: 0,
            decided: Decided::default(),
            was_cut: false,
            zeros: 0,
            quality: Vec::new(),
            is_recording: options.is_recording,
            has_status: true,
        })
    }

    pub fn counting_nothing(self) -> Self {
        Self { has_status: false, ..self }
    }

    /// Gives the number of a whole packet's values that were sent.
    fn sent(&mut self) -> Result<usize> {
        let (rate, count) = (self.code.rate(), self.count);
        let most = rate.message_in(count);
        if let Some(sent) = rate.without_padding(count).filter(|_| self.may_be_padded) {
            return Ok(sent);
        }
        if most == 0 {
            bail!(Input: "it has {}, and the shortest packet of {} has {}", plural(count, "value"), self.code, rate.sent_for(1));
        }
        if rate.sent_for(most) != count && (!self.is_recording || self.code.has_tail) {
            bail!(
                Input: "with {} it ends inside a step: a message of {} sends {}",
                plural(count, "value"),
                plural(most, "bit"),
                rate.sent_for(most)
            );
        }
        self.was_cut |= rate.sent_for(most) != count;
        Ok(count)
    }

    /// Nothing fails in a Viterbi decoder, so only these counts tell a message from nonsense.
    fn quality(&self) -> Vec<String> {
        let known = self.count - self.zeros;
        let share = self.errors as f64 / known.max(1) as f64;
        let (steps, sent) = self.code.rate().fraction();
        // By the rate-distortion bound, random bits are further from any codeword than this.
        let entropy = -share * share.log2() - (1.0 - share) * (1.0 - share).log2();
        let is_like_noise = entropy > 1.0 - steps as f64 / sent as f64;
        let lines = [
            Some(format!("{:.1}% of the {known} known values disagree with the message.", 100.0 * share)),
            (self.zeros > known).then(|| "Note: most values are 0, which says nothing; check --scale and --format.".into()),
            is_like_noise.then(|| {
                "Note: noise would give about as many, so the message may be nonsense. The file may start inside a step \
                 or a pattern, or the generators may be in another order or inverted."
                    .into()
            }),
        ];
        lines.into_iter().flatten().collect()
    }
}

impl Codec for ViterbiCodec {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        let (soft, earlier) = (self.soft, self.values.len());
        self.simd.run(
            #[inline(always)]
            || {
                append_mapped(&mut self.values, &packet.symbols, |symbol| soft.value(symbol));
                let zeros = self.values[earlier..].iter().map(|&value| u32::from(value == 0));
                self.zeros += zeros.sum::<u32>() as usize;
            },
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
        packet.statuses.extend(
            self.has_status.then(|| WordStatus { corrected: self.errors, ..WordStatus::default() }),
        );
        self.values.clear();
        if self.is_recording && self.count >= FEWEST_JUDGED {
            self.quality = self.quality();
        }
        (self.count, self.errors, self.zeros) = (0, 0, 0);
        emit(packet)
    }

    fn advice(&self, _: bool) -> Vec<String> {
        let note = "Note: the file ends inside a step, whose other values were taken as unknown.";
        self.was_cut.then(|| note.into()).into_iter().chain(self.quality.clone()).collect()
    }
}
