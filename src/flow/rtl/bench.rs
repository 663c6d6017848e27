//! A user's core, compiled once and then run on any stream.

use std::ffi::OsString;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Command;

use itertools::Itertools;

use super::Design;
use super::harness::harness;
use super::pins::{PROBE, Pin, compiler_arguments, pins};
use super::stream::Stream;
use crate::error::{Error, Result, bail};
use crate::flow::files::keep_trace;
use crate::flow::tool::{Finished, Workspace};
use crate::flow::{File, PendingFile};
use crate::outline::{Role, Shape};
use crate::verify::monitor::{Connection, Monitor, PortMap, Sample};
use crate::verify::{Mismatch, Oracle, Report, Symptom};

/// As in the harness, in ns.
const CLOCK_PERIOD: u64 = 10;

/// The module of harness.v.
const HARNESS: &str = "fecgen_harness";

pub(crate) struct Bench<'a> {
    design: &'a Design,
    pub(super) oracle: &'a Oracle<'a>,
    pub(super) shape: Shape,
    workspace: Workspace,
    pub connections: Vec<Connection>,
    logged: Vec<(Role, usize)>,
}

impl<'a> Bench<'a> {
    pub fn new(design: &'a Design, oracle: &'a Oracle<'a>, map: &PortMap) -> Result<Self> {
        if [PROBE, HARNESS].contains(&design.top.as_str()) {
            bail!("--top: {} is the name of fecgen's own testbench; rename the core", design.top);
        }
        let mut workspace = Workspace::new()?;
        let sources = design.sources.stage(&mut workspace)?;
        let pins = pins(design, &workspace, &sources).map_err(|error| sources.explain(error))?;
        let with_ports = |error| Error::new(format!("{error}\n{}", port_list(&pins)));
        let width_of = |name: &str| Some(pins.iter().find(|pin| pin.name == name)?.width);
        let connections = map.connect(width_of).map_err(with_ports)?;
        let harness = harness(design, oracle.outline, &pins, &connections).map_err(with_ports)?;
        workspace.write(&harness.file)?;
        let arguments = compiler_arguments(design, &sources, HARNESS);
        let compiled = design.simulator.compile(&workspace, &arguments, true);
        compiled.map_err(|error| sources.explain(error))?;
        Ok(Self {
            design,
            oracle,
            shape: oracle.outline.shape,
            workspace,
            connections,
            logged: harness.logged,
        })
    }

    /// Times are in ns, and words are counted from the stream's first.
    pub fn run(&self, stream: &Stream) -> Result<Report> {
        let finished = self.simulate(stream, false)?;
        self.judge(stream, finished, |_| {})
    }

    /// Every one in the stream, and not only the first.
    pub(super) fn mismatches(&self, stream: &Stream) -> Result<Vec<Mismatch>> {
        let mut found = Vec::new();
        self.judge(stream, self.simulate(stream, false)?, |mismatch| found.push(mismatch))?;
        Ok(found)
    }

    pub fn write_trace(&self, stream: &Stream, out: PendingFile, note: &str) -> Result<()> {
        self.simulate(stream, true)?;
        keep_trace(&self.workspace.path("trace.txt"), out, note)
    }

    fn simulate(&self, stream: &Stream, traces: bool) -> Result<Finished> {
        let has = |port| self.connections.iter().any(|found| found.port.role == port);
        let resets = self.design.resets_in_mid_word && has(Role::Reset);
        // Only a core that reports broken framing has promised to survive it.
        let (flaws, streams) = (has(Role::FramingError), self.oracle.outline.as_streams());
        let misframes = flaws && has(Role::InLast) && !self.shape.is_variable;
        let stream = if flaws { stream } else { &stream.without_flaws(self.oracle.outline) };
        let inputs = [
            ("beats", stream.beats(&streams)),
            ("starts", stream.starts(self.oracle.outline)),
            ("ticks", stream.pacing.ticks(&self.shape, resets, misframes)),
            ("log", String::new()),
        ];
        let (tool, mut arguments) = self.design.simulator.command(&self.workspace);
        let mut name_file = |name: &str| {
            let mut plusarg = OsString::from(format!("+{name}="));
            plusarg.push(self.workspace.path(&format!("{name}.txt")));
            arguments.push(plusarg);
        };
        for (name, text) in inputs {
            self.workspace.write(&File { name: format!("{name}.txt"), text })?;
            name_file(name);
        }
        if traces {
            name_file("trace");
        }
        arguments.push(format!("+blocks={}", stream.words.len() / self.shape.depth).into());

        let mut logged = 0;
        let is_alive = || {
            let size = fs::metadata(self.workspace.path("log.txt")).map_or(0, |log| log.len());
            std::mem::replace(&mut logged, size) < size
        };
        // In the user's folder, where a core's own $readmemh expects to be.
        self.workspace.wait_for(
            Command::new(tool).args(arguments),
            Some(self.design.timeout),
            is_alive,
        )
    }

    fn judge(
        &self,
        stream: &Stream,
        finished: Finished,
        mut each: impl FnMut(Mismatch),
    ) -> Result<Report> {
        let mut monitor = Monitor::new(self.oracle, self.design.patience);
        let (mut sample, mut time, mut has_ended) = (Sample::default(), 0, false);
        for line in BufReader::new(fs::File::open(self.workspace.path("log.txt"))?).lines() {
            let line = line?;
            has_ended = line == "end";
            if has_ended || !self.read_sample(&line, &mut sample) {
                break;
            }
            time += CLOCK_PERIOD;
            monitor.clock(time, &sample).into_iter().for_each(&mut each);
        }

        let mut report = monitor.report;
        if report.mismatches == 0 && !has_ended {
            return Err(stopped_early(finished, time));
        }
        if report.mismatches == 0 && report.words < stream.words.len() as u64 {
            report.add(Mismatch {
                symptom: Symptom::Hang,
                problem: "both sides stopped with words still to go".into(),
                time,
                word: report.words,
                case: None,
                got: None,
            });
        }
        Ok(report)
    }

    /// Returns whether the line was whole.
    fn read_sample(&self, line: &str, sample: &mut Sample) -> bool {
        let mut bits = line.chars().rev().map(|digit| digit.to_digit(2).map(|bit| bit == 1));
        for &(port, width) in self.logged.iter().rev() {
            sample[port].clear();
            sample[port].extend(bits.by_ref().take(width));
        }
        !sample[self.logged[0].0].is_empty()
    }
}

fn stopped_early(finished: Finished, time: u64) -> Error {
    if finished.timed_out {
        return Error::new(format!(
            "simulated time stands still after {time} ns; look for a combinational loop, or a loop with no delay. If the design is just slow, give a longer --timeout"
        ));
    }
    let last_lines = finished.log.lines().tail(6).map(|line| format!("\n  {line}")).join("");
    Error::new(format!(
        "the simulation ended by itself after {time} ns; look for $finish, $stop, $fatal or a combinational loop in the design, and leave testbenches out of --rtl{last_lines}"
    ))
}

fn port_list(pins: &[Pin]) -> String {
    let side = |is_input| {
        let pins = pins.iter().filter(|pin| pin.is_input == is_input);
        let mut names = pins.map(|pin| match pin.width {
            1 => pin.name.clone(),
            width => format!("{}[{}:0]", pin.name, width - 1),
        });
        names.join(", ")
    };
    format!("  its inputs:  {}\n  its outputs: {}", side(true), side(false))
}
