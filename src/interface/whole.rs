//! The interface itself, and what follows from it.

use std::ops::Index;

use itertools::Itertools;

use super::{ErrorBeat, Group, Port, Rate, Role, Shape};
use crate::field::Field;

#[derive(Clone)]
pub(crate) struct Interface {
    /// The name of the top module.
    pub name: String,
    pub shape: Shape,
    pub coding: Coding,
    /// The lengths of the words of each mode.
    pub lengths: Vec<Lengths>,
    /// It is there if encoding multiplies a packet's length, and does not just add parity.
    pub rate: Option<Rate>,
    /// The fields of the symbols that go in, and that come out.
    pub fields: [Field; 2],
    /// Whether a word that fails comes out as it went in.
    pub keeps_failed_words: bool,
    /// Whether it keeps the framing rule: `s_axis_tlast` inside a word ends that word.
    pub resyncs: bool,
    /// Whether a decoder gives a word's verdict on every beat, and not just on the last.
    pub has_early_status: bool,
    /// A word into an encoder ends with so many slots for its parity, whose data is ignored.
    pub parity_slots: usize,
    /// It is there if a decoder gives a list of errors, and not the word.
    pub error_beat: Option<ErrorBeat>,
    /// The ports in the order of the Verilog, the clock among them.
    pub ports: Vec<Port>,
}

/// What a core makes of each word.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Coding {
    /// It gives a result that is no word, such as a remainder.
    None,
    /// It gives a word, which is longer by its parity.
    Encodes,
    /// It gives the word and a status. With `strips` it drops the parity.
    Decodes { corrects: bool, strips: bool },
}

impl Coding {
    pub fn corrects(self) -> bool {
        matches!(self, Self::Decodes { corrects: true, .. })
    }
}

/// The lengths of one mode's words, in symbols.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lengths {
    /// The most that go in, unless a word may have any length.
    pub longest_in: Option<usize>,
    /// The symbols that encoding adds.
    pub parity: usize,
    /// A word's last byte out is filled up with ones, as an erased page has them, and not zeros.
    pub pads_with_ones: bool,
}

impl Interface {
    /// The interface of a core with one mode, which gives no word and promises nothing. A port of no bits is left out.
    pub fn new(name: String, shape: Shape, mut ports: Vec<Port>, field: &Field) -> Self {
        ports.retain(|port| port.width > 0);
        let longest_in = (!shape.is_endless).then_some(shape.symbols_in);
        Self {
            name,
            shape,
            coding: Coding::None,
            lengths: vec![Lengths { longest_in, ..Lengths::default() }],
            rate: None,
            fields: [field.clone(), field.clone()],
            keeps_failed_words: true,
            resyncs: false,
            has_early_status: false,
            parity_slots: 0,
            error_beat: None,
            ports,
        }
    }

    pub fn port(&self, role: Role) -> Option<&Port> {
        self.ports.iter().find(|port| port.role == role)
    }

    pub fn has(&self, role: Role) -> bool {
        self.port(role).is_some()
    }

    /// Whether it is an encoder or a decoder, and so gives a word for each that it takes.
    pub fn takes_words(&self) -> bool {
        self.coding != Coding::None
    }

    pub fn is_decoder(&self) -> bool {
        matches!(self.coding, Coding::Decodes { .. })
    }

    /// The bits of a port, or 0 if the core lacks it.
    pub fn width(&self, role: Role) -> usize {
        self.port(role).map_or(0, |port| port.width)
    }

    pub fn has_streams(&self) -> bool {
        self.has(Role::InValid)
    }

    /// Whether it stores its words, and gives them back on request.
    pub fn has_addresses(&self) -> bool {
        self.has(Role::WriteAddress)
    }

    /// Whether its input has no ends. Its words are then only the pieces in which that is handed over.
    pub fn takes_one_stream(&self) -> bool {
        self.has_streams() && !self.has(Role::InLast)
    }

    /// Whether it keeps the framing rule, and has words of a set length with room for a `tlast` inside.
    pub fn can_slip(&self) -> bool {
        self.resyncs && !self.shape.is_variable && self.shape.beats_in() > 1
    }

    /// The ports that make up a beat of one stream.
    pub fn payload(&self, stream: Group) -> impl Iterator<Item = &Port> + Clone {
        self.ports.iter().filter(move |port| port.group == stream && port.is_payload())
    }

    /// The inside of an instance in Verilog: each port, joined to a signal of the same name.
    pub fn connections(&self, indent: &str) -> String {
        self.ports.iter().map(|Port { name, .. }| format!("{indent}.{name}({name})")).join(",\n")
    }

