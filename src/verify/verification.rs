//! Many words through a core, in batches that threads share.

use std::fmt;
#[cfg(feature = "cli")]
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Arc;

use super::contract::Contract;
use super::report::Report;
#[cfg(feature = "cli")]
use super::run::Tracer;
use super::run::{NetlistRun, Progress};
use super::spec::Spec;
use super::split::Split;
use super::stimulus::Stimulus;
use crate::error::Result;
use crate::kind::Core;
use crate::parallel;
#[cfg(feature = "cli")]
use crate::sim::VcdWriter;
use crate::sim::{Gates, Program};
use crate::simd::Simd;

/// Checks a core against the reference on many words, as `fecgen verify` does.
///
/// The words have from no errors to more than t. Both sides pause at random, and reset strikes in
/// mid-word. One seed gives one report, on any machine and any number of threads.
///
/// ```
/// use fecgen::verify::Verification;
///
/// let core = fecgen::Core::new(&"rs:15,9".parse()?, &fecgen::Options::default())?;
/// let report = Verification::new(&core)?.words(5000).seed(7).run();
/// assert_eq!((report.words, report.mismatches), (5000, 0));
/// assert!(report.not_exercised(&core).is_empty());
/// # Ok::<(), fecgen::Error>(())
/// ```
#[must_use = "nothing is checked until `run` is called"]
pub struct Verification<'a> {
    pub(crate) core: &'a Core,
    pub(crate) stimulus: Stimulus,
    gates: Gates,
    threads: usize,
}

impl<'a> Verification<'a> {
    /// Takes 100,000 random words, or fewer of a long code, from seed 1, on all the processor's cores.
    pub fn new(core: &'a Core) -> Result<Self> {
        Ok(Self::of(core, Stimulus::new(Spec::new(&core.kind, Simd::widest())?)?))
    }

    pub(crate) fn of(core: &'a Core, stimulus: Stimulus) -> Self {
        let (gates, threads) = (Gates::new(&core.netlist), parallel::all_threads());
        Self { core, stimulus, gates, threads }
    }

    /// Takes this many random words. Memory does not grow with them.
    pub fn words(self, count: u64) -> Self {
        Self { stimulus: self.stimulus.random(count), ..self }
    }

    /// Takes every possible word, with every pattern of erasures. Fails if they are more than 2^36.
    ///
    /// ```
    /// let core = fecgen::Core::new(&"bch:15,5".parse()?, &fecgen::Options::default())?;
    /// let report = fecgen::verify::Verification::new(&core)?.exhaustive()?.run();
    /// assert_eq!((report.words, report.mismatches), (1 << 15, 0));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn exhaustive(self) -> Result<Self> {
        Ok(Self { stimulus: self.stimulus.exhaustive()?, ..self })
    }

    /// Draws the words and the pauses from this seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.stimulus.seed = seed;
        self
    }

    /// Uses at most this many threads, and at least the calling one.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Runs the words.
    #[must_use = "a mismatch is no error, so it shows only in the report"]
    pub fn run(&self) -> Report {
        self.run_watched(&|_, _| ControlFlow::Continue(()))
    }

    pub(crate) fn run_watched(&self, progress: &dyn Progress) -> Report {
        let (run, split) = (self.compiled(Program::new), self.split());
        let mut report = Report { left_out: self.stimulus.not_exercised(), ..Report::default() };
        let numbers = (0..split.batches()).take_while(|_| progress.words_done(0, 0).is_continue());
        let work = |number| {
            let batch = split.batch(number);
            run.check(batch, split.pacing(batch, self.stimulus.seed), &mut { progress })
        };
        parallel::in_order(split.threads(self.threads), numbers, work, |part| {
            report.merge(part);
            ControlFlow::Continue(())
        });
        report
    }

    /// Runs so many streams of so many blocks at once, with each pacing in turn.
    #[cfg(all(test, feature = "cli"))]
    pub(crate) fn run_streams<const N: usize>(
        &self,
        instances: usize,
        blocks: usize,
        pacings: [super::Pacing; N],
    ) -> [Report; N] {
        let (run, depth, mut end) =
            (self.compiled(Program::new), self.core.interface.shape.depth, 0);
        pacings.map(|pacing| {
            let start = end;
            end += (blocks * instances * depth) as u64;
            let unwatched: &dyn Progress = &|_, _| ControlFlow::Continue(());
            run.check(super::Batch { number: 0, start, end, instances, depth }, pacing, &mut {
                unwatched
            })
        })
    }

    /// Sends the same words through other gates, such as the core's own with a fault.
    #[cfg(feature = "cli")]
    pub(crate) fn with_gates(&self, gates: Gates) -> Self {
        Self { gates, stimulus: self.stimulus.clone(), ..*self }
    }

    /// Runs again the stream that word `index` is in, up to that word, and writes its trace.
    #[cfg(feature = "cli")]
    pub(crate) fn replay(&self, index: u64, out: impl Write) -> io::Result<Report> {
        let (split, vcd) =
            (self.split(), VcdWriter::new(out, &self.core.netlist, self.core.name())?);
        let batch = split.batch_with(index);
        let ((round, instance), pacing) =
            (batch.place_of(index), split.pacing(batch, self.stimulus.seed));
        let mut tracer = Tracer { vcd, round, instance, written: Ok(()) };
        let report = self.compiled(Program::traced).check(batch, pacing, &mut tracer);
        tracer.written.map(|()| report)
    }

    fn compiled(&self, compile: fn(&Gates, Simd) -> Arc<Program>) -> NetlistRun<'_> {
        let Self { core, ref stimulus, .. } = *self;
        let contract = Contract::of_netlist(core, &stimulus.spec);
        NetlistRun { core, contract, stimulus, program: compile(&self.gates, stimulus.spec.simd) }
    }

    fn split(&self) -> Split {
        Split::with_opening(self.core, self.stimulus.words)
    }
}

impl fmt::Debug for Verification<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verification")
            .field("core", self.core)
            .field("words", &self.stimulus.words)
            .field("seed", &self.stimulus.seed)
            .finish_non_exhaustive()
    }
}
