//! Words as text or bytes.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;

use super::bit_order::BitPermutation;
use super::{WordFormat, hex, raw};
use crate::codec::ordered_in_halves;
use crate::field::{Field, Symbol};
use crate::reference::bytes::pack;

/// How words are shown. Its methods take them in transmission order.
#[derive(Clone)]
pub(in crate::cli) struct WordStyle {
    pub(super) alphabet: Field,
    pub format: WordFormat,
    pub low_first: bool,
    /// With `low_first`, so many symbols at the end are turned round by themselves.
    pub(super) parity_apart: usize,
    pub(super) bit_order: Option<BitPermutation>,
    /// The bit that fills up a binary word's last byte.
    pub(super) padding: Symbol,
}

impl WordStyle {
    pub fn new(alphabet: &Field, format: WordFormat, low_first: bool) -> Self {
        Self {
            alphabet: alphabet.clone(),
            format,
            low_first,
            parity_apart: 0,
            bit_order: None,
            padding: 0,
        }
    }

    /// Has each byte give its lowest bit first, if `is_so`.
    pub(super) fn lowest_bit_first(self, is_so: bool) -> Self {
        Self { bit_order: is_so.then_some(BitPermutation::LOWEST_FIRST), ..self }
    }

    pub fn is_raw(&self) -> bool {
        self.format.is_raw()
    }

    /// Whether a [run](crate::codec::Packet::run) is written as it is, but for the order of its bits.
    pub fn takes_runs(&self) -> bool {
        self.format == WordFormat::Raw && !self.low_first
    }

    pub fn write_run(&self, out: &mut impl Write, run: &mut [u8]) -> io::Result<()> {
        self.bit_order.iter().for_each(|order| order.inverse().apply_to_each(run));
        out.write_all(run)
    }

    /// The items in the order shown, as for JSON.
    pub fn ordered<T: Clone>(&self, word: &[T]) -> Vec<T> {
        ordered_in_halves(word, self.low_first, self.parity_apart)
    }

    /// The word in the order shown. A binary word fills whole bytes, each from its top bit down.
    fn in_bytes<'a>(&self, word: &'a [Symbol]) -> Cow<'a, [Symbol]> {
        let is_whole = self.alphabet.size() > 2 || word.len().is_multiple_of(8);
        if is_whole && !self.low_first && self.bit_order.is_none() {
            return word.into();
        }
        let mut word = self.ordered(word);
        if self.alphabet.size() == 2 {
            word.resize(word.len().next_multiple_of(8), self.padding);
        }
        match self.bit_order.map(BitPermutation::inverse) {
            None => word.into(),
            Some(order) if self.alphabet.size() == 2 => {
                (0..word.len()).map(|index| word[order.place(index)]).collect()
            }
            Some(order) => word.into_iter().map(|byte| order.apply(byte)).collect(),
        }
    }

    /// The word on one line. Raw words are shown in hex, and bits as text.
    pub fn text(&self, word: &[Symbol]) -> String {
        let is_bytes = self.format == WordFormat::HexBytes
            || (self.bit_order.is_some() && self.format.is_packed());
        let word = if is_bytes { self.in_bytes(word) } else { self.ordered(word).into() };
        match self.format {
            format if format.is_packed() => hex::text(&word, &self.alphabet),
            _ if self.alphabet.size() == 2 => {
                word.iter().map(|&bit| char::from(b'0' + bit as u8)).collect()
            }
            _ => word.iter().join(" "),
        }
    }

    /// Writes a piece of a word that is too long to hold.
    pub fn write_piece(
        &self,
        out: &mut impl Write,
        piece: &[Symbol],
        is_first: bool,
        is_last: bool,
    ) -> io::Result<()> {
        if self.is_raw() {
            return self.write(out, piece);
        }
        let has_spaces = self.format == WordFormat::Text && self.alphabet.size() > 2;
        let gap = if has_spaces && !is_first && !piece.is_empty() { " " } else { "" };
        write!(out, "{gap}{}{}", self.text(piece), if is_last { "\n" } else { "" })
    }

    /// Writes a line of text, or raw bytes.
    pub fn write(&self, out: &mut (impl Write + ?Sized), word: &[Symbol]) -> io::Result<()> {
        match (self.format, self.alphabet.size()) {
            (WordFormat::Raw, 3..=256) if !self.low_first && self.bit_order.is_none() => {
                raw::write_bytes(out, word)
            }
            (WordFormat::Bits, 2) if !self.low_first => raw::write_bytes(out, word),
            (WordFormat::Bits, 2) => raw::write_bytes(out, &self.ordered(word)),
            (WordFormat::S8, _) => {
                let value = |&bit| (if bit == 1 { i8::MAX } else { -i8::MAX }) as u8;
                out.write_all(&self.ordered(word).iter().map(value).collect_vec())
            }
            (WordFormat::F32, _) => {
                let value = |&bit| (f32::from(2 * bit) - 1.0).to_le_bytes();
                out.write_all(&self.ordered(word).iter().flat_map(value).collect_vec())
            }
            // Only the bytes of a packet of any length are ever written as bits.
            (WordFormat::Bits, _) => {
                let sent =
                    word.iter().map(|&byte| self.bit_order.map_or(byte, |order| order.apply(byte)));
                let bits =
                    sent.cartesian_product((0..8).rev()).map(|(byte, shift)| byte >> shift & 1);
                raw::write_bytes(out, &bits.collect_vec())
            }
            (WordFormat::Raw, _) => out.write_all(&pack(&self.in_bytes(word), &self.alphabet, 0)),
            _ => writeln!(out, "{}", self.text(word)),
        }
    }
}
