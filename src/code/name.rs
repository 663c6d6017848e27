//! Reading a code's name, which starts with a preset or a family.

use std::str::FromStr;

use itertools::Itertools;

use super::variant::{self, preset_named, split_preset};
use super::{Code, FAMILIES, all_presets};
use crate::crc::is_crc_name;
use crate::error::{Context, Error, Result, bail};
#[cfg(feature = "cli")]
use crate::field::Field;
use crate::field::radix;
use crate::field::syntax::{quoted, suggestion};

impl FromStr for Code {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        radix::parse_name(name, Self::named)
    }
}

impl Code {
    fn named(name: &str) -> Result<Self> {
        let lower = name.trim().to_lowercase();
        if lower.starts_with('@') {
            bail!(
                "{}: only the command line reads a name from a file; parse the file's text",
                quoted(name)
            );
        }
        if is_crc_name(&lower) {
            bail!(
                "{} is a CRC, which has no length and corrects nothing; this takes a code such as bch:15,5",
                quoted(name)
            );
        }
        if let Some((preset, keys)) = split_preset(&lower) {
            return variant::of(preset, keys).context(|| quoted(name));
        }
        let Some((prefix, rest)) =
            lower.split_once(':').filter(|(prefix, _)| preset_named(prefix).is_none())
        else {
            return Err(unknown_name(&lower));
        };
        let Some(family) = FAMILIES.iter().find(|family| family.prefix == prefix) else {
            if prefix == "gf" {
                bail!("{} is a field; name a code, such as rs:15,11", quoted(name));
            }
            let hint = suggestion(prefix, FAMILIES.iter().map(|family| family.prefix));
            bail!("unknown family {} (see `fecgen list`){hint}", quoted(prefix));
        };
        let arguments = family.arguments(rest, &[]);
        arguments.and_then(|arguments| family.code(&arguments)).context(|| quoted(name))
    }
}

/// The field that `gf:16` names, or the one that a named code works in.
#[cfg(feature = "cli")]
pub(crate) fn field_named(name: &str) -> Result<Field> {
    let lower = name.trim().to_lowercase();
    if split_preset(&lower).is_some() || (lower.contains(':') && !lower.starts_with("gf")) {
        return Ok(name.parse::<Code>()?.field().clone());
    }
    name.parse()
}

fn unknown_name(name: &str) -> Error {
    let (first_word, rest) =
        name.split_at(name.find([',', '(', '[', ' ', ':']).unwrap_or(name.len()));
    let letters = first_word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-');
    // The advice keeps the sizes of a name such as RS(255,223).
    let sizes_in = |text: &str| {
        let items =
            text.split([',', '(', ')', '[', ']', ' ', ':', '-']).filter(|item| !item.is_empty());
        items.map(|item| item.parse::<usize>().ok()).collect_tuple().and_then(|(n, k)| n.zip(k))
    };
    let family = FAMILIES.iter().find(|family| family.prefix == letters);
    let hint = match (preset_named(first_word), family) {
        (Some(preset), _) => match sizes_in(rest) {
            Some((n, k)) => format!("; write it like {},n={n},k={k}", preset.name),
            None => format!("; a preset's keys follow commas, as in {},n=N", preset.name),
        },
        (_, Some(family)) => match sizes_in(&name[letters.len()..]) {
            Some((n, k)) if format!("{letters}:{n},{k}").parse::<Code>().is_ok() => {
                format!("; write it like {letters}:{n},{k}")
            }
            _ => format!("; write it like {}, with your own sizes", family.example),
        },
        _ => presets_like(name.split(',').next().unwrap_or(name)),
    };
    Error::new(format!("unknown code {} (see `fecgen list`){hint}", quoted(name)))
}

/// One letter tells two standards apart, so a preset is offered only if it differs in punctuation.
fn presets_like(typed: &str) -> String {
    let names =
        all_presets().filter(|preset| !preset.is_rate()).map(|preset| preset.name).collect_vec();
    let bare = |name: &str| name.replace(['-', '_', ' '], "");
    if let Some(name) = names.iter().find(|name| bare(name) == bare(typed)) {
        return format!("; did you mean '{name}'?");
    }
    let stem = |name: &str| name.chars().take_while(char::is_ascii_alphabetic).take(3).join("");
    let alike = names.iter().filter(|name| stem(name) == stem(typed) && !stem(name).is_empty());
    match alike.format(", ").to_string() {
        list if list.is_empty() => list,
        list => format!("; presets that start alike, but may be other codes: {list}"),
    }
}
