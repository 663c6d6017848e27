//! The synchroniser's circuit: correlators, a flywheel, and a buffer.
//!
//! A frame is written to the buffer as it comes. It goes out only once it is kept, so a better
//! marker can take over at any bit, and the decoders never see part of a frame.

use itertools::Itertools;

use super::super::correlator::{CLOCKS_TO_COUNT, matches, window, wrong_bits};
use super::super::feedback::Verdicts;
use super::buffer::{BufferWrite, frame_buffer};
use super::model::FixedModel;
use super::plan::{FixedPlan, MOST_MISSES};
use crate::circuit::axi_stream::AxiStream;
use crate::circuit::lanes;
use crate::codec::Chain;
use crate::error::Result;
use crate::kind::link::{LinkSignals, PartLogic};
use crate::netlist::{Builder, Cycle, Net, Radix, delay};
use crate::simd::Simd;

/// What the correlators make of a beat. Its lanes are in the order of sending, the first lowest.
struct Correlated {
    valid: Net,
    /// A marker ends in the lane, and it is inverted.
    ends_marker: Net,
    is_inverted: Net,
    /// The marker is clean enough to take over from a frame in hand.
    is_clean: Net,
    /// The beat, and the bits before it that a beat of the frame may start in.
    bits: Net,
    unlike_fill: Net,
    unlike_silence: Net,
}

impl PartLogic for FixedPlan {
    fn build(
        &self,
        m: &mut Builder,
        input: AxiStream,
        signals: &mut LinkSignals,
    ) -> (AxiStream, usize) {
        let (moves, is_full) = (m.declare("moves", 1), m.declare("is_full", 1));
        m.explain(moves, "The synchroniser moves on this clock.");
        input.take_when(m, moves);
        let summary = "Compares the latest bits with the marker.";
        let beat =
            m.module("correlator", summary, |m| m.when(moves, |m| correlate(m, *self, input)));
        let write = m.module("flywheel", "Follows the frames, and says which to keep.", |m| {
            flywheel(m, *self, &beat, (moves, is_full), signals)
        });
        let (symbols, summary) =
            (self.frame_bits / self.symbol_bits(), "Holds each frame until it is kept or dropped.");
        let stream = m.module("buffer", summary, |m| frame_buffer(m, &write, symbols, is_full));
        (stream, CLOCKS_TO_COUNT + 7)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        let later = later.regrouping(1, self.symbol_bits());
        Ok(later.clone().after("", FixedModel::new(*self, later)))
    }
}

fn correlate(m: &mut Builder, plan: FixedPlan, input: AxiStream) -> Correlated {
    let (marker, lanes, fill) = (plan.marker, plan.lanes, plan.fill_lags());
    let length = (marker.length + lanes - 1).max(fill.ilog2() as usize + 1);
    let window = m.when(input.valid, |m| window(m, input.beat.data, length));
    let of_lane = |lane: usize| {
        let shift = lanes - 1 - lane;
        let wrong = wrong_bits(
            m,
            &format!("wrong{lane}"),
            marker,
            window.slice(shift..shift + marker.length),
        );
        let [upright, inverted] = matches(wrong, marker, marker.tolerance());
        let clean = matches(wrong, marker, plan.tolerance_to_take_over());
        (upright | inverted, inverted, Net::any(clean))
    };
    let (found, inverted, clean): (Vec<_>, Vec<_>, Vec<_>) = (0..lanes).map(of_lane).multiunzip();
    let is_clean = m.register("is_clean", Net::concat(clean));
    let (ends_marker, is_inverted) = (
        m.register("ends_marker", Net::concat(found)),
        m.register("is_inverted", Net::concat(inverted)),
    );
    let valid = (0..CLOCKS_TO_COUNT + 2)
        .fold(input.valid, |valid, rank| m.flag(format!("valid{rank}"), valid));
    let mut late = |name: &str, value: Net, meaning: &str| {
        let value = m.wire(format!("{name}_soon"), value);
        let value = delay(m, name, value, CLOCKS_TO_COUNT + 1);
        m.explain(value, meaning)
    };
    let parity = |lags: u128| {
        Net::sum((0..length).filter(|lag| lags >> lag & 1 == 1).map(|lag| window.bit(lag)))
    };
    Correlated {
        bits: late(
            "bits",
            window.slice(0..2 * lanes - 1),
            "The latest bits, with the newest lowest.",
        ),
        unlike_fill: late(
            "unlike_fill",
            parity(fill),
            "The newest bit goes on neither silence nor the scrambler's sequence.",
        ),
        unlike_silence: late(
            "unlike_silence",
            parity(3),
            "The newest bit differs from the one before.",
        ),
        valid: m.explain(valid, "The correlator has a beat."),
        ends_marker: m
            .explain(ends_marker, "A bit for each lane, the first lowest: a marker ends there."),
        is_inverted: m.explain(is_inverted, "That marker is inverted."),
        is_clean: m.explain(is_clean, "That marker has so few wrong bits that it may take over."),
    }
}

