//! Interleaved blocks as they are sent: symbol p of a block is in word p mod I, unless a part of it is apart.

use std::borrow::Cow;

use itertools::Itertools;

use crate::code::Code;
use crate::error::{Result, bail};
use crate::field::Symbol;

const MOST_SYMBOLS_A_BLOCK: usize = 1 << 20;

/// A part of an interleaved block that may be apart, and so go codeword by codeword.
#[derive(Clone, Copy, PartialEq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub(crate) enum BlockPart {
    /// The message, before it is encoded and after it is decoded.
    Message,
    /// The parity, as it is sent.
    Parity,
}

/// How the codewords of a block lie in it.
#[derive(Clone, Copy)]
pub(crate) struct Interleaving {
    pub depth: usize,
    pub apart: Option<BlockPart>,
    /// The parity symbols of one codeword.
    pub parity: usize,
}

impl Interleaving {
    /// For each symbol of a block that has `part` in it, gives its place once all are interleaved.
    /// It is `None` if that part is not apart, since they are then there already.
    pub fn places(self, part: BlockPart, length: usize) -> Option<Vec<usize>> {
        let start = match self.apart.filter(|&apart| apart == part)? {
            BlockPart::Message => 0,
            BlockPart::Parity => length.saturating_sub(self.depth * self.parity),
        };
        let rest = (start..length).sorted_by_key(|place| place % self.depth);
        Some((0..start).chain(rest).collect())
    }

    /// Interleaves all of a block that has `part` in it, and moves the indices of its erasures along.
    pub fn join(self, part: BlockPart, block: &mut [Symbol], erased: &mut [usize]) {
        let Some(places) = self.places(part, block.len()) else { return };
        let apart = block.to_vec();
        for (symbol, &place) in apart.into_iter().zip(&places) {
            block[place] = symbol;
        }
        erased.iter_mut().for_each(|index| *index = places[*index]);
        erased.sort_unstable();
    }

    /// Undoes [`join`](Self::join).
    pub fn separate(self, part: BlockPart, block: &mut Vec<Symbol>) {
        if let Some(places) = self.places(part, block.len()) {
            *block = places.into_iter().map(|place| block[place]).collect();
        }
    }

    /// Says where each symbol of a block lies, for a code whose words have `n`.
    pub fn sentence(self, n: usize) -> String {
        let Self { depth, parity, .. } = self;
        let (all, message) = (depth * n, depth * (n - parity));
        let whole =
            format!("A block has {all} symbols, and symbol p is in codeword p mod {depth}.");
        match self.apart {
            None => whole,
            Some(BlockPart::Message) => {
                format!("{whole} Its message is those of the codewords, one after the other.")
            }
            Some(BlockPart::Parity) => format!(
                "A block has {all} symbols. Of the first {message}, symbol p is in codeword p mod {depth}. The parity of each codeword follows in turn."
            ),
        }
    }
}

/// `option` is what stands before the number in the refusal.
pub(crate) fn check_depth(code: &Code, depth: usize, option: &str) -> Result<()> {
    let deepest = MOST_SYMBOLS_A_BLOCK / code.n();
    if !(1..=deepest).contains(&depth) {
        bail!(Options: "{option}{depth} is out of range for {code}: give 1 to {deepest}");
    }
    Ok(())
}

/// Word `index` of a block of `depth` words.
pub(crate) fn substream<T: Copy>(block: &[T], index: usize, depth: usize) -> Vec<T> {
    block.iter().copied().skip(index).step_by(depth).collect()
}

/// The indices within word `index` of those symbols of a block that are in it.
pub(crate) fn indices_in_word(indices: &[usize], index: usize, depth: usize) -> Vec<usize> {
    indices.iter().filter(|&at| at % depth == index).map(|at| at / depth).collect()
}

/// The block that some words make. The first may be longer by one than the rest.
pub(crate) fn interleaved<'a, T: Copy + 'a>(
    words: impl IntoIterator<Item = &'a Vec<T>>,
) -> Cow<'a, [T]> {
    match words.into_iter().exactly_one() {
        Ok(word) => word.into(),
        Err(words) => {
            let words = words.collect_vec();
            (0..words[0].len())
                .flat_map(|index| words.iter().filter_map(move |word| word.get(index).copied()))
                .collect()
        }
    }
}
