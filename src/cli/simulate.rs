//! `fecgen simulate`: given words through a core, clock by clock.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use itertools::Itertools;
use serde::Serialize;
use serde_json::Value;

use super::Exit;
use super::clock_table::{ClockTable, Notation};
use super::hardware::{CoreArgs, build_stage};
use super::page::SteppingPage;
use super::progress::{plural, quoted, remark};
use super::trace_file::TraceFile;
use super::words::{
    WordArgs, WordFormat, WordModes, WordStyle, answer_text, listed_errors, number_of,
};
use crate::error::{Context, Result, bail};
use crate::field::Symbol;
use crate::interface::Role;
use crate::interrupt;
use crate::kind::stage::PacketFormats;
use crate::kind::words::AnswerForm;
use crate::kind::{Kind, Origin};
use crate::reference::interleaved;
use crate::text::json_line;
use crate::verify::{self, Event, Simulation, Status};

/// The table stops here; a trace has no limit.
const MOST_TABLE_CLOCKS: usize = 2000;

/// Run words through a core clock by clock, beside the reference
///
/// The table shows the main registers as they stand during each clock, before its edge.
#[derive(Args)]
#[command(group(ArgGroup::new("files").multiple(true)))]
#[command(after_help = "Examples:
  fecgen simulate bch:15,5 x^14+x^5+x^2 --vcd bch.vcd
  fecgen simulate bch:15,5 x^14+x^5+x^2 --core chien
  fecgen simulate bch:15,5 --core chien --locator 1+a^7x+a^9x^2+a^6x^3
  fecgen simulate cyclic:7,3,g=0x17 1001110 --html meggitt.html
  fecgen simulate rs:7,3 --erasures \"? ? ? ? 4 2 1\" --json")]
pub(super) struct Simulate {
    #[command(flatten)]
    core: CoreArgs,

    #[command(flatten, next_help_heading = "Options")]
    words: WordArgs,

    #[command(flatten)]
    modes: WordModes,

    /// With --interleave: the words are blocks as sent. A line of text shows that by its length
    #[arg(long)]
    blocks: bool,

    /// Write a trace of every signal, and a GTKWave view beside it
    #[arg(long, value_name = "FILE", group = "files")]
    vcd: Option<PathBuf>,

    /// Write a page that steps through the run on a drawing of the core
    #[arg(long, value_name = "FILE.html", group = "files")]
    html: Option<PathBuf>,

    /// With --core chien: search for the roots of this locator, in place of a received word's
    #[arg(long, value_name = "POLY", conflicts_with_all = ["words", "input", "blocks", "word_mode"])]
    locator: Option<String>,

    /// Replace files even if they are not as fecgen wrote them
    #[arg(long, requires = "files")]
    force: bool,

    /// Write field elements as powers of alpha, in the table and in the results
    #[arg(long, conflicts_with = "json")]
    powers: bool,

    /// Write only the words that come out
    #[arg(long)]
    no_table: bool,

