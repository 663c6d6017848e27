//! The encoder: makes room for the CRC after each message, and later puts it there.

use super::division::{self, Division};
use super::plan::{CrcPlan, Made};
use crate::circuit::outgoing::Outgoing;
use crate::circuit::packet_input::{self, Entered};
use crate::circuit::stream::InputPorts;
use crate::circuit::{flush, lanes};
use crate::netlist::{Builder, Net, Radix, Timed, bits_for, wires};

/// One beat of the codeword, without its CRC.
#[derive(Clone, Copy)]
struct Gapped {
    data: Net,
    /// What is divided in place of the data, where packets have a header.
    covered: Option<Net>,
    /// This is the message's last beat.
    ends: Net,
    /// The lanes of that beat which carry the message, and the count of those that do not.
    message: Net,
    spare: Net,
    /// The codeword's lanes.
    used: Net,
    tag: Option<Net>,
}
wires!(Gapped { data, covered, ends, message, spare, used, tag });

/// A beat of the message, and the CRC with the lanes that it is to fill.
struct CrcPlacement {
    data: Net,
    rotated: Net,
    crc_lanes: Net,
}
wires!(CrcPlacement { data, rotated, crc_lanes });

/// Returns the codewords, and whether the input is held.
pub(super) fn build(m: &mut Builder, plan: &CrcPlan, ports: &InputPorts) -> (Made, Net) {
    let is_flushing = m.declare("is_parity", 1);
    let (entered, header) = m.when(!is_flushing, |m| {
        let on_port = packet_input::beats(m, ports);
        let header = plan.count_header(m, on_port);
        packet_input::enter(m, ports, on_port.with(header))
    });
    let division = Division::premultiplied(m, plan);
    let mut gapped = make_room(m, plan, entered, is_flushing);
    gapped.value.covered = header.map(|header| plan.covered(m, header, gapped.value.data));
    let gapped = m.leave_room("slot", gapped, division.room());

    let divided = gapped.value.covered.unwrap_or(gapped.value.data);
    let register = division.divide(m, gapped.with(divided), None);
    let gapped = m.wait_for("divided", gapped, register.beat);
    let remainder = division.unheld(m, register.value);
    let remainder = division::undo(m, plan, remainder, gapped.value.spare);
    let remainder = m.leave_room("remainder", register.with(remainder), 2);
    let gapped = m.wait_for("waiting", gapped, remainder.beat);

    let data = insert(m, plan, gapped, remainder.value);
    let Gapped { used, tag, .. } = m.wait_for("placed", gapped, data.beat).value;
    let beats = data.with(Outgoing { used: Some(used), tag, ..Outgoing::of(data.value) });
    (Made { beats, flaws: packet_input::keep_errors(ports) }, is_flushing)
}

fn make_room(
    m: &mut Builder,
    plan: &CrcPlan,
    entered: Timed<Entered>,
    is_flushing: Net,
) -> Timed<Gapped> {
    m.comment("The beats that follow a message, to make room for its CRC.");
    let (Timed { value, beat }, count) = (entered, plan.shape.input.lanes);
    let ends = m.wire("message_ends", beat.last & !is_flushing);
    let (last_lanes, overflows) = lanes::plus(value.used, plan.odd_lanes);
    let beats = |more| {
        Net::constant(
            bits_for(plan.whole_beats + usize::from(plan.odd_lanes > 0)),
            plan.whole_beats + more,
        )
    };
    let to_follow =
        if plan.odd_lanes > 0 { overflows.select(beats(1), beats(0)) } else { beats(0) };
    let to_follow = m.wire("beats_to_follow", to_follow);
    let last = flush::count(m, is_flushing, ends, to_follow);
    let last_lanes = m.wire("last_lanes", last_lanes);
    let gapped = Gapped {
        data: m.wire("message", value.data.unless(is_flushing)),
        covered: None,
        ends,
        message: value.used,
        spare: plan.spare_count(value.used),
        used: last.select(
            flush::hold(m, "parity_lanes", is_flushing, last_lanes),
            lanes::first(count, count),
        ),
        tag: value.tag.map(|tag| flush::hold(m, "parity_tag", is_flushing, tag)),
    };
    let valid = m.wire("beat_valid", beat.valid | is_flushing);
    m.regrouped(beat, valid, last, 0).with(gapped)
}

/// Puts the CRC into the room after each message.
fn insert(m: &mut Builder, plan: &CrcPlan, gapped: Timed<Gapped>, remainder: Net) -> Timed<Net> {
    let (Gapped { data, ends, message, .. }, width) = (gapped.value, plan.crc.width);
    let (count, tail, bits) =
        (plan.shape.input.lanes, plan.symbols.tail(), plan.shape.input.data_bits());
    m.comment("The CRC as it is sent, with refout and xorout. Its first symbol is lowest.");
    let (crc, places) = (
        plan.oriented(remainder) ^ plan.constant(plan.crc.xorout),
        Vec::from_iter(plan.symbols.places()),
    );
    let crc = m.wire("crc", crc);
    m.show_while(crc, Radix::Number, ends);
    let trailer = m.wire(
        "trailer",
        Net::concat((0..width).map(|bit| crc.bit(places[plan.symbols.turn(bit)]))),
    );

    m.comment(
        "The CRC is rotated so that, in copies side by side, it starts where the message ends.",
    );
    let last_lane = lanes::last_of(message);
    let rotated_for = |lane: usize| {
        let split = width - (lane + 1) % tail * plan.shape.input.symbol_bits;
        let rotated = Net::concat([trailer.slice(split..width), trailer.slice(0..split)]);
        let is_so = Net::any((lane..count).step_by(tail).map(|lane| last_lane.bit(lane)));
        if count.min(tail) == 1 { rotated } else { rotated.only_if(is_so) }
    };
    let rotated =
        (0..count.min(tail)).map(rotated_for).reduce(|a, b| a | b).expect("there is a lane");
    let rotated = m.wire("rotated", rotated);
    let is_free = |lane: usize| if lane < count { !message.bit(lane) } else { Net::high() };
    let is_near =
        |lane: usize| lane.checked_sub(tail).map_or(Net::high(), |before| message.bit(before));
    let crc_lanes = m.wire(
        "crc_lanes",
        Net::concat((0..count + tail).map(|lane| ends & is_free(lane) & is_near(lane))),
    );
    let ready = m.leave_room("ready", gapped.with(CrcPlacement { data, rotated, crc_lanes }), 1);
    let CrcPlacement { data, rotated, crc_lanes } = ready.value;

    m.comment(
        "What does not fit in the message's last beat waits here, and moves down a beat at a time.",
    );
    let copies = Net::concat(vec![rotated; 1 + bits.div_ceil(width)]).slice(0..bits + width);
    let placed = lanes::only(copies, crc_lanes);
    let rest = m.declare("rest", width);
    let moved = rest.resize(bits + width).slice(bits..bits + width);
    m.when(ready.beat.valid, |m| m.next_from_zero(rest, moved | placed.slice(bits..bits + width)));
    ready.with(m.wire("codeword", data | placed.slice(0..bits) | rest.resize(bits)))
}
