//! The emitted HDL of one of our own cores, run as anyone's is, and held to all that its netlist is.

use std::path::Path;
use std::time::Duration;

use super::design::{Design, Engine, PLAYER, PROBE};
use super::dut::Dut;
use super::runner::{RunResult, Runner};
use crate::error::Result;
use crate::flow::tool::Workspace;
use crate::flow::{PendingFile, Sources};
use crate::kind::Core;
use crate::sim::CLOCK_PERIOD;
use crate::verify::foreign::Harness;
use crate::verify::{Mismatch, Progress, Report, Stimulus, WORDS_FOR_LONG_WAITS};

/// The largest cores take Yosys minutes.
const TIMEOUT: Duration = Duration::from_secs(60);

pub(crate) struct EmittedRun<'a> {
    pub stimulus: &'a Stimulus,
    pub engine: Engine,
    pub threads: usize,
    /// Only the stream that has this word is run, and its trace is written to this file.
    pub replay: Option<(u64, &'a Path)>,
}

impl EmittedRun<'_> {
    /// `hdl` is the core's own, unless a test has spoilt it, and is VHDL for GHDL. A mismatch's time is in clocks.
    pub fn check(&self, core: &Core, hdl: String, progress: &dyn Progress) -> Result<Report> {
        // A core that has the name of one of our testbenches is run under another.
        let suffix = if [PLAYER, PROBE].iter().any(|ours| ours.eq_ignore_ascii_case(core.name())) {
            "_core"
        } else {
            ""
        };
        let top = format!("{}{suffix}", core.name());
        let folder = Workspace::new()?;
        let file = if self.engine == Engine::Ghdl { "core.vhd" } else { "core.v" };
        folder.put(file, hdl.replace(core.name(), &top))?;
        let dut = Dut::read(Design {
            sources: Sources { files: vec![folder.path(file)], ..Sources::default() },
            top,
            parameters: Vec::new(),
            engine: self.engine,
            timeout: TIMEOUT,
        })?;
        let harness = Harness::of_generated(core, &self.stimulus.spec, &dut.pins)?;
        let runner = Runner { dut: &dut, harness };
        let mut streams = runner.streams(self.stimulus)?;
        streams.has_long_waits = self.stimulus.words >= WORDS_FOR_LONG_WAITS;
        let RunResult { report, fault, .. } = match self.replay {
            None => runner.run_all(&streams, self.threads, progress)?,
            Some((word, path)) => {
                let (stream, out) = (streams.with_word(word), PendingFile::for_trace(path, None)?);
                let result = runner.run_each_filling(stream.clone())?;
                let shown = result.fault.as_ref().map_or(&stream, |(failed, _)| failed);
                runner.write_trace(shown, out, "")?;
                result
            }
        };
        let first = fault.map(|(stream, first)| Mismatch {
            word: first.word.min(stream.last_word()),
            time: first.time / CLOCK_PERIOD,
            ..first
        });
        Ok(Report { first, left_out: self.stimulus.not_exercised(), ..report })
    }
}
