//! What goes into a core, and what comes out.

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::outline::Outline;

/// A core's input: a message for an encoder, one element for a multiplier, and a received word
/// for any other core.
///
/// ```
/// use fecgen::verify::Word;
///
/// let mut word = Word::from([0, 0, 3, 0, 0, 1, 3]);
/// word.erased = vec![0, 1];
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// In transmission order: highest degree first, the message and then the parity.
    pub symbols: Vec<Symbol>,
    /// The indices in `symbols` of those that are erased, for a decoder built with `erasures`.
    pub erased: Vec<usize>,
}

/// A word with no erasures.
impl From<Vec<Symbol>> for Word {
    fn from(symbols: Vec<Symbol>) -> Self {
        Self { symbols, erased: Vec::new() }
    }
}

/// A word with no erasures.
impl<const N: usize> From<[Symbol; N]> for Word {
    fn from(symbols: [Symbol; N]) -> Self {
        Vec::from(symbols).into()
    }
}

impl Word {
    /// Refuses a word that the core has no way to take.
    pub(super) fn check(&self, outline: &Outline) -> Result<()> {
        let (name, length) = (&outline.name, outline.shape.symbols_in);
        if self.symbols.len() != length {
            bail!("it has {} symbols, and {name} takes {length}", self.symbols.len());
        }
        if !self.erased.is_empty() && !outline.shape.erasures {
            bail!(
                "it has an erasure, which only a Reed-Solomon decoder built with --erasures takes"
            );
        }
        if let Some(index) = self.erased.iter().find(|&&index| index >= length) {
            bail!("the erasure at index {index} is past its last symbol, at {}", length - 1);
        }
        if let Some(index) = self.erased.iter().duplicates().next() {
            bail!("the erasure at index {index} is given twice");
        }
        outline.input_field().check_symbols(&self.symbols)
    }
}

/// A core's output for one word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// A codeword, message or remainder, highest degree first; the syndromes, from the first root;
    /// the Chien sums, from the highest position; or the product.
    pub symbols: Vec<Symbol>,
    /// A decoder's verdict. Other cores have the default one.
    pub status: Status,
}

/// A decoder's verdict on a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// Whether no codeword lies within the decoding radius.
    pub failed: bool,
    /// How many symbols were changed; 0 for a word that failed.
    pub corrected: usize,
}

impl Status {
    /// As on the status port.
    pub(crate) fn to_bits(self) -> Symbol {
        (self.corrected as Symbol) << 1 | Symbol::from(self.failed)
    }

    pub(crate) fn from_bits(bits: Symbol) -> Self {
        Self { failed: bits & 1 == 1, corrected: usize::from(bits >> 1) }
    }
}
