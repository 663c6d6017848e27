//! The words of a verification with their answers, for a testbench of the user's own.

use std::fmt;

use super::Verification;
use super::spec::transmit;
use super::stimulus::Stimulus;
use crate::kind::check::{Answer, FramingError, Model, Word};

/// A word for a core, and what the core must give for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// What goes in. An interleaved core takes as many of these as make a block.
    pub word: Word,
    /// There is just one, except from a link, which may give any number of frames for a word.
    pub answers: Vec<Answer>,
    /// Whether the symbols of an answer that has failed are unspecified, as they are with `low_latency`.
    pub gives_up_failures: bool,
}

/// The [`Case`]s of one stream, from a reset on.
pub struct Cases {
    stimulus: Stimulus,
    model: Box<dyn Model>,
    transmitter: Option<Box<dyn Model>>,
    given: u64,
}

impl Verification<'_> {
    /// Gives the hard words that [`run`](Self::run) would send, each with its answer when it is framed
    /// soundly. Each is made when it is asked for.
    ///
    /// ```
    /// let core = fecgen::Core::named("rs:15,9", &fecgen::Options::default())?;
    /// let cases: Vec<_> = fecgen::verify::Verification::new(&core)?.words(100).cases().collect();
    /// assert!(cases.len() == 100 && cases.iter().any(|case| case.answers[0].status.failed));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn cases(&self) -> Cases {
        let (stimulus, spec) = (self.stimulus.clone(), &self.stimulus.spec);
        let transmitter = spec.transmitter.as_ref().map(|own| own.after_reset());
        Cases { stimulus, model: spec.model.after_reset(), transmitter, given: 0 }
    }
}

impl Iterator for Cases {
    type Item = Case;

    fn next(&mut self) -> Option<Case> {
        if self.given == self.stimulus.words {
            return None;
        }
        let (mut word, mut answers) = (self.stimulus.word(self.given), Vec::new());
        self.transmitter
            .iter_mut()
            .for_each(|own| transmit(&mut **own, &mut word, &mut Vec::new()));
        word.number = if self.model.has_state() { self.given as usize } else { 0 };
        word.framing_error = FramingError::None;
        self.model.push(&word, &mut answers);
        self.given += 1;
        Some(Case {
            gives_up_failures: self.stimulus.spec.gives_up_failures(word.frame()),
            word,
            answers,
        })
    }
}

impl fmt::Debug for Cases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cases").field("given", &self.given).finish_non_exhaustive()
    }
}
