//! A driver and a checker around one handshake.
//!
//! ```text
//! words -> driver -> [ device ] -> monitor -> scoreboard <- model
//! ```
//!
//! A testbench knows nothing of what simulates the core. On each clock it sets the inputs among its
//! pins, a device sets the outputs, and it takes them all back.

use std::rc::Rc;

use super::block::{Block, Blocks, PackedWords, WordSource};
use super::checker::StreamChecker;
use super::contract::Contract;
use super::driver::{Feedback, Pacing, ScriptDriver, StreamDriver};
#[cfg(feature = "cli")]
use super::foreign::Harness;
use super::foreign::PinAdapter;
use super::monitor::OutputPacket;
use super::report::Report;
use super::scoreboard::Judged;
use super::value::PinValue;
use crate::interface::Role;
use crate::kind::check::{CircuitChecker, Mismatch, Sample, Symptom, Word};

pub(crate) struct Testbench<'a, V, const W: usize> {
    contract: &'a Contract,
    agent: Agent<'a, V, W>,
    /// With no adapter, the core's pins are just these bits.
    pub sample: Sample<V>,
    adapter: Option<PinAdapter<'a, V, W>>,
    /// A mismatch's time is the number of its clock, from 0.
    pub report: Report,
    /// It goes on after a fault, so that all that the core does can be recorded.
    is_recording: bool,
}

/// A driver and its checker.
enum Agent<'a, V, const W: usize> {
    Streams(Box<StreamDriver<'a, V, W>>, Box<StreamChecker<'a, V, W>>),
    /// A circuit with no handshake has a checker of its kind's, which follows one instance.
    Bare(Box<ScriptDriver<'a, V, W>>, Box<dyn CircuitChecker + 'a>),
}

impl<'a, V: PinValue<W>, const W: usize> Testbench<'a, V, W> {
    /// An instance that runs `alone` gives its number among those of its batch.
    pub fn new(
        contract: &'a Contract,
        pacing: Pacing,
        words: impl WordSource + 'a,
        alone: Option<usize>,
    ) -> Self {
        let agent = match contract.spec.kind.bare() {
            Some(circuit) => {
                let script = ScriptDriver::new(contract, circuit, pacing, Box::new(words), alone);
                Agent::Bare(script.into(), circuit.checker(contract.bare_wiring()))
            }
            None => {
                let blocks = Box::new(PackedWords::new(contract, words));
                let driver = StreamDriver::new(contract, pacing, blocks, alone);
                Agent::Streams(driver.into(), StreamChecker::new(contract).into())
            }
        };
        Self::around(contract, agent)
    }

    /// Sends blocks back to back, and checks the handshake alone. What comes out is for the caller to read.
    pub fn without_scoreboard(contract: &'a Contract, blocks: impl Blocks<W> + 'a) -> Self {
        let pacing = Pacing { is_quiet: true, ..Pacing::default() };
        let driver = StreamDriver::new(contract, pacing, Box::new(blocks), None);
        let mut checker = StreamChecker::new(contract);
        checker.judges = false;
        Self::around(contract, Agent::Streams(driver.into(), checker.into()))
    }

    fn around(contract: &'a Contract, agent: Agent<'a, V, W>) -> Self {
        let (sample, report) = (contract.sample(), Report::default());
        Self { contract, agent, sample, adapter: None, report, is_recording: false }
    }

    /// Joins it to the pins of a core that has names, and perhaps timing, of its own.
    #[cfg(feature = "cli")]
    pub fn through(self, harness: &'a Harness) -> Self {
        Self { adapter: Some(PinAdapter::new(harness)), ..self }
    }

    /// Goes on after a fault, until the core has had so many idle clocks to show what it does.
    #[cfg(feature = "cli")]
    pub fn recording(mut self, idle_clocks: u64) -> Self {
        if let Agent::Streams(driver, _) = &mut self.agent {
            driver.longest_wait = idle_clocks;
        }
        Self { is_recording: true, ..self }
    }

    /// Keeps each word that comes out, for [`take_judged`](Self::take_judged).
    pub fn keeping_words(mut self) -> Self {
        if let Agent::Streams(_, checker) = &mut self.agent {
            checker.scoreboard.judged = Some(Vec::new());
        }
        self
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        match &self.agent {
            Agent::Streams(driver, _) => {
                driver.is_over() || (self.is_derailed() && !self.is_recording)
            }
            Agent::Bare(script, _) => script.is_over(),
        }
    }

    /// Says whether it has lost the count of beats.
    #[inline(always)]
    pub fn is_derailed(&self) -> bool {
        matches!(&self.agent, Agent::Streams(_, checker) if checker.monitor.is_derailed())
    }

    /// Names the rule whose breach has made it lose the count of beats.
    pub fn violation(&self) -> Option<&str> {
        let Agent::Streams(_, checker) = &self.agent else { return None };
        checker.violation.as_deref()
    }

    /// Gives the core's pins, the inputs first.
    #[inline(always)]
    pub fn pins(&mut self) -> &mut [V] {
        self.adapter.as_mut().map_or(&mut self.sample.bits, |adapter| &mut adapter.pins)
    }

    pub fn input_pins(&self) -> usize {
        self.adapter.as_ref().map_or(self.contract.input_bits, PinAdapter::input_pins)
    }

