//! `fecgen check`: a recorded trace of any core, against the reference.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::PathBuf;

use clap::{Arg, Args};
use serde::Serialize;

use super::Exit;
use super::explanation::{DiagnosisJson, Explanation};
use super::hardware::CoreArgs;
use super::ports::{PortArgs, command_line, guessed_stage};
use super::progress;
use super::summary::{Summary, diagnosis, mismatch_lines};
use super::summary_json::{MismatchJson, SummaryJson};
use crate::diagnose::{self, causes};
use crate::error::{Context, Result};
use crate::interface::Options;
use crate::text::json_line;
use crate::verify::foreign::{Pins, Setup};
use crate::verify::trace::{Head, OpenTrace, TraceReport};
use crate::verify::{Mismatch, Protocol};

/// The JSON object lists this many findings, so that its size does not grow with the trace.
const MOST_IN_JSON: usize = 100;

/// Check a recorded trace of any core against the reference
///
/// The ports are read as they stood just before each rising edge, or with --combinational before
/// each change of the inputs. A trace that is cut off,
/// ends with a word in flight, or has no words in it does not pass.
#[derive(Args)]
#[command(mut_args(hidden_if_refused))]
#[command(after_help = "Examples:
  fecgen check rs:15,9 trace.vcd
  fecgen check dvb-t trace.vcd --core encoder --scope tb.encoder
  fecgen check bch:15,5 trace.vcd --map rst=~rst_n,s_axis_tdata=din,m_axis_tdata=dout")]
pub(super) struct Check {
    #[command(flatten)]
    core: CoreArgs,

    /// The VCD file; - is standard input
    #[arg(value_name = "TRACE", help_heading = None)]
    trace: PathBuf,

    /// Where the core's ports are, such as tb.dut [default: the one place that has them]
    #[arg(long, value_name = "PATH", help_heading = None)]
    scope: Option<String>,

    /// Write a JSON object
    #[arg(long, help_heading = None)]
    json: bool,

    #[command(flatten, next_help_heading = "Ports")]
    ports: PortArgs,

    #[command(flatten)]
    protocol: Protocol,
}

/// Such an option is still parsed, so that it is refused with its reason.
fn hidden_if_refused(option: Arg) -> Arg {
    let is_refused = Options::OF_OUR_CIRCUITS.contains(&option.get_id().as_str());
    if is_refused { option.hide(true) } else { option }
}

impl Check {
    pub fn run(self) -> Result<Exit> {
        let typed = Setup { protocol: self.protocol.clone(), ..self.ports.setup(&self.core)? };
        let advise = |scope: &str, signals: &Pins| {
            Some(self.command(&diagnose::propose_for_trace(&typed, signals)?, Some(scope)))
        };
        // A bad option is refused before the file is opened.
        typed.port_map(&typed.interface("trace")?)?;
        let name = self.trace.display().to_string();
        let opened = OpenTrace::open(self.open()?, name, &typed, self.scope.as_deref(), &advise)?;
        let OpenTrace { trace, setup, spec, head, .. } = &opened;
        trace.remarks.iter().for_each(progress::remark);
        let worked_out = causes(&typed, setup, &trace.pins);
        let explanation = self.explain(setup, &trace.pins, head);
        let (spec, resync) = (spec.clone(), setup.resync);

        let (timescale, mut out, mut listed) = (trace.timescale, io::stdout().lock(), Vec::new());
        let show = |mismatch: Mismatch| {
            if !self.json {
                let time = timescale.text(mismatch.time);
                let heading =
                    format!("At {time}, word {}: {}", mismatch.word, diagnosis(&mismatch));
                return writeln!(
                    out,
                    "{}",
                    mismatch_lines(&*spec.kind, &mismatch, heading).join("\n")
                );
            }
            if listed.len() < MOST_IN_JSON {
                listed.push(MismatchJson::new(&mismatch, Some(timescale), None));
            }
            Ok(())
        };
        let lines = if self.json { Vec::new() } else { explanation.lines() };
        lines.iter().try_for_each(|line| writeln!(io::stdout(), "{line}"))?;
        let found = opened.check(show)?;

        let TraceReport { report, incomplete: gaps, scope, in_flight, .. } = &found;
        let (passed, unchecked) = (found.passed(), Some(found.unchecked.clone()));
        let summary = Summary { unchecked, ..Summary::new(&spec.interface, report) };
        let text = if self.json {
            json_line(&TraceJson {
                summary: summary.to_json(),
                passed,
                scope,
                in_flight: *in_flight,
                incomplete: gaps,
                worked_out: &worked_out,
                diagnosis: explanation.to_json(),
                findings: &listed,
            })
        } else {
            let mut lines = summary.lines(scope);
            lines.extend(
                worked_out.iter().map(|sentence| format!("Worked out: {sentence} (--resync)")),
            );
            if report.mismatches > 0 && report.coverage.misframed_beats > 0 && !resync {
                lines.push("Words were found by counting beats. If a wrong tlast ends a word in this core, give --resync.".into());
            }
            lines.extend(gaps.iter().map(|gap| format!("INCOMPLETE: {gap}")));
            lines.extend((passed || report.mismatches > 0).then(|| summary.verdict()));
            lines.join("\n")
        };
        writeln!(out, "{text}")?;
        Ok(if passed { Exit::Success } else { Exit::Failure })
    }

    fn command(&self, setup: &Setup, scope: Option<&str>) -> String {
        let scope = scope.filter(|scope| !scope.is_empty()).map(|scope| format!("--scope {scope}"));
        command_line(
            "check",
            setup,
            &Vec::from_iter([self.trace.display().to_string()].into_iter().chain(scope)),
        )
    }

    /// Looks for a reading under which the first words are right, if they are not.
    fn explain(&self, typed: &Setup, pins: &Pins, head: &Head) -> Explanation {
        let explain = || {
            head.read_as(typed, pins)
                .filter(|report| report.first.is_some() || report.words == 0)?;
            let found = diagnose::reread(typed, pins, &head.clocks, guessed_stage)?;
            let explanation = Explanation::new(
                causes(typed, &found, pins),
                self.command(&found, self.scope.as_deref()),
                head.read_as(&found, pins)?.first,
            );
            Some(if head.is_whole() { explanation } else { explanation.of_the_start() })
        };
        explain().unwrap_or_default()
    }

    fn open(&self) -> Result<impl Read> {
        let (source, size): (Box<dyn Read>, _) = if self.trace.as_os_str() == "-" {
            (Box::new(io::stdin()), None)
        } else {
            let file = File::open(&self.trace)
                .context(|| format!("cannot read {}", self.trace.display()))?;
            let size = file.metadata()?.len();
            (Box::new(file), Some(size))
        };
        Ok(BufReader::with_capacity(1 << 16, progress::reading(size).wrap_read(source)))
    }
}

#[derive(Serialize)]
struct TraceJson<'a> {
    #[serde(flatten)]
    summary: SummaryJson,
    passed: bool,
    scope: &'a str,
    in_flight: usize,
    incomplete: &'a [String],
    worked_out: &'a [String],
    diagnosis: Option<DiagnosisJson<'a>>,
    findings: &'a [MismatchJson],
}
