//! Words as bytes: 8 bits of a binary code to a byte, the first in the top bit;
//! otherwise a byte for each symbol, or two with the high one first.

use std::io::Read;

use super::{Shape, Word};
use crate::error::{Result, bail};
use crate::field::{Field, Symbol};

/// The next word, of which only the last `may_be_shorter`, or `None` at the end of the input. `bytes` is scratch space.
pub(super) fn read(
    input: impl Read,
    shape: &Shape,
    may_be_shorter: bool,
    bytes: &mut Vec<u8>,
) -> Result<Option<Word>> {
    let (size, length) = (shape.alphabet.size(), shape.length);
    let wanted = match size {
        2 => length.div_ceil(8),
        ..=256 => length,
        _ => 2 * length,
    };
    bytes.clear();
    match input.take(wanted as u64).read_to_end(bytes)? {
        0 => return Ok(None),
        given if given < wanted && !(may_be_shorter && (size <= 256 || given % 2 == 0)) => {
            bail!("the last word is cut off: it has {given} of its {wanted} bytes")
        }
        _ => {}
    }
    let symbols: Vec<Symbol> = match size {
        2 => (0..length - 8 * (wanted - bytes.len()))
            .map(|i| Symbol::from(bytes[i / 8] >> (7 - i % 8) & 1))
            .collect(),
        ..=256 => bytes.iter().map(|&byte| Symbol::from(byte)).collect(),
        _ => bytes.as_chunks().0.iter().map(|&pair| Symbol::from_be_bytes(pair)).collect(),
    };
    shape.alphabet.check_symbols(&symbols)?;
    Ok(Some(Word::from_symbols(symbols)))
}

/// A binary word is already padded to whole bytes.
pub(super) fn bytes(symbols: &[Symbol], alphabet: &Field) -> Vec<u8> {
    let pack = |bits: &[Symbol]| bits.iter().fold(0, |byte, bit| 2 * byte + bit) as u8;
    match alphabet.size() {
        2 => symbols.chunks(8).map(pack).collect(),
        ..=256 => symbols.iter().map(|&symbol| symbol as u8).collect(),
        _ => symbols.iter().flat_map(|symbol| symbol.to_be_bytes()).collect(),
    }
}
