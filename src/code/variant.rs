//! A preset with keys, as in `ccsds-223,n=160`.

use super::sizes::Sizes;
use super::{Code, FAMILIES, PRESETS, Preset};
use crate::error::{Result, bail};
use crate::field::syntax::{Arguments, quoted};

pub(super) fn preset_named(name: &str) -> Option<&'static Preset> {
    PRESETS.iter().find(|preset| preset.name == name.trim())
}

/// The preset that a name starts with, and the keys after it.
pub(super) fn split_preset(name: &str) -> Option<(&'static Preset, &str)> {
    let (first, keys) = name.split_once(',').unwrap_or((name, ""));
    Some((preset_named(first)?, keys))
}

/// The preset, changed in only what the keys say.
pub(super) fn of(preset: &'static Preset, keys: &str) -> Result<Code> {
    let (prefix, rest) = preset.definition.split_once(':').expect("a definition has a family");
    let family = FAMILIES.iter().find(|family| family.prefix == prefix).expect("it is a family");
    let own = Arguments::parse(rest, family.keys)?;
    let standard = Code { preset: Some(preset), ..family.code(&own)? };
    if keys.is_empty() {
        return Ok(standard);
    }

    let given = Arguments::parse(keys, family.keys)?;
    let mut kept = kept_sizes(&standard, &given)?;
    // The field is named outright, since the default one depends on the length.
    if standard.has_locators()
        && given.number("m")?.is_none_or(|m| m == standard.field().degree())
        && given.number("q")?.is_none_or(|q| q == standard.alphabet().size())
    {
        kept.push(("poly", standard.field().polynomial_number()));
    }
    let others = own.pairs().filter(|(key, _)| !["m", "poly"].contains(key));
    let kept = kept.iter().map(|(key, value)| (*key, value.as_str())).chain(others);
    let code = family.code(&given.with_defaults(kept))?;

    // No field limits a cyclic code, but past its period it corrects nothing.
    if !code.has_locators()
        && code.generator() == standard.generator()
        && let Some(most) = standard.full_length().filter(|&most| code.n() > most)
    {
        bail!("n = {} is too long for {standard}, which allows n up to {most}", code.n());
    }
    Ok(if code == standard { standard } else { code })
}

/// The keys for n and k that keep the standard's parity, unless two sizes are given.
fn kept_sizes(standard: &Code, given: &Arguments) -> Result<Vec<(&'static str, String)>> {
    let (n, k) = (standard.n(), standard.k());
    if let Some(value) = given.values.first() {
        bail!("{} needs a key after a preset, as in {standard},n={n}", quoted(value));
    }
    let sizes = Sizes::read(given)?;
    let (n, k) = match (sizes.n, sizes.k, sizes.t) {
        (None, None, Some(t)) if t != standard.t() => {
            bail!("t={t} changes either n or k; add the one to keep, n={n} or k={k}")
        }
        (None, None, _) => (n, k),
        (Some(_), None, None) | (None, Some(_), None) => sizes.with_parity(n - k)?,
        _ => return Ok(Vec::new()),
    };
    Ok(vec![("n", n.to_string()), ("k", k.to_string())])
}
