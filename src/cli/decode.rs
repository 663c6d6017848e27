//! `fecgen decode`: the reference decoder.

use std::fmt;
use std::io::Write;

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::Outcome;
use super::crc::{CrcCoder, Job, crc_named};
use super::explain::{self, Notation};
use super::progress::{NAMED_FAILURES, plural, remark};
use super::sent_form::FormCheck;
use super::words::{
    Capture, CaptureArgs, CodeName, OutputArgs, Word, WordArgs, WordStyle, Words, interleaved,
};
use crate::code::Code;
use crate::crc::{Crc, is_crc_name};
use crate::error::{Context, Result, bail};
use crate::field::Symbol;
use crate::reference::{Algorithm, Decoded, Reference, Values};

/// Correct received words with the reference decoder
///
/// An uncorrectable word is written as it was received, and makes the exit status 1.
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen decode bch:15,5 x^14+x^5+x^2 --explain
  fecgen decode rs:7,3 \"1 2 4 ? ? ? ?\" --low-first --algorithm euclid
  fecgen decode dvb-t --format raw --input coded.bin --message --output packets.ts
  fecgen decode ccsds-223,n=160 --interleave 4 --format raw --input frames.bin --message --output data.bin")]
pub(super) struct Decode {
    /// The code, such as rs:204,188, dvb-t or crc-32 (see `fecgen list`), or @FILE
    #[arg(value_parser = CodeName::parse)]
    code: CodeName,

    #[command(flatten)]
    words: WordArgs,

    #[command(flatten)]
    capture: CaptureArgs,

    /// Use this textbook decoder instead of the fastest; all give the same answers
    #[arg(long, value_enum)]
    algorithm: Option<Algorithm>,

    /// How peterson, euclid and berlekamp-massey find the error values [default: forney]
    #[arg(long, value_enum)]
    values: Option<Values>,

    /// Show the working before each word
    #[arg(long)]
    explain: bool,

    /// Show the working in numbers instead of powers of alpha
    #[arg(long, requires = "explain")]
    decimal: bool,

    /// Write only the message of each word
    #[arg(long, visible_alias = "strip-parity", conflicts_with = "json")]
    message: bool,

    #[command(flatten)]
    output: OutputArgs,
}

/// What became of a codeword.
pub(super) struct WordStatus {
    /// The count of its changed symbols, or `None` if it failed.
    pub changed: Option<usize>,
    pub has_erasure: bool,
}

impl Decode {
    pub fn run(self) -> Result<Outcome> {
        if let Some(crc) = crc_named(&self.code.text)? {
            return self.crc_coder(crc)?.run();
        }
        let code = self.capture.code(&self.code.text)?;
        let reference = self.capture.fitted(self.reference(&code)?)?;
        let style = self.output.style(&self.words, &self.capture, &code)?;
        let depth = self.capture.interleave;
        if self.explain && style.is_raw() && !self.output.json {
            bail!("--explain writes text; add --output-format text or hex");
        }
        let notation = Notation::new(code.field(), self.decimal);
        let mut words = self.capture.read(&self.words, &code, code.n())?;
        let mut out = self.output.open(&self.code, &self.words, &words, &style)?;
        let mut form = FormCheck::new(&code, &reference, &self.words, &self.capture, !self.message);

        let (mut tally, mut buffered) = (Tally::default(), Vec::new());
        while let Some(block) = words.next() {
            let block = block.inspect_err(|error| {
                if !error.is_closed_pipe() {
                    self.summarize(&tally)
                }
            })?;
            let mut block = block.deinterleaved(depth);
            block.iter().try_for_each(|word| form.check(word)).context(|| words.location())?;
            if self.words.is_from_file() && !self.explain && !self.output.json {
                self.correct(&reference, &mut block, &words, &mut tally)?;
                style.write(&mut out, &interleaved(block.iter().map(|word| &word.symbols)))?;
                while depth == 1
                    && style.is_raw()
                    && !form.is_watching()
                    && words.take_buffered(&mut buffered)
                {
                    self.correct_run(&reference, &mut buffered, &code, &mut words, &mut tally);
                    style.write(&mut out, &buffered)?;
                }
                continue;
            }
            let (mut decoded, mut workings) = (Vec::new(), Vec::new());
            for (index, word) in block.iter().enumerate() {
                if self.explain {
                    let (result, steps) = reference.explain(&word.symbols, &word.erased)?;
                    workings.extend((depth > 1).then(|| format!("Codeword {index} of the block")));
                    workings.push(explain::working(
                        &code,
                        word,
                        &steps,
                        &notation,
                        style.low_first,
                    ));
                    decoded.push(result);
                } else {
                    let result = reference.decode_with_erasures(&word.symbols, &word.erased);
                    decoded.push(result.context(|| words.location())?);
                }
            }
            self.write(&mut out, &style, &decoded, &workings.join("\n"))?;
            if !self.words.is_from_file() {
                out.flush()?;
            }
            for (index, decoded) in decoded.iter().enumerate() {
                tally.add((!decoded.failed).then(|| decoded.corrected()));
                self.remark_on(
                    index,
                    (!decoded.failed).then_some(&decoded.positions),
                    &words,
                    &tally,
                );
            }
        }
        out.finish()?;
        self.summarize(&tally);
        form.doubt().into_iter().for_each(remark);
        // A file of which no word decodes is likely to be of another code.
        if self.words.is_from_file() && tally.failed == tally.words {
            for standard in code.lookalikes() {
                remark(format_args!("Another code has these sizes. {standard}"));
            }
        }
        Ok(match tally.failed {
            0 => Outcome::Success,
            _ => Outcome::Failure,
        })
    }

