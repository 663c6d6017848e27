//! `fecgen verify --rtl`: a user's own core, against the reference.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use itertools::Itertools;
use serde::Serialize;

use super::Exit;
use super::explanation::{DiagnosisJson, Explanation};
use super::failure::{Failure, FailureJson};
use super::hardware::CoreArgs;
use super::long_run::Watch;
use super::ports::{ConstantArgs, PortArgs, command_line, guessed_stage};
use super::progress;
use super::sources::SourceArgs;
use super::summary::{Summary, diagnosis};
use super::summary_json::SummaryJson;
use crate::diagnose::{self, TrialRunner, causes, worked_out};
use crate::error::{Error, Result, bail};
use crate::flow::rtl::{Design, Dut, Engine, RunResult, Runner, Stream};
use crate::flow::{HdlSimulator, PendingFile};
use crate::interrupt;
use crate::kind::diagnosis::Loss;
use crate::simd::Simd;
use crate::text::json_line;
use crate::verify::foreign::Setup;
use crate::verify::{DriverConstraints, Protocol};
use crate::verify::{Mismatch, Report, Spec, Stimulus, Symptom, missed_waits};

const DEFAULT_TIMEOUT: u32 = 5;

#[derive(Args)]
#[command(mut_group("PortArgs", |group| group.requires("rtl")))]
#[command(mut_group("ConstantArgs", |group| group.requires("rtl")))]
#[command(mut_group("Protocol", |group| group.requires("rtl")))]
#[command(mut_group("DriverConstraints", |group| group.requires("rtl")))]
pub(super) struct RtlArgs {
    #[command(flatten)]
    sources: SourceArgs,

    #[command(flatten)]
    ports: PortArgs,

    #[command(flatten)]
    constants: ConstantArgs,

    /// An output that is not to be checked; every other one must play a port
    #[arg(long, value_name = "SIGNAL", value_delimiter = ',', requires = "rtl")]
    ignore: Vec<String>,

    #[command(flatten)]
    protocol: Protocol,

    #[command(flatten)]
    constraints: DriverConstraints,

    /// Take the core as it is described: work nothing out, and look for no cause
    #[arg(long, requires = "rtl")]
    no_guessing: bool,

    /// How long simulated time may stand still
    #[arg(long, value_name = "SECONDS", default_value_t = DEFAULT_TIMEOUT, requires = "rtl", value_parser = value_parser!(u32).range(1..))]
    timeout: u32,
}

/// What `verify` asks for, whoever built the core.
pub(super) struct RunRequest<'a> {
    pub stimulus: &'a dyn Fn(Spec) -> Result<Stimulus>,
    pub simd: Simd,
    /// The flags that choose the words and the simulator.
    pub flags: Vec<String>,
    /// Only the stream that has this word is run.
    pub replay: Option<u64>,
    pub vcd: Option<&'a Path>,
    pub threads: usize,
    pub json: bool,
}

struct RtlJob<'a> {
    module: Dut,
    request: RunRequest<'a>,
    /// All the flags but the setup's.
    flags: Vec<String>,
}

/// A run under one setup, as far as the first stream that has a fault.
struct Attempt {
    setup: Setup,
    report: Report,
    /// The mismatch has the run's number for its word.
    fault: Option<(Stream, Mismatch)>,
    stimulus: Stimulus,
    has_waited: bool,
    /// It is measured once a run has passed.
    loss: Option<Loss>,
    /// What that showed to be wrong.
    shortfall: Option<String>,
}

impl Attempt {
    fn first_fault(&self) -> Option<Mismatch> {
        let as_fault = |problem| Mismatch::of(Symptom::WrongWord, problem, 0, self.report.words);
        self.fault.as_ref().map(|(_, fault)| fault.clone()).or(self.shortfall.clone().map(as_fault))
    }
}

fn too_lossy(loss: &Loss) -> Option<String> {
    let most = Loss::MOST_DB;
    (loss.db > most)
        .then(|| format!("it loses {:.2} dB, and a right decoder loses at most {most}", loss.db))
}

