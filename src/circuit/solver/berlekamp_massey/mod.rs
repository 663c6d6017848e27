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

use super::equation::{Problem, Solution};
use crate::netlist::{Builder, numbered};
use crate::text::plural;
use algebra::Algebra;
use folding::Folding;
use layout::Layout;

pub(crate) fn solve(m: &mut Builder, problem: &Problem) -> Solution {
    let algebra = Algebra { roots: problem.roots, is_binary: problem.is_binary };
    let layout = Layout::new(problem);
    let lanes = problem.erasures.as_ref().map(|list| list.lanes());
    let waits = ring::waits(m, algebra, lanes);
    let clocks = m.period(problem.syndromes.beat);
    let folding =
        Folding::choose(layout.cells, layout.iterations, algebra.gf().bits(), clocks, waits);
    let layout = layout.padded_to(folding.cells());

    let mut state = problem.syndromes.with(layout.initial_state(problem));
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
            state = match folding.waits {
                Some(waits) => ring::iterate(m, algebra, folding, waits, &state),
                None => unrolled::iterate(m, algebra, &state),
            };
            match index + 1 == stages {
                true => solution = Some(layout.solution(m, problem, &state)),
                false => state.value.explain(m),
            }
        });
    }
    solution.expect("there is a last stage")
}
