//! One batch through a netlist in our own simulator.

#[cfg(feature = "cli")]
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Arc;

use super::batch::Batch;
use super::contract::Contract;
use super::device::{Apart, NetlistDevice, clock_in_lockstep};
use super::driver::Pacing;
use super::report::Report;
use super::stimulus::Stimulus;
use super::testbench::Testbench;
use super::value::WIDE;
use crate::kind::Core;
use crate::kind::check::random_for;
#[cfg(feature = "cli")]
use crate::sim::VcdWriter;
use crate::sim::{Instances, Program, Simulator};

/// Is told of words as they are checked, and may stop the run.
pub(crate) trait Progress: Sync {
    fn words_done(&self, words: u64, mismatches: u64) -> ControlFlow<()>;
}

impl<F: Fn(u64, u64) -> ControlFlow<()> + Sync> Progress for F {
    fn words_done(&self, words: u64, mismatches: u64) -> ControlFlow<()> {
        self(words, mismatches)
    }
}

/// A core that is compiled and ready for its stimulus.
pub(super) struct NetlistRun<'a> {
    pub core: &'a Core,
    pub contract: Contract,
    pub stimulus: &'a Stimulus,
    pub program: Arc<Program>,
}

/// Watches one batch, and may end it.
pub(super) trait Observer {
    /// Takes each clock. `blocks_done` counts the blocks that an instance has finished.
    #[inline(always)]
    fn clock<const W: usize>(
        &mut self,
        _: &Simulator<W>,
        _blocks_done: impl Fn(usize) -> usize,
    ) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn words_done(&mut self, _words: u64, _mismatches: u64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn end<const W: usize>(&mut self, _: &Simulator<W>) {}
}

impl Observer for &dyn Progress {
    fn words_done(&mut self, words: u64, mismatches: u64) -> ControlFlow<()> {
        Progress::words_done(*self, words, mismatches)
    }
}

impl NetlistRun<'_> {
    pub fn check(&self, batch: Batch, pacing: Pacing, observer: &mut impl Observer) -> Report {
        let (kind, is_wide) = (&self.core.kind, batch.instances > Instances::<1>::COUNT);
        let mut report =
            match (kind.bare().is_some() || kind.has_data_dependent_handshake(), is_wide) {
                (true, false) => self.apart::<1>(batch, pacing, observer),
                (true, true) => self.apart::<WIDE>(batch, pacing, observer),
                (false, false) => self.in_lockstep::<1>(batch, pacing, observer),
                (false, true) => self.contract.spec.simd.run(
                    #[inline(always)]
                    || self.in_lockstep::<WIDE>(batch, pacing, observer),
                ),
            };
        // A beat too many is blamed on the batch's last word.
        report.first.iter_mut().for_each(|first| first.word = first.word.min(batch.end - 1));
        report
    }

    /// Registers power up as noise, so that a missing reset shows.
    fn power_up<const W: usize>(&self, pacing: Pacing) -> NetlistDevice<W> {
        let mut device = NetlistDevice::new(self.core, self.program.clone());
        device.simulator.scramble(&mut random_for(!pacing.seed, 0));
        device
    }

    #[inline(always)]
    fn in_lockstep<const W: usize>(
        &self,
        batch: Batch,
        pacing: Pacing,
        observer: &mut impl Observer,
    ) -> Report {
        let words = batch.words(self.stimulus, 0..batch.instances);
        let mut bench = Testbench::<Instances<W>, W>::new(&self.contract, pacing, words, None);
        let (mut device, mut told) = (self.power_up::<W>(pacing), (0, 0));
        while !bench.is_done() {
            clock_in_lockstep(&mut bench, &mut device);
            let flow = observer.clock(&device.simulator, |_| bench.blocks_done());
            if tell(observer, &mut told, (bench.report.words, bench.report.mismatches)).is_break()
                || flow.is_break()
            {
                break;
            }
        }
        observer.end(&device.simulator);
        let report = bench.finish();
        let _ = tell(observer, &mut told, (report.words, report.mismatches));
        Report { instance_clocks: report.clocks * batch.busy_instances() as u64, ..report }
    }

    fn apart<const W: usize>(
        &self,
        batch: Batch,
        pacing: Pacing,
        observer: &mut impl Observer,
    ) -> Report {
        let bench = |instance: usize| {
            let words = batch.words(self.stimulus, instance..instance + 1).with_own_frames();
            let pacing = Pacing { seed: pacing.seed.wrapping_add(instance as u64), ..pacing };
            Testbench::new(&self.contract, pacing, words, Some(instance))
        };
        let mut apart =
            Apart::<Instances<W>, W>::new((0..batch.busy_instances()).map(bench).collect());
        let (mut device, mut told) = (self.power_up::<W>(pacing), (0, 0));
        while !apart.is_done() {
            apart.clock(&mut device);
            let flow =
                observer.clock(&device.simulator, |instance| apart.benches[instance].blocks_done());
            let reports = apart.benches.iter().map(|bench| &bench.report);
            let totals =
                reports.fold((0, 0), |sum, own| (sum.0 + own.words, sum.1 + own.mismatches));
            if tell(observer, &mut told, totals).is_break() || flow.is_break() {
                break;
            }
        }
        observer.end(&device.simulator);
        let (mut all, mut clocks) = (Report::default(), 0);
        for report in apart.benches.into_iter().map(Testbench::finish) {
            clocks = report.clocks.max(clocks);
            all.merge(report);
        }
        let _ = tell(observer, &mut told, (all.words, all.mismatches));
        Report { clocks, ..all }
    }
}

/// Tells the observer of the words and the mismatches that are new since it was last `told`.
#[inline(always)]
fn tell(observer: &mut impl Observer, told: &mut (u64, u64), now: (u64, u64)) -> ControlFlow<()> {
    match std::mem::replace(told, now) {
        before if before == now => ControlFlow::Continue(()),
        (words, mismatches) => observer.words_done(now.0 - words, now.1 - mismatches),
    }
}

/// Writes the trace of one instance, until the block of one round has come out.
#[cfg(feature = "cli")]
pub(super) struct Tracer<Out: Write> {
    pub vcd: VcdWriter<Out>,
    pub round: usize,
    pub instance: usize,
    pub written: io::Result<()>,
}

#[cfg(feature = "cli")]
impl<Out: Write> Observer for Tracer<Out> {
    fn clock<const W: usize>(
        &mut self,
        simulator: &Simulator<W>,
        blocks_done: impl Fn(usize) -> usize,
    ) -> ControlFlow<()> {
        self.written = self.vcd.record(simulator, self.instance);
        let is_over = self.written.is_err() || blocks_done(self.instance) > self.round;
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn end<const W: usize>(&mut self, simulator: &Simulator<W>) {
        if self.written.is_ok() {
            self.written = self.vcd.finish(simulator, self.instance);
        }
    }
}