    /// The field of the symbols that go in.
    pub fn input_field(&self) -> &Field {
        &self.fields[0]
    }

    /// The field of the symbols that come out.
    pub fn output_field(&self) -> &Field {
        &self.fields[1]
    }

    /// The symbols of the longest codeword.
    pub fn longest(&self) -> usize {
        self.shape.symbols_in.max(self.shape.symbols_out)
    }

    /// The clocks from one of the longest words to the next, when nothing pauses.
    pub fn clocks_per_word(&self) -> usize {
        self.clocks_for(1)
    }

    /// The clocks from one block of interleaved words to the next.
    pub fn clocks_per_block(&self) -> usize {
        self.clocks_for(self.shape.depth)
    }

    fn clocks_for(&self, words: usize) -> usize {
        let Shape { input, output, symbols_in, symbols_out, .. } = self.shape;
        let beats = input.beats(symbols_in * words).max(output.beats(symbols_out * words));
        beats + usize::from(self.has(Role::Load))
    }

    /// The symbols that go in for a mode's longest word, unless a word may have any length.
    pub fn longest_in(&self, mode: usize) -> Option<usize> {
        self.lengths[mode].longest_in
    }

    /// The symbols that encoding adds in a mode.
    pub fn parity(&self, mode: usize) -> usize {
        self.lengths[mode].parity
    }

    /// The symbols that come out for a word of a mode.
    pub fn symbols_out(&self, mode: usize, symbols_in: usize) -> usize {
        match &self.rate {
            Some(rate) if self.is_decoder() => return rate.message_in(symbols_in).max(1),
            Some(rate) => return rate.sent_for(symbols_in),
            None => {}
        }
        match self.coding {
            _ if !self.shape.is_flexible() => self.shape.symbols_out,
            Coding::Encodes => symbols_in + self.parity(mode),
            Coding::None | Coding::Decodes { strips: false, .. } => symbols_in,
            _ if !self.is_too_short(mode, symbols_in) => symbols_in - self.parity(mode),
            // With no longest word, a decoder has no buffer to give a short one back from.
            _ if self.shape.is_endless => 1,
            _ => symbols_in,
        }
    }

    /// Whether right decoders may give other answers than the model to some packets, as Viterbi decoders do.
    pub fn allows_other_answers(&self) -> bool {
        self.rate.is_some() && self.is_decoder() && !self.keeps_failed_words
    }

    /// Gives a length near `wanted` that a packet of any length can be tried with.
    pub fn packet_length(&self, wanted: usize) -> usize {
        let ((shortest, longest), lanes) = (self.shape.packet_lengths, self.shape.input.lanes);
        let wanted = if wanted < shortest { shortest + (wanted - 1) % shortest } else { wanted }
            .min(longest);
        // What someone else's decoder makes of a packet that ends inside a step is its own affair.
        let rate = self.rate.as_ref().filter(|_| self.allows_other_answers());
        let is_whole = |&length: &usize| {
            (self.has(Role::InKeep) || length.is_multiple_of(lanes))
                && rate.is_none_or(|rate| rate.sent_for(rate.message_in(length).max(1)) == length)
        };
        let longer = (wanted..=longest).take(256 * lanes);
        longer.chain((shortest..wanted).rev()).find(is_whole).unwrap_or(wanted)
    }

    /// Whether a word that goes into a decoder has no room for a message.
    pub fn is_too_short(&self, mode: usize, symbols_in: usize) -> bool {
        self.is_decoder() && symbols_in <= self.parity(mode)
    }

    /// The bits that follow a word in its last byte, where `s_axis_tkeep` counts bytes of bits.
    pub fn padding_in(&self, mode: usize) -> usize {
        let symbols = self.longest_in(mode).filter(|_| self.shape.input.has_bytes_of_bits());
        symbols.map_or(0, |symbols| symbols.next_multiple_of(8) - symbols)
    }

    /// Whether a word's last byte out is filled up with ones, as an erased page has them, and not zeros.
    pub fn pads_with_ones(&self, mode: usize) -> bool {
        self.lengths[mode].pads_with_ones
    }
}

/// Indexing is for a port that the core is known to have.
impl Index<Role> for Interface {
    type Output = Port;

    fn index(&self, role: Role) -> &Port {
        self.port(role).unwrap_or_else(|| panic!("{} has no port for {role:?}", self.name))
    }
}
