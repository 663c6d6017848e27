//! Choosing a code's encoder and decoder, and running them on one word.

use std::fmt;
use std::sync::OnceLock;

use super::decoder::Decoder;
use super::fast::{self, Divider, FastDecoder, PackedSyndromes};
use super::layers::{self, MotherDecoder};
use super::working::{Working, WorkingStep};
use super::{Algorithm, Values, bytes, check_depth, message, shortened};
use crate::code::Code;
use crate::error::{Context, ErrorKind, Result, bail};
use crate::field::Symbol;
use crate::simd::Simd;

/// The software encoder and decoder of a code.
///
/// Words are in transmission order: highest degree first, the message and then the parity.
/// A method that takes a word fails if its length is wrong or a symbol is outside the alphabet.
///
/// ```
/// let reference = fecgen::Reference::new(&"rs:7,3".parse()?)?;
/// let mut word = reference.encode(&[1, 2, 3])?;
/// assert_eq!(word, [1, 2, 3, 0, 0, 1, 3]);
///
/// word[0] = 5;
/// let decoded = reference.decode(&word)?;
/// assert!(!decoded.failed);
/// assert_eq!(decoded.message, [1, 2, 3]);
/// assert_eq!(decoded.positions, [6]);
/// # Ok::<(), fecgen::Error>(())
/// ```
pub struct Reference {
    code: Code,
    mother: Code,
    /// If none was asked for, it is chosen with the decoder, as that may need the code's distance.
    algorithm: Option<Algorithm>,
    values: Values,
    /// It is built on first use, since a syndrome table can be large and encoding needs none.
    decoder: OnceLock<Decoder>,
    /// A fast decoder encodes too, so only a code without one has this.
    pub(super) fast_encoder: Option<Box<dyn Divider>>,
    pub(super) fast_decoder: Option<FastDecoder>,
    /// It is built on first use, for the level that the fast decoder has.
    packed: OnceLock<Option<PackedSyndromes>>,
    pub(super) takes_any_length: bool,
    /// The number of interleaved words in a block.
    depth: usize,
}

impl Reference {
    /// The reference with the fastest decoder for the code.
    ///
    /// It keeps no count of words, and so refuses a code with masks in turn. A [`Coder`](crate::Coder) takes those.
    pub fn new(code: &Code) -> Result<Self> {
        Self::with_simd(code, Simd::widest())
    }

    pub(crate) fn with_simd(code: &Code, simd: Simd) -> Result<Self> {
        check_has_one_mask(code)?;
        let mother = code.mother();
        let fast_decoder = code.burst().map_or_else(|| FastDecoder::new(&mother, simd), |_| None);
        Ok(Self {
            fast_encoder: fast_decoder.is_none().then(|| fast::divider(&mother, simd)).flatten(),
            fast_decoder,
            ..Self::textbook(code, None, Values::Forney)
        })
    }

    /// The reference with one textbook decoder. Fails if that decoder does not suit the code.
    ///
    /// `values` matters to Peterson, Euclid and Berlekamp-Massey only.
    pub fn with_algorithm(code: &Code, algorithm: Algorithm, values: Values) -> Result<Self> {
        check_has_one_mask(code)?;
        algorithm.check(code, values).or_kind(ErrorKind::Options)?;
        Ok(Self::textbook(code, Some(algorithm), values))
    }

    fn textbook(code: &Code, algorithm: Option<Algorithm>, values: Values) -> Self {
        Self {
            code: code.clone(),
            mother: code.mother(),
            algorithm,
            values,
            decoder: OnceLock::new(),
            fast_encoder: None,
            fast_decoder: None,
            packed: OnceLock::new(),
            takes_any_length: false,
            depth: 1,
        }
    }

