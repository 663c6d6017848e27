//! What goes into a core, and what comes out.

use itertools::Itertools;

use super::{Frame, FramingError};
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::interface::{Interface, Role};
use crate::text::plural;

/// A core's input: a message for an encoder, one element for a multiplier, and a received word
/// for any other core. An encoder with no back-pressure may take slots for the parity too, and so a whole word. A CRC's symbols are bytes where its core's lanes are, whole beats at 2 or 4
/// bits a clock if the CRC fills bytes, and otherwise bits.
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
    /// The symbols in the order of sending: highest degree first, the message and then the parity.
    pub symbols: Vec<Symbol>,
    /// The indices in `symbols` of those that are erased, for a decoder built with `erasures`.
    pub erased: Vec<usize>,
    /// Its mode, in a core that has several.
    pub mode: usize,
    /// Its tag, in a core built with `tag_bits`. An interleaved block has that of its first word.
    pub tag: u64,
    pub(crate) framing_error: FramingError,
    /// It slipped, or an earlier stage failed it, so a model must learn nothing from its data.
    pub(crate) is_spoilt: bool,
    /// The words that have gone in before it since reset. Only a model with state is told of them.
    pub(crate) number: usize,
}

/// A word with no erasures.
impl From<Vec<Symbol>> for Word {
    fn from(symbols: Vec<Symbol>) -> Self {
        Self { symbols, ..Self::default() }
    }
}

/// A word with no erasures.
impl<const N: usize> From<[Symbol; N]> for Word {
    fn from(symbols: [Symbol; N]) -> Self {
        Vec::from(symbols).into()
    }
}

impl Word {
    pub(crate) fn frame(&self) -> Frame {
        Frame {
            symbols: self.symbols.len(),
            mode: self.mode,
            tag: self.tag,
            framing_error: self.framing_error,
        }
    }

    /// Refuses a word that the core has no way to take.
    pub(crate) fn check(&self, interface: &Interface) -> Result<()> {
        let (name, shape, length) = (&interface.name, &interface.shape, self.symbols.len());
        if self.mode >= shape.modes {
            bail!("it is in mode {}, and {name} has {}", self.mode, plural(shape.modes, "mode"));
        }
        if interface.takes_one_stream() && length > 0 && length.is_multiple_of(shape.input.lanes) {
            return interface.input_field().check_symbols(&self.symbols);
        }
        if interface.takes_one_stream() {
            bail!(
                "it has {}, and {name} takes whole beats of {}",
                plural(length, "value"),
                shape.input.lanes
            );
        }
        let most = interface.longest_in(self.mode).unwrap_or(length.max(1));
        let in_mode =
            if shape.modes > 1 { format!(" in mode {}", self.mode) } else { String::new() };
        let (fewest, range) = if shape.is_variable { (1, "1 to ") } else { (most, "") };
        if length == 0 && shape.is_endless {
            bail!("it has no symbols");
        }
        if !(fewest..=most).contains(&length) {
            bail!("it has {length} symbols, and {name} takes {range}{most}{in_mode}");
        }
        if shape.is_endless
            && !interface.has(Role::InKeep)
            && !length.is_multiple_of(shape.input.lanes)
        {
            let (unit, size) = interface
                .rate
                .as_ref()
                .map_or(("bits", shape.input.symbol_bits), |_| ("values", 1));
            bail!(
                "it has {} {unit}, and {name} takes whole beats of {}",
                length * size,
                shape.input.lanes * size
            );
        }
        if shape.input.has_bytes_of_bits() && !(most - length).is_multiple_of(8) {
            bail!("it has {length} bits, and with --whole-bytes its message must be whole bytes");
        }
        let tag_bits = interface.width(Role::InTag);
        if self.tag.checked_shr(tag_bits as u32).unwrap_or(0) != 0 {
            bail!("its tag is {}, and {name} has {}", self.tag, plural(tag_bits, "tag bit"));
        }
        if !self.erased.is_empty() && !interface.shape.erasures {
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
        interface.input_field().check_symbols(&self.symbols)
    }
}

/// A core's output for one word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// A codeword, message or remainder, highest degree first; the syndromes, from the first root;
    /// the Chien sums, from the highest position; the product; or a CRC's bits, from the top.
    /// With `positions` they are the bits of each beat, the lowest first.
    pub symbols: Vec<Symbol>,
    /// A decoder's verdict. Other cores have the default one.
    pub status: Status,
    /// What was added to each symbol, from a decoder built with `error_mask`; otherwise empty.
    pub errors: Vec<Symbol>,
    /// The received word's syndrome, the port's lowest symbol first, from a RAM or a decoder built with `syndrome`; otherwise empty.
    pub syndrome: Vec<Symbol>,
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
    /// Gives it as the status port has it.
    pub(crate) fn to_bits(self) -> Symbol {
        (self.corrected as Symbol) << 1 | Symbol::from(self.failed)
    }
}
