//! A stream of words from the arguments, a file or standard input.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use indicatif::ProgressBar;

use super::lines::Lines;
use super::parser::Parser;
use super::{Format, Lengths, Place, Shape, Word, WordStyle, raw};
use crate::cli::progress::{self, quoted};
use crate::code::Code;
use crate::crc::{Crc, CrcSymbols};
use crate::error::{Context, Result, bail};
use crate::field::{Field, Symbol};

/// The most symbols of a word with no length of its own that are held at once.
const LONGEST_HELD: usize = 1 << 22;

/// So many symbols stay in the cache beside a decoder's tables.
const MOST_TAKEN: usize = 2048;

/// Where a command's words come from, and how they are written.
#[derive(Args)]
pub(in crate::cli) struct WordArgs {
    /// One word each: "3 1 a^2 ?", 100110 or x^14+x^5+1
    #[arg(value_name = "WORD", conflicts_with = "input")]
    pub(super) words: Vec<String>,

    /// Read the words from a file, one a line; - is standard input
    #[arg(short, long, value_name = "FILE")]
    pub(super) input: Option<PathBuf>,

    /// How words are read and written
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,

    /// Read and write words lowest degree first, as textbooks do
    #[arg(long)]
    pub(super) low_first: bool,
}

impl WordArgs {
    /// The words one at a time.
    pub fn read(&self, alphabet: &Field, lengths: Lengths, lsb_first: bool) -> Result<Words> {
        if lsb_first && alphabet.size() != 2 {
            bail!(
                "--lsb-first is for binary codes, and these symbols are in GF({}); leave it out",
                alphabet.size()
            );
        }
        let shape = Shape::new(alphabet, lengths.in_turn[0]);
        Words::open(self, Parser::new(shape, self.format, self.low_first, lsb_first), lengths, None)
    }

    /// What a CRC's words are read as. Hex and raw are always bytes.
    pub fn crc_symbols(&self, crc: &Crc) -> Result<CrcSymbols> {
        if self.low_first {
            bail!(
                "--low-first does not apply to a CRC, whose refin and refout say that; leave it out"
            );
        }
        Ok(if self.format == Format::Text {
            CrcSymbols::written(crc)
        } else {
            CrcSymbols::bytes(crc)
        })
    }

    /// How a core's answers are written. Only `are_words` of whole bytes can be hex or raw.
    pub fn crc_style(&self, crc: &Crc, are_words: bool) -> WordStyle {
        let written = CrcSymbols::written(crc);
        let format = (!are_words || written.bits() == 1).then_some(Format::Text);
        self.style(&written.alphabet, None, format, false)
    }

    /// Words that have no longest, as a CRC's. A raw file is one word.
    pub fn read_any_length(&self, alphabet: &Field) -> Result<Words> {
        let mut words = self.read(
            alphabet,
            Lengths { may_be_shorter: true, ..Lengths::just(LONGEST_HELD) },
            false,
        )?;
        words.parser.has_no_length = true;
        Ok(words)
    }

    /// The words in the `text` of the file, as they are written, and with no remarks. Without `lengths` they may have any.
    pub(super) fn read_from(
        &self,
        text: Vec<u8>,
        alphabet: &Field,
        lengths: Option<Lengths>,
    ) -> Result<Words> {
        let has_no_length = lengths.is_none();
        let lengths =
            lengths.unwrap_or(Lengths { may_be_shorter: true, ..Lengths::just(LONGEST_HELD) });
        let mut parser =
            Parser::new(Shape::new(alphabet, lengths.in_turn[0]), self.format, false, false);
        parser.has_no_length = has_no_length;
        Words::open(self, parser, lengths, Some(text))
    }

    pub(super) fn input_name(&self) -> String {
        match &self.input {
            Some(path) if path != Path::new("-") => path.display().to_string(),
            _ => "standard input".into(),
        }
    }

