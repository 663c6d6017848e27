//! Reading and writing words.

mod heading;
mod hex;
mod lines;
mod output;
mod parser;
mod raw;
mod reader;
mod text;

use std::fmt;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

pub(super) use output::{OutputArgs, WordStyle};
pub(super) use reader::Words;
pub(super) use text::parse_vector;

use crate::code::Code;
use crate::error::Result;
use crate::field::{Field, Symbol};

/// Where a command's words come from, and how they are written.
#[derive(Args)]
pub(super) struct WordArgs {
    /// One word each: "3 1 a^2 ?", 100110 or x^14+x^5+1
    #[arg(value_name = "WORD", conflicts_with = "input")]
    words: Vec<String>,

    /// Read the words from a file, one a line; - is standard input
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,

    /// How words are read and written
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Read and write words lowest degree first, as textbooks do
    #[arg(long)]
    low_first: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// Symbols with spaces, a string of bits, or a polynomial
    #[default]
    Text,
    /// Packed hex digits, a word a line; also $readmemh files
    Hex,
    /// Bytes, word after word
    Raw,
}

impl WordArgs {
    /// The words one at a time, each of `length` symbols of the code's alphabet.
    pub fn read(&self, code: &Code, length: usize) -> Result<Words> {
        self.read_over(code.alphabet(), length)
    }

    pub fn read_over(&self, alphabet: &Field, length: usize) -> Result<Words> {
        Words::open(self, Shape::new(alphabet, length))
    }

    /// The words of a text file, in transmission order.
    pub fn text_file(path: PathBuf) -> Self {
        Self { words: Vec::new(), input: Some(path), format: Format::Text, low_first: false }
    }

    /// Writes words the way they are read.
    pub fn style_over(&self, alphabet: &Field) -> WordStyle {
        WordStyle::new(alphabet, self.format, self.low_first)
    }

    pub fn is_from_file(&self) -> bool {
        self.input.is_some()
    }
}

/// A word in transmission order. An erased symbol is 0.
#[derive(Default)]
pub(super) struct Word {
    pub symbols: Vec<Symbol>,
    pub erased: Vec<bool>,
}

impl Word {
    fn from_symbols(symbols: Vec<Symbol>) -> Self {
        Self { erased: vec![false; symbols.len()], symbols }
    }

    /// `None` is an erasure.
    fn push(&mut self, symbol: Option<Symbol>) {
        self.symbols.push(symbol.unwrap_or(0));
        self.erased.push(symbol.is_none());
    }

    fn len(&self) -> usize {
        self.symbols.len()
    }

    fn reverse(&mut self) {
        self.symbols.reverse();
        self.erased.reverse();
    }
}

/// Where a word was found, counting from 1.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Word(usize),
    Line(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(number) => write!(f, "word {number}"),
            Self::Line(number) => write!(f, "line {number}"),
        }
    }
}

/// What the words being read must look like.
struct Shape {
    alphabet: Field,
    length: usize,
}

impl Shape {
    fn new(alphabet: &Field, length: usize) -> Self {
        Self { alphabet: alphabet.clone(), length }
    }

    fn is_binary(&self) -> bool {
        self.alphabet.size() == 2
    }
}
