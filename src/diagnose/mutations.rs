//! The single changes that may be made to a setup.

use itertools::{Itertools, iproduct};

use super::names::{ACTIVE_LOW, PARITY_SELECT, matches, other_polarity};
use super::rename::renamed;
use super::source::uses_falling_edge;
use super::trials::{TrialRunner, time_for_a_word};
use crate::interface::{Coding, Role};
use crate::verify::foreign::{Connection, PinExpression, Pins, Setup, Tie, Wiring};

/// These are more than any core that was tried needs.
const GENEROUS_SYMBOL_GAP: u32 = 15;
const GENEROUS_RESET: u32 = 4;

pub(super) fn changed(setup: &Setup, change: impl FnOnce(&mut Setup)) -> Setup {
    let mut setup = setup.clone();
    change(&mut setup);
    setup
}

pub(super) fn wiring(setup: &Setup, pins: &Pins) -> Option<Wiring> {
    setup.port_map(&setup.interface("").ok()?).ok()?.connect_some(|name| pins.place(name)).ok()
}

/// Changes the signals of these ports, if the core has any of them.
pub(super) fn rewired(
    setup: &Setup,
    pins: &Pins,
    ports: &[Role],
    change: impl Fn(Role, &PinExpression) -> Option<PinExpression>,
) -> Option<Setup> {
    let wiring = wiring(setup, pins)?;
    let mut connections = ports.iter().filter_map(|&port| wiring.of(port)).peekable();
    connections.peek()?;
    connections.try_fold(setup.clone(), |setup, Connection { port, signal, .. }| {
        Some(setup.with_signal(port, Some(change(port.role, signal)?)))
    })
}

pub(super) fn shifted(setup: &Setup, pins: &Pins, ports: &[Role], clocks: i64) -> Option<Setup> {
    rewired(setup, pins, ports, |_, signal| Some(signal.shifted(clocks)))
}

/// Inverts a port's signal, where its name or the core's source allows that.
pub(super) fn inverted(trials: &TrialRunner, setup: &Setup, ports: &[Role]) -> Option<Setup> {
    let is_shown = |name: &str| uses_falling_edge(trials.sources(), name);
    rewired(setup, trials.pins(), ports, |role, signal| match role {
        Role::Clock if signal.is_inverted() || signal.names().any(is_shown) => signal.inverted(),
        Role::Clock => None,
        role => other_polarity(role, signal),
    })
}

/// Puts the bits of these ports the other way round.
pub(super) fn reversed(setup: &Setup, pins: &Pins, ports: &[Role]) -> Option<Setup> {
    rewired(setup, pins, ports, |_, signal| signal.reversed(|name| Some(pins.place(name)?.len())))
}

/// Puts the elements of these ports, of so many bits each, in the other order.
pub(super) fn swapped(setup: &Setup, pins: &Pins, ports: &[Role], bits: usize) -> Option<Setup> {
    rewired(setup, pins, ports, |_, signal| {
        signal.elements_reversed(bits, pins.place(signal.names().next()?)?.len())
    })
}

/// Puts a packet's bytes in the other order on these data ports, which `--msb-first` cannot say.
pub(super) fn big_endian(setup: &Setup, pins: &Pins, ports: &[Role]) -> Option<Setup> {
    setup.interface("").ok().filter(|interface| interface.shape.is_endless)?;
    let setup = swapped(setup, pins, ports, 8)?;
    Some(reversed(&setup, pins, &[Role::InKeep, Role::OutKeep]).unwrap_or(setup))
}

/// Makes `first` the reset, for a register that it empties in place of taking a beat. The core's
/// own reset is then held off, or it would hide a fault in `first`.
pub(super) fn first_as_reset(setup: &Setup, pins: &Pins) -> Option<Setup> {
    let wiring = wiring(setup, pins)?;
    let (first, reset) = (wiring.of(Role::First)?, wiring.of(Role::Reset));
    let mut setup = setup.with_signal(&first.port, None);
    setup.mappings.retain(|mapping| mapping.port != Role::Reset.name());
    setup.map(Role::Reset.name(), first.signal.clone());
    if let Some(Connection { signal, .. }) = reset {
        let (name, value) = (signal.names().next()?.into(), u8::from(signal.is_inverted()).into());
        setup.ties.push(Tie { name, value });
    }
    Some(setup)
}