    /// The format and the file, as another command would be given them.
    pub fn flags(&self) -> Vec<String> {
        let format = self.format.to_possible_value().filter(|_| self.format != Format::Text);
        let input =
            self.input.as_ref().map(|path| format!("--input {}", quoted(&path.to_string_lossy())));
        format
            .map(|format| format!("--format {}", format.get_name()))
            .into_iter()
            .chain(input)
            .collect()
    }

    /// The words of a text file, in transmission order.
    pub fn file(path: PathBuf, format: Format) -> Self {
        let (words, input) = (Vec::new(), Some(path));
        Self { words, input, format, low_first: false }
    }

    /// Refuses `--lsb-first` if neither the input nor the output, in its own `format`, has bytes.
    pub fn check_bytes(&self, lsb_first: bool, format: Option<Format>) -> Result<()> {
        if lsb_first && [self.format, format.unwrap_or(self.format)] == [Format::Text; 2] {
            bail!(
                "--lsb-first is about bytes, and text has none; add --format hex or --format raw"
            );
        }
        Ok(())
    }

    /// Writes words the way they are read, or in another `format`. They are of `code`, if of any.
    pub fn style(
        &self,
        alphabet: &Field,
        code: Option<&Code>,
        format: Option<Format>,
        lsb_first: bool,
    ) -> WordStyle {
        WordStyle {
            lsb_first,
            // An erased page is all ones, its padding too.
            padding: code.is_some_and(Code::has_erased_mask).into(),
            ..WordStyle::new(alphabet, format.unwrap_or(self.format), self.low_first)
        }
    }

    pub fn is_from_file(&self) -> bool {
        self.input.is_some()
    }
}

/// Yields at least one word or an error, and nothing after an error.
pub(in crate::cli) struct Words {
    source: Source,
    parser: Parser,
    lengths: Vec<usize>,
    /// The file's name and a comma, for errors.
    origin: String,
    count: usize,
    has_ended: bool,
    /// The first word, if it has been looked at and not yet taken.
    peeked: Option<Result<Word>>,
    progress: ProgressBar,
    is_quiet: bool,
}

enum Source {
    Arguments(Vec<String>),
    Lines(Lines),
    Bytes(Box<BufReader<dyn Read>>, Vec<u8>),
}

