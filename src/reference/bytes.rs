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

/// The bits of each byte.
static BITS: [[Symbol; 8]; 256] = {
    let (mut table, mut index) = ([[0; 8]; 256], 0);
    while index < 8 * 256 {
        table[index / 8][index % 8] = ((index / 8) >> (7 - index % 8) & 1) as Symbol;
        index += 1;
    }
    table
};

/// The symbols in some bytes. For a binary code they include any spare bits.
pub(crate) fn unpack(bytes: &[u8], alphabet: &Field) -> Result<Vec<Symbol>> {
    if alphabet.size() > 256 && bytes.len() % 2 == 1 {
        bail!(Input: "a symbol of GF({}) takes two bytes, and there are {}", alphabet.size(), bytes.len())
    }
    let mut symbols = Vec::new();
    unpack_into(&mut symbols, bytes, alphabet);
    alphabet.check_symbols(&symbols).map(|()| symbols)
}

/// Replaces `symbols` with those in some bytes, and checks nothing.
#[inline]
pub(crate) fn unpack_into(symbols: &mut Vec<Symbol>, bytes: &[u8], alphabet: &Field) {
    symbols.clear();
    match alphabet.size() {
        2 => symbols.extend(bytes.iter().flat_map(|&byte| BITS[usize::from(byte)])),
        ..=256 => symbols.extend(bytes.iter().map(|&byte| Symbol::from(byte))),
        _ => symbols.extend(bytes.as_chunks().0.iter().map(|&pair| Symbol::from_be_bytes(pair))),
    }
}

/// The bytes of a word. The bit `padding` fills up a binary word's last byte.
pub(crate) fn pack(symbols: &[Symbol], alphabet: &Field, padding: Symbol) -> Vec<u8> {
    let mut bytes = vec![0; byte_count(symbols.len(), alphabet)];
    pack_into(&mut bytes, symbols, alphabet, padding);
    bytes
}

/// Fills as many `bytes` as the word takes.
#[inline]
pub(crate) fn pack_into(bytes: &mut [u8], symbols: &[Symbol], alphabet: &Field, padding: Symbol) {
    match alphabet.size() {
        2 => {
            let (eights, rest) = symbols.as_chunks();
            bytes.iter_mut().zip(eights).for_each(|(byte, bits)| *byte = byte_of(bits));
            if let Some(last) = bytes.get_mut(eights.len()) {
                *last = byte_of(&std::array::from_fn(|at| *rest.get(at).unwrap_or(&padding)));
            }
        }
        ..=256 => bytes.iter_mut().zip(symbols).for_each(|(byte, &symbol)| *byte = symbol as u8),
        _ => (bytes.as_chunks_mut().0.iter_mut().zip(symbols))
            .for_each(|(pair, symbol)| *pair = symbol.to_be_bytes()),
    }
}

/// The product moves the bit of each symbol into the top byte, the first highest.
#[inline]
fn byte_of(bits: &[Symbol; 8]) -> u8 {
    let side_by_side =
        |four: &[Symbol]| four.iter().rev().fold(0, |all, &bit| all << 16 | u64::from(bit));
    let both = side_by_side(&bits[..4]) << 4 | side_by_side(&bits[4..]);
    (both.wrapping_mul(0x0800_0400_0200_0100) >> 56) as u8
}

/// Gives the bit `padding` to any spare bits in the last of the bytes of so many symbols.
#[inline]
pub(crate) fn fill_spare_bits(bytes: &mut [u8], symbols: usize, alphabet: &Field, padding: Symbol) {
    if alphabet.size() == 2 && !symbols.is_multiple_of(8) {
        let (last, spare) = (&mut bytes[symbols / 8], 0xFF >> (symbols % 8));
        *last = *last & !spare | (spare * padding as u8);
    }
}
