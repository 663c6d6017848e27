//! Masks that take turns, word by word.

use std::sync::Arc;

use crate::code::Code;
use crate::field::Symbol;

/// The codes of a stream's words, and the place of the next word among them.
#[derive(Clone)]
pub(crate) struct Turns {
    codes: Arc<[Code]>,
    next: usize,
}

impl Turns {
    /// Starts at the first mask. A code with one mask or none has no turns.
    pub fn of(code: &Code) -> Option<Self> {
        code.has_masks_in_turn().then(|| Self { codes: code.turns().into(), next: 0 })
    }

    /// The same turns after so many words from their start.
    pub fn after(&self, words: usize) -> Self {
        Self { codes: self.codes.clone(), next: words % self.codes.len() }
    }

    /// Goes on by so many words.
    pub fn advance(&mut self, words: usize) {
        self.next = (self.next + words) % self.codes.len();
    }

    /// The code of the word that comes so many after the next.
    pub fn code(&self, later: usize) -> &Code {
        &self.codes[(self.next + later) % self.codes.len()]
    }

    /// Puts the next masks on a block of `depth` interleaved words, or takes them off.
    pub fn toggle(&self, block: &mut [Symbol], depth: usize) {
        for index in 0..depth {
            let word = block.iter_mut().skip(index).step_by(depth).rev();
            let mask = self.code(index).layers().mask.iter().rev();
            word.zip(mask).for_each(|(symbol, mask)| *symbol ^= mask);
        }
    }
}