    /// Decodes a `capture`, and writes nothing. Each codeword is shown to `goes_on`, as it comes out.
    pub fn dry_run(
        mut self,
        capture: &Capture,
        mut goes_on: impl FnMut(&[Symbol], WordStatus) -> bool,
    ) -> Result<()> {
        capture.lend_to(&mut self.words);
        if is_crc_name(&self.code.text) {
            let (mut words, symbols, _) = self.crc_coder(self.code.text.parse()?)?.read()?;
            while let Some(word) = words.next().transpose()? {
                CrcCoder::refuse_erasure(&word, &words)?;
                let changed = symbols.is_codeword(&word.symbols).then_some(0);
                if !goes_on(&word.symbols, WordStatus { changed, has_erasure: false }) {
                    break;
                }
            }
            return Ok(());
        }
        let code = self.capture.code(&self.code.text)?;
        let reference = self.capture.fitted(self.reference(&code)?)?;
        self.output.style(&self.words, &self.capture, &code)?;
        let mut words = self.capture.read(&self.words, &code, code.n())?;
        let mut form = FormCheck::new(&code, &reference, &self.words, &self.capture, !self.message);
        while let Some(block) = words.next().transpose()? {
            for mut word in block.deinterleaved(self.capture.interleave) {
                form.check(&word).context(|| words.location())?;
                let erased = reference
                    .checked_erasures(&word.symbols, &word.erased)
                    .context(|| words.location())?;
                let changed = reference.correct_in_place(&mut word.symbols, &erased);
                if !goes_on(&word.symbols, WordStatus { changed, has_erasure: !erased.is_empty() })
                {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Turns a file's block into what is to be written. That is quicker with no positions to report.
    fn correct(
        &self,
        reference: &Reference,
        block: &mut [Word],
        words: &Words,
        tally: &mut Tally,
    ) -> Result<()> {
        for (index, Word { symbols, erased, .. }) in block.iter_mut().enumerate() {
            let erased =
                reference.checked_erasures(symbols, erased).context(|| words.location())?;
            let changed = reference.correct_in_place(symbols, &erased);
            tally.add(changed);
            self.remark_on(index, changed.and(Some(&[])), words, tally);
            if self.message {
                *symbols = reference.message_of(symbols);
            }
        }
        Ok(())
    }

    /// The same for whole words of valid symbols, one after the other. That is quicker still.
    fn correct_run(
        &self,
        reference: &Reference,
        symbols: &mut Vec<Symbol>,
        code: &Code,
        words: &mut Words,
        tally: &mut Tally,
    ) {
        for word in symbols.chunks_exact_mut(code.n()) {
            let changed = reference.correct_in_place(word, &[]);
            tally.add(changed);
            words.count_word();
            self.remark_on(0, changed.and(Some(&[])), words, tally);
        }
        if self.message {
            let messages = symbols.chunks_exact(code.n()).map(|word| reference.message_of(word));
            *symbols = messages.collect_vec().concat();
        }
    }

    fn crc_coder(&self, crc: Crc) -> Result<CrcCoder<'_>> {
        self.capture.check_for_crc()?;
        let of_codes = [
            ("--algorithm", self.algorithm.is_some()),
            ("--values", self.values.is_some()),
            ("--decimal", self.decimal),
        ];
        if let Some((flag, _)) = of_codes.iter().find(|(_, is_given)| *is_given) {
            bail!("{flag} does not apply to a CRC; leave it out");
        }
        let job = if self.message { Job::CheckAndStrip } else { Job::Check };
        let Self { code: name, words, output, .. } = self;
        Ok(CrcCoder { crc, name, job, explain: self.explain, words, output })
    }

    fn reference(&self, code: &Code) -> Result<Reference> {
        let algorithm = match (self.algorithm, self.values) {
            (Some(algorithm), Some(_)) if !algorithm.uses_key_equation() => bail!(
                "--values goes with peterson, euclid or berlekamp-massey, not with {algorithm}"
            ),
            (Some(algorithm), _) => algorithm,
            (None, Some(_)) if !code.has_locators() => {
                bail!("--values needs a bch, rs or rs-eval code, which {code} is not")
            }
            (None, Some(_)) => Algorithm::BerlekampMassey,
            (None, None) if self.explain => Algorithm::default_for(code),
            (None, None) => return Reference::new(code),
        };
        if self.explain {
            explain::check_size(code, algorithm)?;
        }
        Reference::with_algorithm(code, algorithm, self.values.unwrap_or_default())
    }

    /// Writes a block, which is one codeword unless it is interleaved.
    fn write(
        &self,
        out: &mut dyn Write,
        style: &WordStyle,
        block: &[Decoded],
        working: &str,
    ) -> Result<()> {
        let codeword = || interleaved(block.iter().map(|word| &word.codeword));
        let message = || interleaved(block.iter().map(|word| &word.message));
        if self.output.json {
            let depth = block.len();
            let positions = block.iter().rev().enumerate().flat_map(|(from_last, word)| {
                word.positions.iter().map(move |position| position * depth + from_last)
            });
            let mut object = json!({
                "codeword": style.ordered(&codeword()),
                "message": style.ordered(&message()),
                "failed": block.iter().any(|word| word.failed),
                "corrected": block.iter().map(Decoded::corrected).sum::<usize>(),
                "positions": positions.sorted().collect_vec(),
            });
            if depth > 1 {
                let status = |word: &Decoded| json!({"failed": word.failed, "corrected": word.corrected(), "positions": word.positions});
                object["words"] = block.iter().map(status).collect();
            }
            if self.explain {
                object["working"] = working.lines().collect();
            }
            return Ok(writeln!(out, "{object}")?);
        }
        if self.explain {
            writeln!(out, "{working}")?;
        }
        Ok(style.write(out, &if self.message { message() } else { codeword() })?)
    }

    /// `index` is the codeword's number in its block. One that failed has no `positions`.
    fn remark_on(&self, index: usize, positions: Option<&[usize]>, words: &Words, tally: &Tally) {
        let place = || match self.capture.interleave {
            1 => words.place().to_string(),
            _ => format!("{}, codeword {index}", words.place()),
        };
        match positions {
            // The output says it all.
            _ if self.output.json || self.explain => {}
            None if tally.failed <= NAMED_FAILURES => {
                words.remark(format_args!("{}: uncorrectable, left as received", place()));
            }
            None | Some([]) => {}
            Some(positions) => {
                let noun = if positions.len() == 1 { "position" } else { "positions" };
                words.remark(format_args!(
                    "{}: corrected {noun} {}",
                    place(),
                    positions.iter().join(", ")
                ));
            }
        }
    }

    fn summarize(&self, tally: &Tally) {
        if (self.words.is_from_file() && tally.words > 0) || tally.failed > NAMED_FAILURES {
            remark(tally);
        }
    }
}

#[derive(Default)]
struct Tally {
    words: usize,
    corrected: usize,
    symbols: usize,
    failed: usize,
}

impl Tally {
    /// Takes the count of a word's changed symbols, or `None` if it failed.
    fn add(&mut self, changed: Option<usize>) {
        self.words += 1;
        self.corrected += usize::from(changed > Some(0));
        self.symbols += changed.unwrap_or(0);
        self.failed += usize::from(changed.is_none());
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {} clean, {} corrected ({}), {} failed",
            plural(self.words, "word"),
            self.words - self.corrected - self.failed,
            self.corrected,
            plural(self.symbols, "symbol"),
            self.failed
        )
    }
}
