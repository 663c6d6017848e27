//! Trying a setup on the core itself.

use std::cell::Cell;

use itertools::Itertools;

use super::score::{NameParser, Recording, Score, spec_of};
use crate::flow::rtl::{ClockBudget, Dut, Engine, Runner, Stream};
use crate::flow::{HdlSimulator, Sources};
use crate::interface::{Coding, Interface};
use crate::interrupt;
use crate::verify::foreign::{Pins, Setup};
use crate::verify::{Bit, FramingError, Spec, Stimulus, Word};

/// A guess is a help and no part of the verdict, so each stage of the search gets only so much work.
/// A simulator that compiles the core gets several times as much.
const CLOCKS_A_STAGE: u64 = 2_000_000;

/// The clocks that are kept after a core's outputs have come to rest.
const QUIET_CLOCKS: usize = 32;

/// A trial holds the pins of every clock, so none is run whose gaps come to more.
const MOST_IDLE_CLOCKS: u64 = 1 << 24;

pub(crate) struct TrialRunner<'a> {
    module: &'a Dut,
    pub(super) parse: NameParser,
    budget: Cell<ClockBudget>,
}

impl<'a> TrialRunner<'a> {
    pub fn new(module: &'a Dut, parse: NameParser) -> Self {
        Self { module, parse, budget: Cell::new(ClockBudget(0)) }
    }

    pub(super) fn pins(&self) -> &'a Pins {
        &self.module.pins
    }

    pub(super) fn sources(&self) -> &'a Sources {
        &self.module.design.sources
    }

    /// Gives the search a fresh allowance, however much the stage before has spent.
    pub(super) fn begin_stage(&self) {
        let is_compiled = matches!(
            self.module.design.engine,
            Engine::Builtin(_) | Engine::Verilog(HdlSimulator::Verilator)
        );
        self.budget.set(ClockBudget(CLOCKS_A_STAGE * if is_compiled { 8 } else { 1 }));
    }

    pub(super) fn can_go_on(&self) -> bool {
        !self.budget.get().is_spent() && !interrupt::happened()
    }

    /// Counts a run against the stage's allowance.
    pub fn count_run(&self, spec: &Spec, clocks: u64) {
        let mut budget = self.budget.get();
        budget.spend(spec, clocks);
        self.budget.set(budget);
    }

    /// Runs some words with no pauses, if the setup can be run.
    pub(super) fn run(&self, setup: &Setup, words: &[Word]) -> Option<Recording<'a>> {
        let spec = spec_of(setup).filter(|_| !words.is_empty())?;
        let (interface, gap) = (&spec.interface, u64::from(setup.constraints.symbol_gap));
        let beats = interface.shape.beats_out() as u64;
        let idle = gap * beats.max(interface.shape.beats_in() as u64)
            + u64::from(setup.constraints.word_gap);
        if idle * (words.len() as u64 + 2) > MOST_IDLE_CLOCKS {
            return None;
        }
        let wait = match setup.options.combinational {
            true => QUIET_CLOCKS as u64,
            false => {
                (u64::from(time_for_a_word(interface)) + beats * gap)
                    .saturating_sub(setup.constraints.word_gap.into())
                    + beats * (gap + 1)
            }
        };
        let runner = Runner::new(self.module, setup, &spec).ok()?;
        let wait = wait + u64::from(setup.protocol.latency.unwrap_or(0));
        let clocks = runner.record(&Stream::steady(words.into(), interface.shape.depth), wait);
        self.count_run(&spec, clocks.as_ref().map_or(0, Vec::len) as u64);
        let mut clocks = clocks.ok()?;
        let last_change = last_change(self.pins(), &clocks);
        // Words of zeros change nothing, but for their strobes.
        let busy = (words.len() + 2)
            * (interface.shape.beats_out() * (gap as usize + 1)
                + setup.constraints.word_gap as usize);
        clocks.truncate(
            last_change.max(busy)
                + interface.shape.beats_out()
                + QUIET_CLOCKS
                + setup.protocol.latency.unwrap_or(0) as usize,
        );
        let (parse, pins) = (self.parse, self.pins());
        Some(Recording { parse, pins, clocks: clocks.into(), words: Some(words.len()) })
    }

    pub(super) fn score(&self, setup: &Setup, words: &[Word]) -> Option<Score> {
        self.run(setup, words)?.score(setup)
    }

    pub(super) fn passes(&self, setup: &Setup) -> bool {
        self.score(setup, &probe_words(setup)).is_some_and(|score| score.is_perfect())
    }
}

/// Gives the last clock on which any output changed, or 0.
pub(super) fn last_change(pins: &Pins, clocks: &[Vec<Bit>]) -> usize {
    let outputs = |clock: usize| &clocks[clock][pins.input_bits()..];
    (1..clocks.len()).rfind(|&clock| outputs(clock) != outputs(clock - 1)).unwrap_or(0)
}

/// Gives the clocks within which any but the slowest cores have answered a word.
pub(super) fn time_for_a_word(interface: &Interface) -> u32 {
    let beats = interface.shape.beats_out() as u32;
    if interface.coding == Coding::Encodes { 32 + 2 * beats } else { 256 + 8 * beats }
}

/// Gives the first words of a run, whatever has been done to them.
pub(super) fn mixed_words(setup: &Setup, blocks: usize) -> Vec<Word> {
    chosen_words(setup, |_| blocks, |_, _| true)
}

/// Gives a few words that show whether a core works at all. Each has something to correct in its message.
pub(super) fn probe_words(setup: &Setup) -> Vec<Word> {
    let blocks = |interface: &Interface| {
        (1024 / (interface.shape.symbols_in * interface.shape.input.symbol_bits)).clamp(3, 16)
    };
    chosen_words(setup, blocks, |spec, word| {
        let answer = spec.answer(word);
        let corrector = spec.model.corrector().filter(|_| spec.kind.can_correct());
        let message = ..word.symbols.len().saturating_sub(spec.interface.parity(word.mode));
        let is_mended =
            corrector.is_none_or(|own| own.uncorrected(word)[message] != answer.symbols[message]);
        // A Viterbi decoder may need a packet to outlast its traceback.
        let is_long = !spec.interface.allows_other_answers()
            || word.symbols.len()
                >= spec.interface.shape.symbols_in.min(spec.interface.shape.packet_lengths.1) / 3;
        !answer.status.failed
            && is_long
            && is_mended
            && (word.symbols.len() < 3
                || !answer.symbols.iter().all_equal()
                || answer.symbols.len() < 3)
    })
}

fn chosen_words(
    setup: &Setup,
    blocks: impl Fn(&Interface) -> usize,
    is_wanted: impl Fn(&Spec, &Word) -> bool,
) -> Vec<Word> {
    let Some(Ok(stimulus)) = spec_of(setup).map(Stimulus::new) else { return Vec::new() };
    let interface = &stimulus.spec.interface;
    let (depth, count) = (interface.shape.depth, blocks(interface) * interface.shape.depth);
    let words = (0..64 * count as u64)
        .map(|index| Word { framing_error: FramingError::None, ..stimulus.word(index) });
    let has_message = |word: &Word| !interface.is_too_short(word.mode, word.symbols.len());
    let mut words = words
        .filter(|word| has_message(word) && is_wanted(&stimulus.spec, word))
        .take(count)
        .collect_vec();
    words.truncate(words.len() / depth * depth);
    words
}
