//! The inputs of a circuit that has no handshake, which depend on nothing that it does.

use std::collections::VecDeque;
#[cfg(feature = "cli")]
use std::iter::repeat_n;
use std::rc::Rc;

use rand::Rng;

use super::pacing::{LONG_WAIT, Pacing, Wait};
use super::vector::{DriveVector, Junk};
use crate::interface::Role;
use crate::kind::check::{
    BareCircuit, BareInputs, HeldInputs, Random, Sample, Traffic, TrafficPlan, Word, WordKind,
    random_for,
};
use crate::verify::block::WordSource;
use crate::verify::contract::Contract;
use crate::verify::protocol::DriverConstraints;
use crate::verify::value::PinValue;

/// A word's inputs, and the number of one of its beats.
type ScriptBeat<'i> = (&'i Rc<BareInputs>, usize);

/// Some clocks that are all alike.
struct ScriptLine {
    inputs: LineInputs,
    /// The outputs show a part of this word's answer on the first of these clocks.
    shows: Option<Rc<Word>>,
    clocks: usize,
}

enum LineInputs {
    /// With no beat, the data inputs carry junk.
    Strobes(DriveVector, Option<(Rc<BareInputs>, usize)>),
    /// The circuit's own traffic gives them all.
    Given(Box<Sample>),
}

pub(crate) struct ScriptDriver<'a, V, const W: usize> {
    contract: &'a Contract,
    circuit: &'a dyn BareCircuit,
    traffic: Option<Box<dyn Traffic + 'a>>,
    pub words: Box<dyn WordSource + 'a>,
    junk: Junk<V, W>,
    pacing: Pacing,
    rng: Random,
    waits: Vec<Wait>,
    /// The lines that have been written and not played. A word's are written when they are needed.
    lines: VecDeque<ScriptLine>,
    /// The next line shows this word, since a register shows what the clock before put into it.
    shown_next: Option<Rc<Word>>,
    /// Each word so far has here what was done to it, and the count of beats before it.
    written: Vec<(WordKind, u64)>,
    beats: u64,
    clock: usize,
}

impl<'a, V: PinValue<W>, const W: usize> ScriptDriver<'a, V, W> {
    pub fn new(
        contract: &'a Contract,
        circuit: &'a dyn BareCircuit,
        pacing: Pacing,
        words: Box<dyn WordSource + 'a>,
        alone: Option<usize>,
    ) -> Self {
        let plan = TrafficPlan {
            seed: pacing.seed,
            is_quiet: pacing.is_quiet,
            has_resets: contract.has(Role::Reset)
                && !pacing.is_steady()
                && !contract.constraints.reset_once,
            reset_clocks: contract.constraints.reset_clocks as usize,
        };
        let mut script = Self {
            contract,
            circuit,
            traffic: circuit.traffic(contract.bare_wiring(), contract.sample::<_, 1>(), plan),
            words,
            junk: Junk::new(contract, &pacing, alone),
            pacing,
            rng: random_for(pacing.seed, 0),
            waits: pacing.waits.iter().copied().filter(|_| contract.has(Role::Enable)).collect(),
            lines: VecDeque::new(),
            shown_next: None,
            written: Vec::new(),
            beats: 0,
            clock: 0,
        };
        script.write_next_word();
        script
    }

    pub fn is_over(&self) -> bool {
        self.lines.is_empty()
    }

    /// Gives the word whose answer the outputs show a part of on the present clock.
    pub fn word_shown(&self) -> Option<Rc<Word>> {
        self.lines[0].shows.clone()
    }

    /// Counts the words that have begun, once a checker has counted so many.
    /// The checker of a step with no clock counts each beat as a word.
    pub fn begun(&self, counted: u64) -> usize {
        match self.contract.has(Role::InState) {
            true => self.written.partition_point(|&(_, beats_before)| beats_before < counted),
            false => self.written.len().min(counted as usize),
        }
    }

    /// Says what was done to each word.
    pub fn kinds(&self) -> impl Iterator<Item = WordKind> {
        self.written.iter().map(|&(kind, _)| kind)
    }

    pub fn write(&self, sample: &mut Sample<V>) {
        self.write_line(&self.lines[0], self.clock, sample);
    }

    /// Visits the inputs of at most so many clocks from the present one.
    #[cfg(feature = "cli")]
    pub fn look_ahead(
        &mut self,
        clocks: usize,
        sample: &mut Sample<V>,
        mut visit: impl FnMut(&Sample<V>),
    ) {
        while self.lines.len() < clocks && self.write_next_word() {}
        let lines = self.lines.iter().flat_map(|line| repeat_n(line, line.clocks));
        for (line, clock) in lines.take(clocks).zip(self.clock..) {
            self.write_line(line, clock, sample);
            visit(sample);
        }
    }

    pub fn advance(&mut self) {
        let line = &mut self.lines[0];
        (self.clock, line.clocks, line.shows) = (self.clock + 1, line.clocks - 1, None);
        if line.clocks == 0 {
            self.lines.pop_front();
        }
        if self.lines.is_empty() {
            self.write_next_word();
        }
    }

