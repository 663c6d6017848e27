//! Words that are shorter than the code's. Each is a whole word whose first symbols are not sent.

use super::working::{FailureReason, Working};
use crate::code::Code;
use crate::error::{Result, bail};
use crate::field::Symbol;

pub(crate) fn check_can_shorten(code: &Code) -> Result<()> {
    if let Some(obstacle) = code.obstacle_to_shortening() {
        bail!(Options: "--variable-length cannot shorten {code}, since {obstacle}; leave it out");
    }
    Ok(())
}

/// The word with its first symbols put back. They are zeros, or ones if the word of all ones is a codeword by its mask.
fn whole(code: &Code, word: &[Symbol]) -> Vec<Symbol> {
    let unsent = if code.has_erased_mask() { code.alphabet().size() - 1 } else { 0 };
    [&vec![unsent as Symbol; code.n() - word.len()], word].concat()
}

pub(super) fn encode(code: &Code, word: &mut [Symbol], encode_whole: impl FnOnce(&mut [Symbol])) {
    let mut whole = whole(code, word);
    encode_whole(&mut whole);
    word.copy_from_slice(&whole[code.n() - word.len()..]);
}

/// A word with no room for a message fails.
pub(super) fn correct(
    code: &Code,
    word: &mut [Symbol],
    erased: &[usize],
    working: &mut Working,
    correct_whole: impl FnOnce(&mut [Symbol], &[usize], &mut Working) -> Option<usize>,
) -> Option<usize> {
    if word.len() <= code.parity() {
        return working.fail(FailureReason::TooShort);
    }
    let (received, unsent) = (whole(code, word), code.n() - word.len());
    let mut trial = received.clone();
    let erased: Vec<_> = erased.iter().map(|index| index + unsent).collect();
    let changed = correct_whole(&mut trial, &erased, working)?;
    if trial[..unsent] != received[..unsent] {
        return working.fail(FailureReason::BeforeTheWord);
    }
    word.copy_from_slice(&trial[unsent..]);
    Some(changed)
}
