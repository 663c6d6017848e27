//! The reformulated inversionless Berlekamp-Massey algorithm (Sarwate and
//! Shanbhag's RiBM), and its simplified form for binary BCH codes.
//!
//! `algebra` has what an iteration does, `layout` where things lie in the array, and `folding`
//! how much hardware the word's time calls for. `ring` and `unrolled` are the two schedules.
//!
//! ```text
//! syndromes --> stage --> stage --> .. --> locator, evaluator, L
//! ```

mod algebra;
mod folding;
mod layout;
mod ring;
mod unrolled;

use super::equation::{Problem, Solution, Task};
use crate::netlist::{Builder, numbered};
use crate::text::plural;
use algebra::Algebra;
use folding::{Folding, MOST_GROWTH};
use layout::Layout;

/// The clocks that a solver needs for each word. It keeps up with the shortest of these numbers of
/// beats, unless that would make it much larger than the longest calls for.
pub(crate) fn clocks(
    m: &Builder,
    task: &Task,
    lanes: usize,
    beats: impl Iterator<Item = usize>,
) -> usize {
    let (algebra, layout) =
        (Algebra { modes: task.modes, is_binary: task.is_binary }, Layout::new(*task));
    let waits = ring::waits(m, algebra, || layout.blank_opening(lanes));
    let fold =
        |clocks| Folding::choose(layout.cells, layout.iterations, algebra.bits(), clocks, waits);
    let cost = |folding: &Folding| folding.cost(layout.iterations, algebra.bits(), waits);
    let foldings: Vec<_> = itertools::sorted(beats).map(fold).collect();
    let least = foldings.iter().map(cost).min().unwrap_or(0);
    let chosen = foldings.iter().find(|folding| cost(folding) <= MOST_GROWTH * least);
    chosen.map_or(1, |folding| folding.iterations * folding.clocks_per_iteration())
}

pub(crate) fn solve(m: &mut Builder, problem: &Problem) -> Solution {
    let algebra = Algebra { modes: problem.task.modes, is_binary: problem.task.is_binary };
    let layout = Layout::new(problem.task);
    let listed = problem.erasures.as_ref().map(|list| list.lanes());
    let lanes = listed.or(problem.unsent.map(|unsent| unsent.lanes.width())).unwrap_or(0);
    let waits = ring::waits(m, algebra, || layout.blank_opening(lanes));
    let clocks = m.period(problem.syndromes.beat);
    let folding = Folding::choose(layout.cells, layout.iterations, algebra.bits(), clocks, waits);
    let layout = layout.padded_to(folding.cells());

    let mut state = None;
    let mut solution = None;
    let stages = layout.iterations.div_ceil(folding.iterations);
    for index in 0..stages {
        let first = index * folding.iterations;
        let folding =
            Folding { iterations: folding.iterations.min(layout.iterations - first), ..folding };
        let summary = format!(
            "Berlekamp-Massey with no division, iterations {} to {} of {}. Each takes {}, on {} multipliers.",
            first + 1,
            first + folding.iterations,
            layout.iterations,
            plural(folding.clocks_per_iteration(), "clock"),
            2 * folding.units,
        );
        m.module(&numbered("solver", index, stages), &summary, |m| {
            let before = state.take().unwrap_or_else(|| layout.initial_state(m, problem));
            let after = match folding.waits {
                Some(waits) => {
                    ring::iterate(m, algebra, folding, waits, layout.blank_opening(lanes), &before)
                }
                None => unrolled::iterate(m, algebra, &before),
            };
            match index + 1 == stages {
                true => solution = Some(layout.solution(m, problem, &after)),
                false => after.value.explain(m),
            }
            state = Some(after);
        });
    }
    solution.expect("there is a last stage")
}
