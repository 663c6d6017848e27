//! Interleaved blocks as they are sent: symbol p of a block is in word p mod I.

use std::borrow::Cow;

use itertools::Itertools;

use super::Word;

impl Word {
    /// The words of which this block is made.
    pub fn deinterleaved(self, depth: usize) -> Vec<Self> {
        fn every<T: Copy>(block: &[T], first: usize, depth: usize) -> Vec<T> {
            block[first..].iter().copied().step_by(depth).collect()
        }
        if depth == 1 {
            return vec![self];
        }
        let word = |first| Self {
            symbols: every(&self.symbols, first, depth),
            erased: every(&self.erased, first, depth),
            ..Self::default()
        };
        (0..depth).map(word).collect()
    }
}

/// The block that words of one length make.
pub(in crate::cli) fn interleaved<'a, T: Copy + 'a>(
    words: impl IntoIterator<Item = &'a Vec<T>>,
) -> Cow<'a, [T]> {
    match words.into_iter().exactly_one() {
        Ok(word) => word.into(),
        Err(words) => {
            let words = words.collect_vec();
            (0..words[0].len())
                .flat_map(|index| words.iter().map(move |word| word[index]))
                .collect()
        }
    }
}
