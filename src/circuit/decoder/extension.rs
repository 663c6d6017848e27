//! The parity bit of an extended code, around a decoder of the bits before it.
//!
//! That bit is wrong if the word's parity disagrees with the count of the other errors.

use super::findings::{Findings, Verdict};
use super::receive::Received;
use crate::circuit::descriptor::Descriptor;
use crate::circuit::plan::Plan;
use crate::netlist::{Attribute, Builder, Net, Timed, wires};

struct Extended {
    errors: Net,
    failed: Net,
    corrected: Net,
}
wires!(Extended { errors, failed, corrected });

/// Just `find_errors` for a code that is not extended.
pub(super) fn around(
    m: &mut Builder,
    plan: &Plan,
    received: &Received,
    find_errors: fn(&mut Builder, &Plan, &Received) -> Findings,
) -> Findings {
    if !plan.code.layers().is_extended {
        return find_errors(m, plan, received);
    }
    let (shape, data) = (&plan.shape, received.data);
    let lane = shape.last_lanes(plan.code.n()) - 1;
    m.comment("To the decoder of the other bits, the parity bit's lane is a spare one.");
    let descriptor = Descriptor::filling(m, data.beat, shape, lane);
    let others = descriptor.clear_spare_lanes(m, data);
    let others = m.wire("other_bits", others);
    let others = data.with(m.explain(others, "A beat of the word, without its parity bit."));
    let inner = find_errors(m, plan, &Received { data: others, descriptor, ..*received });

    m.module(
        "extension",
        "Finds whether the parity bit is wrong, and whether that is one error too many.",
        |m| {
            let is_odd = parity(m, plan, data);
            let known = [inner.verdict.failed, inner.verdict.corrected, is_odd];
            let errors = m.end_after("others", inner.errors, &known);
            let [failed, count, is_odd] = known.map(|part| m.fetch(part, errors.beat.end()));
            let count = count.resize(shape.status_bits - 1);
            let is_wrong = m.wire("parity_bit_is_wrong", is_odd ^ count.bit(0));
            let failed = m.wire("too_many", failed | (is_wrong & count.is(plan.code.t())));
            let flip = Net::concat([Net::zero(lane), is_wrong & !failed & errors.beat.last]);
            let extended = Extended {
                errors: errors.value | flip.resize(shape.lanes),
                failed,
                corrected: count + is_wrong.resize(count.width()),
            };
            let Timed { value, beat } = m.stage("all", errors.with(extended));
            Findings {
                errors: beat.with(m.explain(
                    value.errors,
                    "The lanes that are in error, the parity bit among them.",
                )),
                verdict: Verdict::attach(m, beat.with(value.failed), beat.with(value.corrected)),
                failures: inner.failures,
            }
        },
    )
}

fn parity(m: &mut Builder, plan: &Plan, data: Timed<Net>) -> Attribute {
    m.comment("The sum of all the word's bits.");
    let Timed { value, beat } =
        m.leave_room("beat_sum", data.with(Net::sum(data.value.split(1))), 1);
    let (sum, first) = (m.declare("sum", 1), m.first("first", beat));
    m.when(beat.valid, |m| m.next(sum, sum.unless(first) ^ value));
    let of_mask = plan.code.layers().mask.iter().fold(0, |sum, bit| sum ^ bit);
    let whole = m.later("summed", beat.end());
    m.attach(
        "is_odd",
        "The word has odd parity.",
        whole.with(if of_mask == 1 { !sum } else { sum }),
    )
}
