//! BCH and Reed-Solomon decoding.
//!
//! ```text
//! beats --> syndromes --> solver --> Chien search --> roots --> Forney --> errors
//!                           | L                         |
//!                           +--------> status <---------+
//! ```

mod backlog;
mod flexible;
mod forney;
mod front;
mod root_queue;
mod scaler;
mod search;
mod shared_forney;

use super::findings::{Failures, Findings, Verdict};
use super::receive::Received;
use super::tally;
use crate::circuit::descriptor::Descriptor;
use crate::circuit::solver::{self, Problem, Solution, Task, berlekamp_massey};
use crate::circuit::syndrome::roots_of;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Net, Timed};
use front::Front;
use shared_forney::SharedForney;

/// Gives the clocks that each word of varying length needs, however short it is.
pub(super) fn fewest_clocks(m: &Builder, plan: &Plan) -> usize {
    if let Some(symbols) = plan.options.min_length {
        return plan.shape.input.beats(symbols);
    }
    let solving = berlekamp_massey::clocks(
        m,
        &flexible::task(plan),
        plan.shape.input.lanes,
        plan.modes.iter().map(|code| plan.shape.input.beats(code.n())),
    );
    solving.max(plan.shape.beats_in().min(2))
}

/// The solver's layout for words of 1, 2, .. beats, until it stops changing.
#[cfg(feature = "cli")]
pub(crate) fn solver_layouts(m: &Builder, plan: &Plan) -> Vec<String> {
    let task =
        if plan.shape.is_flexible() { flexible::task(plan) } else { Front::new(plan).task() };
    berlekamp_massey::layouts(m, task, plan.shape.input.lanes)
}

/// Gives the findings for the words of each substream.
pub(super) fn find_errors(m: &mut Builder, plan: &Plan, substreams: &[Received]) -> Vec<Findings> {
    let front = Front::new(plan);
    let gather = |m: &mut Builder, received| match plan.shape.is_flexible() {
        true => flexible::problem(m, plan, received),
        false => (front.problem(m, received), front.home_lane),
    };
    let (problems, home_lanes): (Vec<_>, Vec<_>) =
        m.side_by_side("substream", substreams, gather).into_iter().unzip();
    if plan.only_detects() && !plan.shape.is_flexible() {
        let summary = "A word fails unless its syndromes are all zero.";
        return m.side_by_side("substream", &problems, |m, problem| {
            m.module("status", summary, |m| detect(m, plan, problem))
        });
    }
    let summary = "A word whose syndromes are all zero needs no search.";
    let is_clean = plan
        .options
        .positions
        .then(|| m.module("screen", summary, |m| is_clean(m, plan, &problems[0])));
    let extra_clocks = backlog::extra_clocks(m, plan, &problems[0]);
    let mut solutions = solver::solve(m, plan.architecture, &problems);
    if let Some(extra_clocks) = extra_clocks {
        backlog::wait_for_search(m, plan, extra_clocks, &mut solutions[0]);
    }
    m.side_by_side("substream", substreams.iter().zip(solutions), |m, (received, solution)| {
        let found = locate(m, plan, problems[0].task, home_lanes[0], received.descriptor, solution);
        Findings { is_clean, ..found }
    })
}

fn is_clean(m: &mut Builder, plan: &Plan, problem: &Problem) -> Timed<Net> {
    let Problem { syndromes, erasures, descriptor, .. } = problem;
    let mode = descriptor.mode(m, plan.modes, syndromes.beat);
    let is_set = |(index, syndrome): (usize, &Net)| {
        syndrome.is_nonzero() & mode.is(|code| index < roots_of(code).count)
    };
    let faults = [descriptor.is_misframed, descriptor.is_too_short]
        .map(|fault| m.fetch(fault, syndromes.beat));
    let doubts = syndromes.value.iter().enumerate().map(is_set).chain(faults);
    let doubts = doubts.chain(erasures.as_ref().map(|list| list.any()));
    let is_clean = m.stage("is_clean", syndromes.with(!Net::any(doubts)));
    is_clean.with(m.explain(is_clean.value, "The word has no error, and needs no search."))
}

