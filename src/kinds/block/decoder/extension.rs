//! The parity bit of an extended code, around a decoder of the bits before it.
//!
//! That bit is wrong if the word's parity disagrees with the count of the other errors.

use super::findings::{Findings, Verdict};
use super::receive::Received;
use crate::circuit::descriptor::Descriptor;
use crate::circuit::lanes;
use crate::code::Code;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Attribute, Builder, Net, Timed, wires};

struct Extended {
    errors: Net,
    failed: Net,
    corrected: Net,
}
wires!(Extended { errors, failed, corrected });

/// Runs `find_errors` on the other bits, and then judges the parity bit, if the code has one.
pub(super) fn around(
    m: &mut Builder,
    plan: &Plan,
    substreams: &[Received],
    find_errors: impl FnOnce(&mut Builder, &[Received]) -> Vec<Findings>,
) -> Vec<Findings> {
    if plan.modes.iter().all(|code| !code.layers().is_extended) {
        return find_errors(m, substreams);
    }
    let others =
        m.side_by_side("substream", substreams, |m, received| other_bits(m, plan, received));
    let inner = find_errors(m, &others);
    m.side_by_side("substream", substreams.iter().zip(inner), |m, (received, inner)| {
        with_parity_bit(m, plan, received, inner)
    })
}

fn other_bits(m: &mut Builder, plan: &Plan, received: &Received) -> Received {
    let (shape, data, sent) = (&plan.shape, received.data, received.descriptor);
    m.comment("To the decoder of the other bits, the parity bit's lane is a spare one.");
    let (spare, is_extended) = (
        m.fetch(sent.spare_lanes, data.beat.end()),
        received.mode(plan).is(|code| code.layers().is_extended),
    );
    let one_more =
        is_extended.select(Net::concat([spare.slice(1..shape.input.lanes), Net::high()]), spare);
    let one_more =
        m.uncut(|m| Descriptor::attach_spare_lanes(m, "other_spare_lanes", data.with(one_more)));
    let descriptor = Descriptor { spare_lanes: one_more, ..sent };
    let others = descriptor.clear_spare_lanes(m, data);
    let mut others =
        received.with_data(m, "other_bits", "A beat of the word, without its parity bit.", others);
    others.descriptor = descriptor;
    others
}

fn with_parity_bit(m: &mut Builder, plan: &Plan, received: &Received, inner: Findings) -> Findings {
    let (shape, sent) = (&plan.shape, received.descriptor);

    m.module(
        "extension",
        "Finds whether the parity bit is wrong, and whether that is one error too many.",
        |m| {
            let is_odd = parity(m, plan, received);
            let known = [inner.verdict.failed, inner.verdict.corrected, is_odd];
            let is_clean = inner.is_clean.map(|is_clean| {
                let is_clean = m.end_after("others_are_clean", is_clean, &[is_odd]);
                let mode = sent.mode(m, plan.modes, is_clean.beat);
                let is_wrong =
                    m.fetch(is_odd, is_clean.beat) & mode.is(|code| code.layers().is_extended);
                let is_clean = m.stage("is_clean", is_clean.with(is_clean.value & !is_wrong));
                is_clean.with(m.explain(
                    is_clean.value,
                    "The word has no error, in its parity bit or elsewhere.",
                ))
            });
            let errors = m.end_after("others", inner.errors, &known);
            let [failed, count, is_odd] = known.map(|part| m.fetch(part, errors.beat.end()));
            let count = count.resize(shape.status_bits - 1);
            let mode = sent.mode(m, plan.modes, errors.beat.end());
            let is_wrong = (is_odd ^ count.bit(0)) & mode.is(|code| code.layers().is_extended);
            let is_wrong = m.wire("parity_bit_is_wrong", is_wrong);
            let is_full = count.equals(mode.constant(count.width(), Code::t));
            let failed = m.wire("too_many", failed | (is_wrong & is_full));
            let lane = lanes::last_of(!m.fetch(sent.spare_lanes, errors.beat.end()));
            let flip = lanes::only(
                Net::concat(vec![is_wrong & !failed & errors.beat.last; shape.input.lanes]),
                lane,
            );
            let extended = Extended {
                errors: errors.value | flip,
                failed,
                corrected: count + is_wrong.resize(count.width()),
            };
            let Timed { value, beat } = m.stage("all", errors.with(extended));
            Findings {
                errors: beat.with(m.explain(
                    value.errors,
                    "The lanes that are in error, the parity bit among them.",
                )),
                verdict: Verdict::revised(m, beat.with(value.failed), beat.with(value.corrected)),
                is_clean,
                ..inner
            }
        },
    )
}

fn parity(m: &mut Builder, plan: &Plan, received: &Received) -> Attribute {
    let data = received.data;
    m.comment("The sum of all the word's bits.");
    let Timed { value, beat } =
        m.leave_room("beat_sum", data.with(Net::sum(data.value.split(1))), 1);
    let (sum, first) = (m.declare("sum", 1), m.first("first", beat));
    m.when(beat.valid, |m| m.next(sum, sum.unless(first) ^ value));
    let whole = m.later("summed", beat.end());
    let of_mask = received.descriptor.mode(m, plan.modes, whole).is(|code| plan.has_odd_mask(code));
    m.attach("is_odd", "The word has odd parity.", whole.with(sum ^ of_mask))
}
