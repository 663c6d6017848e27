//! The passive half of a testbench for streams. It judges a core by its ports, so it serves for a trace too.

use super::block::Numbering;
use super::contract::Contract;
use super::driver::PacketSource;
use super::monitor::{Followed, Monitor, Violation};
use super::report::Report;
use super::scoreboard::{Label, Labels, Scoreboard};
use super::value::PinValue;
use crate::kind::check::{Mismatch, Sample, Symptom};

pub(crate) struct StreamChecker<'a, V, const W: usize> {
    contract: &'a Contract,
    pub monitor: Monitor<'a, V, W>,
    pub scoreboard: Scoreboard<'a, V, W>,
    /// Without this, packets are only counted.
    pub judges: bool,
    /// The latest fault that has lost the count of beats.
    pub violation: Option<String>,
}

impl<'a, V: PinValue<W>, const W: usize> StreamChecker<'a, V, W> {
    pub fn new(contract: &'a Contract) -> Self {
        let (monitor, scoreboard) = (Monitor::new(contract), Scoreboard::new(contract));
        Self { contract, monitor, scoreboard, judges: true, violation: None }
    }

    /// Takes the ports just before a rising edge, and leaves what is wrong in the scoreboard.
    /// With a `source`, words have its numbers. Without, they are numbered as they come.
    #[inline(always)]
    pub fn clock(
        &mut self,
        sample: &Sample<V>,
        source: Option<&PacketSource<W>>,
        report: &mut Report,
    ) {
        let depth = self.contract.interface().shape.depth;
        let labels = |number: usize, report: &Report| label(source, number, report, depth);
        if let Err(violation) = self.follow(sample, &labels, report) {
            let number = self.monitor.input.in_flight.front().map(|next| next.number);
            let next = labels(number.unwrap_or(self.scoreboard.packets_done), report);
            self.derail(*violation, next);
        }
    }

    #[inline(always)]
    fn follow(&mut self, sample: &Sample<V>, labels: Labels<W>, report: &mut Report) -> Followed {
        let is_in_reset = self.monitor.clock(sample, report)?;
        match is_in_reset {
            true => self.scoreboard.reset(),
            false if self.judges => self.scoreboard.clock(&mut self.monitor, labels, report)?,
            false => self.scoreboard.pass_over(&mut self.monitor),
        }
        Ok(())
    }

    #[cold]
    fn derail(&mut self, Violation { symptom, mut problem, instance }: Violation, label: Label<W>) {
        let (depth, next) = (self.contract.interface().shape.depth, label.numbering);
        let instance = instance.min(next.count.saturating_sub(1) / depth);
        if symptom == Symptom::Hang && !self.contract.is_generated() {
            problem += " (see --patience)";
        }
        self.violation = Some(problem.clone());
        let mismatch = Mismatch {
            case: self.scoreboard.case_of(&self.monitor, label, instance),
            ..Mismatch::of(symptom, problem, 0, next.first + (instance * depth) as u64)
        };
        self.scoreboard.found.push(mismatch);
        self.scoreboard.forget_packets();
        self.monitor.derail();
    }
}

fn label<'s, const W: usize>(
    source: Option<&'s PacketSource<W>>,
    number: usize,
    report: &Report,
    depth: usize,
) -> Label<'s, W> {
    match source.map(|source| (source, source.get(number))) {
        Some((_, Some(packet))) => Label {
            numbering: packet.block.numbering,
            is_counted: packet.is_counted,
            block: Some(&packet.block),
        },
        Some((source, None)) => {
            Label { numbering: source.next_numbering(), is_counted: false, block: None }
        }
        None => Label {
            numbering: Numbering { first: report.words, count: depth },
            is_counted: true,
            block: None,
        },
    }
}
