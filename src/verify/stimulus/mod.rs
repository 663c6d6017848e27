//! The words that a core is tried on. Word number i depends on the seed and on i
//! alone, so threads and instances can make theirs in any order.

mod frames;

use std::sync::Arc;

use rand::RngCore;

use super::spec::{Spec, transmit};
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::kind::Kind;
use crate::kind::check::{Frame, Word, WordKind, WordMaker, fill_symbols, random_for};

/// Keeps the frames apart from the words and the pauses of any nearby seed.
const FRAMES: u64 = 0x9E37_79B9_7F4A_7C15;

/// About a day of simulation for the smallest cores.
const MOST_EXHAUSTIVE_BITS: usize = 36;

#[derive(Clone)]
pub(crate) struct Stimulus {
    pub spec: Spec,
    pub maker: Option<Arc<dyn WordMaker>>,
    pub seed: u64,
    /// How many a run takes.
    pub words: u64,
    /// Every possible word comes in turn, in place of random ones.
    exhaustive: bool,
}

impl Stimulus {
    /// Makes as many random words from seed 1 as take our simulator seconds at the most.
    pub fn new(spec: Spec) -> Result<Self> {
        let symbols = match spec.interface.has_streams() {
            true if spec.kind.has_data_dependent_handshake() => 1 << 24,
            true => 1 << 26,
            false => 1 << 21,
        };
        let (words, maker) =
            (words_within(&*spec.kind, 100_000, symbols), spec.kind.word_maker(spec.simd)?);
        Ok(Self { spec, maker: maker.map(Arc::from), seed: 1, words, exhaustive: false })
    }

    pub fn random(self, words: u64) -> Self {
        Self { words, exhaustive: false, ..self }
    }

    /// Each pattern of erasures counts as a word.
    pub fn exhaustive(self) -> Result<Self> {
        let shape = &self.spec.interface.shape;
        if shape.is_flexible() {
            bail!("--exhaustive is for words of one length and mode; use --words N");
        }
        let bits = shape.symbols_in * (shape.input.symbol_bits + usize::from(shape.erasures));
        if bits > MOST_EXHAUSTIVE_BITS {
            bail!(
                "--exhaustive would take 2^{bits} words, and the limit is 2^{MOST_EXHAUSTIVE_BITS}; use --words N"
            );
        }
        Ok(Self { words: 1 << bits, exhaustive: true, ..self })
    }

    /// Counts the words at the start of a run that may each be the only one to reach some fault.
    #[cfg(feature = "cli")]
    pub fn unrepeated_words(&self) -> u64 {
        let directed = self.spec.kind.directed_rounds().into_iter().map(|(words, _)| words);
        if self.exhaustive { self.words } else { directed.fold(1024, u64::max).min(self.words) }
    }

    /// Names the first round of directed words that the run is too short for.
    pub fn not_exercised(&self) -> Option<&'static str> {
        let mut rounds = self.spec.kind.directed_rounds().into_iter().filter(|_| !self.exhaustive);
        rounds.find(|&(words, _)| self.words < words).map(|(_, name)| name)
    }

    pub fn word(&self, index: u64) -> Word {
        let mut word = Word::default();
        self.fill(index, self.frame(index / self.spec.interface.shape.depth as u64), &mut word);
        word
    }

    /// Gives the words from the first, as they reach one instance after a reset.
    pub fn words_as_sent(&self) -> impl Iterator<Item = Word> {
        let mut transmitter = self.spec.transmitter.as_ref().map(|own| own.after_reset());
        (0..).map(move |index| {
            let mut word = self.word(index);
            transmitter.iter_mut().for_each(|own| transmit(&mut **own, &mut word, &mut Vec::new()));
            word
        })
    }

    /// Gives the frame of a single stream's block number `number`. Streams in lockstep share one.
    pub fn frame(&self, number: u64) -> Frame {
        let mut rng = random_for(self.seed.rotate_left(17) ^ FRAMES, number);
        frames::frame(&self.spec.interface, number, &mut rng)
    }

    /// Makes word number `index` in the space of an earlier one.
    #[inline(always)]
    pub fn fill(&self, index: u64, frame: Frame, word: &mut Word) -> WordKind {
        let (shape, length) = (&self.spec.interface.shape, frame.symbols);
        (word.mode, word.tag, word.framing_error) = (frame.mode, frame.tag, frame.framing_error);
        let (bits, largest) =
            (shape.input.symbol_bits, Symbol::MAX >> (16 - shape.input.symbol_bits));
        word.symbols.resize(length, 0);
        word.erased.clear();
        if self.exhaustive {
            for (place, symbol) in word.symbols.iter_mut().rev().enumerate() {
                *symbol = (index >> (place * bits)) as Symbol & largest;
            }
            let erasable = if shape.erasures { length } else { 0 };
            word.erased
                .extend((0..erasable).filter(|place| index >> (length * bits + place) & 1 == 1));
            return WordKind::Plain;
        }
        let mut rng = random_for(self.seed, index);
        fill_symbols(&mut rng, &mut word.symbols, largest);
        match rng.next_u32() % 64 {
            0 => word.symbols.fill(0),
            1 => word.symbols.fill(largest),
            _ => {}
        }
        let Some(maker) = &self.maker else { return WordKind::Plain };
        maker.make(index, &mut rng, word)
    }
}

/// Gives so many words, or more if the directed ones need that, as far as the limit on symbols
/// allows. There are a few blocks at the least.
pub(crate) fn words_within(kind: &dyn Kind, words: u64, symbols: u64) -> u64 {
    // So many frames have every framing error, hard order and length of last beat.
    let fewest = match kind.interface().shape {
        shape if shape.is_endless => 16 + 2 * shape.input.lanes as u64,
        shape if shape.is_flexible() => 16,
        shape => 4 * shape.depth as u64,
    };
    let wanted = kind.directed_rounds().into_iter().map(|(words, _)| words).fold(words, u64::max);
    (symbols / kind.interface().longest() as u64).min(wanted).max(fewest)
}
