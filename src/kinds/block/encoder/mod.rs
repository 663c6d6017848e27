//! Systematic encoders.
//!
//! ```text
//! s_axis -> count the beats -> divider -> parity bit, mask -> m_axis
//! ```

mod apart;
mod at_once;
mod cascade;
mod divider;
mod flexible;
mod layers;
mod slot;

pub(super) use at_once::{codeword, unmasked_codeword};

use super::plan::Plan;
use super::turns;
use crate::circuit::flow::Flow;
use crate::circuit::outgoing::{self, Outgoing};
use crate::circuit::stream::InputPorts;
use crate::circuit::substreams;
use crate::netlist::{Beat, Builder, Cycle, Net, Timed};
use crate::reference::BlockPart;
use slot::{Counted, EncoderSlot};

pub(super) fn build(m: &mut Builder, plan: &Plan) -> Beat {
    let ports = InputPorts::new(m, plan.interface);
    let flow = Flow::new(m, plan.interface);
    let (codeword, is_misframed, is_held) = m.when(flow.advance, |m| {
        if plan.shape.is_flexible() {
            return flexible::encode(m, plan, &ports);
        }
        let Counted { slot, count, is_wrong_last, is_held } = slot::count_beats(m, plan, &ports);
        let codeword = match plan.apart {
            None => encode(m, plan, slot, &count),
            Some(BlockPart::Message) => {
                let (slot, count) = apart::interleave_message(m, plan, slot);
                encode(m, plan, slot, &count)
            }
            Some(BlockPart::Parity) => {
                let interleaved = encode(m, plan, slot, &count);
                apart::separate_parity(m, plan, interleaved)
            }
        };
        let tag = ports.tag_of_word(m, slot.beat).map(|tag| match plan.apart {
            None => m.wait_for("tag", tag, codeword.beat).value,
            // A block that is stored goes out without the pauses that it came with.
            Some(_) => {
                let tag = m.attach("tag", "The block's tag.", tag);
                m.fetch(tag, codeword.beat)
            }
        });
        let codeword = codeword.with(Outgoing { tag, ..Outgoing::of(codeword.value) });
        (turns::put_on(m, plan, codeword), is_wrong_last, is_held)
    });
    ports.set_ready(m, flow.advance & !is_held);
    flow.report_framing(m, is_misframed);
    flow.send(m, outgoing::payload(plan.interface, codeword))
}

fn encode(m: &mut Builder, plan: &Plan, slot: Timed<EncoderSlot>, count: &Cycle) -> Timed<Net> {
    let Plan { code, shape, .. } = plan;
    let summary = "Divides the message by g(x), then shifts the remainder out.";
    let word = if (shape.symbols_in * shape.depth).is_multiple_of(shape.input.lanes) {
        slot.value.explain(m);
        m.module("divider", summary, |m| divider::divide_aligned(m, plan, slot))
    } else {
        m.comment("The input register, since deep logic should not start at the pins.");
        let used =
            shape.input.data_bits().min(shape.symbols_in * shape.depth * shape.input.symbol_bits);
        let mut slot = m.stage(
            "in",
            slot.with(EncoderSlot { data: slot.value.data.slice(0..used), ..slot.value }),
        );
        if slot.beat.is_pulse() {
            let messages = substreams::apart(shape, slot.value.data, shape.input.symbol_bits);
            let words =
                m.side_by_side("substream", messages, |m, message| codeword(m, code, message));
            return slot.with(substreams::together(words, shape.input.symbol_bits));
        }
        slot.value.explain(m);
        slot.value.data = slot.value.data.resize(shape.input.data_bits());
        m.module("divider", summary, |m| divider::divide_unaligned(m, plan, slot))
    };
    layers::around(m, plan, word, slot.beat, count)
}
