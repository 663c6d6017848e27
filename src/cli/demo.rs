//! `fecgen demo`: BCH(15,5) from the algebra to checked hardware, with no other tool.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;

use super::Exit;
use super::clock_table::{ClockTable, Notation};
use super::page::SteppingPage;
use super::progress::quoted;
use super::trace_file::TraceFile;
use super::words::{answer_text, word_text};
use crate::code::Code;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::flow::{self};
use crate::interface::{CoreKind, Options};
use crate::kind::Core;
use crate::reference;
use crate::verify::{self, Event, Simulation, Verification, Word};

const CODE: &str = "bch:15,5";
/// The degrees of the ones in the received word.
const RECEIVED: [usize; 3] = [14, 5, 2];

/// Decode a word of BCH(15,5) in hardware, write the Verilog, a drawing, a page and a trace, and check every word
#[derive(Args)]
#[command(after_help = "Example:\n  fecgen demo --out /tmp/demo")]
pub(super) struct Demo {
    /// The folder to write into
    #[arg(long, value_name = "DIR", default_value = "fecgen-out")]
    out: PathBuf,

    /// Replace files even if they are not as fecgen wrote them
    #[arg(long)]
    force: bool,
}

impl Demo {
    pub fn run(self) -> Result<Exit> {
        let code: Code = CODE.parse()?;
        let build = |core| Core::new(&code, &Options { core, ..Options::default() });
        let decoder = build(CoreKind::Decoder)?;
        let files =
            flow::write_all(&self.out, &decoder.files(flow::Language::Verilog, 1)?, self.force)?;
        let bits = (0..code.n()).rev().map(|degree| Symbol::from(RECEIVED.contains(&degree)));
        let word = Word::from(bits.collect_vec());
        let mut out = io::stdout();
        let polynomial = RECEIVED.iter().map(|degree| format!("x^{degree}")).join(" + ");
        writeln!(
            out,
            "{}\nReceived: r = {polynomial} = {}\n",
            decoder.summary(),
            word_text(code.alphabet(), &word)
        )?;

        let (syndromes, ..) = run_word(&build(CoreKind::Syndrome)?, &word, None, self.force)?;
        let syndromes = syndromes.got.symbols;
        writeln!(
            out,
            "1. The syndrome circuit takes r a bit a clock.\n   S1..S{} = {}",
            syndromes.len(),
            syndromes.iter().join(", ")
        )?;
        let locator = reference::locator(&code, &syndromes);
        writeln!(
            out,
            "2. They give the error locator, lowest degree first.\n   sigma = {}",
            locator.coefficients().iter().join(", ")
        )?;

        writeln!(
            out,
            "3. The Chien search loads sigma, then multiplies term j by a^j on each clock."
        )?;
        writeln!(
            out,
            "   After k steps the terms sum to sigma(a^k), and 0 marks an error at position {} - k.\n",
            code.n()
        )?;
        let (sums, table, chien_view) = run_word(
            &build(CoreKind::Chien)?,
            &word,
            Some(&self.out.join("chien.vcd")),
            self.force,
        )?;
        let positions =
            sums.got.symbols.iter().positions(|&sum| sum == 0).map(|step| code.n() - 1 - step);
        writeln!(out, "{table}\n   Errors at positions {}", positions.format(", "))?;

        let (decoded, _, view) =
            run_word(&decoder, &word, Some(&self.out.join("decoder.vcd")), self.force)?;
        writeln!(
            out,
            "4. The whole decoder gives {}, after {} clocks.",
            answer_text(&*decoder.kind, &decoded.got),
            decoded.latency
        )?;

        let report = Verification::new(&decoder)?.exhaustive()?.run();
        writeln!(
            out,
            "5. All {} possible words against the reference, with pauses and resets: {} mismatches.\n",
            report.words, report.mismatches
        )?;

        let shown = |path: &Path| quoted(&path.to_string_lossy());
        writeln!(out, "Verilog:   {}\nTestbench: {}", files[0].display(), files[1].display())?;
        writeln!(out, "Drawing:   {}", self.out.join(format!("{}.svg", decoder.name())).display())?;
        writeln!(
            out,
            "Page:      {}, which steps through this decode in a browser",
            self.out.join("decoder.html").display()
        )?;
        writeln!(
            out,
            "Traces:    gtkwave {}\n           gtkwave {}",
            shown(&view),
            shown(&chien_view)
        )?;
        Ok(if report.mismatches == 0 { Exit::Success } else { Exit::Failure })
    }
}

/// Simulates one word, with a page beside any trace. Returns what came out, the table of clocks, and the view of the trace if there is one.
fn run_word(
    core: &Core,
    word: &Word,
    trace: Option<&Path>,
    force: bool,
) -> Result<(verify::Outcome, String, PathBuf)> {
    let mut table = ClockTable::new(core, Notation::default());
    let page = trace.map(|path| path.with_extension("html"));
    let mut trace = trace.map(|path| TraceFile::create(path, force)).transpose()?;
    let mut page = page.map(|path| SteppingPage::create(core, &path, force)).transpose()?;
    let mut simulation = Simulation::new(core).keeping_every_signal();
    if let Some(trace) = &mut trace {
        simulation = simulation.vcd(&mut trace.out);
    }
    let mut result = None;
    let clocks = simulation.watch(std::iter::once(Ok(word.clone())), |event| {
        match event {
            Event::Clock(simulator) => {
                table.record(simulator);
                page.iter_mut().for_each(|page| page.record(simulator));
            }
            Event::Word(outcome) => result = Some(outcome),
        }
        Ok(())
    })?;
    let view = trace.map(|trace| trace.finish(core, clocks)).transpose()?;
    page.map(SteppingPage::finish).transpose()?;
    match result {
        Some(outcome) if outcome.matches => {
            Ok((outcome, table.to_string(), view.unwrap_or_default()))
        }
        _ => bail!("{} disagrees with the reference; this is a fault in fecgen", core.name()),
    }
}
