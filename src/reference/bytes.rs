//! Words as bytes: 8 bits of a binary code to a byte, the first in the top bit; otherwise a byte
//! for each symbol, or two with the high one first.

use crate::error::{Result, bail};
use crate::field::{Field, Symbol};

/// The bytes that hold so many symbols.
pub(crate) fn byte_count(symbols: usize, alphabet: &Field) -> usize {
    match alphabet.size() {
        2 => symbols.div_ceil(8),
        ..=256 => symbols,
        _ => 2 * symbols,
    }
}

/// The symbols in some bytes. For a binary code they include any spare bits.
pub(crate) fn unpack(bytes: &[u8], alphabet: &Field) -> Result<Vec<Symbol>> {
    let symbols: Vec<_> = match (alphabet.size(), bytes.as_chunks()) {
        (2, _) => {
            (0..8 * bytes.len()).map(|i| Symbol::from(bytes[i / 8] >> (7 - i % 8) & 1)).collect()
        }
        (..=256, _) => bytes.iter().map(|&byte| Symbol::from(byte)).collect(),
        (_, (pairs, [])) => pairs.iter().map(|&pair| Symbol::from_be_bytes(pair)).collect(),
        (size, _) => {
            bail!(Input: "a symbol of GF({size}) takes two bytes, and there are {}", bytes.len())
        }
    };
    alphabet.check_symbols(&symbols).map(|()| symbols)
}

/// The bytes of a word. The bit `padding` fills up a binary word's last byte.
pub(crate) fn pack(symbols: &[Symbol], alphabet: &Field, padding: Symbol) -> Vec<u8> {
    // The product moves the bit of each of four symbols into the top four bits, the first highest.
    let nibble = |bits: &[Symbol]| {
        let side_by_side = bits.iter().rev().fold(0, |all, &bit| all << 16 | u64::from(bit));
        (side_by_side.wrapping_mul(0x8000_4000_2000_1000) >> 60) as u8
    };
    let byte = |bits: &[Symbol; 8]| nibble(&bits[..4]) << 4 | nibble(&bits[4..]);
    let (eights, rest) = symbols.as_chunks();
    let filled =
        (!rest.is_empty()).then(|| std::array::from_fn(|at| *rest.get(at).unwrap_or(&padding)));
    match alphabet.size() {
        2 => eights.iter().chain(&filled).map(byte).collect(),
        ..=256 => symbols.iter().map(|&symbol| symbol as u8).collect(),
        _ => symbols.iter().flat_map(|symbol| symbol.to_be_bytes()).collect(),
    }
}
