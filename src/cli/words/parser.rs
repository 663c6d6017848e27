//! Finding whole words in arguments and in lines of text or hex.

use std::borrow::Cow;

use itertools::Itertools;

use super::bit_order::BitPermutation;
use super::lines::Lines;
use super::preamble::Preamble;
use super::quantiser::Quantiser;
use super::{WordFormat, WordShape, foreign, hex, soft_text, text};
use crate::codec::Packet;
use crate::error::{Context, Result, bail};
use crate::field::syntax::{self, quoted};
use crate::field::{Field, radix};
use crate::text::plural;

/// What a title is told from, where words have no length.
const USUAL_LENGTH: usize = 8;

pub(super) struct Parser {
    /// The shape of a word as it is written. With `fills_bytes` that may be longer than `length`.
    pub shape: WordShape,
    pub length: usize,
    pub format: WordFormat,
    /// A binary word is written as whole bytes, with any spare bits at its end.
    fills_bytes: bool,
    pub bit_order: Option<BitPermutation>,
    pub may_be_shorter: bool,
    /// The length is only a limit, and says nothing of what a word looks like.
    pub has_no_length: bool,
    /// The length of a block, while the first word may still turn out to be one.
    block_length: Option<usize>,
    /// Whether bytes give their lowest bit first, while the first word may still turn out to be bits.
    may_be_bits: Option<bool>,
    /// The symbols are a packet's bytes, and no field's elements.
    are_bytes: bool,
    pub preamble: Preamble,
    /// With one, a line may be soft values.
    pub quantiser: Option<Quantiser>,
    /// The file may be one packet down a column, until its first row of data shows otherwise.
    pub may_be_column: bool,
    /// Symbols from the latest line that belong to the words after the one returned.
    ahead: Packet,
    is_hex: bool,
    pub low_first: bool,
    /// With `low_first`, so many symbols at the end are turned round by themselves.
    pub parity_apart: usize,
    /// Whether words run on from line to line, as in a $readmemh file. The first line
    /// decides, so that elsewhere a short line is an error and never joins the next.
    runs_on: Option<RunOn>,
    next_address: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum RunOn {
    Never,
    /// Every line has this many symbols: one, or a byte of bits.
    Column(usize),
    /// The file starts with an @address.
    Freely,
}

impl Parser {
    pub fn new(shape: WordShape, format: WordFormat, low_first: bool, lsb_first: bool) -> Self {
        let length = shape.length;
        let mut parser = Self {
            fills_bytes: format == WordFormat::HexBytes && shape.is_binary(),
            shape,
            length,
            format,
            bit_order: None,
            may_be_shorter: false,
            has_no_length: false,
            block_length: None,
            may_be_bits: None,
            are_bytes: false,
            preamble: Preamble::new(format.is_hex()),
            quantiser: None,
            may_be_column: false,
            ahead: Packet::default(),
            is_hex: format.is_hex(),
            low_first,
            parity_apart: 0,
            runs_on: None,
            next_address: None,
        };
        parser.set_bit_order(lsb_first.then_some(BitPermutation::LOWEST_FIRST));
        parser
    }

    /// It changes nothing in a format that has no bytes.
    pub fn set_bit_order(&mut self, order: Option<BitPermutation>) {
        self.bit_order = order.filter(|_| self.format.is_packed());
        self.fills_bytes |= self.bit_order.is_some() && self.shape.is_binary();
        self.set_length(self.length);
    }

    pub fn set_length(&mut self, length: usize) {
        self.length = length;
        self.shape.length = if self.fills_bytes { length.next_multiple_of(8) } else { length };
    }

    /// Takes blocks of so many words instead, if the first word is one.
    pub fn allow_blocks(&mut self, depth: usize) {
        self.block_length = (depth > 1).then_some(self.length * depth);
    }

    /// Takes strings of bits in place of a packet's bytes, if the first word is one.
    pub fn allow_bits(&mut self, is_reflected: bool) {
        (self.may_be_bits, self.are_bytes) = (Some(is_reflected), true);
    }

    /// Settles on bits if this text is the first word, and is a string of them.
    pub fn choose_alphabet(&mut self, text: &str) -> Result<()> {
        if let Some(is_reflected) =
            self.may_be_bits.take_if(|_| text::entries(text).next().is_some())
            && text::is_string_of_bits(&text::plain(text), is_reflected)?
        {
            (self.shape.alphabet, self.are_bytes) = (Field::binary(1), false);
        }
        Ok(())
    }

    /// Removes the marks that only dress the symbols up.
    fn tidy<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let text = text::plain(text);
        match self.is_hex.then(|| hex::undressed(&text, &self.shape)).flatten() {
            Some(digits) => digits.into(),
            None => text,
        }
    }

