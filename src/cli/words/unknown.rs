//! Reading words whose symbols and length are not known.

use std::fs::File;
use std::io::{self, Read};
use std::rc::Rc;

use itertools::Itertools;

use super::lines::Lines;
use super::quantiser::Quantiser;
use super::{WordArgs, WordFormat, WordLengths, raw, text};
use crate::codec::{Packet, SoftBits};
use crate::error::{Context, Result, bail};
use crate::field::{Field, Symbol, syntax};
use crate::identify::{MOST_WORDS, Reading};

/// Only so much of a longer file is looked at.
const MOST_BYTES: u64 = 4 << 20;

/// So much of a recording is searched for its marker.
const MOST_VALUES: usize = 1 << 20;

/// The most terms of a polynomial.
const LONGEST: usize = 1 << 16;

/// The most lines that are read, which matters for a stream with a symbol a line.
const MOST_LINES: usize = 1 << 20;

/// The words that `identify` is given. A pipe can be read only once, so their start is kept.
pub(in crate::cli) struct Capture {
    args: WordArgs,
    bytes: Rc<[u8]>,
    /// The size of the whole file, if its end was reached.
    total: Option<usize>,
}

impl Capture {
    /// The size of a raw file is not needed if the words' `length` is known.
    pub fn read(args: &WordArgs, length: Option<usize>) -> Result<Self> {
        let (bytes, total) = args.head(args.format.is_raw() && length.is_none())?;
        let bytes = Rc::from(bytes);
        Ok(Self { args: WordArgs { held: Some(Rc::clone(&bytes)), ..args.clone() }, bytes, total })
    }

    /// Whether all of the file is kept.
    pub fn is_whole(&self) -> bool {
        !self.args.is_from_file() || self.total == Some(self.bytes.len())
    }

    /// Gives what is kept of a raw file, and its whole size if that is known.
    pub fn raw_bytes(&self) -> Option<(&[u8], Option<usize>)> {
        (self.args.format == WordFormat::Raw && self.args.is_from_file())
            .then(|| (&*self.bytes, self.total))
    }

    /// Has another command read what is kept, in place of the file.
    pub fn lend_to(&self, args: &mut WordArgs) {
        args.held = Some(self.bytes.clone());
    }

    /// Reads the start of a file of bytes as a recording, with a value for each bit.
    pub fn soft_values(&self) -> Result<Option<Vec<i8>>> {
        if !self.args.format.is_raw() || !self.args.is_from_file() {
            return Ok(None);
        }
        let mut words = self.args.read_bit_stream(Some(Quantiser::new(SoftBits::WIDEST, None)))?;
        let (mut values, mut piece) = (Vec::new(), Packet::default());
        words.is_in_pieces = true;
        while values.len() < MOST_VALUES && words.read_into(&mut piece, false)? {
            values.extend(piece.symbols.iter().map(|&symbol| SoftBits::WIDEST.value(symbol)));
        }
        Ok(Some(values))
    }

    /// Each way in which the words may be meant. A stream is cut into words of `length` bytes or
    /// symbols, or else of every length that divides it.
    pub fn readings(&self, length: Option<usize>, field: Option<&Field>) -> Result<Vec<Reading>> {
        let Self { args, bytes, total } = self;
        let mut readings = match args.format {
            WordFormat::Raw | WordFormat::Bits if args.is_from_file() => {
                raw_readings(bytes, args.format, *total, length)?
            }
            _ => args.written_readings(bytes, length, field)?,
        };
        for reading in readings.iter_mut().filter(|_| args.low_first) {
            reading.words.iter_mut().for_each(|word| word.reverse());
            reading.options.push("--low-first".into());
        }
        Ok(readings)
    }
}

impl WordArgs {
    /// The start of the file, and its whole size if the end was reached or the caller `needs_size`.
    /// A pipe or a device may have no end, and is not read further.
    fn head(&self, needs_size: bool) -> Result<(Vec<u8>, Option<usize>)> {
        let Some(path) = &self.input else { return Ok((Vec::new(), None)) };
        let read = || -> io::Result<_> {
            let mut input: Box<dyn Read> = if path.as_os_str() == "-" {
                Box::new(io::stdin())
            } else {
                Box::new(File::open(path)?)
            };
            let mut bytes = Vec::new();
            let size = input.by_ref().take(MOST_BYTES).read_to_end(&mut bytes)?;
            let has_ended = input.read(&mut [0])? == 0;
            Ok((bytes, has_ended.then_some(size).or(self.file_size().filter(|_| needs_size))))
        };
        read().context(|| format!("cannot read {}", self.input_name()))
    }

