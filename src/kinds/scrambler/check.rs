//! The model that a scrambler's core is checked against.

use rand::Rng;

use super::core::ScramblerCore;
use super::reference::Keystream;
use super::sequence::{INVERTED_SYNC, SYNC, Scrambler};
use crate::error::Result;
use crate::field::Symbol;
use crate::kind::check::{Answer, Checked, Model, Random, Word, WordKind, WordMaker, only_answer};
use crate::simd::Simd;

impl Checked for ScramblerCore {
    fn model(&self, _: Simd) -> Result<Box<dyn Model>> {
        Ok(self.model_of(self.is_decoder))
    }

    fn word_maker(&self, _: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        let symbol_bits = self.interface.shape.input.symbol_bits;
        let maker = TransportPackets { symbol_bits, has_strays: !self.is_foreign };
        Ok(self.scrambler.is_dvb.then(|| Box::new(maker) as _))
    }

    fn transmitter(&self, _: Simd) -> Result<Option<Box<dyn Model>>> {
        Ok((self.scrambler.is_dvb && self.is_decoder).then(|| self.model_of(false)))
    }

    fn can_correct(&self) -> bool {
        // It changes every word, so someone else's is worth checking even if it has no flag.
        true
    }
}

impl ScramblerCore {
    fn model_of(&self, is_decoder: bool) -> Box<dyn Model> {
        Box::new(ScramblerModel::new(
            &self.scrambler,
            self.interface.shape.input.symbol_bits,
            is_decoder,
        ))
    }
}

/// Gives each packet its sync byte.
struct TransportPackets {
    /// A symbol is a bit or a byte.
    symbol_bits: usize,
    /// Some have B8, or B8 with a wrong bit. What someone else's core makes of those is its own affair.
    has_strays: bool,
}

impl WordMaker for TransportPackets {
    fn make(&self, _: u64, rng: &mut Random, word: &mut Word) -> WordKind {
        let sync = match rng.random_range(0..16) {
            0 if self.has_strays => INVERTED_SYNC,
            1 if self.has_strays => INVERTED_SYNC ^ 1 << rng.random_range(0..8),
            _ => SYNC,
        };
        match self.symbol_bits {
            8 => word.symbols[0] = sync,
            _ => (0..8).for_each(|bit| word.symbols[bit] = sync >> (7 - bit) & 1),
        }
        WordKind::Plain
    }

    fn without_errors(&self, word: &Word) -> Vec<Symbol> {
        word.symbols.clone()
    }
}

#[derive(Clone)]
pub(super) struct ScramblerModel {
    keystream: Keystream,
    /// The bits of a symbol, if it looks for inverted sync bytes.
    sync: Option<usize>,
    /// A 47 has stood where B8 was due, and no B8 has come since.
    pub is_lost: bool,
}

impl ScramblerModel {
    pub fn new(scrambler: &Scrambler, symbol_bits: usize, is_decoder: bool) -> Self {
        let sync = (scrambler.is_dvb && is_decoder).then_some(symbol_bits);
        Self { keystream: Keystream::new(scrambler, symbol_bits), sync, is_lost: false }
    }
}

impl Model for ScramblerModel {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        let answer = only_answer(answers, word);
        self.keystream.add_to(&mut answer.symbols);
        let sync =
            self.sync.filter(|_| !word.is_spoilt).map(|bits| first_byte(&word.symbols, bits));
        let is_first = self.keystream.is_in_first_frame();
        if sync == Some(INVERTED_SYNC) {
            self.keystream.start_frame(0);
            (self.is_lost, answer.status.failed) = (false, !is_first);
        } else {
            self.is_lost |= sync == Some(SYNC) && is_first;
            answer.status.failed = self.is_lost;
        }
        self.keystream.next_frame();
    }

    fn after_reset(&self) -> Box<dyn Model> {
        let mut model = Self { is_lost: false, ..self.clone() };
        model.keystream.start_frame(0);
        Box::new(model)
    }

    fn has_state(&self) -> bool {
        self.keystream.counts_frames()
    }
}

fn first_byte(symbols: &[Symbol], bits: usize) -> Symbol {
    let bit = |place: usize| symbols[place / bits] >> (bits - 1 - place % bits) & 1;
    (0..8).fold(0, |byte, place| byte << 1 | bit(place))
}
