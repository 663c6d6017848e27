//! The search for a textbook circuit's setup. Any input is a fair one for these, so one recording
//! serves every guess.

use itertools::Itertools;

use super::mutations::{
    big_endian, changed, first_as_reset, inverted, mirrored, reversed, rewired, shifted, swapped,
};
use super::names::other_polarity;
use super::probe::CoreProbe;
use super::rename::renamed;
use super::score::Recording;
use super::trials::{TrialRunner, mixed_words};
use crate::interface::Role;
use crate::verify::foreign::{Pins, Setup};

const WORDS: usize = 12;

pub(super) fn search(trials: &TrialRunner, typed: &Setup) -> Option<Setup> {
    let interface = typed.interface("").ok()?;
    let inverted = |port| inverted(trials, typed, &[port]);
    let drives = [
        Some(typed.clone()),
        inverted(Role::Reset),
        first_as_reset(typed, trials.pins()),
        inverted(Role::Clock),
        inverted(Role::Enable),
    ];
    drives.into_iter().flatten().take_while(|_| trials.can_go_on()).find_map(|setup| {
        // Idle clocks let a late output be seen.
        let waiting = changed(&setup, |setup| {
            setup.protocol.latency = setup
                .protocol
                .latency
                .map(|clocks| clocks.max(4))
                .or(interface.has(Role::Clock).then_some(4))
        });
        let trial = trials.run(&waiting, &mixed_words(&setup, WORDS))?;
        reread(&setup, &trial, CoreProbe { trials, setup: &setup }.read_off())
    })
}

/// `seen` are setups that the core itself has suggested.
pub(super) fn reread(typed: &Setup, recording: &Recording, seen: Vec<Setup>) -> Option<Setup> {
    let (neighbours, pins) = (typed.kind("").ok()?.neighbours(), recording.pins);
    let names = neighbours
        .iter()
        .filter_map(|name| renamed(typed, name, recording.parse))
        .chain(seen)
        .collect_vec();

    let (inputs, outputs) = (input_orders(typed, pins), output_orders(typed, pins));
    let layouts = [inputs.clone(), outputs, mirrored(typed, pins)].concat();
    let both_orders = inputs.iter().flat_map(|setup| output_orders(setup, pins)).collect_vec();
    let late = |setups: &[Setup]| {
        setups.iter().flat_map(|setup| other_timings(setup, recording)).collect_vec()
    };
    // The fewest changes come first.
    let typed = [typed.clone()];
    let guesses: [&dyn Fn() -> Vec<Setup>; 8] = [
        &|| typed.to_vec(),
        &|| late(&typed),
        &|| layouts.clone(),
        &|| names.clone(),
        &|| late(&layouts),
        &|| both_orders.clone(),
        &|| late(&names),
        &|| late(&both_orders),
    ];
    guesses.iter().flat_map(|guesses| guesses()).find(|setup| recording.passes(setup))
}

fn other_timings(setup: &Setup, recording: &Recording) -> Vec<Setup> {
    let has_register = setup.interface("").is_ok_and(|interface| interface.has(Role::Clock));
    // An output that is early is on the other clock edge. A run tries that edge, and a trace cannot.
    let shifts = [1, 2, 3].into_iter().chain(recording.words.is_none().then_some(-1));
    let timed = |clocks: i64| match setup.protocol.latency {
        Some(_) => {
            Some(changed(setup, |setup| setup.protocol.latency = Some(clocks.max(0) as u32)))
        }
        None if has_register => {
            shifted(setup, recording.pins, &[Role::OutData, Role::IsRoot], clocks)
        }
        None => None,
    };
    shifts.filter_map(timed).collect()
}

/// Gives the bits of the elements that a port's are grouped in. Packets of any length have bytes.
fn element_bits(setup: &Setup) -> Option<usize> {
    let interface = setup.interface("").ok()?;
    Some(if interface.shape.is_endless { 8 } else { interface.output_field().degree() })
        .filter(|&bits| bits > 1)
}

/// Lists the other ways in which a word may go in.
fn input_orders(setup: &Setup, pins: &Pins) -> Vec<Setup> {
    let data = [Role::InData];
    let orders = [
        Some(changed(setup, |setup| setup.options.premultiplied ^= true)),
        Some(changed(setup, |setup| setup.options.msb_first ^= true)),
        big_endian(setup, pins, &data)
            .or_else(|| swapped(setup, pins, &data, element_bits(setup)?)),
        reversed(setup, pins, &data),
    ];
    orders.into_iter().flatten().collect()
}

/// Lists the other ways in which the result may come out. A step takes its state in the order that it gives it.
fn output_orders(setup: &Setup, pins: &Pins) -> Vec<Setup> {
    let result = [Role::InState, Role::OutData];
    let orders = [
        reversed(setup, pins, &result),
        element_bits(setup).and_then(|bits| swapped(setup, pins, &result, bits)),
        rewired(setup, pins, &[Role::IsRoot], other_polarity),
    ];
    orders.into_iter().flatten().collect()
}
