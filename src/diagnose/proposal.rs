//! Proposing a signal for each port, from the names and widths of a core's pins.

use itertools::{Itertools, iproduct};
use regex::Regex;

use super::moves::{changed, other_core};
use crate::outline::{CoreKind, Outline, Port, Role};
use crate::verify::monitor::{Pin, Pins, Setup, Signal, Tie, Wiring};

/// For each port, what its pin tends to be called, the surest first. Ports choose in this order.
/// The patterns see a name in lower case, with `_` at both ends and between its words.
const NAMES: &[(Role, &[&str])] = &[
    (Role::Clock, &["(clk|clock)[0-9]*_"]),
    (Role::Reset, &["rst|reset", "_res_|clear|clr"]),
    (Role::InErased, &["eras", "user"]),
    (Role::InKeep, &["keep|_be_|strb"]),
    (Role::InMode, &["tid|mode"]),
    (Role::InTag, &["dest|tag"]),
    (Role::InState, &["state|crc"]),
    (Role::OutErrors, &["msk|mask|err(or)?s?_(out|o|val|vec|pat)|_err(ors?)?_$"]),
    (
        Role::InData,
        &["dat|din|sym|word|byte|msg|message|loc|sigma|lambda|bit_", "^_(in|[dxai])_", ""],
    ),
    (
        Role::OutData,
        &[
            "out_dat|dat[a-z]*_(out|o)_|dout|rem|syn|sum|prod|crc",
            "^_o?dat|sym|word|byte|bit_|^_[qyz]_",
            "_out_|dat",
            "",
        ],
    ),
    (Role::Load, &["load|_ld_", "init|start"]),
    (Role::First, &["first|start|so[fp]|init"]),
    (Role::Enable, &["_en(a|able)?_|valid|_ce_|shift|step"]),
    (Role::InStart, &["start|so[fpb]_|sync|first|_str_"]),
    (Role::OutStart, &["start|so[fpb]_|sync|first"]),
    (Role::InLast, &["last|eop_|end_|eob_", "eof_"]),
    (Role::InEnd, &["eof_"]),
    (Role::OutLast, &["last|eof_", "eop_|end_|eob_", "done"]),
    (Role::InValid, &["val(id)?_|vld|_dv_|strobe|stb", "_ce_|_w[re]_|^_v_?(in|i)_", ENABLE]),
    (Role::OutValid, &["_ceo_", "val(id)?_|vld|_dv_|strobe|stb", "^_v_?(out|o)_", ENABLE, "done"]),
    (Role::InReady, &["ready|rdy", "busy"]),
    (Role::OutReady, &["ready|rdy|consume"]),
    (Role::IsRoot, &["root|zero|err|found|hit"]),
    (Role::OutKeep, &["keep|_be_|strb"]),
    (Role::OutMode, &["tid|mode"]),
    (Role::OutTag, &["dest|tag"]),
    (
        Role::Failed,
        &["fail|uncor|_bad_|double|_db(it)?_|_ded_|fatal|multi", "crc_?err|_error_$|user"],
    ),
    (Role::ErasureCount, &["eras"]),
    (Role::ErrorCount, &["err.*(num|cnt|count)|(num|cnt|count).*err"]),
    (
        Role::Corrected,
        &["corrected|(num|cnt|count).*(sym|err)|err.*(num|cnt|count)", "single|_sb(it)?_err|_sec_"],
    ),
    (Role::Detected, &["err_?(found|det)|detect"]),
];

/// Beside a start strobe, this is more often a clock enable than a valid signal.
const ENABLE: &str = "_en(a|able)?_";
const ACTIVE_LOW: &str = "(rst|reset|clear|clr)_?[nbl]i?_|_a?n(rst|reset)|busy";
const ENABLES: &str = "ena?_|enable|_ce_|_cs_|_rd_|ready";
const OUTPUTS: &str = "out|^_o|_o_$|^_m_|^_q_|done|fail|err|bad|corrected|remainder|syndromes|sum|root|s_axis_tready|busy";

fn words_of(name: &str) -> String {
    let split = Regex::new("([a-z0-9])([A-Z])").expect("it is valid").replace_all(name, "${1}_$2");
    format!("_{}_", split.to_lowercase())
}

fn matches(pattern: &str, name: &str) -> bool {
    Regex::new(pattern).expect("the patterns are valid").is_match(&words_of(name))
}

