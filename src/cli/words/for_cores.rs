//! The words that are given to a core, and the text of its answers.

use clap::Args;
use itertools::Itertools;

use super::quantiser::Quantiser;
use super::{LineWords, ScaleArg, WordArgs, WordFormat, WordLengths, WordStyle, Words};
use crate::codec::{Packet, SoftBits};
use crate::error::{Context, Result, bail};
use crate::field::{Field, Symbol};
use crate::interface::{ErrorBeat, Role};
use crate::kind::Kind;
use crate::kind::stage::{FixedFormat, PacketFormats};
use crate::kind::words::AnswerForm;
use crate::verify::{Answer, Word};

/// The mode and the scale of each word that is given to a core.
#[derive(Args)]
pub(in crate::cli) struct WordModes {
    /// For a core with modes: that of each word in turn, over and over [default: the first that fits its length]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub word_mode: Vec<usize>,

    #[command(flatten)]
    soft: ScaleArg,
}

impl WordModes {
    pub fn are_given(&self) -> bool {
        !self.word_mode.is_empty()
    }

    /// Reads the words for a core, or its `blocks`.
    pub fn read(
        &self,
        kind: &dyn Kind,
        words: &WordArgs,
        blocks: bool,
        lsb_first: bool,
    ) -> Result<Words> {
        let (interface, shape) = (kind.interface(), &kind.interface().shape);
        if let Some(mode) = self.word_mode.iter().find(|&&mode| mode >= shape.modes) {
            bail!(Options: "--word-mode {mode} is out of range: give 0 to {}", shape.modes - 1);
        }
        let quantiser = kind.soft_input().map(|soft| Quantiser::new(soft, self.soft.scale));
        if self.soft.scale.is_some() && quantiser.is_none() {
            bail!(Options: "--scale is for a decoder of soft values; leave it out");
        }
        match kind.typed_as() {
            Some((PacketFormats::Fixed { message, sent }, is_encoder)) => {
                let FixedFormat { alphabet, length, .. } = if is_encoder { message } else { sent };
                return words.read(&alphabet, WordLengths::of(length, false), lsb_first);
            }
            Some((PacketFormats::AnyLength(packets), _)) => {
                return words.read_packets(&kind.subject(), packets, lsb_first, None);
            }
            Some((PacketFormats::Line { message, frames, .. }, is_encoder)) => {
                let line = LineWords {
                    stage: kind.subject(),
                    message: message.as_ref(),
                    frames,
                    is_encoder,
                };
                let plain = Quantiser::new(SoftBits::new(1)?, None);
                let mut words =
                    line.read(words, lsb_first, (!is_encoder).then(|| quantiser.unwrap_or(plain)))?;
                words.is_in_pieces = interface.takes_one_stream();
                return Ok(words);
            }
            None => {}
        }
        if interface.shape.is_endless {
            if words.format == WordFormat::HexBytes && !kind.packets().keeps_bytes() {
                bail!(
                    Options: "--format hex-bytes would give the core spare bits after {}; write the words as strings of bits",
                    kind.subject()
                );
            }
            return words.read_packets(&kind.subject(), kind.packets(), lsb_first, quantiser);
        }
        let typed = shape.symbols_in - interface.parity_slots;
        let lengths = match blocks {
            true => WordLengths::of(typed * shape.depth, false),
            false if self.are_given() => WordLengths {
                in_turn: self
                    .word_mode
                    .iter()
                    .filter_map(|&mode| Some(interface.longest_in(mode)? - interface.parity_slots))
                    .collect(),
                may_be_shorter: shape.is_variable,
            },
            false => WordLengths::of(typed, shape.is_flexible()),
        };
        words.read(interface.input_field(), lengths, lsb_first)
    }

