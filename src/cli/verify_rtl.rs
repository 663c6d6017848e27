//! `fecgen verify --rtl`: a user's own core, against the reference.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use itertools::Itertools;
use serde_json::json;

use super::Outcome;
use super::findings::{self, PortArgs, finding_json, finding_lines, tally_json, tally_lines};
use super::hardware::{CoreArgs, quoted};
use super::long_run::Watch;
use super::progress::{plural, remark};
use super::sources::SourceArgs;
use crate::error::{Result, bail};
use crate::flow::rtl::{Bench, Design, Shrunk, Stream, Streams, shrink};
use crate::flow::{HdlSimulator, PendingFile, Setting};
use crate::interrupt;
use crate::outline::{CoreKind, Outline};
use crate::verify::monitor::{Finding, PortMap, Tally};
use crate::verify::trace::Timescale;
use crate::verify::{Oracle, Progress, Stimulus};

const LONGEST_GAP: i64 = 1_000_000;

#[derive(Args)]
#[command(mut_group("PortArgs", |group| group.requires("rtl")))]
pub(super) struct RtlArgs {
    #[command(flatten)]
    sources: SourceArgs,

    #[command(flatten)]
    ports: PortArgs,

    /// Set a parameter of the top module; a value that is not a number is a string
    #[arg(long, visible_alias = "param", value_name = "NAME=VALUE", requires = "rtl")]
    parameter: Vec<Setting>,

    /// Hold an input at a constant
    #[arg(long, value_name = "INPUT=VALUE", value_delimiter = ',', requires = "rtl")]
    tie: Vec<Setting>,

    /// The fewest idle clocks after each input beat
    #[arg(long, value_name = "CLOCKS", default_value_t = 0, requires = "rtl", conflicts_with = "combinational", value_parser = value_parser!(u32).range(..=LONGEST_GAP))]
    symbol_gap: u32,

    /// The fewest idle clocks between input words
    #[arg(long, value_name = "CLOCKS", default_value_t = 0, requires = "rtl", conflicts_with = "combinational", value_parser = value_parser!(u32).range(..=LONGEST_GAP))]
    word_gap: u32,

    /// Pause the input only between words
    #[arg(long, requires = "rtl", conflicts_with = "combinational")]
    unbroken_words: bool,

    /// How long each reset lasts
    #[arg(long, value_name = "CLOCKS", default_value_t = 1, requires = "rtl", conflicts_with = "combinational", value_parser = value_parser!(u32).range(1..=1000))]
    reset_clocks: u32,

    /// Reset only at the start, and never in mid-word
    #[arg(long, requires = "rtl", conflicts_with = "combinational")]
    reset_once: bool,

    /// How long simulated time may stand still
    #[arg(long, value_name = "SECONDS", default_value_t = 5, requires = "rtl", value_parser = value_parser!(u32).range(1..))]
    timeout: u32,
}

/// The words of a run.
pub(super) struct Words<'a> {
    pub stimulus: &'a Stimulus<'a>,
    pub count: u64,
    /// Only the stream with this word in it is run.
    pub replay: Option<u64>,
}

/// The first fault of a run.
struct Failure {
    /// As it was found, with the stimulus's number for the word.
    finding: Finding,
    shrunk: Shrunk,
    replay: String,
    trace: Option<String>,
}

impl RtlArgs {
    pub fn is_given(&self) -> bool {
        self.sources.top().is_some()
    }

    pub fn outline(&self, core: &CoreArgs) -> Result<Outline> {
        findings::outline(core, self.sources.top().unwrap_or_default())
    }

    pub fn run(
        &self,
        simulator: HdlSimulator,
        words: &Words,
        vcd: Option<&Path>,
        json: bool,
    ) -> Result<Outcome> {
        let (started, oracle) = (Instant::now(), &words.stimulus.oracle);
        let design = self.design(oracle.outline, simulator)?;
        let map = PortMap::new(oracle.outline, &self.ports.map)?;
        if let Some(path) = vcd {
            PendingFile::create(path, None)?;
        }
        let bench = Bench::new(&design, oracle, &map)?;
        let trace = vcd.unwrap_or(Path::new("mismatch.vcd"));
        let (tally, failure) = run_streams(&bench, words, trace)?;

        let (seconds, unchecked) =
            (started.elapsed().as_secs_f64(), map.unchecked(&bench.connections));
        let outcome = if failure.is_some() { Outcome::Failure } else { Outcome::Success };
        let report = if json {
            let mut object = tally_json(oracle.outline, &tally, &unchecked);
            object["seconds"] = json!(seconds);
            object["interrupted"] = json!(interrupt::happened());
            object["first_mismatch"] = json!(failure.map(|failure| failure.to_json()));
            object.to_string()
        } else {
            let words = plural(tally.words as usize, "word");
            let mut lines =
                vec![format!("{}: {words}, {} clocks, {seconds:.2} s", design.top, tally.clocks)];
            lines.extend(tally_lines(oracle.outline, &tally, &unchecked));
            lines.extend(failure.iter().flat_map(|failure| failure.lines(oracle)));
            lines.push(match outcome {
                Outcome::Success if interrupt::happened() => {
                    "INTERRUPTED: no mismatches so far".into()
                }
                Outcome::Success => "PASS: no mismatches".into(),
                Outcome::Failure => format!("FAIL: {} mismatched", tally.findings),
            });
            lines.join("\n")
        };
        writeln!(io::stdout(), "{report}")?;
        Ok(outcome)
    }

