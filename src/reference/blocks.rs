//! Encoding and decoding what a caller gives: a word or an interleaved block, as symbols or as bytes.

use itertools::Itertools;

use super::{Reference, bytes, indices_in_word, interleaved, substream};
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::simd::ones;
use crate::text::plural;

/// What decoding made of a word. `T` is `u8` for a word that was given as bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded<T = Symbol> {
    /// The corrected word as it is sent, mask and all, or the word as received if decoding failed.
    pub codeword: Vec<T>,
    /// The message that `codeword` carries.
    pub message: Vec<T>,
    /// Whether no codeword lies within the decoding radius.
    pub failed: bool,
    /// The degrees of the symbols whose value changed, ascending. The last symbol has degree 0.
    pub positions: Vec<usize>,
}

impl<T> Decoded<T> {
    /// The number of symbols whose value changed.
    pub fn corrected(&self) -> usize {
        self.positions.len()
    }
}

impl Reference {
    /// The codeword of a message of k symbols.
    pub fn encode(&self, message: &[Symbol]) -> Result<Vec<Symbol>> {
        self.code().alphabet().check_symbols(message)?;
        let mut word = Vec::with_capacity(message.len() + self.depth() * self.code().parity());
        word.extend(message);
        self.encode_block(&mut word).map(|()| word)
    }

    /// Decodes a word of n symbols. An uncorrectable word is not an error: see [`Decoded::failed`].
    pub fn decode(&self, word: &[Symbol]) -> Result<Decoded> {
        self.decode_copy(word, &[])
    }

    /// Decodes a word whose symbol i is unknown wherever `erased[i]` is true.
    ///
    /// An erased symbol counts as corrected only if the value given for it changes.
    /// A code with the key `burst` takes no erasures.
    pub fn decode_with_erasures(&self, word: &[Symbol], erased: &[bool]) -> Result<Decoded> {
        if erased.len() != word.len() {
            bail!(Input: "there are {} erasure flags for {} symbols", erased.len(), word.len());
        }
        // This vectorises, and saves the search in the usual case of none.
        match erased.iter().fold(false, |any, &flag| any | flag) {
            true => self.decode_copy(word, &erased.iter().positions(|&flag| flag).collect_vec()),
            false => self.decode(word),
        }
    }

