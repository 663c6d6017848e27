//! Where the syndromes go into the array, and where the polynomials are found at the end.

use itertools::Itertools;

use super::algebra::{Cells, Opening, SolverProgress, State, Top, Unsent};
use super::folding::Work;
use crate::circuit::gf::Factor;
use crate::circuit::mode::{Mode, family_of};
use crate::circuit::solver::equation::{Problem, Solution, Task};
use crate::circuit::solver::erasures::Erased;
use crate::code::Code;
use crate::netlist::{Builder, Net, Timed, bits_for};

#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    task: Task<'a>,
    pub iterations: usize,
    /// Without erasures the topmost cell needs no multiplier, and is not counted here.
    pub cells: usize,
    /// The highest degree that a correctable word's locator can have.
    degree: usize,
    /// The cell of delta that starts as 1. It is lower by one for each iteration that a mode skips.
    pub place_of_one: usize,
}

impl<'a> Layout<'a> {
    pub fn new(task: Task<'a>) -> Self {
        let (count, t) = (task.syndromes, task.syndromes / 2);
        let (iterations, degree, cells, place_of_one) = match (task.is_binary, task.has_erasures) {
            (true, _) => (t, t, t + t / 2 * 2, t + t / 2),
            (false, false) => (count, t, count + t, count + t),
            (false, true) => (count, count, 2 * count + 1, 2 * count),
        };
        Self { task, iterations, cells, degree, place_of_one }
    }

    pub fn work(self) -> Work {
        // Up to the locator's top coefficient, the cells are read at the end.
        let is_idle = self.theta_starts_as_zero() && !self.has_skips();
        Work {
            cells: self.cells,
            idle_cells: if is_idle { self.degree.saturating_sub(1) } else { 0 },
            iterations: self.iterations,
            bits: Mode::first(self.task.modes).bits(),
        }
    }

    /// The branches that the array's contents take, whatever its schedule.
    pub fn describe(self) -> String {
        let array = match (self.task.is_binary, self.task.has_erasures) {
            (true, _) => "binary",
            (false, true) => "errors and erasures",
            (false, false) => "errors",
        };
        format!("{array}{}", if self.has_skips() { ", with skips" } else { "" })
    }

    fn theta_starts_as_zero(self) -> bool {
        !self.task.is_binary && !self.task.has_erasures
    }

    /// The 1 in delta keeps its distance from the top of the array, and not from the bottom.
    fn hangs_from_top(self) -> bool {
        !self.task.has_erasures
    }

    /// Lays the same contents out in an array of more cells than they need.
    pub fn padded_to(self, cells: usize) -> Self {
        let lift = if self.hangs_from_top() { cells - self.cells } else { 0 };
        Self { cells, place_of_one: self.place_of_one + lift, ..self }
    }

    fn iterations_of(self, code: &Code) -> usize {
        self.task.syndromes_of(code) / if self.task.is_binary { 2 } else { 1 }
    }

    fn skips_of(self, code: &Code) -> usize {
        self.iterations - self.iterations_of(code)
    }

    fn has_skips(self) -> bool {
        self.task.modes.iter().any(|code| self.skips_of(code) > 0)
    }

    /// The family of a mode, unless all have the same.
    fn family(self, mode: Mode) -> Option<Net> {
        (!self.task.modes.iter().map(family_of).all_equal()).then_some(mode.family)
    }

    /// An opening of constants, which serves only for its widths.
    pub fn blank_opening(self, lanes: usize) -> Opening {
        let mode = Mode::numbered(self.task.modes, Net::zero(bits_for(self.task.modes.len())));
        let bottom = Net::zero(mode.bits());
        Opening {
            bottom,
            slack_negative: Net::low(),
            erasure: self
                .task
                .has_erasures
                .then(|| Erased { lanes: Net::zero(lanes), locator: bottom }),
            skipping: self.has_skips().then(Net::low),
            family: self.family(mode),
        }
    }

    fn in_order(self, values: impl DoubleEndedIterator<Item = Net>) -> Vec<Net> {
        if self.task.is_reversed() { values.rev().collect() } else { values.collect() }
    }

