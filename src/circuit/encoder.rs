//! Systematic encoders. The parity is x^(n-k) * message modulo g(x): the message
//! passes through a dividing shift register, which is then shifted out.
//!
//! ```text
//! s_axis -> count the beats -> divider -> m_axis
//! ```

use super::flow::{Flow, Payload};
use super::matrix;
use super::plan::Plan;
use super::remainder::{Modulus, from_wire, to_wire};
use super::stream::InputPorts;
use crate::code::{Code, Structure};
use crate::netlist::{Beat, Builder, Cycle, Linear, Net, Radix, Timed, wires};
use crate::outline::Role;

/// The input that goes with one beat of the codeword.
#[derive(Clone, Copy)]
struct Slot {
    data: Net,
    /// The message is all in, and `data` means nothing.
    is_parity: Net,
    message_ends: Net,
}
wires!(Slot { data, is_parity, message_ends });

pub(super) fn build(m: &mut Builder, plan: &Plan) -> Beat {
    let ports = InputPorts::new(m, &plan.outline);
    let flow = Flow::new(m, &plan.outline);
    let (slot, codeword) = m.when(flow.advance, |m| {
        let slot = count_beats(m, plan, &ports);
        (slot.value, encode(m, plan, slot))
    });
    ports.set_ready(m, flow.advance & !slot.is_parity);
    flow.report_framing(m, ports.valid & !slot.is_parity & (ports.last ^ slot.message_ends));
    flow.send(m, codeword.with(Payload(vec![(Role::OutData, plan.shape.reorder(codeword.value))])))
}

fn count_beats(m: &mut Builder, plan: &Plan, ports: &InputPorts) -> Timed<Slot> {
    let (beats_in, beats_out) = (plan.shape.beats_in(), plan.shape.beats_out());
    m.comment("Counts the beats of the codeword. The input waits while the parity goes out.");
    let is_parity = if beats_in < beats_out { m.declare("in_parity", 1) } else { Net::low() };
    m.show(is_parity, Radix::States(&["message", "parity"]));
    let valid = m.wire("beat_valid", ports.valid | is_parity);
    let (message_ends, last) = m.when(valid, |m| {
        let beat = Cycle::new(m, "beat", beats_out);
        let message_ends = beat.at(m, "message_ends", beats_in - 1);
        if beats_in == beats_out {
            return (message_ends, m.wire("word_ends", beat.last & valid));
        }
        m.next_from_zero(is_parity, !beat.last & (is_parity | message_ends));
        (message_ends, beat.last)
    });
    m.stream(valid, last, beats_out).with(Slot { data: ports.data, is_parity, message_ends })
}

fn encode(m: &mut Builder, plan: &Plan, slot: Timed<Slot>) -> Timed<Net> {
    let Plan { code, shape, .. } = plan;
    let summary = "Divides the message by g(x), then shifts the remainder out.";
    if (shape.symbols_in * shape.depth).is_multiple_of(shape.lanes) {
        slot.value.explain(m);
        return m.module("divider", summary, |m| divide_aligned(m, plan, slot));
    }
    m.comment("The input register, since deep logic should not start at the pins.");
    let used = shape.data_bits().min(shape.symbols_in * shape.depth * shape.symbol_bits);
    let mut slot =
        m.stage("in", slot.with(Slot { data: slot.value.data.slice(0..used), ..slot.value }));
    if slot.beat.is_pulse() && code.is_binary() {
        return slot.with(codeword(m, code, slot.value.data));
    }
    slot.value.explain(m);
    slot.value.data = slot.value.data.resize(shape.data_bits());
    m.module("divider", summary, |m| divide_unaligned(m, plan, slot))
}

impl Slot {
    fn explain(self, m: &mut Builder) {
        m.explain(self.data, "A beat of the message.");
        m.explain(self.is_parity, "The message is all in, and the beat is parity.");
        m.explain(self.message_ends, "The message ends in this beat.");
    }
}

