//! One stream of given words through a core, with no pauses.

use std::fmt;
use std::io::{BufWriter, Write};
use std::iter::from_fn;

use itertools::Itertools;

use super::block::{Numbering, WordSource};
use super::contract::Contract;
use super::device::{NetlistDevice, clock_in_lockstep};
use super::driver::Pacing;
use super::scoreboard::Judged;
use super::spec::Spec;
use super::testbench::Testbench;
use crate::error::{Context, Result, bail};
use crate::interface::Role;
use crate::kind::Core;
use crate::kind::check::{Answer, Bit, Sample, Status, Word, WordKind};
use crate::sim::{Gates, Program, Simulator, VcdWriter};
use crate::simd::Simd;

/// Runs your own words through a core, clock by clock and back to back, as `fecgen simulate` does.
///
/// ```
/// use fecgen::verify::Simulation;
///
/// let core = fecgen::Core::new(&"rs:7,3".parse()?, &fecgen::Options::default())?;
/// let outcomes = Simulation::new(&core).run([[5, 2, 3, 0, 0, 1, 3]])?;
/// assert_eq!(outcomes[0].got.symbols, [1, 2, 3, 0, 0, 1, 3]);
/// assert_eq!(outcomes[0].got.status.corrected, 1);
/// assert_eq!(outcomes[0].latency, core.latency());
/// assert!(outcomes[0].matches);
/// # Ok::<(), fecgen::Error>(())
/// ```
#[must_use = "nothing is simulated until `run` is called"]
pub struct Simulation<'a> {
    core: &'a Core,
    vcd: Option<Box<dyn Write + 'a>>,
    keeps_every_signal: bool,
}

/// A word that has come out of a [`Simulation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// What the core gave.
    pub got: Answer,
    /// What the reference gives.
    pub expected: Answer,
    /// Whether they agree in all that the core promises.
    pub matches: bool,
    /// The clocks from the first input of the word's block to its first output.
    pub latency: usize,
}

pub(crate) enum Event<'a> {
    /// A clock has run.
    Clock(&'a Simulator<1>),
    Word(Outcome),
}

impl<'a> Simulation<'a> {
    /// Makes one that writes no trace.
    pub fn new(core: &'a Core) -> Self {
        Self { core, vcd: None, keeps_every_signal: false }
    }

    /// Writes a trace of every signal as it runs, with the Verilog's names, at 10 ns a clock.
    /// It buffers what it writes.
    ///
    /// ```
    /// let mut options = fecgen::Options::default();
    /// options.core = fecgen::CoreKind::Encoder;
    /// let core = fecgen::Core::new(&"bch:15,5".parse()?, &options)?;
    /// let mut trace = Vec::new(); // or a `File`
    /// fecgen::verify::Simulation::new(&core).vcd(&mut trace).run([[1, 0, 1, 1, 0]])?;
    /// assert!(String::from_utf8_lossy(&trace).contains("$scope module bch_15_5_encoder $end"));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn vcd(self, out: impl Write + 'a) -> Self {
        Self { vcd: Some(Box::new(out)), ..self.keeping_every_signal() }
    }

    /// Lets a watcher read more than the ports, at some cost in speed.
    pub(crate) fn keeping_every_signal(self) -> Self {
        Self { keeps_every_signal: true, ..self }
    }

    /// Returns an outcome for each word, in order. An uncorrectable word is not an error. A link has one for each
    /// frame that comes out, and the words of a receiver with no `tlast` are pieces of one stream.
    ///
    /// It fails on a word that the core cannot take, and on a trace that cannot be written.
    /// An interleaved core takes separate codewords, and whole blocks of them.
    pub fn run(self, words: impl IntoIterator<Item = impl Into<Word>>) -> Result<Vec<Outcome>> {
        let mut outcomes = Vec::new();
        self.watch(words.into_iter().map(|word| Ok(word.into())), |event| {
            if let Event::Word(outcome) = event {
                outcomes.push(outcome);
            }
            Ok(())
        })?;
        Ok(outcomes)
    }

    /// Does what [`run`](Self::run) does in constant memory, and counts the clocks. The words in
    /// flight come out before an error in the input is returned.
    pub(crate) fn watch(
        self,
        words: impl Iterator<Item = Result<Word>>,
        mut watch: impl FnMut(Event) -> Result<()>,
    ) -> Result<u64> {
        let (core, mut spec) = (self.core, Spec::new(&self.core.kind, Simd::widest())?);
        // A stream with no ends may stop at any beat, so each is a word.
        let piece = core.interface.takes_one_stream().then_some(core.interface.shape.input.lanes);
        if let Some(lanes) = piece {
            (spec.interface.shape.symbols_in, spec.interface.lengths[0].longest_in) =
                (lanes, Some(lanes));
        }
        let compile = if self.keeps_every_signal { Program::traced } else { Program::new };
        let mut device = NetlistDevice::new(core, compile(&Gates::new(&core.netlist), spec.simd));
        let start = |out| VcdWriter::new(BufWriter::new(out), &core.netlist, core.name());
        let mut vcd = self.vcd.map(start).transpose()?;

        let words = words.zip(1_u64..).map(|(word, number)| {
            let word = word?;
            word.check(&core.interface).context(|| format!("word {number}")).map(|()| word)
        });
        let pieces = |word: Word| match piece {
            Some(lanes) => word.symbols.chunks(lanes).map(|beat| beat.to_vec().into()).collect(),
            None => vec![word],
        };
        let mut words = words.map_ok(pieces).flatten_ok();
        let depth = core.interface.shape.depth;
        let contract = Contract::of_netlist(core, &spec);
        let blocks = from_fn(|| next_block(&mut words, depth).transpose());
        let clocks = blocks.process_results(|blocks| {
            let pacing = Pacing { is_quiet: true, ..Pacing::default() };
            let words = GivenWords::new(blocks, depth);
            let mut bench =
                Testbench::<Bit, 1>::new(&contract, pacing, words, Some(0)).keeping_words();
            let mut reader = AnswerReader { spec: &spec, readings: Vec::new(), waited: 0 };
            while !bench.is_done() {
                let shown = bench.word_shown();
                clock_in_lockstep(&mut bench, &mut device);
                vcd.iter_mut().try_for_each(|vcd| vcd.record(&device.simulator, 0))?;
                watch(Event::Clock(&device.simulator))?;
                let read = reader.clock(shown.as_deref(), &bench.sample);
                let outcomes = bench.take_judged().into_iter().map(Outcome::from).chain(read);
                outcomes.map(Event::Word).try_for_each(&mut watch)?;
            }
            match bench.violation() {
                Some(violation) => bail!("at clock {}, {violation}", bench.report.clocks - 1),
                None => Ok(bench.report.clocks),
            }
        })??;
        vcd.iter_mut().try_for_each(|vcd| vcd.finish(&device.simulator, 0))?;
        Ok(clocks)
    }
}

