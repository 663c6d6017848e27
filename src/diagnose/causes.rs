//! What the differences between two setups say of a core.

use itertools::Itertools;

use super::mutations::wiring;
use crate::interface::{Role, SoftFormat};
use crate::text::plural;
use crate::verify::foreign::{Connection, Pins, Setup};

/// A sentence that says how the core differs from its description.
type Cause = String;

fn cause(is_so: bool, sentence: impl Into<String>) -> Option<Cause> {
    is_so.then(|| sentence.into())
}

/// Gives what was typed, with a latency that it did not give and any second clock, if that accounts for
/// every pin. Neither asks less of the core, so a run may take them from `found` unasked.
pub(crate) fn worked_out(typed: &Setup, found: &Setup, pins: &Pins) -> Option<Setup> {
    let mut setup = typed.clone();
    setup.protocol.latency = typed.protocol.latency.or(found.protocol.latency);
    let clocks = |setup: &Setup| {
        let connections = wiring(setup, pins).into_iter().flat_map(|wiring| wiring.0);
        connections.filter(|found| found.port.role == Role::Clock).collect_vec()
    };
    if let ([own], [_, others @ ..]) = (&clocks(&setup)[..], &clocks(found)[..]) {
        for other in others {
            setup = setup.with_signal(&own.port, Some(own.signal.clone()));
            setup.map(own.port.name, other.signal.clone());
        }
    }
    setup.whole_wiring(&setup.interface("").ok()?, pins).ok()?;
    (found.options == typed.options).then_some(setup)
}

pub(crate) fn causes(typed: &Setup, found: &Setup, pins: &Pins) -> Vec<Cause> {
    let named = Setup { stage: typed.stage.clone(), ..found.clone() };
    let kinds = named.kind("").ok().zip(found.kind("").ok());
    let of_name = kinds.map_or(Vec::new(), |(named, found)| found.differences(&*named));
    let has_ready = wiring(found, pins).is_some_and(|wiring| wiring.has(Role::InReady));
    let others =
        of_options(typed, found).into_iter().chain(of_protocol(typed, found, has_ready)).flatten();
    of_name.into_iter().chain(others).chain(of_signals(typed, found, pins)).collect()
}

fn of_options(typed: &Setup, found: &Setup) -> Vec<Option<Cause>> {
    let (before, after) = (&typed.options, &found.options);
    let lanes =
        |setup: &Setup| setup.interface("").map(|interface| interface.shape.input.data_bits()).ok();
    let counts_bits = found.interface("").is_ok_and(|interface| interface.shape.is_endless);
    let beat = plural(after.parallel.unwrap_or(1), if counts_bits { "bit" } else { "symbol" });
    let noun = found.kind("").ok().and_then(|kind| kind.noun());
    let is_same_core = before.core == after.core;
    let switched = |own: bool, other: bool, [on, off]: [&str; 2]| {
        cause(own != other, if own { on } else { off })
    };
    vec![
        noun.filter(|_| !is_same_core).map(|noun| format!("It is {noun}.")),
        cause(
            after.combinational && !before.combinational,
            match counts_bits {
                true => "It is one step of that register, with no clock.",
                false => "It takes a word whole, with no handshake.",
            },
        ),
        cause(
            lanes(typed) != lanes(found) && (counts_bits || !after.combinational),
            format!("It takes {beat} {}.", if after.combinational { "at once" } else { "a clock" }),
        ),
        cause(
            after.soft_format.unwrap_or_default() != before.soft_format.unwrap_or_default()
                && is_same_core,
            match after.soft_format.unwrap_or_default() {
                SoftFormat::TwosComplement => "Its soft values are in two's complement.",
                SoftFormat::Offset => "Its soft values are unsigned, from a sure 0 up to a sure 1.",
                SoftFormat::SignMagnitude => "Its soft values are a sign and a magnitude.",
            },
        ),
        cause(after.erasures && !before.erasures, "It takes erasures."),
        cause(after.strip_parity && !before.strip_parity, "It sends the message alone."),
        cause(
            before.strip_parity && !after.strip_parity && is_same_core,
            "It sends the parity too.",
        ),
        switched(
            after.msb_first,
            before.msb_first,
            [
                "A beat's first symbol is in its top lane.",
                "A beat's first symbol is in its lowest lane.",
            ],
        ),
        switched(
            after.premultiplied,
            before.premultiplied,
            ["The word goes in at its high end.", "The word goes in at its low end."],
        ),
        cause(
            after.low_latency && !before.low_latency,
            "It changes the words that it cannot correct.",
        ),
    ]
}

