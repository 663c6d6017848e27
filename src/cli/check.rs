//! `fecgen check`: a recorded trace of any core, against the reference.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::Outcome;
use super::hardware::CoreArgs;
use super::ports::PortArgs;
use super::progress::{self, plural};
use super::summary::{Summary, diagnosis, mismatch_lines, timed_json};
use crate::error::{Context, Result, bail};
use crate::verify::monitor::{Monitor, PortMap};
use crate::verify::trace::{Event, Trace};
use crate::verify::{Mismatch, Oracle};

/// The JSON object lists this many findings, so that its size does not grow with the trace.
const MOST_IN_JSON: usize = 100;

/// Check a recorded trace of any core against the reference
///
/// The ports are read as they stood just before each rising edge. A trace that is cut off,
/// ends with a word in flight, or has no words in it does not pass.
#[derive(Args)]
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
}

impl Check {
    pub fn run(self) -> Result<Outcome> {
        let outline = self.ports.outline(&self.core, "trace")?;
        if outline.options.combinational {
            bail!(
                "--combinational: a trace is read at clock edges; run the core itself with `fecgen verify --rtl`"
            );
        }
        let (oracle, map) = (Oracle::new(&outline)?, PortMap::new(&outline, &self.ports.map)?);
        let mut monitor = Monitor::new(&oracle, self.ports.patience(&outline));
        let in_file = || self.trace.display();
        let mut trace = Trace::open(self.open()?, &map, self.scope.as_deref()).context(in_file)?;
        trace.remarks.iter().for_each(progress::remark);

        let (timescale, mut out, mut listed) = (trace.timescale, io::stdout().lock(), Vec::new());
        let mut show = |mismatch: Mismatch| {
            if !self.json {
                let time = timescale.text(mismatch.time);
                let heading =
                    format!("At {time}, word {}: {}", mismatch.word, diagnosis(&mismatch));
                return writeln!(
                    out,
                    "{}",
                    mismatch_lines(&outline, &mismatch, heading).join("\n")
                );
            }
            if listed.len() < MOST_IN_JSON {
                listed.push(timed_json(&mismatch, timescale));
            }
            Ok(())
        };
        let mut gaps = Vec::new();
        loop {
            match trace.next_event().context(in_file)? {
                Event::Edge(time, sample) => {
                    monitor.clock(time, sample).into_iter().try_for_each(&mut show)?
                }
                Event::Gap(_) if monitor.report.words == 0 && monitor.in_flight() == 0 => {}
                Event::Gap(time) => {
                    let time = timescale.text(time);
                    gaps.push(format!(
                        "dumping was off before {time}, and the rest was not checked"
                    ));
                    break;
                }
                Event::CutOff => {
                    gaps.push("the file is cut off".into());
                    break;
                }
                Event::End => break,
            }
        }

        let (report, in_flight) = (&monitor.report, monitor.in_flight());
        if in_flight > 0 {
            gaps.push(format!("the trace ends with {} in flight", plural(in_flight, "word")));
        }
        if report.clocks == 0 {
            gaps.push("there are no words in the trace, as its clock never rises".into());
        } else if report.words == 0 {
            gaps.push("there are no whole words in the trace".into());
        }
        let passed = report.mismatches == 0 && gaps.is_empty();
        let unchecked = Some(map.unchecked(&trace.connections));
        let summary = Summary { outline: &outline, report, unchecked, seconds: None };
        let text = if self.json {
            let mut object = summary.to_json();
            object["passed"] = json!(passed);
            object["scope"] = json!(trace.scope);
            object["in_flight"] = json!(in_flight);
            object["incomplete"] = json!(gaps);
            object["findings"] = json!(listed);
            object.to_string()
        } else {
            let mut lines = summary.lines(&trace.scope);
            lines.extend(gaps.iter().map(|gap| format!("INCOMPLETE: {gap}")));
            lines.extend((passed || report.mismatches > 0).then(|| summary.verdict()));
            lines.join("\n")
        };
        writeln!(out, "{text}")?;
        Ok(if passed { Outcome::Success } else { Outcome::Failure })
    }

    fn open(&self) -> Result<impl BufRead> {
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