    /// Settles on blocks if this text is one and is no word.
    pub fn choose_length(&mut self, text: &str) {
        let (Some(block), word) = (self.block_length, self.length) else { return };
        if self.argument(text).is_ok() {
            self.block_length = None;
            return;
        }
        self.set_length(block);
        match self.argument(text) {
            Ok(_) => self.block_length = None,
            Err(_) => self.set_length(word),
        }
    }

    pub fn argument(&self, text: &str) -> Result<Packet> {
        let text = self.tidy(text);
        text::nesting_after(&text, 0)?;
        if let Some(word) = self.soft_line(&text)? {
            return Ok(word);
        }
        if self.is_polynomial(&text) {
            return self.polynomial(&text);
        }
        let mut word = Packet::default();
        foreign::check(&text, self.is_hex)?;
        self.refuse_gap(&text)?;
        self.append(&text::entries(&text).collect_vec(), &mut word)?;
        if word.len() == 1 && self.shape.length > 1 && !self.may_be_shorter {
            bail!(
                "{} is 1 symbol, but {} are needed; put a word with spaces in quotes",
                quoted(&text),
                self.shape.length
            );
        }
        self.finish(word)
    }

    pub fn next_in(&mut self, lines: &mut Lines) -> Result<Option<Packet>> {
        let mut word = std::mem::take(&mut self.ahead);
        let mut open_brackets = 0;
        while word.len() < self.shape.length {
            let line = match (lines.next()?, word.len()) {
                (Some(line), _) => line,
                (None, 0) => return Ok(None),
                (None, _) if self.may_be_shorter && self.runs_on == Some(RunOn::Freely) => {
                    return self.finish(word).map(Some);
                }
                (None, given) => {
                    let length = self.shape.length;
                    bail!("the last word is cut off: it has {given} of its {length} symbols")
                }
            };
            let line = self.tidy(&line);
            if self.may_be_column && soft_text::starts_column(&line, self.quantiser.is_some()) {
                return self.argument(&soft_text::column(&line, lines, self.length)?).map(Some);
            }
            if let Some(word) = self.soft_line(&line)? {
                self.preamble.end();
                self.may_be_column = false;
                return Ok(Some(word));
            }
            self.choose_length(&line);
            let length = if self.has_no_length { USUAL_LENGTH } else { self.shape.length };
            let shape = || WordShape::new(&self.shape.alphabet, length);
            if self.preamble.skips(&line, lines.number, shape, self.may_be_shorter)? {
                continue;
            }
            let line = self.preamble.data_of(&line, lines.number, self.may_be_shorter)?;
            self.choose_alphabet(line)?;
            if text::entries(line).next().is_some() {
                (self.block_length, self.may_be_column) = (None, false);
            }
            open_brackets = text::nesting_after(line, open_brackets)?;
            if word.len() == 0 && self.is_polynomial(line) {
                self.runs_on.get_or_insert(RunOn::Never);
                return self.polynomial(line).map(Some);
            }
            let entries = self.without_addresses(text::entries(line))?;
            if entries.is_empty() {
                continue;
            }

            let before = word.len();
            self.refuse_gap(line)?;
            self.append(&entries, &mut word)?;
            let is_in_brackets = open_brackets > 0 && !line.contains(text::CLOSING);
            if !self.may_run_on(word.len() - before)? && !is_in_brackets {
                break;
            }
        }
        if self.runs_on == Some(RunOn::Freely) {
            self.ahead = word.split_off(self.shape.length);
        }
        self.finish(word).map(Some)
    }

    fn soft_line(&self, line: &str) -> Result<Option<Packet>> {
        self.quantiser.as_ref().map_or(Ok(None), |quantiser| soft_text::soft_line(line, quantiser))
    }

    /// Where words have one length, a lost symbol shows in the count.
    fn refuse_gap(&self, text: &str) -> Result<()> {
        if let Some(cell) = text::gap(text).filter(|_| self.may_be_shorter) {
            bail!(
                "cell {cell} is empty, which would make the word shorter; fill it in, or delete it"
            );
        }
        Ok(())
    }

    /// Whether a word may continue after a line of `added` symbols.
    fn may_run_on(&mut self, added: usize) -> Result<bool> {
        let is_byte = self.is_hex && self.shape.is_binary() && added == 8;
        let is_column =
            (added == 1 || is_byte) && added < self.shape.length && !self.may_be_shorter;
        let if_first = if is_column { RunOn::Column(added) } else { RunOn::Never };
        match *self.runs_on.get_or_insert(if_first) {
            RunOn::Column(width) if added != width => bail!(
                "this line has {}, but the first has {width}; write a word a line, or a symbol a line",
                plural(added, "symbol")
            ),
            runs_on => Ok(runs_on != RunOn::Never),
        }
    }

