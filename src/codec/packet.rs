//! What flows from one codec to the next.

use std::borrow::Cow;

use crate::field::Symbol;
use crate::reference::{indices_in_word, substream};

/// A word, a frame or an interleaved block: the symbols up to a `tlast`, in the order of sending.
#[derive(Clone, Default)]
pub(crate) struct Packet {
    pub symbols: Vec<Symbol>,
    /// The indices of the erased symbols, ascending.
    pub erased: Vec<usize>,
    /// This is only a piece, and the packet goes on in the next. So a packet of any length
    /// takes constant memory. The last piece may be empty, and carries the fields below.
    pub continues: bool,
    /// A codec that [takes runs](super::Codec::takes_runs) may get these bytes of `--format raw` in
    /// place of symbols. They are whole words of bits or of bytes, end to end, or else a piece.
    pub run: Vec<u8>,
    /// A decoder adds a status for each codeword that it finds in the packet.
    pub statuses: Vec<WordStatus>,
    /// A codec adds its working to this, with `--explain`.
    pub working: String,
    /// The packet's line of `--json`, from a codec that writes its own.
    pub json: Option<String>,
    /// Where a link's frame starts in its recording, in sent bits.
    pub at: Option<u64>,
    pub spelling: Spelling,
}

/// How a binary word was typed. That may show that it is in another form than its code's.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spelling {
    /// It was one number in hex, so it may have had leading zeros too.
    pub is_number: bool,
    /// The first of the spare bits that filled up its last byte was a 1.
    pub has_spare_one: bool,
    /// It was a soft value for each bit.
    #[cfg(feature = "cli")]
    pub is_soft: bool,
}

/// What a decoder made of one codeword.
#[derive(Clone, Default)]
pub(crate) struct WordStatus {
    /// The number of symbols that changed.
    pub corrected: usize,
    /// Their degrees, ascending, if those were asked for.
    pub positions: Vec<usize>,
    /// Why the word failed, if it did.
    pub failure: Option<Cow<'static, str>>,
    /// It is a sector of flash that was never written. What was `corrected` is then its bits that were not 1.
    pub is_erased: bool,
}

impl Packet {
    /// Empties it, and keeps its buffers.
    #[inline]
    #[cfg(feature = "cli")]
    pub fn clear(&mut self) {
        self.symbols.clear();
        self.erased.clear();
        self.statuses.clear();
        self.working.clear();
        self.run.clear();
        self.continues = false;
        (self.json, self.at, self.spelling) = (None, None, Spelling::default());
    }

    #[inline]
    pub fn is_run(&self) -> bool {
        !self.run.is_empty()
    }

    /// Whether any decoder has failed it.
    #[inline]
    pub fn has_failed(&self) -> bool {
        self.statuses.iter().any(WordStatus::has_failed)
    }

    /// The number of symbols that all its decoders have changed.
    pub fn corrected(&self) -> usize {
        self.statuses.iter().map(|status| status.corrected).sum()
    }

    /// Word `index` of a block of `depth` interleaved words.
    pub fn word_of_block(&self, index: usize, depth: usize) -> Self {
        let erased = indices_in_word(&self.erased, index, depth);
        Self { erased, ..substream(&self.symbols, index, depth).into() }
    }

    /// Adds a section to its working.
    pub fn explain(&mut self, section: &str) {
        if !self.working.is_empty() {
            self.working.push('\n');
        }
        self.working += section;
    }

    /// Collects pieces in `held`, for a codec that needs whole packets. Says whether this one is now whole.
    #[inline]
    pub fn gather(&mut self, held: &mut Self) -> bool {
        if !self.continues && held.symbols.is_empty() {
            return true;
        }
        held.erased.extend(self.erased.drain(..).map(|index| index + held.symbols.len()));
        held.symbols.append(&mut self.symbols);
        if !self.continues {
            std::mem::swap(&mut self.symbols, &mut held.symbols);
            std::mem::swap(&mut self.erased, &mut held.erased);
        }
        !self.continues
    }
}

impl From<Vec<Symbol>> for Packet {
    fn from(symbols: Vec<Symbol>) -> Self {
        Self { symbols, ..Self::default() }
    }
}

impl WordStatus {
    pub fn failing_if(has_failed: bool, reason: &'static str) -> Self {
        Self { failure: has_failed.then_some(reason.into()), ..Self::default() }
    }

    #[inline]
    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }
}

/// A word as it is shown, where its last `parity` symbols stay behind the rest in either order.
pub(crate) fn ordered_in_halves<T: Clone>(word: &[T], low_first: bool, parity: usize) -> Vec<T> {
    let mut word = ordered(word, low_first);
    let parity = if low_first { parity.min(word.len()) } else { 0 };
    word.rotate_left(parity);
    word
}

/// A word in the order in which it is shown.
pub(crate) fn ordered<T: Clone>(word: &[T], low_first: bool) -> Vec<T> {
    let mut word = word.to_vec();
    if low_first {
        word.reverse();
    }
    word
}
