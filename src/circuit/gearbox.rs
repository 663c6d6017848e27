//! A gearbox, which regroups the symbols of a packet between two repeating patterns of lanes.
//!
//! What it does on each move follows from the patterns alone, so that is worked out here, and the
//! circuit only steps through the schedule. A packet starts at the beginning of both patterns.

use itertools::Itertools;

use crate::netlist::{Builder, Net};

/// The lanes that carry symbols, for each beat of a pattern.
pub(crate) type LanePattern<'a> = &'a [Vec<usize>];

/// A beat that is on offer.
#[derive(Clone)]
pub(crate) struct Offer {
    pub valid: Net,
    pub last: Net,
    pub symbols: Vec<Net>,
    /// Whether each lane is part of the packet. Only a last beat has one that is not.
    pub used: Vec<Net>,
    /// A packet's tag, which is that of its first beat in.
    pub tag: Option<Net>,
}

/// One move of the schedule. It takes a beat if too few symbols are held to give one.
#[derive(Clone, Copy)]
struct Move<'a> {
    held: usize,
    takes: &'a [usize],
    gives: &'a [usize],
}

fn schedule<'a>(input: LanePattern<'a>, output: LanePattern<'a>) -> Vec<Move<'a>> {
    let (mut moves, mut held, mut beat_in, mut beat_out) = (Vec::new(), 0, 0, 0);
    while moves.is_empty() || (held, beat_in, beat_out) != (0, 0, 0) {
        let wanted = &output[beat_out][..];
        let takes = if held < wanted.len() { &input[beat_in][..] } else { &[] };
        let gives = if held + takes.len() >= wanted.len() { wanted } else { &[] };
        moves.push(Move { held, takes, gives });
        held = held + takes.len() - gives.len();
        beat_in = (beat_in + usize::from(!takes.is_empty())) % input.len();
        beat_out = (beat_out + usize::from(!gives.is_empty())) % output.len();
    }
    moves
}

/// Gives the moves that each beat out takes, over and over. Each is a clock when nothing pauses.
pub(crate) fn moves_a_beat(input: LanePattern, output: LanePattern) -> Vec<usize> {
    let moves = schedule(input, output);
    moves.split_inclusive(|one| !one.gives.is_empty()).map(<[_]>::len).collect()
}

/// A symbol, and whether it is part of the packet.
type Lane = (Net, Net);

/// Returns whether the beat on offer is taken, and the beat that it offers in turn, of `lanes` lanes.
/// That is taken with `has_room`. A lane that has no symbol is zero.
pub(crate) fn gearbox(
    m: &mut Builder,
    offer: &Offer,
    (input, output): (LanePattern, LanePattern),
    lanes: usize,
    has_room: Net,
) -> (Net, Offer) {
    let (moves, width) = (schedule(input, output), offer.symbols[0].width());
    let is_direct = moves.len() == 1;
    let ring = if is_direct { Net::high() } else { m.declare("schedule", moves.len()) };
    let has_ended = if is_direct { Net::low() } else { m.declare("has_ended", 1) };
    let during = |is_so: &dyn Fn(&Move) -> bool| match moves.iter().all(is_so) {
        true => Net::high(),
        false => Net::any(moves.iter().positions(is_so).map(|index| ring.bit(index))),
    };
    if !is_direct {
        m.comment("Once a packet has ended, empty lanes fill up its last beat out.");
    }
    let wants = m.wire("wants_beat", during(&|one| !one.takes.is_empty()) & !has_ended);
    let gives = m.wire("gives_beat", during(&|one| !one.gives.is_empty()));
    let can_move = m.wire("can_move", !gives | has_room);
    let is_fed = m.wire("is_fed", !wants | offer.valid);
    let ends = m.wire("input_ends", has_ended | (wants & offer.last));

    let arrives = |(lane, (symbol, &used)): (usize, (&Net, &Net))| {
        let used = m.wire(format!("lane{lane}_used"), used & !has_ended);
        (m.wire(format!("lane{lane}"), symbol.only_if(used)), used)
    };
    let arriving = offer.symbols.iter().zip(&offer.used).enumerate().map(arrives).collect_vec();
    let most_held = moves.iter().map(|one| one.held).max().unwrap_or(0);
    let held: Vec<Lane> = (0..most_held)
        .map(|at| (m.declare(format!("held{at}"), width), m.declare(format!("held{at}_used"), 1)))
        .collect();
    let at_hand = |one: &Move, index: usize| match index.checked_sub(one.held) {
        None => Some(held[index]),
        Some(index) => Some(arriving[*one.takes.get(index)?]),
    };
    let empty = (Net::zero(width), Net::low());
    // A move for which `source` has nothing may choose anything.
    let choose = |source: &dyn Fn(&Move) -> Option<Lane>| -> Lane {
        match moves.iter().filter_map(source).unique().collect_vec()[..] {
            [] => empty,
            [only] => only,
            ref several => {
                let gated = several.iter().map(|&item| {
                    let is_chosen = during(&|one| source(one) == Some(item));
                    (item.0.only_if(is_chosen), item.1 & is_chosen)
                });
                let (symbols, used): (Vec<_>, Vec<_>) = gated.unzip();
                (Net::any(symbols), Net::any(used))
            }
        }
    };

    let in_lane = |lane: usize| {
        choose(&|one| match one.gives.iter().position(|&own| own == lane) {
            Some(index) => at_hand(one, index),
            None => (!one.gives.is_empty()).then_some(empty),
        })
    };
    let (symbols, used) = (0..lanes).map(in_lane).unzip();
    let left = |index: usize| choose(&|one| at_hand(one, one.gives.len() + index));
    let leaves_some = during(&|one| one.held + one.takes.len() > one.gives.len());
    let last = m.wire("output_ends", ends & !(leaves_some & left(0).1));

    let tag = m.when(can_move & is_fed, |m| {
        let restarts = m.wire("restarts", gives & last);
        if !is_direct {
            m.comment(format!(
                "A bit for each of the {} moves after which the patterns repeat.",
                moves.len()
            ));
            let (start, top) = (Net::constant(ring.width(), 1), ring.width() - 1);
            let turned = Net::concat([ring.bit(top), ring.slice(0..top)]);
            m.next_from(ring, start, restarts.select(start, turned));
            m.next_from_zero(has_ended, ends & !restarts);
        }
        for (index, &(symbol, used)) in held.iter().enumerate() {
            m.next(symbol, left(index).0);
            m.next(used, left(index).1);
        }
        offer.tag.map(|port| {
            let (is_first, held) = (m.declare("is_first", 1), m.declare("held_tag", port.width()));
            let tag = m.wire("tag", is_first.select(port, held));
            m.next_from(is_first, Net::high(), restarts);
            m.next(held, tag);
            tag
        })
    });
    (wants & can_move, Offer { valid: gives & is_fed, last, symbols, used, tag })
}
