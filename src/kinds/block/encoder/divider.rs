//! The parity is x^(n-k) * message modulo g(x): the message passes through a dividing shift
//! register, which is then shifted out.

use super::slot::EncoderSlot;
use crate::circuit::remainder::{Modulus, from_wire, to_wire};
use crate::code::Code;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Linear, Net, Timed};

/// The slot, with its symbols in the basis that the divider works in.
fn with_symbols(
    m: &mut Builder,
    code: &Code,
    slot: Timed<EncoderSlot>,
) -> (Timed<EncoderSlot>, Linear) {
    let symbols = m.leave_room_after_map("symbols", slot.with(from_wire(code, slot.value.data)), 2);
    (m.wait_for("in", slot, symbols.beat), symbols.value)
}

/// Divides a message that fills its last beat.
///
/// The feedback is a register, and reaches the remainder a step late. That takes a
/// level of logic out of the loop, and the output needs no multiplexer: it is the
/// feedback plus the symbols that leave, in the message and in the parity alike.
pub(super) fn divide_aligned(m: &mut Builder, plan: &Plan, slot: Timed<EncoderSlot>) -> Timed<Net> {
    let Plan { code, shape, .. } = plan;
    let (Timed { value: slot, beat }, symbols) = with_symbols(m, code, slot);
    let modulus = Modulus::new(code, shape.depth);
    let remainder = m.declare("remainder", modulus.bits());
    let feedback = m.declare("feedback", shape.input.data_bits());
    let (shifted, leaving) = modulus.shift_out(remainder.into(), shape.input.lanes);
    let next = shifted + modulus.reduce(feedback.into(), modulus.degree() as i64);
    let (_, next_leaving) = modulus.shift_out(next.clone(), shape.input.lanes);

    m.comment("The symbols that leave the register, plus the input, are fed back through g(x).");
    let sums = m.shared_xors("remainder", vec![next, symbols + next_leaving]);
    let mut next = sums[0];
    if code.layers().punctured > 0 {
        m.comment("The parity that is not sent is dropped with the last beat.");
        let (whole, unsent) = (
            m.wire("remainder_next", next),
            modulus.bits().saturating_sub(shape.input.data_bits()),
        );
        next = Net::concat([
            whole.slice(0..unsent).unless(beat.last),
            whole.slice(unsent..whole.width()),
        ]);
    }
    m.when(beat.valid, |m| {
        m.next_from_zero(remainder, next);
        m.next_from_zero(feedback, sums[1].unless(slot.is_parity));
    });
    m.show(remainder, modulus.radix());
    let lower = remainder.slice(0..modulus.bits().saturating_sub(feedback.width()));
    m.figure(
        "Division by g(x), with the feedback as its top stage",
        "r",
        code.alphabet(),
        &[lower, feedback],
    );

    m.comment("The codeword is the feedback plus the symbols that leave.");
    let codeword = m.xors("codeword", to_wire(code, leaving + feedback));
    let beat = m.later("out", beat);
    output(m, beat.with(codeword))
}

/// Divides a message whose last beat also carries parity.
pub(super) fn divide_unaligned(
    m: &mut Builder,
    plan: &Plan,
    slot: Timed<EncoderSlot>,
) -> Timed<Net> {
    let Plan { code, shape, .. } = plan;
    let (Timed { value: slot, beat }, symbols) = with_symbols(m, code, slot);
    let (lanes, modulus) = (shape.input.lanes, Modulus::new(code, shape.depth));
    let spare = lanes - shape.input.last_lanes(shape.symbols_in * shape.depth);
    let (all_bits, spare_bits) = (shape.input.data_bits(), spare * shape.input.symbol_bits);
    let (head, tail) = (0..all_bits - spare_bits, all_bits - spare_bits..all_bits);

    let mut carried = Net::zero(spare_bits);
    if shape.beats_in() > 1 {
        m.comment(
            "These lanes wait a beat, so that the divider sees the message end with a full one.",
        );
        let tail = m.xors("carried", symbols.slice(tail.clone()));
        carried = m.when(beat.valid, |m| {
            m.flag("carried", tail.unless(slot.is_parity | slot.message_ends))
        });
    }

    m.comment("The symbols that leave the register, plus the input, are fed back through g(x).");
    let remainder = m.declare("remainder", modulus.bits());
    let (shifted, leaving) = modulus.shift_out(remainder.into(), lanes);
    let feedback =
        m.xors("feedback", Linear::concat([carried.into(), symbols.slice(head.clone())]) + leaving);
    let feedback = m.wire("feedback", feedback.unless(slot.is_parity));
    let next =
        m.xors("remainder", shifted + modulus.reduce(feedback.into(), modulus.degree() as i64));
    let next = m.wire("remainder_next", next);
    m.when(beat.valid, |m| m.next_from_zero(remainder, next.unless(beat.last)));
    m.show(remainder, modulus.radix());

    m.comment("The parity starts in the message's last beat, straight from the divider's sums.");
    let first_parity =
        m.xors("first_parity", to_wire(code, modulus.shift_out(next.into(), spare).1));
    let unsent = modulus.shift_out(remainder.into(), spare).0;
    let later_parity = m.xors("parity", to_wire(code, modulus.shift_out(unsent, lanes).1));
    let message_ends = if shape.beats_in() == 1 { Net::high() } else { slot.message_ends };
    let message = Net::concat([
        slot.data.slice(head),
        message_ends.select(first_parity, slot.data.slice(tail)),
    ]);
    output(m, beat.with(slot.is_parity.select(later_parity, message)))
}

fn output(m: &mut Builder, codeword: Timed<Net>) -> Timed<Net> {
    let codeword = m.leave_room("codeword", codeword, 1);
    let value = m.wire("codeword", codeword.value);
    codeword.with(m.explain(value, "A beat of the codeword."))
}
