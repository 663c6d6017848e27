//! Appending and checking a CRC in software: on a word a line, or on a whole file as it streams by.

use std::io::{BufRead, Write};

use itertools::Itertools;
use serde_json::{Value, json};

use super::{explain, to_json};
use crate::cli::outcome::Outcome;
use crate::cli::progress::{NAMED_FAILURES, plural, remark};
use crate::cli::words::{
    CodeName, Format, OutputArgs, Word, WordArgs, WordStyle, Words, check_bits,
};
use crate::crc::{Crc, CrcSymbols, Digest};
use crate::error::{Context, Result, bail};
use crate::field::Symbol;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::cli) enum Job {
    Append,
    Check,
    CheckAndStrip,
}

pub(in crate::cli) struct CrcCoder<'a> {
    pub crc: Crc,
    pub name: &'a CodeName,
    pub job: Job,
    pub explain: bool,
    pub words: &'a WordArgs,
    pub output: &'a OutputArgs,
}

/// A word's CRC by its message, and the one that it carries if it is long enough to.
#[derive(Clone, Copy)]
struct Checksums {
    computed: u128,
    carried: Option<u128>,
}

impl CrcCoder<'_> {
    pub fn run(&self) -> Result<Outcome> {
        let (mut words, symbols, style) = self.read()?;
        let is_json = self.output.json;
        let mut out = self.output.open(self.name, self.words, &words, &style)?;
        let (mut count, mut failures) = (0, 0);
        loop {
            let sums = match words.raw_bytes().filter(|_| !self.explain) {
                Some(_) if count > 0 => break,
                Some(input) => self.stream(&symbols, input, &mut out, &style)?,
                None => match self.next_word(&symbols, &mut words, &mut out, &style)? {
                    Some(sums) => sums,
                    None => break,
                },
            };
            count += 1;
            failures += usize::from(self.has_failed(sums));
            if self.has_failed(sums) && !is_json && failures <= NAMED_FAILURES {
                out.flush()?;
                words.remark(format_args!("{}: {}", words.place(), self.verdict(sums)));
            }
        }
        out.finish()?;
        if count > 1 && style.is_raw() && !is_json {
            remark("Note: these words are now joined, and decode takes a raw file for one word.");
        }
        if self.job != Job::Append && (self.words.is_from_file() || failures > NAMED_FAILURES) {
            remark(format_args!(
                "{}: {} clean, {failures} failed",
                plural(count, "word"),
                count - failures
            ));
        }
        Ok(if failures == 0 { Outcome::Success } else { Outcome::Failure })
    }

    /// The words, what they are made of, and how they are to be written.
    pub fn read(&self) -> Result<(Words, CrcSymbols, WordStyle)> {
        let words = self.words.read_packets(&self.crc)?;
        let symbols = words.crc_symbols(&self.crc);
        let (style, is_json) = (self.output.packet_style(self.words, &symbols), self.output.json);
        let (crc, width) = (self.crc, plural(self.crc.width, "bit"));
        let is_bits = |format| matches!(format, Format::Text | Format::Bits);
        if symbols.bits() == 1 && !is_bits(style.format()) {
            bail!(
                "these words are strings of bits, which need not fill whole bytes; give --output-format text or bits"
            );
        }
        let has_spare_bits =
            self.words.format() == Format::HexBytes && style.format() != Format::Bits;
        let shows_only_value = is_json && self.job == Job::Append;
        if !(crc.width.is_multiple_of(symbols.bits()) || has_spare_bits || shows_only_value) {
            bail!(
                "{crc} has {width}, so its words are not whole bytes; write them as strings of bits, give --format hex-bytes \
                 if spare bits follow the CRC, or get the CRC of some bytes from encode --json"
            );
        }
        if self.explain && style.is_raw() && !is_json {
            bail!("--explain writes text; add --output-format text or hex");
        }
        Ok((words, symbols, style))
    }

    pub fn refuse_erasure(word: &Word, words: &Words) -> Result<()> {
        if word.erased.contains(&true) {
            bail!(
                "{}: a CRC corrects nothing, so its words cannot hold an erasure",
                words.location()
            );
        }
        Ok(())
    }

    fn next_word(
        &self,
        symbols: &CrcSymbols,
        words: &mut Words,
        out: &mut dyn Write,
        style: &WordStyle,
    ) -> Result<Option<Checksums>> {
        let Some(word) = words.next().transpose()? else { return Ok(None) };
        Self::refuse_erasure(&word, words)?;
        let parts = symbols.split(&word.symbols).filter(|_| self.job != Job::Append);
        let message = parts.map_or(&word.symbols[..], |(message, _)| message);
        let sums = Checksums {
            computed: symbols.value(message),
            carried: parts.map(|(_, trailer)| symbols.carried_by(trailer)),
        };
        let trailer =
            if self.job == Job::Append { symbols.trailer(sums.computed) } else { Vec::new() };
        let codeword = [&word.symbols[..], &trailer].concat();

        let mut working = String::new();
        if self.explain {
            let mut page = explain::division(symbols, message).context(|| words.location())?;
            if self.job != Job::Append {
                page.line(format_args!(
                    "The word {}.",
                    if self.has_failed(sums) {
                        "fails: ".to_owned() + &self.verdict(sums)
                    } else {
                        "carries the same, and passes".into()
                    }
                ));
            }
            working = page.into();
        }
        if self.output.json {
            let mut object = json!({"message": message});
            // Bytes and then a CRC that is not whole bytes are no word.
            if self.crc.width.is_multiple_of(symbols.bits())
                || self.words.format() == Format::HexBytes
            {
                object["codeword"] = json!(codeword);
            }
            if self.explain {
                object["working"] = working.lines().collect();
            }
            writeln!(out, "{}", self.with_sums(object, sums))?;
        } else {
            if self.explain {
                writeln!(out, "{working}")?;
            }
            let word = if self.job == Job::CheckAndStrip { message } else { &codeword };
            match style.format() {
                Format::Bits => {
                    style.write(out, &symbols.bits_of(word).map(Symbol::from).collect_vec())?
                }
                _ => style.write(out, word)?,
            }
        }
        Ok(Some(sums))
    }

    /// The whole input is one word. Its last bytes are held back, since they may be the CRC.
    fn stream(
        &self,
        symbols: &CrcSymbols,
        input: &mut dyn BufRead,
        out: &mut dyn Write,
        style: &WordStyle,
    ) -> Result<Checksums> {
        let tail = if self.job == Job::Append { 0 } else { symbols.tail() };
        let (mut digest, mut held, mut is_first) = (Digest::new(&self.crc), Vec::new(), true);
        let mut write = |bytes: &[u8]| match self.output.json || bytes.is_empty() {
            true => Ok(()),
            false if style.format() == Format::Bits => {
                let word = bytes.iter().map(|&byte| Symbol::from(byte)).collect_vec();
                out.write_all(&symbols.bits_of(&word).map(u8::from).collect_vec())
            }
            false => style.write_part(out, bytes, std::mem::take(&mut is_first)),
        };
        let mut length = 0;
        while let more @ [_, ..] = input.fill_buf()? {
            if symbols.bits() == 1 {
                check_bits(more)?;
            }
            held.extend_from_slice(more);
            let taken = more.len();
            input.consume(taken);
            let message = &held[..held.len().saturating_sub(tail)];
            if symbols.bits() == 1 {
                digest.update_bits(message)
            } else {
                digest.update(message)
            }
            write(message)?;
            length += held.drain(..held.len().saturating_sub(tail)).len() as u64;
        }
        let trailer = held.iter().map(|&byte| Symbol::from(byte)).collect_vec();
        let sums = Checksums {
            computed: digest.value(),
            carried: (held.len() == tail).then(|| symbols.carried_by(&trailer)),
        };
        match self.job {
            Job::Append => {
                write(&symbols.trailer(sums.computed).iter().map(|&byte| byte as u8).collect_vec())?
            }
            Job::CheckAndStrip if sums.carried.is_some() => {}
            _ => write(&held)?,
        }
        if self.output.json {
            let unit = if symbols.bits() == 1 { "message_bits" } else { "message_bytes" };
            writeln!(out, "{}", self.with_sums(json!({unit: length}), sums))?;
        } else if !style.is_raw() {
            writeln!(out)?;
        }
        Ok(sums)
    }

    fn has_failed(&self, sums: Checksums) -> bool {
        self.job != Job::Append && sums.carried != Some(sums.computed)
    }

    /// Of a word that has failed.
    fn verdict(&self, Checksums { computed, carried }: Checksums) -> String {
        match carried {
            Some(carried) => format!(
                "it carries the CRC {}, but its message has {}",
                self.crc.hex(carried),
                self.crc.hex(computed)
            ),
            None => "it is shorter than a CRC".into(),
        }
    }

    fn with_sums(&self, mut object: Value, sums: Checksums) -> Value {
        object["crc"] = to_json(&self.crc, sums.computed);
        if self.job != Job::Append {
            object["carried_crc"] = json!(sums.carried.map(|carried| to_json(&self.crc, carried)));
            object["failed"] = self.has_failed(sums).into();
            object["corrected"] = 0.into();
            object["positions"] = json!([]);
        }
        object
    }
}
