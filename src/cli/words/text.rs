//! Words as text: lists of symbols, strings of digits and polynomials.

use std::borrow::Cow;

use itertools::Itertools;

use super::{WordShape, hex};
use crate::codec::Packet;
use crate::error::{Context, Result, bail};
use crate::field::syntax::{self, MAX_NESTING, quoted};
use crate::field::{Field, Poly, Symbol, radix};

const OPENING: [char; 3] = ['[', '(', '{'];
pub(super) const CLOSING: [char; 3] = [']', ')', '}'];

/// How many brackets are open after `text`, if `open` were before it.
pub(super) fn nesting_after(text: &str, mut open: isize) -> Result<isize> {
    for c in text.chars() {
        open += isize::from(OPENING.contains(&c)) - isize::from(CLOSING.contains(&c));
        if open > MAX_NESTING as isize {
            bail!("brackets are nested more than {MAX_NESTING} deep, which is the limit");
        }
    }
    Ok(open)
}

fn is_separator(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, ',' | ';' | '|' | '"' | '\'')
        || OPENING.contains(&c)
        || CLOSING.contains(&c)
}

/// The items of a list, whatever stands between and around them.
pub(super) fn entries(text: &str) -> impl Iterator<Item = &str> {
    let (mut previous, mut in_exponent) = (' ', false);
    let splits = move |c: char| {
        // The brackets of a^{3} belong to the symbol.
        in_exponent |= previous == '^' && OPENING.contains(&c);
        let splits = is_separator(c) && !in_exponent;
        in_exponent &= !CLOSING.contains(&c);
        previous = c;
        splits
    };
    text.split(splits).filter(|entry| !entry.is_empty())
}

/// The number of the first cell that is empty, if one that is not follows it.
pub(super) fn gap(text: &str) -> Option<usize> {
    // Tabs also indent a line, and pad a list.
    let (text, separators) = if text.contains([',', ';']) {
        (text, &[',', ';'][..])
    } else {
        (text.trim(), &['\t'][..])
    };
    let mut cells = text.split(separators).map(|cell| cell.trim().trim_matches('"'));
    let first = cells.position(str::is_empty)?;
    cells.any(|cell| entries(cell).next().is_some()).then_some(first + 1)
}

/// The distance from an ASCII character to the form that East Asian keyboards type.
const FULL_WIDTH_OFFSET: u32 = 0xFEE0;

/// Rewrites what is left in typeset text: superscripts, minus signs, quotes and full-width forms.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut plain = String::new();
    let mut was_raised = false;
    for c in text.chars() {
        let mut raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars());
        let lowered = raised.find_map(|(high, low)| (high == c).then_some(low));
        if lowered.is_some() && !was_raised {
            plain.push('^');
        }
        was_raised = lowered.is_some();
        plain.push(match lowered.unwrap_or(c) {
            '−' => '-',
            '·' | '⋅' => '*',
            '“' | '”' | '‘' | '’' | '\u{FEFF}' | '\u{200B}' => ' ',
            '！'..='～' => char::from((u32::from(c) - FULL_WIDTH_OFFSET) as u8),
            c if c.is_whitespace() => ' ',
            c => c,
        });
    }
    plain.into()
}

/// A word in transmission order, whichever way round its terms are written.
pub(super) fn parse_polynomial(text: &str, shape: &WordShape) -> Result<Packet> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || ",;\"'[]".contains(c));
    let polynomial = Poly::parse(text, &shape.alphabet, shape.length - 1)?;
    let mut word = Packet::from(polynomial.padded(shape.length));
    word.symbols.reverse();
    Ok(word)
}

/// Whether a packet of any length is bits, and not a list of bytes. One that may be either is refused.
pub(super) fn is_string_of_bits(text: &str, is_reflected: bool) -> Result<bool> {
    // With 0b, a number of up to 8 bits is a byte.
    let digits = |entry: &str| {
        entry.strip_prefix("0b").filter(|bits| bits.len() > 8).unwrap_or(entry).replace('_', "")
    };
    let groups = entries(text).map(digits).collect_vec();
    if !groups.iter().all(|group| radix::is_bit_string(group)) {
        return Ok(false);
    }
    match &groups[..] {
        [_, _, ..] if is_reflected && groups.iter().all(|group| group.len() == 8) => bail!(
            "these may be bytes, which this CRC divides lowest bit first, or bits in the order of the division; \
             write 0b before each byte, or leave out the gaps between the bits"
        ),
        [lone] if (2..=3).contains(&lone.len()) && !text.contains('_') => bail!(
            "{} may be bits or a byte in decimal; write {}_{} for the bits, or {} for the byte",
            quoted(lone),
            &lone[..1],
            &lone[1..],
            radix::decimal_in_hex(lone)
        ),
        _ => Ok(text.contains('_') || groups.iter().any(|group| group.len() > 3)),
    }
}