/// Counts the beats of a frame on which `event` holds, and says whether they are enough.
fn is_frequent(m: &mut Builder, name: &str, plan: FixedPlan, event: Net, starts: Net) -> Net {
    let count = m.declare(name, plan.fill_count_bits() + 1);
    m.when(starts | (event & !count.top_bit()), |m| m.next(count, count.plus(1).unless(starts)));
    count.top_bit()
}

/// Drives `moves`.
fn flywheel(
    m: &mut Builder,
    plan: FixedPlan,
    beat: &Correlated,
    (moves, is_full): (Net, Net),
    signals: &mut LinkSignals,
) -> BufferWrite {
    let lanes = plan.lanes;
    let [in_frame, in_marker, is_locked, is_inverted, is_doubtful, starts] =
        ["in_frame", "in_marker", "is_locked", "frame_is_inverted", "is_doubtful", "starts_frame"]
            .map(|name| m.declare(name, 1));
    let lane = if lanes > 1 { m.declare("lane", lanes) } else { Net::high() };
    let misses = m.declare("misses", MOST_MISSES);
    let verdicts = plan.is_checked.then(|| Verdicts::new(m, plan.lag()));
    let failures = verdicts.as_ref().map_or(Net::zero(2), |_| m.declare("failures", 2));
    let steps = m.wire("steps", moves & beat.valid);

    let (ends_frame, is_due, keeps, jumps, ends_symbol, symbol) = m.when(steps, |m| {
        let frame_beat = Cycle::restarted(m, "frame_beat", plan.frame_bits / lanes, starts);
        let marker_beat = Cycle::restarted(m, "marker_beat", plan.marker.length / lanes, !in_marker);
        let ends_frame = m.wire("ends_frame", in_frame & frame_beat.last);
        let is_due = m.wire("marker_is_due", in_marker & marker_beat.last);

        m.comment("A marker elsewhere counts only if it is clean, and only while this frame has none or the decoders have failed two frames.");
        let on_grid = m.wire("on_grid", is_due & (beat.ends_marker & lane).is_nonzero());
        let own_polarity = m.wire("own_polarity", (beat.is_inverted & lane).is_nonzero());
        let is_borne_out = m.wire("is_borne_out", on_grid & !(own_polarity ^ is_inverted));
        let searches = m.wire("searches", !(in_frame | in_marker));
        let candidates = m.wire("candidates", searches.select(beat.ends_marker, beat.is_clean));
        let listens = m.wire("listens", searches | is_due | misses.bit(0) | failures.top_bit());
        let jumps = m.wire("jumps", listens & candidates.is_nonzero() & !on_grid);
        let first = m.wire("first_marker", candidates & !lanes::after_any(candidates));
        let is_missing = m.wire("marker_is_missing", is_due & !on_grid & !beat.is_clean.is_nonzero());
        let coasts = m.wire("coasts", is_missing & is_locked & !misses.top_bit());
        m.assign(starts, jumps | on_grid | coasts);

        m.comment("A frame in doubt is kept or dropped when the next marker is due.");
        let has_data = is_frequent(m, "beats_unlike_fill", plan, in_frame & beat.unlike_fill, starts);
        let is_silent = plan.sequence.map_or(Net::low(), |_| !is_frequent(m, "beats_unlike_silence", plan, beat.unlike_silence, starts));
        let may_coast = if plan.is_checked { is_missing } else { Net::low() };
        let is_trusted = m.wire("is_trusted", misses.bit(0).select(has_data & (is_borne_out | may_coast), is_borne_out));
        let keeps = m.wire("keeps_frame", is_doubtful.select(is_trusted, ends_frame & !is_silent & !jumps));
        let starts_in_doubt = jumps.select(Net::constant(1, usize::from(!plan.is_checked)), !is_borne_out);
        m.next_from_zero(is_doubtful, starts.select(starts_in_doubt, is_doubtful | (ends_frame & is_silent)));

        m.next_from_zero(in_frame, starts | (in_frame & !ends_frame));
        m.next_from_zero(in_marker, !starts & (ends_frame | (in_marker & !is_due)));
        m.next_from_zero(is_locked, is_borne_out | (is_locked & !jumps & (!is_due | starts)));
        m.when(starts, |m| m.next_from_zero(misses, Net::concat([Net::high(), misses]).slice(0..MOST_MISSES).only_if(coasts)));
        m.when(jumps | on_grid, |m| m.next_from_zero(is_inverted, jumps.select((beat.is_inverted & first).is_nonzero(), own_polarity)));
        if lanes > 1 {
            m.when(jumps, |m| m.next_from_zero(lane, first));
        }
        if let Some(verdicts) = &verdicts {
            let one_more = Net::concat([Net::high(), failures.bit(0)]);
            m.when(keeps | jumps, |m| m.next_from_zero(failures, one_more.only_if(verdicts.has_failed & !jumps)));
        }

        m.comment("A beat of the frame ends in the lane that its marker ended in.");
        let from_lane = |index: usize| beat.bits.slice(lanes - 1 - index..2 * lanes - 1 - index).only_if(lane.bit(index));
        let aligned = m.wire("aligned", Net::any((0..lanes).map(from_lane).collect_vec()));
        let symbol = m.declare("symbol", plan.symbol_bits());
        m.next(symbol, Net::concat([lanes::inverted_if(aligned, is_inverted), symbol]).slice(0..symbol.width()));
        let ends_symbol = Cycle::restarted(m, "symbol_beat", symbol.width() / lanes, starts).last;
        (ends_frame, is_due, keeps, jumps, ends_symbol, symbol)
    });

    let waits = verdicts.as_ref().map_or(Net::low(), |verdicts| {
        verdicts.drive(m, steps & keeps, steps & jumps);
        signals.frame_verdict = Some(verdicts.wires);
        verdicts.is_awaited & is_doubtful.select(is_due, ends_frame)
    });
    m.assign(moves, !is_full & !waits);
    signals.locked = Some(m.explain(
        is_locked,
        "Two markers have been found a frame apart, and the lock has held since.",
    ));
    [in_frame, is_locked].into_iter().for_each(|flag| m.show(flag, Radix::Number));
    let mut register = |name: &str, event: Net, meaning: &str| {
        let flag = m.flag(name, steps & event);
        m.explain(flag, meaning)
    };
    BufferWrite {
        writes: register(
            "writes",
            in_frame & ends_symbol,
            "The symbol is whole, and goes into the buffer.",
        ),
        keeps: register("keeps", keeps, "The frame in the buffer may go out."),
        drops: register("drops", starts | is_due, "A frame that has not been kept is dropped."),
        symbol: m.explain(symbol, "The frame's latest bits, in the right polarity."),
    }
}
