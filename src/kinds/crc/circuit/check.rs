//! The decoder: a packet is good if all of it, its CRC too, leaves a constant remainder.

use super::division::{self, Division};
use super::length::Length;
use super::plan::{CrcPlan, Made};
use super::strip::{self, CheckedBeat};
use crate::circuit::lanes;
use crate::circuit::outgoing::Outgoing;
use crate::circuit::packet_input::{self, Entered};
use crate::circuit::stream::InputPorts;
use crate::netlist::{Beat, Builder, Net, Timed, collect, wires};

/// Returns the checked packets, and whether the input is held, which it never is.
pub(super) fn build(m: &mut Builder, plan: &CrcPlan, ports: &InputPorts) -> (Made, Net) {
    let on_port = packet_input::beats(m, ports);
    let (tail, count) = (plan.symbols.tail(), plan.shape.input.lanes);
    m.comment("How many of the packet's beats have come before this one.");
    let length = Length::count(m, "", on_port, tail, count);
    let (header, shortest) = (plan.count_header(m, on_port), count_shortest(m, plan, on_port));
    let mut flaws = packet_input::keep_errors(ports);
    flaws.push(ports.last & !length.exceeds(tail, ports.keep.unwrap_or(Net::high())));
    let (entered, BeatCounts { length, header, shortest }) =
        packet_input::enter(m, ports, on_port.with(BeatCounts { length, header, shortest }));

    let division = Division::plain(m, plan);
    let Entered { data, used, tag } = entered.value;
    let covered = header.map_or(data, |header| plan.covered(m, header, data));
    let (halfway, mut excess) = match plan.crc.is_crossed() || plan.crc.layout.swap {
        true => reordered_excess(m, plan, &division, entered, covered),
        false => excess(m, plan, &division, entered.with(covered), used),
    };
    if let Some(shortest) = shortest {
        m.comment("A packet with no room for its header and a CRC fails.");
        let is_short = !shortest.exceeds(too_few_symbols(plan), used);
        let is_short = m.leave_room("is_short", entered.with(is_short), 0);
        let both = m.align(("late_excess", excess), ("late_short", is_short));
        excess = both.with(Net::concat([both.value.0, both.value.1]));
    }
    m.comment("A good packet leaves a constant remainder.");
    let is_wrong = m.leave_room("is_wrong", excess.with(excess.value.is_nonzero()), 2);
    let (passing, beats_later) = match plan.strips {
        true => strip::strip(m, plan, entered, length),
        false => {
            let has_message = length.exceeds(tail, used);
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

/// Follows each packet until it has room for its header and a CRC, if it has a header.
fn count_shortest(m: &mut Builder, plan: &CrcPlan, beat: Beat) -> Option<Length> {
    (plan.symbols.header() > 0).then(|| {
        m.comment("How many of the packet's beats have come, to find one that is too short.");
        Length::count(m, "shortest_", beat, too_few_symbols(plan), plan.shape.input.lanes)
    })
}

/// The most symbols that cannot hold a header and a CRC.
fn too_few_symbols(plan: &CrcPlan) -> usize {
    plan.symbols.header() + plan.symbols.tail() - 1
}

/// What the counters say of a beat.
#[derive(Clone, Copy)]
struct BeatCounts {
    length: Length,
    header: Option<Length>,
    shortest: Option<Length>,
}
wires!(BeatCounts { length, header, shortest });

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
    covered: Timed<Net>,
    used: Net,
) -> (Beat, Timed<Net>) {
    let (count, bits) = (plan.shape.input.lanes, plan.shape.input.symbol_bits);
    let after = |spare: usize| plan.ring.shifted(residue(plan), (spare * bits) as i64);
    let differences =
        (1..count).map(|lane| division.held(after(count - lane) ^ after(count - lane - 1)));
    let of_spare_lanes = (count > 1).then(|| {
        let spare = m.wire("spare_lanes", !used.slice(1..count));
        plan.sum_of(spare, differences)
    });
    let register = division.divide(m, covered, of_spare_lanes);
    (register.beat, register.with(register.value ^ plan.constant(division.held(residue(plan)))))
}

/// A packet's last symbols, and the count of lanes that its last beat leaves.
struct Ending {
    trailer: Net,
    spare: Net,
}
wires!(Ending { trailer, spare });

/// Finds the [`excess`] where `refin` and `refout` differ, or the CRC's bytes are swapped. Its bits
/// then come in another order than the division needs, so the packet's last symbols are picked
/// out, and the remainder is adjusted.
fn reordered_excess(
    m: &mut Builder,
    plan: &CrcPlan,
    division: &Division,
    entered: Timed<Entered>,
    covered: Net,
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

    let register = division.divide(m, entered.with(covered), None);
    let both = m.align(("late_state", register), ("late_found", ending));
    let (register, Ending { trailer, spare }) = both.value;
    let remainder = division.unheld(m, register);
    let remainder = division::undo(m, plan, remainder, spare);
    m.comment("The CRC is taken out of the remainder as it came, and put back in the order of the division.");
    let as_divided = plan.polynomial(trailer);
    let places = Vec::from_iter(plan.symbols.places());
    let in_order = as_divided.clone().transform(width, |degree, came_as| {
        places[width - 1 - came_as] == if plan.crc.refout { width - 1 - degree } else { degree }
    });
    let adjusted = m.xors("adjusted", as_divided + in_order + remainder);
    let adjusted = m.wire("adjusted", adjusted);
    (both.beat, both.with(adjusted ^ plan.constant(residue(plan))))
}
