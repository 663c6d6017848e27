//! Words as text or bytes.

use std::io::{self, Write};

use itertools::Itertools;

use super::{Format, hex, raw};
use crate::field::{Field, Symbol};

/// How words are shown. Its methods take them in transmission order.
#[derive(Clone)]
pub(in crate::cli) struct WordStyle {
    alphabet: Field,
    format: Format,
    pub low_first: bool,
}

impl WordStyle {
    pub fn new(alphabet: &Field, format: Format, low_first: bool) -> Self {
        Self { alphabet: alphabet.clone(), format, low_first }
    }

    pub fn is_raw(&self) -> bool {
        self.format == Format::Raw
    }

    /// The items in the order shown, as for JSON.
    pub fn ordered<T: Clone>(&self, word: &[T]) -> Vec<T> {
        let mut word = word.to_vec();
        if self.low_first {
            word.reverse();
        }
        word
    }

    /// The word on one line. Raw words are shown in hex.
    pub fn text(&self, word: &[Symbol]) -> String {
        let word = self.ordered(word);
        match self.format {
            Format::Text if self.alphabet.size() == 2 => {
                word.iter().map(|&bit| char::from(b'0' + bit as u8)).collect()
            }
            Format::Text => word.iter().join(" "),
            Format::Hex | Format::Raw => hex::text(&word, &self.alphabet),
        }
    }

    /// Writes a line of text, or raw bytes.
    pub fn write(&self, out: &mut dyn Write, word: &[Symbol]) -> io::Result<()> {
        match self.format {
            Format::Raw => out.write_all(&raw::bytes(&self.ordered(word), &self.alphabet)),
            _ => writeln!(out, "{}", self.text(word)),
        }
    }
}
