//! The decoder: a packet is good if all of it, its CRC too, leaves a constant remainder.

use super::division::{self, Division};
use super::plan::{CrcPlan, Made};
use super::strip::{self, CheckedBeat, Length};
use crate::circuit::lanes;
use crate::circuit::outgoing::Outgoing;
use crate::circuit::packet_input::{self, Entered};
use crate::circuit::stream::InputPorts;
use crate::netlist::{Beat, Builder, Linear, Net, Timed, bits_for, collect, wires};

/// Returns the checked packets, and whether the input is held, which it never is.
pub(super) fn build(m: &mut Builder, plan: &CrcPlan, ports: &InputPorts) -> (Made, Net) {
    let on_port = packet_input::beats(m, ports);
    let length = length_so_far(m, plan, on_port);
    let mut flaws = packet_input::keep_errors(ports);
    flaws.push(ports.last & !length.has_message(plan, ports.keep.unwrap_or(Net::high())));
    let (entered, length) = packet_input::enter(m, ports, on_port.with(length));

    let division = Division::plain(m, plan);
    let (halfway, excess) = match plan.crc.is_crossed() {
        true => crossed_excess(m, plan, &division, entered),
        false => excess(m, plan, &division, entered),
    };
    m.comment("A good packet leaves a constant remainder.");
    let is_wrong = m.leave_room("is_wrong", excess.with(excess.value.is_nonzero()), 2);
    let (passing, beats_later) = match plan.strips {
        true => strip::strip(m, plan, entered, length),
        false => {
            let Entered { data, used, tag } = entered.value;
            let has_message = length.has_message(plan, used);
            (entered.with(CheckedBeat { data, used, tag, has_message, is_late: None }), 0)
        }
    };

    m.comment("The beats wait for their verdict.");
    let passing = m.leave_room("passing", passing, 0);
    // Two short waits stay in flip-flops, where one long one would take a slow block RAM.
    let passing = m.wait_for("waiting", passing, halfway);
    let Timed { value: (passing, mut is_wrong), beat } =
        m.align(("checked", passing), ("verdict", is_wrong));
    let CheckedBeat { data, used, tag, has_message, is_late } = passing;
    m.comment(
        "A packet passes if it leaves the remainder of a good one, and is longer than its CRC.",
    );
    if let Some(is_late) = is_late {
        is_wrong = is_late.select(m.register("was_wrong", is_wrong), is_wrong);
    }
    let status = Some(m.wire("failed", beat.last & (is_wrong | !has_message)));
    let beats = m.regrouped(beat, beat.valid, beat.last, beats_later).with(Outgoing {
        status,
        used: Some(used),
        tag,
        ..Outgoing::of(data)
    });
    (Made { beats, flaws }, Net::low())
}

fn length_so_far(m: &mut Builder, plan: &CrcPlan, beat: Beat) -> Length {
    m.comment("How many of the packet's beats have come before this one.");
    m.when(beat.valid, |m| {
        let count = m.declare("beats_so_far", bits_for(plan.whole_beats));
        m.next_from_zero(count, count.plus(1).unless(beat.last));
        let mut has_had = |beats: usize| {
            let Some(before) = beats.checked_sub(1) else { return Net::high() };
            let flag = m.declare(format!("has_had_{beats}"), 1);
            m.next_from_zero(
                flag,
                !beat.last & (flag | if before == 0 { Net::high() } else { count.is(before) }),
            );
            flag
        };
        let is_near = has_had(plan.whole_beats);
        Length {
            is_near,
            is_past: if plan.odd_lanes > 0 { has_had(plan.whole_beats + 1) } else { is_near },
        }
    })
}

/// The remainder of a codeword that ends with its last beat.
fn residue(plan: &CrcPlan) -> u128 {
    plan.crc.oriented(plan.crc.xorout)
}

/// The remainder less that of a good packet, and the beat on which the register has it.
///
/// Each spare lane is divided as a zero symbol, and so multiplies the residue by a power of x. The
/// difference that it makes is a constant, which is added with the beat's share. So nothing is
/// undone.
fn excess(
    m: &mut Builder,
    plan: &CrcPlan,
    division: &Division,
    entered: Timed<Entered>,
) -> (Beat, Timed<Net>) {
    let (count, bits) = (plan.shape.input.lanes, plan.shape.input.symbol_bits);
    let after = |spare: usize| plan.ring.shifted(residue(plan), (spare * bits) as i64);
    let differences =
        (1..count).map(|lane| division.held(after(count - lane) ^ after(count - lane - 1)));
    let of_spare_lanes = (count > 1).then(|| {
        let spare = m.wire("spare_lanes", !entered.value.used.slice(1..count));
        plan.sum_of(spare, differences)
    });
    let register = division.divide(m, entered.with(entered.value.data), of_spare_lanes);
    (register.beat, register.with(register.value ^ plan.constant(division.held(residue(plan)))))
}

/// A packet's last symbols, and the count of lanes that its last beat leaves.
struct Ending {
    trailer: Net,
    spare: Net,
}
wires!(Ending { trailer, spare });

/// Finds the [`excess`] where `refin` and `refout` differ. Each byte of the CRC then has its bits
/// the wrong way round for the division, so the packet's last symbols are picked out, and the
/// remainder is adjusted.
fn crossed_excess(
    m: &mut Builder,
    plan: &CrcPlan,
    division: &Division,
    entered: Timed<Entered>,
) -> (Beat, Timed<Net>) {
    let (Entered { data, used, .. }, width) = (entered.value, plan.crc.width);
    m.comment("The last symbols of the packet, which carry its CRC.");
    let before = m.when(entered.beat.valid, |m| {
        collect(m, "earlier_beats", data, width.div_ceil(data.width()))
    });
    let window = Net::concat([before, data]);
    let ending_in = |(lane, is_last): (usize, Net)| {
        let end = before.width() + (lane + 1) * plan.shape.input.symbol_bits;
        window.slice(end - width..end).only_if(is_last)
    };
    let trailer =
        lanes::last_of(used).split(1).into_iter().enumerate().map(ending_in).reduce(|a, b| a | b);
    let ending =
        Ending { trailer: trailer.expect("there is a lane"), spare: plan.spare_count(used) };
    let ending = m.stage("found", entered.with(ending));

    let register = division.divide(m, entered.with(data), None);
    let both = m.align(("late_state", register), ("late_found", ending));
    let (register, Ending { trailer, spare }) = both.value;
    let remainder = division.unheld(m, register);
    let remainder = division::undo(m, plan, remainder, spare);
    m.comment(
        "Each byte of the CRC is taken out of the remainder as it came, and put in reflected.",
    );
    let as_divided = plan.polynomial(trailer);
    let reflected = Linear::concat((0..width).map(|bit| as_divided.slice(bit ^ 7..(bit ^ 7) + 1)));
    let adjusted = m.xors("adjusted", as_divided + reflected + remainder);
    let adjusted = m.wire("adjusted", adjusted);
    (both.beat, both.with(adjusted ^ plan.constant(residue(plan))))
}