fn of_protocol(typed: &Setup, found: &Setup, has_ready: bool) -> Vec<Option<Cause>> {
    let (own, protocol, given, constraints) =
        (&typed.protocol, &found.protocol, &typed.constraints, &found.constraints);
    let clocks = |count: u32| plural(count as usize, "clock");
    let latency =
        format!("Its output follows its input by {}.", clocks(protocol.latency.unwrap_or(0)));
    let pushed = format!(
        "A word comes out only with {} behind it.",
        plural(protocol.push_words as usize, "word")
    );
    // A core that can refuse a beat has no excuse for losing one.
    let needs = |is_so: bool, need: String| {
        let fault = " Its ready is high then, so on AXI4-Stream it loses data.";
        cause(is_so, format!("It needs {need}.{}", if has_ready { fault } else { "" }))
    };
    vec![
        cause(own.latency != protocol.latency, latency),
        cause(found.resync && !typed.resync, "It meets a wrong tlast by the framing rule."),
        needs(
            protocol.parity_slots && !own.parity_slots,
            "a beat going in for each beat of parity".into(),
        ),
        cause(
            protocol.first_clears && !own.first_clears,
            "first empties it by itself, with enable low too.",
        ),
        cause(own.push_words != protocol.push_words, pushed),
        needs(
            given.symbol_gap != constraints.symbol_gap,
            format!("{} idle after each beat", clocks(constraints.symbol_gap)),
        ),
        needs(
            given.word_gap != constraints.word_gap,
            format!("{} idle between words", clocks(constraints.word_gap)),
        ),
        cause(
            given.shortest_packet != constraints.shortest_packet,
            format!(
                "It fails on short packets: {} will do.",
                plural(constraints.shortest_packet as usize, "symbol")
            ),
        ),
        cause(given.unbroken_words != constraints.unbroken_words, "It cannot pause inside a word."),
        cause(
            given.reset_clocks != constraints.reset_clocks,
            format!("It needs a longer reset: {} will do.", clocks(constraints.reset_clocks)),
        ),
        cause(given.reset_once != constraints.reset_once, "It cannot be reset in mid-word."),
        cause(
            protocol.guaranteed_only && !own.guaranteed_only,
            "It is wrong only on words beyond what the code promises. A decoder that is to flag all it can has a fault there.",
        ),
    ]
}

fn of_signals(typed: &Setup, found: &Setup, pins: &Pins) -> Vec<Cause> {
    let Some(after) = wiring(found, pins) else { return Vec::new() };
    // What was typed may fit the pins only with the options that were found.
    let before = wiring(&Setup { mappings: typed.mappings.clone(), ..found.clone() }, pins);
    let elements = match found.interface("").map(|own| (own.shape.is_endless, own.has_streams())) {
        Ok((true, false)) => "bytes",
        Ok((true, true)) => "byte lanes",
        _ => "elements",
    };
    let describe = |(number, Connection { port, signal, .. }): (usize, &Connection)| {
        let turn = after.0[..number].iter().filter(|other| other.port.role == port.role).count();
        let own = before
            .iter()
            .flat_map(|before| &before.0)
            .filter(|other| other.port.role == port.role)
            .nth(turn);
        let (name, plain) = (port.name, signal.shifted(-signal.shift));
        let own = own.map(|own| &own.signal);
        let Some(own) =
            own.filter(|own| own.names().unique().sorted().eq(signal.names().unique().sorted()))
        else {
            let sentence = match port.role {
                Role::Clock if turn > 0 => format!("{signal} is a clock too."),
                Role::Reset => format!("{signal} empties it, on a clock with no beat."),
                Role::InParity => format!("{signal} is high while the parity comes out."),
                Role::InLast if name != port.role.name() => {
                    format!("{signal} ends a message, and keep and the CRC count only with it.")
                }
                _ => format!("{signal} is {name}."),
            };
            return vec![cause(true, sentence)];
        };
        let (is_moved, own) = (signal.shift != own.shift, own.shifted(-own.shift));
        let when = match signal.shift {
            0 => "on time".into(),
            late => format!(
                "{} {}",
                plural(late.unsigned_abs() as usize, "clock"),
                if late > 0 { "late" } else { "early" }
            ),
        };
        let is_inverted = own.inverted().as_ref() == Some(&plain);
        let changed = match (is_inverted, port.role) {
            (true, Role::Clock) => {
                format!("It works on the other edge of {}.", signal.names().join(""))
            }
            (true, _) => format!("{name} has the other polarity."),
            (false, _)
                if own.reversed(|name| Some(pins.place(name)?.len())).as_ref() == Some(&plain) =>
            {
                format!("The bits of {name} are in the other order.")
            }
            (false, _) => format!("The {elements} of {name} are in the other order."),
        };
        vec![cause(is_moved, format!("{plain} comes {when}.")), cause(own != plain, changed)]
    };
    let ties = found
        .ties
        .iter()
        .skip(typed.ties.len())
        .map(|tie| cause(true, format!("{} is held at {}.", tie.name, tie.value)));
    let ignored = found.ignored.iter().skip(typed.ignored.len());
    let ignored = ignored
        .map(|name| cause(true, format!("No port was found for {name}, so it is not checked.")));
    after.0.iter().enumerate().flat_map(describe).chain(ties).chain(ignored).flatten().collect()
}
