//! The RAM of an encoder that has a part of its blocks apart. It has two banks, which are written
//! in one order and read in the other.

use super::slot::EncoderSlot;
use crate::kinds::block::addresses::{in_block_order, in_port_order, two_banks};
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Cycle, Net, Timed};
use crate::reference::BlockPart;

/// Stores messages that come one after the other, and gives them interleaved. It also returns the
/// count of their beats.
pub(super) fn interleave_message(
    m: &mut Builder,
    plan: &Plan,
    Timed { value: slot, beat }: Timed<EncoderSlot>,
) -> (Timed<EncoderSlot>, Cycle) {
    let (message_beats, beats) = (plan.shape.beats_in(), plan.shape.beats_out());
    m.comment(
        "The message is written with a stride of the depth. Zeros fill up one that is cut short.",
    );
    let in_message = m.declare("in_message", 1);
    m.when(beat.valid, |m| {
        m.next_from(in_message, Net::high(), beat.last | (in_message & !slot.message_ends))
    });
    let memory = m.when(beat.valid & in_message, |m| {
        let address = in_port_order(m, "write", plan, BlockPart::Message, slot.message_ends);
        two_banks(m, "messages", message_beats, address, slot.data.unless(slot.is_parity))
    });

    m.comment(
        "Once the block is over, the message is read in order, and the parity's beats follow.",
    );
    let written = m.later("written", beat.end());
    let reading = m.each_beat("reading", written);
    let address = m.when(reading.valid, |m| in_block_order(m, "read", message_beats, reading.last));
    let Timed { value: data, beat } = m.look_up("interleaved", memory, reading.with(address));
    let is_parity = m.declare("past_message", 1);
    let (message_ends, count) = m.when(beat.valid, |m| {
        let count = Cycle::new(m, "interleaved_beat", beats);
        let message_ends = count.at(m, "interleaved_ends", message_beats - 1);
        m.next_from_zero(is_parity, !count.last & (is_parity | message_ends));
        (message_ends, count)
    });
    (beat.with(EncoderSlot { data, is_parity, message_ends }), count)
}

/// Stores an interleaved block, and gives it with its parity codeword by codeword.
pub(super) fn separate_parity(m: &mut Builder, plan: &Plan, block: Timed<Net>) -> Timed<Net> {
    let Timed { value: data, beat } = m.leave_room("interleaved", block, 0);
    m.comment("The block is written in order.");
    let memory = m.when(beat.valid, |m| {
        let address = in_block_order(m, "write", plan.shape.beats_out(), beat.last);
        two_banks(m, "blocks", plan.shape.beats_out(), address, data)
    });
    m.comment("Once it is whole, its message is read in order, and its parity with a stride of the depth.");
    let written = m.later("written", beat.end());
    let reading = m.each_beat("reading", written);
    let address =
        m.when(reading.valid, |m| in_port_order(m, "read", plan, BlockPart::Parity, reading.last));
    m.look_up("separated", memory, reading.with(address))
}