impl fmt::Debug for Simulation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation").field("core", self.core).finish_non_exhaustive()
    }
}

impl From<Judged> for Outcome {
    fn from(Judged { got, errors, syndrome, due, problem, latency, .. }: Judged) -> Self {
        let status = Status {
            failed: got.failed == Some(true),
            corrected: got.corrected.unwrap_or(0) as usize,
        };
        let [symbols, errors, syndrome] =
            [got.symbols, errors, syndrome].map(|all| all.into_iter().flatten().collect());
        Self {
            got: Answer { symbols, status, errors, syndrome },
            expected: due.answer,
            matches: problem.is_none(),
            latency: latency as usize,
        }
    }
}

/// A user's words, which are read one block ahead so that the last is known for what it is.
struct GivenWords<I> {
    blocks: I,
    depth: usize,
    sending: Vec<Word>,
    next: Option<Vec<Word>>,
    made: usize,
}

impl<I: Iterator<Item = Vec<Word>>> GivenWords<I> {
    fn new(mut blocks: I, depth: usize) -> Self {
        Self { next: blocks.next(), blocks, depth, sending: Vec::new(), made: 0 }
    }
}

impl<I: Iterator<Item = Vec<Word>>> WordSource for GivenWords<I> {
    fn are_as_sent(&self) -> bool {
        true
    }

    fn blocks(&self) -> usize {
        if self.next.is_none() { self.made } else { usize::MAX }
    }

    fn numbering(&self, block: usize) -> Numbering {
        Numbering { first: (block * self.depth) as u64, count: self.depth }
    }

    fn fill(&mut self, block: usize, place: usize, word: &mut Word) -> WordKind {
        if block == self.made {
            self.sending = self.next.take().expect("no block is asked for after the last");
            (self.next, self.made) = (self.blocks.next(), self.made + 1);
        }
        word.clone_from(&self.sending[place]);
        WordKind::Plain
    }
}

fn next_block(
    words: impl Iterator<Item = Result<Word>>,
    depth: usize,
) -> Result<Option<Vec<Word>>> {
    let block: Vec<Word> = words.take(depth).try_collect()?;
    match block.len() {
        0 => Ok(None),
        count if count == depth => Ok(Some(block)),
        count => bail!(
            "--interleave {depth} takes that many words to a block, but the last block has {count}"
        ),
    }
}

/// Reads the answers of a circuit with no handshake off its outputs.
struct AnswerReader<'a> {
    spec: &'a Spec,
    readings: Vec<Sample>,
    /// The clocks of the present word before its first reading.
    waited: usize,
}

impl AnswerReader<'_> {
    /// Takes the ports of a clock, with the word whose answer they show a part of.
    fn clock(&mut self, shown: Option<&Word>, sample: &Sample) -> Option<Outcome> {
        let (circuit, interface) = (self.spec.kind.bare()?, &self.spec.interface);
        self.readings.extend(shown.map(|_| sample.clone()));
        // A RAM's word is timed from its read.
        self.waited *= usize::from(!sample.is_high(Role::Read));
        self.waited += usize::from(self.readings.is_empty());
        // A search shows a value for each position.
        let parts = if interface.has(Role::Load) { interface.shape.symbols_in } else { 1 };
        let word = shown.filter(|_| self.readings.len() == parts)?;
        let got = circuit.answer(&std::mem::take(&mut self.readings));
        let expected = self.spec.answer(word);
        // A word that has no longest is timed from its last beat.
        let before =
            if interface.shape.is_endless { word.frame().beats_in(interface) - 1 } else { 0 };
        let latency = std::mem::take(&mut self.waited) - before;
        Some(Outcome { matches: got == expected, got, expected, latency })
    }
}
