//! Proposing a signal for each port, from the names and widths of a core's pins.

use itertools::{Itertools, iproduct};

use super::mutations::{changed, other_core};
use super::names::{ACTIVE_LOW, CLOCK, ENABLE, NAMES, OUTPUTS, TIED_HIGH, matches, signals};
use crate::interface::{Coding, Interface, Role};
use crate::verify::foreign::{Pin, PinExpression, Pins, Setup, Tie, Wiring};

/// Lists setups like the one that was typed, under which every pin is accounted for. The likeliest is
/// first, and the others are other circuits.
pub(crate) fn propose(typed: &Setup, top: &str, pins: &Pins) -> Vec<Setup> {
    let wired = |setup: Setup| with_the_rest_ignored(with_every_input(setup, pins)?, pins);
    let likeliest = kinds(typed, top, pins).into_iter().filter_map(wired);
    let likeliest = likeliest.min_by_key(|setup| setup.ignored.len());
    let circuits = circuits(typed, pins).into_iter().filter_map(wired);
    likeliest.into_iter().chain(circuits).unique_by(|setup| setup.options.core as usize).collect()
}

/// Adds a signal for each port that has one, and a tie for each input that is left.
fn with_every_input(setup: Setup, pins: &Pins) -> Option<Setup> {
    let interface = setup.interface("").ok()?;
    let (mut setup, wiring) = with_signals(setup, &interface, pins)?;
    for name in setup.loose_inputs(&wiring, pins) {
        let is_one_bit = pins.place(name)?.len() == 1;
        if let Some(clock) = wiring.of(Role::Clock).filter(|_| is_one_bit && matches(CLOCK, name)) {
            // A second clock is most often the inverse of the first.
            setup = setup.with_signal(&clock.port, Some(clock.signal.clone()));
            setup.map(clock.port.name, PinExpression::named(name).inverted()?);
            continue;
        }
        let is_high = is_one_bit && (matches(TIED_HIGH, name) || matches(ACTIVE_LOW, name));
        setup.ties.push(Tie { name: name.into(), value: u8::from(is_high).into() });
    }
    Some(setup)
}

/// Names in `--ignore` each output that plays no port, if the setup can then give a verdict.
pub(super) fn with_the_rest_ignored(mut setup: Setup, pins: &Pins) -> Option<Setup> {
    let interface = setup.interface("").ok()?;
    let loose = setup.loose_outputs(&setup.wiring(&interface, pins).ok()?, pins);
    setup.ignored.extend(loose.into_iter().map(String::from));
    setup.whole_wiring(&interface, pins).is_ok().then_some(setup)
}

/// Lists the circuits with no handshake that it may be.
fn circuits(typed: &Setup, pins: &Pins) -> Vec<Setup> {
    let inputs = || pins.iter().map(|(pin, _)| pin).filter(|pin| pin.is_input);
    let (widths, has_clock) = (
        inputs().map(|pin| pin.width).collect_vec(),
        inputs().any(|pin| matches(CLOCK, &pin.name)),
    );
    let others = typed.kind("").map(|kind| kind.other_circuits(&typed.options, &widths, has_clock));
    others.into_iter().flatten().map(|options| Setup { options, ..typed.clone() }).collect()
}

/// A trace does not say which signals are inputs, so that too is taken from their names.
pub(crate) fn propose_for_trace(typed: &Setup, signals: &Pins) -> Option<Setup> {
    let is_input = |name: &str| {
        matches("m_axis_tready|out_ready", name)
            || !matches(OUTPUTS, name) && !matches("in_ready", name)
    };
    let pins = Pins::new(
        signals
            .iter()
            .map(|(pin, _)| Pin { is_input: is_input(&pin.name), ..pin.clone() })
            .collect(),
    );
    kinds(typed, "", &pins).into_iter().find_map(|setup| {
        let interface = setup.interface("").ok()?;
        let (setup, _) = with_signals(setup, &interface, &pins)?;
        let map = setup.port_map(&interface).ok()?;
        let is_whole = map.check_verdict(&map.connect(|name| pins.place(name)).ok()?).is_ok();
        (is_whole && setup.protocol.latency == typed.protocol.latency).then_some(setup)
    })
}

