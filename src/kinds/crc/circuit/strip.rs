//! `--strip-parity`: each beat waits in a line until enough has come after it to hold the CRC.
//!
//! A packet's last beat leaves only its CRC in the line, so nothing has to be pushed out. Where the
//! CRC is not whole beats, it may also leave the message's end there. That goes out a clock later,
//! which is free: the next packet's first beat has nothing to send yet.

use super::length::Length;
use super::plan::CrcPlan;
use crate::circuit::lanes;
use crate::circuit::packet_input::Entered;
use crate::netlist::{Builder, Net, Timed, Wires, collect, wires};

/// A beat that is to go out, once its packet has been judged.
#[derive(Clone, Copy)]
pub(super) struct CheckedBeat {
    pub data: Net,
    pub used: Net,
    pub tag: Option<Net>,
    /// On a last beat, this says that the packet is longer than its CRC.
    pub has_message: Net,
    /// The packet's last beat came in a clock before this one.
    pub is_late: Option<Net>,
}
wires!(CheckedBeat { data, used, tag, has_message, is_late });

/// What goes out with the oldest beat in the line.
#[derive(Clone, Copy)]
struct Sideband {
    used: Net,
    /// This is low for the one symbol that stands for a packet with no message.
    has_message: Net,
    tag: Option<Net>,
}
wires!(Sideband { used, has_message, tag });

/// The message's beats, each on the clock of the beat that frees it, and how many beats later that
/// is.
pub(super) fn strip(
    m: &mut Builder,
    plan: &CrcPlan,
    entered: Timed<Entered>,
    length: Length,
) -> (Timed<CheckedBeat>, usize) {
    let Timed { value: (Entered { data, used, tag }, length), beat } =
        m.leave_room("to_strip", entered.with((entered.value, length)), 2);
    let (count, depth) =
        (plan.shape.input.lanes, plan.whole_beats + usize::from(plan.odd_lanes > 0));
    m.comment("The last beats that have come, the oldest lowest. The CRC may be in them.");
    let oldest = m.when(beat.valid, |m| collect(m, "line", data, depth)).slice(0..data.width());

    m.comment("The message's last beat. A packet that has none gives one symbol of zeros.");
    let (lanes_left, is_in_next_beat) = lanes::plus(used, (count - plan.odd_lanes) % count);
    let has_message = m.wire("has_message", length.exceeds(plan.symbols.tail(), used));
    let used = m.wire("last_lanes", has_message.select(lanes_left, lanes::first(count, 1)));
    let ending = Sideband { used, has_message, tag };
    let (valid, last, sideband, is_late) = if plan.odd_lanes == 0 {
        (beat.last | (beat.valid & length.is_past), beat.last, ending, None)
    } else {
        let waits = m.wire("end_waits", beat.last & (is_in_next_beat | !length.is_past));
        let (is_late, late) = (m.flag("late_end", waits), m.registers("late_end", &ending));
        let ends_now = m.wire("ends_now", beat.last & !waits);
        let going_on = Sideband { used: lanes::first(count, count), has_message: Net::high(), tag };
        let sideband = late.or_else(is_late, &ending.or_else(ends_now, &going_on));
        (is_late | (beat.valid & length.is_past), is_late | ends_now, sideband, Some(is_late))
    };
    let [valid, last] =
        [("message_valid", valid), ("message_last", last)].map(|(name, flag)| m.wire(name, flag));
    let Sideband { used, has_message, tag } = m.wires("message", &sideband);
    let data = m.wire("message_data", lanes::only(oldest, used.only_if(has_message)));
    (
        m.regrouped(beat, valid, last, 0).with(CheckedBeat {
            data,
            used,
            tag,
            has_message,
            is_late,
        }),
        depth,
    )
}
