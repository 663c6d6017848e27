//! `--min-length`: solutions wait for the search, so that no word has to wait at the input.

use crate::circuit::solver::{Problem, Solution};
use crate::kinds::block::plan::Plan;
use crate::netlist::{Attribute, Builder, Net};

/// Gives the clocks beyond 2 for which a word keeps the search, if the decoder needs a backlog.
pub(super) fn extra_clocks(m: &mut Builder, plan: &Plan, problem: &Problem) -> Option<Attribute> {
    let (beat, period) = (problem.syndromes.beat, m.period(problem.syndromes.beat));
    plan.options.min_length.filter(|_| period < plan.shape.beats_in())?;
    let summary =
        "A word keeps the search for a clock a beat, and for no less than the solver's time.";
    Some(m.module("search_time", summary, |m| {
        let later_beats = m.fetch(problem.descriptor.later_beats, beat);
        let least = Net::constant(later_beats.width(), period - 2);
        let clocks = later_beats.is_below(period).select(least, later_beats.minus(1));
        m.attach(
            "extra_clocks",
            "The clocks beyond 2 for which the word keeps the search.",
            beat.with(clocks),
        )
    }))
}

pub(super) fn wait_for_search(
    m: &mut Builder,
    plan: &Plan,
    extra_clocks: Attribute,
    solution: &mut Solution,
) {
    let summary = "Keeps each solution until the word before it has been searched.";
    m.module("backlog", summary, |m| {
        let solved = solution.done.with((solution.locator.clone(), solution.evaluator.clone()));
        let solved =
            m.end_after("solved", solved, &[extra_clocks, solution.length, solution.too_long]);
        let turn = m.take_turns("solution", solved, extra_clocks, plan.shape.beats_in());
        solution.done = turn.beat;
        solution.locator = m.wires("locator", &turn.value.0);
        solution.evaluator = m.wires("evaluator", &turn.value.1);
        m.numbered_bus(
            "locator",
            "The coefficients of the locator whose turn it is.",
            &solution.locator,
        );
        m.numbered_bus("evaluator", "The coefficients of its evaluator.", &solution.evaluator);
    })
}
