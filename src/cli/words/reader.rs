//! A stream of words from the arguments, a file or standard input.

use std::io::BufRead;

use super::bit_stream::BitStream;
use super::parser::Parser;
use super::sink::WordOutput;
use super::source::{InputSource, OpenInput};
use super::{WordFormat, WordLengths, raw};
use crate::cli::progress;
use crate::codec::Packet;
use crate::error::{Context, ErrorKind, Result, bail};
use crate::field::{Field, Symbol};
use crate::reference::bytes::{byte_count, unpack_into};

/// A piece of so many symbols stays in the cache.
const LONGEST_PIECE: usize = 8192;

/// Yields at least one word or an error, and nothing after an error.
pub(in crate::cli) struct Words {
    input: OpenInput,
    pub(super) parser: Parser,
    lengths: Vec<usize>,
    /// The file's name and a comma, for errors.
    origin: String,
    count: usize,
    has_ended: bool,
    /// The first word, if it has been looked at and not yet taken.
    peeked: Option<Result<Packet>>,
    is_quiet: bool,
    /// Every bit of a raw file is a message's, so no bytes are too odd to be one.
    pub(super) takes_any_bytes: bool,
    /// A raw file, which is one word, comes a piece at a time. It may then have any size.
    pub is_in_pieces: bool,
    /// Each is a page of flash. Those are counted from 0, as their addresses are.
    pub are_pages: bool,
    pub(super) bit_stream: Option<BitStream>,
}

impl Words {
    pub(super) fn new(
        input: OpenInput,
        origin: String,
        mut parser: Parser,
        lengths: WordLengths,
        is_quiet: bool,
    ) -> Self {
        parser.may_be_shorter = lengths.may_be_shorter;
        Self {
            input,
            parser,
            lengths: lengths.in_turn,
            origin,
            count: 0,
            has_ended: false,
            peeked: None,
            is_quiet,
            takes_any_bytes: false,
            is_in_pieces: false,
            are_pages: false,
            bit_stream: None,
        }
    }

    /// Lets the first word decide whether packets of any length are bytes or strings of bits.
    pub(super) fn choose_bytes_or_bits(&mut self, is_reflected: bool) {
        self.parser.allow_bits(is_reflected);
        self.peeked = self.next();
    }

    /// Has `answers` flushed whenever more input must be waited for.
    pub(super) fn answer_to(&self, answers: &WordOutput) {
        self.input.answers.get_or_init(|| answers.clone());
    }

    /// Lets the words be blocks of `depth` words instead, and says whether they are. Ask before the first.
    pub fn are_blocks(&mut self, depth: usize, word_length: usize) -> bool {
        self.parser.allow_blocks(depth);
        self.peeked = self.next();
        matches!(&self.peeked, Some(Ok(word)) if word.len() > word_length)
    }

    pub fn alphabet(&self) -> &Field {
        &self.parser.shape.alphabet
    }

    /// Gives the size of the longest word in a raw file.
    pub fn bytes_a_word(&self) -> usize {
        byte_count(self.parser.shape.length, self.alphabet())
    }

    /// Replaces `packet` with the next word or piece, and says whether there was one.
    /// With `may_be_run` it may get a [run](Packet::run).
    #[inline]
    pub fn read_into(&mut self, packet: &mut Packet, may_be_run: bool) -> Result<bool> {
        packet.clear();
        let word_bytes = self.bytes_a_word();
        let Parser { shape, length, format, low_first, bit_order, has_no_length, .. } =
            &self.parser;
        if let InputSource::Bytes(input, _) = &mut self.input.source
            && !self.has_ended
        {
            // Any bytes are words of bits or of bytes. Only the first word of a file is doubted.
            let is_plain = *format == WordFormat::Raw
                && [2, 256].contains(&shape.alphabet.size())
                && !low_first
                && self.bit_stream.is_none()
                && self.count > 0
                && self.peeked.is_none();
            if self.is_in_pieces {
                let is_run = may_be_run && is_plain && !shape.is_binary();
                return self.read_piece(packet, is_run).map(|()| true).context(|| self.location());
            }
            let most =
                if may_be_run && !self.are_pages { LONGEST_PIECE.div_ceil(word_bytes) } else { 1 };
            let words = most.min(input.buffer().len() / word_bytes);
            if is_plain && words > 0 && !has_no_length && self.lengths.len() == 1 {
                packet.run.extend(&input.buffer()[..words * word_bytes]);
                input.consume(packet.run.len());
                bit_order.iter().for_each(|order| order.apply_to_each(&mut packet.run));
                if !may_be_run {
                    unpack_into(&mut packet.symbols, &packet.run, &shape.alphabet);
                    packet.truncate(*length);
                    packet.run.clear();
                }
                self.count += words;
                return Ok(true);
            }
        }
        Ok(self.next().transpose()?.map(|word| *packet = word).is_some())
    }

