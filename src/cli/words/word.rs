//! A word as it is read, and what is known of it beforehand.

use clap::ValueEnum;

use crate::codec::Packet;
use crate::error::{Result, bail};
use crate::field::{Field, Symbol};

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(in crate::cli) enum WordFormat {
    /// Symbols with spaces, a string of bits, or a polynomial
    #[default]
    Text,
    /// Packed hex digits, a word a line; also $readmemh files
    Hex,
    /// Bytes, word after word
    Raw,
    /// The bytes of raw in hex, a word a line, with any spare bits at its end
    HexBytes,
    /// A bit in each byte, as GNU Radio has it
    Bits,
    /// A signed byte for each bit: positive for 1, negative for 0, and 0 for nothing known
    S8,
    /// The same as little-endian floats
    F32,
}

impl WordFormat {
    pub(super) fn is_hex(self) -> bool {
        matches!(self, Self::Hex | Self::HexBytes)
    }

    /// Whether it is bytes with no lines, and not text.
    pub(super) fn is_raw(self) -> bool {
        matches!(self, Self::Raw | Self::Bits) || self.is_soft()
    }

    pub(in crate::cli) fn is_soft(self) -> bool {
        matches!(self, Self::S8 | Self::F32)
    }

    /// Whether it packs a binary word's bits together, so that they have an order within a byte.
    pub(in crate::cli) fn is_packed(self) -> bool {
        matches!(self, Self::Hex | Self::HexBytes | Self::Raw)
    }

    /// Refuses symbols that it cannot hold. `flag` is the option that chose it.
    pub(super) fn check(self, flag: &str, alphabet: &Field) -> Result<()> {
        match (self, alphabet.size()) {
            (_, 2) | (Self::Text | Self::Hex | Self::Raw, _) | (Self::HexBytes, 17..=256) => Ok(()),
            (Self::S8 | Self::F32, size) => bail!(
                "{flag} {self} has a value for each bit, and these symbols are in GF({size}); give text, hex or raw"
            ),
            (_, size) => bail!(
                "{flag} {self} is for binary codes and CRCs, and these symbols are in GF({size}); give text, hex or raw"
            ),
        }
    }
}

/// These build a word as it is read. An erased symbol is 0.
impl Packet {
    /// `None` is an erasure.
    pub(super) fn push(&mut self, symbol: Option<Symbol>) {
        self.erased.extend(symbol.is_none().then_some(self.len()));
        self.symbols.push(symbol.unwrap_or(0));
    }

    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Gives each index the symbol that stood at its `source`.
    pub(super) fn rearrange(&mut self, source: impl Fn(usize) -> usize) {
        let is_erased = |&index: &usize| self.erased.binary_search(&source(index)).is_ok();
        self.erased = (0..self.len()).filter(is_erased).collect();
        self.symbols = (0..self.len()).map(|index| self.symbols[source(index)]).collect();
    }

    /// Keeps so many symbols, and returns the rest.
    pub(super) fn split_off(&mut self, length: usize) -> Self {
        let erased = self.erased.extract_if(.., |index| *index >= length);
        let erased = erased.map(|index| index - length).collect();
        Self { erased, ..self.symbols.split_off(length).into() }
    }

    /// Drops the spare bits after so many.
    pub(super) fn truncate(&mut self, length: usize) {
        self.spelling.has_spare_one |= self.symbols.get(length) == Some(&1);
        self.symbols.truncate(length);
        self.erased.retain(|&index| index < length);
    }
}

/// The symbols that the words have.
pub(super) struct WordLengths {
    /// The lengths of the first word, the second and so on, over and over.
    pub in_turn: Vec<usize>,
    pub may_be_shorter: bool,
}

impl WordLengths {
    pub fn of(length: usize, may_be_shorter: bool) -> Self {
        Self { in_turn: vec![length], may_be_shorter }
    }
}

/// What the words being read must look like.
pub(super) struct WordShape {
    pub alphabet: Field,
    pub length: usize,
    /// What ends the refusal of a binary word that is a few bits too long.
    pub advice: String,
}

impl WordShape {
    pub(super) fn new(alphabet: &Field, length: usize) -> Self {
        Self { alphabet: alphabet.clone(), length, advice: String::new() }
    }

    pub(super) fn is_binary(&self) -> bool {
        self.alphabet.size() == 2
    }
}
