//! A link's model is those of its cores in a row, and its hard words are its anchor's.

use std::mem::swap;

use itertools::Itertools;

use super::core::LinkCore;
use crate::error::Result;
use crate::kind::check::{Answer, Checked, Model, Word, WordMaker};
use crate::simd::Simd;

impl Checked for LinkCore {
    fn model(&self, simd: Simd) -> Result<Box<dyn Model>> {
        Ok(Chained::of(self.cores().map(|core| core.model(simd)).try_collect()?))
    }

    fn word_maker(&self, simd: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        self.anchor.word_maker(simd)
    }

    /// The scramblers before an anchor undo themselves, so it gets just the words that were made for it.
    fn transmitter(&self, simd: Simd) -> Result<Option<Box<dyn Model>>> {
        let others = self.before.iter().rev().map(|core| core.model(simd));
        let models: Vec<_> =
            self.anchor.transmitter(simd)?.map(Ok).into_iter().chain(others).try_collect()?;
        Ok((!models.is_empty()).then(|| Chained::of(models)))
    }

    fn directed_rounds(&self) -> Vec<(u64, &'static str)> {
        self.anchor.directed_rounds()
    }

    fn limits_backpressure(&self) -> bool {
        self.anchor.limits_backpressure()
    }

    fn can_correct(&self) -> bool {
        self.anchor.can_correct()
    }

    fn check_bits(&self) -> usize {
        self.anchor.check_bits()
    }
}

/// Models in a row, each of which gives one word for each that it takes.
struct Chained {
    models: Vec<Box<dyn Model>>,
    /// The word between two models, and the answer of the second. They are kept for their space.
    word: Word,
    next: Vec<Answer>,
}

impl Chained {
    fn of(models: Vec<Box<dyn Model>>) -> Box<dyn Model> {
        Box::new(Self { models, word: Word::default(), next: Vec::new() })
    }
}

impl Model for Chained {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        let (first, later) = self.models.split_first_mut().expect("a link has stages");
        first.push(word, answers);
        let answer = &mut answers[0];
        self.word.erased.clone_from(&word.erased);
        for model in later {
            swap(&mut self.word.symbols, &mut answer.symbols);
            self.word.is_spoilt = word.is_spoilt || answer.status.failed;
            model.push(&self.word, &mut self.next);
            let next = &mut self.next[0];
            swap(&mut answer.symbols, &mut next.symbols);
            answer.status.failed |= next.status.failed;
            answer.status.corrected += next.status.corrected;
            answer.errors.append(&mut next.errors);
        }
        if answer.status.failed {
            answer.status.corrected = 0;
        }
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Self::of(self.models.iter().map(|model| model.after_reset()).collect())
    }

    fn has_state(&self) -> bool {
        self.models.iter().any(|model| model.has_state())
    }
}