fn loss_line(
    &Loss { db, low, high, ebn0_db, bits, bit_errors, least_bit_errors }: &Loss,
) -> String {
    // Adding zero turns -0 into 0.
    let [db, low, high] = [db, low, high].map(|db| (100.0 * db).round() / 100.0 + 0.0);
    format!(
        "Loss against maximum likelihood: {db:.2} dB ({low:.2} to {high:.2}). \
         At {ebn0_db} dB it got {bit_errors} of {bits} bits wrong, against {least_bit_errors}."
    )
}

impl RtlArgs {
    pub fn is_given(&self) -> bool {
        self.sources.top().is_some()
    }

    pub fn default_engine(&self) -> Engine {
        if self.sources.sources().are_vhdl() {
            Engine::Ghdl
        } else {
            Engine::Verilog(HdlSimulator::Icarus)
        }
    }

    pub fn run(&self, core: &CoreArgs, engine: Engine, request: RunRequest) -> Result<Exit> {
        let (started, top) = (Instant::now(), self.sources.top().unwrap_or_default());
        let (protocol, constraints) = (self.protocol.clone(), self.constraints.clone());
        let (ties, ignored) =
            (self.constants.ties()?, self.ignore.iter().unique().cloned().collect());
        let typed = Setup { ties, ignored, protocol, constraints, ..self.ports.setup(core)? };
        let interface = (request.stimulus)(typed.spec(top, request.simd)?)?.spec.interface;
        typed.port_map(&interface)?;
        if let Some(path) = request.vcd {
            PendingFile::for_trace(path, None)?;
        }
        let (sources, parameters) = (self.sources.sources(), self.constants.parameter.clone());
        let timeout = Duration::from_secs(self.timeout.into());
        let module = Dut::read(Design { sources, top: top.into(), parameters, engine, timeout })?;
        module.check_ties(&typed.ties)?;
        let parameters =
            self.constants.parameter.iter().map(|setting| format!("--parameter {setting}"));
        let timeout =
            (self.timeout != DEFAULT_TIMEOUT).then(|| format!("--timeout {}", self.timeout));
        let flags = self
            .sources
            .flags()
            .into_iter()
            .chain(parameters)
            .chain(timeout)
            .chain(request.flags.clone());
        let job = RtlJob { module, flags: flags.collect(), request };

        let guesses = !self.no_guessing && job.request.replay.is_none();
        let (run, explanation) = match typed.whole_wiring(&interface, &job.module.pins) {
            Ok(_) => job.run_and_explain(&typed, guesses)?,
            Err(error) => job.complete(&typed, error, guesses)?,
        };
        job.report(&typed, run, explanation, started)
    }
}

