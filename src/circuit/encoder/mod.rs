//! Systematic encoders.
//!
//! ```text
//! s_axis -> count the beats -> divider -> parity bit, mask -> m_axis
//! ```

mod at_once;
mod divider;
mod layers;
mod slot;

pub(super) use at_once::codeword;

use super::flow::{Flow, Payload};
use super::plan::Plan;
use super::stream::InputPorts;
use crate::netlist::{Beat, Builder, Cycle, Net, Timed};
use crate::outline::Role;
use slot::Slot;

pub(super) fn build(m: &mut Builder, plan: &Plan) -> Beat {
    let ports = InputPorts::new(m, &plan.outline);
    let flow = Flow::new(m, &plan.outline);
    let (slot, codeword) = m.when(flow.advance, |m| {
        let (slot, count) = slot::count_beats(m, &plan.shape, &ports);
        (slot.value, encode(m, plan, slot, &count))
    });
    ports.set_ready(m, flow.advance & !slot.is_parity);
    flow.report_framing(m, ports.valid & !slot.is_parity & (ports.last ^ slot.message_ends));
    flow.send(m, codeword.with(Payload(vec![(Role::OutData, plan.shape.reorder(codeword.value))])))
}

fn encode(m: &mut Builder, plan: &Plan, slot: Timed<Slot>, count: &Cycle) -> Timed<Net> {
    let Plan { code, shape, .. } = plan;
    let summary = "Divides the message by g(x), then shifts the remainder out.";
    let word = if (shape.symbols_in * shape.depth).is_multiple_of(shape.lanes) {
        slot.value.explain(m);
        m.module("divider", summary, |m| divider::divide_aligned(m, plan, slot))
    } else {
        m.comment("The input register, since deep logic should not start at the pins.");
        let used = shape.data_bits().min(shape.symbols_in * shape.depth * shape.symbol_bits);
        let mut slot =
            m.stage("in", slot.with(Slot { data: slot.value.data.slice(0..used), ..slot.value }));
        if slot.beat.is_pulse() {
            return slot.with(codeword(m, code, slot.value.data));
        }
        slot.value.explain(m);
        slot.value.data = slot.value.data.resize(shape.data_bits());
        m.module("divider", summary, |m| divider::divide_unaligned(m, plan, slot))
    };
    layers::around(m, plan, word, slot.beat, count)
}
