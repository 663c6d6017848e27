//! Judging a core whose pins were recorded, so that there is nothing to drive.

use super::align::Aligner;
use super::harness::Harness;
use crate::kind::check::{Bit, CircuitChecker, Mismatch};
use crate::verify::checker::StreamChecker;
use crate::verify::contract::Contract;
use crate::verify::report::Report;

pub(crate) struct TraceChecker<'a> {
    contract: &'a Contract,
    aligner: Aligner<'a, Bit, 1>,
    checker: AnyChecker<'a>,
    pub report: Report,
}

enum AnyChecker<'a> {
    Streams(Box<StreamChecker<'a, Bit, 1>>),
    Bare(Box<dyn CircuitChecker + 'a>),
}

impl<'a> TraceChecker<'a> {
    pub fn new(harness @ Harness { contract, .. }: &'a Harness) -> Self {
        let checker = match contract.spec.kind.bare() {
            Some(circuit) => AnyChecker::Bare(circuit.checker(contract.bare_wiring())),
            None => AnyChecker::Streams(StreamChecker::new(contract).into()),
        };
        Self { contract, aligner: Aligner::new(harness), checker, report: Report::default() }
    }

    /// Takes the pins as they stood just before the rising edge at `time`.
    pub fn clock(&mut self, time: u64, pins: &[Bit]) -> Vec<Mismatch> {
        let report = &mut self.report;
        report.count_clock();
        let Some((time, sample)) = self.aligner.push(time, pins) else { return Vec::new() };
        let mut found = match &mut self.checker {
            AnyChecker::Streams(checker) => {
                checker.clock(sample, None, report);
                std::mem::take(&mut checker.scoreboard.found)
            }
            AnyChecker::Bare(checker) => {
                let found = checker.clock(sample, &mut report.coverage);
                report.words = checker.words();
                Vec::from_iter(found)
            }
        };
        for mismatch in &mut found {
            mismatch.time = time;
            report.add(mismatch.clone());
        }
        found
    }

    /// Counts the words that have begun to go in and have not all come out, beyond those that the core holds back.
    pub fn overdue(&self) -> usize {
        match &self.checker {
            AnyChecker::Bare(checker) => checker.has_word_in_flight().into(),
            // A core that takes a beat on every clock is never empty.
            AnyChecker::Streams(_) if self.contract.takes_every_clock() => 0,
            AnyChecker::Streams(checker) => {
                let held = self.contract.protocol.push_words as usize;
                let due = checker.monitor.input.in_flight.iter().filter(|packet| packet.is_due());
                due.count().saturating_sub(held) * self.contract.interface().shape.depth
            }
        }
    }

    /// Says whether any word's output has been seen. A core with no handshake has its words counted
    /// as they start, so the count alone does not say.
    pub fn has_seen_output(&self) -> bool {
        self.report.words > 0
            && !matches!(&self.checker, AnyChecker::Bare(bare) if !bare.has_compared())
    }

    /// Says whether it has lost the count of beats, until the next reset.
    #[cfg(feature = "cli")]
    pub fn is_derailed(&self) -> bool {
        matches!(&self.checker, AnyChecker::Streams(checker) if checker.monitor.is_derailed())
    }
}
