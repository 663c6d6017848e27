//! The pieces that names and words are written with: numbers, polynomials and `key=value` lists.

use itertools::Itertools;
use num_bigint::BigUint;

use crate::error::{Context, Result, bail};

/// The deepest that anything in a user's input may nest: brackets, or the scopes of a trace.
pub(crate) const MAX_NESTING: usize = 1000;

/// `text` in quotes, cut short and escaped so that it is safe to print.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let start: String = text.chars().take(SHOWN).collect();
    let rest = if start.len() < text.len() { "..." } else { "" };
    format!("'{}{rest}'", start.escape_debug())
}

/// "; did you mean 'x'?" for the one of `known` that is a slip of the fingers away, if there is one.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    known
        .into_iter()
        .map(|name| (strsim::damerau_levenshtein(typed, name), name))
        .filter(|&(slips, _)| slips <= typed.len().div_ceil(8) && typed.len() > 2)
        .min_by_key(|&(slips, _)| slips)
        .map_or(String::new(), |(_, name)| format!("; did you mean '{name}'?"))
}

/// The digits of a number and their radix: decimal, or after `0x`, `0o` or `0b`.
pub(crate) fn split_radix(text: &str) -> (&str, u32) {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', b'o' | b'O', ..] => (&text[2..], 8),
        [b'0', b'b' | b'B', ..] => (&text[2..], 2),
        _ => (text, 10),
    }
}

/// A whole number below 2^32.
pub(crate) fn number(text: &str) -> Result<usize> {
    let (digits, radix) = split_radix(text);
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        bail!("{} is not a whole number such as 12 or 0xC", quoted(text));
    }
    match u32::from_str_radix(digits, radix) {
        Ok(value) => Ok(value as usize),
        Err(_) => bail!("{} is too large", quoted(text)),
    }
}

/// The bits of a whole number of any size, lowest first, up to its highest 1.
pub(crate) fn bits_of_number(text: &str) -> Option<Vec<u16>> {
    let (digits, radix) = split_radix(text);
    let number = BigUint::parse_bytes(digits.as_bytes(), radix)?;
    Some((0..number.bits()).map(|bit| u16::from(number.bit(bit))).collect())
}

/// Whether `text` holds the variable x, other than in the `0x` that starts a number.
pub(crate) fn is_polynomial(text: &str) -> bool {
    let bytes = text.as_bytes();
    text.match_indices(['x', 'X']).any(|(at, _)| {
        let starts_hex = match bytes[..at] {
            [b'0'] => true,
            [.., before, b'0'] => !before.is_ascii_alphanumeric() && before != b'^',
            _ => false,
        };
        !starts_hex
    })
}

/// One term of a polynomial, its coefficient still as text.
pub(crate) struct TermText {
    pub negative: bool,
    pub coefficient: String,
    pub degree: usize,
}

const MOST_NESTED_IN_TERM: usize = 2;

/// Splits a polynomial such as `x^4 + a^3*x - 2` into its terms.
pub(crate) fn terms(text: &str) -> Result<Vec<TermText>> {
    let opens = |c| "({".contains(c);
    if text.split([')', '}']).any(|part| part.matches(opens).count() > MOST_NESTED_IN_TERM) {
        bail!(
            "brackets nest at most {MOST_NESTED_IN_TERM} deep in a polynomial, as in (a^{{3}})x^{{2}}"
        );
    }
    let mut terms = Vec::new();
    let mut start = 0;
    for (at, _) in text.match_indices(['+', '-']) {
        let before = text[start..at].trim_end();
        // A sign at the very start, or in an exponent, ends no term.
        if !before.is_empty() && !before.ends_with(['^', '{', '(']) {
            terms.push(term(before)?);
            start = at;
        }
    }
    terms.push(term(&text[start..])?);
    Ok(terms)
}

