//! Shares the batches of a run among threads.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::split::{Batch, Split};
use super::{Answer, Mismatch, Report, Stimulus, batch, script};
use crate::circuit::Core;
use crate::sim::{Gates, Lanes, Program, Simulator, VcdWriter};
use crate::simd::Simd;

/// The widest simulator has 512 lanes, whatever vectors the processor has.
pub(super) const WIDE: usize = 8;

/// Is told of words as they are checked, and may stop the run.
pub(crate) trait Progress: Sync {
    fn words_done(&self, words: u64, mismatches: u64) -> ControlFlow<()>;
}

impl<F: Fn(u64, u64) -> ControlFlow<()> + Sync> Progress for F {
    fn words_done(&self, words: u64, mismatches: u64) -> ControlFlow<()> {
        self(words, mismatches)
    }
}

/// Watches one batch, and may end it.
pub(super) trait Observer<const W: usize> {
    /// After each clock. `round` counts the words that each lane has finished.
    fn clock(&mut self, _simulator: &Simulator<W>, _round: u64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Before [`clock`](Self::clock), for a core with no handshake to say so itself.
    fn outputs_matter(&mut self, _matter: bool) {}

    fn words_done(&mut self, _words: u64, _mismatches: u64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// After the last clock.
    fn end(&mut self, _simulator: &Simulator<W>) {}
}

impl<const W: usize> Observer<W> for &dyn Progress {
    fn words_done(&mut self, words: u64, mismatches: u64) -> ControlFlow<()> {
        Progress::words_done(*self, words, mismatches)
    }
}

/// A comparison of a simulated core with the reference.
pub(crate) struct Run<'a> {
    pub core: &'a Core,
    pub stimulus: &'a Stimulus<'a>,
    pub program: Arc<Program>,
    pub simd: Simd,
    pub words: u64,
}

impl<'a> Run<'a> {
    /// On the widest vectors, with no trace.
    pub fn new(core: &'a Core, stimulus: &'a Stimulus<'a>, words: u64) -> Self {
        let program = Arc::new(Program::new(&Gates::new(&core.netlist)));
        Self { core, stimulus, program, simd: Simd::widest(), words }
    }

    pub fn check(&self, threads: usize, progress: &dyn Progress) -> Report {
        let split = self.split();
        let next = AtomicU64::new(0);
        let work = || {
            let mut report = Report::default();
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for number in claimed.take_while(|&number| number < split.batches()) {
                if progress.words_done(0, 0).is_break() {
                    break;
                }
                report.merge(self.check_batch(split.batch(number), &mut { progress }));
            }
            report
        };
        std::thread::scope(|scope| {
            let helpers: Vec<_> = (1..split.threads(threads)).map(|_| scope.spawn(work)).collect();
            let mut report = work();
            helpers
                .into_iter()
                .for_each(|helper| report.merge(helper.join().expect("a thread panicked")));
            report
        })
    }

    /// Runs again the stream that word `index` is in, up to that word, and writes its
    /// trace. The program must be a traced one.
    pub fn replay(&self, index: u64, out: impl Write) -> io::Result<Report> {
        let (core, split) = (self.core, self.split());
        let batch = split.batch_with(index);
        let block = (index - batch.start) / batch.depth as u64;
        let (lane, last_round) =
            ((block % batch.lanes as u64) as usize, block / batch.lanes as u64);
        let mut tracer = Tracer {
            vcd: VcdWriter::new(out, &core.netlist, core.name())?,
            lane,
            rounds_left: last_round + 1,
            error: None,
        };
        let report = self.check_batch(batch, &mut tracer);
        tracer.error.map_or(Ok(report), Err)
    }

    fn split(&self) -> Split {
        Split::with_opening(self.core, self.words, usize::MAX)
    }

    pub(super) fn check_batch(
        &self,
        batch: Batch,
        observer: &mut (impl Observer<1> + Observer<WIDE>),
    ) -> Report {
        match self.core.outline.has_streams() {
            true if batch.lanes > Lanes::<1>::COUNT => self.simd.run(
                #[inline(always)]
                || batch::check::<WIDE>(self, batch, observer),
            ),
            _ => self.check_narrow_batch(batch, observer),
        }
    }

    pub(super) fn check_narrow_batch(
        &self,
        batch: Batch,
        observer: &mut impl Observer<1>,
    ) -> Report {
        match self.core.outline.has_streams() {
            true => batch::check::<1>(self, batch, observer),
            false => script::check(self, batch, observer),
        }
    }

    pub fn mismatch(&self, index: u64, clock: u64, problem: &str, got: Option<Answer>) -> Mismatch {
        let word = self.stimulus.word(index);
        Mismatch {
            index,
            clock,
            problem: problem.into(),
            expected: self.stimulus.oracle.answer(&word),
            word,
            got,
        }
    }
}

struct Tracer<Out: Write> {
    vcd: VcdWriter<Out>,
    lane: usize,
    rounds_left: u64,
    error: Option<io::Error>,
}

impl<const W: usize, Out: Write> Observer<W> for Tracer<Out> {
    fn clock(&mut self, simulator: &Simulator<W>, _round: u64) -> ControlFlow<()> {
        self.error = self.error.take().or_else(|| self.vcd.record(simulator, self.lane).err());
        if self.error.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn words_done(&mut self, _words: u64, _mismatches: u64) -> ControlFlow<()> {
        self.rounds_left -= 1;
        if self.rounds_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn end(&mut self, simulator: &Simulator<W>) {
        self.error = self.error.take().or_else(|| self.vcd.finish(simulator, self.lane).err());
    }
}