    /// The words as a core takes them, from blocks of `depth`. Their tags count up from 0.
    pub fn core_words(
        &self,
        kind: &dyn Kind,
        mut blocks: Words,
        depth: usize,
    ) -> impl Iterator<Item = Result<Word>> {
        let (interface, typed) = (kind.interface(), blocks.alphabet().clone());
        let is_packed = blocks.bit_stream.as_ref().is_some_and(|stream| stream.format.is_packed());
        let is_typed_as_link = kind.typed_as().is_some();
        let blocks_are_bits = blocks.bit_stream.is_some();
        let padded_rate = interface.rate.as_ref().filter(|_| is_packed && interface.is_decoder());
        let (mut given, mut numbers) = (self.word_mode.iter().copied().cycle(), 0_u64..);
        let mut word = move |mut word: Packet| {
            if is_typed_as_link && blocks_are_bits && interface.is_decoder() {
                if is_packed {
                    word.truncate(kind.without_padding(word.len()));
                }
            } else if is_typed_as_link
                || (interface.shape.is_endless && !kind.packets().is_bit_stream)
            {
                let typed = if blocks_are_bits { Field::binary(1) } else { typed.clone() };
                let [typed, port] = [
                    BitOrder::typed(kind, &typed),
                    BitOrder::at_port(kind, interface.input_field()),
                ];
                let bits = word.len() * typed.bits;
                if !bits.is_multiple_of(port.bits) {
                    bail!(Input: "it has {bits} bits, and this core takes whole bytes; give --parallel 1");
                }
                word.symbols = typed.regrouped(&word.symbols, port);
            }
            if let Some(sent) = padded_rate.and_then(|rate| rate.without_padding(word.len())) {
                word.truncate(sent);
            }
            let length = word.len() + interface.parity_slots;
            word.symbols.resize(length, 0);
            let fits = |&mode: &usize| {
                interface.longest_in(mode).is_none_or(|most| {
                    length == most || (length < most && interface.shape.is_variable)
                })
            };
            let block = numbers.next().unwrap_or(0) / interface.shape.depth as u64;
            let word = Word {
                erased: word.erased,
                symbols: word.symbols,
                mode: given.next().or_else(|| (0..interface.shape.modes).find(fits)).unwrap_or(0),
                tag: block & u64::MAX.unbounded_shr(64 - interface.width(Role::InTag) as u32),
                ..Word::default()
            };
            word.check(interface).map(|()| word)
        };
        let (lanes, mut waiting) = (interface.shape.input.lanes, Vec::new());
        let blocks = std::iter::from_fn(move || {
            let mut block = Packet::default();
            let read = blocks
                .read_into(&mut block, false)
                .map(|has_more| has_more.then_some(block))
                .transpose();
            // A stream with no ends goes in as whole beats, and zeros fill up its last.
            let read = read.or_else(|| {
                (!waiting.is_empty()).then(|| Ok(vec![0; lanes - waiting.len()].into()))
            });
            Some(read?.and_then(|mut block| {
                if interface.takes_one_stream() {
                    block.symbols.splice(..0, waiting.drain(..));
                    waiting = block.symbols.split_off(block.symbols.len() / lanes * lanes);
                    if block.symbols.is_empty() {
                        return Ok(Vec::new());
                    }
                }
                if !block.erased.is_empty() && !interface.has(Role::InErased) {
                    let taker = match kind.soft_input() {
                        Some(_) => "a decoder with --soft-bits 2 or more",
                        None => "a Reed-Solomon decoder built with --erasures",
                    };
                    bail!(Input: "{} has an erasure, which only {taker} takes", blocks.location());
                }
                let words = (0..depth).map(|index| word(block.word_of_block(index, depth)));
                words.collect::<Result<Vec<_>>>().context(|| blocks.location())
            }))
        });
        blocks.flatten_ok().chain(kind.flush().into_iter().map(Ok))
    }
}

/// How the symbols of a packet of any length hold its bits.
#[derive(Clone, Copy)]
struct BitOrder {
    bits: usize,
    is_lowest_first: bool,
}

impl BitOrder {
    fn typed(kind: &dyn Kind, alphabet: &Field) -> Self {
        Self { bits: alphabet.degree(), is_lowest_first: kind.packets().is_lowest_first }
    }

    fn at_port(kind: &dyn Kind, alphabet: &Field) -> Self {
        Self { bits: alphabet.degree(), is_lowest_first: kind.takes_lowest_bit_first() }
    }

    /// The place in a symbol of each of its bits in turn.
    fn shifts(self) -> impl Iterator<Item = usize> + Clone {
        (0..self.bits)
            .map(move |turn| if self.is_lowest_first { turn } else { self.bits - 1 - turn })
    }

    fn regrouped(self, symbols: &[Symbol], to: Self) -> Vec<Symbol> {
        let bits = symbols
            .iter()
            .cartesian_product(self.shifts())
            .map(|(symbol, shift)| symbol >> shift & 1);
        let symbol = |bits: &[Symbol]| {
            bits.iter().zip(to.shifts()).map(|(bit, shift)| bit << shift).sum::<Symbol>()
        };
        bits.collect_vec().chunks(to.bits).map(symbol).collect()
    }
}

