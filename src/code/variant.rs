//! A preset with keys, as in `ccsds-223,n=160`.

use itertools::Itertools;

use super::families::FamilySyntax;
use super::sizes::Sizes;
use super::{Code, FAMILIES, MODE_SETS, PRESETS, Preset, all_presets};
use crate::error::{Result, bail};
use crate::field::syntax::{Arguments, quoted};

pub(super) fn preset_named(name: &str) -> Option<&'static Preset> {
    all_presets().find(|preset| preset.name == name.trim())
}

/// The preset that a name starts with, and the keys after it.
pub(super) fn split_preset(name: &str) -> Option<(&'static Preset, &str)> {
    let (first, keys) = name.split_once(',').unwrap_or((name, ""));
    Some((preset_named(first)?, keys))
}

/// The preset, changed in only what the keys say.
pub(super) fn of(preset: &'static Preset, keys: &str) -> Result<Code> {
    let code = with_keys(preset, keys)?;
    let name = format!("{},{}", preset.name, keys.replace(char::is_whitespace, ""));
    Ok(Code { origin: code.preset.is_none().then(|| (preset, name.into())), ..code })
}

fn with_keys(preset: &'static Preset, keys: &str) -> Result<Code> {
    let (family, _) = family_of(preset.definition);
    let given = family.arguments(keys, &["rate", "mode"])?;
    let preset = given.text("rate").map_or(Ok(preset), |rate| at_rate(preset, rate))?;
    let own = family.arguments(family_of(preset.definition).1, &[])?;
    let standard = Code { preset: Some(preset), ..family.code(&own)? };
    if let Some(mode) = given.number("mode")? {
        return in_mode(&standard, mode, &given);
    }
    if standard.mode_set().is_some() && !keys.trim().is_empty() {
        bail!(
            "{standard} has several modes; choose one before changing it, as in {standard},mode=1,{keys}"
        );
    }
    if given.values.is_empty() && given.pairs().all(|(key, _)| key == "rate") {
        return Ok(standard);
    }

    changed(standard, family, &own, &given)
}

/// One mode of a standard that has several, changed by the other keys.
fn in_mode(standard: &Code, mode: usize, given: &Arguments) -> Result<Code> {
    if standard.mode_set().is_none() {
        bail!(
            "mode= is for {}; leave it out",
            MODE_SETS.iter().map(|set| set.preset.name).join(", ")
        );
    }
    let modes = standard.modes();
    let Some(code) = modes.get(mode) else {
        bail!("{standard} has no mode {mode}; give 0 to {}", modes.len() - 1);
    };
    if given.values.is_empty() && given.pairs().all(|(key, _)| key == "mode") {
        return Ok(code.clone());
    }
    let (family, keys) = family_of(code.family_name());
    changed(code.clone(), family, &family.arguments(keys, &[])?, given)
}

/// The family of a name that is known to have one, and the rest of the name.
fn family_of(name: &str) -> (&'static FamilySyntax, &str) {
    let (prefix, keys) = name.split_once(':').expect("a definition has a family");
    (FAMILIES.iter().find(|family| family.prefix == prefix).expect("it is a family"), keys)
}

/// `own` are the keys of `standard`.
fn changed(
    standard: Code,
    family: &FamilySyntax,
    own: &Arguments,
    given: &Arguments,
) -> Result<Code> {
    let mut kept = kept_sizes(&standard, given)?;
    // The field is named outright, since the default one depends on the length.
    if standard.has_locators()
        && given.number("m")?.is_none_or(|m| m == standard.field().degree())
        && given.number("q")?.is_none_or(|q| q == standard.alphabet().size())
    {
        kept.push(("poly", standard.field().polynomial_number()));
    }
    let replaced: &[_] =
        if given.text("correct").is_some() { &["m", "poly", "burst"] } else { &["m", "poly"] };
    let others = own.pairs().filter(|(key, _)| !replaced.contains(key));
    let kept = kept.iter().map(|(key, value)| (*key, value.as_str())).chain(others);
    let code = family.code(&given.clone().with_defaults(kept))?;

    // No field limits a cyclic code, but past its period it corrects nothing.
    if !code.has_locators()
        && code.generator() == standard.generator()
        && let Some(most) = standard.full_length().filter(|&most| code.mother().n() > most)
    {
        let most = code.layers().length(most);
        bail!("n = {} is too long for {standard}, which allows n up to {most}", code.n());
    }
    Ok(if code == standard { standard } else { code })
}

/// The preset of the same DVB-S2 frame at a rate.
fn at_rate(frame: &'static Preset, rate: &str) -> Result<&'static Preset> {
    let rate_of =
        |preset: &'static Preset| preset.name.strip_prefix(frame.name)?.strip_prefix(",rate=");
    let mut rates: Vec<_> =
        PRESETS.iter().filter_map(|preset| Some((rate_of(preset)?, preset))).collect();
    if rates.is_empty() {
        let has_modes = MODE_SETS.iter().any(|set| set.preset.name == frame.name);
        let fix = if has_modes { "mode=N" } else { "n or k" };
        bail!("rate= is for dvb-s2-normal and dvb-s2-short; for {}, give {fix}", frame.name);
    }
    // Each frame's own preset is at rate 1/2, the fourth of the standard's table.
    rates.insert(3, ("1/2", frame));
    match rates.iter().find(|&&(known, _)| known == rate.replace(' ', "")) {
        Some(&(_, preset)) => Ok(preset),
        None => bail!(
            "{} has no rate {}; its rates are {}",
            frame.name,
            quoted(rate),
            rates.iter().map(|(rate, _)| rate).join(", ")
        ),
    }
}

/// The keys for n and k that keep the standard's parity, unless two sizes are given.
fn kept_sizes(standard: &Code, given: &Arguments) -> Result<Vec<(&'static str, String)>> {
    let (n, k) = (standard.n(), standard.k());
    if let Some(value) = given.values.first() {
        bail!("{} needs a key after a preset, as in {standard},n={n}", quoted(value));
    }
    let was_extended = standard.layers().is_extended;
    let is_extended = given.number("extend")?.map_or(was_extended, |bits| bits > 0);
    let parity = n - k + usize::from(is_extended) - usize::from(was_extended);
    let sizes = Sizes::as_sent(given)?;
    let (n, k) = match (sizes.n, sizes.k, sizes.t) {
        (None, None, Some(t)) if t != standard.t() => {
            bail!("t={t} changes either n or k; add the one to keep, n={n} or k={k}")
        }
        (None, None, _) => (k + parity, k),
        (Some(_), None, None) | (None, Some(_), None) => sizes.with_parity(parity)?,
        _ => return Ok(Vec::new()),
    };
    Ok(vec![("n", n.to_string()), ("k", k.to_string())])
}
