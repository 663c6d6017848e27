//! Error rates of a simulated decoder over a noisy channel, as `fecgen ber` measures them.
//!
//! ```
//! use fecgen::verify::ber::{Channel, Experiment};
//!
//! let core = fecgen::Core::new(&"bch:15,5".parse()?, &fecgen::Options::default())?;
//! let point = Experiment::new(&core)?.words(20_000).measure(Channel::binary_symmetric(0.1))?;
//! assert_eq!(point.counts.words, 20_000);
//! let (measured, theory) = (point.word_error_rate, point.theory.unwrap());
//! assert!(measured.low < theory && theory < measured.high);
//! # Ok::<(), fecgen::Error>(())
//! ```

mod channel;
mod frames;
mod statistics;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use itertools::Itertools;

pub use channel::Channel;
pub(crate) use channel::bit_error_probability;
pub use statistics::{Counts, Estimate};

use self::frames::FrameRun;
use super::batch::Batch;
use super::block::{Block, BlockPacker, Blocks, Numbering};
use super::contract::Contract;
use super::device::{NetlistDevice, clock_in_lockstep};
use super::monitor::OutputPacket;
use super::run::Progress;
use super::spec::Spec;
use super::split::Split;
use super::testbench::Testbench;
use super::value::WIDE;
use crate::error::{Context, Result, bail};
use crate::field::Symbol;
use crate::interface::{Coding, CoreKind, Shape};
use crate::kind::Core;
use crate::kind::check::{Answer, Frame, Random, Sender, Theory, Word, fill_symbols, random_for};
use crate::parallel;
use crate::sim::{Gates, Instances, Program, Simulator};
use crate::simd::Simd;

/// Sends random codewords through a channel and a decoder's circuit. The reference only encodes, so
/// every verdict is the hardware's. One seed gives one result, on any number of threads.
#[must_use = "nothing is measured until `measure` is called"]
pub struct Experiment<'a> {
    core: &'a Core,
    sender: Sender,
    /// Every word has this mode and length.
    frame: Frame,
    shape: Shape,
    contract: Contract,
    program: Arc<Program>,
    simd: Simd,
    seed: u64,
    words: u64,
    errors: Option<u64>,
    threads: usize,
}

/// One point of a curve of error rates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// The channel that it was measured on.
    pub channel: Channel,
    /// What was counted.
    pub counts: Counts,
    /// The share of words that failed or were miscorrected.
    pub word_error_rate: Estimate,
    /// The share of wrong bits in all that the core sends: the codewords, or the messages alone.
    pub bit_error_rate: Estimate,
    /// The word error rate of an ideal bounded-distance decoder. There is no formula for a channel with bursts.
    pub theory: Option<f64>,
    /// For a convolutional code: the union bound on the bit error rate, where that is below 1/2.
    pub union_bound: Option<f64>,
}

impl<'a> Experiment<'a> {
    pub(crate) const DEFAULT_WORDS: u64 = 100_000;

    /// Takes 100,000 words a point, from seed 1, on all the processor's cores. Fails unless the core
    /// is a decoder with streams, of a block code, a convolutional code or a link. A link's words are its frames.
    pub fn new(core: &'a Core) -> Result<Self> {
        Self::in_mode(core, 0, None)
    }

    /// Does what [`new`](Self::new) does, for a core whose words vary. Every word is in `mode`, and
    /// has `length` symbols or else the most of that mode.
    pub fn in_mode(core: &'a Core, mode: usize, length: Option<usize>) -> Result<Self> {
        Self::with_simd(core, mode, length, Simd::widest())
    }

    pub(crate) fn with_simd(
        core: &'a Core,
        mode: usize,
        length: Option<usize>,
        simd: Simd,
    ) -> Result<Self> {
        let (shape, options, subject) = (core.interface.shape, &core.options, core.kind.subject());
        if options.combinational || options.core != CoreKind::Decoder {
            let option = match options.combinational {
                true => "--combinational".into(),
                false => format!("--core {}", options.core),
            };
            bail!(Options: "error rates are measured on a streaming decoder; leave out {option}");
        }
        if let Coding::Decodes { corrects: false, .. } = core.interface.coding
            && core.kind.is_one_for_one()
        {
            bail!(
                Options: "error rates are measured on a code that corrects, and {subject} only detects; `fecgen info` gives its distances"
            );
        }
        if mode >= shape.modes {
            bail!(Options: "--word-mode {mode} is out of range: give 0 to {}", shape.modes - 1);
        }
        let Some(sender) = core.kind.sender(mode, length, simd)? else {
            bail!(Options: "error rates are measured on a block code, a convolutional code or a link, and {subject} is not one");
        };
        let word = Word { symbols: vec![0; sender.sent], mode, ..Word::default() };
        if sender.frames.is_none() {
            word.check(&core.interface).context(|| "--length")?;
        }
        let program = Program::new(&Gates::new(&core.netlist), simd);
        Ok(Self {
            core,
            sender,
            frame: word.frame(),
            shape,
            contract: Contract::of_netlist(core, &Spec::new(&core.kind, simd)?),
            program,
            simd,
            seed: 1,
            words: Self::DEFAULT_WORDS,
            errors: None,
            threads: parallel::all_threads(),
        })
    }

