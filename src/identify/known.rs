//! The codes that have names of their own.

use std::sync::LazyLock;

use itertools::Itertools;

use super::candidate::Candidate;
use super::reading::Reading;
use crate::code::{Code, PRESETS, SentForm};
use crate::field::Field;

/// Few presets have any one length.
const PRESET_COST: f64 = 3.0;
const VARIANT_COST: f64 = 2.0;
const LONGEST_MEMORY_WORD: usize = 1100;

static PARSED: LazyLock<Vec<Code>> = LazyLock::new(|| {
    PRESETS.iter().map(|preset| preset.name.parse().expect("a preset is valid")).collect()
});

/// The alphabets of the presets.
pub(super) fn preset_fields() -> impl Iterator<Item = &'static Field> {
    PARSED.iter().map(Code::alphabet)
}

/// The keys that start a code's masks at each later turn, since a capture may start anywhere.
fn later_turns(code: &Code) -> impl Iterator<Item = String> {
    let masks = &code.layers().masks_in_turn;
    (1..masks.len()).map(|first| {
        let later = code.with_masks(&[&masks[first..], &masks[..first]].concat());
        format!("mask={}", later.layers().mask_number(code.symbol_bits()))
    })
}

/// Unlike the searches, this needs no clean word: it is enough that the words can be corrected.
pub(super) fn search(reading: &Reading) -> Vec<Candidate> {
    let Some(n) = reading.usual_length() else { return Vec::new() };
    let has_alphabet = |code: &Code| {
        reading.is_binary() == code.is_binary()
            && usize::from(reading.largest()) < code.alphabet().size()
    };
    let mut found = Vec::new();
    for code in
        PARSED.iter().filter(|code| (code.n() == n || code.n() + 1 == n) && has_alphabet(code))
    {
        let keys = code.sent_forms().filter_map(|form| match form {
            SentForm::Key(key) => Some(key),
            SentForm::Padded | SentForm::LowestBitFirst => None,
        });
        let keys = keys.chain(["mask=erased"]).unique().map(String::from).chain(later_turns(code));
        let names = [(code.to_string(), 0.0)]
            .into_iter()
            .chain(keys.map(|key| (format!("{code},{key}"), VARIANT_COST)));
        for (name, cost) in names {
            let variant = name
                .parse()
                .ok()
                .filter(|variant: &Code| variant.n() == n && (cost == 0.0 || variant != code));
            let candidate = variant
                .and_then(|variant| Candidate::of_code(&variant, reading, PRESET_COST + cost));
            found.extend(candidate.map(|candidate| Candidate {
                code: name,
                preset: Some(code.to_string()),
                // Zeros that start every number are more likely a standard's message than padding.
                preference: candidate.preference
                    + (reading.leading_pad * reading.words.len()) as f64,
                ..candidate
            }));
        }
    }
    if reading.is_binary() && n <= LONGEST_MEMORY_WORD {
        let checks = [1, 2].map(|spare| n.next_power_of_two().ilog2() as usize + spare);
        found.extend(checks.into_iter().filter_map(|checks| {
            let code = format!("secded:{n},{}", n.checked_sub(checks)?).parse().ok()?;
            Candidate::of_code(&code, reading, PRESET_COST + VARIANT_COST)
        }));
    }
    found
}

/// Returns the name of the same code as a preset with keys, and that preset. One of its length comes first.
pub(crate) fn as_preset(code: &Code) -> Option<(String, &'static Code)> {
    let is_alike = |preset: &&Code| {
        preset.mother().parity() == code.mother().parity() && preset.family() == code.family()
    };
    let layers = code
        .family_name()
        .split(',')
        .filter(|key| key.starts_with("mask=") || key.starts_with("extend="));
    let layers = layers.map(|key| format!(",{key}")).join("");
    let presets =
        PARSED.iter().filter(is_alike).sorted_by_key(|preset| preset.k().abs_diff(code.k()));
    presets.into_iter().find_map(|preset| {
        let length =
            if preset.k() == code.k() { String::new() } else { format!(",n={}", code.n()) };
        let names = [format!("{preset}{length}"), format!("{preset}{length}{layers}")];
        Some((
            names.into_iter().find(|name| name.parse().is_ok_and(|same: Code| same == *code))?,
            preset,
        ))
    })
}
