//! `fecgen verify`: many words through a core, against the reference.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use clap::{ArgGroup, Args, ValueEnum};
use itertools::Itertools;
use serde_json::json;

use super::Outcome;
use super::caveats::Caveats;
use super::findings::{count_lines, coverage_counts};
use super::hardware::{CoreArgs, answer_text, quoted, word_text};
use super::long_run::{MachineArgs, Watch, parse_count};
use super::progress::{plural, remark};
use super::trace_file::TraceFile;
use super::verify_rtl::{RtlArgs, Words};
use crate::error::{Result, bail};
use crate::flow::{HdlSimulator, check_verilog};
use crate::interrupt;
use crate::outline::Outline;
use crate::sim::{Gates, Program};
use crate::verify::{Kind, Mismatch, Oracle, Report, Run, Stimulus};

/// Check a core against the reference on many words
///
/// The words have from no errors to more than t, errors at both ends, and plain noise.
/// Both sides pause at random, and reset strikes in mid-word. The report names what did not happen.
#[derive(Args)]
#[command(group = ArgGroup::new("traced").args(["replay", "rtl"]).multiple(true))]
#[command(after_help = "Examples:
  fecgen verify dvb-t --words 1e6
  fecgen verify bch:15,5 --exhaustive
  fecgen verify rs:15,9 --erasures --simulator icarus
  fecgen verify rs:15,9 --rtl my_decoder.v --top my_decoder --map rst=~rst_n")]
pub(super) struct Verify {
    /// How many words [default: 100000, or fewer of a long code or in another simulator]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    words: Option<u64>,

    /// Try every possible word
    #[arg(long, conflicts_with = "words")]
    exhaustive: bool,

    /// The seed of the words and pauses
    #[arg(long, default_value_t = 1)]
    seed: u64,

    /// Where the core runs; icarus and verilator run the emitted Verilog [default: builtin, or icarus with --rtl]
    #[arg(long, value_enum)]
    simulator: Option<SimulatorChoice>,

    #[command(flatten)]
    machine: MachineArgs,

    /// Run only this word's batch, as far as that word, and trace the stream that it is in
    #[arg(long, value_name = "WORD", requires = "vcd")]
    replay: Option<u64>,

    /// Where --replay writes its trace, and --rtl that of a failure [default with --rtl: mismatch.vcd]
    #[arg(long, value_name = "FILE", requires = "traced")]
    vcd: Option<PathBuf>,

    /// Write a JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    core: CoreArgs,

