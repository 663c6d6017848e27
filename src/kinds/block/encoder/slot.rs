//! The encoder's input: counts the beats of each codeword, and makes the message wait for the
//! parity.

use crate::circuit::resync::Resync;
use crate::circuit::stream::InputPorts;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Cycle, Net, Radix, Timed, wires};

/// The input that goes with one beat of the codeword.
#[derive(Clone, Copy)]
pub(super) struct EncoderSlot {
    pub data: Net,
    /// The message is all in, and `data` means nothing.
    pub is_parity: Net,
    pub message_ends: Net,
}
wires!(EncoderSlot { data, is_parity, message_ends });

impl EncoderSlot {
    pub fn explain(self, m: &mut Builder) {
        m.explain(self.data, "A beat of the message.");
        m.explain(self.is_parity, "The message is all in, and the beat is parity.");
        m.explain(self.message_ends, "The message ends in this beat.");
    }
}

pub(super) struct Counted {
    pub slot: Timed<EncoderSlot>,
    pub count: Cycle,
    /// The beat on offer is taken, and its `tlast` disagrees with the count.
    pub is_wrong_last: Net,
    pub is_held: Net,
}

pub(super) fn count_beats(m: &mut Builder, plan: &Plan, ports: &InputPorts) -> Counted {
    let interface = plan.interface;
    let (beats_in, beats_out) = (interface.shape.beats_in(), interface.shape.beats_out());
    if beats_in == beats_out {
        return beat_for_beat(m, plan, ports);
    }
    m.comment("Counts the beats of the codeword. The input waits while the parity goes out.");
    let is_parity = m.declare("in_parity", 1);
    m.show(is_parity, Radix::States(&["message", "parity"]));
    let valid = m.wire("beat_valid", ports.valid | is_parity);
    let (message_ends, count) = m.when(valid, |m| {
        let count = Cycle::new(m, "beat", beats_out);
        let message_ends = count.at(m, "message_ends", beats_in - 1);
        // This is all that a slip needs: the word is finished with no more input.
        let slips = if beats_in > 1 { ports.last } else { Net::low() };
        m.comment("The parity follows a whole message, or one that tlast cuts short.");
        m.next_from_zero(is_parity, !count.last & (is_parity | message_ends | slips));
        (message_ends, count)
    });
    let slot = EncoderSlot { data: ports.data, is_parity, message_ends };
    Counted {
        slot: m.stream(valid, count.last, beats_out).with(slot),
        count,
        is_wrong_last: ports.valid & !is_parity & (ports.last ^ message_ends),
        is_held: is_parity,
    }
}

/// Counts the beats where the parity fits in the spare lanes of the message's last beat, or comes with slots of its own.
fn beat_for_beat(m: &mut Builder, plan: &Plan, source: &InputPorts) -> Counted {
    let interface = plan.interface;
    m.comment("Counts the beats of the codeword.");
    let (beats, resync) = (interface.shape.beats_out(), Resync::new(m, interface, source));
    let InputPorts { data, valid, .. } = resync.ports;
    let count = m.when(valid, |m| Cycle::new(m, "beat", beats));
    let last = m.wire("word_ends", count.last & valid);
    let mut slot = EncoderSlot { data, is_parity: Net::low(), message_ends: count.last };
    if interface.parity_slots > 0 {
        m.comment("The parity fills the slots that follow the message.");
        slot.is_parity = m.declare("in_parity", 1);
        m.show(slot.is_parity, Radix::States(&["message", "parity"]));
        m.when(valid, |m| {
            slot.message_ends = count.at(m, "message_ends", plan.shape.beats_in() - 1);
            m.next_from_zero(slot.is_parity, !count.last & (slot.is_parity | slot.message_ends));
        });
    }
    Counted {
        slot: m.stream(valid, last, beats).with(slot),
        is_wrong_last: resync.follow(m, count.last).is_wrong_last,
        count,
        is_held: resync.is_padding,
    }
}
