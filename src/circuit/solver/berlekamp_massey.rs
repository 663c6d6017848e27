//! The reformulated inversionless Berlekamp-Massey algorithm (Sarwate and
//! Shanbhag's RiBM), and its simplified form for binary BCH codes.
//!
//! One array, delta, holds locator * (syndromes + x^top), moved down a place on
//! each iteration so that the discrepancy is always delta[0]. Every cell does the same:
//!
//! ```text
//! delta[i] <= gamma * delta[i + 1] + discrepancy * theta[i]
//! theta[i] <= swap ? delta[i + 1] : theta[i]
//! ```
//!
//! At the end the x^top part has become the locator, and below it is the evaluator.
//! In a binary code every other discrepancy is zero. The same cells then take two
//! steps at once, on an array of even coefficients with the odd ones above them.

use super::Solution;
use super::erasures::Erasures;
use super::folding::Folding;
use super::stage::{Stage, State, Top};
use crate::circuit::control::{Flow, bits_for};
use crate::circuit::gf::Gf;
use crate::circuit::lane_name;
use crate::netlist::{Builder, Net};
use crate::text::plural;

pub(crate) struct Problem<'a> {
    pub gf: Gf<'a>,
    /// Valid when `start` is high, like `erasures`.
    pub syndromes: &'a [Net],
    pub erasures: Option<Erasures>,
    pub start: Net,
    /// The syndromes are S1, S2, .. of a binary word.
    pub binary: bool,
    /// The fewest clocks from one `start` to the next.
    pub clocks_per_word: usize,
    pub pipelined: bool,
}

pub(crate) fn solve(m: &mut Builder, flow: Flow, problem: Problem) -> Solution {
    let Problem { gf, syndromes, binary, .. } = problem;
    let layout = Layout::new(&problem);
    let folding = layout.folding;
    let mut state = layout.initial_state(&problem);
    let mut done = problem.start;
    let mut solution = None;

    let stages = layout.iterations.div_ceil(folding.iterations);
    for index in 0..stages {
        let first = index * folding.iterations;
        let iterations = folding.iterations.min(layout.iterations - first);
        let summary = format!(
            "Berlekamp-Massey with no division, iterations {} to {} of {}. Each takes {}, on {} multipliers.",
            first + 1,
            first + iterations,
            layout.iterations,
            plural(folding.clocks_per_iteration(), "clock"),
            2 * folding.units,
        );
        let stage = Stage { gf, flow, binary, folding: Folding { iterations, ..folding } };
        m.module(&lane_name("solver", index, stages), &summary, |m| {
            (state, done) = stage.build(m, &state, done);
            if index + 1 == stages {
                solution = Some(layout.solution(m, gf, &state, done, syndromes.len()).explained(m));
            } else {
                state.explain(m);
            }
        });
    }
    solution.expect("there is a last stage")
}

/// Where things lie in the array.
struct Layout {
    binary: bool,
    iterations: usize,
    /// Of the locator of a correctable word, at the most.
    degree: usize,
    /// The cell of delta that starts as 1.
    unit: usize,
    folding: Folding,
}

impl Layout {
    fn new(problem: &Problem) -> Self {
        let count = problem.syndromes.len();
        let (binary, t) = (problem.binary, count / 2);
        // Without erasures the topmost cell needs no multiplier, and is not counted here.
        let (iterations, degree, cells) = match (binary, &problem.erasures) {
            (true, _) => (t, t, t + t / 2 * 2),
            (false, None) => (count, t, count + t),
            (false, Some(_)) => (count, count, 2 * count + 1),
        };
        let folding = Folding::choose(
            cells,
            iterations,
            problem.gf.bits(),
            problem.clocks_per_word,
            problem.pipelined,
        );
        let unit = match (binary, &problem.erasures) {
            (true, _) => folding.cells() - t / 2,
            (false, None) => folding.cells(),
            (false, Some(_)) => 2 * count,
        };
        Self { binary, iterations, degree, unit, folding }
    }

    fn initial_state(&self, problem: &Problem) -> State {
        let Problem { gf, syndromes, .. } = *problem;
        let cell = |index: usize| gf.constant((index == self.unit).into());
        let array = |values: Vec<Net>, fill: &dyn Fn(usize) -> Net| {
            (0..self.folding.cells())
                .map(|index| values.get(index).copied().unwrap_or_else(|| fill(index)))
                .collect::<Vec<_>>()
        };
        let (delta, theta) = if self.binary {
            let every_other = |from: usize| {
                syndromes[from..syndromes.len() - 1].iter().copied().step_by(2).collect()
            };
            (array(every_other(0), &cell), array(every_other(1), &|_| gf.constant(0)))
        } else {
            (array(syndromes.to_vec(), &cell), array(syndromes.to_vec(), &cell))
        };
        State {
            delta,
            theta,
            top: problem
                .erasures
                .is_none()
                .then(|| Top { delta: cell(self.folding.cells()), theta: Net::high() }),
            gamma: gf.constant(1),
            slack: Net::zero(bits_for(self.iterations) + 1),
            behind: Net::low(),
            erased: Net::zero(bits_for(self.iterations) + 1),
            erasures: problem.erasures.clone(),
        }
    }

    /// Where the final state has the polynomials, for `count` syndromes.
    fn solution(
        &self,
        m: &mut Builder,
        gf: Gf,
        state: &State,
        done: Net,
        count: usize,
    ) -> Solution {
        let cell =
            |index: usize| state.delta.get(index).copied().unwrap_or_else(|| state.top_delta(gf));
        let degree = self.degree;
        let (locator, evaluator) = if self.binary {
            let even = self.folding.cells() - degree - degree / 2;
            let place = |j: usize| even + j / 2 + j % 2 * (degree / 2 + 1);
            ((0..=degree).map(|j| cell(place(j))).collect(), Vec::new())
        } else {
            let low = self.unit - count;
            ((low..=low + degree).map(cell).collect(), (0..degree).map(cell).collect())
        };
        let (length, too_long) = self.length(m, state);
        let clocks = self.iterations * self.folding.clocks_per_iteration();
        Solution { locator, evaluator, length, too_long, done, clocks }
    }

    /// L from the final state, and whether it is beyond the radius.
    fn length(&self, m: &mut Builder, state: &State) -> (Net, Net) {
        // A difference is written with -slack = ~slack + 1.
        let width = bits_for(self.degree);
        let length = if self.binary {
            m.comment("L = t - slack.");
            (!state.slack.slice(0..width)).plus((self.iterations + 1) % (1 << width))
        } else {
            m.comment("L = (iterations + erasures - slack) / 2, where the three have an even sum.");
            let half = |value: Net| value.slice(1..value.width()).resize(width);
            let both_odd = state.erased.bit(0) & Net::constant(1, self.iterations % 2);
            (!half(state.slack)).plus((self.iterations / 2 + 1) % (1 << width))
                + half(state.erased)
                + both_odd.resize(width)
        };
        let unused_erasures = state.erasures.as_ref().map_or(Net::low(), Erasures::any);
        (m.wire("length", length), m.wire("too_long", state.behind | unused_erasures))
    }
}