impl WordArgs {
    /// How a core's answers to these `words` are written.
    pub fn core_style(&self, kind: &dyn Kind, words: &Words, lsb_first: bool) -> WordStyle {
        let interface = kind.interface();
        match kind.typed_as() {
            Some((PacketFormats::Fixed { message, sent }, is_encoder)) => {
                return self.style(
                    &if is_encoder { sent } else { message }.alphabet,
                    None,
                    lsb_first,
                );
            }
            Some((PacketFormats::Line { message, frames, .. }, is_encoder)) => {
                let line = LineWords {
                    stage: kind.subject(),
                    message: message.as_ref(),
                    frames,
                    is_encoder,
                };
                return line.style(self, None, false).unwrap_or(WordStyle::new(
                    &line.frame_alphabet(),
                    WordFormat::Text,
                    false,
                ));
            }
            Some((PacketFormats::AnyLength(_), _)) => {
                return self.style(words.alphabet(), None, false);
            }
            None => {}
        }
        if !interface.shape.is_endless {
            return WordStyle {
                padding: kind.padding(),
                ..self.style(interface.output_field(), None, lsb_first)
            };
        }
        if kind.packets().is_bit_stream {
            return self.bit_stream_style(None);
        }
        let is_bits = words.alphabet().size() == 2 || !kind.packets().keeps_bytes();
        let is_text = !interface.has_streams() || (is_bits && self.format != WordFormat::Bits);
        self.style(
            &Field::binary(if is_bits { 1 } else { 8 }),
            is_text.then_some(WordFormat::Text),
            false,
        )
    }
}

impl WordStyle {
    /// The symbols of a core's answer, as this style takes them.
    pub fn answer_symbols(&self, kind: &dyn Kind, symbols: &[Symbol]) -> Vec<Symbol> {
        let interface = kind.interface();
        match kind.answer_form() {
            // Writing a word reverses it, and this undoes that beforehand.
            AnswerForm::List(_) => self.ordered(symbols),
            AnswerForm::Polynomial(_)
                if interface.shape.is_endless || kind.typed_as().is_some() =>
            {
                BitOrder::at_port(kind, interface.output_field())
                    .regrouped(symbols, BitOrder::typed(kind, &self.alphabet))
            }
            _ => symbols.to_vec(),
        }
    }
}

/// A word as it would be typed, with the value under an erasure in front of its `?`.
pub(in crate::cli) fn word_text(alphabet: &Field, word: &Word) -> String {
    if word.erased.is_empty() {
        return symbols_text(alphabet, &word.symbols);
    }
    let symbol = |(index, symbol): (usize, &Symbol)| {
        if word.erased.contains(&index) { format!("{symbol}?") } else { symbol.to_string() }
    };
    word.symbols.iter().enumerate().map(symbol).join(" ")
}

fn symbols_text(alphabet: &Field, symbols: &[Symbol]) -> String {
    WordStyle::new(alphabet, WordFormat::Text, false).text(symbols)
}

/// The number that some bits spell, top bit first.
pub(in crate::cli) fn number_of(bits: &[Symbol]) -> u128 {
    bits.iter().fold(0, |value, &bit| value << 1 | u128::from(bit))
}

/// The errors that an answer lists. The one beat of a clean or failed word is none.
pub(in crate::cli) fn listed_errors(beat: ErrorBeat, answer: &Answer) -> Vec<(usize, Symbol)> {
    if answer.status.corrected == 0 { Vec::new() } else { beat.errors(&answer.symbols) }
}

/// An answer with its status, for a report.
pub(in crate::cli) fn answer_text(kind: &dyn Kind, answer: &Answer) -> String {
    if let AnswerForm::Checksum(crc) = kind.answer_form() {
        return crc.hex(number_of(&answer.symbols));
    }
    let symbols = match kind.answer_form() {
        AnswerForm::Errors(beat) => beat.text(&beat.errors(&answer.symbols)),
        _ => symbols_text(kind.interface().output_field(), &answer.symbols),
    };
    match kind.interface().coding.corrects() {
        _ if kind.interface().shape.status_bits == 0 => symbols,
        _ if answer.status.failed => format!("{symbols} (failed)"),
        true => format!("{symbols} ({} corrected)", answer.status.corrected),
        false => symbols,
    }
}
