//! Error rates of the simulated decoder, over a noisy channel.

mod channel;
mod statistics;

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;

use itertools::Itertools;

pub(crate) use channel::{Channel, bit_error_probability};
pub(crate) use statistics::{Counts, Estimate};

use super::batch::BlockPacker;
use super::driver::{Block, Driver};
use super::pace::Pace;
use super::run::{Progress, WIDE};
use super::split::{Batch, Split};
use super::stimulus::{fill_symbols, random_for};
use super::{Answer, Word};
use crate::circuit::Core;
use crate::code::Code;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::outline::{Role, Shape};
use crate::reference::Reference;
use crate::sim::{Gates, Lanes, Program};
use crate::simd::Simd;

/// A decoder on the bench. The reference only encodes: every verdict is the hardware's.
pub(crate) struct Experiment<'a> {
    core: &'a Core,
    pub code: &'a Code,
    shape: Shape,
    encoder: Reference,
    program: Arc<Program>,
    simd: Simd,
    seed: u64,
}

/// When a point is finished.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub words: u64,
    /// Word errors; looked at after each batch.
    pub errors: Option<u64>,
}

impl<'a> Experiment<'a> {
    pub fn new(core: &'a Core, simd: Simd, seed: u64) -> Result<Self> {
        let shape = core.outline.shape;
        let Some(code) = core.outline.code().filter(|_| core.outline.has(Role::OutStatus)) else {
            let option = if core.outline.options.combinational {
                "--combinational".into()
            } else {
                format!("--core {}", core.outline.options.core)
            };
            bail!("error rates are measured on a streaming decoder; leave out {option}");
        };
        let program = Arc::new(Program::new(&Gates::new(&core.netlist)));
        Ok(Self {
            core,
            code,
            shape,
            encoder: Reference::with_simd(code, simd)?,
            program,
            simd,
            seed,
        })
    }

    /// Batches run side by side but are counted in order, so threads do not change where a point stops.
    pub fn measure(
        &self,
        channel: Channel,
        stop: Stop,
        threads: usize,
        progress: &dyn Progress,
    ) -> Result<Counts> {
        let split = Split::even(self.core, stop.words, usize::MAX);
        let mut total = Counts::default();
        for wave in &(0..split.batches()).chunks(split.threads(threads)) {
            let results = std::thread::scope(|scope| {
                let jobs = wave
                    .map(|number| scope.spawn(move || self.run(channel, split.batch(number))))
                    .collect_vec();
                jobs.into_iter().map(|job| job.join().expect("a thread panicked")).collect_vec()
            });
            for counts in results {
                let counts = counts?;
                total.add(counts);
                let flow = progress.words_done(counts.words, 0);
                if flow == ControlFlow::Break(())
                    || stop.errors.is_some_and(|errors| total.word_errors() >= errors)
                {
                    return Ok(total);
                }
            }
        }
        Ok(total)
    }

    fn run(&self, channel: Channel, batch: Batch) -> Result<Counts> {
        if batch.lanes <= Lanes::<1>::COUNT {
            return self.run_lanes::<1>(channel, batch);
        }
        self.simd.run(
            #[inline(always)]
            || self.run_lanes::<WIDE>(channel, batch),
        )
    }

    #[inline(always)]
    fn run_lanes<const W: usize>(&self, channel: Channel, batch: Batch) -> Result<Counts> {
        let Self { code, shape, .. } = self;
        let mut rng = random_for(self.seed ^ channel.p.to_bits(), batch.number);
        let mut driver =
            Driver::<W>::new(self.core, self.program.clone(), self.simd, Pace::steady(), None);
        let (mut inputs, mut outputs) =
            (BlockPacker::for_input(shape), BlockPacker::for_output(shape));
        let mut block = vec![Word { symbols: vec![0; code.n()], erased: Vec::new() }; shape.depth];
        let mut sent = Answer::default();
        let mut awaited: VecDeque<Block<W>> = VecDeque::new();
        let mut counts = Counts::default();

        let mut round = 0;
        while round < batch.rounds() {
            if driver.is_hungry() && round + (awaited.len() as u64) < batch.rounds() {
                for lane in 0..batch.lanes {
                    for (codeword, word) in block.iter_mut().enumerate() {
                        fill_symbols(
                            &mut rng,
                            &mut word.symbols[..code.k()],
                            (code.alphabet().size() - 1) as Symbol,
                        );
                        sent.symbols.clone_from(&word.symbols);
                        self.encoder.encode_in_place(&mut word.symbols);
                        if self.core.outline.options.strip_parity {
                            sent.symbols.truncate(code.k());
                        } else {
                            sent.symbols.clone_from(&word.symbols);
                        }
                        outputs.put_answer(lane, codeword, &sent);
                    }
                    channel.damage(&mut rng, &mut block, shape.symbol_bits);
                    block
                        .iter()
                        .enumerate()
                        .for_each(|(codeword, word)| inputs.put_word(lane, codeword, word));
                }
                driver.push(inputs.take(Block::default()));
                awaited.push_back(outputs.take(Block::default()));
            }
            match driver.clock() {
                Ok(None) => {}
                Ok(Some(_)) => {
                    let sent =
                        awaited.pop_front().expect("the driver returns only what it was given");
                    self.count(&sent, &driver.output, batch, round, &mut counts);
                    round += 1;
                }
                Err(violation) => bail!("{}; this is a fault in fecgen", violation.rule),
            }
        }
        Ok(counts)
    }

    /// Bit errors are counted over all that the core sends: the codeword, or the message alone.
    #[inline(always)]
    fn count<const W: usize>(
        &self,
        sent: &Block<W>,
        got: &Block<W>,
        batch: Batch,
        round: u64,
        counts: &mut Counts,
    ) {
        let Shape { depth, symbol_bits, status_bits, .. } = self.shape;
        let mut wrong_bits = vec![0; Lanes::<W>::COUNT * depth];
        for (plane, (&a, &b)) in
            sent.data.iter().zip(&got.data).enumerate().filter(|(_, (a, b))| a != b)
        {
            (a ^ b)
                .high_lanes()
                .for_each(|lane| wrong_bits[lane * depth + plane / symbol_bits % depth] += 1);
        }
        for (lane, codeword) in (0..batch.lanes).cartesian_product(0..depth) {
            if batch.index(round, lane, codeword) < batch.end {
                counts.record(
                    got.user[codeword * status_bits].get(lane),
                    wrong_bits[lane * depth + codeword],
                );
            }
        }
    }

    /// The bits of a word that come out.
    pub fn bits_per_word(&self) -> usize {
        self.shape.symbols_out * self.shape.symbol_bits
    }
}
