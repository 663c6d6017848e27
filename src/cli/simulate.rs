//! `fecgen simulate`: given words through a core, clock by clock.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::Outcome;
use super::clock_table::ClockTable;
use super::hardware::{CoreArgs, answer_text, core_words, quoted};
use super::progress::{plural, remark};
use super::trace_file::TraceFile;
use super::words::{WordArgs, WordStyle};
use crate::circuit::Core;
use crate::error::{Result, bail};
use crate::interrupt;
use crate::outline::CoreKind;
use crate::verify::{self, Event, Simulation};

/// The table stops here; a trace has no limit.
const MOST_TABLE_CLOCKS: usize = 2000;

/// Run words through a core clock by clock, beside the reference
///
/// The table shows the main registers as they stand during each clock, before its edge.
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen simulate bch:15,5 x^14+x^5+x^2 --vcd bch.vcd
  fecgen simulate bch:15,5 x^14+x^5+x^2 --core chien
  fecgen simulate rs:7,3 --erasures \"? ? ? ? 4 2 1\" --json")]
pub(super) struct Simulate {
    #[command(flatten)]
    core: CoreArgs,

    #[command(flatten, next_help_heading = "Options")]
    words: WordArgs,

    /// Write a trace of every signal, and a GTKWave view beside it
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    /// Replace files even if fecgen did not write them
    #[arg(long, requires = "vcd")]
    force: bool,

    /// Show field elements in the table as powers of alpha
    #[arg(long, conflicts_with_all = ["no_table", "json"])]
    powers: bool,

    /// Write only the words that come out
    #[arg(long)]
    no_table: bool,

    /// Write a JSON object for each word, and no table
    #[arg(long)]
    json: bool,
}

impl Simulate {
    pub fn run(self) -> Result<Outcome> {
        let core = self.core.build()?;
        let (alphabet, length) = (core.outline.input_field(), core.outline.shape.symbols_in);
        let words = core_words(&core.outline, self.words.read_over(alphabet, length)?);
        let style = self.words.style_over(core.outline.output_field());
        let mut table = (!self.json && !self.no_table && !style.is_raw())
            .then(|| ClockTable::new(&core, self.powers));
        let mut trace =
            self.vcd.as_deref().map(|path| TraceFile::create(path, self.force)).transpose()?;
        let mut simulation = Simulation::new(&core);
        if table.is_some() {
            simulation = simulation.keeping_every_signal();
        }
        if let Some(trace) = &mut trace {
            simulation = simulation.vcd(&mut trace.out);
        }

        let mut out = BufWriter::new(io::stdout());
        // The words follow the table, so they wait while it grows.
        let mut waiting = Vec::new();
        let (mut count, mut mismatches) = (0, 0);
        let simulated = simulation.watch(words, |event| {
            match event {
                Event::Clock(simulator) => {
                    if interrupt::happened() {
                        bail!("interrupted");
                    }
                    table.iter_mut().for_each(|table| table.record(simulator));
                    if let Some(full) = table.take_if(|table| table.clocks() > MOST_TABLE_CLOCKS) {
                        writeln!(out, "{full}(The table stops here. --vcd records every clock.)")?;
                    }
                }
                Event::Word(outcome) => {
                    count += 1;
                    mismatches += usize::from(!outcome.matches);
                    waiting.push((count, outcome));
                }
            }
            let ready = if table.is_none() { waiting.len() } else { 0 };
            waiting.drain(..ready).try_for_each(|(number, outcome)| {
                self.write(&mut out, &core, &style, number, &outcome)
            })
        });
        table
            .iter()
            .filter(|table| table.clocks() > 0)
            .try_for_each(|table| writeln!(out, "{table}"))?;
        waiting.iter().try_for_each(|(number, outcome)| {
            self.write(&mut out, &core, &style, *number, outcome)
        })?;
        out.flush()?;
        let clocks = simulated?;

        if self.words.is_from_file() {
            remark(format_args!("{}, {mismatches} unlike the reference", plural(count, "word")));
        }
        if let Some(trace) = trace {
            let view = trace.finish(&core, clocks)?;
            remark(format_args!("To see the trace: gtkwave {}", quoted(&view.to_string_lossy())));
        }
        Ok(if mismatches == 0 { Outcome::Success } else { Outcome::Failure })
    }

    fn write(
        &self,
        out: &mut dyn Write,
        core: &Core,
        style: &WordStyle,
        number: usize,
        outcome: &verify::Outcome,
    ) -> Result<()> {
        let verify::Outcome { got, expected, matches, latency } = outcome;
        // Syndromes and Chien sums come in their own order, which --low-first has no bearing on.
        let is_word = !matches!(core.outline.options.core, CoreKind::Syndrome | CoreKind::Chien);
        let symbols = if is_word { got.symbols.clone() } else { style.ordered(&got.symbols) };
        if self.json {
            let name = match core.outline.options.core {
                CoreKind::Decoder | CoreKind::Encoder => "codeword",
                CoreKind::Remainder => "remainder",
                CoreKind::Syndrome => "syndromes",
                CoreKind::Chien => "sums",
                CoreKind::Multiplier => "product",
            };
            let (failed, corrected) = (got.status.failed, got.status.corrected);
            let object = json!({name: style.ordered(&symbols), "failed": failed, "corrected": corrected, "latency": latency, "matches": matches});
            return Ok(writeln!(out, "{object}")?);
        }
        style.write(out, &symbols)?;
        if !matches {
            out.flush()?;
            remark(format_args!(
                "word {number}: MISMATCH: the reference gives {}",
                answer_text(&core.outline, expected)
            ));
        } else if !self.words.is_from_file() {
            out.flush()?;
            let verdict = match core.outline.options.core {
                CoreKind::Decoder if got.status.failed => "flagged as uncorrectable, ".into(),
                CoreKind::Decoder => {
                    format!("{} corrected, ", plural(got.status.corrected, "symbol"))
                }
                _ => String::new(),
            };
            remark(format_args!(
                "word {number}: {verdict}latency {latency}, the same as the reference"
            ));
        }
        Ok(())
    }
}
