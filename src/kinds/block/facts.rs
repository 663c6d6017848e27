//! Sentences about a block code, for any core that is built from one.

use itertools::Itertools;

use crate::code::{Code, Family};
use crate::field::Field;
use crate::interface::Interface;
use crate::text::plural;

/// A longer g(x) would not leave room for the rest of the page.
const MOST_PARITY_BITS_SHOWN: usize = 512;

/// The code, if its distance and t may be asked for. The search for those of a `cyclic` or
/// `linear` code can take seconds, and only a decoder needs them.
fn with_distance<'a>(code: &'a Code, interface: &Interface) -> Option<&'a Code> {
    let takes_search = matches!(code.family(), Family::Cyclic | Family::Linear);
    (interface.is_decoder() || !takes_search).then_some(code)
}

pub(crate) fn order_of_a_word(code: &Code) -> String {
    match code.generator() {
        Some(_) => "A word runs from its highest degree down: the message, then the parity.",
        None if code.family() == Family::Secded => "A word is the message, then the check bits.",
        None => "A word runs in the order of the columns of G.",
    }
    .into()
}

pub(crate) fn order_of_an_element(field: &Field) -> String {
    format!("Bit i of a field element {}.", field.bit_order_text())
}

pub(crate) fn syndrome_layout(code: &Code, port: &str) -> String {
    let what = match code.layers().punctured {
        _ if code.is_binary() => {
            "H times the word: the sum of the columns of its wrong bits, with the last row of H in bit 0".into()
        }
        0 => "the word's value at each root, the first root's lowest, in the basis of the powers of alpha".into(),
        unsent => format!(
            "the coefficients from x^{unsent} up of S(x) times the locator of the unsent symbols, the first lowest"
        ),
    };
    format!(
        "`{port}` is {what}.{}",
        if code.layers().has_mask() { " No mask is in it." } else { "" }
    )
}

pub(crate) fn field_text(field: &Field) -> String {
    let alpha = field.chosen_alpha().map_or(String::new(), |alpha| format!(" and a = {alpha}"));
    format!("GF({}) with polynomial {}{alpha}", field.size(), field.polynomial_number())
}

pub(crate) fn summary(what: &str, code: &Code, modes: &[Code], interface: &Interface) -> String {
    let family = match code.family() {
        Family::Bch => "BCH",
        Family::ReedSolomon | Family::RsEval => "Reed-Solomon",
        Family::Cyclic => "cyclic",
        Family::Hamming => "Hamming",
        Family::Secded => "Hsiao SECDED",
        Family::Linear => "linear",
    };
    let length =
        if interface.shape.is_variable { " Its words may be shortened to any length." } else { "" };
    if let modes @ [_, _, ..] = modes {
        let [least, most] = [modes.iter().map(Code::t).min(), modes.iter().map(Code::t).max()]
            .map(|t| t.unwrap_or(0));
        let strength = if least == most { String::new() } else { format!("{least} to ") };
        return format!(
            "{what} for {} {family} codes, which correct {strength}{}.{length}",
            modes.len(),
            plural(most, "error")
        );
    }
    let detail = match (code.roots(), code.generator()) {
        (Some(roots), _) => format!(" Its roots lie in {}.", field_text(&roots.field)),
        (None, Some(generator)) => format!(" Its generator is {}.", generator.to_hex()),
        (None, None) => String::new(),
    };
    let strength = with_distance(code, interface).map_or(String::new(), |code| {
        if let Some(bits) = code.burst() {
            return format!(", which corrects a burst of {}", plural(bits, "bit"));
        }
        let is_bound = code.has_unknown_distance() && code.t() == code.radius();
        let bound = if is_bound { "at least " } else { "" };
        format!(", which corrects {bound}{}", plural(code.t(), "error"))
    });
    let layers = code.layers();
    let kinds = [
        (layers.is_extended, "extended "),
        (layers.punctured > 0, "punctured "),
        (layers.has_mask(), "masked "),
    ];
    let kind: String =
        kinds.into_iter().filter_map(|(is_so, kind)| is_so.then_some(kind)).collect();
    format!(
        "{what} for the {kind}({}, {}) {family} code{strength}.{detail}{length}",
        code.n(),
        code.k()
    )
}

pub(crate) fn code_facts(interface: &Interface, code: &Code) -> Vec<String> {
    let notes = code.notes().into_iter().map(String::from);
    parameters(interface, code).into_iter().chain(notes).collect()
}

/// Gives a code's facts, but for the notes on what its standard does around it.
pub(super) fn parameters(interface: &Interface, code: &Code) -> Vec<String> {
    let (n, k, bits) = (code.n(), code.k(), code.symbol_bits());
    let strength = with_distance(code, interface).map_or(String::new(), |code| {
        let relation = if code.has_unknown_distance() { "at least" } else { "=" };
        format!(" t {relation} {}, distance at least {},", code.t(), code.distance())
    });
    let mut facts = vec![format!(
        "`{}`: n = {n}, k = {k},{strength} {} a symbol.",
        code.family_name(),
        plural(bits, "bit")
    )];
    facts.extend(code.layer_sentences());
    if let Some(full) = code.full_length().filter(|&full| full > code.mother().n()) {
        facts.push(format!("Shortened from n = {full}. The leading zeros are not sent."));
    }
    if let Some(roots) = code.roots() {
        let exponent = if roots.step == 1 { "j".into() } else { format!("({} j)", roots.step) };
        let (first, last) = (roots.first, roots.first + roots.count - 1);
        facts.push(field_fact(&roots.field));
        facts.push(format!("Roots: a^{exponent} for j = {first} to {last}."));
    }
    facts.push(match code.generator() {
        Some(generator) if (n - k) * bits <= MOST_PARITY_BITS_SHOWN => {
            let coefficients = if code.is_binary() {
                generator.to_hex()
            } else {
                generator.coefficients().iter().rev().join(" ")
            };
            format!("g(x), highest degree first: {coefficients}.")
        }
        Some(_) => format!("`fecgen info {code} --full` shows g(x)."),
        None => format!("`fecgen info {code} --full` shows the matrices G and H."),
    });
    if let Some(preset) = code.standard() {
        facts.push(format!("Standard: {}. {}", preset.used_by, preset.source.sentence()));
    }
    facts
}

pub(super) fn mode_facts(code: &Code, modes: &[Code]) -> Vec<String> {
    let fact = |(number, mode): (usize, &Code)| {
        format!(
            "Mode {number}: `{}`, with n = {}, k = {} and t = {}.",
            mode.family_name(),
            mode.n(),
            mode.k(),
            mode.t()
        )
    };
    let standard = code
        .mode_set()
        .map(|set| format!("Standard: {}. {}", set.preset.used_by, set.preset.source.sentence()));
    let quirks = code
        .mode_set()
        .into_iter()
        .flat_map(|set| set.preset.quirks)
        .map(|quirk| quirk.to_string());
    modes.iter().enumerate().map(fact).chain(standard).chain(quirks).collect()
}

pub(crate) fn field_fact(field: &Field) -> String {
    let (size, number) = (field.size(), field.polynomial_number());
    format!("Field: GF({size}), in which {} ({number}).", field.alpha_text())
}
