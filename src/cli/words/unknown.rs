//! Reading words whose symbols and length are not known.

use std::fs::File;
use std::io::{self, Read};

use itertools::Itertools;

use super::lines::Lines;
use super::reader::WordArgs;
use super::{Format, Lengths, Word, text};
use crate::error::{Context, Result, bail};
use crate::field::{Field, Symbol};
use crate::identify::{MOST_WORDS, Reading};

/// Of a longer file, only so much is looked at.
const MOST_BYTES: u64 = 4 << 20;

/// Of a polynomial, and of a stream with a symbol a line.
const LONGEST: usize = 1 << 16;
const MOST_LINES: usize = 1 << 20;

impl WordArgs {
    /// Each way in which the words may be meant. A stream is cut into words of `length` bytes or
    /// symbols, or else of every length that divides it.
    pub fn readings(&self, length: Option<usize>, field: Option<&Field>) -> Result<Vec<Reading>> {
        let needs_size = self.format == Format::Raw && length.is_none();
        let (bytes, total) = self.head(needs_size)?;
        let mut readings = match self.format {
            Format::Raw if self.input.is_some() => raw_readings(&bytes, total, length)?,
            _ => self.written_readings(&bytes, length, field)?,
        };
        for reading in readings.iter_mut().filter(|_| self.low_first) {
            reading.words.iter_mut().for_each(|word| word.reverse());
            reading.options.push("--low-first".into());
        }
        Ok(readings)
    }

    /// The start of the file, and its whole size if the end was reached. The rest is counted only
    /// if the caller `needs_size`, and never in a pipe or a device, which may have no end.
    fn head(&self, needs_size: bool) -> Result<(Vec<u8>, Option<usize>)> {
        let Some(path) = &self.input else { return Ok((Vec::new(), None)) };
        let most_counted = if needs_size && self.input_file().is_some() { u64::MAX } else { 1 };
        let read = || -> io::Result<_> {
            let mut input: Box<dyn Read> = if path.as_os_str() == "-" {
                Box::new(io::stdin())
            } else {
                Box::new(File::open(path)?)
            };
            let mut bytes = Vec::new();
            let size = input.by_ref().take(MOST_BYTES).read_to_end(&mut bytes)?;
            let rest = io::copy(&mut input.take(most_counted), &mut io::sink())?;
            Ok((bytes, (rest < most_counted).then_some(size + rest as usize)))
        };
        read().context(|| format!("cannot read {}", self.input_name()))
    }

    fn written_readings(
        &self,
        bytes: &[u8],
        length: Option<usize>,
        field: Option<&Field>,
    ) -> Result<Vec<Reading>> {
        let widths: &[usize] = if self.format == Format::Hex {
            &[8, 1, 4, 12, 16]
        } else {
            &[16, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12]
        };
        let alphabets =
            field.into_iter().cloned().chain(widths.iter().map(|&bits| Field::binary(bits)));
        let (mut readings, mut errors) = (Vec::new(), Vec::new());
        for alphabet in alphabets {
            // A string of digits or a polynomial reads only as a word of a given length.
            let lengths =
                [None, self.digits_a_word(bytes).filter(|_| alphabet.size() <= 10), Some(LONGEST)];
            let words =
                lengths.into_iter().dedup().map(|length| self.parse(bytes, &alphabet, length));
            let Some(words) = words
                .filter_map(|words| words.map_err(|error| errors.push(error)).ok())
                .find(|words| !words.is_empty())
            else {
                continue;
            };
            let width = match self.format {
                _ if alphabet.size() == 2 => 1,
                Format::Hex => alphabet.degree().next_multiple_of(4),
                _ => 0,
            };
            let reading = Reading { leading_pad: 3, ..Reading::new(words, width) };
            let is_column = reading.words.iter().all(|word| word.len() == 1);
            let is_stream = is_column || (reading.words.len() == 1 && length.is_some());
            let stream = Reading { words: vec![reading.words.concat()], ..reading.clone() };
            readings.extend(match length {
                Some(length) if is_stream => vec![stream.cut(length)],
                _ if is_stream || bytes.contains(&b'@') => stream.cuts(stream.words[0].len()),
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

    /// Those with no erasure.
    fn parse(
        &self,
        bytes: &[u8],
        alphabet: &Field,
        length: Option<usize>,
    ) -> Result<Vec<Vec<Symbol>>> {
        let (mut words, mut symbols) = (Vec::new(), 0);
        for word in
            self.read_from(bytes.to_vec(), alphabet, length.map(Lengths::just))?.take(MOST_LINES)
        {
            let Word { symbols: word, erased } = word?;
            symbols += word.len();
            words.extend((!erased.contains(&true)).then_some(word));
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
        let mut lines = Lines::new(Box::new(io::Cursor::new(bytes.to_vec()))).ok()?;
        let lines = std::iter::from_fn(|| lines.next().ok()?)
            .take(MOST_WORDS)
            .chain(self.words.iter().cloned());
        lines
            .filter_map(|line| text::entries(&line).last().map(str::len))
            .last()
            .filter(|_| self.format == Format::Text)
    }
}

fn raw_readings(bytes: &[u8], total: Option<usize>, length: Option<usize>) -> Result<Vec<Reading>> {
    let Some(total) = total.or(length.and(Some(bytes.len()))) else {
        bail!(
            "the input goes on past {} MiB and its size is not known; give --length, or save it to a file",
            MOST_BYTES >> 20
        );
    };
    if total < length.unwrap_or(1) {
        bail!("found no whole word in its {total} bytes");
    }
    let singles = Reading::new(vec![bytes.iter().map(|&byte| byte.into()).collect()], 8);
    let pairs = Reading::new(
        vec![bytes.as_chunks().0.iter().map(|&pair| Symbol::from_be_bytes(pair)).collect()],
        16,
    );
    let cut = |(stream, size): (Reading, usize)| match length {
        _ if !length.unwrap_or(total).is_multiple_of(size) => Vec::new(),
        Some(length) => vec![stream.cut(length / size)],
        None => stream.cuts(total / size),
    };
    Ok([(singles, 1), (pairs, 2)].into_iter().flat_map(cut).collect())
}