    /// Takes a message or word with fewer symbols as one of the shortened code, as a core built with
    /// `variable_length` does. A word with no room for a message fails, and is its own message.
    ///
    /// ```
    /// let reference = fecgen::Reference::new(&"rs:7,3".parse()?)?.variable_length()?;
    /// assert_eq!(reference.encode(&[1])?, [1, 3, 1, 2, 3]);
    /// assert_eq!(reference.decode(&[1, 3, 0, 2, 3])?.message, [1]);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn variable_length(self) -> Result<Self> {
        shortened::check_can_shorten(&self.code).map(|()| Self { takes_any_length: true, ..self })
    }

    /// Takes blocks of `depth` interleaved words wherever it took one: symbol p of a block is in word p mod `depth`.
    ///
    /// A block has failed if any of its words has. The others are still corrected. With
    /// [`variable_length`](Self::variable_length), the first words of a block may be longer by one than the rest.
    ///
    /// ```
    /// let reference = fecgen::Reference::new(&"rs:7,3".parse()?)?.interleaved(2)?;
    /// let mut block = reference.encode(&[1, 4, 2, 5, 3, 6])?;
    /// block[..4].fill(0); // Each word has two of these errors.
    /// assert_eq!(reference.decode(&block)?.message, [1, 4, 2, 5, 3, 6]);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn interleaved(self, depth: usize) -> Result<Self> {
        check_depth(&self.code, depth, "a depth of ").map(|()| Self { depth, ..self })
    }

    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    pub(crate) fn code(&self) -> &Code {
        &self.code
    }

    /// Corrects a word in place with the textbook algorithm, and returns its working too.
    pub(crate) fn explain(
        &self,
        word: &mut [Symbol],
        erased: &[usize],
    ) -> (Option<usize>, Vec<WorkingStep>) {
        let mut working = Working::kept();
        let changed = self.through_layers(word, erased, &mut working, &|word, erased, working| {
            self.correct_by_textbook(word, erased, working)
        });
        (changed, working.into_steps())
    }

    /// The message of a word as sent, which need not be a codeword.
    pub(crate) fn message_of(&self, word: &[Symbol]) -> Vec<Symbol> {
        if word.len() < self.code.n() {
            let message = word.len().checked_sub(self.code.parity()).filter(|&symbols| symbols > 0);
            return word[..message.unwrap_or(word.len())].to_vec();
        }
        if self.code.layers().mask.is_empty() {
            return message::message_of(&self.code, word);
        }
        let mut unmasked = word.to_vec();
        self.code.layers().toggle_mask(&mut unmasked);
        message::message_of(&self.code, &unmasked)
    }

    /// Turns up to n valid symbols, a message and room for its parity, into its codeword.
    pub(crate) fn encode_in_place(&self, word: &mut [Symbol]) {
        if word.len() < self.code.n() {
            return shortened::encode(&self.code, word, |whole| self.encode_in_place(whole));
        }
        match (&self.fast_decoder, &self.fast_encoder) {
            (Some(fast), _) => self.code.encode_unmasked_by(word, |word| fast.encode(word)),
            (_, Some(divider)) => self.code.encode_unmasked_by(word, |word| divider.encode(word)),
            _ => self.code.encode_unmasked(word),
        }
        self.code.layers().toggle_mask(word);
    }

    /// Corrects up to n valid symbols, given the distinct indices of those erased, and returns how
    /// many changed. On failure it returns `None` and leaves the word alone.
    #[inline]
    pub(crate) fn correct_in_place(&self, word: &mut [Symbol], erased: &[usize]) -> Option<usize> {
        self.through_layers(word, erased, &mut Working::discarded(), &|word, erased, working| {
            match &self.fast_decoder {
                Some(decoder) => decoder.correct(word, erased),
                None => self.correct_by_textbook(word, erased, working),
            }
        })
    }

    /// Corrects a whole word of a code of bits or of bytes, as [`bytes`] packs it. Any spare bits become zeros.
    #[inline]
    pub(crate) fn correct_packed(
        &self,
        word: &mut [u8],
        scratch: &mut Vec<Symbol>,
    ) -> Option<usize> {
        let (alphabet, n) = (self.code.alphabet(), self.code.n());
        bytes::fill_spare_bits(word, n, alphabet, 0);
        if let Some(decoder) = &self.fast_decoder
            && let Some(packed) =
                self.packed.get_or_init(|| PackedSyndromes::new(&self.code, decoder.simd))
        {
            return decoder.correct_packed(word, packed);
        }
        bytes::unpack_into(scratch, word, alphabet);
        let changed = self.correct_in_place(&mut scratch[..n], &[])?;
        if changed > 0 {
            bytes::pack_into(word, scratch, alphabet, 0);
        }
        Some(changed)
    }

    #[inline]
    fn through_layers(
        &self,
        word: &mut [Symbol],
        erased: &[usize],
        working: &mut Working,
        mother: MotherDecoder,
    ) -> Option<usize> {
        let whole = |word: &mut [Symbol], erased: &[usize], working: &mut Working| match self
            .code
            .has_layers()
        {
            true => layers::correct(&self.code, mother, word, erased, working),
            false => mother(word, erased, working),
        };
        match word.len() < self.code.n() {
            true => shortened::correct(&self.code, word, erased, working, whole),
            false => whole(word, erased, working),
        }
    }

    fn correct_by_textbook(
        &self,
        word: &mut [Symbol],
        erased: &[usize],
        working: &mut Working,
    ) -> Option<usize> {
        let decoder = self.decoder.get_or_init(|| {
            let algorithm = self.algorithm.unwrap_or_else(|| Algorithm::default_for(&self.code));
            Decoder::new(&self.code, algorithm, self.values)
        });
        decoder.correct(&self.mother, word, erased, working)
    }
}

fn check_has_one_mask(code: &Code) -> Result<()> {
    if code.has_masks_in_turn() {
        bail!(Options: "{code} changes its mask from word to word, and a Reference does not count words; use a Coder, or name one mask");
    }
    Ok(())
}

impl fmt::Debug for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reference")
            .field("code", &self.code)
            .field("algorithm", &self.algorithm)
            .field("values", &self.values)
            .field("fast", &self.fast_decoder.is_some())
            .finish()
    }
}
