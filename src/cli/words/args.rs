//! The options that say where a command's words come from, and how they are written.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::Args;

use super::bit_stream::BitStream;
use super::parser::Parser;
use super::quantiser::Quantiser;
use super::source::OpenInput;
use super::{WordFormat, WordLengths, WordShape, WordStyle, Words};
use crate::error::{Context, Result, bail};
use crate::field::Field;
use crate::kind::stage::AnyLength;
use crate::reference::PageSize;
use crate::text::plural;

/// The most symbols of a word with no length of its own that are held at once.
const LONGEST_HELD: usize = 1 << 22;

/// Where a command's words come from, and how they are written.
#[derive(Args, Clone)]
pub(in crate::cli) struct WordArgs {
    /// One word each: "3 1 a^2 ?", 100110 or x^14+x^5+1
    #[arg(value_name = "WORD", conflicts_with = "input")]
    pub(super) words: Vec<String>,

    /// Read the words from a file, one a line; - is standard input
    #[arg(short, long, value_name = "FILE")]
    pub(super) input: Option<PathBuf>,

    /// How words are read and written
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: WordFormat,

    /// Read and write words lowest degree first, as textbooks do
    #[arg(long)]
    pub(super) low_first: bool,

    /// The contents of the file, if it has been read already. Its words then get no remarks.
    #[arg(skip)]
    pub(super) held: Option<Rc<[u8]>>,
}

impl WordArgs {
    /// Puts a word of so many zeros in place of the user's.
    pub fn with_zeros(self, symbols: usize) -> Result<Self> {
        if self.format != WordFormat::Text {
            bail!(Options: "--format {} is for words, and none is read; leave it out", self.format);
        }
        Ok(Self { words: vec!["0 ".repeat(symbols)], ..self })
    }

    /// Reads the words one at a time.
    pub(super) fn read(
        &self,
        alphabet: &Field,
        lengths: WordLengths,
        lsb_first: bool,
    ) -> Result<Words> {
        if lsb_first && alphabet.size() != 2 {
            bail!(
                "--lsb-first is for binary codes, and these symbols are in GF({}); leave it out",
                alphabet.size()
            );
        }
        if self.format.is_soft() {
            bail!(Options: "--format {} holds soft values, which only a convolutional code's decoder takes", self.format);
        }
        self.format.check("--format", alphabet)?;
        let shape = WordShape::new(alphabet, lengths.in_turn[0]);
        let parser = Parser::new(shape, self.format, self.low_first, lsb_first);
        let (input, origin) = match &self.input {
            None if self.words.is_empty() => {
                bail!("give the words as arguments, or with --input FILE (- is standard input)")
            }
            None if self.format.is_raw() => bail!(
                "--format {} reads bytes, so it needs --input FILE (- is standard input)",
                self.format
            ),
            None if self.words[0].eq_ignore_ascii_case("then") => {
                bail!("put a link's whole name in quotes, as in 'crc-32 then rs:255,223'")
            }
            None => (OpenInput::arguments(self.words.clone()), String::new()),
            Some(path) => {
                let name = self.input_name();
                let input = match self.held.clone() {
                    Some(bytes) => OpenInput::held(bytes, self.format),
                    None => OpenInput::file(path, self.format)
                        .context(|| format!("cannot read {name}"))?,
                };
                (input, name + ", ")
            }
        };
        Ok(Words::new(input, origin, parser, lengths, self.held.is_some()))
    }

    /// Reads the `packets` of a stage that takes any length. They are bytes or bits, as their alphabet then says.
    /// A decoder of soft values has a `quantiser`.
    pub fn read_packets(
        &self,
        name: &str,
        packets: AnyLength,
        lsb_first: bool,
        quantiser: Option<Quantiser>,
    ) -> Result<Words> {
        if self.low_first || lsb_first {
            let option = if lsb_first { "--lsb-first" } else { "--low-first" };
            bail!(Options: "{option} does not apply to {name}, whose name gives the order of its bits; leave it out");
        }
        if packets.is_bit_stream {
            return self.read_bit_stream(quantiser);
        }
        let is_bits = self.format == WordFormat::Bits
            || (self.format == WordFormat::Text && !packets.keeps_bytes());
        let mut words = self.read_any_length(&Field::binary(if is_bits { 1 } else { 8 }))?;
        if self.format == WordFormat::Text && !is_bits {
            words.choose_bytes_or_bits(packets.is_lowest_first);
        }
        Ok(words)
    }

