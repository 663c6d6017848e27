//! Where the syndromes go into the array, and where the polynomials are found at the end.

use super::algebra::{Cells, Progress, State, Top};
use crate::circuit::gf::Gf;
use crate::circuit::solver::equation::{Problem, Solution};
use crate::netlist::{Builder, Net, Timed, bits_for};

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub iterations: usize,
    /// Without erasures the topmost cell needs no multiplier, and is not counted here.
    pub cells: usize,
    /// Of the locator of a correctable word, at the most.
    degree: usize,
    /// The cell of delta that starts as 1.
    unit: usize,
    /// The unit keeps its distance from the top of the array, and not from the bottom.
    hangs_from_top: bool,
}

impl Layout {
    pub fn new(problem: &Problem) -> Self {
        let count = problem.syndromes.value.len();
        let t = count / 2;
        let (iterations, degree, cells, unit) = match (problem.is_binary, &problem.erasures) {
            (true, _) => (t, t, t + t / 2 * 2, t + t / 2),
            (false, None) => (count, t, count + t, count + t),
            (false, Some(_)) => (count, count, 2 * count + 1, 2 * count),
        };
        Self { iterations, cells, degree, unit, hangs_from_top: problem.erasures.is_none() }
    }

    /// In an array of more cells than it needs.
    pub fn padded_to(self, cells: usize) -> Self {
        let lift = if self.hangs_from_top { cells - self.cells } else { 0 };
        Self { cells, unit: self.unit + lift, ..self }
    }

    pub fn initial_state(self, problem: &Problem) -> State {
        let (gf, syndromes) = (Gf(&problem.roots.field), &problem.syndromes.value);
        let cell = |index: usize| gf.constant((index == self.unit).into());
        let array = |values: Vec<Net>, fill: &dyn Fn(usize) -> Net| {
            (0..self.cells)
                .map(|index| values.get(index).copied().unwrap_or_else(|| fill(index)))
                .collect()
        };
        let cells = if problem.is_binary {
            let every_other = |from: usize| {
                syndromes[from..syndromes.len() - 1].iter().copied().step_by(2).collect()
            };
            Cells {
                delta: array(every_other(0), &cell),
                theta: array(every_other(1), &|_| gf.constant(0)),
            }
        } else {
            Cells { delta: array(syndromes.clone(), &cell), theta: array(syndromes.clone(), &cell) }
        };
        let zero = Net::zero(bits_for(self.iterations));
        let progress = Progress {
            slack: zero,
            behind: Net::low(),
            top: self.hangs_from_top.then(|| Top { delta: cell(self.cells), theta: Net::high() }),
            erased: problem.erasures.as_ref().map(|_| zero),
            erasures: problem.erasures.clone(),
        };
        State { cells, gamma: gf.constant_factor(1, |product| product), progress }
    }

    pub fn solution(self, m: &mut Builder, problem: &Problem, state: &Timed<State>) -> Solution {
        let (State { cells, progress, .. }, degree) = (&state.value, self.degree);
        let top = progress.top_delta(Gf(&problem.roots.field));
        let cell = |index: usize| cells.delta.get(index).copied().unwrap_or(top);
        let length = self.length(m, problem.is_binary, progress);
        let too_long = progress.behind
            | progress.erasures.as_ref().map_or(Net::low(), |list| list.any())
            | self.has_more_errors(m, problem.most_errors, progress);
        let kept = if problem.erasures.is_some() { degree } else { problem.most_errors };
        if problem.is_binary {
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
        let low = self.unit - problem.roots.count;
        let locator = state.with((low..=low + kept).map(cell).collect());
        let evaluator_low = (problem.roots.first + problem.roots.count) as i64;
        Solution::new(m, locator, length, too_long).with_evaluator(
            m,
            (0..kept).map(cell).collect(),
            evaluator_low,
        )
    }

    /// With erasures the locator's degree sets no limit, and 2 errors = iterations - erasures - slack.
    fn has_more_errors(self, m: &mut Builder, most: usize, progress: &Progress) -> Net {
        let Some(erased) = progress.erased.filter(|_| most < self.iterations / 2) else {
            return Net::low();
        };
        m.comment(format!("There are more than {most} errors if erasures + slack is too small."));
        let width = erased.width() + 1;
        let sum =
            m.wire("erasures_plus_slack", erased.resize(width) + progress.slack.resize(width));
        sum.is_below(self.iterations - 2 * most)
    }

    /// A difference is written with -slack = ~slack + 1.
    fn length(self, m: &mut Builder, is_binary: bool, progress: &Progress) -> Net {
        let width = bits_for(self.degree);
        if is_binary {
            m.comment("L = t - slack.");
            return (!progress.slack).plus((self.iterations + 1) % (1 << width));
        }
        m.comment("L = (iterations + erasures - slack) / 2, where the three have an even sum.");
        let half = |value: Net| value.slice(1..value.width()).resize(width);
        let erased = progress.erased.unwrap_or(Net::low());
        let both_odd = erased.bit(0) & Net::constant(1, self.iterations % 2);
        (!half(progress.slack)).plus((self.iterations / 2 + 1) % (1 << width))
            + half(erased)
            + both_odd.resize(width)
    }
}
