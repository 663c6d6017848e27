//! A CRC's words as symbols of some bits each.

use super::Crc;
use crate::field::{Field, Symbol};

#[derive(Clone)]
pub(crate) struct CrcSymbols {
    pub crc: Crc,
    /// It stands for the values of a symbol; no arithmetic is done in it.
    pub alphabet: Field,
    /// Which end of a symbol is divided first.
    is_lowest_first: bool,
}

impl CrcSymbols {
    pub fn new(crc: &Crc, bits: usize, is_lowest_first: bool) -> Self {
        Self { crc: *crc, alphabet: Field::binary(bits), is_lowest_first }
    }

    pub fn bytes(crc: &Crc) -> Self {
        Self::new(crc, 8, crc.refin)
    }

    /// Bits in the order of the division.
    pub fn bit_string(crc: &Crc) -> Self {
        Self::new(crc, 1, true)
    }

    /// Symbols of this width for another CRC.
    pub fn for_crc(&self, crc: &Crc) -> Self {
        if self.bits() == 8 { Self::bytes(crc) } else { Self { crc: *crc, ..self.clone() } }
    }

    /// The width of a symbol.
    pub fn bits(&self) -> usize {
        self.alphabet.degree()
    }

    /// The symbols that carry the CRC. The last may have bits to spare.
    pub fn tail(&self) -> usize {
        self.crc.width.div_ceil(self.bits())
    }

    /// The symbols at the start of a message that are not covered.
    pub fn header(&self) -> usize {
        self.crc.header_bits() / self.bits()
    }

    /// The part of a message that follows its header.
    pub fn covered<'a>(&self, message: &'a [Symbol]) -> &'a [Symbol] {
        message.get(self.header()..).unwrap_or_default()
    }

    /// When a bit of a bus is divided, with the first symbol lowest. The mapping is its own inverse.
    pub fn turn(&self, bit: usize) -> usize {
        if self.is_lowest_first { bit } else { bit ^ (self.bits() - 1) }
    }

    /// The bits of some symbols, in the order in which they are divided.
    pub fn bits_of(&self, symbols: &[Symbol]) -> impl Iterator<Item = bool> {
        let bits = move |&symbol: &Symbol| {
            (0..self.bits()).map(move |bit| symbol >> self.turn(bit) & 1 == 1)
        };
        symbols.iter().flat_map(bits)
    }

    /// The symbols that hold some bits. A last symbol that is not whole is filled up with zeros.
    pub fn symbols_of(&self, bits: impl IntoIterator<Item = bool>) -> Vec<Symbol> {
        let symbol = |bits: &[bool]| {
            bits.iter()
                .enumerate()
                .map(|(turn, &bit)| Symbol::from(bit) << self.turn(turn))
                .sum::<Symbol>()
        };
        Vec::from_iter(bits).chunks(self.bits()).map(symbol).collect()
    }

    pub fn value(&self, message: &[Symbol]) -> u128 {
        self.crc.finish(self.crc.divide(self.crc.init, self.bits_of(self.covered(message))))
    }

    /// The bit of the CRC that follows a message at each turn. Its low end goes first with `refout`.
    /// If it goes as bytes, each of those gives its bits as the message's do, and they may be swapped.
    pub fn places(&self) -> impl Iterator<Item = usize> + use<> {
        let Crc { width, refout, layout, .. } = self.crc;
        let within_bytes = if self.crc.is_crossed() { 7 } else { 0 };
        (0..width)
            .map(move |turn| if layout.swap { (width - 1 - turn) ^ 7 } else { turn })
            .map(move |turn| (if refout { turn } else { width - 1 - turn }) ^ within_bytes)
    }

    /// The symbols that carry a CRC.
    pub fn trailer(&self, value: u128) -> Vec<Symbol> {
        self.symbols_of(self.places().map(|place| value >> place & 1 == 1))
    }

    /// The CRC that a trailer carries.
    pub fn carried_by(&self, trailer: &[Symbol]) -> u128 {
        self.places().zip(self.bits_of(trailer)).map(|(place, bit)| u128::from(bit) << place).sum()
    }

    pub fn encode(&self, message: &[Symbol]) -> Vec<Symbol> {
        [message, &self.trailer(self.value(message))].concat()
    }

    /// Splits a word into its message and its trailer, if it has room for a header and a CRC.
    pub fn split<'a>(&self, word: &'a [Symbol]) -> Option<(&'a [Symbol], &'a [Symbol])> {
        let length = word.len().checked_sub(self.tail())?;
        (length >= self.header()).then(|| word.split_at(length))
    }

    pub fn is_codeword(&self, word: &[Symbol]) -> bool {
        self.split(word)
            .is_some_and(|(message, trailer)| self.value(message) == self.carried_by(trailer))
    }
}
