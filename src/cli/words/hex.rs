//! Words as hex digits. A binary word is one number, and any other has whole digits for each symbol.

use std::iter::repeat_n;

use itertools::Itertools;

use super::WordShape;
use crate::codec::Packet;
use crate::error::{Result, bail};
use crate::field::syntax::{self, quoted};
use crate::field::{Field, Symbol};

pub(super) fn digits_per_symbol(alphabet: &Field) -> usize {
    alphabet.symbol_bits().div_ceil(4)
}

pub(super) fn count_digits(entry: &str) -> usize {
    digits(entry, 0, |index| index).map_or(entry.len(), |digits| digits.len())
}

/// The line with plain digits, if it has dump1090's `*` and `;` around them, or `.` or `-` between its bytes.
pub(super) fn undressed(line: &str, shape: &WordShape) -> Option<String> {
    let (line, is_hex) =
        (line.trim(), |text: &str| text.bytes().all(|digit| digit.is_ascii_hexdigit()));
    if let Some(digits) = line.strip_prefix('*').and_then(|line| line.strip_suffix(';')) {
        // Where a symbol is one digit, the star is an erased one.
        let is_frame =
            matches!(digits.len(), 14 | 28) && !(3..=16).contains(&shape.alphabet.size());
        return (is_frame && is_hex(digits)).then(|| digits.into());
    }
    let joiner = line.chars().find(|c| ".-".contains(*c))?;
    // Groups of any other size are a date, or a number with a fraction.
    let is_joined = |entry: &str| {
        let groups = entry.split(joiner).collect_vec();
        let have = |digits: usize| {
            groups.iter().all(|group| group.len() == digits && is_hex(&group.replace('?', "0")))
        };
        (groups.len() > 1 && have(2)) || (groups.len() > 2 && have(4))
    };
    let mut entries =
        line.split([' ', '\t', ',', ';', '"', '\'']).filter(|entry| !entry.is_empty());
    entries.all(is_joined).then(|| line.replace(joiner, ":"))
}

/// Adds the symbols of one line to `word`.
pub(super) fn parse_entries(entries: &[&str], shape: &WordShape, word: &mut Packet) -> Result<()> {
    if let Some(label) = entries.iter().find(|entry| entry.find(':') == Some(entry.len() - 1)) {
        bail!("{} is an offset or a label, and not data; delete it", quoted(label));
    }
    if shape.is_binary() {
        return parse_bits(entries, shape, word);
    }
    let (width, size) = (digits_per_symbol(&shape.alphabet), shape.alphabet.size());
    // A byte between colons may lack its leading zero.
    let bytes = entries.iter().flat_map(|entry| entry.split_terminator(|c| c == ':' && width == 2));
    for entry in bytes {
        let digits = digits(entry, word.len(), |index| index / width)?;
        if digits.len() > width && !digits.len().is_multiple_of(width) {
            bail!(
                "{} has {} hex digits, but each symbol of GF({size}) takes {width}",
                quoted(entry),
                digits.len()
            );
        }
        for symbol in digits.chunks(width) {
            let value = (symbol.iter()).try_fold(0, |value, &digit| Some(16 * value + digit?));
            if let Some(value) = value.filter(|&value| usize::from(value) >= size) {
                let (number, largest) = (word.len() + 1, size - 1);
                bail!(
                    "symbol {number}: hex {value:X} is not in GF({size}), which ends at {largest:X}"
                );
            }
            word.push(value);
        }
    }
    Ok(())
}

fn parse_bits(entries: &[&str], shape: &WordShape, word: &mut Packet) -> Result<()> {
    let (length, mut bits) = (shape.length, Vec::new());
    for entry in entries {
        for digit in digits(entry, word.len() + bits.len(), |index| 4 * index)? {
            bits.extend((0..4).rev().map(|bit| digit.map(|digit| digit >> bit & 1)));
        }
    }
    let is_number = matches!(entries, [entry] if syntax::split_radix(entry).1 == 16);
    let wanted = match bits.len() {
        given if is_number || given == length.next_multiple_of(4) => length,
        // A $readmemh file of one bit a word.
        given if given == 4 * entries.len() && entries.iter().all(|e| matches!(*e, "0" | "1")) => {
            entries.iter().for_each(|&entry| word.push(Some(Symbol::from(entry == "1"))));
            return Ok(());
        }
        given => given,
    };
    let (spare, bits) = bits.split_at(bits.len().saturating_sub(wanted));
    if spare.contains(&Some(1)) {
        let text = quoted(&entries.join(" "));
        bail!(
            "{text} does not fit in {length} bits: the last bit of a word is the number's lowest{}",
            shape.advice
        );
    }
    let leading_zeros = repeat_n(Some(0), wanted - bits.len());
    leading_zeros.chain(bits.iter().copied()).for_each(|bit| word.push(bit));
    Ok(())
}

/// The digits of an entry, with `None` for an erased one. For an error's sake,
/// `before` symbols precede the entry and `symbol_of` maps a digit to its symbol.
fn digits(
    entry: &str,
    before: usize,
    symbol_of: impl Fn(usize) -> usize,
) -> Result<Vec<Option<Symbol>>> {
    let unprefixed = entry.strip_prefix("0x").or(entry.strip_prefix("0X"));
    let characters = unprefixed.unwrap_or(entry).chars().filter(|c| !matches!(c, '_' | ':'));
    let digit = |(index, c): (usize, char)| match c.to_digit(16) {
        Some(digit) => Ok(Some(digit as Symbol)),
        None if matches!(c, '?' | '*') => Ok(None),
        None => {
            let number = before + symbol_of(index) + 1;
            bail!("symbol {number}: {} is not a hex digit", quoted(&c.to_string()))
        }
    };
    let digits: Vec<_> = characters.enumerate().map(digit).try_collect()?;
    if digits.is_empty() {
        bail!("symbol {}: {} has no hex digits", before + 1, quoted(entry));
    }
    Ok(digits)
}

pub(super) fn text(symbols: &[Symbol], alphabet: &Field) -> String {
    let digit = |value: Symbol| char::from(b"0123456789abcdef"[usize::from(value & 15)]);
    if alphabet.size() == 2 {
        let nibble = |bits: &[Symbol]| bits.iter().fold(0, |value, bit| 2 * value + bit);
        return symbols.rchunks(4).rev().map(nibble).map(digit).collect();
    }
    let shifts = (0..digits_per_symbol(alphabet)).rev().map(|i| 4 * i);
    let digits = |&symbol: &Symbol| shifts.clone().map(move |shift| digit(symbol >> shift));
    symbols.iter().flat_map(digits).collect()
}
