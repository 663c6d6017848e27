//! The model of a core whose masks take turns.

use super::model::BlockModel;
use crate::field::Symbol;
use crate::kind::check::{Answer, Corrector, Model, Word, only_answer};
use crate::kinds::block::options::BlockOptions;
use crate::reference::Turns;

#[derive(Clone)]
pub(super) struct MaskedModel {
    /// The model of the code with no mask. Without it, words only get their masks.
    inner: Option<BlockModel>,
    turns: Turns,
    is_input_masked: bool,
    is_output_masked: bool,
}

impl MaskedModel {
    pub fn around(inner: BlockModel, turns: Turns, options: &BlockOptions) -> Self {
        let (is_input_masked, is_output_masked) =
            (options.is_decoder, !options.strip_parity && !options.positions);
        Self { inner: Some(inner), turns, is_input_masked, is_output_masked }
    }

    pub fn alone(turns: Turns) -> Self {
        Self { inner: None, turns, is_input_masked: false, is_output_masked: true }
    }

    /// Gives the inner model, and a received word without the mask that its number gives it.
    fn unmasked(&self, word: &Word) -> (&BlockModel, Word) {
        let mut unmasked = word.clone();
        self.turns.after(word.number).toggle(&mut unmasked.symbols, 1);
        (self.inner.as_ref().expect("only a decoder's model corrects"), unmasked)
    }
}

impl Model for MaskedModel {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        match &mut self.inner {
            Some(inner) if self.is_input_masked => {
                let mut unmasked = word.clone();
                self.turns.toggle(&mut unmasked.symbols, 1);
                inner.push(&unmasked, answers);
            }
            Some(inner) => inner.push(word, answers),
            None => _ = only_answer(answers, word),
        }
        if self.is_output_masked {
            self.turns.toggle(&mut answers[0].symbols, 1);
        }
        self.turns.advance(1);
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(Self { turns: self.turns.after(0), ..self.clone() })
    }

    fn has_state(&self) -> bool {
        true
    }

    fn corrector(&self) -> Option<&dyn Corrector> {
        self.is_input_masked.then_some(self)
    }
}

impl Corrector for MaskedModel {
    fn uncorrected(&self, word: &Word) -> Vec<Symbol> {
        let (inner, unmasked) = self.unmasked(word);
        inner.uncorrected(if self.is_output_masked { word } else { &unmasked })
    }

    fn count_errors(&self, word: &Word) -> usize {
        let (inner, unmasked) = self.unmasked(word);
        inner.count_errors(&unmasked)
    }

    fn must_flag(&self, word: &Word) -> bool {
        let (inner, unmasked) = self.unmasked(word);
        inner.must_flag(&unmasked)
    }
}
