//! The streaming decoder, which gives the same bits as the hardware.
//!
//! A packet's steps are cut into blocks of `depth`. Each block is decided by a traceback from the zero
//! state at the end of the next. Past the packet's end, all decisions lead from the zero state to itself.

use std::sync::Arc;

use super::super::code::Convolutional;
use super::forward::{Butterflies, PAIR, STATES_A_WORD, UNREACHED};
use crate::field::Symbol;
use crate::simd::{Simd, append_mapped};

/// So many values are worked on at once, which keeps their decisions in the cache.
const PIECE: usize = 4096;

/// One traceback waits on each of its own steps, so several run side by side.
const TRACEBACKS: usize = 4;

/// What a decoder has made of some steps.
#[derive(Clone, Default)]
pub(crate) struct Decided {
    pub bits: Vec<Symbol>,
    /// For each step, a bit for each generator whose received value had the other sign than was sent.
    pub errors: Vec<u8>,
}

impl Decided {
    pub fn clear(&mut self) {
        self.bits.clear();
        self.errors.clear();
    }
}

#[derive(Clone)]
pub(crate) struct Viterbi {
    code: Convolutional,
    butterflies: Arc<Butterflies>,
    /// The place in a period of padded steps of each value that is sent.
    places: Arc<[usize]>,
    depth: usize,
    simd: Simd,
    metrics: Vec<i16>,
    /// The values of the steps that are not yet decided. The last step may lack some.
    values: Vec<i8>,
    /// The number in its period of the next value.
    phase: usize,
    /// A row for each of those steps that is whole.
    decisions: Vec<u64>,
    /// The last K - 1 bits that were decided, and then those of a traceback.
    bits: Vec<u8>,
    sent: Vec<u8>,
}

impl Viterbi {
    pub fn new(code: &Convolutional, depth: usize, simd: Simd) -> Self {
        let butterflies = Butterflies::new(code, simd);
        let stride = PAIR * butterflies.pairs;
        let steps = code.pattern.iter().enumerate();
        let places = steps.flat_map(|(step, sent)| sent.iter().map(move |at| step * stride + at));
        let mut decoder = Self {
            code: code.clone(),
            butterflies: butterflies.into(),
            places: places.collect(),
            depth,
            simd,
            metrics: vec![0; code.states()],
            values: Vec::new(),
            phase: 0,
            decisions: Vec::new(),
            bits: Vec::new(),
            sent: Vec::new(),
        };
        decoder.restart();
        decoder
    }

    fn restart(&mut self) {
        self.metrics.fill(UNREACHED);
        (self.metrics[0], self.phase) = (0, 0);
        self.values.clear();
        self.decisions.clear();
        self.bits.clear();
        self.bits.resize(self.code.memory(), 0);
    }

    fn stride(&self) -> usize {
        PAIR * self.butterflies.pairs
    }

    fn rows(&self) -> usize {
        self.decisions.len() / self.butterflies.words_a_row()
    }

    /// Takes more of a packet's values, none of which is -128, and appends the bits that they decide.
    pub fn push(&mut self, values: &[i8], decided: &mut Decided) {
        for piece in values.chunks(PIECE) {
            self.depuncture(piece);
            self.advance();
            self.decide((self.rows() / self.depth).saturating_sub(1), decided);
        }
    }

    /// Ends the packet, and appends the rest of its bits. Those of the tail come last.
    /// Returns how many steps of the tail there were.
    pub fn end(&mut self, decided: &mut Decided) -> usize {
        let (stride, given) = (self.stride(), decided.bits.len());
        // The values end with the zeros before the next place, so a step has begun only if it has a value.
        let place = self.places[self.phase];
        let has_begun = self.phase > 0 && self.places[self.phase - 1] / stride == place / stride;
        let steps = self.rows() + usize::from(has_begun);
        // After K - 1 steps of nothing known, every survivor comes from the best state.
        self.values.resize((steps + self.code.memory() - self.code.tail()) * stride, 0);
        self.advance();
        let blocks = steps.div_ceil(self.depth);
        self.values.resize((blocks + 1) * self.depth * stride, 0);
        self.decisions.resize((blocks + 1) * self.depth * self.butterflies.words_a_row(), 0);
        self.decide(blocks, decided);
        decided.bits.truncate(given + steps);
        decided.errors.truncate(given + steps);
        self.restart();
        self.code.tail().min(steps)
    }