/// An input that was only proposed as a tie may tell an encoder when to send its parity.
fn parity_selects(setup: &Setup, given: &Setup, pins: &Pins) -> Vec<Setup> {
    let is_one_bit = |name: &str| pins.place(name).is_some_and(|place| place.len() == 1);
    let ties = setup.ties.iter().enumerate().skip(given.ties.len());
    let ties = ties.filter(|(_, tie)| is_encoder(setup) && is_one_bit(&tie.name));
    let ties = ties.sorted_by_key(|(_, tie)| !matches(PARITY_SELECT, &tie.name)).take(2);
    let has_valid = wiring(setup, pins).is_some_and(|wiring| wiring.has(Role::InValid));
    let select = |((index, tie), has_slots, is_low): ((usize, &Tie), bool, bool)| {
        let signal = PinExpression::named(&tie.name);
        let signal =
            if is_low != matches(ACTIVE_LOW, &tie.name) { signal.inverted()? } else { signal };
        Some(changed(setup, |setup| {
            setup.ties.remove(index);
            setup.protocol.parity_slots |= has_slots;
            setup.map(Role::InParity.name(), signal);
        }))
    };
    iproduct!(ties, [has_valid, false].into_iter().dedup().collect_vec(), [false, true])
        .filter_map(select)
        .collect()
}

pub(super) fn is_encoder(setup: &Setup) -> bool {
    setup.interface("").is_ok_and(|interface| interface.coding == Coding::Encodes)
}

/// Gives a decoder for an encoder, or the other way round.
pub(super) fn other_core(setup: &Setup) -> Option<Setup> {
    let options = setup.kind("").ok()?.counterpart(&setup.options)?;
    Some(changed(setup, |setup| {
        (setup.options, setup.protocol.parity_slots, setup.protocol.guaranteed_only) =
            (options, false, false);
    }))
}

/// Puts the lanes of the data ports in the other order, or their bits, or the bits of each lane.
pub(super) fn mirrored(setup: &Setup, pins: &Pins) -> Vec<Setup> {
    let Ok(interface) = setup.interface("") else { return Vec::new() };
    let reversed = |ports: &[Role]| reversed(setup, pins, ports);
    let turned = |setup: &Setup| changed(setup, |setup| setup.options.msb_first ^= true);
    let (has_lanes, has_bits) =
        (interface.shape.input.lanes > 1, interface.shape.input.symbol_bits > 1);
    let all = reversed(&[Role::InData, Role::OutData, Role::OutErrors]).filter(|_| has_bits);
    let one_side = [&[Role::InData][..], &[Role::OutData, Role::OutErrors]].map(reversed);
    let bytes = big_endian(setup, pins, &[Role::InData, Role::OutData]);
    let mirrors = [
        bytes,
        has_lanes.then(|| turned(setup)),
        all.as_ref().filter(|_| has_lanes).map(turned),
        all,
    ];
    mirrors
        .into_iter()
        .chain(one_side)
        .flatten()
        .filter(|mirror| mirror.flags() != setup.flags() && mirror.interface("").is_ok())
        .collect()
}

/// Gives a setup all the time and all the help that a core could want.
pub(super) fn generous(setup: &Setup, pins: &Pins) -> Option<Setup> {
    let (wiring, time) = (wiring(setup, pins)?, time_for_a_word(&setup.interface("").ok()?));
    Some(changed(setup, |Setup { protocol, constraints, options, .. }| {
        if wiring.has(Role::Reset) {
            constraints.reset_clocks = constraints.reset_clocks.max(GENEROUS_RESET);
        }
        if !wiring.has(Role::InReady) && !wiring.takes_every_clock() {
            constraints.word_gap = constraints.word_gap.max(time);
        }
        if !options.combinational {
            protocol.push_words = protocol.push_words.max(if is_encoder(setup) { 1 } else { 2 });
        }
    }))
}

