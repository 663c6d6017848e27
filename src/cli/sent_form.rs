//! Noticing that a preset is given its standard's words in another form, which it would "correct".

use std::iter::repeat_n;

use itertools::Itertools;

use super::words::{CaptureArgs, Format, Word, WordArgs};
use crate::code::{Code, SentForm};
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::reference::Reference;

/// By then the words have shown their form.
const WORDS_WATCHED: usize = 16;

/// Decodes the first words in each form that their standard has.
pub(super) struct FormCheck<'a> {
    code: &'a Code,
    own: &'a Reference,
    rivals: Vec<Rival>,
    /// Whole words are written, with zeros for their spare bits.
    writes_words: bool,
    words: usize,
    /// The errors that the words have had so far, as they are named.
    errors: usize,
}

struct Rival {
    form: SentForm,
    reference: Reference,
    /// The symbols of its word.
    length: usize,
    /// The name or the option that chooses it.
    advice: String,
    errors: usize,
    /// Those that it has decoded.
    words: usize,
}

impl<'a> FormCheck<'a> {
    pub fn new(
        code: &'a Code,
        own: &'a Reference,
        words: &WordArgs,
        capture: &CaptureArgs,
        writes_words: bool,
    ) -> Self {
        let has_bytes = matches!(words.format(), Format::Hex | Format::HexBytes | Format::Raw);
        let rival = |form| {
            let (other, advice) = match form {
                SentForm::Key(key) => {
                    let name = format!("{},{key}", code.name_with_standard());
                    (name.parse().ok()?, format!("the name {name}"))
                }
                SentForm::Padded => (code.clone(), "--format hex-bytes".into()),
                SentForm::LowestBitFirst if has_bytes && !capture.lsb_first => {
                    (code.clone(), "--lsb-first".into())
                }
                SentForm::LowestBitFirst => return None,
            };
            let reference = Reference::new(&other).ok()?;
            Some(Rival { form, reference, length: other.n(), advice, errors: 0, words: 0 })
        };
        let rivals =
            code.sent_forms().filter(|_| !words.is_low_first()).filter_map(rival).collect();
        Self { code, own, rivals, writes_words, words: 0, errors: 0 }
    }

    pub fn is_watching(&self) -> bool {
        self.words < WORDS_WATCHED && !self.rivals.is_empty()
    }

    /// Refuses a word that is clean in another form, if the words so far have fewer errors in that one.
    pub fn check(&mut self, word: &Word) -> Result<()> {
        // An erased page is all ones, whatever the form of those that are written.
        if !self.is_watching()
            || word.symbols.len() != self.code.n()
            || word.erased.contains(&true)
            || word.symbols.iter().all_equal()
        {
            return Ok(());
        }
        let failure = self.code.t() + 1;
        let errors_in = |reference: &Reference, mut symbols: Vec<Symbol>| {
            reference.correct_in_place(&mut symbols, &[])
        };
        let loses_bit = word.has_spare_one && self.writes_words;
        let own_errors =
            errors_in(self.own, word.symbols.clone()).unwrap_or(failure) + usize::from(loses_bit);
        (self.words, self.errors) = (self.words + 1, self.errors + own_errors);
        for rival in &mut self.rivals {
            let Some(symbols) = rival.reading_of(word, loses_bit) else { continue };
            let errors = errors_in(&rival.reference, symbols);
            rival.words += usize::from(errors.is_some());
            rival.errors += errors.unwrap_or(failure);
            if errors == Some(0) && own_errors > 0 && rival.errors < self.errors {
                bail!(
                    "this word is clean in the form that its standard sends, and would be changed or failed here; \
                     give {}, or to decode it as it stands, name the code {}",
                    rival.advice,
                    self.code.family_name()
                );
            }
        }
        Ok(())
    }

    /// A remark, if another form decodes every word too, with no more errors.
    pub fn doubt(&self) -> Option<String> {
        let fits = |rival: &&Rival| {
            rival.words > 0 && rival.words == self.words && rival.errors <= self.errors
        };
        let Rival { advice, .. } = self.rivals.iter().find(fits)?;
        Some(format!(
            "Note: {advice} fits as well. That is the standard's form, and may give another message."
        ))
    }
}

impl Rival {
    /// What the same text would be read as in this form, if it could be read so.
    fn reading_of(&self, word: &Word, loses_bit: bool) -> Option<Vec<Symbol>> {
        let given = word.symbols.len();
        if loses_bit && self.length == given + 1 {
            return Some([&word.symbols[..], &[1]].concat());
        }
        let written =
            if self.form == SentForm::Padded { given.next_multiple_of(8) } else { self.length };
        // A number's digits may hold a few more bits than the word, which were zeros.
        if written > given && !(word.is_number && written == given.next_multiple_of(4)) {
            return None;
        }
        let zeros = repeat_n(0, written.checked_sub(given)?);
        let mut symbols = zeros.chain(word.symbols.iter().copied()).take(self.length).collect_vec();
        if self.form == SentForm::LowestBitFirst {
            symbols.chunks_mut(8).for_each(<[_]>::reverse);
        }
        (self.form != SentForm::Padded || written > given).then_some(symbols)
    }
}
