//! The value of a `--parameter`, as a literal of its generic's type.

use num_bigint::BigInt;
use regex::Regex;

use super::source::from_latin1;
use super::types::{Discrete, VhdlType};
use crate::error::{Result, bail};
use crate::flow::instance::{number, unquoted};

/// The user's text reaches the VHDL only inside a string, or after it has been matched.
pub(super) fn literal(kind: &VhdlType, value: &str) -> Result<String> {
    let matches = |pattern| Regex::new(pattern).expect("it is valid").is_match(value);
    Ok(match kind {
        VhdlType::Logic => match value.trim_matches('\'').to_uppercase().as_str() {
            level @ ("0" | "1" | "U" | "X" | "Z" | "W" | "L" | "H" | "-") => format!("'{level}'"),
            _ => bail!("it is one bit; give 0 or 1"),
        },
        VhdlType::Discrete(kind) => format!("{}'val({})", kind.name, position(kind, value)?),
        VhdlType::Real => match value.parse::<f64>().ok().filter(|real| real.is_finite()) {
            Some(real) => format!("{real:.16e}"),
            None => bail!("it is a real; give a number such as 1.5"),
        },
        VhdlType::Time if matches(r"^[0-9]+(\.[0-9]+)? ?([fpnum]s|sec)$") => {
            let (amount, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(0));
            format!("{amount} {unit}")
        }
        VhdlType::Time => bail!("it is a time; give one such as 10ns"),
        VhdlType::Array { range, element, .. } => {
            let length = range.map(|range| range.values().count());
            let text = match &**element {
                VhdlType::Discrete(kind) if kind.name == "std.standard.character" => {
                    from_latin1(unquoted(value).as_bytes())
                }
                VhdlType::Discrete(kind) if kind.name == "std.standard.bit" => bits(value, length)?,
                VhdlType::Logic => bits(value, length)?,
                _ => bail!("{UNSUPPORTED}"),
            };
            if let Some(length) = length.filter(|&length| length != text.chars().count()) {
                bail!("it is a string of {length} characters");
            }
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        VhdlType::Record(_) | VhdlType::Unknown => bail!("{UNSUPPORTED}"),
    })
}

const UNSUPPORTED: &str = "only a number, a name, a time, a string or a vector of bits can be given; set it in an entity around the core";

/// Returns an integer's value, or the place of an enumeration's literal.
fn position(kind: &Discrete, value: &str) -> Result<i64> {
    let Discrete { literals, range, .. } = kind;
    let is_meant = |literal: &String| match literal.strip_prefix('\'') {
        Some(character) => literal == value || character.strip_suffix('\'') == Some(value),
        None => literal.eq_ignore_ascii_case(unquoted(value)),
    };
    let named = literals.iter().position(is_meant).map(|place| place as i64);
    let counted = match value.strip_prefix('-') {
        Some(size) => number(size).map(|size| -BigInt::from(size)),
        None => number(value).map(BigInt::from),
    };
    let found = named.or_else(|| counted?.try_into().ok());
    match found.filter(|found| range.values().contains(found)) {
        Some(found) => Ok(found),
        None if literals.is_empty() => {
            bail!("give a whole number from {} to {}", range.values().start(), range.values().end())
        }
        None => {
            let allowed = range.values().filter_map(|place| literals.get(place as usize));
            bail!("give one of {}", itertools::join(allowed.take(16), ", "))
        }
    }
}

/// Writes the elements of a vector, leftmost first. A vector of open length is as long as the digits say.
fn bits(value: &str, length: Option<usize>) -> Result<String> {
    let text = unquoted(value);
    let negated = text.strip_prefix('-').and_then(number);
    let is_bit_string = !text.is_empty() && text.chars().all(|digit| "01UXZWLH-".contains(digit));
    // -1 and 0X1 are numbers, unless they are in quotes.
    let is_number =
        text == value && (negated.is_some() || text.starts_with("0X") && number(text).is_some());
    if is_bit_string && !is_number && length.is_none_or(|length| length == text.len()) {
        return Ok(text.into());
    }
    let (value, length) = match (negated, number(text)) {
        (Some(_), _) if length.is_none() => {
            bail!("its length is open; give its bits, such as 0b1101")
        }
        (Some(size), _) => (-BigInt::from(size), length),
        (None, Some(number)) => (number.into(), length.or_else(|| written_length(text))),
        (None, None) => bail!("it is a vector; give a number, such as 0xB or 0b1011"),
    };
    if is_bit_string && text.bytes().all(|digit| digit.is_ascii_digit()) && value.bits() > 1 {
        bail!("{text} may be bits or decimal; write 0b{text} or {value:#x}");
    }
    let Some(length) = length.map(|length| length as u64) else {
        bail!("its length is open; give digits that show it, such as 0x0B or 0b01011");
    };
    let needed = if value < BigInt::ZERO { (!&value).bits() + 1 } else { value.bits() };
    if needed > length {
        bail!("that does not fit in its {length} bits");
    }
    Ok((0..length).rev().map(|bit| if value.bit(bit) { '1' } else { '0' }).collect())
}

/// Counts the bits that a number is written with: 8 for `0x0B`, `x"0B"` and `8'd11`.
fn written_length(text: &str) -> Option<usize> {
    if let Some((size, _)) = text.split_once('\'') {
        return size.parse::<u16>().ok().map(usize::from);
    }
    let text = text.to_lowercase().replace(['_', '"'], "");
    let (base, digits) = text.strip_prefix('0').unwrap_or(&text).split_at_checked(1)?;
    let (_, bits) = [("b", 1), ("o", 3), ("x", 4)].into_iter().find(|(own, _)| *own == base)?;
    Some(bits * digits.len())
}

#[cfg(test)]
mod tests {
    use super::bits;

    #[test]
    fn a_number_that_could_be_read_as_levels_is_a_number() {
        for (value, length, expected) in [
            ("-1", Some(2), Some("11")),
            ("-8", Some(4), Some("1000")),
            ("-9", Some(4), None),
            ("-1", None, None),
            ("0X11", None, Some("00010001")),
            ("\"0X11\"", None, Some("0X11")),
            ("1-0", Some(3), Some("1-0")),
        ] {
            assert_eq!(bits(value, length).ok().as_deref(), expected, "{value}");
        }
    }
}