/// A setup like the one that was typed, under which every input is driven.
pub(crate) fn propose(typed: &Setup, top: &str, pins: &Pins) -> Option<Setup> {
    kinds(typed, top, pins).into_iter().find_map(|setup| {
        let outline = setup.outline(top).ok()?;
        let (mut setup, wiring) = with_signals(setup, &outline, pins)?;
        for name in setup.loose_inputs(&wiring, pins) {
            let is_one_bit = pins.place(name)?.len() == 1;
            if let Some(clock) =
                wiring.of(Role::Clock).filter(|_| is_one_bit && matches(NAMES[0].1[0], name))
            {
                // A second clock is most often the inverse of the first.
                setup = setup.with_signal(
                    &clock.port,
                    setup
                        .mappings
                        .iter()
                        .find(|given| clock.port.is_called(&given.port))
                        .map_or(Some(clock.signal.clone()), |given| given.signal.clone()),
                );
                setup.map(clock.port.name, Signal::named(name).inverted()?);
                continue;
            }
            let is_high = is_one_bit && (matches(ENABLES, name) || matches(ACTIVE_LOW, name));
            setup.ties.push(Tie { name: name.into(), value: u8::from(is_high).into() });
        }
        setup.wiring(&outline, pins).is_ok().then_some(setup)
    })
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
        let outline = setup.outline("").ok()?;
        let (setup, _) = with_signals(setup, &outline, &pins)?;
        let is_whole = setup.port_map(&outline).ok()?.connect(|name| pins.place(name)).is_ok();
        (is_whole && setup.habits.latency == typed.habits.latency).then_some(setup)
    })
}

/// The kinds of core that it may be, the likeliest first.
fn kinds(typed: &Setup, top: &str, pins: &Pins) -> Vec<Setup> {
    let Some(outline) = typed.outline(top).ok().filter(Outline::takes_words) else {
        return vec![typed.clone()];
    };
    let inputs = || pins.iter().map(|(pin, _)| pin).filter(|pin| pin.is_input);
    let has_input = |pattern: &str| inputs().any(|pin| matches(pattern, &pin.name));
    let mut cores = [Some(typed.clone()), other_core(typed)].into_iter().flatten().collect_vec();
    if typed.options.core == CoreKind::Decoder && matches("enc", top) && !matches("dec", top) {
        cores.reverse();
    }
    let has_handshake = has_input("val(id)?_|vld|start|sop");
    let is_whole = !has_input(NAMES[0].1[0])
        || (!has_handshake && inputs().any(|pin| pin.width >= outline.shape.symbols_in));
    let bits = outline.shape.symbol_bits;
    let widest = inputs()
        .map(|pin| pin.width)
        .max()
        .filter(|width| width.is_multiple_of(bits) && typed.options.parallel.is_none());
    let lanes = widest.map(|width| if outline.crc().is_some() { width } else { width / bits });
    let lanes = [
        typed.options.parallel,
        lanes.filter(|&lanes| lanes > 1 && !is_whole && lanes != outline.shape.lanes),
    ]
    .into_iter()
    .dedup()
    .collect_vec();
    let kind = |(setup, lanes, strips): (&Setup, Option<usize>, bool)| {
        changed(setup, |Setup { options, .. }| {
            options.erasures |= options.core == CoreKind::Decoder
                && outline.crc().is_none()
                && bits > 1
                && has_input("eras|s_axis_tuser");
            options.combinational |= is_whole;
            options.strip_parity |= strips;
            options.parallel = lanes;
        })
    };
    iproduct!(&cores, lanes.into_iter().rev(), [false, true]).map(kind).collect()
}

/// With a signal for each port that lacks one, where a pin fits.
fn with_signals(mut setup: Setup, outline: &Outline, pins: &Pins) -> Option<(Setup, Wiring)> {
    let connect =
        |setup: &Setup| setup.port_map(outline).ok()?.connect_some(|name| pins.place(name)).ok();
    let mut wiring = connect(&setup)?;
    // A core that has all it needs under our names is not given more.
    let is_complete = setup
        .port_map(outline)
        .ok()?
        .missing(&wiring)
        .iter()
        .all(|port| port.role == Role::OutValid);
    for &(role, patterns) in NAMES {
        let map = setup.port_map(outline).ok()?;
        let is_needed = map.missing(&wiring).iter().any(|port| port.role == role);
        let is_spare = match role {
            Role::Clock | Role::Reset => false,
            Role::Failed | Role::Corrected | Role::Detected => {
                wiring.has(Role::OutStatus) || is_complete
            }
            Role::InReady => !wiring.has(Role::InValid),
            Role::OutReady => !wiring.has(Role::OutValid),
            Role::ErrorCount => !wiring.has(Role::ErasureCount),
            Role::OutData => wiring.has(Role::OutErrors),
            Role::OutErrors => wiring.has(Role::OutData),
            _ => {
                is_complete
                    && !is_needed
                    && role != Role::OutStart
                    && !outline.port(role).is_some_and(|port| port.is_input)
            }
        };
        let Some(port) =
            map.open_ports(&wiring).into_iter().find(|port| port.role == role && !is_spare)
        else {
            continue;
        };
        let taken = wiring
            .names()
            .chain(setup.ties.iter().map(|tie| tie.name.as_str()))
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
        let with = |signal: Signal| {
            let next = setup.with_signal(&port, Some(signal));
            Some((connect(&next)?, next))
        };
        if let Some(found) =
            signals(&port, patterns, &free, outline, &wiring).into_iter().find_map(with)
        {
            (wiring, setup) = found;
        }
    }
    let has_strobe = wiring.has(Role::OutValid) || wiring.has(Role::OutStart);
    if (outline.takes_words() || !outline.has(Role::Clock))
        && wiring.has(Role::Clock)
        && !has_strobe
    {
        setup.habits.latency.get_or_insert(u32::from(!outline.takes_words()));
    }
    Some((setup, wiring))
}

