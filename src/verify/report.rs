//! What a check found, whoever built the core and whatever simulated it.

use strum::EnumCount;

use crate::interface::Interface;
use crate::kind::Core;
use crate::kind::check::{Coverage, Mismatch, WordKind};

pub(crate) const NOTHING_JUDGED: &str = "no word was judged, as nothing is asked of any of them";

/// What a [`Verification`](super::Verification) found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The words that came out whole.
    pub words: u64,
    /// The clocks that were run. One that many instances of the core ran together is counted once.
    pub clocks: u64,
    /// The wrong words and broken rules. The core passed if there are none.
    pub mismatches: u64,
    /// The mismatch with the lowest word number.
    pub first: Option<Mismatch>,
    /// The clocks, summed over the instances that carried words.
    pub(crate) instance_clocks: u64,
    pub(crate) coverage: Coverage,
    /// The directed words that the run was too short for.
    pub(crate) left_out: Option<&'static str>,
    /// The words of each [`WordKind`]. A trace has none.
    pub(crate) kinds: [u64; WordKind::COUNT],
    /// Clocks on which someone else's core was ready during reset.
    pub(crate) ready_in_reset: u64,
    /// Words that were in flight when reset struck, in someone else's core.
    pub(crate) dropped: u64,
    /// Words of which the code promises nothing, where only its promises are judged.
    pub(crate) unjudged: u64,
    /// Words for which nothing was due.
    pub(crate) unanswered: u64,
}

impl Report {
    /// What can happen to the core and did not in this run, such as `"uncorrectable word"`.
    /// A pass says nothing of these.
    pub fn not_exercised(&self, core: &Core) -> Vec<&'static str> {
        self.not_exercised_of(&core.interface)
    }

    pub(crate) fn not_exercised_of(&self, interface: &Interface) -> Vec<&'static str> {
        self.coverage.not_exercised(interface).into_iter().chain(self.left_out).collect()
    }

    /// Says whether words came out, and any answer at all would have done for each of them.
    pub(crate) fn has_judged_nothing(&self) -> bool {
        self.words > 0 && (self.unjudged == self.words || self.unanswered == self.words)
    }

    /// Counts a clock of a single stream, and gives its number from 0.
    #[inline(always)]
    pub(crate) fn count_clock(&mut self) -> u64 {
        (self.clocks, self.instance_clocks) = (self.clocks + 1, self.clocks + 1);
        self.clocks - 1
    }

    /// Counts a mismatch.
    pub(crate) fn add(&mut self, mismatch: Mismatch) {
        self.merge(Self { mismatches: 1, first: Some(mismatch), ..Self::default() });
    }

    /// Adds a stream that ran beside this one, whose clocks, pauses and resets are thus counted already.
    #[cfg(feature = "cli")]
    pub(crate) fn merge_instance(&mut self, other: Self) {
        let coverage = other.coverage.of_words();
        self.merge(Self { clocks: 0, coverage, ready_in_reset: 0, dropped: 0, ..other });
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.words += other.words;
        self.clocks += other.clocks;
        self.mismatches += other.mismatches;
        self.first =
            self.first.take().into_iter().chain(other.first).min_by_key(|mismatch| mismatch.word);
        self.instance_clocks += other.instance_clocks;
        self.coverage += other.coverage;
        self.left_out = self.left_out.or(other.left_out);
        self.kinds.iter_mut().zip(other.kinds).for_each(|(count, more)| *count += more);
        self.ready_in_reset += other.ready_in_reset;
        self.dropped += other.dropped;
        self.unjudged += other.unjudged;
        self.unanswered += other.unanswered;
    }
}