    fn design(&self, outline: &Outline, simulator: HdlSimulator) -> Result<Design> {
        for (flag, settings) in [("--parameter", &self.parameter), ("--tie", &self.tie)] {
            if let Some(name) = settings.iter().map(|setting| &setting.name).duplicates().next() {
                bail!("{flag} gives {name} twice");
            }
        }
        Ok(Design {
            sources: self.sources.sources(),
            top: outline.name.clone(),
            parameters: self.parameter.clone(),
            ties: self.tie.clone(),
            simulator,
            symbol_gap: self.symbol_gap,
            word_gap: self.word_gap,
            unbroken_words: self.unbroken_words,
            reset_clocks: self.reset_clocks,
            resets_in_mid_word: !self.reset_once,
            patience: self.ports.patience(outline),
            timeout: Duration::from_secs(self.timeout.into()),
        })
    }
}

/// Stops after the first stream that has a fault.
fn run_streams<'a>(
    bench: &'a Bench<'a>,
    words: &Words,
    trace: &Path,
) -> Result<(Tally, Option<Failure>)> {
    let all = Streams::new(words.stimulus, words.count);
    let streams: Box<dyn Iterator<Item = Stream>> = match words.replay {
        Some(word) => Box::new(all.with_word(word).into_iter()),
        None => Box::new(all),
    };
    let (watch, mut tally) = (Watch::new(words.count), Tally::default());
    for stream in streams {
        let verdict = bench.run(&stream);
        // Ctrl-C reaches the simulator too, and its stream is then not whole.
        if interrupt::happened() {
            break;
        }
        let verdict = verdict?;
        tally += verdict.tally;
        if let Some(finding) = verdict.first {
            drop(watch);
            return Ok((tally, Some(Failure::new(bench, words, stream, finding, trace))));
        }
        if words.replay.is_some() {
            bench.write_trace(&stream, PendingFile::create(trace, None)?, "")?;
        }
        if watch.words_done(verdict.tally.words, 0).is_break() {
            break;
        }
    }
    Ok((tally, None))
}

impl Failure {
    fn new<'a>(
        bench: &'a Bench<'a>,
        words: &Words,
        stream: Stream,
        finding: Finding,
        path: &Path,
    ) -> Self {
        let word = stream.first_word + finding.word;
        // A beat too many is blamed on the word after the stream's last.
        let replay = replay_command(word.min(stream.last_word()).min(words.count - 1), path);
        let shrunk = shrink(bench, stream, finding.clone());
        let note = format!("To make it again: {replay}");
        let saved = PendingFile::create(path, None)
            .and_then(|out| bench.write_trace(&shrunk.stream, out, &note))
            .inspect_err(|error| remark(format_args!("The trace was not saved: {error}")));
        Self {
            finding: Finding { word, ..finding },
            shrunk,
            replay,
            trace: saved.ok().map(|()| path.display().to_string()),
        }
    }

    fn lines(&self, oracle: &Oracle) -> Vec<String> {
        let (found, shrunk) = (&self.finding, &self.shrunk);
        let errors = match oracle.outline.options.core {
            CoreKind::Decoder => plural(shrunk.errors, "error"),
            _ => plural(shrunk.errors, "nonzero symbol"),
        };
        let pauses = if shrunk.needs_pauses() { "with pauses" } else { "no pauses" };
        let mut lines = vec![
            format!(
                "First mismatch: word {}: {}: {}",
                found.word,
                found.fault.name(),
                found.problem
            ),
            format!("Shrunk to {}, {errors}, {pauses}.", plural(shrunk.words(), "word")),
        ];
        let heading = format!("At {}", Timescale::NANOSECONDS.text(shrunk.finding.time));
        lines.extend(finding_lines(oracle, &shrunk.finding, &heading));
        lines.extend(self.trace.iter().map(|path| format!("  trace     {path}")));
        lines.push(format!("  replay    {}", self.replay));
        lines
    }

    fn to_json(&self) -> serde_json::Value {
        let mut shrunk = finding_json(&self.shrunk.finding, Timescale::NANOSECONDS);
        shrunk["words"] = json!(self.shrunk.words());
        shrunk["errors"] = json!(self.shrunk.errors);
        shrunk["needs_pauses"] = json!(self.shrunk.needs_pauses());
        let mut object = finding_json(&self.finding, Timescale::NANOSECONDS);
        object["shrunk"] = shrunk;
        object["trace"] = json!(self.trace);
        object["replay"] = json!(self.replay);
        object
    }
}

/// The command as it was typed, for one word's stream.
fn replay_command(word: u64, trace: &Path) -> String {
    let mut typed =
        std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    let mut kept = Vec::new();
    while let Some(argument) = typed.next() {
        match argument.split('=').next() {
            Some("--replay" | "--vcd") if argument.contains('=') => {}
            Some("--replay" | "--vcd") => drop(typed.next()),
            _ => kept.push(quoted(&argument)),
        }
    }
    let trace = quoted(&trace.to_string_lossy());
    format!("fecgen {} --replay {word} --vcd {trace}", kept.join(" "))
}