    pub(super) fn read_bit_stream(&self, quantiser: Option<Quantiser>) -> Result<Words> {
        let (format, is_text) = (self.format, self.format == WordFormat::Text);
        if quantiser.as_ref().is_some_and(|own| own.scale.is_some())
            && !format.is_soft()
            && !is_text
        {
            bail!(Options: "--scale is for soft values, and --format {format} has plain bits; leave it out");
        }
        // A file of soft values is read as its bytes.
        let is_soft = format.is_soft() && quantiser.is_some();
        if is_soft && self.input.is_none() {
            bail!(Options: "--format {format} reads bytes, so it needs --input FILE (- is standard input)");
        }
        let plain = Self { format: if is_soft { WordFormat::Raw } else { format }, ..self.clone() };
        let mut words =
            plain.read_any_length(&Field::binary(if plain.format.is_packed() { 8 } else { 1 }))?;
        words.parser.quantiser = quantiser.clone().filter(|_| is_text);
        words.parser.may_be_column = is_text;
        words.bit_stream = Some(BitStream::new(format, quantiser));
        Ok(words)
    }

    /// How to write a string of bits. Spare bits fill up its last byte.
    pub(super) fn bit_stream_style(&self, format: Option<WordFormat>) -> WordStyle {
        let format = match format.unwrap_or(if self.format.is_soft() {
            WordFormat::Raw
        } else {
            self.format
        }) {
            WordFormat::Hex => WordFormat::HexBytes,
            other => other,
        };
        WordStyle::new(&Field::binary(1), format, false)
    }

    /// Reads words that have no longest, as a CRC's. A raw file is one word.
    pub(super) fn read_any_length(&self, alphabet: &Field) -> Result<Words> {
        let mut words = self.read(alphabet, WordLengths::of(LONGEST_HELD, true), false)?;
        words.parser.has_no_length = true;
        Ok(words)
    }

    pub(super) fn input_name(&self) -> String {
        match &self.input {
            Some(path) if path != Path::new("-") => path.display().to_string(),
            _ => "standard input".into(),
        }
    }

    pub fn format(&self) -> WordFormat {
        self.format
    }

    /// The file or the words, as another command would be given them.
    pub fn source_arguments(&self) -> Vec<String> {
        match &self.input {
            Some(path) => vec!["--input".into(), path.to_string_lossy().into()],
            None => self.words.clone(),
        }
    }

    /// The words of a text file, in transmission order.
    pub fn file(path: PathBuf, format: WordFormat) -> Self {
        let (words, input) = (Vec::new(), Some(path));
        Self { words, input, format, low_first: false, held: None }
    }

    /// Refuses `--lsb-first` if neither the input nor the output, in its own `format`, has bytes.
    pub fn check_bytes(&self, lsb_first: bool, format: Option<WordFormat>) -> Result<()> {
        if lsb_first && !self.format.is_packed() && !format.is_some_and(WordFormat::is_packed) {
            bail!(
                "--lsb-first is about bytes of 8 bits, and {} has none; add --format hex or --format raw",
                self.format
            );
        }
        Ok(())
    }

    /// Refuses a file that is not whole pages, each of which takes so many of its `bytes`.
    pub fn check_pages(&self, page: PageSize, bytes: usize) -> Result<()> {
        if self.format != WordFormat::Raw {
            bail!(Options: "--page is for a file of bytes; give --format raw");
        }
        match self.file_size() {
            Some(size) if !size.is_multiple_of(bytes) => bail!(
                Input: "{} is not whole pages of {bytes} bytes: it has {} and {} over; check --page {page}",
                self.input_name(),
                size / bytes,
                plural(size % bytes, "byte")
            ),
            _ => Ok(()),
        }
    }

    /// A pipe or a device has none.
    pub fn file_size(&self) -> Option<usize> {
        Some(self.input_file()?.as_file().metadata().ok()?.len() as usize)
    }

    /// Writes words the way they are read, or in another `format`.
    pub(super) fn style(
        &self,
        alphabet: &Field,
        format: Option<WordFormat>,
        lsb_first: bool,
    ) -> WordStyle {
        WordStyle::new(alphabet, format.unwrap_or(self.format), self.low_first)
            .lowest_bit_first(lsb_first)
    }

    pub fn is_from_standard_input(&self) -> bool {
        self.input.as_deref() == Some(Path::new("-"))
    }

    pub fn is_from_file(&self) -> bool {
        self.input.is_some()
    }
}
