//! `fecgen decode`: the reference decoder.

use std::io::Write;

use clap::Args;
use itertools::Itertools;

use super::Exit;
use super::page_hint::hint_of_pages;
use super::pipeline::{Direction, Pipeline, PipelineArgs};
use super::progress::{NAMED_FAILURES, plural, remark};
use super::words::{Capture, ScaleArg, WordOutput, Words, stage_named};
use crate::codec::{Packet, WordStatus};
use crate::error::{Context, ErrorKind, Result, bail};
use crate::field::Symbol;
use crate::kind::stage::{CodecOption, CodecOptions, Stage};
use crate::kinds::names;
use crate::reference::{Algorithm, Values, substream};

/// Correct received words with the reference decoder
///
/// An uncorrectable word is written as it was received, and makes the exit status 1.
/// For a link, it writes the message of each frame that passed.
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen decode bch:15,5 x^14+x^5+x^2 --explain
  fecgen decode rs:7,3 \"1 2 4 ? ? ? ?\" --low-first --algorithm euclid
  fecgen decode ccsds-conv --format f32 --input symbols.f32 --output bits.bin
  fecgen decode ccsds-tm,interleave=4 --format s8 --input pass.s8 --output frames.bin
  fecgen decode dvb-t --format raw --input coded.bin --message --output packets.ts
  fecgen decode nand-t8,mask=erased --page 2048+64 --format raw --input dump.bin --message --output data.bin
  fecgen decode ccsds-223,n=160 --interleave 4 --format raw --input frames.bin --message --output data.bin")]
pub(super) struct Decode {
    #[command(flatten)]
    args: PipelineArgs,

    /// Use this textbook decoder instead of the fastest; all give the same answers
    #[arg(long, value_enum)]
    algorithm: Option<Algorithm>,

    /// How peterson, euclid and berlekamp-massey find the error values [default: forney]
    #[arg(long, value_enum)]
    values: Option<Values>,

    /// Convolutional codes: the width that soft values are rounded to, from 1 to 8 [default: 8]
    #[arg(long, value_name = "W")]
    soft_bits: Option<usize>,

    #[command(flatten)]
    soft: ScaleArg,

    /// Convolutional codes: the least number of steps that a path is traced back [default: it follows K and the rate]
    #[arg(long, value_name = "N")]
    traceback: Option<usize>,

    /// Show the working before each word
    #[arg(long)]
    explain: bool,

    /// Show the working in numbers instead of powers of alpha
    #[arg(long, requires = "explain")]
    decimal: bool,

    /// Write only the message of each word
    #[arg(long, visible_alias = "strip-parity", conflicts_with = "json")]
    message: bool,

    /// For a link: also write the frames that failed
    #[arg(long, conflicts_with = "json")]
    keep_failed: bool,
}

impl Decode {
    pub fn run(self) -> Result<Exit> {
        let stage = stage_named(&self.args.code.text)?;
        let mut pipeline = self.pipeline(&*stage)?;
        let fate = match stage.drops_failed() {
            true if !self.keep_failed => ", left out",
            false if stage.in_link().is_some_and(|stages| stages.len() > 1) => {
                ", written with its error indicator"
            }
            false if stage.corrects() => ", left as received",
            _ => "",
        };
        let (mut tally, is_from_file) = (Tally::default(), self.args.words.is_from_file());
        // With --json or --explain, the output says it all.
        let is_quiet = self.args.output.json || self.explain;
        let is_continuous = pipeline.is_continuous;
        let mut is_hint_due = self.args.capture.page.is_none() && stage.takes(CodecOption::Page);
        let word_bytes = pipeline.words.bytes_a_word();
        let mut hint = || {
            std::mem::take(&mut is_hint_due)
                .then(|| hint_of_pages(&self.args.words, word_bytes))
                .flatten()
        };
        let observer = |packet: &Packet, words: &Words, out: &mut WordOutput| {
            for (index, status) in packet.statuses.iter().enumerate() {
                tally.add(status);
                let is_told = match status.has_failed() {
                    true => tally.failed <= NAMED_FAILURES,
                    false => status.corrected > 0 && !is_from_file,
                };
                if is_told && !is_quiet {
                    tell(packet, index, (fate, is_continuous), words, out)?;
                }
                if status.has_failed() {
                    hint().into_iter().for_each(|hint| words.remark(hint));
                }
            }
            Ok(())
        };
        let ended = pipeline.run(&self.args, observer);
        let is_void = ended.as_ref().is_err_and(|error| {
            matches!(error.kind(), ErrorKind::ClosedPipe | ErrorKind::Ambiguous)
        });
        if !is_void && ((is_from_file && tally.words > 0) || tally.failed > NAMED_FAILURES) {
            let noun = match () {
                () if is_continuous => "frame",
                () if pipeline.words.are_pages => "sector",
                () => "word",
            };
            remark(tally.summary(noun, stage.corrects()));
        }
        if ended.as_ref().is_err_and(|error| error.kind() == ErrorKind::Input) {
            hint().into_iter().for_each(remark);
        }
        ended?;
        let all_failed =
            is_from_file && tally.failed > 0 && tally.failed + tally.erased == tally.words;
        pipeline.codec.advice(all_failed).into_iter().for_each(remark);
        if tally.words == 0 {
            remark(format_args!(
                "No frame of {stage} was found. `fecgen identify` can work out a link from its recording."
            ));
        }
        Ok(if tally.failed == 0 && tally.words > 0 { Exit::Success } else { Exit::Failure })
    }

