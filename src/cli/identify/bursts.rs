//! The length of a CCSDS block that has no marker after it, which only its code can tell.

use itertools::{Itertools, iproduct};

use crate::field::Symbol;
use crate::kinds::coder::Coder;

const DEPTHS: [usize; 6] = [1, 2, 3, 4, 5, 8];
const CODES: [(&str, usize); 4] = [
    ("ccsds-223", 16),
    ("ccsds-223-conv", 16),
    ("ccsds-239", 8),
    ("ccsds-239,basis=conventional", 8),
];

/// The bits that the longest block has.
pub(super) const LONGEST_BLOCK: usize = 8 * 255 * 8;

/// Gives the bytes of the block that some bits start with.
pub(super) fn block_bytes(bits: impl Iterator<Item = u8>) -> Option<usize> {
    let bytes = bits
        .chunks(8)
        .into_iter()
        .map(|byte| byte.fold(0, |high, bit| high << 1 | Symbol::from(bit)))
        .collect_vec();
    let descrambled = |name| Some(Coder::decoder(name).ok()?.push(&bytes).ok()?.pop()?.symbols);
    let readings =
        [descrambled("scramble:ccsds")?, descrambled("scramble:ccsds-long")?, bytes.clone()];
    let mut decoders = CODES.map(|(name, e)| (Coder::decoder(name).expect("it is a preset"), e));
    iproduct!(DEPTHS, &readings).find_map(|(depth, block)| {
        let first = block.iter().copied().step_by(depth).take(255).collect_vec();
        decoders
            .iter_mut()
            .find_map(|(decoder, e)| Some(depth * shortened_length(decoder, *e, &first)?))
    })
}

/// A shortened codeword is a whole one that starts with zeros. One that is a little too long or too short is
/// such a word shifted, with a few errors, so the length with the fewest is right.
fn shortened_length(decoder: &mut Coder, e: usize, symbols: &[Symbol]) -> Option<usize> {
    let errors = |n: usize| {
        let word = decoder.push(&[&vec![0; 255 - n], &symbols[..n]].concat()).ok()?.pop()?;
        let is_telling = word
            .symbols
            .iter()
            .position(|&symbol| symbol != 0)
            .is_some_and(|first| first >= 255 - n);
        // Noise is within half the code's reach less than once in 2^69 words.
        (!word.failed && is_telling && 2 * word.corrected <= e).then_some((word.corrected, n))
    };
    (2 * e + 1..=symbols.len()).filter_map(errors).min().map(|(_, n)| n)
}