    /// The last piece is empty.
    fn read_piece(&mut self, packet: &mut Packet, is_run: bool) -> Result<()> {
        let InputSource::Bytes(input, _) = &mut self.input.source else { return Ok(()) };
        let bytes = input.fill_buf()?;
        let length = if is_run { bytes.len() } else { bytes.len().min(LONGEST_PIECE) };
        if self.parser.shape.is_binary() {
            raw::check_bits(&bytes[..length])?;
        }
        match is_run {
            true => packet.run.extend(bytes),
            false => packet.symbols.extend(bytes[..length].iter().map(|&byte| Symbol::from(byte))),
        }
        input.consume(length);
        // Even an empty file comes as pieces, so that its answer has the same form.
        packet.continues = length > 0 || self.count == 0;
        self.count = 1;
        if !packet.continues {
            self.end();
        }
        self.convert(packet)
    }

    fn convert(&mut self, packet: &mut Packet) -> Result<()> {
        self.bit_stream.as_mut().map_or(Ok(()), |stream| stream.convert(packet))
    }

    fn end(&mut self) {
        self.has_ended = true;
        self.input.progress.finish_and_clear();
    }

    /// Where the latest word ended, or the one that is so many `earlier` in its run.
    pub fn place(&self, earlier: usize) -> String {
        match &self.input.source {
            InputSource::Lines(lines) => format!("line {}", lines.number.max(1)),
            _ if self.are_pages => format!("page {}", self.count.max(1) - 1),
            _ => format!("word {}", self.count.max(1) - earlier),
        }
    }

    /// The file, if there is one, and the place in it.
    pub fn location(&self) -> String {
        format!("{}{}", self.origin, self.place(0))
    }

    /// Writes a line to standard error without tearing the progress bar.
    pub fn remark(&self, text: impl std::fmt::Display) {
        self.input.progress.suspend(|| progress::remark(text));
    }

    fn read(&mut self) -> Result<Option<Packet>> {
        if self.lengths.len() > 1 {
            self.parser.set_length(self.lengths[self.count % self.lengths.len()]);
        }
        self.count += 1;
        let mut word = match &mut self.input.source {
            InputSource::Arguments(texts) => match texts.get(self.count - 1) {
                Some(text) => {
                    self.parser.choose_alphabet(text)?;
                    self.parser.choose_length(text);
                    Some(self.parser.argument(text)?)
                }
                None => None,
            },
            InputSource::Lines(lines) => {
                let word = self.parser.next_in(lines);
                for remark in std::mem::take(&mut self.parser.preamble.remarks)
                    .iter()
                    .filter(|_| !self.is_quiet)
                {
                    self.remark(format_args!("{}{remark}", self.origin));
                }
                word?
            }
            InputSource::Bytes(input, scratch) => {
                let Parser { shape, format, may_be_shorter, .. } = &self.parser;
                if self.count == 1 && *format == WordFormat::Raw && shape.is_binary() {
                    match raw::check_is_packed(input.fill_buf()?, shape.length) {
                        Err(doubt) if self.takes_any_bytes => {
                            self.input
                                .progress
                                .suspend(|| progress::remark(format_args!("Note: {doubt}.")));
                        }
                        checked => checked?,
                    }
                }
                let word = raw::read(&mut *input, shape, *format, *may_be_shorter, scratch)?;
                if self.parser.has_no_length && !input.fill_buf()?.is_empty() {
                    bail!(
                        "the file is one word, and this takes up to {} bytes of it",
                        shape.length
                    );
                }
                word.map(|word| self.parser.finish(word)).transpose()?
            }
        };
        if word.is_none() && self.count == 1 {
            bail!("found no words before the end");
        }
        word.iter_mut().try_for_each(|word| self.convert(word))?;
        Ok(word)
    }
}

impl Iterator for Words {
    type Item = Result<Packet>;

    fn next(&mut self) -> Option<Result<Packet>> {
        if self.peeked.is_some() || self.has_ended {
            return self.peeked.take();
        }
        let word = self.read().or_kind(ErrorKind::Input).context(|| self.location()).transpose();
        if !matches!(word, Some(Ok(_))) {
            self.end();
        }
        word
    }
}
