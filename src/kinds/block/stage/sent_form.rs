//! Noticing that a preset is given its standard's words in another form, which it would "correct".

use std::iter::repeat_n;
use std::sync::Arc;

use itertools::Itertools;

use crate::code::{Code, SentForm};
use crate::codec::Packet;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::kind::stage::CodecOptions;
use crate::reference::Reference;

/// So many words are enough to show their form.
const WORDS_WATCHED: usize = 16;

/// Decodes the first words in each form that their standard has.
#[derive(Clone)]
pub(super) struct FormCheck {
    code: Code,
    rivals: Vec<Rival>,
    /// Whole words are written, with zeros for their spare bits.
    writes_words: bool,
    words: usize,
    /// The errors that the words have had so far in the code that was named.
    errors: usize,
}

/// Another form that the words may be in.
#[derive(Clone)]
struct Rival {
    form: SentForm,
    reference: Arc<Reference>,
    /// The number of symbols in its word.
    length: usize,
    /// The name or the option that chooses it.
    advice: String,
    errors: usize,
    /// The number of words that it has decoded.
    words: usize,
}

impl FormCheck {
    pub fn new(code: &Code, options: &CodecOptions) -> Self {
        let rival = |form| {
            let (other, advice) = match form {
                SentForm::Key(key) => {
                    let name = format!("{},{key}", code.name_with_standard());
                    (name.parse().ok()?, format!("the name {name}"))
                }
                SentForm::Padded => (code.clone(), "--format hex-bytes".into()),
                SentForm::LowestBitFirst if options.may_be_lsb_first => {
                    (code.clone(), "--lsb-first".into())
                }
                SentForm::LowestBitFirst => return None,
            };
            let reference = Arc::new(Reference::new(&other).ok()?);
            Some(Rival { form, reference, length: other.n(), advice, errors: 0, words: 0 })
        };
        let rivals = code.sent_forms().filter(|_| options.checks_form).filter_map(rival).collect();
        Self {
            code: code.clone(),
            rivals,
            writes_words: options.keep_parity || options.json,
            words: 0,
            errors: 0,
        }
    }

    #[inline]
    pub fn is_watching(&self) -> bool {
        self.words < WORDS_WATCHED && !self.rivals.is_empty()
    }

    /// Refuses a word that is clean in another form, if the words so far have fewer errors in that one.
    pub fn check(&mut self, own: &Reference, word: &Packet) -> Result<()> {
        // An erased page is all ones, whatever the form of those that are written.
        if !self.is_watching()
            || word.symbols.len() != self.code.n()
            || !word.erased.is_empty()
            || word.symbols.iter().all_equal()
        {
            return Ok(());
        }
        let failure = self.code.t() + 1;
        let errors_in = |reference: &Reference, mut symbols: Vec<Symbol>| {
            reference.correct_in_place(&mut symbols, &[])
        };
        let loses_bit = word.spelling.has_spare_one && self.writes_words;
        let own_errors =
            errors_in(own, word.symbols.clone()).unwrap_or(failure) + usize::from(loses_bit);
        (self.words, self.errors) = (self.words + 1, self.errors + own_errors);
        for rival in &mut self.rivals {
            let Some(symbols) = rival.reading_of(word, loses_bit) else { continue };
            let errors = errors_in(&rival.reference, symbols);
            rival.words += usize::from(errors.is_some());
            rival.errors += errors.unwrap_or(failure);
            if errors == Some(0) && own_errors > 0 && rival.errors < self.errors {
                bail!(
                    Ambiguous: "this word is clean in the form that its standard sends, and would be changed or failed here; \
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
    fn reading_of(&self, word: &Packet, loses_bit: bool) -> Option<Vec<Symbol>> {
        let given = word.symbols.len();
        if loses_bit && self.length == given + 1 {
            return Some([&word.symbols[..], &[1]].concat());
        }
        let written =
            if self.form == SentForm::Padded { given.next_multiple_of(8) } else { self.length };
        // A number's digits may hold a few more bits than the word, which were zeros.
        if written > given && !(word.spelling.is_number && written == given.next_multiple_of(4)) {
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
