//! What the names and widths of a core's pins suggest.

use itertools::{Itertools, iproduct};
use regex::Regex;

use crate::interface::{Coding, Port, Role};
use crate::kind::Kind;
use crate::verify::foreign::{Pin, PinExpression, Wiring};

/// Each port has the names that its pin tends to have, the surest first. Ports choose in this order.
/// The patterns see a name in lower case, with `_` at both ends and between its words.
pub(super) const NAMES: &[(Role, &[&str])] = &[
    (Role::Clock, &[CLOCK]),
    (Role::Reset, &["rst|reset", "_res_|clear|clr"]),
    (Role::WriteStrobe, &["strb|strobe|_be_|byte_?en|mask"]),
    (Role::Inject, &["inj|flip"]),
    (Role::ReadAddress, &["(_r|rd_?|read_)add"]),
    (Role::WriteAddress, &["add"]),
    (Role::Write, &["_w[re](_?ena?)?_|write|_wen_"]),
    (Role::Read, &["_(rd|re)(_?ena?)?_|read_|_ren_"]),
    (Role::Request, &["req|_cs_|_ena?_"]),
    (Role::Scrub, &["scrub"]),
    (Role::Syndrome, &["syn"]),
    (Role::InErased, &["eras", "user"]),
    (Role::InKeep, &["keep|_be_|strb"]),
    (Role::InMode, &["tid|mode"]),
    (Role::InTag, &["dest|tag"]),
    (Role::InState, &["state|crc", "lfsr|seed|init|prev|cur|^_c_"]),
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

pub(super) const CLOCK: &str = "(clk|clock)[0-9]*_";
/// Beside a start strobe, this is more often a clock enable than a valid signal.
pub(super) const ENABLE: &str = "_en(a|able)?_";
pub(super) const ACTIVE_LOW: &str =
    "(rst|reset|clear|clr)_?[nbl]i?_|_a?n_?(rst|reset)|busy|_n_([io]_)?$";
/// These say "no" in a way that a name alone does not settle.
const NEGATED: &str = "_no_?err|_free_|_n_|_[bl]_$|_n(rdy|ready|valid|fail|err)";
/// An encoder's input that chooses between the message and the parity.
pub(super) const PARITY_SELECT: &str = "sel|par|gate|sw|check|mode|phase|msg|info|shift|ctr?l";
/// An input that plays no port is tied high if it has such a name.
pub(super) const TIED_HIGH: &str = "ena?_|enable|_ce_|_cs_|_rd_|ready";
/// The names in a trace that are taken for outputs.
pub(super) const OUTPUTS: &str = "out|^_o|_o_$|^_m_|^_q_|done|fail|err|bad|corrected|remainder|syndromes|sum|root|s_axis_tready|busy";

fn words_of(name: &str) -> String {
    let split = Regex::new("([a-z0-9])([A-Z])").expect("it is valid").replace_all(name, "${1}_$2");
    format!("_{}_", split.to_lowercase())
}

pub(super) fn matches(pattern: &str, name: &str) -> bool {
    Regex::new(pattern).expect("the patterns are valid").is_match(&words_of(name))
}

/// Gives the signal with the other polarity, unless its name says that it has this one. A pin that is
/// called `ready` and works as `busy` has a fault, and is not merely described wrongly.
pub(super) fn other_polarity(role: Role, signal: &PinExpression) -> Option<PinExpression> {
    let patterns = NAMES.iter().filter(|(own, _)| *own == role).flat_map(|(_, patterns)| *patterns);
    let states_its_role =
        |name: &str| patterns.clone().any(|pattern| matches(pattern, &name.replace("user", "")));
    let is_stated = |name: &str| match signal.is_inverted() {
        true => matches(ACTIVE_LOW, name),
        false => states_its_role(name) && !matches(ACTIVE_LOW, name) && !matches(NEGATED, name),
    };
    // Resets are often active low with nothing in their name, and no fault imitates that.
    signal.inverted().filter(|_| role == Role::Reset || !signal.names().any(is_stated))
}

/// Lists the signals that might play a port, the likeliest first.
pub(super) fn signals(
    port: &Port,
    patterns: &[&str],
    free: &[&Pin],
    kind: &dyn Kind,
    wiring: &Wiring,
) -> Vec<PinExpression> {
    let is_data = matches!(port.role, Role::InData | Role::OutData);
    let is_count = matches!(port.role, Role::Corrected | Role::ErrorCount | Role::ErasureCount);
    let is_fit = |(pattern, pin): &(&&str, &&Pin)| {
        let is_other = matches("delay|num|cnt|count|state|_sel", &pin.name)
            && is_data
            && !kind.interface().has(Role::InState);
        // Any name will do for data, unless it is a single bit.
        let is_named = if pattern.is_empty() { pin.width > 1 } else { matches(pattern, &pin.name) };
        is_named && !is_other && !(is_count && pin.width >= port.width + 8)
    };
    let signal = |(_, pin): (_, &&Pin)| {
        let signal = PinExpression::named(&pin.name);
        let has_polarity = pin.width == 1 && !is_data && port.role != Role::Clock;
        if has_polarity && matches(ACTIVE_LOW, &pin.name) {
            signal.inverted()
        } else {
            Some(signal)
        }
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
    let joined = joined(port, free, kind, wiring).into_iter().filter(|_| is_data);
    single.chain(flags).chain(other_flag).chain(joined).collect()
}

/// Lists ways to make data of several pins: the message and the parity apart, or elements with numbers in their names.
fn joined(port: &Port, free: &[&Pin], kind: &dyn Kind, wiring: &Wiring) -> Vec<PinExpression> {
    let mut lists: Vec<Vec<String>> = Vec::new();
    let interface = kind.interface();
    let has_codeword =
        if port.is_input { interface.is_decoder() } else { interface.coding == Coding::Encodes };
    if let Some(longest) =
        interface.longest_in(0).filter(|_| has_codeword && interface.shape.beats_out() == 1)
    {
        let (parity, message) = (
            interface.parity(0),
            if port.is_input { longest - interface.parity(0) } else { longest },
        );
        let of_size = |symbols: usize| {
            free.iter()
                .filter(move |pin| pin.width == symbols * interface.shape.input.symbol_bits)
                .map(|pin| pin.name.clone())
        };
        let taken =
            wiring.of(Role::InData).filter(|_| !port.is_input).map(|data| data.signal.to_string());
        let pairs = iproduct!(of_size(parity), of_size(message).chain(taken).collect_vec());
        lists.extend(pairs.map(|(parity, message)| {
            if interface.shape.input.msb_first {
                vec![message, parity]
            } else {
                vec![parity, message]
            }
        }));
    }
    let numbered = free.iter().filter_map(|pin| {
        let stem = pin.name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, (pin.name[stem.len()..].parse::<usize>().ok()?, &pin.name)))
    });
    let (bits, first) = (interface.output_field().degree(), kind.first_element());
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
