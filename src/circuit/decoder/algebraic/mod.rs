//! BCH and Reed-Solomon decoding.
//!
//! ```text
//! beats --> syndromes --> solver --> Chien search --> roots --> Forney --> errors
//!                           | L                         |
//!                           +--------> status <---------+
//! ```

mod flexible;
mod forney;
mod front;
mod scaler;
mod search;

use super::findings::{Failures, Findings, Verdict};
use super::receive::Received;
use super::tally;
use crate::circuit::descriptor::Descriptor;
use crate::circuit::plan::Plan;
use crate::circuit::solver::{Problem, Solution, berlekamp_massey, peterson};
use crate::netlist::{Builder, Net, Timed};
use crate::outline::Architecture;
use front::Front;

/// For words that vary: the clocks that are needed for each, however short it is.
pub(super) fn fewest_clocks(m: &Builder, plan: &Plan) -> usize {
    let solving = berlekamp_massey::clocks(
        m,
        &flexible::task(plan),
        plan.shape.lanes,
        plan.modes().iter().map(|code| plan.shape.beats(code.n())),
    );
    solving.max(plan.shape.beats_in().min(2))
}

pub(super) fn find_errors(m: &mut Builder, plan: &Plan, received: &Received) -> Findings {
    let front = Front::new(plan);
    let (problem, home_lane) = match plan.shape.is_flexible() {
        true => flexible::problem(m, plan, received),
        false => (front.problem(m, received), front.home_lane),
    };
    if plan.only_detects() && !plan.shape.is_flexible() {
        let summary = "A word fails unless its syndromes are all zero.";
        return m.module("status", summary, |m| detect(m, plan, &problem));
    }
    let solution = match plan.architecture {
        Architecture::Peterson => peterson::solve(m, &problem),
        _ => berlekamp_massey::solve(m, &problem),
    };
    let summary =
        "The Chien search, highest position first. The sums follow their terms, from registers.";
    let values = m.module("chien", summary, |m| {
        search::evaluate(m, plan, home_lane, received.descriptor, &solution)
    });
    let (roots, errors) = if plan.code.is_binary() {
        let summary = "A root of the locator marks a wrong bit, a clock after its sum.";
        let roots =
            m.module("zeros", summary, |m| search::find_roots(m, received.descriptor, &values));
        (roots, if plan.only_detects() { roots.with(Net::zero(plan.shape.lanes)) } else { roots })
    } else {
        let summary =
            "Forney's formula: at a root, the error is evaluator / odd part of the locator.";
        m.module("forney", summary, |m| {
            let roots = search::find_roots(m, received.descriptor, &values);
            (roots, forney::error_values(m, plan, &values, roots))
        })
    };
    let summary = "A word fails unless its locator has as many roots as its length.";
    let verdict = m.module("status", summary, |m| {
        judge(m, plan, received.descriptor, &solution, roots, errors)
    });
    Findings { errors, verdict, failures: Failures::Scrambled }
}

/// For a code that corrects nothing.
fn detect(m: &mut Builder, plan: &Plan, Problem { syndromes, .. }: &Problem) -> Findings {
    let failed = Net::any(syndromes.value.iter().map(|syndrome| syndrome.is_nonzero()));
    let failed = m.capture("has_errors", syndromes.with(failed));
    let verdict = Verdict::attach(m, failed, failed.with(Net::low()));
    let errors = m.each_beat("out", failed.beat).with(Net::zero(plan.shape.data_bits()));
    Findings { errors, verdict, failures: Failures::KnownFirst }
}

fn judge(
    m: &mut Builder,
    plan: &Plan,
    descriptor: Descriptor,
    solution: &Solution,
    roots: Timed<Net>,
    errors: Timed<Net>,
) -> Verdict {
    let width = plan.shape.status_bits - 1;
    let roots = tally::count(m, "roots", roots, width);
    let corrected = if plan.options.erasures {
        m.comment("An erased symbol may have been right, so changes are counted apart from roots.");
        let symbols = errors.value.split(plan.shape.symbol_bits).into_iter();
        let changed = m.stage("changed", errors.with(Net::concat(symbols.map(Net::is_nonzero))));
        tally::count(m, "changes", changed, width)
    } else {
        roots
    };

    m.comment("The solver's L has come with the word, and is compared with the roots.");
    let parts = [solution.length, solution.too_long, descriptor.is_too_short];
    let roots = m.end_after("all_roots", roots, &parts);
    let [length, too_long, too_short] = parts.map(|part| m.fetch(part, roots.beat));
    let failed = too_long | too_short | !roots.value.equals(length.resize(width));
    Verdict::attach(m, roots.with(failed), corrected)
}