    fn written_readings(
        &self,
        bytes: &[u8],
        length: Option<usize>,
        field: Option<&Field>,
    ) -> Result<Vec<Reading>> {
        let widths: &[usize] = match self.format {
            WordFormat::Hex => &[8, 1, 4, 12, 16],
            WordFormat::HexBytes => &[8],
            _ => &[16, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12],
        };
        // Only a number has zeros before it that are not the word's.
        let are_numbers = self.format == WordFormat::Hex
            || self.last_entry(bytes).is_some_and(|entry| syntax::split_radix(&entry).1 == 16);
        let has_addresses =
            first_lines(bytes).any(|line| text::entries(&line).any(|entry| entry.starts_with('@')));
        let alphabets =
            field.into_iter().cloned().chain(widths.iter().map(|&bits| Field::binary(bits)));
        let (mut readings, mut errors) = (Vec::new(), Vec::new());
        for alphabet in alphabets {
            // A string of digits or a polynomial reads only as a word of a given length.
            let lengths =
                [None, self.digits_a_word(bytes).filter(|_| alphabet.size() <= 10), Some(LONGEST)];
            let words = lengths.into_iter().dedup().map(|length| self.parse(&alphabet, length));
            let Some(words) = words
                .filter_map(|words| words.map_err(|error| errors.push(error)).ok())
                .find(|words| !words.is_empty())
            else {
                continue;
            };
            let width = match self.format {
                _ if alphabet.size() == 2 => 1,
                WordFormat::Hex | WordFormat::HexBytes => alphabet.degree().next_multiple_of(4),
                _ => 0,
            };
            let reading =
                Reading { leading_pad: 3 * usize::from(are_numbers), ..Reading::new(words, width) };
            let is_column = reading.words.iter().all(|word| word.len() == 1);
            let is_stream = is_column || (reading.words.len() == 1 && length.is_some());
            let stream = Reading { words: vec![reading.words.concat()], ..reading.clone() };
            readings.extend(match length {
                Some(length) if is_stream => vec![stream.cut(length)],
                _ if is_stream || has_addresses => stream.cuts(stream.words[0].len()),
                _ => vec![Reading {
                    words: reading.words.into_iter().take(MOST_WORDS).collect(),
                    ..reading
                }],
            });
        }
        match errors.into_iter().next() {
            Some(error) if readings.is_empty() => Err(error),
            _ => Ok(readings),
        }
    }

    /// Reads the words that have no erasure.
    fn parse(&self, alphabet: &Field, length: Option<usize>) -> Result<Vec<Vec<Symbol>>> {
        let (mut words, mut symbols) = (Vec::new(), 0);
        let as_written = Self { low_first: false, ..self.clone() };
        let read = match length {
            Some(length) => as_written.read(alphabet, WordLengths::of(length, false), false)?,
            None => as_written.read_any_length(alphabet)?,
        };
        for word in read.take(MOST_LINES) {
            let Packet { symbols: word, erased, .. } = word?;
            symbols += word.len();
            words.extend(erased.is_empty().then_some(word));
            // The rest may be cut off, and would add nothing.
            if words.len() >= MOST_WORDS && symbols > 2 * words.len() {
                break;
            }
        }
        // Polynomials are as long as the one of the highest degree.
        let zeros =
            words.iter().map(|word| word.iter().take_while(|&&symbol| symbol == 0).count()).min();
        let zeros = zeros.filter(|_| length == Some(LONGEST)).unwrap_or(0);
        Ok(words.into_iter().map(|word| word[zeros..].into()).collect())
    }

    /// The size of the last entry, in case each is a word.
    fn digits_a_word(&self, bytes: &[u8]) -> Option<usize> {
        Some(self.last_entry(bytes).filter(|_| self.format == WordFormat::Text)?.len())
    }

    /// The last entry of the first lines, which is past any titles.
    fn last_entry(&self, bytes: &[u8]) -> Option<String> {
        let lines = first_lines(bytes).chain(self.words.iter().cloned());
        lines.filter_map(|line| text::entries(&line).last().map(String::from)).last()
    }
}

/// The first lines of a file, without their comments.
fn first_lines(bytes: &[u8]) -> impl Iterator<Item = String> + use<> {
    let mut lines = Lines::new(Box::new(io::Cursor::new(bytes.to_vec())));
    let lines = std::iter::from_fn(move || lines.next().ok()?);
    lines.filter(|line| !line.trim().is_empty()).take(MOST_WORDS)
}

fn raw_readings(
    bytes: &[u8],
    format: WordFormat,
    total: Option<usize>,
    length: Option<usize>,
) -> Result<Vec<Reading>> {
    let Some(total) = total.or(length.and(Some(bytes.len()))) else {
        bail!(
            "the input goes on past {} MiB and its size is not known; give --length, or save it to a file",
            MOST_BYTES >> 20
        );
    };
    if total < length.unwrap_or(1) {
        bail!("found no whole word in its {total} bytes");
    }
    let singles = Reading::new(vec![bytes.iter().map(|&byte| Symbol::from(byte)).collect()], 8);
    let pairs = Reading::new(
        vec![bytes.as_chunks().0.iter().map(|&pair| Symbol::from_be_bytes(pair)).collect()],
        16,
    );
    let cut = |(stream, size): (Reading, usize)| match length {
        _ if !length.unwrap_or(total).is_multiple_of(size) => Vec::new(),
        Some(length) => vec![stream.cut(length / size)],
        None => stream.cuts(total / size),
    };
    if format == WordFormat::Bits {
        raw::check_bits(bytes)?;
        return Ok(cut((Reading { width: 1, ..singles }, 1)));
    }
    Ok([(singles, 1), (pairs, 2)].into_iter().flat_map(cut).collect())
}
