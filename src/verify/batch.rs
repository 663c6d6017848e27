//! A batch: some streams of words through copies of a streaming core, checked against the reference.

use itertools::Itertools;

use super::driver::{Block, Driver, Violation};
use super::pace::Pace;
use super::planes::{Packer, unpack};
use super::run::{Observer, Run};
use super::split::Batch;
use super::stimulus::random_for;
use super::{Answer, Mismatch, Oracle, Report, Status, Symptom, Word};
use crate::field::Symbol;
use crate::outline::Shape;
use crate::sim::Lanes;

/// Packs one side of a stream: a block for each lane, a codeword at a time.
pub(super) struct BlockPacker<const W: usize> {
    depth: usize,
    data: Packer<W>,
    user: Packer<W>,
    /// The lane's block so far, interleaved.
    symbols: Vec<Symbol>,
    flags: Vec<Symbol>,
}

impl<const W: usize> BlockPacker<W> {
    pub fn for_input(shape: &Shape) -> Self {
        let symbols = shape.symbols_in * shape.depth;
        Self::new(shape, symbols, symbols, shape.erasures.into())
    }

    pub fn for_output(shape: &Shape) -> Self {
        Self::new(shape, shape.symbols_out * shape.depth, shape.depth, shape.status_bits)
    }

    fn new(shape: &Shape, symbols: usize, flags: usize, flag_bits: usize) -> Self {
        let (data, user) = (Packer::new(symbols, shape.symbol_bits), Packer::new(flags, flag_bits));
        Self {
            depth: shape.depth,
            data,
            user,
            symbols: vec![0; symbols],
            flags: vec![0; if flag_bits == 0 { 0 } else { flags }],
        }
    }

    #[inline(always)]
    pub fn put_word(&mut self, lane: usize, codeword: usize, word: &Word) {
        // Filling even an empty slice costs a call of memset.
        if codeword == 0 && !self.flags.is_empty() {
            self.flags.fill(0);
        }
        word.erased.iter().for_each(|index| self.flags[index * self.depth + codeword] = 1);
        self.put(lane, codeword, &word.symbols);
    }

    #[inline(always)]
    pub fn put_answer(&mut self, lane: usize, codeword: usize, answer: &Answer) {
        if let Some(flag) = self.flags.get_mut(codeword) {
            *flag = answer.status.to_bits();
        }
        self.put(lane, codeword, &answer.symbols);
    }

    #[inline(always)]
    fn put(&mut self, lane: usize, codeword: usize, symbols: &[Symbol]) {
        if self.depth > 1 {
            self.symbols[codeword..]
                .iter_mut()
                .step_by(self.depth)
                .zip(symbols)
                .for_each(|(place, &symbol)| *place = symbol);
        }
        if codeword + 1 == self.depth {
            self.data.put(lane, if self.depth > 1 { &self.symbols } else { symbols });
            self.user.put(lane, &self.flags);
        }
    }

    /// Replaces `block` with the lanes' blocks.
    #[inline(always)]
    pub fn take(&mut self, block: &mut Block<W>) {
        self.data.take(&mut block.data);
        self.user.take(&mut block.user);
    }
}

/// One codeword of one lane of an output block.
pub(super) fn answer_in<const W: usize>(
    shape: &Shape,
    block: &Block<W>,
    lane: usize,
    codeword: usize,
) -> Answer {
    let symbols = unpack(&block.data, shape.symbol_bits, lane)
        .into_iter()
        .skip(codeword)
        .step_by(shape.depth);
    let status = unpack(&block.user, shape.status_bits, lane).get(codeword).copied();
    Answer {
        symbols: symbols.take(shape.symbols_out).collect(),
        status: Status::from_bits(status.unwrap_or(0)),
    }
}

/// For each codeword of a block, the lanes in which it is wrong. Spare lanes must be zero.
#[inline(always)]
pub(super) fn wrong_lanes<const W: usize>(
    oracle: &Oracle,
    shape: &Shape,
    expected: &Block<W>,
    got: &Block<W>,
) -> Vec<Lanes<W>> {
    let differ = |a: &[Lanes<W>], b: &[Lanes<W>]| {
        a.iter().zip(b).fold(Lanes::ZERO, |any, (&a, &b)| any | a ^ b)
    };
    let mut wrong = vec![Lanes::ZERO; shape.depth];
    let symbols = expected.data.chunks(shape.symbol_bits).zip(got.data.chunks(shape.symbol_bits));
    for ((a, b), codeword) in symbols.zip((0..shape.depth).cycle()) {
        wrong[codeword] = wrong[codeword] | differ(a, b);
    }
    let bits = shape.status_bits.max(1);
    for ((a, b), wrong) in expected.user.chunks(bits).zip(got.user.chunks(bits)).zip(&mut wrong) {
        let unspecified =
            a[0] & Lanes::splat(oracle.ignores_data(Status { failed: true, corrected: 0 }));
        *wrong = *wrong & !unspecified | differ(a, b);
    }
    wrong[0] = got.data[expected.data.len()..].iter().fold(wrong[0], |any, &spare| any | spare);
    wrong
}