impl Words {
    /// With `text`, the file has been read already.
    fn open(
        args: &WordArgs,
        mut parser: Parser,
        lengths: Lengths,
        text: Option<Vec<u8>>,
    ) -> Result<Self> {
        let is_quiet = text.is_some();
        let (source, origin, progress) = match &args.input {
            None if args.words.is_empty() => {
                bail!("give the words as arguments, or with --input FILE (- is standard input)")
            }
            None if args.format == Format::Raw => {
                bail!("--format raw reads bytes, so it needs --input FILE (- is standard input)")
            }
            None => {
                let source = Source::Arguments(args.words.clone());
                (source, String::new(), ProgressBar::hidden())
            }
            Some(path) => {
                let name = args.input_name();
                let opened = match text {
                    Some(text) => Lines::new(Box::new(io::Cursor::new(text)))
                        .map(|lines| (Source::Lines(lines), ProgressBar::hidden())),
                    None => open_file(path, args.format),
                };
                let (source, progress) = opened.context(|| format!("cannot read {name}"))?;
                (source, name + ", ", progress)
            }
        };
        parser.may_be_shorter = lengths.may_be_shorter;
        Ok(Self {
            source,
            parser,
            lengths: lengths.in_turn,
            origin,
            count: 0,
            has_ended: false,
            peeked: None,
            progress,
            is_quiet,
        })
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

    /// The bytes of a raw file, for a caller that takes them all as one word.
    pub fn raw_bytes(&mut self) -> Option<&mut dyn BufRead> {
        match &mut self.source {
            Source::Bytes(input, _) => Some(input),
            _ => None,
        }
    }

    /// Replaces `symbols` with some whole words that have been read already, if those are plain
    /// bytes, and says whether it did. The caller [counts](Self::count_word) each as it comes to it.
    pub fn take_buffered(&mut self, symbols: &mut Vec<Symbol>) -> bool {
        let Source::Bytes(input, _) = &mut self.source else { return false };
        let (Shape { alphabet, length }, is_turned) = (&self.parser.shape, self.parser.low_first);
        if alphabet.size() != 256 || is_turned || self.lengths.len() > 1 || self.peeked.is_some() {
            return false;
        }
        let bytes = input.buffer();
        let bytes = &bytes[..bytes.len().min(MOST_TAKEN) / length * length];
        symbols.clear();
        symbols.extend(bytes.iter().map(|&byte| Symbol::from(byte)));
        input.consume(symbols.len());
        !symbols.is_empty()
    }

    pub fn count_word(&mut self) {
        self.count += 1;
    }

    /// Where the latest word ended.
    pub fn place(&self) -> Place {
        match &self.source {
            Source::Lines(lines) => Place::Line(lines.number.max(1)),
            _ => Place::Word(self.count.max(1)),
        }
    }

    /// The file, if there is one, and the place in it.
    pub fn location(&self) -> String {
        format!("{}{}", self.origin, self.place())
    }

    /// Writes a line to standard error without tearing the progress bar.
    pub fn remark(&self, text: impl std::fmt::Display) {
        self.progress.suspend(|| progress::remark(text));
    }

    fn read(&mut self) -> Result<Option<Word>> {
        if self.lengths.len() > 1 {
            self.parser.set_length(self.lengths[self.count % self.lengths.len()]);
        }
        self.count += 1;
        let word = match &mut self.source {
            Source::Arguments(texts) => match texts.get(self.count - 1) {
                Some(text) => {
                    self.parser.choose_length(text);
                    Some(self.parser.argument(text)?)
                }
                None => None,
            },
            Source::Lines(lines) => {
                let word = self.parser.next_in(lines);
                for remark in
                    std::mem::take(&mut self.parser.remarks).iter().filter(|_| !self.is_quiet)
                {
                    self.remark(format_args!("{}{remark}", self.origin));
                }
                word?
            }
            Source::Bytes(input, scratch) => {
                let word = raw::read(
                    &mut *input,
                    &self.parser.shape,
                    self.parser.may_be_shorter,
                    scratch,
                )?;
                if self.parser.has_no_length && !input.fill_buf()?.is_empty() {
                    bail!("the file is one word, and this takes up to {LONGEST_HELD} bytes of it");
                }
                word.map(|word| self.parser.finish(word)).transpose()?
            }
        };
        if word.is_none() && self.count == 1 {
            bail!("found no words before the end");
        }
        Ok(word)
    }
}

impl Iterator for Words {
    type Item = Result<Word>;

    fn next(&mut self) -> Option<Result<Word>> {
        if self.peeked.is_some() || self.has_ended {
            return self.peeked.take();
        }
        let word = self.read().context(|| self.location()).transpose();
        if !matches!(word, Some(Ok(_))) {
            self.has_ended = true;
            self.progress.finish_and_clear();
        }
        word
    }
}

fn open_file(path: &Path, format: Format) -> Result<(Source, ProgressBar)> {
    let (input, size, is_typed): (Box<dyn Read>, _, _) = if path == Path::new("-") {
        (Box::new(io::stdin()), None, io::stdin().is_terminal())
    } else {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        let size = metadata.is_file().then_some(metadata.len());
        (Box::new(file), size, false)
    };
    // Words that scroll by on the terminal are their own sign of progress, and would tear a bar.
    let progress = match is_typed || (io::stdout().is_terminal() && format != Format::Raw) {
        true => ProgressBar::hidden(),
        false => progress::reading(size),
    };
    let input = Box::new(BufReader::with_capacity(1 << 16, progress.wrap_read(input)));
    let source = match format {
        Format::Raw => Source::Bytes(input, Vec::new()),
        _ => Source::Lines(Lines::new(input)?),
    };
    Ok((source, progress))
}