/// Lists the kinds of core that it may be, the likeliest first.
fn kinds(typed: &Setup, top: &str, pins: &Pins) -> Vec<Setup> {
    let Some(interface) =
        typed.interface(top).ok().filter(|own| own.takes_words() && !own.has_addresses())
    else {
        return vec![typed.clone()];
    };
    let inputs = || pins.iter().map(|(pin, _)| pin).filter(|pin| pin.is_input);
    let has_input = |pattern: &str| inputs().any(|pin| matches(pattern, &pin.name));
    let mut cores = [Some(typed.clone()), other_core(typed)].into_iter().flatten().collect_vec();
    if interface.is_decoder() && matches("enc", top) && !matches("dec", top) {
        cores.reverse();
    }
    let has_handshake = has_input("val(id)?_|vld|start|sop");
    let is_whole = !has_input(CLOCK)
        || (!has_handshake && inputs().any(|pin| pin.width >= interface.shape.symbols_in));
    let bits = interface.shape.input.symbol_bits;
    let widest = inputs()
        .map(|pin| pin.width)
        .max()
        .filter(|width| width.is_multiple_of(bits) && typed.options.parallel.is_none());
    let lanes = widest.map(|width| width / bits);
    let lanes = [
        typed.options.parallel,
        lanes.filter(|&lanes| lanes > 1 && !is_whole && lanes != interface.shape.input.lanes),
    ]
    .into_iter()
    .dedup()
    .collect_vec();
    let kind = |(setup, lanes, strips): (&Setup, Option<usize>, bool)| {
        changed(setup, |Setup { options, .. }| {
            options.erasures |= setup.interface("").is_ok_and(|own| own.coding.corrects())
                && bits > 1
                && has_input("eras|s_axis_tuser");
            options.combinational |= is_whole;
            options.strip_parity |= strips;
            options.parallel = lanes;
        })
    };
    iproduct!(&cores, lanes.into_iter().rev(), [false, true]).map(kind).collect()
}

/// Adds a signal for each port that lacks one, where a pin fits.
fn with_signals(mut setup: Setup, interface: &Interface, pins: &Pins) -> Option<(Setup, Wiring)> {
    let connect =
        |setup: &Setup| setup.port_map(interface).ok()?.connect_some(|name| pins.place(name)).ok();
    let (mut wiring, kind) = (connect(&setup)?, setup.kind("").ok()?);
    // A core that has all it needs under our names is not given more inputs.
    let is_complete = setup
        .port_map(interface)
        .ok()?
        .missing(&wiring)
        .iter()
        .all(|port| port.role == Role::OutValid);
    for &(role, patterns) in NAMES {
        let map = setup.port_map(interface).ok()?;
        let is_spare = match role {
            Role::Clock | Role::Reset | Role::InLast => false,
            Role::Failed | Role::Corrected => wiring.has(Role::OutStatus),
            Role::OutValid | Role::OutStart => setup.protocol.latency.is_some(),
            Role::InReady => !wiring.has(Role::InValid) && !interface.has_addresses(),
            Role::Request => wiring.has(Role::Read),
            Role::OutReady => !wiring.has(Role::OutValid),
            Role::ErrorCount => !wiring.has(Role::ErasureCount),
            Role::InStart | Role::InEnd => is_complete,
            _ => false,
        };
        let Some(port) =
            map.open_ports(&wiring).into_iter().find(|port| port.role == role && !is_spare)
        else {
            continue;
        };
        let taken = wiring
            .names()
            .chain(setup.ties.iter().map(|tie| tie.name.as_str()))
            .chain(setup.ignored.iter().map(String::as_str))
            .filter_map(|name| pins.place(name))
            .collect_vec();
        let free = pins
            .iter()
            .filter(|(pin, place)| pin.is_input == port.is_input && !taken.contains(place));
        let free = free.map(|(pin, _)| pin).collect_vec();
        let is_barred = |pattern: &&str| {
            *pattern == ENABLE && role == Role::InValid && wiring.has(Role::InStart)
        };
        let patterns =
            &patterns.iter().copied().filter(|pattern| !is_barred(pattern)).collect_vec();
        let with = |signal: PinExpression| {
            let next = setup.with_signal(&port, Some(signal));
            Some((connect(&next)?, next))
        };
        if let Some(found) =
            signals(&port, patterns, &free, &*kind, &wiring).into_iter().find_map(with)
        {
            (wiring, setup) = found;
        }
    }
    let missing = setup.port_map(interface).ok()?.missing(&wiring);
    let valid = missing.into_iter().find(|port| port.role == Role::InValid);
    // The textbook's encoder shifts on every clock.
    if let Some(valid) = valid.filter(|_| interface.coding == Coding::Encodes) {
        setup = setup.with_signal(&valid, None);
    }
    let has_strobe = wiring.has(Role::OutValid) || wiring.has(Role::OutStart);
    if (interface.takes_words() || !interface.has(Role::Clock))
        && wiring.has(Role::Clock)
        && !has_strobe
    {
        setup
            .protocol
            .latency
            .get_or_insert(u32::from(!interface.takes_words() || interface.has_addresses()));
    }
    Some((setup, wiring))
}
