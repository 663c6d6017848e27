//! Runs streams through a core, in whichever simulator has it.

use std::io;
use std::ops::ControlFlow;

use itertools::Itertools;

use super::builtin::{play_apart, play_group};
use super::dut::Dut;
use super::stream::{Stream, StreamGroup, Streams};
use crate::error::Result;
use crate::flow::PendingFile;
use crate::flow::files::note_in_trace;
use crate::sim::CLOCK_PERIOD;
use crate::verify::foreign::{Harness, Setup, Tap};
use crate::verify::{Bit, Mismatch, Progress, Report, Spec, Stimulus, Testbench};
use crate::{interrupt, parallel};

/// An outside simulator is given the inputs of at least so many clocks at once.
const FEWEST_CLOCKS_AHEAD: usize = 4;

pub(crate) struct Runner<'a> {
    pub(super) dut: &'a Dut,
    pub harness: Harness,
}

/// A run, as far as the first stream that has a fault. Times are in ns.
#[derive(Default)]
pub(crate) struct RunResult {
    pub report: Report,
    /// The mismatch has the run's number for its word.
    pub fault: Option<(Stream, Mismatch)>,
    /// Some stream had the long waits.
    pub has_waited: bool,
}

impl RunResult {
    /// Makes the result of one stream from its own report.
    fn of(stream: Stream, mut report: Report) -> Self {
        let has_waited = !stream.pacing.waits.is_empty();
        let fault = report
            .first
            .take()
            .map(|first| Mismatch { word: stream.number_in_run(first.word), ..first });
        Self { report, fault: fault.map(|fault| (stream, fault)), has_waited }
    }
}

impl<'a> Runner<'a> {
    pub fn new(dut: &'a Dut, setup: &Setup, spec: &Spec) -> Result<Self> {
        Ok(Self { dut, harness: setup.harness(spec, &dut.pins)? })
    }

