//! The locator and the evaluator at each position of a word, and the roots among those.

use itertools::Itertools;

use crate::circuit::chien::{ChienSearch, Lowest, Term};
use crate::circuit::descriptor::Descriptor;
use crate::circuit::gf::Gf;
use crate::circuit::mode::power_of;
use crate::circuit::puncture;
use crate::circuit::solver::{Solution, Task};
use crate::code::Code;
use crate::field::Poly;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Attribute, Builder, Net, Radix, Timed, Wires, wires};

/// The polynomials' values at each lane's point. With an evaluator, the locator is
/// kept as `even + odd`, where `odd` is x times its derivative; without, as `sum`.
pub(super) struct Sums {
    sum: Vec<Net>,
    even: Vec<Net>,
    pub odd: Vec<Net>,
    pub evaluator: Vec<Net>,
    /// What else the evaluator is to be divided by, if anything: the locator of the symbols that a
    /// punctured code does not send, or a power of x that depends on the mode.
    pub divisor: Vec<Net>,
}
wires!(Sums { sum, even, odd, evaluator, divisor });

pub(super) fn evaluate(
    m: &mut Builder,
    plan: &Plan,
    task: Task,
    home_lane: i64,
    descriptor: Descriptor,
    solution: &Solution,
) -> Timed<Sums> {
    let (modes, lanes) = (plan.modes, plan.shape.input.lanes);
    m.comment("The search takes a clock for each beat.");
    let beat = if plan.shape.is_flexible() {
        let later_beats = m.fetch(descriptor.later_beats, solution.done);
        m.span_of("search", solution.done.with(later_beats), plan.shape.beats_in())
    } else {
        m.each_beat("search", solution.done)
    };
    m.show(beat.valid, Radix::States(&["idle", "searching"]));
    let mode = descriptor.mode(m, modes, beat);
    let search = ChienSearch { mode, lanes, load: solution.done.valid, valid: beat.valid };
    let offsets = (0..lanes as i64).map(|lane| lane - home_lane).collect_vec();

    // Where Forney's formula follows, one term in its divisor makes up for the evaluator's lowest
    // power changing with the mode.
    let own_low = |code: &Code| task.evaluator_power(code);
    let highest = modes.iter().map(own_low).max().unwrap_or(0);
    let low = |code: &Code| if code.is_binary() { own_low(code) } else { highest };
    let exponents = (0..solution.locator.len() as i64)
        .chain((highest..).take(solution.evaluator.len()))
        .collect_vec();
    let scale = if home_lane < 0 { 0 } else { search.cheapest_scale(&exponents, &offsets) };
    let lowest: [Lowest; 3] =
        [&|_| scale, &|code| low(code) + scale, &|code| low(code) - own_low(code)];
    let divisor = match plan.shape.is_flexible() {
        true => Poly::one(),
        false => puncture::unsent_locator(plan.code, home_lane),
    };
    let is_one = divisor.degree() == 0 && modes.iter().all(|code| low(code) == own_low(code));
    let divisor =
        divisor.coefficients().iter().filter(|_| !is_one && !solution.evaluator.is_empty());
    let divisor =
        divisor.map(|&coefficient| Net::constant(mode.bits(), coefficient.into())).collect_vec();

    let locator = search.terms(m, "term", &solution.locator, lowest[0]);
    let evaluator = search.terms(m, "evaluator_term", &solution.evaluator, lowest[1]);
    let divisor = search.terms(m, "divisor_term", &divisor, lowest[2]);

    m.comment("The sums of the terms, at each position of the beat.");
    let every_other = |from| locator.iter().copied().skip(from).step_by(2).collect_vec();
    // Where it only matters whether a sum is zero, any basis serves.
    let is_dual = evaluator.is_empty() && lanes > 1;
    let parts: [Vec<Term>; 5] = match evaluator.is_empty() {
        true => [locator, Vec::new(), Vec::new(), evaluator, divisor],
        false => [Vec::new(), every_other(0), every_other(1), evaluator, divisor],
    };
    let mut sums_of = |parts: &[Vec<Term>]| {
        let constants = |code: &Code| {
            let products = parts.iter().flatten().cartesian_product(&offsets);
            products
                .map(|(term, offset)| power_of(code, term.exponent(code) * offset))
                .collect_vec()
        };
        mode.pick(m, "sums", constants, |m, code| {
            let used = parts.iter().filter(|terms| !terms.is_empty()).cartesian_product(&offsets);
            let sums = used.map(|(terms, &offset)| search.sum_at(code, terms, offset));
            let sums = match is_dual {
                true => sums.map(Gf(code.field()).to_dual_basis()).collect(),
                false => sums.collect(),
            };
            m.shared_xors("sums", sums)
        })
    };
    let mut sums = [sums_of(&parts[..4]), sums_of(&parts[4..])].concat().into_iter();
    let [sum, even, odd, evaluator, divisor] =
        parts.map(|terms| sums.by_ref().take(if terms.is_empty() { 0 } else { lanes }).collect());
    let Timed { value: sums, beat } =
        m.stage("", beat.with(Sums { sum, even, odd, evaluator, divisor }));

    sums.nets().into_iter().filter(|_| lanes == 1).for_each(|sum| {
        m.show_while(sum, Radix::Element, beat.valid);
        m.figure_output(sum);
    });
    let Sums { sum, even, odd, evaluator, divisor } = sums;
    let basis = if is_dual { ", in a dual basis" } else { "" };
    m.numbered_bus("sum", &format!("The locator at each lane's position{basis}."), &sum);
    m.numbered_bus("even", "The sum of the locator's even terms, at each lane's position.", &even);
    m.numbered_bus(
        "odd",
        "The sum of the locator's odd terms, which is x times its derivative.",
        &odd,
    );
    m.numbered_bus("evaluator", "The evaluator at each lane's position.", &evaluator);
    m.numbered_bus(
        "divisor",
        "A further divisor in Forney's formula, at each lane's position.",
        &divisor,
    );
    beat.with(Sums { sum, even, odd, evaluator, divisor })
}

/// Returns a bit for each lane, which is high at a root. A word that `has_none` gets no roots.
pub(super) fn find_roots(
    m: &mut Builder,
    plan: &Plan,
    descriptor: Descriptor,
    values: &Timed<Sums>,
    has_none: Option<Attribute>,
) -> Timed<Net> {
    let Sums { sum, even, odd, evaluator, .. } = &values.value;
    m.comment("The locator is zero at the position of an error.");
    let halves_cancel = |lane: usize| {
        // A binary code's error values must be 1, and the solver does not see to it.
        let is_one =
            if plan.code.is_binary() { evaluator[lane].equals(odd[lane]) } else { Net::high() };
        even[lane].equals(odd[lane]) & is_one
    };
    let found =
        Net::concat(sum.iter().map(|sum| sum.is_zero()).chain((0..even.len()).map(halves_cancel)));
    let found = descriptor.clear_spare_lanes(m, values.with(found));
    let counts = values.beat.valid & !m.fetch(descriptor.is_too_short, values.beat);
    let found = m.start_after("found", values.with(found.only_if(counts)), has_none.as_slice());
    let has_none = has_none.map_or(Net::low(), |part| m.fetch(part, found.beat));
    let found = m.stage("is_root", found.with(found.value.unless(has_none)));
    m.show_while(found.value, Radix::Stages, found.beat.valid);
    found.with(m.explain(found.value, "The lanes whose position is a root of the locator."))
}