    /// Drops the @address marks of a $readmemh file, which must leave no gaps.
    fn without_addresses<'a>(
        &mut self,
        entries: impl Iterator<Item = &'a str>,
    ) -> Result<Vec<&'a str>> {
        let mut data = Vec::new();
        for entry in entries {
            let Some(digits) = entry.strip_prefix('@') else {
                data.push(entry);
                self.next_address = self.next_address.map(|address| address + 1);
                continue;
            };
            if !self.is_hex && !self.shape.is_binary() {
                bail!("{} marks a $readmemh file; add --format hex", quoted(entry));
            }
            let address = syntax::number(&format!("0x{digits}")).context(|| quoted(entry))?;
            if let Some(expected) = self.next_address.filter(|&expected| expected != address) {
                bail!("{entry} breaks the run of addresses, which is at @{expected:x}");
            }
            self.next_address = Some(address);
            self.runs_on.get_or_insert(RunOn::Freely);
        }
        Ok(data)
    }

    fn is_polynomial(&self, text: &str) -> bool {
        !self.is_hex && syntax::is_polynomial(text)
    }

    fn polynomial(&self, text: &str) -> Result<Packet> {
        if self.has_no_length {
            bail!(
                "{} is a polynomial, which does not say how long a word is; write its symbols",
                quoted(text)
            );
        }
        text::parse_polynomial(text, &self.shape)
    }

    fn append(&self, entries: &[&str], word: &mut Packet) -> Result<()> {
        let is_number = matches!(entries, [entry] if syntax::split_radix(entry).1 == 16);
        if let Some(power) =
            entries.iter().find(|entry| self.are_bytes && self.shape.alphabet.is_power(entry))
        {
            bail!(
                "{} is a power of alpha, and these symbols are bytes; write a number, or add --format hex",
                quoted(power)
            );
        }
        word.spelling.is_number = self.shape.is_binary()
            && !self.fills_bytes
            && word.len() == 0
            && (self.is_hex || is_number);
        if self.may_be_shorter && self.shape.is_binary() && (self.is_hex || is_number) {
            // The digits give the length, which differs from the longest by whole digits.
            let digits: usize = entries.iter().map(|entry| hex::count_digits(entry)).sum();
            let spare = self.shape.length.next_multiple_of(4) - self.shape.length;
            let shape = WordShape::new(&self.shape.alphabet, (4 * digits).saturating_sub(spare));
            return hex::parse_entries(entries, &shape, word);
        }
        match self.is_hex {
            true => hex::parse_entries(entries, &self.shape, word),
            false => text::parse_entries(entries, &self.shape, word).map_err(|error| {
                let may_be_hex = self.has_no_length
                    && !self.shape.is_binary()
                    && !entries.iter().all(|entry| radix::is_bit_string(entry))
                    && !entries.iter().any(|entry| text::is_like_hex(entry));
                if may_be_hex {
                    error.followed_by("; for hex digits, add --format hex")
                } else {
                    error
                }
            }),
        }
    }

    pub fn finish(&self, mut word: Packet) -> Result<Packet> {
        let (length, unit) =
            (self.shape.length, if self.shape.is_binary() { "bit" } else { "symbol" });
        if self.may_be_shorter && !(1..=length).contains(&word.len()) {
            bail!("found {}, but a word has 1 to {length}", plural(word.len(), unit));
        }
        if !self.may_be_shorter && word.len() != length {
            let is_padded = (length..=length.next_multiple_of(8)).contains(&word.len());
            let advice = if is_padded { &self.shape.advice } else { "" };
            bail!("found {}, but {length} are needed{advice}", plural(word.len(), unit));
        }
        if self.fills_bytes {
            if !word.len().is_multiple_of(8) {
                let option = match self.bit_order {
                    Some(BitPermutation::LOWEST_FIRST) => "--lsb-first",
                    Some(_) => "--bit-order",
                    None => "--format hex-bytes",
                };
                bail!("found {}, but {option} needs whole bytes", plural(word.len(), unit));
            }
            if let Some(order) = self.bit_order {
                word.rearrange(|index| order.place(index));
            }
            word.truncate(word.len() - (length - self.length));
        } else if let Some(order) = self.bit_order {
            word.symbols.iter_mut().for_each(|byte| *byte = order.apply(*byte));
        }
        if self.low_first {
            let (all, message) = (word.len(), word.len().saturating_sub(self.parity_apart));
            word.rearrange(|index| {
                (if index < message { message } else { all + message }) - 1 - index
            });
        }
        Ok(word)
    }
}
