//! `fecgen verify`: many words through a core, against the reference.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use clap::{ArgGroup, Args, ValueEnum};
use serde::Serialize;

use super::Exit;
use super::hardware::CoreArgs;
use super::long_run::{MachineArgs, Watch, parse_count};
use super::progress::{quoted, remark};
use super::summary::{Summary, mismatch_lines};
use super::summary_json::{MismatchJson, SummaryJson};
use super::trace_file::TraceFile;
use super::verify_rtl::{RtlArgs, RunRequest};
use crate::error::{Result, bail};
use crate::flow::HdlSimulator;
use crate::flow::rtl::{EmittedRun, Engine, default_words, usual_words};
use crate::kind::Core;
use crate::text::json_line;
use crate::verify::{Report, Spec, Stimulus, Verification};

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
  fecgen verify rs:15,9 --rtl my_decoder.v --top my_decoder --map rst=~rst_n
  fecgen verify g709 --rtl my_decoder.v --top my_decoder --simulator builtin --words 1e7")]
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

    /// Where the core runs; icarus and verilator run the emitted Verilog, yosys turns that into gates for the builtin one, and ghdl runs the VHDL [default: builtin; with --rtl icarus, or ghdl for VHDL]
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
    Yosys,
    Icarus,
    Verilator,
    Ghdl,
}

impl Verify {
    pub fn run(self) -> Result<Exit> {
        let (started, builtin) = (Instant::now(), Engine::Builtin(self.machine.simd()));
        let engine = match self.simulator {
            None if self.own.is_given() => self.own.default_engine(),
            None | Some(SimulatorChoice::Builtin | SimulatorChoice::Yosys) => builtin,
            Some(SimulatorChoice::Icarus) => Engine::Verilog(HdlSimulator::Icarus),
            Some(SimulatorChoice::Verilator) => Engine::Verilog(HdlSimulator::Verilator),
            Some(SimulatorChoice::Ghdl) => Engine::Ghdl,
        };
        if engine != builtin && self.machine.threads.is_some_and(|threads| threads > 1) {
            bail!("--threads is for the builtin simulator; the others run one stream at a time");
        }
        if self.own.is_given() {
            return self.run_own_core(engine);
        }
        let core = self.core.build()?;
        let runs_hdl = !matches!(self.simulator, None | Some(SimulatorChoice::Builtin));
        let default_words =
            |usual: &Stimulus| if runs_hdl { usual_words(engine, usual) } else { usual.words };
        let stimulus = self.stimulus(Spec::new(&core.kind, self.machine.simd())?, default_words)?;
        let (words, threads) = (stimulus.words, self.threads(engine));
        let report = match self.replay.zip(self.vcd.as_deref()) {
            replay if runs_hdl => EmittedRun { stimulus: &stimulus, engine, threads, replay }
                .check(
                    &core,
                    if engine == Engine::Ghdl { core.vhdl()? } else { core.verilog() },
                    &Watch::new(words),
                )?,
            None => {
                Verification::of(&core, stimulus).threads(threads).run_watched(&Watch::new(words))
            }
            Some((word, path)) => {
                let mut trace = TraceFile::create(path, None)?;
                let report = Verification::of(&core, stimulus).replay(word, &mut trace.out)?;
                let view = trace.finish(&core, report.clocks)?;
                remark(format_args!(
                    "The trace ends with word {word}. To see it: gtkwave {}",
                    quoted(&view.to_string_lossy())
                ));
                report
            }
        };
        self.write(&core, words, &report, started.elapsed().as_secs_f64())
    }

    fn threads(&self, engine: Engine) -> usize {
        if matches!(engine, Engine::Builtin(_)) { self.machine.threads() } else { 1 }
    }

    fn run_own_core(&self, engine: Engine) -> Result<Exit> {
        let flags = [
            self.words.map(|words| format!("--words {words}")),
            self.exhaustive.then(|| "--exhaustive".into()),
            (self.seed != 1).then(|| format!("--seed {}", self.seed)),
            self.simulator_flag(),
        ];
        let request = RunRequest {
            stimulus: &|spec| self.stimulus(spec, |usual| default_words(engine, usual)),
            flags: flags.into_iter().flatten().collect(),
            replay: self.replay,
            vcd: self.vcd.as_deref(),
            threads: self.threads(engine),
            simd: self.machine.simd(),
            json: self.json,
        };
        self.own.run(&self.core, engine, request)
    }

    fn simulator_flag(&self) -> Option<String> {
        let is_needed = |&choice: &_| choice != SimulatorChoice::Builtin || self.own.is_given();
        Some(format!(
            "--simulator {}",
            self.simulator.filter(is_needed)?.to_possible_value()?.get_name()
        ))
    }

    /// `default_words` is asked if the command does not say how many words to have.
    fn stimulus(&self, spec: Spec, default_words: impl Fn(&Stimulus) -> u64) -> Result<Stimulus> {
        let mut stimulus = Stimulus::new(spec)?;
        stimulus.seed = self.seed;
        let words = self.words.unwrap_or_else(|| default_words(&stimulus));
        let stimulus = match self.exhaustive {
            true => stimulus.exhaustive()?,
            false => stimulus.random(words),
        };
        if let Some(word) = self.replay.filter(|&word| word >= stimulus.words) {
            let last = stimulus.words - 1;
            bail!("--replay {word} is past the last word of this run, number {last}");
        }
        Ok(stimulus)
    }

    /// `words` is how many the run was to have.
    fn write(&self, core: &Core, words: u64, report: &Report, seconds: f64) -> Result<Exit> {
        let interface = &core.interface;
        let summary = Summary { seconds: Some(seconds), ..Summary::new(interface, report) };
        let first = report.first.as_ref();
        let first = first.map(|first| (first, self.replay_command(core, words, first.word)));
        let text = if self.json {
            let first_mismatch = first.map(|(first, replay)| ReplayJson {
                mismatch: MismatchJson::new(first, None, Some(first.time)),
                replay,
            });
            json_line(&VerifyJson { summary: summary.to_json(), first_mismatch })
        } else {
            let mut lines = summary.lines(core.name());
            if let Some((mismatch, replay)) = first {
                let heading = format!(
                    "First mismatch: word {}, clock {} of its stream: {}",
                    mismatch.word, mismatch.time, mismatch.problem
                );
                lines.extend(mismatch_lines(&*core.kind, mismatch, heading));
                lines.push(format!("  replay    {replay}"));
            }
            lines.push(summary.verdict());
            lines.join("\n")
        };
        writeln!(io::stdout(), "{text}")?;
        Ok(summary.outcome())
    }

    fn replay_command(&self, core: &Core, words: u64, word: u64) -> String {
        let count =
            if self.exhaustive { "--exhaustive".into() } else { format!("--words {words}") };
        let simulator = self.simulator_flag().map_or(String::new(), |flag| format!(" {flag}"));
        let (core, seed) = (core.arguments(), self.seed);
        format!(
            "fecgen verify {core} {count} --seed {seed}{simulator} --replay {word} --vcd mismatch.vcd"
        )
    }
}

#[derive(Serialize)]
struct VerifyJson {
    #[serde(flatten)]
    summary: SummaryJson,
    first_mismatch: Option<ReplayJson>,
}

#[derive(Serialize)]
struct ReplayJson {
    #[serde(flatten)]
    mismatch: MismatchJson,
    replay: String,
}
