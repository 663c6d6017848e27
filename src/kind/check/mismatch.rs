//! Something that a core did wrong.

use super::{Answer, Word};
use crate::field::Symbol;

/// Something that a core did wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The number of the word that was due to come out, counting from 0.
    pub word: u64,
    /// What was wrong, in a phrase.
    pub problem: String,
    pub(crate) symptom: Symptom,
    /// When it was seen: in a trace's units, or else in clocks of its stream.
    pub(crate) time: u64,
    /// The word that was due and its right answer, if it had all gone in.
    pub(crate) case: Option<(Word, Answer)>,
    /// It is absent if the word never came out.
    pub(crate) got: Option<Observed>,
}

impl Mismatch {
    /// Makes one of which nothing is known but the number of its word.
    pub(crate) fn of(symptom: Symptom, problem: String, time: u64, word: u64) -> Self {
        Self { word, problem, symptom, time, case: None, got: None }
    }

    /// Makes one for a circuit that has only data. It is an unknown value if `got` has one.
    pub(crate) fn of_value(
        problem: String,
        word: u64,
        input: Option<Vec<Symbol>>,
        due: Vec<Symbol>,
        got: Vec<Option<Symbol>>,
    ) -> Self {
        let symptom = if got.contains(&None) { Symptom::Unknown } else { Symptom::WrongWord };
        Self {
            case: input.map(|input| (input.into(), Answer { symbols: due, ..Answer::default() })),
            got: (!got.is_empty()).then_some(Observed { symbols: got, ..Observed::default() }),
            ..Self::of(symptom, problem, 0, word)
        }
    }

    /// Says whether its word is one that the reference cannot correct.
    #[cfg(feature = "cli")]
    pub(crate) fn is_beyond_t(&self) -> bool {
        self.case.as_ref().is_some_and(|(_, due)| due.status.failed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, strum::Display)]
pub(crate) enum Symptom {
    #[strum(to_string = "wrong word")]
    WrongWord,
    #[strum(to_string = "hang")]
    Hang,
    #[strum(to_string = "unknown value")]
    Unknown,
    #[strum(to_string = "broken handshake")]
    Handshake,
}

/// A word as it came out. What is unknown, or has no port, is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Observed {
    pub symbols: Vec<Option<Symbol>>,
    pub failed: Option<bool>,
    pub corrected: Option<u64>,
}