/// Those that might play a port, the likeliest first.
fn signals(
    port: &Port,
    patterns: &[&str],
    free: &[&Pin],
    outline: &Outline,
    wiring: &Wiring,
) -> Vec<Signal> {
    let is_data = matches!(port.role, Role::InData | Role::OutData);
    let is_count = matches!(port.role, Role::Corrected | Role::ErrorCount | Role::ErasureCount);
    let is_fit = |(pattern, pin): &(&&str, &&Pin)| {
        let is_other = matches("delay|num|cnt|count|state", &pin.name)
            && is_data
            && !outline.has(Role::InState);
        // Any name will do for data, unless it is a single bit.
        let is_named = if pattern.is_empty() { pin.width > 1 } else { matches(pattern, &pin.name) };
        is_named && !is_other && !(is_count && pin.width >= port.width + 8)
    };
    let signal = |(_, pin): (_, &&Pin)| {
        let signal = Signal::named(&pin.name);
        if matches(ACTIVE_LOW, &pin.name) { signal.inverted() } else { Some(signal) }
    };
    let single = iproduct!(patterns, free).filter(is_fit).filter_map(signal);
    // Two flags in one, as memories have them: one error, and two.
    let flags = free.iter().filter(|pin| {
        pin.width == 2 && matches("^_err(or)?(_o)?_$", &pin.name) && port.role == Role::Failed
    });
    let flags = flags.filter_map(|pin| format!("{}[1]", pin.name).parse().ok());
    let other_flag = wiring.of(Role::Failed).filter(|_| port.role == Role::Corrected);
    let other_flag = other_flag.and_then(|failed| {
        format!("{}[0]", failed.signal.to_string().strip_suffix("[1]")?).parse().ok()
    });
    let joined = joined(port, free, outline, wiring).into_iter().filter(|_| is_data);
    single.chain(flags).chain(other_flag).chain(joined).collect()
}

/// Data on several pins: the message and the parity apart, or elements with numbers in their names.
fn joined(port: &Port, free: &[&Pin], outline: &Outline, wiring: &Wiring) -> Vec<Signal> {
    let mut lists: Vec<Vec<String>> = Vec::new();
    if let Some(code) = outline.code().filter(|_| {
        outline.shape.beats_out() == 1
            && outline.options.core
                == if port.is_input { CoreKind::Decoder } else { CoreKind::Encoder }
    }) {
        let of_size = |symbols: usize| {
            free.iter()
                .filter(move |pin| pin.width == symbols * code.symbol_bits())
                .map(|pin| pin.name.clone())
        };
        let taken = wiring
            .of(Role::InData)
            .filter(|_| outline.options.core == CoreKind::Encoder)
            .map(|data| data.signal.to_string());
        let pairs = iproduct!(of_size(code.parity()), of_size(code.k()).chain(taken).collect_vec());
        lists.extend(pairs.map(|(parity, message)| {
            if outline.shape.msb_first { vec![message, parity] } else { vec![parity, message] }
        }));
    }
    let numbered = free.iter().filter_map(|pin| {
        let stem = pin.name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, (pin.name[stem.len()..].parse::<usize>().ok()?, &pin.name)))
    });
    let (bits, first) = (
        outline.field().degree(),
        outline.code().and_then(|code| code.roots()).map_or(0, |roots| roots.first),
    );
    for (_, group) in numbered.into_group_map().into_iter().sorted() {
        lists.push(group.iter().sorted().rev().map(|(_, name)| name.to_string()).collect());
        // The even syndromes of a binary code, or a locator's constant term, may be left out.
        let first = if port.is_input { 0 } else { first };
        let name = |number| {
            group
                .iter()
                .find(|(own, _)| *own == number)
                .map_or("none".into(), |(_, name)| name.to_string())
        };
        lists.push((first..first + port.width / bits).rev().map(name).collect());
    }
    lists.iter().filter_map(|names| format!("{{{}}}", names.join(",")).parse().ok()).collect()
}
