//! The synchroniser's circuit. Noise has a sync byte every 128 bits, so to try them in turn would take
//! a dozen packets. Instead a RAM keeps two bits for each place in a packet, and all are tried at once.

use super::super::correlator::window;
use super::model::DvbModel;
use super::plan::{CONFIRMATIONS, MOST_MISSES, PACKET_BITS, PACKET_BYTES, SYNC};
use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::circuit::lanes::{after_any, inverted_if};
use crate::codec::Chain;
use crate::error::Result;
use crate::kind::link::{LinkSignals, PartLogic};
use crate::netlist::{Builder, Cycle, Net, Radix, delay};
use crate::simd::Simd;

/// It has the bits of a beat in.
pub(super) struct DvbCircuit(pub usize);

/// Each flag has a bit for each lane, the first lowest.
struct SyncBytes {
    valid: Net,
    bits: Net,
    is_sync: Net,
    is_b8: Net,
    /// It is the third in a row, and like the second.
    is_third: Net,
}

impl PartLogic for DvbCircuit {
    fn build(
        &self,
        m: &mut Builder,
        input: AxiStream,
        signals: &mut LinkSignals,
    ) -> (AxiStream, usize) {
        let stream = AxiStream::buffered(m, |m, advance| {
            input.take_when(m, advance);
            let seen = search(m, input);
            let (offers, beat) = m.when(seen.valid, |m| follow(m, &seen, signals));
            (seen.valid & offers, beat)
        });
        (stream, 4)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        Ok(later.after("", DvbModel::new(self.0)))
    }
}

fn search(m: &mut Builder, input: AxiStream) -> SyncBytes {
    let lanes = input.beat.data.width();
    let window = m.when(input.valid, |m| window(m, input.beat.data, lanes + 7));
    let is = |byte: u8| {
        Net::concat((0..lanes).rev().map(|shift| window.slice(shift..shift + 8).is(byte.into())))
    };
    let (is_47, is_b8) = (is(SYNC.bits as u8), is(!SYNC.bits as u8));
    let (is_sync, is_b8) = (m.register("sync_soon", is_47 | is_b8), m.register("b8_soon", is_b8));
    let valid = (0..2).fold(input.valid, |valid, rank| m.flag(format!("valid{rank}"), valid));
    let is_third = m.when(valid, |m| {
        m.comment("A place has 00 after no sync byte and 01 after one. After more, it has a one above whether the last was B8.");
        let (beats, is_primed) = (PACKET_BITS / lanes, m.declare("is_primed", 1));
        let ends_packet = Cycle::new(m, "place", beats).last;
        m.next_from_zero(is_primed, is_primed | ends_packet);
        let now = m.declare("runs_now", 2 * lanes);
        let before = delay(m, "runs", now, beats).only_if(is_primed);
        let before = m.wire("runs_before", before).split(lanes);
        let has_run = before[0] | before[1];
        m.assign(now, Net::concat([is_sync & (is_b8 | !has_run), is_sync & has_run]));
        is_sync & before[1] & !(before[0] ^ is_b8)
    });
    SyncBytes {
        valid: m.flag("valid2", valid),
        bits: delay(m, "bits", window, 2),
        is_sync: m.register("is_sync", is_sync),
        is_b8: m.register("is_b8", is_b8),
        is_third: m.register("is_third", is_third),
    }
}

fn follow(m: &mut Builder, seen: &SyncBytes, signals: &mut LinkSignals) -> (Net, FrameBeat) {
    let lanes = seen.is_sync.width();
    let [is_running, is_inverted, had_b8, at_sync] =
        ["is_running", "is_inverted", "had_b8", "at_sync_byte"].map(|name| m.declare(name, 1));
    let (hits, misses) = (m.declare("hits", CONFIRMATIONS), m.declare("misses", MOST_MISSES));
    let one_more = |count: Net| Net::concat([Net::high(), count]).slice(0..count.width());
    let starts = m.wire("starts", !is_running & seen.is_third.is_nonzero());
    let first = m.wire("first_found", seen.is_third & !after_any(seen.is_third));
    let lane =
        if lanes > 1 { m.when(!is_running, |m| m.register("lane", first)) } else { Net::high() };
    let ends_byte = Cycle::restarted(m, "beat", 8 / lanes, !is_running).last;

    m.comment("A packet starts only if the lock holds. Two B8 in a row show that the polarity has turned.");
    let is_due = m.wire("sync_is_due", is_running & ends_byte & at_sync);
    let is_hit = m.wire("is_hit", (seen.is_sync & lane).is_nonzero());
    let stops = m.wire("stops", is_due & !is_hit & (!hits.top_bit() | misses.top_bit()));
    let is_b8 = m.wire("is_group_start", is_hit & ((seen.is_b8 & lane).is_nonzero() ^ is_inverted));
    let polarity = m.wire("polarity", is_inverted ^ (is_due & is_b8 & had_b8));
    m.next_from_zero(is_running, starts | (is_running & !stops));
    m.next(is_inverted, is_running.select(polarity, (seen.is_b8 & first).is_nonzero()));
    m.when(is_due, |m| {
        m.next_from_zero(had_b8, is_b8 & !had_b8);
        m.next_from_zero(hits, is_hit.select(one_more(hits), hits.unless(stops)));
        m.next_from_zero(misses, one_more(misses).unless(is_hit | stops));
    });
    m.show(hits, Radix::Stages);
    let is_locked = m.wire("is_locked", hits.top_bit());
    signals.locked = Some(m.explain(
        is_locked,
        "Five sync bytes have been found a packet apart, and the lock has held since.",
    ));

    let offers = m.wire("has_byte", starts | (is_running & ends_byte & !stops));
    let last = m.when(offers, |m| {
        let last = Cycle::new(m, "byte_in_packet", PACKET_BYTES).last;
        m.next_from(at_sync, Net::high(), last);
        last
    });
    let from_lane = |index: usize| {
        seen.bits.slice(lanes - 1 - index..lanes + 7 - index).only_if(lane.bit(index))
    };
    let byte = m.wire("aligned", Net::any((0..lanes).map(from_lane)));
    (
        offers,
        FrameBeat::plain(
            is_running.select(inverted_if(byte, polarity), Net::constant(8, SYNC.bits as usize)),
            last,
        ),
    )
}
