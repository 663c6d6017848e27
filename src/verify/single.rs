//! One stream of given words through a core, with no pauses: what `simulate` shows.

use std::collections::VecDeque;
use std::sync::Arc;

use itertools::Itertools;

use super::batch::{BlockPacker, answer_in};
use super::driver::{Block, Driver};
use super::pace::Pace;
use super::{Answer, Oracle, Word, script};
use crate::circuit::Core;
use crate::error::{Result, bail};
use crate::outline::Shape;
use crate::sim::{Program, Simulator};
use crate::simd::Simd;

pub(crate) enum Event<'a> {
    /// A clock has run.
    Clock(&'a Simulator<1>),
    Word(Outcome),
    /// The last word is out, and no more clocks follow.
    End(&'a Simulator<1>),
}

/// A word that has come out.
pub(crate) struct Outcome {
    pub got: Answer,
    pub expected: Answer,
    pub matches: bool,
    /// From the first input of the word's block to its first output.
    pub latency: u64,
}

pub(crate) fn simulate(
    core: &Core,
    oracle: &Oracle,
    program: Arc<Program>,
    words: impl Iterator<Item = Result<Word>>,
    mut watch: impl FnMut(Event) -> Result<()>,
) -> Result<()> {
    if core.outline.has_streams() {
        return stream(core, oracle, &core.outline.shape, program, words, watch);
    }
    let mut simulator = Simulator::new(program, Simd::widest());
    for word in words {
        let word = word?;
        let steps = script::steps(oracle.outline, &word, None);
        let latency = steps.iter().position(|step| step.is_read).unwrap_or(0) as u64;
        let mut watched = Ok(());
        let readings = script::perform(core, &mut simulator, &[steps], |simulator, _| {
            watched = std::mem::replace(&mut watched, Ok(()))
                .and_then(|()| watch(Event::Clock(simulator)));
        });
        watched?;
        watch(outcome(oracle, &word, script::answer(oracle.outline, &readings[0]), latency))?;
    }
    watch(Event::End(&simulator))
}

fn outcome(oracle: &Oracle, word: &Word, got: Answer, latency: u64) -> Event<'static> {
    let expected = oracle.answer(word);
    Event::Word(Outcome { matches: oracle.agrees(&expected, &got), got, expected, latency })
}

fn stream(
    core: &Core,
    oracle: &Oracle,
    shape: &Shape,
    program: Arc<Program>,
    mut words: impl Iterator<Item = Result<Word>>,
    mut watch: impl FnMut(Event) -> Result<()>,
) -> Result<()> {
    let mut driver = Driver::<1>::new(core, program, Simd::widest(), Pace::steady(), None);
    let mut packer = BlockPacker::for_input(shape);
    let mut in_flight: VecDeque<Vec<Word>> = VecDeque::new();
    // The words in flight come out before an error in the input is returned.
    let mut ending = None;
    loop {
        if ending.is_none() && driver.is_hungry() {
            match next_block(&mut words, shape.depth) {
                Ok(block) if !block.is_empty() => {
                    block
                        .iter()
                        .enumerate()
                        .for_each(|(codeword, word)| packer.put_word(0, codeword, word));
                    driver.push(packer.take(Block::default()));
                    in_flight.push_back(block);
                }
                end => ending = Some(end.map(drop)),
            }
        }
        if let Some(ending) = ending.take_if(|_| in_flight.is_empty()) {
            return ending.and_then(|()| watch(Event::End(&driver.simulator)));
        }
        let finished = driver.clock();
        watch(Event::Clock(&driver.simulator))?;
        match finished {
            Ok(None) => {}
            Ok(Some(_)) => {
                let latency = driver.beat_clocks[0] - driver.start_clocks[0];
                for (codeword, word) in in_flight.pop_front().into_iter().flatten().enumerate() {
                    watch(outcome(
                        oracle,
                        &word,
                        answer_in(shape, &driver.output, 0, codeword),
                        latency,
                    ))?;
                }
            }
            Err(violation) => bail!("at clock {}, {}", driver.clocks - 1, violation.rule),
        }
    }
}

/// Empty at the end of the words.
fn next_block(words: impl Iterator<Item = Result<Word>>, depth: usize) -> Result<Vec<Word>> {
    let block: Vec<Word> = words.take(depth).try_collect()?;
    if (1..depth).contains(&block.len()) {
        bail!(
            "--interleave {depth} takes that many words to a block, but the last block has {}",
            block.len()
        );
    }
    Ok(block)
}
