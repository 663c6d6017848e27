//! Files of bytes: words that are packed as the reference packs them, or that have a bit in each byte.

use std::io::{self, Read, Write};

use super::{WordFormat, WordShape};
use crate::codec::Packet;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::reference::bytes::{byte_count, unpack};

/// A file is judged by so many bytes, or by as many as a word has bits.
const FEWEST_TELLING_BYTES: usize = 64;

/// The next word, of which only the last `may_be_shorter`, or `None` at the end of the input. `bytes` is scratch space.
pub(super) fn read(
    input: impl Read,
    shape: &WordShape,
    format: WordFormat,
    may_be_shorter: bool,
    bytes: &mut Vec<u8>,
) -> Result<Option<Packet>> {
    let (size, length) = (shape.alphabet.size(), shape.length);
    let wanted =
        if format == WordFormat::Bits { length } else { byte_count(length, &shape.alphabet) };
    bytes.clear();
    match input.take(wanted as u64).read_to_end(bytes)? {
        0 => return Ok(None),
        given if given < wanted && !(may_be_shorter && (size <= 256 || given % 2 == 0)) => {
            bail!("the last word is cut off: it has {given} of its {wanted} bytes")
        }
        _ => {}
    }
    let symbols = match format {
        WordFormat::Bits => {
            check_bits(bytes).map(|()| bytes.iter().map(|&bit| Symbol::from(bit)).collect())?
        }
        _ => unpack(bytes, &shape.alphabet)?,
    };
    let mut word = Packet::from(symbols);
    if size == 2 && format == WordFormat::Raw {
        word.truncate(length - 8 * (wanted - bytes.len()));
    }
    Ok(Some(word))
}

/// Refuses any byte that is not a bit.
pub(super) fn check_bits(bytes: &[u8]) -> Result<()> {
    match bytes.iter().find(|&&byte| byte > 1) {
        None => Ok(()),
        Some(b'0' | b'1') => {
            bail!("it has the characters 0 and 1, and not those bytes; leave out --format bits")
        }
        Some(byte) => bail!(
            "it has the byte {byte:#04X}, but --format bits takes only 0 and 1; for 8 bits a byte, give --format raw, or s8 or f32 for soft values"
        ),
    }
}

/// Refuses the `start` of a file that has a byte or a character for each bit. Read as 8 bits a
/// byte, that lies near the codeword of zeros or some other, and would be "corrected".
pub(super) fn check_is_packed(start: &[u8], word_bits: usize) -> Result<()> {
    if start.len() < word_bits.min(FEWEST_TELLING_BYTES) {
        return Ok(());
    }
    // Words of zeros with a few errors are bytes of 0 and 1 too, but have far fewer ones.
    let ones = start.iter().filter(|&&byte| byte == 1).count();
    if start.iter().all(|&byte| byte <= 1) && ones >= (start.len() / 16).max(3) {
        bail!(
            "each byte is 0 or 1, but --format raw takes 8 bits from each; for a bit in each byte, give --format bits"
        );
    }
    let is_text = start.iter().all(|byte| b"01 ,\t\r\n".contains(byte));
    if is_text && start.contains(&b'0') && start.contains(&b'1') {
        bail!("each byte is a character of a string of bits; for text, leave out --format raw");
    }
    Ok(())
}

/// Writes each symbol as a byte, with no allocation.
#[inline]
pub(super) fn write_bytes(out: &mut (impl Write + ?Sized), symbols: &[Symbol]) -> io::Result<()> {
    let mut buffer = [0; 256];
    for chunk in symbols.chunks(buffer.len()) {
        buffer.iter_mut().zip(chunk).for_each(|(byte, &symbol)| *byte = symbol as u8);
        out.write_all(&buffer[..chunk.len()])?;
    }
    Ok(())
}
