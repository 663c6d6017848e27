//! Interleaved blocks as they are sent: symbol p of a block is in word p mod I.

use clap::Args;

use super::Word;
use crate::code::Code;
use crate::error::{Result, bail};

const MOST_SYMBOLS_A_BLOCK: usize = 1 << 20;

#[derive(Args)]
pub(in crate::cli) struct BlockArgs {
    /// A word is a block of so many codewords, interleaved symbol by symbol
    #[arg(long, value_name = "I", default_value_t = 1)]
    interleave: usize,
}

impl BlockArgs {
    /// The codewords in a block.
    pub fn depth(&self, code: &Code) -> Result<usize> {
        let (depth, deepest) = (self.interleave, MOST_SYMBOLS_A_BLOCK / code.n());
        if !(1..=deepest).contains(&depth) {
            bail!("--interleave {depth} is out of range for {code}: give 1 to {deepest}");
        }
        Ok(depth)
    }
}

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
        };
        (0..depth).map(word).collect()
    }
}

/// The block that words of one length make.
pub(in crate::cli) fn interleaved<'a, T: Copy + 'a>(
    words: impl IntoIterator<Item = &'a Vec<T>>,
) -> Vec<T> {
    match words.into_iter().collect::<Vec<_>>()[..] {
        [word] => word.clone(),
        ref words => (0..words[0].len())
            .flat_map(|index| words.iter().map(move |word| word[index]))
            .collect(),
    }
}
