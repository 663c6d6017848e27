//! Reading a code's name: the family, and the sizes that every family shares.

use std::str::FromStr;
use std::sync::Arc;

use itertools::Itertools;

use super::variant::{self, preset_named, split_preset};
use super::{Code, Definition, PRESETS, bch, cyclic, linear, reed_solomon, secded};
use crate::error::{Context, Error, Result, bail};
use crate::field::Field;
use crate::field::syntax::{self, Arguments, quoted, suggestion};

pub(super) const MAX_LENGTH: usize = 65535;
pub(super) const MAX_PARITY: usize = 8192;

/// How the codes of one family are named.
pub(crate) struct FamilySyntax {
    pub prefix: &'static str,
    pub example: &'static str,
    pub summary: &'static str,
    pub keys: &'static [&'static str],
    define: fn(&Arguments) -> Result<Definition>,
}

pub(crate) const FAMILIES: &[FamilySyntax] = &[
    FamilySyntax {
        prefix: "bch",
        example: "bch:15,5",
        summary: "BCH",
        keys: &["n", "k", "t", "q", "m", "poly", "first-root", "root-step"],
        define: bch::define,
    },
    FamilySyntax {
        prefix: "rs",
        example: "rs:255,239",
        summary: "Reed-Solomon, systematic",
        keys: &["n", "k", "t", "q", "m", "poly", "first-root", "root-step", "basis"],
        define: reed_solomon::define,
    },
    FamilySyntax {
        prefix: "rs-eval",
        example: "rs-eval:5,3,q=5,points=0/1/2/3/4",
        summary: "Reed-Solomon by evaluation",
        keys: &["n", "k", "t", "q", "m", "poly", "points"],
        define: reed_solomon::define_by_evaluation,
    },
    FamilySyntax {
        prefix: "cyclic",
        example: "cyclic:7,3,g=0x17",
        summary: "Binary cyclic, from g(x)",
        keys: &["n", "k", "g"],
        define: cyclic::define,
    },
    FamilySyntax {
        prefix: "hamming",
        example: "hamming:7,4",
        summary: "Hamming, in cyclic form",
        keys: &["n", "k", "m", "poly"],
        define: cyclic::define_hamming,
    },
    FamilySyntax {
        prefix: "secded",
        example: "secded:72,64",
        summary: "Hsiao SECDED, for memories",
        keys: &["n", "k"],
        define: secded::define,
    },
    FamilySyntax {
        prefix: "linear",
        example: "linear:101010/010101",
        summary: "Binary linear, from G",
        keys: &[],
        define: linear::define,
    },
];

impl FromStr for Code {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let lower = name.trim().to_lowercase();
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
        let arguments = Arguments::parse(rest, family.keys);
        arguments.and_then(|arguments| family.code(&arguments)).context(|| quoted(name))
    }
}

impl FamilySyntax {
    pub(super) fn code(&self, arguments: &Arguments) -> Result<Code> {
        Ok(Code { definition: Arc::new((self.define)(arguments)?), preset: None })
    }
}

/// The field that `gf:16` names, or the one that a named code works in.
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
        _ => suggestion(
            name.split(',').next().unwrap_or(name),
            PRESETS.iter().map(|preset| preset.name),
        ),
    };
    Error::new(format!("unknown code {} (see `fecgen list`){hint}", quoted(name)))
}

/// Whichever of n, k and t a name gives.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub n: Option<usize>,
    pub k: Option<usize>,
    pub t: Option<usize>,
}

impl Sizes {
    /// The plain values are n and then k.
    pub fn read(arguments: &Arguments) -> Result<Self> {
        if let Some(extra) = arguments.values.get(2) {
            bail!("{} needs a key: only n and k go without", quoted(extra));
        }
        let size = |place: usize, key: &str| {
            let size = match (arguments.values.get(place), arguments.number(key)?) {
                (Some(_), Some(_)) => bail!("{key} is given twice"),
                (Some(text), None) => Some(syntax::number(text).context(|| key)?),
                (None, keyed) => keyed,
            };
            match size {
                Some(size) if size > MAX_LENGTH => {
                    bail!("{key} = {size} is above the limit of {MAX_LENGTH}")
                }
                _ => Ok(size),
            }
        };
        Ok(Self { n: size(0, "n")?, k: size(1, "k")?, t: size(2, "t")? })
    }

    /// n and k, when they differ by `parity`.
    pub fn with_parity(self, parity: usize) -> Result<(usize, usize)> {
        let (n, k) = match (self.n, self.k) {
            (Some(n), Some(k)) => (n, k),
            (None, Some(k)) => (k + parity, k),
            (Some(n), None) if n > parity => (n, n - parity),
            (Some(n), None) => bail!("n = {n} leaves no room for a message beside the parity"),
            (None, None) => bail!("give n and k, as in 15,11"),
        };
        check_sizes(n, k)?;
        Ok((n, k))
    }

    /// Refuses a t that disagrees with the n and k beside it.
    pub fn check_t(self, distance: usize) -> Result<()> {
        let actual = (distance - 1) / 2;
        match (self.n, self.k, self.t) {
            (Some(n), Some(k), Some(t)) if t != actual => {
                bail!("n = {n} and k = {k} give t = {actual}, not {t}; give two of the three")
            }
            _ => Ok(()),
        }
    }
}

pub(super) fn check_sizes(n: usize, k: usize) -> Result<()> {
    if k == 0 {
        bail!("k must be at least 1");
    }
    if k >= n {
        bail!("k = {k} must be less than n = {n}: a code needs at least one parity symbol");
    }
    if n > MAX_LENGTH {
        bail!("n = {n} is above the limit of {MAX_LENGTH}");
    }
    if n - k > MAX_PARITY {
        bail!("n - k = {} is above the limit of {MAX_PARITY}", n - k);
    }
    Ok(())
}