    /// Decodes a word whose symbols at these indices are unknown. They may come in any order.
    ///
    /// ```
    /// let reference = fecgen::Reference::new(&"rs:7,3".parse()?)?;
    /// assert_eq!(reference.decode_with_erasures_at(&[0, 0, 0, 0, 0, 1, 3], &[2, 0, 1])?.message, [1, 2, 3]);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn decode_with_erasures_at(&self, word: &[Symbol], erased: &[usize]) -> Result<Decoded> {
        if let Some(index) = erased.iter().find(|&&index| index >= word.len()) {
            bail!(Input: "the erasure at index {index} is past the end of a word of {}", plural(word.len(), "symbol"));
        }
        self.decode_copy(word, &erased.iter().copied().sorted().dedup().collect_vec())
    }

    /// Corrects a word where it lies, which is the fastest way. `erased` has the indices of any unknown symbols, ascending.
    ///
    /// It returns the number of symbols that changed, or `None` for an uncorrectable word, which it leaves as it was.
    ///
    /// ```
    /// let reference = fecgen::Reference::new(&"rs:7,3".parse()?)?;
    /// let mut word = [0, 0, 3, 0, 0, 1, 7];
    /// assert_eq!(reference.decode_in_place(&mut word, &[0, 1])?, Some(3));
    /// assert_eq!(word, [1, 2, 3, 0, 0, 1, 3]);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn decode_in_place(&self, word: &mut [Symbol], erased: &[usize]) -> Result<Option<usize>> {
        if !erased.iter().chain([&word.len()]).is_sorted_by(|a, b| a < b) {
            bail!(Input: "the indices of the erasures must ascend, and be below {}", word.len());
        }
        let (changed, failed) = self.correct_block(word, erased)?;
        Ok((!failed).then_some(changed))
    }

    /// The codeword of a message, both as bytes.
    ///
    /// A binary code has 8 bits in a byte, the first in the top bit. Spare bits in the last byte are
    /// ignored, and are written as zeros, or as ones with `mask=erased`. Any other code has a byte for
    /// each symbol, or two with the high one first if its field is larger than GF(256).
    ///
    /// ```
    /// let reference = fecgen::Reference::new(&"nand-t4".parse()?)?;
    /// let mut sector = reference.encode_bytes(&[0xA5; 512])?;
    /// assert_eq!(sector.len(), 512 + 7);
    ///
    /// sector[100] ^= 0x81;
    /// let decoded = reference.decode_bytes(&sector)?;
    /// assert_eq!((decoded.corrected(), decoded.message), (2, vec![0xA5; 512]));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn encode_bytes(&self, message: &[u8]) -> Result<Vec<u8>> {
        let mut word = self.unpack("message", message, self.code().k())?;
        self.encode_block(&mut word).map(|()| self.pack(&word))
    }

    /// Decodes a word of bytes, which hold its symbols as in [`encode_bytes`](Self::encode_bytes).
    pub fn decode_bytes(&self, word: &[u8]) -> Result<Decoded<u8>> {
        let Decoded { codeword, message, failed, positions } =
            self.decode(&self.unpack("word", word, self.code().n())?)?;
        Ok(Decoded {
            codeword: self.pack(&codeword),
            message: self.pack(&message),
            failed,
            positions,
        })
    }

    /// A shorter word has as many spare bits as a whole one of `length` symbols.
    fn unpack(&self, what: &str, given: &[u8], length: usize) -> Result<Vec<Symbol>> {
        let (code, length) = (self.code(), length * self.depth());
        let most = bytes::byte_count(length, code.alphabet());
        if given.len() > most || (given.len() < most && !self.takes_any_length) {
            bail!(Input: "a {what} of {code} has {most} bytes, not {}", given.len());
        }
        let mut symbols = bytes::unpack(given, code.alphabet())?;
        let spare = if code.is_binary() { 8 * most - length } else { 0 };
        symbols.truncate(symbols.len().saturating_sub(spare));
        Ok(symbols)
    }

    fn pack(&self, symbols: &[Symbol]) -> Vec<u8> {
        bytes::pack(symbols, self.code().alphabet(), self.code().has_erased_mask().into())
    }

    fn decode_copy(&self, word: &[Symbol], erased: &[usize]) -> Result<Decoded> {
        let mut codeword = word.to_vec();
        let (changed, failed) = self.correct_block(&mut codeword, erased)?;
        let mut message = codeword.clone();
        self.strip_block(&mut message);
        Ok(Decoded { positions: differences(word, &codeword, changed), message, failed, codeword })
    }

    /// Returns the number of symbols that changed, and whether any word failed.
    fn correct_block(&self, block: &mut [Symbol], erased: &[usize]) -> Result<(usize, bool)> {
        self.check_block(block, erased)?;
        self.code().alphabet().check_symbols(block)?;
        let (mut changed, mut failed) = (0, false);
        self.for_each_word(block, |index, word| {
            let count = self.correct_in_place(word, &indices_in_word(erased, index, self.depth()));
            (changed, failed) = (changed + count.unwrap_or(0), failed || count.is_none());
        });
        Ok((changed, failed))
    }

    /// Replaces a block of messages of valid symbols with their codewords.
    pub(crate) fn encode_block(&self, block: &mut Vec<Symbol>) -> Result<()> {
        self.check_length("message", block.len(), self.code().k())?;
        block.resize(block.len() + self.depth() * self.code().parity(), 0);
        self.for_each_word(block, |_, word| self.encode_in_place(word));
        Ok(())
    }

    /// Replaces a block of words with their messages.
    pub(crate) fn strip_block(&self, block: &mut Vec<Symbol>) {
        let (code, depth) = (self.code(), self.depth());
        // Only a word that starts with its message can be shortened.
        if code.obstacle_to_shortening().is_none() && block.len() > depth * code.parity() {
            return block.truncate(block.len() - depth * code.parity());
        }
        let message = |index| self.message_of(&substream(block, index, depth));
        *block = interleaved(&(0..depth).map(message).collect_vec()).into_owned();
    }

    /// Lets `change` work on each word of a block, which it is given with its number.
    #[inline]
    fn for_each_word(&self, block: &mut [Symbol], mut change: impl FnMut(usize, &mut [Symbol])) {
        let depth = self.depth();
        if depth == 1 {
            return change(0, block);
        }
        for index in 0..depth {
            let mut word = substream(block, index, depth);
            change(index, &mut word);
            block[index..].iter_mut().step_by(depth).zip(word).for_each(|(old, new)| *old = new);
        }
    }

    /// Refuses a received block of the wrong length, or erasures that the code cannot take.
    #[inline]
    pub(crate) fn check_block(&self, block: &[Symbol], erased: &[usize]) -> Result<()> {
        let code = self.code();
        if !erased.is_empty() && code.burst().is_some() {
            bail!(Input: "{code} corrects a burst, and takes no erasures; give a value for each bit");
        }
        self.check_length("word", block.len(), code.n())
    }

    /// A whole word has `length` symbols.
    #[inline]
    fn check_length(&self, what: &str, given: usize, length: usize) -> Result<()> {
        let (code, depth, most) = (self.code(), self.depth(), length * self.depth());
        if given == most || (self.takes_any_length && (depth..most).contains(&given)) {
            return Ok(());
        }
        let range = if self.takes_any_length { "1 to " } else { "" };
        match depth {
            1 => bail!(Input: "a {what} of {code} has {range}{length} symbols, not {given}"),
            _ => {
                bail!(Input: "a block has {depth} {what}s of {range}{length} symbols each, and this has {}", plural(given, "symbol"))
            }
        }
    }
}

/// The degrees at which two words differ, ascending. There are `count` of them.
pub(crate) fn differences(a: &[Symbol], b: &[Symbol], count: usize) -> Vec<usize> {
    let mut positions = Vec::with_capacity(count);
    for (block, (a, b)) in a.rchunks(64).zip(b.rchunks(64)).enumerate() {
        // Flags first, which vectorises, and then 8 of them to a multiplication.
        let mut flags = [0; 64];
        for (flag, (a, b)) in flags[64 - a.len()..].iter_mut().zip(a.iter().zip(b)) {
            *flag = u8::from(a != b);
        }
        let gather =
            |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x8040_2010_0804_0201) >> 56;
        let mask = flags.as_chunks().0.iter().fold(0, |mask, flags| mask << 8 | gather(flags));
        positions.extend(ones(mask).map(|bit| 64 * block + bit));
    }
    positions
}
