//! `fecgen verify --rtl`: a user's own core, against the reference.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use itertools::Itertools;
use serde_json::json;

use super::Outcome;
use super::hardware::{CoreArgs, quoted};
use super::long_run::Watch;
use super::ports::PortArgs;
use super::progress::{plural, remark};
use super::sources::SourceArgs;
use super::summary::{Summary, diagnosis, mismatch_lines, timed_json};
use crate::error::{Result, bail};
use crate::flow::rtl::{Bench, Design, RealCrc, Shrunk, Stream, Streams, real_crc, shrink};
use crate::flow::{HdlSimulator, PendingFile, Setting};
use crate::interrupt;
use crate::outline::{CoreKind, Outline};
use crate::verify::monitor::PortMap;
use crate::verify::trace::Timescale;
use crate::verify::{Mismatch, Progress, Report, Stimulus, Symptom};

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

/// The first fault of a run.
struct Failure {
    /// As it was found, with the stimulus's number for the word.
    mismatch: Mismatch,
    shrunk: Shrunk,
    replay: String,
    trace: Option<String>,
    real_crc: Option<RealCrc>,
}

impl RtlArgs {
    pub fn is_given(&self) -> bool {
        self.sources.top().is_some()
    }

    pub fn outline(&self, core: &CoreArgs) -> Result<Outline> {
        self.ports.outline(core, self.sources.top().unwrap_or_default())
    }

    /// With `replay`, only the stream that has that word is run.
    pub fn run(
        &self,
        simulator: HdlSimulator,
        stimulus: &Stimulus,
        replay: Option<u64>,
        vcd: Option<&Path>,
        json: bool,
    ) -> Result<Outcome> {
        let (started, outline) = (Instant::now(), stimulus.oracle.outline);
        let design = self.design(outline, simulator)?;
        let map = PortMap::new(outline, &self.ports.map)?;
        if let Some(path) = vcd {
            PendingFile::create(path, None)?;
        }
        let bench = Bench::new(&design, &stimulus.oracle, &map)?;
        let trace = vcd.unwrap_or(Path::new("mismatch.vcd"));
        let (report, failure) = run_streams(&bench, stimulus, replay, trace)?;

        let summary = Summary {
            outline,
            report: &report,
            unchecked: Some(map.unchecked(&bench.connections)),
            seconds: Some(started.elapsed().as_secs_f64()),
        };
        let text = if json {
            let mut object = summary.to_json();
            object["first_mismatch"] = json!(failure.map(|failure| failure.to_json()));
            object.to_string()
        } else {
            let mut lines = summary.lines(&outline.name);
            lines.extend(failure.iter().flat_map(|failure| failure.lines(outline)));
            lines.push(summary.verdict());
            lines.join("\n")
        };
        writeln!(io::stdout(), "{text}")?;
        Ok(summary.outcome())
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
    stimulus: &Stimulus,
    replay: Option<u64>,
    trace: &Path,
) -> Result<(Report, Option<Failure>)> {
    let all = Streams::new(stimulus);
    let streams: Box<dyn Iterator<Item = Stream>> = match replay {
        Some(word) => Box::new(all.with_word(word).into_iter()),
        None => Box::new(all),
    };
    let (watch, mut report) = (Watch::new(stimulus.words), Report::default());
    for stream in streams {
        let part = bench.run(&stream);
        // Ctrl-C reaches the simulator too, and its stream is then not whole.
        if interrupt::happened() {
            break;
        }
        let mut part = part?;
        let (words, first) = (part.words, part.first.take());
        report.merge(part);
        if let Some(mismatch) = first {
            drop(watch);
            return Ok((report, Some(Failure::new(bench, stimulus, stream, mismatch, trace))));
        }
        if replay.is_some() {
            bench.write_trace(&stream, PendingFile::create(trace, None)?, "")?;
        }
        if watch.words_done(words, 0).is_break() {
            break;
        }
    }
    Ok((report, None))
}

impl Failure {
    fn new<'a>(
        bench: &'a Bench<'a>,
        stimulus: &Stimulus,
        stream: Stream,
        mismatch: Mismatch,
        path: &Path,
    ) -> Self {
        let word = stream.first_word + mismatch.word;
        // A beat too many is blamed on the word after the stream's last.
        let replay = replay_command(word.min(stream.last_word()).min(stimulus.words - 1), path);
        let shrunk = shrink(bench, stream, mismatch.clone());
        let note = format!("To make it again: {replay}");
        let saved = PendingFile::create(path, None)
            .and_then(|out| bench.write_trace(&shrunk.stream, out, &note))
            .inspect_err(|error| remark(format_args!("The trace was not saved: {error}")));
        Self {
            real_crc: (mismatch.symptom == Symptom::WrongWord).then(|| real_crc(bench)).flatten(),
            mismatch: Mismatch { word, ..mismatch },
            shrunk,
            replay,
            trace: saved.ok().map(|()| path.display().to_string()),
        }
    }

    fn lines(&self, outline: &Outline) -> Vec<String> {
        let (found, shrunk) = (&self.mismatch, &self.shrunk);
        let errors = match outline.options.core {
            CoreKind::Decoder => plural(shrunk.errors, "error"),
            _ => plural(shrunk.errors, "nonzero symbol"),
        };
        let pauses = if shrunk.needs_pauses() { "with pauses" } else { "no pauses" };
        let mut lines = vec![
            format!("First mismatch: word {}: {}", found.word, diagnosis(found)),
            format!("Shrunk to {}, {errors}, {pauses}.", plural(shrunk.words(), "word")),
        ];
        let time = Timescale::NANOSECONDS.text(shrunk.mismatch.time);
        let heading = format!("At {time}: {}", diagnosis(&shrunk.mismatch));
        lines.extend(mismatch_lines(outline, &shrunk.mismatch, heading));
        lines.extend(self.trace.iter().map(|path| format!("  trace     {path}")));
        lines.push(format!("  replay    {}", self.replay));
        if outline.crc().is_some() && self.mismatch.symptom == Symptom::WrongWord {
            let none = || "No other CRC that was tried explains it.".into();
            lines.push(self.real_crc.as_ref().map_or_else(none, RealCrc::to_string));
        }
        lines
    }

    fn to_json(&self) -> serde_json::Value {
        let mut shrunk = timed_json(&self.shrunk.mismatch, Timescale::NANOSECONDS);
        shrunk["words"] = json!(self.shrunk.words());
        shrunk["errors"] = json!(self.shrunk.errors);
        shrunk["needs_pauses"] = json!(self.shrunk.needs_pauses());
        let mut object = timed_json(&self.mismatch, Timescale::NANOSECONDS);
        object["shrunk"] = shrunk;
        object["trace"] = json!(self.trace);
        object["replay"] = json!(self.replay);
        if let Some(real) = &self.real_crc {
            object["real_crc"] =
                json!({"code": real.crc.definition(), "is_backwards": real.is_backwards});
        }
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
