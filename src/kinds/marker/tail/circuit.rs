//! The synchroniser's circuit. The frame runs a tail's length behind the input, so that each byte is
//! known to be the last or not when it goes out.

use super::super::correlator::{CLOCKS_TO_COUNT, matches, window, wrong_bits};
use super::super::feedback::Verdicts;
use super::model::TailModel;
use super::plan::TailPlan;
use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::circuit::lanes::inverted_if;
use crate::codec::Chain;
use crate::error::Result;
use crate::kind::link::{LinkSignals, PartLogic};
use crate::netlist::{Builder, Cycle, Net, Radix, delay};
use crate::simd::Simd;

/// Each pair has a flag for the upright pattern, and one for its inverse.
struct Sighted {
    valid: Net,
    bit: Net,
    marker: [Net; 2],
    marker_is_exact: Net,
    tail: [Net; 2],
    tail_is_exact: Net,
}

impl PartLogic for TailPlan {
    fn build(
        &self,
        m: &mut Builder,
        input: AxiStream,
        signals: &mut LinkSignals,
    ) -> (AxiStream, usize) {
        let verdicts = self.has_blocks.then(|| Verdicts::new(m, 1));
        signals.block_verdict = verdicts.as_ref().map(|verdicts| verdicts.wires);
        let stream = AxiStream::buffered(m, |m, advance| {
            let goes_on = m.declare("goes_on", 1);
            input.take_when(m, advance & goes_on);
            let seen = m.when(goes_on, |m| correlate(m, *self, input));
            let [in_frame, is_inverted, had_errors, is_deaf, starts] =
                ["in_frame", "is_inverted", "marker_had_errors", "in_tail", "starts_frame"]
                    .map(|name| m.declare(name, 1));
            let steps = m.wire("steps", goes_on & seen.valid);
            let (offers, beat, ends_block) = m.when(steps, |m| {
                let earlier = m.declare("earlier_bits", 7);
                let byte = m.wire("latest_bits", Net::concat([seen.bit, earlier]));
                m.next_from_zero(earlier, byte.slice(0..7));
                let ends_byte = Cycle::restarted(m, "bit_in_byte", 8, starts).last;
                let in_last_byte = m.when(ends_byte | starts, |m| {
                    Cycle::restarted(m, "byte_in_block", self.unit, starts).last
                });
                let ends_unit = m.wire("ends_unit", in_frame & ends_byte & in_last_byte);

                m.comment(
                    "Only a tail at the end of a unit closes a frame. Every other end fails it.",
                );
                let sees_tail =
                    m.wire("sees_tail", in_frame & is_inverted.select(seen.tail[1], seen.tail[0]));
                let closes = m.wire("closes", sees_tail & ends_unit);
                let is_stray = if self.ends_on_a_stray_tail() {
                    sees_tail & seen.tail_is_exact
                } else {
                    Net::low()
                };
                let has_tail = m.wire("has_tail", closes | is_stray);
                let is_outdone =
                    m.wire("is_outdone", in_frame & had_errors & seen.marker_is_exact & !has_tail);
                let is_rejected = verdicts
                    .as_ref()
                    .map_or(Net::low(), |verdicts| ends_unit & verdicts.has_failed);
                let last = m.wire("ends_frame", has_tail | is_outdone | is_rejected);
                m.assign(
                    starts,
                    is_outdone | (!in_frame & !is_deaf & (seen.marker[0] | seen.marker[1])),
                );

                m.next_from_zero(in_frame, starts | (in_frame & !last));
                m.when(starts, |m| {
                    m.next_from_zero(is_inverted, seen.marker[1]);
                    m.next_from_zero(had_errors, !seen.marker_is_exact);
                });
                let ends_tail =
                    m.when(is_deaf, |m| Cycle::new(m, "tail_bit", self.tail.length).last);
                m.next_from_zero(is_deaf, has_tail | (is_deaf & !ends_tail));
                let mut beat = FrameBeat::plain(inverted_if(byte, is_inverted), last);
                beat.status.failed = !closes;
                (
                    last | (in_frame & ends_byte),
                    beat,
                    m.wire("ends_block", ends_unit | has_tail | is_outdone),
                )
            });
            let waits = verdicts.as_ref().map_or(Net::low(), |verdicts| {
                verdicts.drive(m, advance & steps & ends_block, advance & steps & starts);
                verdicts.is_awaited & seen.valid & ends_block
            });
            m.assign(goes_on, !waits);
            m.show(in_frame, Radix::Number);
            signals.locked =
                Some(m.explain(in_frame, "A marker has been found, and its frame has not ended."));
            (steps & offers, beat)
        });
        (stream, CLOCKS_TO_COUNT + 3)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        let judge = self.has_blocks.then(|| later.first());
        Ok(later.after("", TailModel::new(*self, judge)))
    }
}

fn correlate(m: &mut Builder, plan: TailPlan, input: AxiStream) -> Sighted {
    let TailPlan { marker, tail, .. } = plan;
    let window = m.when(input.valid, |m| window(m, input.beat.data, tail.length + marker.length));
    let passed = window.slice(tail.length..window.width());
    let mut sight = |name: &str, pattern, bits, tolerance| {
        let wrong = wrong_bits(m, name, pattern, bits);
        let ([upright, inverted], exact) =
            (matches(wrong, pattern, tolerance), matches(wrong, pattern, 0));
        let near = [
            m.register(format!("{name}_upright"), upright),
            m.register(format!("{name}_inverted"), inverted),
        ];
        (near, m.register(format!("{name}_is_exact"), Net::any(exact)))
    };
    let (marker, marker_is_exact) = sight("marker", marker, passed, marker.tolerance());
    let (tail, tail_is_exact) =
        sight("tail", tail, window.slice(0..tail.length), plan.tail_tolerance());
    let valid = (0..CLOCKS_TO_COUNT + 2)
        .fold(input.valid, |valid, rank| m.flag(format!("valid{rank}"), valid));
    Sighted {
        valid,
        bit: delay(m, "frame_bit", passed.bit(0), CLOCKS_TO_COUNT + 1),
        marker,
        marker_is_exact,
        tail,
        tail_is_exact,
    }
}