    fn write_line(&self, line: &ScriptLine, clock: usize, sample: &mut Sample<V>) {
        let (vector, beat) = match &line.inputs {
            LineInputs::Strobes(vector, beat) => (vector, beat),
            LineInputs::Given(given) => {
                let levels = sample.bits.iter_mut().zip(&given.bits).take(self.contract.input_bits);
                levels.for_each(|(bit, &level)| *bit = V::splat(level == Some(true)));
                return sample[Role::Clock].fill(V::splat(false));
            }
        };
        vector.write(self.contract, sample);
        let Some((inputs, beat)) = beat else { return self.junk.write(clock, sample) };
        for (port, bits) in &inputs.ports {
            let levels = &bits[bits.len() / inputs.beats * beat..];
            sample[*port].iter_mut().zip(levels).for_each(|(bit, &level)| *bit = V::splat(level));
        }
    }

    fn add(&mut self, vector: DriveVector, beat: Option<ScriptBeat>, clocks: usize) {
        if clocks > 0 {
            let beat = beat.map(|(inputs, number)| (inputs.clone(), number));
            self.lines.push_back(ScriptLine {
                inputs: LineInputs::Strobes(vector, beat),
                shows: self.shown_next.take(),
                clocks,
            });
        }
    }

    /// Adds the lines of a word, and says whether there was one.
    fn write_next_word(&mut self) -> bool {
        let (contract, number, mut word) = (self.contract, self.written.len(), Word::default());
        if number >= self.words.blocks() {
            return false;
        }
        let kind = self.words.fill(number, 0, &mut word);
        self.written.push((kind, self.beats));
        if let Some(traffic) = &mut self.traffic {
            let held = traffic.next(&word, kind, number + 1 == self.words.blocks());
            let line = |HeldInputs { inputs, clocks, shows_answer }| ScriptLine {
                inputs: LineInputs::Given(inputs.into()),
                shows: shows_answer.then(|| word.clone().into()),
                clocks,
            };
            self.lines.extend(held.into_iter().map(line));
            return true;
        }
        let may_vary = !self.pacing.is_quiet && !contract.bare.lacks_inputs;
        let (inputs, word) = (Rc::new(self.circuit.inputs(&word, may_vary)), Rc::new(word));
        // Each step of someone else's circuit counts as a word, so it gets one from a state that is as random as the word is.
        let is_one_step = contract.has(Role::InState) && !contract.is_generated();
        let beats = if is_one_step { 1 } else { inputs.beats };
        let beat = |clock| (clock < beats).then(|| (&inputs, inputs.beats - beats + clock));
        self.beats += beats as u64;

        let (interface, idle) = (contract.interface(), DriveVector::default());
        let DriverConstraints { symbol_gap, word_gap, unbroken_words, reset_clocks, .. } =
            contract.constraints;
        let (is_search, has_register) = (interface.has(Role::Load), interface.has(Role::Clock));
        let (first_clears, can_stop) = (contract.bare.first_clears, contract.has(Role::Enable));
        let pauses = can_stop && !self.pacing.is_steady();
        // A circuit that cannot be stopped takes its idle inputs too, so they must be fair ones.
        let rest = beat(beats - 1).filter(|_| !can_stop);
        let is_cleared = interface.has(Role::First) && !contract.has(Role::First);
        if contract.has(Role::Reset) && (number == 0 || is_cleared) {
            // The last result must be seen before it goes.
            self.add(idle, rest, if number == 0 { 0 } else { 1 + contract.lag });
            self.add(DriveVector { reset: true, ..idle }, rest, reset_clocks as usize);
        }
        let clocks = if is_search { 1 + interface.shape.symbols_in } else { beats };
        let halt =
            if self.pacing.halts_first { self.rng.random_range(1..clocks.max(2)) } else { 0 };
        for clock in 0..clocks {
            let (is_load, is_last) = (is_search && clock == 0, clock + 1 == clocks);
            let may_pause = pauses && (clock == 0 || !unbroken_words);
            if may_pause && ((halt > 0 && clock == halt) || self.rng.random_ratio(1, 6)) {
                // `first` usually means nothing without `enable`, but `load` acts alone.
                let starts = !is_search && !first_clears && self.rng.random();
                self.add(DriveVector { starts, ..idle }, rest, 1);
            }
            let starts_early = first_clears && pauses && clock == 0 && self.rng.random();
            self.add(DriveVector { starts: true, ..idle }, rest, starts_early.into());
            let valid = !(is_load && (self.pacing.is_quiet || (pauses && self.rng.random())));
            let starts = clock == 0 && !starts_early;
            let shows_answer = if is_search { !is_load } else { is_last };
            if shows_answer && !has_register {
                self.shown_next = Some(word.clone());
            }
            self.add(DriveVector { valid, starts, ..idle }, beat(clock), 1);
            self.shown_next = (shows_answer && has_register).then(|| word.clone());
            // A quiet run has a clock that shows each result by itself, and a word of one beat halts after it.
            let shows_result =
                u32::from(is_last && has_register && (self.pacing.is_quiet || halt >= clocks));
            let gap = if is_last { word_gap.max(symbol_gap).max(shows_result) } else { symbol_gap };
            self.add(idle, rest, gap as usize);
            let is_place = !unbroken_words && clock + 1 == self.pacing.place_among(clocks);
            let wait = if is_last { Some(Wait::Idle) } else { is_place.then_some(Wait::Pause) };
            if let Some(index) = self.waits.iter().position(|&due| Some(due) == wait) {
                self.waits.remove(index);
                self.add(idle, rest, LONG_WAIT);
            }
        }
        if number + 1 == self.words.blocks() {
            self.add(idle, rest, usize::from(self.shown_next.is_some()) + contract.lag);
        }
        true
    }
}
