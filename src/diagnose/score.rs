//! Judging what was recorded of a core, under any setup.

use std::borrow::Cow;
use std::sync::Arc;

use crate::field::Symbol;
use crate::kind::diagnosis::CoreName;
use crate::kind::stage::Stage;
use crate::sim::CLOCK_PERIOD;
use crate::simd::Simd;
use crate::verify::foreign::{Pins, Setup, TraceChecker};
use crate::verify::{Bit, Mismatch, Spec};

/// Turns a name that a kind has guessed into what it stands for.
pub(crate) type NameParser = fn(&CoreName) -> Option<Arc<dyn Stage>>;

/// So many words of a trace are judged.
const WORDS_OF_A_TRACE: usize = 24;

pub(super) struct Recording<'a> {
    pub parse: NameParser,
    pub pins: &'a Pins,
    /// The pins on each clock.
    pub clocks: Cow<'a, [Vec<Bit>]>,
    /// The count of words that must come out, if that is known.
    pub words: Option<usize>,
}

pub(super) struct Score {
    /// The count of words that came out whole.
    pub words: usize,
    pub mismatches: Vec<Mismatch>,
    /// The words that were right, with a fraction for each that was partly so.
    pub points: f64,
    /// Every word came out, in step with the strobes.
    pub is_framed: bool,
}

pub(super) fn spec_of(setup: &Setup) -> Option<Spec> {
    setup.spec("", Simd::widest()).ok()
}

impl Recording<'_> {
    pub fn score(&self, setup: &Setup) -> Option<Score> {
        self.score_with(setup, &spec_of(setup)?)
    }

    /// This is quicker than a score, since it stops at the first fault.
    pub fn passes(&self, setup: &Setup) -> bool {
        let score = || self.judge(setup, &spec_of(setup)?, 1);
        score().is_some_and(|score| score.is_perfect())
    }

    /// There is no score if the setup does not fit the pins.
    pub fn score_with(&self, setup: &Setup, spec: &Spec) -> Option<Score> {
        self.judge(setup, spec, usize::MAX)
    }

    fn judge(&self, setup: &Setup, spec: &Spec, most_faults: usize) -> Option<Score> {
        let harness = setup.passive_harness(spec, self.pins).ok()?;
        let (mut checker, mut mismatches) = (TraceChecker::new(&harness), Vec::new());
        let most = self.words.unwrap_or(WORDS_OF_A_TRACE) as u64;
        for (pins, clock) in self.clocks.iter().zip(1..) {
            mismatches.extend(checker.clock(clock * CLOCK_PERIOD, pins));
            // A textbook circuit counts a word as it starts.
            if checker.is_derailed()
                || mismatches.len() >= most_faults
                || checker.report.words >= most + u64::from(!spec.interface.takes_words())
            {
                break;
            }
        }
        let words = checker.report.words as usize;
        let lost = |mismatch: &Mismatch| match (&mismatch.case, &mismatch.got) {
            (Some((_, due)), Some(got)) => {
                let right =
                    due.symbols.iter().zip(&got.symbols).filter(|&(&due, &got)| got == Some(due));
                1.0 - right.count() as f64 / (due.symbols.len() + 1) as f64
            }
            (None, Some(_)) => 1.0,
            (_, None) => 0.0,
        };
        let is_framed =
            !checker.is_derailed() && checker.has_seen_output() && words >= self.words.unwrap_or(1);
        let points = words as f64 - mismatches.iter().map(lost).sum::<f64>();
        Some(Score { words, points, is_framed, mismatches })
    }
}

impl Score {
    pub fn is_perfect(&self) -> bool {
        self.is_framed && self.mismatches.is_empty()
    }

    /// If it is, the fault lies with the core, and not with how it was described.
    pub fn is_mostly_right(&self) -> bool {
        self.is_framed && 2 * self.mismatches.len() < self.words
    }

    /// Gives what came out for a word, if it was not the reference's answer, and `Some(None)` if that is unknown.
    pub fn surprise(&self, word: usize) -> Option<Option<Vec<Symbol>>> {
        let mismatch = self.mismatches.iter().find(|mismatch| mismatch.word == word as u64);
        let got = |mismatch: &Mismatch| mismatch.got.as_ref()?.symbols.iter().copied().collect();
        if word >= self.words { Some(None) } else { mismatch.map(got) }
    }
}