/// Lists the other ways to drive a core, the likeliest first. What is not in `given` was only proposed.
pub(super) fn other_drives(trials: &TrialRunner, setup: &Setup, given: &Setup) -> Vec<Setup> {
    let pins = trials.pins();
    let Some(wiring) = wiring(setup, pins) else { return Vec::new() };
    let inverted = |ports: &[Role]| inverted(trials, setup, ports);
    let shifted = |port, clocks| shifted(setup, pins, &[port], clocks);
    let ends_after_slots = wiring
        .of(Role::InLast)
        .filter(|_| setup.protocol.parity_slots && !wiring.has(Role::InEnd))
        .map(|last| {
            changed(&setup.with_signal(&last.port, None), |setup| {
                setup.map(Role::InEnd.name(), last.signal.clone())
            })
        });
    let second_clock = setup
        .mappings
        .iter()
        .enumerate()
        .filter(|(_, mapping)| mapping.port == Role::Clock.name())
        .nth(1);
    let second_clock = second_clock.map(|(index, mapping)| {
        changed(setup, |setup| {
            setup.mappings[index].signal = mapping.signal.as_ref().and_then(PinExpression::inverted)
        })
    });
    let mutations = [
        Some(changed(setup, |setup| setup.protocol.parity_slots = !setup.options.combinational)),
        shifted(Role::InStart, -1),
        Some(changed(setup, |setup| {
            setup.constraints.symbol_gap = setup.constraints.symbol_gap.max(GENEROUS_SYMBOL_GAP)
        })),
        inverted(&[Role::Reset]),
        second_clock,
        inverted(&[Role::Clock]),
        ends_after_slots,
        shifted(Role::InData, 1),
        shifted(Role::InData, -1),
        inverted(&[Role::InReady]),
        inverted(&[Role::InValid, Role::OutValid]),
    ];
    let proposed_ties = (given.ties.len()..setup.ties.len())
        .map(|tie| changed(setup, |setup| setup.ties[tie].value ^= &1_u8.into()));
    let names = setup.kind("").map(|kind| kind.other_lengths()).unwrap_or_default();
    parity_selects(setup, given, pins)
        .into_iter()
        .chain(names.iter().filter_map(|name| renamed(setup, name, trials.parse)))
        .chain(mutations.into_iter().flatten())
        .chain(proposed_ties)
        .chain(mirrored(setup, pins).into_iter().take(1))
        .collect()
}

/// Spares a core one thing.
pub(super) type Concession = fn(&mut Setup);

/// Lists what a core may be spared, if its fault is on a word beyond t or on any other.
pub(super) fn concessions(setup: &Setup, is_beyond_t: bool) -> Vec<Concession> {
    let beyond: [Concession; 2] =
        [|setup| setup.options.low_latency = true, |setup| setup.protocol.guaranteed_only = true];
    let timing: [Concession; 7] = [
        |setup| setup.protocol.first_clears = true,
        |setup| setup.constraints.unbroken_words = !setup.options.combinational,
        |setup| {
            let longest = setup.interface("").map_or(0, |interface| interface.shape.symbols_in);
            setup.constraints.shortest_packet =
                setup.constraints.shortest_packet.max(longest as u32 / 3);
        },
        |setup| setup.constraints.word_gap += setup.constraints.word_gap.div_ceil(2),
        |setup| {
            let time = setup.interface("").map_or(0, |interface| time_for_a_word(&interface));
            let gap = &mut setup.constraints.word_gap;
            *gap = if *gap > 0 { time.max(*gap) } else { 0 };
        },
        |setup| setup.constraints.reset_clocks = setup.constraints.reset_clocks.max(GENEROUS_RESET),
        |setup| setup.constraints.reset_once = true,
    ];
    let applies = |concession: &Concession| {
        let next = changed(setup, concession);
        next.flags() != setup.flags() && next.interface("").is_ok()
    };
    beyond.into_iter().filter(|_| is_beyond_t).chain(timing).filter(applies).collect()
}