/// Builds all that follows the solver.
fn locate(
    m: &mut Builder,
    plan: &Plan,
    task: Task,
    home_lane: i64,
    descriptor: Descriptor,
    mut solution: Solution,
) -> Findings {
    let shared = SharedForney::instead_of_lanes(m, plan, task, home_lane, &mut solution);
    let summary =
        "The Chien search, highest position first. The sums follow their terms, from registers.";
    let values = m.module("chien", summary, |m| {
        search::evaluate(m, plan, task, home_lane, descriptor, &solution)
    });
    let count_roots =
        |m: &mut Builder, roots| tally::in_each_beat(m, "roots", roots, plan.shape.status_bits - 1);
    let zeros = "A root of the locator marks a wrong symbol, a clock after its sum.";
    let (roots, count, errors) = if let Some(forney) = shared {
        let (roots, count) = m.module("zeros", zeros, |m| {
            // What the solver gives up on may be zero everywhere, and would flood the queue.
            let roots = search::find_roots(m, plan, descriptor, &values, Some(solution.too_long));
            let count = count_roots(m, roots);
            (roots, count.with(m.explain(count.value, "How many roots that beat has.")))
        });
        (roots, Some(count), forney.error_values(m, roots, count))
    } else if plan.code.is_binary() {
        let roots =
            m.module("zeros", zeros, |m| search::find_roots(m, plan, descriptor, &values, None));
        let errors = roots.value.unless(Net::constant(1, plan.only_detects().into()));
        (roots, None, roots.with(errors))
    } else {
        let summary =
            "Forney's formula: at a root, the error is evaluator / odd part of the locator.";
        m.module("forney", summary, |m| {
            let roots = search::find_roots(m, plan, descriptor, &values, None);
            (roots, None, forney::error_values(m, plan, &values, roots))
        })
    };
    let summary = "A word fails unless its locator has as many roots as its length.";
    let verdict = m.module("status", summary, |m| {
        let count = count.unwrap_or_else(|| count_roots(m, roots));
        judge(m, plan, descriptor, &solution, count, errors)
    });
    Findings::new(errors, verdict, Failures::Scrambled)
}

/// Judges a word of a code that corrects nothing.
fn detect(m: &mut Builder, plan: &Plan, problem: &Problem) -> Findings {
    let Problem { syndromes, descriptor, .. } = problem;
    let failed = Net::any(syndromes.value.iter().map(|syndrome| syndrome.is_nonzero()));
    let failed = m.capture("has_errors", syndromes.with(failed));
    let verdict = Verdict::attach(m, *descriptor, failed, failed.with(Net::low()));
    let errors = m.each_beat("out", failed.beat).with(Net::zero(plan.shape.input.data_bits()));
    Findings::new(errors, verdict, Failures::KnownFirst)
}

fn judge(
    m: &mut Builder,
    plan: &Plan,
    descriptor: Descriptor,
    solution: &Solution,
    roots_in_beat: Timed<Net>,
    errors: Timed<Net>,
) -> Verdict {
    let width = plan.shape.status_bits - 1;
    let roots = tally::total(m, "roots", roots_in_beat);
    let corrected = if plan.options.erasures {
        m.comment("An erased symbol may have been right, so changes are counted apart from roots.");
        let symbols = errors.value.split(plan.shape.input.symbol_bits).into_iter();
        let changed = m.stage("changed", errors.with(Net::concat(symbols.map(Net::is_nonzero))));
        tally::count(m, "changes", changed, width)
    } else {
        roots
    };

    m.comment("The solver's L has come with the word, and is compared with the roots.");
    let parts = [solution.length, solution.too_long, descriptor.is_misframed];
    let roots = m.end_after("all_roots", roots, &parts);
    let [length, too_long] = [parts[0], parts[1]].map(|part| m.fetch(part, roots.beat));
    let failed = too_long | !roots.value.equals(length.resize(width));
    Verdict::attach(m, descriptor, roots.with(failed), corrected)
}