    /// Decodes a `capture`, and writes nothing. It shows `goes_on` each corrected codeword, its
    /// status, and whether it had an erasure.
    pub fn dry_run(
        mut self,
        capture: &Capture,
        mut goes_on: impl FnMut(Vec<Symbol>, &WordStatus, bool) -> bool,
    ) -> Result<()> {
        capture.lend_to(&mut self.args.words);
        let Pipeline { mut words, mut codec, .. } =
            self.pipeline(&*names::parse(&self.args.code.text)?)?;
        let (mut packet, mut pieces, mut is_wanted) = (Packet::default(), Packet::default(), true);
        let mut has_more = true;
        while is_wanted && has_more {
            has_more = words.read_into(&mut packet, false)?;
            let has_erasure = !packet.erased.is_empty();
            let mut emit = |block: &mut Packet| {
                if block.gather(&mut pieces) {
                    let word = |index| substream(&block.symbols, index, block.statuses.len());
                    let mut statuses = block.statuses.iter().enumerate();
                    is_wanted &=
                        statuses.all(|(index, status)| goes_on(word(index), status, has_erasure));
                }
                Ok(())
            };
            let pushed =
                if has_more { codec.push(&mut packet, &mut emit) } else { codec.finish(&mut emit) };
            pushed.context(|| words.location())?;
        }
        Ok(())
    }

    fn pipeline(&self, stage: &dyn Stage) -> Result<Pipeline> {
        if self.keep_failed
            && stage.in_link().is_none_or(|stages| stages.len() == 1 && !stage.drops_failed())
        {
            bail!(Options: "--keep-failed is for a link, and {stage} has every word written anyway; leave it out");
        }
        let options = CodecOptions {
            keep_parity: !self.message && !self.args.output.json,
            positions: !self.args.words.is_from_file(),
            algorithm: self.algorithm,
            values: self.values,
            soft_bits: self.soft_bits,
            traceback: self.traceback,
            explain: self.explain,
            decimal: self.decimal,
            ..CodecOptions::default()
        };
        let direction = Direction::Decode {
            drops_failed: stage.drops_failed() && !self.keep_failed,
            scale: self.soft.scale,
        };
        Pipeline::new(stage, direction, options, &self.args)
    }
}

/// Says what became of a packet's word `index`, which was not clean.
#[cold]
fn tell(
    packet: &Packet,
    index: usize,
    (fate, is_continuous): (&str, bool),
    words: &Words,
    out: &mut WordOutput,
) -> Result<()> {
    let status = &packet.statuses[index];
    let what = match (&status.failure, &status.positions[..]) {
        (Some(reason), _) => format!("{reason}{fate}"),
        (None, []) => format!("corrected {}", plural(status.corrected, "symbol")),
        (None, [position]) => format!("corrected position {position}"),
        (None, positions) => format!("corrected positions {}", positions.iter().format(", ")),
    };
    let place = match packet.statuses.len() {
        _ if is_continuous => format!("the frame at bit {}", packet.at.unwrap_or(0)),
        _ if words.are_pages => format!("{}, sector {index}", words.place(0)),
        count if packet.is_run() || count == 1 => words.place(count - 1 - index),
        _ => format!("{}, codeword {index}", words.place(0)),
    };
    out.flush()?;
    words.remark(format_args!("{place}: {what}"));
    Ok(())
}

#[derive(Default)]
struct Tally {
    words: usize,
    corrected: usize,
    symbols: usize,
    failed: usize,
    /// The sectors of flash that were never written, and the symbols in them that were not all ones.
    erased: usize,
    flipped: usize,
}

impl Tally {
    fn add(&mut self, status: &WordStatus) {
        self.words += 1;
        if status.has_failed() {
            self.failed += 1;
        } else if status.is_erased {
            (self.erased, self.flipped) = (self.erased + 1, self.flipped + status.corrected);
        } else {
            self.corrected += usize::from(status.corrected > 0);
            self.symbols += status.corrected;
        }
    }

    fn summary(&self, noun: &str, corrects: bool) -> String {
        let Self { words, corrected, symbols, failed, erased, flipped } = *self;
        let corrections =
            corrects.then(|| format!(" {corrected} corrected ({}),", plural(symbols, "symbol")));
        let (clean, corrections) =
            (words - corrected - failed - erased, corrections.unwrap_or_default());
        let erased = match (noun, flipped) {
            ("sector", 0) => format!(" {erased} erased,"),
            ("sector", _) => format!(" {erased} erased ({} flipped),", plural(flipped, "symbol")),
            _ => String::new(),
        };
        format!("{}: {clean} clean,{corrections}{erased} {failed} failed", plural(words, noun))
    }
}
