//! The traits. A kind with streams must give a [`Model`], and all else has a default.
//!
//! The lengths, modes and tags of words, and every rule of the handshake, follow from a core's
//! interface, so no kind is asked for them.

use super::{Answer, Coverage, Mismatch, Random, Sample, Sender, Status, Word, WordKind};
use crate::error::Result;
use crate::field::Symbol;
use crate::interface::Role;
use crate::simd::Simd;

pub(crate) trait Checked {
    /// Makes the reference model, in its state after reset.
    fn model(&self, simd: Simd) -> Result<Box<dyn Model>>;

    /// Makes words that are harder for the core than random symbols are, if there are any.
    fn word_maker(&self, _simd: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        Ok(None)
    }

    /// Makes the stages that each word of the stimulus passes through on its way to the core, as a
    /// link's receiver needs. They give one word for each, whose length follows from that word's alone.
    fn transmitter(&self, _simd: Simd) -> Result<Option<Box<dyn Model>>> {
        Ok(None)
    }

    /// Lists the rounds of directed words in their order. Each has the length of the shortest run
    /// that completes it, and the name under which a report misses it.
    fn directed_rounds(&self) -> Vec<(u64, &'static str)> {
        Vec::new()
    }

    /// Says whether the timing of valid and ready may depend on the data. Each simulated instance
    /// then gets a handshake of its own, which is slower.
    fn has_data_dependent_handshake(&self) -> bool {
        false
    }

    /// Says whether one word comes out for each that goes in, with the length that the interface
    /// gives. Otherwise the model may give any number, of any length, and `m_axis_tlast` ends each.
    fn is_one_for_one(&self) -> bool {
        true
    }

    /// Says whether a generated core holds its input off only as long as its data sheet's
    /// fewest clocks for a word require.
    fn limits_backpressure(&self) -> bool {
        false
    }

    /// Says whether the core changes any word that it does not flag.
    fn can_correct(&self) -> bool {
        false
    }

    /// Makes the sender of a decoder's words, if its error rates can be measured. They are in `mode`,
    /// and have `length` symbols if that is given.
    fn sender(&self, _mode: usize, _length: Option<usize>, _simd: Simd) -> Result<Option<Sender>> {
        Ok(None)
    }

    /// Gives the check bits that the core computes, from which the cost of a clock is estimated.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn check_bits(&self) -> usize {
        1
    }

    /// Gives the further answers of a circuit that shows its registers, and has no handshake.
    fn bare(&self) -> Option<&dyn BareCircuit> {
        None
    }
}

/// The reference model of one instance of a core.
pub(crate) trait Model: Send + Sync {
    /// Takes the next word since reset, and replaces `answers` with the words that come out for it.
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>);

    /// Makes another model in the state after reset. Hundreds are made, so they share their tables.
    fn after_reset(&self) -> Box<dyn Model>;

    /// Says whether an answer can depend on earlier words. Checking is faster if none can.
    fn has_state(&self) -> bool;

    /// Counts the changes that the output `locked` has had for the words so far.
    fn lock_changes(&self) -> usize {
        0
    }

    fn corrector(&self) -> Option<&dyn Corrector> {
        None
    }
}

/// Leaves just one answer in `answers`, in the space of an earlier one, with the word's symbols.
#[inline(always)]
pub(crate) fn only_answer<'a>(answers: &'a mut Vec<Answer>, word: &Word) -> &'a mut Answer {
    answers.resize_with(1, Answer::default);
    let answer = &mut answers[0];
    answer.symbols.clone_from(&word.symbols);
    answer.status = Status::default();
    answer.errors.clear();
    answer.syndrome.clear();
    answer
}

/// What the scoreboard asks of a decoder's model, for the ports and options of other people's cores.
pub(crate) trait Corrector {
    /// Gives the symbols that would come out for a word if none were corrected.
    fn uncorrected(&self, word: &Word) -> Vec<Symbol>;

    /// Counts the symbols that decoding changes and that are not erased.
    fn count_errors(&self, word: &Word) -> usize;