    #[command(flatten)]
    own: RtlArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum SimulatorChoice {
    Builtin,
    Icarus,
    Verilator,
}

impl SimulatorChoice {
    fn outside(self) -> Option<HdlSimulator> {
        match self {
            Self::Builtin => None,
            Self::Icarus => Some(HdlSimulator::Icarus),
            Self::Verilator => Some(HdlSimulator::Verilator),
        }
    }
}

/// As many words as take seconds at the most.
pub(super) fn default_words(outline: &Outline, simulator: Option<HdlSimulator>) -> u64 {
    let (most, symbols) = match simulator {
        None if outline.has_streams() => (100_000, 1 << 26),
        None => (100_000, 1 << 21),
        Some(HdlSimulator::Verilator) => (10_000, 1 << 19),
        Some(HdlSimulator::Icarus) => (1000, 1 << 14),
    };
    let fewest = 4 * outline.options.interleave as u64;
    (symbols / outline.code().map_or(1, |code| code.n()) as u64).min(most).max(fewest)
}

impl Verify {
    pub fn run(self) -> Result<Outcome> {
        let started = Instant::now();
        let simulator = match self.simulator {
            Some(choice) => choice.outside(),
            None => self.own.is_given().then_some(HdlSimulator::Icarus),
        };
        if simulator.is_some() && self.machine.threads.is_some_and(|threads| threads > 1) {
            bail!("--threads is for the builtin simulator; the others run one stream at a time");
        }
        let core = (!self.own.is_given()).then(|| self.core.build()).transpose()?;
        let outline = &core
            .as_ref()
            .map_or_else(|| self.own.outline(&self.core), |core| Ok(core.outline.clone()))?;
        let oracle = Oracle::with_simd(outline, self.machine.simd())?;
        // Someone else's core gets four streams of four blocks at the least.
        let fewest = if self.own.is_given() { 16 * outline.options.interleave as u64 } else { 0 };
        let (stimulus, words) = match self.exhaustive {
            true => Stimulus::exhaustive(oracle, self.seed)?,
            false => (
                Stimulus::random(oracle, self.seed),
                self.words.unwrap_or_else(|| default_words(outline, simulator).max(fewest)),
            ),
        };
        let replay = self.replay.zip(self.vcd.as_deref());
        if let Some(word) = self.replay.filter(|&word| word >= words) {
            bail!("--replay {word} is past the last word of this run, number {}", words - 1);
        }

        let Some(core) = &core else {
            let Some(simulator) = simulator else {
                bail!(
                    "the builtin simulator cannot run --rtl; give --simulator icarus or verilator"
                );
            };
            let words = Words { stimulus: &stimulus, count: words, replay: self.replay };
            return self.own.run(simulator, &words, self.vcd.as_deref(), self.json);
        };

        let gates = Gates::new(&core.netlist);
        let program = if replay.is_some() { Program::traced(&gates) } else { Program::new(&gates) };
        let run = Run {
            core,
            stimulus: &stimulus,
            program: Arc::new(program),
            simd: self.machine.simd(),
            words,
        };
        let report = match (simulator, replay) {
            (Some(simulator), _) => {
                check_verilog(&run, core.verilog(), simulator, replay, &Watch::new(words))
            }
            (None, None) => Ok(run.check(self.machine.threads(), &Watch::new(words))),
            (None, Some((word, path))) => {
                let mut trace = TraceFile::create(path, None)?;
                let report = run.replay(word, &mut trace.out)?;
                let view = trace.finish(core, report.clocks)?;
                remark(format_args!(
                    "The trace ends with word {word}. To see it: gtkwave {}",
                    quoted(&view.to_string_lossy())
                ));
                Ok(report)
            }
        }?;

        let seconds = started.elapsed().as_secs_f64();
        let replay_command = |mismatch: &Mismatch| {
            let count =
                if self.exhaustive { "--exhaustive".into() } else { format!("--words {words}") };
            let simulator = self
                .simulator
                .filter(|_| simulator.is_some())
                .and_then(|choice| choice.to_possible_value());
            let simulator =
                simulator.map_or(String::new(), |name| format!(" --simulator {}", name.get_name()));
            format!(
                "fecgen verify {} {count} --seed {}{simulator} --replay {} --vcd mismatch.vcd",
                core.arguments(),
                self.seed,
                mismatch.index
            )
        };
        let replay_command = report.first.as_ref().map(replay_command);
        if self.json {
            writeln!(io::stdout(), "{}", to_json(outline, &report, seconds, replay_command))?;
        } else {
            write!(
                io::stdout(),
                "{}",
                to_text(&stimulus.oracle, &report, seconds, replay_command)
            )?;
        }
        Ok(match report.mismatches {
            0 => Outcome::Success,
            _ => Outcome::Failure,
        })
    }
}

fn kinds(report: &Report) -> impl Iterator<Item = (&'static str, u64)> {
    Kind::ALL
        .iter()
        .zip(report.kinds)
        .filter(|&(&(kind, _), count)| count > 0 && kind != Kind::Plain)
        .map(|(&(_, name), count)| (name, count))
}

fn to_json(
    outline: &Outline,
    report: &Report,
    seconds: f64,
    replay: Option<String>,
) -> serde_json::Value {
    let coverage = &report.coverage;
    let first = report.first.as_ref().map(|Mismatch { index, clock, problem, word, expected, got }| {
        let got = got.as_ref().map(|got| &got.symbols);
        json!({"word": index, "clock": clock, "problem": problem, "input": word.symbols, "erased": word.erased, "expected": expected.symbols, "got": got, "replay": replay})
    });
    let mut object = json!({
        "words": report.words,
        "cycles": report.lane_clocks,
        "distinct_cycles": report.clocks,
        "mismatches": report.mismatches,
        "seconds": seconds,
        "interrupted": interrupt::happened(),
        "kinds": serde_json::Map::from_iter(kinds(report).map(|(name, count)| (name.into(), count.into()))),
        "uncorrectable": coverage.uncorrectable,
        "input_pauses": coverage.input_pauses,
        "output_stalls": coverage.output_stalls,
        "resets": coverage.resets,
        "misframed_beats": coverage.misframed_beats,
        "first_mismatch": first,
    });
    Caveats::new(outline, coverage).add_to(&mut object);
    object
}

fn to_text(oracle: &Oracle, report: &Report, seconds: f64, replay: Option<String>) -> String {
    let (outline, coverage) = (oracle.outline, &report.coverage);
    let clocks = match report.lane_clocks {
        sum if sum == report.clocks => format!("{sum} clocks"),
        sum => format!("{} clocks ({sum} summed over the core's copies)", report.clocks),
    };
    let words = plural(report.words as usize, "word");
    let mut lines = vec![format!("{}: {words}, {clocks}, {seconds:.2} s", outline.name)];
    let counts = kinds(report).map(|(name, count)| (count, name));
    lines.extend(count_lines(counts.chain(coverage_counts(coverage))));
    lines.extend(Caveats::new(outline, coverage).lines());
    if let Some((mismatch, replay)) = report.first.as_ref().zip(replay) {
        lines.push(format!(
            "First mismatch: word {}, clock {} of its stream: {}",
            mismatch.index, mismatch.clock, mismatch.problem
        ));
        lines.push(format!(
            "  input     {}",
            word_text(oracle.outline.input_field(), &mismatch.word)
        ));
        lines.push(format!("  expected  {}", answer_text(outline, &mismatch.expected)));
        lines.extend(
            mismatch.got.iter().map(|got| format!("  got       {}", answer_text(outline, got))),
        );
        lines.push(format!("  replay    {replay}"));
    }
    lines.push(match report.mismatches {
        0 if interrupt::happened() => "INTERRUPTED: no mismatches so far".into(),
        0 => "PASS: no mismatches".into(),
        count => format!("FAIL: {count} mismatched"),
    });
    lines.iter().map(|line| format!("{line}\n")).join("")
}
