//! The circuit that brings the decoders' verdicts back to a synchroniser.
//!
//! A verdict comes after a time that depends on the stalls. So the synchroniser reads that of the packet a
//! fixed number before the one that it sends, and waits if that has not come. Its choices then follow from the
//! received bits alone.

use crate::kind::link::VerdictWires;
use crate::netlist::{Builder, Net};

pub(super) struct Verdicts {
    /// No packet may be sent on this clock.
    pub is_awaited: Net,
    /// The packet that was sent `lag` before the next has failed, and has not been forgotten.
    pub has_failed: Net,
    /// The synchroniser drives these two. It sends a packet, and it wants no verdict on those so far.
    sends: Net,
    forgets: Net,
    pub wires: VerdictWires,
}

impl Verdicts {
    pub fn new(m: &mut Builder, lag: usize) -> Self {
        m.comment("The decoders' latest verdicts, the newest lowest, and a one for each that is still to come.");
        let [valid, failed, sends, forgets] =
            ["verdict_valid", "verdict_failed", "awaits_verdict", "forgets_verdicts"]
                .map(|name| m.declare(name, 1));
        let [verdicts, awaited, wanted] =
            ["verdicts", "verdicts_awaited", "verdicts_wanted"].map(|name| m.declare(name, lag));
        let shifted_in = |bits: Net, bit: Net| Net::concat([bit, bits]).slice(0..lag);
        m.when(valid, |m| m.next(verdicts, shifted_in(verdicts, failed)));
        let fewer = awaited.slice(1..lag).resize(lag);
        m.when(sends ^ valid, |m| {
            m.next_from_zero(awaited, sends.select(shifted_in(awaited, Net::high()), fewer))
        });
        m.when(sends | forgets, |m| {
            m.next_from_zero(wanted, shifted_in(wanted, Net::high()).unless(forgets))
        });
        let due = (1..lag).fold(verdicts.top_bit(), |due, count| {
            awaited.bit(count - 1).select(verdicts.bit(lag - 1 - count), due)
        });
        m.explain(valid, "The decoders have finished with a packet from the synchroniser.");
        m.explain(failed, "They have failed that packet.");
        let has_failed = m.wire("earlier_failed", due & wanted.top_bit());
        Self {
            is_awaited: awaited.top_bit(),
            has_failed,
            sends,
            forgets,
            wires: VerdictWires { valid, failed },
        }
    }

    /// Both inputs are high only on clocks on which the synchroniser moves.
    pub fn drive(&self, m: &mut Builder, sends: Net, forgets: Net) {
        m.assign(self.sends, sends);
        m.assign(self.forgets, forgets);
    }
}
