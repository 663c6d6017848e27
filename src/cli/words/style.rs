//! Words as text or bytes.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;

use super::{Format, hex, raw};
use crate::crc::{Crc, CrcSymbols};
use crate::field::{Field, Symbol};

/// How words are shown. Its methods take them in transmission order.
#[derive(Clone)]
pub(in crate::cli) struct WordStyle {
    pub(super) alphabet: Field,
    pub(super) format: Format,
    pub low_first: bool,
    pub(super) lsb_first: bool,
    /// The bit that fills up a binary word's last byte.
    pub(super) padding: Symbol,
}

impl WordStyle {
    pub fn new(alphabet: &Field, format: Format, low_first: bool) -> Self {
        Self { alphabet: alphabet.clone(), format, low_first, lsb_first: false, padding: 0 }
    }

    pub fn is_raw(&self) -> bool {
        self.format.is_raw()
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// What it writes a CRC's words as.
    pub fn crc_symbols(&self, crc: &Crc) -> CrcSymbols {
        if self.alphabet.size() == 2 { CrcSymbols::bit_string(crc) } else { CrcSymbols::bytes(crc) }
    }

    /// The items in the order shown, as for JSON.
    pub fn ordered<T: Clone>(&self, word: &[T]) -> Vec<T> {
        let mut word = word.to_vec();
        if self.low_first {
            word.reverse();
        }
        word
    }

    /// The same, but a binary word fills whole bytes, each from its top bit down.
    fn in_bytes<'a>(&self, word: &'a [Symbol]) -> Cow<'a, [Symbol]> {
        if self.alphabet.size() > 2 && !self.low_first {
            return word.into();
        }
        let mut word = self.ordered(word);
        if self.alphabet.size() == 2 {
            word.resize(word.len().next_multiple_of(8), self.padding);
            if self.lsb_first {
                word.chunks_mut(8).for_each(<[_]>::reverse);
            }
        }
        word.into()
    }

    /// The word on one line. Raw words are shown in hex, and bits as text.
    pub fn text(&self, word: &[Symbol]) -> String {
        let is_bytes =
            self.format == Format::HexBytes || (self.lsb_first && self.format.is_packed());
        let word = if is_bytes { self.in_bytes(word) } else { self.ordered(word).into() };
        match self.format {
            Format::Text | Format::Bits if self.alphabet.size() == 2 => {
                word.iter().map(|&bit| char::from(b'0' + bit as u8)).collect()
            }
            Format::Text | Format::Bits => word.iter().join(" "),
            Format::Hex | Format::HexBytes | Format::Raw => hex::text(&word, &self.alphabet),
        }
    }

    /// Writes some symbols, a byte each, of a word that is too long to hold, with no end of line.
    pub fn write_part(&self, out: &mut dyn Write, bytes: &[u8], is_first: bool) -> io::Result<()> {
        if self.is_raw() {
            return out.write_all(bytes);
        }
        let has_spaces = self.format == Format::Text && self.alphabet.size() > 2;
        let gap = if is_first || !has_spaces { "" } else { " " };
        write!(out, "{gap}{}", self.text(&bytes.iter().map(|&byte| byte.into()).collect_vec()))
    }

    /// Writes a line of text, or raw bytes.
    pub fn write(&self, out: &mut dyn Write, word: &[Symbol]) -> io::Result<()> {
        match self.format {
            Format::Bits if self.alphabet.size() == 2 => {
                out.write_all(&self.ordered(word).iter().map(|&bit| bit as u8).collect_vec())
            }
            Format::Raw | Format::Bits => {
                out.write_all(&raw::bytes(&self.in_bytes(word), &self.alphabet))
            }
            _ => writeln!(out, "{}", self.text(word)),
        }
    }
}
