//! The decoder's input: registers each beat and finds where words end.

use super::interleave;
use crate::circuit::control::{Cycle, Flow, framing_error};
use crate::circuit::stream::InputPorts;
use crate::netlist::{Builder, Net};
use crate::outline::Shape;

/// A beat of a received word, with its spare lanes zeroed.
#[derive(Clone, Copy)]
pub(super) struct Received {
    pub data: Net,
    pub erased: Net,
    pub valid: Net,
    /// `valid & advance`: the clock enable of whatever accumulates the word.
    pub take: Net,
    pub first: Net,
    pub last: Net,
    /// High on the clock after the last beat.
    pub done: Net,
}

/// Returns the beats, a codeword at a time, and the `framing_error` signal.
pub(super) fn receive(
    m: &mut Builder,
    flow: Flow,
    shape: &Shape,
    ports: &InputPorts,
) -> (Received, Net) {
    m.comment("The core's own count of beats says where a word ends.");
    let accepted = m.wire("accepted", ports.valid & !flow.paused);
    let at_end = m.when(accepted, |m| Cycle::new(m, "beat", shape.beats_in()).last);
    let framing_error = framing_error(m, accepted, ports.last, at_end);

    m.comment("The input register.");
    let symbols = shape.symbols_in * shape.depth;
    let data = m.register("in_data", shape.clear_spare_lanes(ports.data, at_end, symbols));
    let erased = m.register("in_erased", shape.clear_spare_lanes(ports.erased, at_end, symbols));
    let valid = m.flag("in_valid", ports.valid);
    let last = m.flag("in_last", ports.valid & at_end);
    let received = Received::new(m, flow, "in", [data, erased, valid, last]);
    (
        if shape.depth > 1 { interleave::split(m, flow, shape, &received) } else { received },
        framing_error,
    )
}

impl Received {
    /// `valid` must be a register, and `last` high only with it.
    pub fn new(
        m: &mut Builder,
        flow: Flow,
        name: &str,
        [data, erased, valid, last]: [Net; 4],
    ) -> Self {
        let done = m.flag(format!("{name}_done"), last);
        let take = flow.enable(m, &format!("{name}_take"), &[valid]);
        let first = m.declare(format!("{name}_first"), 1);
        m.when(take, |m| m.next_from(first, Net::high(), last));
        for (signal, meaning) in [
            (data, "A beat of the received word."),
            (erased, "The lanes of that beat that are erased."),
            (valid, "There is such a beat."),
            (first, "The next beat taken is a word's first."),
            (last, "The beat is a word's last."),
            (done, "A word's last beat was taken on the clock before."),
        ] {
            m.explain(signal, meaning);
        }
        Self { data, erased, valid, take, first, last, done }
    }
}