    /// Sets the inputs for the next clock, and gives all the pins.
    #[inline(always)]
    pub fn drive(&mut self) -> &mut [V] {
        match &mut self.agent {
            Agent::Streams(driver, _) => driver.write(&mut self.sample),
            Agent::Bare(script, _) => script.write(&mut self.sample),
        }
        if let Some(adapter) = &mut self.adapter {
            adapter.drive(&self.sample);
        }
        self.pins()
    }

    /// Takes the pins as they stand just before the rising edge, and moves on to the next clock.
    #[inline(always)]
    pub fn observe(&mut self) {
        let Self { agent, adapter, sample, report, .. } = self;
        let now = report.count_clock();
        let level = |port| match &*adapter {
            Some(adapter) => adapter.level(port),
            None => Some(sample[port].first()?.level() == Some(true)),
        };
        let (in_ready, out_valid) = (level(Role::InReady), level(Role::OutValid));
        let aligned = match adapter {
            Some(adapter) => adapter.align(now),
            None => Some((now, &*sample)),
        };
        match agent {
            Agent::Streams(driver, checker) => {
                if let Some((time, sample)) = aligned {
                    checker.clock(sample, Some(&driver.source), report);
                    if !checker.scoreboard.found.is_empty() {
                        let found = checker.scoreboard.found.drain(..);
                        found.for_each(|mismatch| report.add(Mismatch { time, ..mismatch }));
                    }
                }
                driver.advance(Feedback {
                    in_ready: in_ready != Some(false),
                    out_valid: out_valid == Some(true) && driver.watches_valid(),
                    packets_done: checker.scoreboard.packets_done,
                    last_beat_is_next: checker.monitor.last_beat_is_next(),
                    lingers: self.is_recording && report.mismatches > 0,
                });
            }
            Agent::Bare(script, checker) => {
                if let Some((time, sample)) = aligned {
                    let sample = V::single(sample).expect("each instance runs apart");
                    if let Some(found) = checker.clock(sample, &mut report.coverage) {
                        let word = script.words.numbering(script.begun(found.word + 1) - 1).first;
                        report.add(Mismatch { time, word, ..found });
                    }
                }
                report.words = script.begun(checker.words()) as u64;
                script.advance();
            }
        }
    }

    /// Lists the outputs that the driver answers on the very next clock.
    #[cfg(feature = "cli")]
    pub fn watched_ports(&self) -> Vec<Role> {
        match &self.agent {
            Agent::Streams(driver, _) if driver.watches_valid() => {
                vec![Role::InReady, Role::OutValid]
            }
            Agent::Streams(..) => vec![Role::InReady],
            Agent::Bare(..) => Vec::new(),
        }
    }

    /// Gives the input pins of at most so many clocks, as they will be while the
    /// [watched ports](Self::watched_ports) stay as they are.
    #[cfg(feature = "cli")]
    pub fn look_ahead(&mut self, clocks: usize) -> Vec<V> {
        let adapter = self.adapter.as_mut().expect("only an outside simulator needs it");
        let mut inputs = Vec::new();
        let visit = |sample: &Sample<V>| adapter.plan(sample, &mut inputs);
        match &mut self.agent {
            Agent::Streams(driver, _) => driver.look_ahead(clocks, &mut self.sample, visit),
            Agent::Bare(script, _) => script.look_ahead(clocks, &mut self.sample, visit),
        }
        inputs
    }

    /// Counts the blocks of each instance whose answers are over.
    #[inline(always)]
    pub fn blocks_done(&self) -> usize {
        match &self.agent {
            Agent::Streams(driver, _) => driver.source.blocks_done,
            // A circuit's word is counted as it begins.
            Agent::Bare(..) => self.report.words.saturating_sub(1) as usize,
        }
    }

    /// Gives the word whose answer a core with no handshake shows a part of on the next clock.
    pub fn word_shown(&self) -> Option<Rc<Word>> {
        let Agent::Bare(script, _) = &self.agent else { return None };
        script.word_shown()
    }

    /// Gives the block whose answer has ended on the latest clock, and that answer.
    #[inline(always)]
    pub fn finished(&self) -> Option<(&Block<W>, &OutputPacket<V>)> {
        let Agent::Streams(driver, checker) = &self.agent else { return None };
        let packet = checker.monitor.has_packet.then_some(&checker.monitor.packet)?;
        Some((&driver.source.get(checker.scoreboard.packets_done - 1)?.block, packet))
    }

    pub fn take_judged(&mut self) -> Vec<Judged> {
        let Agent::Streams(_, checker) = &mut self.agent else { return Vec::new() };
        checker.scoreboard.judged.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Gives the report. A stream that has run to its end with words still due has hung.
    pub fn finish(mut self) -> Report {
        match &self.agent {
            Agent::Streams(driver, _)
                if driver.is_over() && !driver.has_all_out() && self.report.mismatches == 0 =>
            {
                let problem = "both sides stopped with words still to go".into();
                let word = driver.source.next_numbering().first;
                self.report.add(Mismatch::of(Symptom::Hang, problem, self.report.clocks - 1, word));
            }
            Agent::Streams(..) => {}
            Agent::Bare(script, checker) => {
                let has_ended_well = script.is_over() && self.report.mismatches == 0;
                if let Some(problem) = checker.unfinished().filter(|_| has_ended_well) {
                    let (time, word) = (self.report.clocks - 1, script.words.numbering(0).first);
                    self.report.add(Mismatch::of(Symptom::Hang, problem.into(), time, word));
                }
                let kinds = script.kinds().take(self.report.words as usize);
                kinds.for_each(|kind| self.report.kinds[kind as usize] += 1);
            }
        }
        self.report
    }
}
