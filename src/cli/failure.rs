//! The first fault of a user's core, made as small as it will go.

use std::path::Path;

use serde::Serialize;

use super::explanation::Explanation;
use super::progress::{plural, remark};
use super::summary::{diagnosis, mismatch_lines};
use super::summary_json::MismatchJson;
use crate::error::Result;
use crate::flow::PendingFile;
use crate::flow::rtl::{ClockBudget, Runner, Shrunk, Stream, shrink};
use crate::interrupt;
use crate::kind::Kind;
use crate::sim::CLOCK_PERIOD;
use crate::verify::foreign::Setup;
use crate::verify::trace::Timescale;
use crate::verify::{Mismatch, Stimulus};

/// Shrinking is a help and no part of the verdict, so it gets only so much work.
const BUDGET_TO_SHRINK: ClockBudget = ClockBudget(3_000_000);
const BUDGET_IF_EXPLAINED: ClockBudget = ClockBudget(250_000);

pub(super) struct Failure {
    /// The fault as it was found, with the run's number for the word.
    mismatch: Mismatch,
    shrunk: Shrunk,
    replay: String,
    trace: Option<String>,
    /// If our own simulator found the fault, this is the shrunk stream's fault in Icarus.
    in_icarus: Option<Result<Option<Mismatch>>>,
}

impl Failure {
    /// Writes the trace to `path`.
    pub fn new<'a>(
        runner: &'a Runner<'a>,
        (setup, stimulus): (&Setup, &'a Stimulus),
        (stream, mismatch): (Stream, Mismatch),
        replay: String,
        path: &Path,
        is_explained: bool,
    ) -> Self {
        let budget = if is_explained { BUDGET_IF_EXPLAINED } else { BUDGET_TO_SHRINK };
        let in_stream = Mismatch { word: stream.own_number(mismatch.word), ..mismatch.clone() };
        let (shrunk, note) = (
            shrink(runner, stimulus, stream, in_stream, budget),
            format!("To make it again: {replay}"),
        );
        let saved = PendingFile::for_trace(path, None)
            .and_then(|out| runner.write_trace(&shrunk.stream, out, &note))
            .inspect_err(|error| remark(format_args!("The trace was not saved: {error}")));
        let trace = saved.ok().map(|()| path.display().to_string());
        let in_icarus =
            if interrupt::happened() { None } else { runner.run_in_icarus(&shrunk.stream, setup) };
        let in_icarus =
            in_icarus.filter(|_| !interrupt::happened()).map(|report| Ok(report?.first));
        Self { mismatch, shrunk, replay, trace, in_icarus }
    }

    fn icarus(&self) -> Option<InIcarus> {
        let (outcome, detail) = match self.in_icarus.as_ref()? {
            Ok(Some(theirs)) if *theirs == self.shrunk.mismatch => ("fails", "Icarus fails in the same way.".into()),
            Ok(Some(theirs)) => {
                let time = Timescale::NANOSECONDS.text(theirs.time);
                ("fails", format!("Icarus fails too, at {time}: {}", diagnosis(theirs)))
            }
            Ok(None) => (
                "passes",
                "Icarus passes these words. Look for a register with no reset, whose X an `if` hides, or for Verilog that does not synthesise as it simulates.".into(),
            ),
            Err(error) => ("not run", format!("Not replayed in Icarus: {error}")),
        };
        Some(InIcarus { outcome, detail })
    }

    pub fn lines(&self, kind: &dyn Kind) -> Vec<String> {
        let (found, shrunk) = (&self.mismatch, &self.shrunk);
        let errors = plural(
            shrunk.errors,
            if kind.interface().is_decoder() { "error" } else { "nonzero symbol" },
        );
        let pauses = match shrunk.wait() {
            Some(wait) => format!("with {}", <&str>::from(wait)),
            None if shrunk.needs_broken_framing() => "with broken framing before it".into(),
            None => if shrunk.needs_pauses() { "with pauses" } else { "no pauses" }.into(),
        };
        let mut lines = vec![
            format!(
                "First mismatch: word {}, clock {}: {}",
                found.word,
                found.time / CLOCK_PERIOD,
                diagnosis(found)
            ),
            // A RAM's fault may be in any word that it holds, so the last one's errors say nothing.
            match kind.interface().has_addresses() {
                true => format!("Shrunk to {}.", plural(shrunk.words(), "write")),
                false => {
                    format!("Shrunk to {}, {errors}, {pauses}.", plural(shrunk.words(), "word"))
                }
            },
        ];
        let time = Timescale::NANOSECONDS.text(shrunk.mismatch.time);
        let heading = format!("At {time}: {}", diagnosis(&shrunk.mismatch));
        lines.extend(mismatch_lines(kind, &shrunk.mismatch, heading));
        lines.extend(self.trace.iter().map(|path| format!("  trace     {path}")));
        lines.push(format!("  replay    {}", self.replay));
        lines.extend(self.icarus().map(|icarus| icarus.detail));
        lines
    }

    pub fn to_json<'a>(&'a self, explanation: &'a Explanation) -> FailureJson<'a> {
        let timed = |own: &Mismatch| {
            MismatchJson::new(own, Some(Timescale::NANOSECONDS), Some(own.time / CLOCK_PERIOD))
        };
        FailureJson {
            mismatch: timed(&self.mismatch),
            shrunk: ShrunkJson {
                mismatch: timed(&self.shrunk.mismatch),
                words: self.shrunk.words(),
                errors: self.shrunk.errors,
                needs_pauses: self.shrunk.needs_pauses(),
                wait: self.shrunk.wait().map(Into::into),
            },
            trace: &self.trace,
            replay: &self.replay,
            icarus: self.icarus(),
            real_crc: (explanation.identified.as_ref()).map(|real| IdentifiedJson {
                code: &real.definition,
                is_backwards: real.is_backwards,
            }),
        }
    }
}

#[derive(Serialize)]
pub(super) struct FailureJson<'a> {
    #[serde(flatten)]
    mismatch: MismatchJson,
    shrunk: ShrunkJson,
    trace: &'a Option<String>,
    replay: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    icarus: Option<InIcarus>,
    #[serde(skip_serializing_if = "Option::is_none")]
    real_crc: Option<IdentifiedJson<'a>>,
}

#[derive(Serialize)]
struct ShrunkJson {
    #[serde(flatten)]
    mismatch: MismatchJson,
    words: usize,
    errors: usize,
    needs_pauses: bool,
    wait: Option<&'static str>,
}

/// What came of a stream in Icarus, in a word or two and in a sentence.
#[derive(Serialize)]
struct InIcarus {
    outcome: &'static str,
    detail: String,
}

#[derive(Serialize)]
struct IdentifiedJson<'a> {
    code: &'a str,
    is_backwards: bool,
}
