//! What a link does around a code. From the inside out:
//!
//! ```text
//! message -> mother code -> drop parity, or add a parity bit -> mask -> word as sent
//! ```
//!
//! The reach changes no codeword, only which received words are corrected.

use itertools::Itertools;

use crate::field::{Poly, Symbol};
use crate::text::plural;

const LONGEST_QUOTED_NAME: usize = 80;

pub(super) const KEYS: [&str; 5] = ["extend", "puncture", "mask", "correct", "burst"];

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Layers {
    /// An even parity bit follows the mother code's word.
    pub is_extended: bool,
    /// The mother code's last parity symbols that are not sent.
    pub punctured: usize,
    /// XORed onto the word's last symbols. Its first symbol is not zero.
    pub mask: Vec<Symbol>,
    /// Masks of that form that take turns, word by word. With these, `mask` is empty.
    pub masks_in_turn: Vec<Vec<Symbol>>,
    pub reach: Reach,
}

/// The error patterns that are corrected.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Reach {
    /// It corrects any pattern with 2 errors + erasures < d.
    #[default]
    Radius,
    /// It corrects at most so many errors, which is fewer than the radius.
    Errors(usize),
    /// It corrects one burst of up to so many bits.
    Burst(usize),
}

impl Layers {
    /// The length as sent, for a mother code of this length.
    pub(super) fn length(&self, mother: usize) -> usize {
        mother + usize::from(self.is_extended) - self.punctured
    }

    /// Whether the words as sent are not the mother code's.
    pub fn changes_words(&self) -> bool {
        self.is_extended || self.punctured > 0 || self.has_mask()
    }

    /// Whether there is one mask, or several in turn.
    pub fn has_mask(&self) -> bool {
        !self.mask.is_empty() || !self.masks_in_turn.is_empty()
    }

    /// Gives the words these masks in turn. Leading zeros go, and so do repeats of the whole list.
    pub(super) fn set_masks(&mut self, masks: &[Vec<Symbol>]) {
        let trimmed = |mask: &Vec<Symbol>| {
            mask.iter().copied().skip_while(|&symbol| symbol == 0).collect_vec()
        };
        let masks = masks.iter().map(trimmed).collect_vec();
        let period = (1..masks.len()).find(|&period| masks.chunks(period).all_equal());
        (self.mask, self.masks_in_turn) = match &masks[..period.unwrap_or(masks.len())] {
            [only] => (only.clone(), Vec::new()),
            several => (Vec::new(), several.to_vec()),
        };
    }

    /// Puts the mask on a whole word, or takes it off.
    #[inline]
    pub fn toggle_mask(&self, word: &mut [Symbol]) {
        word.iter_mut()
            .rev()
            .zip(self.mask.iter().rev())
            .for_each(|(symbol, mask)| *symbol ^= mask);
    }

    /// The mask as one number, for symbols of so many bits. Masks in turn have `/` between them.
    pub fn mask_number(&self, bits: usize) -> String {
        let bits_of = |&symbol: &Symbol| (0..bits).map(move |bit| symbol >> bit & 1);
        let number =
            |mask: &Vec<Symbol>| Poly::new(mask.iter().rev().flat_map(bits_of).collect()).to_hex();
        match &self.masks_in_turn[..] {
            [] => number(&self.mask),
            masks => masks.iter().map(number).join("/"),
        }
    }

    /// Describes each layer around the code named `mother`, whose symbols have so many `bits`.
    pub(super) fn sentences(&self, mother: &str, bits: usize) -> Vec<String> {
        let mother = if mother.len() > LONGEST_QUOTED_NAME { "the code itself" } else { mother };
        let sentences = [
            self.is_extended.then(|| format!("An even parity bit follows each word of {mother}.")),
            (self.punctured > 0).then(|| {
                format!(
                    "It is {mother} without its last {}.",
                    plural(self.punctured, "parity symbol")
                )
            }),
            (!self.mask.is_empty()).then(|| {
                let mask = self.mask_number(bits);
                format!("The word is XORed with {mask}, whose lowest bits cover the last symbol.")
            }),
            (!self.masks_in_turn.is_empty()).then(|| {
                let masks = self.mask_number(bits).replace('/', ", ");
                format!("The words are XORed with {masks} in turn, from the first word on. A mask's lowest bits cover the last symbol.")
            }),
            match self.reach {
                Reach::Radius => None,
                Reach::Errors(0) => Some("Decoding corrects no error, and only detects.".into()),
                Reach::Errors(errors) => Some(format!(
                    "Decoding fails on a word with more than {}.",
                    plural(errors, "error")
                )),
                Reach::Burst(bits) => Some(format!(
                    "Decoding corrects one burst of up to {}, which does not wrap round the word.",
                    plural(bits, "bit")
                )),
            },
        ];
        sentences.into_iter().flatten().collect()
    }

    /// What they add to a name, with this text for the mask.
    pub(super) fn keys(&self, mask: &str) -> String {
        let keys = [
            self.is_extended.then(|| ",extend=1".into()),
            (self.punctured > 0).then(|| format!(",puncture={}", self.punctured)),
            self.has_mask().then(|| format!(",mask={mask}")),
            match self.reach {
                Reach::Radius => None,
                Reach::Errors(errors) => Some(format!(",correct={errors}")),
                Reach::Burst(bits) => Some(format!(",burst={bits}")),
            },
        ];
        keys.into_iter().flatten().join("")
    }
}
