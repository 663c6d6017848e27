//! Between symbols and the bits of a port, the lowest first.

use crate::field::Symbol;

pub(crate) fn to_bits(symbols: &[Symbol], width: usize) -> Vec<bool> {
    symbols.iter().flat_map(|symbol| (0..width).map(move |bit| symbol >> bit & 1 == 1)).collect()
}

pub(crate) fn to_symbols(bits: &[bool], width: usize) -> Vec<Symbol> {
    let symbol =
        |bits: &[bool]| bits.iter().rev().fold(0, |symbol, &bit| symbol << 1 | Symbol::from(bit));
    bits.chunks(width).map(symbol).collect()
}

/// Bits, the lowest first, as hex digits.
pub(crate) fn hex(bits: &[bool]) -> String {
    to_symbols(bits, 4)
        .into_iter()
        .rev()
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}
