//! `fecgen soak`: every preset and a sample of all other cores, for as long as there is time.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use clap::Args;
use itertools::Itertools;
use serde::Serialize;

use super::Exit;
use super::long_run::MachineArgs;
use super::progress::plural;
use crate::code::{MODE_SETS, PRESETS};
use crate::error::Result;
use crate::flow::rtl::{EmittedRun, Engine};
use crate::interface::{CoreKind, Options};
use crate::interrupt;
use crate::kind::Core;
use crate::kinds::convolutional::PRESETS as CONVOLUTIONAL_PRESETS;
use crate::kinds::samples::cores_by_layout;
use crate::kinds::samples::sample_of_cores;
use crate::text::json_line;
use crate::verify::{Report, Spec, Stimulus, Verification};

/// No core gets through so many words. The time ends each run.
const EVERY_WORD: u64 = 1_000_000_000_000;
/// Many cores find more than many words do.
const LONGEST_FOR_A_SAMPLE: Duration = Duration::from_secs(1);

/// Verify every preset, and a seeded sample of other codes and options, for a given time
///
/// Half the time goes to the presets' decoders and encoders. Each gets some words, even if that overruns a short time.
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen soak --minutes 30
  fecgen soak --minutes 600 --seed 2 --verilog")]
pub(super) struct Soak {
    /// How long to run
    #[arg(long, value_name = "N", default_value_t = 10.0, value_parser = parse_minutes)]
    minutes: f64,

    /// The seed of the sample, the words and the pauses
    #[arg(long, default_value_t = 1)]
    seed: u64,

    /// Run each core's emitted Verilog, through Yosys, and not its netlist
    #[arg(long)]
    verilog: bool,

    /// Leave out the presets
    #[arg(long)]
    no_presets: bool,

    #[command(flatten)]
    machine: MachineArgs,

    /// Write a JSON object a line: one for each core, and then the totals
    #[arg(long)]
    json: bool,
}

fn parse_minutes(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|minutes| (0.0..=1e6).contains(minutes))
        .ok_or("give a number from 0 to 1e6")
}

#[derive(Serialize)]
struct SoakedJson {
    core: String,
    words: u64,
    mismatches: u64,
    problem: Option<String>,
    replay: Option<String>,
}

#[derive(Serialize)]
struct TotalsJson {
    #[serde(flatten)]
    totals: Totals,
    seconds: f64,
    interrupted: bool,
}

#[derive(Clone, Copy, Default, Serialize)]
struct Totals {
    cores: usize,
    words: u64,
    mismatches: u64,
}

impl Soak {
    pub fn run(self) -> Result<Exit> {
        let (started, time) = (Instant::now(), Duration::from_secs_f64(60.0 * self.minutes));
        let mut totals = Totals::default();
        if !self.json {
            writeln!(io::stdout(), "{:>13} {:>10}  core", "words", "mismatches")?;
        }
        let presets = PRESETS.iter().chain(MODE_SETS.iter().map(|set| &set.preset));
        let presets = presets
            .map(|preset| preset.name)
            .chain(CONVOLUTIONAL_PRESETS.iter().map(|preset| preset.name));
        let presets =
            presets.cartesian_product([CoreKind::Decoder, CoreKind::Encoder]).collect_vec();
        for (done, &(preset, core)) in
            presets.iter().enumerate().take_while(|_| !self.no_presets && !interrupt::happened())
        {
            let core = Core::named(preset, &Options { core, ..Options::default() })?;
            let share =
                (time / 2).saturating_sub(started.elapsed()) / (presets.len() - done) as u32;
            self.soak(&core, share, &mut totals)?;
        }
        for core in sample_of_cores(self.seed).interleave(cores_by_layout(self.seed)) {
            if interrupt::happened() || (totals.cores > 0 && started.elapsed() >= time) {
                break;
            }
            self.soak(&core, LONGEST_FOR_A_SAMPLE.min(time / 600), &mut totals)?;
        }

        let (Totals { cores, words, mismatches }, seconds) =
            (totals, started.elapsed().as_secs_f64());
        let verdict = match mismatches {
            0 if interrupt::happened() => "INTERRUPTED",
            0 => "PASS",
            _ => "FAIL",
        };
        let text = match self.json {
            true => json_line(&TotalsJson { totals, seconds, interrupted: interrupt::happened() }),
            false => format!(
                "{words:>13} {mismatches:>10}  {verdict}: {} in {seconds:.0} s",
                plural(cores, "core")
            ),
        };
        writeln!(io::stdout(), "{text}")?;
        Ok(if mismatches == 0 { Exit::Success } else { Exit::Failure })
    }

    fn soak(&self, core: &Core, time: Duration, totals: &mut Totals) -> Result<()> {
        let arguments = core.arguments();
        let (words, mismatches, problem, replay) = match self.check(core, time) {
            Ok(Report { words, mismatches, first, .. }) => {
                let replay = first.as_ref().map(|first| self.replay_command(core, first.word));
                (words, mismatches, first.map(|first| first.problem), replay)
            }
            Err(_) if interrupt::happened() => return Ok(()),
            // The first core shows whether the tools work at all.
            Err(error) if totals.cores == 0 => return Err(error),
            Err(error) => (0, 1, Some(format!("it could not be run: {error}")), None),
        };
        totals.cores += 1;
        totals.words += words;
        totals.mismatches += mismatches;
        let text = if self.json {
            json_line(&SoakedJson { core: arguments, words, mismatches, problem, replay })
        } else {
            let details =
                problem.iter().chain(&replay).map(|line| format!("\n{:26}{line}", "")).join("");
            format!("{words:>13} {mismatches:>10}  {arguments}{details}")
        };
        Ok(writeln!(io::stdout(), "{text}")?)
    }

    /// The `time` starts with the first words, so that it leaves out building the core.
    fn check(&self, core: &Core, time: Duration) -> Result<Report> {
        let (simd, threads, deadline) =
            (self.machine.simd(), self.machine.threads(), OnceLock::new());
        let progress = |words, mismatches| {
            if words + mismatches > 0 {
                deadline.get_or_init(|| {
                    Instant::now() + if mismatches > 0 { Duration::ZERO } else { time }
                });
            }
            let is_over = deadline.get().is_some_and(|&deadline| Instant::now() >= deadline);
            if is_over || interrupt::happened() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let mut stimulus = Stimulus::new(Spec::new(&core.kind, simd)?)?.random(EVERY_WORD);
        stimulus.seed = self.seed;
        if self.verilog {
            let run = EmittedRun {
                stimulus: &stimulus,
                engine: Engine::Builtin(simd),
                threads,
                replay: None,
            };
            return run.check(core, core.verilog(), &progress);
        }
        Ok(Verification::of(core, stimulus).threads(threads).run_watched(&progress))
    }

    fn replay_command(&self, core: &Core, word: u64) -> String {
        let (arguments, seed) = (core.arguments(), self.seed);
        let simulator = if self.verilog { " --simulator yosys" } else { "" };
        format!(
            "fecgen verify {arguments} --words {EVERY_WORD} --seed {seed}{simulator} --replay {word} --vcd mismatch.vcd"
        )
    }
}
