//! Forney's formula: at a root, the error value is the evaluator over the locator's odd part.

use itertools::{Itertools, izip};

use super::search::Sums;
use crate::circuit::gf::Gf;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Net, Radix, Timed, numbered};

pub(super) fn error_values(
    m: &mut Builder,
    plan: &Plan,
    values: &Timed<Sums>,
    roots: Timed<Net>,
) -> Timed<Net> {
    let (gf, Sums { odd, evaluator, divisor, .. }) = (Gf(plan.code.field()), &values.value);
    if plan.only_detects() || evaluator.is_empty() {
        return roots.with(Net::zero(plan.shape.input.data_bits()));
    }
    let mut divisors = values.with(odd.clone());
    if !divisor.is_empty() {
        m.comment("The whole divisor is the locator's odd part times the further divisor.");
        let times_divisor = |(lane, (&odd, &divisor))| {
            gf.multiply(m, &numbered("odd_times_divisor", lane, evaluator.len()), divisor, odd)
        };
        let products = odd.iter().zip(divisor).enumerate().map(times_divisor).collect_vec();
        divisors = m.stage("divisor", values.with(products));
    }
    m.comment("Inverts the divisor, which is the locator's odd part.");
    let inverses = gf.invert(m, divisors);
    let inverses = m.leave_room("reciprocal", inverses, 2);

    m.comment("The evaluator, as the matrix that multiplies by it.");
    let numerators =
        m.one_stage_before("late_evaluator", values.with(evaluator.clone()), inverses.beat);
    let factor = |(lane, &numerator)| {
        let name = numbered("numerator", lane, evaluator.len());
        gf.factor_in(m, &name, numerator, |error| plan.code.to_wire(error))
    };
    let factors = numerators.value.iter().enumerate().map(factor).collect_vec();
    let factors = m.stage("numerator", numerators.with(factors));

    m.comment("At a root, the error value is the evaluator times the inverse.");
    let operands = m.align(("late_inverse", inverses), ("late_numerator", factors));
    let Timed { value: ((inverses, factors), at_root), beat } =
        m.align(("late", operands), ("at_root", roots));
    let lanes = izip!(factors, inverses, at_root.split(1));
    let errors =
        Net::concat(lanes.map(|(factor, inverse, at_root)| factor.times(inverse).only_if(at_root)));
    let errors = m.stage("errors", beat.with(errors));
    m.show_while(errors.value, Radix::Symbols, errors.beat.valid);
    errors.with(m.explain(errors.value, "The error value of each lane, or 0."))
}
