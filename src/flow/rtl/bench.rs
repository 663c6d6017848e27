//! A user's core between a driver and a monitor.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::board::{Board, Feedback, Planner};
use super::driver::Streamer;
use super::module::{EarlyEnd, Module};
use super::script::Script;
use super::stream::Stream;
use crate::error::Result;
use crate::flow::PendingFile;
use crate::outline::Role;
use crate::verify::monitor::{Bit, Monitor, Setup, Wiring};
use crate::verify::{Mismatch, Oracle, Report, Symptom};

/// As in the players, in ns.
pub(crate) const CLOCK_PERIOD: u64 = 10;

const SHORTEST_BATCH: usize = 4;

pub(crate) struct Bench<'a> {
    module: &'a Module,
    setup: &'a Setup,
    pub oracle: &'a Oracle<'a>,
    pub wiring: Wiring,
}

/// What a run is for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Verdict,
    Trace,
    /// After a fault it goes on until the core has had so many clocks to show what it does.
    Study(u64),
}

impl<'a> Bench<'a> {
    pub fn new(module: &'a Module, setup: &'a Setup, oracle: &'a Oracle<'a>) -> Result<Self> {
        Ok(Self { module, setup, oracle, wiring: setup.wiring(oracle.outline, &module.pins)? })
    }

    /// Times are in ns, and words are counted from the stream's first.
    pub fn run(&self, stream: &Stream) -> Result<Report> {
        let (mut report, stop) = self.play(stream, Purpose::Verdict, |_| {})?;
        let time = report.clocks * CLOCK_PERIOD;
        if let Some(stop) = stop.filter(|_| report.mismatches == 0) {
            return Err(self.module.explain(stop, time));
        }
        if report.mismatches == 0 && report.words < stream.words.len() as u64 {
            let problem = "both sides stopped with words still to go".into();
            report.add(Mismatch::of(Symptom::Hang, problem, time, report.words));
        }
        Ok(report)
    }

    pub fn write_trace(&self, stream: &Stream, out: PendingFile, note: &str) -> Result<()> {
        self.play(stream, Purpose::Trace, |_| {})?;
        self.module.keep_trace(out, note)
    }

    /// The frame of every clock. A core that is not understood is watched for `wait` idle clocks.
    pub fn record(&self, stream: &Stream, wait: u64) -> Result<Vec<Vec<Bit>>> {
        let mut frames = Vec::new();
        self.play(stream, Purpose::Study(wait), |frame| frames.push(frame.to_vec()))?;
        Ok(frames)
    }

    fn play(
        &self,
        stream: &Stream,
        purpose: Purpose,
        mut each: impl FnMut(&[Bit]),
    ) -> Result<(Report, Option<EarlyEnd>)> {
        let Self { module, setup, oracle, wiring } = self;
        let (outline, words) = (oracle.outline, stream.words.len());
        let mut monitor = Monitor::new(oracle, wiring, &setup.habits);
        let mut driver: Box<dyn Planner> = if outline.takes_words() {
            let mut streamer = Streamer::new(outline, setup, wiring, stream);
            if let Purpose::Study(wait) = purpose {
                streamer.longest_wait = wait;
            }
            Box::new(streamer)
        } else {
            Box::new(Script::new(outline, setup, wiring, stream, monitor.lag()))
        };
        // What comes out after such a core's last word is not the stream's.
        let is_overfed =
            outline.takes_words() && (setup.habits.push_words > 0 || wiring.takes_every_clock());
        let watches = driver.watches();
        let is_studied = |monitor: &Monitor| {
            matches!(purpose, Purpose::Study(_)) && monitor.report.mismatches > 0
        };
        let is_done = |monitor: &Monitor| {
            !is_studied(monitor)
                && (monitor.is_derailed() || (is_overfed && monitor.report.words >= words as u64))
        };
        let mut observe = |frame: &[Bit]| {
            each(frame);
            if !is_done(&monitor) {
                monitor.clock((monitor.report.clocks + 1) * CLOCK_PERIOD, frame);
            }
            let words_out =
                (monitor.report.words as usize).min(words - usize::from(is_studied(&monitor)));
            if is_done(&monitor) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(words_out)
            }
        };

        let taps = |roles: &[Role]| {
            let connections = wiring.0.iter().filter(|found| roles.contains(&found.port.role));
            connections.flat_map(|found| found.taps()).map(|tap| tap.bit).collect_vec()
        };
        let watched = |port| wiring.of(port).filter(|_| watches.contains(&port));
        let (in_ready, out_valid) = (watched(Role::InReady), watched(Role::OutValid));
        let mut board = Board::new(outline, setup, wiring, &module.pins);
        let stop = module.run(
            (&taps(&[Role::Clock]), &taps(&watches)),
            purpose == Purpose::Trace,
            |player| {
                let (mut batch, mut flow, mut last) =
                    (SHORTEST_BATCH, ControlFlow::Continue(0), Vec::new());
                loop {
                    let plan = driver.plan(batch.min(player.longest_batch()));
                    if plan.is_empty() {
                        return Some(());
                    }
                    let played = player.play(&board.levels(&plan, driver.beats()), |frame| {
                        flow = observe(frame);
                        frame.clone_into(&mut last);
                    })?;
                    let ControlFlow::Continue(words) = flow else { return Some(()) };
                    board.commit(&plan[..played]);
                    let in_ready = in_ready.is_none_or(|ready| ready.is_high(&last));
                    let out_valid = out_valid.is_some_and(|valid| valid.is_high(&last));
                    driver.commit(played, Feedback { in_ready, out_valid, words });
                    // What is planned and not played is wasted.
                    batch = if played == plan.len() {
                        batch.max(2 * played)
                    } else {
                        (played + batch / 4).max(SHORTEST_BATCH)
                    };
                }
            },
        )?;
        Ok((monitor.report, stop))
    }
}
