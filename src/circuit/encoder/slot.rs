//! The encoder's input: counts the beats of each codeword, and makes the message wait for the parity.

use crate::circuit::stream::InputPorts;
use crate::netlist::{Builder, Cycle, Net, Radix, Timed, wires};
use crate::outline::Shape;

/// The input that goes with one beat of the codeword.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub data: Net,
    /// The message is all in, and `data` means nothing.
    pub is_parity: Net,
    pub message_ends: Net,
}
wires!(Slot { data, is_parity, message_ends });

impl Slot {
    pub fn explain(self, m: &mut Builder) {
        m.explain(self.data, "A beat of the message.");
        m.explain(self.is_parity, "The message is all in, and the beat is parity.");
        m.explain(self.message_ends, "The message ends in this beat.");
    }
}

/// Also returns the counter.
pub(super) fn count_beats(
    m: &mut Builder,
    shape: &Shape,
    ports: &InputPorts,
) -> (Timed<Slot>, Cycle) {
    let (beats_in, beats_out) = (shape.beats_in(), shape.beats_out());
    m.comment("Counts the beats of the codeword. The input waits while the parity goes out.");
    let is_parity = if beats_in < beats_out { m.declare("in_parity", 1) } else { Net::low() };
    m.show(is_parity, Radix::States(&["message", "parity"]));
    let valid = m.wire("beat_valid", ports.valid | is_parity);
    let (message_ends, last, count) = m.when(valid, |m| {
        let beat = Cycle::new(m, "beat", beats_out);
        let message_ends = beat.at(m, "message_ends", beats_in - 1);
        if beats_in == beats_out {
            return (message_ends, m.wire("word_ends", beat.last & valid), beat);
        }
        m.next_from_zero(is_parity, !beat.last & (is_parity | message_ends));
        (message_ends, beat.last, beat)
    });
    (
        m.stream(valid, last, beats_out).with(Slot { data: ports.data, is_parity, message_ends }),
        count,
    )
}
