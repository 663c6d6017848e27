//! Systematic encoders. The parity is x^(n-k) * message modulo g(x): the message
//! passes through a dividing shift register, which is then shifted out.

use super::control::{Cycle, Flow, Output, framing_error};
use super::remainder::{Modulus, from_wire, to_wire};
use super::stream::InputPorts;
use super::{Plan, Timing, matrix};
use crate::code::{Code, Structure};
use crate::netlist::{Builder, Linear, Net, Radix};

/// One beat of the codeword, and the input that goes with it.
#[derive(Clone, Copy)]
struct Slot {
    data: Net,
    valid: Net,
    /// The clock enable: `valid & advance`.
    step: Net,
    in_message: Net,
    /// The beat in which the message ends.
    message_ends: Net,
    last: Net,
}

pub(super) fn build(m: &mut Builder, plan: &Plan) -> Timing {
    let shape = &plan.shape;
    let ports = InputPorts::new(m, &plan.outline);
    // An encoder of one lane is too small for a stall to have far to go.
    let flow = Flow::new(m, &plan.outline, plan.is_fast() && shape.lanes > 1);
    let mut slot = Slot::count(m, flow, plan, &ports);
    let accepted = slot.step & slot.in_message;
    let framing_error = framing_error(m, accepted, ports.last, slot.message_ends);

    let is_aligned = (shape.symbols_in * shape.depth).is_multiple_of(shape.lanes);
    // Deep logic should not start at the pins.
    let registers_input = plan.is_fast() || !is_aligned;
    if registers_input {
        slot = m.when(flow.advance, |m| slot.registered(m, flow, plan));
    }
    slot.explain(m);
    let mut output = Output { valid: slot.valid, last: slot.last, data: slot.data, status: None };
    let summary = "Divides the message by g(x), then shifts the remainder out.";
    if shape.beats_out() == 1 && plan.code.is_binary() {
        let message = m.wire("message", slot.data.slice(0..plan.code.k()));
        output.data = codeword(m, plan.code, message);
    } else if is_aligned {
        output.data =
            m.module("divider", summary, |m| m.when(slot.step, |m| divide_aligned(m, plan, &slot)));
        output.last = m.when(flow.advance, |m| m.register("out_last", slot.last));
        output.valid = m.declare("out_valid", 1);
        let stepping = m.when(slot.step, |m| m.enable());
        m.next_from_zero(output.valid, stepping | (output.valid & flow.paused));
    } else {
        output.data = m.module("divider", summary, |m| {
            m.when(slot.step, |m| divide_unaligned(m, plan, &slot))
        });
    }
    let sending =
        flow.send(m, &plan.outline, Output { data: shape.reorder(output.data), ..output });
    m.expose(framing_error);
    Timing {
        latency: sending + usize::from(registers_input) + usize::from(is_aligned),
        output_clocks: shape.beats_out(),
    }
}

/// The message times G, for a binary code. The first bit is lowest.
pub(super) fn codeword(m: &mut Builder, code: &Code, message: Net) -> Net {
    let message = Linear::from(message);
    let (columns, parity) = (code.check_columns(), code.n() - code.k());
    let codeword = if let Structure::Rows(linear) = code.structure() {
        let rows =
            linear.generator.rows.iter().map(|row| row.iter().map(|&bit| bit == 1).collect());
        m.comment(matrix::comment(
            "The codeword is the message times G. Row i of G is added if bit i of the message is set.",
            rows.collect(),
        ));
        message.transform(code.n(), |position, row| linear.generator.rows[row][position] == 1)
    } else {
        // The parity bits have unit columns in H, the last bit's in row 0.
        let rows = (0..parity).map(|row| columns.iter().map(|column| column[row]).collect());
        m.comment(matrix::comment(
            "The message, then check bits that make H times the codeword zero. Column j of H is bit j of the codeword.",
            rows.collect(),
        ));
        Linear::concat([
            message.clone(),
            message.transform(parity, |bit, position| columns[position][parity - 1 - bit]),
        ])
    };
    m.xors("codeword", codeword)
}

impl Slot {
    fn explain(&self, m: &mut Builder) {
        m.explain(self.data, "A beat of the message.");
        m.explain(self.step, "A clock enable: a beat of the codeword is made.");
        m.explain(!self.in_message, "The message is all in, and the beat is parity.");
        m.explain(self.message_ends, "The message ends in this beat.");
        m.explain(self.last, "The codeword ends in this beat.");
    }

    fn count(m: &mut Builder, flow: Flow, plan: &Plan, ports: &InputPorts) -> Self {
        let shape = &plan.shape;
        m.comment("Counts the beats of the codeword. The input waits while the parity goes out.");
        let step = m.declare("step", 1);
        let (in_message, message_ends, last) = m.when(step, |m| {
            let beat = Cycle::new(m, "beat", shape.beats_out());
            let message_ends = beat.at(m, "message_ends", shape.beats_in() - 1);
            if shape.beats_in() == shape.beats_out() {
                return (Net::high(), message_ends, beat.last);
            }
            let in_parity = m.declare("in_parity", 1);
            m.next_from_zero(in_parity, !beat.last & (in_parity | message_ends));
            m.show(in_parity, Radix::States(&["message", "parity"]));
            (!in_parity, message_ends, beat.last)
        });
        let valid = m.wire("beat_valid", ports.valid | !in_message);
        m.assign(step, !flow.paused & valid);
        ports.set_ready(m, !flow.paused & in_message);
        Self { data: ports.data, valid, step, in_message, message_ends, last }
    }