fn term(text: &str) -> Result<TermText> {
    let text = text.trim();
    let body = text.strip_prefix(['+', '-']).unwrap_or(text).trim_start();
    if body.is_empty() {
        bail!("a term is missing from the polynomial; write it like x^4+x+1");
    }
    let variable = body.rfind(['x', 'X']).filter(|_| is_polynomial(body));
    let (coefficient, degree) = match variable {
        None => (body, 0),
        Some(at) if at + 1 == body.len() => (&body[..at], 1),
        Some(at) => {
            let Some(exponent) = exponent(&body[at + 1..]) else {
                bail!("{} is not a term such as x^3 or 2*x", quoted(body));
            };
            let degree = number(exponent).context(|| format!("term {}", quoted(body)))?;
            (&body[..at], degree)
        }
    };
    let coefficient = coefficient.trim_end_matches(['*', ' ']);
    let coefficient = unwrapped(coefficient);
    Ok(TermText {
        negative: text.starts_with('-'),
        coefficient: if coefficient.is_empty() { "1" } else { coefficient }.to_owned(),
        degree,
    })
}

/// The 7 of `^7`, `^{7}`, `^(7)` or `**7`.
pub(super) fn exponent(text: &str) -> Option<&str> {
    let text = text.trim_start();
    let power = text.strip_prefix('^').or(text.strip_prefix("**"))?;
    Some(unwrapped(power.trim()))
}

fn unwrapped(text: &str) -> &str {
    let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    inside('(', ')').or(inside('{', '}')).unwrap_or(text)
}

/// What follows the colon of a name: plain values and `key=value` pairs, between commas.
#[derive(Clone, Default)]
pub(crate) struct Arguments<'a> {
    pub values: Vec<&'a str>,
    pairs: Vec<(String, &'a str)>,
}

impl<'a> Arguments<'a> {
    /// Refuses any key that is not among `keys`.
    pub fn parse(text: &'a str, keys: &[&str]) -> Result<Self> {
        Self::parse_beside(text, keys, &[])
    }

    /// Parses as `parse` does, but lets the `unlisted` keys through for the caller to judge.
    pub fn parse_beside(text: &'a str, keys: &[&str], unlisted: &[&str]) -> Result<Self> {
        let mut arguments = Self::default();
        for item in text.split(',').map(str::trim) {
            let Some((key, value)) = item.split_once('=') else {
                arguments.values.extend((!item.is_empty()).then_some(item));
                continue;
            };
            let key = key.trim().replace('_', "-");
            if !keys.contains(&key.as_str()) && !unlisted.contains(&key.as_str()) {
                bail!(
                    "unknown key {} (the keys here are {}){}",
                    quoted(&key),
                    keys.iter().join(", "),
                    suggestion(&key, keys.iter().copied())
                );
            }
            if arguments.text(&key).is_some() {
                bail!("{key} is given twice");
            }
            arguments.pairs.push((key, value.trim()));
        }
        Ok(arguments)
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&str, &'a str)> {
        self.pairs.iter().map(|(key, value)| (key.as_str(), *value))
    }

    /// Adds each key that is not given.
    pub fn with_defaults(mut self, defaults: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        for (key, value) in defaults {
            if self.text(key).is_none() {
                self.pairs.push((key.into(), value));
            }
        }
        self
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        let pair = self.pairs.iter().find(|(name, _)| name == key);
        pair.map(|&(_, value)| value)
    }

    /// Reads a key that is 1 or 0.
    pub fn flag(&self, key: &str) -> Result<Option<bool>> {
        match self.text(key) {
            None => Ok(None),
            Some("1" | "true") => Ok(Some(true)),
            Some("0" | "false") => Ok(Some(false)),
            Some(other) => bail!("{key} is 1 or 0, not {}", quoted(other)),
        }
    }

    pub fn number(&self, key: &str) -> Result<Option<usize>> {
        self.text(key).map(number).transpose().context(|| key)
    }
}