    /// Write a JSON object for each word, and no table
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct AnswerJson {
    /// It has the answer under its name, or else the errors' positions and their values.
    #[serde(flatten)]
    symbols: BTreeMap<&'static str, Vec<usize>>,
    latency: usize,
    matches: bool,
    #[serde(flatten)]
    status: Option<VerdictJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crc: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<Vec<Symbol>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    syndrome: Vec<Symbol>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    words: Vec<VerdictJson>,
}

#[derive(Serialize)]
struct VerdictJson {
    failed: bool,
    corrected: usize,
}

impl Simulate {
    pub fn run(self) -> Result<Exit> {
        // `--lsb-first` is an option of the words, and of the core too where that has bytes.
        let (stage, mut options) = (self.core.stage()?, self.core.all_options()?);
        let lsb_first = options.lsb_first;
        let is_bus_of_bytes = options.parallel.is_some_and(|lanes| lanes.is_multiple_of(8));
        options.lsb_first = lsb_first
            && (options.whole_bytes
                || (is_bus_of_bytes
                    && !options.msb_first
                    && stage.core(&options, Origin::Generated).is_ok()));
        let mut core = build_stage(&*stage, &options)?;
        let length = core.interface.shape.symbols_in;
        let mut given = self.words.clone();
        if let Some(locator) = &self.locator {
            core.kind = core.kind.with_locator(locator).context(|| "--locator")?;
            // The search ignores the word, and takes one only to start.
            given = given.with_zeros(length)?;
        }
        let kind = &*core.kind;
        if !options.lsb_first {
            self.words.check_bytes(lsb_first, None)?;
        }
        let depth = core.interface.shape.depth;
        if self.blocks && depth == 1 {
            bail!("--blocks goes with --interleave; add that, or leave it out");
        }
        let mut words = self.modes.read(kind, &given, self.blocks, lsb_first)?;
        let style = self.words.core_style(kind, &words, lsb_first);
        // So many codewords are read, and written, as one word.
        let together =
            if depth > 1 && (self.blocks || words.are_blocks(depth, length)) { depth } else { 1 };
        let words = self.modes.core_words(kind, words, together);
        if self.powers && (style.is_raw() || core.interface.shape.is_endless) {
            bail!(
                "--powers does not apply to raw output, or to packets of any length; leave it out"
            );
        }
        if options.positions && self.powers {
            bail!("--positions gives lists of numbers; leave out --powers");
        }
        let notation = Notation {
            powers: self.powers,
            hex: style.format != WordFormat::Text,
            low_first: style.low_first,
        };
        let mut table = (!self.json && !self.no_table && !style.is_raw())
            .then(|| ClockTable::new(&core, notation));
        let mut trace =
            self.vcd.as_deref().map(|path| TraceFile::create(path, self.force)).transpose()?;
        let mut page = self
            .html
            .as_deref()
            .map(|path| SteppingPage::create(&core, path, self.force))
            .transpose()?;
        let mut simulation = Simulation::new(&core);
        if table.is_some() || page.is_some() {
            simulation = simulation.keeping_every_signal();
        }
        if let Some(trace) = &mut trace {
            simulation = simulation.vcd(&mut trace.out);
        }

        let mut out = BufWriter::new(io::stdout());
        // The words follow the table, so they wait while it grows.
        let mut waiting = Vec::new();
        let (mut count, mut mismatches, mut numbers) = (0, 0, 1..);
        // Frames with no gap between them are padded to whole bytes only after the last.
        let is_one_stream = matches!(
            kind.typed_as(),
            Some((PacketFormats::Line { is_continuous: true, .. }, true))
        );
        let unit = if is_one_stream && style.format.is_packed() && !self.json { 8 } else { 1 };
        let mut spare = Vec::new();
        let mut write_all = |out: &mut dyn Write, outcomes: &[verify::Outcome]| {
            outcomes.chunks(together).zip(&mut numbers).try_for_each(|(block, number)| {
                let got = interleaved(block.iter().map(|outcome| &outcome.got.symbols));
                spare.extend(style.answer_symbols(kind, &got).iter());
                let symbols = spare.drain(..spare.len() / unit * unit);
                self.write(out, kind, &style, (number, block), symbols.as_slice())
            })
        };
        let simulated = simulation.watch(words, |event| {
            match event {
                Event::Clock(simulator) => {
                    if interrupt::happened() {
                        bail!("interrupted");
                    }
                    table.iter_mut().for_each(|table| table.record(simulator));
                    page.iter_mut().for_each(|page| page.record(simulator));
                    if let Some(full) = table.take_if(|table| table.clocks() > MOST_TABLE_CLOCKS) {
                        writeln!(out, "{full}(The table stops here. --vcd records every clock.)")?;
                    }
                }
                Event::Word(outcome) => {
                    count += 1;
                    mismatches += usize::from(!outcome.matches);
                    waiting.push(outcome);
                }
            }
            let ready = if table.is_none() { waiting.len() / together * together } else { 0 };
            write_all(&mut out, waiting.drain(..ready).as_slice())
        });
        table
            .iter()
            .filter(|table| table.clocks() > 0)
            .try_for_each(|table| writeln!(out, "{table}"))?;
        write_all(&mut out, &waiting)?;
        if !spare.is_empty() {
            style.write(&mut out, &spare)?;
        }
        out.flush()?;
        let clocks = simulated?;

        if self.words.is_from_file() {
            remark(format_args!("{}, {mismatches} unlike the reference", plural(count, "word")));
        }
        if let Some(trace) = trace {
            let view = trace.finish(&core, clocks)?;
            remark(format_args!("To see the trace: gtkwave {}", quoted(&view.to_string_lossy())));
        }
        if let Some((page, path)) = page.zip(self.html.as_deref()) {
            let cut = page
                .finish()?
                .map(|last| format!(" It ends after clock {last}; --vcd records every clock."));
            remark(format_args!(
                "To step through it, open {} in a browser.{}",
                path.display(),
                cut.unwrap_or_default()
            ));
        }
        Ok(if mismatches == 0 { Exit::Success } else { Exit::Failure })
    }