/// Runs a batch. `observer` sees every clock, and may end the batch early.
#[inline(always)]
pub(super) fn check<const W: usize>(
    run: &Run,
    batch: Batch,
    observer: &mut impl Observer<W>,
) -> Report {
    let (stimulus, oracle) = (run.stimulus, &run.stimulus.oracle);
    let shape = oracle.outline.shape;
    let pace = Pace::random(
        random_for(!stimulus.seed, 2 * batch.number),
        shape.beats_in().max(shape.beats_out()),
    );
    let pace = if batch.is_opening { pace.with_a_reset_after_each_word() } else { pace };
    let noise = random_for(!stimulus.seed, 2 * batch.number + 1);
    let mut driver = Driver::<W>::new(run.core, run.program.clone(), run.simd, pace, Some(noise));
    let (mut inputs, mut outputs) =
        (BlockPacker::for_input(&shape), BlockPacker::for_output(&shape));
    let (mut word, mut answer) = (Word::default(), Answer::default());
    let (mut rounds_fed, mut round, mut report) = (0..batch.rounds(), 0, Report::default());

    let ran = driver.run(
        #[inline(always)]
        |block, (expected, counts): &mut (Block<W>, Report)| {
            let Some(round) = rounds_fed.next() else { return false };
            for (lane, codeword) in (0..batch.lanes).cartesian_product(0..shape.depth) {
                let index = batch.index(round, lane, codeword);
                let kind = stimulus.fill(index, &mut word);
                oracle.answer_into(&word, &mut answer);
                inputs.put_word(lane, codeword, &word);
                outputs.put_answer(lane, codeword, &answer);
                if index < batch.end {
                    counts.words += 1;
                    counts.kinds[kind as usize] += 1;
                    counts.coverage.count_word(&word, answer.status);
                }
            }
            inputs.take(block);
            outputs.take(expected);
            true
        },
        #[inline(always)]
        |driver, finished| {
            let flow = observer.clock(&driver.simulator, round);
            let Some((expected, counts)) = finished else { return flow };
            let mut counts = std::mem::take(counts);
            let wrong = wrong_lanes(oracle, &shape, expected, &driver.output);
            if wrong.iter().any(|lanes| !lanes.is_zero()) {
                counts.merge(count_wrong(run, driver, batch, round, &wrong));
            }
            let (words, mismatches) = (counts.words, counts.mismatches);
            report.merge(counts);
            round += 1;
            flow?;
            observer.words_done(words, mismatches)
        },
    );
    if let Err(Violation { symptom, rule, lane }) = ran {
        let index = batch.index(round, lane.min(batch.lanes - 1), 0);
        report.add(Mismatch::new(stimulus, index, driver.clocks - 1, (symptom, rule), None));
        let _ = observer.words_done(0, 1);
    }
    observer.end(&driver.simulator);
    (report.clocks, report.lane_clocks) = (driver.clocks, driver.clocks * batch.busy_lanes());
    report.coverage += driver.coverage;
    report
}

/// `wrong` is from [`wrong_lanes`], for the block that has just come out.
#[cold]
fn count_wrong<const W: usize>(
    run: &Run,
    driver: &Driver<W>,
    batch: Batch,
    round: u64,
    wrong: &[Lanes<W>],
) -> Report {
    let mut places =
        (0..batch.lanes).cartesian_product(0..batch.depth).filter(|&(lane, codeword)| {
            wrong[codeword].get(lane) && batch.index(round, lane, codeword) < batch.end
        });
    let mismatches = places.clone().count() as u64;
    let first = places.next().map(|(lane, codeword)| {
        describe(run, driver, batch.index(round, lane, codeword), lane, codeword)
    });
    Report { mismatches, first, ..Report::default() }
}

fn describe<const W: usize>(
    run: &Run,
    driver: &Driver<W>,
    index: u64,
    lane: usize,
    codeword: usize,
) -> Mismatch {
    let oracle = &run.stimulus.oracle;
    let shape = oracle.outline.shape;
    let got = answer_in(&shape, &driver.output, lane, codeword);
    let expected = oracle.answer(&run.stimulus.word(index));
    let wrong_symbol = got.symbols.iter().zip(&expected.symbols).position(|(a, b)| a != b);
    let (problem, symbol) = match wrong_symbol.filter(|_| !oracle.ignores_data(expected.status)) {
        Some(symbol) => (format!("symbol {symbol} of the output is wrong"), symbol),
        None if got.status != expected.status => {
            ("the status is wrong".into(), shape.symbols_out - 1)
        }
        None => ("a spare lane of the last beat is not zero".into(), shape.symbols_out - 1),
    };
    let clock = driver.beat_clocks[(symbol * shape.depth + codeword) / shape.lanes];
    Mismatch::new(run.stimulus, index, clock, (Symptom::WrongWord, &problem), Some(got))
}
