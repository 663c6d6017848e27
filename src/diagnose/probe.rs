//! Putting a core in the hands of its kind, which knows what other names to try.

use itertools::Itertools;

use super::mutations::mirrored;
use super::rename::renamed;
use super::score::{Recording, spec_of};
use super::trials::TrialRunner;
use crate::field::Symbol;
use crate::interface::Role;
use crate::kind::diagnosis::{CoreName, Guess, Identified, Loss, Probe};
use crate::verify::foreign::Setup;
use crate::verify::{Observed, Word};

/// A core, and the way in which it is driven.
pub(super) struct CoreProbe<'a> {
    pub trials: &'a TrialRunner<'a>,
    pub setup: &'a Setup,
}

impl CoreProbe<'_> {
    fn with_guess(&self, guess: &Guess) -> Option<Setup> {
        match guess {
            Guess::Name(name) => renamed(self.setup, name, self.trials.parse),
            Guess::Mirror(number) => {
                mirrored(self.setup, self.trials.pins()).into_iter().nth(*number)
            }
        }
    }

    /// Finds a setup that passes, by the words that a decoder accepts.
    pub fn by_probing(&self) -> Option<Setup> {
        self.with_guess(&self.setup.kind("").ok()?.guess_by_probing(self)?)
    }

    /// Gives the setups that words with a single one suggest.
    pub fn read_off(&self) -> Vec<Setup> {
        let names = self.setup.kind("").map(|kind| kind.read_off(self)).unwrap_or_default();
        names.iter().filter_map(|name| renamed(self.setup, name, self.trials.parse)).collect()
    }
}

impl Probe for CoreProbe<'_> {
    fn outputs(&self, words: &[Vec<Symbol>]) -> Option<Vec<Option<Vec<Symbol>>>> {
        let mut spec = spec_of(self.setup)?;
        let depth = spec.interface.shape.depth;
        let blocks = words
            .iter()
            .flat_map(|word| std::iter::repeat_n(Word::from(word.clone()), depth))
            .collect_vec();
        // The data of a word that the reference gives up is wanted too.
        let mut strict = self.setup.clone();
        (spec.interface.keeps_failed_words, strict.protocol.guaranteed_only) = (true, false);
        let score = self.trials.run(self.setup, &blocks)?.score_with(&strict, &spec)?;
        let output = |word: usize| {
            score.surprise(word).unwrap_or_else(|| Some(spec.answer(&blocks[word]).symbols))
        };
        Some((0..blocks.len()).step_by(depth).map(output).collect())
    }

    fn surprises(&self, words: &[Vec<Symbol>]) -> Option<Vec<Option<Observed>>> {
        let score =
            self.trials.score(self.setup, &words.iter().cloned().map(Word::from).collect_vec())?;
        let mut found = vec![None; words.len()];
        for mismatch in Some(score).filter(|score| score.is_framed)?.mismatches {
            // A circuit that takes every clock goes on after the last word.
            if let Some(own) = found.get_mut(mismatch.word as usize) {
                *own = Some(mismatch.got?);
            }
        }
        Some(found)
    }

    fn passes(&self, guess: &Guess) -> bool {
        self.with_guess(guess).is_some_and(|setup| self.trials.passes(&setup))
    }

    fn mirrors(&self) -> Vec<Guess> {
        (0..mirrored(self.setup, self.trials.pins()).len()).map(Guess::Mirror).collect()
    }

    fn has_keep(&self) -> bool {
        self.setup.interface("").is_ok_and(|interface| interface.has(Role::InKeep))
    }

    fn packet_length(&self, wanted: usize) -> usize {
        self.setup.interface("").map_or(wanted, |interface| interface.packet_length(wanted))
    }

    fn can_go_on(&self) -> bool {
        self.trials.can_go_on()
    }
}

/// Finds the real name of a core whose words are wrong, if its kind knows a sure way.
pub(crate) fn identify(trials: &TrialRunner, setup: &Setup) -> Option<Identified> {
    setup.kind("").ok()?.identify(&CoreProbe { trials, setup })
}

/// Measures a decoder that has passed a run of so many clocks, if its kind has a measure.
pub(crate) fn loss(
    trials: &TrialRunner,
    setup: &Setup,
    clocks: u64,
) -> Option<Result<Loss, String>> {
    setup.kind("").ok()?.loss(&CoreProbe { trials, setup }, clocks)
}

/// Finds a setup under which a decoder that loses too much does better.
pub(crate) fn with_less_loss(trials: &TrialRunner, setup: &Setup) -> Option<Setup> {
    CoreProbe { trials, setup }.by_probing()
}

/// Finds a setup under which a recording is right, by the wrong words that came out in it.
pub(super) fn name_from_outputs(setup: &Setup, recording: &Recording) -> Option<Setup> {
    let mut spec = spec_of(setup)?;
    spec.interface.keeps_failed_words = true;
    let score = recording.score_with(setup, &spec)?;
    let fits = |name: &CoreName| {
        renamed(setup, name, recording.parse).is_some_and(|setup| recording.passes(&setup))
    };
    renamed(
        setup,
        &spec.kind.name_from_outputs(&score.mismatches, score.words, &fits)?,
        recording.parse,
    )
}