    fn registered(self, m: &mut Builder, flow: Flow, plan: &Plan) -> Self {
        m.comment("The input register.");
        let used = plan.shape.symbols_in * plan.shape.depth * plan.shape.symbol_bits;
        let data = m.register("in_data", self.data.slice(0..used.min(self.data.width())));
        m.explain(data, "A beat of the message.");
        let in_message = !m.register("in_is_parity", !self.in_message);
        let message_ends = m.register("in_message_ends", self.message_ends);
        let last = m.register("in_last", self.last);
        let valid = m.flag("in_valid", self.valid);
        let step = flow.enable(m, "in_step", &[valid]);
        Self { data: data.resize(self.data.width()), valid, step, in_message, message_ends, last }
    }
}

/// For a message that fills its last beat. Returns the codeword's beat, a step later.
///
/// The feedback is a register, and reaches the remainder a step late. That takes a
/// level of logic out of the loop, and the output needs no multiplexer: it is the
/// feedback plus the symbols that leave, in the message and in the parity alike.
fn divide_aligned(m: &mut Builder, plan: &Plan, slot: &Slot) -> Net {
    let Plan { code, shape, .. } = plan;
    let modulus = Modulus::new(code, shape.depth);
    let remainder = m.declare("remainder", modulus.bits());
    let feedback = m.declare("feedback", shape.data_bits());
    let (shifted, leaving) = modulus.shift_out(remainder.into(), shape.lanes);
    let next = shifted + modulus.reduce(feedback.into(), modulus.degree() as i64);
    let (_, next_leaving) = modulus.shift_out(next.clone(), shape.lanes);

    m.comment("The symbols that leave the register, plus the input, are fed back through g(x).");
    let sums = m.shared_xors("remainder", vec![next, from_wire(code, slot.data) + next_leaving]);
    m.next_from_zero(remainder, sums[0]);
    m.next_from_zero(feedback, sums[1].only_if(slot.in_message));
    m.show(remainder, modulus.radix());
    let beat = m.xors("codeword", to_wire(code, leaving + feedback));
    let beat = m.wire("codeword", beat);
    m.explain(beat, "A beat of the codeword, a step after its input.")
}

/// For a message whose last beat also carries parity. Returns the codeword's beat.
fn divide_unaligned(m: &mut Builder, plan: &Plan, slot: &Slot) -> Net {
    let Plan { code, shape, .. } = plan;
    let (bits, lanes) = (shape.symbol_bits, shape.lanes);
    let modulus = Modulus::new(code, shape.depth);
    let filled = shape.last_lanes(shape.symbols_in * shape.depth);
    let spare = lanes - filled;

    let (head, tail) =
        (slot.data.slice(0..filled * bits), slot.data.slice(filled * bits..lanes * bits));
    let mut carried = Net::zero(spare * bits);
    if shape.beats_in() > 1 {
        m.comment(
            "These lanes wait a beat, so that the divider sees the message end with a full one.",
        );
        carried = m.flag("carried", tail.only_if(slot.in_message & !slot.message_ends));
    }

    m.comment("The symbols that leave the register, plus the input, are fed back through g(x).");
    let remainder = if shape.beats_out() == 1 {
        Net::zero(modulus.bits())
    } else {
        m.declare("remainder", modulus.bits())
    };
    let (shifted, leaving) = modulus.shift_out(remainder.into(), lanes);
    let feedback = m.xors("feedback", from_wire(code, Net::concat([carried, head])) + leaving);
    let feedback = m.wire("feedback", feedback.only_if(slot.in_message));
    let next =
        m.xors("remainder", shifted + modulus.reduce(feedback.into(), modulus.degree() as i64));
    let next = m.wire("remainder_next", next);
    if shape.beats_out() > 1 {
        m.next_from_zero(remainder, next.unless(slot.last));
        m.show(remainder, modulus.radix());
    }

    m.comment("The parity starts in the message's last beat, straight from the divider's sums.");
    let first_parity =
        m.xors("first_parity", to_wire(code, modulus.shift_out(next.into(), spare).1));
    let unsent = modulus.shift_out(remainder.into(), spare).0;
    let later_parity = m.xors("parity", to_wire(code, modulus.shift_out(unsent, lanes).1));
    let tail = if shape.beats_in() == 1 {
        first_parity
    } else {
        slot.message_ends.select(first_parity, tail)
    };
    let beat = m.wire("codeword", slot.in_message.select(Net::concat([head, tail]), later_parity));
    m.explain(beat, "A beat of the codeword.")
}