/// The message times G, for a binary code. The first bit is lowest.
pub(super) fn codeword(m: &mut Builder, code: &Code, message: Net) -> Net {
    let message = Linear::from(message);
    let codeword = if let Structure::Rows(linear) = code.structure() {
        let rows = &linear.generator.rows;
        let heading = "The codeword is the message times G. Row i of G is added if bit i of the message is set.";
        m.comment(matrix::comment(heading, code.k(), code.n(), |row, column| {
            rows[row][column] == 1
        }));
        message.transform(code.n(), |position, row| rows[row][position] == 1)
    } else {
        // The parity bits have unit columns in H, the last bit's in row 0.
        let (columns, parity) = (code.check_columns(), code.n() - code.k());
        let heading = "The message, then check bits that make H times the codeword zero. Column j of H is bit j of the codeword.";
        m.comment(matrix::comment(heading, parity, code.n(), |row, column| columns[column][row]));
        let checks = message.transform(parity, |bit, position| columns[position][parity - 1 - bit]);
        Linear::concat([message, checks])
    };
    m.xors("codeword", codeword)
}

/// The slot, with its symbols in the basis that the divider works in.
fn with_symbols(m: &mut Builder, code: &Code, slot: Timed<Slot>) -> (Timed<Slot>, Linear) {
    let symbols = m.leave_room_after_map("symbols", slot.with(from_wire(code, slot.value.data)), 2);
    (m.wait_for("in", slot, symbols.beat), symbols.value)
}

/// For a message that fills its last beat.
///
/// The feedback is a register, and reaches the remainder a step late. That takes a
/// level of logic out of the loop, and the output needs no multiplexer: it is the
/// feedback plus the symbols that leave, in the message and in the parity alike.
fn divide_aligned(m: &mut Builder, plan: &Plan, slot: Timed<Slot>) -> Timed<Net> {
    let Plan { code, shape, .. } = plan;
    let (Timed { value: slot, beat }, symbols) = with_symbols(m, code, slot);
    let modulus = Modulus::new(code, shape.depth);
    let remainder = m.declare("remainder", modulus.bits());
    let feedback = m.declare("feedback", shape.data_bits());
    let (shifted, leaving) = modulus.shift_out(remainder.into(), shape.lanes);
    let next = shifted + modulus.reduce(feedback.into(), modulus.degree() as i64);
    let (_, next_leaving) = modulus.shift_out(next.clone(), shape.lanes);

    m.comment("The symbols that leave the register, plus the input, are fed back through g(x).");
    let sums = m.shared_xors("remainder", vec![next, symbols + next_leaving]);
    m.when(beat.valid, |m| {
        m.next_from_zero(remainder, sums[0]);
        m.next_from_zero(feedback, sums[1].unless(slot.is_parity));
    });
    m.show(remainder, modulus.radix());

    m.comment("The codeword is the feedback plus the symbols that leave.");
    let codeword = m.xors("codeword", to_wire(code, leaving + feedback));
    let beat = m.later("out", beat);
    output(m, beat.with(codeword))
}

/// For a message whose last beat also carries parity.
fn divide_unaligned(m: &mut Builder, plan: &Plan, slot: Timed<Slot>) -> Timed<Net> {
    let Plan { code, shape, .. } = plan;
    let (Timed { value: slot, beat }, symbols) = with_symbols(m, code, slot);
    let (lanes, modulus) = (shape.lanes, Modulus::new(code, shape.depth));
    let spare = lanes - shape.last_lanes(shape.symbols_in * shape.depth);
    let (all_bits, spare_bits) = (shape.data_bits(), spare * shape.symbol_bits);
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
    let remainder = if beat.is_pulse() {
        Net::zero(modulus.bits())
    } else {
        m.declare("remainder", modulus.bits())
    };
    let (shifted, leaving) = modulus.shift_out(remainder.into(), lanes);
    let feedback =
        m.xors("feedback", Linear::concat([carried.into(), symbols.slice(head.clone())]) + leaving);
    let feedback = m.wire("feedback", feedback.unless(slot.is_parity));
    let next =
        m.xors("remainder", shifted + modulus.reduce(feedback.into(), modulus.degree() as i64));
    let next = m.wire("remainder_next", next);
    if !beat.is_pulse() {
        m.when(beat.valid, |m| m.next_from_zero(remainder, next.unless(beat.last)));
        m.show(remainder, modulus.radix());
    }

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