    /// Says whether the code itself promises that an uncorrectable word is noticed.
    fn must_flag(&self, word: &Word) -> bool;
}

/// Turns random symbols into the words that a core is tried on.
pub(crate) trait WordMaker: Send + Sync {
    /// Makes word number `index` of a run. It comes with its length and mode, and random symbols.
    fn make(&self, index: u64, rng: &mut Random, word: &mut Word) -> WordKind;

    /// Gives the codeword that a word decodes to, or else the one with its message. A failure is
    /// shrunk towards it.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn without_errors(&self, word: &Word) -> Vec<Symbol>;
}

/// The data inputs that put a word into a circuit with no handshake.
pub(crate) struct BareInputs {
    pub beats: usize,
    /// Each port has its bits here beat after beat, the lowest first.
    pub ports: Vec<(Role, Vec<bool>)>,
}

/// A circuit with no handshake, which is held to its equation on every clock.
pub(crate) trait BareCircuit {
    /// Gives the inputs that put a word in, a beat for each clock. With `may_vary` they may be any
    /// that try the same thing, such as a multiple of a locator.
    fn inputs(&self, word: &Word, may_vary: bool) -> BareInputs;

    /// Makes the requests that go around the words, for a circuit that has more to do than take them.
    /// `ports` has a place for each port that the circuit has.
    fn traffic(
        &self,
        _wiring: BareWiring,
        _ports: Sample,
        _plan: TrafficPlan,
    ) -> Option<Box<dyn Traffic + '_>> {
        None
    }

    /// Gives the clocks that each reset costs.
    fn start_up_clocks(&self) -> usize {
        0
    }

    /// Reads a word's answer from the outputs of each clock that shows a part of it.
    fn answer(&self, readings: &[Sample]) -> Answer;

    fn checker(&self, wiring: BareWiring) -> Box<dyn CircuitChecker + '_>;

    /// Gives the lowest bits of a port that someone else's circuit may lack, though not all of them.
    fn optional_bits(&self, _port: Role) -> usize {
        0
    }
}

/// Writes every input of a circuit, clock by clock.
pub(crate) trait Traffic {
    /// Gives the clocks that put the next word in, and any that go before and after it.
    fn next(&mut self, word: &Word, kind: WordKind, is_last: bool) -> Vec<HeldInputs>;
}

#[derive(Clone, Copy)]
pub(crate) struct TrafficPlan {
    pub seed: u64,
    /// Each word goes in by itself, and its answer is shown.
    pub is_quiet: bool,
    pub has_resets: bool,
    pub reset_clocks: usize,
}

/// Some clocks with the same inputs.
pub(crate) struct HeldInputs {
    pub inputs: Sample,
    pub clocks: usize,
    /// The outputs show the word's answer on the first of them.
    pub shows_answer: bool,
}

/// How someone else's circuit with no handshake differs from ours.
#[derive(Clone, Default)]
pub(crate) struct BareWiring {
    /// The bits of the result that it has no pin for.
    pub missing_outputs: Vec<usize>,
    /// Its data input lacks the optional bits.
    pub lacks_inputs: bool,
    /// `first` empties it even while `enable` is low.
    pub first_clears: bool,
    /// It is one of ours after all, and is held to its data sheet.
    pub is_generated: bool,
    /// These are the options of the same names.
    pub latency: Option<usize>,
    pub patience: Option<usize>,
    pub guaranteed_only: bool,
    pub no_clearing: bool,
}

/// Follows one instance of a circuit with no handshake.
pub(crate) trait CircuitChecker {
    /// Takes the ports just before a rising edge. The caller gives a mismatch its time.
    fn clock(&mut self, sample: &Sample, coverage: &mut Coverage) -> Option<Mismatch>;

    /// Counts the words that have begun.
    fn words(&self) -> u64;

    /// Says whether a word has begun whose result could not be read yet.
    fn has_word_in_flight(&self) -> bool;

    /// Says whether any result has been held to the equation.
    fn has_compared(&self) -> bool;

    /// Says what is amiss if the inputs end here.
    fn unfinished(&self) -> Option<&'static str> {
        None
    }
}
