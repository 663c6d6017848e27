//! BCH and Reed-Solomon decoding.
//!
//! ```text
//! beats --> syndromes --> solver --> Chien search --> roots --> Forney --> errors
//!                           | L                         |
//!                           +--------> status <---------+
//! ```

mod forney;
mod front;
mod search;

use super::findings::{Failures, Findings, Verdict};
use super::receive::Received;
use super::tally;
use crate::circuit::plan::Plan;
use crate::circuit::solver::{Problem, Solution, berlekamp_massey, peterson};
use crate::netlist::{Builder, Net, Timed};
use crate::outline::Architecture;
use front::Front;

pub(super) fn find_errors(m: &mut Builder, plan: &Plan, received: &Received) -> Findings {
    let front = Front::new(plan);
    let problem = front.problem(m, received);
    if plan.code.t() == 0 && !plan.options.erasures {
        return m.module("status", "A word fails unless its syndromes are all zero.", |m| {
            detect(m, plan, &problem)
        });
    }
    let solution = match plan.architecture {
        Architecture::Peterson => peterson::solve(m, &problem),
        _ => berlekamp_massey::solve(m, &problem),
    };
    let summary =
        "The Chien search, highest position first. The sums follow their terms, from registers.";
    let values =
        m.module("chien", summary, |m| search::evaluate(m, plan, front.home_lane, &solution));
    let (roots, errors) = if plan.code.is_binary() {
        let summary = "A root of the locator marks a wrong bit, a clock after its sum.";
        let roots =
            m.module("zeros", summary, |m| search::find_roots(m, received.descriptor, &values));
        (roots, roots)
    } else {
        let summary =
            "Forney's formula: at a root, the error is evaluator / odd part of the locator.";
        m.module("forney", summary, |m| {
            let roots = search::find_roots(m, received.descriptor, &values);
            (roots, forney::error_values(m, plan, &values, roots))
        })
    };
    let summary = "A word fails unless its locator has as many roots as its length.";
    let verdict = m.module("status", summary, |m| judge(m, plan, &solution, roots, errors));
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
    let roots = m.end_after("all_roots", roots, &[solution.length, solution.too_long]);
    let [length, too_long] =
        [solution.length, solution.too_long].map(|part| m.fetch(part, roots.beat));
    Verdict::attach(m, roots.with(too_long | !roots.value.equals(length)), corrected)
}