    fn write(
        &self,
        out: &mut dyn Write,
        kind: &dyn Kind,
        style: &WordStyle,
        (number, block): (usize, &[verify::Outcome]),
        symbols: &[Symbol],
    ) -> Result<()> {
        let field = kind.interface().output_field();
        match kind.answer_form() {
            _ if self.json => return Ok(writeln!(out, "{}", json(kind, style, symbols, block))?),
            AnswerForm::Checksum(crc) => writeln!(out, "{}", crc.hex(number_of(symbols)))?,
            AnswerForm::Errors(beat) => {
                writeln!(out, "{}", beat.text(&listed_errors(beat, &block[0].got)))?
            }
            _ if self.powers && field.size() > 2 => {
                // Only a core that gives words gives them in the basis in which they are sent.
                let gives_words = kind.interface().takes_words();
                let power = |symbol| {
                    field.power_name(if gives_words { kind.element(symbol) } else { symbol })
                };
                writeln!(out, "{}", style.ordered(symbols).into_iter().map(power).format(" "))?
            }
            _ => style.write(out, symbols)?,
        }
        for (index, outcome) in block.iter().enumerate() {
            if let Some(verdict) = self.verdict(kind, outcome) {
                out.flush()?;
                let codeword =
                    if block.len() > 1 { format!(", codeword {index}") } else { String::new() };
                remark(format_args!("word {number}{codeword}: {verdict}"));
            }
        }
        Ok(())
    }

    /// What to say of a word. For a file's words, only a mismatch is worth it.
    fn verdict(&self, kind: &dyn Kind, outcome: &verify::Outcome) -> Option<String> {
        let verify::Outcome { got, expected, matches, latency } = outcome;
        if !matches {
            return Some(format!("MISMATCH: the reference gives {}", answer_text(kind, expected)));
        }
        let status = match (kind.interface().coding.corrects(), got.status.failed) {
            _ if self.words.is_from_file() => return None,
            _ if kind.interface().shape.status_bits == 0 => String::new(),
            (false, true) => "failed, ".into(),
            (false, false) => "passed, ".into(),
            (true, true) => "flagged as uncorrectable, ".into(),
            (true, false) => format!("{} corrected, ", plural(got.status.corrected, "symbol")),
        };
        Some(format!("{status}latency {latency}, the same as the reference"))
    }
}

fn json(
    kind: &dyn Kind,
    style: &WordStyle,
    symbols: &[Symbol],
    block: &[verify::Outcome],
) -> String {
    let numbers = |symbols: Vec<Symbol>| symbols.into_iter().map(usize::from).collect_vec();
    let named = |name| [(name, numbers(style.ordered(symbols)))].into();
    let (answer, crc) = match kind.answer_form() {
        AnswerForm::Polynomial(name) | AnswerForm::List(name) => (named(name), None),
        AnswerForm::Checksum(crc) => (named("remainder"), Some(crc.to_json(number_of(symbols)))),
        AnswerForm::Errors(beat) => {
            let (positions, values) = listed_errors(beat, &block[0].got).into_iter().unzip();
            ([("positions", positions), ("values", numbers(values))].into(), None)
        }
    };
    let has_status = kind.interface().shape.status_bits > 0;
    let statuses = || block.iter().map(|outcome| outcome.got.status);
    let own = |Status { failed, corrected, .. }| VerdictJson { failed, corrected };
    json_line(&AnswerJson {
        symbols: answer,
        latency: block[0].latency,
        matches: block.iter().all(|outcome| outcome.matches),
        status: has_status.then(|| VerdictJson {
            failed: statuses().any(|status| status.failed),
            corrected: statuses().map(|status| status.corrected).sum(),
        }),
        crc,
        errors: kind
            .interface()
            .has(Role::OutErrors)
            .then(|| style.ordered(&interleaved(block.iter().map(|outcome| &outcome.got.errors)))),
        syndrome: block[0].got.syndrome.clone(),
        words: statuses().filter(|_| has_status && block.len() > 1).map(own).collect(),
    })
}
