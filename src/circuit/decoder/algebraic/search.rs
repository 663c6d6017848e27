//! The locator and the evaluator at each position of a word, and the roots among those.

use itertools::Itertools;

use crate::circuit::chien::{ChienSearch, Term};
use crate::circuit::descriptor::Descriptor;
use crate::circuit::gf::Gf;
use crate::circuit::plan::Plan;
use crate::circuit::puncture;
use crate::circuit::solver::Solution;
use crate::netlist::{Builder, Linear, Net, Radix, Timed, Wires, wires};

/// The polynomials' values at each lane's point. With an evaluator, the locator is
/// kept as `even + odd`, where `odd` is x times its derivative; without, as `sum`.
pub(super) struct Values {
    sum: Vec<Net>,
    even: Vec<Net>,
    pub odd: Vec<Net>,
    pub evaluator: Vec<Net>,
    /// The locator of the symbols that a punctured code does not send.
    pub unsent: Vec<Net>,
    /// The error values must be 1, and the solver does not see to it.
    must_be_one: bool,
}

struct Sums {
    sum: Vec<Net>,
    even: Vec<Net>,
    odd: Vec<Net>,
    evaluator: Vec<Net>,
    unsent: Vec<Net>,
}
wires!(Sums { sum, even, odd, evaluator, unsent });

pub(super) fn evaluate(
    m: &mut Builder,
    plan: &Plan,
    home_lane: i64,
    solution: &Solution,
) -> Timed<Values> {
    let (roots, lanes) = (plan.code.roots().expect("it has a locator"), plan.shape.lanes);
    m.comment("The search takes a clock for each beat.");
    let beat = m.each_beat("search", solution.done);
    m.show(beat.valid, Radix::States(&["idle", "searching"]));
    let search = ChienSearch { roots, lanes, load: solution.done.valid, valid: beat.valid };
    let offsets = (0..lanes as i64).map(|lane| lane - home_lane).collect_vec();
    let exponents = (0..solution.locator.len() as i64)
        .chain((solution.evaluator_low..).take(solution.evaluator.len()))
        .collect_vec();
    let scale = if home_lane < 0 { 0 } else { search.cheapest_scale(&exponents, &offsets) };
    let working = m.wire("working", search.load | beat.valid);
    let unsent = puncture::unsent_locator(plan.code, home_lane);
    let unsent = unsent.coefficients().iter().filter(|_| unsent.degree() > 0);
    let unsent = unsent.map(|&coefficient| Gf(&roots.field).constant(coefficient)).collect_vec();
    let (locator, evaluator, unsent) = m.when(working, |m| {
        (
            search.terms(m, "term", &solution.locator, scale),
            search.terms(m, "evaluator_term", &solution.evaluator, solution.evaluator_low + scale),
            search.terms(m, "unsent_term", &unsent, 0),
        )
    });

    m.comment("The sums of the terms, at each position of the beat.");
    let every_other = |from| locator.iter().copied().skip(from).step_by(2).collect_vec();
    let parts: [Vec<Term>; 5] = match evaluator.is_empty() {
        true => [locator, Vec::new(), Vec::new(), evaluator, unsent],
        false => [Vec::new(), every_other(0), every_other(1), evaluator, unsent],
    };
    let used = parts.iter().filter(|terms| !terms.is_empty());
    let sums: Vec<Linear> = used
        .cartesian_product(&offsets)
        .map(|(terms, &offset)| search.sum_at(terms, offset))
        .collect();
    let mut sums = m.shared_xors("sums", sums).into_iter();
    let [sum, even, odd, evaluator, unsent] =
        parts.map(|terms| sums.by_ref().take(if terms.is_empty() { 0 } else { lanes }).collect());
    let Timed { value: sums, beat } =
        m.stage("", beat.with(Sums { sum, even, odd, evaluator, unsent }));

    sums.nets()
        .into_iter()
        .filter(|_| lanes == 1)
        .for_each(|sum| m.show_while(sum, Radix::Element, beat.valid));
    let Sums { sum, even, odd, evaluator, unsent } = sums;
    m.numbered_bus("sum", "The locator at each lane's position.", &sum);
    m.numbered_bus("even", "The sum of the locator's even terms, at each lane's position.", &even);
    m.numbered_bus("odd", "The sum of its odd terms, which is x times its derivative.", &odd);
    m.numbered_bus("evaluator", "The evaluator at each lane's position.", &evaluator);
    m.numbered_bus("unsent", "The locator of the unsent symbols at each lane's position.", &unsent);
    beat.with(Values { sum, even, odd, evaluator, unsent, must_be_one: plan.code.is_binary() })
}

/// A bit for each lane.
pub(super) fn find_roots(
    m: &mut Builder,
    descriptor: Descriptor,
    values: &Timed<Values>,
) -> Timed<Net> {
    let Values { sum, even, odd, evaluator, must_be_one, .. } = &values.value;
    m.comment("The locator is zero at the position of an error.");
    let halves_cancel = |lane: usize| {
        let is_one = if *must_be_one { evaluator[lane].equals(odd[lane]) } else { Net::high() };
        even[lane].equals(odd[lane]) & is_one
    };
    let found =
        Net::concat(sum.iter().map(|sum| sum.is_zero()).chain((0..even.len()).map(halves_cancel)));
    let found = descriptor.clear_spare_lanes(m, values.with(found));
    let found = m.stage("is_root", values.with(found.only_if(values.beat.valid)));
    m.show_while(found.value, Radix::Stages, found.beat.valid);
    found.with(m.explain(found.value, "The lanes whose position is a root of the locator."))
}