/// Adds the symbols of one line to `word`.
pub(super) fn parse_entries(entries: &[&str], shape: &WordShape, word: &mut Packet) -> Result<()> {
    if let [entry] = entries
        && shape.is_binary()
        && word.len() == 0
        && syntax::split_radix(entry).1 == 16
    {
        return hex::parse_entries(entries, shape, word);
    }
    let may_be_digits = shape.alphabet.size() <= 10 && entries.len() == 1;
    // Leading zeros are only padding on a line with other digits, or if the largest symbol is as long.
    let is_decimal = !entries.iter().all(|entry| radix::is_bit_string(entry));
    let most_digits = (shape.alphabet.size() - 1).ilog10() as usize + 1;
    for entry in entries {
        let bits = entry.strip_prefix("0b").or(entry.strip_prefix("0B"));
        let digits = bits.filter(|_| shape.is_binary()).unwrap_or(entry);
        let is_number = syntax::split_radix(digits).1 != 10 || digits.contains(['^', '.', '+']);
        let is_string = (shape.is_binary() || may_be_digits && digits.len() == shape.length)
            && !is_number
            && !digits.starts_with(char::is_alphabetic);
        if is_string {
            for digit in digits.matches(|c| c != '_') {
                push_symbol(digit, &shape.alphabet, word)?;
            }
        } else if entry.starts_with('0')
            && (is_decimal || entry.len() <= most_digits)
            && radix::has_two_readings(entry)
        {
            push_symbol(entry.trim_start_matches('0'), &shape.alphabet, word)?;
        } else {
            push_symbol(entry, &shape.alphabet, word)?;
        }
    }
    Ok(())
}

/// Whether it is hex digits, and not all of them decimal.
pub(super) fn is_like_hex(text: &str) -> bool {
    text.bytes().all(|c| c.is_ascii_hexdigit()) && text.contains(char::is_alphabetic)
}

fn push_symbol(text: &str, alphabet: &Field, word: &mut Packet) -> Result<()> {
    if matches!(text, "?" | "*") {
        word.push(None);
        return Ok(());
    }
    let symbol = alphabet.parse_symbol(&without_float_form(text));
    if symbol.is_err() && is_like_hex(text) {
        bail!(
            "symbol {}: {} is not a decimal number; for hex, write 0x before it or add --format hex",
            word.len() + 1,
            quoted(text)
        );
    }
    word.push(Some(symbol.context(|| format!("symbol {}", word.len() + 1))?));
    Ok(())
}

/// Spreadsheets and numpy may save 3 as 3.0 or 3e+00. Two forms are
/// left to be refused: 3E0 may be hex, and 3.000 may be three thousand.
fn without_float_form(text: &str) -> Cow<'_, str> {
    if text.contains(['.', '+'])
        && !text.ends_with(".000")
        && let Ok(value) = text.parse::<f64>()
        && value == f64::from(value as Symbol)
    {
        return value.to_string().into();
    }
    text.into()
}

/// A list of any length, lowest index first, or a polynomial of `polynomial_length` coefficients.
pub(in crate::cli) fn parse_vector(
    text: &str,
    field: &Field,
    polynomial_length: usize,
) -> Result<Vec<Symbol>> {
    let text = plain(text);
    nesting_after(&text, 0)?;
    if syntax::is_polynomial(&text) {
        let polynomial = Poly::parse(&text, field, polynomial_length - 1)?;
        return Ok(polynomial.padded(polynomial_length));
    }
    let mut word = Packet::default();
    for entry in entries(&text) {
        push_symbol(entry, field, &mut word)?;
    }
    if !word.erased.is_empty() {
        bail!("a vector cannot hold an erasure");
    }
    Ok(word.symbols)
}