    /// Appends values, with a zero for each that is not sent, up to the place of the next.
    fn depuncture(&mut self, values: &[i8]) {
        let (places, period) = (&self.places, self.code.pattern.len() * self.stride());
        if places.len() == period {
            self.phase = (self.phase + values.len()) % period;
            return self.values.extend_from_slice(values);
        }
        if self.values.is_empty() {
            self.values.resize(places[0], 0);
        }
        // The period may have begun in steps that are gone.
        let mut start = self.values.len().wrapping_sub(places[self.phase]);
        self.values.resize(self.values.len() + (values.len() / places.len() + 2) * period, 0);
        for &value in values {
            self.values[start.wrapping_add(places[self.phase])] = value;
            self.phase += 1;
            if self.phase == places.len() {
                (self.phase, start) = (0, start.wrapping_add(period));
            }
        }
        self.values.truncate(start.wrapping_add(places[self.phase]));
    }

    /// Runs the forward pass on the whole steps that have not had it.
    fn advance(&mut self) {
        let (stride, words, done) = (self.stride(), self.butterflies.words_a_row(), self.rows());
        let steps = self.values.len() / stride;
        self.decisions.resize(steps * words, 0);
        let values = &self.values[done * stride..steps * stride];
        self.butterflies.run(&mut self.metrics, values, &mut self.decisions[done * words..]);
    }

    /// Decides the first blocks, and forgets their steps.
    fn decide(&mut self, blocks: usize, decided: &mut Decided) {
        let (steps, memory) = (blocks * self.depth, self.code.memory());
        self.bits.resize(memory + steps, 0);
        let words = self.butterflies.words_a_row();
        self.simd.run(
            #[inline(always)]
            || {
                match words {
                    1 => self.trace_blocks::<1>(blocks),
                    2 => self.trace_blocks::<2>(blocks),
                    _ => self.trace_blocks::<4>(blocks),
                }
                append_mapped(&mut decided.bits, &self.bits[memory..], Symbol::from);
                decided.errors.resize(decided.bits.len(), 0);
                let errors = &mut decided.errors[decided.bits.len() - steps..];
                match self.butterflies.pairs {
                    1 => self.find_errors::<PAIR>(errors),
                    _ => self.find_errors::<{ 2 * PAIR }>(errors),
                }
            },
        );
        self.bits.drain(..steps);
        self.values.drain(..steps * self.stride());
        self.decisions.drain(..steps * words);
    }

    #[inline(always)]
    fn trace_blocks<const WORDS: usize>(&mut self, blocks: usize) {
        let together = blocks - blocks % TRACEBACKS;
        for first in (0..together).step_by(TRACEBACKS) {
            self.trace::<WORDS, TRACEBACKS>(first);
        }
        for block in together..blocks {
            self.trace::<WORDS, 1>(block);
        }
    }

    /// Traces the blocks from number `first` side by side.
    #[inline(always)]
    fn trace<const WORDS: usize, const BLOCKS: usize>(&mut self, first: usize) {
        let (depth, memory) = (self.depth, self.code.memory());
        let rows = &self.decisions.as_chunks::<WORDS>().0[first * depth..];
        let bits = &mut self.bits[memory + first * depth..];
        let before = |state: usize, row: &[u64; WORDS]| {
            let oldest = row[state / STATES_A_WORD % WORDS] >> (state % STATES_A_WORD) & 1;
            state >> 1 | (oldest as usize) << (memory - 1)
        };
        let mut states = [0; BLOCKS];
        for step in (0..depth).rev() {
            for (block, state) in states.iter_mut().enumerate() {
                *state = before(*state, &rows[(block + 1) * depth + step]);
            }
        }
        for step in (0..depth).rev() {
            for (block, state) in states.iter_mut().enumerate() {
                bits[block * depth + step] = *state as u8 & 1;
                *state = before(*state, &rows[block * depth + step]);
            }
        }
    }

    /// Encodes the decided bits again, and marks the values that disagree.
    #[inline(always)]
    fn find_errors<const STRIDE: usize>(&mut self, errors: &mut [u8]) {
        let (code, steps) = (&self.code, self.values.as_chunks::<STRIDE>().0);
        self.sent.clear();
        self.sent.resize(errors.len(), code.inverted as u8);
        for tap in 0..code.constraint_length() {
            let outputs = code.parities(1 << tap) as u8;
            for (label, bit) in self.sent.iter_mut().zip(&self.bits[tap..]) {
                *label ^= outputs & bit.wrapping_neg();
            }
        }
        for ((error, label), step) in errors.iter_mut().zip(&self.sent).zip(steps) {
            let marks = |is_marked: fn(i8) -> bool| {
                (0..STRIDE).fold(0, |marks, at| marks | u8::from(is_marked(step[at])) << at)
            };
            *error = marks(|value| value < 0) & label | marks(|value| value > 0) & !label;
        }
    }
}