    /// Sends at most this many words for a point.
    pub fn words(self, words: u64) -> Self {
        Self { words, ..self }
    }

    /// Ends a point early, after the batch of words that brings it to this many word errors.
    pub fn errors(self, errors: u64) -> Self {
        Self { errors: Some(errors), ..self }
    }

    /// Draws the messages and the noise from this seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Uses at most this many threads, and at least the calling one.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The channel of BPSK at an Eb/N0 in dB, where Eb is the energy of a message bit. It is soft if the
    /// decoder takes soft values.
    ///
    /// ```
    /// # let core = fecgen::Core::new(&"bch:15,5".parse()?, &fecgen::Options::default())?;
    /// let experiment = fecgen::verify::ber::Experiment::new(&core)?;
    /// assert!((experiment.bpsk(1.761).p - 0.1587).abs() < 1e-4);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn bpsk(&self, ebn0_db: f64) -> Channel {
        let message =
            if self.sender.frames.is_some() { self.counted_bits() } else { self.sender.message };
        let rate = message as f64 / self.sender.sent as f64;
        let hard = Channel::binary_symmetric(bit_error_probability(ebn0_db, rate));
        Channel { is_soft: self.sender.soft.is_some(), ..hard }
    }

    /// Measures one point. Fails if a number of the channel is out of range, or if it erases symbols
    /// and the core takes no erasures.
    pub fn measure(&self, channel: Channel) -> Result<Measurement> {
        self.measure_watched(channel, &|_, _| ControlFlow::Continue(()))
    }

    pub(crate) fn theory(&self, channel: Channel) -> Option<f64> {
        let Theory::BoundedDistance(code) = &self.sender.theory else { return None };
        channel.word_error_rate(code, self.frame.symbols)
    }

    pub(crate) fn union_bound(&self, channel: Channel) -> Option<f64> {
        let Theory::UnionBound(terms) = &self.sender.theory else { return None };
        channel.union_bound(terms)
    }

    /// Says whether its theory is of bits, and not of words.
    #[cfg(feature = "cli")]
    pub(crate) fn has_union_bound(&self) -> bool {
        matches!(self.sender.theory, Theory::UnionBound(_))
    }

    /// The bits of an answer whose errors are counted.
    fn counted_bits(&self) -> usize {
        let symbols = if self.sender.frames.is_some() {
            self.sender.message
        } else {
            self.frame.symbols_out(&self.core.interface)
        };
        (symbols - self.sender.uncounted) * self.shape.output.symbol_bits
    }

    /// Batches run side by side but are counted in order, so threads do not change where a point stops.
    pub(crate) fn measure_watched(
        &self,
        channel: Channel,
        progress: &dyn Progress,
    ) -> Result<Measurement> {
        channel.check(self.shape.erasures, self.sender.soft.is_some())?;
        if self.words == 0 {
            bail!(Options: "a point needs at least one word");
        }
        let split = match &self.sender.frames {
            Some(frames) => Split::of_frames(
                self.words,
                frames.lead + frames.trail,
                2 * self.sender.message + self.sender.sent / 4,
            ),
            None => Split::even(self.core, self.words),
        };
        let (mut total, mut failure) = (Counts::default(), None);
        let work = |number| self.run(channel, split.batch(number));
        parallel::in_order(split.threads(self.threads), 0..split.batches(), work, |counts| {
            let Ok(counts) = counts.map_err(|error| failure = Some(error)) else {
                return ControlFlow::Break(());
            };
            total.add(counts);
            progress.words_done(counts.words, 0)?;
            match self.errors {
                Some(errors) if total.word_errors() >= errors => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        });
        let counts = failure.map_or(Ok(total), Err)?;
        Ok(Measurement {
            channel,
            counts,
            word_error_rate: counts.of_words(counts.word_errors()),
            bit_error_rate: counts.bit_error_rate(self.counted_bits()),
            theory: self.theory(channel),
            union_bound: self.union_bound(channel),
        })
    }

    fn run(&self, channel: Channel, batch: Batch) -> Result<Counts> {
        if let Some(frames) = &self.sender.frames {
            let (rng, program) =
                (random_for(self.seed ^ channel.p.to_bits(), batch.number), self.program.clone());
            let run =
                FrameRun { core: self.core, sender: &self.sender, frames, channel, batch, rng };
            return run.run(Simulator::<WIDE>::new(program));
        }
        if batch.instances <= Instances::<1>::COUNT {
            return self.run_instances::<1>(channel, batch);
        }
        self.simd.run(
            #[inline(always)]
            || self.run_instances::<WIDE>(channel, batch),
        )
    }

    #[inline(always)]
    fn run_instances<const W: usize>(&self, channel: Channel, batch: Batch) -> Result<Counts> {
        let rng = random_for(self.seed ^ channel.p.to_bits(), batch.number);
        let packer = BlockPacker::new(&self.core.interface);
        let noisy = NoisyWords { experiment: self, channel, batch, rng, packer };
        let mut bench = Testbench::without_scoreboard(&self.contract, noisy);
        let mut device = NetlistDevice::<W>::new(self.core, self.program.clone());
        let mut counts = Counts::default();
        while !bench.is_done() {
            clock_in_lockstep(&mut bench, &mut device);
            if let Some((sent, got)) = bench.finished() {
                self.count(sent, got, &mut counts);
            }
        }
        match bench.finish().first {
            None => Ok(counts),
            Some(mismatch) => bail!("{}; this is a fault in fecgen", mismatch.problem),
        }
    }

    /// Bit errors are counted over all that the core sends: the codeword, or the message alone.
    #[inline(always)]
    fn count<const W: usize>(
        &self,
        sent: &Block<W>,
        got: &OutputPacket<Instances<W>>,
        counts: &mut Counts,
    ) {
        let (depth, bits) = (self.shape.depth, self.shape.output.symbol_bits);
        let mut wrong_bits = vec![0; Instances::<W>::COUNT * depth];
        let clean =
            sent.prediction.iter().flat_map(|clean| &clean.data).take(self.counted_bits() * depth);
        for (plane, (&a, &b)) in clean.zip(&got.data).enumerate().filter(|(_, (a, b))| a != b) {
            (a ^ b)
                .high_instances()
                .for_each(|instance| wrong_bits[instance * depth + plane / bits % depth] += 1);
        }
        let flags =
            (0..depth).map(|codeword| got.verdict(&self.contract, codeword).0).collect_vec();
        for (place, &wrong) in wrong_bits[..sent.numbering.count].iter().enumerate() {
            counts
                .record(flags[place % depth].is_some_and(|flags| flags.get(place / depth)), wrong);
        }
    }
}