impl RtlJob<'_> {
    fn command(&self, setup: &Setup) -> String {
        command_line("verify", setup, &self.flags)
    }

    fn trace(&self) -> &Path {
        self.request.vcd.unwrap_or(Path::new("mismatch.vcd"))
    }

    fn run(&self, setup: &Setup) -> Result<Attempt> {
        let stimulus =
            (self.request.stimulus)(setup.spec(&self.module.design.top, self.request.simd)?)?;
        let runner = Runner::new(&self.module, setup, &stimulus.spec)?;
        let streams = runner.streams(&stimulus)?;
        let RunResult { mut report, fault, has_waited } = match self.request.replay {
            Some(word) => self.replay(&runner, streams.with_word(word))?,
            None => runner.run_all(&streams, self.request.threads, &Watch::new(stimulus.words))?,
        };
        report.left_out = stimulus.not_exercised().filter(|_| self.request.replay.is_none());
        let has_passed = fault.is_none() && self.request.replay.is_none() && !interrupt::happened();
        let measure =
            || diagnose::loss(&TrialRunner::new(&self.module, guessed_stage), setup, report.clocks);
        let (loss, shortfall) =
            match has_passed.then(measure).flatten().filter(|_| !interrupt::happened()) {
                Some(Ok(loss)) => (Some(loss), too_lossy(&loss)),
                other => (None, other.and_then(Result::err)),
            };
        report.mismatches += u64::from(shortfall.is_some());
        Ok(Attempt { setup: setup.clone(), report, fault, stimulus, has_waited, loss, shortfall })
    }

    /// The trace of a fault is written once that has been shrunk.
    fn replay(&self, runner: &Runner, stream: Stream) -> Result<RunResult> {
        let result = runner.run_each_filling(stream.clone());
        if interrupt::happened() {
            return Ok(RunResult::default());
        }
        if result.as_ref().is_ok_and(|result| result.fault.is_none()) {
            runner.write_trace(&stream, PendingFile::for_trace(self.trace(), None)?, "")?;
        }
        result
    }

    /// The verdict is always that of `typed`, whatever the search finds.
    fn run_and_explain(&self, typed: &Setup, guesses: bool) -> Result<(Attempt, Explanation)> {
        let run = self.run(typed)?;
        let Some(fault) = &run.first_fault().filter(|_| guesses && !interrupt::happened()) else {
            return Ok((run, Explanation::default()));
        };
        let (trials, spinner) = (
            TrialRunner::new(&self.module, guessed_stage),
            progress::waiting("Looking for the cause"),
        );
        let is_wrong_word = fault.symptom == Symptom::WrongWord;
        let identified = is_wrong_word.then(|| diagnose::identify(&trials, typed)).flatten();
        let found =
            match identified.as_ref().and_then(|real| Some((real, guessed_stage(&real.name)?))) {
                Some((real, stage)) => {
                    let named = Setup { stage, ..typed.clone() };
                    if real.is_backwards {
                        diagnose::first_words(&trials, &named, &named)
                    } else {
                        Some(named)
                    }
                }
                None if run.fault.is_none() => diagnose::with_less_loss(&trials, typed),
                None => diagnose::first_words(&trials, typed, typed),
            };
        spinner.finish_and_clear();
        let found = found.filter(|found| !causes(typed, found, &self.module.pins).is_empty());
        let explanation = match found.and_then(|found| self.run(&found).ok()) {
            Some(better) => self.explain(&trials, &run, &better).unless_no_better(fault),
            None => self.explain(&trials, &run, &run),
        };
        Ok((run, explanation.with_identified(identified)))
    }

    /// Says why `run` failed, given a `better` one that gets further, or as far.
    fn explain(&self, trials: &TrialRunner, run: &Attempt, better: &Attempt) -> Explanation {
        let verify = |setup: &Setup| {
            let run = self.run(setup).ok().filter(|_| !interrupt::happened())?;
            trials.count_run(&run.stimulus.spec, run.report.clocks);
            Some(run.first_fault())
        };
        let left = better.first_fault();
        // A core that got as far as the long waits has shown that it can pause, and be reset.
        let may_be_a_constraint = |fault: &&Mismatch| {
            better.fault.is_some() && (!better.has_waited || fault.is_beyond_t())
        };
        let conceded = left
            .as_ref()
            .filter(may_be_a_constraint)
            .and_then(|fault| diagnose::concede(trials, &better.setup, fault, verify));
        let (setup, left) = conceded.as_ref().map_or((&better.setup, left), |setup| (setup, None));
        let causes = causes(&run.setup, setup, &self.module.pins);
        if interrupt::happened() {
            return Explanation::default();
        }
        Explanation::new(causes, self.command(setup), left)
    }

    /// Completes the setup of a core whose ports do not fit what was typed, or refuses it with a proposal.
    fn complete(
        &self,
        typed: &Setup,
        error: Error,
        guesses: bool,
    ) -> Result<(Attempt, Explanation)> {
        let Dut { design, pins, .. } = &self.module;
        let refusal = format!("{error}\n{}", pins.listing());
        let proposals = diagnose::propose(typed, &design.top, pins);
        let Some(likeliest) = proposals.first() else { bail!("{refusal}") };
        if !guesses {
            bail!("{refusal}\nTheir names suggest this, untried:\n  {}", self.command(likeliest));
        }
        if let Err(error) = self.module.build() {
            bail!("{refusal}\nThe core cannot be built either: {error}");
        }
        let trials = TrialRunner::new(&self.module, guessed_stage);
        let spinner = progress::waiting("Trying the ports that the names suggest");
        let found = proposals.iter().find_map(|proposal| {
            Some((proposal, diagnose::first_words(&trials, proposal, typed)?))
        });
        spinner.finish_and_clear();
        let (proposal, found) = match found {
            Some(found) => found,
            None => {
                self.try_as_it_is(likeliest, &refusal).map(|()| (likeliest, likeliest.clone()))?
            }
        };
        if let Some(setup) = worked_out(typed, &found, pins) {
            return self.run_and_explain(&setup, guesses);
        }
        let run = self.run(&found)?;
        if interrupt::happened() {
            bail!("{refusal}");
        }
        let mut explanation = self.explain(&trials, &run, &run);
        // The command itself shows which signal is which. A CRC block's `last` is part of its protocol too.
        let mappings = proposal.mappings.iter().filter(|mapping| mapping.port != "last");
        let named = Setup {
            mappings: mappings.cloned().collect(),
            ties: found.ties.clone(),
            ..typed.clone()
        };
        explanation.causes.splice(..0, causes(&named, &found, pins));
        bail!(
            "{refusal}\nTheir names suggest a map, which was tried on the core.\n{}",
            explanation.proposal_lines().join("\n")
        )
    }

    /// Runs a proposal on which the search found nothing. Unless it passes, the error says what is wrong.
    fn try_as_it_is(&self, proposal: &Setup, refusal: &str) -> Result<()> {
        let (verdict, reason) = match self.run(proposal).map(|run| run.first_fault()) {
            Ok(None) => return Ok(()),
            Ok(Some(fault)) => (
                format!("has a fault in word {} ({})", fault.word, diagnosis(&fault)),
                String::new(),
            ),
            Err(error) => ("cannot be run".into(), format!("\n{error}")),
        };
        let command = self.command(proposal);
        bail!("{refusal}\nTheir names suggest this, but it {verdict}:\n  {command}{reason}")
    }

    fn report(
        &self,
        typed: &Setup,
        run: Attempt,
        mut explanation: Explanation,
        started: Instant,
    ) -> Result<Exit> {
        let Attempt { setup, report, fault, stimulus, has_waited, loss, shortfall } = run;
        let (interface, runner) =
            (&stimulus.spec.interface, Runner::new(&self.module, &setup, &stimulus.spec)?);
        let failure = fault.map(|(stream, mismatch)| {
            // A beat too many is blamed on the word after the stream's last.
            let word = mismatch.word.min(stream.last_word()).min(stimulus.words - 1);
            let replaying =
                [format!("--replay {word}"), format!("--vcd {}", self.trace().display())];
            let replay = command_line("verify", &setup, &[&self.flags[..], &replaying].concat());
            explanation.add_what_shows(&*stimulus.spec.kind, &mismatch);
            Failure::new(
                &runner,
                (&setup, &stimulus),
                (stream, mismatch),
                replay,
                self.trace(),
                !explanation.causes.is_empty(),
            )
        });
        let worked_out = causes(typed, &setup, &self.module.pins);
        let summary = Summary {
            ignored: &setup.ignored,
            missed_waits: missed_waits(&runner.harness.contract, has_waited),
            interface,
            report: &report,
            unchecked: Some(setup.port_map(interface)?.unchecked(&runner.harness.wiring)),
            seconds: Some(started.elapsed().as_secs_f64()),
        };
        let text = if self.request.json {
            json_line(&RtlJson {
                summary: summary.to_json(),
                ignored: &setup.ignored,
                worked_out: &worked_out,
                first_mismatch: failure.as_ref().map(|failure| failure.to_json(&explanation)),
                diagnosis: explanation.to_json(),
                loss,
                shortfall,
            })
        } else {
            let mut lines = summary.lines(&interface.name);
            if !worked_out.is_empty() {
                let added = setup
                    .flags()
                    .into_iter()
                    .filter(|flag| !typed.flags().contains(flag))
                    .join(" ");
                lines.push(format!("Worked out: {} ({added})", worked_out.join(" ")));
            }
            lines.extend(loss.as_ref().map(loss_line));
            lines.extend(explanation.lines());
            lines.extend(failure.iter().flat_map(|failure| failure.lines(&*stimulus.spec.kind)));
            lines.push(shortfall.map_or(summary.verdict(), |problem| format!("FAIL: {problem}")));
            lines.join("\n")
        };
        writeln!(io::stdout(), "{text}")?;
        Ok(summary.outcome())
    }
}

#[derive(Serialize)]
struct RtlJson<'a> {
    #[serde(flatten)]
    summary: SummaryJson,
    ignored: &'a [String],
    worked_out: &'a [String],
    first_mismatch: Option<FailureJson<'a>>,
    diagnosis: Option<DiagnosisJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    loss: Option<Loss>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shortfall: Option<String>,
}
