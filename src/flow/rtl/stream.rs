//! Cutting a run into streams. Each is one start of the simulator, and can be replayed alone.

use std::ops::Range;

use rand::Rng;

use crate::outline::{Outline, Shape};
use crate::verify::{Flaw, Pace, Scene, Stimulus, Tick, Word, random_for};

/// The length of the ring of pauses.
const TICKS: usize = 1 << 14;

const BEATS_A_STREAM: usize = 1 << 15;

fn most_blocks(shape: &Shape) -> usize {
    (BEATS_A_STREAM / shape.beats_in().max(shape.beats_out())).clamp(4, 4096)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pacing {
    /// Nothing pauses.
    Steady,
    /// The first block pauses going in, and each of its beats is stalled coming out. The rest
    /// follow back to back. So even the shortest run has all three, whatever the seed.
    HaltingStart,
    /// Both sides pause and reset strikes, as this seed has it.
    Random(u64),
    /// The sink is ready only once it has seen valid, as AXI4-Stream allows.
    ShySink,
}

#[derive(Clone)]
pub(crate) struct Stream {
    /// The stimulus's number for the first word.
    pub first_word: u64,
    pub(super) words: Vec<Word>,
    pub(super) pacing: Pacing,
}

/// A stream needs several blocks to show what one word leaves behind for the next.
const FEWEST_BLOCKS: u64 = 4;

/// The streams of a run, which take the pacings in turn.
pub(crate) struct Streams<'a> {
    stimulus: &'a Stimulus<'a>,
    depth: u64,
    blocks: Range<u64>,
    blocks_a_stream: u64,
    number: u64,
}

impl<'a> Streams<'a> {
    /// The number of words is rounded up to whole blocks.
    pub fn new(stimulus: &'a Stimulus<'a>) -> Self {
        let shape = stimulus.oracle.outline.shape;
        let blocks = stimulus.words.div_ceil(shape.depth as u64);
        Self {
            stimulus,
            depth: shape.depth as u64,
            blocks: 0..blocks,
            blocks_a_stream: blocks.div_ceil(4).max(FEWEST_BLOCKS).min(most_blocks(&shape) as u64),
            number: 0,
        }
    }

    /// The stream that word number `word` is in.
    pub fn with_word(mut self, word: u64) -> Option<Stream> {
        self.number = word / self.depth / self.blocks_a_stream;
        self.blocks.start = self.number * self.blocks_a_stream;
        self.next()
    }
}

impl Iterator for Streams<'_> {
    type Item = Stream;

    fn next(&mut self) -> Option<Stream> {
        let start = self.blocks.next()?;
        self.blocks.start = self.blocks.end.min(start + self.blocks_a_stream);
        let words = start * self.depth..self.blocks.start * self.depth;
        let pacing = match self.number % 4 {
            0 if self.number == 0 && !self.stimulus.oracle.outline.options.combinational => {
                Pacing::HaltingStart
            }
            0 => Pacing::Steady,
            2 => Pacing::ShySink,
            _ => Pacing::Random(random_for(!self.stimulus.seed, self.number).random()),
        };
        self.number += 1;
        Some(Stream {
            first_word: words.start,
            words: words.map(|index| self.stimulus.word(index)).collect(),
            pacing,
        })
    }
}

impl Stream {
    /// Of these words, with no pauses.
    pub fn steady(words: Vec<Word>) -> Self {
        Self { first_word: 0, words, pacing: Pacing::Steady }
    }

    pub fn last_word(&self) -> u64 {
        self.first_word + self.words.len() as u64 - 1
    }

    /// The same with sound framing, and with no packet that is too short for a CRC's checker.
    pub(super) fn without_flaws(&self, outline: &Outline) -> Self {
        let mut stream = self.clone();
        for word in &mut stream.words {
            if !matches!(word.flaw, Flaw::Restless(_)) {
                word.flaw = Flaw::None;
            }
            if outline.shape.is_endless && outline.is_too_short(0, word.symbols.len()) {
                word.symbols.resize(outline.parity(0) + 1, 0);
            }
        }
        stream
    }
}

impl Pacing {
    /// For each clock of a ring.
    pub fn ticks(self, shape: &Shape, resets: bool, misframes: bool) -> Vec<Tick> {
        let word_clocks = shape.beats_in().max(shape.beats_out());
        let mut pace = match self {
            // Spells are kept much shorter than the ring.
            Self::Random(seed) => Pace::random(random_for(seed, 0), word_clocks.min(256)),
            Self::Steady | Self::HaltingStart | Self::ShySink => Pace::steady(),
        };
        let tick = |clock: usize| {
            // The pace counts words to its next reset, and cannot see the real ones.
            if clock.is_multiple_of(word_clocks.min(256)) {
                pace.word_done();
            }
            let tick = pace.tick(Scene {
                has_word_in_flight: true,
                last_beat_is_next: false,
                can_stall: true,
            });
            Tick { reset: tick.reset && resets, misframe: tick.misframe && misframes, ..tick }
        };
        (0..if matches!(self, Self::Random(_)) { TICKS } else { 1 }).map(tick).collect()
    }
}