impl fmt::Debug for Experiment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Experiment");
        fields.field("core", self.core).field("words", &self.words).field("seed", &self.seed);
        fields.finish_non_exhaustive()
    }
}

/// Random codewords through the channel. Each block has what was sent in place of a prediction.
struct NoisyWords<'a, const W: usize> {
    experiment: &'a Experiment<'a>,
    channel: Channel,
    batch: Batch,
    rng: Random,
    packer: BlockPacker<W>,
}

impl<const W: usize> Blocks<W> for NoisyWords<'_, W> {
    fn count(&self) -> usize {
        self.batch.rounds(0)
    }

    fn numbering(&self, round: usize) -> Numbering {
        self.batch.numbering(round, 0..self.batch.instances)
    }

    fn make(&mut self, round: usize, block: &mut Block<W>) {
        let Experiment { core, sender, frame, shape, simd, .. } = self.experiment;
        (block.frame, block.numbering) = (*frame, self.numbering(round));
        let (mut words, mut sent) = (vec![Word::default(); shape.depth], Answer::default());
        let (bits, length) = (shape.output.symbol_bits, frame.symbols_out(&core.interface));
        simd.run(
            #[inline(always)]
            || {
                for instance in 0..self.batch.instances {
                    for (codeword, Word { symbols, .. }) in words.iter_mut().enumerate() {
                        symbols.resize(sender.message, 0);
                        fill_symbols(&mut self.rng, symbols, Symbol::MAX >> (16 - bits));
                        sent.symbols.clone_from(symbols);
                        (sender.encode)(symbols);
                        if length != sender.message {
                            sent.symbols.clone_from(symbols);
                        }
                        self.packer.put_answer(instance, codeword, &sent);
                    }
                    self.channel.send(&mut self.rng, &mut words, bits, sender.soft);
                    for (codeword, word) in words.iter().enumerate() {
                        self.packer.put_word(instance, codeword, word);
                    }
                }
                self.packer.take_words(block);
                self.packer.take_answers(&core.interface, block);
            },
        );
    }
}