    pub fn streams<'s>(&self, stimulus: &'s Stimulus) -> Result<Streams<'s>> {
        let (instances, fillings) = self.dut.capacity(&self.harness, stimulus)?;
        Ok(Streams::new(stimulus, instances, fillings))
    }

    /// The number of threads changes nothing in what it finds.
    pub fn run_all(
        &self,
        streams: &Streams,
        threads: usize,
        progress: &dyn Progress,
    ) -> Result<RunResult> {
        let mut all = Ok(RunResult::default());
        let take = |part: Result<RunResult>| {
            // Ctrl-C reaches the simulator too, and its stream is then not whole.
            if interrupt::happened() {
                return ControlFlow::Break(());
            }
            let (Ok(all), Ok(RunResult { report, fault, has_waited })) = (&mut all, &part) else {
                all = part;
                return ControlFlow::Break(());
            };
            all.report.merge(report.clone());
            all.fault.clone_from(fault);
            all.has_waited |= has_waited;
            if fault.is_some() {
                ControlFlow::Break(())
            } else {
                progress.words_done(report.words, 0)
            }
        };
        parallel::in_order(threads, streams.groups(), |group| self.run_group(&group), take);
        all
    }

    fn run_group(&self, group: &StreamGroup) -> Result<RunResult> {
        let Some(program) = self.dut.program(&self.harness)? else {
            return self.run_each_filling(group.stream(0));
        };
        Ok(match play_group(&program, &self.harness, group)? {
            (report, Some(instance)) => RunResult::of(group.stream(instance), in_ns(report)),
            (report, None) => {
                RunResult { report, fault: None, has_waited: !group.pacing().waits.is_empty() }
            }
        })
    }

    /// Runs a stream until it fails or has met all its fillings. A fault has the filling that shows it.
    pub fn run_each_filling(&self, mut stream: Stream) -> Result<RunResult> {
        let mut others = self.dut.other_fillings(stream.power_up);
        loop {
            let report = self.run(&stream)?;
            match others.next().filter(|_| report.mismatches == 0 && !interrupt::happened()) {
                Some(other) => stream.power_up = other,
                None => return Ok(RunResult::of(stream, report)),
            }
        }
    }

    /// Times are in ns, and words are counted from the stream's first.
    pub fn run(&self, stream: &Stream) -> Result<Report> {
        let (bench, ended) = self.play(stream, stream.testbench(&self.harness), false, |_| {})?;
        // A fault that came before the simulator stopped is the better account.
        if bench.report.mismatches == 0 {
            ended?;
        }
        Ok(in_ns(bench.finish()))
    }

    /// Runs a stream in Icarus, if the core is in our own simulator.
    pub fn run_in_icarus(&self, stream: &Stream, setup: &Setup) -> Option<Result<Report>> {
        let run = |dut| Runner::new(&dut, setup, &self.harness.contract.spec)?.run(stream);
        Some(self.dut.in_icarus()?.and_then(run))
    }

    pub fn write_trace(&self, stream: &Stream, mut out: PendingFile, note: &str) -> Result<()> {
        note_in_trace(&mut out, note)?;
        match self.dut.gates() {
            Some(gates) => gates.trace(&self.harness, stream, &mut out)?,
            None => {
                let _ = self.play(stream, stream.testbench(&self.harness), true, |_| {})?;
                io::copy(&mut self.dut.open_trace()?, &mut out)?;
            }
        }
        out.finish()
    }

    /// Gives the pins of every clock. A core that is not understood is watched for `wait` idle clocks.
    pub fn record(&self, stream: &Stream, wait: u64) -> Result<Vec<Vec<Bit>>> {
        let (mut clocks, bench) = (Vec::new(), stream.testbench(&self.harness).recording(wait));
        let _ = self.play(stream, bench, false, |pins| clocks.push(pins.to_vec()))?;
        Ok(clocks)
    }

    /// Runs a testbench to its end, and shows `each` the pins of every clock. The inner error says
    /// why an outside simulator ended too soon. If that `traces`, its file is left with the core.
    fn play<'t>(
        &self,
        stream: &Stream,
        mut bench: Testbench<'t, Bit, 1>,
        traces: bool,
        mut each: impl FnMut(&[Bit]),
    ) -> Result<(Testbench<'t, Bit, 1>, Result<()>)> {
        if let Some(program) = self.dut.program(&self.harness)? {
            let played =
                play_apart(&program, &[stream.power_up], vec![bench], |_, pins| each(pins));
            return Ok((played?.remove(0), Ok(())));
        }
        let bits = |taps: Vec<Tap>| taps.iter().map(|tap| tap.bit).collect_vec();
        let (clocks, watched) =
            (bits(self.harness.clocks()), bits(self.harness.taps(&bench.watched_ports())));
        let ended =
            self.dut.run_stream(stream.power_up.group, (&clocks, &watched), traces, |player| {
                let mut ahead = FEWEST_CLOCKS_AHEAD;
                while !bench.is_done() {
                    let inputs = bench.look_ahead(ahead.min(player.longest_batch()));
                    let inputs = inputs.into_iter().map(|bit| bit == Some(true)).collect_vec();
                    let played = player.play(&inputs, |pins| {
                        if !bench.is_done() {
                            each(pins);
                            bench.drive().copy_from_slice(pins);
                            bench.observe();
                        }
                    });
                    let played = played.ok_or(bench.report.clocks * CLOCK_PERIOD)?;
                    // What is planned and not played is wasted.
                    ahead = match played * self.dut.pins.input_bits() == inputs.len() {
                        true => ahead.max(2 * played),
                        false => (played + ahead / 4).max(FEWEST_CLOCKS_AHEAD),
                    };
                }
                Ok(())
            })?;
        Ok((bench, ended))
    }
}

/// The first rising edge is at one period.
fn in_ns(mut report: Report) -> Report {
    report.first.iter_mut().for_each(|first| first.time = (first.time + 1) * CLOCK_PERIOD);
    report
}