    pub fn initial_state(self, m: &mut Builder, problem: &Problem) -> Timed<State> {
        let Timed { value: syndromes, beat } = &problem.syndromes;
        let syndromes = self.in_order(syndromes.iter().copied());
        let mode = problem.descriptor.mode(m, self.task.modes, *beat);
        let bits = mode.bits();
        let starts_at =
            |index: usize, cell: usize| mode.is(|code| index + self.skips_of(code) == cell);
        // Cell i has syndrome `from + i * stride`, if the mode has one there and `spare` more after
        // it.
        let array = |from: usize, stride: usize, spare: usize, one: Option<usize>| {
            let cell = |index: usize| {
                let place = from + index * stride;
                let is_used = mode.is(|code| place + spare < self.task.syndromes_of(code));
                let syndrome = syndromes
                    .get(place)
                    .map_or(Net::zero(bits), |syndrome| syndrome.only_if(is_used));
                syndrome | one.map_or(Net::low(), |cell| starts_at(index, cell)).resize(bits)
            };
            (0..self.cells).map(cell).collect()
        };
        let cells = match self.task.is_binary {
            true => Cells {
                delta: array(0, 2, 1, Some(self.place_of_one)),
                theta: array(1, 2, 1, Some(self.cells)),
            },
            false => Cells {
                delta: array(0, 1, 0, Some(self.place_of_one)),
                theta: match self.theta_starts_as_zero() {
                    true => vec![Net::zero(bits); self.cells],
                    false => array(0, 1, 0, Some(self.place_of_one)),
                },
            },
        };
        let (width, unsent) = (bits_for(self.iterations), |code: &Code| code.layers().punctured);
        let progress = SolverProgress {
            top: self.hangs_from_top().then(|| Top {
                delta: starts_at(self.cells, self.place_of_one).resize(if self.task.is_binary {
                    bits
                } else {
                    1
                }),
                theta: self.task.is_binary.then(|| starts_at(self.cells, self.cells)),
            }),
            erased: self.task.has_erasures.then(|| Net::zero(width)),
            erasures: problem.erasures.clone(),
            unsent: problem.unsent.map(|next| Unsent { left: mode.constant(width, unsent), next }),
            skips: self.has_skips().then(|| mode.constant(width, |code| self.skips_of(code))),
            family: self.family(mode),
            ..SolverProgress::at_start(self.iterations)
        };
        let gamma = Factor { rows: (0..bits).map(|row| Net::constant(bits, 1 << row)).collect() };
        let state = beat.with(State { cells, gamma, progress });
        if self.task.modes.len() > 1 { m.leave_room("initial", state, 1) } else { state }
    }

    pub fn solution(self, m: &mut Builder, problem: &Problem, state: &Timed<State>) -> Solution {
        let (State { cells, progress, .. }, degree) = (&state.value, self.degree);
        let mode = problem.descriptor.mode(m, self.task.modes, state.beat);
        let top = progress.top_delta(mode.bits());
        let cell = |index: usize| cells.delta.get(index).copied().unwrap_or(top);
        let length = self.length(m, mode, progress);
        let too_long = progress.slack_negative
            | progress.erasures.as_ref().map_or(Net::low(), |list| list.any())
            | self.has_more_errors(m, mode, progress);
        let kept = if self.task.has_erasures { degree } else { self.task.most_errors() };
        if self.task.is_binary {
            let even = self.cells - degree - degree / 2;
            let place = |j: usize| even + j / 2 + j % 2 * (degree / 2 + 1);
            return Solution::new(
                m,
                state.with((0..=kept).map(|j| cell(place(j))).collect()),
                length,
                too_long,
            );
        }
        // Below the locator is locator * syndromes, from x^(number of syndromes) upward.
        let low = self.place_of_one - self.task.syndromes;
        let locator = state.with(self.in_order((low..=low + kept).map(cell)));
        let evaluator = self.in_order((0..kept).map(cell));
        Solution::new(m, locator, length, too_long).with_evaluator(m, evaluator)
    }

    /// Whether a word has more errors than the key `correct` allows, where cutting the locator off
    /// does not already fail it.
    /// Twice the errors are the syndromes, less the erasures and the slack, which is halved in a
    /// binary code.
    fn has_more_errors(self, m: &mut Builder, mode: Mode, progress: &SolverProgress) -> Net {
        let halves = if self.task.is_binary { 1 } else { 2 };
        let least = |code: &Code| {
            let is_cut_off = !self.task.has_erasures && code.t() == self.task.most_errors();
            let is_limited = code.t() < code.radius() && !is_cut_off;
            if is_limited { self.iterations_of(code) - halves * code.t() } else { 0 }
        };
        if mode.codes.iter().all(|code| least(code) == 0) {
            return Net::low();
        }
        m.comment("There are more errors than may be corrected if erasures + slack is too small.");
        let slack = progress.slack;
        let erased = progress.erased.unwrap_or(Net::low()).resize(slack.width() + 1);
        let sum = m.wire("erasures_plus_slack", erased + slack.widened());
        sum.is_less_than(mode.constant(sum.width(), least))
    }

    /// The roots that must lie inside the word.
    fn length(self, m: &mut Builder, mode: Mode, progress: &SolverProgress) -> Net {
        let width = bits_for(self.degree);
        let constant = |value: &dyn Fn(&Code) -> usize| mode.constant(width, value);
        if self.task.is_binary {
            m.comment("L = t - slack.");
            return constant(&|code| self.iterations_of(code)) - progress.slack;
        }
        m.comment("L = (iterations + erasures - slack) / 2, where the three have an even sum.");
        let half = |value: Net| value.slice(1..value.width()).resize(width);
        let erased = progress.erased.unwrap_or(Net::low());
        let both_odd = erased.bit(0) & mode.is(|code| self.iterations_of(code) % 2 == 1);
        let unsent = |code: &Code| if self.task.varies { code.layers().punctured } else { 0 };
        constant(&|code| (self.iterations_of(code) / 2).wrapping_sub(unsent(code)))
            - half(progress.slack)
            + half(erased)
            + both_odd.resize(width)
    }
}
